//! Truck types.

use dustcart_core::model::{TruckType, Wage};

use super::{Malformed, narrowed};
use crate::v1;

impl From<&TruckType> for v1::TruckType {
    fn from(truck: &TruckType) -> Self {
        let TruckType {
            name,
            depot,
            end_depot,
            profile,
            count,
            capacity,
            weight_capacity,
            fractions,
            compartments,
            fixed_cost,
            distance_cost,
            wage,
            shift,
            hours,
            latest_start,
            time_out,
            day_load,
            day_stops,
            range,
        } = truck.clone();
        Self {
            name,
            depot,
            end_depot,
            profile,
            count,
            capacity,
            weight_capacity,
            fractions: fractions.map(Into::into),
            compartments,
            fixed_cost,
            distance_cost: Some(distance_cost),
            wage: (wage != Wage::default()).then(|| wage.into()),
            shift,
            hours: hours.map(Into::into),
            latest_start,
            time_out,
            day_load,
            day_stops,
            range,
        }
    }
}

impl TryFrom<v1::TruckType> for TruckType {
    type Error = Malformed;

    fn try_from(truck: v1::TruckType) -> Result<Self, Malformed> {
        Ok(Self {
            name: truck.name,
            depot: truck.depot,
            end_depot: truck.end_depot,
            profile: truck.profile,
            count: truck.count,
            capacity: truck.capacity,
            weight_capacity: truck.weight_capacity,
            fractions: truck.fractions.map(|set| narrowed(set, "TruckType.fractions")).transpose()?,
            compartments: truck.compartments,
            fixed_cost: truck.fixed_cost,
            distance_cost: truck.distance_cost.unwrap_or(1),
            wage: truck.wage.map(Into::into).unwrap_or_default(),
            shift: truck.shift,
            hours: truck.hours.map(Into::into),
            latest_start: truck.latest_start,
            time_out: truck.time_out,
            day_load: truck.day_load,
            day_stops: truck.day_stops,
            range: truck.range,
        })
    }
}

same_fields!(Wage: rate, regular, premium);
