//! VRPLIB files: capacities, with windows, a mixed fleet, several depots, barred vehicles or prizes.

mod arrays;
mod document;
mod fleet;
mod matrix;
mod space;

use dustcart_core::model::{Approach, Port, Problem, Rounding, Task, TruckType, Units, Window, limits};

use super::scale::Scale;
use super::source::{Line, Source, quoted};
use crate::annotations::{Annotations, Surface};
use crate::{Input, InputError};
pub use arrays::Arrays;
use document::{
    ALLOWED_CLIENTS, CAPACITIES, COORDINATES, DEMANDS, DEPOTS, DIMENSION, DISTANCE, Document, HOMES, MAX_DURATION,
    NAME, Numbering, PRIZES, SERVICE_TIME, SERVICE_TIMES, TYPE, WINDOWS,
};
use fleet::Fleet;
use matrix::Matrix;
use space::Space;
pub use space::{on_plane, read_position};

const DEPOT_DEMAND: &str = "the depot has a demand, which is not collected";
const DEPOT_SERVICE: &str = "a service time at the depot is not supported; make it 0";
const BACKWARDS: &str = "the window closes before it opens; swap its ends";

/// What a file or a program gives, checked and in its own units.
struct Contents {
    nodes: Numbering,
    depots: Vec<usize>,
    demands: Vec<f64>,
    /// Empty if every node must be served.
    prizes: Vec<f64>,
    times: Times,
    space: Space,
    fleet: Fleet,
    shift: Option<f64>,
    /// From leaving to returning.
    duration: Option<f64>,
}

/// The nodes' times, in the file's own unit.
pub struct Times {
    pub service: Vec<f64>,
    pub windows: Option<Vec<[f64; 2]>>,
}

pub fn read(source: Source<'_>, rounding: Rounding) -> Result<Input, InputError> {
    let document = Document::split(source)?;
    check_type(&document)?;
    let mut warnings = Vec::new();
    let nodes = count_nodes(&document, &mut warnings)?;
    let demands = document.amounts(DEMANDS, nodes, "the demand", limits::QUANTITY)?.unwrap_or_default();
    let prizes = document.amounts(PRIZES, nodes, "the prize", limits::QUANTITY)?.unwrap_or_default();
    let depots = read_depots(&document, nodes)?;
    let times = Times::read(&document, nodes, &depots)?;
    let space = space::read(&document, nodes, rounding, times.scale())?;
    let fleet = Fleet::read(&document, nodes, &depots)?;
    // Some collections write a limit of 0 for none.
    let limit = |key| document.header.amount(key, limits::QUANTITY).map(|limit| limit.filter(|&limit| limit > 0.0));
    let (shift, duration, name) = (limit(DISTANCE)?, limit(MAX_DURATION)?, document.header.text(NAME));
    if depots.iter().any(|&depot| demands[depot] > 0.0) {
        warnings.push(document.require(DEMANDS)?.title.fault(DEPOT_DEMAND).to_string());
    }
    let contents = Contents { nodes, depots, demands, prizes, times, space, fleet, shift, duration };
    Ok(contents.into_input(name, warnings))
}

impl Contents {
    fn into_input(self, name: impl Into<String>, warnings: Vec<String>) -> Input {
        let Self { nodes, depots, demands, prizes, times, space, fleet, shift, duration } = self;
        let load = Scale::exact(demands.iter().copied().chain(fleet.capacities()), limits::QUANTITY);
        let (trucks, cost) = fleet.trucks(&prizes, space.distance, load);
        let task = |node: usize| {
            let anyone = Approach::point(node as Port, space.time.up(times.service[node]));
            let approach = Approach { trucks: fleet.allowed_at(node).unwrap_or(anyone.trucks), ..anyone };
            Task {
                windows: times.window(node, space.time).into_iter().collect(),
                skip_cost: prizes.get(node).map(|&prize| cost.nearest(prize)),
                ..Task::new(nodes.name(node), vec![approach], load.up(demands[node]))
            }
        };
        let tasks = (0..nodes.count).filter(|node| !depots.contains(node)).map(task).collect();
        let shift = shift.map(|shift| space.time.down(shift).min(limits::QUANTITY));
        let limited = |truck| times.limit(TruckType { shift, range: space.range, ..truck }, duration, space.time);
        let trucks = trucks.into_iter().map(limited).collect();
        let mut problem = Problem::new(name, space.network, tasks, trucks);
        problem.units = Units { distance: space.distance.0, cost: cost.0, time: space.time.0, load: load.0 };

        let surface = if space.positions.is_empty() { Surface::None } else { Surface::Plane };
        let annotations =
            Annotations { surface, positions: space.positions, vehicle_names: fleet.names, ..Annotations::default() };
        Input { problem, annotations, warnings }
    }
}

/// A `DIMENSION` that is off by one gives way to two sections that agree. A cut would have shortened only one.
fn count_nodes(document: &Document<'_>, warnings: &mut Vec<String>) -> Result<Numbering, InputError> {
    let (dimension, demands) = (document.header.require(DIMENSION)?, document.require(DEMANDS)?);
    let claimed = demands.numbering("node", dimension)?;
    let found = Numbering { count: demands.rows().count(), ..claimed };
    let agrees = |name| document.section(name).is_some_and(|section| section.table(found, |_| Ok(())).is_ok());
    if found.count.abs_diff(claimed.count) == 1
        && agrees(DEMANDS)
        && (agrees(COORDINATES) || Matrix::find(document, found.count).is_ok())
    {
        warnings.push(dimension.miscount(found.count, "nodes"));
        return Ok(found);
    }
    Ok(claimed)
}

/// The sections decide the rules; the type only says which of them must be there.
fn check_type(document: &Document<'_>) -> Result<(), InputError> {
    let Some(kind) = document.header.get(TYPE) else { return Ok(()) };
    match kind.value.to_ascii_uppercase().as_str() {
        "CVRP" | "ACVRP" | "DCVRP" | "VRP" => Ok(()),
        "VRPTW" | "CVRPTW" => document.require(WINDOWS).map(drop),
        "HFVRP" | "HVRP" => document.require(CAPACITIES).map(drop),
        "MDVRP" | "MDVRPTW" => document.require(HOMES).map(drop),
        "SDVRPTW" => document.require(ALLOWED_CLIENTS).map(drop),
        "PCVRP" | "PCVRPTW" => document.require(PRIZES).map(drop),
        _ => {
            let remedy = "give a CVRP, ACVRP, VRPTW, HFVRP, MDVRPTW, SDVRPTW or PCVRPTW file";
            Err(kind.line.fault(format!("TYPE {} is not supported; {remedy}", quoted(kind.value))))
        }
    }
}

fn read_depots(document: &Document<'_>, nodes: Numbering) -> Result<Vec<usize>, InputError> {
    if document.section(DEPOTS).is_none() && document.section(ALLOWED_CLIENTS).is_some() && document.is_whole() {
        // The published files with barred vehicles name no depot.
        return Ok(vec![0]);
    }
    let section = document.require(DEPOTS)?;
    let listed = || section.words().filter(|&(_, word)| word.parse() != Ok(-1.0));
    let (most, remedy) = match document.section(HOMES) {
        Some(_) => (limits::TRUCK_TYPES, "list fewer".into()),
        None => (1, format!("give one node, or each vehicle's depot in a {HOMES}")),
    };
    match (listed().next(), listed().nth(most)) {
        (None, _) => Err(section.title.fault(format!("{DEPOTS} is empty; give the depot's node"))),
        (_, Some((line, _))) => Err(line.fault(format!("{DEPOTS} has too many values; {remedy}"))),
        _ => listed().map(|(line, word)| nodes.index(line, word)).collect(),
    }
}

impl Times {
    fn read(document: &Document<'_>, nodes: Numbering, depots: &[usize]) -> Result<Self, InputError> {
        let service = match document.amounts(SERVICE_TIMES, nodes, "the service time", limits::LEG)? {
            Some(times) if depots.iter().any(|&depot| times[depot] > 0.0) => {
                let title = document.require(SERVICE_TIMES)?.title;
                return Err(title.fault(DEPOT_SERVICE));
            }
            Some(times) => times,
            None => vec![document.header.amount(SERVICE_TIME, limits::LEG)?.unwrap_or(0.0); nodes.count],
        };
        let window = |line: Line<'_>| {
            let [_, opens, closes] = line.columns(["node", "earliest start", "latest start"])?;
            read_window(line, opens, closes)
        };
        let windows = document.section(WINDOWS).map(|section| section.table(nodes, window)).transpose()?;
        Ok(Self { service, windows })
    }

    pub fn scale(&self) -> Scale {
        let clock = Scale::exact(
            self.windows.iter().flatten().flatten().copied().filter(|time| time.is_finite()),
            limits::QUANTITY,
        );
        let service = Scale::exact(self.service.iter().copied(), limits::LEG);
        let longest = self.service.iter().copied().fold(0.0, f64::max);
        Scale(clock.0.max(service.0)).fitting(longest, limits::LEG)
    }

    /// Gives the truck its depot's hours, and a limit from leaving to returning. It may then leave late.
    pub fn limit(&self, truck: TruckType, duration: Option<f64>, scale: Scale) -> TruckType {
        let hours = self.window(truck.depot as usize, scale);
        match (duration.map(|duration| scale.down(duration).min(limits::QUANTITY)), hours) {
            (Some(limit), Some(open)) => {
                TruckType { hours, time_out: Some(limit), latest_start: Some(open.closes), ..truck }
            }
            // Without windows nobody waits.
            (limit, _) => TruckType { hours, shift: limit.into_iter().chain(truck.shift).min(), ..truck },
        }
    }

    pub fn window(&self, node: usize, scale: Scale) -> Option<Window> {
        let [opens, closes] = self.windows.as_ref()?[node];
        Some(Window { opens: scale.up(opens), closes: scale.down(closes).min(Window::NEVER) })
    }
}

pub fn read_window(line: Line<'_>, opens: &str, closes: &str) -> Result<[f64; 2], InputError> {
    let opens = line.amount("the earliest start", opens, limits::QUANTITY)?;
    let closes = line.amount("the latest start", closes, limits::QUANTITY)?;
    if opens > closes {
        return Err(line.fault(BACKWARDS));
    }
    Ok([opens, closes])
}
