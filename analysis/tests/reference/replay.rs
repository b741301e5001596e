use dustcart_analysis::replay::{Coordinator, Loss, Machine, Trace, UnitTime};
use dustcart_analysis::scaling::Scaling;

use crate::assert_close;

fn trace(folding: f64, rounds: &[&[f64]], verify: f64) -> Trace {
    let rounds =
        rounds.iter().map(|round| round.iter().map(|&search| UnitTime { search, verify, frees: Vec::new() }).collect());
    Trace { folding, rounds: rounds.collect() }
}

fn threads(cores: usize, setup: f64) -> Machine {
    Machine { cores, setup, coordinator: None }
}

#[test]
fn karp_flatt_recovers_the_serial_share_of_amdahls_law() {
    let scaling = Scaling::new(100.0, 8, 10.0 + 90.0 / 8.0);
    assert_close(&[scaling.karp_flatt.unwrap(), scaling.efficiency], &[0.1, 100.0 / 170.0]);
    assert_eq!(Scaling::new(5.0, 1, 5.0), Scaling { speedup: 1.0, efficiency: 1.0, karp_flatt: None });
}

#[test]
fn every_core_second_is_work_or_a_named_loss() {
    // On two cores the first round runs 3 beside 1 + 1 + 4 and takes 6; the second has one unit.
    let projection = trace(1.0, &[&[3.0, 1.0, 1.0, 4.0], &[5.0]], 0.0).replay(threads(2, 2.0), 2.0);
    assert_close(&[projection.seconds, projection.seconds_on_one], &[2.0 + 1.0 + 6.0 + 5.0, 17.0]);
    assert_close(&projection.losses.map(|share| share * 28.0), &[2.0, 1.0, 3.0, 5.0, 0.0]);
    assert_close(&[projection.losses.iter().sum::<f64>() + 17.0 / 28.0], &[1.0]);
    assert_eq!(projection.greatest_loss(), Loss::TooFewUnits);
}

#[test]
fn each_kind_of_loss_can_be_the_limit() {
    let even: &[&[f64]] = &[&[1.0; 4]];
    assert_eq!(trace(0.1, even, 0.0).replay(threads(4, 1.0), 1.0).greatest_loss(), Loss::Setup);
    assert_eq!(trace(1.0, even, 0.0).replay(threads(4, 0.1), 0.1).greatest_loss(), Loss::Folding);
    assert_eq!(trace(0.1, &[&[1.0, 3.0]], 0.0).replay(threads(2, 0.1), 0.1).greatest_loss(), Loss::Waiting);
}

#[test]
fn a_coordinator_sends_units_in_turn_and_verifies_on_its_own_cores() {
    let on = |cores| Machine { coordinator: Some(Coordinator { unit_cost: 0.25, cores }), ..threads(4, 0.0) };
    let trace = trace(0.0, &[&[2.0; 4]], 1.0);
    // Results come at 2.25, 2.5, 2.75 and 3. One verifier is busy from the first; four keep up.
    assert_close(&[trace.replay(on(1), 0.0).seconds, trace.replay(on(4), 0.0).seconds], &[6.25, 4.0]);
    assert_eq!(trace.replay(on(1), 0.0).greatest_loss(), Loss::Coordinator);
}

#[test]
fn on_a_cluster_a_unit_waits_only_for_those_that_free_it_and_folding_is_hidden() {
    let mut trace = trace(1.0, &[&[1.0, 3.0], &[3.0, 1.0]], 0.0);
    (trace.rounds[0][0].frees, trace.rounds[0][1].frees) = (vec![0], vec![1]);
    let cluster = Machine { coordinator: Some(Coordinator { unit_cost: 0.0, cores: 1 }), ..threads(2, 0.0) };
    assert_close(&[trace.replay(threads(2, 0.0), 0.0).seconds, trace.replay(cluster, 0.0).seconds], &[7.0, 4.5]);
}
