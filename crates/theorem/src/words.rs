//! Outcomes and states in sentences.

use iswim_reduction::Context;
use iswim_syntax::{Store, Style, Term, printable};

/// An answer or the name of an outcome, as what a machine does: "gives 7", "is stuck".
pub fn gives(outcome: &str) -> String {
    match outcome {
        "function" => "gives a function".into(),
        "stuck" => "is stuck".into(),
        "out-of-fuel" => "runs out of fuel".into(),
        "limit" => "reaches a limit".into(),
        integer => format!("gives {}", abridged(integer)),
    }
}

/// Someone else's text on one line, with the middle left out if it is long.
pub fn abridged(text: &str) -> String {
    const KEPT: usize = 80;
    if text.len() <= 2 * KEPT {
        return printable(text);
    }
    let (head, tail) = (text.floor_char_boundary(KEPT), text.ceil_char_boundary(text.len() - KEPT));
    printable(&format!("{}…{}", &text[..head], &text[tail..]))
}

/// A term in an explanation.
pub fn shown(store: &Store, term: Term) -> String {
    store.print(term, Style::CORE.with_max_nodes(30))
}

/// A context in an explanation.
pub fn shown_context(store: &mut Store, context: &Context) -> String {
    let hole = Term::free(store.name("□"));
    let plugged = context.plug(store, hole);
    shown(store, plugged)
}

/// `⟨M, E⟩` in an explanation.
pub fn shown_state(store: &mut Store, control: Term, context: &Context) -> String {
    format!("⟨{}, {}⟩", shown(store, control), shown_context(store, context))
}
