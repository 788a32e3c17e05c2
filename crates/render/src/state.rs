//! A state in its machine's notation, with the redex and the hole marked.

use crate::Options;
use crate::layout::{Drafter, Layout, Parts};
use iswim_machine::{Counts, Listing, Rule, Run, Seen, State};
use iswim_notation::{Heap, Kind, Printer, Tree};
use iswim_syntax::{Doc, Role, Style};

/// Maps are named in the order in which a run makes them, up to this step. Past it, that would cost
/// more than the run, so they are named as they are shown.
const NAMED_STEPS: u64 = 100_000;
/// The most frames in the stack of a state that is one of many.
const STACK_LINES: usize = 24;

/// A state, ready for any format.
#[derive(Clone, Debug, Default)]
pub struct Shown {
    /// The whole of it.
    pub state: Doc,
    /// Its control alone.
    pub control: Doc,
    /// Its context or continuation alone, or whatever else it has beside its control and its maps.
    pub context: Doc,
    /// The environments and stores that appear here for the first time, as `ρ2 = ρ1[x←v]`.
    pub environments: Vec<Doc>,
    /// The number of frames.
    pub depth: usize,
    /// It again, as a stack and tables.
    pub layout: Layout,
}

/// A state on its own, with the reason that a rule fires in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explained {
    /// The state, with all the environments that it mentions, the control's first.
    pub shown: Shown,
    /// What each metavariable of the rule stands for. Compiled code has none.
    pub metavariables: Vec<(String, Doc)>,
    /// The program that the state stands for, if it can be unloaded, with its next redex marked.
    pub program: Option<Doc>,
    /// The state as a stack and tables.
    pub layout: Layout,
}

/// Shows the states of one run. It remembers which environments it has defined.
pub struct StatePrinter {
    style: Style,
    printer: Printer,
    drafter: Drafter,
    /// The step after the last whose maps have been named.
    named: u64,
}

impl StatePrinter {
    /// A printer that has shown nothing yet.
    pub fn new(options: Options) -> StatePrinter {
        let (style, printer) = (options.style, Printer::new(options.style));
        StatePrinter { style, printer, drafter: Drafter::default(), named: 0 }
    }

    /// Notes a state that may not be shown, so that environments get the same names either way.
    #[inline]
    pub fn pass(&mut self, run: &mut Run) {
        if run.counts().steps == self.named && self.named <= NAMED_STEPS {
            self.named += 1;
            let has_maps = run
                .semantics()
                .as_file()
                .is_some_and(|it| it.grammar.sorts.iter().any(|sort| sort.is_map));
            if let Some(seen) = has_maps.then(|| run.see(0)).flatten() {
                self.printer.name_new_maps(seen.engine.heap(), seen.engine.state);
            }
        }
    }

    /// Shows the state that `run` is in.
    pub fn show(&mut self, run: &mut Run) -> Shown {
        self.pass(run);
        let counts = run.counts();
        if let Some(seen) = run.see(self.style.max_frames()) {
            return self.show_at(seen, counts);
        }
        match run.state(self.style.max_frames()) {
            State::Code(listing) => show_listing(&listing),
            _ => Shown::default(),
        }
    }

    /// Shows the state that an engine is in, on its own.
    pub fn show_seen(&mut self, seen: Seen) -> Shown {
        self.printer.name_new_maps(seen.engine.heap(), seen.engine.state);
        self.show_at(seen, Counts::default())
    }

    pub(crate) fn show_at(&mut self, mut seen: Seen, counts: Counts) -> Shown {
        let (shown, parts) = self.parts(&mut seen);
        let environments = self.printer.definitions(seen.engine.heap(), false);
        Shown { environments, layout: self.draw(&mut seen, &parts, counts, STACK_LINES), ..shown }
    }

    /// Lays out the state that `run` is in. If the last was the one before, what changed is marked.
    pub fn layout(&mut self, run: &mut Run) -> Layout {
        self.explain(run, None).layout
    }

    /// Shows the state that `run` is in, whatever was shown before, and matches `rule` against it.
    pub fn explain(&mut self, run: &mut Run, rule: Option<Rule>) -> Explained {
        self.pass(run);
        let counts = run.counts();
        let Some(mut seen) = run.see(self.style.max_frames()) else {
            let shown = self.show(run);
            return Explained {
                layout: shown.layout.clone(),
                shown,
                metavariables: Vec::new(),
                program: None,
            };
        };
        self.printer.forget_definitions();
        let (mut shown, parts) = self.parts(&mut seen);
        let meanings = rule.map(|rule| seen.engine.metavariables(rule.index())).unwrap_or_default();
        let heap = seen.engine.heap();
        let meaning = |(label, trees): (String, Vec<Tree>)| match trees.is_empty() {
            true => (label, Doc::new().styled(Role::Faint, "nothing").clone()),
            false => (label, self.joined(heap, &trees, "")),
        };
        let metavariables = meanings.into_iter().map(meaning).collect();
        shown.environments = self.printer.definitions(heap, true);
        shown.layout = self.draw(&mut seen, &parts, counts, self.style.max_frames());
        let program = seen.engine.program().map(|engine| {
            let marked = engine.marked();
            Printer::new(self.style).print(engine.heap(), marked)
        });
        Explained { layout: shown.layout.clone(), shown, metavariables, program }
    }

    fn draw(
        &mut self,
        seen: &mut Seen,
        parts: &Parts,
        counts: Counts,
        most_frames: usize,
    ) -> Layout {
        let most_frames = most_frames.min(self.style.max_frames());
        let layout = self.drafter.draw(seen.engine, &mut self.printer, parts, counts, most_frames);
        self.printer.drop_mentions();
        layout
    }

    fn parts(&mut self, seen: &mut Seen) -> (Shown, Parts) {
        let (marked, place) = (seen.engine.marked(), seen.engine.rules().control());
        let (heap, mut depth) = (seen.engine.heap(), seen.depth);
        let all = Vec::from_iter(heap.elements(marked).take(8));
        let (mut control, mut others) =
            match place.filter(|&it| it < all.len() && heap.kind(marked) == Kind::Tuple) {
                Some(place) => (all[place], [&all[..place], &all[place + 1..]].concat()),
                None => (marked, Vec::new()),
            };
        others.retain(|&it| !heap.is_map(it));
        let mut controls = Vec::from_iter(all.iter().copied().filter(|&it| !heap.is_map(it)));
        if others.is_empty() {
            let context;
            (context, control) = if heap.kind(control) == Kind::Filled {
                heap.parts(control)
            } else {
                (Tree::HOLE, control)
            };
            depth = if seen.is_whole { heap.frames(context).count() } else { depth };
            (others, controls) = (vec![context], vec![control, context]);
        }
        let continuation = controls.pop().filter(|_| !controls.is_empty()).unwrap_or(Tree::HOLE);
        let (state, control) =
            (self.printer.print_state(heap, marked), self.printer.print(heap, control));
        let context = self.joined(heap, &others, ",");
        (
            Shown { state, control, context, depth, ..Shown::default() },
            Parts { controls, continuation, depth },
        )
    }

    fn joined(&mut self, heap: &Heap, trees: &[Tree], separator: &str) -> Doc {
        let mut doc = Doc::new();
        for (index, &tree) in trees.iter().enumerate().take(self.style.max_frames() + 1) {
            if index > 0 {
                doc.text(separator).space();
            }
            match index == self.style.max_frames() {
                true => doc.elision(),
                false => doc.append(&self.printer.print(heap, tree)),
            };
        }
        doc
    }
}

fn show_listing(listing: &Listing) -> Shown {
    let (mut control, mut context) = (Doc::new(), Doc::new());
    control.text(&listing.instruction);
    context.open("{");
    for (index, (register, value)) in listing.registers.iter().enumerate() {
        if index > 0 {
            context.text(",").space();
        }
        context.styled(Role::Name, register).text(" = ").text(value);
    }
    context.close("}");
    let mut state = control.clone();
    state
        .text(&" ".repeat(36_usize.saturating_sub(control.line().width())))
        .space()
        .append(&context);
    let layout =
        Layout { control: state.clone(), hidden_frames: listing.depth, ..Layout::default() };
    Shown { state, control, context, environments: Vec::new(), depth: listing.depth, layout }
}
