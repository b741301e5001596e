//! Options that say how much of this machine to use.

use std::num::NonZeroUsize;

use clap::Args;
use dustcart_planner::{Failure, MAX_THREADS};

#[derive(Args, Clone, Debug, Default)]
#[command(next_help_heading = "This machine")]
pub struct ComputeOptions {
    /// Threads to use [default: the cores that this process may use, also under cgroups and Slurm]
    #[arg(long, env = "DUSTCART_THREADS", value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MAX_THREADS as i64))]
    pub threads: Option<u16>,
    /// Use the portable kernel; the answer is the same
    #[arg(long, env = "DUSTCART_NO_SIMD", value_parser = clap::builder::BoolishValueParser::new())]
    pub no_simd: bool,
}

impl ComputeOptions {
    pub fn thread_count(&self) -> usize {
        self.threads.map_or_else(|| allowed_cores(|name| std::env::var(name).ok()), usize::from)
    }

    /// Sets up the process's one `rayon` pool and its kernel. Call it once.
    pub fn apply(&self) -> Result<(), Failure> {
        if self.no_simd {
            dustcart_core::simd::disable_simd();
        }
        let threads = self.thread_count();
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build_global();
        pool.map_err(|error| Failure::failed(format!("cannot start {threads} threads: {error}; lower --threads")))
    }
}

/// The standard library already honours affinity and cgroup quotas. Slurm sets neither on clusters
/// that do not confine tasks, so its variables are read as well.
fn allowed_cores(variable: impl Fn(&str) -> Option<String>) -> usize {
    let present = std::thread::available_parallelism().map_or(1, NonZeroUsize::get);
    let granted = ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"]
        .into_iter()
        .find_map(|name| variable(name)?.parse::<NonZeroUsize>().ok());
    granted.map_or(present, |granted| present.min(granted.get()))
}

#[cfg(test)]
mod tests {
    use super::allowed_cores;

    #[test]
    fn slurm_lowers_the_thread_count_and_never_raises_it() {
        let present = allowed_cores(|_| None);
        assert_eq!(allowed_cores(|name| Some(if name == "SLURM_CPUS_PER_TASK" { "1" } else { "64" }.into())), 1);
        assert_eq!(allowed_cores(|_| Some("100000".into())), present);
        assert_eq!(allowed_cores(|_| Some("0".into())), present);
    }
}
