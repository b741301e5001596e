use dustcart_analysis::front::{
    Point, Yardstick, additive_epsilon, coverage, epsilon, hypervolume, non_dominated, r2, weights,
};

use crate::assert_close;

/// Points are parted by commas, and their values by spaces.
fn points(text: &str) -> Vec<Point> {
    text.split(',').map(|point| point.split_whitespace().map(|value| value.parse().unwrap()).collect()).collect()
}

/// Two made-up sets, and what moocore 0.3.2 gives for them.
struct Case {
    sets: [&'static str; 2],
    /// Of the first set: `hypervolume` up to 45, then `epsilon_mult` and `epsilon_additive` against the second.
    unscaled: [f64; 3],
    /// Points left by `filter_dominated` of both.
    merged: usize,
    /// Of each set, scaled from 1 to 2: hypervolume up to 2.1, its difference and both epsilons.
    scaled: [[f64; 4]; 2],
}

const MOOCORE: [Case; 3] = [
    Case {
        sets: ["42 42, 51 32, 18 54, 57 17, 10 69, 44 20, 26 50", "20 50, 15 67, 52 18, 33 32, 11 69, 11 62, 52 30"],
        unscaled: [31.0, 1.3125, 10.0],
        merged: 8,
        scaled: [
            [0.6662193126022915, 0.10842880523731602, 1.1492537313432838, 0.1923076923076925],
            [0.7247708674304422, 0.04987725040916535, 1.0987654320987654, 0.17021276595744683],
        ],
    },
    Case {
        sets: [
            "14 17 36, 28 28 16, 8 63 12, 28 14 31, 19 38 24, 14 33 31, 40 29 17, 37 11 40, 28 19 34",
            "34 10 31, 34 19 24, 19 33 14, 37 8 39, 19 26 26, 18 44 12, 35 10 19, 6 29 28, 14 34 20",
        ],
        unscaled: [16642.0, 2.1724137931034484, 12.0],
        merged: 13,
        scaled: [
            [0.5938502673796794, 0.26704660045836537, 1.3157894736842106, 0.3272727272727274],
            [0.8040137509549279, 0.05688311688311687, 1.277777777777778, 0.2857142857142856],
        ],
    },
    Case {
        sets: [
            "13 28 27 16, 18 25 30 14, 22 13 17 21, 21 28 28 5, 10 18 22 22, 7 13 27 38, 14 15 16 24",
            "24 15 20 16, 22 31 9 8, 18 17 26 4, 15 14 16 19, 17 18 16 19, 15 27 32 12, 22 17 21 8",
        ],
        unscaled: [877167.0, 2.625, 13.0],
        merged: 11,
        scaled: [
            [0.40421418685121135, 0.1287619143138926, 1.3636363636363633, 0.4444444444444442],
            [0.4314489627735153, 0.10152713839158867, 1.4705882352941178, 0.47058823529411775],
        ],
    },
];

#[test]
fn hypervolume_and_epsilon_agree_with_moocore() {
    for case in MOOCORE {
        let [a, b] = case.sets.map(points);
        let found = [hypervolume(&a, &vec![45.0; a[0].len()]), epsilon(&a, &b), additive_epsilon(&a, &b)];
        assert_close(&found, &case.unscaled);
    }
}

#[test]
fn scaled_indicators_agree_with_moocore() {
    for case in MOOCORE {
        let sets = case.sets.map(points);
        let yardstick = Yardstick::new(sets.concat()).unwrap();
        assert_eq!(yardstick.reference.len(), case.merged);
        for (set, expected) in sets.iter().zip(case.scaled) {
            let found = yardstick.measure(set);
            let found = [found.hypervolume, found.hypervolume_difference, found.epsilon, found.additive_epsilon];
            assert_close(&found, &expected);
        }
    }
}

#[test]
fn coverage_counts_equal_points_and_is_not_symmetric() {
    let (a, b) = (points("1 5, 3 3, 6 2"), points("1 5, 4 4, 5 1, 3 4"));
    // A equals (1, 5) and beats (4, 4) and (3, 4), but not (5, 1).
    assert_eq!(coverage(&a, &b), 3.0 / 4.0);
    // B equals (1, 5) and beats (6, 2), but not (3, 3).
    assert_eq!(coverage(&b, &a), 2.0 / 3.0);
}

#[test]
fn r2_is_the_mean_loss_in_tchebycheff_distance() {
    let (front, reference) = (points("2 5, 5 3"), points("1 5, 3 2, 5 1"));
    assert_eq!(weights(2, 2), points("0 1, 0.5 0.5, 1 0"));
    // From (1, 1), under those three weights, the front's best are 2, 2 and 1; the reference's 0, 1 and 0.
    assert_close(&[r2(&front, &reference, &[1.0, 1.0], &weights(2, 2))], &[(2.0 + 1.0 + 1.0) / 3.0]);
}

#[test]
fn r2_of_one_end_of_a_two_point_front() {
    let yardstick = Yardstick::new(points("100 9, 300 7")).unwrap();
    // With weight w on the second objective the end is at w, and both ends at min(w, 1 - w). The loss 2w - 1
    // over w = 251/500 to 500/500 adds up to 250 * 251 / 500, and there are 501 weights.
    assert_close(&[yardstick.measure(&points("100 9")).r2], &[125.5 / 501.0]);
}

#[test]
fn weights_for_three_objectives_fill_the_simplex() {
    let weights = weights(3, 30);
    assert_eq!(weights.len(), 31 * 32 / 2);
    weights.iter().for_each(|weight| assert_close(&[weight.iter().sum()], &[1.0]));
}

#[test]
fn a_single_point_is_its_own_perfect_front() {
    let found = Yardstick::new(points("4 4, 4 4")).unwrap().measure(&points("4 4"));
    assert_close(&[found.hypervolume, found.hypervolume_difference, found.epsilon, found.r2], &[1.21, 0.0, 1.0, 0.0]);
}

#[test]
fn dominated_and_repeated_points_are_dropped() {
    assert_eq!(non_dominated(points("3 3, 1 5, 3 4, 1 5, 6 3, 7 0")), points("1 5, 3 3, 7 0"));
}
