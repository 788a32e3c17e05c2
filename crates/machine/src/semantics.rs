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

    /// A rule file's `load` is a function like any other, and may go on and on.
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
                let (program, mut engine) = (context.plug(store, term), Engine::new(rules.clone()));
                engine.set_effort(limits.memory);
                Box::new(Interpreted::load(engine, self.rules, store, program))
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
