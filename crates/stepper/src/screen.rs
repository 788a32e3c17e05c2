//! Where everything goes on the screen.

use crate::Stepper;
use crate::keys::{HELP, Question};
use crate::pane::{boxed, styled};
use crate::registers;
use iswim_render::text::statement;
use iswim_render::{conclusion, grouped, line};
use iswim_syntax::{Doc, Line, Role};
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Rect};
use ratatui::style::Stylize;
use ratatui::text::Span;
use ratatui::widgets::{Paragraph, Wrap};

/// In fewer columns or rows than this, some pane would be empty.
const LEAST: (u16, u16) = (40, 14);
/// From this many columns, the rule table stands beside the panes.
const WIDE: u16 = 120;
const TABLE_WIDTH: u16 = 50;

impl Stepper {
    /// Draws the current state, or how far it has come if it is busy.
    pub fn draw(&mut self, frame: &mut Frame) {
        let area = frame.area();
        if area.width < LEAST.0 || area.height < LEAST.1 {
            let text = format!("The stepper needs {}×{}. Press q to quit.", LEAST.0, LEAST.1);
            return frame.render_widget(Paragraph::new(text).wrap(Wrap { trim: true }), area);
        }
        let [header, body, footer] = Layout::vertical([Length(1), Fill(1), Length(1)]).areas(area);
        self.header(frame, header);
        frame.render_widget(styled(&self.footer(area.width.into())), footer);
        if self.is_busy() {
            return;
        }
        let table_width = if area.width >= WIDE { TABLE_WIDTH } else { 0 };
        let [panes, table] = Layout::horizontal([Fill(1), Length(table_width)])
            .spacing(table_width.min(1))
            .areas(body);
        self.panes(frame, panes);
        self.table(frame, table);
    }

    fn header(&mut self, frame: &mut Frame, area: Rect) {
        let machine = self.timeline.machine();
        let mut place = format!("step {}", grouped(self.counts().steps));
        if let Some(rule) = self.timeline.last {
            // Of a step by a judgment, the last rule does the work.
            let path = (!self.is_busy()).then(|| &self.timeline.state().shown.path);
            let index = path.and_then(|path| path.last().copied()).unwrap_or(rule.index());
            place += &format!(" by {}", self.options.names.of(&machine.rules[index]));
        }
        let place = Span::raw(format!(" {place} "));
        let tab = |name: &str| {
            if name == machine.name {
                Span::raw(format!("[{name}]")).bold().green()
            } else {
                Span::raw(format!(" {name} ")).dim()
            }
        };
        let mut tabs =
            ratatui::text::Line::from_iter(self.machines.iter().map(|other| tab(other.name)));
        if tabs.width() + place.width() > area.width.into() {
            tabs = tab(machine.name).into();
        }
        frame.render_widget(tabs, area);
        frame.render_widget(place.into_right_aligned_line(), area);
    }

    fn footer(&self, width: usize) -> Line {
        if let Some(prompt) = &self.prompt {
            let names =
                self.timeline.machine().rules.iter().map(|rule| self.options.names.of(rule));
            let names = names.collect::<Vec<_>>().join(" ");
            let mut footer = match prompt.asks {
                Question::Step => line(Role::Strong, "go to step: "),
                Question::Rule => line(Role::Strong, "go to rule: "),
            };
            footer.push(Role::Plain, &prompt.typed).push(Role::Plain, "▏  ");
            if let Question::Rule = prompt.asks {
                footer.push(Role::Faint, &names);
            }
            return footer;
        }
        match &self.message {
            _ if self.is_busy() => line(Role::Strong, "running; Esc stops here, q quits"),
            Some(message) => line(Role::Strong, message),
            None => help(width),
        }
    }

    fn panes(&mut self, frame: &mut Frame, area: Rect) {
        let (machine, ending) = (self.timeline.machine(), self.ending());
        let mut next = self.timeline.next_rules();
        next.dedup();
        let (state, scroll) = (self.timeline.state(), &mut self.scroll);
        let program_height = if state.program.is_some() { Fill(3) } else { Length(0) };
        let [registers, rule, program] =
            Layout::vertical([Fill(13), Fill(6), program_height]).areas(area);

        scroll.begin_frame();
        registers::draw(frame, registers, &state.shown.layout, scroll);
        let is_whole = scroll.next_has_focus();
        scroll.draw(frame, rule, "next rule", |width, height| {
            if next.is_empty() {
                return ending.lines(width);
            }
            let stated = |&rule| statement(machine.rule(rule), self.options.names).lines(width);
            let mut lines = Vec::from_iter(next.iter().flat_map(stated));
            let room = if is_whole { usize::MAX } else { height.saturating_sub(lines.len()) };
            lines.extend(meanings(&state.metavariables, width, room));
            lines
        });
        if let Some(text) = &state.program {
            scroll.draw(frame, program, "program", |width, _| text.lines(width));
        }
    }

    /// How the run ends, once that is known.
    fn ending(&self) -> Doc {
        let (scout, mut doc) = (&self.timeline.scout, Doc::new());
        let Some((heading, reason)) = scout.outcome().map(conclusion) else { return doc };
        let reason = scout.explanation().map_or(reason, |stuck| stuck.message().into());
        doc.styled(Role::Strong, heading).text(":").space().append(&reason.as_str().into());
        doc
    }

    /// The rule table, with the next rule lit and in view.
    fn table(&self, frame: &mut Frame, area: Rect) {
        let (machine, block) =
            (self.timeline.machine(), boxed(self.timeline.machine().title, false));
        let inner = block.inner(area);
        let next = self.timeline.next_rules();
        let (mut lines, mut lit_end) = (Vec::new(), 0);
        for (index, rule) in machine.rules.iter().enumerate() {
            let is_lit = next.iter().any(|next| next.index() == index);
            let width = usize::from(inner.width).saturating_sub(2).max(1);
            for text in folded(&statement(rule, self.options.names), width) {
                let mut marked = line(Role::Strong, if is_lit { "▌ " } else { "  " });
                let text = styled(marked.append(&text));
                lines.push(if is_lit { text.bold() } else { text.dim() });
            }
            lit_end = if is_lit { lines.len() as u16 } else { lit_end };
        }
        let table = Paragraph::new(lines).scroll((lit_end.saturating_sub(inner.height), 0));
        frame.render_widget(table.block(block), area);
    }
}

/// As many keys as fit, and always the last, which is the way out.
fn help(width: usize) -> Line {
    let entries = HELP.map(|(key, meaning)| {
        let mut entry = line(Role::Strong, key);
        entry.push(Role::Faint, format!(" {meaning}").trim_end());
        entry
    });
    let ([others @ .., quit], mut help) = (entries, Line::default());
    for entry in others {
        if help.width() + entry.width() + 2 + quit.width() <= width {
            help.append(&entry).push(Role::Plain, "  ");
        }
    }
    help.append(&quit);
    help
}

/// `V = 3`, and so on. Where `room` lines are too few, the longest meanings are cut short.
fn meanings(metavariables: &[(String, Doc)], width: usize, room: usize) -> Vec<Line> {
    let indent = metavariables.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
    let width = width.saturating_sub(indent + 7).max(1);
    let blocks: Vec<Vec<Line>> = metavariables.iter().map(|(_, doc)| folded(doc, width)).collect();
    let fits =
        |&most: &usize| blocks.iter().map(|block| block.len().min(most)).sum::<usize>() <= room;
    let longest = blocks.iter().map(Vec::len).max().unwrap_or(1);
    let most = (1..=longest).rev().find(fits).unwrap_or(1);

    let mut lines = Vec::new();
    for ((label, _), block) in metavariables.iter().zip(&blocks) {
        for (index, text) in block.iter().take(most).enumerate() {
            let mut lead = Line::default();
            if index == 0 {
                lead.push(Role::Strong, &format!("  {label:indent$}")).push(Role::Plain, " = ");
            }
            lead.pad_to(indent + 5).append(text);
            if index + 1 == most && block.len() > most {
                lead.push(Role::Faint, " …");
            }
            lines.push(lead);
        }
    }
    lines
}

/// The lines of a text, of which none is wider than `width`.
fn folded(text: &Doc, width: usize) -> Vec<Line> {
    text.lines(width).iter().flat_map(|line| line.folded(width)).collect()
}
