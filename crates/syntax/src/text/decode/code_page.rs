//! Which code page a file is in, if it is not in Unicode.
//!
//! The detector knows prose, and needs a few words of it. A program may have none: only a `λ`, a
//! `□` or one accent. So those cases are settled first.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{BIG5, EUC_JP, EUC_KR, Encoding, GBK, SHIFT_JIS, WINDOWS_1252, WINDOWS_1253};
use std::cell::LazyCell;

/// The detector is slow, and this much settles its mind.
const SAMPLE_BYTES: usize = 1 << 16;
/// With fewer accented letters, it cannot tell one Latin alphabet from another.
const TELLING_LETTERS: usize = 12;
/// The signs that Western text has between its words, and those that it has next to them.
const PUNCTUATION: &str = "\u{a0}\u{ad}‘’‚“”„«»–—…•·×÷¬";
const SIGNS: &str = "°µ§€£¿¡±²½™©®ªº´ˆ˜Œ";
/// The signs that programs, rules and traces are written with.
const NOTATION: &str = "λδβκρσγΣΓ□→←⇒〈〉∈≤≥≦≧≠∧∨¬￢×÷…′’";
/// The pages that have those signs, in two bytes each.
const WIDE_PAGES: [&Encoding; 5] = [SHIFT_JIS, GBK, EUC_KR, BIG5, EUC_JP];

pub fn guess(bytes: &[u8]) -> &'static Encoding {
    let fits = |page: &&'static Encoding| {
        has_lambda(bytes, &page.encode("λ").0)
            && page.decode_without_bom_handling_and_without_replacement(bytes).is_some()
    };
    let sample = sample(bytes);
    let by_prose = LazyCell::new(|| {
        if is_slightly_western(&sample) {
            return WINDOWS_1252;
        }
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(&sample, sample.len() < SAMPLE_BYTES);
        detector.guess(None, Utf8Detection::Deny)
    });
    let with_lambda = Vec::from_iter(WIDE_PAGES.into_iter().chain([WINDOWS_1253]).filter(fits));
    let pages = if with_lambda.is_empty() { &WIDE_PAGES[..] } else { &with_lambda };
    let mut found =
        Vec::from_iter(pages.iter().filter_map(|&page| Some((page, signs(bytes, page)?))));
    let most = found.iter().map(|(_, signs)| signs.len()).max();
    found.retain(|(_, signs)| Some(signs.len()) == most);
    let Some((first, signs)) = found.first() else {
        return with_lambda.first().copied().unwrap_or_else(|| *by_prose);
    };
    let has_words = sample.iter().filter(|byte| !byte.is_ascii()).count() > 2 * (signs.len() + 1);
    if has_words && found.iter().any(|&(page, _)| page == *by_prose) {
        *by_prose
    } else if !with_lambda.is_empty() || found.iter().all(|(_, others)| others == signs) {
        first
    } else {
        // GBK's `×` is EUC-KR's `≠`. As Western text it is an error, and harmless in a comment.
        WINDOWS_1252
    }
}

/// The notation's signs that a page finds, unless it finds none, or finds in the code a lone
/// character that is no sign.
fn signs(bytes: &[u8], page: &'static Encoding) -> Option<Vec<char>> {
    let mut signs = Vec::new();
    for line in lines(bytes) {
        let line = page.decode_without_bom_handling_and_without_replacement(line)?;
        let (code, rest) = line.split_at(code_of(line.as_bytes()).len());
        let is_signs = |run: &str| run.chars().all(|c| NOTATION.contains(c));
        let is_stray = |run: &str| run.chars().count() == 1 && !is_signs(run);
        if code.split(|c: char| c.is_ascii()).any(is_stray) {
            return None;
        }
        // In IMP, `;` starts no comment.
        let runs = [code, rest].into_iter().flat_map(|part| part.split(|c: char| c.is_ascii()));
        signs.extend(runs.filter(|run| is_signs(run)).flat_map(str::chars));
    }
    (!signs.is_empty()).then_some(signs)
}

/// Whether part of the file is in UTF-8. A few bytes of any code page can be valid UTF-8 by chance,
/// so it takes a `λ`, a whole word, or usual signs and accents that the rest does not outweigh.
pub fn has_utf8(bytes: &[u8]) -> bool {
    let is_usual = |c| matches!(c, '\u{a0}'..='ÿ' | 'α'..='ω' | '\u{2000}'..='\u{22ff}');
    let is_likely = |c| is_usual(c) || matches!(c, 'Ά'..='џ' | '\u{3000}'..);
    let (mut utf8, mut others, mut rest) = (0, 0, Vec::new());
    for run in sample(bytes).chunk_by(|a, b| a.is_ascii() == b.is_ascii()) {
        match str::from_utf8(run) {
            Ok(word) if word.chars().count() >= 3 && word.chars().all(is_likely) => return true,
            Ok(signs) if signs.chars().all(is_usual) => utf8 += run.len(),
            _ => {
                others += if run.is_ascii() { 0 } else { run.len() };
                rest.extend(run);
            }
        }
    }
    let has_bare_lambda = lines(bytes).any(|line| starts_a_word(code_of(line), "λ".as_bytes()));
    has_bare_lambda || utf8 > others || utf8 > 0 && is_slightly_western(&rest)
}

fn lines(bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
    bytes.split_inclusive(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_ascii())
}

/// The first lines that are not ASCII, without their long stretches that are.
fn sample(bytes: &[u8]) -> Vec<u8> {
    const EDGE: usize = 40;
    let runs = lines(bytes).flat_map(|line| line.chunk_by(|a, b| a.is_ascii() == b.is_ascii()));
    let edges = runs.flat_map(|run| {
        if run.len() > 2 * EDGE && run.is_ascii() {
            [&run[..EDGE], &run[run.len() - EDGE..]]
        } else {
            [run, &[]]
        }
    });
    edges.flatten().copied().take(SAMPLE_BYTES).collect()
}

/// What comes before anything that may start a comment or a text, in any of our languages.
fn code_of(line: &[u8]) -> &[u8] {
    line.split(|byte| b";%/'\"".contains(byte)).next().unwrap_or(line)
}

/// The bytes of one page's `λ` are another's letter, so in prose they count only before a variable.
fn has_lambda(bytes: &[u8], lambda: &[u8]) -> bool {
    lines(bytes).any(|line| {
        let binds = |at: usize| line.get(at + lambda.len()).is_some_and(u8::is_ascii_alphabetic);
        starts_a_word(code_of(line), lambda) || word_starts(line, lambda).any(binds)
    })
}

fn starts_a_word(line: &[u8], letter: &[u8]) -> bool {
    word_starts(line, letter).next().is_some()
}

fn word_starts(line: &[u8], letter: &[u8]) -> impl Iterator<Item = usize> {
    let is_start = |at: usize| at == 0 || b" \t([.".contains(&line[at - 1]);
    (0..line.len()).filter(move |&at| line[at..].starts_with(letter) && is_start(at))
}

/// Whether, read as Western, it has only usual signs and a few accents in words of ASCII.
fn is_slightly_western(bytes: &[u8]) -> bool {
    let text = WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let is_accented = |c: char| matches!(c, 'À'..='ÿ' | 'œ') && c.is_alphabetic();
    let is_usual = |word: &str| {
        let mut runs = word.split(|c: char| c.is_ascii());
        let longest = if word.contains(|c: char| c.is_ascii_alphabetic()) { 2 } else { 1 };
        runs.all(|run| {
            run.chars().count() <= longest
                && run.chars().all(|c| is_accented(c) || SIGNS.contains(c))
        })
    };
    let mut words =
        text.split(|c: char| PUNCTUATION.contains(c) || c.is_ascii() && !c.is_alphabetic());
    text.matches(is_accented).count() < TELLING_LETTERS && words.all(is_usual)
}
