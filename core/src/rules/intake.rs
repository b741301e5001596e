//! A site's daily capacity. The search never breaks this rule, since it counts what a working plan tips against its
//! unit's share.

use super::{Breach, Family, Kind, Usage, sites};
use crate::model::Problem;
use crate::model::validate::{Checked, quantity};

static OVERFULL: Kind = Kind {
    describe: |problem, breach| {
        let (site, (load, limit)) = (&problem.sites[breach.subject].id, breach.in_units(problem.units.load));
        format!("site {site:?} takes in {load}, over its daily capacity of {limit}")
    },
    alone: None,
};

pub(super) struct Intakes;

impl Family for Intakes {
    fn validate(&self, problem: &Problem) -> Checked {
        problem.each_site(|site| quantity("its daily capacity", site.daily_capacity))
    }

    fn check_usage(&self, problem: &Problem, usage: &Usage, breaches: &mut Vec<Breach>) {
        for (day, by_site) in usage.tipped.iter().enumerate() {
            let over = |(site, &load): (usize, &i64)| OVERFULL.exceeded(site, load, problem.sites[site].daily_capacity);
            let found = by_site.iter().enumerate().filter_map(over);
            breaches.extend(found.map(|breach| Breach { day: Some(day), ..breach }));
        }
    }
}

/// The sites that have a daily capacity.
pub(crate) fn limited(problem: &Problem) -> u64 {
    sites::set_of(problem, |site| site.daily_capacity.is_some())
}
