//! What there is to say about one state, before any layout.

use crate::timeline::Timeline;
use iswim::{Notation, Run, State};
use iswim_reduction::standard::decompose;
use iswim_render::{Explained, Options, StatePrinter, conclusion};
use iswim_syntax::{Doc, Role};

pub struct Scene {
    pub state: Explained,
    /// The program that the state stands for, unless the machine is a compiled one.
    pub program: Option<Doc>,
    /// Why no rule fires, in the last state.
    pub ending: Option<Doc>,
}

impl Scene {
    pub fn of(timeline: &mut Timeline, printer: &mut StatePrinter, options: Options) -> Scene {
        let next = timeline.next.map(|rule| timeline.machine().rule(rule));
        let state = printer.explain(&timeline.run, next);
        Scene { state, program: unloaded(&mut timeline.run, options), ending: ending(timeline) }
    }
}

/// The program as standard reduction sees it, with its next redex marked.
fn unloaded(run: &mut Run, options: Options) -> Option<Doc> {
    let state = run.state(options.max_frames());
    let hidden_frames = state.configuration()?.hidden_frames;
    let nearby = state.unload(run.store_mut());
    let (context, redex) = decompose(run.store(), nearby);
    let mut split = State::of_terms(redex, &context, options.max_frames());
    if let State::Terms(configuration) = &mut split {
        configuration.hidden_frames += hidden_frames;
    }
    Some(StatePrinter::new(options).show_state(run.store(), Notation::Program, &split).state)
}

fn ending(timeline: &Timeline) -> Option<Doc> {
    let (heading, reason) =
        conclusion(timeline.scout.outcome().filter(|_| timeline.next.is_none())?);
    let mut doc = Doc::new();
    doc.styled(Role::Strong, heading).text(":");
    for word in reason.split(' ') {
        doc.space().text(word);
    }
    Some(doc)
}
