//! Options that say how to search, and for how long.

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use dustcart_core::campaign::{Limit, Method, Objective, Parameters, Settings};
use dustcart_exact::Solver;
use dustcart_formats::InputError;
use dustcart_formats::study::read_parameters;
use dustcart_planner::Failure;

use super::values::{count, duration, method, named};
use crate::api::SolveOptions;

#[derive(Args, Clone, Debug)]
#[command(next_help_heading = "Search")]
pub struct SearchOptions {
    /// Wall-clock limit, reading and writing included, such as 90s or 5min [default: 30s]
    #[arg(long, value_parser = duration, conflicts_with = "effort")]
    pub time: Option<Duration>,
    /// Total iterations in place of a time limit; the same effort gives the same plan anywhere
    #[arg(long, value_name = "N", value_parser = count)]
    pub effort: Option<u64>,
    /// Seed of the random numbers
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
    /// Units in a round [default: 8 under --effort, else one for each thread]
    #[arg(long, value_name = "N")]
    pub width: Option<u32>,
    /// The default search, a published one, or the exact model
    #[arg(long, value_name = "NAME", default_value = "default", value_parser = method(&[Method::ALL, &[Method::Exact]].concat()))]
    pub method: Method,
    /// What solves the exact model; microlp is built in [default: the first of these that is on the PATH]
    #[arg(long, value_name = "NAME", value_parser = named(Solver::ALL.map(|solver| (solver.name(), solver))))]
    pub solver: Option<Solver>,
    /// Two or three of cost, longest, trucks, risk and compactness, for a front of plans
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pub objectives: Vec<Objective>,
    #[command(flatten)]
    pub parameters: ParameterOptions,
}

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "Published methods (each defaults to its paper's value)")]
pub struct ParameterOptions {
    /// A TOML file of the options below, as `tune` writes it
    #[arg(long, value_name = "FILE")]
    pub parameters: Option<PathBuf>,
    /// Annealers: first temperature
    #[arg(long, value_name = "T")]
    pub temperature: Option<f64>,
    /// Annealers: last temperature
    #[arg(long, value_name = "T")]
    pub final_temperature: Option<f64>,
    /// Annealers: what the temperature is multiplied by after each level
    #[arg(long, value_name = "FACTOR")]
    pub cooling: Option<f64>,
    /// Annealers: moves at each temperature
    #[arg(long, value_name = "N")]
    pub moves_per_level: Option<u32>,
    /// Annealers: k in the acceptance rule exp(-delta / (k T))
    #[arg(long, value_name = "K")]
    pub boltzmann: Option<f64>,
    /// Annealers: starting plans built before annealing the best
    #[arg(long, value_name = "N")]
    pub starts: Option<u32>,
    /// Annealers: how many of the nearest tasks a start picks among
    #[arg(long, value_name = "N")]
    pub nearest: Option<u32>,
    /// GRASP: width of the restricted candidate list, from 0 to 1
    #[arg(long)]
    pub alpha: Option<f64>,
    /// The longest chain of tasks moved at once
    #[arg(long, value_name = "N")]
    pub chain: Option<u32>,
    /// Random-demand models: the weight on variability
    #[arg(long)]
    pub omega: Option<f64>,
    /// Random-demand models: scenarios drawn
    #[arg(long, value_name = "N")]
    pub scenarios: Option<u32>,
}

impl SearchOptions {
    pub fn solver(&self) -> Solver {
        self.solver.unwrap_or_else(Solver::find)
    }

    pub fn settings(&self) -> Result<Settings, Failure> {
        Ok(Settings {
            limit: self
                .effort
                .map(Limit::Effort)
                .or(self.time.map(Limit::Time))
                .unwrap_or(SolveOptions::default().settings.limit),
            seed: self.seed,
            width: self.width,
            method: self.method,
            parameters: self.parameters.resolve()?,
            objectives: if self.objectives.is_empty() { self.method.objectives() } else { self.objectives.clone() },
        })
    }
}

impl ParameterOptions {
    /// An option on the command line wins over the file.
    fn resolve(&self) -> Result<Parameters, InputError> {
        let stored = self.parameters.as_deref().map(read_parameters).transpose()?.unwrap_or_default();
        Ok(Parameters {
            temperature: self.temperature.or(stored.temperature),
            final_temperature: self.final_temperature.or(stored.final_temperature),
            cooling: self.cooling.or(stored.cooling),
            moves_per_level: self.moves_per_level.or(stored.moves_per_level),
            boltzmann: self.boltzmann.or(stored.boltzmann),
            starts: self.starts.or(stored.starts),
            nearest: self.nearest.or(stored.nearest),
            alpha: self.alpha.or(stored.alpha),
            chain: self.chain.or(stored.chain),
            omega: self.omega.or(stored.omega),
            scenarios: self.scenarios.or(stored.scenarios),
        })
    }
}
