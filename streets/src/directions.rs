//! Tells a driver the way: which turn to take into which street, and how far to follow it.

use crate::earth::{self, Position};

/// A turn is judged over this many metres on each side, since a corner is often drawn rounded.
const SIGHT: f64 = 15.0;
/// A shorter stretch that is driven straight through is only a crossing.
const CROSSING_METRES: f64 = 25.0;
/// In degrees: below the first the truck goes straight on, then it bears, turns, turns sharply and turns round.
const BEAR: f64 = 25.0;
pub(crate) const TURN: f64 = 45.0;
const SHARP: f64 = 135.0;
const ROUND: f64 = 170.0;

/// From one point of a street to the next.
#[derive(Clone, Copy, Debug, Default)]
pub struct Step<'a> {
    pub ends: [Position; 2],
    pub street: Option<&'a str>,
    pub entry: Entry,
    pub is_forward: bool,
    pub is_roundabout: bool,
}

/// What a step starts at.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Entry {
    #[default]
    Nothing,
    Junction,
    /// Another street leaves the junction in nearly the same direction.
    LeftFork,
    RightFork,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Direction<'a> {
    /// Such as "left"; `None` where the truck only drives on from a stop.
    pub turn: Option<&'static str>,
    pub at_roundabout: bool,
    pub street: Option<&'a str>,
    pub metres: f64,
}

/// Degrees clockwise from north.
pub(crate) fn bearing(from: Position, to: Position) -> f64 {
    let [east, north] = earth::offset(from, to);
    libm::atan2(east, north).to_degrees()
}

/// From one bearing to another; positive to the right.
pub(crate) fn angle(before: f64, after: f64) -> f64 {
    (after - before + 180.0).rem_euclid(360.0) - 180.0
}

impl Step<'_> {
    pub fn metres(&self) -> f64 {
        earth::metres(self.ends[0], self.ends[1])
    }

    fn bearing(&self) -> f64 {
        bearing(self.ends[0], self.ends[1])
    }

    /// How many metres `position` lies to the right of the step's line.
    pub fn offset(&self, position: Position) -> f64 {
        let [ahead, aside] = [self.ends[1], position].map(|point| earth::offset(self.ends[0], point));
        (ahead[1] * aside[0] - ahead[0] * aside[1]) / self.metres()
    }
}

/// The way for each leg of a drive from one yard to the next. `ends` tells where among `steps` each leg ends.
pub fn directions<'a>(steps: &[Step<'a>], ends: &[usize]) -> Vec<Vec<Direction<'a>>> {
    let leg = |(start, end): (usize, usize)| {
        let mut way: Vec<Direction> = Vec::new();
        for (index, step) in steps.iter().enumerate().take(end).skip(start) {
            let turn = turn(steps, index);
            if turn.is_some() || way.is_empty() {
                let at_roundabout = turn.is_some() && index > 0 && steps[index - 1].is_roundabout;
                way.push(Direction { turn, at_roundabout, street: step.street, metres: 0.0 });
            }
            way.last_mut().into_iter().for_each(|last| last.metres += step.metres());
        }
        way.dedup_by(|next, last| {
            let is_crossing = next.metres < CROSSING_METRES || next.street == last.street;
            let joins = next.turn == Some(STRAIGHT) && !next.at_roundabout && is_crossing;
            last.metres += if joins { next.metres } else { 0.0 };
            joins
        });
        way
    };
    std::iter::once(0).chain(ends.iter().copied()).zip(ends.iter().copied()).map(leg).collect()
}

const STRAIGHT: &str = "straight on";

/// What must be said at the start of a step, if anything. A roundabout is told once, on leaving it.
fn turn(steps: &[Step], index: usize) -> Option<&'static str> {
    const POINTS: [&str; 8] = [
        "head north",
        "head north-east",
        "head east",
        "head south-east",
        "head south",
        "head south-west",
        "head west",
        "head north-west",
    ];
    let step = &steps[index];
    let Some(before) = steps[..index].last() else {
        return Some(POINTS[(ahead(steps) / 45.0 + 8.5) as usize % 8]);
    };
    if step.entry == Entry::Nothing || step.is_roundabout {
        return None;
    }
    if before.is_roundabout {
        // Entries and exits curve, so the streets are compared from further away.
        let entered = steps[..index].iter().rposition(|step| !step.is_roundabout).map_or(1, |last| last + 1);
        let from = far_end(steps[..entered].iter().rev(), 0, 4.0 * SIGHT, false);
        let to = far_end(steps[index..].iter(), 1, 4.0 * SIGHT, false);
        let angle = angle(bearing(from, steps[entered - 1].ends[1]), bearing(step.ends[0], to));
        return Some(match angle.abs() {
            ..TURN => STRAIGHT,
            150.0.. => "back",
            _ if angle > 0.0 => "right",
            _ => "left",
        });
    }
    if angle(before.bearing(), step.bearing()).abs() > ROUND {
        return Some("turn round");
    }
    let behind = bearing(far_end(steps[..index].iter().rev(), 0, SIGHT, true), before.ends[1]);
    let angle = angle(behind, ahead(&steps[index..]));
    let side = |left, right| Some(if angle > 0.0 { right } else { left });
    let is_same = step.street == before.street;
    match (angle.abs(), step.entry) {
        (SHARP.., _) => side("sharp left", "sharp right"),
        (TURN.., _) => side("left", "right"),
        (size, _) if is_same && step.street.is_some() && size < BEAR / 2.0 => None,
        (_, Entry::LeftFork) => Some("keep left"),
        (_, Entry::RightFork) => Some("keep right"),
        _ if is_same => None,
        (BEAR.., _) => side("bear left", "bear right"),
        _ => Some(STRAIGHT),
    }
}

fn ahead(steps: &[Step]) -> f64 {
    bearing(steps[0].ends[0], far_end(steps.iter(), 1, SIGHT, true))
}

/// The `end` of the step at which `reach` metres are covered, or else the next junction if it `stops_short`.
fn far_end<'a>(steps: impl Iterator<Item = &'a Step<'a>>, end: usize, reach: f64, stops_short: bool) -> Position {
    let (mut covered, mut position) = (0.0, Position::default());
    for step in steps {
        let is_junction = stops_short && step.entry != Entry::Nothing;
        if is_junction && end == 1 && covered > 0.0 {
            break;
        }
        (covered, position) = (covered + step.metres(), step.ends[end]);
        if covered >= reach || (is_junction && end == 0) {
            break;
        }
    }
    position
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each street, from the end of the last to a point so many metres east and north of the start.
    fn told(streets: &[(&'static str, [f64; 2])], ends: &[usize]) -> Vec<String> {
        let mut at = [0.0; 2];
        let step = |&(name, to): &(&'static str, [f64; 2])| {
            let to = to.map(|metres| metres / earth::METRES_PER_DEGREE);
            let (ends, street) = ([std::mem::replace(&mut at, to), to], Some(name));
            Step { ends, street, entry: Entry::Junction, is_forward: true, is_roundabout: name == "O" }
        };
        let words = |way: &Direction| {
            let circle = if way.at_roundabout { "O " } else { "" };
            format!("{circle}{} {} {:.0}", way.turn.unwrap_or("on"), way.street.unwrap(), way.metres)
        };
        let legs = directions(&streets.iter().map(step).collect::<Vec<_>>(), ends);
        legs.iter().map(|leg| leg.iter().map(words).collect::<Vec<_>>().join(", ")).collect()
    }

    #[test]
    fn turns_are_told_across_stops_and_plain_junctions_are_not() {
        let north = [("A", [0.0, 100.0]), ("A", [0.0, 200.0]), ("A", [0.0, 250.0])];
        let rest = [("B", [-80.0, 250.0]), ("B", [0.0, 250.0]), ("C", [60.0, 250.0]), ("C", [60.0, 150.0])];
        assert_eq!(
            told(&[&north[..], &rest].concat(), &[2, 4, 7]),
            ["head north A 200", "on A 50, left B 80", "turn round B 80, straight on C 60, right C 100"]
        );
    }

    #[test]
    fn a_roundabout_is_one_turn() {
        let circle = [("O", [10.0, 110.0]), ("O", [0.0, 120.0]), ("O", [-10.0, 110.0])];
        let streets = [&[("A", [0.0, 100.0])][..], &circle, &[("B", [-110.0, 110.0])]].concat();
        assert_eq!(told(&streets, &[5]), ["head north A 142, O left B 100"]);
    }
}
