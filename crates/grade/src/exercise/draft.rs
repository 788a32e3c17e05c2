//! Random programs that are simply typed, and use every variable that they bind. Nothing is known of
//! the forms that a rule file adds, so their parts are of any type, and the run will tell.

use iswim_notation::{Node, Pattern, Shape};
use iswim_rewrite::{Rules, is_written};
use iswim_syntax::{Op, Source};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use std::ops::Range;
use std::sync::Arc;

const NUMBER_NAMES: &str = "xyznmabcdeijlpqrstu";
const FUNCTION_NAMES: &str = "fghk";
const USUAL_PRIMITIVES: [Op; 7] = [Op::Add, Op::Sub, Op::Sub, Op::Sub, Op::Mul, Op::Add1, Op::Sub1];
/// The most applications and other forms in a program.
const LARGEST: u32 = 48;
const MOST_NEW_FORMS: usize = 4;
/// How deep sorts other than M are written out, and how often a λ is tried that ignores its variable.
const DEEPEST: u32 = 6;
const MOST_BODIES: u32 = 4;

#[derive(Clone, PartialEq)]
enum Type {
    Number,
    Function(Box<Type>, Box<Type>),
}

fn function(parameter: &Type, result: &Type) -> Type {
    Type::Function(parameter.clone().into(), result.clone().into())
}

#[derive(Clone, Default)]
pub struct Draft {
    pub text: String,
    /// Where its numbers, its variables and the forms that ISWIM lacks are.
    pub leaves: Vec<Range<usize>>,
    /// Whether it has a λ, and one of the machine's own forms if it has any.
    pub is_typical: bool,
    /// Each variable in scope, with its type and whether it has been used.
    scope: Vec<(char, Type, bool)>,
    binders: usize,
    new_forms: usize,
}

impl Draft {
    /// One that was made in some other way.
    pub fn of(text: String) -> Draft {
        Draft { text, is_typical: true, ..Draft::default() }
    }
}

pub struct Drafter {
    rules: Arc<Rules>,
    random: Pcg64Mcg,
    pub has_integers: bool,
    primitives: Vec<Op>,
    /// The forms that ISWIM lacks.
    forms: Vec<Pattern>,
    size: u32,
    /// Whether to make slips of type, and to use zero and every primitive.
    is_faulty: bool,
    draft: Draft,
    /// The terms that may yet be tried for this draft.
    patience: u32,
}

impl Drafter {
    /// One for a grammar that has ISWIM's λ and application.
    pub fn new(rules: &Arc<Rules>, seed: u64) -> Option<Drafter> {
        let reads = |text: &str| rules.parse_term(&Source::new("", text)).is_ok();
        let has = |op: &Op| reads(&format!("({}{})", op.symbol(), " 1".repeat(op.arity())));
        let grammar = &rules.grammar;
        let is_new = |form: &&Pattern| {
            is_written(form)
                && grammar
                    .keywords(form)
                    .any(|word| word.word().and_then(Op::from_symbol).is_none())
        };
        let forms =
            grammar.terms().alternatives.iter().flat_map(|(form, _)| match grammar.sort_of(form) {
                Some(sort) => sort.alternatives.iter().map(|(form, _)| form).collect(),
                None => vec![form],
            });
        (grammar.syntax.is_bracketed && reads("((λx.x) (λx.x))")).then(|| Drafter {
            rules: rules.clone(),
            random: Pcg64Mcg::seed_from_u64(seed),
            has_integers: reads("1"),
            primitives: Op::ALL.iter().copied().filter(has).collect(),
            forms: forms.filter(is_new).cloned().collect(),
            size: 3,
            is_faulty: false,
            draft: Draft::default(),
            patience: 0,
        })
    }

    /// By chance, makes later drafts larger or smaller.
    pub fn resize(&mut self, change: i32, percent: u32) {
        if self.chance(percent) {
            self.size = self.size.saturating_add_signed(change).clamp(1, LARGEST);
        }
    }

    pub fn draft(&mut self, is_faulty: bool) -> Option<Draft> {
        (self.draft, self.is_faulty, self.patience) = (Draft::default(), is_faulty, 1000);
        let size = self.size + self.below(3) - 1;
        self.term(&Type::Number, size)?;
        let is_typical =
            self.draft.binders > 0 && (self.draft.new_forms > 0 || self.forms.is_empty());
        Some(Draft { is_typical, ..std::mem::take(&mut self.draft) })
    }

    fn below(&mut self, bound: u32) -> u32 {
        self.random.random_range(0..bound.max(1))
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, all: &[T]) -> Option<T> {
        all.get(self.below(all.len() as u32) as usize).cloned()
    }

    fn write(&mut self, text: &str) -> &mut Drafter {
        self.draft.text += text;
        self
    }

    fn leaf(&mut self, text: &str) {
        let start = self.draft.text.len();
        self.draft.leaves.push(start..start + text.len());
        self.write(text);
    }

    /// Writes a term that has about `size` applications.
    fn term(&mut self, wanted: &Type, size: u32) -> Option<()> {
        self.patience = self.patience.checked_sub(1)?;
        let slip = (self.is_faulty && self.chance(8)).then(|| self.some_type());
        let wanted = slip.as_ref().unwrap_or(wanted);
        let is_callee =
            |known: &Type| matches!(known, Type::Function(_, result) if **result == *wanted);
        match wanted {
            _ if size == 0
                && let Some(index) = self.variable(|known| known == wanted, 60) =>
            {
                self.mention(index)
            }
            _ if size > 0 && self.wants_new_form(wanted) => {
                let form = self.pick(&self.forms.clone())?;
                let start = self.draft.text.len();
                self.draft.new_forms += 1;
                self.instance(&form, wanted, size - 1, DEEPEST)?;
                // A form such as `(set x x)` does nothing that shows.
                let words = Vec::from_iter(self.draft.text[start..].split([' ', ')']));
                if matches!(words[..], [_, first, second, ""] if first == second) {
                    return None;
                }
                self.draft.leaves.push(start..self.draft.text.len());
            }
            _ if size > 0
                && let Some(index) = self.variable(is_callee, 25) =>
            {
                let Type::Function(parameter, _) = self.draft.scope[index].1.clone() else {
                    return None;
                };
                self.write("(").mention(index);
                self.write(" ").term(&parameter, size - 1)?;
                self.write(")");
            }
            Type::Function(parameter, result) if size == 0 || self.chance(60) => {
                return self.lambda(parameter, |drafter| drafter.term(result, size));
            }
            Type::Number if size == 0 => self.number()?,
            Type::Number
                if self.chance(55)
                    && let Some(op) = self.primitive() =>
            {
                let first = if op.arity() == 1 { size - 1 } else { self.below(size) };
                self.write("(").write(op.symbol());
                for size in [first, size - 1 - first].into_iter().take(op.arity()) {
                    self.write(" ").term(wanted, size)?;
                }
                self.write(")");
            }
            _ => {
                // Most of the work is in the function.
                let (parameter, own) = (self.some_type(), self.below(size).max(self.below(size)));
                self.write("(").term(&function(&parameter, wanted), own)?;
                self.write(" ").term(&parameter, size - 1 - own)?;
                self.write(")");
            }
        }
        Some(())
    }

    fn wants_new_form(&mut self, wanted: &Type) -> bool {
        let has_room = self.draft.new_forms < self.forms.len().clamp(2, MOST_NEW_FORMS);
        let percent = if *wanted == Type::Number { (150 / self.size).min(30) } else { 3 };
        !self.forms.is_empty() && has_room && self.chance(percent)
    }

    fn some_type(&mut self) -> Type {
        if self.chance(70) { Type::Number } else { function(&Type::Number, &Type::Number) }
    }

    fn number(&mut self) -> Option<()> {
        if !self.has_integers {
            return self.lambda(&Type::Number, |drafter| drafter.term(&Type::Number, 0));
        }
        let odd = (self.is_faulty && self.chance(30)).then(|| self.pick(&[0, -1])).flatten();
        let number = odd.unwrap_or_else(|| 2 + self.below(8) as i32);
        self.leaf(&number.to_string());
        Some(())
    }

    fn primitive(&mut self) -> Option<Op> {
        let usual =
            Vec::from_iter(USUAL_PRIMITIVES.into_iter().filter(|op| self.primitives.contains(op)));
        let all = if self.is_faulty || usual.is_empty() { self.primitives.clone() } else { usual };
        self.pick(&all)
    }

    /// A variable whose type `suits`: one that is yet to be used, or by chance any.
    fn variable(&mut self, suits: impl Fn(&Type) -> bool, percent: u32) -> Option<usize> {
        let scope = &self.draft.scope;
        let is_hidden = |at: usize| scope[at + 1..].iter().any(|later| later.0 == scope[at].0);
        let all =
            Vec::from_iter((0..scope.len()).filter(|&at| suits(&scope[at].1) && !is_hidden(at)));
        match all.iter().rfind(|&&form| !scope[form].2) {
            Some(&unused) if self.chance(percent + 35) => Some(unused),
            _ => self.pick(&all).filter(|_| self.chance(percent)),
        }
    }

    fn mention(&mut self, index: usize) {
        self.draft.scope[index].2 = true;
        self.leaf(&self.draft.scope[index].0.to_string());
    }

    /// A λ whose body uses its variable. Now and then that hides another.
    fn lambda(
        &mut self,
        parameter: &Type,
        body: impl Fn(&mut Drafter) -> Option<()>,
    ) -> Option<()> {
        let letters = if *parameter == Type::Number { NUMBER_NAMES } else { FUNCTION_NAMES };
        let is_new = |letter: &char| !self.draft.text.contains(&format!("λ{letter}."));
        let is_free = |name: &char| self.draft.scope.iter().all(|bound| bound.0 != *name);
        let mut letters = letters
            .chars()
            .filter(|letter| self.rules.dialect.usage(&letter.to_string()).is_none());
        let name = letters.clone().find(is_new).or_else(|| letters.find(is_free))?;
        let outer =
            self.draft.scope.iter().rfind(|outer| outer.1 == *parameter).map(|outer| outer.0);
        let name = outer.filter(|_| self.chance(35)).unwrap_or(name);
        let before = self.draft.clone();
        for _ in 0..MOST_BODIES {
            self.draft.binders += 1;
            self.draft.scope.push((name, parameter.clone(), false));
            if body(self.write(&format!("(λ{name}."))).is_some() && self.draft.scope.pop()?.2 {
                self.write(")");
                return Some(());
            }
            self.draft = before.clone();
        }
        None
    }

    /// Writes something that a pattern of the grammar matches.
    fn instance(&mut self, pattern: &Pattern, wanted: &Type, size: u32, depth: u32) -> Option<()> {
        let (rules, depth) = (self.rules.clone(), depth.checked_sub(1)?);
        match (&pattern.node, rules.grammar.sort_of(pattern)) {
            (_, Some(sort)) if sort.shape == rules.grammar.terms().shape => {
                let other = self.chance(35).then(|| function(&self.some_type(), wanted));
                let other = other.map(|callee| {
                    if self.chance(70) {
                        function(&function(wanted, wanted), wanted)
                    } else {
                        callee
                    }
                });
                self.term(other.as_ref().unwrap_or(wanted), size)?;
            }
            (_, Some(sort)) => match sort.built_in {
                Some(Shape::Integer) => self.number()?,
                Some(Shape::Variable) => {
                    let index = self.variable(|known| known == wanted, 100)?;
                    self.draft.scope[index].2 = true;
                    self.write(&self.draft.scope[index].0.to_string());
                }
                Some(_) => drop(self.primitive().map(|op| self.write(op.symbol()))?),
                None => {
                    let written = Vec::from_iter(
                        sort.alternatives
                            .iter()
                            .map(|(form, _)| form)
                            .filter(|form| is_written(form)),
                    );
                    let chosen = self.pick(&written)?;
                    self.instance(chosen, wanted, size, depth)?;
                }
            },
            (Node::Lambda(parts), _) => {
                let parameter = self.some_type();
                self.lambda(&parameter, |drafter| {
                    drafter.instance(&parts[1], wanted, size, depth)
                })?;
            }
            (Node::List(_, elements), _) => {
                let times =
                    |drafter: &mut Drafter, repeats| if repeats { 1 + drafter.below(3) } else { 1 };
                let parts = Vec::from_iter(elements.iter().flat_map(|element| {
                    vec![&element.pattern; times(self, element.repeats) as usize]
                }));
                let holds_term = |part: &Pattern| {
                    part.word().is_none()
                        || rules.grammar.sort_of(part).is_some_and(|sort| sort.built_in.is_none())
                };
                let mut size = size;
                for (index, part) in parts.iter().enumerate() {
                    let is_last = !parts[index + 1..].iter().any(|part| holds_term(part));
                    let own = if is_last { size } else { self.below(size + 1) };
                    size -= if holds_term(part) { own } else { 0 };
                    self.write(if index == 0 { "(" } else { " " })
                        .instance(part, wanted, own, depth)?;
                }
                self.write(")");
            }
            _ => drop(self.write(&pattern.to_string())),
        }
        Some(())
    }
}
