//! Short arrays that the compiler keeps in vector registers, and the one thing that it cannot work out itself.

use std::ops::{Index, IndexMut};

/// `N` is a power of two from 16 to 128. An index wraps round, and so needs no check.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(align(64))]
pub struct Lanes<T, const N: usize>(pub [T; N]);

/// The entries of a row of a table, which four AVX-512 registers hold.
pub const ROW: usize = 64;
pub type Row = Lanes<f32, ROW>;

impl<T: Copy + Default, const N: usize> Lanes<T, N> {
    #[inline(always)]
    pub fn from_fn(value: impl Fn(u8) -> T) -> Self {
        let mut lanes = Self::default();
        for lane in 0..N {
            lanes.0[lane] = value(lane as u8);
        }
        lanes
    }
}

impl<const N: usize> Lanes<f32, N> {
    /// The least value, with `tag(lane)` in place of its lowest byte, as an integer that sorts as it does. Negative
    /// values come before the others, in any order.
    #[inline(always)]
    pub fn least(&self, tag: impl Fn(i32) -> i32) -> i32 {
        let mut least = i32::MAX;
        for lane in 0..N {
            least = least.min(self.0[lane].to_bits() as i32 & !0xFF | tag(lane as i32));
        }
        least
    }

    /// In the same order on every processor.
    #[inline(always)]
    pub fn sum(mut self) -> f32 {
        for half in (0..N.ilog2()).rev().map(|power| 1 << power) {
            for lane in 0..half {
                self.0[lane] += self.0[lane + half];
            }
        }
        self.0[0]
    }
}

impl<T: Copy + Default, const N: usize> Default for Lanes<T, N> {
    #[inline(always)]
    fn default() -> Self {
        Self([T::default(); N])
    }
}

impl<T, const N: usize> Index<u8> for Lanes<T, N> {
    type Output = T;

    #[inline(always)]
    fn index(&self, lane: u8) -> &T {
        &self.0[usize::from(lane) % N]
    }
}

impl<T, const N: usize> IndexMut<u8> for Lanes<T, N> {
    #[inline(always)]
    fn index_mut(&mut self, lane: u8) -> &mut T {
        &mut self.0[usize::from(lane) % N]
    }
}

/// An instruction set. A value of one proves that this processor has it.
pub trait Instructions: Copy {
    /// Whether a vector that is read next is written whole. A wide load must else wait for a narrow store.
    const WRITES_WHOLE: bool = false;

    /// The table's entry at each index, which must be within it.
    #[inline(always)]
    fn pick<const T: usize, const N: usize>(self, table: &Lanes<f32, T>, indices: &Lanes<u8, N>) -> Lanes<f32, N> {
        Lanes::from_fn(|lane| table[indices[lane]])
    }

    /// Readies a row that many look-ups will read.
    #[inline(always)]
    fn arrange(self, _row: &Row, _arranged: &mut Row) {}

    /// [`Self::pick`] from a row that this same instruction set has arranged.
    #[inline(always)]
    fn look_up(self, row: &Row, _arranged: &Row, indices: &Lanes<u8, ROW>) -> Row {
        self.pick(row, indices)
    }

    #[inline(always)]
    fn set<T: Copy + Default, const N: usize>(self, lanes: &mut Lanes<T, N>, at: u8, value: T) {
        if Self::WRITES_WHOLE {
            *lanes = Lanes::from_fn(|lane| std::hint::select_unpredictable(lane == at, value, lanes[lane]));
        } else {
            lanes[at] = value;
        }
    }

    #[inline(always)]
    fn add<const N: usize>(self, lanes: &mut Lanes<f32, N>, at: u8, value: f32) {
        if Self::WRITES_WHOLE {
            *lanes = Lanes::from_fn(|lane| lanes[lane] + if lane == at { value } else { -0.0 });
        } else {
            lanes[at] += value;
        }
    }
}

#[derive(Clone, Copy)]
pub struct Portable;

impl Instructions for Portable {}

/// Code to be compiled once for each instruction set. All that it calls in its loop must be inlined.
pub trait Vectorised {
    fn run(self, instructions: impl Instructions);
}
