//! Several machines on one program, aligned on their reductions.

mod answer;
mod columns;
mod parting;
mod summary;
mod verdict;

pub use answer::{Decided, given_names};
pub use columns::{Layout, rows};
pub use summary::summary;
pub use verdict::Verdict;

use crate::{Options, Shown, StatePrinter};
use iswim_machine::{Alignment, Row, Rule, RuleText, Run, Semantics};
use iswim_notation::GivenNames;
use parting::Parting;

/// The longest run whose rules are listed in order.
const LISTED_STEPS: usize = 40;

/// An iterator of aligned rows, which tallies the rules as it goes.
///
/// A compiled machine's reductions are its own, so it has no column: it only runs and is tallied.
pub struct Comparison {
    options: Options,
    columns: Vec<Column>,
    alignment: Alignment<Shown>,
    compiled: Vec<Run>,
    /// The columns' and then the compiled machines'.
    usage: Vec<Usage>,
    cut: Option<(usize, u64)>,
    parting: Parting,
    given: GivenNames,
}

struct Column {
    printer: StatePrinter,
    loaded: Shown,
}

struct Usage {
    counts: Vec<u64>,
    first: Vec<Rule>,
}

/// What one machine did.
pub struct Tally<'a> {
    /// Its run.
    pub run: &'a Run,
    usage: &'a Usage,
}

impl Comparison {
    /// Compares fresh runs of one program.
    pub fn new(runs: Vec<Run>, options: Options) -> Comparison {
        let (compiled, mut aligned): (Vec<Run>, Vec<Run>) =
            runs.into_iter().partition(|run| run.semantics().is_compiled());
        let usage =
            |run: &Run| Usage { counts: vec![0; run.semantics().rules.len()], first: vec![] };
        let usage = aligned.iter().chain(&compiled).map(usage).collect();
        let column = |run| {
            let mut printer = StatePrinter::new(options);
            Column { loaded: printer.show(run), printer }
        };
        let columns = aligned.iter_mut().map(column).collect();
        let given = answer::given_names(&mut aligned);
        Comparison {
            options,
            columns,
            parting: Parting::new(&mut aligned, options, given.clone()),
            given,
            alignment: Alignment::new(aligned),
            compiled,
            usage,
            cut: None,
        }
    }

    /// Ends the rows with the one in which the machine of this column takes this step.
    pub fn cut_at(self, column: usize, step: u64) -> Comparison {
        Comparison { cut: Some((column, step)), ..self }
    }

    /// The machine of each column, and its loaded state.
    pub fn columns(&self) -> impl Iterator<Item = (Semantics, &Shown)> {
        self.alignment
            .runs()
            .zip(&self.columns)
            .map(|(run, column)| (run.semantics(), &column.loaded))
    }

    /// How states and rules are shown.
    pub fn options(&self) -> Options {
        self.options
    }

    /// The runs, to unload them.
    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Run> {
        self.alignment.runs_mut().chain(&mut self.compiled)
    }

    /// What each machine has done.
    pub fn tallies(&self) -> impl Iterator<Item = Tally<'_>> {
        let runs = self.alignment.runs().chain(&self.compiled);
        runs.zip(&self.usage).map(|(run, usage)| Tally { run, usage })
    }

    /// Takes the next row without showing its states, and says whether there was one.
    pub fn skip_row(&mut self) -> bool {
        self.next_row(|_, _| Shown::default()).is_some()
    }

    fn next_row(&mut self, note: fn(&mut StatePrinter, &mut Run) -> Shown) -> Option<Row<Shown>> {
        if self.cut.is_some_and(|(column, step)| self.usage[column].steps() >= step) {
            return None;
        }
        let row = self.alignment.next_row(|index, run| {
            self.parting.note(index, run);
            note(&mut self.columns[index].printer, run)
        });
        let (aligned, compiled) = self.usage.split_at_mut(self.columns.len());
        for (usage, cell) in aligned.iter_mut().zip(row.iter().flat_map(|row| &row.cells)) {
            cell.iter().for_each(|moved| usage.add(moved.rule));
        }
        for (usage, run) in compiled.iter_mut().zip(&mut self.compiled) {
            let steps = if row.is_some() { 1 } else { usize::MAX };
            std::iter::from_fn(|| run.step()).take(steps).for_each(|rule| usage.add(rule));
        }
        row
    }
}

impl Iterator for Comparison {
    type Item = Row<Shown>;

    fn next(&mut self) -> Option<Row<Shown>> {
        self.next_row(StatePrinter::show)
    }
}

impl Usage {
    fn add(&mut self, rule: Rule) {
        self.counts[rule.index()] += 1;
        if self.first.len() <= LISTED_STEPS {
            self.first.push(rule);
        }
    }

    fn steps(&self) -> u64 {
        self.counts.iter().sum()
    }
}

impl Tally<'_> {
    /// Each rule, and how often it fired.
    pub fn uses(&self) -> impl Iterator<Item = (&'static RuleText, u64)> {
        uses_by_name(self.run.semantics().description().rules, &self.usage.counts).into_iter()
    }
}

/// Several lines of a rule file may share a name, and are then one rule.
fn uses_by_name(rules: &'static [RuleText], counts: &[u64]) -> Vec<(&'static RuleText, u64)> {
    let mut uses: Vec<(&RuleText, u64)> = Vec::new();
    for (rule, &count) in rules.iter().zip(counts) {
        match uses.iter_mut().find(|(known, _)| known.name == rule.name) {
            Some((_, total)) => *total += count,
            None => uses.push((rule, count)),
        }
    }
    uses
}
