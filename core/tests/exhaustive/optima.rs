//! The default search reaches the optimum, and the whole front.

use std::collections::BTreeSet;

use dustcart_core::Engine;
use dustcart_core::campaign::Objective::{self, Cost, Longest, Trucks};
use dustcart_core::campaign::Settings;
use dustcart_core::model::Problem;

use crate::oracle::{self, Optimum};
use crate::trial::{on_every_seed, search, settings};
use crate::{city_rules, problems};

pub const EFFORT: u64 = 60_000;
const FRONT_EFFORT: u64 = 100_000;

fn reaches_the_optimum(make: fn(u64) -> Problem, seeds: u64) {
    on_every_seed(seeds, |seed| {
        let engine = Engine::new(make(seed)).unwrap();
        let (best, best_plan) = oracle::front(engine.problem()).swap_remove(0);
        let (found, found_plan) = search(&engine, settings(EFFORT))?.swap_remove(0);
        if (found.unserved, found.cost) == (best.unserved, best.cost) {
            return Ok(());
        }
        Err(format!("\n  found   {found:?} {found_plan:?}\n  optimum {best:?} {best_plan:?}"))
    });
}

/// The points that no other beats on these objectives, each led by its unserved visits.
fn points(plans: &[Optimum], objectives: &[Objective]) -> BTreeSet<Vec<i64>> {
    let point = |(figures, _): &Optimum| {
        let values = [(Cost, figures.cost), (Longest, figures.longest), (Trucks, figures.trucks.into())];
        let wanted = values.into_iter().filter(|(objective, _)| objectives.contains(objective));
        [figures.unserved.into()].into_iter().chain(wanted.map(|(_, value)| value)).collect()
    };
    let all: BTreeSet<Vec<i64>> = plans.iter().map(point).collect();
    let beats = |one: &Vec<i64>, other: &Vec<i64>| one != other && one.iter().zip(other).all(|(a, b)| a <= b);
    all.iter().filter(|point| !all.iter().any(|other| beats(other, point))).cloned().collect()
}

fn finds_the_whole_front(objectives: &[Objective], seeds: u64) {
    on_every_seed(seeds, |seed| {
        let engine = Engine::new(problems::trade_offs(seed)).unwrap();
        let exact = points(&oracle::front(engine.problem()), objectives);
        let plans = search(&engine, Settings { objectives: objectives.to_vec(), ..settings(FRONT_EFFORT) })?;
        let found = points(&plans, objectives);
        if found == exact && plans.len() == exact.len() {
            return Ok(());
        }
        let (missed, instead) = (&exact - &found, &found - &exact);
        Err(format!("{} plans for {} points; missed {missed:?}, found instead {instead:?}", plans.len(), exact.len()))
    });
}

#[test]
fn optimum_on_streets_with_trips_shifts_and_fleet_limits() {
    reaches_the_optimum(problems::streets, 100);
}

#[test]
fn optimum_with_windows_truck_types_days_and_candidate_sites() {
    reaches_the_optimum(problems::operations, 200);
}

#[test]
fn optimum_under_protected_capacity() {
    reaches_the_optimum(problems::protected, 60);
}

#[test]
fn optimum_within_a_range() {
    reaches_the_optimum(problems::ranged, 60);
}

#[test]
fn optimum_under_each_rule_of_a_city() {
    reaches_the_optimum(city_rules::with_one_rule, 144);
}

#[test]
fn optimum_under_a_mix_of_those_rules() {
    reaches_the_optimum(city_rules::with_mixed_rules, 100);
}

#[test]
fn optimum_with_zones() {
    reaches_the_optimum(city_rules::with_zones, 48);
}

#[test]
fn front_of_cost_and_longest() {
    finds_the_whole_front(&[Cost, Longest], 24);
}

#[test]
fn front_of_cost_and_trucks() {
    finds_the_whole_front(&[Cost, Trucks], 24);
}

#[test]
fn front_of_cost_longest_and_trucks() {
    finds_the_whole_front(&[Cost, Longest, Trucks], 24);
}
