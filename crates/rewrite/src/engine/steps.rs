//! A machine that steps by a judgment.

use super::solve::{End, Search};
use super::{Ending, Engine};
use crate::running::Running;
use iswim_notation::{Bracket, Kind, Shapes, Tree};

impl Engine {
    #[inline(never)]
    pub(super) fn step_by_judgment(&mut self, records: bool) -> Result<usize, Ending> {
        if self.rules.running != Running::Steps {
            return Err(Ending::Stuck);
        }
        self.begin();
        if !records && self.core.watch.is_none() {
            let mut parts = vec![self.state];
            match self.core.derive_directly(&self.rules, self.rules.logic.step, &mut parts)? {
                Some(true) => {
                    self.state = parts[0];
                    self.proof = Tree::HOLE;
                    return Ok(0);
                }
                Some(false) => return Err(Ending::Stuck),
                None => {}
            }
        }
        let steps = self.search_for_steps(1, records)?;
        (self.state, self.proof) = *steps.first().ok_or(Ending::Stuck)?;
        Ok(self.working_rule(self.proof))
    }

    /// Up to `most` next states, each with its derivation.
    pub(super) fn steps_by_judgment(
        &mut self,
        most: usize,
        records: bool,
    ) -> Result<Vec<(Tree, Tree)>, Ending> {
        self.begin();
        self.search_for_steps(most, records)
    }

    fn search_for_steps(
        &mut self,
        most: usize,
        records: bool,
    ) -> Result<Vec<(Tree, Tree)>, Ending> {
        let next = self.core.heap.unknown(Shapes::ANY);
        let goal = self.core.heap.list(Bracket::Arguments, &[self.state, next], false);
        let search = Search { more: most - 1, records, ..Search::default() };
        let solutions = self.core.solve(&self.rules, self.rules.logic.step, goal, search);
        if let (End::Exceeded(exceeded), []) = (solutions.end, &solutions.found[..]) {
            return Err(exceeded.into());
        }
        let heap = &mut self.core.heap;
        let step =
            |(goal, proof)| (heap.with_names_for_unknowns(heap.parts(heap.parts(goal).1).0), proof);
        Ok(solutions.found.into_iter().map(step).collect())
    }

    /// The rules of the judgment of steps in a derivation, by their places in the machine's table.
    fn path(&self, proof: Tree) -> impl Iterator<Item = (usize, Tree)> {
        let lines = if proof == Tree::HOLE { Vec::new() } else { self.lines_of(proof) };
        let places = &self.rules.places_as_steps;
        lines.into_iter().filter_map(|line| places[line.rule?].zip(line.judgment))
    }

    /// The innermost of them, which does the work. The others only find the place.
    pub(super) fn working_rule(&self, proof: Tree) -> usize {
        self.path(proof).last().map_or(0, |(index, _)| index)
    }

    /// If the last step was by a judgment: the rules of that in its derivation, from the root.
    pub fn rules_of_step(&self) -> Vec<usize> {
        self.path(self.proof).map(|(index, _)| index).collect()
    }

    /// [`Engine::successors`], each with the name of its step.
    pub fn named_successors(&mut self, most: usize) -> Result<Vec<(String, Tree)>, Ending> {
        let rules = self.rules.clone();
        let name = |index: usize| rules.rules[index].clause.name.as_str();
        if rules.running != Running::Steps {
            return Ok(self
                .successors(most)?
                .into_iter()
                .map(|(index, next)| (name(index).into(), next))
                .collect());
        }
        self.first_candidate()?;
        let steps = self.steps_by_judgment(most, true)?;
        let named = |(next, proof)| {
            (Vec::from_iter(self.path(proof).map(|(index, _)| name(index))).join("/"), next)
        };
        Ok(steps.into_iter().map(named).collect())
    }

    /// The state, with what the last rule of the next step works on marked.
    pub(super) fn marked_by_judgment(&mut self) -> Tree {
        const MOST_SEARCHED: usize = 10_000;
        let next = self
            .first_candidate()
            .and_then(|_| self.steps_by_judgment(1, true))
            .unwrap_or_default();
        let Some((_, conclusion)) = next.first().and_then(|&(_, proof)| self.path(proof).last())
        else {
            return self.state;
        };
        let heap = &mut self.core.heap;
        let mut parts = Vec::from_iter(
            heap.elements(conclusion).skip(1).filter(|&part| !heap.is_map(part)).take(1),
        );
        // A state such as `⟨c, σ⟩` is built anew for each premise.
        if parts.first().is_some_and(|&part| heap.kind(part) == Kind::Tuple) {
            parts.extend(heap.elements(parts[0]).take(1));
        }
        // Each part of the state, with the place of the one that it is in, and its own place there.
        let mut visited = vec![(self.state, 0, 0)];
        for at in 0..MOST_SEARCHED {
            let Some(&(tree, ..)) = visited.get(at) else { break };
            if parts.contains(&tree) && heap.kind(tree) != Kind::Tuple {
                let (mut marked, mut at) = (heap.marked(tree, None), at);
                while at > 0 {
                    let (_, outer, index) = visited[at];
                    (marked, at) = (heap.replace(visited[outer].0, index, marked), outer);
                }
                return marked;
            }
            visited.extend(heap.elements(tree).enumerate().map(|(index, part)| (part, at, index)));
        }
        self.state
    }
}
