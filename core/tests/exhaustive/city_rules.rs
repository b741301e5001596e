//! Made-up problems of three to six tasks with the rules of a city's operation, alone and mixed.

use dustcart_core::model::{Network, Problem, TruckType, Wage, Window};

use crate::dice::Dice;
use crate::problems::{self, PORTS, links, port, site, window};

const RULES: [fn(&mut Dice, &mut Problem); 12] = [
    add_fractions,
    add_compartments,
    add_daily_capacity,
    add_profile,
    add_skip_costs,
    add_priorities,
    add_several_windows,
    add_time_out,
    add_end_depots,
    make_matrix,
    |_, problem| problem.quickest_paths = true,
    add_wages,
];

/// The older kinds of problem in turn, with each rule in turn.
pub fn with_one_rule(seed: u64) -> Problem {
    let (mut problem, dice) = (base(seed / RULES.len() as u64, seed), &mut Dice::new(seed ^ 4 << 32));
    RULES[seed as usize % RULES.len()](dice, &mut problem);
    problem
}

/// The same with zones.
pub fn with_zones(seed: u64) -> Problem {
    let (mut problem, dice) = (
        if seed.is_multiple_of(2) { base(seed / 2, seed) } else { with_one_rule(seed / 2) },
        &mut Dice::new(seed ^ 6 << 32),
    );
    problem.zones = vec!["north".into(), "south".into()];
    problem.tasks.iter_mut().for_each(|task| task.zone = dice.maybe(70, |dice| dice.count(0..=1)));
    problem
}

/// With about a third of the rules.
pub fn with_mixed_rules(seed: u64) -> Problem {
    let (mut problem, dice) = (base(seed, seed), &mut Dice::new(seed ^ 5 << 32));
    for add_rule in RULES {
        if dice.chance(35) {
            add_rule(dice, &mut problem);
        }
    }
    problem
}

fn base(turn: u64, seed: u64) -> Problem {
    let makers = [problems::streets, problems::operations, problems::protected, problems::ranged];
    let mut problem = makers[turn as usize % makers.len()](seed);
    problem.tasks.truncate(6);
    problem
}

fn add_fractions(dice: &mut Dice, problem: &mut Problem) {
    let count = dice.roll(2..=3) as usize;
    let all = (1 << count) - 1;
    problem.fractions = ["paper", "glass", "packaging"][..count].iter().map(ToString::to_string).collect();
    problem.tasks.iter_mut().for_each(|task| task.fraction = dice.below(count) as u8);
    problem.sites.iter_mut().for_each(|site| site.accepts = Some(dice.roll(1..=all) as u16));
    let accepted = problem.sites.iter().fold(0, |set, site| set | site.accepts.unwrap_or(0));
    if let Some(site) = problem.sites.last_mut() {
        site.accepts = site.accepts.map(|own| own | all as u16 & !accepted);
    }
    problem.trucks.iter_mut().skip(1).for_each(|truck| truck.fractions = Some(dice.roll(1..=all) as u16));
}

fn add_compartments(dice: &mut Dice, problem: &mut Problem) {
    add_fractions(dice, problem);
    for (number, truck) in problem.trucks.iter_mut().enumerate() {
        if number == 0 || dice.chance(50) {
            let room = |_| if number > 0 && dice.chance(25) { 0 } else { dice.roll(5..=9) };
            truck.compartments = problem.fractions.iter().map(room).collect();
            (truck.capacity, truck.fractions) = (truck.compartments.iter().sum(), None);
        }
    }
}

fn add_daily_capacity(dice: &mut Dice, problem: &mut Problem) {
    if problem.sites.is_empty() {
        problem.sites = (0..2).map(|number| site(dice, number)).collect();
    }
    problem.sites.iter_mut().for_each(|site| site.daily_capacity = dice.maybe(70, |dice| dice.roll(5..=14)));
}

/// A second type of truck, on streets of its own that may leave a port cut off.
fn add_profile(dice: &mut Dice, problem: &mut Problem) {
    let (mut links, cut_off) = (links(dice), port(dice));
    let truck = TruckType { name: "other".into(), profile: 1, ..problem.trucks[0].clone() };
    links.retain(|link| cut_off == truck.depot || link.from != cut_off && link.to != cut_off);
    problem.profiles = vec![Network::Graph { ports: PORTS, links }];
    problem.trucks.push(TruckType { fixed_cost: dice.roll(0..=10), ..truck });
    // A street is driven while it is served, which a profile without it could not.
    for way in problem.tasks.iter_mut().flat_map(|task| &mut task.approaches).filter(|way| way.entry != way.exit) {
        way.trucks = way.trucks & (0..problem.trucks.len() - 1).collect();
    }
}

fn add_skip_costs(dice: &mut Dice, problem: &mut Problem) {
    problem.tasks.iter_mut().for_each(|task| task.skip_cost = dice.maybe(70, |dice| dice.roll(0..=45)));
}

fn add_priorities(dice: &mut Dice, problem: &mut Problem) {
    problem.tasks.iter_mut().for_each(|task| task.priority = dice.pick(&[0, 0, 1, 4]));
    problem.max_routes = Some(1);
    problem.trucks.iter_mut().for_each(|truck| truck.day_stops = Some(dice.count(2..=3)));
}

/// Without soft windows, which never make a truck wait for a later hard one.
fn add_several_windows(dice: &mut Dice, problem: &mut Problem) {
    let mut several = |width: i64| {
        let mut now = -1;
        let next = |_| {
            let Window { opens, closes } = window(dice, 20, width);
            let later = Window { opens: now + 1 + opens, closes: now + 1 + closes };
            now = later.closes;
            later
        };
        (0..3).map(next).collect()
    };
    problem.tasks.iter_mut().for_each(|task| task.soft_window = None);
    problem.tasks.iter_mut().step_by(2).for_each(|task| task.windows = several(3));
    problem.sites.iter_mut().step_by(2).for_each(|site| site.hours = several(10));
}

fn allow_late_starts(dice: &mut Dice, problem: &mut Problem) {
    for truck in &mut problem.trucks {
        truck.latest_start = dice.maybe(75, |dice| truck.departure().opens + dice.roll(1..=30));
    }
    for task in problem.tasks.iter_mut().filter(|task| task.windows.is_empty() && task.soft_window.is_none()) {
        task.windows.extend(dice.maybe(50, |dice| window(dice, 50, 15)));
    }
}

fn add_time_out(dice: &mut Dice, problem: &mut Problem) {
    allow_late_starts(dice, problem);
    problem.trucks.iter_mut().for_each(|truck| truck.time_out = dice.maybe(85, |dice| dice.roll(30..=70)));
}

fn add_end_depots(dice: &mut Dice, problem: &mut Problem) {
    let trucks = problem.trucks.iter_mut().filter(|truck| truck.profile == 0);
    trucks.for_each(|truck| truck.end_depot = Some(port(dice)));
}

/// Its entries need not keep the triangle inequality.
fn make_matrix(dice: &mut Dice, problem: &mut Problem) {
    let mut entries =
        || (0..PORTS * PORTS).map(|place| if place % (PORTS + 1) == 0 { 0 } else { dice.count(4..=12) }).collect();
    problem.network = Network::Matrix { ports: PORTS, distances: entries(), times: entries() };
}

fn add_wages(dice: &mut Dice, problem: &mut Problem) {
    if dice.chance(50) {
        allow_late_starts(dice, problem);
    }
    for truck in &mut problem.trucks {
        truck.wage = Wage {
            rate: dice.pick(&[0.5, 1.0, 3.0]),
            regular: dice.roll(20..=50),
            premium: dice.pick(&[0.0, 0.5, 2.0]),
        };
        truck.distance_cost *= i64::from(dice.chance(80));
    }
}
