//! Finds room on a map for labels, so that none hides another.

/// Right and down from the map's corner.
pub(super) type Spot = [f64; 2];

/// The side of a cell, which is the least gap that can be told.
const CELL: f64 = 4.0;
/// Unit steps in the twelve directions of a clock face, the diagonal ones first: streets tend to run the other ways.
const AROUND: [Spot; 12] = [
    [0.5, -0.87],
    [-0.5, -0.87],
    [0.5, 0.87],
    [-0.5, 0.87],
    [0.87, -0.5],
    [-0.87, -0.5],
    [0.87, 0.5],
    [-0.87, 0.5],
    [0.0, -1.0],
    [0.0, 1.0],
    [1.0, 0.0],
    [-1.0, 0.0],
];
/// A label goes this many steps away at most, and the first few if that keeps it off the route.
const RINGS: usize = 24;
const NEAR_RINGS: usize = 3;
const RING_STEP: f64 = 9.0;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Use {
    Free,
    /// Better left in sight.
    Line,
    Taken,
}

pub(super) struct Room {
    size: Spot,
    width: usize,
    cells: Vec<Use>,
}

impl Room {
    pub fn new(size: Spot) -> Self {
        let [width, height] = size.map(|side| (side / CELL) as usize + 1);
        Self { size, width, cells: vec![Use::Free; width * height] }
    }

    /// The rows of cells under a box of twice `half`. `None` if it is not wholly on the map.
    fn under(&self, middle: Spot, half: Spot) -> Option<impl Iterator<Item = std::ops::RangeInclusive<usize>> + use<>> {
        let is_inside = (0..2).all(|axis| middle[axis] >= half[axis] && middle[axis] + half[axis] <= self.size[axis]);
        let cell = |sign: f64| [0, 1].map(|axis| ((middle[axis] + sign * half[axis]) / CELL) as usize);
        let ([left, top], [right, bottom], width) = (cell(-1.0), cell(1.0), self.width);
        is_inside.then(|| (top..=bottom).map(move |row| row * width + left..=row * width + right))
    }

    /// Whether nothing there is used for more than `most`.
    pub fn fits(&self, middle: Spot, half: Spot, most: Use) -> bool {
        self.under(middle, half)
            .is_some_and(|mut rows| rows.all(|row| self.cells[row].iter().all(|&cell| cell <= most)))
    }

    pub fn mark(&mut self, middle: Spot, half: Spot, with: Use) {
        for row in self.under(middle, half).into_iter().flatten() {
            self.cells[row].iter_mut().filter(|cell| **cell < with).for_each(|cell| *cell = with);
        }
    }

    /// Takes the nearest free place beside `spot`, if there is any.
    pub fn place(&mut self, spot: Spot, half: Spot) -> Option<Spot> {
        let around = |rings: usize| {
            let ring = move |ring: usize| {
                let away = move |axis: usize| half[axis] + RING_STEP * (ring + 1) as f64;
                AROUND.map(|step| [0, 1].map(|axis| spot[axis] + step[axis] * away(axis)))
            };
            (0..rings).flat_map(ring)
        };
        let clear = around(NEAR_RINGS).find(|&middle| self.fits(middle, half, Use::Free));
        let middle = clear.or_else(|| around(RINGS).find(|&middle| self.fits(middle, half, Use::Line)))?;
        self.mark(middle, half, Use::Taken);
        Some(middle)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_one_spot_in_a_corner_stay_apart_and_on_the_map() {
        let mut room = Room::new([900.0, 600.0]);
        let placed: Vec<Spot> = (0..15).map(|_| room.place([30.0, 30.0], [10.0, 8.0]).unwrap()).collect();
        for (index, [x, y]) in placed.iter().enumerate() {
            assert!(*x >= 10.0 && *y >= 8.0);
            assert!(placed[..index].iter().all(|other| (other[0] - x).abs() >= 20.0 || (other[1] - y).abs() >= 16.0));
        }
    }
}
