//! Depots, disposal sites, trucks and the drivers' break, as a scenario states them.

use dustcart_core::model::{TruckSet, limits};
use dustcart_streets::earth;
use dustcart_streets::snapping::Location;

use super::roads::Travel;
use super::section::Section;
use super::truck::Truck;
use crate::InputError;
use crate::notation::{Cell, Fields, Hours, caseless, closest, shortened};
use crate::origin::Origin;

pub fn location(fields: &impl Fields) -> Option<Location> {
    let (node, placed) = (fields.text("node"), fields.cell("lat").or(fields.cell("lon")).is_some());
    if let Some(node) = node.filter(|_| !placed) {
        return Some(Location::Node(node));
    }
    let latitude = fields.require("lat", |cell| cell.degrees(['N', 'S']));
    let (latitude, longitude) = latitude.zip(fields.require("lon", |cell| cell.degrees(['E', 'W'])))?;
    if earth::is_on_earth([longitude, latitude]) {
        return Some(Location::At([longitude, latitude]));
    }
    let cause = if earth::is_on_earth([latitude, longitude]) {
        "seem to be swapped; exchange them"
    } else {
        "are not degrees and may be projected, or have lost their decimal mark; export them as WGS 84 (EPSG:4326)"
    };
    fields.fault("lat", format!("lat {latitude} and lon {longitude} {cause}"));
    None
}

/// A depot or a disposal site.
#[derive(Clone, Debug)]
pub struct Yard {
    pub name: String,
    pub origin: Origin,
    pub location: Location,
    /// A depot has one span at most.
    pub hours: Vec<Hours>,
}

impl Yard {
    pub fn error(&self, cause: &str) -> InputError {
        self.origin.error(format!("\"{}\": {cause}", self.name))
    }
}

#[derive(Clone, Debug)]
pub struct Disposal {
    pub yard: Yard,
    pub unload_time: f64,
    pub time_per_load: f64,
    pub opening_cost: Option<f64>,
    /// `None` for every fraction.
    accepts: Option<Vec<String>>,
    pub daily_capacity: Option<f64>,
}

impl Disposal {
    pub fn accepts(&self, fraction: &str) -> bool {
        self.accepts.as_ref().is_none_or(|names| names.iter().any(|name| caseless(name) == caseless(fraction)))
    }
}

#[derive(Clone, Debug)]
pub struct Fleet {
    pub depots: Vec<Yard>,
    pub sites: Vec<Disposal>,
    pub max_open_sites: Option<u32>,
    pub trucks: Vec<Truck>,
    /// Those that differ.
    pub profiles: Vec<Travel>,
    /// When the break may start, and how long it lasts.
    pub rest: Option<(Hours, f64)>,
}

impl Fleet {
    pub(super) fn read(top: &Section) -> Self {
        let (mut names, has_matrix) = (Names::new("depot"), top.has("matrix"));
        let hours = |section: &Section| Vec::from_iter(Hours::read(section, HOURS));
        let depots = top.sections("depot", |section| yard(section, &mut names, hours(section), has_matrix));
        let mut names = Names::new("disposal");
        let sites = top.sections("disposal", |section| disposal(section, &mut names, has_matrix));
        let usual = Travel { speed: 25.0 / 3.6, ..Travel::default() }.overridden(top);
        let (mut names, mut profiles) = (Names::new("truck"), Vec::new());
        let trucks = top.sections("trucks", |section| {
            for (key, needed) in [("access", "streets"), ("speeds", "streets"), ("matrix", "matrix")] {
                if section.has(key) && !top.has(needed) {
                    section.fault(
                        key,
                        format!("a truck's {key} needs {needed} = \"FILE\" at the top; add that or remove it"),
                    );
                }
            }
            let travel = usual.overridden(section);
            let profile = profiles.iter().take_while(|other| **other != travel).count();
            profiles.extend((profile == profiles.len()).then_some(travel));
            Truck::read(section, names.next(section), &depots, profile)
        });
        if depots.is_empty() {
            top.fault("depot", "there is no depot; add [depot] with its lat and lon".into());
        }
        if !(1..=limits::TRUCK_TYPES).contains(&trucks.len()) {
            let (count, most) = (trucks.len(), limits::TRUCK_TYPES);
            top.fault("trucks", format!("there are {count} truck types; give 1 to {most}, each as [[trucks]]"));
        }
        if profiles.len() > limits::PROFILES {
            let (count, most) = (profiles.len(), limits::PROFILES);
            let cause = format!("the trucks have {count} different sizes, speeds or matrices; give at most {most}");
            top.fault("trucks", cause);
        }
        let priced = trucks.iter().filter(|truck| truck.cost_per_km.is_some()).count();
        if priced != 0 && priced != trucks.len() {
            top.fault("trucks", "only some trucks have a cost_per_km; give it for all or for none".into());
        }
        let max_open_sites = top.get("max_open_sites", Cell::count);
        if max_open_sites.is_some() && sites.iter().all(|site| site.opening_cost.is_none()) {
            let message = "max_open_sites limits candidate sites, and there is none; give them an opening_cost, even 0";
            top.fault("max_open_sites", message.into());
        }
        Self { depots, sites, max_open_sites, trucks, profiles, rest: top.section("break", rest).flatten() }
    }

    /// Whether costs are money, and not metres.
    pub fn is_paid(&self) -> bool {
        self.trucks.iter().any(|truck| truck.cost_per_km.is_some() || truck.wage.is_some())
    }

    /// Whether a truck or a site names a fraction.
    pub fn sorts(&self) -> bool {
        self.trucks.iter().any(|truck| truck.fractions.is_some() || !truck.compartments.is_empty())
            || self.sites.iter().any(|site| site.accepts.is_some())
    }

    /// A warning for each fraction that it names which is not among those `held`, but is much like one.
    pub fn misspelt_fractions(&self, held: &[String]) -> Vec<String> {
        let carried = self.trucks.iter().flat_map(|truck| {
            let names = truck.fractions.iter().flatten().chain(truck.compartments.iter().map(|(name, _)| name));
            names.map(|name| (&truck.origin, name))
        });
        let accepted =
            self.sites.iter().flat_map(|site| site.accepts.iter().flatten().map(|name| (&site.yard.origin, name)));
        let doubt = |(origin, name): (&Origin, &String)| {
            let is_held = held.iter().any(|other| caseless(other) == caseless(name));
            let meant = closest(name, held.iter().map(String::as_str)).filter(|_| !is_held)?;
            Some(format!("{origin}: nothing to collect is \"{}\"; did you mean \"{meant}\"?", shortened(name)))
        };
        accepted.chain(carried).filter_map(doubt).collect()
    }

    pub fn trucks_where(&self, holds: impl Fn(&Truck) -> bool) -> TruckSet {
        (0..self.trucks.len()).filter(|&truck| holds(&self.trucks[truck])).collect()
    }

    /// Depots, then disposal sites.
    pub fn yards(&self) -> impl Iterator<Item = &Yard> {
        self.depots.iter().chain(self.sites.iter().map(|site| &site.yard))
    }
}

/// Gives each section of one kind a name of its own.
struct Names {
    kind: &'static str,
    taken: Vec<String>,
}

impl Names {
    fn new(kind: &'static str) -> Self {
        Self { kind, taken: Vec::new() }
    }

    fn next(&mut self, section: &Section) -> String {
        let name = section.text("name").unwrap_or_else(|| match self.taken.len() {
            0 => self.kind.into(),
            before => format!("{} {}", self.kind, before + 1),
        });
        if self.taken.contains(&name) {
            section.fault("name", format!("the name \"{name}\" is used twice; give each its own"));
        }
        self.taken.push(name.clone());
        name
    }
}

const HOURS: [&str; 3] = ["hours", "opens", "closes"];

/// In a matrix, a yard with no place goes by its name.
fn yard(section: &Section, names: &mut Names, hours: Vec<Hours>, has_matrix: bool) -> Yard {
    if section.has("node") && section.has("lat") {
        section.fault("node", "both node and lat are given; keep one".into());
    }
    let name = names.next(section);
    let is_named = has_matrix && !["node", "lat", "lon"].iter().any(|key| section.has(key));
    let location = if is_named { Some(Location::Node(name.clone())) } else { location(section) };
    Yard { name, origin: section.origin(), location: location.unwrap_or(Location::At([0.0; 2])), hours }
}

fn disposal(section: &Section, names: &mut Names, has_matrix: bool) -> Disposal {
    Disposal {
        yard: yard(section, names, Hours::read_several(section, HOURS, &[]), has_matrix),
        unload_time: section.get("unload_time", Cell::duration).unwrap_or(0.0),
        time_per_load: section.get("time_per_load", Cell::duration).unwrap_or(0.0),
        opening_cost: section.get("opening_cost", Cell::amount),
        accepts: section.names("accepts"),
        daily_capacity: section.get("daily_capacity", Cell::amount),
    }
}

fn rest(section: &Section) -> Option<(Hours, f64)> {
    let window = section.require("window", |cell| match cell.hours()? {
        hours @ Hours { closes: Some(_), .. } => Ok(hours),
        _ => Err("has no end; say by when the break must start".into()),
    });
    window.zip(section.require("duration", Cell::duration))
}
