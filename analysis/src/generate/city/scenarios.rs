//! Scenarios with containers on a made-up street map.

use dustcart_core::random::Random;

use super::town::Town;
use super::{Files, Point, degrees};
use crate::generate::whole;

/// Nodes, with the depot and the disposal site, and trucks of the multi-trip paper's problems.
const MULTI_TRIP_SIZES: [(usize, usize); 15] = [
    (7, 2),
    (12, 3),
    (15, 3),
    (18, 4),
    (22, 4),
    (25, 5),
    (28, 5),
    (32, 6),
    (40, 6),
    (45, 6),
    (60, 7),
    (70, 7),
    (80, 8),
    (90, 8),
    (100, 9),
];

const FILES: &str = r#"credit = "Made-up streets, in OpenStreetMap's format"
streets = "streets.osm"
containers = "containers.csv""#;

fn place(point: Point) -> String {
    let [lat, lon] = degrees(point);
    format!("lat = {lat}\nlon = {lon}")
}

fn files(scenario: String, town: &Town, containers: String) -> Files {
    vec![("scenario.toml", scenario), ("streets.osm", town.osm()), ("containers.csv", containers)]
}

pub fn town(containers: usize, random: &mut Random) -> Files {
    let growth = (containers as f64 / 600.0).sqrt();
    let town = Town::new((1000.0 * growth).max(400.0), random);
    let mut points = Vec::new();
    while points.len() < containers {
        let together = [1, 1, 1, 1, 2, 2, 3][whole(random, 0..=6)];
        points.extend(town.kerbside(together.min(containers - points.len()), random));
    }
    let row = |(index, &point): (usize, &Point)| format!("C{:04},{},1\n", index + 1, degrees(point).join(","));
    let table: String = points.iter().enumerate().map(row).collect();
    let [depot, landfill, transfer] = [0, 1, 2].map(|index| place(town.outskirts[index]));
    // A larger town has longer drives to the sites.
    let (count, shift) = (containers.div_ceil(80) + 1, (4.0 + growth / 2.0).min(10.0).floor());
    let scenario = format!(
        r#"# Copy this folder, put in your own map and containers, and run: dustcart solve scenario.toml
# Every key is described in docs/scenarios.md.
name = "Made-up town"
# Remove the credit with the made-up map; a real one is credited to OpenStreetMap.
{FILES}
service_time = "75s"  # for each container, unless its row has a service_time
compact = true  # each truck keeps to an area of its own
balance = "10%"  # and the trucks' days are about as long

[depot]
{depot}

[[disposal]]
name = "North landfill"
{landfill}
unload_time = "10min"

[[disposal]]
name = "Transfer station"
{transfer}
unload_time = "10min"

[[trucks]]
name = "side-loader"
count = {count}
capacity = 60  # in the unit of the demand column: here, containers
start = "06:00"
shift = "{shift}h"
arm = "right"  # right, left or both
"#
    );
    files(scenario, &town, format!("id,lat,lon,demand\n{table}"))
}

pub fn clinics(random: &mut Random) -> Files {
    let town = Town::new(600.0, random);
    let mut points: Vec<Point> = (0..43).flat_map(|_| town.kerbside(1, random)).collect();
    // Numbered in bands across the district, the order in which they are collected today.
    points.sort_by_key(|&[east, north]| ((north / 150.0).floor() as i64, east as i64));
    let (mut table, mut today) =
        (String::from("id,lat,lon,demand,soft_window\n"), String::from("truck,order,container\n"));
    for (number, point) in (1..).zip(points) {
        let (kilograms, window) = match number {
            23 => (10, "before 20:00"),
            43 => (20, "before 19:40"),
            _ => (whole(random, 100..=200), ""),
        };
        table += &format!("{number},{},{kilograms},{window}\n", degrees(point).join(","));
        today += &format!("1,{number},{number}\n");
    }
    let [depot, site] = [0, 1].map(|index| place(town.outskirts[index]));
    let scenario = format!(
        r#"# Like the case study of Sanandaj: loads are kilograms, and stops 23 and 43 are clinics that come first.
# today.csv collects the stops by number: dustcart solve scenario.toml --start today.csv
name = "Made-up district with two clinics"
{FILES}
service_time = "30s"
load_time = "0.5s"
late_penalty = 5

[depot]
{depot}

[[disposal]]
name = "disposal site"
{site}
unload_time = "5min"
time_per_load = "0.06s"

[[trucks]]
name = "five-tonner"
count = 1
capacity = 5000
cost_per_km = 10
start = "7pm"
end = "midnight"
"#
    );
    files(scenario, &town, table).into_iter().chain([("today.csv", today)]).collect()
}

pub fn multi_trip(problem: usize, random: &mut Random) -> Files {
    let (nodes, trucks) = MULTI_TRIP_SIZES[problem - 1];
    let town = Town::new(700.0, random);
    let clock = |minutes: usize| format!("{:02}:{:02}", minutes / 60, minutes % 60);
    let mut table = String::from("id,lat,lon,demand,window,soft_window\n");
    for number in 1..=nodes - 2 {
        let (point, kilograms) = (town.kerbside(1, random)[0], whole(random, 200..=900));
        let (opens, length) = (whole(random, 28..=44) * 15, whole(random, 2..=4) * 15);
        let [hard, soft] =
            [60, 0].map(|margin| format!("{}-{}", clock(opens - margin), clock(opens + length + margin)));
        table += &format!("{number},{},{kilograms},{hard},{soft}\n", degrees(point).join(","));
    }
    let [depot, site] = [0, 1].map(|index| place(town.outskirts[index]));
    let mut scenario = format!(
        r#"# The paper gives only the numbers of nodes and trucks; loads, windows and costs are drawn here.
name = "Made-up multi-trip problem {problem}"
{FILES}
load_time = "0.4s"
early_penalty = 1
late_penalty = 2

[depot]
{depot}

[[disposal]]
name = "disposal site"
{site}
time_per_load = "0.15s"
"#
    );
    for number in 1..=trucks {
        let capacity = whole(random, 4..=10) * 500;
        let cost = 100 + capacity / 25;
        scenario += &format!(
            "\n[[trucks]]\nname = \"truck {number}\"\ncount = 1\ncapacity = {capacity}\nfixed_cost = {cost}\n\
             cost_per_km = 10\nstart = \"06:00\"\nshift = \"8h\"\n"
        );
    }
    files(scenario, &town, table)
}
