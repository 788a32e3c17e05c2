//! Precedence, applied while reading. It speaks only where the sorts would allow the other reading too.

use super::{Parser, Request, Strictness};
use crate::concrete::{ProductionId, Rank};
use crate::read::lookahead::{ANYTHING, Follow};
use crate::read::readings::ReadingId;
use crate::{Mode, SortId};

impl Parser<'_> {
    /// Whether a production that starts with an operand can be at the left edge of what is requested.
    pub(super) fn may_continue(&self, request: Request, id: ProductionId) -> bool {
        let later = self.production(id);
        let is_kept = request.after.is_some_and(|earlier| {
            self.production(earlier).keeps_from(later)
                && later.first_operand().is_some_and(|sort| self.has_form(sort, earlier))
        });
        self.tables.corners[request.sort][later.sort] && !is_kept
    }

    /// Whether some form at the right edge of an operand should have let `later` have its own last one.
    pub(super) fn yields(&mut self, operand: ReadingId, later: ProductionId) -> bool {
        let is_operator = self.parse.reader.syntax.sorts[self.production(later).sort].is_tree
            || self.production(later).rank != Rank::Unlisted;
        let mut edge =
            Some(operand).filter(|_| is_operator && self.strictness != Strictness::NoPrecedence);
        let mut is_outranked = false;
        while let Some(id) = edge
            && let Some(last) = self.parse.production(id).last_operand()
            && self.spend()
        {
            is_outranked |= self.parse.production(id).yields_to(self.production(later));
            if is_outranked && self.has_form(last, later) {
                return true;
            }
            edge = self.parse.parts(id).last().copied();
        }
        false
    }

    fn has_form(&self, sort: SortId, production: ProductionId) -> bool {
        let reader = self.parse.reader;
        // Within a grammar, a sort that is still being declared may turn out to have any form.
        let may_have_any =
            reader.mode == Mode::Alternative || self.production(production).rank == Rank::Tightest;
        may_have_any && reader.syntax.sorts[sort].is_tree
            || reader.syntax.tables(reader.mode).has_form(sort, production)
    }

    /// What may follow the symbol at `index` of a production.
    pub(super) fn follow(&mut self, request: Request, id: ProductionId, index: usize) -> Follow {
        let production = self.production(id);
        let asked = (request.sort, request.after, request.follow);
        if !self.parse.reader.mode.is_of_trees() {
            return ANYTHING;
        } else if index + 1 < production.symbols.len() {
            return self.lookahead.within(id, index);
        } else if let Some(known) = self.lookahead.known_at_end(id, asked) {
            return known;
        }
        // It is what may follow the whole, but for the operators that would take the last operand.
        let takes_operand = |later: ProductionId| {
            self.strictness != Strictness::NoPrecedence
                && production.yields_to(self.production(later))
                && production.last_operand().is_some_and(|sort| self.has_form(sort, later))
        };
        let continuing = self.tables.continuing[production.sort].iter().copied();
        let continuing = continuing.filter(|&later| self.may_continue(request, later));
        let operators = self.lookahead.operators(request.follow).chain(continuing);
        let operators = operators.filter(|&later| !takes_operand(later)).collect();
        self.lookahead.at_end(id, asked, operators)
    }
}
