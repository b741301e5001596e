//! A patch's own matrix.

use crate::simd::{Instructions, Lanes, ROW, Row, Vectorised};
use crate::travel::Matrix;

/// Distances or times.
#[derive(Default)]
pub(super) struct Table {
    /// From each exit to all entries, and to each entry from all exits. One serves for both if they are the same.
    rows: [Lanes<Row, ROW>; 2],
    /// The same, as the instruction set prefers them.
    arranged: [Lanes<Row, ROW>; 2],
    /// Which of the two leads to the entries.
    inwards: usize,
}

impl Table {
    #[inline(always)]
    pub fn at(&self, exit: u8, entry: u8) -> f32 {
        self.rows[0][exit][entry]
    }

    /// The same, from the row that an insertion has just read.
    #[inline(always)]
    pub fn towards(&self, exit: u8, entry: u8) -> f32 {
        self.rows[self.inwards % 2][entry][exit]
    }

    /// For each gap: the way from its start to `entry`, and from `exit` to its end.
    #[inline(always)]
    pub fn legs(&self, simd: impl Instructions, [starts, ends]: [&Lanes<u8, ROW>; 2], entry: u8, exit: u8) -> [Row; 2] {
        let inwards = self.inwards % 2;
        [
            simd.look_up(&self.rows[inwards][entry], &self.arranged[inwards][entry], starts),
            simd.look_up(&self.rows[0][exit], &self.arranged[0][exit], ends),
        ]
    }
}

/// Copies some rows and columns of a district's matrix.
pub(super) struct Filling<'a> {
    pub table: &'a mut Table,
    pub matrix: &'a Matrix,
    /// Mixes in a table of times: the weights of the matrix and of that table.
    pub blend: Option<([f32; 2], &'a Table)>,
    pub exits: &'a [u16],
    pub entries: &'a [u16],
    pub is_symmetric: bool,
}

impl Vectorised for Filling<'_> {
    #[inline(always)]
    fn run(self, simd: impl Instructions) {
        let Self { table, matrix, blend, exits, entries, is_symmetric } = self;
        let columns =
            Lanes::<u32, ROW>::from_fn(|entry| entries.get(usize::from(entry)).map_or(0, |&port| port.into()));
        // Bare loads come first, so that many can wait for memory at once.
        let mut whole = [[0; ROW]; ROW];
        for (figures, &port) in whole.iter_mut().zip(exits) {
            let row = matrix.row(port.into());
            figures.iter_mut().zip(&columns.0).for_each(|(figure, &column)| *figure = row[column as usize]);
        }
        let ([from, to], [arranged_from, arranged_to]) = (&mut table.rows, &mut table.arranged);
        for (exit, whole) in (0..).zip(&whole) {
            from[exit] = Row::from_fn(|entry| whole[usize::from(entry)] as f32);
            if let Some(([own, other], times)) = blend {
                from[exit] = Row::from_fn(|entry| own * from[exit][entry] + other * times.at(exit, entry));
            }
            simd.arrange(&from[exit], &mut arranged_from[exit]);
        }
        table.inwards = usize::from(!is_symmetric);
        if is_symmetric {
            return;
        }
        for entry in 0..entries.len() as u8 {
            to[entry] = Row::from_fn(|exit| from[exit][entry]);
            simd.arrange(&to[entry], &mut arranged_to[entry]);
        }
    }
}
