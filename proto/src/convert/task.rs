//! Tasks and their windows.

use dustcart_core::model::{Approach, SoftWindow, Task, Window};

use super::{Malformed, each_into, required};
use crate::v1;

impl From<&Task> for v1::Task {
    fn from(task: &Task) -> Self {
        let Task { ref id, ref approaches, load, weight, stops, window, soft_window, ref patterns, deviation, spread } =
            *task;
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
            stops: Some(stops),
            window: window.map(Into::into),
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
        let v1::Task { id, approaches, load, weight, stops, window, soft_window, patterns, deviation, spread } = task;
        let soft = |v1::SoftWindow { window, early_rate, late_rate }| {
            let window = required(window, &format!("task {id:?}: SoftWindow.window"))?;
            Ok::<_, Malformed>(SoftWindow { window: window.into(), early_rate, late_rate })
        };
        Ok(Self {
            soft_window: soft_window.map(soft).transpose()?,
            id,
            approaches: each_into(&approaches),
            load,
            weight,
            stops: stops.unwrap_or(1),
            window: window.map(Into::into),
            patterns,
            deviation,
            spread,
        })
    }
}

impl From<&Approach> for v1::Approach {
    fn from(&Approach { entry, exit, distance, time, trucks }: &Approach) -> Self {
        Self { entry, exit, distance, time, trucks: (trucks != u32::MAX).then_some(trucks) }
    }
}

impl From<&v1::Approach> for Approach {
    fn from(&v1::Approach { entry, exit, distance, time, trucks }: &v1::Approach) -> Self {
        Self { entry, exit, distance, time, trucks: trucks.unwrap_or(u32::MAX) }
    }
}

same_fields!(Window: opens, closes);
