//! A rule file, ready to run.

use crate::code::{Code, Plug, SLOTS};
use crate::compile::{Constant, Unit};
use crate::definition::{Definition, Origin};
use crate::file::Clause;
use crate::grammar::Grammar;
use crate::registers::Register;
use crate::{Parsed, dialect};
use iswim_notation::{Bracket, Heap, MOST_SHAPES, Node, Pattern, ShapeSet, Shapes, Tree};
use iswim_syntax::{Diagnostic, Dialect, Op, Source, nearest};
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
    /// Its rules, in the order in which they are tried. Several may have one name.
    pub rules: Vec<Rule>,
    /// Its functions.
    pub functions: Vec<Function>,
    /// The names of the parts of its states, if it gives them.
    pub registers: Vec<Register>,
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
        let index = Rules::shipped_names().position(|it| it.eq_ignore_ascii_case(name))?;
        let (name, text) = iswim_rules::FILES[index];
        let compile = || Rules::read(&Source::new(&format!("{name}.rules"), text));
        Some(COMPILED[index].get_or_init(|| compile().expect("a shipped file compiles").into()))
    }

    /// The same rules, held to another semantics. Its `unload` is kept if that can still be meant.
    pub fn held_to(&self, other: &Arc<Rules>) -> Rules {
        let state = |rules: &Rules| rules.first_state().to_string();
        let mut rules = Rules { refines: Some(other.clone()), ..self.clone() };
        if self.refines.as_ref().is_some_and(|it| state(it) != state(other)) {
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
        &self.functions[LOAD].equations[0].clause.right
    }

    /// Which part of a state `load` puts the program in, unless a state is no tuple.
    pub fn control(&self) -> Option<usize> {
        let Node::List(Bracket::Tuple, parts) = &self.first_state().node else { return None };
        let has_program =
            |part: &Pattern| part.all().iter().any(|it| self.grammar.sort_of(it).is_some());
        Some(parts.iter().position(|it| has_program(&it.pattern)).unwrap_or(0))
    }

    fn at(source: &Source, origin: &Origin) -> Parsed<Rules> {
        let mut definition = Definition::read(source, origin)?;
        check_size(&definition)?;
        let refines = match &definition.refines {
            Some((word, _)) if let Some(shipped) = Rules::shipped(&word.text) => {
                Some(shipped.clone())
            }
            Some((word, origin)) => Some(
                origin.find(word).and_then(|(source, origin)| Rules::at(&source, &origin))?.into(),
            ),
            None => None,
        };
        let mut shapes = Shapes::default();
        let grammar = Grammar::new(std::mem::take(&mut definition.sorts), &mut shapes)?;
        let (functions, (constants, plugs)) =
            (signatures(&definition.equations), Default::default());
        let mut unit = Unit { grammar: &grammar, shapes: &mut shapes, functions, constants, plugs };
        let names: Vec<&str> = unit.functions.iter().map(|(name, _)| *name).collect();
        let mut compile = |clause: &Clause, is_reduction| {
            Ok(Rule { code: unit.compile(clause)?, clause: clause.clone(), is_reduction })
        };
        let costs_fuel = |it: &Clause| {
            definition.reductions.as_ref().is_none_or(|names| names.contains(&it.name))
        };
        let rules = definition
            .rules
            .iter()
            .map(|it| compile(it, costs_fuel(it)))
            .collect::<Parsed<Vec<_>>>()?;
        let mut functions = Vec::new();
        for name in names {
            let equations = definition.equations.iter().filter(|it| it.name == name);
            let equations = equations.map(|it| compile(it, false)).collect::<Parsed<Vec<_>>>()?;
            let slots = equations.iter().map(|it| it.code.slots.into()).max().unwrap_or(0);
            functions.push(Function { name: name.into(), equations, slots });
        }
        check_special(source, &functions)?;

        let Unit { constants, plugs, .. } = unit;
        if !shapes.finish() {
            return Err(Diagnostic::new(format!("the sorts and patterns of `{}` are past the limit of {MOST_SHAPES} parts", source.name()))
                .with_help("if a context refers to itself, write it from the outside in: `E ::= □ | F[E]`, and not `E[F]`"));
        }
        let search = |plug: Plug| match shapes.has_hole(plug.filling) {
            true => (plug, shapes.with_parts(plug.filling)),
            false => (plug, shapes.path(plug.whole)),
        };
        let plugs = plugs.into_iter().map(search).collect();
        let mut heap = Heap::new(shapes.into());
        let slots = slots_with(constants, &mut heap);
        let dialect = dialect::of(&grammar, &definition.sugar)?.into();
        let Definition { name, title, sources, registers, .. } = definition;
        let (source, warnings) = (source.clone(), Vec::new());
        let rules = Rules {
            name,
            title,
            source,
            sources,
            grammar,
            rules,
            functions,
            registers,
            refines,
            dialect,
            warnings,
            heap,
            slots,
            plugs,
        };
        Ok(Rules { warnings: rules.keywords_never_built(), ..rules })
    }

    /// A keyword that a left side wants and nothing builds keeps that rule from ever firing.
    fn keywords_never_built(&self) -> Vec<Diagnostic> {
        let clauses = || {
            self.rules
                .iter()
                .chain(self.functions.iter().flat_map(|it| &it.equations))
                .map(|it| &it.clause)
        };
        let rights =
            clauses().flat_map(|it| it.conditions.iter().map(|it| &it.right).chain([&it.right]));
        let mut built = Vec::from_iter(
            rights.flat_map(|it| self.grammar.keywords(it)).filter_map(Pattern::word),
        );
        built.extend(self.dialect.keywords.iter().map(|(word, _)| word.as_str()));
        let warning = |clause: &Clause| {
            let is_missing = |word: &str| !built.contains(&word) && Op::from_symbol(word).is_none();
            let missing =
                self.grammar.keywords(&clause.left).find(|it| it.word().is_some_and(is_missing))?;
            let message = format!(
                "nothing builds the keyword `{missing}`, so `{}` cannot apply here",
                clause.name
            );
            Some(clause.source.error(missing.span, message).with_help(match nearest(missing.word()?, built.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("if programs have it, add its form to `M`; if it is a metavariable, declare `{missing} ::= …`"),
            }))
        };
        clauses().filter_map(warning).collect()
    }
}

/// Each function's name, and the numbers of arguments that it takes unless those are any.
fn signatures(equations: &[Clause]) -> Vec<(&str, Option<Vec<usize>>)> {
    let mut signatures = Vec::from_iter(SPECIAL.map(|name| (name, Some(Vec::new()))));
    signatures[DELTA].1 = None;
    for equation in equations {
        let name = equation.name.as_str();
        let index =
            signatures.iter().position(|(known, _)| *known == name).unwrap_or(signatures.len());
        signatures.extend((index == signatures.len()).then_some((name, Some(Vec::new()))));
        match (&equation.left.node, &mut signatures[index].1) {
            (Node::List(_, parts), Some(takes)) if !parts.iter().any(|it| it.repeats) => {
                takes.extend((!takes.contains(&parts.len())).then_some(parts.len()));
            }
            (_, takes) => *takes = None,
        }
    }
    signatures
}

fn check_size(definition: &Definition) -> Parsed<()> {
    for (clauses, what) in [(&definition.rules, "rules"), (&definition.equations, "equations")] {
        if let Some(extra) = clauses.get(MOST_RULES) {
            return Err(extra
                .source
                .error(extra.span, format!("this is past the limit of {MOST_RULES} {what}")));
        }
    }
    match definition.sorts.get(MOST_RULES).and_then(|it| it.alternatives.first()) {
        Some((pattern, source)) => {
            Err(source.error(pattern.span, format!("this is past the limit of {MOST_RULES} sorts")))
        }
        None => Ok(()),
    }
}

fn check_special(source: &Source, functions: &[Function]) -> Parsed<()> {
    for (index, purpose, example) in [
        (LOAD, "takes a program to its first state", "load(M) = ⟨M, □⟩"),
        (ANSWER, "says which states are final", "answer(⟨V, □⟩) = V"),
    ] {
        let name = SPECIAL[index];
        if functions[index].equations.is_empty() {
            let own = functions[SPECIAL.len()..].iter().map(|it| it.name.as_str());
            let help = match nearest(name, own) {
                Some(near) => format!("is `{near}` meant to be it?"),
                None => format!(
                    "add a line such as `{example}`, or start from a machine with `extends`"
                ),
            };
            let header = source
                .text()
                .lines()
                .position(|it| !it.trim().is_empty() && !it.trim().starts_with(';'));
            let span = source.span_at(header.unwrap_or(0) + 1, 1);
            return Err(source
                .error(span, format!("this file has no `{name}`, which {purpose}"))
                .with_help(help));
        }
    }
    let equations =
        functions[LOAD..SPECIAL.len()].iter().flat_map(|it| &it.equations).map(|it| &it.clause);
    match equations.into_iter().find(|it| it.left.parts().len() != 1) {
        Some(it) => Err(it
            .source
            .error(it.left.span, format!("`{}` takes one argument", it.name))
            .with_help("put the parts of a state in `⟨ ⟩`")),
        None => Ok(()),
    }
}

fn slots_with(constants: Vec<Constant>, heap: &mut Heap) -> Box<[Tree; SLOTS]> {
    let mut slots = Box::new([Tree::HOLE; SLOTS]);
    for (slot, constant) in slots.iter_mut().rev().zip(constants) {
        *slot = match constant {
            Constant::Integer(integer) => heap.big_integer(integer),
            Constant::Word(word) => heap.word(&word),
            Constant::Variable(stem) => heap.variable(&stem),
            Constant::Hole => Tree::HOLE,
            Constant::EmptyMap => Tree::EMPTY_MAP,
            Constant::End(bracket) => Tree::end(bracket),
        };
    }
    heap.pin();
    slots
}
