//! Cuts a plan into districts that can be annealed side by side (the decomposition by routes of Taillard,
//! 1993; Santini, Schneider, Vidal and Vigo, 2023, compare its kinds).

use std::collections::{BTreeMap, HashSet};

use super::priced::Priced;
use super::tied::Holders;
use crate::bits::members;
use crate::engine::Engine;
use crate::model::{Days, Problem, Route, Visit, limits};
use crate::random::Random;
use crate::rules::crews::zones;
use crate::travel::{Instance, Location, apart};

/// Tasks that stand for a route when its distance is judged. More cost time and draw much the same districts.
const SAMPLES: usize = 12;
/// No route joins a district that would then have more visits than this, whose matrices take 0.6 GB at worst.
pub(super) const MOST_VISITS: usize = 6_000;
/// Visits left out of the plan that one district takes on, so that it stays within that too.
const MOST_ADOPTED: usize = 1_500;

#[derive(Clone, Debug, Default)]
pub(super) struct District {
    /// Indices among the plan's routes.
    pub routes: Vec<usize>,
    /// `None` is the whole problem.
    pub visits: Option<Vec<Visit>>,
}

struct Sketch {
    index: usize,
    day: u32,
    visits: usize,
    locations: Vec<Location>,
}

impl Sketch {
    /// Between the distance of the nearest sample (`weight` 0) and the mean of all (1).
    fn distance(&self, from: &Location, weight: f32) -> f32 {
        let distances = self.locations.iter().map(|location| apart(location, from));
        let (least, sum) =
            distances.fold((f32::INFINITY, 0.0), |(least, sum), distance| (least.min(distance), sum + distance));
        least * (1.0 - weight) + sum / self.locations.len() as f32 * weight
    }
}

/// Compact groups of tasks of about equal size, for a problem that has no routes yet.
pub(super) fn regions(engine: &Engine, count: usize) -> Vec<District> {
    let mut tasks: Vec<u32> = engine.visits().iter().map(|visit| visit.task).collect();
    tasks.dedup();
    let sizes = engine.layout().bisect(&mut tasks, count);
    let (problem, mut regions, mut zones) = (engine.problem(), vec![Vec::new(); sizes.len()], BTreeMap::new());
    for (task, own) in
        tasks.into_iter().zip(sizes.into_iter().enumerate().flat_map(|(own, size)| std::iter::repeat_n(own, size)))
    {
        let region = problem.tasks[task as usize].zone.map_or(own, |zone| *zones.entry(zone).or_insert(own));
        regions[region].extend(problem.visits_to(task));
    }
    regions.iter_mut().for_each(|visits| visits.truncate(Instance::MOST_VISITS));
    regions.into_iter().map(|visits| District { routes: Vec::new(), visits: Some(visits) }).collect()
}

/// About `count` groups of neighbouring routes, with the tasks left out shared among them.
pub(super) fn carve(engine: &Engine, plan: &Priced, count: usize, random: &mut Random) -> Vec<District> {
    let locations = &engine.layout().locations;
    let sketch = |(index, route): (usize, &Route)| {
        let visits = route.tasks().count();
        let step = visits.div_ceil(SAMPLES);
        let locations =
            route.tasks().skip(random.below(step)).step_by(step).map(|task| locations[task as usize]).collect();
        Sketch { index, day: route.day, visits, locations }
    };
    let mut waiting: Vec<Sketch> =
        plan.routes().enumerate().map(sketch).filter(|sketch| sketch.visits <= MOST_VISITS).collect();
    let days_are_fixed = engine.visits().iter().all(|visit| visit.day.is_some());
    let (weight, pole) = (random.unit() as f32, locations[random.pick(engine.visits()).task as usize]);
    // The search takes each stint for a truck type.
    let most_routes = if plan.routes().any(|route| route.stint.is_some()) { limits::TRUCK_TYPES } else { usize::MAX };
    let (mut groups, mut centres): (Vec<Vec<usize>>, Vec<Location>) = Default::default();
    // Working inwards from the rim keeps what is left in one piece.
    while let Some(rim) =
        waiting.iter().max_by_key(|sketch| (days_are_fixed.then_some(sketch.day), sketch.distance(&pole, 1.0) as u64))
    {
        let (centre, day) = (random.pick(&rim.locations), rim.day);
        waiting.sort_by_cached_key(|sketch| {
            std::cmp::Reverse((days_are_fixed && sketch.day != day, sketch.distance(&centre, weight) as u64))
        });
        let share =
            waiting.iter().map(|sketch| sketch.visits).sum::<usize>() / count.saturating_sub(groups.len()).max(1);
        let (mut group, mut visits) = (Vec::new(), 0);
        while group.len() < most_routes
            && let Some(sketch) = waiting
                .pop_if(|next| visits == 0 || visits + next.visits / 2 < share && visits + next.visits <= MOST_VISITS)
        {
            visits += sketch.visits;
            group.push(sketch.index);
        }
        groups.push(group);
        centres.push(centre);
    }
    if groups.is_empty() {
        (groups, centres) = (vec![Vec::new()], vec![pole]);
    }
    share_visits(engine, plan, groups, &centres, random)
}

/// For each task, a group that passes close by: an optional one is worth serving only there. Empty if none is optional.
fn hosts(engine: &Engine, plan: &Priced, groups: &[Vec<usize>], random: &mut Random) -> Vec<Option<usize>> {
    if engine.problem().tasks.iter().all(|task| task.skip_cost.is_none()) {
        return Vec::new();
    }
    let mut hosts = vec![None; engine.problem().tasks.len()];
    for (group, routes) in groups.iter().enumerate() {
        routes
            .iter()
            .flat_map(|&index| plan.routes[index].route.tasks())
            .for_each(|task| hosts[task as usize] = Some(group));
    }
    // Visits are listed by location, so the last one served before a task, or after it, is near.
    let (mut tasks, mut last): (Vec<u32>, _) = (engine.visits().iter().map(|visit| visit.task).collect(), None);
    if random.chance(0.5) {
        tasks.reverse();
    }
    for task in tasks {
        last = hosts[task as usize].or(last);
        hosts[task as usize] = last;
    }
    hosts
}

/// Adds the visits that the plan leaves out.
fn share_visits(
    engine: &Engine,
    plan: &Priced,
    groups: Vec<Vec<usize>>,
    centres: &[Location],
    random: &mut Random,
) -> Vec<District> {
    let problem = engine.problem();
    let mut served: Vec<Days> = vec![0; problem.tasks.len()];
    for route in plan.routes() {
        route.tasks().for_each(|task| served[task as usize] |= 1 << route.day);
    }
    let mut adopted: Vec<Vec<(u32, Days)>> = vec![Vec::new(); groups.len()];
    let mut lacking: Vec<u32> = engine.visits().iter().map(|visit| visit.task).collect();
    lacking.dedup();
    lacking.retain(|&task| served[task as usize].count_ones() < problem.tasks[task as usize].frequency());
    random.shuffle(&mut lacking);
    let (mut room, hosts) = (vec![MOST_ADOPTED; groups.len()], hosts(engine, plan, &groups, random));
    let mut holders = Holders::new(engine, plan, &groups);
    lacking.sort_by_key(|&task| std::cmp::Reverse(problem.tasks[task as usize].left_out().urgency));
    for task in lacking {
        let (days, location) = (served[task as usize], &engine.layout().locations[task as usize]);
        let patterns = problem.patterns(&problem.tasks[task as usize]);
        let missing = patterns.into_iter().find(|pattern| days & !pattern == 0).unwrap_or(days) & !days;
        // The nearest district may be the one with no room, so others get a turn too.
        let remoteness =
            |&group: &usize| (apart(&centres[group], location) * (1.0 + 2.0 * random.unit() as f32)) as u64;
        let host = hosts.get(task as usize).copied().flatten().filter(|&group| room[group] > 0);
        let host = host.filter(|_| problem.tasks[task as usize].skip_cost.is_some());
        if let Some(group) = host.or_else(|| (0..groups.len()).filter(|&group| room[group] > 0).min_by_key(remoteness))
        {
            for day in members(missing.into()) {
                if let Some(group) = holders.adopt(task, day, group).filter(|&own| own == group || room[own] > 0) {
                    room[group] = room[group].saturating_sub(1);
                    adopted[group].push((task, 1 << day));
                }
            }
        }
    }
    let scattered = holders.scattered();
    let district = |(routes, adopted): (Vec<usize>, Vec<(u32, Days)>)| {
        let visits = visits_of(problem, routes.iter().map(|&index| &plan.routes[index].route), adopted, &scattered);
        District { routes, visits: Some(visits) }
    };
    groups.into_iter().zip(adopted).map(district).collect()
}

/// A task may change its days only in a district that holds all its visits, and its whole zone.
pub(super) fn visits_of<'a>(
    problem: &Problem,
    routes: impl Iterator<Item = &'a Route>,
    adopted: Vec<(u32, Days)>,
    scattered: &HashSet<zones::Group>,
) -> Vec<Visit> {
    let on_routes = routes.flat_map(|route| route.tasks().map(|task| (task, 1 << route.day)));
    let listed: Vec<(u32, Days)> = on_routes.chain(adopted).collect();
    let mut held: BTreeMap<u32, Days> = BTreeMap::new();
    listed.iter().for_each(|&(task, days)| *held.entry(task).or_default() |= days);
    let mut visits = Vec::with_capacity(listed.len());
    for (task, days) in listed.iter().filter_map(|(task, _)| held.remove_entry(task)) {
        let details = &problem.tasks[task as usize];
        if days.count_ones() == details.frequency()
            && zones::group(details).is_none_or(|zone| !scattered.contains(&zone))
        {
            visits.extend(problem.visits_to(task));
        } else {
            visits.extend(members(days.into()).map(|day| Visit { task, day: Some(day as u32) }));
        }
    }
    visits
}
