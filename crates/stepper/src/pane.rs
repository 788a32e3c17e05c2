//! A titled box of lines, which scrolls if they are too many.

use iswim_syntax::{Line, Role};
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{self, Span};
use ratatui::widgets::{Block, Borders, Padding, Paragraph};

/// The panes are known by the order in which they are drawn, which is the order that Tab visits.
#[derive(Default)]
pub struct Scroll {
    focus: usize,
    /// How many have been drawn in this frame.
    drawn: usize,
    /// The first line that each shows, once it has been drawn in this state.
    tops: Vec<usize>,
}

impl Scroll {
    pub fn reset(&mut self) {
        self.tops.clear();
    }

    pub fn begin_frame(&mut self) {
        // Another machine may have fewer panes.
        if self.focus >= self.drawn {
            self.focus = 0;
        }
        self.drawn = 0;
    }

    pub fn next_has_focus(&self) -> bool {
        self.focus == self.drawn
    }

    pub fn focus_by(&mut self, offset: isize) {
        self.focus = (self.focus as isize + offset).rem_euclid(self.drawn.max(1) as isize) as usize;
    }

    pub fn by(&mut self, lines: isize) {
        if let Some(top) = self.tops.get_mut(self.focus) {
            *top = top.saturating_add_signed(lines);
        }
    }

    /// Draws the next pane. `lines` is given the columns and rows that there are to fill.
    pub fn draw(
        &mut self,
        frame: &mut Frame,
        area: Rect,
        title: &str,
        lines: impl FnOnce(usize, usize) -> Vec<Line>,
    ) {
        let mut block = boxed(title, self.next_has_focus());
        let inner = block.inner(area);
        let (width, height) = (usize::from(inner.width).max(1), usize::from(inner.height));
        let lines: Vec<Line> =
            lines(width, height).iter().flat_map(|line| line.folded(width)).collect();

        if self.tops.len() <= self.drawn {
            self.tops.push(place_of_interest(&lines).saturating_sub(height.saturating_sub(1) / 2));
        }
        let top = self.tops[self.drawn].min(lines.len().saturating_sub(height));
        self.tops[self.drawn] = top;
        self.drawn += 1;
        let range = format!(" {}–{} of {} ", top + 1, top + height, lines.len());
        let has_room = title.chars().count() + range.chars().count() + 2 <= area.width.into();
        if lines.len() > height && has_room {
            block = block.title(text::Line::from(range).right_aligned());
        }
        let shown: Vec<_> = lines.iter().skip(top).take(height).map(styled).collect();
        frame.render_widget(Paragraph::new(shown).block(block), area);
    }
}

/// The line on which the redex starts, or else the first.
fn place_of_interest(lines: &[Line]) -> usize {
    let has_redex = |line: &Line| line.0.iter().any(|(role, _)| *role == Role::Redex);
    lines.iter().position(has_redex).unwrap_or(0)
}

pub fn boxed(title: &str, has_focus: bool) -> Block<'static> {
    let style = if has_focus { Style::new().bold().reversed() } else { Style::new().bold() };
    Block::new()
        .borders(Borders::TOP)
        .border_style(Style::new().dark_gray())
        .padding(Padding::horizontal(1))
        .title(Span::styled(format!(" {title} "), style.fg(ratatui::style::Color::Reset)))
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
