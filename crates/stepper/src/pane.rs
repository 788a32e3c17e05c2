//! A titled box of lines, which scrolls if they are too many.

use iswim_syntax::{Doc, Line, Role};
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{self, Span};
use ratatui::widgets::{Block, Borders, Padding, Paragraph};

/// In the order that Tab visits them.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Pane {
    #[default]
    Control,
    Environment,
    Context,
    Rule,
    Program,
}

const PANES: [Pane; 5] =
    [Pane::Control, Pane::Environment, Pane::Context, Pane::Rule, Pane::Program];

#[derive(Default)]
pub struct Scroll {
    focus: Pane,
    /// The first line that each pane shows, once it has been drawn in this state.
    tops: [Option<usize>; PANES.len()],
}

impl Scroll {
    pub fn reset(&mut self) {
        self.tops = Default::default();
    }

    pub fn has_focus(&self, pane: Pane) -> bool {
        self.focus == pane
    }

    pub fn focus_by(&mut self, offset: isize) {
        self.focus =
            PANES[(self.focus as isize + offset).rem_euclid(PANES.len() as isize) as usize];
    }

    pub fn by(&mut self, lines: isize) {
        let top = &mut self.tops[self.focus as usize];
        *top = top.map(|top| top.saturating_add_signed(lines));
    }

    /// Draws a pane. `lines` is given the columns and rows that there are to fill.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        (pane, area): (Pane, Rect),
        title: &str,
        lines: impl FnOnce(usize, usize) -> Vec<Line>,
    ) {
        let mut block = boxed(title, self.has_focus(pane));
        let inner = block.inner(area);
        let (width, height) = (usize::from(inner.width).max(1), usize::from(inner.height));
        let lines: Vec<Line> =
            lines(width, height).iter().flat_map(|it| it.folded(width)).collect();

        let centred = || place_of_interest(&lines).saturating_sub(height.saturating_sub(1) / 2);
        let top = self.tops[pane as usize].unwrap_or_else(centred);
        let top = top.min(lines.len().saturating_sub(height));
        self.tops[pane as usize] = Some(top);
        if lines.len() > height {
            let range = format!(" lines {}–{} of {} ", top + 1, top + height, lines.len());
            block = block.title(text::Line::from(range).right_aligned());
        }
        let shown: Vec<_> = lines.iter().skip(top).take(height).map(styled).collect();
        frame.render_widget(Paragraph::new(shown).block(block), area);
    }
}

/// The line on which the redex starts, or else the hole.
fn place_of_interest(lines: &[Line]) -> usize {
    let has_redex = |line: &Line| line.0.iter().any(|(role, _)| *role == Role::Redex);
    let has_hole = |line: &Line| line.0.contains(&(Role::Hole, "□".into()));
    lines.iter().position(has_redex).or_else(|| lines.iter().position(has_hole)).unwrap_or(0)
}

pub fn boxed(title: &str, has_focus: bool) -> Block<'static> {
    let style = if has_focus { Style::new().bold().reversed() } else { Style::new().bold() };
    Block::new()
        .borders(Borders::TOP)
        .border_style(Style::new().dark_gray())
        .padding(Padding::horizontal(1))
        .title(Span::styled(format!(" {title} "), style.fg(ratatui::style::Color::Reset)))
}

pub fn wrapped<'a>(docs: impl IntoIterator<Item = &'a Doc>, width: usize) -> Vec<Line> {
    docs.into_iter().flat_map(|doc| doc.lines(width)).collect()
}

/// The colours of `iswim trace`. The redex is underlined too, for a terminal that has none.
pub fn styled(line: &Line) -> text::Line<'static> {
    let style = |role| match role {
        Role::Plain => Style::new(),
        Role::Redex => Style::new().red().bold().underlined(),
        Role::Hole => Style::new().cyan().bold(),
        Role::Name => Style::new().blue(),
        Role::Rule => Style::new().green(),
        Role::Reduction => Style::new().magenta().bold(),
        Role::Faint => Style::new().dim(),
        Role::Strong => Style::new().bold(),
    };
    line.0.iter().map(|(role, text)| Span::styled(text.clone(), style(*role))).collect()
}
