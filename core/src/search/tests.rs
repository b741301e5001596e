//! The search's running figures against the plain evaluator's.

use super::Search;
use super::directions::Directions;
use super::rulebook::{AllRules, ManyTrips, OneTrip, Rulebook, Rules};
use super::tour::Tour;
use super::unloading::{Unloading, nearest_site};
use crate::Engine;
use crate::model::{Problem, Site, Time, Window};
use crate::random::Random;
use crate::samples::{town, town_with_rules};
use crate::unit::{Aim, Grant};

fn whole_fleet(engine: &Engine) -> Grant {
    let (problem, days) = (engine.problem(), engine.problem().days as usize);
    Grant {
        trucks: vec![problem.trucks.iter().map(|truck| truck.count.unwrap_or(u32::MAX)).collect(); days],
        elsewhere: vec![vec![0; problem.trucks.len()]; days],
        routes: vec![problem.max_routes.unwrap_or(u32::MAX); days],
        sites: vec![engine.screening().sites; days],
    }
}

/// Walks hot, keeping some changes and undoing others. Returns the feasible and infeasible plans met.
fn walk<R: Rules>(engine: &Engine, book: &Rulebook, seed: u64) -> [usize; 2] {
    let grant = whole_fleet(engine);
    let mut search = Search::<R>::new(book, &grant, Random::new(seed));
    search.import(&[]);
    search.construct(0.5);
    let mut met = [0; 2];
    for step in 0..150 {
        search.penalties.load = if step % 50 < 25 { 2.0 } else { 1e3 };
        search.penalties.time = search.penalties.load / 4.0;
        search.disturb();
        search.conclude(search.scale);
        let evaluation = engine.evaluate(&search.export(&search.state.snapshot()));
        let (standing, totals) = (search.state.standing, evaluation.totals);
        let context = format!("seed {seed}, step {step}: {standing:?}, {totals:?}, {:?}", evaluation.violations);
        assert_eq!(standing.is_feasible(), evaluation.violations.is_empty(), "{context}");
        assert_eq!(
            search.state.tours.iter().map(|tour| tour.facts.distance).sum::<i64>(),
            totals.distance,
            "{context}"
        );
        assert_eq!(
            search.state.tours.iter().map(|tour| tour.facts.duration).max().unwrap_or(0),
            totals.longest,
            "{context}"
        );
        if standing.is_feasible() {
            // Each route's expected detours are rounded to a whole unit.
            let rounding = if book.overflow.is_some() { evaluation.routes.len() as f64 } else { 0.0 };
            assert!((standing.cost as f64 - totals.cost as f64 - totals.detour_cost).abs() <= rounding, "{context}");
        }
        met[usize::from(!standing.is_feasible())] += 1;
    }
    met
}

#[test]
fn incremental_figures_equal_the_evaluators_under_every_rule() {
    let mut met = [[0; 2]; 3];
    for seed in 0..120 {
        let chance = [0.0, 0.15, 0.5][seed as usize % 3];
        let engine = Engine::new(town_with_rules(10 + seed as usize % 30, chance, &mut Random::new(seed))).unwrap();
        let book = Rulebook::new(&engine, engine.whole(), &Aim::default());
        let (rules, seen) = match (book.is_rich(), book.has_sites) {
            (true, _) => (0, walk::<AllRules>(&engine, &book, seed)),
            (_, true) => (1, walk::<ManyTrips>(&engine, &book, seed)),
            _ => (2, walk::<OneTrip>(&engine, &book, seed)),
        };
        met[rules] = [met[rules][0] + seen[0], met[rules][1] + seen[1]];
    }
    assert!(met.as_flattened().iter().all(|&count| count > 50), "{met:?}");
}

fn one_tour(book: &Rulebook, visits: Vec<u32>) -> Tour {
    let mut tour = Tour::default();
    tour.visits = visits;
    tour.rebuild::<ManyTrips>(book);
    tour
}

#[test]
fn the_lateness_foreseen_for_a_relinking_is_what_it_brings() {
    let mut late = [0; 2];
    for seed in 0..30 {
        let mut random = Random::new(seed);
        let mut problem = town(10, &mut random);
        for task in problem.tasks.iter_mut().step_by(2) {
            let opens = random.below(200) as Time;
            task.window = Some(Window { opens, closes: opens + 100 });
        }
        let engine = Engine::new(problem).unwrap();
        let book = Rulebook::new(&engine, engine.whole(), &Aim::default());
        let tour = |visits: Vec<u32>| {
            let mut tour = Tour::default();
            tour.visits = visits;
            tour.rebuild::<AllRules>(&book);
            tour
        };
        let [one, other] = [0..5, 5..10].map(|jobs| tour(jobs.map(|job| 2 * job).collect()));
        for (gap, other_gap) in (0..6).flat_map(|gap| (0..6).map(move |other_gap| (gap, other_gap))) {
            let warp = tour([&one.visits[..gap], &other.visits[other_gap..]].concat()).facts.warp;
            assert_eq!(one.warp_joining(&book, gap, &other, other_gap), warp, "seed {seed}");
            late[usize::from(warp > 0)] += 1;
            if gap < other_gap {
                let mut visits = one.visits.clone();
                visits[gap..other_gap].reverse();
                visits[gap..other_gap].iter_mut().for_each(|code| *code = book.instance.flipped(*code));
                assert_eq!(
                    one.warp_reversing(&book, gap..other_gap, Time::MAX),
                    tour(visits).facts.warp,
                    "seed {seed}"
                );
            }
        }
    }
    assert!(late.iter().all(|&count| count > 100), "{late:?}");
}

#[test]
fn directions_are_the_best_of_all() {
    for seed in 0..30 {
        let engine = Engine::new(town(8, &mut Random::new(seed))).unwrap();
        let (instance, book) = (engine.whole(), Rulebook::new(&engine, engine.whole(), &Aim::default()));
        let with_ways = |ways: u32| (0..8).map(|job| 2 * job + (ways >> job & 1)).collect::<Vec<_>>();
        let best = (0..256).map(|ways| one_tour(&book, with_ways(ways)).facts.distance).min().unwrap();
        let (mut directions, mut visits, depot) = (Directions::default(), with_ways(0), instance.depots[0]);
        assert_eq!(directions.solve(instance, 0, depot, &visits, depot), best);
        directions.apply(&mut visits);
        assert_eq!(one_tour(&book, visits).facts.distance, best);
    }
}

#[test]
fn unloadings_are_the_best_of_all() {
    for seed in 0..30 {
        let mut problem =
            Problem { sites: vec![Site::new("a", 7, 0), Site::new("b", 20, 0)], ..town(9, &mut Random::new(seed)) };
        problem.trucks[0].capacity = 16;
        let engine = Engine::new(problem).unwrap();
        let (instance, book) = (engine.whole(), Rulebook::new(&engine, engine.whole(), &Aim::default()));
        let unloading_after = |places: u32| {
            let stops = (0..9).flat_map(|job| {
                let next = if job == 8 { instance.depots[0] } else { instance.way(2 * job + 2).entry };
                let site = nearest_site(instance, 0b11, instance.way(2 * job).exit, next).1;
                [2 * job].into_iter().chain((places >> job & 1 == 1).then_some(site))
            });
            one_tour(&book, stops.collect())
        };
        let feasible = (256..512).map(unloading_after).filter(|tour| tour.facts.standing.is_feasible());
        let mut visits = Vec::new();
        Unloading::default().solve::<ManyTrips>(&book, &unloading_after(256), 0b11, &mut visits);
        let chosen = one_tour(&book, visits);
        assert!(chosen.facts.standing.is_feasible());
        assert_eq!(Some(chosen.facts.distance), feasible.map(|tour| tour.facts.distance).min());
    }
}
