//! The store's mark-and-sweep collector. It runs only when asked, so never in the middle of a step.

use super::Store;
use crate::tag;
use crate::{Number, Term};

const NODE_BYTES: usize = 32;

/// The least room between collections: small enough that the store stays in the processor's cache.
const NURSERY_NODES: usize = 1 << 12;
/// Up to this much room, memory is cheap, so more of it is spent on fewer collections.
const AMPLE_NODES: usize = 1 << 16;

#[derive(Clone)]
pub(super) struct Collector {
    /// Alternates between 1 and 2, so that no pass is needed to clear marks. New nodes have 0.
    mark: u8,
    /// The number of nodes at which the next collection is due.
    due_at: usize,
    /// The most nodes there have been, which is how many slots a sweep visits.
    slots: usize,
    /// What has been built since the last full collection, if [`Store::collect_young`] wants to know.
    young: Option<Vec<Term>>,
}

impl Default for Collector {
    fn default() -> Collector {
        Collector { mark: 1, due_at: NURSERY_NODES, slots: 0, young: None }
    }
}

impl Collector {
    #[inline(always)]
    pub fn note(&mut self, built: Term) {
        if let Some(young) = &mut self.young {
            std::hint::cold_path();
            young.push(built);
        }
    }

    /// Brings the next collection nearer, for memory that is not nodes.
    pub fn charge(&mut self, bytes: usize) {
        self.due_at = self.due_at.saturating_sub(bytes / NODE_BYTES);
    }
}

/// Takes the terms that must outlive a collection.
pub struct Roots<'a> {
    store: &'a mut Store,
    pending: Vec<Term>,
    seen: usize,
}

impl Roots<'_> {
    /// Keeps `term` and all its subterms.
    #[inline]
    pub fn keep(&mut self, term: Term) {
        self.seen += 1;
        if term.0 & 1 == 1 {
            self.mark_from(term);
        }
    }

    /// The nodes that this collection visits, which a machine's own collections must pay for too.
    #[doc(hidden)]
    pub fn work(&self) -> usize {
        self.store.collector.slots
    }

    fn mark_from(&mut self, root: Term) {
        let mark = self.store.collector.mark;
        let mut next = Some(root);
        while let Some(term) = next.take().or_else(|| self.pending.pop()) {
            if term.is_compound() {
                let node = &mut self.store.nodes[term.key()];
                if std::mem::replace(&mut node.mark, mark) != mark {
                    self.pending.push(node.right);
                    next = Some(node.left);
                }
            } else if term.tag() == tag::BIG {
                self.store.bigs[term.key()].mark = mark;
            }
        }
    }
}

impl Store {
    /// Keeps `term` through every collection.
    pub fn pin(&mut self, term: Term) {
        self.pinned.push(term);
    }

    /// Runs `work` with `term` pinned.
    #[doc(hidden)]
    pub fn with_pinned<T>(&mut self, term: Term, work: impl FnOnce(&mut Store) -> T) -> T {
        let index = self.pinned.len();
        self.pin(term);
        let result = work(self);
        self.pinned.remove(index);
        result
    }

    /// Whether enough has been built since the last collection to pay for another.
    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.nodes.len() >= self.collector.due_at
    }

    /// Counts reading `number` as building it. Long arithmetic then makes the store crowded,
    /// so a driver regains control, even when the results are small.
    #[doc(hidden)]
    pub fn charge_for(&mut self, number: Number) {
        if number.as_small().is_none() {
            self.collector.charge(self.bigs[Term::from(number).key()].bytes());
        }
    }

    /// The memory that its terms take, in bytes.
    #[inline]
    pub fn bytes(&self) -> usize {
        self.nodes.len() * NODE_BYTES + self.big_bytes
    }

    /// Frees every term that is neither pinned nor kept by `keep_roots`.
    pub fn collect(&mut self, keep_roots: impl FnOnce(&mut Roots)) {
        self.collector.mark = 3 - self.collector.mark;
        self.collector.slots = self.collector.slots.max(self.nodes.len());
        self.collector.young = None;
        let roots_seen = self.mark(keep_roots);

        let mark = self.collector.mark;
        self.nodes.retain(|_, node| node.mark == mark);
        self.bigs.retain(|_, big| big.mark == mark);
        self.big_bytes = self.bigs.values().map(super::Big::bytes).sum();

        // Room in proportion to this collection's work keeps the cost for each node constant.
        let work = self.bytes() / NODE_BYTES + roots_seen / 2;
        let ample = (4 * work).clamp(NURSERY_NODES, AMPLE_NODES);
        let room = work.max(self.collector.slots / 2).max(ample);
        self.collector.due_at = self.nodes.len() + room;
    }

    /// Like [`Store::collect`], but it frees only terms that were built since a full collection, and
    /// costs in proportion to those. So the checker can afford one after each step. It is itself a
    /// full collection unless the last one was of its making.
    #[doc(hidden)]
    pub fn collect_young(&mut self, keep_roots: impl FnOnce(&mut Roots)) {
        let Some(mut young) = self.collector.young.take().filter(|_| !self.is_crowded()) else {
            self.collect(keep_roots);
            self.collector.young = Some(Vec::with_capacity(128));
            return;
        };
        // Older terms have this mark already, so marking stops at them.
        self.mark(keep_roots);
        young.retain(|&term| {
            let mark = if term.is_compound() {
                &mut self.nodes[term.key()].mark
            } else {
                &mut self.bigs[term.key()].mark
            };
            let is_kept = std::mem::take(mark) != 0;
            if !is_kept && term.is_compound() {
                self.nodes.remove(term.key());
            } else if !is_kept {
                self.big_bytes -= self.bigs.remove(term.key()).map_or(0, |big| big.bytes());
            }
            is_kept
        });
        self.collector.young = Some(young);
    }

    /// Marks what is pinned or kept, and gives the number of roots.
    fn mark(&mut self, keep_roots: impl FnOnce(&mut Roots)) -> usize {
        self.recent = Default::default();
        let pinned = std::mem::take(&mut self.pinned);
        let mut roots = Roots { store: self, pending: Vec::with_capacity(64), seen: 0 };
        pinned.iter().for_each(|&term| roots.keep(term));
        keep_roots(&mut roots);
        let seen = roots.seen;
        self.pinned = pinned;
        seen
    }
}
