//! The renaming that keeps a rule or an equation from capturing. See `binding`.

use super::Compiler;
use super::binding::{Binding, Site, has};
use crate::Parsed;
use crate::clause::Condition;
use crate::code::{Op, Renaming};
use iswim_notation::{Bracket, Pattern};

impl Compiler<'_, '_> {
    /// Renames the binders that a pattern has just opened, as far as the rest of the clause needs.
    /// The first `known` metavariables were bound before it.
    pub(super) fn keep_apart(
        &mut self,
        opened: &Pattern,
        known: usize,
        later: &[Condition],
        right: &Pattern,
    ) -> Parsed<()> {
        let binders = self.unit.shapes.binders.clone();
        let binding = Binding { grammar: self.unit.grammar, binders: &binders };
        let sites = binding.sites(opened, 0);
        let built = Vec::from_iter(later.iter().flat_map(Condition::sides).chain([right]));
        let mut renamings: Vec<(Site, Vec<&Pattern>)> = Vec::new();
        // Outermost first, so that an inner variable is known to need keeping from an outer one.
        for site in sites.into_iter().rev() {
            let is_it = |name: &&Pattern| name.word() == site.variable.word();
            let was_known = self.code.metavariables[..known]
                .iter()
                .any(|bound| Some(bound.name.as_str()) == site.variable.word());
            // A rule that has the variable outside its binder too is about that very name.
            let uses = |pattern| binding.metavariables(pattern).into_iter().filter(is_it).count();
            if was_known || uses(opened) > uses(site.binder) {
                continue;
            }
            let mut avoided = binding.drawn_on(site.variable, &built, later);
            binding.through(&mut avoided, later, |name| self.bound(name).is_some());
            let around = renamings.iter().filter(|(outer, _)| has(&outer.scope, site.variable));
            avoided.extend(around.map(|(outer, _)| outer.variable));
            avoided.retain(|name| {
                self.bound(name).is_some() && !is_it(name) && !has(&site.scope, name)
            });
            if !avoided.is_empty() {
                renamings.push((site, avoided));
            }
        }
        renamings
            .iter()
            .rev()
            .try_for_each(|(site, avoided)| self.rename(site, avoided, site.depth))
    }

    fn rename(&mut self, site: &Site, avoided: &[&Pattern], depth: usize) -> Parsed<()> {
        let mut names = vec![site.variable];
        for &name in &site.scope {
            if !has(&names, name) {
                names.push(name);
            }
        }
        if depth > 0 {
            let all = Pattern::list(Bracket::Arguments, names.into_iter().cloned());
            return self
                .each(&all, None, |inner| inner.rename(site, avoided, depth - 1).map(|()| None))
                .map(drop);
        }
        let avoided = avoided.iter().filter_map(|name| Some(self.bound(name)?.slot)).collect();
        let mut renamed = Vec::new();
        for name in names {
            if let Some((old, depth)) = self.bound(name).map(|bound| (bound.slot, bound.depth)) {
                let new = self.slot();
                self.bind(name, new, depth);
                renamed.push((old, new));
            }
        }
        self.emit(Op::Rename(Renaming { renamed, avoided }.into()));
        Ok(())
    }
}
