//! Machines as values, so that one can be chosen at run time.

use crate::execution::{Execution, Loaded};
use crate::file::{Interpreted, describe};
use crate::{Description, Limits, Machine, Notation};
use iswim_reduction::Context;
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Program, Source, Store, Term};
use std::sync::Arc;

/// A [`Machine`] type or a rule file, as a value. It dereferences to its [`Description`].
#[derive(Clone, Copy, Debug)]
pub struct Semantics {
    description: &'static Description,
    kind: Kind,
}

#[derive(Clone, Copy, Debug)]
enum Kind {
    Written(fn(&mut Store, Term, Context) -> Box<dyn Execution>),
    File(&'static Arc<Rules>),
}

impl Semantics {
    /// The semantics that `M` implements.
    pub const fn of<M: Machine>() -> Semantics {
        let load = |store: &mut Store, term, context| -> Box<dyn Execution> {
            Box::new(Loaded(M::load(store, term, context)))
        };
        Semantics { description: M::DESCRIPTION, kind: Kind::Written(load) }
    }

    /// The semantics of a rule file, which is kept for as long as the process lasts.
    #[doc(hidden)]
    pub fn of_rules(rules: Arc<Rules>, name: &str) -> Semantics {
        Semantics { description: describe(&rules, name), kind: Kind::File(Box::leak(rules.into())) }
    }

    /// Its name and rules.
    pub fn description(self) -> &'static Description {
        self.description
    }

    /// Reads a program, which may use the forms that a rule file adds.
    pub fn parse(self, source: &Source) -> Result<Program, Diagnostic> {
        self.file().map_or_else(|| Program::parse(source), |rules| rules.parse(source))
    }

    /// What is most likely a slip in its rule file.
    pub fn warnings(self) -> &'static [Diagnostic] {
        self.file().map_or(&[], |rules| &rules.warnings)
    }

    /// The rule file that it is.
    #[doc(hidden)]
    pub fn file(self) -> Option<&'static Arc<Rules>> {
        if let Kind::File(rules) = self.kind { Some(rules) } else { None }
    }

    /// An engine to derive its judgments with.
    #[doc(hidden)]
    pub fn searcher(self, limits: Limits) -> Result<Engine, Diagnostic> {
        let rules = self.file().filter(|rules| !rules.judgments.is_empty()).ok_or_else(|| {
            let error = Diagnostic::new(format!("{} has no judgments, so there is nothing to derive", self.name));
            error.with_help("`iswim machines` lists the languages that have; `iswim trace` shows a machine's steps")
        })?;
        let mut engine = Engine::new(rules.clone());
        engine.set_effort(limits.memory.min(Limits::MOST_MEMORY));
        engine.set_fuel(limits.fuel);
        Ok(engine)
    }

    /// The rule file that it is, or else the shipped one that has the same states.
    #[doc(hidden)]
    pub fn as_file(self) -> Option<&'static Arc<Rules>> {
        match self.notation {
            Notation::Program => Rules::shipped("sr"),
            Notation::Context => Rules::shipped(if self.focuses_redexes { "cc" } else { "scc" }),
            Notation::Continuation => Rules::shipped("ck"),
            Notation::Closures => Rules::shipped("cek"),
            Notation::Instructions | Notation::Trees => self.file(),
        }
    }

    /// [`Machine::load`], for a caller that holds the store and collects it.
    /// [`Run`](crate::Run) does that for you.
    #[doc(hidden)]
    pub fn load(self, store: &mut Store, term: Term, context: Context) -> Box<dyn Execution> {
        self.load_within(Limits::default(), store, term, context)
    }

    pub(crate) fn load_within(
        self,
        limits: Limits,
        store: &mut Store,
        term: Term,
        context: Context,
    ) -> Box<dyn Execution> {
        match self.kind {
            Kind::Written(load) => load(store, term, context),
            Kind::File(rules) => {
                let program = context.plug(store, term);
                let mut file = Interpreted::new(self.rules, rules, limits);
                file.engine.get_mut().load(store, program);
                Box::new(file)
            }
        }
    }
}

impl std::ops::Deref for Semantics {
    type Target = Description;

    fn deref(&self) -> &Description {
        self.description
    }
}
