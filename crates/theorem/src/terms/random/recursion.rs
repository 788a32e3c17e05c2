//! Recursion on a counter, by each of the ways of tying the knot and by their near misses.

use super::{Generator, Type, Variable, names};

/// `(λf.(W W))` is a fixed-point combinator, for any two of these as W.
const HALVES: [&str; 4] =
    ["(λx.f (λy.x x y))", "(λx.f (λy.x x y))", "(λx y.f (x x) y)", "(λx y.f (λy.x x y) y)"];

/// These are not quite halves. Most change the argument on the way.
const NEAR_HALVES: [&str; 6] = [
    "(λx.f (λy.x x (sub1 y)))",
    "(λx.f (λy.x x 0))",
    "(λx.f (λy.(λz.z) x x y))",
    "(λx y.f (x x) (- y 2))",
    "(λx y.f (λz.x x (sub1 y)) y)",
    "(λx.f (λy.x (λz y.f (z z) (sub1 y)) y))",
];

const TURING: &str = "((λx f.f (λy.x x f y)) (λx f.f (λy.x x f y)))";

/// It diverges under call by value.
const Y: &str = "(λf.(λx.f (x x)) (λx.f (x x)))";

impl Generator<'_> {
    /// `(f k M ...)`, where f counts k down to 0 and carries accumulators.
    pub(super) fn recursion(&mut self, wanted: &Type, size: u32) -> String {
        // `(λv.(R v))` is R itself, unless R uses v.
        let delay = self.chance(20).then(|| (self.name(), Type::Int));
        let (mut function, accumulators) =
            self.within(delay.as_slice(), |generator| generator.knot(wanted, size));
        if let Some((v, _)) = delay {
            function = format!("(λ{v}.{function} {v})");
        }
        let start = self.pick(&[0, 1, 2, 2, 3, 3, 4, 6]);
        if self.chance(60) {
            return self.applied(&format!("{function} {start}"), &accumulators, size / 4);
        }
        let bound = [(self.name(), Type::Hidden)];
        let f = &bound[0].0;
        let call = self.within(&bound, |generator| {
            generator.applied(&format!("{f} {start}"), &accumulators, size / 4)
        });
        format!("((λ{f}.{call}) {function})")
    }

    /// A recursive function, and the types of its parameters after the counter.
    fn knot(&mut self, wanted: &Type, size: u32) -> (String, Vec<Type>) {
        let count = self.pick(&[0, 0, 1, 1, 1, 2, 3, 9]);
        let all = self.distinct_names(3 + count);
        let (f, counter, result) = (&all[0], &all[1], &all[2]);
        let mut parameters = vec![(counter.clone(), Type::Int)];
        for name in &all[3..] {
            parameters
                .push((name.clone(), if self.chance(60) { wanted.clone() } else { Type::Int }));
        }

        let is_self_applied = self.chance(35);
        let again = match self.below(10) {
            0 if !is_self_applied => format!("((λx.x) {f})"),
            _ if !is_self_applied => f.clone(),
            3 => format!("(λ{result}.{f} {f} {result})"),
            0 => format!("((λx.x) {f} {f})"),
            1 => format!("((λx.x x) {f})"),
            2 => format!("({f} ((λx.x) {f}))"),
            _ => format!("({f} {f})"),
        };
        let scope = [&[(f.clone(), Type::Hidden)], &parameters[..]].concat();
        let body = self
            .within(&scope, |generator| generator.cases(&again, &parameters, result, wanted, size));
        let function = format!("(λ{}.{body})", names(&parameters));
        let generator = if self.chance(10) {
            format!("(λ{f}.(λ{result}.{function}) {})", self.integer())
        } else {
            format!("(λ{f}.{function})")
        };

        let tied = match self.below(10) {
            0..4 if is_self_applied => format!("((λx.x x) {generator})"),
            4..6 if is_self_applied => format!("({generator} {generator})"),
            6..8 if is_self_applied => format!("((λx.(λy.x x y)) {generator})"),
            // The first call is of one function, and the later ones of another.
            8 if is_self_applied => {
                let other = self.within(&scope, |generator| generator.term(wanted, 2));
                format!("({generator} (λ{f} {}.{other}))", names(&parameters))
            }
            _ if is_self_applied => format!("((λx.(λy.y x) x) {generator})"),
            0..2 => format!("(letrec ([{f} {function}]) {f})"),
            2 if self.slips > 0 && self.chance(25) => format!("({Y} {generator})"),
            3 => format!("((λx y.x y) {} {generator})", self.fixed_point_combinator()),
            4 => format!("((λ{f}.{f} {generator}) {})", self.fixed_point_combinator()),
            _ => format!("({} {generator})", self.fixed_point_combinator()),
        };
        (tied, parameters[1..].iter().map(|parameter| parameter.1.clone()).collect())
    }

    fn fixed_point_combinator(&mut self) -> String {
        let [first, second] = [(); 2]
            .map(|()| if self.chance(20) { self.pick(&NEAR_HALVES) } else { self.pick(&HALVES) });
        match self.below(10) {
            0 => TURING.into(),
            1..3 => format!("(λf y.{first} {second} y)"),
            3..5 => format!("(λf.(λx.x x) {second})"),
            _ => format!("(λf.{first} {second})"),
        }
    }

    /// The base case and the recursive one, which calls `again`.
    fn cases(
        &mut self,
        again: &str,
        parameters: &[Variable],
        result: &str,
        wanted: &Type,
        size: u32,
    ) -> String {
        let n = &parameters[0].0;
        let call = |generator: &mut Generator| {
            let less = generator.pick(&[
                format!("(sub1 {n})"),
                format!("(- {n} 1)"),
                format!("(- {n} 2)"),
            ]);
            let types: Vec<Type> =
                parameters[1..].iter().map(|parameter| parameter.1.clone()).collect();
            generator.applied(&format!("{again} {less}"), &types, size / 4)
        };
        let step = match self.below(10) {
            0..3 if *wanted == Type::Int => {
                let op = self.pick(&["+", "-", "*"]);
                let other = if self.chance(25) { call(self) } else { self.term(wanted, size / 4) };
                let call = call(self);
                if self.chance(50) {
                    format!("({op} {other} {call})")
                } else {
                    format!("({op} {call} {other})")
                }
            }
            0..5 => {
                let rest = self.within(&[(result.into(), wanted.clone())], |generator| {
                    generator.term(wanted, size / 4)
                });
                format!("((λ{result}.{rest}) {})", call(self))
            }
            // The function escapes into a closure.
            5 => format!(
                "((λx.x 0) (λ{result}.{}))",
                self.within(&[(result.into(), Type::Int)], call)
            ),
            _ => call(self),
        };
        let base = self.term(wanted, size / 4);
        match self.below(5) {
            0 => format!("(if (> {n} 0) {step} {base})"),
            1 => format!("(if (>= 0 {n}) {base} {step})"),
            2 => format!("(if (<= {n} 0) {base} {step})"),
            3 => format!("(if0 {n} {base} (if (< {n} 0) {base} {step}))"),
            _ => format!("(if (< {n} 1) {base} {step})"),
        }
    }
}
