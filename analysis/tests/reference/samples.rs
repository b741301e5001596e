use dustcart_analysis::kruskal::kruskal_wallis;
use dustcart_analysis::sample::{Sample, summarise};

use crate::assert_close;

fn h_and_p(groups: &[&[u32]]) -> [f64; 2] {
    let groups: Vec<Vec<f64>> = groups.iter().map(|group| group.iter().map(|&value| value.into()).collect()).collect();
    kruskal_wallis(&groups).map(|test| [test.h, test.p]).unwrap()
}

/// The values are those of `scipy.stats.kruskal` in SciPy 1.17.1.
#[test]
fn kruskal_wallis_agrees_with_scipy() {
    let distinct = h_and_p(&[&[29, 30, 25, 26, 32], &[38, 27, 40, 24], &[28, 34, 37, 22, 20]]);
    assert_close(&distinct, &[0.7714285714285722, 0.6799647735788936]);
    let tied = h_and_p(&[&[316, 316, 316, 319, 316], &[323, 319, 316, 323, 330, 323], &[330, 337, 323, 330]]);
    assert_close(&tied, &[9.574000000000009, 0.0083374321975612]);
    let far_apart = h_and_p(&[&Vec::from_iter(1..21), &Vec::from_iter(15..40)]);
    assert_close(&far_apart, &[28.093190984578897, 1.1561190022025478e-07]);
}

#[test]
fn equal_groups_do_not_differ() {
    assert_eq!(h_and_p(&[&[7, 7], &[7, 7, 7]]), [0.0, 1.0]);
}

#[test]
fn infinite_values_share_the_last_ranks() {
    let test = kruskal_wallis(&[vec![1.0, f64::INFINITY], vec![2.0, f64::INFINITY]]).unwrap();
    assert_eq!(test.mean_ranks, [(1.0 + 3.5) / 2.0, (2.0 + 3.5) / 2.0]);
}

#[test]
fn there_is_no_test_without_two_groups_and_repeats() {
    for groups in [vec![vec![1.0, 2.0]], vec![vec![1.0], vec![2.0]], vec![vec![1.0, 2.0, 3.0], vec![]]] {
        assert_eq!(kruskal_wallis(&groups), None);
    }
}

#[test]
fn quantiles_and_deviation_agree_with_numpy() {
    let sample = Sample::new([7.0, 1.0, 4.0, 10.0, 2.5]).unwrap();
    let quantiles = [0.0, 0.25, 0.5, 0.9, 0.99, 1.0].map(|share| sample.quantile(share));
    assert_close(&quantiles, &[1.0, 2.5, 4.0, 8.8, 9.88, 10.0]);
    assert_close(&[sample.summary().mean, sample.summary().deviation.unwrap()], &[4.9, 3.6124783736376886]);
    assert_eq!((summarise([3.0]).unwrap().deviation, summarise([])), (None, None));
}
