//! The hot loop: the cheapest gap of a route for one task.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;

use std::sync::atomic::{AtomicBool, Ordering};

static SIMD_ALLOWED: AtomicBool = AtomicBool::new(true);

/// Keeps this process on the portable kernel. Answers do not change, only speed.
pub fn disable_simd() {
    SIMD_ALLOWED.store(false, Ordering::Relaxed);
}

/// The ports at the two ends of a gap, in one word so that a route's gaps are one array.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(transparent)]
pub struct Ends(u32);

impl Ends {
    #[inline(always)]
    pub fn new(exit: u16, entry: u16) -> Self {
        Self(u32::from(exit) | u32::from(entry) << 16)
    }

    /// Where the stop before the gap is left.
    #[inline(always)]
    pub fn exit(self) -> u16 {
        self.0 as u16
    }

    /// Where the stop after the gap is entered.
    #[inline(always)]
    pub fn entry(self) -> u16 {
        (self.0 >> 16) as u16
    }
}

/// One approach of the task to insert.
#[derive(Clone, Copy, Debug)]
pub struct Probe<'a> {
    /// From every port to the approach's entry.
    pub to: &'a [i32],
    /// From the approach's exit to every port.
    pub from: &'a [i32],
    pub service: i32,
}

impl Probe<'_> {
    #[inline(always)]
    pub fn added(&self, ends: Ends, link: i32) -> i32 {
        self.to[usize::from(ends.exit())] + self.from[usize::from(ends.entry())] + self.service - link
    }
}

/// Only made for an instruction set that this processor has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kernel {
    avx2: bool,
}

impl Kernel {
    pub const PORTABLE: Self = Self { avx2: false };

    /// The fastest that the processor has and [`disable_simd`] allows.
    pub fn detect() -> Self {
        #[cfg(target_arch = "x86_64")]
        let present = std::arch::is_x86_feature_detected!("avx2");
        #[cfg(not(target_arch = "x86_64"))]
        let present = false;
        Self { avx2: present && SIMD_ALLOWED.load(Ordering::Relaxed) }
    }

    pub fn name(self) -> &'static str {
        if self.avx2 { "avx2" } else { "portable" }
    }

    /// The least distance that any probe adds at any gap, and the first gap where it does.
    /// With no gap it is `i32::MAX`.
    #[inline]
    pub fn cheapest<const WAYS: usize>(self, ends: &[Ends], links: &[i32], probes: &[Probe; WAYS]) -> (i32, usize) {
        #[cfg(target_arch = "x86_64")]
        if self.avx2 {
            return avx2::cheapest(self, ends, links, probes);
        }
        let mut best = (i32::MAX, 0);
        for (gap, (&ends, &link)) in ends.iter().zip(links).enumerate() {
            let added = probes.iter().fold(i32::MAX, |least, probe| least.min(probe.added(ends, link)));
            if added < best.0 {
                best = (added, gap);
            }
        }
        best
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn finds_the_first_of_the_cheapest_gaps() {
        let (to, from) = ([9, 4, 4], [7, 1, 1]);
        let ends = [Ends::new(0, 1), Ends::new(1, 2), Ends::new(2, 1), Ends::new(2, 0)];
        let probes = [Probe { to: &to, from: &from, service: 2 }];
        for kernel in [Kernel::PORTABLE, Kernel::detect()] {
            assert_eq!(kernel.cheapest(&ends, &[5, 3, 3, 6], &probes), (4, 1));
            assert_eq!(kernel.cheapest(&[], &[], &probes), (i32::MAX, 0));
        }
    }

    #[test]
    fn simd_equals_portable_on_every_length_with_ties_and_huge_entries() {
        let mut random = Random::new(7);
        for case in 0..4000 {
            let (ports, gaps) = (1 + random.below(50), case % 70);
            let spread = [3, 1000, 1 << 29][case % 3];
            let mut draw = |count: usize| -> Vec<i32> { (0..count).map(|_| random.below(spread) as i32).collect() };
            let (rows, links) = ([draw(ports), draw(ports), draw(ports), draw(ports)], draw(gaps));
            let ends: Vec<Ends> =
                (0..gaps).map(|_| Ends::new(random.below(ports) as u16, random.below(ports) as u16)).collect();
            let probes = [
                Probe { to: &rows[0], from: &rows[1], service: 1 },
                Probe { to: &rows[2], from: &rows[3], service: 2 },
            ];
            let (simd, portable) = (Kernel::detect(), Kernel::PORTABLE);
            assert_eq!(simd.cheapest(&ends, &links, &probes), portable.cheapest(&ends, &links, &probes));
            assert_eq!(simd.cheapest(&ends, &links, &[probes[0]]), portable.cheapest(&ends, &links, &[probes[0]]));
        }
    }
}
