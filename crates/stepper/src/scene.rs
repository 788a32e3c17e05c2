//! What there is to say about one state, before any layout.

use crate::timeline::Timeline;
use iswim_render::{Explained, StatePrinter, conclusion};
use iswim_syntax::{Doc, Role};

pub struct Scene {
    pub state: Explained,
    /// Why no rule fires, in the last state.
    pub ending: Option<Doc>,
}

impl Scene {
    pub fn of(timeline: &mut Timeline, printer: &mut StatePrinter) -> Scene {
        if timeline.last.is_some() {
            printer.layout(&mut timeline.trail);
        }
        Scene { state: printer.explain(&mut timeline.run, timeline.next), ending: ending(timeline) }
    }
}

fn ending(timeline: &Timeline) -> Option<Doc> {
    let (heading, reason) =
        conclusion(timeline.scout.outcome().filter(|_| timeline.next.is_none())?);
    let reason = timeline.scout.explanation().map_or(reason, |it| it.message().into());
    let mut doc = Doc::new();
    doc.styled(Role::Strong, heading).text(":");
    for word in reason.split(' ') {
        doc.space().text(word);
    }
    Some(doc)
}
