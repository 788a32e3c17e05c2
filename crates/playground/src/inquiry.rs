//! The term as a question to a file's inference rules: answered by a search, or by a student.

use crate::evidence::{Evidence, Exhibit};
use crate::{problem, tree};
use iswim::{Diagnostic, Limits, Semantics, Source, Style};
use iswim_rewrite::{Engine, Findings, Question};
use iswim_syntax::derivation::{Derivation, Kind};
use serde_json::{Value, json};

/// The most nodes of a tree that one judgment shows.
pub const STYLE: Style = Style::READABLE.with_max_nodes(200);

pub struct Inquiry {
    engine: Engine,
    question: Question,
}

impl Inquiry {
    /// A bare program is put into the judgment whose form is `about`, or else into the first.
    pub fn new(
        machine: Semantics,
        term: &Source,
        limits: Limits,
        about: &str,
    ) -> Result<Inquiry, Value> {
        let mut engine = machine.searcher(limits).map_err(problem::error)?;
        let judgment = engine.rules().judgments.iter().position(|form| form.to_string() == about);
        let question = engine.read_question_for(term, judgment.unwrap_or(0));
        Ok(Inquiry { question: question.map_err(problem::error)?, engine })
    }

    pub fn search(&mut self, style: Option<Style>) -> Findings {
        self.engine.derive(&self.question, 1, style)
    }

    /// The verdict, and the derivation or else the attempt that got furthest.
    pub fn derive(&mut self) -> Evidence {
        let findings = self.search(Some(STYLE));
        let exhibit = |derivation: &Derivation| Exhibit {
            title: "",
            derivation: derivation.clone(),
            remark: None,
        };
        Evidence {
            verdict: verdict(&findings),
            exhibits: Vec::from_iter(best(&findings).map(exhibit)),
        }
    }

    /// The derivation that starts with these rules, and the rules that could come next. If the last
    /// does not fit, the verdict says so.
    pub fn attempt(&mut self, rules: &[String]) -> Result<Value, Value> {
        let Some(derivation) = self.by(rules) else {
            let Some((last, earlier)) = rules.split_last() else {
                return Err(problem::plain("this question cannot be started on"));
            };
            let mut reply = self.attempt(earlier)?;
            reply["verdict"] = problem::of("no", &self.misfit(last));
            return Ok(reply);
        };
        let open = open_goal(&derivation);
        let mut fitting: Vec<String> = Vec::new();
        for rule in self.engine.rules().clone().inferences.iter().filter(|_| open.is_some()) {
            let longer = [rules, std::slice::from_ref(&rule.name)].concat();
            if !fitting.contains(&rule.name) && self.by(&longer).is_some() {
                fitting.push(rule.name.clone());
            }
        }
        let findings = self.search(None);
        let model =
            Vec::from_iter(findings.derived.iter().flat_map(|found| found.derivation.rule_names()));
        let is_on_course = model.iter().take(rules.len()).eq(rules);
        let next = model.get(rules.len()).copied().filter(|_| is_on_course);
        let done = Diagnostic::new("every goal has its rule");
        Ok(json!({
            "derivation": tree::each(&derivation, &self.question.source, open).first(),
            "verdict": open.is_none().then(|| problem::of("derived", &done)),
            "next": next.or(fitting.first().map(String::as_str)),
            "offered": self.offered(&[rules, &fitting].concat()),
            "fitting": fitting,
            "isDerivable": !findings.derived.is_empty(),
        }))
    }

    /// The rules of the same judgments as these; or all, if there are none to go by.
    fn offered(&self, names: &[String]) -> Vec<&str> {
        let all = &self.engine.rules().inferences;
        let named = all.iter().filter(|rule| names.contains(&rule.name));
        let judgments = Vec::from_iter(named.map(|rule| rule.left.tag()));
        let alike =
            all.iter().filter(|rule| names.is_empty() || judgments.contains(&rule.left.tag()));
        alike.map(|rule| rule.name.as_str()).collect()
    }

    fn by(&mut self, rules: &[String]) -> Option<Derivation> {
        self.engine.derive_by(&self.question, rules, STYLE).ok()?
    }

    /// What a rule asks for, to say why it does not fit.
    fn misfit(&self, name: &str) -> Diagnostic {
        let Some(rule) = self.engine.rules().inferences.iter().find(|rule| rule.name == name)
        else {
            return Diagnostic::new(format!("there is no rule `{name}`"));
        };
        let conditions =
            rule.conditions.iter().filter(|premise| !premise.relation.needs_a_search());
        let conditions =
            Vec::from_iter(conditions.map(|condition| format!(" and needs `{condition}`")));
        Diagnostic::new(format!("{name} concludes `{}`{}", rule.left, conditions.concat()))
    }
}

/// The first judgment that has no rule yet.
fn open_goal(derivation: &Derivation) -> Option<usize> {
    derivation.nodes.iter().position(|node| node.kind == Kind::Unreached)
}

/// The derivation, or else the attempt that got furthest.
pub fn best(findings: &Findings) -> Option<&Derivation> {
    let derived = findings.derived.first().map(|found| &found.derivation);
    derived.or(findings.why_not.as_ref().map(|why_not| &why_not.attempt))
}

pub fn verdict(findings: &Findings) -> Value {
    if let Some(found) = findings.derived.first() {
        let unknowns = Vec::from_iter(found.unknowns.iter().map(|tree| format!("`{tree}`")));
        let message = match unknowns[..] {
            [] => "the judgment holds".into(),
            _ => format!("it gives {}", unknowns.join(" and ")),
        };
        problem::of("derived", &Diagnostic::new(message))
    } else if let Some(why_not) = &findings.why_not {
        problem::of("no derivation", &why_not.explanation)
    } else {
        let heading = if findings.outcome() == "out-of-fuel" { "out of fuel" } else { "limit" };
        let unknown =
            Diagnostic::new("the search stopped before it could tell if there is a derivation");
        problem::of(heading, findings.trouble.as_ref().unwrap_or(&unknown))
    }
}
