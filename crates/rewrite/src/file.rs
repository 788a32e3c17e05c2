//! One file, cut into its declarations. What is in each can be read only once the grammar is known.

mod lines;
mod paragraphs;

pub use lines::{Text, columns};
pub use paragraphs::Paragraph;

use crate::Parsed;
use crate::registers::{self, Register};
use iswim_syntax::{Diagnostic, Source, Span, nearest, printable};
use lines::{outside_brackets, words};
use std::ops::Range;

/// The most bytes in a rule file.
const MOST_BYTES: usize = 1 << 18;
const ARROWS: [&str; 8] = ["⟼", "↦", "⟶", "→", "->", "\\mapsto", "\\longmapsto", "\\to"];
const DIRECTIVES: [&str; 8] = [
    "extends",
    "refines",
    "without",
    "reductions",
    "registers",
    "sugar",
    "language",
    "nondeterministic",
];
const FORMS: [&str; 6] = ["precedence", "binder", "write", "read", "judgment", "steps"];

#[derive(Default)]
pub struct File {
    pub name: String,
    pub title: String,
    pub extends: Option<Word>,
    pub refines: Option<Word>,
    pub language: Option<Word>,
    pub is_nondeterministic: bool,
    pub without: Vec<Word>,
    pub reductions: Option<Vec<Word>>,
    pub registers: Vec<Register>,
    pub sugar: Vec<Word>,
    /// The names of each sort, and what follows `::=`.
    pub sorts: Vec<(Vec<Word>, Text)>,
    /// The declarations that start with one of [`FORMS`]: that word, and the rest.
    forms: Vec<(String, Text)>,
    /// The name of each rule, and the rest of it.
    pub rules: Vec<(Word, Text)>,
    pub equations: Vec<Text>,
    pub inferences: Vec<Paragraph>,
}

/// A name, and where it was written.
#[derive(Clone)]
pub struct Word {
    pub text: String,
    source: Source,
    pub span: Span,
}

impl Word {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span, message)
    }
}

/// What the lines of a file say before any is read in full.
pub struct Outline {
    pub extends: Option<Word>,
    pub has_language: bool,
}

impl Outline {
    pub fn of(source: &Source) -> Parsed<Outline> {
        if source.text().len() > MOST_BYTES {
            let (name, limit) = (source.name(), MOST_BYTES >> 10);
            let message = format!("`{name}` is past the limit of {limit} KiB for a rule file");
            return Err(Diagnostic::new(message));
        }
        let mut file = File::default();
        let source = &source.retyped();
        let lines = lines::declarations(source, &[], true).unwrap_or_else(|_| lines::each(source));
        for text in lines.iter().skip(1) {
            if let [first, rest @ ..] = &words(text)[..]
                && ["extends", "language"].contains(&first.text.as_str())
                && is_directive(first, text)
            {
                file.direct(first, rest)?;
            }
        }
        Ok(Outline { extends: file.extends, has_language: file.language.is_some() })
    }
}

impl File {
    /// In the bracketed notation `;` starts a comment anywhere. `has_judgments` is whether one is inherited.
    pub fn read(source: &Source, is_bracketed: bool, has_judgments: bool) -> Parsed<File> {
        let source = &if is_bracketed { source.clone() } else { lines::without_comments(source) };
        let inferences =
            paragraphs::find(source, is_bracketed, &[&DIRECTIVES[..], &FORMS].concat())?;
        let taken =
            Vec::from_iter(inferences.iter().map(|paragraph| paragraph.whole.range.clone()));
        let mut declarations = lines::declarations(source, &taken, is_bracketed)?.into_iter();
        let header = declarations.next().ok_or_else(|| {
            Diagnostic::new(format!("`{}` is empty", source.name()))
                .with_help("start from a machine: `iswim rules -m scc --format file`")
        })?;
        let has_judgments = has_judgments || !inferences.is_empty();
        let mut file = File { inferences, ..header_of(&header)? };
        for text in declarations {
            file.declare(text, has_judgments)?;
        }
        Ok(file)
    }

    /// What follows a word such as `binder`, in each declaration that starts with it.
    pub fn declared(&self, word: &str) -> Vec<&Text> {
        self.forms.iter().filter(|(first, _)| first == word).map(|(_, text)| text).collect()
    }

    /// Those that start with `write` or `read`, in order, and whether it is `write`.
    pub fn spellings(&self) -> impl Iterator<Item = (&Text, bool)> {
        let spellings = self.forms.iter().filter(|(first, _)| first == "write" || first == "read");
        spellings.map(|(first, text)| (text, first == "write"))
    }

    /// Tells what kind of declaration a text is, by its first word and the signs in it.
    fn declare(&mut self, text: Text, has_judgments: bool) -> Parsed<()> {
        let words = words(&text);
        let (first, rest) = (&words[0], text.from(words[0].span.range().end));
        if let Some(sign) = outside_brackets(&text, &["::="]) {
            let names = names_of_sort(&text.before(sign.start), sign.clone())?;
            self.sorts.push((names, text.from(sign.end)));
        } else if is_directive(first, &text) {
            self.direct(first, &words[1..])?;
        } else if is_form(first, &text, has_judgments) {
            self.forms.push((first.text.clone(), rest));
        } else if is_equation(first, &text) {
            if !text.as_str().split('=').next().unwrap_or_default().contains('(') {
                return Err(no_declaration(first));
            }
            self.equations.push(text);
        } else if let Some(arrow) = outside_brackets(&text, &ARROWS) {
            self.rules.push((name_of_rule(first, &text.before(arrow.start))?, rest));
        } else {
            return Err(no_declaration(first));
        }
        Ok(())
    }

    fn direct(&mut self, directive: &Word, words: &[Word]) -> Parsed<()> {
        match (directive.text.as_str(), words) {
            ("extends", _) => {
                self.extends = Some(other_file(directive, words, self.extends.as_ref())?)
            }
            ("refines", _) => {
                self.refines = Some(other_file(directive, words, self.refines.as_ref())?)
            }
            ("language", [sort]) if self.language.is_none() => self.language = Some(sort.clone()),
            ("language", _) => {
                let error = directive.error("a file has one `language`, which names one sort");
                return Err(error.with_help("if programs are of the sort t, write `language t`"));
            }
            ("nondeterministic", []) => self.is_nondeterministic = true,
            ("nondeterministic", [extra, ..]) => {
                return Err(extra.error("nothing follows `nondeterministic`"));
            }
            ("registers", _) => {
                let end = words.last().unwrap_or(directive).span.range().end;
                self.registers =
                    registers::read(&directive.source, directive.span.range().end..end)?;
            }
            ("sugar", _) => self.sugar.extend_from_slice(words),
            (_, []) => return Err(directive.error("this needs the names of some rules")),
            ("without", _) => self.without.extend_from_slice(words),
            _ => self.reductions.get_or_insert_default().extend_from_slice(words),
        }
        Ok(())
    }
}

/// Whether it starts with one of [`FORMS`], and is not a rule that has the name `read` or `steps`.
fn is_form(first: &Word, text: &Text, has_judgments: bool) -> bool {
    let lacks = |signs: &[&str]| outside_brackets(text, signs).is_none();
    match first.text.as_str() {
        "write" | "read" => text.word("as").is_some() && lacks(&["⟼"]),
        "judgment" | "steps" => lacks(&ARROWS) || (has_judgments && lacks(&["⟼"])),
        "precedence" | "binder" => lacks(&["⟼", "|->"]),
        _ => false,
    }
}

/// A rule may have `=` in it too, and an equation an arrow. Then it is one if it starts `f(…) =`.
fn is_equation(first: &Word, text: &Text) -> bool {
    let Some(equals) = outside_brackets(text, &["="]) else { return false };
    let Some(arrow) = outside_brackets(text, &ARROWS) else { return true };
    let Some((name, _)) = first.text.split_once('(') else { return false };
    equals.start < arrow.start && !name.is_empty() && !name.contains(['[', '⟨'])
}

/// What follows `extends` or `refines`, unless there was an `earlier` such line.
fn other_file(directive: &Word, words: &[Word], earlier: Option<&Word>) -> Parsed<Word> {
    if earlier.is_some() {
        return Err(directive.error(format!("a file `{}` only one other", directive.text)));
    }
    let (Some(first), Some(last)) = (words.first(), words.last()) else {
        return Err(directive.error("this needs a machine's name, or a path that ends in `.rules`"));
    };
    // A path may have spaces in it.
    let span = first.span.to(last.span);
    let text = first.source.text()[span.range()].trim_matches('"').into();
    Ok(Word { text, span, source: first.source.clone() })
}

fn is_directive(first: &Word, text: &Text) -> bool {
    let is_more = |word: &Word| {
        word.text == "::=" || ARROWS[..5].iter().any(|arrow| word.text.contains(arrow))
    };
    DIRECTIVES.contains(&first.text.as_str()) && !words(text).iter().any(is_more)
}

fn header_of(header: &Text) -> Parsed<File> {
    let lines = header.as_str().lines().map(|line| line.split(';').next().unwrap_or_default());
    let text = Vec::from_iter(lines.flat_map(str::split_whitespace)).join(" ");
    let is_name =
        |name: &str| !name.is_empty() && !name.contains([' ', ',']) && printable(name) == name;
    match text.split_once(':').map(|(name, title)| (name.trim_end(), title.trim_start())) {
        Some((name, title)) if is_name(name) && !title.starts_with(":=") => {
            Ok(File { name: name.into(), title: printable(title), ..File::default() })
        }
        _ => Err(header
            .error("a rule file starts with its name and its title")
            .with_help("put a line such as `mine: SCC, from right to left` before this")),
    }
}

fn no_declaration(first: &Word) -> Diagnostic {
    let error = first.error("this is not a sort, a rule or an equation");
    let continues =
        first.text.starts_with(['|', '⟼']) || ["if", "and"].contains(&first.text.as_str());
    error.with_help(match nearest(&first.text, DIRECTIVES.into_iter().chain(FORMS)) {
        Some(word) if word == first.text => "write `write P as Q`, or `read Q as P`".into(),
        Some(word) => format!("did you mean `{word}`?"),
        None if continues => "indent it, to continue the line before".into(),
        None => {
            "write `S ::= p | p`, `NAME  p ⟼ t` or `f(p) = t`; indent a line that continues one"
                .into()
        }
    })
}

fn names_of_sort(text: &Text, sign: Range<usize>) -> Parsed<Vec<Word>> {
    let names = lines::words_between(text, &[' ', '\t', '\n', ',']);
    if let Some(odd) = names.iter().find(|name| !name.text.starts_with(char::is_alphabetic)) {
        return Err(odd.error("a sort's name is a letter or a word"));
    } else if names.is_empty() {
        let error = text.source.error(Span::new(sign), "this sort has no name");
        return Err(error.with_help("write `S ::= p | p`"));
    }
    Ok(names)
}

/// A rule's name is whatever comes before the first space, so `1`, `βv` and `call/cc` all are.
fn name_of_rule(first: &Word, before_arrow: &Text) -> Parsed<Word> {
    let text = first.text.trim_end_matches(':');
    let text = text.strip_prefix('[').and_then(|inside| inside.strip_suffix(']')).unwrap_or(text);
    if ["⟼", "↦", "⟶", "|->", "|-->", "-->", "->"].iter().any(|arrow| text.starts_with(arrow))
    {
        return Err(no_declaration(first));
    }
    let left = before_arrow.as_str().get(first.span.range().len()..).unwrap_or_default();
    let is_no_name = text.is_empty()
        || text.contains(['(', '[', '⟨', ','])
        || text.starts_with('<') && text.len() > 2
        || printable(text) != text;
    if is_no_name || left.trim_end_matches(['|', '-']).trim().is_empty() {
        return Err(first.error("this rule has no name").with_help("write `NAME  p ⟼ t`"));
    }
    Ok(Word { text: text.into(), ..first.clone() })
}
