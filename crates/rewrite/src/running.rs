//! How a program runs on a file: by its `⟼` rules, by a judgment, or by an equation.

use crate::Parsed;
use crate::clause::{Clause, Condition, Relation};
use crate::definition::Definition;
use crate::grammar::WILDCARD;
use iswim_notation::{Bracket, Element, Pattern};
use iswim_syntax::{Source, nearest};

/// How a program runs on a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Running {
    /// By its `⟼` rules.
    Rules,
    /// By the judgment after `steps`.
    Steps,
    /// By its function `eval`, in one step.
    Eval,
    /// It has only judgments to derive.
    Never,
}

impl Definition {
    /// Says how it runs. A file that runs by `eval` is given the rule, `load` and `answer` that do so.
    pub fn settle_running(&mut self, source: &Source) -> Parsed<Running> {
        let first =
            |name: &str| self.equations.iter().find(|equation| equation.name == name).cloned();
        let running = match (first("load"), first("eval"), &self.steps) {
            (_, _, Some((judgment, source))) if !self.rules.is_empty() => {
                let error = source.error(
                    judgment.span,
                    "a file runs by `steps` or by `⟼` rules, but this one has both",
                );
                return Err(error.with_help(
                    "write them all as inference rules, or drop the others with `without`",
                ));
            }
            (_, _, Some(_)) => Running::Steps,
            (None, Some(eval), _) if self.rules.is_empty() => {
                self.run_by(eval)?;
                Running::Eval
            }
            (None, None, _)
                if self.rules.is_empty() && self.judgments.len() + self.theorems.len() > 0 =>
            {
                return Ok(Running::Never);
            }
            _ => Running::Rules,
        };
        self.check_special(source).map(|()| running)
    }

    fn run_by(&mut self, eval: Clause) -> Parsed<()> {
        check_one_argument(&eval)?;
        let [tree, value] =
            ["tree", "value"].map(|name| Pattern::named(&format!("{WILDCARD}{name}")));
        let arguments = |only: &Pattern| Pattern::list(Bracket::Arguments, [only.clone()]);
        let pending = Pattern::list(Bracket::Form, [Pattern::named("eval"), tree.clone()]);
        let call = iswim_notation::Node::Call([Pattern::named("eval"), arguments(&tree)].into());
        let call = Pattern::new(call, eval.span);
        let clause = |name: &str, left, right, conditions| Clause {
            name: name.into(),
            left,
            right,
            conditions,
            ..eval.clone()
        };
        let is_done = Condition::new(value.clone(), Relation::NotIn, pending.clone());
        self.equations.retain(|equation| equation.name != "answer");
        self.equations.push(clause("load", arguments(&tree), pending.clone(), Vec::new()));
        self.equations.push(clause("answer", arguments(&value), value, vec![is_done]));
        self.rules.push(clause("eval", pending, call, Vec::new()));
        Ok(())
    }

    fn check_special(&self, source: &Source) -> Parsed<()> {
        let names = || self.equations.iter().map(|equation| equation.name.as_str());
        let is_bracketed = self.syntax.is_bracketed;
        for (name, purpose, example) in [
            (
                "load",
                "takes a program to its first state",
                if is_bracketed { "load(M) = ⟨M, □⟩" } else { "load(t) = t" },
            ),
            (
                "answer",
                "says which states are final",
                if is_bracketed { "answer(⟨V, □⟩) = V" } else { "answer(v) = v" },
            ),
        ] {
            if names().all(|known| known != name) {
                let help = match nearest(
                    name,
                    names().filter(|known| !["load", "answer", "unload"].contains(known)),
                ) {
                    Some(near) => format!("is `{near}` meant to be it?"),
                    None => format!(
                        "add a line such as `{example}`, or start from a machine with `extends`"
                    ),
                };
                let is_header =
                    |line: &str| !line.trim().is_empty() && !line.trim().starts_with(';');
                let header =
                    source.span_at(source.text().lines().position(is_header).unwrap_or(0) + 1, 1);
                return Err(source
                    .error(header, format!("this file has no `{name}`, which {purpose}"))
                    .with_help(help));
            }
        }
        let mut special = self
            .equations
            .iter()
            .filter(|equation| ["load", "answer", "unload"].contains(&equation.name.as_str()));
        special.try_for_each(check_one_argument)
    }

    /// The rule `γ ⟼ γ'  if J`, for the judgment J after `steps`; and the inference rules of that
    /// judgment, each as a `⟼` rule for the table.
    pub fn rules_of_steps(&self) -> Option<(Clause, Vec<Clause>)> {
        let (judgment, source) = self.steps.as_ref()?;
        let parts = &judgment.parts()[1..];
        // In `Σ ⊢ ⟨e, σ⟩ ⟶ ⟨e', σ'⟩`, the states are what has a primed twin, and those twins.
        let twin = |index: usize| {
            parts.iter().position(|other| other.to_string() == format!("{}'", parts[index]))
        };
        let (mut before, mut after): (Vec<_>, Vec<_>) =
            (0..parts.len()).filter_map(|index| Some((index, twin(index)?))).unzip();
        if before.is_empty() {
            (before, after) = (vec![0], vec![parts.len() - 1]);
        }
        let state = |judgment: &Pattern, places: &[usize]| {
            let parts = places.iter().map(|place| judgment.parts()[place + 1].clone());
            match &Vec::from_iter(parts)[..] {
                [only] => only.clone(),
                all => Pattern::list(
                    Bracket::Tuple,
                    all.iter().map(|part| Element { comma: true, ..part.clone().into() }),
                ),
            }
        };
        let as_a_step = |rule: &Clause| Clause {
            left: state(&rule.left, &before),
            right: state(&rule.left, &after),
            ..rule.clone()
        };
        let conditions = vec![Condition::holds(judgment.clone())];
        let whole = Clause {
            name: "steps".into(),
            left: judgment.clone(),
            right: judgment.clone(),
            conditions,
            source: source.clone(),
            span: judgment.span,
        };
        let own = self.inferences.iter().filter(|rule| rule.left.tag() == judgment.tag());
        Some((as_a_step(&whole), own.map(as_a_step).collect()))
    }

    /// For each inference rule, its place among those that [`Definition::rules_of_steps`] gives.
    pub fn places_as_steps(&self) -> Vec<Option<usize>> {
        let mut places = 0..;
        let is_a_step = |rule: &Clause| {
            self.steps.as_ref().is_some_and(|(judgment, _)| rule.left.tag() == judgment.tag())
        };
        self.inferences
            .iter()
            .map(|rule| if is_a_step(rule) { places.next() } else { None })
            .collect()
    }
}

fn check_one_argument(equation: &Clause) -> Parsed<()> {
    if equation.left.parts().len() == 1 {
        return Ok(());
    }
    let error = equation
        .source
        .error(equation.left.span, format!("`{}` takes one argument", equation.name));
    Err(error.with_help("put the parts of a state in `⟨ ⟩`"))
}
