//! Tasks and their windows.

use dustcart_core::model::{Approach, SoftWindow, Task, TruckSet, Window};

use super::{Malformed, each_checked, each_into, narrowed, required};
use crate::v1;

impl From<&Task> for v1::Task {
    fn from(task: &Task) -> Self {
        let Task {
            ref id,
            ref approaches,
            load,
            weight,
            fraction,
            stops,
            ref windows,
            soft_window,
            ref patterns,
            deviation,
            spread,
            skip_cost,
            priority,
            zone,
        } = *task;
        let (window, later_windows) = split(windows);
        let soft = |SoftWindow { window, early_rate, late_rate }| v1::SoftWindow {
            window: Some(window.into()),
            early_rate,
            late_rate,
        };
        Self {
            id: id.clone(),
            approaches: each_into(approaches),
            load,
            weight,
            fraction: fraction.into(),
            stops: Some(stops),
            window,
            later_windows,
            skip_cost,
            priority,
            zone,
            soft_window: soft_window.map(soft),
            patterns: patterns.clone(),
            deviation,
            spread,
        }
    }
}

impl TryFrom<v1::Task> for Task {
    type Error = Malformed;

    fn try_from(task: v1::Task) -> Result<Self, Malformed> {
        let v1::Task {
            id,
            approaches,
            load,
            weight,
            fraction,
            stops,
            window,
            later_windows,
            soft_window,
            patterns,
            deviation,
            spread,
            skip_cost,
            priority,
            zone,
        } = task;
        let soft = |v1::SoftWindow { window, early_rate, late_rate }| {
            let window = required(window, &format!("task {id:?}: SoftWindow.window"))?;
            Ok::<_, Malformed>(SoftWindow { window: window.into(), early_rate, late_rate })
        };
        Ok(Self {
            soft_window: soft_window.map(soft).transpose()?,
            id,
            approaches: each_checked(approaches)?,
            load,
            weight,
            stops: stops.unwrap_or(1),
            fraction: narrowed(fraction, "Task.fraction")?,
            windows: joined(window, later_windows),
            skip_cost,
            priority,
            zone,
            patterns,
            deviation,
            spread,
        })
    }
}

impl From<&Approach> for v1::Approach {
    fn from(&Approach { entry, exit, distance, time, trucks }: &Approach) -> Self {
        let used = trucks.0.iter().rposition(|&word| word != 0).unwrap_or(0);
        let mut words = trucks.0.into_iter().take(if trucks == TruckSet::ALL { 0 } else { used + 1 });
        Self { entry, exit, distance, time, trucks: words.next(), more_trucks: words.collect() }
    }
}

impl TryFrom<v1::Approach> for Approach {
    type Error = Malformed;

    fn try_from(
        v1::Approach { entry, exit, distance, time, trucks, more_trucks }: v1::Approach,
    ) -> Result<Self, Malformed> {
        let mut words = trucks.into_iter().chain(more_trucks);
        let trucks = trucks.map_or(TruckSet::ALL, |_| TruckSet(std::array::from_fn(|_| words.next().unwrap_or(0))));
        match words.next() {
            Some(_) => Err(Malformed("Approach.more_trucks is too long, or lacks Approach.trucks".into())),
            None => Ok(Self { entry, exit, distance, time, trucks }),
        }
    }
}

/// The first window, and the later ones.
pub(super) fn split(windows: &[Window]) -> (Option<v1::Window>, Vec<v1::Window>) {
    let mut windows = windows.iter().map(|&window| window.into());
    (windows.next(), windows.collect())
}

pub(super) fn joined(first: Option<v1::Window>, later: Vec<v1::Window>) -> Vec<Window> {
    first.into_iter().chain(later).map(Into::into).collect()
}

same_fields!(Window: opens, closes);
