//! Random Maya programs, in every spelling. Each loop has a counter of its own, so they end.

use iswim_language::random::Dice;

/// The translation has a `v` and a `d` of its own, which must not be confused with these.
const VARIABLES: &[&str] = &["x", "v", "d"];

pub fn program(dice: &mut Dice) -> String {
    if dice.one_in(10) {
        return expression(dice, 4, &[]);
    }
    let start: String = VARIABLES.iter().map(|v| format!("{v} ← {}\n", numeral(dice))).collect();
    start + &dice.several(1..=5, "\n", |dice| statement(dice, 2))
}

fn digit(dice: &mut Dice) -> String {
    let dots = dice.pick(&["", "", ".", "·", ":", "..", "⁝", "⋮", ".:", "⁞", "::"]);
    match dots.to_owned() + dice.pick(&["", "", "", "|", "||", "|||"]) {
        _ if dice.one_in(10) => char::from_u32(0x1d2e0 + dice.roll(0..=19)).into_iter().collect(),
        digit if digit.is_empty() => dice.pick(&["∅", "0"]).into(),
        digit => digit,
    }
}

fn numeral(dice: &mut Dice) -> String {
    let longest = dice.pick(&[1, 1, 1, 1, 1, 3, 3, 25]);
    dice.several(1..=longest, ",", digit)
}

fn expression(dice: &mut Dice, depth: u32, variables: &[&str]) -> String {
    let part = |dice: &mut Dice| expression(dice, depth - 1, variables);
    match dice.roll(if depth == 0 { 1..=4 } else { 1..=9 }) {
        // This one may have no value.
        1 if dice.one_in(30) => "q".into(),
        1..=2 if !variables.is_empty() => dice.pick(variables).into(),
        1..=4 => numeral(dice),
        5 => format!("({})", part(dice)),
        _ => {
            let operator = dice.pick(&["△", " + ", "Δ", "▽", " - ", "∇", "▲", " * "]);
            format!("{}{operator}{}", part(dice), part(dice))
        }
    }
}

fn statement(dice: &mut Dice, depth: u32) -> String {
    let body = |dice: &mut Dice| {
        let separator = dice.pick(&["\n", "\n", "; "]);
        dice.several(0..=3, separator, |dice| statement(dice, depth - 1))
    };
    match dice.roll(if depth == 0 { 1..=5 } else { 1..=9 }) {
        1..=5 => {
            let v = if dice.one_in(8) { "q" } else { dice.pick(VARIABLES) };
            format!("{v} {} {}", dice.pick(&["←", "<-"]), expression(dice, 2, VARIABLES))
        }
        6..=7 => {
            let test = if dice.one_in(3) { "x▽x".into() } else { expression(dice, 1, VARIABLES) };
            format!("? {test} ∪ {{\n{}\n}} U {}", body(dice), statement(dice, 0))
        }
        _ => {
            let (i, rounds) = (["i", "j"][depth as usize - 1], dice.pick(&["∅", ".", ":", "⁝"]));
            format!("{i} ← {rounds}\n@ {i} ∪ {{\n{}\n{i} ← {i}▽.\n}}", body(dice))
        }
    }
}
