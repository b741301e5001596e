//! Each visit's nearest visits, and the length scale that they show.

use std::ops::Range;

use super::{Instance, Matrices, Probe, UNREACHABLE, Way};

/// Enough for a ruin to reach several routes where routes are long.
const KEPT: usize = 64;
/// The neighbour whose distance sets the scale. Nearer ones often share a street, and so lie at no distance.
const YARDSTICK: usize = 5;
/// Beyond any real distance: visits that can share no trip are never near.
const APART: i64 = 1 << 36;
/// Visits that are passed over together if none of their ports is near, and the most ports worth a look for that.
const BLOCK: usize = 32;
const BLOCK_PORTS: usize = 8 * BLOCK;

#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    kept: usize,
    lists: Vec<u16>,
    /// The mean round trip to a visit's fifth-nearest neighbour.
    pub scale: f64,
    /// The shorter of the ways there and back, over their mean. It is 1 where any street can be served from either end.
    pub symmetry: f64,
}

impl Neighbours {
    pub fn of(instance: &Instance) -> Self {
        let visits = instance.visits.len();
        let kept = KEPT.min(visits.saturating_sub(1));
        let mut neighbours = Self { kept, lists: Vec::with_capacity(visits * kept), scale: 0.0, symmetry: 1.0 };
        let (mut shorter, mut both) = (0, 0);
        let mut keys: Vec<i64> = Vec::with_capacity(visits);
        let two_way = instance.visits.iter().any(|visit| visit.two_way);
        let spans: Vec<Range<usize>> = instance.ways[..2 * visits].chunks(2 * BLOCK).map(span_of_ports).collect();
        let mut rows = [[Vec::new(), Vec::new()], [Vec::new(), Vec::new()]];
        for visit in (0..visits).filter(|_| kept > 0) {
            keys.clear();
            let ([first, second], ways) = (&mut rows, &instance.ways[2 * visit..]);
            let first = nearest(instance, ways[0], first);
            if two_way {
                rank(instance, visit, [first, nearest(instance, ways[1], second)], &neighbours, &spans, &mut keys)
            } else {
                rank(instance, visit, [first], &neighbours, &spans, &mut keys)
            }
            keys.select_nth_unstable(kept - 1);
            keys[..kept].sort_unstable();
            neighbours.lists.extend(keys[..kept].iter().map(|&key| key as u16));
            // A task's other visits lie at no distance either.
            let rank = (YARDSTICK << usize::from(instance.visits[visit].linked)).min(kept);
            let [there, back, round_trip] = least_legs(instance, visit, usize::from(keys[rank - 1] as u16));
            neighbours.scale += round_trip as f64 / visits as f64;
            (shorter, both) = (shorter + there.min(back), both + there + back);
        }
        neighbours.symmetry = (2 * shorter + 1) as f64 / (both + 1) as f64;
        neighbours
    }

    /// Nearest first.
    #[inline(always)]
    pub fn near(&self, visit: u32) -> &[u16] {
        &self.lists[visit as usize * self.kept..][..self.kept]
    }
}

fn span_of_ports(ways: &[Way]) -> Range<usize> {
    let ports = || ways.iter().flat_map(|way| [way.entry, way.exit]).map(usize::from);
    ports().min().unwrap_or(0)..ports().max().unwrap_or(0) + 1
}

/// The way's rows, with the least of all profiles in each entry.
fn nearest<'a>(instance: &'a Instance, way: Way, [to, from]: &'a mut [Vec<i32>; 2]) -> Probe<'a> {
    let first = instance.profiles[0].probe(way);
    if instance.profiles.len() == 1 {
        return first;
    }
    first.to.clone_into(to);
    first.from.clone_into(from);
    for probe in instance.profiles[1..].iter().map(|matrices| matrices.probe(way)) {
        for (least, row) in [(&mut *to, probe.to), (&mut *from, probe.from)] {
            least.iter_mut().zip(row).for_each(|(least, &distance)| *least = distance.min(*least));
        }
    }
    Probe { to, from, ..first }
}

/// Pushes, for every other visit that may be among the nearest, its remoteness from `visit` above its own number.
///
/// The shorter way counts most, since the next container along a one-way street is a whole block
/// away on the way back.
fn rank<const WAYS: usize>(
    instance: &Instance,
    visit: usize,
    probes: [Probe; WAYS],
    known: &Neighbours,
    spans: &[Range<usize>],
    keys: &mut Vec<i64>,
) {
    let (days, fraction) = (instance.visits[visit].days, instance.visits[visit].fraction);
    let mixes = instance.trucks.iter().any(|truck| truck.compartment_bits > 0);
    let remoteness = |ways: &[Way]| {
        let mut least = i64::MAX;
        for way in &ways[..WAYS] {
            for probe in &probes {
                let (there, back) =
                    (i64::from(probe.from[usize::from(way.entry)]), i64::from(probe.to[usize::from(way.exit)]));
                least = least.min(2 * there.min(back) + there + back);
            }
        }
        least
    };
    let apart = |other: usize| {
        let other = &instance.visits[other];
        if other.days & days == 0 || other.fraction != fraction && !mixes { APART } else { 0 }
    };
    // The visit before is usually near. With its neighbours it makes enough others, so none beyond them all counts.
    let bound = visit.checked_sub(1).map_or(i64::MAX, |before| {
        let others = known.near(before as u32).iter().map(|&other| usize::from(other)).chain([before]);
        others.map(|other| remoteness(&instance.ways[2 * other..]) + apart(other)).fold(0, i64::max)
    });
    let reach = (bound / 4).min(i32::MAX.into()) as i32;
    for (block, (ways, span)) in instance.ways[..2 * instance.visits.len()].chunks(2 * BLOCK).zip(spans).enumerate() {
        let is_near = |row: &[i32]| row[span.clone()].iter().fold(false, |near, &distance| near | (distance <= reach));
        if span.len() <= BLOCK_PORTS && !probes.iter().any(|probe| is_near(probe.from) || is_near(probe.to)) {
            continue;
        }
        for (ways, other) in ways.chunks_exact(2).zip(BLOCK * block..) {
            let least = remoteness(ways);
            if least <= bound && other != visit {
                keys.push((least + apart(other)) << 16 | other as i64);
            }
        }
    }
}

/// There, back, and both in one round trip. All are 0 if there is none.
fn least_legs(instance: &Instance, visit: usize, other: usize) -> [i64; 3] {
    let ways = |visit: usize| &instance.ways[2 * visit..][..2];
    let pairs = ways(visit).iter().flat_map(|a| ways(other).iter().map(move |b| (a, b)));
    let legs = pairs.flat_map(|(a, b)| {
        let legs = |matrices: &Matrices| [matrices.distance(a.exit, b.entry), matrices.distance(b.exit, a.entry)];
        instance.profiles.iter().map(legs).map(|[there, back]| [there, back, there + back])
    });
    let least =
        legs.filter(|legs| legs[2] < UNREACHABLE).reduce(|one, other| [0, 1, 2].map(|at| one[at].min(other[at])));
    least.unwrap_or_default().map(i64::from)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Engine;
    use crate::random::Random;
    use crate::samples::town_with_rules;

    #[test]
    fn the_lists_are_those_of_a_full_sort() {
        for seed in 0..6 {
            let engine = Engine::new(town_with_rules(400, 0.3, &mut Random::new(seed))).unwrap();
            let instance = engine.scope(None, Default::default()).instance;
            let ways = |visit: usize| &instance.ways[2 * visit..][..2];
            for visit in 0..instance.visits.len() {
                let remoteness = |&other: &u16| {
                    let pairs = ways(visit).iter().flat_map(|a| ways(other.into()).iter().map(move |b| (a, b)));
                    let least = |from, to| instance.profiles.iter().map(|all| i64::from(all.distance(from, to))).min();
                    let legs = pairs.filter_map(|(a, b)| least(a.exit, b.entry).zip(least(b.exit, a.entry)));
                    let [one, other] = [visit, other.into()].map(|visit| &instance.visits[visit]);
                    let mixes = engine.problem().trucks.iter().any(|truck| truck.has_compartments());
                    let is_apart = one.days & other.days == 0 || one.fraction != other.fraction && !mixes;
                    (is_apart, legs.map(|(there, back)| 2 * there.min(back) + there + back).min())
                };
                let mut others: Vec<u16> =
                    (0..instance.visits.len() as u16).filter(|&other| other != visit as u16).collect();
                others.sort_by_cached_key(remoteness);
                assert_eq!(instance.neighbours.near(visit as u32), &others[..KEPT], "seed {seed}, visit {visit}");
            }
        }
    }
}
