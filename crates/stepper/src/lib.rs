//! The stepper of `iswim step`. It takes keys and draws frames; the terminal is the caller's.
//!
//! Keys set a goal, [`Stepper::work`] moves towards it a slice at a time, and
//! [`Stepper::draw`] shows wherever that has led.

mod keys;
mod pane;
mod registers;
mod screen;
mod timeline;

use iswim::{Counts, Limits, Program, Semantics};
use iswim_render::Options;
use keys::Prompt;
use pane::Scroll;
use std::rc::Rc;
use timeline::{Goal, Timeline};

/// One program, on one machine at a time.
pub struct Stepper {
    machines: Vec<Semantics>,
    timeline: Timeline,
    options: Options,
    /// Where it is going, and the step that it set out from.
    journey: Option<(Goal, u64)>,
    /// The place that each change of machine goes to, until the user moves.
    anchor: Option<Goal>,
    prompt: Option<Prompt>,
    message: Option<String>,
    scroll: Scroll,
}

impl Stepper {
    /// Loads `program` on `machine`, and runs nothing yet. The user may change to any of `machines`.
    pub fn new(
        program: Program,
        machine: Semantics,
        machines: &[Semantics],
        limits: Limits,
        options: Options,
    ) -> Stepper {
        Stepper {
            machines: machines.to_vec(),
            timeline: Timeline::new(Rc::new(program), machine, limits, options),
            options,
            journey: None,
            anchor: None,
            prompt: None,
            message: None,
            scroll: Scroll::default(),
        }
    }

    /// Whether it has yet to reach the state that the last key asked for.
    pub fn is_busy(&self) -> bool {
        self.journey.is_some()
    }

    /// Takes a few more steps towards that state.
    pub fn work(&mut self) {
        let Some((goal, start)) = self.journey else { return };
        if !self.timeline.approach(goal) {
            return;
        }
        self.journey = None;
        match goal {
            _ if self.timeline.is_at(goal) => {}
            Goal::Rule { index, .. } => {
                let name = self.options.names.of(&self.timeline.machine().rules[index]);
                self.go(Goal::Step(start));
                self.message = Some(format!("rule {name} does not fire after this step"));
            }
            _ => self.message = Some("the run ends here".into()),
        }
    }

    /// How far the current state is into the run.
    pub fn counts(&self) -> Counts {
        self.timeline.counts()
    }

    fn go(&mut self, goal: Goal) {
        self.journey = Some((goal, self.counts().steps));
        self.timeline.turn_towards(goal);
        self.scroll.reset();
    }

    /// Changes to the machine that is `offset` further down the list.
    fn switch(&mut self, offset: isize) {
        let current = self.timeline.machine().name;
        let Some(index) = self.machines.iter().position(|machine| machine.name == current) else {
            return;
        };
        let index = (index as isize + offset).rem_euclid(self.machines.len() as isize);
        let (machine, mut goal) = (self.machines[index as usize], self.timeline.place());
        goal = *self.anchor.get_or_insert(goal);
        if machine.is_compiled() && goal != Goal::End {
            goal = Goal::Step(0);
            self.message =
                Some(format!("{}'s reductions are its own, so it is at its start", machine.name));
        }
        self.timeline.load(machine);
        self.go(goal);
    }
}
