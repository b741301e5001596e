//! Re-prices a stored plan and puts every rule that it breaks into words.

use dustcart_core::Engine;
use dustcart_core::evaluate::Evaluation;
use dustcart_core::model::{Network, Problem, Rounding};

use super::StoredPlan;
use crate::annotations::Annotations;
use crate::text::tidy;

#[derive(Clone, Debug)]
pub struct Audit {
    pub evaluation: Evaluation,
    /// One sentence each, safe to print. Empty if the plan is valid and serves all that is required.
    pub broken_rules: Vec<String>,
}

impl StoredPlan {
    pub fn audit(&self, engine: &Engine, annotations: &Annotations) -> Audit {
        let (problem, evaluation) = (engine.problem(), engine.evaluate(&self.plan));
        let wording = annotations.wording(problem);
        let mut broken_rules = self.faults.clone();
        broken_rules.extend(evaluation.violations.iter().map(|violation| violation.describe(wording)));
        broken_rules.extend(evaluation.unserved.iter().map(|&task| left_out(engine, annotations, task)));
        // A plan with unknown stops has no true cost to compare with.
        let cost = evaluation.reported_cost;
        let is_wrong = |stated: &f64| self.faults.is_empty() && (stated - cost).abs() > tolerance(problem, cost);
        if let Some(stated) = self.stated_cost.filter(is_wrong) {
            broken_rules.push(format!("the plan states a cost of {stated}, but it costs {}", tidy(cost)));
        }
        Audit { evaluation, broken_rules }
    }
}

fn left_out(engine: &Engine, annotations: &Annotations, number: u32) -> String {
    let task = &engine.problem().tasks[number as usize];
    let lack = if task.frequency() > 1 { "is not served on all its days" } else { "is not served" };
    match engine.obstacle(number).is_lasting() {
        false => format!("task {:?} {lack}", task.id),
        true => format!("task {:?} {lack}: {}", task.id, annotations.why_left_out(engine, number)),
    }
}

/// Costs are published to two decimals, and other solvers add up unrounded distances on their own scale.
fn tolerance(problem: &Problem, cost: f64) -> f64 {
    match &problem.network {
        Network::Geometry(geometry) if geometry.rounding == Rounding::None => 0.01 + 1e-5 * cost,
        _ => 0.01,
    }
}
