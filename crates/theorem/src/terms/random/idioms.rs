//! Choices, calls of known functions and closures, as people write them and as they nearly do.

use super::{Generator, OMEGA, Type, Variable, names};

impl Generator<'_> {
    /// A Church boolean, or a function that looks like one and is not.
    pub(super) fn boolean(&mut self) -> String {
        let real = ["(λx y.x)", "(λx y.y)", "(λx x.x)"];
        let alike = ["(λx.(λz.λy.z) x)", "(λx y.(λz.z) y)", "(λx y.(iszero 0) y x)"];
        let choices = if self.chance(60) { real } else { alike };
        self.pick(&choices).into()
    }

    /// A boolean that selects an arm.
    pub(super) fn choice(&mut self, wanted: &Type, size: u32) -> String {
        let condition = if self.chance(self.slips) { Type::Int } else { Type::Bool };
        let test = self.term(&condition, size / 3);
        let arms = [wanted.clone(), wanted.clone()];
        match self.below(100) {
            0..50 => self.applied(&format!("if {test}"), &arms, size - size / 3),
            // Both arms are evaluated.
            50..70 => self.applied(&test, &arms, size - size / 3),
            // The arms use their parameter, or are not λs, or are given more than a constant.
            70..90 => {
                let parameter = self.some_type(1);
                let thunk = Type::curried(std::slice::from_ref(&parameter), wanted);
                self.applied(&test, &[thunk.clone(), thunk, parameter], size - size / 3)
            }
            // What is in the boolean's place calls both arms, or neither.
            _ => {
                let impostor = self.pick(&[
                    "(λx y z.(λn.y z) (x z))",
                    "(λx y z.x (add1 z))",
                    "(λx y.(λz.x) (y 1))",
                ]);
                self.applied(&format!("if {impostor}"), &arms, size - size / 3)
            }
        }
    }

    /// A curried function that is bound to a name, and then given too few arguments, or just enough,
    /// or more than it has λs.
    pub(super) fn known_function(&mut self, wanted: &Type, size: u32) -> String {
        let count = self.pick(&[1, 1, 2, 2, 2, 3, 3, 4, 5, 8, 9, 11]);
        let parameters: Vec<Variable> = (self.distinct_names(count).into_iter())
            .map(|name| (name, self.some_type(u32::from(count < 4))))
            .collect();
        let types: Vec<Type> = parameters.iter().map(|parameter| parameter.1.clone()).collect();
        let function = self.staged(&parameters, wanted, size / 2);

        let (name, its_type) = (self.name(), Type::curried(&types, wanted));
        let body = self.within(&[(name.clone(), its_type)], |generator| {
            generator.uses_of(&name, &types, wanted, size / 2)
        });
        match self.below(10) {
            // Passing it through another function hides which it is.
            0..3 => format!("((λ{name}.{body}) ((λx.x) {function}))"),
            3 => format!("((λx.x {function}) (λ{name}.{body}))"),
            _ => format!("((λ{name}.{body}) {function})"),
        }
    }

    /// `λx y z.M`, perhaps with work between two of its λs.
    fn staged(&mut self, parameters: &[Variable], result: &Type, size: u32) -> String {
        let first = if self.chance(70) {
            parameters.len()
        } else {
            1 + self.below(parameters.len() as u32) as usize
        };
        let (now, later) = parameters.split_at(first);
        let body = self.within(now, |generator| match later {
            [] => generator.using_all(now, result, size),
            _ => {
                let between = if generator.chance(15) {
                    generator.slip(0)
                } else {
                    generator.term(&Type::Int, size / 2)
                };
                let bound = [(generator.name(), Type::Int)];
                let rest = generator.within(&bound, |inner| inner.staged(later, result, size / 2));
                format!("((λ{}.{rest}) {between})", bound[0].0)
            }
        });
        format!("(λ{}.{body})", names(now))
    }

    /// A body in which each integer parameter matters, and matters differently.
    fn using_all(&mut self, parameters: &[Variable], result: &Type, size: u32) -> String {
        let body = self.term(result, size);
        let integers =
            parameters.iter().filter(|parameter| parameter.1 == Type::Int && *result == Type::Int);
        if parameters.len() > 3 || self.chance(30) {
            integers.fold(body, |sum, (name, _)| format!("(- {name} (* 2 {sum}))"))
        } else {
            body
        }
    }

    fn uses_of(&mut self, name: &str, types: &[Type], wanted: &Type, size: u32) -> String {
        match self.below(10) {
            0..4 => self.applied(name, types, size),
            4..6 if *wanted == Type::Int => {
                format!(
                    "(- {} {})",
                    self.applied(name, types, size / 2),
                    self.applied(name, types, size / 2)
                )
            }
            4..8 if types.len() > 1 => {
                let (now, later) = types.split_at(1 + self.below(types.len() as u32 - 1) as usize);
                let partial = self.applied(name, now, size / 2);
                let bound = [(self.name(), Type::curried(later, wanted))];
                let rest = self.within(&bound, |generator| {
                    generator.uses_of(&bound[0].0, later, wanted, size / 2)
                });
                format!("((λ{}.{rest}) {partial})", bound[0].0)
            }
            // Whether this is stuck or diverges depends on the order of the calls and the arguments.
            8 if self.slips > 0 => {
                let all_but_last = self.applied(name, &types[..types.len() - 1], size);
                format!("({all_but_last} {})", self.slip(0))
            }
            _ => self.term(wanted, size),
        }
    }

    /// One part is stuck and another diverges, so the outcome shows which of them ran first.
    pub(super) fn race(&mut self, wanted: &Type) -> String {
        let stuck = self.pick(&["(0 0)", "(/ 1 0)", "(add1 (λx.x))"]);
        let [first, second] = self.pick(&[[stuck, OMEGA], [OMEGA, stuck]]);
        let (parameters, arguments) = self.pick(&[("x", "0"), ("x y", "0 1"), ("x y z", "0 1 2")]);
        let function = format!("(λ{parameters}.(λn.λg.n) {first})");
        match self.below(6) {
            0 => format!("({} {first} {second})", self.pick(&["+", "-", "<", "(λx y.y)"])),
            1 => format!("({} {first} {second})", self.leaf(wanted)),
            2 => format!("({function} {arguments} {second})"),
            3 => format!("((λf.f {arguments} {second}) {function})"),
            4 => format!("((λf.f {arguments} {second}) ((λx.x) {function}))"),
            _ => format!("((λx.(λy.- y x) {second}) {first})"),
        }
    }

    /// A closure that is called where its variable's name means something else.
    pub(super) fn escaping_closure(&mut self, wanted: &Type, size: u32) -> String {
        let [x, f, y] = &self.distinct_names(3)[..] else { unreachable!("three were asked for") };
        let inner = [(x.clone(), Type::Int), (y.clone(), Type::Int)];
        let body = self.within(&inner, |generator| generator.using_all(&inner, wanted, size / 2));
        let captured = self.term(&Type::Int, size / 4);
        let outer = [(f.clone(), Type::curried(&[Type::Int], wanted)), (x.clone(), Type::Int)];
        let call = self.within(&outer, |generator| generator.applied(f, &[Type::Int], size / 4));
        format!("((λ{f} {x}.{call}) ((λ{x} {y}.{body}) {captured}) {})", self.integer())
    }

    /// A Church numeral at work.
    pub(super) fn iteration(&mut self, wanted: &Type, size: u32) -> String {
        let (two, three) = ("(λf x.f (f x))", "(λf x.f (f (f x)))");
        let numeral =
            self.pick(&[two.into(), three.into(), "(λf x.x)".into(), format!("({two} {two})")]);
        let step = Type::curried(std::slice::from_ref(wanted), wanted);
        self.applied(&numeral, &[step, wanted.clone()], size)
    }
}
