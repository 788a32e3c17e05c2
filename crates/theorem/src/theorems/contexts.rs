//! The contexts that stand in for "every E".

use iswim_reduction::{Context, Frame, Frame::*};
use iswim_syntax::{Number, Op, Store, Term};

/// One context with each kind of frame innermost, and a deep one. Their terms are pinned.
pub fn contexts(store: &mut Store) -> Vec<Context> {
    let (x, integer) = (store.name("x"), |n: i32| Term::from(Number::from(n)));
    let identity = store.lam(x, Term::var(0));
    let pending = store.app(identity, integer(5));
    store.pin(pending);

    let frames = [
        Arg(pending),
        Fun(identity),
        Only(Op::Add1),
        Left(Op::Sub, pending),
        Right(Op::Div, integer(7)),
    ];
    let mut contexts: Vec<Context> = frames.map(|frame| Context::from_iter([frame])).into();
    contexts.push(frames.into_iter().cycle().take(12).collect());
    contexts
}

/// Whether two stretches of context are the same, up to renaming.
pub fn same_frames(store: &Store, ours: &[Frame], theirs: &[Frame]) -> bool {
    let same = |(a, b): (&Frame, &Frame)| {
        a.map(drop) == b.map(drop)
            && a.sibling().zip(b.sibling()).is_none_or(|(a, b)| store.equal(a, b))
    };
    ours == theirs || ours.len() == theirs.len() && ours.iter().zip(theirs).all(same)
}
