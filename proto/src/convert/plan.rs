//! Plans and solutions.

use dustcart_core::campaign::{Solution, Status};
use dustcart_core::model::{Plan, Route, Stop};

use super::{Malformed, each_checked, each_into, required};
use crate::v1;
use crate::v1::stop::Kind;

impl From<&Plan> for v1::Plan {
    fn from(Plan { routes }: &Plan) -> Self {
        let route =
            |Route { day, truck, stops, .. }: &Route| v1::Route { day: *day, truck: *truck, stops: each_into(stops) };
        Self { routes: routes.iter().map(route).collect() }
    }
}

impl TryFrom<v1::Plan> for Plan {
    type Error = Malformed;

    fn try_from(plan: v1::Plan) -> Result<Self, Malformed> {
        let route =
            |v1::Route { day, truck, stops }| each_checked(stops).map(|stops| Route { day, truck, stops, stint: None });
        Ok(Self { routes: plan.routes.into_iter().map(route).collect::<Result<_, _>>()? })
    }
}

impl From<&Stop> for v1::Stop {
    fn from(stop: &Stop) -> Self {
        let kind = match *stop {
            Stop::Serve { task, approach } => Kind::Serve(v1::Serve { task, approach: approach.into() }),
            Stop::Unload { site } => Kind::Unload(site),
            Stop::Break => Kind::Rest(v1::Rest {}),
        };
        Self { kind: Some(kind) }
    }
}

impl TryFrom<v1::Stop> for Stop {
    type Error = Malformed;

    fn try_from(stop: v1::Stop) -> Result<Self, Malformed> {
        match required(stop.kind, "Stop.kind")? {
            Kind::Serve(v1::Serve { task, approach }) => match approach {
                0 | 1 => Ok(Self::Serve { task, approach: approach as u8 }),
                _ => Err(Malformed(format!("{approach} is no approach; give 0 or 1"))),
            },
            Kind::Unload(site) => Ok(Self::Unload { site }),
            Kind::Rest(_) => Ok(Self::Break),
        }
    }
}

impl From<&Solution> for v1::Solution {
    fn from(Solution { settings, plans, baseline, history, warning: _ }: &Solution) -> Self {
        Self {
            settings: Some(settings.into()),
            plans: each_into(plans),
            baseline: baseline.as_ref().map(Into::into),
            history: history.iter().copied().map(Into::into).collect(),
        }
    }
}

impl TryFrom<v1::Solution> for Solution {
    type Error = Malformed;

    fn try_from(solution: v1::Solution) -> Result<Self, Malformed> {
        required(solution.plans.first(), "Solution.plans")?;
        Ok(Self {
            settings: required(solution.settings, "Solution.settings")?.try_into()?,
            plans: each_checked(solution.plans)?,
            baseline: solution.baseline.map(Plan::try_from).transpose()?,
            history: solution.history.into_iter().map(Into::into).collect(),
            warning: None,
        })
    }
}

same_fields!(Status: rounds, iterations, seconds, done, cost, unserved, plans);
