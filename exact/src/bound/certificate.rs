//! `bound.json`, and its check.

use std::time::Duration;

use dustcart_core::Engine;
use dustcart_core::campaign::Host;
use dustcart_core::evaluate::Evaluation;
use dustcart_core::model::{Cost, Port};
use serde::{Deserialize, Serialize};

use super::cutting_planes::tighten;
use super::dropped;
use super::packing::{DENOMINATOR, Packing};
use super::relaxation::{Relaxation, is_required};
use super::tally::Set;
use crate::Error;
use crate::watch::Watch;

const FORMAT: u32 = 1;
/// So many of the next smaller cuts are tried as the one that a cut extends, unless it is short anyway.
const LOOK_BACK: usize = 200;
const SHORT: usize = 3;
/// Of all cuts' sets together, in a file that is checked.
const MOST_BITS: usize = 1 << 34;

/// No plan that serves the required tasks costs less than `lower_bound`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bound {
    pub format: u32,
    /// In the input's own unit.
    pub lower_bound: f64,
    /// The problem's rules that the proof makes no use of.
    pub dropped: Vec<String>,
    /// What every plan pays for service, unloading and trucks, in stored units.
    pub base_cost: Cost,
    pub cuts: Vec<Cut>,
}

/// A set of places whose boundary every plan crosses without service.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Cut {
    /// The set holds those of this earlier cut, counted from zero, and `ports`. That keeps nested cuts short.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extends: Option<usize>,
    pub ports: Vec<Port>,
    pub crossings: i64,
    /// In millionths of a stored cost unit.
    pub multiplier: i64,
}

impl Bound {
    /// Works until it finds no more cuts, the host's clock shows `limit`, or the host is interrupted.
    pub fn find(engine: &Engine, limit: Duration, host: &dyn Host) -> Result<Self, Error> {
        let relaxation = Relaxation::new(engine)?;
        let mut packing = tighten(&relaxation, usize::MAX, Watch { host, deadline: limit }.share(0.95));
        packing.cuts.sort_by_cached_key(|(set, _)| set.inside.count_ones(..));
        let cut = |(number, (set, multiplier)): (usize, &(Set, i64))| {
            let within = |&earlier: &usize| packing.cuts[earlier].0.inside.is_subset(&set.inside);
            let extends =
                (0..number).rev().take(LOOK_BACK * usize::from(set.inside.count_ones(..) > SHORT)).find(within);
            let own = set.inside.ones().filter(|&vertex| extends.is_none_or(|cut| !packing.cuts[cut].0.inside[vertex]));
            let ports = own.map(|vertex| relaxation.port(vertex)).collect();
            Cut { extends, ports, crossings: set.crossings, multiplier: *multiplier }
        };
        Ok(Self {
            format: FORMAT,
            lower_bound: packing.lower_bound(&relaxation) as f64 / engine.problem().units.cost,
            dropped: dropped::rules(engine),
            base_cost: relaxation.base_cost,
            cuts: packing.cuts.iter().enumerate().map(cut).collect(),
        })
    }

    /// Works each cut and each edge out again from the problem, in whole numbers.
    pub fn check(&self, engine: &Engine) -> Result<(), Error> {
        if self.format != FORMAT {
            let found = self.format;
            return Err(Error::Refused(format!(
                "it has format {found}, and this version reads {FORMAT}; use a newer Dustcart"
            )));
        }
        let (mut relaxation, mut packing) = (Relaxation::new(engine)?, Packing::default());
        let unproven = |why: String| Err(Error::Unproven(why));
        if self.cuts.len().saturating_mul(relaxation.places.len()) > MOST_BITS {
            return unproven(format!("its {} cuts are too many to check", self.cuts.len()));
        }
        if !(0..=relaxation.base_cost).contains(&self.base_cost) {
            return unproven(format!(
                "its base cost is {}, and the problem's {}",
                self.base_cost, relaxation.base_cost
            ));
        }
        relaxation.base_cost = self.base_cost;
        for (number, cut) in self.cuts.iter().enumerate() {
            let set = cut.set(&relaxation, &packing).map_err(|why| Error::Unproven(format!("cut {number} {why}")))?;
            packing.cuts.push((set, cut.multiplier));
        }
        if let Some(edge) = packing.slacks(&relaxation).iter().position(|&slack| slack < 0) {
            let edge = relaxation.edges[edge];
            let ([from, to], cost) = (edge.ends.map(|end| relaxation.port(end)), edge.cost * DENOMINATOR);
            return unproven(format!("the multipliers between ports {from} and {to} add up to more than {cost}"));
        }
        // Locks come with a run's start, of which a check knows nothing.
        let rules = dropped::rules(engine);
        let [stated, own] =
            [&self.dropped, &rules].map(|all| Vec::from_iter(all.iter().filter(|rule| *rule != dropped::LOCKS)));
        if stated != own {
            return unproven(format!(
                "it lists {:?} as dropped, and the problem has {rules:?}; give the input and options that it was made with",
                self.dropped
            ));
        }
        let proven = packing.lower_bound(&relaxation) as f64 / engine.problem().units.cost;
        // Reading a decimal number may change its last bit.
        if (self.lower_bound - proven).abs() <= 2.0 * f64::EPSILON * proven {
            return Ok(());
        }
        unproven(format!("its cuts give {proven}, and not {}", self.lower_bound))
    }

    /// Whether it holds for a plan that serves only as much as this one.
    pub fn applies_to(engine: &Engine, plan: &Evaluation) -> bool {
        !plan.unserved.iter().any(|&task| is_required(engine, task))
    }
}

impl Cut {
    fn set(&self, relaxation: &Relaxation, earlier: &Packing) -> Result<Set, String> {
        let mut inside = match self.extends {
            Some(cut) => earlier.cuts.get(cut).ok_or("extends no earlier cut")?.0.inside.clone(),
            None => relaxation.empty(),
        };
        for &port in &self.ports {
            inside.insert(relaxation.vertex(port).ok_or_else(|| format!("names the unknown port {port}"))?);
        }
        let (set, crossings) = (relaxation.set(inside.ones()), self.crossings);
        if !(0..=set.crossings).contains(&crossings) {
            return Err(format!("claims {crossings} crossings, where {} are needed", set.crossings));
        }
        if self.multiplier < 0 && !(set.is_exact && crossings == set.crossings) {
            return Err("has a negative multiplier, and is no equation".into());
        }
        Ok(Set { crossings, ..set })
    }
}
