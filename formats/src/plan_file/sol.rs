//! CVRPLIB's `.sol` files: `Route #1: 31 46 35` for each route, then `Cost 27591`. A task's number is its port.

use std::collections::HashMap;
use std::path::Path;

use dustcart_core::model::{Problem, Route};

use super::written::{Name, WrittenPlan, WrittenRoute, WrittenStop};
use crate::InputError;
use crate::annotations::Annotations;
use crate::notation::shortened;

/// Whether the format can hold the problem's plans: one day of numbered points, with no disposal site.
pub fn suits(problem: &Problem, annotations: &Annotations) -> bool {
    problem.days == 1 && problem.sites.is_empty() && annotations.port_names.is_empty() && !annotations.times_are_seconds
}

/// The route's number and its customers.
fn route_on(line: &str) -> Option<(usize, &str)> {
    let (label, customers) = line.split_once(':')?;
    let number = label.trim().to_ascii_lowercase().strip_prefix("route")?.trim_matches([' ', '#']).parse().ok()?;
    Some((number, customers))
}

pub(super) fn is_one(text: &str) -> bool {
    /// Solvers put their name, the cost or the time above the routes.
    const PREAMBLE: usize = 10;
    let is_route = |line| route_on(line).is_some_and(|(_, rest)| !rest.contains([',', ';', '|']));
    text.lines().take(PREAMBLE).any(is_route) || text.trim_start().starts_with("Cost ")
}

/// The input's vehicles in their order, if it numbers them. Route `k` is then the `k`th one's.
fn vehicles(annotations: &Annotations) -> Vec<&String> {
    let mut names: Vec<&String> = annotations.vehicle_names.iter().flatten().collect();
    names.sort_by_key(|name| (name.len(), *name));
    names
}

pub(super) fn read(
    path: &Path,
    text: &str,
    problem: &Problem,
    annotations: &Annotations,
) -> Result<WrittenPlan, InputError> {
    if !suits(problem, annotations) {
        let cause = "a .sol file goes with a one-day VRPLIB, Solomon or Cordeau file; give a plan.json";
        return Err(InputError::in_file(path, cause));
    }
    let ids: HashMap<u32, &String> = problem.tasks.iter().map(|task| (task.approaches[0].entry, &task.id)).collect();
    let (vehicles, mut plan) = (vehicles(annotations), WrittenPlan { cost: None, routes: Vec::new() });
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        let refuse = |word: &str, cause: &str| InputError::at(path, line, format!("\"{}\" {cause}", shortened(word)));
        let (key, value) = text.split_once([':', ' ', '\t']).unwrap_or((text, ""));
        if let Some((number, customers)) = route_on(text) {
            let stop = |word: &str| {
                let port: u32 = word.parse().map_err(|_| refuse(word, "is no customer's number; correct it"))?;
                let id = ids.get(&port).map_or_else(|| format!("customer {port}"), ToString::to_string);
                Ok(WrittenStop { task: Some(Name(id)), ..WrittenStop::default() })
            };
            let mut words: Vec<&str> = customers.split_whitespace().collect();
            // Some solvers write the depot at both ends.
            if matches!(words[..], ["0", .., "0"]) && !ids.contains_key(&0) {
                words = words[1..words.len() - 1].into();
            }
            let vehicle = match vehicles.get(number.wrapping_sub(1)) {
                Some(name) => Some(Name(name.to_string())),
                None => (!vehicles.is_empty()).then(|| Name(format!("#{number}"))),
            };
            let stops = words.into_iter().map(stop).collect::<Result<_, InputError>>()?;
            plan.routes.push(WrittenRoute { vehicle, truck: None, day: None, stops });
        } else if key.eq_ignore_ascii_case("cost") {
            let cost = value.trim_matches([':', ' ', '\t']).parse().ok().filter(|cost: &f64| cost.is_finite());
            plan.cost = Some(cost.ok_or_else(|| refuse(text, "is no cost; write it like Cost 27591"))?);
        } else if key.eq_ignore_ascii_case("route") || text.starts_with(|first: char| first.is_ascii_digit()) {
            return Err(refuse(text, "is no route; write each on one line, like Route #1: 31 46 35"));
        }
    }
    Ok(plan)
}

/// Some collections state a cost in whole tenths or thousandths.
pub(super) fn unscaled(stated: f64, actual: f64) -> f64 {
    let fits = |cost: &f64| stated.fract() == 0.0 && (cost - actual).abs() < 1e-4 * actual;
    [stated / 10.0, stated / 1000.0].into_iter().find(fits).unwrap_or(stated)
}

/// `routes` are those that are driven, each with its vehicle's name.
pub fn write(problem: &Problem, annotations: &Annotations, routes: &[(&str, &Route)], cost: f64) -> String {
    let vehicles = vehicles(annotations);
    let places: HashMap<&str, usize> = vehicles.iter().map(|name| name.as_str()).zip(0..).collect();
    let mut lines = vec![String::new(); vehicles.len()];
    for (vehicle, route) in routes {
        let line = route.tasks().map(|task| format!(" {}", problem.tasks[task as usize].approaches[0].entry)).collect();
        match places.get(vehicle) {
            Some(&place) => lines[place] = line,
            None => lines.push(line),
        }
    }
    let routes = (1..).zip(lines).map(|(number, line): (usize, _)| format!("Route #{number}:{line}\n"));
    routes.chain([format!("Cost {cost}\n")]).collect()
}
