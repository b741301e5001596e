//! What a container or a street asks of the plan. A scenario's keys and a table's columns share these.

use dustcart_core::model::{Days, limits};

use super::Period;
use crate::notation::{Cell, Fields, Hours};

/// In the scenario's own units: seconds, and whatever loads and costs are counted in.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rules {
    pub demand: f64,
    pub weight: f64,
    pub service_time: f64,
    /// For each unit of demand.
    pub load_time: f64,
    /// As a share of the demand.
    pub deviation: f64,
    pub spread: Spread,
    pub timing: Timing,
    pub handling: Handling,
    /// Where a row stands for several containers, how many. The figures above are those of all together.
    pub count: Option<u32>,
}

/// When a task is served. Containers are served together only if this agrees.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Timing {
    pub windows: Vec<Hours>,
    pub soft_window: Option<Hours>,
    /// For each minute outside the soft window.
    pub early_penalty: f64,
    pub late_penalty: f64,
    pub patterns: Vec<Days>,
}

/// What a task holds, who may serve it, and whether anyone must.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Handling {
    pub fraction: Option<String>,
    /// The names of truck types, as written.
    pub trucks: Option<String>,
    pub skip_cost: Option<f64>,
    pub priority: u32,
    pub zone: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Spread {
    Load(f64),
    ShareOfDemand(f64),
}

impl Default for Spread {
    fn default() -> Self {
        Self::Load(0.0)
    }
}

impl Rules {
    /// These rules with whatever `fields` says instead.
    pub fn overridden(&self, fields: &impl Fields, period: &Period) -> Self {
        Self {
            demand: fields.get("demand", Cell::load).unwrap_or(self.demand),
            weight: fields.get("weight", Cell::load).unwrap_or(self.weight),
            ..self.overridden_except_load(fields, period)
        }
    }

    pub fn overridden_except_load(&self, fields: &impl Fields, period: &Period) -> Self {
        let spread = |cell: &Cell| match cell.percentage() {
            Some(share) => share.map(Spread::ShareOfDemand),
            None => cell.amount().map(Spread::Load),
        };
        Self {
            service_time: fields.get("service_time", Cell::duration).unwrap_or(self.service_time),
            load_time: fields.get("load_time", Cell::duration).unwrap_or(self.load_time),
            deviation: fields.get("deviation", Cell::share).unwrap_or(self.deviation),
            spread: fields.get("spread", spread).unwrap_or(self.spread),
            timing: self.timing.overridden(fields, period),
            handling: self.handling.overridden(fields),
            ..*self
        }
    }

    /// The rules of `count` such containers, whose loads vary independently.
    pub fn times(self, count: u32) -> Self {
        let factor = f64::from(count);
        Self {
            demand: self.demand * factor,
            weight: self.weight * factor,
            service_time: self.service_time * factor,
            spread: Spread::Load(self.standard_deviation() * factor.sqrt()),
            count: Some(count),
            handling: Handling { skip_cost: self.handling.skip_cost.map(|cost| cost * factor), ..self.handling },
            ..self
        }
    }

    pub fn containers(&self) -> u32 {
        self.count.unwrap_or(1)
    }

    /// Without what is stated for each container.
    pub fn for_streets(&self) -> Self {
        Self { demand: 0.0, weight: 0.0, service_time: 0.0, ..self.clone() }
    }

    pub fn seconds(&self) -> f64 {
        self.service_time + self.load_time * self.demand
    }

    pub fn standard_deviation(&self) -> f64 {
        match self.spread {
            Spread::Load(load) => load,
            Spread::ShareOfDemand(share) => share * self.demand,
        }
    }
}

impl Handling {
    fn overridden(&self, fields: &impl Fields) -> Self {
        let priority = |cell: &Cell| match cell.count()? {
            priority if priority <= limits::PRIORITY => Ok(priority),
            _ => Err(format!("is too high; give one from 0 to {}", limits::PRIORITY)),
        };
        Self {
            fraction: fields.text("fraction").or(self.fraction.clone()),
            trucks: fields.text("trucks"),
            skip_cost: fields.get("skip_cost", Cell::amount).or(self.skip_cost),
            priority: fields.get("priority", priority).unwrap_or(self.priority),
            zone: fields.text("zone").or(self.zone.clone()),
        }
    }
}

impl Timing {
    pub fn has_window(&self) -> bool {
        !self.windows.is_empty() || self.soft_window.is_some()
    }

    fn overridden(&self, fields: &impl Fields, period: &Period) -> Self {
        let timing = Self {
            windows: Hours::read_several(fields, ["window", "opens", "closes"], &self.windows),
            soft_window: Hours::read_or(fields, ["soft_window", "soft_opens", "soft_closes"], self.soft_window),
            early_penalty: fields.get("early_penalty", Cell::amount).unwrap_or(self.early_penalty),
            late_penalty: fields.get("late_penalty", Cell::amount).unwrap_or(self.late_penalty),
            patterns: patterns(fields, period).unwrap_or_else(|| self.patterns.clone()),
        };
        let is_new = timing.soft_window.is_some() && timing.soft_window != self.soft_window;
        if is_new && timing.early_penalty + timing.late_penalty == 0.0 {
            let message = "missing the soft window costs nothing; give late_penalty or early_penalty, for each minute";
            fields.fault("soft_window", message.into());
        }
        timing
    }
}

fn patterns(fields: &impl Fields, period: &Period) -> Option<Vec<Days>> {
    let named = fields.get("days", |cell| period.choices(cell));
    let spread = fields.get("frequency", |cell| match (period.visits(cell)?, &named) {
        (frequency, Some(named)) if named[0].count_ones() != frequency => Err(format!(
            "contradicts days, which names {} day(s); make them agree or leave one out",
            named[0].count_ones()
        )),
        (frequency, _) => period.with_frequency(frequency),
    });
    named.or(spread)
}
