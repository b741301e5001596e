//! How far a plan can be from the optimum.

/// What is proven of a run's cheapest plan.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
pub struct Optimality {
    /// In the input's own unit. `None` if cost was no objective.
    pub lower_bound: Option<f64>,
    /// Of a front, that it is the whole front.
    pub optimal: bool,
}

impl Optimality {
    /// The most by which this cost exceeds the optimum, in percent, rounded up to a hundredth.
    pub fn gap(self, cost: f64) -> Option<f64> {
        let bound = self.lower_bound.filter(|&bound| bound > 0.0)?;
        Some(((cost / bound - 1.0) * 1e4 - 1e-6).max(0.0).ceil() / 100.0)
    }
}
