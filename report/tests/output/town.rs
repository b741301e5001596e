//! A made-up street of three stops, small enough to work out by hand.
//!
//! Junctions 0 to 4 lie in a row, 100 m and 20 s apart. The depot is at 0 and the tip at 4.

use std::fs;
use std::path::Path;

use dustcart_core::Engine;
use dustcart_core::campaign::{Limit, Objective, Settings, Solution, Status};
use dustcart_core::model::{Approach, Link, Network, Plan, Problem, Route, Site, Stop, Task, TruckType, Window};
use dustcart_formats::annotations::{Annotations, Container, Place, Surface};
use dustcart_report::{Results, write_all};
use serde_json::Value;
use tempfile::TempDir;

pub const TIP: Stop = Stop::Unload { site: 0 };

pub struct Town {
    pub problem: Problem,
    pub annotations: Annotations,
    pub solution: Solution,
    pub start: Option<Plan>,
    pub warnings: Vec<String>,
}

pub fn serve(task: u32) -> Stop {
    Stop::Serve { task, approach: 0 }
}

pub fn plan(routes: &[&[Stop]]) -> Plan {
    Plan { routes: routes.iter().map(|stops| Route { stops: stops.to_vec(), ..Route::default() }).collect() }
}

/// 800 m for each truck.
pub fn two_trucks() -> Plan {
    plan(&[&[serve(0), serve(1), TIP], &[serve(2), TIP]])
}

impl Town {
    /// One truck leaves at six and makes two trips, 1,000 m in all. The second stop has two containers.
    pub fn new() -> Self {
        let link = |from, to| Link { from, to, distance: 100, time: 20 };
        let links = (0..4).flat_map(|port| [link(port, port + 1), link(port + 1, port)]).collect();
        let positions: Vec<[f64; 2]> = (0..5).map(|port| [-8.6 + 0.0012 * f64::from(port), 41.15]).collect();
        let (mut tasks, mut places) = (Vec::new(), Vec::new());
        for (port, bins) in (1..).zip([&[("007", 3)][..], &[("b1", 2), ("b2", 4)], &[("c", 5)]]) {
            let position = positions[port as usize];
            let containers =
                bins.iter().map(|&(id, load)| Container { id: id.into(), position, load, ..Container::default() });
            places.push(Place {
                containers: containers.collect(),
                street: Some("Rua de São João".into()),
                ..Place::default()
            });
            tasks.push(Task::new(bins[0].0, vec![Approach::point(port, 60)], bins.iter().map(|bin| bin.1).sum()));
        }
        let hours = Some(Window { opens: 6 * 3600, closes: 14 * 3600 });
        let trucks = vec![TruckType { hours, ..TruckType::new("loader", 0, 10) }];
        let mut problem = Problem::new("Rowtown", Network::Graph { ports: 5, links }, tasks, trucks);
        problem.sites = vec![Site::new("tip", 4, 300)];
        let annotations = Annotations {
            surface: Surface::Earth,
            positions,
            places,
            distance_unit: "m".into(),
            cost_unit: "m".into(),
            times_are_seconds: true,
            credit: Some("© OpenStreetMap contributors".into()),
            ..Annotations::default()
        };
        let step = |rounds: u32, cost| {
            let (iterations, seconds) = (500 * u64::from(rounds), 0.25 * f64::from(rounds));
            Status { rounds, iterations, seconds, cost, plans: 1, ..Status::default() }
        };
        let solution = Solution {
            settings: Settings::new(Limit::Effort(1000)),
            plans: vec![plan(&[&[serve(0), serve(1), TIP, serve(2), TIP]])],
            baseline: None,
            warning: None,
            history: vec![step(1, 1600), step(2, 1000)],
        };
        Self { problem, annotations, solution, start: None, warnings: Vec::new() }
    }

    pub fn with_front() -> Self {
        let mut town = Self::new();
        town.solution.settings.objectives = vec![Objective::Cost, Objective::Longest];
        town.solution.plans.push(two_trucks());
        town
    }

    /// Everything that a user can name has this name.
    pub fn named(name: &str) -> Self {
        let mut town = Self::new();
        let Self { problem, annotations, .. } = &mut town;
        (annotations.places[0].street, annotations.credit) = (Some(name.into()), Some(name.into()));
        (annotations.vehicle_names, annotations.day_names) =
            (vec![vec![name.into()]], vec![name.into(), "Tuesday".into()]);
        problem.days = 2;
        let (container, truck) = (&mut annotations.places[0].containers[0], &mut problem.trucks[0]);
        for text in
            [&mut problem.name, &mut problem.tasks[0].id, &mut problem.sites[0].id, &mut truck.name, &mut container.id]
        {
            *text = name.into();
        }
        town.warnings.push(name.into());
        town
    }

    /// Returns the names of the files written.
    pub fn write_into(&self, folder: &Path) -> std::io::Result<Vec<String>> {
        let engine = Engine::new(self.problem.clone()).unwrap();
        let Self { annotations, solution, warnings, .. } = self;
        let paths = write_all(
            folder,
            Results { engine: &engine, annotations, solution, start: self.start.as_ref(), warnings, optimality: None },
        )?;
        Ok(paths.iter().map(|path| path.strip_prefix(folder).unwrap().to_string_lossy().replace('\\', "/")).collect())
    }

    pub fn write(&self) -> Written {
        let folder = TempDir::new().unwrap();
        Written { names: self.write_into(folder.path()).unwrap(), folder }
    }
}

pub struct Written {
    pub folder: TempDir,
    pub names: Vec<String>,
}

impl Written {
    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    pub fn json(&self, name: &str) -> Value {
        serde_json::from_str(&self.text(name)).unwrap()
    }
}
