//! A state in its machine's notation, with the redex and the hole marked.

mod metavariables;

use crate::Options;
use crate::environments::{Environments, Numbering};
use iswim_machine::{Closure, Configuration, Env, Listing, Notation, RuleText, Run, State};
use iswim_reduction::Frame;
use iswim_syntax::{Doc, Role, Store, Style, View};
use rustc_hash::FxHashSet;

/// However many nodes a state has shown already, each term in it may show this many.
const LEAST_NODES: usize = 12;

/// A state, ready for any format.
#[derive(Clone, Debug, Default)]
pub struct Shown {
    /// The whole of it.
    pub state: Doc,
    /// Its control alone.
    pub control: Doc,
    /// Its context or continuation alone.
    pub context: Doc,
    /// The environments that appear here for the first time, as `ρ2 = ρ1[x←v]`.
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
    /// What each metavariable on the rule's left side stands for. Compiled code has none.
    pub metavariables: Vec<(String, Doc)>,
}

/// Shows the states of one run. It remembers which environments it has defined.
pub struct StatePrinter {
    options: Options,
    environments: Environments,
}

impl StatePrinter {
    /// A printer that has shown nothing yet.
    pub fn new(options: Options) -> StatePrinter {
        StatePrinter { options, environments: Environments::default() }
    }

    /// Shows the state that `run` is in.
    pub fn show(&mut self, run: &Run) -> Shown {
        self.show_state(
            run.store(),
            run.semantics().notation,
            &run.state(self.options.max_frames()),
        )
    }

    /// Shows the state that `run` is in, whatever was shown before, and matches `rule` against it.
    pub fn explain(&mut self, run: &Run, rule: Option<&RuleText>) -> Explained {
        let (store, notation, style) = (run.store(), run.semantics().notation, self.options.style);
        let whole = run.state(self.options.max_frames());
        let Some(state) = whole.configuration() else {
            return Explained {
                shown: self.show_state(store, notation, &whole),
                metavariables: vec![],
            };
        };
        self.environments.forget_definitions();
        let mut numbering = self.environments.number(state, self.options.max_frames());
        let current: FxHashSet<usize> =
            state.environment(state.control.env).map(|it| it.0).collect();
        numbering.new.reverse();
        numbering.new.sort_by_key(|index| !current.contains(index));

        let writer = || Writer { store, state, notation, style, numbers: &numbering.numbers };
        let metavariables = rule.and_then(|rule| writer().metavariables(rule.left));
        Explained {
            shown: writer().with_definitions(&numbering),
            metavariables: metavariables.unwrap_or_default(),
        }
    }

    /// Shows a state in any notation.
    pub fn show_state(&mut self, store: &Store, notation: Notation, state: &State) -> Shown {
        let state = match state {
            State::Terms(configuration) => configuration,
            State::Code(listing) => return show_listing(listing),
            _ => return Shown::default(),
        };
        let numbering = self.environments.number(state, self.options.max_frames());
        let (style, numbers) = (self.options.style, &numbering.numbers);
        Writer { store, state, notation, style, numbers }.with_definitions(&numbering)
    }
}

struct Writer<'a> {
    store: &'a Store,
    state: &'a Configuration,
    notation: Notation,
    /// Its `max_nodes` goes down as terms are written, from the control outwards.
    style: Style,
    numbers: &'a [u64],
}

impl Writer<'_> {
    fn with_definitions(mut self, numbering: &Numbering) -> Shown {
        let style = self.style;
        let mut shown = self.configuration();
        for &index in &numbering.new {
            self.style = style;
            shown.environments.push(self.definition(index));
        }
        if numbering.is_cut {
            shown.environments.push(Doc::new().elision().clone());
        }
        shown
    }

    fn configuration(&mut self) -> Shown {
        let state = self.state;
        let is_value = |term| matches!(self.store.view(term), View::Int(_) | View::Lam(..));
        let view = self.store.view(state.control.term);
        let is_redex =
            matches!(view, View::App(..) | View::Prim(..)) && view.children().all(is_value);
        // In a machine with no side conditions, the redex is split between a value and its frame.
        let is_split_redex =
            is_value(state.control.term) && state.frames.first().is_some_and(Frame::hole_is_last);

        let mut control = Doc::new();
        control.begin(if is_redex || is_split_redex { Role::Redex } else { Role::Plain });
        control.append(&self.closure(state.control)).end();
        let frames: Vec<Frame<Doc>> =
            state.frames.iter().map(|it| it.map(|it| self.closure(it))).collect();
        let is_cut = state.hidden_frames > 0;

        let context = match self.notation {
            Notation::Program | Notation::Context => {
                plugged(&frames, Doc::new().styled(Role::Hole, "□"), is_split_redex, is_cut)
            }
            _ => continuation(&frames, is_split_redex, is_cut),
        };
        let whole = match self.notation {
            Notation::Program => plugged(&frames, &control, false, is_cut),
            _ => pair(&control, &context),
        };
        let depth = state.frames.len() + state.hidden_frames;
        Shown { state: whole, control, context, environments: Vec::new(), depth }
    }

    fn closure(&mut self, closure: Closure) -> Doc {
        let mut term = Doc::new();
        let scope = self.state.scope(self.store, closure);
        let nodes = term.term(self.store, closure.term, &scope, self.style);
        self.style.max_nodes = self.style.max_nodes.saturating_sub(nodes).max(LEAST_NODES);
        if self.notation == Notation::Closures { pair(&term, &self.env(closure.env)) } else { term }
    }

    fn env(&self, env: Env) -> Doc {
        let mut doc = Doc::new();
        match env {
            Some(index) => doc.styled(Role::Name, &format!("ρ{}", self.numbers[index])),
            None => doc.text("∅"),
        };
        doc
    }

    fn definition(&mut self, index: usize) -> Doc {
        let binding = self.state.bindings[index];
        let mut doc = self.env(Some(index));
        doc.text(" = ").append(&self.env(binding.rest));
        doc.open("[").text(self.store.spelling(binding.name)).text("←");
        doc.append(&self.closure(binding.value)).close("]");
        doc
    }
}

fn pair(first: &Doc, second: &Doc) -> Doc {
    let mut doc = Doc::new();
    doc.open("⟨").append(first).text(",").space().append(second).close("⟩");
    doc
}

/// `E[filling]`, from frames that are innermost first.
fn plugged(frames: &[Frame<Doc>], filling: &Doc, mark_innermost: bool, is_cut: bool) -> Doc {
    let mut doc = Doc::new();
    if is_cut {
        doc.elision().text("[");
    }
    for (index, frame) in frames.iter().enumerate().rev() {
        if index == 0 && mark_innermost {
            doc.begin(Role::Redex);
        }
        doc.open("(");
        match frame {
            Frame::Arg(_) => &mut doc,
            Frame::Fun(v) => doc.append(v).space(),
            Frame::Only(op) | Frame::Left(op, _) => doc.text(op.symbol()).firm_space(),
            Frame::Right(op, v) => doc.text(op.symbol()).text(" ").append(v).space(),
            _ => doc.elision(),
        };
    }
    doc.append(filling);
    for (index, frame) in frames.iter().enumerate() {
        if let Frame::Arg(n) | Frame::Left(_, n) = frame {
            doc.space().append(n);
        }
        doc.close(")");
        if index == 0 && mark_innermost {
            doc.end();
        }
    }
    doc.text(if is_cut { "]" } else { "" });
    doc
}

/// κ. The frames are one group, so a long continuation does not drift to the right.
fn continuation(frames: &[Frame<Doc>], mark_innermost: bool, is_cut: bool) -> Doc {
    let mut doc = Doc::new();
    doc.open("");
    for (index, frame) in frames.iter().enumerate() {
        doc.begin(if index == 0 && mark_innermost { Role::Redex } else { Role::Plain }).open("⟨");
        match frame {
            Frame::Arg(n) => doc.text("ar, ").append(n),
            Frame::Fun(v) => doc.text("fn, ").append(v),
            Frame::Only(op) => doc.text("op, ⟨").text(op.symbol()).text("⟩, ⟨⟩"),
            Frame::Left(op, n) => {
                doc.text("op, ⟨").text(op.symbol()).text("⟩, ⟨").append(n).text("⟩")
            }
            Frame::Right(op, v) => {
                doc.text("op, ⟨").append(v).space().text(op.symbol()).text("⟩, ⟨⟩")
            }
            _ => doc.elision(),
        };
        doc.close(",").end().space();
    }
    match is_cut {
        true => doc.elision(),
        false => doc.styled(Role::Hole, "mt"),
    };
    frames.iter().fold(&mut doc, |doc, _| doc.may_break().text("⟩")).close("");
    doc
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
