//! Positions priced a second by a bare scan of a patch's gaps, for each instruction set that this processor has. The
//! scans do not wait for each other, as those of a search must, so this is the most that the machine allows.

use std::hint::black_box;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use dustcart_core::random::Random;
use dustcart_core::simd::{Instructions, Kernel, Lanes, ROW as GAPS, Row, Vectorised};

struct Case {
    rows: Vec<Row>,
    arranged: Vec<Row>,
    exits: Lanes<u8, GAPS>,
    entries: Lanes<u8, GAPS>,
}

struct Arranging<'a>(&'a mut Case);

impl Vectorised for Arranging<'_> {
    #[inline(always)]
    fn run(self, simd: impl Instructions) {
        for (row, arranged) in self.0.rows.iter().zip(&mut self.0.arranged) {
            simd.arrange(row, arranged);
        }
    }
}

impl Vectorised for &Case {
    #[inline(always)]
    fn run(self, simd: impl Instructions) {
        for ([to, from, links], arranged) in self.rows.as_chunks().0.iter().zip(self.arranged.chunks_exact(3)) {
            let Case { exits, entries, .. } = black_box(self);
            let (there, onward) = (simd.look_up(to, &arranged[0], exits), simd.look_up(from, &arranged[1], entries));
            black_box(Lanes::<f32, GAPS>::from_fn(|gap| there[gap] + onward[gap] - links[gap]).least(|gap| gap));
        }
    }
}

fn scans(criterion: &mut Criterion) {
    let mut random = Random::new(1);
    let mut ports = || Lanes(std::array::from_fn(|_| random.below(GAPS) as u8));
    let (exits, entries) = (ports(), ports());
    let rows: Vec<Row> = (0..3 * 32).map(|_| Lanes(ports().0.map(f32::from))).collect();
    let mut case = Case { arranged: rows.clone(), rows, exits, entries };
    let mut group = criterion.benchmark_group("scan");
    group.throughput(Throughput::Elements(32 * GAPS as u64));
    for kernel in Kernel::all() {
        kernel.run(Arranging(&mut case));
        group.bench_function(kernel.name(), |bencher| bencher.iter(|| kernel.run(&case)));
    }
}

criterion_group!(benches, scans);
criterion_main!(benches);
