//! The sheet that is handed out.

use super::{Exercise, TO_TRACE};
use iswim_machine::Semantics;
use iswim_render::latex::{self, BEGIN_DOCUMENT, END_DOCUMENT, PAGE_WIDTH, math};
use iswim_render::{Options, count, line};
use iswim_rewrite::Rules;
use iswim_syntax::Role;

/// Past this many characters, a rule needs small type to fit across a page.
const WIDEST_RULE: usize = 80;

const TO_HAND_IN: &str = r"\subsection*{How to hand in}
Write all your answers in one file of plain text, with an empty line between them. Each starts from its
exercise as it is set. You may type \verb|<| and \verb|>| for $\langle\ \rangle$, \verb|\| for $\lambda$,
\verb|[]| for $\square$, \verb|{}| for $\emptyset$, \verb|<-| for $\leftarrow$ and \verb+|-+ for $\vdash$.
A line such as \verb|where E1 = ...| gives a name to a long part.
";

/// A LaTeX document with the machine's grammar and rules, an example with its key, and the exercises.
pub fn sheet(
    machine: Semantics,
    example: Option<&Exercise>,
    exercises: &[Exercise],
    options: Options,
) -> String {
    let Some(file) = machine.as_file() else { return String::new() };
    let mut out = format!(
        "{BEGIN_DOCUMENT}\\section*{{Exercises on \\textsf{{{}}}}}\n",
        latex::text(machine.name)
    );
    let is_derivation = exercises.iter().any(|exercise| exercise.is_derivation);
    out += &if is_derivation {
        "Derive each judgment, and find what $?$ stands for. Draw a tree, or write \\verb|JUDGMENT  by RULE|\n\
         on each line with its premises indented below it.\n".into()
    } else {
        format!(
            "Trace each program, from the state ${}$ to its answer. Write a state on each line,\n\
             after the name of the rule that gives it.\n",
            math(&file.first_state().to_string())
        )
    };
    out += "\n\\subsection*{Grammar and rules}\n";
    out += &definition(machine, file, is_derivation, options);
    if let Some(example) = example {
        let key = example.key(options);
        out += &format!(
            "\\subsection*{{A worked example}}\n{}\n\n\\medskip\n{}\n",
            question(example),
            formulas(key.lines())
        );
    }
    out += &format!("{TO_HAND_IN}\n\\subsection*{{Exercises}}\n\\begin{{enumerate}}\n");
    for exercise in exercises {
        out +=
            &format!("\\item {}\\hfill({})\n", question(exercise), count(exercise.steps, "step"));
    }
    out + "\\end{enumerate}\n" + END_DOCUMENT
}

fn definition(machine: Semantics, file: &Rules, is_derivation: bool, options: Options) -> String {
    let mut lines = Vec::new();
    for sort in file.grammar.sorts.iter().filter(|sort| !sort.alternatives.is_empty()) {
        let forms = Vec::from_iter(sort.alternatives.iter().map(|(form, _)| form.to_string()));
        lines.push(format!("{} ::= {}", sort.names.join(", "), forms.join(" | ")));
    }
    let is_called = |name: &str| {
        let mut clauses = file.rules.iter().map(|rule| &rule.clause).chain(&file.inferences);
        clauses
            .any(|clause| clause.source.text()[clause.span.range()].contains(&format!("{name}(")))
    };
    for equation in file
        .functions
        .iter()
        .filter(|function| is_called(&function.name))
        .flat_map(|function| &function.equations)
    {
        let words = equation.clause.source.text()[equation.clause.span.range()].split_whitespace();
        lines.push(Vec::from_iter(words).join(" "));
    }
    let mut out = formulas(lines.iter().map(String::as_str)) + "\n\n";
    if !is_derivation && file.inferences.is_empty() {
        let width = machine
            .rules
            .iter()
            .map(|rule| [rule.left, rule.right, rule.condition].concat().chars().count());
        let size = if width.max() > Some(WIDEST_RULE) { r"\footnotesize" } else { "" };
        return out + &format!("{{{size}\n{}}}\n", latex::rules(&machine, options.names));
    }
    out += "\\begin{center}\\lineskip=2ex\n";
    for rule in &file.inferences {
        let premises =
            Vec::from_iter(rule.conditions.iter().map(|premise| math(&premise.to_string())));
        let (above, below, name) =
            (premises.join(r"\quad "), math(&rule.left.to_string()), latex::text(&rule.name));
        out += &format!(
            "\\mbox{{$\\displaystyle\\frac{{{above}}}{{{below}}}$\\,\\textsf{{\\small {name}}}}}\\qquad\n"
        );
    }
    out + "\\end{center}\n"
}

fn question(exercise: &Exercise) -> String {
    formulas(exercise.program.source().text().trim_start_matches(TO_TRACE).lines())
}

fn formulas<'a>(texts: impl Iterator<Item = &'a str>) -> String {
    let lines = texts.flat_map(|text| line(Role::Plain, text).folded(PAGE_WIDTH - 10));
    Vec::from_iter(lines.map(|part| format!("\\mbox{{$\\strut {}$}}", math(&part.text()))))
        .join("\\\\\n")
}
