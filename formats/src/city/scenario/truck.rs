//! One `[[trucks]]`.

use dustcart_streets::map::Side;

use super::fleet::Yard;
use super::section::Section;
use crate::notation::{Cell, Fields, Hours, caseless};
use crate::origin::Origin;

#[derive(Clone, Debug)]
pub struct Truck {
    pub name: String,
    pub origin: Origin,
    /// Among the fleet's.
    pub profile: usize,
    /// Whether it states a `speed` of its own.
    pub has_speed: bool,
    pub count: Option<u32>,
    /// With compartments, their sum.
    pub capacity: f64,
    pub weight_capacity: Option<f64>,
    /// `None` for any.
    pub fractions: Option<Vec<String>>,
    pub compartments: Vec<(String, f64)>,
    pub fixed_cost: f64,
    pub cost_per_km: Option<f64>,
    pub wage: Option<Wage>,
    pub shift: Option<f64>,
    pub hours: Option<Hours>,
    pub latest_start: Option<f64>,
    pub time_out: Option<f64>,
    /// `None` if it loads from both sides.
    pub arm: Option<Side>,
    pub depot: usize,
    pub end_depot: Option<usize>,
    pub daily_load: Option<f64>,
    pub daily_stops: Option<u32>,
    /// In metres.
    pub range: Option<f64>,
}

/// In money for each hour, and seconds.
#[derive(Clone, Copy, Debug)]
pub struct Wage {
    pub per_hour: f64,
    pub regular: f64,
    pub overtime_per_hour: f64,
}

impl Truck {
    pub(super) fn read(section: &Section, name: String, depots: &[Yard], profile: usize) -> Self {
        let arms = [("right", Some(Side::Right)), ("left", Some(Side::Left)), ("both", None)];
        let depots: Vec<(&str, usize)> = depots.iter().map(|depot| depot.name.as_str()).zip(0..).collect();
        let depot = |cell: &Cell| cell.one_of(&depots);
        let compartments = compartments(section);
        let capacity = match compartments.is_empty() {
            true => section.require("capacity", Cell::positive).unwrap_or(1.0),
            false => compartments.iter().map(|(_, room)| room).sum(),
        };
        Self {
            name,
            origin: section.origin(),
            profile,
            has_speed: section.has("speed"),
            count: section.get("count", Cell::count),
            capacity,
            weight_capacity: section.get("weight_capacity", Cell::positive),
            fractions: section.names("fractions"),
            compartments,
            fixed_cost: section.get("fixed_cost", Cell::amount).unwrap_or(0.0),
            cost_per_km: section.get("cost_per_km", Cell::positive),
            wage: wage(section),
            shift: section.get("shift", Cell::duration),
            hours: Hours::read(section, ["hours", "start", "end"]),
            latest_start: section.get("latest_start", Cell::clock),
            time_out: section.get("time_out", Cell::duration),
            arm: section.get("arm", |cell| cell.one_of(&arms)).flatten(),
            depot: if depots.len() > 1 { section.require("depot", depot) } else { section.get("depot", depot) }
                .unwrap_or(0),
            end_depot: section.get("end_depot", depot),
            daily_load: section.get("daily_load", Cell::positive),
            daily_stops: section.get("daily_stops", Cell::count),
            // Elsewhere a bare length is metres, which nobody means here.
            range: section.get("range", |cell| match cell.number() {
                Ok(_) => Err("has no unit; give one, as in \"120 km\"".into()),
                Err(_) => cell.metres(),
            }),
        }
    }

    /// The room for a fraction, which is none if the truck does not carry it.
    pub fn room_for(&self, fraction: Option<&str>) -> f64 {
        let is_it = |name: &String| fraction.is_some_and(|fraction| caseless(name) == caseless(fraction));
        match &self.fractions {
            _ if !self.compartments.is_empty() => {
                self.compartments.iter().find(|(name, _)| is_it(name)).map_or(0.0, |own| own.1)
            }
            Some(names) if !names.iter().any(is_it) => 0.0,
            _ => self.capacity,
        }
    }
}

fn compartments(section: &Section) -> Vec<(String, f64)> {
    let compartments = section.pairs("compartments", Cell::positive);
    for key in ["capacity", "fractions"].into_iter().filter(|key| section.has("compartments") && section.has(key)) {
        section.text(key);
        section.fault(key, format!("both compartments and {key} are given; keep one"));
    }
    let mut names: Vec<String> = compartments.iter().map(|(name, _)| caseless(name)).collect();
    names.sort();
    if let Some([name, _]) = names.windows(2).find(|pair| pair[0] == pair[1]) {
        section.fault("compartments", format!("compartments: \"{name}\" is given twice; add them up"));
    }
    compartments
}

fn wage(section: &Section) -> Option<Wage> {
    let per_hour = section.get("cost_per_hour", Cell::amount);
    let (regular, overtime) =
        (section.get("overtime_after", Cell::duration), section.get("overtime_per_hour", Cell::amount));
    if section.has("overtime_after") != section.has("overtime_per_hour") {
        let key = if section.has("overtime_after") { "overtime_after" } else { "overtime_per_hour" };
        section.fault(key, "overtime needs both overtime_after and overtime_per_hour; add the other".into());
    }
    let (per_hour, overtime_per_hour) = (per_hour.unwrap_or(0.0), overtime.or(per_hour)?);
    if overtime_per_hour < per_hour {
        let message = "overtime_per_hour is below cost_per_hour; give the whole cost of an hour of overtime";
        section.fault("overtime_per_hour", message.into());
    }
    Some(Wage { per_hour, regular: regular.unwrap_or(0.0), overtime_per_hour })
}
