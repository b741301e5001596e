//! From a plan to its arcs, and back.

use std::collections::{HashMap, HashSet};

use dustcart_core::Engine;
use dustcart_core::model::{Plan, Problem, Route, Stop};

use super::Goal;
use super::arcs::{self, Arc, Call, PREFIX, Way};
use crate::Error;
use crate::program::values::{self, Value};

/// Solvers take a value this near to a whole number for whole, at their loosest.
const TOLERANCE: f64 = 1e-3;
const UNKNOWN: &str = "is not in this problem's model; give the input and options that were exported";

/// The plan in a solver's solution of the exported model. It has not been evaluated.
pub fn import(engine: &Engine, solution: &str) -> Result<Plan, Error> {
    super::check(engine.problem())?;
    let arcs = arcs::all(engine, Goal::default());
    let mut unread: HashMap<String, Option<&Arc>> = arcs.iter().map(|arc| (arc.name(), Some(arc))).collect();
    let (values, mut driven) = (values::read(solution, |name| name.starts_with(PREFIX))?, Vec::new());
    // Some solvers list only what is not zero, and a plan may decline every task.
    let skips = values::read(solution, |name| name.starts_with("skip_"))?;
    if values.is_empty() && skips.is_empty() {
        let message = "holds no solution of an exported model; see whether the solver found one".into();
        return Err(Error::Solution { line: None, message });
    }
    for Value { line, name, value } in values {
        let fault = |what: &str| Error::Solution { line: Some(line), message: format!("{name} {what}") };
        let arc = unread.get_mut(name).ok_or_else(|| fault(UNKNOWN))?;
        let arc = arc.take().ok_or_else(|| fault("is given twice; give a file with one solution"))?;
        if (value - 1.0).abs() < TOLERANCE {
            driven.push(arc);
        } else if value.abs() >= TOLERANCE {
            return Err(fault(&format!("is {value}, and not 0 or 1; give an integer solution")));
        }
    }
    let plan = join(driven.iter().copied())?;
    check_skips(engine.problem(), &driven, &skips).map(|()| plan)
}

/// Any plan may leave out an optional task, so only its `skip_` variable tells a choice from a file that is cut short.
fn check_skips(problem: &Problem, driven: &[&Arc], skips: &[Value]) -> Result<(), Error> {
    let optional = (0..).zip(&problem.tasks).filter(|(_, task)| task.skip_cost.is_some());
    let optional: Vec<_> = optional.map(|(number, task)| (format!("skip_t{}", number + 1), number, task)).collect();
    if let Some(Value { line, name, .. }) = skips.iter().find(|skip| optional.iter().all(|own| own.0 != skip.name)) {
        return Err(Error::Solution { line: Some(*line), message: format!("{name} {UNKNOWN}") });
    }
    for (name, number, task) in optional {
        let served = driven.iter().filter(|arc| arc.way.to.is_some_and(|call| call.task == number)).count();
        let skipped: f64 = skips.iter().filter(|skip| skip.name == name).map(|skip| skip.value).sum();
        if (served as f64 + skipped - f64::from(task.frequency())).abs() >= TOLERANCE {
            let message =
                format!("task {:?} must be either served or skipped by {name}; give a whole solution", task.id);
            return Err(Error::Solution { line: None, message });
        }
    }
    Ok(())
}

/// Fails unless the arcs make up whole routes.
pub(super) fn join<'a>(driven: impl Iterator<Item = &'a Arc>) -> Result<Plan, Error> {
    let broken = |arc: &Arc| {
        let message = format!("{} is on no route from the depot and back; give a whole, feasible solution", arc.name());
        Error::Solution { line: None, message }
    };
    let (first, mut later): (Vec<&Arc>, Vec<&Arc>) = driven.partition(|arc| arc.way.from.is_none());
    let mut routes = Vec::new();
    for mut arc in first {
        let (Way { day, truck, .. }, mut stops) = (arc.way, Vec::new());
        while let Some(Call { task, approach }) = arc.way.to {
            let follows = |next: &&Arc| (next.way.day, next.way.truck, next.way.from) == (day, truck, arc.way.to);
            arc = later.swap_remove(later.iter().position(follows).ok_or_else(|| broken(arc))?);
            stops.push(Stop::Serve { task, approach });
            stops.extend(arc.way.site.map(|site| Stop::Unload { site }));
        }
        routes.push(Route { day, truck, stops, stint: None });
    }
    later.first().map_or(Ok(Plan { routes }), |arc| Err(broken(arc)))
}

/// Whether the plan drives each arc. `None` if it takes a way that the model lacks.
pub(super) fn driven(arcs: &[Arc], plan: &Plan) -> Option<Vec<bool>> {
    let mut ways = HashSet::new();
    for &Route { day, truck, ref stops, .. } in plan.routes.iter().filter(|route| !route.stops.is_empty()) {
        let mut way = Way { day, truck, from: None, site: None, to: None };
        for &stop in stops {
            match stop {
                Stop::Serve { task, approach } => {
                    let call = Some(Call { task, approach });
                    ways.insert(Way { to: call, ..way });
                    (way.from, way.site) = (call, None);
                }
                Stop::Unload { site } if way.site.is_none() => way.site = Some(site),
                _ => return None,
            }
        }
        ways.insert(way);
    }
    let driven = arcs.iter().map(|arc| ways.remove(&arc.way)).collect();
    ways.is_empty().then_some(driven)
}
