//! Random MATLAB programs, full of the language's traps. They end, and most run without an error.
//!
//! `x` and `y` hold scalars, `v` a row of three or more, `A` a matrix of 2×2 or more and `t` text.
//! `let` and `cons`, which are words of ISWIM, hold anything at all.

use iswim_language::random::Dice;

const TEXTS: &[&str] = &[
    "'ab'",
    "'it''s'",
    "\"cd\"",
    "'a\"b'",
    "\"it's\"",
    "\"q\"\"r\"",
    "\"a\\\"b\"",
    "'5% ;'",
    "'a\\n'",
];

const ODD_VALUES: &[&str] =
    &["[]", "''", "1:0", "'a':'c'", "v(1:0)", "A(1:0, :)", "A(:, [])", "v(:)"];

pub fn program(dice: &mut Dice) -> String {
    let start = format!(
        "x = {}; y = {};\nv = [{} -{} {}];\nA = [1 {}; {} 4];\nt = {};\nlet = []; cons = 1;\n",
        digit(dice),
        digit(dice),
        digit(dice),
        digit(dice),
        digit(dice),
        digit(dice),
        digit(dice),
        dice.pick(TEXTS),
    );
    // One program in ten has fractions, and so no translation.
    let writer = Writer { has_fractions: dice.one_in(10) };
    start + &dice.several(1..=4, "\n", |dice| writer.statement(dice, 2))
}

fn digit(dice: &mut Dice) -> u32 {
    dice.roll(0..=5)
}

/// One of `templates`, with each capital of `SRIJEB` replaced by what `part` makes for it.
fn fill(dice: &mut Dice, templates: &[&str], part: impl Fn(&mut Dice, char) -> String) -> String {
    let template = dice.pick(templates);
    template.chars().map(|c| if "SRIJEB".contains(c) { part(dice, c) } else { c.into() }).collect()
}

#[derive(Clone, Copy)]
struct Writer {
    has_fractions: bool,
}

#[rustfmt::skip]
impl Writer {
    /// A scalar `S`, a row of three `R`, an index `I` or `J` that is seldom bad, or any expression `E`.
    fn part(self, dice: &mut Dice, sort: char, depth: u32) -> String {
        let templates: &[&str] = match (sort, depth == 0 || dice.one_in(3)) {
            ('S', _) if self.has_fractions && dice.one_in(3) => {
                &["0.5", "2.25", ".1", "1e-3", "x / 4", "7 / 3", "1.5e2", "y / x"]
            }
            ('S', true) => &["x", "y", "x", "y", "0", "1", "2", "3", "7", "12", "-1"],
            ('S', false) => &[
                "S + S", "S - S", "S*S", "(S + S)", "-(S)", "mod(S, S)", "length(E)", "v(I)",
                "A(I, I)", "A(I)", "t(I) - 97", "(S < S) + 0", "[S - S]",
            ],
            ('R', true) => &["v(1:3)", "[1 -2 3]", "[x, y, 1]", "(3:-1:1)", "v(end-2:end)"],
            ('R', false) => &[
                "[x -y +1]", "[S, S, S]", "[1 - x 2 -3]", "[x (1) y]", "R + R", "(S) * R",
                "R .* R", "-(R)", "mod(R, S)", "R - (S)", "[A(I, 1:2) y]",
            ],
            ('I', _) if dice.one_in(60) => &["x", "0", "end+1", "y - 1"],
            ('I', _) => &["1", "2", "end", "end - 1", "mod(y, 2) + 1"],
            
            ('J', _) => &["1", "2", "end", "1:2", "[2 1]", "[1; 2]", "end:-1:1", "2:1", "[]", "[x y] > 1"],
            (_, _) if dice.one_in(6) => ODD_VALUES,
            (_, true) if dice.one_in(100) => &["unknown"],
            (_, true) => &["x", "v", "A", "t", "let", "cons", "2"],
            (_, false) if dice.one_in(5) => &[
                "(E) + (E)", "(E) * (E)", "(E) .* (E)", "[E, E]", "[E; E]", "(E) == (E)", "let(J)",
                "cons(J, J)", "mod(E, 3)", "[t; 'c']", "[t 33]",
            ],
            (_, false) => &[
                "S", "R", "R > S", "S <= S", "S ~= S", "S >= S", "R == R", "~(E)", "-(E)", "+(E)",
                "(E) && (E)", "(E) || (E)", "1:mod(x, 4)+1", "mod(y, 5):-1:1", "-1:2:mod(S, 7)",
                "v(J)", "A(J)", "A(J, J)", "A(:, I)", "t(J)", "v(v > S)", "A(A > S)", "[R; R]",
                "[R, S]", "A(1:2, 1:2) * A(1:2, 1:2)", "R * [1; x; 2]", "R + [x; y]", "[t, ' ', t]",
                "(S) * (E)",
            ],
        };
        fill(dice, templates, |dice, sort| self.part(dice, sort, depth.saturating_sub(1)))
    }

    fn statement(self, dice: &mut Dice, depth: u32) -> String {
        let templates: &[&str] = match dice.roll(if depth == 0 { 1..=6 } else { 1..=10 }) {
            1..=2 => &["x = S", "y = S", "v = R", "disp(E)"],
            3..=4 => &["let = E", "cons = E"],
            5..=6 if dice.one_in(4) => &["let(J) = [E]", "cons(J, J) = [E]", "fresh(J) = [E]", "let(4) = S", "A(7) = S"],
            5..=6 => &[
                "v(I) = S", "v(end+1) = S", "v(end + 2) = S", "v(J) = S", "v([3 1 2]) = R", "A(J, J) = S",
                "A(3, 1:3) = R", "A(I, end+1) = S", "t(I) = 'z'", "grown(3) = S",
            ],
            7..=8 => &[
                "if E\nB\nend", "if E\nB\nelse\nB\nend", "if S < S, B, end", "if E\nB\nelseif E\nB\nend",
                "if S > 2\nB\nelseif S == 1\nB\nelseif E\nB\nelse\nB\nend",
            ],
            9 => &[
                "for k = 1:mod(S, 3)+1\nB\nend", "for k = 2:-1:1\ny = y + k;\nk = S;\nB\nend",
                "for k = 3:1\nB\nend", "for cons = E\nlet = cons;\nend", "for x = R\nB\nend",
            ],
            _ => &["N = 2;\nwhile N > 0\nB\nN = N - 1;\nend", "N = 0;\nwhile [N < 2, S]\nN = N + 1;\nB\nend"],
        };
        let text = fill(dice, templates, |dice, sort| match sort {
            'B' => dice.several(1..=2, "\n", |dice| self.statement(dice, depth - 1)),
            _ => self.part(dice, sort, 2),
        });
// Without the `;`, Octave would echo the value.
        text.replace('N', &format!("n{depth}")) + if text.ends_with("end") { "" } else { ";" }
    }
}
