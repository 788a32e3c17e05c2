//! Closures' fields, bump-allocated in a `Vec` under a copying collector. They need no headers,
//! since the value that refers to them has their stage.

use crate::code::Stage;
use crate::value::Value;
use iswim_syntax::Roots;

/// The least room between collections: small enough that the heap stays in the processor's cache.
const NURSERY_FIELDS: usize = 1 << 15;

/// The low bits of a first field that says where its closure was copied to. No value ends so.
const MOVED: u64 = 0b0011;

pub struct Heap {
    /// Those past `used` are room for more.
    fields: Vec<Value>,
    pub used: usize,
    /// The other half of the heap, kept for its memory.
    spare: Vec<Value>,
    due_at: usize,
}

impl Heap {
    pub fn new() -> Heap {
        Heap { fields: Vec::new(), used: 0, spare: Vec::new(), due_at: NURSERY_FIELDS }
    }

    /// The fields, with room for at least `least` more, and otherwise only until a collection is due.
    #[inline]
    pub fn with_room(&mut self, least: usize) -> &mut [Value] {
        if self.fields.len() < self.used + least {
            let length = self.used + least + (self.used + 16).min(NURSERY_FIELDS);
            self.fields.resize(length, Value::default());
        }
        let end = (self.used.max(self.due_at) + least).min(self.fields.len());
        &mut self.fields[..end]
    }

    #[inline(always)]
    pub fn fields_of(&self, function: Value, count: u32) -> &[Value] {
        if count == 0 { &[] } else { &self.fields[function.fields_at()..][..count as usize] }
    }

    #[inline(always)]
    pub fn is_crowded(&self) -> bool {
        self.used >= self.due_at
    }

    pub fn bytes(&self) -> usize {
        self.used * size_of::<Value>()
    }

    pub fn start_collection<'a, 'store>(
        &'a mut self,
        stages: &'a [Stage],
        roots: &'a mut Roots<'store>,
    ) -> Collection<'a, 'store> {
        std::mem::swap(&mut self.fields, &mut self.spare);
        self.used = 0;
        Collection { heap: self, stages, roots }
    }
}

/// Cheney's algorithm: copy what the stack refers to, then what the copies refer to.
pub struct Collection<'a, 'store> {
    heap: &'a mut Heap,
    stages: &'a [Stage],
    roots: &'a mut Roots<'store>,
}

impl Collection<'_, '_> {
    /// Keeps a value, and gives it as it will be from now on.
    #[inline(always)]
    pub fn copy(&mut self, value: Value) -> Value {
        let Some(id) = value.stage() else {
            value.as_number().into_iter().for_each(|number| self.roots.keep(number.into()));
            return value;
        };
        let Stage { fields, held, unused, .. } = self.stages[id as usize];
        if fields == 0 {
            return value;
        }
        let (count, from) = (fields as usize, value.fields_at());
        if self.heap.spare[from].0 & 0b1111 != MOVED {
            self.heap.with_room(count);
            let Heap { fields, used, spare, .. } = self.heap;
            let copy = &mut fields[*used..][..count];
            copy.copy_from_slice(&spare[from..][..count]);
            if unused != 0 {
                let arguments = copy[count - usize::from(held)..].iter_mut().enumerate();
                arguments
                    .filter(|(index, _)| unused >> index & 1 == 1)
                    .for_each(|(_, argument)| *argument = Value::default());
            }
            spare[from] = Value((*used as u64) << 32 | MOVED);
            *used += count;
        }
        Value::function(id, self.heap.spare[from].fields_at())
    }

    /// `work` is what it took to find the values that were kept.
    pub fn finish(mut self, work: usize) {
        let mut scanned = 0;
        while scanned < self.heap.used {
            self.heap.fields[scanned] = self.copy(self.heap.fields[scanned]);
            scanned += 1;
        }
        // Room in proportion to this collection's work keeps the cost for each field constant.
        let work = work + scanned + self.roots.work();
        self.heap.due_at = scanned + NURSERY_FIELDS.max(2 * work);
    }
}
