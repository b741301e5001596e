//! Tasks that may be left out at a cost, and the priorities of those that must wait when the fleet is too small.
//! Nothing here can be broken: a working plan adds up what it leaves out, and plans are ranked by that.

use super::{Breach, Drive, Family, RouteReport};
use crate::model::validate::{Checked, quantity, require};
use crate::model::{Problem, limits};

pub(super) struct Optional;

impl Family for Optional {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_task(|task| {
            quantity("its skip cost", task.skip_cost)?;
            require(task.priority <= limits::PRIORITY, || {
                format!("its priority is {}; give one from 0 to {}", task.priority, limits::PRIORITY)
            })
        })
    }

    fn price_route(&self, Drive { problem, route, .. }: &Drive, report: &mut RouteReport, _: &[Breach]) {
        report.price.spared = route.tasks().map(|task| problem.tasks[task as usize].left_out()).sum();
    }
}

/// Whether a plan may choose what to leave out.
pub(crate) fn is_in_use(problem: &Problem) -> bool {
    problem.tasks.iter().any(|task| task.skip_cost.is_some() || task.priority != problem.tasks[0].priority)
}
