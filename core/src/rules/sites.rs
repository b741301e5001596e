//! Disposal sites: a truck unloads before it goes home, and only so many candidate sites open in a day.

use super::load::fills;
use super::{Breach, Drive, Family, Kind, RouteReport, Usage};
use crate::bits::members;
use crate::model::validate::{Checked, quantity, within};
use crate::model::{Cost, Problem, Site, limits};
use crate::random::Random;

static HOME_LOADED: Kind = Kind { describe: |_, _| "goes home without unloading".into(), alone: None };

static TOO_MANY: Kind = Kind {
    describe: |_, Breach { amount, limit, .. }| format!("{amount} candidate sites are open, over the limit of {limit}"),
    alone: None,
};

pub(super) struct Sites;

impl Family for Sites {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_site(|site| {
            within("its unloading cost", site.unload_distance, limits::LEG)?;
            quantity("its opening cost", site.opening_cost)
        })
    }

    fn check_route(&self, Drive { problem, route, .. }: &Drive, _: &mut RouteReport, breaches: &mut Vec<Breach>) {
        if !problem.sites.is_empty() && fills(problem, route).any(|fill| fill.emptied() == route.stops.len()) {
            breaches.push(HOME_LOADED.of(0));
        }
    }

    fn check_usage(&self, problem: &Problem, usage: &Usage, breaches: &mut Vec<Breach>) {
        let (candidates, limit) = (candidates(problem), problem.max_open_sites.map(i64::from));
        for (day, used) in usage.sites.iter().enumerate() {
            let breach = TOO_MANY.exceeded(0, (used & candidates).count_ones().into(), limit);
            breaches.extend(breach.map(|breach| Breach { day: Some(day), ..breach }));
        }
    }
}

pub(super) fn set_of(problem: &Problem, holds: impl Fn(&Site) -> bool) -> u64 {
    problem.sites.iter().enumerate().fold(0, |set, (index, site)| set | u64::from(holds(site)) << index)
}

/// The sites that cost something to open.
pub(crate) fn candidates(problem: &Problem) -> u64 {
    set_of(problem, |site| site.opening_cost.is_some())
}

pub(super) fn may_open(problem: &Problem) -> u64 {
    set_of(problem, |site| site.opening_cost.is_none() || problem.max_open_sites != Some(0))
}

pub(crate) fn opening_cost(problem: &Problem, sites: u64) -> Cost {
    members(sites).filter_map(|site| problem.sites[site].opening_cost).sum()
}

/// Some of the sites `offered`, drawn at random within the limit, for a day's trips to end at. As far as the limit goes,
/// there is one of each set that is `needed`.
pub(crate) fn draw(problem: &Problem, offered: u64, needed: &[u64], random: &mut Random) -> u64 {
    let (mut open, mut closed) = (offered & !candidates(problem), offered & candidates(problem));
    let most = closed.count_ones().min(problem.max_open_sites.unwrap_or(u32::MAX)) as usize;
    let wanted = random.below(most + 1);
    for opened in 0..most {
        let lacking = needed.iter().find(|&&sites| sites & open == 0 && sites & closed != 0);
        if lacking.is_none() && opened >= wanted {
            break;
        }
        let site = 1 << random.member(closed & lacking.unwrap_or(&u64::MAX));
        (open, closed) = (open | site, closed & !site);
    }
    open
}

/// The sites open `before`, after opening one of those `offered`, closing one, or both.
pub(crate) fn exchange(problem: &Problem, offered: u64, before: u64, random: &mut Random) -> Option<u64> {
    let candidates = Some(candidates(problem) & offered).filter(|&set| set != 0)?;
    let mut open = before ^ 1 << random.member(candidates);
    let is_over = (open & candidates).count_ones() > problem.max_open_sites.unwrap_or(u32::MAX);
    if open > before && before & candidates != 0 && (is_over || random.chance(0.5)) {
        open &= !(1 << random.member(before & candidates));
    }
    (open != 0).then_some(open)
}
