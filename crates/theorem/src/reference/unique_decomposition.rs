//! Unique decomposition: a program is a value, or is `E[L]` in exactly one way, L being an
//! application or primitive of values.
//!
//! The search here shares nothing with `standard::decompose`, which goes straight to its answer.
//! It visits every position, and asks of each whether the grammar of E allows a hole there.

use crate::claim::Verdict;
use crate::words::{shown, shown_state};
use iswim_reduction::Context;
use iswim_syntax::{Store, Term, View};

/// Only a term that was built with sharing can have more positions outside its λs.
const MOST_POSITIONS: u64 = 1 << 26;

/// Checks that the search finds `claimed` and nothing else. Each position adds one to `work`.
pub fn unique_decomposition(
    store: &mut Store,
    program: Term,
    claimed: (&Context, Term),
    work: &mut u64,
) -> Verdict {
    let (context, redex) = claimed;
    let Some(found) = search(store, program, work) else { return Verdict::Undecided };
    let is_value = matches!(store.view(program), View::Int(_) | View::Lam(..));
    let holds = match found[..] {
        [] => is_value && context.depth() == 0 && redex == program,
        [only] => !is_value && only == redex && leads_to(store, program, context) == Some(redex),
        _ => false,
    };
    if holds {
        return Verdict::Held;
    }
    let redexes: Vec<String> = found.iter().take(4).map(|&redex| shown(store, redex)).collect();
    let (program, split) = (shown(store, program), shown_state(store, redex, context));
    let redexes = if found.is_empty() { "nothing".into() } else { redexes.join(" and ") };
    let words = format!("{program} is split as {split}, but a search of it finds {redexes}");
    Verdict::failed(words, None)
}

/// The L of every `E[L]` that the program is.
fn search(store: &Store, program: Term, work: &mut u64) -> Option<Vec<Term>> {
    // U, V ::= b | (λX.M)
    let is_value = |term| matches!(store.view(term), View::Int(_) | View::Lam(..));
    let mut found = Vec::new();
    let mut pending = Vec::new();
    let limit = *work + MOST_POSITIONS;
    let mut next = Some((program, true));
    while let Some((term, is_in_e)) = next.take().or_else(|| pending.pop()) {
        *work += 1;
        if *work > limit {
            return None;
        }
        // No production of E goes under a λ.
        let view @ (View::App(..) | View::Prim(..)) = store.view(term) else { continue };
        // E ::= □ | (E N) | (V E) | (o V ... E N ...)
        let mut follows_values = true;
        for child in view.children() {
            pending.push((child, is_in_e && follows_values));
            follows_values &= is_value(child);
        }
        if is_in_e && follows_values {
            found.push(term);
        }
    }
    Some(found)
}

/// The subterm at the hole of `context`, if the program has that context.
fn leads_to(store: &Store, program: Term, context: &Context) -> Option<Term> {
    use iswim_reduction::Frame::*;
    context.frames().iter().try_fold(program, |term, &frame| match (store.view(term), frame) {
        (View::App(m, n), Arg(part)) if part == n => Some(m),
        (View::App(v, n), Fun(part)) if part == v => Some(n),
        (View::Prim(o, m, None), Only(op)) if o == op => Some(m),
        (View::Prim(o, m, Some(n)), Left(op, part)) if (o, n) == (op, part) => Some(m),
        (View::Prim(o, v, Some(n)), Right(op, part)) if (o, v) == (op, part) => Some(n),
        _ => None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use iswim_reduction::{Frame, standard};
    use iswim_syntax::{Program, Source};

    #[test]
    fn only_the_leftmost_split_is_accepted() {
        let mut program = Program::parse(&Source::new("", "(+ (add1 1) (add1 2))")).unwrap();
        let (term, store) = (program.term(), program.store_mut());
        let View::Prim(op, left, Some(right)) = store.view(term) else { panic!() };
        let leftmost = standard::decompose(store, term);
        let mut holds = |(context, redex): (Context, Term)| {
            matches!(unique_decomposition(store, term, (&context, redex), &mut 0), Verdict::Held)
        };
        assert!(holds(leftmost));
        assert!(!holds((Context::from_iter([Frame::Right(op, left)]), right)));
        assert!(!holds((Context::from_iter([Frame::Left(op, left)]), left)));
        assert!(!holds((Context::default(), term)));
    }
}
