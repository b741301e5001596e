//! Lays the tasks out on a flat map, on which compactness is measured.

use dustcart_core::model::{Network, Problem, limits};
use dustcart_streets::earth;

use crate::annotations::{Annotations, Position, Surface};

/// In stored distance units from the middle. `None` unless every task has a position.
pub fn positions(problem: &Problem, annotations: &Annotations) -> Option<Vec<[i32; 2]>> {
    let tasks = (0..problem.tasks.len() as u32).map(|task| annotations.task_position(problem, task));
    let positions = tasks.collect::<Option<Vec<Position>>>().filter(|all| !all.is_empty())?;
    let (first, on_earth) = (positions[0], annotations.surface == Surface::Earth);
    let middle = if on_earth { earth::middle(&positions) } else { first };
    let scale = match &problem.network {
        Network::Geometry(geometry) if !on_earth => geometry.factor * problem.units.distance,
        _ => problem.units.distance,
    };
    let flat = |at: Position| if on_earth { earth::offset(middle, at) } else { [at[0] - first[0], at[1] - first[1]] };
    let stored = |part: f64| (part * scale).round().clamp(-limits::LEG as f64, limits::LEG as f64) as i32;
    Some(positions.into_iter().map(|at| flat(at).map(stored)).collect())
}
