//! Made-up problems of three to seven tasks.

use dustcart_core::model::{
    Approach, Break, Budget, Link, Network, Port, Problem, Site, SoftWindow, Task, TruckSet, TruckType, Window,
};

use crate::dice::Dice;

pub const PORTS: u32 = 8;

/// Points, one-way and two-way streets, with trips, sites, shifts, fleet limits and truck costs.
pub fn streets(seed: u64) -> Problem {
    let dice = &mut Dice::new(seed);
    let mut problem = town(dice, seed);
    problem.sites = (0..dice.roll(0..=3)).map(|number| site(dice, number)).collect();
    let truck = &mut problem.trucks[0];
    truck.shift = dice.maybe(65, |dice| dice.roll(35..=90));
    truck.fixed_cost = dice.maybe(50, |dice| dice.roll(1..=30)).unwrap_or(0);
    truck.count = dice.maybe(25, |dice| dice.count(1..=4));
    problem.max_routes = dice.maybe(25, |dice| dice.count(1..=4));
    problem
}

/// Windows, trips, truck types, days and candidate sites, and now and then each of the rarer rules.
pub fn operations(seed: u64) -> Problem {
    let dice = &mut Dice::new(seed ^ 1 << 32);
    let mut problem = town(dice, seed);
    add_sites(dice, &mut problem);
    add_fleet(dice, &mut problem);
    add_windows(dice, &mut problem);
    add_days(dice, &mut problem);
    for add_rule in [add_weights, add_daily_caps, add_break, add_sides, add_unloading_by_load] {
        if dice.chance(25) {
            add_rule(dice, &mut problem);
        }
    }
    problem
}

/// [`streets`] with deviations, under a fixed budget or a service level.
pub fn protected(seed: u64) -> Problem {
    let (mut problem, dice) = (streets(seed), &mut Dice::new(seed ^ 2 << 32));
    problem.trucks[0].capacity += dice.roll(0..=14);
    for task in &mut problem.tasks {
        task.deviation = task.load as f64 * dice.pick(&[0.0, 0.1, 0.25, 0.5, 0.75]);
    }
    problem.protection = Some(match dice.chance(35) {
        true => Budget::Gamma(dice.pick(&[0.5, 1.0, 1.5, 2.0, 2.75, 9.0])),
        false => Budget::ServiceLevel(dice.pick(&[0.6, 0.7, 0.8, 0.9, 0.95])),
    });
    problem
}

/// [`streets`] and [`operations`] in turn, where most trucks have a range.
pub fn ranged(seed: u64) -> Problem {
    let (mut problem, dice) = ([streets, operations][seed as usize % 2](seed), &mut Dice::new(seed ^ 3 << 32));
    problem.trucks.iter_mut().for_each(|truck| truck.range = dice.maybe(85, |dice| dice.roll(20..=55)));
    problem
}

/// For fronts: two in three are [`streets`], the rest [`operations`].
pub fn trade_offs(seed: u64) -> Problem {
    if seed % 3 == 2 { operations(seed) } else { streets(seed) }
}

fn town(dice: &mut Dice, seed: u64) -> Problem {
    let links = links(dice);
    let tasks = (0..dice.roll(3..=7)).map(|number| task(dice, number, &links)).collect();
    let truck = TruckType::new("0", 0, dice.roll(6..=14));
    Problem::new(format!("made-up-{seed}"), Network::Graph { ports: PORTS, links }, tasks, vec![truck])
}

pub fn port(dice: &mut Dice) -> Port {
    dice.below(PORTS as usize) as Port
}

/// A ring, so that every port can be reached, and some chords. Most links go both ways.
pub fn links(dice: &mut Dice) -> Vec<Link> {
    let speeds_differ = dice.chance(50);
    let mut links = Vec::new();
    for number in 0..PORTS + 5 {
        let from = if number < PORTS { number } else { port(dice) };
        let to = (from + if number < PORTS { 1 } else { dice.count(2..=6) }) % PORTS;
        let distance = dice.count(1..=9);
        let time = if speeds_differ { (distance + dice.count(0..=4)).saturating_sub(2).max(1) } else { distance };
        links.push(Link { from, to, distance, time });
        if dice.chance(70) {
            links.push(Link { from: to, to: from, distance, time });
        }
    }
    links
}

fn task(dice: &mut Dice, number: i64, links: &[Link]) -> Task {
    let (link, loading) = (dice.pick(links), dice.roll(0..=4));
    let street = Approach::street(link.from, link.to, link.distance.into(), i64::from(link.time) + loading);
    let approaches = match dice.below(4) {
        0 => vec![Approach::point(link.from, loading)],
        1 => vec![street],
        _ => vec![street, street.reversed()],
    };
    Task::new(number.to_string(), approaches, dice.roll(1..=6))
}

pub fn site(dice: &mut Dice, number: i64) -> Site {
    let unload_distance = dice.maybe(40, |dice| dice.roll(1..=5)).unwrap_or(0);
    Site { unload_distance, ..Site::new(format!("site-{number}"), port(dice), dice.roll(0..=5)) }
}

pub fn window(dice: &mut Dice, latest_opening: i64, least_width: i64) -> Window {
    let opens = dice.roll(0..=latest_opening);
    Window { opens, closes: opens + dice.roll(least_width..=3 * least_width) }
}

fn add_sites(dice: &mut Dice, problem: &mut Problem) {
    for number in 0..dice.pick(&[0, 1, 2, 2, 2, 3, 3, 3]) {
        let opening_cost = dice.maybe(70, |dice| dice.roll(0..=20));
        let hours = Vec::from_iter(dice.maybe(20, |dice| window(dice, 30, 40)));
        problem.sites.push(Site { opening_cost, hours, ..site(dice, number) });
    }
    problem.max_open_sites = dice.maybe(50, |dice| dice.pick(&[1, 1, 2]));
}

fn add_fleet(dice: &mut Dice, problem: &mut Problem) {
    let kinds = dice.pick(&[1, 2, 2, 2, 3]);
    let truck = |number: u32| TruckType {
        count: dice.maybe(50, |dice| dice.count(1..=3)),
        fixed_cost: dice.maybe(75, |dice| dice.roll(1..=40)).unwrap_or(0),
        distance_cost: dice.pick(&[1, 1, 2, 3]),
        shift: dice.maybe(50, |dice| dice.roll(45..=100)),
        hours: dice.maybe(30, |dice| window(dice, 15, 55)),
        ..TruckType::new(number.to_string(), dice.maybe(30, port).unwrap_or(0), dice.roll(5..=14))
    };
    problem.trucks = (0..kinds).map(truck).collect();
    problem.max_routes = dice.maybe(15, |dice| dice.count(2..=4));
}

/// A soft window lies inside the hard one, where a task has both.
fn add_windows(dice: &mut Dice, problem: &mut Problem) {
    for task in &mut problem.tasks {
        task.windows.extend(dice.maybe(45, |dice| window(dice, 50, 15)));
        let hard = task.windows.first().copied().unwrap_or(Window { opens: 0, closes: 70 });
        task.soft_window = dice.maybe(50, |dice| {
            let opens = dice.roll(hard.opens..=hard.closes);
            let window = Window { opens, closes: (opens + dice.roll(0..=10)).min(hard.closes) };
            SoftWindow { window, early_rate: dice.pick(&[0.0, 0.25, 1.0, 2.0]), late_rate: dice.pick(&[0.5, 1.0, 3.0]) }
        });
    }
}

fn add_days(dice: &mut Dice, problem: &mut Problem) {
    problem.days = dice.pick(&[1, 2, 2, 2, 3]);
    let choices: &[&[u32]] = match problem.days {
        1 => &[&[]],
        2 => &[&[], &[], &[], &[0b11], &[0b01], &[0b10]],
        _ => &[&[], &[], &[0b111], &[0b101], &[0b001, 0b100], &[0b011, 0b110], &[0b011, 0b101, 0b110]],
    };
    problem.tasks.iter_mut().for_each(|task| task.patterns = dice.pick(choices).to_vec());
}

fn add_weights(dice: &mut Dice, problem: &mut Problem) {
    problem.tasks.iter_mut().for_each(|task| task.weight = dice.roll(0..=8));
    problem.trucks.iter_mut().for_each(|truck| truck.weight_capacity = dice.maybe(80, |dice| dice.roll(7..=16)));
}

fn add_daily_caps(dice: &mut Dice, problem: &mut Problem) {
    problem.tasks.iter_mut().for_each(|task| task.stops = dice.pick(&[1, 1, 2]));
    for truck in &mut problem.trucks {
        truck.day_load = dice.maybe(60, |dice| dice.roll(8..=18));
        truck.day_stops = dice.maybe(60, |dice| dice.count(2..=5));
    }
}

fn add_break(dice: &mut Dice, problem: &mut Problem) {
    problem.rest = Some(Break { window: window(dice, 40, 4), duration: dice.roll(3..=12) });
}

fn add_sides(dice: &mut Dice, problem: &mut Problem) {
    let every_type = (1 << problem.trucks.len()) - 1;
    for approach in problem.tasks.iter_mut().flat_map(|task| &mut task.approaches) {
        approach.trucks = TruckSet([dice.count(1..=every_type); _]);
    }
}

fn add_unloading_by_load(dice: &mut Dice, problem: &mut Problem) {
    problem.sites.iter_mut().for_each(|site| site.time_per_load = dice.pick(&[0.25, 0.5, 1.0, 1.5]));
}
