//! What each fuzz target does with its bytes. Nothing may panic, and what parses must obey the laws.

use iswim::languages::{Language, Observer, Step};
use iswim::{Diagnostic, Limit, Limits, Outcome, Program, Run, Source, Style, Syntax, machines};
use iswim_grade::Grader;
use iswim_language::Correctness;
use iswim_notation::Printer;
use iswim_rewrite::{Chance, Ending, Engine, Rules};
use std::hint::black_box;
use std::ops::ControlFlow;
use std::sync::Arc;

fn limits(fuel: u64) -> Limits {
    Limits::default().with_fuel(fuel).with_memory(1 << 18)
}

/// An error has to print, too.
fn shown<T>(result: Result<T, Diagnostic>) -> Option<T> {
    result.map_err(|error| black_box(error.to_string())).ok()
}

/// ISWIM: parse ∘ print = id, and every machine agrees with standard reduction.
pub fn program(bytes: &[u8]) {
    let Some(source) = shown(Source::read("fuzz", bytes)) else { return };
    let Some(mut program) = shown(Program::parse(&source)) else { return };
    for (base, syntax) in [(Style::CORE, Syntax::Redex), (Style::READABLE, Syntax::Book)] {
        let style = base.with_syntax(syntax).with_max_nodes(3000);
        if program.store().prints_whole(program.term(), style) {
            let text = program.store().print(program.term(), style);
            let again = program.parse_term(&Source::new("printed", &text), &[]).expect(&text);
            assert!(program.store().equal(program.term(), again), "{text}");
        }
    }

    let expected = Run::new(machines::SR, &program, limits(300)).finish();
    for &machine in &machines::ALL[1..] {
        let mut run = Run::new(machine, &program, limits(300));
        let found = run.finish();
        let is_memory = |it: &Outcome| matches!(it, Outcome::Limit(Limit::Memory(_)));
        let is_bound = machine.follows_reductions() || !matches!(expected, Outcome::OutOfFuel);
        if is_bound && !is_memory(&expected) && !is_memory(&found) {
            assert!(found.agrees_with(&expected), "{}: {found}, not {expected}", machine.name);
        }
        black_box(iswim::explain_stuck(&program, &run).map(|it| it.to_string()));
        let last = run.unload();
        black_box(run.store().print(last, Style::READABLE.with_max_nodes(100)));
    }
}

/// Asks for every line of a derivation.
struct Reader;

impl Observer for Reader {
    fn wants_steps(&self) -> bool {
        true
    }

    fn step(&mut self, step: &Step) -> ControlFlow<()> {
        if step.number < 100 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

/// IMP, Maya or MATLAB: the translation ends as the language's own semantics does.
pub fn script(language: Language, bytes: &[u8]) {
    let Some(source) = shown(Source::read("fuzz", bytes)) else { return };
    let Some(script) = shown(language.parse(&source, &[])) else { return };
    black_box(script.run(limits(300), &mut Reader).0.to_string());
    let Some(translation) = shown(script.translate()) else { return };
    let machines = [machines::CEK, machines::VM];
    let verdict =
        iswim_language::check(&translation, &machines, limits(300), limits(30_000), &|| false);
    assert!(!matches!(verdict, Correctness::Fails(_)), "{verdict:?}");
}

/// A trace written by hand, for each machine.
pub fn trace(bytes: &[u8]) {
    let Some(source) = shown(Source::read("fuzz", bytes)) else { return };
    for machine in machines::names().filter_map(machines::named) {
        let verdict = Grader { limits: limits(300), ..Grader::new(machine) }.grade(&source);
        black_box(verdict.finding().render("finding", false));
    }
}

/// A rule file: it is refused, or it runs, derives, prints and explains itself on programs of every kind.
pub fn rules(bytes: &[u8]) {
    let programs = [
        "(+ ((λx.λy.x) 3 (λz.z)) (add1 4))",
        "(λx.x (/ 1 0)) 2",
        "(λx.set x (call/cc x)) 1",
        "(catch (throw 1) with (λx.x))",
    ];
    let Some(source) = shown(Source::read("fuzz", bytes)) else { return };
    let Some(rules) = shown(Rules::read(&source)).map(Arc::new) else { return };
    let (mut chance, mut engine) = (Chance::new(&rules, 0), Engine::new(rules.clone()));
    let mut tree = |size| {
        let tree = chance.tree(engine.heap_mut(), rules.grammar.terms().shape, size);
        Printer::whole(engine.heap(), tree, Style::CORE.with_max_nodes(200))
    };
    // The file's last line is tried as a program too.
    let own = [tree(3), tree(12), source.text().lines().last().unwrap_or_default().into()];
    for text in programs.into_iter().chain(own.iter().map(String::as_str)) {
        let text = Source::new("program", text);
        engine.set_effort(1 << 16);
        engine.set_fuel(200);
        if let Some(question) = shown(engine.read_question(&text)) {
            black_box(
                engine.derive(&question, 2, Some(Style::READABLE.with_max_nodes(50))).outcome(),
            );
        }
        if let Some(program) = shown(rules.parse(&text)) {
            engine.load_program(&program);
            run_briefly(&mut engine);
        }
    }
}

fn run_briefly(engine: &mut Engine) {
    let mut printer = Printer::new(Style::READABLE.with_max_nodes(50));
    for _ in 0..25 {
        let marked = engine.marked();
        black_box((
            printer.print(engine.heap(), marked),
            printer.definitions(engine.heap(), false),
        ));
        black_box((engine.depth(), engine.successors(4).ok(), engine.program().is_some()));
        match engine.step() {
            Ok(_) => engine.collect(true),
            Err(Ending::Stuck) => {
                return drop(black_box(engine.explain_stuck().explanation.to_string()));
            }
            Err(_) => return,
        }
    }
}
