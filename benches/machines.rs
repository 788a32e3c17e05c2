//! Each machine on the start of each workload, and how its time grows with its work.

use criterion::{BenchmarkId, Criterion, Throughput};
use iswim::{Limits, Program, Run, Semantics, Source, machines};
use std::path::Path;
use std::time::Duration;

/// The reductions of a workload to time.
const FUEL: u64 = 200_000;

fn steps(machine: Semantics, program: &Program, fuel: u64) -> u64 {
    let mut run = Run::new(machine, program, Limits::default().with_fuel(fuel));
    run.finish();
    run.counts().steps
}

fn workloads(criterion: &mut Criterion) {
    for name in [
        "church",
        "deep",
        "fib",
        "lists",
        "loop",
        "tak",
        "queens",
        "sieve",
        "cps",
        "interpreter",
        "state",
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("workloads/{name}.iswim"));
        let program = Program::parse(&Source::open(&path).unwrap()).unwrap();
        let mut group = criterion.benchmark_group(name);
        for &machine in machines::ALL {
            // Standard reduction's steps cost the depth of the context.
            let fuel = if machine.name == "sr" { FUEL / 20 } else { FUEL };
            group.throughput(Throughput::Elements(steps(machine, &program, fuel)));
            group.bench_function(machine.name, |it| it.iter(|| steps(machine, &program, fuel)));
        }
    }
}

/// A step should cost the same in a deep context, and beside a large heap.
fn scaling(criterion: &mut Criterion) {
    let shapes = [
        ("context", "(define (sum n) (if0 n 0 (+ n (sum (sub1 n))))) (sum SIZE)"),
        ("heap", "(foldl (λx a.+ x a) 0 (reverse (range 0 SIZE)))"),
    ];
    for (name, text) in shapes {
        let mut group = criterion.benchmark_group(format!("scaling/{name}"));
        for &machine in machines::ALL.iter().filter(|machine| machine.name != "sr") {
            for size in [10_000, 100_000] {
                let program = iswim::parse(&text.replace("SIZE", &size.to_string())).unwrap();
                group.throughput(Throughput::Elements(size));
                group.bench_function(BenchmarkId::new(machine.name, size), |it| {
                    it.iter(|| steps(machine, &program, Limits::UNLIMITED_FUEL))
                });
            }
        }
    }
}

fn main() {
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();
    workloads(&mut criterion);
    scaling(&mut criterion);
    criterion.final_summary();
}
