//! The part of a runtime that a program uses.
//!
//! A runtime is paragraphs of ISWIM: a comment, then definitions that each start in the first
//! column and use only those above them.

use rustc_hash::FxHashSet;

/// What every language's runtime starts with.
const SHARED: &str = include_str!("runtime.iswim");

/// The definitions that `program` needs, directly or not, each paragraph with its comment.
pub fn used_by(program: &str, runtime: &str) -> String {
    // A checkout may have given the files other line ends.
    let whole = format!("{SHARED}\n{runtime}").replace('\r', "");
    let mut needed: FxHashSet<&str> = words(program).collect();
    let mut kept = Vec::new();
    for paragraph in whole.rsplit("\n\n") {
        let (mut rest, mut definitions) = (paragraph.trim_end(), Vec::new());
        while let Some(start) = rest.rfind("\n(define ") {
            let definition;
            (rest, definition) = rest.split_at(start);
            if words(definition).nth(1).is_some_and(|name| needed.contains(name)) {
                needed.extend(words(definition));
                definitions.push(definition);
            }
        }
        if !definitions.is_empty() {
            kept.push("\n\n");
            kept.extend(definitions);
            kept.push(rest);
        }
    }
    kept.into_iter().rev().collect()
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    let code = text.lines().filter_map(|line| line.split(';').next());
    code.flat_map(|line| line.split([' ', '(', ')', '[', ']', '.', 'λ']))
        .filter(|word| !word.is_empty())
}

#[cfg(test)]
mod tests {
    use super::used_by;

    #[test]
    fn line_ends_make_no_difference() {
        let runtime = "; First.\n(define a 1)\n\n; Second.\n(define b 2)\n(define c b)\n";
        for runtime in [runtime, &runtime.replace('\n', "\r\n")] {
            assert_eq!(used_by("c", runtime), "; Second.\n(define b 2)\n(define c b)\n\n");
        }
    }
}
