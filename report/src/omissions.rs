//! What a plan leaves out, container by container.

use dustcart_core::evaluate::Evaluation;
use dustcart_core::model::Cost;
use dustcart_formats::annotations::Position;

use dustcart_core::Engine;
use dustcart_formats::annotations::Annotations;

pub(super) struct Omission<'a> {
    pub task: u32,
    /// The container's, or else the task's.
    pub id: &'a str,
    pub position: Option<Position>,
    /// In reported units. `None` if it was required.
    pub cost: Option<f64>,
    pub reason: String,
}

/// Each task that misses a visit, the required ones first. An optional one comes with what that costs.
pub(super) fn tasks(evaluation: &Evaluation) -> impl Iterator<Item = (u32, Option<Cost>)> {
    let declined = evaluation.declined.iter().map(|&(task, cost)| (task, Some(cost)));
    evaluation.unserved.iter().map(|&task| (task, None)).chain(declined)
}

pub(super) fn all<'a>(engine: &'a Engine, annotations: &'a Annotations, evaluation: &Evaluation) -> Vec<Omission<'a>> {
    let problem = engine.problem();
    let of_task = |(task, cost): (u32, Option<Cost>)| {
        let (reason, containers) = (annotations.why_left_out(engine, task), annotations.containers(task));
        let part = |id, position, share: f64| {
            let cost = cost.map(|cost| share * cost as f64 / problem.units.cost);
            Omission { task, id, position, cost, reason: reason.clone() }
        };
        let whole = containers.iter().map(|container| container.skip_cost).sum::<f64>().max(f64::MIN_POSITIVE);
        match containers {
            [] => vec![part(&problem.tasks[task as usize].id, annotations.task_position(problem, task), 1.0)],
            _ => containers.iter().map(|one| part(&one.id, Some(one.position), one.skip_cost / whole)).collect(),
        }
    };
    tasks(evaluation).flat_map(of_task).collect()
}
