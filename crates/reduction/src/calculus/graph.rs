//! The terms that a term reduces to, found a node at a time.

use super::identities::{Identities, Identity};
use super::redexes::{Redexes, TooLarge};
use super::{Calculus, Reduction};
use iswim_syntax::{Program, Store, Term};
use rustc_hash::FxHashMap;
use std::fmt;

/// The most bytes that the terms of one graph may add to its program.
const MOST_BYTES: usize = 64 << 20;

/// Why a search ended before it had seen everything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// It found as many terms as it was allowed.
    Terms,
    /// A term was too large to search.
    Size,
    /// The terms together were too large to keep.
    Memory,
    /// It was told to stop.
    Stopped,
}

impl From<TooLarge> for Bound {
    fn from(_: TooLarge) -> Bound {
        Bound::Size
    }
}

impl fmt::Display for Bound {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Bound::Terms => write!(f, "there are more terms than it may look at"),
            Bound::Size => {
                write!(f, "a term has too many redexes, or one that gives too large a result")
            }
            Bound::Memory => write!(f, "the terms need more than {} MiB", MOST_BYTES >> 20),
            Bound::Stopped => write!(f, "it was stopped"),
        }
    }
}

/// Which of a node's reductions to find.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    First,
    All,
}

pub(crate) struct Node {
    pub term: Term,
    pub identity: Identity,
    /// The node from which it was first reached, and how.
    pub parent: Option<(usize, Reduction)>,
    /// The number of reductions by that way.
    pub distance: usize,
    /// Those of its reductions that have been found, in the order in which they are taken.
    pub edges: Vec<Edge>,
    /// Whether that is all of them.
    pub is_complete: bool,
}

pub(crate) struct Edge {
    pub to: usize,
    pub reduction: Reduction,
    /// Whether it is `E[L] ⟼ E[L′]`, or in λβ and λβη the step of normal order.
    pub is_standard: bool,
}

/// The reductions of a term. Terms that are equal up to renaming are one node.
pub struct Graph {
    pub(crate) program: Program,
    /// The first is the program's term.
    pub(crate) nodes: Vec<Node>,
    pub(crate) by_identity: FxHashMap<Identity, usize>,
    pub(crate) most_nodes: usize,
    calculus: Calculus,
    redexes: Redexes,
    identities: FxHashMap<Term, Identity>,
    most_bytes: usize,
    should_stop: fn() -> bool,
    bound: Option<Bound>,
}

impl Graph {
    /// Finds up to `most_nodes` terms, unless `should_stop` says otherwise. Up to half go to the
    /// standard path, and the rest to the nearest.
    pub fn of(
        program: Program,
        calculus: Calculus,
        most_nodes: usize,
        should_stop: fn() -> bool,
    ) -> Graph {
        let mut identities = Identities::default();
        let mut graph = Graph::start(program, calculus, &mut identities, should_stop);
        graph.most_nodes = most_nodes.div_ceil(2);
        let mut at = 0;
        while graph.expand(&mut identities, at, Wanted::First).is_ok()
            && let Some(edge) =
                graph.nodes[at].edges.first().filter(|edge| edge.is_standard && edge.to > at)
        {
            at = edge.to;
        }
        graph.most_nodes = most_nodes;
        let mut next = 0;
        while next < graph.nodes.len() && graph.bound != Some(Bound::Stopped) {
            graph.bound = graph.expand(&mut identities, next, Wanted::All).err().or(graph.bound);
            next += 1;
        }
        graph
    }

    /// The number of terms in it.
    pub fn terms(&self) -> usize {
        self.nodes.len()
    }

    /// Why some reductions are left out, if any are.
    pub fn bound(&self) -> Option<Bound> {
        self.bound
    }

    pub(crate) fn start(
        program: Program,
        calculus: Calculus,
        identities: &mut Identities,
        should_stop: fn() -> bool,
    ) -> Graph {
        let mut graph = Graph {
            nodes: Vec::new(),
            by_identity: FxHashMap::default(),
            most_nodes: 1,
            calculus,
            redexes: Redexes::new(calculus),
            identities: FxHashMap::default(),
            most_bytes: program.store().bytes() + MOST_BYTES,
            program,
            should_stop,
            bound: None,
        };
        graph.node(identities, graph.program.term(), None).expect("there is room for one");
        graph
    }

    pub(crate) fn store(&self) -> &Store {
        self.program.store()
    }

    pub(crate) fn is_half_full(&self) -> bool {
        self.store().bytes() + MOST_BYTES / 2 > self.most_bytes
    }

    /// Finds the reductions of a node.
    pub(crate) fn expand(
        &mut self,
        identities: &mut Identities,
        from: usize,
        wanted: Wanted,
    ) -> Result<(), Bound> {
        let first_only = wanted == Wanted::First;
        if self.nodes[from].is_complete || (first_only && !self.nodes[from].edges.is_empty()) {
            return Ok(());
        }
        self.nodes[from].edges.clear();
        let term = self.nodes[from].term;
        let positions = self.redexes.of(self.program.store_mut(), term, first_only)?;
        for (index, &at) in positions.redexes.iter().enumerate() {
            if (self.should_stop)() {
                return Err(Bound::Stopped);
            } else if self.store().bytes() > self.most_bytes {
                return Err(Bound::Memory);
            }
            let (reduction, term) = positions.contract(self.program.store_mut(), at)?;
            let to = self.node(identities, term, Some((from, reduction)))?;
            let is_standard = index == 0
                && (self.calculus != Calculus::Value
                    || positions.is_in_evaluation_context(self.store(), at));
            self.nodes[from].edges.push(Edge { to, reduction, is_standard });
        }
        self.nodes[from].is_complete = !first_only || positions.redexes.is_empty();
        Ok(())
    }

    fn node(
        &mut self,
        identities: &mut Identities,
        term: Term,
        parent: Option<(usize, Reduction)>,
    ) -> Result<usize, Bound> {
        let identity = identities.of(self.program.store(), &mut self.identities, term);
        if let Some(&known) = self.by_identity.get(&identity) {
            return Ok(known);
        } else if self.nodes.len() >= self.most_nodes {
            return Err(Bound::Terms);
        }
        let distance = parent.map_or(0, |(from, _)| self.nodes[from].distance + 1);
        self.by_identity.insert(identity, self.nodes.len());
        self.nodes.push(Node {
            term,
            identity,
            parent,
            distance,
            edges: vec![],
            is_complete: false,
        });
        Ok(self.nodes.len() - 1)
    }
}
