//! A rule file, ready to run.

mod assembly;

use crate::Parsed;
use crate::claim::Claim;
use crate::clause::Clause;
use crate::code::{Code, Plug, SLOTS};
use crate::definition::{Definition, Origin};
use crate::grammar::Grammar;
use crate::logic::{self, InferenceId, Logic};
use crate::registers::Register;
use crate::running::Running;
use iswim_notation::{Bracket, Heap, Node, Pattern, ShapeSet, Tree};
use iswim_syntax::{Diagnostic, Dialect, Source};
use std::path::Path;
use std::sync::{Arc, OnceLock};

/// The most rules in a file, with those that it inherits; and likewise the most equations.
pub const MOST_RULES: usize = 250;

/// The functions that every file has a place for.
const SPECIAL: [&str; 4] = ["δ", "load", "answer", "unload"];
pub(crate) const DELTA: usize = 0;
pub(crate) const LOAD: usize = 1;
pub(crate) const ANSWER: usize = 2;
pub(crate) const UNLOAD: usize = 3;

/// A machine or a reduction semantics, with all that it inherits.
#[derive(Clone)]
pub struct Rules {
    /// The name on its first line.
    pub name: String,
    /// The rest of that line.
    pub title: String,
    /// Its text.
    pub source: Source,
    /// The texts of the files that it extends, and then its own.
    pub sources: Vec<Source>,
    /// Its sorts.
    pub grammar: Grammar,
    /// Its rules, in the order in which they are tried. Several may have one name. If it has
    /// `steps`, they are the inference rules of that judgment.
    pub rules: Vec<Rule>,
    /// Its functions.
    pub functions: Vec<Function>,
    /// The forms of its judgments.
    pub judgments: Vec<Pattern>,
    /// Its inference rules, in the order in which they are tried.
    pub inferences: Vec<Clause>,
    /// For each of those, its place among `rules`, if it is one of the judgment of steps.
    pub places_as_steps: Vec<Option<usize>>,
    /// What it claims.
    pub theorems: Vec<Claim>,
    /// How a program runs on it.
    pub running: Running,
    /// Whether it says that a state may have several next ones.
    pub is_nondeterministic: bool,
    /// The names of the parts of its states, if it gives them.
    pub registers: Vec<Register>,
    /// The two words of each `read` line that came before its keyword. They are no part of its grammar,
    /// so that a file may still use the first for something else.
    pub synonyms: Vec<(String, String)>,
    /// The semantics that it is held to.
    pub refines: Option<Arc<Rules>>,
    /// What it adds to programs.
    pub dialect: Arc<Dialect>,
    /// What is most likely a slip, but does not stop it from running.
    pub warnings: Vec<Diagnostic>,
    /// A heap that has only the constants, and the slots that hold those.
    pub(crate) heap: Heap,
    pub(crate) slots: Box<[Tree; SLOTS]>,
    /// Each `E[p]`, with the shapes that a search for p passes through.
    pub(crate) plugs: Vec<(Plug, ShapeSet)>,
    pub(crate) logic: Logic,
}

/// A rule or an equation, compiled.
#[derive(Clone)]
pub struct Rule {
    /// As it is written.
    pub clause: Clause,
    /// Whether it is a rule that costs fuel.
    pub is_reduction: bool,
    pub(crate) code: Code,
}

/// A function, which is defined wherever one of its equations applies.
#[derive(Clone)]
pub struct Function {
    /// Its name.
    pub name: String,
    /// Its equations, in the order in which they are tried.
    pub equations: Vec<Rule>,
    /// The most slots that one of them uses.
    pub(crate) slots: usize,
}

impl std::fmt::Debug for Rules {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "Rules({})", self.name)
    }
}

impl Rules {
    /// Reads a file, and those that it names.
    pub fn open(path: &Path) -> Parsed<Rules> {
        Rules::at(&Source::open(path)?, &Origin::of_file(path))
    }

    /// Reads a text, which can name only shipped files.
    pub fn read(source: &Source) -> Parsed<Rules> {
        Rules::at(source, &Origin::default())
    }

    /// The names of the shipped files.
    pub fn shipped_names() -> impl Iterator<Item = &'static str> {
        iswim_rules::FILES.iter().map(|(name, _)| *name)
    }

    /// The shipped file of this name, which is compiled when it is first asked for.
    pub fn shipped(name: &str) -> Option<&'static Arc<Rules>> {
        static COMPILED: [OnceLock<Arc<Rules>>; iswim_rules::FILES.len()] =
            [const { OnceLock::new() }; _];
        let index = Rules::shipped_names().position(|known| known.eq_ignore_ascii_case(name))?;
        let (name, text) = iswim_rules::FILES[index];
        let compile = || Rules::read(&Source::new(&format!("{name}.rules"), text));
        Some(COMPILED[index].get_or_init(|| compile().expect("a shipped file compiles").into()))
    }

    /// The same rules, held to another semantics. Its `unload` is kept if that can still be meant.
    pub fn held_to(&self, other: &Arc<Rules>) -> Rules {
        let state = |rules: &Rules| rules.first_state().to_string();
        let mut rules = Rules { refines: Some(other.clone()), ..self.clone() };
        if self.refines.as_ref().is_some_and(|refined| state(refined) != state(other)) {
            rules.functions[UNLOAD].equations.clear();
        }
        rules
    }

    /// Whether it has an `unload`.
    pub fn unloads(&self) -> bool {
        !self.functions[UNLOAD].equations.is_empty()
    }

    /// The semantics whose states are whole programs, if its own can be unloaded as far as that.
    pub fn as_programs(self: &Arc<Rules>) -> Option<&Arc<Rules>> {
        match &self.refines {
            _ if self.control().is_none() => Some(self),
            Some(refined) if self.unloads() => refined.as_programs(),
            _ => None,
        }
    }

    /// The semantics that it refines in the end, or itself if it is a definition.
    pub fn definition(self: &Arc<Rules>) -> &Arc<Rules> {
        self.refines.as_ref().map_or(self, Rules::definition)
    }

    /// The form of its first state.
    pub fn first_state(&self) -> &Pattern {
        static NONE: Pattern =
            Pattern { node: Node::Hole, span: iswim_syntax::Span::NONE, written: None };
        self.functions[LOAD].equations.first().map_or(&NONE, |load| &load.clause.right)
    }

    /// Which part of a state `load` puts the program in, unless a state is no tuple.
    pub fn control(&self) -> Option<usize> {
        let Node::List(Bracket::Tuple, parts) = &self.first_state().node else { return None };
        let has_program =
            |part: &Pattern| part.all().iter().any(|part| self.grammar.sort_of(part).is_some());
        Some(parts.iter().position(|part| has_program(&part.pattern)).unwrap_or(0))
    }

    fn at(source: &Source, origin: &Origin) -> Parsed<Rules> {
        Rules::of(source, Definition::read(source, origin)?)
    }

    /// The same rules, with another text in the place of one of their [sources](Rules::sources), or
    /// after them all. They refine nothing.
    pub fn with_text(&self, place: usize, text: &str) -> Parsed<Rules> {
        let mut sources = self.sources.clone();
        sources.splice(place..sources.len().min(place + 1), [Source::new("mutant.rules", text)]);
        Rules::of(&self.source, Definition::of_sources(&sources)?)
    }

    /// The place of `eval` among the functions of a file that runs by it.
    pub(crate) fn eval(&self) -> usize {
        self.functions.iter().position(|function| function.name == "eval").unwrap_or(LOAD)
    }

    /// The inference rule that the solver knows by this number, unless that is one of its own.
    pub(crate) fn inference_of(&self, id: InferenceId) -> Option<&Clause> {
        let logic::Origin::Rule(index) = self.logic.inferences[id].origin else { return None };
        self.inferences.get(index)
    }
}
