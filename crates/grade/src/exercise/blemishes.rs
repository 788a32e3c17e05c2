//! What a teacher would not like in a program. A set has blemishes only where it must.

use crate::script::term_words;
use iswim_notation::{Heap, Kind, Tree};
use iswim_syntax::Op;

/// Subtraction is the commonest, as it shows the order of its operands.
pub const USUAL_PRIMITIVES: [Op; 7] =
    [Op::Add, Op::Sub, Op::Sub, Op::Sub, Op::Mul, Op::Add1, Op::Sub1];

/// Those that show in a term: each odd part, having no λ, and having none of the forms that its file
/// adds, or else no primitive.
pub fn on_sight(heap: &Heap, term: Tree, adds_forms: bool) -> usize {
    let parts = Vec::from_iter(heap.positions(term).into_iter().map(|(_, part)| part));
    let has = |is: fn(&Heap, Tree) -> bool| parts.iter().any(|&part| is(heap, part));
    let has_lambda = has(|heap, part| heap.kind(part) == Kind::Lambda);
    let has_subject =
        has(if adds_forms { is_own_form } else { |heap, part| heap.primitive(part).is_some() });
    let odd: usize = parts.iter().map(|&part| oddness(heap, part)).sum();
    odd + usize::from(!has_lambda) + 3 * usize::from(!has_subject)
}

/// A number may hide a slip, as 0 and 1 do; a primitive may be rare; and `(set x x)` does nothing.
fn oddness(heap: &Heap, part: Tree) -> usize {
    match (heap.small_value(part), heap.primitive(part), &heap.children(part)[..]) {
        (Some(number), ..) if !(2..=9).contains(&number) => 1,
        (_, Some(op), _) if !USUAL_PRIMITIVES.contains(&op) => 1,
        (.., &[_, left, right])
            if is_own_form(heap, part) && heap.is_same_atom(left, right) == Some(true) =>
        {
            4
        }
        _ => 0,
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
