//! A plan to start a search from, read as the plan that the crews drive now.

use dustcart_core::Engine;
use dustcart_core::model::{EarlierRoute, EarlierStop, Lock, Plan};
use indexmap::IndexMap;

use super::StoredPlan;
use super::read::read_as;
use crate::InputError;
use crate::annotations::Annotations;
use crate::file::File;
use crate::notation::shortened;
use crate::text::counted;

/// Ids that a warning names.
const MOST_NAMED: usize = 3;

/// Whether a file must fit today's containers, or may date from before some came and went.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Age {
    Current,
    Earlier,
}

/// One route of a file, container by container.
#[derive(Clone, Debug, Default)]
pub struct Roster {
    pub vehicle: String,
    /// For each task: how many of its containers are listed, and the strictest of their locks.
    stops: IndexMap<u32, (u32, Lock)>,
    /// The ids that the problem does not have.
    pub vanished: Vec<String>,
}

impl Roster {
    pub(super) fn of(vehicle: String) -> Self {
        Self { vehicle, ..Self::default() }
    }

    pub(super) fn list(&mut self, task: u32, lock: Lock) {
        let stop = self.stops.entry(task).or_default();
        *stop = (stop.0 + 1, stop.1.max(lock));
    }
}

pub struct Start {
    pub plan: Plan,
    /// Each of the plan's routes as the file lists it, and the ids on it that no longer exist.
    pub routes: Vec<EarlierRoute>,
    pub vanished: Vec<Vec<String>>,
    /// One says so if only a part of the plan can be used.
    pub warnings: Vec<String>,
}

impl Start {
    /// The first plan of any file that [`super::read`] takes.
    pub fn read(path: &File, engine: &Engine, annotations: &Annotations) -> Result<Self, InputError> {
        let StoredPlan { plan, mut faults, mut warnings, rosters, .. } =
            read_as(Age::Earlier, path, &path.text()?, engine, annotations)?.swap_remove(0);
        let gone: Vec<&String> = rosters.iter().flat_map(|roster| &roster.vanished).collect();
        let known: u32 = rosters.iter().flat_map(|roster| roster.stops.values()).map(|&(listed, _)| listed).sum();
        if !gone.is_empty() && gone.len() >= known as usize {
            let cause = format!("half or more of its ids, such as \"{}\", are not in the input", shortened(gone[0]));
            return Err(InputError::in_file(path, cause + "; give a plan of this input"));
        } else if !gone.is_empty() {
            let named: Vec<String> = gone.iter().take(MOST_NAMED).map(|id| format!("\"{}\"", shortened(id))).collect();
            let (count, named) = (counted(gone.len(), "stop"), named.join(", "));
            warnings.push(format!("{}: dropped {count} that the input no longer has, such as {named}", path.display()));
        }
        let wording = annotations.wording(engine.problem());
        let is_grown =
            |&(task, (listed, _)): &(&u32, &(u32, Lock))| (*listed as usize) < annotations.containers(*task).len();
        let grown: Vec<bool> = rosters.iter().map(|roster| roster.stops.iter().any(|stop| is_grown(&stop))).collect();
        // A new container at an old spot may overload its route, which is no fault of the plan.
        let violations = engine
            .evaluate(&plan)
            .violations
            .into_iter()
            .filter(|broken| broken.route().is_none_or(|route| !grown[route]));
        faults.extend(violations.map(|broken| broken.describe(wording)));
        let (path, count) = (path.display(), faults.len());
        let warning =
            |first| format!("{path}: {first} (1 of {count} broken rules; `check` lists all); the rest is used");
        warnings.extend(faults.first().map(warning));
        let earlier = |(route, Roster { vehicle, stops, vanished }): (&dustcart_core::model::Route, Roster)| {
            let stops = stops
                .into_iter()
                .map(|(task, (listed, lock))| EarlierStop {
                    task,
                    containers: listed.min(annotations.containers(task).len().max(1) as u32),
                    lock,
                })
                .collect();
            (EarlierRoute { vehicle, day: route.day, truck: route.truck, stops }, vanished)
        };
        let (routes, vanished) = plan.routes.iter().zip(rosters).map(earlier).unzip();
        Ok(Self { plan, routes, vanished, warnings })
    }
}
