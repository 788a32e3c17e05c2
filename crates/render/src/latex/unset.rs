//! LaTeX as the plain text that it sets, line for line: `\langle \rho_{1}\rangle` is `⟨ρ1⟩`.

use iswim_syntax::signs::of_latex_name;

/// Commands that set nothing, with the number of their arguments that go too.
const SILENT: [(usize, &str); 3] = [
    (0, "left right big Big bigl bigr Bigl Bigr par hline toprule midrule bottomrule noindent"),
    (0, "nonumber notag displaystyle small footnotesize scriptsize centering item maketitle"),
    (1, "documentclass usepackage begin end label hspace vspace color textcolor phantom"),
];
/// Commands that set their arguments in some style, and those that set them apart.
const STYLES: [&str; 8] =
    ["math", "text", "emph", "underline", "overline", "operatorname", "iswim", "ensuremath"];
const BOXES: [&str; 8] =
    ["makebox", "mbox", "tag", "overset", "underset", "stackrel", "section", "subsection"];
const DEFINERS: [&str; 4] = [r"\newcommand", r"\renewcommand", r"\providecommand", r"\def"];
/// A text may grow to this many bytes by its own macros.
const MOST_EXPANDED: usize = 1 << 22;
/// A macro is written out this deep within its own arguments.
const DEEPEST: usize = 100;

/// The text that LaTeX would set. A text that is not LaTeX, such as `\x.x`, is as it was.
///
/// ```
/// use iswim_render::latex::{math, unset};
/// assert_eq!(unset(&format!("${}$", math("⟨(λx.even? x), ρ12⟩"))).trim(), "⟨(λx.even? x), ρ12⟩");
/// assert_eq!(unset(r"<\x.x, {}> \mapsto"), r"<\x.x, {}> ↦");
/// ```
pub fn unset(source: &str) -> String {
    let source = expand(source);
    let has_signs = source.split('\\').skip(1).any(|after| sign(after, false).is_some());
    let is_latex =
        [r"\begin{", r"\{", r"\makebox", r"\mathit{"].iter().any(|mark| source.contains(mark))
            || (has_signs && ["$", r"\\", r"\[", r"\("].iter().any(|mark| source.contains(mark)));
    if !is_latex && !has_signs {
        return source;
    }
    let mut unsetter =
        Unsetter { rest: &source, is_latex, out: String::new(), closers: Vec::new() };
    while let Some(c) = unsetter.rest.chars().next() {
        unsetter.rest = &unsetter.rest[c.len_utf8()..];
        unsetter.character(c);
    }
    unsetter.out
}

struct Unsetter<'a> {
    rest: &'a str,
    /// Whether it is all LaTeX, and not plain text with a few of LaTeX's names.
    is_latex: bool,
    out: String,
    /// What the `}` of each open group gives.
    closers: Vec<&'static str>,
}

impl Unsetter<'_> {
    fn character(&mut self, c: char) {
        match c {
            '\\' => self.command(),
            '}' => self.out += self.closers.pop().unwrap_or("}"),
            '{' if self.is_latex => self.closers.push(""),
            '{' => {
                self.out.push(c);
                self.closers.push("}");
            }
            // An index is part of a name, but what is under an arrow stands apart.
            '_' | '^' if self.is_latex || (c == '_' && self.rest.starts_with('{')) => {
                if self.out.ends_with(char::is_alphanumeric) {
                    self.argument("");
                } else {
                    self.out.push(' ');
                    self.argument(" ");
                }
            }
            '$' | '~' if self.is_latex => self.out.push(' '),
            '&' if self.is_latex => self.out.push('\t'),
            '%' if self.is_latex => {
                let (comment, rest) = self.rest.split_at(line_length(self.rest));
                self.out += &format!("// {comment}");
                self.rest = rest;
            }
            _ => self.out.push(c),
        }
    }

    fn command(&mut self) {
        let name = name_at(self.rest);
        let is_style = STYLES.iter().any(|style| name.starts_with(style))
            && self.rest[name.len()..].starts_with('{');
        let sign = sign(self.rest, self.is_latex);
        if sign.is_none() && !is_style && !self.is_latex && !self.rest.starts_with([',', ';', ' '])
        {
            return self.out.push('\\');
        }
        self.rest = &self.rest[name.len()..];
        let silent = SILENT.iter().find(|(_, names)| names.split(' ').any(|known| known == name));
        match name {
            "" => self.escape(),
            "quad" | "qquad" => self.out += "  ",
            "lbrack" | "rbrack" => self.out.push(if name == "lbrack" { '[' } else { ']' }),
            "providecommand" | "setlength" => self.skip_arguments(2),
            "char" => {
                let digits = self.rest.split(|c: char| !c.is_ascii_digit()).next().unwrap_or("");
                self.out.extend(digits.parse::<u8>().ok().map(char::from));
                self.rest = &self.rest[digits.len()..];
            }
            _ if let Some(sign) = sign => self.sign(sign),
            _ if is_style => self.argument(""),
            _ if let Some(&(arguments, _)) = silent => {
                let has_columns =
                    ["{tabular", "{array"].iter().any(|env| self.rest.starts_with(env));
                self.skip_arguments(arguments + usize::from(name == "begin" && has_columns));
            }
            _ if BOXES.contains(&name) || is_long_arrow(name) => {
                self.rest = self.rest.trim_start_matches('*');
                self.skip_options();
                self.out += if name.starts_with('x') { "⟶ " } else { " " };
                self.argument(" ");
            }
            // A macro from elsewhere, such as `\mt`, most likely sets its own name.
            _ => self.out += name,
        }
    }

    fn sign(&mut self, sign: char) {
        self.out.push(sign);
        // TeX drops the space after a command. One that parts two words was surely meant.
        let after = self.rest.trim_start_matches(' ');
        if sign == 'λ' || (sign.is_alphabetic() && !after.starts_with(char::is_alphanumeric)) {
            self.rest = after;
        }
    }

    /// A backslash and one character.
    fn escape(&mut self) {
        let Some(c) = self.rest.chars().next().filter(|&c| c != '\n') else { return };
        self.rest = &self.rest[c.len_utf8()..];
        match c {
            '\\' => {
                self.skip_options();
                let after = self.rest[..line_length(self.rest)].trim();
                self.out += if after.is_empty() || after.starts_with('%') { "" } else { " ⏎ " };
            }
            ',' | ';' | ':' | '[' | ']' | '(' | ')' => self.out.push(' '),
            '!' => {}
            '|' => self.out.push('∥'),
            _ => self.out.push(c),
        }
    }

    fn argument(&mut self, closer: &'static str) {
        if let Some(rest) = self.rest.strip_prefix('{') {
            self.rest = rest;
            self.closers.push(closer);
        }
    }

    fn skip_options(&mut self) {
        while let Some(options) = self.rest.strip_prefix('[')
            && let Some(end) = options[..line_length(options)].find(']')
        {
            self.rest = &options[end + 1..];
        }
    }

    fn skip_arguments(&mut self, count: usize) {
        for _ in 0..count {
            self.skip_options();
            if let Some((argument, rest)) = group(self.rest) {
                self.out.extend(argument.matches('\n'));
                self.rest = rest;
            }
        }
    }
}

/// `\xrightarrow` or `\xmapsto`, which has a label over it.
fn is_long_arrow(command: &str) -> bool {
    command.starts_with('x') && (command.ends_with("arrow") || command.ends_with("mapsto"))
}

fn line_length(text: &str) -> usize {
    text.find('\n').unwrap_or(text.len())
}

/// The name of a command, from the text after its backslash.
fn name_at(text: &str) -> &str {
    &text[..text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len())]
}

/// The sign that a command sets. In plain text, `\succ zero.M` is a λ.
fn sign(text: &str, is_latex: bool) -> Option<char> {
    let after_names = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == ' ');
    let is_binder = after_names.starts_with('.') || after_names.starts_with("->");
    of_latex_name(name_at(text)).filter(|&sign| is_latex || sign == 'λ' || !is_binder)
}

/// What is in the braces that `text` starts with, and what follows them.
pub fn group(text: &str) -> Option<(&str, &str)> {
    let inside = text.trim_start_matches(' ').strip_prefix('{')?;
    let (mut depth, mut is_escaped) = (1, false);
    for (at, c) in inside.char_indices() {
        match c {
            '{' if !is_escaped => depth += 1,
            '}' if !is_escaped => depth -= 1,
            _ => {}
        }
        if depth == 0 {
            return Some((&inside[..at], &inside[at + 1..]));
        }
        is_escaped = c == '\\' && !is_escaped;
    }
    None
}

/// A text with its own macros written out, and its lines where they were. Each is written out once,
/// so one that uses itself stays a name.
pub fn expand(source: &str) -> String {
    let (mut text, mut macros) = (String::new(), Vec::new());
    let mut parts = source;
    while let Some(at) = parts.find('\\') {
        text += &parts[..at];
        parts = &parts[at..];
        let defined = definition(parts);
        let rest = defined.as_ref().map_or(&parts[1..], |(_, rest)| rest);
        text.extend(parts[..parts.len() - rest.len()].matches('\n'));
        match defined {
            Some((known, _)) => macros.push(known),
            None => text.push('\\'),
        }
        parts = rest;
    }
    // A macro uses those above it.
    macros.iter().rfold(text + parts, |text, known| known.written_out(&text, DEEPEST))
}

struct Macro<'a> {
    name: &'a str,
    arguments: usize,
    body: String,
}

/// `\newcommand{\name}[2]{…}` or `\def\name#1#2{…}`, and what follows it.
fn definition(text: &str) -> Option<(Macro<'_>, &str)> {
    let rest = DEFINERS.iter().find_map(|definer| text.strip_prefix(definer))?;
    let rest = rest.trim_start_matches(['*', '{']).strip_prefix('\\')?;
    let name = name_at(rest);
    let parameters = &rest[name.len()..];
    let braced = parameters.trim_start_matches(|c: char| c.is_ascii_digit() || "}[]# ".contains(c));
    let count = parameters[..parameters.len() - braced.len()].rmatches(char::is_numeric).next();
    let (body, rest) = group(braced).filter(|_| !name.is_empty())?;
    let arguments = count.and_then(|digit| digit.parse().ok()).unwrap_or(0);
    Some((Macro { name, arguments, body: body.replace('\n', " ") }, rest))
}

impl Macro<'_> {
    fn written_out(&self, text: &str, depth: usize) -> String {
        let (mut out, mut rest) = (String::new(), text);
        while let Some((before, after)) = rest.split_once('\\') {
            out += before;
            rest = after;
            if name_at(after) != self.name || out.len() > MOST_EXPANDED {
                out.push('\\');
                continue;
            }
            rest = &rest[self.name.len()..];
            let mut body = self.body.clone();
            for number in 1..=self.arguments {
                let Some((argument, after)) = group(rest) else { break };
                let place = format!("#{number}");
                let argument =
                    if depth > 0 { self.written_out(argument, depth - 1) } else { argument.into() };
                if body.matches(&place).count() * argument.len() < MOST_EXPANDED {
                    body = body.replace(&place, &argument);
                }
                rest = after;
            }
            out += &body;
        }
        out + rest
    }
}
