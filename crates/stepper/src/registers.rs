//! The state on the screen: a pane for each register, and one for the environments that they name.

use crate::pane::Scroll;
use iswim_render::{Change, Contents, Layout, MapTable, Register, Stack, count, line};
use iswim_syntax::{Line, Role};
use ratatui::Frame;
use ratatui::layout::Constraint::Fill;
use ratatui::layout::{self, Rect};

/// The least room that a term is given, however narrow its pane.
const LEAST_WIDTH: usize = 10;

/// The registers stand side by side, but the last stack is wide, so it goes under the others.
pub fn draw(frame: &mut Frame, area: Rect, state: &Layout, scroll: &mut Scroll) {
    let (above, stack) = match state.registers.split_last() {
        Some((last, others)) if matches!(last.contents, Contents::Stack(_)) => (others, Some(last)),
        _ => (&state.registers[..], None),
    };
    let has_maps = !state.maps.is_empty();
    let lower_share = if stack.is_some() || has_maps { 7 } else { 0 };
    let [upper, lower] = layout::Layout::vertical([Fill(6), Fill(lower_share)]).areas(area);

    let columns = layout::Layout::horizontal(above.iter().map(|_| Fill(1))).spacing(1).split(upper);
    for (register, &column) in above.iter().zip(columns.iter()) {
        draw_register(frame, column, register, scroll);
    }
    let [left, right] = match (stack, has_maps) {
        (Some(_), true) => layout::Layout::horizontal([Fill(3), Fill(2)]).spacing(1).areas(lower),
        _ => [lower, lower],
    };
    if let Some(stack) = stack {
        draw_register(frame, left, stack, scroll);
    }
    if has_maps {
        scroll.draw(frame, right, "where", |width, _| tables(&state.maps, width));
    }
}

fn draw_register(frame: &mut Frame, area: Rect, register: &Register, scroll: &mut Scroll) {
    let mut title = register.name.clone();
    if let Contents::Map(map) = &register.contents
        && !map.name.is_empty()
    {
        title += &format!(" {}", map.name);
    }
    if register.is_changed {
        title += " *";
    }
    scroll.draw(frame, area, &title, |width, _| match &register.contents {
        Contents::Tree(text) => text.lines(width),
        Contents::Stack(stack) => frames(stack, width),
        Contents::Map(map) if map.rows.is_empty() => vec![line(Role::Faint, "empty")],
        Contents::Map(map) => rows(map, width),
    });
}

/// A frame on each line: `+` is before one that was pushed, and `−` before one that was popped.
fn frames(stack: &Stack, width: usize) -> Vec<Line> {
    let mut lines = Vec::new();
    for frame in &stack.lines {
        let text = frame.text.lines(width.saturating_sub(4).max(LEAST_WIDTH));
        if frame.change == Change::Popped {
            let rest = if text.len() > 1 { " …" } else { "" };
            lines.push(line(Role::Faint, &format!("− {}{rest}", text[0].text())));
            continue;
        }
        for (index, text) in text.iter().enumerate() {
            let is_marked = index == 0 && frame.change == Change::Pushed;
            let sign = if is_marked { line(Role::Rule, "+ ") } else { line(Role::Faint, "│ ") };
            lines.push_mut(sign).append(text);
        }
    }
    let bottom = match stack.hidden as u64 {
        0 => "└─".into(),
        hidden => format!("… {} more", count(hidden, "frame")),
    };
    lines.push(line(Role::Faint, &bottom));
    lines
}

/// A binding on each line. `+` is before one that is new.
fn rows(map: &MapTable, width: usize) -> Vec<Line> {
    let widest_key = map.rows.iter().map(|row| row.key.line().width()).max().unwrap_or(0);
    let indent = widest_key.min(width / 3) + 2;
    let mut lines = Vec::new();
    for row in &map.rows {
        let mut lead = line(Role::Rule, if row.is_new { "+ " } else { "  " });
        lead.append(&row.key.line()).pad_to(indent).push(Role::Faint, " ↦ ");
        for text in row.value.lines(width.saturating_sub(indent + 3).max(LEAST_WIDTH)) {
            lines.push_mut(std::mem::take(&mut lead)).pad_to(indent + 3).append(&text);
        }
    }
    if map.hidden > 0 {
        lines.push(line(Role::Faint, &format!("  … {} unused", map.hidden)));
    }
    lines
}

/// Each map's rows, beside its name.
fn tables(maps: &[MapTable], width: usize) -> Vec<Line> {
    let indent = maps.iter().map(|map| map.name.chars().count()).max().unwrap_or(0);
    let mut lines = Vec::new();
    for map in maps {
        let mut name = line(Role::Name, &map.name);
        for row in rows(map, width.saturating_sub(indent)) {
            lines.push_mut(std::mem::take(&mut name)).pad_to(indent).append(&row);
        }
    }
    lines
}
