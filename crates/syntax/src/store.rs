//! The store: where terms are built and read.

mod collect;
mod replace;

pub use collect::Roots;

use crate::name::Names;
use crate::tag;
use crate::{Form, Name, Number, Op, Term, View};
use dashu_int::IBig;
use replace::Recent;
use rustc_hash::FxHashMap;
use slotmap::{DefaultKey, SlotMap};
use std::borrow::Cow;

/// Holds immutable terms, which share subterms freely.
///
/// A term lives until a [`collect`](Store::collect) that does not reach it. Keys are versioned,
/// so a use after that is caught and never reads some other term.
#[derive(Clone)]
pub struct Store {
    pub(crate) nodes: SlotMap<DefaultKey, Node>,
    bigs: SlotMap<DefaultKey, Big>,
    big_bytes: usize,
    names: Names,
    truths: [Term; 2],
    /// Each closed definition, with the name to show it by if it still has one.
    definitions: FxHashMap<Term, Option<Name>>,
    /// For a recursive definition `f = (λv.((W W) v))`: W ↦ f.
    recursive: FxHashMap<Term, Term>,
    pinned: Vec<Term>,
    collector: collect::Collector,
    pub(crate) recent: Recent,
}

/// A λ, application or primitive; the handle's tag says which.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub left: Term,
    /// The second subterm. A λ keeps its name here as a free variable, and `(o M)` keeps 0.
    pub right: Term,
    /// See [`Store::reach`].
    pub reach: u32,
    /// The reach of `left` and of `right`, up to 255. With these, substitution passes over a
    /// subterm that it will share without reading it.
    pub near_reaches: [u8; 2],
    pub op: Op,
    /// The last collection that reached it.
    pub mark: u8,
}

#[derive(Clone)]
struct Big {
    value: IBig,
    mark: u8,
}

impl Default for Store {
    fn default() -> Store {
        Store::new()
    }
}

impl Store {
    /// A store that holds only `true` and `false`.
    pub fn new() -> Store {
        let mut store = Store {
            nodes: SlotMap::new(),
            bigs: SlotMap::new(),
            big_bytes: 0,
            names: Names::default(),
            truths: [Number::ZERO.into(); 2],
            definitions: FxHashMap::default(),
            recursive: FxHashMap::default(),
            pinned: Vec::new(),
            collector: collect::Collector::default(),
            recent: Recent::default(),
        };
        let (x, y) = (store.name("x"), store.name("y"));
        for (index, spelling) in [(0, "false"), (1, "true")] {
            let inner = store.lam(y, Term::var(index));
            let truth = store.lam(x, inner);
            store.truths[index as usize] = truth;
            let name = store.name(spelling);
            store.define(name, truth);
        }
        store
    }

    /// Opens a term.
    #[inline(always)]
    pub fn view(&self, term: Term) -> View {
        let node = || &self.nodes[term.key()];
        match self.form(term) {
            Form::App(m, n) => View::App(m, n),
            Form::Prim(op, m, n) => View::Prim(op, m, n),
            _ if term.is_lambda() => View::Lam(Name(node().right.payload()), node().left),
            _ if let Some(number) = term.as_number() => View::Int(number),
            _ if term.tag() == tag::VAR => View::Var(term.payload()),
            _ => View::Free(Name(term.payload())),
        }
    }

    /// Opens a term only as far as a machine's rules look, which for a value reads no memory.
    #[inline(always)]
    pub fn form(&self, term: Term) -> Form {
        // A few tests of bits predict better than the jump through a table that a `match` would be.
        if term.is_value() {
            return if term.tag() == tag::FREE { Form::Free } else { Form::Value };
        }
        let Node { left, right, op, .. } = self.nodes[term.key()];
        match term.0 & 0b1000 {
            0 => Form::App(left, right),
            _ => Form::Prim(op, left, (term.0 & 0b0100 != 0).then_some(right)),
        }
    }

    /// The M of `(λX.M)`.
    #[inline(always)]
    pub fn body(&self, term: Term) -> Option<Term> {
        term.is_lambda().then(|| self.nodes[term.key()].left)
    }

    /// How many enclosing λs the term's variables reach out through: 0 if it is closed.
    #[inline(always)]
    pub fn reach(&self, term: Term) -> u32 {
        match term.tag() {
            tag::VAR => term.payload() + 1,
            _ if term.is_compound() => self.nodes[term.key()].reach,
            _ => 0,
        }
    }

    /// Builds `(λX.M)`.
    #[inline]
    pub fn lam(&mut self, name: Name, body: Term) -> Term {
        self.node(tag::LAM, Op::Add, body, Term::free(name))
    }

    /// Builds `(M N)`.
    #[inline]
    pub fn app(&mut self, m: Term, n: Term) -> Term {
        self.node(tag::APP, Op::Add, m, n)
    }

    /// Builds `(o M)` or `(o M N)`.
    #[inline]
    pub fn prim(&mut self, op: Op, m: Term, n: Option<Term>) -> Term {
        let tag = if n.is_some() { tag::BINARY } else { tag::UNARY };
        self.node(tag, op, m, n.unwrap_or(Number::ZERO.into()))
    }

    #[inline(always)]
    pub(crate) fn node(&mut self, tag: u64, op: Op, left: Term, right: Term) -> Term {
        let reaches = [self.reach(left), self.reach(right)];
        let reach = reaches[0].saturating_sub((tag == tag::LAM).into()).max(reaches[1]);
        let near_reaches = reaches.map(|reach| reach.min(255) as u8);
        self.insert(tag, Node { left, right, reach, near_reaches, op, mark: 0 })
    }

    #[inline(always)]
    pub(crate) fn insert(&mut self, tag: u64, node: Node) -> Term {
        let term = Term::from_key(self.nodes.insert(node), tag);
        self.collector.note(term);
        term
    }

    /// The Church boolean that δ gives: `(λx.(λy.x))` or `(λx.(λy.y))`.
    #[inline(always)]
    pub fn truth(&self, truth: bool) -> Term {
        self.truths[usize::from(truth)]
    }

    /// Stores an integer of any size.
    pub fn number(&mut self, value: IBig) -> Number {
        i64::try_from(&value).ok().and_then(Number::small).unwrap_or_else(|| {
            let big = Big { value, mark: 0 };
            self.big_bytes += big.bytes();
            self.collector.charge(big.bytes());
            let term = Term::from_key(self.bigs.insert(big), tag::BIG);
            self.collector.note(term);
            Number(term.0)
        })
    }

    /// An integer's value.
    pub fn integer(&self, number: Number) -> Cow<'_, IBig> {
        match number.as_small() {
            Some(small) => Cow::Owned(small.into()),
            None => Cow::Borrowed(&self.bigs[Term::from(number).key()].value),
        }
    }

    /// Interns a name.
    pub fn name(&mut self, spelling: &str) -> Name {
        self.names.intern(spelling)
    }

    /// A name's text.
    pub fn spelling(&self, name: Name) -> &str {
        self.names.spelling(name)
    }

    pub(crate) fn find_name(&self, spelling: &str) -> Option<Name> {
        self.names.find(spelling)
    }

    /// Whether this very term was defined, by the program or the prelude.
    #[doc(hidden)]
    #[inline]
    pub fn is_definition(&self, term: Term) -> bool {
        self.definitions.contains_key(&term)
    }

    /// The name under which this very function was defined, by the program or the prelude.
    #[doc(hidden)]
    pub fn definition_name(&self, term: Term) -> Option<Name> {
        // Each recursive call builds `(λv.((W W) v))` afresh, so that is known by its W.
        let rebuilt = || match self.view(self.body(term)?) {
            View::App(call, v) if v == Term::var(0) => match self.view(call) {
                View::App(w, again) if w == again => self.recursive.get(&w),
                _ => None,
            },
            _ => None,
        };
        *self.definitions.get(&term).or_else(|| self.definitions.get(rebuilt()?))?
    }

    /// The name of the recursive definition `(λv.((W W) v))` that has this W.
    #[doc(hidden)]
    pub fn recursive_name(&self, generator: Term) -> Option<Name> {
        *self.definitions.get(self.recursive.get(&generator)?)?
    }

    /// Lets `term` be shown as `name`, unless it has a name already.
    pub(crate) fn define(&mut self, name: Name, term: Term) {
        self.definitions.entry(term).or_insert(Some(name));
        self.pin(term);
    }

    pub(crate) fn definitions(&self) -> impl Iterator<Item = (Name, Term)> {
        self.definitions.iter().filter_map(|(&term, &name)| Some((name?, term)))
    }

    pub(crate) fn define_recursive(&mut self, generator: Term, function: Term) {
        self.recursive.insert(generator, function);
    }

    /// Forgets the names that would not read back as the same term.
    pub(crate) fn retain_names(&mut self, keep: impl Fn(Name, Term) -> bool) {
        for (&term, name) in &mut self.definitions {
            *name = name.filter(|&name| keep(name, term));
        }
        // `f/self` is ambiguous too, unless it belongs to the f that kept its name.
        for (&generator, function) in &self.recursive {
            if self.definitions.get(function) == Some(&None) {
                self.definitions.insert(generator, None);
            }
        }
    }
}

impl Big {
    fn bytes(&self) -> usize {
        size_of::<Big>() + size_of_val(self.value.as_sign_words().1)
    }
}
