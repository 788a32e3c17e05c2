//! `M = N`. By Church–Rosser, that holds just when the two have a common reduct.

use super::clashes::expand_clashes;
use super::graph::Wanted;
use super::identities::Identities;
use super::{Bound, Calculus, Graph, Reduction};
use iswim_syntax::{Program, Term};

/// The terms of each side that are searched nearest first, for the shortest derivation.
const NEARBY: usize = 500;

/// The most fuel for a question that was not asked.
const ASIDE_FUEL: u64 = 2000;

/// What is known of two terms.
pub enum Equality {
    /// Each reduces to the same term.
    Equal(Box<[Reductions; 2]>),
    /// Each reduces to its own normal form.
    Different(Box<[Reductions; 2]>),
    /// No common reduct was found, nor a normal form for the term with this index.
    Unknown(usize, Doubt),
}

/// Why no normal form was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// The reductions that would reach one go round in a circle.
    Loops,
    /// The search was cut short.
    Bound(Bound),
}

/// `M ⟶ … ⟶ N`
#[non_exhaustive]
pub struct Reductions {
    /// M, and the store that holds each term.
    pub program: Program,
    /// Each reduction, and the term that it gives.
    pub steps: Vec<(Reduction, Term)>,
}

/// Looks for a common reduct, first nearby and then along the way to each normal form. Each of
/// those ways may have `fuel` reductions.
pub fn equal(
    mut programs: [Program; 2],
    calculus: Calculus,
    fuel: u64,
    should_stop: fn() -> bool,
) -> Equality {
    expand_clashes(&mut programs);
    let mut identities = Identities::default();
    let mut graphs =
        programs.map(|program| Graph::start(program, calculus, &mut identities, should_stop));
    let fuel = usize::try_from(fuel).unwrap_or(usize::MAX);

    graphs.iter_mut().for_each(|graph| graph.most_nodes = NEARBY.min(fuel.saturating_add(1)));
    for next in 0..NEARBY {
        if let Some(ends) = meeting(&graphs) {
            return Equality::Equal(derivations(graphs, ends));
        }
        // Half the memory is kept for the longer search, which reports any bound that matters.
        for graph in
            graphs.iter_mut().filter(|graph| next < graph.nodes.len() && !graph.is_half_full())
        {
            let _ = graph.expand(&mut identities, next, Wanted::All);
        }
    }

    let normal_forms = graphs.each_mut().map(|graph| normalise(graph, &mut identities, fuel));
    match (meeting(&graphs), normal_forms) {
        (Some(ends), _) => Equality::Equal(derivations(graphs, ends)),
        (None, [Ok(m), Ok(n)]) => Equality::Different(derivations(graphs, [m, n])),
        (None, [Err(doubt), _]) => Equality::Unknown(0, doubt),
        (None, [_, Err(doubt)]) => Equality::Unknown(1, doubt),
    }
}

/// The first calculus after this one in which the terms are found to be equal.
pub fn next_to_equate(
    programs: &[Program; 2],
    calculus: Calculus,
    fuel: u64,
    should_stop: fn() -> bool,
) -> Option<Calculus> {
    let equates = |calculus| {
        let equality = equal(programs.clone(), calculus, fuel.min(ASIDE_FUEL), should_stop);
        matches!(equality, Equality::Equal(_))
    };
    [Calculus::Beta, Calculus::BetaEta].into_iter().find(|&next| next > calculus && equates(next))
}

fn normalise(graph: &mut Graph, identities: &mut Identities, fuel: usize) -> Result<usize, Doubt> {
    graph.most_nodes = usize::MAX;
    let (mut at, mut seen) = (0, rustc_hash::FxHashSet::default());
    while seen.insert(at) {
        graph.expand(identities, at, Wanted::First).map_err(Doubt::Bound)?;
        match graph.nodes[at].edges.first() {
            None => return Ok(at),
            Some(_) if seen.len() > fuel => return Err(Doubt::Bound(Bound::Terms)),
            Some(edge) => at = edge.to,
        }
    }
    Err(Doubt::Loops)
}

/// The nearest term that is in both graphs.
fn meeting([left, right]: &[Graph; 2]) -> Option<[usize; 2]> {
    let nodes = left.nodes.iter().enumerate();
    let common = nodes.filter_map(|(m, node)| Some([m, *right.by_identity.get(&node.identity)?]));
    common.min_by_key(|&[m, n]| left.nodes[m].distance + right.nodes[n].distance)
}

fn derivations([left, right]: [Graph; 2], [m, n]: [usize; 2]) -> Box<[Reductions; 2]> {
    Box::new([(left, m), (right, n)].map(|(graph, mut at)| {
        let mut steps = Vec::new();
        while let Some((parent, reduction)) = graph.nodes[at].parent {
            steps.push((reduction, graph.nodes[at].term));
            at = parent;
        }
        steps.reverse();
        Reductions { program: graph.program, steps }
    }))
}
