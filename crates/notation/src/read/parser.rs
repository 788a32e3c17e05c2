//! A Pratt parser that keeps every reading.
//!
//! To read a sort at some token, it starts with the forms that begin with that token. Then it keeps
//! extending what it has by the forms that begin with an operand, such as `t + t`. Precedence rules
//! out an extension as it is tried, so a long sum has one reading at each place. Two different
//! readings of one stretch of text are kept as one that has a *rival*, which is an error if it is
//! part of the reading of the whole.

mod agenda;
mod precedence;

use super::lookahead::{ANYTHING, Follow, Lookahead};
use super::readings::{Parse, Reading, ReadingId};
use super::words::spelled;
use super::{Reader, Token};
use crate::concrete::{Meaning, Production, ProductionId, Symbol, Tables, TokenId, token};
use crate::heap::fingerprint::mix;
use crate::{SortId, deeper};
use agenda::Agenda;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::hash_map::Entry;
use std::hash::BuildHasher;
use std::ops::Range;

/// A text is refused as too ambiguous when it has taken this much work for each token, beside a
/// fixed allowance; or when this many stretches of it have had two readings.
pub const WORK_FOR_A_TOKEN: usize = 200;
pub const MOST_AMBIGUITIES: usize = 100_000;
const WORK_FOR_ANY_TEXT: usize = 2_000_000;
/// What a part of the wrong sort costs, where those are allowed.
const COST_OF_WRONG_SORT: u32 = 1000;
/// The production that reads a word as itself.
const LEAF: ProductionId = 0;

#[derive(Clone, Copy, PartialEq)]
pub enum Strictness {
    Strict,
    /// The same, but every way to go on at this token is tried, so as to list them.
    Listing(usize),
    NoPrecedence,
    /// Every tree is of every sort, at a cost.
    NoSorts,
}

pub struct Failure<'a> {
    /// The furthest token that some reading came to, and what was wanted there.
    pub furthest: usize,
    pub wanted: Vec<Symbol>,
    pub is_exhausted: bool,
    pub so_far: Parse<'a>,
}

/// A sort to read at a token, as the last operand of the production that it comes `after`, if any.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Request {
    at: u32,
    sort: SortId,
    after: Option<ProductionId>,
    follow: Follow,
}

pub struct Parser<'a> {
    parse: Parse<'a>,
    tables: &'a Tables,
    strictness: Strictness,
    lookahead: Lookahead<'a>,
    /// For each request, where its answers are listed.
    known: FxHashMap<Request, Range<u32>>,
    answers: Vec<ReadingId>,
    /// Those of finished requests, kept for their room.
    spare_agendas: Vec<Agenda>,
    furthest: usize,
    wanted: Vec<Symbol>,
    work_left: usize,
    ambiguities: usize,
}

impl<'a> Parser<'a> {
    pub fn new(reader: Reader<'a>, tokens: &[Token], strictness: Strictness) -> Self {
        let is_strict = matches!(strictness, Strictness::Strict | Strictness::Listing(_));
        let tables = reader.syntax.tables_if(reader.mode, strictness == Strictness::NoSorts);
        Parser {
            parse: Parse {
                reader,
                tokens: tokens.to_vec(),
                readings: Vec::new(),
                parts: Vec::new(),
            },
            tables,
            strictness,
            lookahead: Lookahead::new(reader.syntax, tables),
            known: FxHashMap::default(),
            answers: Vec::new(),
            spare_agendas: Vec::new(),
            furthest: 0,
            wanted: Vec::new(),
            work_left: WORK_FOR_ANY_TEXT + usize::from(is_strict) * WORK_FOR_A_TOKEN * tokens.len(),
            ambiguities: 0,
        }
    }

    /// Reads all the tokens as one sort.
    pub fn parse(mut self, sort: SortId) -> Result<Parse<'a>, Box<Failure<'a>>> {
        // A rule is short, and its metavariables start sorts in ways that the tables do not list.
        let looks_ahead = self.parse.reader.mode.is_of_trees();
        let follow = if looks_ahead { self.lookahead.end_of_text() } else { ANYTHING };
        let request = Request { at: 0, sort, after: None, follow };
        let answers = if self.expect_sort(0, sort) { self.read(request) } else { 0..0 };
        for listed in answers {
            let whole = self.parse[self.answers[listed as usize]].clone();
            if self.expect(whole.tokens.end, token::END) && self.work_left > 0 {
                self.parse.add(whole);
                return Ok(self.parse);
            }
        }
        let Parser { furthest, wanted, work_left, parse, .. } = self;
        Err(Failure { furthest, wanted, is_exhausted: work_left == 0, so_far: parse }.into())
    }

    fn production(&self, id: ProductionId) -> &'a Production {
        &self.parse.reader.syntax.productions[id]
    }

    fn spend(&mut self) -> bool {
        self.work_left = self.work_left.saturating_sub(1);
        self.work_left > 0
    }

    fn is_listing(&self, at: u32) -> bool {
        self.strictness == Strictness::Listing(at as usize)
    }

    fn note_wanted(&mut self, at: u32, symbol: Symbol) {
        self.furthest = self.furthest.max(at as usize);
        if self.is_listing(at) && !self.wanted.contains(&symbol) {
            self.wanted.push(symbol);
        }
    }

    fn expect(&mut self, at: u32, token: TokenId) -> bool {
        self.note_wanted(at, Symbol::Token(token));
        self.parse.tokens[at as usize].meanings.has(token)
    }

    /// Whether a sort can start at a token.
    fn expect_sort(&mut self, at: u32, sort: SortId) -> bool {
        self.note_wanted(at, Symbol::Sort(sort));
        let mut meanings = self.parse.tokens[at as usize].meanings.iter();
        let first = self.tables.first(sort);
        self.tables.can_be_empty[sort]
            || meanings.any(|token| first[token] || token == token::METAVARIABLE)
    }

    /// Gives the places in `answers` of a reading for each token at which one can end.
    fn read(&mut self, request: Request) -> Range<u32> {
        match self.known.entry(request) {
            Entry::Occupied(known) => return known.get().clone(),
            // A request that leads to itself, past something empty, has no more answers for that.
            Entry::Vacant(unknown) => unknown.insert(0..0),
        };
        let mut agenda = self.spare_agendas.pop().unwrap_or_default();
        deeper(|| {
            self.start(request, &mut agenda);
            while let Some(operand) = self.take_shortest(request, &mut agenda) {
                self.extend(request, operand, &mut agenda);
            }
        });
        let first = self.answers.len() as u32;
        self.answers.extend(&agenda.answers);
        let listed = first..self.answers.len() as u32;
        if !listed.is_empty() {
            self.known.insert(request, listed.clone());
        }
        agenda.clear();
        self.spare_agendas.push(agenda);
        listed
    }

    /// Offers the readings of the forms that do not begin with an operand.
    fn start(&mut self, request: Request, agenda: &mut Agenda) {
        let tables = self.tables;
        let meanings = self.parse.tokens[request.at as usize].meanings;
        let starting = meanings.iter().flat_map(|token| &tables.starting_with[token]);
        for &id in starting.chain(&tables.empty) {
            if tables.corners[request.sort][self.production(id).sort] {
                self.complete(request, id, 0, request.at, agenda);
            }
        }
        if meanings.has(token::METAVARIABLE) {
            self.start_with_metavariable(request, agenda);
        }
    }

    /// Offers the readings of the forms that begin with this operand.
    fn extend(&mut self, request: Request, operand: ReadingId, agenda: &mut Agenda) {
        let end = self.parse.end(operand);
        agenda.parts.push(operand);
        for &id in &self.tables.continuing[self.parse.sort(operand)] {
            if self.may_go_on(id, end)
                && self.may_continue(request, id)
                && !self.yields(operand, id)
            {
                self.complete(request, id, 1, end, agenda);
            }
        }
        agenda.parts.pop();
    }

    /// A metavariable reads as each sort that its trees may be of.
    fn start_with_metavariable(&mut self, request: Request, agenda: &mut Agenda) {
        let tables = self.tables;
        let syntax = self.parse.reader.syntax;
        let token = request.at..request.at + 1;
        let Some(own) = syntax.sort_of(&spelled(self.parse.text(token.clone()))) else { return };
        let strict = syntax.tables(self.parse.reader.mode);
        // `E[p]` with no space fills a hole, even if a form such as `E [τ]` could be meant.
        let end = self.parse.tokens[request.at as usize].span.range().end;
        let is_plugged = self.parse.reader.source.text()[end..].starts_with('[');
        let extra = if is_plugged && tables.contexts[own] { 2 } else { 0 };
        for sort in tables.corners[request.sort].ones() {
            let cost = match sort {
                _ if sort == own => Some(0),
                _ if strict.fits(own, sort) => None,
                _ => strict.cost_of_metavariable(own, sort),
            };
            if let Some(cost) = cost {
                let leaf = self.reading(LEAF, token.clone(), &[]);
                self.offer(Reading { sort: sort as u32, cost: cost + extra, ..leaf }, agenda);
            }
        }
    }

    /// Whether a production that starts with an operand could have the token at `at` next.
    fn may_go_on(&self, id: ProductionId, at: u32) -> bool {
        let Some(&Symbol::Token(next)) = self.production(id).symbols.get(1) else { return true };
        self.parse.tokens[at as usize].meanings.has(next) || self.is_listing(at)
    }

    /// Reads a production's symbols from `index` on, in every way that there is.
    fn complete(
        &mut self,
        request: Request,
        id: ProductionId,
        mut index: usize,
        mut at: u32,
        agenda: &mut Agenda,
    ) {
        let symbols = &self.production(id).symbols;
        while let Some(&Symbol::Token(token)) = symbols.get(index) {
            if index > 0 && !self.expect(at, token) {
                return;
            }
            (index, at) = (index + 1, at + 1);
        }
        let Some(&Symbol::Sort(sort)) = symbols.get(index) else {
            let reading = self.reading(id, request.at..at, &agenda.parts);
            return self.offer(reading, agenda);
        };
        if !self.expect_sort(at, sort) {
            return;
        }
        let is_last = index + 1 == symbols.len();
        let after = (is_last && self.strictness != Strictness::NoPrecedence).then_some(id);
        let follow = self.follow(request, id, index);
        for listed in self.read(Request { at, sort, after, follow }) {
            let part = self.answers[listed as usize];
            if self.spend() {
                agenda.parts.push(part);
                self.complete(request, id, index + 1, self.parse.end(part), agenda);
                agenda.parts.pop();
            }
        }
    }

    fn cost_as(&self, id: ReadingId, sort: SortId) -> u32 {
        let reader = self.parse.reader;
        let is_wrong = self.strictness == Strictness::NoSorts
            && !reader.syntax.tables(reader.mode).fits(self.parse.sort(id), sort);
        self.parse[id].cost.saturating_add(if is_wrong { COST_OF_WRONG_SORT } else { 0 })
    }

    fn is_followed_by_an_infix(&self, operand: ReadingId) -> bool {
        let next = self.parse.tokens[self.parse.end(operand) as usize].meanings;
        self.tables.continuing[self.parse.sort(operand)].iter().any(|&id| {
            matches!(self.production(id).symbols[..], [_, Symbol::Token(sign), Symbol::Sort(_)] if next.has(sign))
        })
    }

    /// What a production costs with these parts, from the token `at` on.
    fn cost(&self, production: &Production, at: u32, parts: &[ReadingId]) -> u32 {
        let is_last_resort = match production.symbols[..] {
            // A word that can be a token of some form is that, sooner than a keyword by itself.
            [Symbol::Token(token::WORD)] => {
                self.parse.tokens[at as usize].meanings.iter().count() > 1
            }
            // `a - b` is a difference, sooner than a applied to `- b`.
            [Symbol::Sort(_), Symbol::Sort(_)] => {
                !self.parse.reader.syntax.is_bracketed && self.is_followed_by_an_infix(parts[0])
            }
            _ => false,
        };
        let mut cost = production.cost + u32::from(is_last_resort);
        for (&part, sort) in parts.iter().zip(production.parts()) {
            cost = cost.saturating_add(self.cost_as(part, sort));
        }
        cost
    }

    fn reading(&mut self, id: ProductionId, tokens: Range<u32>, parts: &[ReadingId]) -> Reading {
        let production = self.production(id);
        let cost = self.cost(production, tokens.start, parts);
        let hashes = parts.iter().map(|&part| self.parse[part].hash);
        let hash = match production.meaning {
            Meaning::Same => hashes.sum(),
            _ if parts.is_empty() => FxBuildHasher.hash_one(self.parse.text(tokens.clone())),
            _ => hashes.fold(self.tables.meaning[id], mix),
        };
        let start = self.parse.parts.len() as u32;
        self.parse.parts.extend(parts);
        let (sort, parts) = (production.sort as u32, start..start + parts.len() as u32);
        Reading { production: id as u32, sort, tokens, parts, hash, cost, rival: None }
    }
}
