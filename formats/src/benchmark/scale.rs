//! Turns a file's decimal numbers into the model's integers.

use dustcart_core::model::{Metric, limits};

/// Stored units in one of the file's units: a power of ten.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Scale(pub f64);

/// Leaves room to add a few legs within 32 bits.
pub const COMFORTABLE_LEG: i64 = limits::LEG / 8;

impl Scale {
    pub const ONE: Self = Self(1.0);
    /// Results are written to six decimals, so a finer unit would not show.
    const FINEST: f64 = 1e6;

    /// The coarsest scale that makes every value whole, or else the finest that keeps them within `limit`.
    pub fn exact(values: impl IntoIterator<Item = f64>, limit: i64) -> Self {
        let (mut scale, mut largest) = (Self::ONE, 0.0_f64);
        for value in values {
            largest = largest.max(value);
            while scale.0 < Self::FINEST && scale.up(value) != scale.down(value) {
                scale.0 *= 10.0;
            }
        }
        Self(scale.fitting(largest, limit).0.max(1.0))
    }

    /// This scale, made coarser until `largest` is within `limit`.
    pub fn fitting(self, largest: f64, limit: i64) -> Self {
        let mut scale = self.0;
        while largest * scale > limit as f64 {
            scale /= 10.0;
        }
        Self(scale)
    }

    pub fn nearest(self, value: f64) -> i64 {
        (value * self.0).round() as i64
    }

    /// For what is used up, such as a load: feasibility is never overstated.
    pub fn up(self, value: f64) -> i64 {
        self.whole(value).unwrap_or_else(|| self.without_float_noise(value).ceil() as i64)
    }

    /// For what is available, such as a capacity.
    pub fn down(self, value: f64) -> i64 {
        self.whole(value).unwrap_or_else(|| self.without_float_noise(value).floor() as i64)
    }

    /// Most entries of a matrix are whole, and rounding is slow.
    fn whole(self, value: f64) -> Option<i64> {
        Some((value * self.0) as i64).filter(|&whole| whole as f64 == value * self.0)
    }

    /// Keeps 1.1 * 100 from counting as more than 110.
    fn without_float_noise(self, value: f64) -> f64 {
        let scaled = value * self.0;
        if (scaled - scaled.round()).abs() <= scaled.abs() * 1e-14 { scaled.round() } else { scaled }
    }
}

/// No two of the points are further apart than this.
pub fn diameter(points: &[[f64; 2]], metric: Metric) -> f64 {
    let extent = |axis: usize| {
        let values = || points.iter().map(|point| point[axis]);
        (values().fold(f64::MIN, f64::max) - values().fold(f64::MAX, f64::min)).max(0.0)
    };
    let (width, height) = (extent(0), extent(1));
    if metric == Metric::Manhattan { width + height } else { (width * width + height * height).sqrt() }
}
