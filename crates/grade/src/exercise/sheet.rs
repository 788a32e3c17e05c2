//! The sheet that is handed out.

use super::Exercise;
use iswim_machine::Semantics;
use iswim_render::latex::{self, BEGIN_DOCUMENT, END_DOCUMENT, PAGE_WIDTH};
use iswim_render::{RuleNames, count, line};
use iswim_syntax::Role;

/// Past this many characters, a rule needs small type to fit across a page.
const WIDEST_RULE: usize = 80;

/// A LaTeX document with the machine's rules and the exercises.
pub fn sheet(machine: Semantics, exercises: &[Exercise], names: RuleNames) -> String {
    let widest = |part: fn(&iswim_machine::RuleText) -> &str| {
        machine.rules.iter().map(|it| part(it).chars().count()).max().unwrap_or(0)
    };
    let width = widest(|it| it.left) + widest(|it| it.right) + widest(|it| it.condition);
    let size = if width > WIDEST_RULE { r"\footnotesize" } else { "" };
    let first = machine.as_file().map(|it| it.first_state().to_string()).unwrap_or_default();
    let (name, first, rules) =
        (latex::text(machine.name), latex::math(&first), latex::rules(&machine, names));
    let item = |exercise: &Exercise| {
        let lines = line(Role::Plain, exercise.program.source().text()).folded(PAGE_WIDTH - 20);
        let lines = Vec::from_iter(
            lines.iter().map(|it| format!("\\mbox{{${}$}}", latex::math(&it.text()))),
        );
        format!("\\item {}\\hfill({})\n", lines.join("\\\\\n"), count(exercise.steps, "step"))
    };
    let items = String::from_iter(exercises.iter().map(item));
    format!(
        "{BEGIN_DOCUMENT}\\section*{{Exercises on \\textsf{{{name}}}}}\n\
         Trace each program $M$, from the state ${first}$ to its answer. Write a state on each line,\n\
         after the name of the rule that gives it.\n\n\
         {{{size}\n{rules}}}\n\\begin{{enumerate}}\n{items}\\end{{enumerate}}\n{END_DOCUMENT}"
    )
}
