//! A patch's own figures against the rules', and each instruction set against the others.

use super::Patch;
use super::recreate::{insertions, lift};
use super::trips::FAR;
use crate::Engine;
use crate::model::{Approach, Network, Problem, Site, Time, Window};
use crate::random::Random;
use crate::rules::fleet::FleetShare;
use crate::rules::{AllRules, Measure, PerMeasure, Target};
use crate::samples::{points, town, town_with_rules};
use crate::search::Search;
use crate::search::tests::whole_fleet;
use crate::simd::{Kernel, Portable};

/// With only the rules that a patch knows, and trips that are too long to fit one whole.
fn town_of_known_rules(seed: u64) -> Engine {
    let mut random = Random::new(seed);
    let mut problem: Problem = town(30 + random.below(120), &mut random);
    problem.trucks[0].capacity *= 1 + random.below(5) as i64;
    if random.chance(0.5) {
        problem.sites = vec![Site::new("tip", 7, 20)];
    }
    if random.chance(0.5) {
        problem.trucks[0].shift = Some(600);
    }
    if random.chance(0.4) {
        for task in problem.tasks.iter_mut().step_by(2) {
            let opens = random.below(400) as Time;
            task.windows = vec![Window { opens, closes: opens + 200 }];
        }
    }
    if random.chance(0.4) {
        let mut dearer = problem.trucks[0].clone();
        (dearer.name, dearer.capacity, dearer.distance_cost) = ("dearer".into(), 2 * dearer.capacity, 2);
        problem.trucks.push(dearer);
    }
    if random.chance(0.3) && problem.trucks.len() == 1 && !problem.has_clock() {
        problem.trucks[0].wage.rate = 2.0;
    }
    Engine::new(problem).unwrap()
}

/// With weights so low that it breaks rules.
fn begin<'a>(engine: &'a Engine, share: &'a FleetShare, seed: u64) -> (Search<'a, AllRules<'a>>, Patch) {
    let scope = engine.scope(None, Target::default());
    let mut search = Search::new(scope, AllRules::new(scope), share, Random::new(seed));
    search.import(&[]);
    search.construct(0.5);
    search.weights = PerMeasure::from_fn(|measure| if measure == Measure::Load { 2.0 } else { 0.5 });
    let patch = Patch::new(&mut search);
    (search, patch)
}

#[test]
fn a_patch_adds_what_it_thinks_under_the_rules_that_it_knows() {
    let (mut compared, mut broken) = (0, [0; 2]);
    for seed in 0..60 {
        let engine = town_of_known_rules(seed);
        let share = whole_fleet(&engine);
        let (mut search, mut patch) = begin(&engine, &share, seed);
        for step in 0..20 {
            let (trips, temperature) = (search.plan.trips, search.scale);
            let thought = patch.anneal(&mut search, temperature);
            search.appraise();
            // The rule rounds each trip's overload down to a whole unit.
            let (added, rounding) = (search.change(), 2.0 * patch.outline.trips.len() as f64);
            search.plan.keep();
            // A trip that is left empty saves its unloading too.
            if search.plan.trips == trips {
                assert!((added - thought).abs() <= rounding, "seed {seed}, step {step}: {added}, {thought}");
                compared += usize::from(added.abs() > rounding);
            }
            (0..2).for_each(|measure| broken[measure] += usize::from(search.plan.price.excess.0[measure] > 0));
        }
    }
    assert!(compared > 200 && broken.iter().all(|&count| count > 100), "{compared}, {broken:?}");
}

#[test]
fn every_gap_is_priced_at_what_an_insertion_there_adds() {
    let mut compared = 0;
    for seed in 0..60 {
        let engine = town_of_known_rules(seed);
        let share = whole_fleet(&engine);
        let (search, mut patch) = begin(&engine, &share, seed);
        patch.outline.draw(&search.plan, 0, 1);
        let mut without = patch.replica.read(&search, &patch.outline, 0.0);
        let ground = patch.replica.ground.view();
        let mut cut = without.open(0);
        let piece = without.take(ground, &mut cut, false);
        without.close(ground, cut);
        without.retime(ground, 0);
        let values = insertions(Portable, ground, &without, piece, *ground.way(piece, 0));
        assert!(values[piece] >= FAR);
        for gap in (0..ground.piece_count).filter(|&gap| values[gap] < FAR) {
            let mut with = without;
            with.link(Portable, ground, piece, 0, gap);
            with.retime(ground, with.trip[gap]);
            // An insertion is never taken to save time, although a way by a task can be quicker.
            let trip = with.trip[gap];
            if with.warp[trip] >= without.warp[trip]
                && with.overtime[ground.routes[trip]] >= without.overtime[ground.routes[trip]]
            {
                let added = ground.change(&without, &with) - ground.time_weights[trip] * ground.pieces[piece].warp;
                assert!(
                    (values[gap] - lift(ground) - added).abs() < 0.01,
                    "seed {seed}, gap {gap}: {}, {added}",
                    values[gap]
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 1_000, "{compared}");
}

#[test]
fn every_instruction_set_gives_the_same_legal_moves_under_every_rule() {
    let mut changed = 0;
    for seed in 0..40 {
        let mut problem = town_with_rules(80, 0.3, &mut Random::new(seed));
        if seed % 4 == 0 {
            // Points have symmetric tables.
            problem.profiles.clear();
            problem.trucks.retain(|truck| truck.profile == 0);
            problem.network = Network::Geometry(points(problem.network.ports(), &mut Random::new(seed)));
            problem
                .tasks
                .iter_mut()
                .for_each(|task| task.approaches = vec![Approach::point(task.approaches[0].entry, 5)]);
        }
        let engine = Engine::new(problem).unwrap();
        let share = whole_fleet(&engine);
        let walk = |kernel: Kernel| {
            let (mut search, mut patch) = begin(&engine, &share, seed);
            let (first, temperature) = (search.plan.snapshot(), search.scale);
            search.kernel = kernel;
            for _ in 0..10 {
                patch.anneal(&mut search, temperature);
                search.appraise();
                if search.plan.sites.is_overfull {
                    search.plan.undo()
                } else {
                    search.plan.keep()
                }
                let evaluation = engine.evaluate(&search.plan.export(&search.plan.snapshot()));
                assert_eq!(search.plan.price.is_feasible(), evaluation.violations.is_empty(), "seed {seed}");
            }
            Some(search.plan.snapshot()).filter(|last| *last != first)
        };
        let portable = walk(Kernel::Portable);
        Kernel::all().into_iter().for_each(|kernel| assert_eq!(walk(kernel), portable, "seed {seed}, {kernel:?}"));
        changed += usize::from(portable.is_some());
    }
    assert!(changed > 30, "{changed}");
}
