//! `iswim step`

use crate::args::{LimitArgs, NotationArgs};
use crate::exit::{Exit, Failure, Status};
use crate::input::Input;
use crate::machine;
use crate::{interrupt, terminal};
use clap::Args;
use crossterm::event::{self, KeyCode, KeyModifiers};
use iswim::{Diagnostic, Program, Semantics, machines};
use iswim_render::progress;
use iswim_stepper::Stepper;
use ratatui::DefaultTerminal;
use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

/// How long it runs, or waits for a key, before it draws again.
const TICK: Duration = Duration::from_millis(150);
/// How long it waits for a key while it runs. With no time at all, crossterm does not look.
const GLANCE: Duration = Duration::from_millis(1);

/// Step through a run in the terminal, forward and back
#[derive(Args)]
#[command(after_help = "\
Keys:
  → ←       a step forward, or back
  n p       the next reduction, or the one before
  r         the next use of a rule that you name
  g         a step that you number
  Home End  the first state, or the last; Esc stops a long run
  m M       the next machine, or the one before, at the same reduction
  Tab ↑ ↓   choose a pane, and scroll it
  q         quit

Examples:
  iswim step -e '(+ ((λx.x) 3) ((λy.y) 4))'
  iswim step -m cek program.iswim")]
pub struct Step {
    #[command(flatten)]
    input: Input,

    /// The machine to start on
    #[arg(short, long, default_value = "scc", value_parser = machine::Parser)]
    machine: Semantics,

    #[command(flatten)]
    limits: LimitArgs,

    #[command(flatten)]
    notation: NotationArgs,
}

enum Leaving {
    Quit,
    Interrupted,
}

impl Step {
    pub fn run(self) -> Exit {
        let program = self.input.load(Some(self.machine))?.into_program()?;
        let refusal = |message: String| {
            Diagnostic::new(message).with_help("`iswim trace` prints the same states as text")
        };
        if !io::stdout().is_terminal()
            || std::env::var_os("TERM").is_some_and(|term| term == "dumb")
        {
            return Err(refusal("`step` needs a terminal".into()).into());
        }
        let (limits, options) = (self.limits.limits(), self.notation.options());
        let (first, others) = self.machines(&program);
        let mut stepper = Stepper::new(program, first, &others, limits, options);
        interrupt::watch();
        interrupt::catch_signals();
        match terminal::with_screen(|terminal| interact(&mut stepper, terminal)) {
            Ok(Leaving::Quit) => Ok(Status::Success),
            Ok(Leaving::Interrupted) => {
                Err(Failure::Interrupted(format!("after {}", progress(stepper.counts()))))
            }
            Err(error) => Err(refusal(format!("cannot use the terminal: {error}")).into()),
        }
    }

    /// The machine to start on, and all that the user may change to: the semantics that it refines,
    /// and the hand-written ones if they can run the program.
    fn machines(&self, program: &Program) -> (Semantics, Vec<Semantics>) {
        let mut all = if program.is_extended() { Vec::new() } else { machines::ALL.to_vec() };
        let Some(rules) = self.machine.file() else { return (self.machine, all) };
        if let Some(refined) = &rules.refines
            && all.iter().all(|known| known.name != refined.name)
        {
            all.push(Semantics::of_rules(refined.clone(), &refined.name));
        }
        all.push(self.machine);
        let all = machine::told_apart(&all);
        (all[all.len() - 1], all)
    }
}

fn interact(stepper: &mut Stepper, terminal: &mut DefaultTerminal) -> io::Result<Leaving> {
    while !interrupt::is_requested() {
        let started = Instant::now();
        while stepper.is_busy() && started.elapsed() < TICK {
            stepper.work();
        }
        terminal.draw(|frame| stepper.draw(frame))?;
        if !event::poll(if stepper.is_busy() { GLANCE } else { TICK })? {
            continue;
        }
        match event::read()?.as_key_press_event() {
            Some(key) if key.modifiers == KeyModifiers::CONTROL => match key.code {
                KeyCode::Char('c') => break,
                KeyCode::Char('l') => terminal.clear()?,
                _ => {}
            },
            Some(key) if stepper.press(key.code).is_break() => return Ok(Leaving::Quit),
            _ => {}
        }
    }
    Ok(Leaving::Interrupted)
}
