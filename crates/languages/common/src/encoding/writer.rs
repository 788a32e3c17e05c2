//! Writes a translation, from a rule that says what one phrase becomes.

use super::runtime;
use crate::tree::{Variable, Variables};
use iswim_syntax::{Diagnostic, Source, Span};

/// The most bytes that a translation may have.
const MAX_BYTES: usize = 256 << 20;

/// A form that starts past this column is not aligned, or the text would grow with depth squared.
const LAST_ALIGNED_COLUMN: usize = 100;

/// An `if` puts a binder between σ and its uses, and the CEK machine looks through every one. So
/// that deep nests take linear time, σ is bound again each time that phrases have nested this deep.
const REBINDING_DEPTH: usize = 100;

/// Part of a translation. `P` is a phrase of the language that is still to be translated.
#[non_exhaustive]
pub enum Part<P> {
    /// Whatever this phrase becomes.
    Phrase(P),
    /// This text.
    Text(String),
    /// See [`form`].
    Form(&'static str, Vec<Part<P>>),
    /// The number by which a run-time error names this place.
    Place(Span),
    /// The function from σ to a variable's leaf.
    Getter(Variable),
    /// The function from a leaf and σ to the updated σ.
    Setter(Variable),
    /// The state after these statements, each of which uses σ.
    Sequence(Vec<Part<P>>),
    /// A list of these terms.
    List(Vec<Part<P>>),
}

/// `template` with a part in place of each `{}`. Its later lines are aligned with its first.
pub fn form<P, const N: usize>(template: &'static str, parts: [Part<P>; N]) -> Part<P> {
    debug_assert_eq!(template.matches("{}").count(), N);
    Part::Form(template, parts.into())
}

/// The text of a translation, and the places that it numbers.
pub struct Written {
    pub(crate) text: String,
    pub(crate) places: Vec<Span>,
}

/// Writes the runtime that is needed, then `main` in the scope of a σ whose leaves are `initial`.
pub fn write<P>(
    runtime: &str,
    variables: &Variables,
    initial: Vec<Part<P>>,
    main: Part<P>,
    rule: impl Fn(P) -> Part<P>,
) -> Result<Written, Diagnostic> {
    let mut writer = Writer::new(variables);
    writer.expand(form("(let ([σ {}])\n  {})", [tree(initial), main]), rule)?;
    let program = format!("{}{}\n", writer.accessors()?, writer.text);
    Ok(Written { text: runtime::used_by(&program, runtime) + &program, places: writer.places })
}

fn tree<P>(mut leaves: Vec<Part<P>>) -> Part<P> {
    if leaves.len() <= 1 {
        return leaves.pop().unwrap_or(form("nil", []));
    }
    let right = leaves.split_off(leaves.len() / 2);
    form("(pair {} {})", [tree(leaves), tree(right)])
}

/// `fst` or `snd` for each pair on the way from the root of [`tree`] to a leaf.
fn path(mut index: usize, mut count: usize) -> impl Iterator<Item = &'static str> {
    std::iter::from_fn(move || {
        let half = (count > 1).then_some(count / 2)?;
        let side = if index < half { "fst" } else { "snd" };
        (index, count) = if index < half { (index, half) } else { (index - half, count - half) };
        Some(side)
    })
}

enum Task<P> {
    Write(Part<P>),
    /// A piece of a template, and the column at which its form starts.
    Piece(&'static str, usize),
    /// The end of a phrase.
    Leave,
}

struct Accessors {
    suffix: String,
    has_getter: bool,
    has_setter: bool,
}

struct Writer {
    text: String,
    column: usize,
    places: Vec<Span>,
    variables: Vec<Accessors>,
}

impl Writer {
    fn new(variables: &Variables) -> Writer {
        let accessors = |(index, name): (usize, &str)| {
            // ISWIM's reader composes accents, which could make two names one.
            let is_safe = name.is_ascii() || Source::new("", name).retyped().text() == name;
            let suffix = if is_safe { name.into() } else { index.to_string() };
            Accessors { suffix, has_getter: false, has_setter: false }
        };
        let variables = variables.names().enumerate().map(accessors).collect();
        Writer { text: String::new(), column: 0, places: Vec::new(), variables }
    }

    fn expand<P>(&mut self, whole: Part<P>, rule: impl Fn(P) -> Part<P>) -> Result<(), Diagnostic> {
        let (mut tasks, mut depth) = (vec![Task::Write(whole)], 0);
        while let Some(task) = tasks.pop() {
            let (start, column) = (tasks.len(), self.column);
            let piece = |text| Task::Piece(text, column);
            match task {
                Task::Piece(text, column) => self.put(text, column),
                Task::Leave => depth -= 1,
                Task::Write(Part::Phrase(phrase)) => {
                    depth += 1;
                    let template =
                        if depth % REBINDING_DEPTH == 0 { "(let ([σ σ]) {})" } else { "{}" };
                    tasks.extend([Task::Write(form(template, [rule(phrase)])), Task::Leave]);
                }
                Task::Write(Part::Text(text)) => self.put(&text, column),
                Task::Write(Part::Form(template, parts)) => {
                    let mut parts = parts.into_iter().map(Task::Write);
                    for text in template.split("{}") {
                        tasks.push(piece(text));
                        tasks.extend(parts.next());
                    }
                }
                Task::Write(Part::Place(span)) => {
                    self.places.push(span);
                    self.put(&self.places.len().to_string(), column);
                }
                Task::Write(Part::Getter(x)) => {
                    self.variables[x.index()].has_getter = true;
                    self.put(&format!("get-{}", self.variables[x.index()].suffix), column);
                }
                Task::Write(Part::Setter(x)) => {
                    self.variables[x.index()].has_setter = true;
                    self.put(&format!("set-{}", self.variables[x.index()].suffix), column);
                }
                Task::Write(Part::Sequence(mut statements)) if statements.len() <= 1 => {
                    tasks.push(statements.pop().map_or(piece("σ"), Task::Write));
                }
                Task::Write(Part::Sequence(statements)) => {
                    for (index, statement) in statements.into_iter().enumerate() {
                        let before = if index == 0 { "(let* ([σ " } else { "]\n       [σ " };
                        tasks.extend([piece(before), Task::Write(statement)]);
                    }
                    tasks.push(piece("])\n  σ)"));
                }
                Task::Write(Part::List(items)) => {
                    let end = Part::Text(format!("nil{}", ")".repeat(items.len())));
                    let link = |item| [piece("(cons "), Task::Write(item), piece(" ")];
                    tasks.extend(items.into_iter().flat_map(link).chain([Task::Write(end)]));
                }
            }
            tasks[start..].reverse();
            within_limit(self.text.len())?;
        }
        Ok(())
    }

    fn put(&mut self, text: &str, column: usize) {
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 && column <= LAST_ALIGNED_COLUMN {
                self.text.push('\n');
                self.text.extend(std::iter::repeat_n(' ', column));
                self.column = column;
            } else if index > 0 {
                self.text.push_str("\n ");
            }
            self.text.push_str(line);
            self.column += line.chars().count();
        }
    }

    /// The definitions of the getters and setters that were used.
    fn accessors(&self) -> Result<String, Diagnostic> {
        let mut text = String::new();
        for (index, Accessors { suffix, has_getter, has_setter }) in
            self.variables.iter().enumerate()
        {
            let path: Vec<&str> = path(index, self.variables.len()).collect();
            if *has_getter {
                let leaf = path.iter().fold("σ".into(), |inner, side| format!("({side} {inner})"));
                text += &format!("(define (get-{suffix} σ) {leaf})\n");
            }
            if *has_setter {
                let wrap = |inner, side| format!("in-{side} ({inner})");
                let change = path.iter().rfold("becomes v".into(), wrap);
                text += &format!("(define (set-{suffix} v σ) ({change} σ))\n");
            }
            within_limit(self.text.len() + text.len())?;
        }
        Ok(if text.is_empty() { text } else { format!("; The program's variables.\n{text}\n") })
    }
}

fn within_limit(bytes: usize) -> Result<(), Diagnostic> {
    if bytes <= MAX_BYTES {
        return Ok(());
    }
    let message = format!("the translation is past the limit of {} MiB", MAX_BYTES >> 20);
    Err(Diagnostic::new(message).with_help("run it by its own semantics, without a machine"))
}
