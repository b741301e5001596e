//! The scan, eight gaps at a time. All of the project's `unsafe` is here.

use std::arch::x86_64::*;

use super::{Ends, Kernel, Probe};

#[inline(always)]
pub(super) fn cheapest<const WAYS: usize>(
    kernel: Kernel,
    ends: &[Ends],
    links: &[i32],
    probes: &[Probe; WAYS],
) -> (i32, usize) {
    assert!(kernel.avx2);
    // SAFETY: the flag is set only after AVX2 was detected.
    unsafe { scan(ends, links, probes) }
}

#[target_feature(enable = "avx2")]
fn scan<const WAYS: usize>(ends: &[Ends], links: &[i32], probes: &[Probe; WAYS]) -> (i32, usize) {
    let gaps = ends.len().min(links.len());
    let ports = probes.iter().fold(1 << 16, |least: usize, probe| least.min(probe.to.len()).min(probe.from.len()));
    assert!(ports > 0 && gaps < 1 << 30);
    let last_port = _mm256_set1_epi16((ports - 1) as i16);
    let (count, worst) = (_mm256_set1_epi32(gaps as i32), _mm256_set1_epi32(i32::MAX));
    let mut places = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    let (mut best, mut best_places) = (worst, _mm256_setzero_si256());
    let mut first = 0;
    while first < gaps {
        let present = _mm256_cmpgt_epi32(count, places);
        // SAFETY: `first` is within both slices, and lanes past their end are masked out.
        let (pairs, link) = unsafe {
            let pairs = _mm256_maskload_epi32(ends.as_ptr().add(first).cast(), present);
            (pairs, _mm256_maskload_epi32(links.as_ptr().add(first), present))
        };
        let pairs = _mm256_min_epu16(pairs, last_port);
        let (exits, entries) = (_mm256_and_si256(pairs, _mm256_set1_epi32(0xFFFF)), _mm256_srli_epi32::<16>(pairs));
        let mut through = worst;
        for probe in probes {
            // SAFETY: every index was clamped to the shortest row.
            let (to, from) = unsafe {
                (
                    _mm256_i32gather_epi32::<4>(probe.to.as_ptr(), exits),
                    _mm256_i32gather_epi32::<4>(probe.from.as_ptr(), entries),
                )
            };
            let served = _mm256_add_epi32(_mm256_add_epi32(to, _mm256_set1_epi32(probe.service)), from);
            through = _mm256_min_epi32(through, served);
        }
        let added = _mm256_blendv_epi8(worst, _mm256_sub_epi32(through, link), present);
        best_places = _mm256_blendv_epi8(best_places, places, _mm256_cmpgt_epi32(best, added));
        best = _mm256_min_epi32(best, added);
        places = _mm256_add_epi32(places, _mm256_set1_epi32(8));
        first += 8;
    }
    let least = least_in_every_lane(best);
    let place = least_in_every_lane(_mm256_blendv_epi8(worst, best_places, _mm256_cmpeq_epi32(best, least)));
    (_mm256_cvtsi256_si32(least), _mm256_cvtsi256_si32(place) as usize)
}

#[inline]
#[target_feature(enable = "avx2")]
fn least_in_every_lane(lanes: __m256i) -> __m256i {
    let halves = _mm256_min_epi32(lanes, _mm256_permute2x128_si256::<1>(lanes, lanes));
    let pairs = _mm256_min_epi32(halves, _mm256_shuffle_epi32::<0b01_00_11_10>(halves));
    _mm256_min_epi32(pairs, _mm256_shuffle_epi32::<0b10_11_00_01>(pairs))
}
