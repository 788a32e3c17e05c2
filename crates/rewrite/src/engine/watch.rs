//! What a check wants to know of the rules and equations that apply within a step or a search.

use super::execute::Core;
use crate::rules::Rules;
use iswim_notation::{Printer, Tree};
use iswim_syntax::Style;

/// No more uses than this are noted at once.
const MOST_USES: usize = 1 << 16;

/// Something that has applied, by its place in its file's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Use {
    /// A `⟼` rule.
    Rule(usize),
    /// An inference rule.
    Inference(usize),
    /// An equation: its function's place, and its own.
    Equation(usize, usize),
}

/// What has applied.
#[derive(Default)]
pub struct Watch {
    /// Each use, after those of its premises.
    pub uses: Vec<Use>,
    /// The equations that matched in several ways: a call, the result that was taken, and another.
    pub ambiguous: Vec<((usize, usize), [String; 3])>,
}

impl Core {
    #[inline(always)]
    pub fn note_use(&mut self, used: Use) {
        if let Some(watch) = self.watch.as_mut().filter(|watch| watch.uses.len() < MOST_USES) {
            watch.uses.push(used);
        }
    }

    pub fn watch_equation(
        &mut self,
        rules: &Rules,
        id: (usize, usize),
        arguments: Tree,
        result: Tree,
    ) {
        // What is called to look for another result is not watched.
        let Some(mut watch) = self.watch.take() else { return };
        let (function, is_known) =
            (&rules.functions[id.0], watch.ambiguous.iter().any(|(known, _)| *known == id));
        if !is_known
            && let Some(other) =
                self.other_result(rules, &function.equations[id.1].code, arguments, result)
        {
            let shown = |tree| Printer::whole(&self.heap, tree, Style::CORE.with_max_nodes(40));
            let arguments = Vec::from_iter(self.heap.elements(arguments).map(shown)).join(", ");
            watch.ambiguous.push((
                id,
                [format!("{}({arguments})", function.name), shown(result), shown(other)],
            ));
        }
        self.watch = Some(watch);
        self.note_use(Use::Equation(id.0, id.1));
    }
}
