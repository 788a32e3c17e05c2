//! Where terms come from. Every source is numbered, so any term can be had without the others.

mod exhaustive;
pub(crate) mod language;
mod random;

use crate::bounds::Effort;
use exhaustive::{Alphabet, Builder, Enumeration};
use iswim_render::{count, grouped};
use iswim_rewrite::Rules;
use iswim_syntax::{Diagnostic, Op, Program, Store, Term};
use language::{Language, Restrictions, STEPS_OF_A_TERM};
use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

/// How far a program is run, to see whether its integers stay small.
const STEPS_OF_A_PROGRAM: usize = 1_000_000;

/// A program, and the outcome that it states, if any.
#[derive(Clone)]
pub struct Case {
    pub(crate) program: Program,
    expected: Option<String>,
    semantics: Option<String>,
}

impl Case {
    /// `expected` is as an [`Outcome`](iswim_machine::Outcome) displays: `7`, `function`, `stuck`.
    pub fn new(program: Program, expected: Option<String>) -> Case {
        Case { program, expected, semantics: None }
    }

    /// Says that its outcome is that of the definition with this name, such as `sr` or `control`.
    /// A machine of another is not held to it.
    pub fn of_semantics(self, name: &str) -> Case {
        Case { semantics: Some(name.into()), ..self }
    }

    /// Whether it is a program of a file, and says that it is meant for the file or for one that the file extends.
    pub(crate) fn is_for(&self, file: &Arc<Rules>) -> bool {
        let names = |source: &iswim_syntax::Source| {
            self.semantics.as_ref().is_some_and(|name| source.name() == format!("{name}.rules"))
        };
        let is_meant = if self.program.is_text() {
            file.sources.iter().any(names) || self.semantics.as_ref() == Some(&file.name)
        } else {
            file.grammar.syntax.is_bracketed
        };
        is_meant && file.parse_term(self.program.source()).is_ok()
    }

    /// Its outcome, unless that is of another definition than a file's.
    pub(crate) fn expected_of(&self, file: &Arc<Rules>) -> Option<&str> {
        self.expected
            .as_deref()
            .filter(|_| self.semantics.as_ref().is_none_or(|name| *name == file.definition().name))
    }

    /// The case as a rule file reads it, or as the hand-written machines do, if it is for them.
    fn suited(&self, file: Option<&Arc<Rules>>) -> Option<Case> {
        let definition = file.map_or("sr", |rules| &rules.definition().name);
        let (is_meant, source) =
            (self.semantics.as_ref().is_none_or(|name| name == definition), self.program.source());
        let program = match file {
            _ if self.program.is_text() => return None,
            Some(rules) if !source.text().is_empty() => {
                Program::parse_in(source, rules.dialect.clone()).ok()?
            }
            Some(_) => self.program.clone(),
            None => (is_meant && !self.program.is_extended()).then(|| self.program.clone())?,
        };
        Some(Case::new(program, self.expected.clone().filter(|_| is_meant)))
    }
}

/// One of several equal parts of a check. It is read from `I/N`, where I counts from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    offset: u64,
    stride: u64,
}

impl Shard {
    /// Its I and its N.
    pub fn numbers(self) -> (u64, u64) {
        (self.offset + 1, self.stride)
    }

    /// Whether the term with this index, counted from 0, is in this part.
    pub fn contains(self, index: u64) -> bool {
        index % self.stride == self.offset
    }
}

/// The whole.
impl Default for Shard {
    fn default() -> Shard {
        Shard { offset: 0, stride: 1 }
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Shard, String> {
        let numbers = text.split_once('/').and_then(|(i, n)| i.parse().ok().zip(n.parse().ok()));
        match numbers {
            Some((i, n)) if (1..=n).contains(&i) => Ok(Shard { offset: i - 1, stride: n }),
            _ => Err("expected I/N with I from 1 to N, such as 1/4".into()),
        }
    }
}

/// The terms to check. It displays as a few words that say which they are.
pub struct Terms {
    source: Source,
    shard: Shard,
    restrictions: Restrictions,
    /// Once they are suited to a rule file or to their restrictions, what they are made of.
    pub(crate) language: Option<Language>,
}

enum Source {
    Cases(Vec<Case>),
    Exhaustive(Enumeration, usize),
    OfLanguage(language::Enumeration),
    Random { count: u64, seed: u64 },
}

impl Terms {
    /// These programs. All are checked, whatever fails.
    pub fn cases(cases: Vec<Case>) -> Terms {
        Terms::of(Source::Cases(cases))
    }

    /// Every closed term of up to `nodes` nodes, once up to renaming and smallest first, over the
    /// constants `0 1 -2` and the primitives `add1 iszero - /`. Too many to count is an error.
    pub fn exhaustive(nodes: usize) -> Result<Terms, Diagnostic> {
        Ok(Terms::of(Source::Exhaustive(Enumeration::new(Alphabet::SMALL, nodes)?, nodes)))
    }

    /// Like [`Terms::exhaustive`], with no constants or primitives.
    pub fn exhaustive_pure(nodes: usize) -> Result<Terms, Diagnostic> {
        Ok(Terms::of(Source::Exhaustive(Enumeration::new(Alphabet::PURE, nodes)?, nodes)).pure())
    }

    /// Mostly well-typed terms that do real work. Each depends only on the seed and its number.
    pub fn random(count: u64, seed: u64) -> Terms {
        Terms::of(Source::Random { count: count.min(u64::MAX / 2), seed })
    }

    /// Only those in this part.
    pub fn shard(self, shard: Shard) -> Terms {
        Terms { shard, ..self }
    }

    /// Only terms that have no integers and no primitives.
    pub fn pure(mut self) -> Terms {
        self.restrictions.is_pure = true;
        self
    }

    /// Only terms whose primitives are among these.
    pub fn with_primitives(mut self, primitives: &[Op]) -> Terms {
        self.restrictions.primitives = Some(primitives.to_vec());
        self
    }

    /// Only terms that neither have nor compute an integer of a greater magnitude than this.
    pub fn with_largest_integer(mut self, largest: u64) -> Terms {
        self.restrictions.largest_integer = Some(largest);
        self
    }

    /// The term at a place, if there is one.
    #[doc(hidden)]
    pub fn program(&self, place: u64) -> Option<Program> {
        (place < self.len())
            .then(|| self.get(place))?
            .map(|(store, term)| Program::from_term(store, term))
    }

    fn of(source: Source) -> Terms {
        Terms {
            source,
            shard: Shard::default(),
            restrictions: Restrictions::default(),
            language: None,
        }
    }

    /// Other terms, with the shard and the restrictions of these.
    pub(crate) fn applied_to(&self, other: Terms) -> Terms {
        Terms { shard: self.shard, restrictions: self.restrictions.clone(), ..other }
    }

    /// These terms in the grammar of a rule file, or else of ISWIM, and within their restrictions.
    /// None, if they are so already.
    pub(crate) fn suited(&self, file: Option<&Arc<Rules>>) -> Result<Option<Terms>, Diagnostic> {
        let is_pure = self.restrictions.is_pure && matches!(self.source, Source::Exhaustive(..));
        let is_plain = file.is_none()
            && self.restrictions == Restrictions { is_pure, ..Restrictions::default() };
        let rules = (!is_plain).then(|| file.or_else(|| Rules::shipped("cek"))).flatten();
        let language = rules.map(|rules| Language::new(rules, self.restrictions.clone()));
        let source = match (&self.source, &language) {
            (Source::Cases(cases), _) => {
                let is_admitted = |case: &Case| {
                    language.as_ref().is_none_or(|language| {
                        language.admits(
                            case.program.store(),
                            case.program.term(),
                            STEPS_OF_A_PROGRAM,
                        )
                    })
                };
                Source::Cases(
                    cases.iter().filter_map(|case| case.suited(file)).filter(is_admitted).collect(),
                )
            }
            (&Source::Exhaustive(_, nodes), Some(language)) => {
                Source::OfLanguage(language::Enumeration::new(language, nodes)?)
            }
            (&Source::Random { count, seed }, Some(_)) => Source::Random { count, seed },
            _ => return Ok(None),
        };
        Ok(Some(Terms { language, ..self.applied_to(Terms::of(source)) }))
    }

    /// The same terms as trees of a file, unless they are restricted in ways that only ISWIM's can be.
    pub(crate) fn plan(&self) -> Option<(Plan<'_>, Shard)> {
        let plan = match &self.source {
            Source::Cases(cases) => Plan::Given(cases),
            Source::Exhaustive(_, nodes) => Plan::Smallest(*nodes as u32),
            &Source::Random { count, seed } => Plan::Random { tries: count, programs: count, seed },
            Source::OfLanguage(_) => return None,
        };
        (self.restrictions == Restrictions::default()).then_some((plan, self.shard))
    }

    pub(crate) fn len_of_all_shards(&self) -> u64 {
        match &self.source {
            Source::Cases(cases) => cases.len() as u64,
            Source::Exhaustive(enumeration, _) => enumeration.len(),
            Source::OfLanguage(enumeration) => enumeration.len(),
            Source::Random { count, .. } => *count,
        }
    }

    pub(crate) fn len(&self) -> u64 {
        self.len_of_all_shards().saturating_sub(self.shard.offset).div_ceil(self.shard.stride)
    }

    pub(crate) fn why_empty(&self) -> Diagnostic {
        let error = Diagnostic::new("there are no terms to check");
        match (self.len_of_all_shards(), &self.source) {
            (0, Source::Exhaustive(..) | Source::OfLanguage(_)) => error.with_note("no closed term is so small"),
            (0, Source::Cases(_)) => error.with_note("no program is for this machine, and within the primitives and integers that were asked for"),
            (0, _) => error,
            (all, _) => {
                error.with_note(format!("the other shards have all {}", count(all, "term")))
            }
        }
    }

    /// A place counts within the shard, and an index among all the terms.
    fn index(&self, place: u64) -> u64 {
        self.shard.offset + place * self.shard.stride
    }

    pub(crate) fn are_generated(&self) -> bool {
        !matches!(self.source, Source::Cases(_))
    }

    pub(crate) fn default_fuel(&self) -> u64 {
        match self.source {
            Source::Cases(_) => 100_000,
            Source::Random { .. } => 500,
            Source::Exhaustive(..) | Source::OfLanguage(_) => 100,
        }
    }

    /// A program comes with its store, so it is a batch by itself.
    pub(crate) fn batch_size(&self) -> u64 {
        if matches!(self.source, Source::Exhaustive(..)) { 1024 } else { 1 }
    }

    pub(crate) fn effort(&self, place: u64) -> Effort {
        match self.source {
            Source::Exhaustive(..) => Effort::Brisk(self.index(place)),
            _ => Effort::Thorough,
        }
    }

    pub(crate) fn expected(&self, place: u64) -> Option<&str> {
        let Source::Cases(cases) = &self.source else { return None };
        cases[self.index(place) as usize].expected.as_deref()
    }

    pub(crate) fn origin(&self, place: u64) -> String {
        let (index, number) = (self.index(place), grouped(self.index(place) + 1));
        match &self.source {
            Source::Cases(cases) => cases[index as usize].program.source().name().into(),
            Source::Exhaustive(..) | Source::OfLanguage(_) => format!("exhaustive term {number}"),
            Source::Random { seed, .. } => format!("random term {number} of seed {seed}"),
        }
    }

    /// The term at a place, in a store of its own, unless its language leaves the place empty.
    pub(crate) fn get(&self, place: u64) -> Option<(Store, Term)> {
        let (mut store, mut batch) = Batch::at(self, place);
        let term = batch.term(place, &mut store)?;
        Some((store, term))
    }
}

impl fmt::Display for Terms {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.shard.stride > 1 {
            write!(f, "shard {}/{} of ", self.shard.offset + 1, self.shard.stride)?;
        }
        match &self.source {
            Source::Cases(cases) => f.write_str(&count(cases.len() as u64, "program")),
            Source::Exhaustive(enumeration, _) => enumeration.fmt(f),
            Source::OfLanguage(enumeration) => enumeration.fmt(f),
            Source::Random { seed, .. } => write!(f, "random terms of seed {seed}"),
        }
    }
}

/// Neighbouring terms that share a store.
pub(crate) enum Batch<'a> {
    One(Option<Term>),
    Enumerated(&'a Terms, Builder<'a>),
}

impl<'a> Batch<'a> {
    pub fn at(terms: &'a Terms, start: u64) -> (Store, Batch<'a>) {
        let one = |program: &Program| (program.store().clone(), Batch::One(Some(program.term())));
        let any = |program: Option<Program>| {
            program.map_or_else(|| (Store::new(), Batch::One(None)), |program| one(&program))
        };
        match &terms.source {
            Source::Cases(cases) => one(&cases[terms.index(start) as usize].program),
            Source::Random { seed, .. } if let Some(language) = &terms.language => {
                any(language.random(*seed, terms.index(start)))
            }
            Source::OfLanguage(enumeration) => any(terms.language.as_ref().and_then(|language| {
                language.read(&enumeration.text(terms.index(start))).filter(|program| {
                    language.admits(program.store(), program.term(), STEPS_OF_A_TERM)
                })
            })),
            Source::Random { seed, .. } => one(&random::program(*seed, terms.index(start))),
            Source::Exhaustive(enumeration, _) => {
                let mut store = Store::new();
                let builder = enumeration.builder(&mut store);
                (store, Batch::Enumerated(terms, builder))
            }
        }
    }

    pub fn term(&mut self, place: u64, store: &mut Store) -> Option<Term> {
        match self {
            Batch::One(term) => *term,
            Batch::Enumerated(terms, builder) => Some(builder.term(terms.index(place), store)),
        }
    }
}

/// The same choice, as trees of any grammar.
#[derive(Clone, Copy)]
pub enum Plan<'a> {
    Given(&'a [Case]),
    /// All with up to so many atoms, or derivations with up to so many rules.
    Smallest(u32),
    /// So many for each theorem, and so many programs.
    Random {
        tries: u64,
        programs: u64,
        seed: u64,
    },
}
