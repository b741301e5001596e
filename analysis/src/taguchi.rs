//! Taguchi's L27 design for five factors at three levels.

pub const FACTORS: usize = 5;
pub const LEVELS: usize = 3;
pub const TRIALS: usize = 27;

/// A level for each factor.
pub type Trial = [usize; FACTORS];

/// Five of the array's thirteen columns: any two show each pair of levels three times. They are
/// chosen so that the three independent columns get a factor each.
pub fn l27() -> [Trial; TRIALS] {
    std::array::from_fn(|row| {
        let [a, b, c] = [row / 9, row / 3 % 3, row % 3];
        [a, b, c, (a + b + c) % 3, (a + 2 * b + c) % 3]
    })
}

/// In decibels, for a response that should be small. Higher is better.
pub fn signal_to_noise(responses: &[f64]) -> f64 {
    -10.0 * (responses.iter().map(|y| y * y).sum::<f64>() / responses.len() as f64).log10()
}

/// The mean signal-to-noise ratio of the trials at each of a factor's levels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Effect(pub [f64; LEVELS]);

impl Effect {
    /// Of equally good levels, the first.
    pub fn best_level(self) -> usize {
        (1..LEVELS).fold(0, |best, level| if self.0[level] > self.0[best] { level } else { best })
    }

    /// How much the factor matters: its best level less its worst.
    pub fn range(self) -> f64 {
        self.0[self.best_level()] - self.0.into_iter().fold(f64::INFINITY, f64::min)
    }
}

/// `ratios` are in the order of [`l27`].
pub fn effects(ratios: &[f64; TRIALS]) -> [Effect; FACTORS] {
    let mean = |factor: usize, level: usize| {
        let own = l27().into_iter().zip(ratios).filter(|(trial, _)| trial[factor] == level);
        own.map(|(_, ratio)| ratio).sum::<f64>() / (TRIALS / LEVELS) as f64
    };
    std::array::from_fn(|factor| Effect(std::array::from_fn(|level| mean(factor, level))))
}
