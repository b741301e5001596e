//! Kinds of waste that are kept apart. A truck carries one at a time, or several in compartments, and a site accepts
//! some. The search never breaks this rule, since a working route is given the unloadings that its visits need.

use super::{Breach, Drive, Family, Kind, RouteReport, Wording};
use crate::model::validate::{Checked, at_most, quantity, require};
use crate::model::{Load, Problem, Stop, limits};

fn name_of(problem: &Problem, fraction: u8) -> String {
    problem.fractions.get(usize::from(fraction)).map_or("the waste".into(), |name| format!("{name:?}"))
}

/// The amount of each of these is a fraction.
fn fraction(problem: &Wording, breach: &Breach) -> String {
    name_of(problem, breach.amount as u8)
}

static NOT_CARRIED: Kind = Kind {
    describe: |problem, breach| {
        format!("serves {}, but its truck does not carry {}", breach.task(problem), fraction(problem, breach))
    },
    alone: None,
};

static MIXED: Kind = Kind {
    describe: |problem, breach| {
        let own = name_of(problem, problem.tasks[breach.subject].fraction);
        format!("adds the {own} of {} to a load of {}", breach.task(problem), fraction(problem, breach))
    },
    alone: None,
};

static REFUSED: Kind = Kind {
    describe: |problem, breach| {
        let site = &problem.sites[breach.subject].id;
        format!("takes {} to site {site:?}, which does not accept it", fraction(problem, breach))
    },
    alone: None,
};

pub(super) struct Sorting;

impl Family for Sorting {
    fn validate(&self, problem: &Problem) -> Checked {
        let count = problem.fraction_count();
        at_most("fractions", count, limits::FRACTIONS)?;
        problem.each_truck(|truck| {
            truck.compartments.iter().try_for_each(|&room| quantity("a compartment", Some(room)))?;
            let fits = truck.compartments.len() == count && truck.compartments.iter().sum::<Load>() == truck.capacity;
            require(!truck.has_compartments() || fits && truck.fractions.is_none(), || {
                format!("give it {count} compartments that add up to its capacity, in place of its fractions")
            })
        })?;
        problem.each_task(|task| {
            require(usize::from(task.fraction) < count, || format!("its fraction is not among the {count}"))
        })?;
        let held = problem.tasks.iter().fold(0_u32, |set, task| set | 1 << task.fraction);
        (0..count as u8).filter(|fraction| held >> fraction & 1 == 1).try_for_each(|fraction| {
            let name = name_of(problem, fraction);
            require(problem.trucks.iter().any(|truck| truck.carries(fraction)), || {
                format!("no truck carries {name}; add it to a truck's fractions or compartments")
            })?;
            require(problem.sites.is_empty() || problem.sites.iter().any(|site| site.accepts(fraction)), || {
                format!("no disposal site accepts {name}; add it to what a site accepts")
            })
        })
    }

    fn check_route(
        &self,
        Drive { problem, route, truck, .. }: &Drive,
        _: &mut RouteReport,
        breaches: &mut Vec<Breach>,
    ) {
        let mut note = |kind: &'static Kind, subject: u32, fraction: u8| {
            breaches.push(Breach { amount: fraction.into(), ..kind.of(subject as usize) });
        };
        // What a single chamber holds. A site leaves alone the compartments that it does not accept.
        let mut aboard = None;
        for &stop in &route.stops {
            match stop {
                Stop::Serve { task, .. } => {
                    let own = problem.tasks[task as usize].fraction;
                    if !truck.carries(own) {
                        note(&NOT_CARRIED, task, own);
                    } else if let Some(other) = aboard.filter(|&other| other != own) {
                        note(&MIXED, task, other);
                    }
                    aboard = aboard.or(Some(own)).filter(|_| !truck.has_compartments());
                }
                Stop::Unload { site } => {
                    let refused = aboard.take().filter(|&fraction| !problem.sites[site as usize].accepts(fraction));
                    refused.into_iter().for_each(|fraction| note(&REFUSED, site, fraction));
                }
                Stop::Break => {}
            }
        }
    }
}
