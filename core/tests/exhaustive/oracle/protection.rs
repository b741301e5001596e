//! Protected capacity, straight from the bound of Bertsimas and Sim.

use dustcart_core::model::Budget;

fn choose(n: usize, k: usize) -> f64 {
    (0..k).map(|taken| (n - taken) as f64 / (taken + 1) as f64).product()
}

/// The most that the chance of an overflow can be, for `n` tasks and a budget of `gamma`.
fn bound(n: usize, gamma: f64) -> f64 {
    let nu = (gamma + n as f64) / 2.0;
    let tail = |from: usize| (from..=n).map(|l| choose(n, l)).sum::<f64>();
    ((1.0 - nu.fract()) * tail(nu as usize) + nu.fract() * tail(nu as usize + 1)) / 2_f64.powi(n as i32)
}

/// Found by bisection, which ends at `n` if no budget is enough.
pub fn gamma(n: usize, service_level: f64) -> f64 {
    let (mut low, mut high) = (0.0, n as f64);
    for _ in 0..60 {
        let middle = (low + high) / 2.0;
        if bound(n, middle) <= 1.0 - service_level { high = middle } else { low = middle }
    }
    high
}

/// The room that a trip with these deviations keeps free.
pub fn reserve(budget: Budget, mut deviations: Vec<f64>) -> f64 {
    let gamma = match budget {
        Budget::Gamma(gamma) => gamma,
        Budget::ServiceLevel(level) => gamma(deviations.len(), level),
    };
    deviations.sort_by(|a, b| b.total_cmp(a));
    deviations.iter().enumerate().map(|(rank, deviation)| (gamma - rank as f64).clamp(0.0, 1.0) * deviation).sum()
}
