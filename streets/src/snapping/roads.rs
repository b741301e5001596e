//! A street map with the rules for driving it.

use std::collections::HashMap;

use dustcart_core::model::TruckSet;

use super::index::StreetIndex;
use crate::earth::{self, Position};
use crate::graph::{TurnPrices, Turns};
use crate::map::{PointNames, Side, StreetMap};
use crate::{Parsed, shortened};

/// How the trucks of one profile drive and stop.
pub struct Driving {
    pub side: Side,
    pub turn_prices: TurnPrices,
    pub takes_quickest: bool,
    /// Each truck type of the profile, and the side that it loads from; `None` for both.
    pub arms: Vec<(usize, Option<Side>)>,
    /// The furthest that a container may stand from its street, in metres.
    pub snap_distance: f64,
}

impl Driving {
    pub(super) fn with_arm(&self, test: impl Fn(Option<Side>) -> bool) -> TruckSet {
        self.arms.iter().filter(|&&(_, arm)| test(arm)).map(|&(truck, _)| truck).collect()
    }
}

pub struct Roads<'a> {
    pub(crate) map: &'a StreetMap,
    pub(crate) turns: Turns,
    pub(crate) driving: Driving,
    pub(super) index: StreetIndex<'a>,
    junctions: HashMap<&'a str, u32>,
}

impl<'a> Roads<'a> {
    pub fn new(map: &'a StreetMap, driving: Driving) -> Self {
        let (turns, index) = rayon::join(|| Turns::new(map, driving.turn_prices), || StreetIndex::new(map));
        let junctions = match &map.names {
            PointNames::Table(names) => names.iter().map(String::as_str).zip(0..).collect(),
            PointNames::Osm(_) => HashMap::new(),
        };
        Self { map, turns, driving, index, junctions }
    }

    pub(super) fn junction(&self, name: &str) -> Parsed<u32> {
        self.junctions.get(name).copied().ok_or_else(|| match self.map.names {
            PointNames::Osm(_) => {
                "it is given by node, which needs a table of links as streets; give lat and lon".into()
            }
            PointNames::Table(_) => {
                format!("no link starts or ends at its node \"{}\"; name one that does", shortened(name))
            }
        })
    }

    pub(super) fn why_too_far(&self, [lon, lat]: Position, reach: f64) -> String {
        /// Further away, the coordinates are more likely wrong than the distance of any use.
        const WIDE_METRES: f64 = 3000.0;
        if !self.map.is_drawn() {
            return "the links have no coordinates; give its node, and not lat and lon".into();
        }
        if earth::is_on_earth([lat, lon]) && !self.index.near([lat, lon], reach).is_empty() {
            return "its lat and lon seem to be swapped; exchange them".into();
        }
        let radii = [2.0, 4.0, 8.0, 16.0, 32.0, 64.0].map(|times| WIDE_METRES.min(times * reach.max(50.0)));
        let nearest = radii.into_iter().find_map(|wide| self.index.near([lon, lat], wide).first().copied());
        match nearest {
            Some(foot) => format!(
                "it is too far from a street that trucks may use, {:.0} m where {reach} m is allowed; \
                 move it, raise snap_distance, or open its street under [access]",
                foot.metres
            ),
            None => "it is too far from any street of the map; check its coordinates, or use a larger extract".into(),
        }
    }
}
