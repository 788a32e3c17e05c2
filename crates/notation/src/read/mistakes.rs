//! Why a text has no reading, or several.

use super::parser::{Failure, MOST_AMBIGUITIES, Parser, Strictness, WORK_FOR_A_TOKEN};
use super::readings::{Parse, ReadingId};
use super::{Reader, Token};
use crate::concrete::{Meaning, Production, Rank, Symbol, token};
use crate::{ConcreteSyntax, SortId, sort};
use iswim_syntax::{Diagnostic, nearest};

/// The most things to list as what could come next.
const MOST_LISTED: usize = 12;
/// A longer part of a reading is shown by its ends.
const LONGEST_SHOWN: usize = 40;

/// Why a text was not read. To say so can take far longer than to read it, so that waits until this
/// is made into a [`Diagnostic`].
pub struct Mistake<'a>(Box<dyn FnOnce() -> Diagnostic + 'a>);

impl<'a> Mistake<'a> {
    pub(super) fn new(explain: impl FnOnce() -> Diagnostic + 'a) -> Mistake<'a> {
        Mistake(Box::new(explain))
    }
}

impl From<Mistake<'_>> for Diagnostic {
    fn from(Mistake(explain): Mistake) -> Diagnostic {
        explain()
    }
}

/// A sort's name with its article: `a t`, `an e`.
fn one(name: &str) -> String {
    let is_letter = name.chars().count() == 1;
    let sounds_like_a_vowel = name.starts_with(['a', 'e', 'i', 'o', 'α', 'ε', 'η', 'ι', 'ω'])
        || is_letter && "AEFHILMNORSXfhlmnrsx".contains(name);
    format!("{} {name}", if sounds_like_a_vowel { "an" } else { "a" })
}

fn any_of(mut things: Vec<String>) -> String {
    let last = things.pop().unwrap_or_default();
    if things.is_empty() { last } else { format!("{} or {last}", things.join(", ")) }
}

/// `t ::= x | λx. t | t t`
fn declaration(syntax: &ConcreteSyntax, sort: SortId) -> Option<String> {
    let declared = &syntax.sorts[sort];
    Some(format!("{} ::= {}", declared.name, declared.alternatives.join(" | ")))
        .filter(|_| !declared.alternatives.is_empty() && !declared.name.is_empty())
}

/// If the text would read but for the sort of some part, that is the mistake. Otherwise it is at the
/// furthest token that made sense.
pub fn no_reading(reader: Reader, tokens: &[Token], sort: SortId, furthest: usize) -> Diagnostic {
    let unsorted = Parser::new(reader, tokens, Strictness::NoSorts).parse(sort);
    unsorted.ok().and_then(|parse| wrong_sort(&parse, sort)).unwrap_or_else(|| {
        let listing = Parser::new(reader, tokens, Strictness::Listing(furthest)).parse(sort);
        let wanted = listing.err().map(|failure| failure.wanted);
        unexpected(reader, tokens, furthest, &wanted.unwrap_or_default())
    })
}

fn wrong_sort(parse: &Parse, sort: SortId) -> Option<Diagnostic> {
    let (syntax, tables) = (parse.reader.syntax, parse.reader.syntax.tables(parse.reader.mode));
    let within = |whole| {
        let parts = parse.parts(whole).iter().zip(parse.production(whole).parts());
        parts.map(move |(&part, sort)| (Some(whole), part, sort))
    };
    let mut parts = [(None, parse.whole(), sort)].into_iter().chain(parse.all().flat_map(within));
    let (whole, part, wanted) =
        parts.find(|&(_, part, sort)| !tables.fits(parse.sort(part), sort))?;

    let text = shortened(&parse.reader.source.text()[parse.span(part).range()]);
    let name = |sort: SortId| Some(&*syntax.sorts[sort].name).filter(|name| !name.is_empty());
    let found = match parse.production(part).symbols[..] {
        [Symbol::Token(token::VARIABLE)] => Some("variable"),
        [Symbol::Token(token::INTEGER)] => Some("integer"),
        [Symbol::Token(token::WORD)] => return None,
        _ => name(parse.sort(part)),
    };
    let wanted_name = one(name(wanted)?);
    let message = match found {
        Some(found) => format!("`{text}` is {}, but {wanted_name} is needed here", one(found)),
        None => format!("`{text}` is not {wanted_name}"),
    };
    let mut error = parse.reader.source.error(parse.span(part), message);
    if let Some(form) = whole.map(|whole| parse.production(whole)).filter(|form| form.is_declared())
    {
        error = error.with_note(format!("it is a part of `{}`", syntax.text_of(form)));
    }
    if let Some(declaration) = declaration(syntax, wanted) {
        error = error.with_note(declaration);
    }
    if let Some(near) = misspelled(syntax, &text).filter(|_| found == Some("variable")) {
        error = error.with_help(format!("did you mean `{near}`?"));
    }
    Some(error)
}

fn misspelled<'a>(syntax: &'a ConcreteSyntax, word: &str) -> Option<&'a str> {
    nearest(word, syntax.own_tokens()).filter(|_| word.chars().count() > 2)
}

fn unexpected(reader: Reader, tokens: &[Token], at: usize, wanted: &[Symbol]) -> Diagnostic {
    let (syntax, token) = (reader.syntax, tokens[at]);
    let text_of = |token: &Token| &reader.source.text()[token.span.range()];
    let (text, expected) = (text_of(&token), expectations(reader, wanted));
    let mut message = match Vec::from_iter(token.meanings.iter())[..] {
        [token::END] if at == 0 => "there is nothing here".into(),
        [token::END] => "this ends too soon".into(),
        [] => format!("no form has `{text}` in it"),
        [token::WORD] if !syntax.is_bracketed => {
            format!("`{text}` is neither a metavariable nor a keyword of the grammar")
        }
        _ => format!("`{text}` cannot come here"),
    };
    let wants_a_relation = expected.iter().any(|thing| thing == "`∉`");
    if !expected.is_empty() {
        message += &format!("; expected {}", any_of(expected));
    }
    let mut error = reader.source.error(token.span, message);
    if let [Symbol::Sort(sort)] = wanted
        && let Some(declaration) = declaration(syntax, *sort)
    {
        error = error.with_note(declaration);
    }
    if syntax.is_bracketed && wants_a_relation {
        return error.with_help(
            "write `p = t`, `t ≠ t`, `t ∈ S` or `t ∉ S`; \"M is not a value\" is `M ∉ V`",
        );
    } else if syntax.is_bracketed {
        return error.with_help(
            "put a form in `( )` and a tuple in `⟨ ⟩`; write `f(t)` and `E[p]` with no space",
        );
    }
    // A keyword that is misspelled reads as a variable, so the text fails only later.
    let is_name =
        |token: &&Token| token.meanings.has(token::VARIABLE) || token.meanings.has(token::WORD);
    let mut names = tokens[..=at].iter().rev().take(MOST_LISTED).filter(is_name).map(text_of);
    match names.find_map(|word| Some((word, misspelled(syntax, word)?))) {
        Some((word, near)) => error.with_help(format!("is `{word}` meant to be `{near}`?")),
        None => error,
    }
}

/// What could come next, in the file's own words. What may follow any term, such as `[`, is left out.
fn expectations(reader: Reader, wanted: &[Symbol]) -> Vec<String> {
    let (syntax, tables) = (reader.syntax, reader.syntax.tables(reader.mode));
    let (mut sorts, mut tokens) = (Vec::new(), Vec::new());
    for symbol in wanted {
        match *symbol {
            Symbol::Sort(sort::JUDGMENT) => sorts.push("a judgment".into()),
            Symbol::Sort(sort) if !syntax.sorts[sort].name.is_empty() => {
                sorts.push(one(&syntax.sorts[sort].name))
            }
            Symbol::Sort(sort) if tables.first(sort).count_ones(..) <= 3 => {
                tokens.extend(tables.first(sort).ones())
            }
            Symbol::Sort(_) => sorts.push("a term".into()),
            Symbol::Token(token) => tokens.push(token),
        }
    }
    let is_everywhere = |token: usize| {
        let text = syntax.tokens[token].as_str();
        let is_built_in =
            ["[", "...", "×", "/", "%", "mod", "+", "-", "where", "when"].contains(&text);
        token == token::WILD || is_built_in && !syntax.own_tokens.contains(&token)
    };
    tokens.retain(|&token| !is_everywhere(token));
    tokens.sort_by_key(|&token| (token == token::END, !syntax.own_tokens.contains(&token)));
    let described = tokens.into_iter().map(|token| match token::NAMES.get(token) {
        Some(class) => class.to_string(),
        None => format!("`{}`", syntax.tokens[token]),
    });
    let mut all = Vec::new();
    for thing in sorts.into_iter().chain(described) {
        if !all.contains(&thing) && all.len() < MOST_LISTED {
            all.push(thing);
        }
    }
    all
}

fn shortened(text: &str) -> String {
    let text = Vec::from_iter(text.split_whitespace()).join(" ");
    if text.len() <= LONGEST_SHOWN {
        return text;
    }
    let (head, tail) = (LONGEST_SHOWN / 2, text.len() - LONGEST_SHOWN / 2);
    format!(
        "{}…{}",
        &text[..text.floor_char_boundary(head)],
        &text[text.ceil_char_boundary(tail)..]
    )
}

/// A reading's text, with parentheses around each of its parts that has an operand at an edge.
fn parenthesised(parse: &Parse, id: ReadingId, levels: usize) -> String {
    let (source, whole) = (parse.reader.source.text(), parse.span(id).range());
    if levels == 0 {
        return shortened(&source[whole]);
    }
    let is_grouped = matches!(parse.production(id).meaning, Meaning::Same);
    let (mut text, mut at) = (String::new(), whole.start);
    for &part in parse.parts(id).iter().filter(|&&part| !parse.span(part).range().is_empty()) {
        let (range, production) = (parse.span(part).range(), parse.production(part));
        let is_form = production.is_open() && parse.reader.syntax.sorts[production.sort].is_tree;
        let inner = parenthesised(parse, part, levels - 1);
        text += &source[at..range.start];
        text +=
            &if is_form && !is_grouped && range != whole { format!("({inner})") } else { inner };
        at = range.end;
    }
    Vec::from_iter((text + &source[at..whole.end]).split_whitespace()).join(" ")
}

pub fn two_readings(parse: &Parse, readings: [ReadingId; 2]) -> Diagnostic {
    let forms = readings.map(|id| parse.production(id));
    let mut shown = readings.map(|id| format!("`{}`", parenthesised(parse, id, 3)));
    if shown[0] == shown[1] {
        shown = forms.map(|form| format!("the form `{}`", parse.reader.syntax.text_of(form)));
    }
    let error = parse.reader.source.error(parse.span(readings[0]), "this can be read in two ways");
    let error =
        error.with_note(format!("as {}", shown[0])).with_note(format!("or as {}", shown[1]));
    error.with_help(remedy(parse, forms))
}

/// The line that would settle which of two forms is the outer.
fn remedy(parse: &Parse, forms: [&Production; 2]) -> String {
    let syntax = parse.reader.syntax;
    let is_unlisted =
        |form: &&&Production| form.rank == Rank::Unlisted && form.first_operand().is_some();
    let mut unlisted =
        Vec::from_iter(forms.iter().filter(is_unlisted).map(|form| syntax.text_of(form)));
    unlisted.dedup();
    if unlisted.is_empty() || !forms.iter().all(|form| form.is_open() && form.is_declared()) {
        return "put in parentheses to say which is meant".into();
    }
    let file = if parse.reader.mode.is_of_trees() { " in the rule file" } else { "" };
    format!(
        "put in parentheses, or under `precedence`{file} add the line `left  {}`",
        unlisted.join("   ")
    )
}

pub fn too_ambiguous(failure: &Failure) -> Diagnostic {
    let parse = &failure.so_far;
    let limit = format!(
        "reading stops at {MOST_AMBIGUITIES} parts that have two readings, or {WORK_FOR_A_TOKEN} steps for each token"
    );
    let mut all = (0..).zip(&parse.readings);
    match all.find_map(|(id, reading)| Some([id, reading.rival?])) {
        Some(readings) => two_readings(parse, readings).with_note(limit),
        None => {
            let place = parse.tokens[failure.furthest].span;
            let error =
                parse.reader.source.error(place, "the grammar has too many ways to read this");
            error.with_note(limit).with_help("put in parentheses, or give the forms a `precedence`")
        }
    }
}
