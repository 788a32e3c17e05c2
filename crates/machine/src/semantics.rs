//! Machines as values, so that one can be chosen at run time. Dynamic dispatch happens here, once
//! for each stretch of a run and not once for each step.

use crate::file::{Interpreted, describe};
use crate::{Answer, Description, Limits, Machine, Meter, Notation, Rule, State, StuckAt};
use iswim_reduction::{Context, Halt};
use iswim_rewrite::{Engine, Rules};
use iswim_syntax::{Diagnostic, Program, Roots, Source, Store, Term};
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

/// A loaded machine of any type.
#[allow(missing_docs, reason = "each method is the `Machine` method of the same name")]
pub trait Execution: sealed::Sealed {
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt>;
    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt>;
    /// [`run`](Execution::run), a little slower, noting the greatest depth in `deepest`.
    fn run_watched(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        deepest: &mut usize,
    ) -> Result<(), Halt>;
    fn state(&self, store: &Store, max_frames: usize) -> State;
    fn depth(&self) -> usize;
    fn collect(&mut self, roots: &mut Roots);
    fn bytes(&self) -> usize;
    fn is_crowded(&self, store: &Store) -> bool;
    fn unload(&self, store: &mut Store) -> Term;
    fn answer(&self, store: &mut Store) -> Answer;
    fn stuck_at(&self, store: &mut Store) -> StuckAt;
    /// What it is, if it is a rule file's.
    fn interpreted(&mut self) -> Option<&mut Interpreted> {
        None
    }
}

pub mod sealed {
    pub trait Sealed {}
}

struct Loaded<M>(M);

impl<M> sealed::Sealed for Loaded<M> {}

impl<M: Machine> Execution for Loaded<M> {
    fn step(&mut self, store: &mut Store) -> Result<Rule, Halt> {
        self.0.step(store)
    }
    fn run(&mut self, store: &mut Store, meter: &mut Meter) -> Result<(), Halt> {
        self.0.run(store, meter)
    }
    fn run_watched(
        &mut self,
        store: &mut Store,
        meter: &mut Meter,
        deepest: &mut usize,
    ) -> Result<(), Halt> {
        meter.drive(&mut self.0, store, |machine| *deepest = machine.depth().max(*deepest))
    }
    fn state(&self, store: &Store, max_frames: usize) -> State {
        self.0.state(store, max_frames)
    }
    fn depth(&self) -> usize {
        self.0.depth()
    }
    fn collect(&mut self, roots: &mut Roots) {
        self.0.collect(roots);
    }
    fn bytes(&self) -> usize {
        self.0.bytes()
    }
    fn is_crowded(&self, store: &Store) -> bool {
        self.0.is_crowded(store)
    }
    fn unload(&self, store: &mut Store) -> Term {
        self.0.unload(store)
    }
    fn answer(&self, store: &mut Store) -> Answer {
        self.0.answer(store)
    }
    fn stuck_at(&self, store: &mut Store) -> StuckAt {
        self.0.stuck_at(store)
    }
}
