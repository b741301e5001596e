//! Which trucks can serve a task, and from which side. The search never breaks this rule, since it inserts a
//! visit only in the ways that suit the route's truck.

use super::{Breach, Drive, Family, Kind, RouteReport};
use crate::model::Stop;

/// Its amount is the truck type.
static BARRED: Kind = Kind {
    describe: |problem, breach| {
        let (task, truck) = (&problem.tasks[breach.subject], breach.amount as usize);
        match task.approaches.iter().any(|approach| approach.suits(truck)) {
            true => format!("passes {} on a side that its truck cannot serve", breach.task(problem)),
            false => format!(
                "serves {}, which {:?} trucks cannot or may not",
                breach.task(problem),
                problem.trucks[truck].name
            ),
        }
    },
    alone: None,
};

pub(super) struct Access;

impl Family for Access {
    fn check_route(&self, Drive { problem, route, .. }: &Drive, _: &mut RouteReport, breaches: &mut Vec<Breach>) {
        for stop in &route.stops {
            if let Stop::Serve { task, approach } = *stop
                && !problem.tasks[task as usize].approaches[usize::from(approach)].suits(route.truck as usize)
            {
                breaches.push(Breach { amount: route.truck.into(), ..BARRED.of(task as usize) });
            }
        }
    }
}
