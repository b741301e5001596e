//! A whole problem, and its sites.

use dustcart_core::model::{Break, Budget, Demand, Earlier, Problem, Shape, Site, Units};

use super::task::{joined, split};
use super::{Malformed, each_checked, each_into, known, narrowed, required};
use crate::v1;
use crate::v1::problem::Protection;

impl From<&Problem> for v1::Problem {
    fn from(problem: &Problem) -> Self {
        let Problem {
            ref name,
            units,
            ref network,
            ref profiles,
            quickest_paths,
            ref fractions,
            ref tasks,
            ref sites,
            ref trucks,
            days,
            max_routes,
            max_open_sites,
            rest,
            protection,
            ref demand,
            ref zones,
            ref shape,
            ref earlier,
        } = *problem;
        Self {
            name: name.clone(),
            units: Some(units.into()),
            network: Some(network.into()),
            profiles: each_into(profiles),
            quickest_paths,
            fractions: fractions.clone(),
            tasks: each_into(tasks),
            sites: each_into(sites),
            trucks: each_into(trucks),
            days: Some(days),
            max_routes,
            max_open_sites,
            rest: rest.map(|Break { window, duration }| v1::Break { window: Some(window.into()), duration }),
            protection: protection.map(|budget| match budget {
                Budget::Gamma(gamma) => Protection::Gamma(gamma),
                Budget::ServiceLevel(level) => Protection::ServiceLevel(level),
            }),
            demand: demand.as_ref().map(Into::into),
            zones: zones.clone(),
            shape: (*shape != Shape::default()).then(|| shape.into()),
            earlier: (*earlier != Earlier::default()).then(|| earlier.into()),
        }
    }
}

impl TryFrom<v1::Problem> for Problem {
    type Error = Malformed;

    fn try_from(problem: v1::Problem) -> Result<Self, Malformed> {
        let rest = |v1::Break { window, duration }| {
            required(window, "Break.window").map(|window| Break { window: window.into(), duration })
        };
        Ok(Self {
            name: problem.name,
            units: problem.units.map(Units::from).unwrap_or_default(),
            network: required(problem.network, "Problem.network")?.try_into()?,
            profiles: each_checked(problem.profiles)?,
            quickest_paths: problem.quickest_paths,
            fractions: problem.fractions,
            tasks: each_checked(problem.tasks)?,
            sites: each_checked(problem.sites)?,
            trucks: each_checked(problem.trucks)?,
            days: problem.days.unwrap_or(1),
            max_routes: problem.max_routes,
            max_open_sites: problem.max_open_sites,
            rest: problem.rest.map(rest).transpose()?,
            protection: problem.protection.map(|protection| match protection {
                Protection::Gamma(gamma) => Budget::Gamma(gamma),
                Protection::ServiceLevel(level) => Budget::ServiceLevel(level),
            }),
            demand: problem.demand.map(Demand::try_from).transpose()?,
            zones: problem.zones,
            shape: problem.shape.unwrap_or_default().try_into()?,
            earlier: problem.earlier.unwrap_or_default().try_into()?,
        })
    }
}

same_fields!(Units: distance, cost, time, load);

impl From<&Site> for v1::Site {
    fn from(site: &Site) -> Self {
        let Site {
            id,
            port,
            unload_distance,
            unload_time,
            time_per_load,
            hours,
            opening_cost,
            accepts,
            daily_capacity,
        } = site.clone();
        let ((hours, later_hours), accepts) = (split(&hours), accepts.map(Into::into));
        Self {
            id,
            port,
            unload_distance,
            unload_time,
            time_per_load,
            hours,
            later_hours,
            opening_cost,
            accepts,
            daily_capacity,
        }
    }
}

impl TryFrom<v1::Site> for Site {
    type Error = Malformed;

    fn try_from(site: v1::Site) -> Result<Self, Malformed> {
        Ok(Self {
            id: site.id,
            port: site.port,
            unload_distance: site.unload_distance,
            unload_time: site.unload_time,
            time_per_load: site.time_per_load,
            hours: joined(site.hours, site.later_hours),
            opening_cost: site.opening_cost,
            accepts: site.accepts.map(|set| narrowed(set, "Site.accepts")).transpose()?,
            daily_capacity: site.daily_capacity,
        })
    }
}

impl From<&Demand> for v1::Demand {
    fn from(demand: &Demand) -> Self {
        let (law, scenarios) = match demand {
            Demand::Poisson => (v1::Law::Poisson, &[][..]),
            Demand::Normal => (v1::Law::Normal, &[][..]),
            Demand::Scenarios(scenarios) => (v1::Law::Scenarios, &scenarios[..]),
        };
        Self {
            law: law.into(),
            scenarios: scenarios.iter().map(|loads| v1::Scenario { loads: loads.clone() }).collect(),
        }
    }
}

impl TryFrom<v1::Demand> for Demand {
    type Error = Malformed;

    fn try_from(v1::Demand { law, scenarios }: v1::Demand) -> Result<Self, Malformed> {
        match known(law, "law")? {
            v1::Law::Scenarios => Ok(Self::Scenarios(scenarios.into_iter().map(|scenario| scenario.loads).collect())),
            _ if !scenarios.is_empty() => Err(Malformed("Demand.scenarios would be ignored; set LAW_SCENARIOS".into())),
            v1::Law::Poisson => Ok(Self::Poisson),
            v1::Law::Normal => Ok(Self::Normal),
            v1::Law::Unspecified => required(None, "Demand.law"),
        }
    }
}
