//! The course of several runs: which rules fire, and how they line up. It keeps no states, and
//! costs a few bytes for each step.

use crate::setup::Subject;
use iswim::{Notation, Rule, Run};
use iswim_machine::Alignment;
use serde::Deserialize;
use std::ops::Range;

/// How many depths stand for a long run in its plot.
const MOST_SAMPLES: usize = 400;
/// Fuel bounds only the reductions, and a rule file may take many steps for each.
const MOST_POSITIONS: usize = 10_000_000;
/// Standard reduction searches the whole context at each step. This many frames take it seconds.
const MOST_SEARCHED: u64 = 100_000_000;

pub struct Survey {
    alignment: Alignment<(usize, Vec<Rule>)>,
    pub tracks: Vec<Track>,
    pub deepest: usize,
    pub is_over: bool,
    searched: u64,
}

/// One machine's part. Position 0 is its loaded state.
#[derive(Clone)]
pub struct Track {
    /// For a step by a judgment, the last rule of its derivation, which does the work.
    pub rules: Vec<Rule>,
    /// The other rules of such steps, each with its step's place among those.
    outer_rules: Vec<(usize, Rule)>,
    places: Vec<Place>,
}

/// How many steps a machine has taken at a position, and the depth of its continuation there.
#[derive(Clone, Copy, Default)]
struct Place {
    steps: u32,
    depth: u32,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(tag = "kind", rename_all = "lowercase")]
pub enum Goal {
    /// The nearest reduction after or before a position, or else that end of the run.
    Reduction { from: usize, forward: bool },
    /// Where a rule next fires, going round to the start.
    Rule { from: usize, column: usize, rule: usize },
    /// Where a machine takes a step.
    Step { column: usize, step: usize },
}

impl Survey {
    pub fn new(subjects: &[Subject]) -> Survey {
        let alignment = Alignment::new(subjects.iter().map(Subject::start).collect());
        let tracks = vec![
            Track {
                rules: Vec::new(),
                outer_rules: Vec::new(),
                places: vec![Place::default()]
            };
            subjects.len()
        ];
        Survey { alignment, tracks, deepest: 0, is_over: false, searched: 0 }
    }

    /// The last position so far.
    pub fn last(&self) -> usize {
        self.tracks[0].places.len() - 1
    }

    pub fn runs_mut(&mut self) -> impl Iterator<Item = &mut Run> {
        self.alignment.runs_mut()
    }

    pub fn has_searched_enough(&self) -> bool {
        self.searched > MOST_SEARCHED
    }

    pub fn extend_to(&mut self, position: usize) {
        while !self.is_over && self.last() < position {
            let has_room = self.last() < MOST_POSITIONS && !self.has_searched_enough();
            let note = |_, run: &mut Run| {
                let searches = run.semantics().notation == Notation::Program;
                self.searched += if searches { run.depth() as u64 } else { 0 };
                (run.depth(), run.rules_of_step())
            };
            let Some(row) = has_room.then(|| self.alignment.next_row(note)).flatten() else {
                self.is_over = true;
                return;
            };
            // A machine on its own has a position for every step, as a trace does.
            let is_alone = self.tracks.len() == 1;
            for (track, cell) in self.tracks.iter_mut().zip(row.cells) {
                let mut place = track.places[track.places.len() - 1];
                for moved in cell {
                    let (depth, path) = moved.state;
                    track.push(moved.rule, path);
                    self.deepest = self.deepest.max(depth);
                    place = Place { steps: track.rules.len() as u32, depth: depth as u32 };
                    if is_alone {
                        track.places.push(place);
                    }
                }
                if !is_alone {
                    track.places.push(place);
                }
            }
        }
    }

    /// Ends it at a position that it has passed.
    pub fn cut_at(&mut self, position: usize) {
        self.tracks.iter_mut().for_each(|track| track.places.truncate(position + 1));
        let depths = self.tracks.iter().flat_map(|track| &track.places).map(|place| place.depth);
        (self.deepest, self.is_over) = (depths.max().unwrap_or(0) as usize, true);
    }

    pub fn find(&self, goal: Goal) -> Option<usize> {
        let last = self.last();
        match goal {
            Goal::Reduction { from, forward } => {
                let reduces = |&at: &usize| {
                    self.tracks
                        .iter()
                        .flat_map(|track| track.fired(at))
                        .any(|rule| rule.is_reduction())
                };
                Some(if forward {
                    (from.min(last) + 1..=last).find(reduces).unwrap_or(last)
                } else {
                    (0..from.min(last + 1)).rfind(reduces).unwrap_or(0)
                })
            }
            Goal::Rule { from, column, rule } => {
                let (track, from) = (self.tracks.get(column)?, from.min(last));
                let fires = |&at: &usize| track.uses(at, rule);
                (from + 1..=last).chain(0..=from).find(fires)
            }
            Goal::Step { column, step } => {
                let places = &self.tracks.get(column)?.places;
                Some(places.partition_point(|place| (place.steps as usize) < step).min(last))
            }
        }
    }
}

impl Track {
    fn push(&mut self, rule: Rule, mut path: Vec<Rule>) {
        let (step, last) = (self.rules.len(), path.pop().unwrap_or(rule));
        path.sort_by_key(|rule| rule.index());
        path.dedup();
        self.outer_rules.extend(path.into_iter().map(|rule| (step, rule)));
        self.rules.push(last);
    }

    /// Whether the steps to a position use the rule at this index.
    fn uses(&self, position: usize, index: usize) -> bool {
        let steps = self.steps(position);
        let first = self.outer_rules.partition_point(|&(step, _)| step < steps.start);
        let outer = self.outer_rules[first..].iter().take_while(|&&(step, _)| step < steps.end);
        outer.map(|(_, rule)| rule).chain(self.fired(position)).any(|rule| rule.index() == index)
    }

    /// The steps that lead to a position from the one before, as indices of `rules`.
    pub fn steps(&self, position: usize) -> Range<usize> {
        self.places[position.saturating_sub(1)].steps as usize..self.places[position].steps as usize
    }

    pub fn depth(&self, position: usize) -> u32 {
        self.places[position].depth
    }

    pub fn fired(&self, position: usize) -> &[Rule] {
        &self.rules[self.steps(position)]
    }

    /// Its depths at even intervals, from the first position to the last.
    pub fn depths(&self) -> Vec<u32> {
        let last = self.places.len() as u64 - 1;
        let intervals = last.min(MOST_SAMPLES as u64);
        (0..=intervals)
            .map(|sample| self.depth((sample * last / intervals.max(1)) as usize))
            .collect()
    }
}
