//! Any text as ASCII that pdflatex sets as that text, with no package but `amssymb`.

use iswim_syntax::signs::latex_name;
use unicode_normalization::UnicodeNormalization;

/// Text for math mode. A word is set as one italic name, and every space is kept.
///
/// ```
/// use iswim_render::latex::math;
/// assert_eq!(math("(λx.even? ρ12)"), r"(\lambda x.\mathit{even}{?}\ \rho _{12})");
/// assert_eq!(math("ℓ▷x₁"), r"\ell {\triangleright}x{{}_{1}}");
/// ```
pub fn math(source: &str) -> String {
    let (mut out, mut rest) = (String::new(), source);
    while let Some(c) = rest.chars().next() {
        let word = prefix(rest, |c| c.is_ascii_alphanumeric() || accented(c).is_some());
        let mut taken = c.len_utf8();
        if !word.is_empty() {
            taken = word.len();
            out += &if !word.is_ascii() {
                format!(r"\textit{{{}}}", text(word))
            } else if word.len() == 1 || word.bytes().all(|byte| byte.is_ascii_digit()) {
                word.into()
            } else {
                format!(r"\mathit{{{word}}}")
            };
        } else if rest.starts_with("...") {
            taken = 3;
            out += r"{\ldots}";
        } else if let Some(letter) = greek(c) {
            let index = prefix(&rest[taken..], |c| c.is_ascii_digit());
            taken += index.len();
            out += &format!("{letter} ");
            if !index.is_empty() {
                out += &format!("_{{{index}}}");
            }
        } else {
            match (c, symbol(c)) {
                ('(' | ')' | '[' | ']' | '.' | '/', _) => out.push(c),
                (' ' | '\t' | '\n', _) => out += r"\ ",
                ('\'', _) => out += "{}'",
                // Braces stop TeX from adding space of its own around an operator.
                (_, Some(symbol)) => out += &format!("{{{symbol}}}"),
                _ if "+-*=:;,?!@".contains(c) => out += &format!("{{{c}}}"),
                _ => out += &format!(r"\textrm{{{}}}", text(&rest[..taken])),
            }
        }
        rest = &rest[taken..];
    }
    out
}

/// Text for text mode. A character that TeX's fonts lack is shown by its code, as `[U+4E2D]`.
///
/// ```
/// assert_eq!(iswim_render::latex::text("50% of β"), r"50\% of $\beta$");
/// ```
pub fn text(source: &str) -> String {
    let escaped = |c: char| match c {
        '#' | '%' | '&' | '_' => format!(r"\{c}"),
        '$' | '^' | '~' | '"' | '`' | '\\' => format!(r"\texttt{{\char{}}}", c as u32),
        // These would start a ligature, or an argument of the command before them.
        '-' | '\'' | '[' | '*' => format!("{{{c}}}"),
        '\t' | '\n' => " ".into(),
        _ if let Some(symbol) = symbol(c) => format!("${symbol}$"),
        ' '..='~' => c.into(),
        _ => accented(c).unwrap_or_else(|| format!(r"\texttt{{\scriptsize[U+{:04X}]}}", c as u32)),
    };
    source.chars().map(escaped).collect()
}

fn prefix(text: &str, is_in: impl Fn(char) -> bool) -> &str {
    &text[..text.find(|c| !is_in(c)).unwrap_or(text.len())]
}

fn lookup(c: char, keys: &str, values: &'static str) -> Option<&'static str> {
    keys.chars().zip(values.split_whitespace()).find(|(key, _)| *key == c).map(|(_, value)| value)
}

fn greek(c: char) -> Option<String> {
    latex_name(c).filter(|_| c.is_alphabetic()).map(|name| format!(r"\{name}"))
}

fn symbol(c: char) -> Option<String> {
    if let Some((_, built)) = BUILT.iter().find(|(sign, _)| *sign == c) {
        return Some(built.to_string());
    }
    latex_name(c).map(|name| format!(r"\{name}")).or_else(|| script(c))
}

/// Signs that have no name in LaTeX, or only in a package other than `amssymb`.
const BUILT: &[(char, &str)] = &[
    ('<', r"<"),
    ('>', r">"),
    ('|', r"|"),
    ('{', r"\{"),
    ('}', r"\}"),
    ('‖', r"\|"),
    ('∥', r"\|"),
    ('′', r"{}'"),
    ('″', r"{}''"),
    ('−', r"-"),
    ('∶', r":"),
    ('∷', r"{:}{:}"),
    ('≔', r"{:}{=}"),
    ('⩴', r"{:}{:}{=}"),
    ('≢', r"\not\equiv"),
    ('∸', r"\dot{-}"),
    ('↯', r"\not\downarrow"),
    ('⟦', r"\lbrack\!\lbrack"),
    ('⟧', r"\rbrack\!\rbrack"),
    ('⟪', r"\langle\!\langle"),
    ('⟫', r"\rangle\!\rangle"),
    ('𝔹', r"\mathbb{B}"),
    ('ℕ', r"\mathbb{N}"),
    ('ℚ', r"\mathbb{Q}"),
    ('ℝ', r"\mathbb{R}"),
    ('ℤ', r"\mathbb{Z}"),
    ('⁝', r"{.}{:}"),
    ('⋮', r"{.}{:}"),
    ('⁞', r"{:}{:}"),
];

/// A raised or lowered character, as in `x₁` and `→⁺`.
fn script(c: char) -> Option<String> {
    let place = match c {
        '₀'..='ₜ' | 'ᵢ'..='ᵥ' | 'ⱼ' => '_',
        '⁰'..='ⁿ' | '¹' | '²' | '³' => '^',
        _ => return None,
    };
    let plain = c.nfkd().next()?;
    let plain = if plain == '−' { '-' } else { plain };
    plain.is_ascii().then(|| format!("{{}}{place}{{{plain}}}"))
}

/// A Latin letter that TeX builds from an accent, or has a command for.
fn accented(c: char) -> Option<String> {
    if let Some(command) = lookup(c, "ßæÆœŒøØłŁ", r"\ss \ae \AE \oe \OE \o \O \l \L") {
        return Some(format!("{{{command}}}"));
    }
    let marks =
        "\u{300}\u{301}\u{302}\u{303}\u{304}\u{306}\u{307}\u{308}\u{30a}\u{30b}\u{30c}\u{327}";
    let [letter, mark] = c.nfd().collect::<Vec<_>>()[..] else { return None };
    let accent = lookup(mark, marks, r#"\` \' \^ \~ \= \u \. \" \r \H \v \c"#)?;
    letter.is_ascii_alphabetic().then(|| format!("{accent}{{{letter}}}"))
}
