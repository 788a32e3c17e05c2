//! The `expect:` comment. People keep files that have it, so its format must not change.

use iswim_syntax::{Diagnostic, Source, Span, nearest, other_comments, parse_integer};

const OUTCOMES: [&str; 4] = ["function", "stuck", "out-of-fuel", "limit"];

/// What follows `expect:` in a comment, to the end of the line. Each language gives it a meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expectation<'a> {
    /// The text, with no space around it. It is never empty.
    pub text: &'a str,
    /// Where it is.
    pub span: Span,
}

/// Every `expect:` comment of a language whose comments start with `marker`: `;`, `//`, `#` or `%`.
///
/// A near miss, such as `expected: 7` or `expect 7`, is an error: were it taken for prose, the
/// file would pass whatever it gave.
pub fn expectations<'a>(
    source: &'a Source,
    marker: &str,
) -> Result<Vec<Expectation<'a>>, Diagnostic> {
    let comments = lines(source, Span::new(0..source.text().len()))
        .filter_map(|(line, end)| Some((line.split_once(marker)?.1, end)));
    comments.filter_map(|(comment, end)| expectation(source, marker, comment, end)).collect()
}

/// Each line of `span` without the space at its end, and where it then ends.
fn lines(source: &Source, span: Span) -> impl Iterator<Item = (&str, usize)> {
    source.text()[span.range()].split_inclusive('\n').scan(span.range().start, |next, line| {
        let start = std::mem::replace(next, *next + line.len());
        Some((line.trim_end(), start + line.trim_end().len()))
    })
}

/// What a line of a comment expects, if anything. It ends at the offset `end`.
fn expectation<'a>(
    source: &Source,
    marker: &str,
    comment: &'a str,
    end: usize,
) -> Option<Result<Expectation<'a>, Diagnostic>> {
    let comment = comment.trim_start_matches(|c: char| marker.contains(c) || c.is_whitespace());
    let span_of = |ending: &str| Span::new(end - ending.len()..end);
    match comment.strip_prefix("expect:").map(str::trim_start) {
        Some(text) if !text.is_empty() => Some(Ok(Expectation { text, span: span_of(text) })),
        _ => is_near_miss(comment).then(|| {
            let error = source.error(span_of(comment), "this expectation is malformed");
            Err(error.with_help(format!("write `{marker} expect: ` and the outcome")))
        }),
    }
}

fn is_near_miss(comment: &str) -> bool {
    let (word, rest) =
        comment.split_at(comment.find(|c: char| !c.is_alphabetic()).unwrap_or(comment.len()));
    let rest = rest.trim_start();
    let is_outcome = OUTCOMES.contains(&rest) || parse_integer(rest).is_some();
    ["expect", "expects", "expected"].iter().any(|spelling| word.eq_ignore_ascii_case(spelling))
        && (rest.starts_with([':', '=']) || is_outcome)
}

/// The outcome that an ISWIM program states, if it states one: an integer in its plainest form,
/// `function`, `stuck`, `out-of-fuel`, `limit`, or a rule file's answer such as `(throw 3)`.
pub fn expected_outcome(source: &Source) -> Result<Option<String>, Diagnostic> {
    let source = source.retyped();
    let mut found = expectations(&source, ";")?;
    for (comment, end) in
        other_comments(&source).into_iter().flat_map(|remark| lines(&source, remark))
    {
        found.extend(expectation(&source, ";", comment, end).transpose()?);
    }
    found.sort_by_key(|stated| stated.span.range().start);
    found.dedup();
    match found[..] {
        [] => Ok(None),
        [Expectation { text, .. }] if OUTCOMES.contains(&text) || text.starts_with(['(', '⟨']) => {
            Ok(Some(text.into()))
        }
        [Expectation { text, .. }] if let Some(integer) = parse_integer(text) => {
            Ok(Some(integer.to_string()))
        }
        // Another semantics may have any answers.
        [Expectation { text, .. }] if crate::stated_semantics(&source).is_some() => {
            Ok(Some(text.into()))
        }
        [Expectation { text, span }] => {
            let help = match nearest(text, OUTCOMES) {
                Some(outcome) => format!("did you mean `{outcome}`?"),
                None => "write an integer, `function`, `stuck`, `out-of-fuel` or `limit`".into(),
            };
            Err(source.error(span, format!("`{text}` is not an outcome")).with_help(help))
        }
        [_, second, ..] => Err(source
            .error(second.span, "this is a second expectation, but a program has one outcome")
            .with_help("keep one of them")),
    }
}
