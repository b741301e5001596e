//! The ways from one visit to the next, and their names.

use std::collections::{BTreeMap, HashMap};

use dustcart_core::model::{Approach, Port, Problem, Site, Task, Time, TruckType, Window};
use dustcart_core::{Engine, Leg};

use super::Goal;
use crate::program::{Program, Variable};

/// How the name of every arc begins, and of nothing else.
pub(super) const PREFIX: &str = "drive_";
/// Of a user's id, in a comment.
const MOST_LETTERS: usize = 200;

/// A task, served from one of its sides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Call {
    pub task: u32,
    pub approach: u8,
}

/// `None` at either end is the depot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Way {
    pub day: u32,
    pub truck: u32,
    pub from: Option<Call>,
    /// Where the truck unloads in between.
    pub site: Option<u32>,
    pub to: Option<Call>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Arc {
    pub way: Way,
    /// From the start of one service to the start of the next, without any unloading time that depends on the load.
    pub leg: Leg,
    /// The part of that time before unloading can start.
    pub to_site: Time,
    /// When the truck can arrive, at the earliest and the latest.
    pub arrival: Window,
    /// The least time from the depot to its start, and from its end home.
    pub before: Time,
    pub after: Time,
}

/// A task on a day.
pub(super) struct Visit {
    pub day: u32,
    pub task: u32,
    pub name: String,
    pub served: Variable,
    pub arcs_in: Vec<usize>,
    pub arcs_out: Vec<usize>,
}

impl Call {
    pub fn approach(self, problem: &Problem) -> Approach {
        problem.tasks[self.task as usize].approaches[usize::from(self.approach)]
    }

    pub fn name(self) -> String {
        format!("t{}{}", self.task + 1, char::from(b'a' + self.approach))
    }
}

impl Way {
    pub fn truck<'a>(&self, problem: &'a Problem) -> &'a TruckType {
        &problem.trucks[self.truck as usize]
    }

    /// The tasks at its two ends.
    pub fn tasks<'a>(&self, problem: &'a Problem) -> [Option<&'a Task>; 2] {
        [self.from, self.to].map(|call| Some(&problem.tasks[call?.task as usize]))
    }

    /// The ends of each stretch that is driven without service.
    pub fn legs(&self, problem: &Problem) -> impl Iterator<Item = (Port, Port)> + use<> {
        let from = self.from.map_or(self.truck(problem).depot, |call| call.approach(problem).exit);
        let to = self.to.map_or(self.truck(problem).home(), |call| call.approach(problem).entry);
        let site = self.site.map(|site| problem.sites[site as usize].port);
        [(from, site.unwrap_or(to))].into_iter().chain(site.map(|site| (site, to)))
    }
}

impl Arc {
    pub fn name(&self) -> String {
        let Way { day, truck, from, site, to } = self.way;
        let [from, to] = [from, to].map(|call| call.map_or("depot".into(), Call::name));
        let site = site.map_or(String::new(), |site| format!("_s{}", site + 1));
        format!("{PREFIX}d{}_k{}_{from}{site}_{to}", day + 1, truck + 1)
    }

    pub fn cost(&self, problem: &Problem) -> f64 {
        self.leg.distance as f64 * self.way.truck(problem).distance_cost as f64
    }

    /// The shortest route that has it takes so long.
    pub fn least_duration(&self) -> Time {
        self.before + self.leg.time + self.after
    }

    /// `None` if no route can have this way.
    fn new(problem: &Problem, way: Way, mut drive: impl FnMut(Port, Port) -> Option<Leg>) -> Option<Self> {
        let (truck, [from, to]) = (way.truck(problem), way.tasks(problem));
        let [before, after] = [way.from, way.to].map(|call| {
            let approach = call.map(|call| call.approach(problem));
            approach.map_or(Leg::default(), |Approach { distance, time, .. }| Leg { distance, time })
        });
        let mut legs = way.legs(problem).map(|(from, to)| drive(from, to));
        let mut leg = before + legs.next()??;
        let (to_site, starts) = (leg.time, from.map_or(0, |task| Window::spanning(&task.windows).opens));
        let mut opens = starts.max(truck.departure().opens) + to_site;
        if let Some(site) = way.site.map(|site| &problem.sites[site as usize]) {
            let hours = Some(Window::spanning(&site.hours)).filter(|hours| opens <= hours.closes)?;
            let onward = Leg { distance: site.unload_distance, time: site.unload_time } + legs.next()??;
            (leg, opens) = (leg + onward, opens.max(hours.opens) + onward.time);
        }
        let closes = Window::spanning(to.map_or(truck.hours.as_slice(), |task| &task.windows)).closes;
        let holds = |amount: fn(&Task) -> i64, limit: Option<i64>| {
            let [first, second] = [from, to].map(|task| task.map_or(0, amount));
            limit.is_none_or(|limit| if way.site.is_some() { first.max(second) } else { first + second } <= limit)
        };
        let distance = leg.distance + after.distance;
        let fits = holds(|task| task.load, Some(truck.capacity))
            && holds(|task| task.weight, truck.weight_capacity)
            && truck.range.is_none_or(|range| distance <= range);
        (fits && opens <= closes).then_some(Self {
            way,
            leg,
            to_site,
            arrival: Window { opens, closes },
            before: 0,
            after: 0,
        })
    }
}

pub(super) fn may_serve(task: &Task, day: u32) -> bool {
    task.patterns.is_empty() || task.patterns.iter().any(|days| days >> day & 1 == 1)
}

/// A truck calls at a site only after a task, and always before it goes home.
pub(super) fn all(engine: &Engine, goal: Goal) -> Vec<Arc> {
    let (problem, mut arcs, mut legs) = (engine.problem(), Vec::new(), HashMap::new());
    let sites = (0..).zip(&problem.sites).filter(|(_, site)| site.accepts(0)).map(|(site, _)| Some(site));
    let sites: Vec<Option<u32>> = [None].into_iter().chain(sites).collect();
    let trucks = (0..).zip(&problem.trucks).filter(|(_, truck)| truck.carries(0) && truck.count != Some(0));
    for (day, (truck, details)) in (0..problem.days).flat_map(|day| trucks.clone().map(move |truck| (day, truck))) {
        let (mut calls, mut layer) = (vec![None], Vec::new());
        for (task, details) in (0..).zip(&problem.tasks).filter(|(_, task)| may_serve(task, day)) {
            let sides = (0..).zip(&details.approaches).filter(|(_, approach)| approach.suits(truck as usize));
            calls.extend(sides.map(|(approach, _)| Some(Call { task, approach })));
        }
        let mut drive =
            |from, to| *legs.entry((details.profile, from, to)).or_insert_with(|| engine.leg(truck as usize, from, to));
        for (&from, &to) in calls.iter().flat_map(|from| calls.iter().map(move |to| (from, to))) {
            let is_allowed = |site: &&Option<u32>| match (from, to) {
                _ if from.map(|call| call.task) == to.map(|call| call.task) => false,
                (None, _) => site.is_none(),
                (_, None) => site.is_some() || problem.sites.is_empty(),
                _ => true,
            };
            let ways = sites.iter().filter(is_allowed).map(|&site| Way { day, truck, from, site, to });
            layer.extend(ways.filter_map(|way| Arc::new(problem, way, &mut drive)));
        }
        time_from_and_to_depot(&mut layer, problem.tasks.len());
        let shift = goal.shift(details).unwrap_or(Window::NEVER - 1);
        arcs.extend(layer.into_iter().filter(|arc| arc.least_duration() <= shift));
    }
    arcs
}

/// Whether a call at a site with nothing to tip can save distance or time. The rules allow such a call, but no arc makes
/// it, so what a solver proves of the model then need not hold for the problem.
pub(crate) fn lacks_a_shortcut(engine: &Engine) -> bool {
    let problem = engine.problem();
    let sites = problem.sites.iter().map(|site| site.port);
    let entries = problem.tasks.iter().flat_map(|task| &task.approaches).map(|approach| approach.entry);
    problem.trucks.iter().enumerate().any(|(number, truck)| {
        let is_shortcut = |from: Port, site: &Site, to: Port| {
            let leg = |from, to| engine.leg(number, from, to);
            let (Some(there), Some(onward)) = (leg(from, site.port), leg(site.port, to)) else { return false };
            let through = there + Leg { distance: site.unload_distance, time: site.unload_time } + onward;
            leg(from, to).is_none_or(|direct| through.distance < direct.distance || through.time < direct.time)
        };
        let onward = sites.clone().chain(entries.clone());
        let from_sites = sites.clone().flat_map(|from| onward.clone().chain([truck.home()]).map(move |to| (from, to)));
        let mut legs = onward.clone().map(|to| (truck.depot, to)).chain(from_sites);
        legs.any(|(from, to)| problem.sites.iter().any(|site| is_shortcut(from, site, to)))
    })
}

/// By Bellman and Ford, over one day's arcs of one type of truck: a way past other tasks can be the quickest.
fn time_from_and_to_depot(arcs: &mut [Arc], tasks: usize) {
    let index = |call: Call| 2 * call.task as usize + usize::from(call.approach);
    let [before, after] = [0, 1].map(|near| {
        let (mut least, mut has_changed) = (vec![Window::NEVER; 2 * tasks], true);
        while std::mem::take(&mut has_changed) {
            for arc in arcs.iter() {
                let ends = [arc.way.from, arc.way.to].map(|call| call.map(index));
                let time = ends[near].map_or(0, |end| least[end]) + arc.leg.time;
                if let Some(far) = ends[1 - near].filter(|&far| time < least[far]) {
                    (least[far], has_changed) = (time, true);
                }
            }
        }
        move |call: Option<Call>| call.map_or(0, |call| least[index(call)])
    });
    arcs.iter_mut().for_each(|arc| (arc.before, arc.after) = (before(arc.way.from), after(arc.way.to)));
}

impl Visit {
    /// Those that have an arc, by day and then task.
    pub fn all(arcs: &[Arc], program: &mut Program) -> Vec<Self> {
        let mut visits = BTreeMap::<_, [Vec<usize>; 2]>::new();
        for (number, &Arc { way, .. }) in arcs.iter().enumerate() {
            for (end, call) in [way.to, way.from].into_iter().enumerate() {
                call.into_iter().for_each(|call| visits.entry((way.day, call.task)).or_default()[end].push(number));
            }
        }
        let visit = |((day, task), [arcs_in, arcs_out]): ((u32, u32), [Vec<usize>; 2])| {
            let name = format!("d{}_t{}", day + 1, task + 1);
            Self { day, task, served: program.binary(format!("serve_{name}")), name, arcs_in, arcs_out }
        };
        visits.into_iter().map(visit).collect()
    }
}

/// Names hold only numbers, and the ids are escaped here, so that no id can break a file.
pub(super) fn legend(problem: &Problem) -> Vec<String> {
    let quoted = |id: &str| format!("\"{}\"", id.escape_default().take(MOST_LETTERS).collect::<String>());
    let mut lines = vec![
        format!("Dustcart's exact model of {}.", quoted(&problem.name)),
        format!("{PREFIX}d1_k2_t3a_s1_t4b: on day 1 a truck of type 2 serves task 3 in its first direction,"),
        "unloads at site 1, and goes on to task 4 in its second direction.".into(),
    ];
    lines.extend((1..).zip(&problem.trucks).map(|(number, truck)| format!("k{number} is {}", quoted(&truck.name))));
    lines.extend((1..).zip(&problem.sites).map(|(number, site)| format!("s{number} is {}", quoted(&site.id))));
    lines.extend((1..).zip(&problem.tasks).map(|(number, task)| format!("t{number} is {}", quoted(&task.id))));
    lines
}
