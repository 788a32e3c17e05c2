//! Programs and states, from text to trees.

use super::Engine;
use super::explain::{shown, wanted};
use super::fit::Fitter;
use crate::Parsed;
use crate::rules::Rules;
use crate::running::Running;
use iswim_notation::{Heap, Mode, Pattern, Places, Reader, SortId, Tree, sort};
use iswim_syntax::{Diagnostic, Place, Program, Source, Store};
use std::ops::Range;
use std::sync::Arc;

impl Rules {
    /// Reads a program that is one of this grammar's terms, to run it.
    pub fn parse(self: &Arc<Rules>, source: &Source) -> Parsed<Program> {
        if self.running == Running::Never {
            let error = Diagnostic::new(format!(
                "{} has judgments, but no way to run a program",
                self.name
            ));
            return Err(error.with_help(
                "use `iswim derive`; or give the file `steps`, `load` and `answer`, or an `eval`",
            ));
        }
        self.parse_term(source)
    }

    /// The same, whether or not the file can run it.
    pub fn parse_term(self: &Arc<Rules>, source: &Source) -> Parsed<Program> {
        let mut engine = Engine::new(self.clone());
        let text = Program::of_text(source.clone());
        if !self.grammar.syntax.is_bracketed {
            engine.read(&text)?;
            return Ok(text);
        }
        let mut error_as_text = None;
        if self.has_own_spelling(source.text()) {
            match engine.read(&text) {
                Ok(tree) if engine.heap().is_closed(tree) => return Ok(text),
                read => error_as_text = read.err(),
            }
        }
        let program = Program::parse_in(source, self.dialect.clone())
            .map_err(|error| error_as_text.unwrap_or(error))?;
        engine.read(&program)?;
        Ok(program)
    }

    /// ISWIM's parser has the sugar, but knows nothing of what `write` and `read` add, nor of an arrow in a form.
    fn has_own_spelling(&self, text: &str) -> bool {
        let arrows = ["→", "->"];
        let has_arrow_in_form = arrows.iter().any(|arrow| self.dialect.usage(arrow).is_some());
        self.grammar.syntax.own_tokens().any(|token| text.contains(token))
            || (has_arrow_in_form && arrows.iter().any(|arrow| text.contains(arrow)))
    }
}

impl Engine {
    /// Frees every tree, and gives that of a program, unless it is not of the sort of programs.
    pub fn read(&mut self, program: &Program) -> Parsed<Tree> {
        Ok(self.read_with_places(program)?.0)
    }

    /// The same, with where its parts are in [`Engine::retyped`] of its text.
    pub(super) fn read_with_places(&mut self, program: &Program) -> Parsed<(Tree, Places)> {
        let rules = self.rules.clone();
        let mut importer = self.clear(program.store());
        let (syntax, name) = (&rules.grammar.syntax, &rules.grammar.terms().names[0]);
        let source = self.retyped(program.source());
        let (tree, places) = if syntax.is_bracketed && !program.is_text() {
            importer.log = Some(Vec::new());
            let tree = importer.import(&mut self.core.heap, program.store(), program.term(), &[]);
            let log = importer.log.unwrap_or_default().into_iter().rev();
            (tree, log.filter_map(|(term, tree)| Some((tree, program.span(term)?))).collect())
        } else {
            let sort = syntax.sort_of(name).filter(|_| !syntax.is_bracketed).unwrap_or(sort::ANY);
            self.read_as(&source, 0..source.text().len(), sort, &|_| false, &mut |_, _| Tree::HOLE)?
        };
        self.check_sort(tree, &Pattern::named(name), &|part| {
            Some(source.place(*places.get(&part)?))
        })?;
        self.core.heap.pin();
        Ok((tree, places))
    }

    /// A text as the reader takes it, with what pasting does to it undone.
    pub fn retyped(&self, source: &Source) -> Source {
        self.rules.grammar.syntax.retyped(source)
    }

    /// Reads a part of a [retyped](Engine::retyped) text as a sort of `iswim_notation::sort`, with where its
    /// parts are. `meaning` gives the tree of each word that `is_name`.
    pub fn read_as(
        &mut self,
        source: &Source,
        range: Range<usize>,
        sort: SortId,
        is_name: &dyn Fn(&str) -> bool,
        meaning: &mut dyn FnMut(&mut Heap, &str) -> Tree,
    ) -> Parsed<(Tree, Places)> {
        let mut reader = Reader::new(&self.rules.grammar.syntax, source, Mode::Tree);
        reader.is_wild = is_name;
        Ok(reader.tree(range, sort, &mut self.core.heap, meaning)?)
    }

    /// Frees every tree, and goes to the first state of a program. If that is not of the file's
    /// grammar, there is no state.
    pub fn load_program(&mut self, program: &Program) {
        if let Some(tree) = self.read_program(program) {
            self.start(tree);
        }
    }

    /// The first half of that: the tree to [start](Engine::start) from. Without one, the engine is stuck.
    pub fn read_program(&mut self, program: &Program) -> Option<Tree> {
        let is_term = self.rules.grammar.syntax.is_bracketed && !program.is_text();
        // Only the explanation of a judgment needs to know where a term's parts were written.
        if is_term && self.rules.judgments.is_empty() {
            return Some(self.import(program.store(), program.term()));
        }
        match self.read_with_places(program) {
            Ok((tree, places)) => {
                self.written = Some((self.retyped(program.source()), places));
                Some(tree)
            }
            Err(error) => {
                self.clear(&Store::new());
                self.unloaded = Some(super::Ending::Stuck);
                self.core.trouble = Some(error);
                None
            }
        }
    }

    /// An error at the part that keeps a tree from being of a metavariable's sort.
    pub(super) fn check_sort(
        &mut self,
        tree: Tree,
        whole: &Pattern,
        place: &dyn Fn(Tree) -> Option<Place>,
    ) -> Parsed<()> {
        let rules = self.rules.clone();
        if rules.grammar.sort_of(whole).is_none_or(|sort| self.heap().is(tree, sort.shape)) {
            return Ok(());
        }
        let mut path = vec![(whole, tree)];
        path.extend(Fitter::new(&rules.grammar, &mut self.core.heap).culprits(path[0]));
        let (part, tree) = path[path.len() - 1];
        let message = format!(
            "{} is not {} in the grammar of {}",
            shown(self.heap(), tree),
            wanted(&rules, part),
            rules.name
        );
        let mut error = Diagnostic::new(message);
        if let Some(sort) = rules.grammar.sort_of(part).filter(|sort| !sort.alternatives.is_empty())
        {
            let alternatives =
                Vec::from_iter(sort.alternatives.iter().map(|(pattern, _)| pattern.to_string()));
            error = error.with_note(format!("{part} ::= {}", alternatives.join(" | ")));
        }
        let place = path.iter().rev().take(4).find_map(|&(_, tree)| place(tree));
        Err(match place {
            Some(place) => error.at(place),
            None => error,
        })
    }
}
