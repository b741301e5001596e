//! The GeoJSON files of periodic waste collection with intermediate facilities.

use std::path::Path;

use dustcart_core::model::{Approach, Network, Port, Problem, Site, Task, TruckType, Units, limits};
use serde::Deserialize;

use super::scale::{COMFORTABLE_LEG, Scale};
use crate::annotations::{Annotations, Position, Surface};
use crate::{Input, InputError};

#[derive(Deserialize)]
struct Document {
    info: Info,
    features: Vec<Feature>,
    /// Its rows and columns go by the features' ids.
    duration: Vec<Vec<Amount>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Info {
    num_vehicles: u32,
    max_duration: Amount,
    max_capacity: Amount,
    planning_horizon: u32,
}

#[derive(Deserialize)]
struct Feature {
    properties: Place,
    geometry: Option<Point>,
}

#[derive(Deserialize)]
struct Point {
    coordinates: Position,
}

#[derive(Deserialize)]
struct Place {
    id: Port,
    #[serde(rename = "type")]
    role: Role,
    frequency: Amount,
    demand: Amount,
    service: Amount,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Role {
    Depot,
    Customer,
    IntermediateFacility,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(try_from = "f64")]
struct Amount(f64);

impl TryFrom<f64> for Amount {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        let is_in_range = (0.0..=COMFORTABLE_LEG as f64).contains(&value);
        is_in_range.then_some(Self(value)).ok_or_else(|| format!("{value} is not from 0 to {COMFORTABLE_LEG}"))
    }
}

pub fn is_one(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains("\"planningHorizon\"")
}

pub fn read(path: &Path, text: &str) -> Result<Input, InputError> {
    let Document { info, mut features, duration } = serde_json::from_str(text)
        .map_err(|error| InputError::at(path, error.line(), format!("{error}; correct it, or fetch the file again")))?;
    let refuse = |message: String| Err(InputError::in_file(path, message));
    let (size, days) = (features.len(), info.planning_horizon);
    features.sort_by_key(|feature| feature.properties.id);
    if let Some((id, _)) = (0..).zip(&features).find(|(id, feature)| feature.properties.id != *id) {
        return refuse(format!("feature {id} is missing, or the one before is repeated; number them from 0"));
    }
    if duration.len() != size || duration.iter().any(|row| row.len() != size) {
        return refuse(format!("\"duration\" is not {size} by {size}; give it a row and a column for each feature"));
    }
    if !(1..=limits::DAYS).contains(&days) {
        return refuse(format!("planningHorizon is {days}; give 1 to {} days", limits::DAYS));
    }
    let places = || features.iter().map(|feature| &feature.properties);
    let with_role = |role: Role| places().filter(move |place| place.role == role);
    let [depot] = with_role(Role::Depot).collect::<Vec<_>>()[..] else {
        return refuse("needs exactly one feature of type depot; add it, or remove the others".into());
    };
    let is_uneven = |place: &&Place| place.frequency.0.fract() != 0.0 || f64::from(days) % place.frequency.0 != 0.0;
    if let Some(Place { id, frequency, .. }) = with_role(Role::Customer).find(is_uneven) {
        return refuse(format!(
            "feature {id}: {} visits cannot be spread evenly over {days} days; correct one of them",
            frequency.0
        ));
    }
    if depot.service.0 > 0.0 {
        return refuse("a service time at the depot is not supported; make it 0".into());
    }

    let legs = || duration.iter().flatten().map(|leg| leg.0);
    let time = Scale::exact(legs().chain(places().map(|place| place.service.0)), COMFORTABLE_LEG);
    let load = Scale::exact(places().map(|place| place.demand.0).chain([info.max_capacity.0]), limits::QUANTITY);
    let task = |place: &Place| {
        let interval = days / place.frequency.0 as u32;
        let from = |first: u32| (first..days).step_by(interval as usize).map(|day| 1 << day).sum();
        let approach = Approach::point(place.id, time.up(place.service.0));
        let task = Task::new(place.id.to_string(), vec![approach], load.up(place.demand.0));
        Task { patterns: (0..interval).map(from).collect(), ..task }
    };
    let truck = TruckType {
        count: Some(info.num_vehicles),
        shift: Some(time.down(info.max_duration.0).min(limits::QUANTITY)),
        ..TruckType::new("truck", depot.id, load.down(info.max_capacity.0))
    };
    let distances = legs().map(|leg| time.up(leg) as u32).collect();
    let network = Network::Matrix { ports: size as u32, distances, times: Vec::new() };
    let site = |place: &Place| Site::new(place.id.to_string(), place.id, time.up(place.service.0));
    let problem = Problem {
        units: Units { distance: time.0, cost: time.0, time: time.0, load: load.0 },
        sites: with_role(Role::IntermediateFacility).map(site).collect(),
        days,
        ..Problem::new("", network, with_role(Role::Customer).map(task).collect(), vec![truck])
    };
    let on_earth = |point: &&Point| point.coordinates[0].abs() <= 180.0 && point.coordinates[1].abs() <= 90.0;
    let positions =
        features.iter().map(|feature| feature.geometry.as_ref().filter(on_earth).map(|point| point.coordinates));
    let annotations = match positions.collect() {
        Some(positions) => Annotations { surface: Surface::Earth, positions, ..Annotations::default() },
        None => Annotations::default(),
    };
    Ok(Input { problem, annotations, warnings: Vec::new() })
}
