//! Random programs, led by simple types so that most of them do real work.
//!
//! They are written as text, with few names, so that shadowing is common. Beside the plain forms are
//! the idioms that a compiler looks for, and near misses of each.

mod forms;
mod idioms;
mod integers;
mod recursion;

use super::language::{Language, STEPS_OF_A_TERM, Type};
use iswim_syntax::{Program, Source};
use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

const NAMES: [&str; 6] = ["x", "y", "z", "f", "g", "n"];
const OMEGA: &str = "((λx.x x) (λx.x x))";
/// Programs grow over this many, so that the first counterexample tends to be a small one.
const WARM_UP: u64 = 200;

/// After this many programs that its language does not admit, types are of no use to it.
const TYPED_ATTEMPTS: u64 = 8;
/// How many programs are made for one place, before it is left empty.
const MOST_ATTEMPTS: u64 = 50;

impl Language {
    /// The random program at an index. It depends on nothing else but the seed.
    pub fn random(&self, seed: u64, index: u64) -> Option<Program> {
        (0..MOST_ATTEMPTS).find_map(|attempt| {
            let mut program = self.read(&text(seed, index, attempt, Some(self)))?;
            let term = program.term();
            let term = self.narrowed(program.store_mut(), term)?;
            self.admits(program.store(), term, STEPS_OF_A_TERM)
                .then(|| Program::from_term(program.store().clone(), term))
        })
    }
}

pub fn program(seed: u64, index: u64) -> Program {
    let text = text(seed, index, 0, None);
    Program::parse(&Source::new("random", &text)).expect("a generated program is well formed")
}

/// A program that has the new forms of `language`, but may yet have what that leaves out.
fn text(seed: u64, index: u64, attempt: u64, language: Option<&Language>) -> String {
    // Neighbouring seeds must not give the same programs in another order.
    let stream: u64 = Pcg64Mcg::seed_from_u64(seed).random();
    let random = Pcg64Mcg::seed_from_u64(stream ^ index ^ attempt << 56);
    let mut generator = Generator { random, language, scope: Vec::new(), slips: 0, novelty: 0 };
    generator.slips = generator.pick(&[0, 0, 0, 0, 0, 3, 10]);
    let largest = generator.pick(&[6, 12, 12, 24, 24, 40]);
    let size = 2 + largest * index.min(WARM_UP) as u32 / WARM_UP as u32;
    if let Some(language) = language {
        let has_new_forms = language.forms.iter().any(|form| form.is_new);
        generator.novelty = if has_new_forms { generator.pick(&[10, 25, 25, 45]) } else { 0 };
        if language.restrictions.is_pure || attempt >= TYPED_ATTEMPTS || generator.chance(5) {
            return generator.untyped(size, true);
        }
    }
    let wanted = if generator.chance(92) { Type::Int } else { generator.some_type(2) };
    generator.term(&wanted, size)
}

type Variable = (String, Type);

/// Each method writes a term of a wanted type. `size` bounds it, and so the recursion here.
struct Generator<'a> {
    random: Pcg64Mcg,
    language: Option<&'a Language>,
    /// The percentage of subterms that are forms which ISWIM lacks.
    novelty: u32,
    scope: Vec<Variable>,
    /// The percentage of subterms that are stuck, divergent or of the wrong type.
    slips: u32,
}

impl Generator<'_> {
    fn term(&mut self, wanted: &Type, size: u32) -> String {
        if self.chance(self.slips) {
            return self.slip(size / 2);
        } else if self.slips > 0 && size > 1 && self.chance(1) {
            return self.race(wanted);
        } else if self.novelty > 0 && size > 0 && self.chance(self.novelty) {
            let outlives = *wanted == Type::Int && self.chance(15);
            let form = if outlives {
                self.outlived_form(size - 1)
            } else {
                self.new_form(wanted, size - 1)
            };
            return form.unwrap_or_else(|| self.leaf(wanted));
        } else if size <= 1 {
            return self.leaf(wanted);
        }
        let size = size - 1;
        match self.below(100) {
            0..25 if let Some(call) = self.call(wanted, size) => call,
            0..48 => self.introduction(wanted, size),
            48..62 => self.binding(wanted, size),
            62..68 => self.application(wanted, size),
            68..79 => self.choice(wanted, size),
            79..87 => self.known_function(wanted, size),
            87..90 => self.escaping_closure(wanted, size),
            90..93 => self.iteration(wanted, size),
            _ if size >= 4 => self.recursion(wanted, size),
            _ => self.introduction(wanted, size),
        }
    }

    fn leaf(&mut self, wanted: &Type) -> String {
        let variables = self.visible(|its_type| its_type == wanted);
        if !variables.is_empty() && self.chance(75) {
            return self.pick(&variables).0;
        }
        match wanted {
            Type::Int => self.integer(),
            Type::Bool if self.chance(40) => self.boolean(),
            _ => self.introduction(wanted, 0),
        }
    }

    /// The form that makes a value of this type: a primitive, or a λ.
    fn introduction(&mut self, wanted: &Type, size: u32) -> String {
        match wanted {
            Type::Fun(parameter, result) => self.lambda(&[Type::clone(parameter)], result, size),
            Type::Bool => self.test(size),
            Type::Made(_) => self.new_form(wanted, size).unwrap_or_else(|| self.integer()),
            _ => self.arithmetic(size),
        }
    }

    fn lambda(&mut self, parameters: &[Type], result: &Type, size: u32) -> String {
        let named: Vec<Variable> =
            parameters.iter().map(|parameter| (self.name(), parameter.clone())).collect();
        let body = self.within(&named, |generator| generator.term(result, size));
        format!("(λ{}.{body})", names(&named))
    }

    /// A variable, applied to as many arguments as it takes to give the wanted type.
    fn call(&mut self, wanted: &Type, size: u32) -> Option<String> {
        let callable =
            self.visible(|its_type| its_type != wanted && its_type.arguments_for(wanted).is_some());
        let (name, its_type) = (!callable.is_empty()).then(|| self.pick(&callable))?;
        Some(self.applied(&name, &its_type.arguments_for(wanted)?, size))
    }

    fn applied(&mut self, function: &str, parameters: &[Type], size: u32) -> String {
        let each = size / parameters.len().max(1) as u32;
        let arguments: Vec<String> =
            parameters.iter().map(|parameter| self.term(parameter, each)).collect();
        format!("({function} {})", arguments.join(" "))
    }

    /// `((λx.N) M)`
    fn binding(&mut self, wanted: &Type, size: u32) -> String {
        let bound = [self.some_type(2)];
        let function = self.lambda(&bound, wanted, size - size / 3);
        self.applied(&function, &bound, size / 3)
    }

    /// `(M N ...)`, for any M.
    fn application(&mut self, wanted: &Type, size: u32) -> String {
        let parameters: Vec<Type> = (0..=self.below(3)).map(|_| self.some_type(1)).collect();
        let function = self.term(&Type::curried(&parameters, wanted), size / 2);
        self.applied(&function, &parameters, size / 2)
    }

    /// A term that is stuck, or diverges, or has whatever type.
    fn slip(&mut self, size: u32) -> String {
        match self.below(100) {
            0..45 => {
                let any = self.some_type(1);
                self.introduction(&any, size)
            }
            45..60 => format!("({} {})", self.leaf(&Type::Int), self.leaf(&Type::Int)),
            60..70 => format!("({} {} 0)", self.pick(&["/", "%"]), self.leaf(&Type::Int)),
            70..75 => format!("(^ {} -1)", self.leaf(&Type::Int)),
            75..88 if let variables @ [_, ..] = &self.visible(|_| true)[..] => {
                self.pick(variables).0
            }
            75..88 => self.integer(),
            88..99 => OMEGA.into(),
            _ => "((λx.x x x) (λx.x x x))".into(),
        }
    }

    fn some_type(&mut self, depth: u32) -> Type {
        if let Some(made) = self.made_type() {
            return made;
        }
        match self.below(10) {
            0..4 if depth > 0 => {
                let parameters: Vec<Type> =
                    (0..self.pick(&[1, 1, 2, 3])).map(|_| self.some_type(depth - 1)).collect();
                Type::curried(&parameters, &self.some_type(0))
            }
            4 => Type::Bool,
            _ => Type::Int,
        }
    }

    /// The variables that are not shadowed and whose type will do.
    fn visible(&self, will_do: impl Fn(&Type) -> bool) -> Vec<Variable> {
        let is_shadowed =
            |at: usize| self.scope[at + 1..].iter().any(|known| known.0 == self.scope[at].0);
        let usable =
            (0..self.scope.len()).filter(|&at| !is_shadowed(at) && will_do(&self.scope[at].1));
        usable.map(|at| self.scope[at].clone()).collect()
    }

    fn within<T>(&mut self, variables: &[Variable], write: impl FnOnce(&mut Self) -> T) -> T {
        self.scope.extend_from_slice(variables);
        let written = write(self);
        self.scope.truncate(self.scope.len() - variables.len());
        written
    }

    fn name(&mut self) -> String {
        self.pick(&NAMES).into()
    }

    /// Names that differ from each other, though they may shadow.
    fn distinct_names(&mut self, count: usize) -> Vec<String> {
        let first = self.below(NAMES.len() as u32) as usize;
        let name = |n: usize| {
            if n < NAMES.len() { NAMES[(first + n) % NAMES.len()].into() } else { format!("p{n}") }
        };
        (0..count).map(name).collect()
    }

    /// Of 32 bits, so that a seed gives the same programs on every platform.
    fn below(&mut self, bound: u32) -> u32 {
        self.random.random_range(0..bound)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.below(100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len() as u32) as usize].clone()
    }
}

/// `x y z`
fn names(variables: &[Variable]) -> String {
    Vec::from_iter(variables.iter().map(|(name, _)| name.as_str())).join(" ")
}
