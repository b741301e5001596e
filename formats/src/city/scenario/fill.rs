//! `[fill]`: which containers are due, by the levels that their sensors give.

use super::Rules;
use super::rules::Spread;
use super::section::Section;
use crate::notation::{Cell, Fields, Parsed};

/// A container that overflows may read above full, but not this far.
const HIGHEST: f64 = 2.0;

/// Levels are shares of a full container.
pub struct Fill {
    required: f64,
    optional: f64,
    /// Of a full container.
    skip_cost: Option<f64>,
}

impl Fill {
    pub(super) fn read(section: &Section) -> Self {
        let level = |cell: &Cell| Self::level(cell, false);
        let required = section.require("required", level).unwrap_or(0.0);
        let optional = section.get("optional", level).unwrap_or(required);
        if optional > required {
            section.fault("optional", "optional is above required; give the lower level here".into());
        }
        Self { required, optional, skip_cost: section.get("skip_cost", Cell::amount) }
    }

    /// Whether a column's bare numbers run to 100.
    pub fn are_percentages(mut cells: impl Iterator<Item = Cell>) -> bool {
        cells.any(|cell| cell.percentage().is_none() && cell.number().is_ok_and(|level| level > HIGHEST))
    }

    pub fn level(cell: &Cell, is_percentage: bool) -> Parsed<f64> {
        let bare = || cell.amount().map(|level| if is_percentage { level / 100.0 } else { level });
        match cell.percentage().unwrap_or_else(bare)? {
            level if (0.0..=HIGHEST).contains(&level) => Ok(level),
            _ => Err("is no fill level; write one such as 80% or 0.8".into()),
        }
    }

    pub fn is_due(&self, level: f64) -> bool {
        level >= self.optional
    }

    /// The rules of a container that is so full, given those of a full one.
    pub fn apply(&self, mut rules: Rules, level: f64) -> Parsed<Rules> {
        (rules.demand, rules.weight) = (rules.demand * level, rules.weight * level);
        if let Spread::Load(load) = &mut rules.spread {
            *load *= level;
        }
        let by_level = self.skip_cost.map(|cost| cost * level * f64::from(rules.containers()));
        let missing = "its level makes it optional, but it has no skip_cost; add one under [fill]";
        rules.handling.skip_cost =
            (level < self.required).then(|| rules.handling.skip_cost.or(by_level).ok_or(missing)).transpose()?;
        Ok(rules)
    }
}
