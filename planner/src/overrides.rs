//! Changes to a problem that are asked for beside its file.

use dustcart_core::model::{Budget, Demand, Problem};
use dustcart_formats::Input;
use dustcart_formats::annotations::Annotations;

use crate::Failure;

/// The customary level, for a user who names deviations and no budget.
const DEFAULT_SERVICE_LEVEL: f64 = 0.95;
/// Varies loads enough to matter, while a negative draw is five deviations away.
const DEFAULT_SPREAD: f64 = 0.2;

#[derive(Clone, Debug, Default)]
pub struct Overrides {
    /// The most routes in a day.
    pub vehicles: Option<u32>,
    /// How far each load may exceed its value, as a share of it.
    pub deviation: Option<f64>,
    pub budget: Option<Budget>,
    pub demand: Option<Demand>,
    /// Each load's standard deviation, as a share of it.
    pub spread: Option<f64>,
    pub compact: bool,
    pub balance: Option<f64>,
}

impl Overrides {
    pub(crate) fn apply(&self, Input { problem, annotations, .. }: &mut Input) -> Result<(), Failure> {
        for (name, share) in [("deviation", self.deviation), ("spread", self.spread)] {
            if let Some(share) = share.filter(|share| !(0.0..=10.0).contains(share)) {
                return Err(Failure::bad_input(format!(
                    "{name} is {share}; give a share from 0 to 10, such as 0.2 for 20%"
                )));
            }
        }
        problem.max_routes = self.vehicles.or(problem.max_routes);
        problem.shape.compact |= self.compact;
        problem.shape.balance = self.balance.or(problem.shape.balance);
        self.protect(problem)?;
        self.randomise(problem, annotations)
    }

    fn protect(&self, problem: &mut Problem) -> Result<(), Failure> {
        if let Some(share) = self.deviation {
            problem.tasks.iter_mut().for_each(|task| task.deviation = share * task.load as f64);
            problem.protection.get_or_insert(Budget::ServiceLevel(DEFAULT_SERVICE_LEVEL));
        } else if self.budget.is_some() && problem.tasks.iter().all(|task| task.deviation == 0.0) {
            return Err(Failure::bad_input("no load has a deviation to protect against; add --deviation 0.1"));
        }
        problem.protection = self.budget.or(problem.protection);
        Ok(())
    }

    fn randomise(&self, problem: &mut Problem, annotations: &Annotations) -> Result<(), Failure> {
        problem.demand = self.demand.clone().or(problem.demand.take());
        if self.spread.is_some() && problem.demand != Some(Demand::Normal) {
            return Err(Failure::bad_input("--spread applies to normal loads only; add --demand normal"));
        }
        let lacks_spreads = self.demand == Some(Demand::Normal) && problem.tasks.iter().all(|task| task.spread == 0.0);
        if let Some(share) = self.spread.or(lacks_spreads.then_some(DEFAULT_SPREAD)) {
            for (index, task) in problem.tasks.iter_mut().enumerate() {
                // The containers of a shared stop vary independently, so their variances add.
                let containers = annotations.containers(index as u32);
                let squares: f64 = containers.iter().map(|container| (container.load as f64).powi(2)).sum();
                let alike = task.load as f64 / f64::from(task.stops.max(1)).sqrt();
                task.spread = share * if containers.len() > 1 { squares.sqrt() } else { alike };
            }
        }
        Ok(())
    }
}
