//! The made-up sample files, and short ways to read them.

use std::path::Path;

use dustcart_core::Engine;
use dustcart_core::model::Rounding;
use dustcart_formats::annotations::Annotations;
use dustcart_formats::plan_file::{self, Audit, StoredPlan};
use dustcart_formats::{Input, InputError, benchmark};

pub const CARPLIB: &str = include_str!("fixtures/square.dat");
pub const MCARPTIF: &str = include_str!("fixtures/town.dat");
pub const NEARP: &str = include_str!("fixtures/mixed.dat");
pub const VRPTW: &str = include_str!("fixtures/points.vrp");
pub const HFVRP: &str = include_str!("fixtures/fleet.vrp");
pub const KIM: &str = include_str!("fixtures/stops.txt");
pub const DEPOTS: &str = include_str!("fixtures/depots.vrp");
pub const BARRED: &str = include_str!("fixtures/barred.vrp");
pub const PRIZES: &str = include_str!("fixtures/prizes.vrp");
pub const PERIODIC: &str = include_str!("fixtures/periodic.geojson");
pub const ALL: [&str; 9] = [CARPLIB, MCARPTIF, NEARP, VRPTW, HFVRP, KIM, DEPOTS, BARRED, PRIZES];

pub fn read(text: &str) -> Result<Input, InputError> {
    benchmark::read(Path::new("sample"), text, Rounding::Nearest)
}

/// Fails if there is nothing to replace, so that no test passes on the clean file by accident.
pub fn edited(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old:?} is not in the sample");
    text.replacen(old, new, 1)
}

pub struct Sample {
    pub engine: Engine,
    pub annotations: Annotations,
}

impl Sample {
    pub fn new(text: &str) -> Self {
        Self::of(read(text).unwrap())
    }

    pub fn of(input: Input) -> Self {
        Self { engine: Engine::new(input.problem).unwrap(), annotations: input.annotations }
    }

    pub fn plans(&self, json: &str) -> Result<Vec<StoredPlan>, InputError> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, json).unwrap();
        plan_file::read(file.path(), &self.engine, &self.annotations)
    }

    pub fn audit(&self, json: &str) -> Audit {
        self.plans(json).unwrap()[0].audit(&self.engine, &self.annotations)
    }

    /// The cost of a plan that must be valid.
    pub fn cost(&self, json: &str) -> f64 {
        let audit = self.audit(json);
        assert_eq!(audit.broken_rules, [""; 0]);
        audit.evaluation.reported_cost
    }
}
