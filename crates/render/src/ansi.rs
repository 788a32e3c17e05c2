//! Colour for terminals.

use anstyle::{AnsiColor, Style};
use iswim_syntax::{Line, Role};

fn style(role: Role) -> Style {
    match role {
        Role::Plain => Style::new(),
        Role::Redex => AnsiColor::Red.on_default().bold(),
        Role::Hole => AnsiColor::Cyan.on_default().bold(),
        Role::Name => AnsiColor::Blue.on_default(),
        Role::Rule => AnsiColor::Green.on_default(),
        Role::Reduction => AnsiColor::Magenta.on_default().bold(),
        Role::Faint => Style::new().dimmed(),
        Role::Strong => Style::new().bold(),
    }
}

/// A line with its roles as escape codes.
pub fn paint(line: &Line) -> String {
    line.0.iter().map(|(role, text)| format!("{0}{text}{0:#}", style(*role))).collect()
}
