//! A district, or a whole small problem, with flat matrices of its own.

use std::collections::HashMap;
use std::ops::Range;

use super::neighbours::Neighbours;
use super::scan::{Ends, HORIZON, Hours, Probe};
use crate::Engine;
use crate::bits::members;
use crate::model::{Days, Load, Port, Problem, SoftWindow, Window};
use crate::travel::{Heading, Matrix, Threads};
use crate::uncertainty::deviation_of;
use crate::unit::Visit;

/// A node with a direction: twice the node's number, plus one for its second way.
/// Nodes are the jobs, then the disposal sites.
pub(crate) type Code = u32;

/// An approach in the instance's own ports.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Way {
    pub entry: u16,
    pub exit: u16,
    pub distance: i32,
    pub time: i32,
    pub trucks: u32,
}

/// One visit to a task, as the hot paths need it.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Job {
    pub load: Load,
    /// What it adds even to a route that already drives past it.
    pub least_distance: i32,
    pub least_time: i32,
    /// The distance from the nearest depot and back to it.
    pub remoteness: i32,
    /// The same from the nearest disposal site, unloading included.
    pub site_remoteness: i32,
    pub days: Days,
    pub two_way: bool,
    /// Whether its days depend on those of the task's other visits.
    pub linked: bool,
}

/// What only optional rules and the way back to the problem need, for every node.
#[derive(Clone, Debug)]
pub(crate) struct Detail {
    /// The task's or the site's number in the problem.
    pub origin: u32,
    pub approaches: [u8; 2],
    pub weight: Load,
    pub stops: i64,
    pub deviation: i64,
    pub variance: f64,
    pub window: Window,
    pub soft: Option<SoftWindow>,
    /// All jobs of the same task.
    pub siblings: Range<u32>,
}

#[derive(Debug)]
pub(crate) struct Instance {
    pub jobs: Vec<Job>,
    pub details: Vec<Detail>,
    pub ways: Vec<Way>,
    /// For each truck type.
    pub depots: Vec<u16>,
    pub neighbours: Neighbours,
    /// The round trips from the first depot to the furthest other depot and usable site, added up.
    pub yard_span: f64,
    /// Every stop is a point, and distances are symmetric.
    pub is_plain_points: bool,
    /// Each node's window, as the scan needs it.
    hours: Vec<Hours>,
    distance: Matrix,
    transposed: Option<Matrix>,
    time: Option<Matrix>,
    transposed_time: Option<Matrix>,
    first_jobs: HashMap<u32, u32>,
}

pub(crate) fn hours_of(window: Window) -> Hours {
    let [opens, closes] = [window.opens, window.closes].map(|time| time.min(HORIZON.into()) as i32);
    Hours { opens, closes }
}

/// Numbers ports as they are met, so that tasks listed together are close in memory.
#[derive(Default)]
struct Ports {
    numbers: HashMap<Port, u16>,
    list: Vec<Port>,
}

impl Ports {
    fn number(&mut self, port: Port) -> u16 {
        *self.numbers.entry(port).or_insert_with(|| {
            self.list.push(port);
            u16::try_from(self.list.len() - 1).expect("units are checked to stay within the job limit")
        })
    }
}

impl Instance {
    /// Four ports a job, with the depots and sites, still fit sixteen bits.
    pub const MOST_JOBS: usize = 16_000;

    /// The visits to one task must be listed together, and some truck must be able to make each.
    pub fn new(engine: &Engine, visits: &[Visit]) -> Self {
        let problem = engine.problem();
        let mut ports = Ports::default();
        let mut instance = Self {
            jobs: Vec::with_capacity(visits.len()),
            details: Vec::new(),
            ways: Vec::new(),
            depots: problem.trucks.iter().map(|truck| ports.number(truck.depot)).collect(),
            neighbours: Neighbours::default(),
            yard_span: 0.0,
            is_plain_points: false,
            hours: Vec::new(),
            distance: Matrix::default(),
            transposed: None,
            time: None,
            transposed_time: None,
            first_jobs: HashMap::new(),
        };
        for group in visits.chunk_by(|a, b| a.task == b.task) {
            instance.add_task(engine, group, &mut ports);
        }
        instance.add_sites(problem, &mut ports);
        let table = engine.table(&ports.list, &ports.list, Heading::FromRows, Threads::One);
        instance.time = (table.time != table.distance).then_some(table.time);
        instance.transposed_time = instance.time.as_ref().and_then(Matrix::transposed);
        instance.transposed = table.distance.transposed();
        instance.distance = table.distance;
        instance.is_plain_points = instance.is_symmetric() && instance.ways.iter().all(|way| way.entry == way.exit);
        instance.hours = instance.details.iter().map(|detail| hours_of(detail.window)).collect();
        for job in 0..visits.len() {
            instance.measure(job, engine.screening().sites);
        }
        instance.neighbours = Neighbours::of(&instance);
        let round_trip = |port: u16| {
            f64::from(instance.distance(instance.depots[0], port) + instance.distance(port, instance.depots[0]))
        };
        let sites = members(engine.screening().sites).map(|site| instance.way(instance.site_code(site)));
        instance.yard_span = instance.depots.iter().map(|&depot| round_trip(depot)).fold(0.0, f64::max)
            + sites.map(|site| round_trip(site.entry) + f64::from(site.distance)).fold(0.0, f64::max);
        instance
    }

    fn add_task(&mut self, engine: &Engine, visits: &[Visit], ports: &mut Ports) {
        let (problem, origin) = (engine.problem(), visits[0].task);
        let task = &problem.tasks[origin as usize];
        let trucks = engine.screening().trucks[origin as usize];
        let approaches = [u8::from(trucks[0] == 0), u8::from(trucks[1] != 0)];
        let first = self.jobs.len() as u32;
        self.first_jobs.insert(origin, first);
        let any_day = problem.patterns(task).into_iter().fold(0, |all, days| all | days);
        for visit in visits {
            self.ways.extend(approaches.map(usize::from).map(|index| {
                let approach = task.approaches[index];
                let (entry, exit) = (ports.number(approach.entry), ports.number(approach.exit));
                Way {
                    entry,
                    exit,
                    distance: approach.distance as i32,
                    time: approach.time as i32,
                    trucks: trucks[index],
                }
            }));
            self.jobs.push(Job {
                load: task.load,
                days: visit.day.map_or(any_day, |day| 1 << day),
                two_way: approaches[0] != approaches[1],
                linked: visit.day.is_none() && visits.len() > 1,
                ..Job::default()
            });
            self.details.push(Detail {
                origin,
                approaches,
                weight: task.weight,
                stops: task.stops.into(),
                deviation: deviation_of(task),
                variance: engine.overflow().map_or(0.0, |overflow| overflow.variance(origin)),
                window: task.window.unwrap_or(Window::ALWAYS),
                soft: task.soft_window,
                siblings: first..first + visits.len() as u32,
            });
        }
    }

    fn add_sites(&mut self, problem: &Problem, ports: &mut Ports) {
        for (origin, site) in (0..).zip(&problem.sites) {
            let port = ports.number(site.port);
            let (distance, time) = (site.unload_distance as i32, site.unload_time as i32);
            self.ways.extend([Way { entry: port, exit: port, distance, time, trucks: u32::MAX }; 2]);
            self.details.push(Detail {
                origin,
                approaches: [0; 2],
                weight: 0,
                stops: 0,
                deviation: 0,
                variance: 0.0,
                window: site.hours.unwrap_or(Window::ALWAYS),
                soft: None,
                siblings: 0..0,
            });
        }
    }

    fn measure(&mut self, job: usize, sites: u64) {
        let ways = [self.ways[2 * job], self.ways[2 * job + 1]];
        let least = |figure: &dyn Fn(Way) -> i32| figure(ways[0]).min(figure(ways[1]));
        let round_trip =
            |port: u16| least(&|way| self.distance(port, way.entry) + way.distance + self.distance(way.exit, port));
        let through_sites = members(sites)
            .map(|site| self.way(self.site_code(site)))
            .map(|site| round_trip(site.entry) + site.distance);
        self.jobs[job] = Job {
            least_distance: least(&|way| way.distance - self.distance(way.entry, way.exit)).max(0),
            least_time: least(&|way| way.time - self.time(way.entry, way.exit)).max(0),
            remoteness: self.depots.iter().map(|&depot| round_trip(depot)).min().unwrap_or(0),
            site_remoteness: through_sites.min().unwrap_or(0),
            ..self.jobs[job]
        };
    }

    #[inline(always)]
    pub fn way(&self, code: Code) -> Way {
        self.ways[code as usize]
    }

    #[inline(always)]
    pub fn detail(&self, code: Code) -> &Detail {
        &self.details[code as usize / 2]
    }

    #[inline(always)]
    pub fn hours(&self, code: Code) -> Hours {
        self.hours[code as usize / 2]
    }

    #[inline(always)]
    pub fn is_site(&self, code: Code) -> bool {
        code as usize / 2 >= self.jobs.len()
    }

    #[inline(always)]
    pub fn site_code(&self, site: usize) -> Code {
        2 * (self.jobs.len() + site) as Code
    }

    /// The same street from its other end, where it has one.
    #[inline(always)]
    pub fn flipped(&self, code: Code) -> Code {
        code ^ self.jobs.get(code as usize / 2).map_or(0, |job| Code::from(job.two_way))
    }

    #[inline(always)]
    pub fn distance(&self, from: u16, to: u16) -> i32 {
        self.distance.at(from.into(), to.into())
    }

    #[inline(always)]
    pub fn distances_from(&self, port: u16) -> &[i32] {
        self.distance.row(port.into())
    }

    #[inline(always)]
    pub fn time(&self, from: u16, to: u16) -> i32 {
        self.time.as_ref().unwrap_or(&self.distance).at(from.into(), to.into())
    }

    /// The matrix of times, and its transpose.
    #[inline(always)]
    fn times(&self) -> [&Matrix; 2] {
        let (straight, transposed) = match &self.time {
            Some(time) => (time, &self.transposed_time),
            None => (&self.distance, &self.transposed),
        };
        [straight, transposed.as_ref().unwrap_or(straight)]
    }

    /// The same as [`Self::time`], read from the row of `to`, which an insertion keeps in cache.
    #[inline(always)]
    pub fn time_into(&self, from: u16, to: u16) -> i32 {
        self.times()[1].at(to.into(), from.into())
    }

    /// The time over a gap whose distance is known, without a look-up if the two are the same.
    #[inline(always)]
    pub fn link_time(&self, ends: Ends, link: i32) -> i32 {
        self.time.as_ref().map_or(link, |time| time.at(ends.exit().into(), ends.entry().into()))
    }

    #[inline(always)]
    pub fn probe(&self, code: Code) -> Probe<'_> {
        let way = self.way(code);
        let to = self.transposed.as_ref().unwrap_or(&self.distance).row(way.entry.into());
        Probe { to, from: self.distance.row(way.exit.into()), service: way.distance }
    }

    /// The same for times.
    #[inline(always)]
    pub fn time_probe(&self, code: Code) -> Probe<'_> {
        let (way, [from, to]) = (self.way(code), self.times());
        Probe { to: to.row(way.entry.into()), from: from.row(way.exit.into()), service: way.time }
    }

    pub fn mean(&self, figure: impl Fn(&Job) -> f64) -> f64 {
        self.jobs.iter().map(figure).sum::<f64>() / self.jobs.len().max(1) as f64
    }

    pub fn is_symmetric(&self) -> bool {
        self.transposed.is_none()
    }

    pub fn jobs_of(&self, task: u32) -> Range<u32> {
        self.first_jobs.get(&task).map_or(0..0, |&first| self.details[first as usize].siblings.clone())
    }
}
