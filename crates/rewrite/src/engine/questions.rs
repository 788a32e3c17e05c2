//! Questions such as `Γ ⊢ t : ?`, and what a search finds for them.

use super::solve::{End, Search};
use super::{Ending, Engine, Exceeded};
use crate::Parsed;
use crate::chance::Chance;
use crate::code::RelationId;
use crate::grammar::{Grammar, Sort};
use crate::rules::LOAD;
use iswim_notation::{Bracket, Heap, Kind, Mode, Places, Printer, Reader, Shapes, Tree, sort};
use iswim_syntax::derivation::Derivation;
use iswim_syntax::{Diagnostic, Program, Source, Store, Style};

/// Something to derive. It is good until its engine is next cleared or collected.
pub struct Question {
    pub(super) relation: RelationId,
    /// The judgment, with its unknowns.
    pub goal: Tree,
    /// Each `?`, from the left.
    unknowns: Vec<Tree>,
    /// Its text, which the spans of a derivation are of.
    pub source: Source,
    pub(super) places: Places,
}

/// What a search has found.
#[non_exhaustive]
pub struct Findings {
    /// The derivations, in the order of the rules.
    pub derived: Vec<Derived>,
    /// If there is sure to be none, why.
    pub why_not: Option<WhyNot>,
    /// What cut the search short, if anything did.
    pub exceeded: Option<Exceeded>,
    /// The rule to blame for that, if one is known.
    pub trouble: Option<Diagnostic>,
}

/// One derivation of a question.
#[non_exhaustive]
pub struct Derived {
    /// The tree of rules.
    pub derivation: Derivation,
    /// What each `?` turned out to be.
    pub unknowns: Vec<String>,
}

/// Why a question has no derivation.
#[non_exhaustive]
pub struct WhyNot {
    /// The attempt that got furthest.
    pub attempt: Derivation,
    /// What it needed, at its place in the question.
    pub explanation: Diagnostic,
}

impl Findings {
    /// `derived`, `none`, `out-of-fuel` or `limit`.
    pub fn outcome(&self) -> &'static str {
        match self.exceeded {
            _ if !self.derived.is_empty() => "derived",
            None => "none",
            Some(Exceeded::Fuel) => "out-of-fuel",
            Some(_) => "limit",
        }
    }
}

impl Question {
    pub(super) fn of(relation: RelationId, goal: Tree) -> Question {
        Question {
            relation,
            goal,
            unknowns: Vec::new(),
            source: Source::new("", ""),
            places: Places::default(),
        }
    }
}

impl Engine {
    /// Frees every tree, and reads a judgment in which `?` is unknown. A bare program is put into the
    /// file's first judgment.
    pub fn read_question(&mut self, source: &Source) -> Parsed<Question> {
        self.read_question_for(source, 0)
    }

    /// The same, with the judgment for a bare program given by its place in the file.
    pub fn read_question_for(&mut self, source: &Source, judgment: usize) -> Parsed<Question> {
        let (rules, source) = (self.rules.clone(), self.retyped(source));
        if rules.judgments.is_empty() {
            return Err(Diagnostic::new(format!("{} has no judgments", rules.name)));
        }
        self.clear(&Store::new());
        let mut unknowns = Vec::new();
        let mut unknown = |heap: &mut Heap, _: &str| *unknowns.push_mut(heap.unknown(Shapes::ANY));
        let whole = 0..source.text().len();
        let mut reader = Reader::new(&rules.grammar.syntax, &source, Mode::Tree);
        reader.is_wild = &|word| word == "?";
        let read = reader.tree(whole, sort::JUDGMENT, &mut self.core.heap, &mut unknown);
        let (goal, places) = match read {
            Ok(read) => read,
            Err(as_judgment) => {
                let question = self.question_about(&source, judgment);
                return question
                    .map_err(|as_program| likelier(&source, as_judgment.into(), as_program));
            }
        };
        let relation = self.relation_of(goal).unwrap_or_default();
        let parts = Vec::from_iter(self.heap().elements(goal).skip(1));
        for (part, form) in parts.into_iter().zip(&rules.judgments[relation].parts()[1..]) {
            self.check_sort(part, form, &|tree| Some(source.place(*places.get(&tree)?)))?;
        }
        Ok(Question { relation, goal, unknowns, source: source.clone(), places })
    }

    /// A judgment, with the maps before the program empty and the rest unknown.
    fn question_about(&mut self, source: &Source, relation: usize) -> Parsed<Question> {
        let rules = self.rules.clone();
        let (program, places) = self.read_with_places(&rules.parse_term(source)?)?;
        let form = &rules.judgments[relation];
        let no_place = || {
            let error =
                Diagnostic::new(format!("it is not plain where a program goes in `{form}`"));
            error.with_help("write the whole judgment, with `?` for what is unknown")
        };
        let sorts =
            Vec::from_iter(form.parts()[1..].iter().filter_map(|part| rules.grammar.sort_of(part)));
        // Where a judgment is about states, the program is loaded first.
        let state = self.call(LOAD, program).ok().flatten();
        let heap = &mut self.core.heap;
        let place_of =
            |tree| Some((sorts.iter().position(|sort| heap.is(tree, sort.shape))?, tree));
        let (place, subject) =
            place_of(program).or_else(|| place_of(state?)).ok_or_else(no_place)?;

        let mut parts = vec![heap.word(form.tag().unwrap_or_default())];
        for sort in &sorts[..place] {
            parts.push(no_assumptions(heap, &rules.grammar, sort).ok_or_else(no_place)?);
        }
        let unknowns = Vec::from_iter(sorts[place + 1..].iter().map(|_| heap.unknown(Shapes::ANY)));
        parts.push(subject);
        parts.extend(&unknowns);
        let goal = heap.list(Bracket::Form, &parts, false);
        Ok(Question { relation, goal, unknowns, source: source.clone(), places })
    }

    /// Frees every tree, and asks what the `eval` of a file that runs by one gives for a program.
    pub fn question_of_run(&mut self, program: &Program) -> Parsed<Question> {
        let (tree, places) = self.read_with_places(program)?;
        Ok(Question {
            source: self.retyped(program.source()),
            places,
            ..self.question_of_call(self.rules.eval(), tree)
        })
    }

    /// For such a file, in its first state: up to `most` results, by any derivations.
    pub fn results_of_eval(&mut self, most: usize) -> Result<Vec<Tree>, Ending> {
        let program = self.heap().elements(self.state).nth(1).ok_or(Ending::Stuck)?;
        let question = self.question_of_call(self.rules.eval(), program);
        self.begin();
        let solutions = self.core.solve(
            &self.rules,
            question.relation,
            question.goal,
            Search { more: most - 1, ..Search::default() },
        );
        if let End::Exceeded(exceeded) = solutions.end {
            return Err(exceeded.into());
        }
        let heap = &mut self.core.heap;
        Ok(solutions
            .found
            .into_iter()
            .map(|(goal, _)| heap.with_names_for_unknowns(heap.parts(goal).0))
            .collect())
    }

    pub(super) fn question_of_call(&mut self, function: usize, argument: Tree) -> Question {
        let result = self.core.heap.unknown(Shapes::ANY);
        let goal = self.core.heap.list(Bracket::Arguments, &[result, result, argument], false);
        Question {
            unknowns: vec![result],
            ..Question::of(self.rules.logic.functions[function], goal)
        }
    }

    /// Which of the file's judgments a tree is, if any.
    pub fn relation_of(&self, judgment: Tree) -> Option<usize> {
        self.rules
            .logic
            .judgments
            .iter()
            .position(|tag| Some(tag.as_str()) == self.heap().tag(judgment))
    }

    /// Finds up to `most` derivations. With no style, they have the names of their rules and no text.
    pub fn derive(&mut self, question: &Question, most: usize, style: Option<Style>) -> Findings {
        self.begin();
        let search = Search {
            more: most.saturating_sub(1),
            records: true,
            tells_derivations_apart: true,
            reuses_keys: true,
            ..Search::default()
        };
        let solutions = self.core.solve(&self.rules, question.relation, question.goal, search);
        let exceeded =
            if let End::Exceeded(exceeded) = solutions.end { Some(exceeded) } else { None };
        let trouble = self.trouble().filter(|_| exceeded.is_some());
        let derived = |&(goal, proof): &(Tree, Tree)| {
            let values = self.values_of(&question.unknowns, question.goal, goal);
            let unknowns = values
                .into_iter()
                .map(|value| Printer::whole(self.heap(), value, Style::CORE))
                .collect();
            Derived { derivation: self.derivation(proof, &question.places, style), unknowns }
        };
        let derived = Vec::from_iter(solutions.found.iter().map(derived));
        let has_none = derived.is_empty() && exceeded.is_none();
        let why_not = has_none
            .then(|| self.why_not(question, solutions.furthest, style.unwrap_or(Style::READABLE)));
        Findings { derived, why_not, exceeded, trouble }
    }

    /// The names of the rules in a derivation of a judgment, if one is found. It is quick to say no.
    pub fn rules_deriving(&mut self, goal: Tree) -> Option<Vec<String>> {
        let relation = self.relation_of(goal)?;
        self.begin();
        let search = Search { records: true, ..Search::default() };
        let (_, proof) =
            self.core.solve(&self.rules, relation, goal, search).into_first().ok()??;
        let rules = self.lines_of(proof).into_iter().filter_map(|line| line.rule);
        Some(rules.map(|rule| self.rules.inferences[rule].name.clone()).collect())
    }

    /// A judgment with its unknowns filled in by a random derivation. It is only likely to hold.
    pub fn make_up_judgment(&mut self, goal: Tree, chance: &mut Chance) -> Option<Tree> {
        let relation = self.relation_of(goal)?;
        self.begin();
        let search = Search { chance: Some(chance), ..Search::default() };
        let (solved, _) = *self.core.solve(&self.rules, relation, goal, search).found.first()?;
        Some(chance.filled(&mut self.core.heap, solved))
    }

    /// What stands in `solved` where `goal` has each of these unknowns.
    pub(super) fn values_of(&self, unknowns: &[Tree], goal: Tree, solved: Tree) -> Vec<Tree> {
        let heap = self.heap();
        let mut values = unknowns.to_vec();
        let mut pending = vec![(goal, solved)];
        while let Some((asked, found)) = pending.pop() {
            if let Some(index) = unknowns.iter().position(|&unknown| unknown == asked) {
                values[index] = found;
            } else if heap.is_open(asked) && heap.kind(asked) != Kind::Unknown {
                let (asked, found) = (heap.parts(asked), heap.parts(found));
                pending.extend([(asked.0, found.0), (asked.1, found.1)]);
            }
        }
        values
    }

    /// The derivation that starts with these rules, in the order of an outline, if they apply. The
    /// judgments that are left are not reached, and the first of them is the next to be given a rule.
    pub fn derive_by(
        &mut self,
        question: &Question,
        rules: &[String],
        style: Style,
    ) -> Result<Option<Derivation>, Exceeded> {
        self.begin();
        let search = Search { records: true, script: Some(rules), ..Search::default() };
        let found =
            self.core.solve(&self.rules, question.relation, question.goal, search).into_first()?;
        let mut derivation =
            found.map(|(_, proof)| self.derivation(proof, &question.places, Some(style)));
        for node in derivation.iter_mut().flat_map(|derivation| &mut derivation.nodes) {
            if node.kind == iswim_syntax::derivation::Kind::Failed {
                node.kind = iswim_syntax::derivation::Kind::Unreached;
            }
        }
        Ok(derivation.filter(|derivation| derivation.rule_names().count() == rules.len()))
    }

    /// If the named rule concludes a judgment from some of these, gives those in the rule's order.
    pub fn follows(
        &mut self,
        conclusion: Tree,
        rule: &str,
        premises: &[Tree],
    ) -> Result<Option<Vec<Tree>>, Exceeded> {
        let Some(relation) = self.relation_of(conclusion) else { return Ok(None) };
        self.begin();
        let script = [rule.to_owned()];
        let search = Search {
            records: true,
            script: Some(&script),
            assumed: Some(premises),
            ..Search::default()
        };
        let found = self.core.solve(&self.rules, relation, conclusion, search).into_first()?;
        Ok(found.map(|(_, proof)| {
            self.lines_of(proof).iter().skip(1).filter_map(|line| line.judgment).collect()
        }))
    }
}

/// Of the errors of two readings, that of the one which was meant. It is the one that got further.
fn likelier(source: &Source, as_judgment: Diagnostic, as_program: Diagnostic) -> Diagnostic {
    let reach = |error: &Diagnostic| error.place().map(|place| (place.line(), place.column()));
    let is_judgment = source.text().contains('?') || reach(&as_judgment) > reach(&as_program);
    if is_judgment { as_judgment } else { as_program }
}

/// The empty map; or for a list of assumptions such as `Γ ::= · | Γ, A`, its first alternative.
fn no_assumptions(heap: &mut Heap, grammar: &Grammar, sort: &Sort) -> Option<Tree> {
    if heap.is(Tree::EMPTY_MAP, sort.shape) {
        return Some(Tree::EMPTY_MAP);
    }
    let (first, _) = sort.alternatives.first()?;
    let keyword = first.word().filter(|_| grammar.sort_of(first).is_none())?;
    Some(heap.word(keyword))
}
