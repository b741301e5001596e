//! Adds up the visits that make one piece of a patch.

use std::ops::Range;

use super::outline::Outline;
use super::trips::Way;
use crate::model::{Load, Time};
use crate::rules::{Limits, Path};
use crate::travel::{self, Instance, Matrices, Node, visit_of};

/// What the stretches of one patch are added up by.
#[derive(Clone, Copy)]
pub(super) struct Measures<'a> {
    pub instance: &'a Instance,
    pub matrices: &'a Matrices,
    pub limits: &'a Limits,
    /// The patch's truck types, each standing for one bit.
    pub trucks: &'a [usize],
    /// The weights of distance and time in what the patch takes for a distance, where wages are paid.
    pub blend: Option<[f32; 2]>,
    /// Whether times are needed at all.
    pub is_timed: bool,
}

impl Measures<'_> {
    fn length(&self, distance: i64, time: Time) -> f32 {
        self.blend.map_or(distance as f32, |[own, other]| own * distance as f32 + other * time as f32)
    }
}

/// Consecutive visits, added up exactly.
#[derive(Clone, Copy)]
pub(super) struct Stretch {
    entry: u16,
    exit: u16,
    trucks: u32,
    distance: i64,
    time: Time,
    pub volume: Load,
    pub window: [Time; 2],
    pub delay: Time,
    pub warp: Time,
}

impl Stretch {
    #[inline(always)]
    pub fn alone(Measures { instance, limits, trucks, .. }: Measures, node: Node) -> Self {
        let travel::Way { entry, exit, distance, time, access } = instance.way(node);
        let barred =
            || (0..).zip(trucks).map(|(bit, &truck)| u32::from(!instance.admits(access, truck)) << bit).sum::<u32>();
        let trucks = if access == 0 { u32::MAX } else { !barred() };
        let window = limits.windows.get(visit_of(node)).map_or([0; 2], |window| [window.opens, window.closes]);
        let (distance, time, volume) = (distance.into(), time.into(), limits.volumes[visit_of(node)]);
        Self { entry, exit, trucks, distance, time, volume, window, delay: 0, warp: 0 }
    }

    /// Windows join as in Vidal, Crainic, Gendreau and Prins (2013).
    pub fn of(measures @ Measures { limits, .. }: Measures, path: &Path, positions: Range<usize>) -> Self {
        let mut whole = Self::alone(measures, path.nodes[positions.start]);
        for position in positions.start + 1..positions.end {
            let next = Self::alone(measures, path.nodes[position]);
            if measures.is_timed {
                whole.time += path.time_over(measures.matrices, position);
            }
            if !limits.windows.is_empty() {
                let [opens, closes] = next.window.map(|limit| limit - whole.time - whole.delay);
                let (waits, late) = ((opens - whole.window[1]).max(0), (whole.window[0] - closes).max(0));
                whole.window = [whole.window[0].max(opens) - waits, whole.window[1].min(closes) + late];
                (whole.delay, whole.warp) = (whole.delay + waits - late, whole.warp + late);
            }
            whole.distance += i64::from(path.links[position]) + next.distance;
            (whole.time, whole.volume) = (whole.time + next.time, whole.volume + next.volume);
            (whole.exit, whole.trucks) = (next.exit, whole.trucks & next.trucks);
        }
        whole
    }

    pub fn mirrored(self) -> Self {
        Self { entry: self.exit, exit: self.entry, ..self }
    }

    /// The distance that it adds even to a trip that already drives past it.
    pub fn least(&self, measures: Measures) -> i64 {
        if self.entry == self.exit {
            self.distance
        } else {
            (self.distance - i64::from(measures.matrices.distance(self.entry, self.exit))).max(0)
        }
    }

    pub fn way(&self, outline: &Outline, measures: Measures) -> Way {
        let (entry, exit) = (outline.entries.number(self.entry), outline.exits.number(self.exit));
        Way {
            entry,
            exit,
            trucks: self.trucks,
            distance: measures.length(self.distance, self.time),
            time: self.time as f32,
        }
    }
}
