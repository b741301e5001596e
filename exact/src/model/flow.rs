//! An amount that a truck takes along from visit to visit.

use std::collections::BTreeMap;

use super::Builder;
use super::arcs::{Arc, Way};
use crate::program::Linear;

/// How far an amount is carried before it begins again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Span {
    Trip,
    Route,
}

/// The amount at one visit. All three are zero if the visit is not made.
#[derive(Clone, Default)]
pub(super) struct Passage {
    pub arriving: Linear,
    pub leaving: Linear,
    /// The part of `leaving` that goes no further, by the site where a trip ends.
    pub ending: Vec<(Option<u32>, Linear)>,
}

/// All arcs from a visit that share one variable, whatever their truck and sides.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Onward {
    Task(u32),
    End(Option<u32>),
}

impl Passage {
    pub fn ends(&self) -> Linear {
        self.ending.iter().map(|(_, amount)| amount).sum()
    }
}

impl Span {
    fn onward(self, way: Way) -> Onward {
        match way.to {
            _ if self == Self::Trip && way.site.is_some() => Onward::End(way.site),
            Some(call) => Onward::Task(call.task),
            None => Onward::End(None),
        }
    }
}

impl Builder<'_> {
    /// For each visit. `range` gives the least and the most at the end of an arc that is driven; from the depot it is the
    /// least. A variable holds only what is over the least, which saves a row.
    pub(super) fn flow(&mut self, name: &str, span: Span, range: impl Fn(&Arc) -> [f64; 2]) -> Vec<Passage> {
        let mut passages = vec![Passage::default(); self.visits.len()];
        let room = |arc: &Arc| range(arc)[1] - range(arc)[0];
        for (number, visit) in self.visits.iter().enumerate() {
            let first = |arc: &Arc| if arc.way.from.is_none() { range(arc)[0] } else { 0.0 };
            passages[number].arriving += self.over(&visit.arcs_in, first);
            let mut links = BTreeMap::<Onward, Vec<usize>>::new();
            visit.arcs_out.iter().for_each(|&arc| links.entry(span.onward(self.arcs[arc].way)).or_default().push(arc));
            for (onward, arcs) in links {
                let link = match onward {
                    Onward::Task(task) => format!("{name}_{}_t{}", visit.name, task + 1),
                    Onward::End(Some(site)) => format!("{name}_{}_s{}", visit.name, site + 1),
                    Onward::End(None) => format!("{name}_{}_depot", visit.name),
                };
                let most = arcs.iter().map(|&arc| room(&self.arcs[arc])).fold(0.0, f64::max);
                let over_least = self.program.real(link.clone(), most);
                self.program.at_most(format!("most_{link}"), over_least, self.over(&arcs, room));
                let amount = self.over(&arcs, |arc| range(arc)[0]) + over_least;
                passages[number].leaving += &amount;
                match onward {
                    Onward::Task(task) => {
                        let next = self.visits.partition_point(|other| (other.day, other.task) < (visit.day, task));
                        passages[next].arriving += amount;
                    }
                    Onward::End(site) => passages[number].ending.push((site, amount)),
                }
            }
        }
        passages
    }

    /// A flow that grows by the least of each arc, and by an `extra` at each visit if there are any.
    pub(super) fn running_sum(
        &mut self,
        name: &str,
        span: Span,
        range: impl Fn(&Arc) -> [f64; 2],
        extra: &[Linear],
    ) -> Vec<Passage> {
        let passages = self.flow(name, span, &range);
        for (number, (visit, passage)) in self.visits.iter().zip(&passages).enumerate() {
            let gained =
                self.over(&visit.arcs_out, |arc| range(arc)[0]) + extra.get(number).cloned().unwrap_or_default();
            self.program.equal(format!("add_{name}_{}", visit.name), &passage.leaving, gained + &passage.arriving);
        }
        passages
    }
}
