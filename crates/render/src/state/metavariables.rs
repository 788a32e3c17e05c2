//! What a rule's M, N, V and E stand for in a state. They are found by matching the rule's own
//! left side, so a new machine needs nothing but its table.

use super::{Writer, continuation, plugged};
use crate::pattern::Pattern;
use iswim_machine::{Closure, Env, Notation};
use iswim_reduction::Frame;
use iswim_syntax::{Doc, Name, Role, View};

const LITERALS: [&str; 5] = ["λ", "□", "ar", "fn", "op"];

/// A piece of a state.
#[derive(Clone)]
enum Part {
    Word(&'static str),
    Variable(Name),
    /// A term that is shown without its environment, and the variable of the λ just around it.
    Term(Closure, Option<Name>),
    Closure(Closure),
    Env(Env),
    /// The context, without this many of its innermost frames.
    Context(usize),
    /// `E[M]`
    Program,
    Group(Vec<Part>),
}

type Matches = Vec<(String, Vec<Part>)>;

impl Writer<'_> {
    /// Each metavariable of `left` with its meaning, unless the state does not match.
    pub(super) fn metavariables(&mut self, left: &'static str) -> Option<Vec<(String, Doc)>> {
        let whole = match self.notation {
            Notation::Program => Part::Program,
            _ => Part::Group(vec![self.part(self.state.control), Part::Context(0)]),
        };
        let (matches, style) = (self.one(&Pattern::of(left)?, &whole)?, self.style);
        let meaning = |(label, parts): (String, Vec<Part>)| {
            self.style = style;
            (label, self.parts(&parts))
        };
        Some(matches.into_iter().map(meaning).collect())
    }

    fn one(&self, pattern: &Pattern, part: &Part) -> Option<Matches> {
        match (pattern, part) {
            (Pattern::Word(word), _) if LITERALS.contains(word) => {
                matches!(part, Part::Word(it) if it == word).then(Vec::new)
            }
            (Pattern::Word(word), _) => {
                self.may_be(word, part).then(|| vec![(word.to_string(), vec![part.clone()])])
            }
            (Pattern::Group(patterns), _) => self.each(patterns, &self.opened(part)?),
            (Pattern::Plug(context, inner), _) => {
                let (filling, outer) = match *part {
                    Part::Program => (self.part(self.state.control), 0),
                    Part::Context(0) => (self.layer(*self.state.frames.first()?), 1),
                    _ => return None,
                };
                let context = (context.to_string(), vec![Part::Context(outer)]);
                Some([self.one(inner, &filling)?, vec![context]].concat())
            }
            (Pattern::Many(_), _) => None,
        }
    }

    /// A `...` takes as much as it can, so `V ... M` leaves the first non-value for M.
    fn each(&self, patterns: &[Pattern], parts: &[Part]) -> Option<Matches> {
        match patterns.split_first() {
            None => parts.is_empty().then(Vec::new),
            Some((Pattern::Many(label), rest)) => {
                let most = parts.iter().take_while(|part| self.may_be(label, part)).count();
                (0..=most).rev().find_map(|taken| {
                    let first = vec![(label.clone(), parts[..taken].to_vec())];
                    Some([first, self.each(rest, &parts[taken..])?].concat())
                })
            }
            Some((first, rest)) => {
                Some([self.one(first, parts.first()?)?, self.each(rest, &parts[1..])?].concat())
            }
        }
    }

    fn may_be(&self, metavariable: &str, part: &Part) -> bool {
        let needs_value = metavariable.contains(['U', 'V', 'b', 'v']);
        match part {
            Part::Term(it, _) | Part::Closure(it) => !needs_value || it.term.is_value(),
            _ => !needs_value && !matches!(part, Part::Word("□")),
        }
    }

    fn part(&self, closure: Closure) -> Part {
        match self.notation {
            Notation::Closures => Part::Closure(closure),
            _ => Part::Term(closure, None),
        }
    }

    /// What is inside the outermost brackets of a part.
    fn opened(&self, part: &Part) -> Option<Vec<Part>> {
        Some(match *part {
            Part::Group(ref parts) => parts.clone(),
            Part::Closure(it) => vec![Part::Term(it, None), Part::Env(it.env)],
            Part::Term(it, None) => {
                let inner = |term, binder| Part::Term(Closure { term, ..it }, binder);
                let view = self.store.view(it.term);
                let children = view.children().map(|child| inner(child, None));
                match view {
                    View::Lam(x, m) => vec![Part::Word("λ"), Part::Variable(x), inner(m, Some(x))],
                    View::App(..) => children.collect(),
                    View::Prim(o, ..) => {
                        [Part::Word(o.symbol())].into_iter().chain(children).collect()
                    }
                    _ => return None,
                }
            }
            Part::Context(0) => {
                let primitive =
                    |done, to_do| vec![Part::Word("op"), Part::Group(done), Part::Group(to_do)];
                let mut parts = match self.state.frames.first()?.map(|it| self.part(it)) {
                    Frame::Arg(n) => vec![Part::Word("ar"), n],
                    Frame::Fun(v) => vec![Part::Word("fn"), v],
                    Frame::Only(o) => primitive(vec![Part::Word(o.symbol())], vec![]),
                    Frame::Left(o, n) => primitive(vec![Part::Word(o.symbol())], vec![n]),
                    Frame::Right(o, v) => primitive(vec![v, Part::Word(o.symbol())], vec![]),
                    _ => return None,
                };
                parts.push(Part::Context(1));
                parts
            }
            _ => return None,
        })
    }

    /// A frame, as one layer of a term.
    fn layer(&self, frame: Frame<Closure>) -> Part {
        let hole = Part::Word("□");
        Part::Group(match frame.map(|it| self.part(it)) {
            Frame::Arg(n) => vec![hole, n],
            Frame::Fun(v) => vec![v, hole],
            Frame::Only(o) => vec![Part::Word(o.symbol()), hole],
            Frame::Left(o, n) => vec![Part::Word(o.symbol()), hole, n],
            Frame::Right(o, v) => vec![Part::Word(o.symbol()), v, hole],
            _ => vec![Part::Word("…"), hole],
        })
    }

    fn parts(&mut self, parts: &[Part]) -> Doc {
        let mut doc = Doc::new();
        for (index, part) in parts.iter().enumerate() {
            if index > 0 {
                doc.space();
            }
            match *part {
                Part::Word(word) => doc.text(word),
                Part::Variable(name) => doc.text(self.store.spelling(name)),
                Part::Term(it, binder) => {
                    let outer = self.state.scope(self.store, it);
                    let scope: Vec<Name> = binder.into_iter().chain(outer).collect();
                    doc.term(self.store, it.term, &scope, self.style);
                    &mut doc
                }
                Part::Closure(it) => doc.append(&self.closure(it)),
                Part::Env(env) => doc.append(&self.env(env)),
                Part::Context(inner) => doc.append(&self.outer_context(inner)),
                Part::Program => doc.append(&self.configuration().state),
                Part::Group(ref parts) => doc.open("⟨").append(&self.parts(parts)).close("⟩"),
            };
        }
        if parts.is_empty() {
            doc.styled(Role::Faint, "nothing");
        }
        doc
    }

    fn outer_context(&mut self, without: usize) -> Doc {
        let (frames, is_cut) = (&self.state.frames[without..], self.state.hidden_frames > 0);
        let frames: Vec<_> = frames.iter().map(|it| it.map(|it| self.closure(it))).collect();
        match self.notation {
            Notation::Program | Notation::Context => {
                plugged(&frames, Doc::new().styled(Role::Hole, "□"), false, is_cut)
            }
            _ => continuation(&frames, false, is_cut),
        }
    }
}
