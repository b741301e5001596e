//! Turns the names in a plan file into the model's numbers, and lists those that make no sense.

use std::collections::{HashMap, HashSet};

use dustcart_core::Engine;
use dustcart_core::model::{Lock, Route, Stop};

use super::start::{Age, Roster};
use super::written::{Name, WrittenPlan, WrittenRoute, WrittenStop};
use super::{StoredPlan, sides};
use crate::annotations::Annotations;

pub(super) struct Resolver<'a> {
    age: Age,
    engine: &'a Engine,
    annotations: &'a Annotations,
    /// The task of each task id and container id.
    tasks: HashMap<&'a str, u32>,
    /// The truck type of each vehicle, where the input numbers them.
    vehicles: HashMap<&'a str, u32>,
}

/// One route on its way from names to numbers.
struct Draft<'a> {
    route: Route,
    /// Places in `route.stops` whose side the file leaves open.
    undecided: Vec<usize>,
    /// The task that the last stop belongs to, and its containers that are not yet lifted.
    spot: Option<(u32, Vec<&'a str>)>,
    faults: Vec<String>,
}

fn text(name: &Option<Name>) -> Option<&str> {
    name.as_ref().map(|name| name.0.as_str())
}

impl<'a> Resolver<'a> {
    pub fn new(age: Age, engine: &'a Engine, annotations: &'a Annotations) -> Self {
        let mut tasks = HashMap::new();
        for (number, task) in (0..).zip(&engine.problem().tasks) {
            tasks.insert(task.id.as_str(), number);
            tasks.extend(annotations.containers(number).iter().map(|container| (container.id.as_str(), number)));
        }
        let by_type = (0..).zip(&annotations.vehicle_names);
        let vehicles =
            by_type.flat_map(|(truck, names)| names.iter().map(move |name| (name.as_str(), truck))).collect();
        Self { age, engine, annotations, tasks, vehicles }
    }

    pub fn resolve(&self, written: &WrittenPlan) -> StoredPlan {
        let mut stored = StoredPlan { stated_cost: written.cost, ..StoredPlan::default() };
        let (mut drivers, mut started) = (HashMap::new(), HashSet::new());
        for (number, route) in (1..).zip(&written.routes) {
            let mut draft = self.draft(route, &mut started);
            if let Some(vehicle) = text(&route.vehicle).filter(|_| !route.stops.is_empty()) {
                let first = *drivers.entry((draft.route.day, vehicle)).or_insert(number);
                if first != number {
                    draft.faults.push(format!("uses vehicle {vehicle:?}, which already drives route {first}"));
                }
            }
            sides::choose_cheapest(self.engine, &mut draft.route, &draft.undecided);
            let mut roster = Roster::of(text(&route.vehicle).map_or(number.to_string(), String::from));
            for id in route.stops.iter().filter_map(|stop| text(&stop.task)) {
                match self.tasks.get(id) {
                    Some(&task) => roster.list(task, Lock::Free),
                    None => roster.vanished.push(id.into()),
                }
            }
            stored.rosters.push(roster);
            stored.plan.routes.push(draft.route);
            stored.faults.extend(draft.faults.iter().map(|fault| format!("route {number} {fault}")));
        }
        stored
    }

    /// `started` holds the days and tasks of spots that were left half served.
    fn draft(&self, written: &WrittenRoute, started: &mut HashSet<(u32, u32)>) -> Draft<'a> {
        let mut draft = Draft { route: Route::default(), undecided: Vec::new(), spot: None, faults: Vec::new() };
        if written.stops.is_empty() {
            return draft;
        }
        draft.route.day = draft.unless_fault(self.day(written)).unwrap_or(0);
        draft.route.truck = draft.unless_fault(self.truck(written)).unwrap_or(0);
        for stop in &written.stops {
            let has_vanished = |id: &str| self.age == Age::Earlier && !self.tasks.contains_key(id);
            if text(&stop.task).is_some_and(|id| draft.lift(id) || has_vanished(id)) {
                continue;
            }
            draft.leave_spot(self.age, started);
            match (text(&stop.task), text(&stop.unload), stop.r#break) {
                (Some(id), None, None | Some(false)) => self.serve(id, stop, &mut draft, started),
                (None, Some(id), None | Some(false)) => {
                    let site = draft.unless_fault(self.site(id));
                    draft.route.stops.extend(site.map(|site| Stop::Unload { site }));
                }
                (None, None, Some(true)) => draft.route.stops.push(Stop::Break),
                _ => draft.faults.push("has a stop that is not exactly one of task, unload and break".into()),
            }
        }
        draft.leave_spot(self.age, started);
        draft
    }

    fn serve(&self, id: &str, stop: &WrittenStop, draft: &mut Draft<'a>, started: &HashSet<(u32, u32)>) {
        let Some(&task) = self.tasks.get(id) else {
            return draft.faults.push(format!("serves task {id:?}, which does not exist"));
        };
        let others = self.annotations.containers(task).iter().map(|container| container.id.as_str());
        draft.spot = Some((task, others.filter(|&other| other != id).collect()));
        if started.contains(&(draft.route.day, task)) {
            return;
        }
        let approach = draft.unless_fault(self.approach(task, id, stop)).flatten();
        if approach.is_none() {
            draft.undecided.push(draft.route.stops.len());
        }
        draft.route.stops.push(Stop::Serve { task, approach: approach.unwrap_or(0) });
    }

    /// `None` if the file leaves the choice open.
    fn approach(&self, task: u32, id: &str, stop: &WrittenStop) -> Result<Option<u8>, String> {
        let ways = &self.engine.problem().tasks[task as usize].approaches;
        let numbers = || 0..ways.len() as u8;
        let numbered = text(&stop.approach).map(|name| {
            let number = numbers().find(|number| (number + 1).to_string() == name);
            number.ok_or_else(|| format!("serves task {id:?} by approach {name:?}, which it does not have"))
        });
        let numbered = numbered.transpose()?;
        let Some([entry, exit]) = self.annotations.ends(&ways[usize::from(numbered.unwrap_or(0))]) else {
            return Ok(numbered);
        };
        // Only a benchmark's streets have a direction of their own: the one that the file lists.
        if !self.annotations.places.is_empty() && stop.from.is_none() && stop.to.is_none() {
            return Ok(numbered);
        }
        let [from, to] = [text(&stop.from).unwrap_or(entry), text(&stop.to).unwrap_or(exit)];
        (numbers().filter(|&number| numbered.is_none_or(|given| given == number)))
            .find(|&number| self.annotations.ends(&ways[usize::from(number)]) == Some([from, to]))
            .map(Some)
            .ok_or_else(|| format!("serves task {id:?} from {from:?} to {to:?}, which is not a direction it has"))
    }

    fn site(&self, id: &str) -> Result<u32, String> {
        let site = self.engine.problem().sites.iter().position(|site| site.id == id);
        site.map(|site| site as u32).ok_or_else(|| format!("unloads at {id:?}, which is no disposal site"))
    }

    fn day(&self, route: &WrittenRoute) -> Result<u32, String> {
        let days = self.engine.problem().days;
        let Some(name) = text(&route.day) else {
            return if days == 1 { Ok(0) } else { Err(format!("names none of the {days} days")) };
        };
        let is_named =
            |day: u32| self.annotations.day_names.get(day as usize).is_some_and(|own| own.eq_ignore_ascii_case(name));
        (0..days)
            .find(|&day| (day + 1).to_string() == name || is_named(day))
            .ok_or_else(|| format!("is on day {name:?}, but days run from 1 to {days}"))
    }

    fn truck(&self, route: &WrittenRoute) -> Result<u32, String> {
        let (trucks, vehicle) = (&self.engine.problem().trucks, text(&route.vehicle));
        if let Some(&truck) = vehicle.and_then(|vehicle| self.vehicles.get(vehicle)) {
            return Ok(truck);
        }
        match (vehicle, text(&route.truck)) {
            (Some(name), _) if !self.vehicles.is_empty() => Err(format!("uses vehicle {name:?}, which does not exist")),
            (_, Some(name)) => self.truck_named(name),
            _ if trucks.len() == 1 => Ok(0),
            _ => Err("does not say which type of truck drives it".into()),
        }
    }

    fn truck_named(&self, name: &str) -> Result<u32, String> {
        let names = || self.engine.problem().trucks.iter().map(|truck| &truck.name);
        let loosely = || names().position(|own| own.eq_ignore_ascii_case(name.trim()));
        let truck = names().position(|own| own == name).or_else(loosely);
        truck.map(|truck| truck as u32).ok_or_else(|| format!("uses a {name:?} truck, of which there is none"))
    }
}

impl Draft<'_> {
    fn unless_fault<T>(&mut self, found: Result<T, String>) -> Option<T> {
        found.map_err(|fault| self.faults.push(fault)).ok()
    }

    /// Whether `id` is one more container of the spot that the truck stands at.
    fn lift(&mut self, id: &str) -> bool {
        let Some((_, waiting)) = &mut self.spot else { return false };
        waiting.iter().position(|&other| other == id).map(|place| waiting.remove(place)).is_some()
    }

    fn leave_spot(&mut self, age: Age, started: &mut HashSet<(u32, u32)>) {
        if let Some((task, waiting)) = self.spot.take().filter(|(_, waiting)| !waiting.is_empty()) {
            started.insert((self.route.day, task));
            self.faults.extend(
                (age == Age::Current).then(|| format!("half serves a spot: it drives on without lifting {waiting:?}")),
            );
        }
    }
}
