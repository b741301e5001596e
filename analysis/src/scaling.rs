//! How the time for identical work falls as cores are added.

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Scaling {
    pub speedup: f64,
    pub efficiency: f64,
    /// The serial share that would explain the speed-up under Amdahl's law; none on one core.
    pub karp_flatt: Option<f64>,
}

impl Scaling {
    pub fn new(seconds_on_one: f64, cores: usize, seconds: f64) -> Self {
        let (speedup, p) = (seconds_on_one / seconds, cores as f64);
        let karp_flatt = (cores > 1).then(|| (1.0 / speedup - 1.0 / p) / (1.0 - 1.0 / p));
        Self { speedup, efficiency: speedup / p, karp_flatt }
    }
}
