//! The prompt's commands, and how they are spelled.

use iswim::Diagnostic;
use iswim_render::{Align, Table, line};
use iswim_syntax::{Line, Role, nearest};

/// Each command, its arguments, and what it does.
pub const COMMANDS: [(&str, &str, &str); 15] = [
    (":eval", "[OPTIONS] [TERM]", "run the last term, or this one"),
    (":trace", "[OPTIONS] [TERM]", "show each of its states"),
    (":step", "[OPTIONS] [TERM]", "step through it, forward and back"),
    (":compare", "[OPTIONS] [TERM]", "show machines side by side on it"),
    (":check", "[OPTIONS] [TERM]", "test the theorems on it"),
    (":graph", "[OPTIONS] [TERM]", "draw its reductions, as DOT"),
    (":equal", "TERM", "decide whether the last term equals this one"),
    (":derive", "[OPTIONS] [JUDGMENT]", "derive it, by the machine's inference rules"),
    (":rules", "[OPTIONS]", "print a machine's rule table"),
    (":grade", "[OPTIONS] FILE", "mark a trace"),
    (":machine", "NAME", "use this machine from now on"),
    (":load", "FILE", "take a file's definitions, and its term"),
    (":definitions", "", "list the definitions"),
    (":help", "", "list the commands; see also `:trace --help`"),
    (":quit", "", "leave"),
];

/// The options at the start of `text`, and the term after them.
pub fn split_options(text: &str) -> (Vec<&str>, &str) {
    const SWITCHES: [&str; 6] = ["--expand", "--value", "--all", "--derivations", "--help", "-h"];
    let (mut options, mut rest, mut wants_value) = (Vec::new(), text, false);
    while let Some(word) = rest.split_whitespace().next() {
        let is_option =
            word.starts_with('-') && word.trim_start_matches('-').starts_with(char::is_alphabetic);
        if !is_option && !wants_value {
            break;
        }
        let has_value = word.contains('=') || (!word.starts_with("--") && word.len() > 2);
        wants_value = is_option && !has_value && !SWITCHES.contains(&word);
        options.push(word);
        rest = rest[word.len()..].trim_start();
    }
    (options, rest)
}

/// The command that other prompts spell this way. It is taken for that only if it is no term.
pub fn bare_command(input: &str) -> Option<&'static str> {
    match input.trim_matches(['(', ')', ';', '.', '#']).to_lowercase().as_str() {
        "help" | "?" => Some(":help"),
        "quit" | "exit" => Some(":quit"),
        _ => None,
    }
}

/// The first command that starts with `word`.
pub fn command_named(word: &str) -> Result<&'static str, Diagnostic> {
    if let Some(command) = bare_command(&word[1..]) {
        return Ok(command);
    }
    let names = || COMMANDS.iter().map(|&(name, ..)| name);
    names().find(|name| word.len() > 1 && name.starts_with(word)).ok_or_else(|| {
        let help = nearest(word, names()).map(|near| format!("did you mean `{near}`?"));
        Diagnostic::new(format!("there is no command `{word}`"))
            .with_help(help.unwrap_or("`:help` lists them".into()))
    })
}

pub fn help() -> Vec<Line> {
    let mut table = Table::new(&[Align::Left; 3]);
    for (name, arguments, meaning) in COMMANDS {
        table.row([
            line(Role::Strong, name),
            line(Role::Faint, arguments),
            line(Role::Plain, meaning),
        ]);
    }
    table.lines()
}
