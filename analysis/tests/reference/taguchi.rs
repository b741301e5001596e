use dustcart_analysis::taguchi::{Effect, FACTORS, effects, l27, signal_to_noise};

use crate::assert_close;

#[test]
fn any_two_factors_meet_three_times_at_each_pair_of_levels() {
    for (one, other) in (0..FACTORS).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let mut meetings = [[0; 3]; 3];
        l27().iter().for_each(|trial| meetings[trial[one]][trial[other]] += 1);
        assert_eq!(meetings, [[3; 3]; 3], "factors {one} and {other}");
    }
}

#[test]
fn smaller_responses_have_a_higher_ratio() {
    // The mean of 2² and 14² is 100.
    assert_close(&[signal_to_noise(&[2.0, 14.0]), signal_to_noise(&[1.0])], &[-20.0, 0.0]);
}

#[test]
fn planted_effects_are_recovered() {
    let planted = [[0.0, 3.0, 1.0], [2.0, 0.0, 0.5], [0.0, 0.0, 0.0], [0.25, 0.0, 0.5], [0.0, 9.0, 4.0]];
    let found = effects(&l27().map(|trial| (0..FACTORS).map(|factor| planted[factor][trial[factor]]).sum()));
    assert_eq!(found.map(Effect::best_level), [1, 0, 0, 2, 1]);
    assert_close(&found.map(Effect::range), &[3.0, 2.0, 0.0, 0.5, 9.0]);
}
