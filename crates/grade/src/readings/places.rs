//! Where in a line a state may be: within its own brackets, bare among labels, or in columns.

use crate::script::{Parsed, Script, Sense, Token, count_of, is_initial, line_end, logical_line};
use crate::states::lexer;
use iswim_syntax::Span;

const OPENERS: [char; 5] = ['<', '⟨', '〈', '‹', '('];
/// Only so many brackets, starts or columns of a line are tried, and so many ends and lines below it.
const MOST_STARTS: usize = 16;
const MOST_ENDS: usize = 64;

/// The columns of each place in the line that has these tokens from `at`, the likeliest first.
pub fn in_line(script: &Script, at: usize, tokens: &[Token]) -> Vec<Parsed<Vec<Span>>> {
    let (rules, vocabulary, cells) = (script.rules, &script.vocabulary, cells(script, at));
    let mut places = if vocabulary.is_bare { bare(script, at) } else { bracketed(script, tokens) };
    let is_label = |word: &str| {
        vocabulary.is_rule(word) && !vocabulary.knows(word) && word.parse::<u8>().is_err()
    };
    let mut widths = vec![rules.registers.len(), rules.first_state().parts().len()];
    widths.dedup();
    for width in widths.into_iter().filter(|&width| width > 1) {
        for row in cells.windows(width).filter(|row| !is_label(script.text(row[0]))) {
            let head = script.tokens(at..row[0].range().start);
            places.extend(vocabulary.is_prose(&head).then(|| Ok(row.to_vec())));
        }
        places.extend(named_columns(script, at, width).map(Ok));
    }
    places
}

/// Each group that has only words before it, and is not the operands of one of them.
fn bracketed(script: &Script, mut tokens: &[Token]) -> Vec<Parsed<Vec<Span>>> {
    if tokens.first().is_some_and(|quote| quote.is(">")) {
        tokens = &tokens[1..];
    }
    let (mut places, mut passed) = (Vec::new(), 0);
    for (index, token) in tokens.iter().enumerate() {
        let Some(start) = token.text.find(OPENERS).map(|offset| token.at + offset) else {
            continue;
        };
        let is_operands = token.is("(") && script.page[..start].ends_with(char::is_alphanumeric);
        let is_within = start < passed || (token.depth > 0 && places.iter().any(Result::is_err));
        if is_operands || is_within || token.sense == Sense::Comment {
            continue;
        } else if places.len() == MOST_STARTS || !script.vocabulary.is_prose(&tokens[..index]) {
            break;
        }
        let rest = start..script.text.len();
        let group = lexer(script, false, |lexer| lexer.read_while(rest, |_| false));
        let span = group.map(|group| group.items().span().unwrap_or_default());
        passed = span.as_ref().map_or(start, |span| span.range().end);
        places.push(span.map(|span| vec![span]).map_err(|error| error.with_note(&script.shape)));
    }
    places
}

/// A term may look like a label, as `1` and `- 3` do. So it may start after any label, and end before
/// any remark.
fn bare(script: &Script, at: usize) -> Vec<Parsed<Vec<Span>>> {
    let (tokens, mut starts) = (script.tokens(at..hanging_lines(script, at)), Vec::new());
    for (index, &token) in tokens.iter().enumerate().take(MOST_STARTS) {
        if token.sense == Sense::Comment || token.at > line_end(&script.page, at) {
            break;
        } else if token.depth == 0 && (index == 0 || may_follow(tokens[index - 1], token)) {
            starts.push(index);
        }
        let is_spaced = script.page[token.end()..].starts_with([' ', '\t']);
        let is_bullet = index == 0 && token.is("- * >") && is_spaced;
        if token.sense == Sense::Formal && !is_bullet {
            break;
        }
    }
    let may_end = |&index: &usize| ends_state(script, tokens[index], &tokens[index + 1..]);
    let ends = Vec::from_iter((0..tokens.len()).filter(may_end).take(MOST_ENDS));
    let mut places = Vec::new();
    for &start in starts.iter().rev() {
        let ends = ends.iter().rev().filter(|&&end| end >= start);
        places.extend(ends.map(|&end| Ok(vec![tokens[start].span().to(tokens[end].span())])));
    }
    places
}

/// A number or a name belongs to any word before it, as in `Exercise 2` and `#2`.
fn may_follow(before: Token, first: Token) -> bool {
    let is_word = matches!(before.sense, Sense::Word | Sense::Name) || before.is("# step state");
    !is_word || first.is("( λ \\ ⟨ <")
}

/// Whether all that follows a token, up to an arrow or the end of its line, may be a margin.
fn ends_state(script: &Script, last: Token, rest: &[Token]) -> bool {
    if last.sense == Sense::Comment || rest.first().is_some_and(|next| next.depth > 0) {
        return false;
    }
    let rest = &rest[..rest.len().min(MOST_ENDS)];
    let is_past_margin = |token: &Token| {
        let is_sign = token.depth == 0 && (token.sense == Sense::Arrow || token.is("= ≡"));
        is_sign || script.page[last.end()..token.at].contains('\n')
    };
    let margin = &rest[..rest.iter().position(is_past_margin).unwrap_or(rest.len())];
    if margin.iter().any(|closer| closer.depth == 0 && closer.is(") ] }")) {
        return false;
    } else if count_of(&[Sense::Formal, Sense::Name, Sense::Number, Sense::Word], margin) == 0 {
        return true;
    }
    let is_apart = margin[0].at > last.end() + 1 || margin[0].is(", ( [ | .");
    let has_words = count_of(&[Sense::Word, Sense::Filler, Sense::Rule], margin) > 0;
    let goes_on = matches!(margin[0].sense, Sense::Formal | Sense::Number);
    let is_english = margin[0].sense == Sense::Word || script.vocabulary.is_prose(margin);
    is_apart && has_words && !goes_on && is_english
}

/// Where a line ends. A language of one's own needs no brackets to go on in lines that are further in.
fn hanging_lines(script: &Script, at: usize) -> usize {
    let end = logical_line(&script.text, at);
    let indent = |line: &str| line.len() - line.trim_start().len();
    let own =
        indent(script.page[..line_end(&script.page, at)].rsplit('\n').next().unwrap_or_default());
    let hangs = |line: &&str| !line.trim().is_empty() && indent(line) > own;
    let most = if script.vocabulary.is_own { MOST_ENDS } else { 0 };
    let below = script.page[end..].split('\n').skip(1).take(most).take_while(hangs);
    end + below.map(|line| line.len() + 1).sum::<usize>()
}

/// What stands between the bars of a line, or else its tabs, or else its wide gaps.
fn cells(script: &Script, mut at: usize) -> Vec<Span> {
    let line = &script.page[at..line_end(&script.page, at)];
    let text = line.split('⏎').next().unwrap_or(line).replace("|-", "--");
    let gap = ["|", "\t"].into_iter().find(|gap| text.trim().contains(gap)).unwrap_or("  ");
    let mut cells = Vec::new();
    for cell in text.split(gap) {
        let inside = cell.trim_matches([' ', '\t', '`']);
        if !inside.is_empty() && cells.len() < MOST_STARTS {
            let start = at + cell.find(inside).unwrap_or(0);
            cells.push(Span::new(start..start + inside.len()));
        }
        at += cell.len() + gap.len();
    }
    cells
}

/// The parts of `C = …, E = …, K = …`, which may have a line each.
fn named_columns(script: &Script, at: usize, width: usize) -> Option<Vec<Span>> {
    let (text, mut names) = (&script.text, Vec::new());
    let end = at + text[at..].split_inclusive('\n').take(width).map(str::len).sum::<usize>();
    for (sign, _) in text[at..end].match_indices(['=', ':']) {
        let before = text[at..at + sign].trim_end_matches(' ');
        let name = before.rsplit(char::is_whitespace).next().unwrap_or_default();
        let is_register =
            script.rules.registers.iter().any(|register| register.name.eq_ignore_ascii_case(name));
        if is_register || is_initial(name) {
            names.push(at + before.len() - name.len()..at + sign + 1);
        }
    }
    names.first().filter(|first| first.start < line_end(text, at) && names.len() >= width)?;
    let column = |index: usize| {
        let rest = text[names[index].end..].trim_start_matches([' ', '\t']);
        let start = text.len() - rest.len();
        let end = names.get(index + 1).map_or(end, |next| next.start).min(line_end(text, start));
        Span::new(start..start + script.vocabulary.without_label(&text[start..end]).len())
    };
    Some((0..width).map(column).collect())
}
