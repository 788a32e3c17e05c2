//! A state in its machine's notation, with the redex and the hole marked.

use crate::Options;
use crate::layout::{Contents, Drafter, Layout, Register, Stack};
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
    /// What stands for it in a list of steps: the part of it that holds the program.
    pub outline: Doc,
    /// The environments and stores that appear here for the first time, as `ρ2 = ρ1[x←v]`.
    pub environments: Vec<Doc>,
    /// If the step to it was by a judgment: the rules of that in its derivation, from the root.
    pub path: Vec<usize>,
    /// The number of frames.
    pub depth: usize,
    /// It again, a register at a time.
    pub layout: Layout,
}

/// A state on its own, with the reason that a rule fires in it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Explained {
    /// The state, with all the environments that it mentions, the control's first.
    pub shown: Shown,
    /// What each metavariable of the rule stands for, unless that is the rest of the continuation.
    pub metavariables: Vec<(String, Doc)>,
    /// The program that the state stands for, if it can be unloaded, with its next redex marked.
    pub program: Option<Doc>,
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
            let sorts = run.semantics().as_file().map_or(&[][..], |rules| &rules.grammar.sorts);
            if sorts.iter().any(|sort| sort.is_map)
                && let Some(seen) = run.see(0)
            {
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
        let marked = seen.engine.marked();
        let shown = self.parts(&seen, marked);
        let environments = self.printer.definitions(seen.engine.heap(), false);
        Shown { environments, layout: self.draw(&mut seen, marked, counts, STACK_LINES), ..shown }
    }

    /// [`Shown::outline`] alone, of the state that `run` is in.
    pub fn outline(&mut self, run: &mut Run) -> Doc {
        self.pass(run);
        let Some(seen) = run.see(self.style.max_frames()) else { return self.show(run).outline };
        let marked = seen.engine.marked();
        let outline = self.parts(&seen, marked).outline;
        self.printer.drop_mentions();
        outline
    }

    /// Shows the state that `run` is in, whatever was shown before, and matches `rule` against it.
    pub fn explain(&mut self, run: &mut Run, rule: Option<Rule>) -> Explained {
        self.pass(run);
        let counts = run.counts();
        let Some(mut seen) = run.see(self.style.max_frames()) else {
            return Explained { shown: self.show(run), metavariables: Vec::new(), program: None };
        };
        self.printer.forget_definitions();
        let marked = seen.engine.marked();
        let mut shown = self.parts(&seen, marked);
        let mut meanings =
            rule.map(|rule| seen.engine.metavariables(rule.index())).unwrap_or_default();
        meanings.retain(
            |(_, trees)| !matches!(trees[..], [tree] if seen.engine.ends_continuation(tree)),
        );
        let heap = seen.engine.heap();
        let meaning = |(label, trees): (String, Vec<Tree>)| {
            if trees.is_empty() {
                return (label, Doc::new().styled(Role::Faint, "nothing").clone());
            }
            (label, self.joined(heap, &trees, ""))
        };
        let metavariables = meanings.into_iter().map(meaning).collect();
        shown.environments = self.printer.definitions(heap, true);
        shown.layout = self.draw(&mut seen, marked, counts, self.style.max_frames());
        let is_program = shown.layout.registers.len() == 1;
        let program = seen.engine.program().filter(|_| !is_program).map(|engine| {
            let marked = engine.marked();
            Printer::new(self.style).print(engine.heap(), marked)
        });
        Explained { shown, metavariables, program }
    }

    fn draw(
        &mut self,
        seen: &mut Seen,
        marked: Tree,
        counts: Counts,
        most_frames: usize,
    ) -> Layout {
        let most_frames = most_frames.min(self.style.max_frames());
        let layout = self.drafter.draw(seen, marked, &mut self.printer, counts, most_frames);
        self.printer.drop_mentions();
        layout
    }

    fn parts(&mut self, seen: &Seen, marked: Tree) -> Shown {
        let (heap, mut depth) = (seen.engine.heap(), seen.depth);
        let mut others = Vec::from_iter(heap.elements(marked).take(8));
        let place = seen.engine.rules().control();
        let place = place.filter(|&place| place < others.len() && heap.kind(marked) == Kind::Tuple);
        let outline = match place {
            Some(place) => others.remove(place),
            None => marked,
        };
        others.retain(|&part| place.is_some() && !heap.is_map(part));
        let mut control = outline;
        if others.is_empty() {
            let mut context = Tree::HOLE;
            if heap.kind(control) == Kind::Filled {
                (context, control) = heap.parts(control);
            }
            depth = if seen.is_whole { heap.frames(context).count() } else { depth };
            others = vec![context];
        }
        let state = self.printer.print_state(heap, marked);
        let is_split = control != outline;
        let control = self.printer.print(heap, control);
        let outline = if is_split { self.printer.print(heap, outline) } else { control.clone() };
        let context = self.joined(heap, &others, ",");
        Shown {
            state,
            control,
            context,
            outline,
            path: seen.engine.rules_of_step(),
            depth,
            ..Shown::default()
        }
    }

    fn joined(&mut self, heap: &Heap, trees: &[Tree], separator: &str) -> Doc {
        let mut doc = Doc::new();
        for (index, &tree) in trees.iter().enumerate().take(self.style.max_frames() + 1) {
            if index > 0 {
                doc.text(separator).space();
            }
            if index == self.style.max_frames() {
                doc.elision();
            } else {
                doc.append(&self.printer.print(heap, tree));
            }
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
    let register =
        |name: &str, contents| Register { name: name.into(), is_changed: false, contents };
    let registers = vec![
        register("instruction", Contents::Tree(control.clone())),
        register("registers", Contents::Tree(context.clone())),
        register("calls", Contents::Stack(Stack { lines: Vec::new(), hidden: listing.depth })),
    ];
    let (layout, outline) = (Layout { registers, maps: Vec::new() }, control.clone());
    Shown { state, control, context, outline, depth: listing.depth, layout, ..Shown::default() }
}
