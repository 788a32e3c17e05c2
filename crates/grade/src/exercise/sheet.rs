//! The sheet that is handed out.

use super::{Exercise, TO_TRACE};
use iswim_machine::Semantics;
use iswim_render::latex::{self, PAGE_WIDTH, math};
use iswim_render::{Options, count, definition, line};
use iswim_syntax::Role;

const TO_RUN: &str =
    "Trace each program, from the state $FIRST$ to its answer. Write a state on each line,
after the name of the rule that gives it.
";
const TO_DERIVE: &str = r"Derive each judgment, and find what $?$ stands for. Draw a tree, or write
\verb|JUDGMENT  by RULE| on each line with its premises indented below it.
";
const TO_HAND_IN: &str = r"\subsection*{How to hand in}
Write all your answers in one file of plain text, with an empty line between them. Each starts from its
exercise as it is set. You may type \verb|<| and \verb|>| for $\langle\ \rangle$, \verb|\| for $\lambda$,
\verb|[]| for $\square$, \verb|{}| for $\emptyset$, \verb|<-| for $\leftarrow$ and \verb+|-+ for $\vdash$.
A line such as \verb|where E1 = ...| gives a name to a long part.

\subsection*{Exercises}
\begin{enumerate}
";

/// A LaTeX document with the machine's grammar and rules, an example with its key, and the exercises.
pub fn sheet(
    machine: Semantics,
    example: Option<&Exercise>,
    exercises: &[Exercise],
    options: Options,
) -> String {
    let Some(file) = machine.as_file() else { return String::new() };
    let name = latex::text(machine.name);
    let mut out = format!("\\section*{{Exercises on \\textsf{{{name}}}}}\n");
    if exercises.iter().any(|exercise| exercise.is_derivation) {
        out += TO_DERIVE;
    } else {
        out += &TO_RUN.replace("FIRST", &math(&file.first_state().to_string()));
    }
    out += "\n\\subsection*{Grammar and rules}\n{\\footnotesize\n";
    out += &definition::latex(file, definition::Extent::ToApply);
    if file.inferences.is_empty() {
        out += &latex::rules(&machine, options.names);
    }
    out += "}\n";
    if let Some(example) = example {
        let (question, key) = (question(example), formulas(&example.key(options)));
        out += &format!("\\subsection*{{A worked example}}\n{question}\n\n\\medskip\n{key}\n");
    }
    out += TO_HAND_IN;
    for exercise in exercises {
        let steps = count(exercise.steps, "step");
        out += &format!("\\item {}\\hfill({steps})\n", question(exercise));
    }
    latex::document(&(out + "\\end{enumerate}\n"))
}

fn question(exercise: &Exercise) -> String {
    formulas(exercise.program.source().text().trim_start_matches(TO_TRACE))
}

fn formulas(text: &str) -> String {
    let lines = text.lines().flat_map(|text| line(Role::Plain, text).folded(PAGE_WIDTH - 10));
    Vec::from_iter(lines.map(|part| format!("\\mbox{{$\\strut {}$}}", math(&part.text()))))
        .join("\\\\\n")
}
