//! Which roads a truck may use and what its turns cost: `[access]`, `[speeds]`, `[turns]`, or a matrix.

use dustcart_streets::osm::{Profile, road_classes};
use dustcart_streets::{Price, TurnPrices};

use super::section::Section;
use crate::file::File;
use crate::notation::{Cell, Fields, Parsed, closest};

pub fn road_class(name: &str) -> Parsed<&'static str> {
    let names = road_classes();
    names.into_iter().find(|class| *class == name).ok_or_else(|| match closest(name, names) {
        Some(meant) => format!("is no class of road; did you mean \"{meant}\"?"),
        None => format!("is no class of road; use one of: {}", names.join(", ")),
    })
}

/// How some trucks get about. Those that agree on it share their matrices.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Travel {
    pub profile: Profile,
    /// In metres a second, where no map or matrix gives one.
    pub speed: f64,
    pub matrix: Option<File>,
}

impl Travel {
    /// This with whatever the section says instead.
    pub(super) fn overridden(&self, section: &Section) -> Self {
        let access = section.section("access", |section| access(section, &self.profile));
        let mut speeds = section.pairs("speeds", Cell::speed);
        for (name, cause) in speeds.iter().filter_map(|(name, _)| Some((name, road_class(name).err()?))) {
            section.fault("speeds", format!("speeds: \"{name}\" {cause}"));
        }
        speeds.extend(self.profile.speeds.iter().cloned());
        speeds.sort_by(|one, other| one.0.cmp(&other.0));
        speeds.dedup_by(|later, first| later.0 == first.0);
        Self {
            profile: Profile { speeds, ..access.unwrap_or_else(|| self.profile.clone()) },
            speed: section.get("speed", Cell::speed).unwrap_or(self.speed),
            matrix: section.file("matrix").or(self.matrix.clone()),
        }
    }
}

fn access(section: &Section, usual: &Profile) -> Profile {
    fn list<T: Clone>(section: &Section, key: &'static str, parse: impl Fn(&Cell) -> Parsed<T>, usual: &[T]) -> Vec<T> {
        let own = section.list(key, parse);
        if section.has(key) { own } else { usual.into() }
    }
    let class = |cell: &Cell| road_class(&cell.text);
    let way = |cell: &Cell| cell.text.parse().map_err(|_| "is not the id of a way; write its number".into());
    let size = [
        section.get("weight", Cell::tonnes),
        section.get("axle_load", Cell::tonnes),
        section.get("height", Cell::metres),
        section.get("width", Cell::metres),
        section.get("length", Cell::metres),
    ];
    Profile {
        allow: list(section, "allow", class, &usual.allow),
        avoid: list(section, "avoid", class, &usual.avoid),
        allow_ways: list(section, "allow_ways", way, &usual.allow_ways),
        avoid_ways: list(section, "avoid_ways", way, &usual.avoid_ways),
        barriers: list(section, "barriers", Cell::name, &usual.barriers),
        private: section.get("private", Cell::flag).unwrap_or(usual.private),
        size: std::array::from_fn(|measure| size[measure].or(usual.size[measure])),
        ..Profile::default()
    }
}

pub fn turn_prices(section: &Section) -> TurnPrices {
    let price = |distance, time| {
        let (metres, seconds) = (section.get(distance, Cell::metres), section.get(time, Cell::duration));
        metres.or(seconds).map(|_| Price { metres: metres.unwrap_or(0.0), seconds: seconds.unwrap_or(0.0) })
    };
    TurnPrices {
        left: price("left_distance", "left_time").unwrap_or_default(),
        right: price("right_distance", "right_time").unwrap_or_default(),
        u_turn: price("u_turn_distance", "u_turn_time"),
    }
}
