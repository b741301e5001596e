//! The search's running figures against the plain evaluator's, and its shortcuts against full pricing.

use super::Search;
use super::improve::{Unloading, apply, direct};
use super::route::{WorkingRoute, nearest_site};
use crate::Engine;
use crate::model::{Cost, Problem, Site, Time, Window};
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::{AllRules, Measure, PerMeasure, PlainRules, Rule, Scope, Splice, Target};
use crate::samples::{town, town_with_rules};
use crate::travel::{Directions, Ends, Node};

pub(super) fn whole_fleet(engine: &Engine) -> FleetShare {
    let (problem, days) = (engine.problem(), engine.problem().days as usize);
    FleetShare {
        trucks: vec![problem.trucks.iter().map(|truck| truck.count.unwrap_or(u32::MAX)).collect(); days],
        elsewhere: vec![vec![0; problem.trucks.len()]; days],
        routes: vec![problem.max_routes.unwrap_or(u32::MAX); days],
        sites: vec![engine.prepared.usable.any_sites(); days],
        intake: vec![problem.sites.iter().map(|site| site.daily_capacity.unwrap_or(1 << 60)).collect(); days],
        ..FleetShare::default()
    }
}

/// Walks hot, keeping some changes and undoing others. Returns the feasible and infeasible plans met.
fn walk(engine: &Engine, scope: Scope, rules: impl Rule, seed: u64) -> [usize; 2] {
    let share = whole_fleet(engine);
    let mut search = Search::new(scope, rules, &share, Random::new(seed));
    search.import(&[]);
    search.construct(0.5);
    let all: Cost = scope.problem.tasks.iter().map(|task| task.left_out().cost * Cost::from(task.frequency())).sum();
    let never_served = all - scope.instance.visits.iter().map(|visit| visit.left_out.cost).sum::<Cost>();
    let mut met = [0; 2];
    for step in 0..150 {
        let weight = if step % 50 < 25 { 0.5 } else { 250.0 };
        search.weights = PerMeasure::from_fn(|measure| if measure == Measure::Load { 4.0 * weight } else { weight });
        search.disturb();
        search.conclude(search.scale);
        let plan = &search.plan;
        let evaluation = engine.evaluate(&plan.export(&plan.snapshot()));
        let (price, totals) = (plan.price, evaluation.totals);
        let broken: Vec<String> = evaluation.violations.iter().map(|broken| broken.describe(scope.problem)).collect();
        let context = format!("seed {seed}, step {step}: {price:?}, {totals:?}, {broken:?}");
        assert_eq!(price.is_feasible(), broken.is_empty(), "{context}");
        assert_eq!(
            plan.routes.iter().map(|route| route.path.driven.distance).sum::<i64>(),
            totals.distance,
            "{context}"
        );
        assert_eq!(
            plan.routes.iter().map(|route| route.totals.duration).max().unwrap_or(0),
            totals.longest,
            "{context}"
        );
        if price.is_feasible() {
            // Each route's expected detours are rounded to a whole unit.
            let rounding = if scope.problem.demand.is_some() { evaluation.routes.len() as f64 } else { 0.0 };
            assert!(
                ((price.cost + never_served - totals.cost) as f64 - totals.detour_cost).abs() <= rounding,
                "{context}"
            );
        }
        met[usize::from(!price.is_feasible())] += 1;
    }
    met
}

#[test]
fn incremental_figures_equal_the_evaluators_under_every_rule() {
    let mut met = [[0; 2]; 2];
    for seed in 0..300 {
        let chance = [0.0, 0.15, 0.5][seed as usize % 3];
        let engine = Engine::new(town_with_rules(10 + seed as usize % 30, chance, &mut Random::new(seed))).unwrap();
        let scope = engine.scope(None, Target::default());
        let (plain, all) = (PlainRules::new(scope), AllRules::new(scope));
        let (set, seen) = match plain.in_use() == all.in_use() {
            true => (0, walk(&engine, scope, plain, seed)),
            false => (1, walk(&engine, scope, all, seed)),
        };
        met[set] = [met[set][0] + seen[0], met[set][1] + seen[1]];
    }
    assert!(met.as_flattened().iter().all(|&count| count > 50), "{met:?}");
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "drifted")]
fn a_wrong_delta_is_caught_when_it_is_accepted() {
    let engine = Engine::new(town(20, &mut Random::new(1))).unwrap();
    let (scope, share) = (engine.scope(None, Target::default()), whole_fleet(&engine));
    let mut search = Search::new(scope, PlainRules::new(scope), &share, Random::new(1));
    search.construct(0.5);
    search.plan.cut(0, 0..1);
    search.plan.routes[0].totals.price.cost -= 1;
    search.plan.keep();
}

fn route<'a>(scope: Scope<'a>, nodes: impl IntoIterator<Item = Node>) -> WorkingRoute<AllRules<'a>> {
    WorkingRoute::new(scope.instance, &AllRules::new(scope), 0, nodes.into_iter().collect())
}

fn town_with_windows(seed: u64) -> Engine {
    let mut random = Random::new(seed);
    let mut problem = town(10, &mut random);
    for task in problem.tasks.iter_mut().step_by(2) {
        let opens = random.below(200) as Time;
        task.windows = vec![Window { opens, closes: opens + 100 }];
    }
    Engine::new(problem).unwrap()
}

#[test]
fn the_lateness_foreseen_for_a_splice_is_what_it_brings() {
    let mut late = [0; 2];
    for seed in 0..30 {
        let engine = town_with_windows(seed);
        let scope = engine.scope(None, Target::default());
        let half = engine.visits().len() as Node / 2;
        let [one, other] = [0..half, half..2 * half].map(|visits| route(scope, visits.map(|visit| 2 * visit)));
        let gaps = || 0..=half as usize;
        for (gap, other_gap) in gaps().flat_map(|gap| gaps().map(move |other_gap| (gap, other_gap))) {
            let joined = Splice { truck: 0, head: (0, gap), reversed: (0, 0..0), tail: (1, other_gap) };
            let turned = Splice { truck: 0, head: (0, gap), reversed: (0, gap..other_gap), tail: (0, other_gap) };
            for splice in [joined].into_iter().chain((gap < other_gap).then_some(turned)) {
                let (paths, mut excess) = ([&one.path, &other.path], PerMeasure::default());
                let enough = PerMeasure::from_fn(|_| i64::MAX);
                AllRules::new(scope).foresee(paths, [&one.summary, &other.summary], &splice, enough, &mut excess);
                let mut pieces = splice.pieces(paths).map(<[Node]>::to_vec);
                scope.instance.turn(0, &mut pieces[1]);
                let warp = route(scope, pieces.concat()).totals.price.excess[Measure::Time];
                assert_eq!(excess[Measure::Time], warp, "seed {seed}");
                late[usize::from(warp > 0)] += 1;
            }
        }
    }
    assert!(late.iter().all(|&count| count > 100), "{late:?}");
}

#[test]
fn directions_are_the_best_of_all() {
    for seed in 0..30 {
        let engine = Engine::new(town(8, &mut Random::new(seed))).unwrap();
        let scope = engine.scope(None, Target::default());
        let with_ways = |ways: u32| (0..8).map(|visit| 2 * visit + (ways >> visit & 1)).collect::<Vec<_>>();
        let best = (0..256).map(|ways| route(scope, with_ways(ways)).path.driven.distance).min().unwrap();
        let (mut directions, mut nodes, depot) = (Directions::default(), with_ways(0), scope.instance.trucks[0].depot);
        assert_eq!(direct(&mut directions, scope.instance, 0, (depot, depot), &nodes), best);
        apply(&directions, &mut nodes);
        assert_eq!(route(scope, nodes).path.driven.distance, best);
    }
}

#[test]
fn unloadings_are_the_best_of_all() {
    for seed in 0..30 {
        let sites = vec![Site::new("a", 7, 0), Site::new("b", 20, 0)];
        let mut problem = Problem { sites, ..town(9, &mut Random::new(seed)) };
        problem.trucks[0].capacity = 16;
        if seed % 2 == 1 {
            problem.tasks.iter_mut().for_each(|task| task.deviation = 0.4 * task.load as f64);
            problem.protection = Some(crate::model::Budget::Gamma(1.5));
        }
        let engine = Engine::new(problem).unwrap();
        let scope @ Scope { instance, .. } = engine.scope(None, Target::default());
        let unloading_after = |positions: u32| {
            let stops = (0..9).flat_map(|visit| {
                let next = if visit == 8 { instance.trucks[0].depot } else { instance.way(2 * visit + 2).entry };
                let site = nearest_site(instance, 0, 0b11, Ends::new(instance.way(2 * visit).exit, next)).1;
                [2 * visit].into_iter().chain((positions >> visit & 1 == 1).then_some(site))
            });
            route(scope, stops)
        };
        let feasible = (256..512).map(unloading_after).filter(|route| route.totals.price.is_feasible());
        let mut nodes = Vec::new();
        Unloading::default().solve(
            instance,
            (&AllRules::new(scope), false),
            &unloading_after(256).path,
            [0b11, 0],
            &mut nodes,
        );
        let chosen = route(scope, nodes);
        assert!(chosen.totals.price.is_feasible());
        assert_eq!(Some(chosen.path.driven.distance), feasible.map(|route| route.path.driven.distance).min());
    }
}

#[test]
fn a_toll_keeps_routes_from_parting() {
    let mut problem = town(100, &mut Random::new(1));
    (problem.sites, problem.trucks[0].shift) = (vec![Site::new("tip", 7, 20)], Some(1_500));
    let engine = Engine::new(problem).unwrap();
    let (scope, share) = (engine.scope(None, Target::default()), whole_fleet(&engine));
    let most_added = |toll: f64| {
        let mut search = Search::new(scope, PlainRules::new(scope), &share, Random::new(1));
        search.import(&[]);
        search.construct(0.5);
        search.toll = toll;
        let (before, mut most) = (search.plan.fleet.trucks(), 0);
        for _ in 0..3_000 {
            search.disturb();
            search.conclude(100.0 * search.scale);
            most = most.max(search.plan.fleet.trucks().saturating_sub(before));
        }
        most
    };
    assert!(most_added(0.0) > 0);
    assert_eq!(most_added(1e12), 0);
}
