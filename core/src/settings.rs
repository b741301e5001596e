//! What a user asks of a run.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use thiserror::Error;

use crate::model::Problem;

/// The widest round that is accepted.
pub const MAX_WIDTH: u32 = 65_536;
pub const MAX_EFFORT: u64 = 1_000_000_000_000_000;
pub const MAX_TIME: Duration = Duration::from_secs(365 * 24 * 3600);

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub limit: Limit,
    pub seed: u64,
    /// Units in a round. Left out, it is fixed under an effort and follows the free threads
    /// under a time limit.
    pub width: Option<u32>,
    pub method: Method,
    pub parameters: Parameters,
    /// `[Cost]`, or two or three objectives for a front.
    pub objectives: Vec<Objective>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Limit {
    /// Iterations over all units. The same effort always gives the same answer.
    Effort(u64),
    /// Wall-clock time, compared with the `elapsed` that the runner passes in.
    Time(Duration),
}

/// Overrides for the published methods; each `None` takes the paper's value.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Parameters {
    /// Annealers: first temperature, in reported cost units.
    pub temperature: Option<f64>,
    pub final_temperature: Option<f64>,
    /// Annealers: what the temperature is multiplied by after each level.
    pub cooling: Option<f64>,
    pub moves_per_level: Option<u32>,
    /// Annealers: `k` in the acceptance rule `exp(-delta / (k T))`.
    pub boltzmann: Option<f64>,
    /// Annealers: starting plans built before annealing the best.
    pub starts: Option<u32>,
    /// Annealers: how many of the nearest tasks a start picks among.
    pub nearest: Option<u32>,
    /// GRASP: width of the restricted candidate list, from 0 to 1.
    pub alpha: Option<f64>,
    /// The longest chain moved: lambda in N2 and in the lambda-interchange.
    pub chain: Option<u32>,
    /// Random-demand models: the weight on variability.
    pub omega: Option<f64>,
    /// Random-demand models: scenarios drawn.
    pub scenarios: Option<u32>,
}

/// Why settings cannot be used.
#[derive(Clone, Debug, Error, PartialEq, Eq)]
#[error("{0}")]
pub struct SettingsError(pub String);

macro_rules! named_choices {
    ($(#[$doc:meta])* $choice:ident, $noun:literal { $($variant:ident = $name:literal),* $(,)? }
        $($(#[$why:meta])* apart $other:ident = $other_name:literal)?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum $choice { $(#[serde(rename = $name)] $variant,)* $($(#[$why])* #[serde(rename = $other_name)] $other)? }

        impl $choice {
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// As it is written on the command line and in files.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)* $(Self::$other => $other_name)? }
            }
        }

        impl fmt::Display for $choice {
            fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
                formatter.pad(self.name())
            }
        }

        impl FromStr for $choice {
            type Err = SettingsError;

            fn from_str(text: &str) -> Result<Self, SettingsError> {
                Self::ALL.iter().copied().find(|choice| choice.name() == text).ok_or_else(|| {
                    let names = [$($name),*].join(", ");
                    SettingsError(format!("{text:?} is no {}; use one of: {names}", $noun))
                })
            }
        }
    };
}

named_choices! {
    /// The search to run.
    Method, "method" {
        Default = "default",
        Grasp = "grasp",
        GraspPurePure = "grasp-pure-pure",
        GraspCombPure = "grasp-comb-pure",
        GraspPureComb = "grasp-pure-comb",
        GraspCombComb = "grasp-comb-comb",
        SaArc = "sa-arc",
        SaTrips = "sa-trips",
        Sa1 = "sa1",
        Sa2 = "sa2",
        SavingsSa = "savings-sa",
        Dm = "dm",
        Spr = "spr",
        Rob = "rob",
        Sd = "sd",
        Mv = "mv",
    }
    /// Not in `ALL`: a solver runs it, and no campaign can.
    apart Exact = "exact"
}

named_choices! {
    /// Something to minimise.
    Objective, "objective" {
        Cost = "cost",
        Longest = "longest",
        Trucks = "trucks",
        Risk = "risk",
        Compactness = "compactness",
    }
}

impl Method {
    /// Whether it is one of the published models of random demand.
    pub fn needs_random_demand(self) -> bool {
        matches!(self, Self::Dm | Self::Spr | Self::Rob | Self::Sd | Self::Mv)
    }

    /// Whether it is a GRASP for both cost and the longest route.
    pub fn is_two_objective(self) -> bool {
        matches!(self, Self::GraspPurePure | Self::GraspCombPure | Self::GraspPureComb | Self::GraspCombComb)
    }

    /// What it minimises unless told otherwise.
    pub fn objectives(self) -> Vec<Objective> {
        if self.is_two_objective() { vec![Objective::Cost, Objective::Longest] } else { vec![Objective::Cost] }
    }
}

fn require(holds: bool, complaint: &str) -> Result<(), SettingsError> {
    if holds { Ok(()) } else { Err(SettingsError(complaint.into())) }
}

impl Settings {
    /// The default method on cost alone, with seed 1.
    pub fn new(limit: Limit) -> Self {
        let method = Method::Default;
        Self { limit, seed: 1, width: None, method, parameters: Parameters::default(), objectives: method.objectives() }
    }

    /// Detours count as cost unless risk is an objective of its own, or a paper leaves them out.
    pub fn counts_detours(&self) -> bool {
        self.method == Method::Default && !self.objectives.contains(&Objective::Risk)
    }

    pub fn validate(&self, problem: &Problem) -> Result<(), SettingsError> {
        require(
            self.method != Method::Exact,
            "exact runs only in solve and compare, on this machine; leave out --coordinator and --checkpoint",
        )?;
        let mut distinct = self.objectives.clone();
        distinct.sort_unstable();
        distinct.dedup();
        let is_front = matches!(distinct.len(), 2 | 3);
        require(
            distinct.len() == self.objectives.len() && (is_front || distinct == [Objective::Cost]),
            "give cost alone, or two or three different objectives of: cost, longest, trucks, risk, compactness",
        )?;
        require(
            !distinct.contains(&Objective::Compactness) || !problem.shape.positions.is_empty(),
            "compactness needs a position for every task; give an input with coordinates",
        )?;
        require(
            problem.demand.is_some() || !(distinct.contains(&Objective::Risk) || self.method.needs_random_demand()),
            "this method or objective needs random demand; add --demand poisson or --demand normal",
        )?;
        require(
            self.width.is_none_or(|width| (1..=MAX_WIDTH).contains(&width)),
            &format!("the width must be from 1 to {MAX_WIDTH}"),
        )?;
        require(self.limit != Limit::Effort(0), "the effort must be at least 1")?;
        self.parameters.validate()
    }
}

impl Parameters {
    fn validate(&self) -> Result<(), SettingsError> {
        let within = |value: Option<f64>, low: f64, high: f64| value.is_none_or(|x| (low..=high).contains(&x));
        let counts = |value: Option<u32>, most: u32| value.is_none_or(|count| (1..=most).contains(&count));
        require(
            [self.temperature, self.final_temperature, self.boltzmann].iter().all(|&x| within(x, 1e-12, 1e15)),
            "temperatures and the Boltzmann factor must be above zero",
        )?;
        require(within(self.cooling, 1e-6, 1.0 - 1e-9), "cooling must lie between 0 and 1, such as 0.98")?;
        require(within(self.alpha, 0.0, 1.0), "alpha must be from 0 to 1")?;
        require(within(self.omega, 0.0, 1e6), "omega must be from 0 to 1,000,000")?;
        require(
            [self.moves_per_level, self.starts, self.nearest].iter().all(|&count| counts(count, 10_000_000)),
            "moves a level, starts and nearest must be from 1 to 10,000,000",
        )?;
        require(counts(self.chain, 20), "the chain must be from 1 to 20 tasks")?;
        require(counts(self.scenarios, 10_000), "scenarios must be from 1 to 10,000")
    }
}
