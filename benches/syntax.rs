//! Parsing and printing, on terms nested in each direction.

use criterion::{Criterion, Throughput};
use iswim::Style;

const DEPTH: usize = 100_000;

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    let shapes = [("left", "(", "0", " 1)"), ("right", "(+ 1 ", "0", ")"), ("λ", "(λx.", "x", ")")];
    for (name, before, middle, after) in shapes {
        let text = [before.repeat(DEPTH), middle.into(), after.repeat(DEPTH)].concat();
        let program = iswim::parse(&text).unwrap();
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function("parse", |it| it.iter(|| iswim::parse(&text)));
        group.bench_function("print", |it| {
            it.iter(|| program.store().print(program.term(), Style::CORE))
        });
    }
    criterion.final_summary();
}
