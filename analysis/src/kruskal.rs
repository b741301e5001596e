//! The Kruskal-Wallis test of whether several groups come from one distribution.

use serde::Serialize;
use statrs::distribution::{ChiSquared, ContinuousCDF};

#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct KruskalWallis {
    /// Corrected for ties.
    pub h: f64,
    pub degrees_of_freedom: usize,
    /// From the chi-squared approximation, which is rough below five values a group.
    pub p: f64,
    /// For each group; the least value has rank 1.
    pub mean_ranks: Vec<f64>,
}

/// Values may be infinite. `None` unless there are two groups, none is empty, and one has repeats.
/// Where all values are equal, `h` is 0 and `p` is 1.
pub fn kruskal_wallis(groups: &[Vec<f64>]) -> Option<KruskalWallis> {
    let mut all = groups.concat();
    if groups.len() < 2 || groups.iter().any(Vec::is_empty) || all.len() == groups.len() {
        return None;
    }
    all.sort_by(f64::total_cmp);
    let rank = |&value: &f64| {
        (all.partition_point(|&other| other < value) + all.partition_point(|&other| other <= value) + 1) as f64 / 2.0
    };
    let mean_ranks: Vec<f64> =
        groups.iter().map(|group| group.iter().map(rank).sum::<f64>() / group.len() as f64).collect();
    // As a ratio of the ranks' variances, H needs no separate correction for ties.
    let squared_offset = |rank: f64| (rank - (all.len() + 1) as f64 / 2.0).powi(2);
    let between: f64 =
        groups.iter().zip(&mean_ranks).map(|(group, &mean)| group.len() as f64 * squared_offset(mean)).sum();
    let total: f64 = all.iter().map(rank).map(squared_offset).sum();
    let h = if total > 0.0 { (all.len() - 1) as f64 * between / total } else { 0.0 };
    let degrees_of_freedom = groups.len() - 1;
    let p = ChiSquared::new(degrees_of_freedom as f64).ok()?.sf(h);
    Some(KruskalWallis { h, degrees_of_freedom, p, mean_ranks })
}
