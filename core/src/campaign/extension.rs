//! Carries a search on from its solution alone, which outlasts both the campaign and the search version.

use std::time::Duration;

use super::salvage::salvage;
use super::{Campaign, Cooling, Limit, MAX_EFFORT, MAX_TIME, SettingsError, Solution, Status};
use crate::engine::Engine;

impl Campaign {
    /// Spends what is left of the solution's budget, beginning from its plans.
    pub fn carry_on(engine: &Engine, solution: Solution) -> Result<Self, SettingsError> {
        let mut campaign = Self::new(engine, solution.settings.clone(), None)?;
        for plan in &solution.plans {
            campaign.offer(Cooling::Cold, salvage(engine, plan));
        }
        campaign.status = solution.status();
        campaign.history = solution.history.into_iter().filter(|status| status.rounds > 0).collect();
        // Odd passes begin from the best plan, and even ones afresh.
        campaign.passes = u32::from(campaign.status.rounds > 0);
        campaign.note_best();
        Ok(campaign)
    }

    /// The same with a budget of what has been spent and `more`. The run's clock stands at `elapsed`.
    pub fn extend(
        engine: &Engine,
        mut solution: Solution,
        more: Limit,
        elapsed: Duration,
    ) -> Result<Self, SettingsError> {
        let Status { done: was_done, iterations, .. } = solution.status();
        let (limit, done) = match more {
            Limit::Time(more) => {
                let total = elapsed.saturating_add(more).min(MAX_TIME);
                (Limit::Time(total), elapsed.div_duration_f64(total))
            }
            Limit::Effort(more) => {
                let spent = match solution.settings.limit {
                    Limit::Effort(effort) => (effort as f64 * was_done) as u64,
                    Limit::Time(_) => iterations,
                };
                let total = spent.saturating_add(more).min(MAX_EFFORT);
                (Limit::Effort(total), spent as f64 / total as f64)
            }
        };
        solution.settings.limit = limit;
        for status in &mut solution.history {
            status.done = if was_done > 0.0 { status.done / was_done * done } else { done }.min(1.0);
        }
        Self::carry_on(engine, solution)
    }
}
