//! Random IMP programs. Each loop has a counter of its own, so they end.

use iswim_language::random::Dice;

/// Some are words of ISWIM or of the translation, which must not be confused with them.
const VARIABLES: &[&str] = &["x", "y", "z", "let", "pair", "σ", "lambda", "v", "add1"];

pub fn program(dice: &mut Dice) -> String {
    match dice.roll(1..=10) {
        1 => expression(dice, 4),
        2 => condition(dice, 3),
        _ => dice.several(2..=6, ";\n", |dice| statement(dice, 2)),
    }
}

fn variable(dice: &mut Dice) -> &'static str {
    let choices = if dice.one_in(4) { VARIABLES } else { &VARIABLES[..3] };
    dice.pick(choices)
}

fn expression(dice: &mut Dice, depth: u32) -> String {
    let part = |dice: &mut Dice| expression(dice, depth - 1);
    match dice.roll(if depth == 0 { 1..=6 } else { 1..=15 }) {
        1..=3 => variable(dice).into(),
        4..=5 => dice.roll(0..=4).to_string(),
        6 => dice.several(1..=4, "", |dice| dice.roll(0..=999_999_999).to_string()),
        7 => format!("-{}", part(dice)),
        8 => format!("({})", part(dice)),
        9 if dice.one_in(8) => format!("({} ^ ({} - 2))", dice.roll(0..=3), dice.roll(0..=9)),
        9 => format!("({} ^ {})", dice.roll(0..=12), dice.roll(0..=30)),
        10 => {
            let divisor =
                if dice.one_in(8) { part(dice) } else { dice.pick(&["2", "7", "-3"]).into() };
            format!("{} {} {divisor}", part(dice), dice.pick(&["/", "mod"]))
        }
        _ => format!("{} {} {}", part(dice), dice.pick(&["+", "-", "*", "+", "-"]), part(dice)),
    }
}

fn condition(dice: &mut Dice, depth: u32) -> String {
    let part = |dice: &mut Dice| condition(dice, depth - 1);
    match dice.roll(if depth == 0 { 1..=3 } else { 1..=7 }) {
        1 if dice.one_in(4) => dice.pick(&["(true or false)", "(not true)"]).into(),
        1..=3 => {
            let relation = dice.pick(&["=", "#", "!=", "≠", "<", "<=", ">", ">="]);
            format!("{} {relation} {}", expression(dice, 1), expression(dice, 1))
        }
        4 => format!("not {}", part(dice)),
        5 => format!("({})", part(dice)),
        _ => format!("{} {} {}", part(dice), dice.pick(&["or", "and"]), part(dice)),
    }
}

fn statement(dice: &mut Dice, depth: u32) -> String {
    let body = |dice: &mut Dice| dice.several(1..=3, ";\n", |dice| statement(dice, depth - 1));
    match dice.roll(if depth == 0 { 1..=6 } else { 1..=11 }) {
        1 if dice.one_in(2) => "skip".into(),
        1..=6 => format!("{} := {}", variable(dice), expression(dice, 2)),
        7 => format!("if {} then\n{}\nend", condition(dice, 2), body(dice)),
        8..=9 => {
            format!("if {} then\n{}\nelse\n{}\nend", condition(dice, 2), body(dice), body(dice))
        }
        _ => {
            let (i, rounds) = (format!("i{depth}"), dice.roll(0..=3));
            let also = if dice.one_in(2) {
                format!(" and ({})", condition(dice, 1))
            } else {
                String::new()
            };
            format!(
                "{i} := {rounds};\nwhile {i} > 0{also} do\n{};\n{i} := {i} - 1\nend",
                body(dice)
            )
        }
    }
}
