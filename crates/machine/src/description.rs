//! A machine's rules as data, stated once for traces, coverage, help and LaTeX.

/// Which rule fired: an index into [`Description::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Rule {
    index: u8,
    is_reduction: bool,
}

impl Rule {
    /// The rule at `index` of a table. [`rules!`](crate::rules) calls this for each.
    pub const fn of(table: &[RuleText], index: usize) -> Rule {
        Rule { index: index as u8, is_reduction: table[index].is_reduction }
    }

    /// Its position in the table.
    pub fn index(self) -> usize {
        self.index.into()
    }

    /// Whether it is a β or δ, and so costs fuel.
    #[inline(always)]
    pub fn is_reduction(self) -> bool {
        self.is_reduction
    }
}

/// A rule, as a book would print it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct RuleText {
    /// Its name.
    pub name: &'static str,
    /// Its name in the Redex book's tradition.
    pub book_name: &'static str,
    /// The state that it applies to.
    pub left: &'static str,
    /// The state that it gives.
    pub right: &'static str,
    /// Its side condition, or nothing.
    pub condition: &'static str,
    /// Whether it is a β or δ.
    pub is_reduction: bool,
}

impl RuleText {
    /// A rule that only moves the focus.
    pub const fn new(name: &'static str, left: &'static str, right: &'static str) -> RuleText {
        RuleText { name, book_name: name, left, right, condition: "", is_reduction: false }
    }

    /// Whether `word` is one of its names, in either case.
    pub fn is_named(&self, word: &str) -> bool {
        self.name.eq_ignore_ascii_case(word) || self.book_name.eq_ignore_ascii_case(word)
    }

    /// Marks it as a β or δ.
    pub const fn reduction(self) -> RuleText {
        RuleText { is_reduction: true, ..self }
    }

    /// Gives it a side condition.
    pub const fn when(self, condition: &'static str) -> RuleText {
        RuleText { condition, ..self }
    }

    /// Gives it another name in the Redex book's tradition.
    pub const fn book(self, book_name: &'static str) -> RuleText {
        RuleText { book_name, ..self }
    }
}

/// Declares a table of rules, and a [`Rule`] constant for each.
///
/// ```
/// iswim_machine::rules! { RULES:
///     A = ("A", "⟨(M N), E⟩", "⟨M, E[(□ N)]⟩").book("scc1");
///     C = ("C", "⟨V, E[((λX.M) □)]⟩", "⟨M[X←V], E⟩").reduction();
/// }
/// assert_eq!(RULES[C.index()].name, "C");
/// assert!(C.is_reduction() && !A.is_reduction());
/// ```
#[macro_export]
macro_rules! rules {
    ($table:ident: $($rule:ident = ($($text:expr),+) $(.$method:ident($($argument:expr)?))*;)+) => {
        const $table: &[$crate::RuleText] =
            &[$($crate::RuleText::new($($text),+)$(.$method($($argument)?))*),+];
        $crate::rules!(@number $table, 0, $($rule)+);
    };
    (@number $table:ident, $index:expr, $rule:ident $($rest:ident)*) => {
        const $rule: $crate::Rule = $crate::Rule::of($table, $index);
        $crate::rules!(@number $table, $index + 1, $($rest)*);
    };
    (@number $table:ident, $index:expr,) => {};
}

/// How a machine's states are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// `E[M]`: the whole program.
    Program,
    /// `⟨M, E⟩`
    Context,
    /// `⟨M, κ⟩`
    Continuation,
    /// `⟨⟨M, ρ⟩, κ⟩`
    Closures,
    /// Instructions and registers. Such a machine's steps and reductions are its own, so it is
    /// held to the outcome and the answer; and, if it says where it is stuck, to the value, the redex
    /// and the place.
    Instructions,
    /// Whatever a rule file's grammar says.
    Trees,
}

/// What there is to know about a machine without running it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Description {
    /// Its name on the command line.
    pub name: &'static str,
    /// What it is, in a few words.
    pub title: &'static str,
    /// How its states are written.
    pub notation: Notation,
    /// Its rules.
    pub rules: &'static [RuleText],
    /// Whether each redex becomes the control before it is contracted, as the decomposition
    /// lemma says of CC.
    pub focuses_redexes: bool,
}

impl Description {
    /// Describes a machine.
    pub const fn new(
        name: &'static str,
        title: &'static str,
        notation: Notation,
        rules: &'static [RuleText],
    ) -> Description {
        Description { name, title, notation, rules, focuses_redexes: false }
    }

    /// Sets [`Description::focuses_redexes`].
    pub const fn focusing_redexes(self) -> Description {
        Description { focuses_redexes: true, ..self }
    }

    /// The text of one of its rules.
    pub fn rule(&self, rule: Rule) -> &'static RuleText {
        &self.rules[rule.index()]
    }

    /// Whether its reductions are those of standard reduction, one for one. A rule file's may be
    /// anything.
    pub fn follows_reductions(&self) -> bool {
        !matches!(self.notation, Notation::Instructions | Notation::Trees)
    }

    /// Whether it runs compiled code, and so has no states to set beside another machine's.
    pub fn is_compiled(&self) -> bool {
        self.notation == Notation::Instructions
    }
}
