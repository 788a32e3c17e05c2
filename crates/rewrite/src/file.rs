//! One file's declarations, as they are written.

use crate::Parsed;
use crate::registers::{self, Register};
use iswim_notation::{Item, Items, Lexer, Node, Pattern, Symbol};
use iswim_syntax::{Diagnostic, Source, Span, nearest, printable};
use std::fmt;
use std::ops::Range;

/// The most bytes in a rule file.
const MOST_BYTES: usize = 1 << 18;
const ARROWS: [&str; 7] = ["⟼", "↦", "⟶", "|->", "|-->", "-->", "->"];
const DIRECTIVES: [&str; 6] = ["extends", "refines", "without", "reductions", "registers", "sugar"];

#[derive(Default)]
pub struct File {
    pub name: String,
    pub title: String,
    pub extends: Option<Word>,
    pub refines: Option<Word>,
    pub without: Vec<Word>,
    pub reductions: Option<Vec<Word>>,
    pub registers: Vec<Register>,
    pub sugar: Vec<Word>,
    pub sorts: Vec<Production>,
    pub rules: Vec<Clause>,
    pub equations: Vec<Clause>,
}

/// A name, and where it was written.
#[derive(Clone)]
pub struct Word {
    pub text: String,
    source: Source,
    span: Span,
}

/// `S, T ::= p | p`
pub struct Production {
    pub names: Vec<Word>,
    /// `None` is `....`.
    pub alternatives: Vec<Option<Pattern>>,
}

/// A rule `NAME  p ⟼ t  if …`, or an equation `f(p, …) = t  if …`.
#[derive(Clone, Debug)]
pub struct Clause {
    /// The rule's name, or the function's.
    pub name: String,
    /// The state that it applies to, or the list of arguments.
    pub left: Pattern,
    /// What it gives.
    pub right: Pattern,
    /// What follows `if`.
    pub conditions: Vec<Condition>,
    /// The file that it is in.
    pub source: Source,
    /// Its place there.
    pub span: Span,
}

/// `p = t`, `t ≠ t`, `t ∈ S` or `t ∉ S`.
#[derive(Clone, Debug)]
#[allow(missing_docs, reason = "they are its three parts")]
pub struct Condition {
    pub left: Pattern,
    pub relation: Relation,
    pub right: Pattern,
}

/// What stands in the middle of a [`Condition`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "`SPELLINGS` has each one's sign")]
pub enum Relation {
    Matches,
    Differs,
    In,
    NotIn,
}

impl Relation {
    const SPELLINGS: [(Relation, [&str; 2]); 4] = [
        (Relation::Matches, ["=", "="]),
        (Relation::Differs, ["≠", "!="]),
        (Relation::In, ["∈", "in"]),
        (Relation::NotIn, ["∉", "notin"]),
    ];

    fn of(item: Item) -> Option<Relation> {
        Relation::SPELLINGS.iter().find(|(_, words)| item.is(words)).map(|(relation, _)| *relation)
    }
}

impl Condition {
    /// Where it is.
    pub fn span(&self) -> Span {
        self.left.span.to(self.right.span)
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "{} {} {}",
            self.left,
            Relation::SPELLINGS[self.relation as usize].1[0],
            self.right
        )
    }
}

impl Word {
    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        self.source.error(self.span, message)
    }

    pub fn source(&self) -> &Source {
        &self.source
    }
}

impl File {
    pub fn read(source: &Source) -> Parsed<File> {
        if source.text().len() > MOST_BYTES {
            let (name, limit) = (source.name(), MOST_BYTES >> 10);
            return Err(Diagnostic::new(format!(
                "`{name}` is past the limit of {limit} KiB for a rule file"
            )));
        }
        let source = &source.retyped();
        let mut declarations = declarations(source)?.into_iter();
        let header = declarations.next().ok_or_else(|| {
            Diagnostic::new(format!("`{}` is empty", source.name()))
                .with_help("start from a machine: `iswim rules -m scc --format file`")
        })?;
        let mut file = header_of(source, header)?;
        for range in declarations {
            file.declare(source, range)?;
        }
        Ok(file)
    }

    fn declare(&mut self, source: &Source, range: Range<usize>) -> Parsed<()> {
        let words = words(source, range.clone());
        let (first, has_arrow) =
            (&words[0], words.iter().any(|it| ARROWS.iter().any(|arrow| it.text.contains(arrow))));
        if DIRECTIVES.contains(&first.text.as_str()) && !has_arrow {
            return self.direct(first, &words[1..]);
        }
        let tokens = Lexer::new(source).read(range.clone())?;
        let items = tokens.items();
        let span = items.span().unwrap_or_default();
        if let Some((names, sign, alternatives)) = items.split_once(|it| it.is(&["::="])) {
            self.sorts.push(production(names, sign, alternatives)?);
        } else if items.clone().any(|it| it.is(&ARROWS)) {
            self.rules.push(rule(first, range.end, span)?);
        } else if let Some((left, sign, right)) = items.split_once(|it| it.is(&["="])) {
            let Node::Call(call) =
                Pattern::read(left, sign.span).map_err(|_| no_declaration(first))?.node
            else {
                return Err(no_declaration(first));
            };
            let [name, left] = *call;
            self.equations.push(clause(name.to_string(), left, sign, right, span)?);
        } else {
            return Err(no_declaration(first));
        }
        Ok(())
    }

    fn direct(&mut self, directive: &Word, words: &[Word]) -> Parsed<()> {
        let only = |place: &mut Option<Word>| match (&place, words) {
            (Some(_), _) => {
                Err(directive.error(format!("a file `{}` only one other", directive.text)))
            }
            (_, [first, .., last]) | (_, [first @ last]) => {
                // A path may have spaces in it.
                let span = first.span.to(last.span);
                let text = first.source.text()[span.range()].trim_matches('"').into();
                *place = Some(Word { text, span, source: first.source.clone() });
                Ok(())
            }
            _ => {
                Err(directive.error("this needs a machine's name, or a path that ends in `.rules`"))
            }
        };
        match directive.text.as_str() {
            "extends" => return only(&mut self.extends),
            "refines" => return only(&mut self.refines),
            "registers" => {
                let end = words.last().unwrap_or(directive).span.range().end;
                self.registers =
                    registers::read(&directive.source, directive.span.range().end..end)?;
            }
            "sugar" => self.sugar.extend_from_slice(words),
            _ if words.is_empty() => {
                return Err(directive.error("this needs the names of some rules"));
            }
            "without" => self.without.extend_from_slice(words),
            _ => self.reductions.get_or_insert_default().extend_from_slice(words),
        }
        Ok(())
    }
}

/// Each starts in the first column, and takes in the indented lines after it.
fn declarations(source: &Source) -> Parsed<Vec<Range<usize>>> {
    let (mut found, mut start) = (Vec::<Range<usize>>::new(), 0);
    for line in source.text().split_inclusive('\n') {
        let code = line.split(';').next().unwrap_or_default().trim_end();
        let end = start + code.len();
        match found.last_mut() {
            _ if code.is_empty() => {}
            Some(last) if code.starts_with(char::is_whitespace) => last.end = end,
            None if code.starts_with(char::is_whitespace) => {
                let error = source.error(
                    Span::new(end - code.trim_start().len()..end),
                    "this line is indented, but continues nothing",
                );
                return Err(error.with_help("a declaration starts in the first column"));
            }
            _ => found.push(start..end),
        }
        start += line.len();
    }
    Ok(found)
}

/// What stands between spaces and commas, outside comments. A declaration has at least one.
fn words(source: &Source, range: Range<usize>) -> Vec<Word> {
    let (mut found, mut start) = (Vec::new(), range.start);
    for line in source.text()[range].split_inclusive('\n') {
        let mut at = start;
        for piece in line.split(';').next().unwrap_or_default().split_inclusive([' ', '\t', '\n']) {
            let text = piece.trim_end().trim_end_matches(',');
            if !text.is_empty() || found.is_empty() {
                found.push(Word {
                    text: text.into(),
                    source: source.clone(),
                    span: Span::new(at..at + text.len()),
                });
            }
            at += piece.len();
        }
        start += line.len();
    }
    found
}

fn header_of(source: &Source, range: Range<usize>) -> Parsed<File> {
    let lines =
        source.text()[range.clone()].lines().map(|it| it.split(';').next().unwrap_or_default());
    let text = Vec::from_iter(lines.flat_map(str::split_whitespace)).join(" ");
    let is_name =
        |name: &str| !name.is_empty() && !name.contains([' ', ',']) && printable(name) == name;
    match text.split_once(':').map(|(name, title)| (name.trim_end(), title.trim_start())) {
        Some((name, title)) if is_name(name) && !title.starts_with(":=") => {
            Ok(File { name: name.into(), title: printable(title), ..File::default() })
        }
        _ => Err(source
            .error(Span::new(range), "a rule file starts with its name and its title")
            .with_help("put a line such as `mine: SCC, from right to left` before this")),
    }
}

fn no_declaration(first: &Word) -> Diagnostic {
    let error = first.error("this is not a sort, a rule or an equation");
    error.with_help(match nearest(&first.text, DIRECTIVES) {
        Some(directive) => format!("did you mean `{directive}`?"),
        None if first.text.starts_with(['|', '⟼'])
            || ["if", "and"].contains(&first.text.as_str()) =>
        {
            "indent it, to continue the line before".into()
        }
        None => {
            "write `S ::= p | p`, `NAME  p ⟼ t` or `f(p) = t`; indent a line that continues one"
                .into()
        }
    })
}

fn production(names: Items, sign: Item, alternatives: Items) -> Parsed<Production> {
    let name = |item: Item| match item.symbol == Symbol::Word
        && item.text().starts_with(char::is_alphabetic)
    {
        true => {
            Ok(Word { text: item.text().into(), source: names.source.clone(), span: item.span })
        }
        false => Err(item.error("a sort's name is a letter or a word")),
    };
    let names =
        names.filter(|it| it.symbol != Symbol::Comma).map(name).collect::<Parsed<Vec<_>>>()?;
    if names.is_empty() {
        return Err(sign.error("this sort has no name").with_help("write `S ::= p | p`"));
    }
    let alternative = |items: Items| match (items.peek(), items.count()) {
        (Some(dots), 1) if dots.is(&["...."]) => Ok(None),
        (Some(dots), 1) if dots.symbol == Symbol::Dots => {
            Err(dots.error("the inherited alternatives are written with four dots: `....`"))
        }
        _ => Pattern::read(items, sign.span).map(Some),
    };
    let mut alternatives = alternatives;
    alternatives.take_if(|it| it.is(&["|"]));
    let alternatives = alternatives.split(|it| it.is(&["|"])).into_iter().map(alternative);
    Ok(Production { names, alternatives: alternatives.collect::<Parsed<_>>()? })
}

/// A rule's name is whatever comes before the first space, so `1`, `βv` and `call/cc` all are.
fn rule(name: &Word, end: usize, span: Span) -> Parsed<Clause> {
    let unnamed = || name.error("this rule has no name").with_help("write `NAME  p ⟼ t`");
    let text = name.text.trim_end_matches(':');
    let text = text.strip_prefix('[').and_then(|it| it.strip_suffix(']')).unwrap_or(text);
    if text.is_empty()
        || text.contains(['(', '[', '⟨', ','])
        || text.starts_with('<') && text.len() > 2
        || printable(text) != text
    {
        return Err(unnamed());
    } else if ARROWS.iter().any(|arrow| text.starts_with(arrow)) {
        return Err(no_declaration(name));
    }
    let tokens = Lexer::new(&name.source).read(name.span.range().end..end)?;
    let (left, arrow, right) =
        tokens.items().split_once(|it| it.is(&ARROWS)).ok_or_else(unnamed)?;
    left.peek().ok_or_else(unnamed)?;
    clause(text.into(), Pattern::read(left, arrow.span)?, arrow, right, span)
}

fn clause(name: String, left: Pattern, sign: Item, rest: Items, span: Span) -> Parsed<Clause> {
    let (right, conditions) = match rest.split_once(|it| it.is(&["if", "where", "when"])) {
        Some((right, word, conditions)) => {
            let conditions = conditions.split(|it| it.is(&["and"]) || it.symbol == Symbol::Comma);
            (right, conditions.into_iter().map(|it| condition(it, word)).collect::<Parsed<_>>()?)
        }
        None => (rest, Vec::new()),
    };
    let right = Pattern::read(right, sign.span)?;
    Ok(Clause { name, left, right, conditions, source: rest.source.clone(), span })
}

fn condition(items: Items, word: Item) -> Parsed<Condition> {
    // A `=` that comes first is the primitive.
    let is_primitive =
        |it: Item| it.is(&["="]) && items.peek().is_some_and(|first| first.span == it.span);
    let Some((left, sign, right)) =
        items.split_once(|it| Relation::of(it).is_some() && !is_primitive(it))
    else {
        let error =
            items.source.error(items.span().unwrap_or(word.span), "this is not a condition");
        return Err(error.with_help(
            "write `p = t`, `t ≠ t`, `t ∈ S` or `t ∉ S`; \"M is not a value\" is `M ∉ V`",
        ));
    };
    let relation = Relation::of(sign).unwrap_or(Relation::Matches);
    Ok(Condition {
        left: Pattern::read(left, sign.span)?,
        relation,
        right: Pattern::read(right, sign.span)?,
    })
}
