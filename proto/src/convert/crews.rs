//! The shape of routes, and the earlier plan.

use dustcart_core::model::{Earlier, EarlierRoute, EarlierStop, Lock, Shape};

use super::{Malformed, each_checked, each_into, known};
use crate::v1;

impl From<&Shape> for v1::Shape {
    fn from(&Shape { ref positions, compact, balance }: &Shape) -> Self {
        Self { positions: positions.as_flattened().into(), compact, balance }
    }
}

impl TryFrom<v1::Shape> for Shape {
    type Error = Malformed;

    fn try_from(v1::Shape { positions, compact, balance }: v1::Shape) -> Result<Self, Malformed> {
        match positions.as_chunks() {
            (pairs, []) => Ok(Self { positions: pairs.into(), compact, balance }),
            _ => Err(Malformed("Shape.positions has an x without a y".into())),
        }
    }
}

impl From<&Earlier> for v1::Earlier {
    fn from(&Earlier { ref routes, max_moved }: &Earlier) -> Self {
        let route = |&EarlierRoute { ref vehicle, day, truck, ref stops }| v1::EarlierRoute {
            vehicle: vehicle.clone(),
            day,
            truck,
            stops: each_into(stops),
        };
        Self { routes: routes.iter().map(route).collect(), max_moved }
    }
}

impl TryFrom<v1::Earlier> for Earlier {
    type Error = Malformed;

    fn try_from(v1::Earlier { routes, max_moved }: v1::Earlier) -> Result<Self, Malformed> {
        let route = |v1::EarlierRoute { vehicle, day, truck, stops }| {
            Ok(EarlierRoute { vehicle, day, truck, stops: each_checked(stops)? })
        };
        Ok(Self { routes: routes.into_iter().map(route).collect::<Result<_, Malformed>>()?, max_moved })
    }
}

impl From<&EarlierStop> for v1::EarlierStop {
    fn from(&EarlierStop { task, containers, lock }: &EarlierStop) -> Self {
        let lock = match lock {
            Lock::Free => v1::Lock::Free,
            Lock::Truck => v1::Lock::Truck,
            Lock::Order => v1::Lock::Order,
        };
        Self { task, containers, lock: lock.into() }
    }
}

impl TryFrom<v1::EarlierStop> for EarlierStop {
    type Error = Malformed;

    fn try_from(v1::EarlierStop { task, containers, lock }: v1::EarlierStop) -> Result<Self, Malformed> {
        let lock = match known(lock, "lock")? {
            v1::Lock::Free => Lock::Free,
            v1::Lock::Truck => Lock::Truck,
            v1::Lock::Order => Lock::Order,
        };
        Ok(Self { task, containers, lock })
    }
}
