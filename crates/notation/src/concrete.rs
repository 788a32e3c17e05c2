//! How a rule file's trees are written: the grammar that the one reader and printer are driven by.
//!
//! It is a list of productions, each a row of tokens and sorts with the tree that it means. A file's
//! own forms come from its declarations (`forms`, `spellings`). Brackets, calls and the shape of a rule
//! are productions like any other (`built_in`), so the bracketed notation is just one more grammar.

mod built_in;
mod forms;
mod precedence;
mod row;
mod spellings;
mod tables;
mod vocabulary;

pub use precedence::{Associativity, Level};
pub use row::{Piece, Row};

pub(crate) use precedence::Rank;
pub(crate) use tables::Tables;
pub(crate) use vocabulary::{
    Meanings, is_greek, is_word_character, latex_sign, length_of_subscript,
};

use crate::{Node, Pattern, stems};
use rustc_hash::FxHashMap;
use std::sync::OnceLock;

/// A sort's place in a [`ConcreteSyntax`]. Lists, and the parts of nested forms, have sorts too.
pub type SortId = usize;
pub(crate) type TokenId = usize;
pub(crate) type ProductionId = usize;

/// The sorts that every grammar has.
pub mod sort {
    use super::SortId;

    /// Any tree.
    pub const ANY: SortId = 0;
    /// Any tree of a sort that the file declares.
    pub const DECLARED: SortId = 1;
    /// `p ⟼ t  if …`, as the list of p, t and the conditions.
    pub const RULE: SortId = 2;
    /// `f(p, …) = t  if …`, likewise.
    pub const EQUATION: SortId = 3;
    /// A list of conditions, each a list of its relation's sign and its sides.
    pub const CONDITIONS: SortId = 4;
    /// A form that `judgment` declares.
    pub const JUDGMENT: SortId = 5;
    /// What has a sort only once it is computed, as `f(t)` and `?` have. It fits everywhere.
    pub(crate) const WILD: SortId = 6;
    pub(crate) const EMPTY_MAP: SortId = 7;
    /// `{x ↦ 1}` and `σ[x←1]`, which fit every sort of maps.
    pub(crate) const WRITTEN_MAP: SortId = 8;
    /// A map of any sort.
    pub(crate) const SOME_MAP: SortId = 9;
    pub(crate) const HOLE: SortId = 10;
    /// In the bracketed notation, what parentheses group and do not make a list of.
    pub(crate) const GROUPED: SortId = 11;
    pub(crate) const COUNT: usize = 12;
}

/// The tokens that stand for a class of texts. Each other is one word or sign.
pub(crate) mod token {
    use super::TokenId;

    pub const END: TokenId = 0;
    pub const VARIABLE: TokenId = 1;
    pub const INTEGER: TokenId = 2;
    pub const METAVARIABLE: TokenId = 3;
    pub const CONTEXT: TokenId = 4;
    pub const FUNCTION: TokenId = 5;
    /// A keyword that no form has; in the bracketed notation, any word.
    pub const WORD: TokenId = 6;
    /// `?`, `_` or an abbreviation.
    pub const WILD: TokenId = 7;
    pub const NAMES: [&str; 8] = [
        "the end",
        "a variable",
        "an integer",
        "a metavariable",
        "a context",
        "a function",
        "a word",
        "a name",
    ];
}

/// What is being read, and so which productions count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// A program, a state or a question.
    Tree,
    /// A rule, which has metavariables and calls too.
    Rule,
    /// An alternative of a sort.
    Alternative,
    /// A tree as a student may write it: in other brackets, and with substitutions yet to be done.
    Handwritten,
}

impl Mode {
    pub(crate) fn is_of_trees(self) -> bool {
        IN_TREES.contains(&self)
    }
}

const EVERYWHERE: &[Mode] = &[Mode::Tree, Mode::Rule, Mode::Alternative, Mode::Handwritten];
const IN_PATTERNS: &[Mode] = &[Mode::Rule, Mode::Alternative];
const IN_RULES: &[Mode] = &[Mode::Rule];
const IN_TREES: &[Mode] = &[Mode::Tree, Mode::Handwritten];
const BY_HAND: &[Mode] = &[Mode::Handwritten];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Symbol {
    Token(TokenId),
    Sort(SortId),
}

/// What a production makes of the readings of its sorts, which are its *parts*.
#[derive(Clone, Debug)]
pub(crate) enum Meaning {
    /// Its one token: a word or an integer.
    Leaf,
    /// Its one part, as parentheses do.
    Same,
    /// This pattern, in which the word `#0` is the first part, and so on.
    Template(Pattern),
    /// The list that its parts make: the first may be a list, and the last is an element.
    Elements,
    /// The list that is its part, with a comma after the last element.
    Comma,
    /// The same, with `...` after it.
    Dots,
}

/// What productions of different sorts may have in common, as `t + t` and `v + E` do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Form {
    /// One that a file declares, by its [tag](Row::tag).
    Declared(String),
    /// A tuple with so many parts.
    Tuple(usize),
    Integer,
    /// Any other is known by its sort and its symbols.
    Other(SortId, Vec<Symbol>),
}

#[derive(Clone, Debug)]
pub(crate) struct Production {
    pub sort: SortId,
    pub symbols: Vec<Symbol>,
    /// For each symbol, whether a space is printed before it.
    pub spaces: Vec<bool>,
    pub meaning: Meaning,
    pub form: Form,
    pub rank: Rank,
    /// Of two readings of a text, the cheaper is meant. A last resort has a cost.
    pub cost: u32,
    pub modes: &'static [Mode],
}

impl Production {
    fn new(sort: SortId, symbols: Vec<Symbol>, meaning: Meaning) -> Production {
        let spaces = (0..symbols.len()).map(|index| index > 0).collect();
        let (form, rank) = (Form::Other(sort, symbols.clone()), Rank::Unlisted);
        Production { sort, symbols, spaces, meaning, form, rank, cost: 0, modes: EVERYWHERE }
    }

    /// The sort of the operand that it starts with, as `t + t` does.
    pub fn first_operand(&self) -> Option<SortId> {
        if let Some(&Symbol::Sort(sort)) = self.symbols.first() { Some(sort) } else { None }
    }

    /// The sort of the operand that it ends with, as `t + t` and `λx. t` do.
    pub fn last_operand(&self) -> Option<SortId> {
        if let Some(&Symbol::Sort(sort)) = self.symbols.last() { Some(sort) } else { None }
    }

    /// Whether it has an operand at an edge, which another form could take.
    pub fn is_open(&self) -> bool {
        self.first_operand().or(self.last_operand()).is_some()
    }

    /// Whether a file declares its form.
    pub fn is_declared(&self) -> bool {
        matches!(self.form, Form::Declared(_))
    }

    /// The sorts of its parts.
    pub fn parts(&self) -> impl Iterator<Item = SortId> {
        self.symbols.iter().filter_map(|symbol| match symbol {
            Symbol::Sort(sort) => Some(*sort),
            Symbol::Token(_) => None,
        })
    }
}

/// The word for a part in a [`Meaning::Template`].
pub(crate) fn part(index: usize) -> Pattern {
    Pattern::named(&format!("#{index}"))
}

/// The part that a word of a [`Meaning::Template`] stands for.
pub(crate) fn part_in(template: &Pattern) -> Option<usize> {
    template.word()?.strip_prefix('#')?.parse().ok()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Sort {
    /// What messages call it. One with no name is described by its first tokens.
    pub name: String,
    /// Whether its readings are trees, and not lists, conditions or the like.
    pub is_tree: bool,
    /// For a list: what is printed between its elements.
    pub separator: Option<String>,
    /// The sorts that are alternatives of it.
    pub includes: Vec<SortId>,
    /// All its alternatives, as they were written.
    pub alternatives: Vec<String>,
}

/// The forms of a rule file, with their precedence and their spellings.
#[derive(Clone, Debug, Default)]
pub struct ConcreteSyntax {
    /// Whether it is the bracketed notation, and not a language of one's own.
    pub is_bracketed: bool,
    pub(crate) sorts: Vec<Sort>,
    pub(crate) tokens: Vec<String>,
    pub(crate) productions: Vec<Production>,
    /// The sorts that the file declares, by each of their names.
    names: FxHashMap<String, SortId>,
    /// The tokens that the file's own declarations have.
    pub(crate) own_tokens: Vec<TokenId>,
    /// Each form's tokens, by its tag.
    rows: FxHashMap<String, Row>,
    levels: Vec<Level>,
    /// The productions that print a form, by its tag.
    pub(crate) printed: FxHashMap<String, Vec<ProductionId>>,
    /// Those of `write`, each with the sorts of its metavariables.
    pub(crate) written: Vec<(ProductionId, Vec<SortId>)>,
    /// For each [`Mode`], what is worked out from the productions.
    tables: [[OnceLock<Tables>; 2]; 4],
}

impl ConcreteSyntax {
    /// The bracketed notation, or else a language of one's own. It reads nothing until it is given sorts.
    pub fn new(is_bracketed: bool) -> ConcreteSyntax {
        ConcreteSyntax { is_bracketed, ..ConcreteSyntax::default() }
    }

    /// The same forms with these sorts, each by its names. They are yet to be given alternatives.
    pub fn with_sorts(&self, sorts: &[Vec<String>], levels: &[Level]) -> ConcreteSyntax {
        let mut syntax = ConcreteSyntax::built_in(self.is_bracketed);
        syntax.rows = self.rows.clone();
        syntax.levels = levels.to_vec();
        for names in sorts {
            let id = syntax.add_sort(&names[0], true);
            syntax.include(sort::DECLARED, id);
            syntax.names.extend(names.iter().map(|name| (name.clone(), id)));
            if !syntax.is_bracketed {
                syntax.add_parentheses(id, id);
            }
        }
        syntax
    }

    /// The sort of a word that is a metavariable.
    pub fn sort_of(&self, word: &str) -> Option<SortId> {
        stems(word).into_iter().find_map(|stem| self.names.get(stem).copied())
    }

    /// The words and signs that the file declares.
    pub fn own_tokens(&self) -> impl Iterator<Item = &str> {
        self.own_tokens.iter().map(|&token| self.tokens[token].as_str())
    }

    /// Whether the trees of a sort have a hole.
    pub fn is_context(&self, sort: SortId) -> bool {
        self.tables(Mode::Alternative).contexts[sort]
    }

    pub(crate) fn tables(&self, mode: Mode) -> &Tables {
        self.tables_if(mode, false)
    }

    pub(crate) fn tables_if(&self, mode: Mode, ignores_sorts: bool) -> &Tables {
        let tables = &self.tables[mode as usize][usize::from(ignores_sorts)];
        tables.get_or_init(|| Tables::new(self, mode, ignores_sorts))
    }

    /// A production as a grammar writes it: `t + t`.
    pub(crate) fn text_of(&self, production: &Production) -> String {
        let mut text = String::new();
        for (symbol, &is_spaced) in production.symbols.iter().zip(&production.spaces) {
            text += if is_spaced { " " } else { "" };
            text += match *symbol {
                Symbol::Token(token) => &self.tokens[token],
                Symbol::Sort(sort) if self.sorts[sort].name.is_empty() => "…",
                Symbol::Sort(sort) => &self.sorts[sort].name,
            };
        }
        text
    }

    fn add(&mut self, production: Production) -> &mut Production {
        self.tables = Default::default();
        self.productions.push_mut(production)
    }

    fn add_sort(&mut self, name: &str, is_tree: bool) -> SortId {
        self.sorts.push(Sort { name: name.into(), is_tree, ..Sort::default() });
        self.sorts.len() - 1
    }

    fn include(&mut self, whole: SortId, alternative: SortId) {
        self.tables = Default::default();
        self.sorts[whole].includes.push(alternative);
    }

    fn token(&mut self, text: &str) -> Symbol {
        let mut fixed = self.tokens.iter().enumerate().skip(token::NAMES.len());
        Symbol::Token(match fixed.find(|(_, known)| *known == text) {
            Some((id, _)) => id,
            None => {
                self.tokens.push(text.into());
                self.tokens.len() - 1
            }
        })
    }

    /// A token that the file declares. No built-in spelling will be taken for it.
    fn own_token(&mut self, text: &str) -> Symbol {
        let symbol = self.token(text);
        if let Symbol::Token(id) = symbol
            && !self.own_tokens.contains(&id)
        {
            self.own_tokens.push(id);
        }
        symbol
    }

    /// `outer ::= ( inner )`. It has a cost, so that a form with parentheses of its own comes first.
    fn add_parentheses(&mut self, outer: SortId, inner: SortId) {
        let symbols = vec![self.token("("), Symbol::Sort(inner), self.token(")")];
        let cost = u32::from(!self.is_bracketed);
        self.add(Production { cost, ..Production::new(outer, symbols, Meaning::Same) });
    }

    fn add_template(&mut self, sort: SortId, symbols: Vec<Symbol>, node: Node) -> &mut Production {
        self.add(Production::new(sort, symbols, Meaning::Template(node.into())))
    }

    /// The sort of lists of one or more elements, with any of these tokens between them.
    fn add_list(&mut self, element: SortId, separators: &[Symbol]) -> SortId {
        let id = self.add_sort("", false);
        let (list, element, dots) = (Symbol::Sort(id), Symbol::Sort(element), self.token("..."));
        self.add(Production::new(id, vec![element], Meaning::Elements));
        self.add(Production::new(id, vec![list, dots], Meaning::Dots)).modes = IN_PATTERNS;
        if separators.is_empty() {
            self.add(Production::new(id, vec![list, element], Meaning::Elements));
        }
        for &between in separators {
            self.add(Production::new(id, vec![list, between, element], Meaning::Elements));
            self.add(Production::new(id, vec![list, between, dots], Meaning::Dots)).modes =
                IN_PATTERNS;
        }
        id
    }

    /// The sort of those lists, and of the empty one.
    fn or_empty(&mut self, list: SortId) -> SortId {
        let id = self.add_sort("", false);
        self.include(id, list);
        self.add(Production::new(id, Vec::new(), Meaning::Elements));
        id
    }
}
