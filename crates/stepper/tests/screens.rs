//! The stepper, driven by keys.

use iswim::{Limits, Run, Semantics, machines};
use iswim_render::{Options, StatePrinter};
use iswim_stepper::Stepper;
use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::KeyCode;
use ratatui::style::Modifier;

const EXAMPLE: &str = "(+ ((λx.x) 3) ((λy.y) 4))";
const FACT: &str = "(define (fact n) (if0 n 1 (* n (fact (sub1 n))))) (fact 30)";
const OMEGA: &str = "(λx.x x) (λx.x x)";
const TERM_MACHINES: &[Semantics] =
    &[machines::SR, machines::CC, machines::SCC, machines::CK, machines::CEK];

fn open(machine: Semantics, program: &str) -> Stepper {
    let program = machine.parse(&iswim::Source::new("program", program)).unwrap();
    Stepper::new(program, machine, TERM_MACHINES, Limits::default(), Options::default())
}

/// Presses each key, and waits for it to take effect.
fn press(stepper: &mut Stepper, keys: &str) {
    for key in keys.chars() {
        let key = match key {
            '\n' => KeyCode::Enter,
            '\t' => KeyCode::Tab,
            _ => KeyCode::Char(key),
        };
        assert!(stepper.press(key).is_continue());
        while stepper.is_busy() {
            stepper.work();
        }
    }
}

fn buffer(stepper: &mut Stepper, width: u16, height: u16) -> Buffer {
    let mut terminal = Terminal::new(TestBackend::new(width, height)).unwrap();
    terminal.draw(|frame| stepper.draw(frame)).unwrap().buffer.clone()
}

/// The text of the screen, with a row of `^` for what is marked as the redex.
fn screen(stepper: &mut Stepper, width: u16, height: u16) -> String {
    let mut text = String::new();
    for row in buffer(stepper, width, height).content.chunks(width.into()) {
        let mark = |cell: &ratatui::buffer::Cell| match cell.modifier.contains(Modifier::UNDERLINED)
        {
            true => '^',
            false => ' ',
        };
        text += String::from_iter(row.iter().map(|cell| cell.symbol())).trim_end();
        text += String::from_iter("\n".chars().chain(row.iter().map(mark))).trim_end();
        text += "\n";
    }
    text
}

fn screens(machine: Semantics, program: &str, size: (u16, u16), keys: &[&str]) -> String {
    let mut stepper = open(machine, program);
    let show = |keys: &&str| {
        press(&mut stepper, keys);
        format!("═══ {keys:?}\n{}", screen(&mut stepper, size.0, size.1))
    };
    keys.iter().map(show).collect()
}

#[test]
fn the_worked_example_at_80_by_24() {
    let keys = ["", "lll", "m", "m", "G", "r"];
    insta::assert_snapshot!(screens(machines::SCC, EXAMPLE, (80, 24), &keys));
}

#[test]
fn a_wide_screen_has_the_rule_table() {
    insta::assert_snapshot!(screens(machines::CEK, FACT, (132, 30), &["g100\nn"]));
}

#[test]
fn long_panes_open_at_the_redex_and_scroll() {
    let program = "(define (f n) (if0 n 0 (+ (f (sub1 n)) (* n 1000000)))) (f 30)";
    insta::assert_snapshot!(screens(machines::CC, program, (80, 24), &["g500\nn", "\tjj"]));
}

#[test]
fn each_register_has_a_pane() {
    let counter = "(let ([n 1]) (add1 ((λx.set n (+ n x)) 5)))";
    let shown = [("cek-rec", FACT, "g28\n"), ("secd", EXAMPLE, "g5\n"), ("cesk", counter, "g8\n")];
    let shown = shown.map(|(name, program, keys)| {
        screens(machines::named(name).unwrap(), program, (80, 24), &[keys])
    });
    insta::assert_snapshot!(shown.concat());
}

#[test]
fn a_stuck_state_says_why() {
    insta::assert_snapshot!(screens(machines::CK, "(add1 (/ 1 0))", (60, 16), &["G", "r?\n"]));
}

#[test]
fn keys_go_where_they_say() {
    // D A B C E A B C F
    let places = [
        ("ll", 2),
        ("llh", 1),
        ("h", 0),
        ("n", 3),
        ("nn", 7),
        ("nnnn", 9),
        ("Gp", 8),
        ("Gpp", 7),
        ("llp", 0),
        ("rA\n", 1),
        ("ra\nrscc1\n", 5),
        ("llrD\n", 2),
        ("g6\n", 6),
        ("g1,000\n", 9),
        ("lgx\n", 1),
        ("G<", 0),
    ];
    for (keys, step) in places {
        let mut stepper = open(machines::SCC, EXAMPLE);
        press(&mut stepper, keys);
        assert_eq!(stepper.counts().steps, step, "{keys:?}");
    }
}

#[test]
fn going_back_shows_the_same_screens() {
    for &machine in machines::ALL {
        let mut stepper = open(machine, FACT);
        let mut seen = Vec::new();
        for _ in 0..40 {
            seen.push(screen(&mut stepper, 80, 24));
            press(&mut stepper, "l");
        }
        while let Some(earlier) = seen.pop() {
            press(&mut stepper, "h");
            assert_eq!(screen(&mut stepper, 80, 24), earlier);
        }
    }
}

#[test]
fn every_machine_is_entered_at_the_same_reduction() {
    let program = iswim::parse(FACT).unwrap();
    let (limits, options) = Default::default();
    let mut stepper = Stepper::new(program, machines::SR, machines::ALL, limits, options);
    press(&mut stepper, "g50\n");
    for machine in machines::ALL.iter().cycle().skip(1).take(machines::ALL.len()) {
        press(&mut stepper, "m");
        assert!(screen(&mut stepper, 80, 24).contains(&format!("[{}]", machine.name)));
        assert_eq!(stepper.counts().reductions, if machine.follows_reductions() { 50 } else { 0 });
    }
}

#[test]
fn an_endless_run_can_be_entered_anywhere_and_stopped() {
    let mut stepper = open(machines::CEK, OMEGA);
    press(&mut stepper, "g1000000\nh");
    assert_eq!(stepper.counts().steps, 999_999);
    let _ = stepper.press(KeyCode::End);
    stepper.work();
    assert!(screen(&mut stepper, 80, 24).contains("Esc stops here"));
    let _ = stepper.press(KeyCode::Esc);
    assert!(!stepper.is_busy() && stepper.counts().steps > 999_999);
    assert!(stepper.press(KeyCode::Char('q')).is_break());
}

#[test]
fn every_size_of_screen_shows_the_way_out() {
    for &machine in machines::ALL {
        let mut stepper = open(machine, FACT);
        press(&mut stepper, "g90\n");
        for (width, height) in [(0, 0), (1, 1), (40, 14), (41, 200), (119, 15)] {
            assert_eq!(buffer(&mut stepper, width, height).area.width, width);
        }
        for (width, height) in [(39, 13), (40, 14), (120, 14), (400, 100)] {
            assert!(screen(&mut stepper, width, height).contains("quit"));
        }
    }
}

#[test]
fn the_left_side_of_each_rule_matches_the_states_that_it_fires_in() {
    let program = iswim::parse("((if0 (sub1 1) (λx.+ (- x 1) (* 2 x)) 0) (add1 (fst (pair 1 2))))");
    for &machine in machines::ALL.iter().filter(|it| it.follows_reductions()) {
        let [mut run, mut scout] =
            [(); 2].map(|()| Run::new(machine, program.as_ref().unwrap(), Limits::default()));
        let mut unfired: Vec<&str> = machine.rules.iter().map(|rule| rule.name).collect();
        while let Some(rule) = scout.step() {
            let explained = StatePrinter::new(Options::default()).explain(&mut run, Some(rule));
            let rule = machine.rule(rule);
            assert!(!explained.metavariables.is_empty(), "{}", rule.name);
            unfired.retain(|name| *name != rule.name);
            run.step();
        }
        assert_eq!(unfired, [""; 0]);
    }
}
