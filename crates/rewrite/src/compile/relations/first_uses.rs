//! Where each local is first used. There a tree is simply put in it, with no unknown to be made,
//! assigned and taken back.

use crate::logic::{GOAL, Goal, Inference, PROOF, Term};
use iswim_notation::ShapeId;

pub fn mark(rule: &mut Inference) {
    let mut unseen = Vec::from_iter(rule.locals.iter().map(|(_, shape)| Some(*shape)));
    (unseen[GOAL], unseen[PROOF]) = (None, None);
    visit(&mut rule.conclusion, &mut unseen);
    let opened = Vec::from_iter(rule.goals.iter().filter_map(|(goal, ..)| match goal {
        Goal::Open { binder, .. } => Some(*binder),
        _ => None,
    }));
    for (goal, ..) in &mut rule.goals {
        match goal {
            Goal::Derive { goal, .. } | Goal::Answer { goal, .. } => visit(goal, &mut unseen),
            // Either this builds its goal, or else its answer matches that.
            Goal::Share { goal, .. } => visit(goal, &mut unseen.clone()),
            Goal::Unify(pattern, built) => {
                [built, pattern].into_iter().for_each(|term| visit(term, &mut unseen))
            }
            Goal::Perform(_, operands) => {
                operands.iter_mut().for_each(|term| visit(term, &mut unseen))
            }
            Goal::Open { form, avoided, .. } => {
                // What is not yet in hand is within some binder that is still to be opened.
                avoided.extend(&opened);
                avoided.retain(|&local| unseen[local].is_none());
                visit(form, &mut unseen);
            }
            Goal::Commit => {}
        }
    }
}

/// `unseen` has the shape of each local that is yet to be used.
fn visit(term: &mut Term, unseen: &mut [Option<ShapeId>]) {
    match term {
        Term::Again(local) if let Some(shape) = unseen[*local].take() => {
            *term = Term::First(*local, shape)
        }
        Term::Cons { parts, .. } | Term::Lambda(parts) => {
            parts.iter_mut().for_each(|part| visit(part, unseen))
        }
        Term::Binder { form, variables, is_known } => {
            *is_known = variables.iter().any(|&local| unseen[local].is_none());
            visit(form, unseen);
        }
        _ => {}
    }
}
