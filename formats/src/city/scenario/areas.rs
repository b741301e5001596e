//! Work that a scenario takes from the map: `[[door_to_door]]` and `[mapped_points]`.

use dustcart_streets::osm::POINT_KINDS;

use super::roads::road_class;
use super::{Period, Rules, Section};
use crate::file::File;
use crate::notation::{Cell, Fields};
use crate::origin::Origin;

const HOUSED_CLASSES: [&str; 3] = ["residential", "living_street", "unclassified"];

/// One `[[door_to_door]]`.
pub struct Zone {
    pub origin: Origin,
    pub area: Option<File>,
    /// Empty for the usual ones.
    pub classes: Vec<&'static str>,
    pub each_side: bool,
    pub speed: f64,
    /// Demand and weight are for a kilometre of street.
    pub rules: Rules,
}

impl Zone {
    pub fn read(section: &Section, defaults: &Rules, period: &Period) -> Self {
        Self {
            origin: section.origin(),
            area: section.file("area"),
            classes: section.list("classes", |cell| road_class(&cell.text)),
            each_side: section.get("passes", |cell| cell.one_of(&[("1", false), ("2", true)])).unwrap_or(false),
            speed: section.get("speed", Cell::speed).unwrap_or(5.0 / 3.6),
            rules: Rules {
                demand: section.require("demand_per_km", Cell::amount).unwrap_or(0.0),
                weight: section.get("weight_per_km", Cell::amount).unwrap_or(0.0),
                ..defaults.for_streets().overridden_except_load(section, period)
            },
        }
    }

    /// Whether it collects from a street of these classes.
    pub fn serves(&self, classes: &[&str]) -> bool {
        match self.classes.as_slice() {
            [] => classes.is_empty() || classes.iter().any(|class| HOUSED_CLASSES.contains(class)),
            own => classes.iter().any(|class| own.contains(class)),
        }
    }
}

pub struct MappedPoints {
    pub origin: Origin,
    pub area: Option<File>,
    pub kinds: Vec<&'static str>,
    pub rules: Rules,
}

impl MappedPoints {
    pub fn read(section: &Section, defaults: &Rules, period: &Period) -> Self {
        let kinds = section.list("kinds", |cell| cell.one_of(&POINT_KINDS.map(|kind| (kind, kind))));
        Self {
            origin: section.origin(),
            area: section.file("area"),
            kinds: if kinds.is_empty() { POINT_KINDS[..2].into() } else { kinds },
            rules: defaults.overridden(section, period),
        }
    }
}
