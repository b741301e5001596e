//! Seeded random problems for this crate's tests.

use std::time::Duration;

use crate::Engine;
use crate::campaign::{Campaign, Host, Limit, Settings, Solution, run_locally};
use crate::model::*;
use crate::random::Random;
use crate::unit::Watch;

/// A clock that stands still.
pub struct Unhurried;

impl Host for Unhurried {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }
}

impl Watch for Unhurried {
    fn elapsed(&self) -> Duration {
        Duration::ZERO
    }

    fn is_interrupted(&self) -> bool {
        false
    }
}

pub fn effort(iterations: u64) -> Settings {
    Settings::new(Limit::Effort(iterations))
}

pub fn solve(engine: &Engine, settings: Settings, start: Option<&Plan>) -> Solution {
    let solution = run_locally(engine, Campaign::new(engine, settings, start).unwrap(), &Unhurried);
    assert_eq!(solution.warning, None);
    solution
}

/// A square grid of streets, some one-way, whose times differ from their lengths.
pub fn grid(side: u32, random: &mut Random) -> Vec<Link> {
    let mut links = Vec::new();
    for from in 0..side * side {
        for to in [(from % side + 1 < side).then_some(from + 1), (from + side < side * side).then_some(from + side)]
            .into_iter()
            .flatten()
        {
            let (distance, time) = (5 + random.below(20) as u32, 3 + random.below(10) as u32);
            links.push(Link { from, to, distance, time });
            if from < side || from % side == 0 || to == from + side || random.chance(0.7) {
                links.push(Link { from: to, to: from, distance, time });
            }
        }
    }
    links
}

/// Points and streets on a grid, with a capacity of about eight tasks.
pub fn town(tasks: usize, random: &mut Random) -> Problem {
    let side = 3 + (tasks as f64).sqrt() as u32;
    let links = grid(side, random);
    let task = |number: usize| {
        let link = random.pick(&links);
        let street = Approach::street(link.from, link.to, link.distance.into(), i64::from(link.time) + 5);
        let approaches = match random.below(3) {
            0 => vec![Approach::point(link.from, 5)],
            1 => vec![street],
            _ => vec![street, street.reversed()],
        };
        Task::new(number.to_string(), approaches, 1 + random.below(9) as Load)
    };
    let tasks = (0..tasks).map(task).collect();
    Problem::new("town", Network::Graph { ports: side * side, links }, tasks, vec![TruckType::new("truck", 0, 40)])
}

/// A town to which each optional rule is added with the given chance.
pub fn town_with_rules(tasks: usize, chance: f64, random: &mut Random) -> Problem {
    let mut problem = town(tasks, random);
    let ports = problem.network.ports();
    let day = 60 * (ports as f64).sqrt() as Time + 300;
    let mut rules: Vec<bool> = (0..14).map(|_| random.chance(chance)).collect();
    let mut next = || rules.pop().unwrap();
    if random.chance(0.7) {
        problem.sites = (0..3).map(|site| Site::new(format!("site {site}"), random.below(ports) as Port, 10)).collect();
        problem.trucks[0].shift = Some(day);
    }
    if next() {
        problem.trucks[0].fixed_cost = 50;
        let depot = random.below(ports) as Port;
        problem.trucks.push(TruckType {
            depot,
            capacity: 70,
            count: Some(2),
            fixed_cost: 90,
            distance_cost: 2,
            ..problem.trucks[0].clone()
        });
        for task in problem.tasks.iter_mut().filter(|task| task.approaches.len() == 2).step_by(3) {
            (0..2).for_each(|side| task.approaches[side].trucks = TruckSet::from_iter([side]));
        }
    }
    if next() {
        problem.max_routes = Some(1 + tasks as u32 / 8);
    }
    if next() {
        problem.days = 3;
        problem
            .tasks
            .iter_mut()
            .for_each(|task| task.patterns = random.pick(&[&[][..], &[0b011, 0b101], &[0b111], &[0b010]]).to_vec());
    }
    let mut window = |width: Time| {
        let opens = random.below(day as usize / 2) as Time;
        Window { opens, closes: opens + width }
    };
    if next() {
        problem.tasks.iter_mut().step_by(2).for_each(|task| task.windows = vec![window(day / 3)]);
        problem.sites.iter_mut().skip(1).for_each(|site| site.hours = vec![window(day / 2)]);
        problem.trucks.iter_mut().for_each(|truck| truck.hours = Some(Window { opens: 5, closes: 2 * day }));
    }
    if next() {
        let soft = |window| Some(SoftWindow { window, early_rate: 0.25, late_rate: 0.5 });
        problem.tasks.iter_mut().step_by(3).for_each(|task| task.soft_window = soft(window(20)));
    }
    if next() {
        problem.rest = Some(Break { window: Window { opens: day / 4, closes: day / 3 }, duration: 30 });
    }
    if next() {
        problem.tasks.iter_mut().for_each(|task| task.weight = 11 - task.load);
        problem.trucks[0].weight_capacity = Some(45);
    }
    if next() {
        (problem.trucks[0].day_load, problem.trucks[0].day_stops) = (Some(70), Some(15));
    }
    if next() {
        problem.sites.iter_mut().zip([0.3, 0.0, 1.0]).for_each(|(site, rate)| site.time_per_load = rate);
    }
    if next() {
        problem.sites.iter_mut().zip([20, 60, 5]).for_each(|(site, cost)| site.opening_cost = Some(cost));
        problem.max_open_sites = Some(1 + u32::from(next()));
    }
    if next() {
        problem.tasks.iter_mut().for_each(|task| task.deviation = 0.3 * task.load as f64);
        problem.protection = Some(Budget::ServiceLevel(0.9));
    }
    if next() {
        problem.tasks.iter_mut().for_each(|task| task.spread = 0.3 * task.load as f64);
        let scenario =
            |shift: usize| (0..tasks).map(|task| problem.tasks[task].load + ((task + shift) % 3) as Load - 1).collect();
        problem.demand = Some(
            [Demand::Poisson, Demand::Normal, Demand::Scenarios((0..3).map(scenario).collect())][random.below(3)]
                .clone(),
        );
    }
    if random.chance(chance) {
        problem.trucks[0].range = Some(day);
    }
    add_city_rules(&mut problem, day, chance, random);
    problem
}

fn add_city_rules(problem: &mut Problem, day: Time, chance: f64, random: &mut Random) {
    let (ports, load) = (problem.network.ports(), problem.tasks.iter().map(|task| task.load).sum::<Load>());
    if random.chance(chance) {
        problem.fractions = ["paper", "glass", "packaging"].map(String::from).into();
        problem.tasks.iter_mut().for_each(|task| task.fraction = random.below(3) as u8);
        problem.sites.iter_mut().zip([0b001, 0b110, 0b101]).for_each(|(site, set)| site.accepts = Some(set));
        if random.chance(0.6) {
            problem.trucks[0].compartments = vec![16, 12, 12];
        }
    }
    if random.chance(chance) {
        problem.sites.iter_mut().step_by(2).for_each(|site| site.daily_capacity = Some(load / 4));
    }
    if random.chance(chance) {
        let (mut links, cut_off) = (grid(ports.isqrt() as u32, random), ports as Port - 1);
        links.retain(|link| link.to != cut_off);
        problem.profiles.push(Network::Graph { ports: ports as u32, links });
        problem.trucks.push(TruckType { name: "other".into(), profile: 1, ..problem.trucks[0].clone() });
    }
    if random.chance(chance) {
        problem.tasks.iter_mut().step_by(2).for_each(|task| task.skip_cost = Some(random.below(60) as Cost));
        problem.tasks.iter_mut().for_each(|task| task.priority = random.below(3) as u32);
    }
    if random.chance(chance) {
        let spans =
            [(0, day / 6), (day / 4, day / 2), (2 * day / 3, 2 * day)].map(|(opens, closes)| Window { opens, closes });
        problem.tasks.iter_mut().step_by(3).for_each(|task| task.windows = spans.into());
        problem.sites.iter_mut().take(1).for_each(|site| site.hours = spans[1..].into());
    }
    let [is_limited, is_paid, ends_elsewhere, is_quickest] = [(); 4].map(|()| random.chance(chance));
    for truck in &mut problem.trucks {
        truck.latest_start = (is_limited || is_paid).then_some(day / 3);
        truck.time_out = is_limited.then_some(2 * day / 3);
        truck.wage = if is_paid { Wage { rate: 1.3, regular: day / 3, premium: 0.7 } } else { Wage::default() };
        truck.end_depot = ends_elsewhere.then_some(1);
    }
    problem.quickest_paths = is_quickest;
}

/// At random in a square of 60 by 60.
pub fn points(count: usize, random: &mut Random) -> Geometry {
    let points = (0..count).map(|_| [60.0 * random.unit(), 60.0 * random.unit()]).collect();
    Geometry { points, metric: Metric::Euclidean, factor: 1.0, rounding: Rounding::Nearest, pace: 1.0 }
}
