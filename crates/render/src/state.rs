//! A state in its machine's notation, with the redex and the hole marked.

use crate::Options;
use iswim_machine::{Listing, Rule, Run, Seen, State};
use iswim_notation::{Heap, Kind, Printer, Tree};
use iswim_syntax::{Doc, Role, Style};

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
}

/// Shows the states of one run. It remembers which environments it has defined.
pub struct StatePrinter {
    style: Style,
    printer: Printer,
}

impl StatePrinter {
    /// A printer that has shown nothing yet.
    pub fn new(options: Options) -> StatePrinter {
        StatePrinter { style: options.style, printer: Printer::new(options.style) }
    }

    /// Shows the state that `run` is in.
    pub fn show(&mut self, run: &mut Run) -> Shown {
        if let Some(seen) = run.see(self.style.max_frames()) {
            return self.show_seen(seen);
        }
        match run.state(self.style.max_frames()) {
            State::Code(listing) => show_listing(&listing),
            _ => Shown::default(),
        }
    }

    /// Shows the state that an engine is in.
    pub fn show_seen(&mut self, mut seen: Seen) -> Shown {
        let shown = self.parts(&mut seen);
        Shown { environments: self.printer.definitions(seen.engine.heap(), false), ..shown }
    }

    /// Shows the state that `run` is in, whatever was shown before, and matches `rule` against it.
    pub fn explain(&mut self, run: &mut Run, rule: Option<Rule>) -> Explained {
        let Some(mut seen) = run.see(self.style.max_frames()) else {
            return Explained { shown: self.show(run), metavariables: Vec::new(), program: None };
        };
        self.printer.forget_definitions();
        let mut shown = self.parts(&mut seen);
        let meanings = rule.map(|rule| seen.engine.metavariables(rule.index())).unwrap_or_default();
        let heap = seen.engine.heap();
        let meaning = |(label, trees): (String, Vec<Tree>)| match trees.is_empty() {
            true => (label, Doc::new().styled(Role::Faint, "nothing").clone()),
            false => (label, self.joined(heap, &trees, "")),
        };
        let metavariables = meanings.into_iter().map(meaning).collect();
        shown.environments = self.printer.definitions(heap, true);
        let program = seen.engine.program().map(|engine| {
            let marked = engine.marked();
            Printer::new(self.style).print(engine.heap(), marked)
        });
        Explained { shown, metavariables, program }
    }

    fn parts(&mut self, seen: &mut Seen) -> Shown {
        let (marked, place) = (seen.engine.marked(), seen.engine.rules().control());
        let (heap, mut depth) = (seen.engine.heap(), seen.depth);
        let mut others: Vec<Tree> = heap.elements(marked).take(8).collect();
        let mut control = match place {
            Some(place) if place < others.len() && heap.kind(marked) == Kind::Tuple => {
                others.remove(place)
            }
            _ => (marked, others.clear()).0,
        };
        others.retain(|&it| !heap.is_map(it));
        if others.is_empty() && heap.kind(control) == Kind::Filled {
            let context = *others.push_mut(heap.parts(control).0);
            control = heap.parts(control).1;
            depth = if seen.is_whole { heap.frames(context).count() } else { depth };
        } else if others.is_empty() {
            (others, depth) = (vec![Tree::HOLE], 0);
        }
        let (state, control) =
            (self.printer.print(heap, marked), self.printer.print(heap, control));
        Shown {
            state,
            control,
            context: self.joined(heap, &others, ","),
            environments: Vec::new(),
            depth,
        }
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
    Shown { state, control, context, environments: Vec::new(), depth: listing.depth }
}
