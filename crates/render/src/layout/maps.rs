//! A table for each environment or store whose name is on the screen.

use iswim_notation::{Fingerprints, Heap, Kind, Printer, Tree};
use iswim_syntax::{Doc, Role};
use rustc_hash::FxHashSet;
use std::cmp::Reverse;

/// The most tables, the most rows in one, and the most trees that are searched for names.
const MOST_TABLES: usize = 24;
const MOST_ROWS: usize = 40;
const MOST_SEARCHED: usize = 20_000;
/// A map shows this many of its newest bindings, and any others that are used on the screen.
const NEWEST: usize = 6;

/// An environment or a store.
#[derive(Clone, Debug, Default)]
pub struct MapTable {
    /// Such as `ρ2`. A map that is short enough to be written out has none.
    pub name: String,
    /// Its bindings, newest first.
    pub rows: Vec<MapRow>,
    /// How many others it has.
    pub hidden: usize,
}

/// A binding.
#[derive(Clone, Debug)]
pub struct MapRow {
    /// Its key.
    pub key: Doc,
    /// Its value.
    pub value: Doc,
    /// Whether the last step made it.
    pub is_new: bool,
}

/// The hashes of a key and its value.
pub type Binding = (u64, u64);

/// Finds the maps and the variables in what is shown.
pub struct Tabulator<'a> {
    /// The maps that are parts of the state itself.
    stores: &'a [Tree],
    maps: Vec<Tree>,
    variables: FxHashSet<u64>,
    searched: FxHashSet<Tree>,
}

pub struct Tables(Vec<Tabulated>);

struct Tabulated {
    /// The equal maps that it stands for.
    copies: Vec<Tree>,
    hash: u64,
    table: MapTable,
    /// For each row, if it is among the newest.
    bindings: Vec<Option<Binding>>,
    is_register: bool,
}

impl<'a> Tabulator<'a> {
    pub fn new(registers: &[Tree], stores: &'a [Tree]) -> Tabulator<'a> {
        let (variables, searched) = (FxHashSet::default(), registers.iter().copied().collect());
        let maps = registers.iter().copied().filter(|map| !stores.contains(map)).collect();
        Tabulator { stores, maps, variables, searched }
    }

    pub fn search(&mut self, heap: &Heap, tree: Tree) {
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop()
            && self.searched.len() < MOST_SEARCHED
        {
            if !self.searched.insert(tree) {
                continue;
            }
            match heap.kind(tree) {
                Kind::Variable => drop(self.variables.insert(heap.key(tree))),
                Kind::Map => self.maps.push(tree),
                Kind::Lambda | Kind::Context => {
                    let (head, tail) = heap.parts(tree);
                    pending.extend([tail, head]);
                }
                _ => {
                    let parts = Vec::from_iter(heap.elements(tree).take(MOST_SEARCHED));
                    pending.extend(parts.into_iter().rev());
                }
            }
        }
    }

    /// A row may name more maps. Environments name the places of a store, so they come before it.
    pub fn tabulate(
        mut self,
        heap: &Heap,
        printer: &mut Printer,
        hashes: &mut Fingerprints,
    ) -> Tables {
        let (mut tables, mut stores, mut next) = (Vec::<Tabulated>::new(), self.stores.iter(), 0);
        loop {
            let map = match self.maps.get(next).filter(|_| tables.len() < MOST_TABLES) {
                Some(&map) => {
                    next += 1;
                    map
                }
                None if let Some(&store) = stores.next() => store,
                None => return Tables(tables),
            };
            let hash = hashes.of(heap, map);
            match tables.iter_mut().find(|known| known.hash == hash) {
                Some(known) => known.copies.push(map),
                None => tables.push(self.table(heap, printer, hashes, map)),
            }
        }
    }

    fn table(
        &mut self,
        heap: &Heap,
        printer: &mut Printer,
        hashes: &mut Fingerprints,
        map: Tree,
    ) -> Tabulated {
        let newest_first = heap.bindings(map).into_iter().rev().enumerate();
        let is_used = |key| self.variables.contains(&heap.key(key));
        let wanted = newest_first.filter(|&(age, (key, _))| age < NEWEST || is_used(key));
        let mut shown = Vec::from_iter(wanted.take(MOST_ROWS));
        // A place keeps its row when it is assigned to.
        if self.stores.contains(&map) {
            shown.sort_by_key(|&(_, (key, _))| Reverse(heap.key(key)));
        }
        let (mut rows, mut bindings) = (Vec::new(), Vec::new());
        for (age, (key, value)) in shown {
            self.search(heap, value);
            bindings.push((age < NEWEST).then(|| (hashes.of(heap, key), hashes.of(heap, value))));
            let value = printer.print_within(heap, value, self.stores);
            rows.push(MapRow { key: printer.print(heap, key), value, is_new: false });
        }
        let name = match &printer.print(heap, map).line().0[..] {
            [(Role::Name, name)] => name.clone(),
            _ => String::new(),
        };
        let table = MapTable { name, hidden: heap.map_size(map) as usize - rows.len(), rows };
        Tabulated {
            copies: vec![map],
            hash: hashes.of(heap, map),
            table,
            bindings,
            is_register: false,
        }
    }
}

impl Tables {
    /// The table of a register. Its newest rows are marked, but for those that are `known`.
    pub fn of_register(&mut self, map: Tree, known: Option<&FxHashSet<Binding>>) -> MapTable {
        let Some(found) = self.0.iter_mut().find(|table| table.copies.contains(&map)) else {
            return MapTable::default();
        };
        found.is_register = true;
        let mut table = found.table.clone();
        for (row, binding) in table.rows.iter_mut().zip(&found.bindings) {
            row.is_new = known.zip(*binding).is_some_and(|(known, new)| !known.contains(&new));
        }
        table
    }

    /// The newest bindings of them all.
    pub fn bindings(&self) -> FxHashSet<Binding> {
        self.0.iter().flat_map(|table| &table.bindings).flatten().copied().collect()
    }

    /// Those that have a name, and are no register's.
    pub fn others(self) -> Vec<MapTable> {
        let others = self.0.into_iter().filter(|table| !table.is_register);
        others.map(|other| other.table).filter(|table| !table.name.is_empty()).collect()
    }
}
