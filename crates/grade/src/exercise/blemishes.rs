//! What a teacher would not like in a program. A set has blemishes only where it must.

use crate::script::term_words;
use iswim_notation::{Heap, Kind, Tree};
use iswim_syntax::Op;

/// Subtraction is the commonest, as it shows the order of its operands.
pub const USUAL_PRIMITIVES: [Op; 7] =
    [Op::Add, Op::Sub, Op::Sub, Op::Sub, Op::Mul, Op::Add1, Op::Sub1];

/// Those that show in a term: each odd part; and having no λ, no primitive, or none of its file's own forms.
pub fn on_sight(heap: &Heap, term: Tree, adds_forms: bool) -> usize {
    let parts = Vec::from_iter(heap.positions(term).into_iter().map(|(_, part)| part));
    let lacks_lambda = !parts.iter().any(|&part| heap.kind(part) == Kind::Lambda);
    let lacks_primitive = !parts.iter().any(|&part| heap.primitive(part).is_some());
    let lacks_own_form = adds_forms && !parts.iter().any(|&part| is_own_form(heap, part));
    let odd = parts.iter().filter(|&&part| is_odd(heap, part)).count();
    odd + usize::from(lacks_lambda)
        + usize::from(lacks_primitive && !adds_forms)
        + 2 * usize::from(lacks_own_form)
}

/// A number that may hide a slip, as 0 and 1 do; a rare primitive; or a form such as `(set x x)`.
fn is_odd(heap: &Heap, part: Tree) -> bool {
    match (heap.small_value(part), heap.primitive(part), &heap.children(part)[..]) {
        (Some(number), ..) => !(2..=9).contains(&number),
        (_, Some(op), _) => !USUAL_PRIMITIVES.contains(&op),
        (.., &[_, left, right]) => left == right && is_own_form(heap, part),
        _ => false,
    }
}

/// Whether it is a form that ISWIM lacks.
pub fn is_own_form(heap: &Heap, tree: Tree) -> bool {
    let is_keyword = |part| heap.kind(part) == Kind::Word && heap.primitive(part).is_none();
    heap.kind(tree) == Kind::Form && heap.elements(tree).any(is_keyword)
}

/// A term with each of its numbers, variables and own forms in turn replaced by a variable that nothing
/// binds. If one of these runs as the term does, that part does no work.
pub fn spoiled(heap: &mut Heap, term: Tree) -> Vec<Tree> {
    let mut parts = heap.positions(term);
    parts.retain(|&(_, part)| {
        matches!(heap.kind(part), Kind::Integer | Kind::Variable) || is_own_form(heap, part)
    });
    let unbound = heap.variable("unbound");
    parts.iter().map(|(path, _)| heap.with_part_at(term, path, unbound)).collect()
}

/// Whether the answer to one program could pass for that to another, with a slip or in other numbers.
pub fn is_alike(given: &str, other: &str) -> bool {
    let shape = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
    let [given_words, words] = [given, other].map(|text| Vec::from_iter(term_words(text)));
    let distance = strsim::generic_levenshtein(&given_words, &words);
    distance <= given_words.len() / 5 + 1 || shape(given) == shape(other)
}
