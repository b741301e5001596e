//! The limits and prices that one unit works under.

use super::instance::{Code, Instance, hours_of};
use super::scan::{HORIZON, Hours};
use crate::Engine;
use crate::model::{Break, Cost, Load, Problem, Time, Window};
use crate::uncertainty::{Overflow, Protection};
use crate::unit::Aim;

/// Chooses, at compile time, which rules the search pays for.
pub(crate) trait Rules: Send + Sync + 'static {
    /// Routes keep a list of trips.
    const TRIPS: bool;
    /// Any of: the clock, weight, daily caps, unloading time by load, uncertain loads.
    const RICH: bool;
}

pub(crate) struct OneTrip;
pub(crate) struct ManyTrips;
pub(crate) struct AllRules;

impl Rules for OneTrip {
    const TRIPS: bool = false;
    const RICH: bool = false;
}

impl Rules for ManyTrips {
    const TRIPS: bool = true;
    const RICH: bool = false;
}

impl Rules for AllRules {
    const TRIPS: bool = true;
    const RICH: bool = true;
}

/// Stands for a limit that was not set; sums of real quantities stay below it.
const NO_LIMIT: i64 = i64::MAX / 2;
/// An overload of one mean load counts this share more than its size.
const BEND: f64 = 0.15;

#[derive(Clone, Debug)]
pub(crate) struct Truck {
    pub depot: u16,
    pub capacity: Load,
    pub rate: Cost,
    /// The shift, shortened to the unit's aim.
    pub shift: Time,
    pub legal_shift: Time,
    pub hours: Window,
    /// The same, as the scan needs it.
    pub day: Hours,
    pub weight_capacity: Load,
    pub day_load: Load,
    pub day_stops: i64,
    /// Load units that one weight unit too many counts as.
    pub load_per_weight: f64,
    /// The weight of an overload's square. Without it a low price would empty whole routes into others.
    pub bend: f64,
}

pub(crate) struct Rulebook<'a> {
    pub instance: &'a Instance,
    pub problem: &'a Problem,
    pub trucks: Vec<Truck>,
    pub has_sites: bool,
    pub has_clock: bool,
    /// There are hard windows, and they end well before the scan's horizon.
    pub has_margins: bool,
    /// Those windows are all there is to the clock.
    pub has_plain_clock: bool,
    pub has_soft_windows: bool,
    pub unloads_by_load: bool,
    pub rest: Option<Break>,
    pub protection: Option<&'a Protection>,
    pub overflow: Option<&'a Overflow>,
    /// What an overflow costs, for each truck type and then each way.
    pub overflow_costs: Vec<Vec<f64>>,
    /// The one price of every overflow, where risk is an objective of its own.
    pub risk_price: Option<f64>,
    pub mean_load: Load,
}

impl<'a> Rulebook<'a> {
    pub fn new(engine: &'a Engine, instance: &'a Instance, aim: &Aim) -> Self {
        let problem = engine.problem();
        let total_load: Load = instance.jobs.iter().map(|job| job.load).sum();
        let mean_load = (total_load / instance.jobs.len().max(1) as Load).max(1);
        let trucks = problem.trucks.iter().zip(&instance.depots).map(|(truck, &depot)| Truck {
            depot,
            capacity: truck.capacity,
            rate: truck.distance_cost,
            shift: truck.shift.unwrap_or(NO_LIMIT).min(aim.longest.unwrap_or(NO_LIMIT)),
            legal_shift: truck.shift.unwrap_or(NO_LIMIT),
            hours: truck.hours.unwrap_or(Window::ALWAYS),
            day: hours_of(truck.hours.unwrap_or(Window::ALWAYS)),
            weight_capacity: truck.weight_capacity.unwrap_or(NO_LIMIT),
            day_load: truck.day_load.unwrap_or(NO_LIMIT),
            day_stops: truck.day_stops.map_or(NO_LIMIT, i64::from),
            bend: if instance.jobs.len() > super::TINY { BEND / mean_load as f64 } else { 0.0 },
            load_per_weight: truck.capacity as f64 / truck.weight_capacity.unwrap_or(1).max(1) as f64,
        });
        let overflow = engine.overflow().filter(|_| !aim.nominal);
        let overflow_cost = |truck: usize, code: Code| {
            let detail = instance.detail(code);
            let detour = || engine.detour(truck, detail.origin, detail.approaches[code as usize % 2]).distance;
            aim.risk_price.unwrap_or_else(|| (detour() * problem.trucks[truck].distance_cost) as f64)
        };
        let overflow_costs = (0..problem.trucks.len())
            .filter(|_| overflow.is_some())
            .map(|truck| (0..2 * instance.jobs.len() as Code).map(|code| overflow_cost(truck, code)).collect());
        let has_soft_windows = instance.details.iter().any(|detail| detail.soft.is_some());
        let trucks: Vec<Truck> = trucks.collect();
        let windows = || {
            let all = instance.details.iter().map(|detail| detail.window).chain(trucks.iter().map(|truck| truck.hours));
            all.filter(|&window| window != Window::ALWAYS)
        };
        let is_near = |time: Time| time < Time::from(HORIZON / 2) || time >= Window::NEVER;
        let has_windows = windows().next().is_some();
        let has_margins = has_windows && windows().all(|window| is_near(window.opens) && is_near(window.closes));
        Self {
            instance,
            problem,
            has_sites: !problem.sites.is_empty(),
            has_clock: problem.rest.is_some() || has_soft_windows || has_windows,
            has_margins,
            has_plain_clock: has_margins && problem.rest.is_none() && !has_soft_windows,
            has_soft_windows,
            trucks,
            unloads_by_load: problem.sites.iter().any(|site| site.time_per_load > 0.0),
            rest: problem.rest,
            protection: engine.protection().filter(|_| !aim.nominal),
            overflow,
            overflow_costs: overflow_costs.collect(),
            risk_price: aim.risk_price,
            mean_load,
        }
    }

    /// Whether only [`AllRules`] prices it rightly.
    pub fn is_rich(&self) -> bool {
        let capped = |truck: &Truck| truck.weight_capacity.min(truck.day_load).min(truck.day_stops) < NO_LIMIT;
        self.has_clock
            || self.unloads_by_load
            || self.protection.is_some()
            || self.overflow.is_some()
            || self.trucks.iter().any(capped)
    }

    /// The share of the working day that the mean job's window rules out.
    pub fn window_tightness(&self) -> f64 {
        let windows = || self.instance.details[..self.instance.jobs.len()].iter().map(|detail| detail.window);
        let hours = self.trucks[0].hours;
        let latest = windows().map(|window| window.closes).filter(|&closes| closes < Window::NEVER).max().unwrap_or(0);
        let day = Window { closes: if hours.closes < Window::NEVER { hours.closes } else { latest }, ..hours };
        let ruled_out = |window: Window| (window.opens - day.opens).max(0) + (day.closes - window.closes).max(0);
        let shares =
            windows().map(|window| (ruled_out(window) as f64 / (day.closes - day.opens).max(1) as f64).min(1.0));
        shares.sum::<f64>() / self.instance.jobs.len().max(1) as f64
    }

    /// The part of an unloading's time that depends on the load.
    pub fn unloading_time(&self, truck: usize, site: Code, load: Load) -> Time {
        let site = &self.problem.sites[self.instance.detail(site).origin as usize];
        site.time_to_unload(load.min(self.trucks[truck].capacity)) - site.unload_time
    }

    /// The same for any node, which is nothing unless it is a site.
    #[inline(always)]
    pub fn extra_work(&self, truck: usize, code: Code, load: Load) -> Time {
        if self.unloads_by_load && self.instance.is_site(code) { self.unloading_time(truck, code, load) } else { 0 }
    }

    /// How far a day's totals are over their caps, in load units.
    #[inline]
    pub fn daily_excess(&self, truck: &Truck, load: Load, stops: i64) -> Load {
        (load - truck.day_load).max(0) + (stops - truck.day_stops).max(0).saturating_mul(self.mean_load).min(1 << 48)
    }
}

impl Truck {
    /// How far a trip is over this truck's capacities, in load units.
    #[inline(always)]
    pub fn excess<R: Rules>(&self, load: Load, weight: Load) -> Load {
        let overweight = R::RICH && weight > self.weight_capacity;
        let by_weight = if overweight {
            1 + ((weight - self.weight_capacity) as f64 * self.load_per_weight).min(1e14) as Load
        } else {
            0
        };
        (load - self.capacity).max(0) + by_weight
    }

    /// What a trip's excess counts as.
    #[inline(always)]
    pub fn bent(&self, excess: Load) -> Load {
        if excess == 0 { 0 } else { excess + (self.bend * excess as f64 * excess as f64).min(1e14) as Load }
    }

    /// The step in that from one excess to another, without rounding.
    #[inline(always)]
    pub fn bent_step(&self, before: Load, after: Load) -> f64 {
        (after - before) as f64 * (1.0 + self.bend * (after + before) as f64)
    }

    #[inline(always)]
    pub fn has_shift(&self) -> bool {
        self.shift < NO_LIMIT
    }

    #[inline(always)]
    pub fn overtime(&self, duration: Time) -> Time {
        (duration - self.shift).max(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    #[test]
    fn the_step_in_a_bent_excess_is_the_difference_of_its_ends() {
        let engine = Engine::new(crate::samples::town(40, &mut Random::new(1))).unwrap();
        let aim = Aim::default();
        let book = Rulebook::new(&engine, engine.whole(), &aim);
        let truck = &book.trucks[0];
        assert!(truck.bent(500) > 500);
        for (before, after) in [(0, 7), (3, 90), (500, 12)] {
            assert!((truck.bent_step(before, after) - (truck.bent(after) - truck.bent(before)) as f64).abs() <= 1.0);
        }
    }
}
