//! Look-ups by shuffling registers, since gathers are slower than scalar loads on many processors.

use std::arch::x86_64::*;

use super::lanes::{Instructions, Lanes, Portable, ROW, Row, Vectorised};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx2(());

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx512(());

impl Avx2 {
    pub fn detect() -> Option<Self> {
        is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub fn run(self, code: impl Vectorised) {
        #[target_feature(enable = "avx2")]
        fn compiled(proof: Avx2, code: impl Vectorised) {
            code.run(proof)
        }
        // SAFETY: `self` was detected.
        unsafe { compiled(self, code) }
    }
}

impl Avx512 {
    pub fn detect() -> Option<Self> {
        (is_x86_feature_detected!("avx512bw") && is_x86_feature_detected!("avx512vl")).then_some(Self(()))
    }

    pub fn run(self, code: impl Vectorised) {
        #[target_feature(enable = "avx512bw,avx512vl")]
        fn compiled(proof: Avx512, code: impl Vectorised) {
            code.run(proof)
        }
        // SAFETY: `self` was detected.
        unsafe { compiled(self, code) }
    }
}

/// AVX2 shuffles bytes several times as fast as it permutes floats. So a table is read in blocks of sixteen floats,
/// each stored as four planes: the floats' first bytes, their second bytes, and so on.
impl Avx2 {
    /// Each plane in both halves of a register.
    #[inline(always)]
    fn planes(self, block: &[f32; 16]) -> [__m256i; 4] {
        // SAFETY: `self` was detected, and the two loads cover the block.
        unsafe {
            let by_byte =
                _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 4, 8, 12, 1, 5, 9, 13, 2, 6, 10, 14, 3, 7, 11, 15));
            let first = _mm256_shuffle_epi8(_mm256_loadu_si256(block.as_ptr().cast()), by_byte);
            let second = _mm256_shuffle_epi8(_mm256_loadu_si256(block[8..].as_ptr().cast()), by_byte);
            let (low, high) = (_mm256_unpacklo_epi32(first, second), _mm256_unpackhi_epi32(first, second));
            let (even, odd) = (_mm256_setr_epi32(0, 4, 1, 5, 0, 4, 1, 5), _mm256_setr_epi32(2, 6, 3, 7, 2, 6, 3, 7));
            [
                _mm256_permutevar8x32_epi32(low, even),
                _mm256_permutevar8x32_epi32(low, odd),
                _mm256_permutevar8x32_epi32(high, even),
                _mm256_permutevar8x32_epi32(high, odd),
            ]
        }
    }

    /// Each block after the first holds its difference from the one before, by exclusive or. A shuffle gives zero
    /// for an index below its block, so what all of them give adds up to the entry.
    #[inline(always)]
    fn shuffle(self, blocks: &[[__m256i; 4]], indices: &[u8; 32], picked: &mut [f32; 32]) {
        // SAFETY: `self` was detected, the load covers the indices, and the four stores cover what is picked.
        unsafe {
            // In the order that the unpacking below undoes.
            let order = _mm256_setr_epi32(0, 2, 4, 6, 1, 3, 5, 7);
            let mut indices = _mm256_permutevar8x32_epi32(_mm256_loadu_si256(indices.as_ptr().cast()), order);
            let mut bytes = [_mm256_setzero_si256(); 4];
            for planes in blocks {
                for plane in 0..4 {
                    bytes[plane] = _mm256_xor_si256(bytes[plane], _mm256_shuffle_epi8(planes[plane], indices));
                }
                indices = _mm256_sub_epi8(indices, _mm256_set1_epi8(16));
            }
            let low = [_mm256_unpacklo_epi8(bytes[0], bytes[1]), _mm256_unpackhi_epi8(bytes[0], bytes[1])];
            let high = [_mm256_unpacklo_epi8(bytes[2], bytes[3]), _mm256_unpackhi_epi8(bytes[2], bytes[3])];
            let picked = picked.as_mut_ptr().cast::<__m256i>();
            for half in 0..2 {
                _mm256_storeu_si256(picked.add(2 * half), _mm256_unpacklo_epi16(low[half], high[half]));
                _mm256_storeu_si256(picked.add(2 * half + 1), _mm256_unpackhi_epi16(low[half], high[half]));
            }
        }
    }

    #[inline(always)]
    fn shuffle_all<const N: usize>(self, blocks: &[[__m256i; 4]], indices: &Lanes<u8, N>) -> Lanes<f32, N> {
        let mut picked = Lanes::default();
        for (picked, indices) in picked.0.as_chunks_mut().0.iter_mut().zip(indices.0.as_chunks().0) {
            self.shuffle(blocks, indices, picked);
        }
        picked
    }
}

impl Instructions for Avx2 {
    #[inline(always)]
    fn pick<const T: usize, const N: usize>(self, table: &Lanes<f32, T>, indices: &Lanes<u8, N>) -> Lanes<f32, N> {
        match table.0.as_chunks().0 {
            [block] if N >= 32 => self.shuffle_all(&[self.planes(block)], indices),
            _ => Portable.pick(table, indices),
        }
    }

    #[inline(always)]
    fn arrange(self, row: &Row, arranged: &mut Row) {
        // SAFETY: `self` was detected, and each store is of one whole chunk.
        unsafe {
            let mut before = [_mm256_setzero_si256(); 4];
            for (block, stored) in row.0.as_chunks().0.iter().zip(arranged.0.chunks_exact_mut(16)) {
                let planes = self.planes(block);
                for (plane, stored) in stored.chunks_exact_mut(4).enumerate() {
                    let difference = _mm256_xor_si256(planes[plane], before[plane]);
                    _mm_storeu_si128(stored.as_mut_ptr().cast(), _mm256_castsi256_si128(difference));
                }
                before = planes;
            }
        }
    }

    #[inline(always)]
    fn look_up(self, _: &Row, arranged: &Row, indices: &Lanes<u8, ROW>) -> Row {
        // SAFETY: `self` was detected, and each load is of one whole chunk.
        unsafe {
            let mut blocks = [[_mm256_setzero_si256(); 4]; 4];
            for (plane, stored) in blocks.as_flattened_mut().iter_mut().zip(arranged.0.chunks_exact(4)) {
                *plane = _mm256_broadcastsi128_si256(_mm_loadu_si128(stored.as_ptr().cast()));
            }
            self.shuffle_all(&blocks, indices)
        }
    }
}

impl Instructions for Avx512 {
    const WRITES_WHOLE: bool = true;

    #[inline(always)]
    fn pick<const T: usize, const N: usize>(self, table: &Lanes<f32, T>, indices: &Lanes<u8, N>) -> Lanes<f32, N> {
        let (mut picked, parts) = (Lanes::default(), table.0.as_chunks::<16>().0);
        for (picked, indices) in picked.0.as_chunks_mut::<16>().0.iter_mut().zip(indices.0.as_chunks::<16>().0) {
            // SAFETY: `self` was detected, and each load and store is of one whole chunk.
            unsafe {
                let indices = _mm512_cvtepu8_epi32(_mm_loadu_si128(indices.as_ptr().cast()));
                let mut found = _mm512_permutexvar_ps(indices, _mm512_loadu_ps(parts[0].as_ptr()));
                for (number, [low, high]) in parts.as_chunks::<2>().0.iter().enumerate() {
                    let reaches = _mm512_cmpge_epi32_mask(indices, _mm512_set1_epi32(32 * number as i32));
                    let within =
                        _mm512_permutex2var_ps(_mm512_loadu_ps(low.as_ptr()), indices, _mm512_loadu_ps(high.as_ptr()));
                    found = _mm512_mask_mov_ps(found, reaches, within);
                }
                _mm512_storeu_ps(picked.as_mut_ptr(), found);
            }
        }
        picked
    }
}
