//! The productions that every file has: brackets, maps, calls, arithmetic, and rules themselves.

use super::Symbol::Sort;
use super::sort::{self, ANY, WILD};
use super::{
    Associativity, ConcreteSyntax, Meaning, Production, Rank, SortId, Symbol, part, token,
};
use super::{BY_HAND, IN_PATTERNS, IN_RULES, IN_TREES};
use crate::{Bracket, Element, Node, Pattern};
use iswim_syntax::Op;

/// The signs of arithmetic, with the line of each in its precedence.
const ARITHMETIC: [(&str, Op, usize); 6] = [
    ("×", Op::Mul, 0),
    ("/", Op::Div, 0),
    ("mod", Op::Mod, 0),
    ("%", Op::Mod, 0),
    ("+", Op::Add, 1),
    ("-", Op::Sub, 1),
];

/// A list of all the elements of the part at `index`.
fn spliced(bracket: Bracket, index: usize) -> Node {
    Node::List(bracket, vec![part(index).repeated()])
}

fn update(map: Pattern, key: usize) -> Node {
    Node::Update([map, part(key), part(key + 1)].into())
}

impl ConcreteSyntax {
    pub(super) fn built_in(is_bracketed: bool) -> ConcreteSyntax {
        let tokens = token::NAMES.map(String::from).into();
        let mut syntax = ConcreteSyntax { is_bracketed, tokens, ..ConcreteSyntax::default() };
        for id in 0..sort::COUNT {
            let is_tree = !(sort::RULE..=sort::JUDGMENT).contains(&id);
            syntax.add_sort("", is_tree);
        }
        for inner in [sort::DECLARED, sort::SOME_MAP, sort::HOLE, sort::GROUPED] {
            syntax.include(ANY, inner);
        }
        syntax.add_leaf(WILD, token::WILD);
        let elements = if is_bracketed { syntax.add_brackets() } else { syntax.add_tuples() };
        syntax.add_maps();
        let call = syntax.add_computations(elements);
        syntax.add_clauses(call);
        syntax
    }

    /// Symbols from a text such as `( _ )`, with one of `sorts` for each `_`.
    fn symbols(&mut self, text: &str, sorts: &[SortId]) -> Vec<Symbol> {
        let mut sorts = sorts.iter();
        let symbol = |word| match word {
            "_" if let Some(&sort) = sorts.next() => Sort(sort),
            _ => self.token(word),
        };
        text.split(' ').map(symbol).collect()
    }

    fn define(
        &mut self,
        sort: SortId,
        text: &str,
        parts: &[SortId],
        node: Node,
    ) -> &mut Production {
        let symbols = self.symbols(text, parts);
        self.add_template(sort, symbols, node)
    }

    /// A sort whose one alternative is a token of this class.
    fn class(&mut self, class: usize) -> SortId {
        let sort = self.add_sort("", false);
        self.add_leaf(sort, class);
        sort
    }

    /// Gives the sort of what is between the brackets.
    fn add_brackets(&mut self) -> SortId {
        let word = self.class(token::WORD);
        let some = self.add_list(ANY, &[]);
        let comma = self.token(",");
        self.add(Production::new(some, vec![Sort(some), comma], Meaning::Comma));
        let elements = self.or_empty(some);
        self.include(ANY, word);
        self.define(ANY, "( _ )", &[elements], spliced(Bracket::Form, 0)).cost = 1;
        self.define(ANY, "⟨ _ ⟩", &[elements], spliced(Bracket::Tuple, 0));
        self.define(sort::HOLE, "□", &[], Node::Hole);
        self.add_parentheses(ANY, sort::GROUPED);
        for text in ["λ _ . _", "λ _ _"] {
            self.define(sort::GROUPED, text, &[word, ANY], Node::Lambda([part(0), part(1)].into()));
        }
        let map_sort = Node::MapSort([part(0), part(1)].into());
        self.define(ANY, "{ _ ← _ }", &[ANY, ANY], map_sort).modes = IN_PATTERNS;
        elements
    }

    /// Gives the sort of what is between the brackets.
    fn add_tuples(&mut self) -> SortId {
        let comma = self.token(",");
        let some = self.add_list(ANY, &[comma]);
        let elements = self.or_empty(some);
        self.define(ANY, "⟨ _ ⟩", &[elements], spliced(Bracket::Tuple, 0)).cost = 1;
        self.define(sort::HOLE, "□", &[], Node::Hole);
        self.define(sort::HOLE, "[ ]", &[], Node::Hole).cost = 1;
        self.add_parentheses(ANY, ANY);
        self.add_parentheses(WILD, WILD);
        self.add_leaf(ANY, token::WORD).modes = IN_RULES;
        elements
    }

    fn add_maps(&mut self) {
        self.include(sort::WRITTEN_MAP, sort::EMPTY_MAP);
        self.include(sort::SOME_MAP, sort::WRITTEN_MAP);
        self.define(sort::EMPTY_MAP, "∅", &[], Node::EmptyMap);
        self.define(sort::EMPTY_MAP, "{ }", &[], Node::EmptyMap).cost = 1;

        let bindings = self.add_sort("", false);
        let arrow = if self.is_bracketed { "←" } else { "↦" };
        let (first, more) = (format!("_ {arrow} _"), format!("_ , _ {arrow} _"));
        self.define(bindings, &first, &[ANY, ANY], update(Node::EmptyMap.into(), 0));
        self.define(bindings, &more, &[bindings, ANY, ANY], update(part(0), 1));
        let symbols = self.symbols("{ _ }", &[bindings]);
        self.add(Production::new(sort::WRITTEN_MAP, symbols, Meaning::Same)).cost = 1;

        let unbracketed = Production::new(sort::WRITTEN_MAP, vec![Sort(bindings)], Meaning::Same);
        self.add(Production { cost: 4, modes: BY_HAND, ..unbracketed });
        for (text, key, value) in [("_ [ _ ← _ ]", 1, 2), ("_ [ _ / _ ]", 2, 1)] {
            let node = Node::Update([part(0), part(key), part(value)].into());
            let added = self.define(WILD, text, &[sort::DECLARED, ANY, ANY], node);
            (added.rank, added.cost, added.modes) = (Rank::Tightest, 3, BY_HAND);
        }

        for (text, cost) in [("_ [ _ ← _ ]", 0), ("_ [ _ ↦ _ ]", 1)] {
            for (sort, target, modes) in
                [(sort::WRITTEN_MAP, sort::SOME_MAP, IN_TREES), (WILD, ANY, IN_RULES)]
            {
                let added = self.define(sort, text, &[target, ANY, ANY], update(part(0), 1));
                (added.rank, added.cost, added.modes) = (Rank::Tightest, cost, modes);
            }
        }
    }

    /// `E[p]` and `f(t, …)`. Gives the sort of calls.
    fn add_computations(&mut self, arguments: SortId) -> SortId {
        let (context, filling) = if self.is_bracketed {
            (ANY, ANY)
        } else {
            (self.class(token::CONTEXT), sort::DECLARED)
        };
        let plug = Node::Plug([part(0), part(1)].into());
        let plug = self.define(WILD, "_ [ _ ]", &[context, filling], plug);
        (plug.rank, plug.cost, plug.modes) = (Rank::Tightest, 1, IN_PATTERNS);
        self.include(sort::DECLARED, sort::HOLE);

        let (function, call) = (self.class(token::FUNCTION), self.add_sort("", false));
        let node = Node::Call([part(0), spliced(Bracket::Arguments, 1).into()].into());
        let added = self.define(call, "_ ( _ )", &[function, arguments], node);
        (added.cost, added.modes) = (1, IN_RULES);
        self.include(WILD, call);
        call
    }

    /// Gives the sort of sums and products, and that of their operands, which includes them.
    fn add_arithmetic(&mut self) -> (SortId, SortId) {
        let (sum, operand) = (self.add_sort("", false), self.add_sort("integer", true));
        self.include(operand, sum);
        if self.is_bracketed {
            self.include(operand, ANY);
        } else {
            self.add_integers(operand);
            // Where no form has its sign, `n + 1` can only be a sum.
            let anywhere = self.add(Production::new(WILD, vec![Sort(sum)], Meaning::Same));
            (anywhere.cost, anywhere.modes) = (5, IN_RULES);
        }
        let symbols = self.symbols("( _ )", &[if self.is_bracketed { sum } else { operand }]);
        self.add(Production::new(operand, symbols, Meaning::Same)).modes = IN_RULES;
        for (sign, op, line) in ARITHMETIC {
            let node = Node::Arithmetic(op, [part(0), part(1)].into());
            let added = self.define(sum, &format!("_ {sign} _"), &[operand, operand], node);
            (added.rank, added.modes) = (Rank::Listed(line, Associativity::Left), IN_RULES);
        }
        (sum, operand)
    }

    /// Gives the sort of conditions.
    fn add_conditions(&mut self, (sum, operand): (SortId, SortId)) -> SortId {
        let condition = self.add_sort("condition", false);
        let mut integer = ANY;
        if !self.is_bracketed {
            integer = self.add_sort("integer", false);
            self.add_integers(integer);
        }
        let metavariable =
            self.class(if self.is_bracketed { token::WORD } else { token::METAVARIABLE });
        let mut add = |text: &str, relation: &str, parts: &[SortId], cost| {
            let list = [Pattern::named(relation)].into_iter().chain((0..parts.len()).map(part));
            let added =
                self.define(condition, text, parts, Pattern::list(Bracket::Arguments, list).node);
            (added.cost, added.modes) = (cost, IN_RULES);
        };
        for sign in ["=", "≠"] {
            add(&format!("_ {sign} _"), sign, &[integer, sum], 0);
            add(&format!("_ {sign} _"), sign, &[sum, integer], 0);
        }
        for sign in ["=", "≠", "∈", "∉", "⟼", "⟼*"] {
            add(&format!("_ {sign} _"), sign, &[ANY, ANY], 1);
        }
        for sign in ["<", "≤", ">", "≥"] {
            add(&format!("_ {sign} _"), sign, &[operand, operand], 1);
        }
        add("_", "holds", &[sort::JUDGMENT], 0);
        add("no _", "no", &[sort::JUDGMENT], 0);
        add("_", "any", &[metavariable], 2);
        condition
    }

    fn add_clauses(&mut self, call: SortId) {
        let first = self.productions.len();
        let arithmetic = self.add_arithmetic();
        let condition = self.add_conditions(arithmetic);
        let separators = self.symbols("and ,", &[]);
        let conditions = self.add_list(condition, &separators);
        let symbols = vec![Sort(conditions)];
        self.add_template(sort::CONDITIONS, symbols, spliced(Bracket::Arguments, 0));

        let right = self.add_sort("", false);
        self.include(right, ANY);
        if self.is_bracketed {
            self.include(right, arithmetic.0);
        }
        let sides = || vec![Element::from(part(0)), part(1).into()];
        for (sort, left, sign) in [(sort::RULE, ANY, "⟼"), (sort::EQUATION, call, "=")] {
            let plain = Node::List(Bracket::Arguments, sides());
            self.define(sort, &format!("_ {sign} _"), &[left, right], plain);
            for word in ["if", "where", "when"] {
                let all =
                    Node::List(Bracket::Arguments, [sides(), vec![part(2).repeated()]].concat());
                self.define(sort, &format!("_ {sign} _ {word} _"), &[left, right, conditions], all);
            }
        }
        self.productions[first..].iter_mut().for_each(|production| production.modes = IN_RULES);
    }
}
