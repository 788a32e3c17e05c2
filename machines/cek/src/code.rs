//! The program as flat code, and closures over it in one word each.

use iswim_reduction::{Constant, Halt, delta_in_a_word, delta_on_numbers, rare};
use iswim_syntax::{Name, Number, Op, Roots, Store, Term, View};
use rustc_hash::FxHashMap;

/// `⟨M, ρ⟩`: an integer as it is, or else 32 bits of environment, 28 of code and 4 of form.
/// For a variable, the code is its de Bruijn index.
#[derive(Clone, Copy, PartialEq)]
pub struct Closure(u64);

/// ρ, as the index of its newest binding.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Env(pub u32);

impl Env {
    pub const EMPTY: Env = Env(u32::MAX);
    /// In the `rest` of a binding that has been copied. Its value's environment says where to.
    pub const MOVED: Env = Env(u32::MAX - 1);
}

const ENV: u64 = !0 << 32;
const FORM_BITS: u32 = 4;
// What is not a value ends in `01`, so that each question about a form tests a bit or two.
const VAR: u64 = 0b0001;
const APP: u64 = 0b0101;
const UNARY: u64 = 0b1001;
const BINARY: u64 = 0b1101;
const LAM: u64 = 0b0011;

/// The checker loads millions of terms that are no larger. They need no more room, and no sharing.
const FEW_NODES: usize = 24;

/// A free variable has an index past any environment: this, plus its place among the terms.
const UNBOUND: u32 = 1 << 27;

/// The outermost form of a closure, with its environment handed on to the subterms.
#[repr(u8)]
pub enum Form {
    Var(u32, Env),
    Value,
    App(Closure, Closure),
    Prim(Op, Closure, Option<Closure>),
}

/// A subterm that awaits its environment.
#[derive(Clone, Copy)]
pub struct Template {
    word: u64,
    /// [`ENV`], or zero for a constant, so closing needs no branch.
    env_mask: u64,
}

#[derive(Clone, Copy)]
struct Node {
    left: Template,
    right: Template,
    op: Op,
    parameter: Name,
}

pub struct Code {
    nodes: Vec<Node>,
    /// The term that each node came from.
    terms: Vec<Term>,
    /// The terms that were loaded, which hold all the others.
    roots: Vec<Term>,
    /// The closed λs, which may be shared many times over.
    shared: FxHashMap<Term, Template>,
    truths: [Closure; 2],
    /// The parameter of a node that has none.
    unnamed: Name,
}

impl Closure {
    fn of_form(form: u64, index: usize) -> Closure {
        Closure((index as u64) << FORM_BITS | form)
    }

    #[inline(always)]
    fn form(self) -> u64 {
        self.0 & ((1 << FORM_BITS) - 1)
    }

    #[inline(always)]
    fn index(self) -> u32 {
        self.0 as u32 >> FORM_BITS
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<Number> {
        Number::from_word(self.0)
    }

    /// The environment of a closure that is not an integer.
    #[inline(always)]
    pub fn env(self) -> Env {
        Env((self.0 >> 32) as u32)
    }

    #[inline(always)]
    pub fn with_env(self, env: Env) -> Closure {
        Closure(u64::from(self.0 as u32) | u64::from(env.0) << 32)
    }
}

impl From<Number> for Closure {
    #[inline(always)]
    fn from(number: Number) -> Closure {
        Closure(number.to_word())
    }
}

impl Template {
    const UNUSED: Template = Template { word: 0, env_mask: 0 };

    #[inline(always)]
    pub fn close(self, env: Env) -> Closure {
        self.within(Closure(u64::from(env.0) << 32))
    }

    /// Closes it with the environment of the closure that it is a part of.
    #[inline(always)]
    fn within(self, whole: Closure) -> Closure {
        Closure(self.word | whole.0 & self.env_mask)
    }
}

impl Code {
    pub fn new(store: &mut Store) -> Code {
        let truths = [Number::ZERO.into(); 2];
        let (nodes, terms) = (Vec::with_capacity(FEW_NODES), Vec::with_capacity(FEW_NODES));
        let (roots, shared) = (Vec::with_capacity(FEW_NODES), FxHashMap::default());
        Code { nodes, terms, roots, shared, truths, unnamed: store.name("x") }
    }

    /// Compiles a closed term, and gives `⟨M, ∅⟩`.
    pub fn add(&mut self, store: &Store, term: Term) -> Closure {
        self.roots.push(term);
        let root = self.reserve(store, term);
        // Compiling a node reserves its children, which this loop then comes to.
        while let Some(&term) = self.terms.get(self.nodes.len()) {
            let (op, parameter, left, right) = match store.view(term) {
                View::Lam(parameter, body) => (Op::Add, parameter, body, None),
                View::App(m, n) => (Op::Add, self.unnamed, m, Some(n)),
                View::Prim(op, m, n) => {
                    self.add_truths(store);
                    (op, self.unnamed, m, n)
                }
                _ => (Op::Add, self.unnamed, Number::ZERO.into(), None),
            };
            let left = self.reserve(store, left);
            let right = right.map_or(Template::UNUSED, |term| self.reserve(store, term));
            self.nodes.push(Node { left, right, op, parameter });
        }
        root.close(Env::EMPTY)
    }

    /// δ's booleans are compiled with the first primitive.
    pub fn add_truths(&mut self, store: &Store) {
        if self.truths[0] == self.truths[1] {
            self.truths = [false, true]
                .map(|truth| self.reserve(store, store.truth(truth)).close(Env::EMPTY));
        }
    }

    #[inline(always)]
    fn reserve(&mut self, store: &Store, term: Term) -> Template {
        let form = match store.view(term) {
            View::Int(number) => return Template { word: number.to_word(), env_mask: 0 },
            View::Var(index) => {
                return Template { word: Closure::of_form(VAR, index as usize).0, env_mask: ENV };
            }
            View::Lam(..) => LAM,
            View::App(..) => APP,
            View::Prim(_, _, None) => UNARY,
            View::Prim(..) => BINARY,
            _ => {
                self.terms.push(term);
                let index = UNBOUND as usize + self.terms.len() - 1;
                return Template { word: Closure::of_form(VAR, index).0, env_mask: ENV };
            }
        };
        let is_closed_lambda = form == LAM && store.reach(term) == 0;
        let may_be_shared = is_closed_lambda && self.terms.len() >= FEW_NODES;
        if may_be_shared && let Some(&template) = self.shared.get(&term) {
            return template;
        }
        let open = Closure::of_form(form, self.terms.len());
        let template = if is_closed_lambda && store.is_definition(term) {
            Template { word: open.with_env(Env::EMPTY).0, env_mask: 0 }
        } else {
            Template { word: open.0, env_mask: ENV }
        };
        self.terms.push(term);
        if may_be_shared {
            self.shared.insert(term, template);
        }
        template
    }

    #[inline(always)]
    pub fn view(&self, closure: Closure) -> Form {
        let node = || &self.nodes[closure.index() as usize];
        let has = |bit: u64| closure.0 & bit != 0;
        if closure.0 & 0b11 != 0b01 {
            Form::Value
        } else if has(0b1000) {
            let Node { left, right, op, .. } = node();
            Form::Prim(*op, left.within(closure), has(0b0100).then(|| right.within(closure)))
        } else if has(0b0100) {
            let Node { left, right, .. } = node();
            Form::App(left.within(closure), right.within(closure))
        } else {
            Form::Var(closure.index(), closure.env())
        }
    }

    /// X, M and ρ, if the closure is `⟨(λX.M), ρ⟩`.
    #[inline(always)]
    pub fn lambda(&self, closure: Closure) -> Option<(Name, Template, Env)> {
        // Anything else is past the last node, so one test checks both the form and the bounds.
        let index = (closure.0 as u32 ^ LAM as u32).rotate_right(FORM_BITS);
        let node = self.nodes.get(index as usize)?;
        Some((node.parameter, node.left, closure.env()))
    }

    /// `⟨δ(o, b ...), ∅⟩`. Without the store, only on small integers.
    #[inline(always)]
    pub fn delta(
        &self,
        store: Option<&mut Store>,
        op: Op,
        a: Closure,
        b: Option<Closure>,
    ) -> Result<Closure, Halt> {
        let b = b.unwrap_or(Number::ZERO.into());
        let constant = match (store, a.as_number().zip(b.as_number())) {
            (Some(store), Some((a, b))) => delta_on_numbers(store, op, a, b)?,
            // Small integers are the even words.
            _ if (a.0 | b.0) & 1 == 0
                && let Some(result) = delta_in_a_word(op, a.0 as i64 >> 1, b.0 as i64 >> 1) =>
            {
                result
            }
            _ => return rare(),
        };
        Ok(match constant {
            Constant::Number(number) => number.into(),
            Constant::Truth(truth) => self.truths[usize::from(truth)],
        })
    }

    /// The M of `⟨M, ρ⟩`.
    #[inline]
    pub fn term(&self, closure: Closure) -> Term {
        match closure.as_number() {
            Some(number) => number.into(),
            None if closure.form() == VAR && closure.index() < UNBOUND => {
                Term::var(closure.index())
            }
            None => self.terms[(closure.index() % UNBOUND) as usize],
        }
    }

    pub fn keep(&self, roots: &mut Roots) {
        self.roots.iter().for_each(|&term| roots.keep(term));
    }
}
