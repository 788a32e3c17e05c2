//! What an outcome does not say: why a run never ends, and which function is the answer.

use iswim::{
    Answer, Diagnostic, Frame, Limit, Limits, Outcome, Program, Run, State, Store, Term, View,
    machines,
};
use std::collections::HashSet;

/// The most reductions that are made again, to see whether a definition is what runs away.
const REPLAY_FUEL: u64 = 100_000;

/// If the value of a finished run is the Church boolean `true` or `false`: a sentence that says so.
pub fn truth(run: &mut Run) -> Option<&'static str> {
    if *run.outcome()?.answer()? != Answer::Function || may_be_large(run) {
        return None;
    }
    let (value, store) = (run.unload(), run.store());
    let sentences = [
        (true, "that function is `true`, (λx.(λy.x))"),
        (false, "that function is `false`, (λx.(λy.y)), which is also the Church numeral `zero`"),
    ];
    sentences
        .into_iter()
        .find_map(|(truth, sentence)| store.equal(value, store.truth(truth)).then_some(sentence))
}

/// Unloading a long list takes compiled code several times as long as making it did. Its listing
/// shows a closure that holds other values as `⟨…⟩`.
fn may_be_large(run: &Run) -> bool {
    run.peaks().bytes > 1 << 20
        && !run.semantics().follows_reductions()
        && matches!(run.state(0), State::Code(code) if code.registers.iter().any(|(_, held)| held.starts_with('⟨')))
}

/// For a run of `program` that was cut short: the likely cause, if it is one of the usual ones.
pub fn runaway(program: &Program, run: &Run) -> Option<Diagnostic> {
    let is_deep = match run.outcome() {
        None | Some(Outcome::OutOfFuel) => false,
        Some(Outcome::Limit(Limit::Memory(_) | Limit::Search)) => true,
        _ => return None,
    };
    let (store, subterms) = (program.store(), subterms(program));
    if let Some(call) = subterms.iter().find_map(|&term| eager_unrolling(store, term)) {
        let hint = Diagnostic::new("the Y combinator never returns when calls are by value")
            .with_note("it unrolls the recursion for ever, before the function is called")
            .with_help("use the prelude's `Z`, which has `(λy.x x y)` where Y has `(x x)`");
        return Some(match program.place(call) {
            Some(place) => hint.at(place),
            None => hint,
        });
    }
    let has = |shape: fn(&Store, Term) -> bool| subterms.iter().any(|&term| shape(store, term));
    if is_deep && has(is_delayed_recursion) && !has(is_delayed_choice) {
        return Some(
            Diagnostic::new("nothing seems to stop the recursion")
                .with_note("arguments are evaluated first, so `(c M N)` runs both M and N")
                .with_help("choose with the built-in `(if c M N)`, which runs only one"),
        );
    }
    endless_definition(program, run.counts().reductions.min(REPLAY_FUEL))
}

/// A file of λ-calculus often defines Ω, and never uses it.
fn endless_definition(program: &Program, fuel: u64) -> Option<Diagnostic> {
    let View::App(first, _) = program.store().view(program.term()) else { return None };
    program.computed_definition(first)?;
    let mut replay = Run::new(machines::CEK, program, Limits::default().with_fuel(fuel));
    replay.finish();
    let state = replay.state(usize::MAX);
    let Frame::Fun(function) = state.configuration()?.frames.last()? else { return None };
    let (name, place) = program.computed_definition(function.term)?;
    let hint = Diagnostic::new(format!("`{name}` is computed first, whether it is used or not"));
    Some(hint.at(place).with_help("if it has no value, remove it, or put it under a λ"))
}

fn subterms(program: &Program) -> Vec<Term> {
    let (mut found, mut seen, mut next) = (vec![program.term()], HashSet::new(), 0);
    while let Some(&term) = found.get(next) {
        found.extend(program.store().view(term).children().filter(|&child| seen.insert(child)));
        next += 1;
    }
    found
}

fn application(store: &Store, term: Term) -> Option<(Term, Term)> {
    if let View::App(m, n) = store.view(term) { Some((m, n)) } else { None }
}

/// The body of Curry's `λx.f (x x)`, or of Turing's `λx.λf.f (x x f)`.
fn eager_unrolling(store: &Store, term: Term) -> Option<Term> {
    let [inner, outer] = [0, 1].map(Term::var);
    let (body, under_two) = (store.body(term)?, store.body(store.body(term)?));
    let (f, argument) = application(store, under_two.unwrap_or(body))?;
    let (m, n) = application(store, argument)?;
    let is_found = match under_two {
        None => f == outer && (m, n) == (inner, inner),
        Some(_) => f == inner && n == inner && application(store, m) == Some((outer, outer)),
    };
    is_found.then_some(under_two.unwrap_or(body))
}

/// `λv.x x v`, as in Z and in a function that calls itself.
fn is_delayed_recursion(store: &Store, term: Term) -> bool {
    let call = || application(store, application(store, store.body(term)?)?.0);
    call().is_some_and(|(m, n)| m == n && m != Term::var(0))
}

/// `C (λd.M) (λd.N)`, as `if` is and as a list's cases are.
fn is_delayed_choice(store: &Store, term: Term) -> bool {
    let is_thunk = |term| store.body(term).is_some() && !store.is_definition(term);
    application(store, term).is_some_and(|(m, no)| {
        is_thunk(no) && application(store, m).is_some_and(|(_, yes)| is_thunk(yes))
    })
}
