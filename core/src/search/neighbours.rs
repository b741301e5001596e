//! Each job's nearest jobs, and the length scale that they show.

use super::instance::{Code, Instance};

const KEPT: usize = 64;
/// The neighbour whose distance sets the scale.
const YARDSTICK: usize = 5;
/// Beyond any real distance: jobs that share no day are never near.
const OTHER_DAY: i64 = 1 << 36;

#[derive(Debug, Default)]
pub(crate) struct Neighbours {
    kept: usize,
    lists: Vec<u16>,
    /// The mean round trip to a job's fifth-nearest neighbour.
    pub scale: f64,
}

impl Neighbours {
    pub fn of(instance: &Instance) -> Self {
        let jobs = instance.jobs.len();
        let kept = KEPT.min(jobs.saturating_sub(1));
        let mut neighbours = Self { kept, lists: Vec::with_capacity(jobs * kept), scale: 0.0 };
        let mut keys: Vec<i64> = Vec::with_capacity(jobs);
        let two_way = instance.jobs.iter().any(|job| job.two_way);
        for job in (0..jobs).filter(|_| kept > 0) {
            keys.clear();
            if two_way {
                rank::<2>(instance, job, &mut keys)
            } else {
                rank::<1>(instance, job, &mut keys)
            }
            keys.swap_remove(job);
            keys.select_nth_unstable(kept - 1);
            keys[..kept].sort_unstable();
            neighbours.lists.extend(keys[..kept].iter().map(|&key| key as u16));
            let rank = (YARDSTICK
                * instance.details[job].siblings.len().min(1 + usize::from(instance.jobs[job].linked)))
            .min(kept);
            neighbours.scale += round_trip(instance, job, usize::from(keys[rank - 1] as u16)) as f64 / jobs as f64;
        }
        neighbours
    }

    /// Nearest first.
    #[inline(always)]
    pub fn near(&self, job: u32) -> &[u16] {
        &self.lists[job as usize * self.kept..][..self.kept]
    }
}

/// Pushes, for every job, its remoteness from `job` above its own number.
///
/// The shorter way counts most, since the next container along a one-way street is a whole block
/// away on the way back.
fn rank<const WAYS: usize>(instance: &Instance, job: usize, keys: &mut Vec<i64>) {
    let probes: [_; WAYS] = std::array::from_fn(|way| instance.probe((2 * job + way) as Code));
    let days = instance.jobs[job].days;
    keys.extend((0..).zip(instance.ways.chunks_exact(2).zip(&instance.jobs)).map(|(number, (ways, other))| {
        let mut least = i64::MAX;
        for way in &ways[..WAYS] {
            for probe in &probes {
                let (there, back) =
                    (i64::from(probe.from[usize::from(way.entry)]), i64::from(probe.to[usize::from(way.exit)]));
                least = least.min(2 * there.min(back) + there + back);
            }
        }
        (least + if other.days & days == 0 { OTHER_DAY } else { 0 }) << 16 | number
    }));
}

fn round_trip(instance: &Instance, job: usize, other: usize) -> i32 {
    let pairs =
        instance.ways[2 * job..][..2].iter().flat_map(|a| instance.ways[2 * other..][..2].iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| instance.distance(a.exit, b.entry) + instance.distance(b.exit, a.entry)).min().unwrap_or(0)
}
