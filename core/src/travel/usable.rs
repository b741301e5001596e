//! What a plan can use at all.

use std::collections::BTreeSet;

use crate::model::{Problem, TruckSet, TruckType};

#[derive(Debug)]
pub(crate) struct Usable {
    /// For each task and approach, the truck types that may be able to use it.
    pub trucks: Vec<[TruckSet; 2]>,
    /// For each truck type, the sites that it can reach and leave.
    pub sites: Vec<u64>,
    /// For each truck type, the first that differs from it only in name and number. A fleet that is listed truck by
    /// truck has few kinds.
    pub kinds: Vec<usize>,
}

impl Usable {
    /// Before any task or site has been screened.
    pub fn new(problem: &Problem, sites: u64) -> Self {
        let approaches = problem.tasks.iter().flat_map(|task| &task.approaches);
        let sets: BTreeSet<TruckSet> = approaches.map(|way| way.trucks).filter(|&set| set != TruckSet::ALL).collect();
        let describe = |(number, truck): (usize, &TruckType)| {
            let admitted: Vec<bool> = sets.iter().map(|set| set.contains(number)).collect();
            (
                TruckType { name: String::new(), count: truck.count.filter(|&count| count == 0), ..truck.clone() },
                admitted,
            )
        };
        let trucks: Vec<_> = problem.trucks.iter().enumerate().map(describe).collect();
        let kinds = trucks.iter().map(|truck| trucks.iter().take_while(|other| *other != truck).count()).collect();
        Self { trucks: Vec::new(), sites: vec![sites; trucks.len()], kinds }
    }

    /// Those that some truck can use.
    pub fn any_sites(&self) -> u64 {
        self.sites.iter().fold(0, |all, sites| all | sites)
    }

    /// Those that can serve the task from some side.
    pub fn trucks_for(&self, task: u32) -> TruckSet {
        self.trucks[task as usize][0] | self.trucks[task as usize][1]
    }
}
