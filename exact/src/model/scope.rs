//! The problems that the model cannot express, or not to any purpose.

use dustcart_core::model::Problem;

use crate::Error;

/// That is some 350 two-way streets, far beyond what a solver proves.
const MOST_ARCS: u128 = 500_000;

pub(crate) fn check(problem: &Problem) -> Result<(), Error> {
    let (tasks, sites, trucks) = (&problem.tasks, &problem.sites, &problem.trucks);
    let hours = tasks.iter().map(|task| &task.windows).chain(sites.iter().map(|site| &site.hours));
    let rules = [
        (problem.demand.is_some(), "random demand"),
        (problem.fractions.len() > 1, "separate fractions"),
        (problem.rest.is_some(), "the driver's break"),
        (hours.into_iter().any(|windows| windows.len() > 1), "several windows for one task or site"),
        (trucks.iter().any(|truck| truck.time_out.is_some()), "a limit on the time out"),
        (trucks.iter().any(|truck| truck.wage.is_paid()), "wages"),
        (!problem.zones.is_empty(), "zones"),
        (problem.shape.compact, "compactness"),
        (problem.shape.balance.is_some(), "a limit on balance"),
        (problem.earlier.binds(), "locks or a limit on moves"),
    ];
    let unknown: Vec<&str> = rules.into_iter().filter(|rule| rule.0).map(|rule| rule.1).collect();
    if !unknown.is_empty() {
        let remedy = "leave that out, or use the default method and `dustcart bound`";
        return Err(Error::Refused(format!("the exact model cannot express {}; {remedy}", unknown.join(", "))));
    }
    let on_day = |day: u32| {
        let open = tasks.iter().filter(|task| super::arcs::may_serve(task, day));
        (open.map(|task| task.approaches.len() as u128).sum::<u128>() + 1).pow(2)
    };
    let arcs = (0..problem.days).map(on_day).sum::<u128>() * (trucks.len() * (1 + sites.len())) as u128;
    if arcs > MOST_ARCS {
        return Err(Error::Refused(format!(
            "the exact model would have about {arcs} binary variables, and over {MOST_ARCS} are of no use to a solver; \
             plan fewer tasks, or use the default method and `dustcart bound`"
        )));
    }
    Ok(())
}
