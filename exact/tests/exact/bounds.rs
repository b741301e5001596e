//! No bound exceeds the optimum, and no changed one passes the check.

use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::model::{Approach, Network, Problem};
use dustcart_exact::{Bound, Error};

use crate::dice::Dice;
use crate::trial::on_every_seed;
use crate::{Ticks, city_rules, oracle, problems};

fn bound(engine: &Engine) -> Bound {
    Bound::find(engine, Duration::from_secs(3600), &Ticks::default()).unwrap()
}

/// Each task at a port of its own, in a matrix that need not keep the triangle inequality.
fn points(seed: u64) -> Problem {
    let (mut problem, dice) = (problems::trade_offs(seed), &mut Dice::new(seed));
    (1..).zip(&mut problem.tasks).for_each(|(port, task)| task.approaches = vec![Approach::point(port, 1)]);
    let ports = problems::PORTS;
    let distances: Vec<u32> =
        (0..ports * ports).map(|place| dice.count(1..=20) * u32::from(place % (ports + 1) > 0)).collect();
    Problem { network: Network::Matrix { ports, times: distances.clone(), distances }, ..problem }
}

#[test]
fn no_bound_exceeds_the_optimum_under_any_rule() {
    let makers = [problems::streets, problems::operations, problems::protected, points, city_rules::with_mixed_rules];
    let [bounds, optima] = [(); 2].map(|()| AtomicI64::new(0));
    on_every_seed(300, |seed| {
        let engine = Engine::new(makers[seed as usize % makers.len()](seed)).unwrap();
        let (bound, (best, plan)) = (bound(&engine), oracle::front(engine.problem()).swap_remove(0));
        bound.check(&engine).map_err(|error| error.to_string())?;
        if Bound::applies_to(&engine, &engine.evaluate(&plan)) {
            assert!(bound.lower_bound <= best.cost as f64, "seed {seed}: {bound:?} is above {best:?}");
            bounds.fetch_add(bound.lower_bound as i64, Ordering::Relaxed);
            optima.fetch_add(best.cost, Ordering::Relaxed);
        }
        Ok(())
    });
    assert!(3 * bounds.into_inner() > optima.into_inner(), "a bound of nothing is true, and proves nothing");
}

#[test]
fn a_changed_proof_is_rejected() {
    type Change = fn(&mut Bound);
    let changes: [(Change, &str); 10] = [
        (|bound| bound.dropped.push("wages".into()), "as dropped"),
        (|bound| bound.lower_bound += 1.0, "its cuts give"),
        (|bound| bound.cuts.clear(), "its cuts give"),
        (|bound| (bound.base_cost, bound.lower_bound) = (bound.base_cost + 1, bound.lower_bound + 1.0), "base cost"),
        (|bound| bound.cuts[0].crossings += 1, "cut 0 claims"),
        (|bound| bound.cuts[0].multiplier += 1_000_000, "add up to more"),
        (|bound| bound.cuts[0].multiplier = i64::MAX, "add up to more"),
        (|bound| (bound.cuts[0].crossings, bound.cuts[0].multiplier) = (0, i64::MIN), "negative multiplier"),
        (|bound| bound.cuts[0].ports.push(99), "unknown port 99"),
        (|bound| bound.cuts[0].extends = Some(0), "extends no earlier cut"),
    ];
    for problem in [problems::streets(1), points(1)] {
        let engine = Engine::new(problem).unwrap();
        for (change, complaint) in changes {
            let mut bound = bound(&engine);
            change(&mut bound);
            let verdict = bound.check(&engine);
            assert!(
                matches!(&verdict, Err(Error::Unproven(why)) if why.contains(complaint)),
                "{complaint}: {verdict:?}"
            );
        }
    }
}
