//! Timing one machine on one program.

use crate::exit::Failure;
use crate::progress::Spinner;
use iswim::{Counts, Limits, Outcome, Program, Run, Semantics};
use iswim_machine::{Loader, Peaks};
use iswim_render::compare::{Decided, given_names};
use iswim_render::progress;
use iswim_syntax::printable;
use std::time::{Duration, Instant};

/// A sample is the mean of as many runs as it takes to last this long.
const SHORTEST_SAMPLE: Duration = Duration::from_millis(2);
const STEPS_FOR_EACH_TICK: u64 = 256;

pub struct Plan {
    pub samples: usize,
    pub time_box: Duration,
    pub limits: Limits,
    pub counts_rules: bool,
}

pub struct Measurement {
    pub machine: Semantics,
    /// `None` if the time box closed first. The other figures are then of the part that ran.
    pub outcome: Option<Outcome>,
    pub decided: Option<Decided>,
    pub counts: Counts,
    pub peaks: Peaks,
    /// The time of each sample, from the shortest to the longest.
    pub seconds: Vec<f64>,
    /// How often each rule fired, in the order of its table, if that was asked for.
    pub uses: Option<Vec<u64>>,
}

impl Plan {
    pub fn measure(
        &self,
        machine: Semantics,
        program: &Program,
        name: &str,
        spinner: &mut Spinner,
    ) -> Result<Measurement, Failure> {
        let mut tick = |run: &Run| {
            spinner.tick(|| {
                format!("{} of {} on {}", progress(run.counts()), printable(name), machine.name)
            })
        };
        let deadline = Instant::now() + self.time_box;
        let (mut run, first) = self.time(machine, program, deadline, &mut tick)?;
        let (mut seconds, mut decided) = (Vec::new(), None);
        if run.outcome().is_some() {
            seconds = self.samples(machine, program, first, deadline, &mut tick)?;
            // Watching the depth slows a run, so that has a run of its own.
            run = Run::new(machine, program, self.limits);
            let given = given_names(std::slice::from_mut(&mut run));
            while run.advance_watched().is_none() {
                tick(&run)?;
            }
            decided = Decided::of(&mut run, &given);
        }
        // The first run warms the caches, and counts only if there is no time for enough others.
        if seconds.len() < self.samples {
            seconds.push(first.as_secs_f64());
        }
        seconds.sort_by(f64::total_cmp);
        let (outcome, counts, peaks) = (run.outcome().cloned(), run.counts(), run.peaks());
        let uses = self.counts_rules.then(|| self.uses(machine, program, counts.steps, &mut tick));
        Ok(Measurement {
            machine,
            outcome,
            decided,
            counts,
            peaks,
            seconds,
            uses: uses.transpose()?,
        })
    }

    /// The seconds of as many samples as there is time for, given that a run takes about `expected`.
    fn samples(
        &self,
        machine: Semantics,
        program: &Program,
        expected: Duration,
        deadline: Instant,
        tick: &mut impl FnMut(&Run) -> Result<(), Failure>,
    ) -> Result<Vec<f64>, Failure> {
        let repeats = (SHORTEST_SAMPLE.div_duration_f64(expected).ceil() as u32).clamp(1, 1000);
        let mut seconds = Vec::new();
        while seconds.len() < self.samples && Instant::now() + expected < deadline {
            let mut total = Duration::ZERO;
            for _ in 0..repeats {
                let (run, time) = self.time(machine, program, deadline, tick)?;
                if run.outcome().is_none() {
                    return Ok(seconds);
                }
                total += time;
            }
            seconds.push(total.as_secs_f64() / f64::from(repeats));
        }
        Ok(seconds)
    }

    /// Counts the rules in the first `steps` of a run.
    fn uses(
        &self,
        machine: Semantics,
        program: &Program,
        steps: u64,
        tick: &mut impl FnMut(&Run) -> Result<(), Failure>,
    ) -> Result<Vec<u64>, Failure> {
        let (mut run, mut uses) =
            (Run::new(machine, program, self.limits), vec![0; machine.rules.len()]);
        for step in 0..steps {
            let Some(rule) = run.step() else { break };
            uses[rule.index()] += 1;
            if step.is_multiple_of(STEPS_FOR_EACH_TICK) {
                tick(&run)?;
            }
        }
        Ok(uses)
    }

    /// Times loading, which may compile, and running; but not parsing.
    fn time(
        &self,
        machine: Semantics,
        program: &Program,
        deadline: Instant,
        tick: &mut impl FnMut(&Run) -> Result<(), Failure>,
    ) -> Result<(Run, Duration), Failure> {
        let loader = Loader::new(machine, program, self.limits);
        let start = Instant::now();
        let mut run = loader.load();
        while run.advance().is_none() && Instant::now() < deadline {
            tick(&run)?;
        }
        Ok((run, start.elapsed().max(Duration::from_nanos(1))))
    }
}

impl Measurement {
    pub fn is_boxed(&self) -> bool {
        self.outcome.is_none()
    }

    pub fn median(&self) -> f64 {
        let count = self.seconds.len();
        f64::midpoint(self.seconds[(count - 1) / 2], self.seconds[count / 2])
    }

    pub fn range(&self) -> (f64, f64) {
        (self.seconds[0], self.seconds[self.seconds.len() - 1])
    }

    /// Half the range as a share of the median, if there was more than one sample.
    pub fn spread(&self) -> Option<f64> {
        let (shortest, longest) = self.range();
        (self.seconds.len() > 1).then(|| (longest - shortest) / 2.0 / self.median())
    }

    /// Each rule's name and uses, if they were counted.
    pub fn rules(&self) -> Option<impl Iterator<Item = (&'static str, u64)>> {
        let names = self.machine.description().rules.iter().map(|rule| rule.name);
        Some(names.zip(self.uses.as_ref()?.iter().copied()))
    }

    pub fn per_second(&self, count: u64) -> f64 {
        count as f64 / self.median()
    }
}
