//! Someone else's machine: a command that reads a term on each line and answers in JSON.

mod child;
mod reply;
mod shell;

use crate::bounds::Bounds;
use crate::claim::{Claim, Parting, Verdict};
use crate::engines;
use crate::files::{self, Finished};
use crate::lane::{Lane, Stop, Trial};
use crate::positions::{positions, with_plain_names};
use crate::reference::reference_does;
use crate::words::{abridged, gives};
use child::{Child, Trouble};
use iswim_machine::{RuleText, Semantics};
use iswim_syntax::{Diagnostic, Store, Style, Syntax, Term};
use reply::Reply;
use std::time::Duration;

/// A term is not sent if it is larger than this, or comes to one that is: a machine that does not
/// share subterms could never finish.
const MOST_SENT_NODES: usize = 1 << 20;
/// The rules that are shown up to the first that differs.
const SHOWN_RULES: usize = 16;
const SENT: Style = Style::CORE.with_syntax(Syntax::Redex);

#[derive(Clone, Debug)]
pub struct Command {
    pub text: String,
    pub timeout: Duration,
}

/// A command that is started when it is needed, and again after anything has gone wrong.
pub struct Process {
    command: Command,
    child: Option<Child>,
    /// Why it could not be started, the last time that it could not.
    missing: Option<String>,
    silences: u64,
}

impl Process {
    pub const NAME: &str = "external";

    pub fn new(command: Command) -> Process {
        Process { command, child: None, missing: None, silences: 0 }
    }

    /// Starts it now, and says whether the system allowed that.
    pub fn start(&mut self) -> bool {
        self.child = Child::start(&self.command.text).ok();
        self.child.is_some()
    }

    /// Makes it forget every term so far.
    pub fn restart(&mut self) {
        (self.child, self.silences) = (None, 0);
    }

    pub fn silences(&self) -> u64 {
        self.silences
    }

    pub fn could_start(&self) -> Result<(), Diagnostic> {
        let Some(cause) = &self.missing else { return Ok(()) };
        Err(Diagnostic::new(format!("cannot run `{}`", self.command.text))
            .with_note(cause)
            .with_help("give the command as you would type it, such as 'python3 machine.py'"))
    }

    /// Checks its answer on a term that ends, and its rules if it gives them.
    pub fn check(
        &mut self,
        trial: &mut Trial,
        machine: Semantics,
        uses: &mut [u64],
        record: &mut impl FnMut(Claim, Verdict),
    ) {
        let Trial { store, reference, bounds, .. } = trial;
        let is_sent =
            reference.is_decided() && positions(store, reference.last, MOST_SENT_NODES).is_some();
        let line = plainly(store, reference.term)
            .filter(|_| is_sent)
            .map(|plain| store.print(plain, SENT));
        match line.ok_or(Verdict::Undecided).and_then(|line| self.ask(line, false, *bounds)) {
            Ok(reply) => {
                let (outcome, words) = (reference.outcome(store), reference_does(store, reference));
                judge(reply, (&outcome, &words), machine, || fired(trial, machine), uses, record)
            }
            Err(verdict) => record(Claim::Agreement, verdict),
        }
    }

    /// The same, against a rule file. Gives that file's own run.
    pub fn check_file(
        &mut self,
        machine: Semantics,
        (store, term): (&mut Store, Term),
        bounds: Bounds,
        uses: &mut [u64],
        record: &mut impl FnMut(Claim, Verdict),
    ) -> Option<Finished> {
        let rules = machine.file()?;
        let ours = files::finish(rules, engines::Input::Term(store, term), bounds, None)?;
        let line = plainly(store, term)
            .filter(|_| ours.is_decided())
            .map(|plain| engines::print(rules, store, plain, SENT));
        match line.ok_or(Verdict::Undecided).and_then(|line| self.ask(line, true, bounds)) {
            Ok(reply) => {
                let table = machine.description().rules;
                let fired = || {
                    (
                        ours.fired.iter().map(|&rule| &table[usize::from(rule)]).collect(),
                        Some(ours.parting()),
                    )
                };
                let words = format!("{} {}", machine.name, gives(&ours.outcome));
                judge(reply, (&ours.outcome, &words), machine, fired, uses, record)
            }
            Err(verdict) => record(Claim::Agreement, verdict),
        }
        Some(ours)
    }

    fn ask(
        &mut self,
        line: String,
        takes_any_answer: bool,
        bounds: Bounds,
    ) -> Result<Reply, Verdict> {
        let child = self.child.take().map_or_else(|| Child::start(&self.command.text), Ok);
        let answered = child.and_then(|mut child| {
            let answer = child.ask(line, self.command.timeout, bounds)?;
            let reply = Reply::read(&answer, takes_any_answer)
                .map_err(|cause| Trouble::Garbage(answer, cause))?;
            self.child = Some(child);
            Ok(reply)
        });
        answered.map_err(|trouble| {
            let words = match trouble {
                Trouble::Interrupted => return Verdict::Undecided,
                Trouble::Missing(cause) => {
                    format!("the command cannot be run: {}", self.missing.insert(cause))
                }
                Trouble::Ended(how, stderr) => format!("the command {how} without an answer{stderr}"),
                Trouble::Garbage(line, cause) => {
                    format!("the command answers `{}`, but {cause}", abridged(line.trim_end()))
                }
                Trouble::Silent(stderr) => {
                    self.silences += 1;
                    format!(
                        "the command gives no answer within {:?}: it is in a loop, or it does not end \
                         and flush each line, or it needs a longer timeout{stderr}",
                        self.command.timeout
                    )
                }
            };
            Verdict::failed(words, None)
        })
    }
}

/// A term with names that any language can read, unless it is too large to send.
fn plainly(store: &mut Store, term: Term) -> Option<Term> {
    positions(store, term, MOST_SENT_NODES).map(|all| with_plain_names(store, &all))
}

/// Holds a reply to the right outcome, which is also given in words.
fn judge(
    reply: Reply,
    (outcome, but): (&str, &str),
    machine: Semantics,
    mut fired: impl FnMut() -> Fired,
    uses: &mut [u64],
    record: &mut impl FnMut(Claim, Verdict),
) {
    let rules = reply.rules.map(|rules| same_rules(machine, fired(), &rules, uses));
    if reply.outcome == outcome {
        record(Claim::Agreement, Verdict::Held);
    } else {
        let mut words = format!("the command {}, but {but}", gives(&reply.outcome));
        let mut parting = fired().1;
        if let Some(Verdict::Failed(fault)) = &rules {
            words += &format!(", and {}", fault.explanation);
            parting = fault.parting;
        }
        record(Claim::Agreement, Verdict::failed(words, parting));
    }
    rules.into_iter().for_each(|verdict| record(Claim::SameRules, verdict));
}

/// The rules that our machine fires, and its last step if it came to its end.
type Fired = (Vec<&'static RuleText>, Option<Parting>);

fn fired(trial: &mut Trial, machine: Semantics) -> Fired {
    let (mut lane, mut rules) = (Lane::new(trial, machine), Vec::new());
    loop {
        match lane.step() {
            Ok(rule) => rules.push(machine.rule(rule)),
            Err(stop @ Stop::Halted(_)) => return (rules, Some(lane.parting(stop))),
            Err(_) => return (rules, None),
        }
    }
}

/// A rule may go by either of its names.
fn same_rules(machine: Semantics, fired: Fired, theirs: &[String], uses: &mut [u64]) -> Verdict {
    let is_called = |rule: &RuleText, name: &str| rule.name == name || rule.book_name == name;
    let index_of = |name: &String| machine.rules.iter().position(|rule| is_called(rule, name));
    let called = |name| {
        (0..machine.rules.len()).filter(move |&index| is_called(&machine.rules[index], name))
    };
    theirs.iter().flat_map(|name| called(name)).for_each(|index| uses[index] += 1);

    let (ours, Some(_)) = fired else { return Verdict::Undecided };
    let same = ours.iter().zip(theirs).take_while(|(rule, name)| is_called(rule, name)).count();
    if same == ours.len() && same == theirs.len() {
        return Verdict::Held;
    }

    let (name, step) = (machine.name, same as u64 + 1);
    let our_move = ours.get(same).map_or("stops".into(), |rule| format!("fires {}", rule.name));
    let their_move = match theirs.get(same) {
        Some(rule) if index_of(rule).is_none() => {
            format!("fires `{}`, which is no rule of {name}", abridged(rule))
        }
        Some(rule) => format!("fires {rule}"),
        None => "stops".into(),
    };
    let from = (same + 1).saturating_sub(SHOWN_RULES);
    let row = |label: &str, last: Option<&str>| {
        let shared = ours[from..same].iter().map(|rule| rule.name);
        let rules: Vec<&str> =
            (from > 0).then_some("…").into_iter().chain(shared).chain(last).collect();
        format!("\n    {label:8}  {}", abridged(&rules.join(" ")))
    };
    let words = format!("at step {step} {name} {our_move}, but the command {their_move}")
        + &row(name, ours.get(same).map(|rule| rule.name))
        + &row(Process::NAME, theirs.get(same).map(String::as_str));
    let reductions = ours[..same].iter().filter(|rule| rule.is_reduction).count() as u64;
    Verdict::failed(words, Some(Parting { step, reductions }))
}
