//! The readings that start at one token. They are extended shortest first, so that all the ways to
//! read a stretch are merged before anything is built on it.

use super::{MOST_AMBIGUITIES, Parser, Request};
use crate::read::readings::{Reading, ReadingId};

#[derive(Default)]
pub struct Agenda {
    to_extend: Vec<ReadingId>,
    /// Those that have been taken, and end where the last of them does.
    done: Vec<ReadingId>,
    pub answers: Vec<ReadingId>,
    /// The parts so far of the production that is being completed.
    pub parts: Vec<ReadingId>,
}

impl Agenda {
    pub fn clear(&mut self) {
        self.to_extend.clear();
        self.done.clear();
        self.answers.clear();
    }
}

impl Parser<'_> {
    /// Puts a reading on the agenda, or merges it with one of the same sort and length.
    pub(super) fn offer(&mut self, reading: Reading, agenda: &mut Agenda) {
        let is_alike = |&id: &ReadingId| {
            (self.parse[id].sort, self.parse.end(id)) == (reading.sort, reading.tokens.end)
        };
        let known = agenda.to_extend.iter().chain(&agenda.done).copied().find(is_alike);
        self.work_left = self.work_left.saturating_sub(agenda.to_extend.len() / 8);
        let Some(known) = known else { return agenda.to_extend.push(self.parse.add(reading)) };
        if self.merge(known, reading) && !agenda.to_extend.contains(&known) {
            agenda.to_extend.push(known);
        }
    }

    /// Says whether `other` is the cheaper, and has taken the place of the known one.
    fn merge(&mut self, id: ReadingId, other: Reading) -> bool {
        let known = &self.parse[id];
        if other.cost < known.cost {
            self.parse.readings[id as usize] = other;
            return true;
        } else if other.cost == known.cost && other.hash != known.hash {
            self.ambiguities += 1;
            if self.ambiguities > MOST_AMBIGUITIES {
                self.work_left = 0;
            }
            if known.rival.is_none() {
                self.parse.readings[id as usize].rival = Some(self.parse.add(other));
            }
        }
        false
    }

    /// Takes the reading that ends first. Before it moves on to a later end, it notes the answer
    /// that those which it has done make.
    pub(super) fn take_shortest(
        &mut self,
        request: Request,
        agenda: &mut Agenda,
    ) -> Option<ReadingId> {
        let next =
            (0..agenda.to_extend.len()).min_by_key(|&at| self.parse.end(agenda.to_extend[at]));
        let next = next.map(|at| agenda.to_extend.swap_remove(at));
        if let Some(&last) = agenda.done.last()
            && next.is_none_or(|next| self.parse.end(next) != self.parse.end(last))
        {
            agenda.answers.extend(self.answer(request, &mut agenda.done));
            agenda.done.clear();
        }
        agenda.done.extend(next);
        next.filter(|_| self.spend())
    }

    /// The one reading that stands for all of these, which end at one place, if what is next can follow.
    fn answer(&mut self, request: Request, readings: &mut Vec<ReadingId>) -> Option<ReadingId> {
        let (tables, end) = (self.tables, self.parse.end(readings[0]));
        readings.retain(|&id| tables.fits(self.parse.sort(id), request.sort));
        let (&first, others) = readings.split_first()?;
        self.furthest = self.furthest.max(end as usize);
        let next = self.parse.tokens[end as usize].meanings;
        if !self.lookahead.allows(request.follow, next) && !self.is_listing(end) {
            return None;
        } else if others.is_empty() {
            return Some(first);
        }
        // They are merged in a copy, as each may be a part of a longer reading in which it has no rival.
        let priced = |parser: &Self, id| Reading {
            cost: parser.cost_as(id, request.sort),
            ..parser.parse[id].clone()
        };
        let best = self.parse.add(priced(self, first));
        for &other in others {
            self.merge(best, priced(self, other));
        }
        Some(best)
    }
}
