//! Starting a run.

use super::{Peaks, Run};
use crate::file::Interpreted;
use crate::watchdog::Watchdog;
use crate::{Counts, Execution, Limits, Semantics};
use iswim_notation::Tree;
use iswim_reduction::Context;
use iswim_syntax::{Program, Store, Term};

/// A program that a machine has read, and is yet to load. A benchmark times only what comes after.
pub struct Loader {
    semantics: Semantics,
    store: Store,
    limits: Limits,
    program: Read,
}

enum Read {
    Term(Term),
    /// A rule file, and the program's tree if it is of that file's grammar.
    Tree(Box<Interpreted>, Option<Tree>),
}

impl Loader {
    /// Has a machine read a program.
    pub fn new(semantics: Semantics, program: &Program, limits: Limits) -> Loader {
        let limits = limits.with_memory(limits.memory);
        let read = match semantics.file() {
            Some(rules) => {
                let mut file = Box::new(Interpreted::new(semantics.rules, rules, limits));
                let tree = file.engine.get_mut().read_program(program);
                Read::Tree(file, tree)
            }
            None => Read::Term(program.term()),
        };
        Loader { semantics, store: program.store().clone(), limits, program: read }
    }

    /// Goes to the first state, for which a machine may have to compile the program.
    pub fn load(self) -> Run {
        let Loader { semantics, mut store, limits, program } = self;
        let machine: Box<dyn Execution> = match program {
            Read::Term(term) => {
                store.pin(term);
                semantics.load_within(limits, &mut store, term, Context::default())
            }
            Read::Tree(mut file, tree) => {
                if let Some(tree) = tree {
                    file.engine.get_mut().start(tree);
                }
                file
            }
        };
        Run {
            watchdog: Watchdog::new(&*machine, semantics.notation, limits),
            semantics,
            store,
            machine,
            limits,
            counts: Counts::default(),
            peaks: Peaks::default(),
            recheck_at: 0,
            outcome: None,
            explanation: None,
            mirror: None,
        }
    }
}

impl Run {
    /// Loads a program.
    pub fn new(semantics: Semantics, program: &Program, limits: Limits) -> Run {
        Loader::new(semantics, program, limits).load()
    }

    /// Loads a closed term, and takes over the store that holds it.
    pub fn in_store(semantics: Semantics, store: Store, term: Term, limits: Limits) -> Run {
        // The field is public, so it may never have been through `with_memory`.
        let limits = limits.with_memory(limits.memory);
        Loader { semantics, store, limits, program: Read::Term(term) }.load()
    }
}
