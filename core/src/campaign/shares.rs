//! Shares the fleet and the sites among the districts of one plan.

use std::collections::BTreeMap;

use super::districts::District;
use super::priced::Priced;
use crate::bits::members;
use crate::engine::Engine;
use crate::model::{Load, Site, TruckSet};
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::{Continuity, Target, Usage, sites};

pub(super) fn shares(
    engine: &Engine,
    plan: &Priced,
    districts: &[District],
    target: &Target,
    random: &mut Random,
) -> Vec<FleetShare> {
    let problem = engine.problem();
    let all = Usage::of(problem, plan.routes());
    let own: Vec<Usage> = districts
        .iter()
        .map(|district| Usage::of(problem, district.routes.iter().map(|&index| &plan.routes[index].route)))
        .collect();
    let is_whole = districts.iter().all(|district| district.visits.is_none());
    let sites: Vec<u64> = all
        .sites
        .iter()
        .map(|&used| if is_whole { engine.prepared.usable.any_sites() } else { fixed_sites(engine, used) })
        .collect();
    let (trucks, routes) = (all.trucks.clone(), vec![0; sites.len()]);
    let blank = FleetShare {
        elsewhere: trucks.clone(),
        trucks,
        routes,
        sites,
        intake: all.tipped.clone(),
        ..FleetShare::default()
    };
    let mut shares = vec![blank; districts.len()];
    // Routes part while a plan is warm, and a balance fills up each new one, so their number could only grow. Porto's went from 16 to
    // 21, of which some had two trips and some three.
    let may_add_routes = problem.shape.balance.is_none() || plan.visits() < engine.visits().len();
    for day in 0..problem.days as usize {
        let needs: Vec<Needs> = districts.iter().map(|district| needs(engine, district, day)).collect();
        let claims = |share: &dyn Fn(TruckSet, u8) -> f64| -> Vec<f64> {
            let claim = |needs: &Needs| {
                needs.iter().map(|(&(trucks, fraction), load)| load * share(trucks, fraction)).sum::<f64>()
            };
            needs.iter().map(|needs| claim(needs) + 1e-6).collect()
        };
        // The same draw for routes and the first type, so that they land together. Each further type moves it on, or a
        // fleet listed truck by truck would all go to one district.
        let offset = random.unit();
        for (truck, details) in problem.trucks.iter().enumerate() {
            let claims = claims(&|trucks, _| if trucks.contains(truck) { 1.0 / f64::from(trucks.len()) } else { 0.0 });
            let used: Vec<i64> = own.iter().map(|usage| usage.trucks[day][truck].into()).collect();
            let (limit, offset) = (details.count.map(i64::from), (offset + truck as f64 * GOLDEN_SECTION).fract());
            let parts = apportion(limit, all.trucks[day][truck].into(), &used, &claims, offset);
            for ((share, part), used) in shares.iter_mut().zip(parts).zip(used) {
                share.trucks[day][truck] = part.try_into().unwrap_or(u32::MAX);
                share.elsewhere[day][truck] -= used as u32;
            }
        }
        let routes = |usage: &Usage| i64::from(usage.trucks[day].iter().sum::<u32>());
        let (limit, used) =
            (problem.max_routes.into_iter().chain(target.routes).min(), Vec::from_iter(own.iter().map(routes)));
        let parts = apportion(limit.map(i64::from), routes(&all), &used, &claims(&|_, _| 1.0), offset);
        for ((share, part), used) in shares.iter_mut().zip(parts).zip(used) {
            share.routes[day] = if may_add_routes { part } else { part.min(used) }.try_into().unwrap_or(u32::MAX);
        }
        for (number, site @ Site { daily_capacity, .. }) in
            problem.sites.iter().enumerate().filter(|_| !all.tipped.is_empty())
        {
            let used: Vec<Load> = own.iter().map(|usage| usage.tipped[day][number]).collect();
            let mut claims = claims(&|_, fraction| f64::from(site.accepts(fraction)));
            // Spread over all, what a site has left might be too little for any to use.
            if !plan.routes.is_empty() {
                claims.iter_mut().for_each(|claim| *claim *= libm::pow(random.exponential(), 3.0) + 1e-6);
            }
            let parts = apportion(*daily_capacity, all.tipped[day][number], &used, &claims, offset);
            shares.iter_mut().zip(parts).for_each(|(share, part)| share.intake[day][number] = part);
        }
    }
    if problem.earlier.binds() {
        let Continuity { carries_on, moved } = engine.prepared.ties.follow(problem, plan.routes());
        let claims: Vec<f64> = districts.iter().map(|district| district.routes.len() as f64 + 1e-6).collect();
        let room = problem.earlier.max_moved.map(|limit| moved.room(limit));
        let parts = apportion(room.map(i64::abs), 0, &vec![0; districts.len()], &claims, random.unit());
        for ((share, district), part) in shares.iter_mut().zip(districts).zip(parts) {
            share.carries_on = district.routes.iter().map(|&index| carries_on[index]).collect();
            share.moves = room.map(|room| room.signum() * part);
        }
    }
    shares
}

/// Steps of this size spread most evenly round a circle.
const GOLDEN_SECTION: f64 = 0.618_033_988_75;

/// A district's load on one day, by the trucks that can collect it and its fraction. Empty tasks count a little.
type Needs = BTreeMap<(TruckSet, u8), f64>;

fn needs(engine: &Engine, district: &District, day: usize) -> Needs {
    let mut needs = Needs::new();
    for visit in district.visits.iter().flatten().filter(|visit| visit.day.is_none_or(|fixed| fixed as usize == day)) {
        let (task, trucks) =
            (&engine.problem().tasks[visit.task as usize], engine.prepared.usable.trucks_for(visit.task));
        *needs.entry((trucks, task.fraction)).or_default() += task.load as f64 + 0.01;
    }
    needs
}

/// What each uses now, plus its part of what is spare, or less its part of what is too much.
fn apportion(limit: Option<i64>, in_use: i64, used: &[i64], claims: &[f64], offset: f64) -> Vec<i64> {
    let Some(limit) = limit else { return vec![i64::MAX / 2; used.len()] };
    let (spare, total) = (limit - in_use, claims.iter().sum::<f64>());
    // Even the least claim takes a whole truck.
    let each = i64::from(spare >= 4 * used.len() as i64);
    let spare = spare - each * used.len() as i64;
    let (mut claimed, mut given) = (0.0, 0);
    let part = |(&used, claim): (&i64, &f64)| {
        claimed += claim;
        let so_far = ((spare.abs() as f64 * (claimed / total) + offset) as i64).min(spare.abs());
        (used + each + spare.signum() * (so_far - std::mem::replace(&mut given, so_far))).max(0)
    };
    used.iter().zip(claims).map(part).collect()
}

/// What a visit with no site counts as: more than any haul, yet they add up.
const STRANDED: f64 = 1e30;

/// Districts cannot agree on which candidates to open, so they keep those in use. With none in use,
/// sites are added greedily while they save more driving than they cost.
fn fixed_sites(engine: &Engine, used: u64) -> u64 {
    let (problem, screening, usable) = (engine.problem(), &engine.screening, engine.prepared.usable.any_sites());
    let candidates = sites::candidates(problem) & usable;
    let mut open = usable & !candidates | used;
    if used & candidates != 0 || candidates == 0 {
        return open;
    }
    let truck = &problem.trucks[0];
    let daily_cost = |open: u64| {
        let hauling = engine.visits().iter().map(|visit| {
            let accepts = |&site: &usize| problem.sites[site].accepts(problem.tasks[visit.task as usize].fraction);
            let legs =
                members(open).filter(accepts).filter_map(|site| screening.to_site(problem, visit.task as usize, site));
            let trips = problem.tasks[visit.task as usize].load as f64 / truck.capacity.max(1) as f64;
            legs.min().map_or(STRANDED, |leg| 2.0 * (leg.distance * truck.distance_cost.max(1)) as f64 * trips)
        });
        hauling.sum::<f64>() / f64::from(problem.days) + sites::opening_cost(problem, open) as f64
    };
    for _ in 0..problem.max_open_sites.unwrap_or(u32::MAX).min(candidates.count_ones()) {
        let options = members(candidates & !open).map(|site| open | 1 << site).chain((open != 0).then_some(open));
        open = options
            .map(|open| (daily_cost(open), open))
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .map_or(open, |(_, open)| open);
    }
    open
}
