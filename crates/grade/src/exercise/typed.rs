//! Random ISWIM programs that are simply typed, and use every variable that they bind. Few programs
//! that a grammar gives by chance are like that, and those that are do little.

use iswim_notation::{Bracket, Heap, Kind, ShapeId, Tree};
use iswim_rewrite::Chance;
use iswim_syntax::Op;

/// Subtraction is the commonest, as it shows the order of its operands.
pub const USUAL_PRIMITIVES: [Op; 7] =
    [Op::Add, Op::Sub, Op::Sub, Op::Sub, Op::Mul, Op::Add1, Op::Sub1];
/// The most applications in a program, and the most forms that ISWIM lacks.
const LARGEST: usize = 48;
const MOST_OWN_FORMS: usize = 3;
const NUMBER_NAMES: &str = "xyznmabcdeijlpqrstu";
const FUNCTION_NAMES: &str = "fghk";
/// How often a form of the file's own is looked for, and a body that uses its variable.
const MOST_FORMS: usize = 20;
const MOST_BODIES: usize = 3;

#[derive(Clone, PartialEq)]
enum Type {
    Number,
    Function(Box<Type>, Box<Type>),
}

fn function(parameter: &Type, result: &Type) -> Type {
    Type::Function(parameter.clone().into(), result.clone().into())
}

#[derive(Clone)]
struct Binding {
    name: char,
    its_type: Type,
    is_used: bool,
}

pub struct Drafter<'a> {
    heap: &'a mut Heap,
    chance: &'a mut Chance,
    /// The sort of programs.
    terms: ShapeId,
    scope: Vec<Binding>,
    /// Whether to make slips of type, and to use zero and every primitive, as the rules for errors need.
    is_careless: bool,
    /// The forms that ISWIM lacks which it may yet write.
    own_forms: usize,
}

/// A program of the sort `terms` that gives a number, and may take about so many steps.
pub fn program(
    heap: &mut Heap,
    chance: &mut Chance,
    terms: ShapeId,
    steps: usize,
    adds_forms: bool,
) -> Option<Tree> {
    // An application takes one step on some machines and five on others, so small is likelier.
    let most = 1 + chance.below(LARGEST.min(steps + 2));
    let size = 1 + chance.below(most);
    let own_forms = if adds_forms { 1 + chance.below(MOST_OWN_FORMS) } else { 0 };
    let is_careless = chance.one_in(4);
    chance.renew(size as u32);
    Drafter { heap, chance, terms, scope: Vec::new(), is_careless, own_forms }
        .term(&Type::Number, size)
}

/// Whether it is a form that ISWIM lacks.
pub fn is_own_form(heap: &Heap, tree: Tree) -> bool {
    let is_keyword = |part| heap.kind(part) == Kind::Word && heap.primitive(part).is_none();
    heap.kind(tree) == Kind::Form && heap.elements(tree).any(is_keyword)
}

impl Drafter<'_> {
    fn term(&mut self, wanted: &Type, size: usize) -> Option<Tree> {
        let slips = self.is_careless && self.chance.one_in(12);
        let wanted = &if slips { self.some_type() } else { wanted.clone() };
        let gives_it = |known: &Type| matches!(known, Type::Function(_, to) if **to == *wanted);
        if size == 0 {
            if let Some((variable, _)) = self.variable(|known| known == wanted, 60) {
                return Some(variable);
            }
        } else if self.own_forms > 0 && *wanted == Type::Number && self.chance.one_in(3) {
            return self.own_form(size - 1);
        } else if let Some((callee, Type::Function(parameter, _))) = self.variable(gives_it, 25) {
            let argument = self.term(&parameter, size - 1)?;
            return Some(self.heap.list(Bracket::Form, &[callee, argument], false));
        }
        match wanted {
            Type::Function(parameter, result) if size == 0 || self.percent(60) => {
                self.lambda(parameter, |drafter| drafter.term(result, size))
            }
            Type::Number if size == 0 => self.number(),
            Type::Number if self.percent(55) => {
                self.operation(size - 1).or_else(|| self.application(wanted, size - 1))
            }
            _ => self.application(wanted, size - 1),
        }
    }

    fn application(&mut self, wanted: &Type, size: usize) -> Option<Tree> {
        // Most of the work is in the function.
        let share = self.chance.below(size + 1).max(self.chance.below(size + 1));
        let parameter = self.some_type();
        let callee = self.term(&function(&parameter, wanted), share)?;
        let argument = self.term(&parameter, size - share)?;
        Some(self.heap.list(Bracket::Form, &[callee, argument], false))
    }

    /// There is none if the grammar lacks the primitive that it picks.
    fn operation(&mut self, size: usize) -> Option<Tree> {
        let all = if self.is_careless { Op::ALL } else { &USUAL_PRIMITIVES[..] };
        let op = all[self.chance.below(all.len())];
        let mut parts = vec![self.heap.integer(1); 1 + op.arity()];
        parts[0] = self.heap.word(op.symbol());
        let model = self.heap.list(Bracket::Form, &parts, false);
        if !self.heap.is(model, self.terms) {
            return None;
        }
        let share = if op.arity() == 1 { size } else { self.chance.below(size + 1) };
        for (operand, size) in parts[1..].iter_mut().zip([share, size - share]) {
            *operand = self.term(&Type::Number, size)?;
        }
        Some(self.heap.list(Bracket::Form, &parts, false))
    }

    /// In a grammar that has no integers, a λ stands for one.
    fn number(&mut self) -> Option<Tree> {
        let is_odd = self.is_careless && self.chance.one_in(3);
        let (least, count) = if is_odd { (-1, 2) } else { (2, 8) };
        let number = self.heap.integer(least + self.chance.below(count) as i64);
        if self.heap.is(number, self.terms) {
            return Some(number);
        }
        self.lambda(&Type::Number, |drafter| drafter.term(&Type::Number, 0))
    }

    /// A variable whose type `suits`: most likely one that is yet to be used, or by chance any.
    fn variable(&mut self, suits: impl Fn(&Type) -> bool, percent: usize) -> Option<(Tree, Type)> {
        let scope = &self.scope;
        let is_hidden = |at: usize| scope[at + 1..].iter().any(|own| own.name == scope[at].name);
        let usable = (0..scope.len()).filter(|&at| suits(&scope[at].its_type) && !is_hidden(at));
        let usable = Vec::from_iter(usable);
        let chosen = match usable.iter().copied().rfind(|&at| !scope[at].is_used) {
            Some(unused) if self.percent(percent + 35) => unused,
            _ if self.percent(percent) => *self.chance.any_of(&usable)?,
            _ => return None,
        };
        let binding = &mut self.scope[chosen];
        binding.is_used = true;
        Some((self.heap.variable(&binding.name.to_string()), binding.its_type.clone()))
    }

    /// A λ whose body uses its variable. Now and then that hides another.
    fn lambda(
        &mut self,
        parameter: &Type,
        body: impl Fn(&mut Self) -> Option<Tree>,
    ) -> Option<Tree> {
        let before = self.scope.clone();
        let letters = if *parameter == Type::Number { NUMBER_NAMES } else { FUNCTION_NAMES };
        let name = match before.iter().rfind(|outer| outer.its_type == *parameter) {
            Some(outer) if self.percent(35) => outer.name,
            _ => letters.chars().find(|&letter| before.iter().all(|own| own.name != letter))?,
        };
        for _ in 0..MOST_BODIES {
            self.scope.push(Binding { name, its_type: parameter.clone(), is_used: false });
            // A failure within is final, or the retries of nested λs would multiply.
            let body = body(self)?;
            if self.scope.pop()?.is_used {
                let variable = self.heap.variable(&name.to_string());
                return Some(self.heap.lambda(variable, body));
            }
            self.scope = before.clone();
        }
        None
    }

    fn own_form(&mut self, size: usize) -> Option<Tree> {
        self.own_forms -= 1;
        for _ in 0..MOST_FORMS {
            let form = self.chance.form(self.heap, self.terms);
            if is_own_form(self.heap, form) {
                return self.filled(form, size);
            }
        }
        None
    }

    /// A form with terms for its unknowns. Their types are a guess, and the run will tell.
    fn filled(&mut self, form: Tree, size: usize) -> Option<Tree> {
        match self.heap.kind(form) {
            Kind::Lambda => {
                let (parameter, body) = (self.some_type(), self.heap.parts(form).1);
                self.lambda(&parameter, |drafter| drafter.filled(body, size))
            }
            Kind::Form => {
                let mut parts = self.heap.children(form);
                for part in &mut parts {
                    let share = self.chance.below(size + 1);
                    *part = self.filled(*part, share)?;
                }
                Some(self.heap.list(Bracket::Form, &parts, false))
            }
            Kind::Unknown => {
                let sort = self.heap.shape_of_unknown(form);
                let handler = function(&Type::Number, &Type::Number);
                let wanted = match self.chance.below(8) {
                    0 => handler,
                    1 | 2 => function(&handler, &Type::Number),
                    _ => Type::Number,
                };
                let term = self.term(&wanted, if sort == self.terms { size } else { 0 })?;
                let fits = self.heap.is(term, sort);
                Some(if fits { term } else { self.chance.tree(self.heap, sort, 1) })
            }
            _ => Some(form),
        }
    }

    fn some_type(&mut self) -> Type {
        if self.percent(70) { Type::Number } else { function(&Type::Number, &Type::Number) }
    }

    fn percent(&mut self, percent: usize) -> bool {
        self.chance.below(100) < percent
    }
}
