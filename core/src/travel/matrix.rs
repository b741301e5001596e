//! A flat row-major table of distances or times.

/// Stands for "no way there". Three of these still add up within an `i32`.
pub(crate) const UNREACHABLE: i32 = 1 << 29;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Matrix {
    pub columns: usize,
    pub entries: Vec<i32>,
}

impl Matrix {
    pub fn zeroed(rows: usize, columns: usize) -> Self {
        let mut entries = vec![0; rows * columns];
        ask_for_huge_pages(&mut entries);
        Self { columns, entries }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[i32] {
        &self.entries[row * self.columns..][..self.columns]
    }

    #[inline(always)]
    pub fn at(&self, row: usize, column: usize) -> i32 {
        self.entries[row * self.columns + column]
    }

    /// The transpose of a square matrix, or `None` if it is symmetric.
    pub fn transposed(&self) -> Option<Self> {
        const BLOCK: usize = 16;
        let size = self.columns;
        let blocks = || (0..size).step_by(BLOCK).map(|first| first..size.min(first + BLOCK));
        let mirrored = blocks().all(|rows| {
            (rows.start..size).all(|column| rows.clone().all(|row| self.at(row, column) == self.at(column, row)))
        });
        if mirrored {
            return None;
        }
        let mut transposed = Self::zeroed(size, size);
        for rows in blocks() {
            for column in 0..size {
                for row in rows.clone() {
                    transposed.entries[column * size + row] = self.at(row, column);
                }
            }
        }
        Some(transposed)
    }
}

/// A search reads rows all over a matrix, each on a small page of its own. Huge pages save it about 5% of its time.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(entries: &mut [i32]) {
    const HUGE_PAGE: usize = (2 << 20) / size_of::<i32>();
    let skipped = entries.as_ptr().align_offset(HUGE_PAGE * size_of::<i32>()).min(entries.len());
    let pages = entries[skipped..].as_chunks_mut::<HUGE_PAGE>().0;
    if !pages.is_empty() {
        // SAFETY: the range is borrowed, and this advice changes none of its content. A refusal does no harm.
        unsafe { libc::madvise(pages.as_mut_ptr().cast(), size_of_val(pages), libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_: &mut [i32]) {}
