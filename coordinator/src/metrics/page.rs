//! `/metrics` in Prometheus's text format. It is written here because `prometheus-client` has no
//! summaries, and quantiles are to come from `hdrhistogram`.

use std::fmt::Display;
use std::sync::atomic::Ordering;

use dustcart_proto::v1::Job;

use super::{Count, Latency, Metrics, Occupancy};

pub const CONTENT_TYPE: &str = "text/plain; version=0.0.4; charset=utf-8";

const COUNTERS: [(Count, &str, &str); 9] = [
    (Count::Iterations, "iterations_total", "Search iterations in accepted results."),
    (Count::Results, "results_total", "Results re-priced and accepted."),
    (Count::RejectedResults, "rejected_results_total", "Results that were false or unreadable."),
    (Count::IgnoredResults, "ignored_results_total", "Results that came twice or were no longer wanted."),
    (Count::LeaseExpiries, "lease_expiries_total", "Leases that ran out on a silent worker."),
    (Count::LostUnits, "lost_units_total", "Units whose worker died, fell silent or left."),
    (Count::CopiedUnits, "copied_units_total", "Slow units that were also given to another worker."),
    (Count::StoreErrors, "store_errors_total", "Commits that failed."),
    (Count::SecretErrors, "secret_errors_total", "Readings of a token or certificate file that could not be used."),
];

const SUMMARIES: [(Latency, &str, &str); 4] = [
    (Latency::Handout, "handout_seconds", "From a unit and a slot both being free to the unit being sent."),
    (Latency::Unit, "unit_seconds", "From leasing a unit to its result."),
    (Latency::Verify, "verify_seconds", "Re-pricing one result."),
    (Latency::Commit, "commit_seconds", "Writing one job to disk."),
];

#[derive(Default)]
struct Page(String);

impl Page {
    fn family(&mut self, kind: &str, name: &str, help: &str) {
        self.0 += &format!("# HELP dustcart_{name} {help}\n# TYPE dustcart_{name} {kind}\n");
    }

    fn sample(&mut self, name: impl Display, value: impl Display) {
        self.0 += &format!("dustcart_{name} {value}\n");
    }
}

/// Labels are job ids, which are hexadecimal, so no user's text is on the page.
pub fn render(metrics: &Metrics, occupancy: Occupancy, running: &[Job]) -> String {
    let mut page = Page::default();
    for (name, help, value) in [
        ("running_jobs", "Jobs that have not ended.", running.len() as f64),
        ("workers", "Connected workers.", occupancy.workers as f64),
        ("slots", "Units that the connected workers can run at once.", occupancy.slots as f64),
        ("busy_slots", "Slots that hold a unit.", occupancy.busy_slots as f64),
        ("queued_units", "Units that wait for a slot.", occupancy.queued_units as f64),
        ("wanted_slots", "Slots that the running jobs could keep busy; scale on this.", occupancy.wanted_slots as f64),
        ("iterations_per_second", "Over the last ten seconds.", metrics.iterations_per_second()),
    ] {
        page.family("gauge", name, help);
        page.sample(name, value);
    }
    page.family("gauge", "best_cost", "Cost of each running job's cheapest plan, in reported units.");
    for job in running {
        if let Some(status) = job.status.filter(|status| status.rounds > 0) {
            page.sample(format_args!("best_cost{{job_id=\"{}\"}}", job.id), status.cost as f64 / job.cost_scale);
        }
    }
    for (count, name, help) in COUNTERS {
        page.family("counter", name, help);
        page.sample(name, metrics.counts[count as usize].load(Ordering::Relaxed));
    }
    for (latency, name, help) in SUMMARIES {
        let mut timings = metrics.latencies[latency as usize].lock();
        page.family("summary", name, help);
        for quantile in [0.5, 0.9, 0.99] {
            page.sample(format_args!("{name}{{quantile=\"{quantile}\"}}"), timings.quantile(quantile));
        }
        page.sample(format_args!("{name}_sum"), timings.sum.as_secs_f64());
        page.sample(format_args!("{name}_count"), timings.count);
    }
    page.0
}
