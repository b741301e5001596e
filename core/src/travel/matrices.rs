//! One profile's distances and times between the ports of an instance.

use super::{Ends, Matrix, Probe, Table, Way};

#[derive(Debug)]
pub(crate) struct Matrices {
    distance: Matrix,
    /// Each of these is `None` where it would be a copy.
    transposed: Option<Matrix>,
    time: Option<Matrix>,
    transposed_time: Option<Matrix>,
}

impl Matrices {
    pub(super) fn new(Table { distance, time }: Table, is_symmetric: bool) -> Self {
        let time = (time != distance).then_some(time);
        let transposed = |matrix: &Matrix| if is_symmetric { None } else { matrix.transposed() };
        Self { transposed_time: time.as_ref().and_then(transposed), transposed: transposed(&distance), distance, time }
    }

    #[inline(always)]
    pub fn distance(&self, from: u16, to: u16) -> i32 {
        self.distance.at(from.into(), to.into())
    }

    #[inline(always)]
    pub fn time(&self, from: u16, to: u16) -> i32 {
        self.times().at(from.into(), to.into())
    }

    /// The same as [`Self::time`], read from the row of `to`, which an insertion keeps in cache.
    #[inline(always)]
    pub fn time_into(&self, from: u16, to: u16) -> i32 {
        let transposed = if self.has_times() { &self.transposed_time } else { &self.transposed };
        transposed.as_ref().unwrap_or(self.times()).at(to.into(), from.into())
    }

    /// The time over a gap whose distance is known, without a look-up if the two are the same.
    #[inline(always)]
    pub fn link_time(&self, ends: Ends, link: i32) -> i32 {
        self.time.as_ref().map_or(link, |time| time.at(ends.exit().into(), ends.entry().into()))
    }

    #[inline(always)]
    pub fn probe(&self, way: Way) -> Probe<'_> {
        let to = self.transposed.as_ref().unwrap_or(&self.distance).row(way.entry.into());
        Probe { to, from: self.distance.row(way.exit.into()), service: way.distance }
    }

    pub fn distances(&self) -> &Matrix {
        &self.distance
    }

    #[inline(always)]
    pub fn times(&self) -> &Matrix {
        self.time.as_ref().unwrap_or(&self.distance)
    }

    /// Whether times differ from distances.
    #[inline(always)]
    pub fn has_times(&self) -> bool {
        self.time.is_some()
    }

    pub fn is_symmetric(&self) -> bool {
        self.transposed.is_none()
    }

    pub fn is_symmetric_in_time(&self) -> bool {
        self.transposed_time.is_none()
    }
}
