//! What each key does.

use crate::Stepper;
use crate::timeline::Goal;
use ratatui::crossterm::event::KeyCode;
use std::ops::ControlFlow;

/// Each key, and a word for it.
pub const HELP: [(&str, &str); 8] = [
    ("←→", "step"),
    ("n/p", "reduction"),
    ("r", "rule"),
    ("g", "go to"),
    ("Home/End", ""),
    ("m", "machine"),
    ("Tab↑↓", "pane"),
    ("q", "quit"),
];

/// A question on the bottom line, with what has been typed so far.
pub struct Prompt {
    pub asks: Question,
    pub typed: String,
}

#[derive(Clone, Copy)]
pub enum Question {
    Step,
    Rule,
}

impl Stepper {
    /// Acts on a key, and breaks if it asks to quit. While it is busy, Esc stops it where it is,
    /// and it ignores the rest but for `q`.
    pub fn press(&mut self, key: KeyCode) -> ControlFlow<()> {
        self.message = None;
        match (self.prompt.take(), key) {
            (Some(prompt), _) => self.type_into(prompt, key),
            (None, KeyCode::Char('q')) => return ControlFlow::Break(()),
            (None, KeyCode::Esc) => self.journey = None,
            _ if self.is_busy() => {}
            (None, _) => self.command(key),
        }
        ControlFlow::Continue(())
    }

    fn command(&mut self, key: KeyCode) {
        use KeyCode::*;
        let (counts, is_reducing) = (self.counts(), self.timeline.is_reducing());
        let ask = |asks| Some(Prompt { asks, typed: String::new() });
        match key {
            Right | Char('l' | ' ') => self.move_to(Goal::Step(counts.steps + 1)),
            Left | Backspace | Char('h') => {
                self.move_to(Goal::Step(counts.steps.saturating_sub(1)))
            }
            Char('n') => self.move_to(Goal::Reducing(counts.reductions + u64::from(is_reducing))),
            Char('p') => {
                self.move_to(counts.reductions.checked_sub(1).map_or(Goal::Step(0), Goal::Reducing))
            }
            Home | Char('<') => self.move_to(Goal::Step(0)),
            End | Char('>' | 'G') => self.move_to(Goal::End),
            Char('g') => self.prompt = ask(Question::Step),
            Char('r') => self.prompt = ask(Question::Rule),
            Char('m') => self.switch(1),
            Char('M') => self.switch(-1),
            Tab => self.scroll.focus_by(1),
            BackTab => self.scroll.focus_by(-1),
            Down | Char('j') => self.scroll.by(1),
            Up | Char('k') => self.scroll.by(-1),
            _ => {}
        }
    }

    fn move_to(&mut self, goal: Goal) {
        self.anchor = None;
        self.go(goal);
    }

    fn type_into(&mut self, mut prompt: Prompt, key: KeyCode) {
        match key {
            KeyCode::Esc => return,
            KeyCode::Enter if prompt.typed.trim().is_empty() => return,
            KeyCode::Enter => {
                return match self.answer(prompt.asks, prompt.typed.trim()) {
                    Ok(goal) => self.move_to(goal),
                    Err(message) => self.message = Some(message),
                };
            }
            KeyCode::Backspace => drop(prompt.typed.pop()),
            KeyCode::Char(c) if !c.is_control() && prompt.typed.len() < 30 => prompt.typed.push(c),
            _ => {}
        }
        self.prompt = Some(prompt);
    }

    fn answer(&self, question: Question, typed: &str) -> Result<Goal, String> {
        let machine = self.timeline.machine();
        match question {
            Question::Step => match typed.replace([',', '_'], "").parse() {
                Ok(step) => Ok(Goal::Step(step)),
                Err(_) => Err(format!("`{typed}` is not the number of a step")),
            },
            Question::Rule => match machine.rules.iter().position(|rule| rule.is_named(typed)) {
                Some(index) => Ok(Goal::Rule { index, after: self.counts().steps }),
                None => Err(format!("{} has no rule `{typed}`", machine.name)),
            },
        }
    }
}
