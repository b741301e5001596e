//! Positions evaluated a second by the insertion scan: SIMD against portable, and against the most
//! that this machine can load.

use std::hint::black_box;

use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use dustcart_core::scan::{Ends, Kernel, Probe};
use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// The size of a district, whose matrix the rows are taken from in turn.
const PORTS: usize = 400;

struct Case {
    matrix: Vec<i32>,
    ends: Vec<Ends>,
    links: Vec<i32>,
}

impl Case {
    fn new(gaps: usize) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let mut draw = |bound: usize| random.next_u32() % bound as u32;
        Self {
            matrix: (0..PORTS * PORTS).map(|_| draw(10_000) as i32).collect(),
            ends: (0..gaps).map(|_| Ends::new(draw(PORTS) as u16, draw(PORTS) as u16)).collect(),
            links: (0..gaps).map(|_| draw(10_000) as i32).collect(),
        }
    }

    fn probes<const WAYS: usize>(&self, turn: usize) -> [Probe<'_>; WAYS] {
        let row = |offset: usize| &self.matrix[(turn + offset) % PORTS * PORTS..][..PORTS];
        std::array::from_fn(|way| Probe { to: row(2 * way), from: row(2 * way + 1), service: 0 })
    }
}

/// A position is one gap in one direction: two matrix entries.
fn scan<const WAYS: usize>(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group(if WAYS == 1 { "point" } else { "two-way street" });
    for gaps in [12, 40, 160] {
        let case = Case::new(gaps);
        group.throughput(Throughput::Elements((gaps * WAYS) as u64));
        let kernels =
            [Kernel::PORTABLE].into_iter().chain(Some(Kernel::detect()).filter(|&kernel| kernel != Kernel::PORTABLE));
        for kernel in kernels {
            let mut turn = 0;
            group.bench_function(BenchmarkId::new(kernel.name(), gaps), |bencher| {
                bencher.iter(|| {
                    turn += 1;
                    kernel.cheapest::<WAYS>(black_box(&case.ends), &case.links, &case.probes(turn))
                })
            });
        }
    }
}

/// Nothing but the two indexed loads that a position needs, from rows in the first-level cache.
fn load_limit(criterion: &mut Criterion) {
    let case = Case::new(1024);
    let row: [i32; 256] = std::array::from_fn(|port| case.matrix[port]);
    let indices: Vec<u32> =
        case.ends.iter().map(|ends| u32::from(ends.exit()) << 16 | u32::from(ends.entry())).collect();
    criterion.benchmark_group("limit").throughput(Throughput::Elements(1024)).bench_function(
        "indexed loads",
        |bencher| {
            bencher.iter(|| {
                let row = black_box(&row);
                indices
                    .iter()
                    .fold(0, |sum, &pair| sum ^ row[usize::from(pair as u8)] ^ row[usize::from((pair >> 16) as u8)])
            })
        },
    );
}

criterion_group!(benches, scan::<1>, scan::<2>, load_limit);
criterion_main!(benches);
