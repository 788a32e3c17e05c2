//! Closures' fields, bump-allocated in a `Vec` under a copying collector. They need no headers,
//! since the value that refers to them has their shape.

use crate::code::{Shape, ShapeId};
use crate::value::Value;
use iswim_syntax::Roots;

/// The least room between collections: small enough that the heap stays in the processor's cache.
const NURSERY_FIELDS: usize = 1 << 15;

/// The low bits of a first field that says where its closure was copied to. No value ends so.
const MOVED: u64 = 0b0011;

pub struct Heap {
    pub fields: Vec<Value>,
    /// The other half of the heap, kept for its memory.
    spare: Vec<Value>,
    due_at: usize,
}

impl Heap {
    pub fn new() -> Heap {
        Heap { fields: Vec::new(), spare: Vec::new(), due_at: NURSERY_FIELDS }
    }

    /// The function whose fields will be those pushed next.
    #[inline(always)]
    pub fn next(&self, shape: ShapeId) -> Value {
        Value::function(shape, self.fields.len())
    }

    #[inline(always)]
    pub fn fields_of(&self, function: Value, count: u32) -> &[Value] {
        &self.fields[function.fields_at()..][..count as usize]
    }

    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.fields.len() >= self.due_at
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.fields.as_slice())
    }

    pub fn start_collection<'a, 'store>(
        &'a mut self,
        shapes: &'a [Shape],
        roots: &'a mut Roots<'store>,
    ) -> Collection<'a, 'store> {
        std::mem::swap(&mut self.fields, &mut self.spare);
        Collection { heap: self, shapes, roots }
    }
}

/// Cheney's algorithm: copy what the stack refers to, then what the copies refer to.
pub struct Collection<'a, 'store> {
    heap: &'a mut Heap,
    shapes: &'a [Shape],
    roots: &'a mut Roots<'store>,
}

impl Collection<'_, '_> {
    /// Keeps a value, and gives it as it will be from now on.
    #[inline(always)]
    pub fn copy(&mut self, value: Value) -> Value {
        let Some(id) = value.shape() else {
            value.as_number().into_iter().for_each(|number| self.roots.keep(number.into()));
            return value;
        };
        let Shape { fields, unused, .. } = self.shapes[id as usize];
        if fields == 0 {
            return value;
        }
        let (copies, old) = (&mut self.heap.fields, &mut self.heap.spare[value.fields_at()..]);
        if old[0].0 & 0b1111 != MOVED {
            let at = copies.len();
            copies.extend_from_slice(&old[..fields as usize]);
            if unused != 0 {
                let arguments = copies[at + 1..].iter_mut().enumerate();
                arguments
                    .filter(|(index, _)| unused >> index & 1 == 1)
                    .for_each(|(_, argument)| *argument = Value::default());
            }
            old[0] = Value((at as u64) << 32 | MOVED);
        }
        Value::function(id, old[0].fields_at())
    }

    /// `work` is what it took to find the values that were kept.
    pub fn finish(mut self, work: usize) {
        let mut scanned = 0;
        while let Some(&field) = self.heap.fields.get(scanned) {
            self.heap.fields[scanned] = self.copy(field);
            scanned += 1;
        }
        self.heap.spare.clear();
        // Room in proportion to this collection's work keeps the cost for each field constant.
        let work = work + scanned + self.roots.work();
        self.heap.due_at = scanned + NURSERY_FIELDS.max(2 * work);
    }
}
