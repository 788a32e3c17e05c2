//! Marks traces and derivations that were written by hand, and sets them.
//!
//! Marking is an alignment, as `diff` is. No line is judged by its looks: each has a list of readings,
//! and the work is read in whichever way has the fewest mistakes. Its score is then the share of the
//! right run that it accounts for. Here A is worth 1, B is skipped, and C is a reduction and worth 2:
//!
//! ```
//! use iswim::{Source, machines};
//! use iswim_grade::{Grader, Mark};
//!
//! let trace = Source::new("homework", "<((\\x.x) 3), []>\n A <(\\y.y), ([] 3)>\n C <3, []>");
//! let verdict = Grader::new(machines::SCC).grade(&trace);
//! assert_eq!(verdict.mark(), Mark::SkippedStep);
//! assert_eq!(verdict.mistakes[0].rule.map(|rule| rule.name), Some("B"));
//! assert_eq!(verdict.score, 3.0 / 4.0);
//! ```
//!
//! | for a trace | job |
//! | --- | --- |
//! | `script` | makes the text plain, and finds its definitions and the sense of its words |
//! | `readings` | lists the parts of a line that may be a state, which `states` makes into trees |
//! | `alignment` | chooses among those, by the steps of the `reference` machine |
//! | `notes` | checks the claims and the rules' names that are left in the margins |
//! | `marking` | says what is wrong with each line, and `score` what the rest is worth |
//!
//! A `derivation` is judged node by node, and an [`exercise`] is chosen to show up `misconceptions`.

mod alignment;
mod assess;
mod compare;
mod derivation;
pub mod exercise;
mod grader;
mod marking;
mod misconceptions;
mod notes;
mod parts;
mod readings;
mod reference;
mod score;
mod script;
mod states;
mod trial;
mod verdict;

pub use grader::Grader;
pub use misconceptions::Misconceptions;
pub use parts::Part;
pub use verdict::{Mark, Mistake, Verdict};
