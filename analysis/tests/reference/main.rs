//! The statistics against other programs' values, and against values worked out in the tests.

mod fronts;
mod presentation;
mod replay;
mod samples;
mod taguchi;

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let is_close = |(found, expected): (&f64, &f64)| (found - expected).abs() <= 1e-9 * expected.abs() + 1e-14;
    assert!(found.len() == expected.len() && found.iter().zip(expected).all(is_close), "{found:?} is not {expected:?}");
}
