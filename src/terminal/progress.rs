//! Shows a run's progress on standard error: a bar on a terminal, plain lines elsewhere.

use std::io::IsTerminal;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};
use std::time::Duration;

use dustcart_analysis::table::figure;
use indicatif::ProgressStyle;

use super::note;
use crate::api::Progress;

/// Finer than the percentage beside the bar.
const BAR_STEPS: u64 = 1000;
/// Without a terminal: enough to show that the run lives, and too few to flood a batch job's log.
const LINES: f64 = 10.0;

#[derive(Default)]
pub struct ProgressBar {
    /// Drawn from the first report on, so that it does not cut through the warnings before.
    bar: OnceLock<Option<indicatif::ProgressBar>>,
    lines_shown: AtomicU32,
}

fn bar() -> indicatif::ProgressBar {
    let style = ProgressStyle::with_template("{elapsed_precise} {bar:24} {percent:>3}%  {wide_msg}");
    let bar = indicatif::ProgressBar::new(BAR_STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
    bar.enable_steady_tick(Duration::from_millis(250));
    bar
}

impl ProgressBar {
    pub fn show(&self, progress: &Progress) {
        let mut message = format!("cost {}", figure(progress.cost));
        if progress.unserved > 0 {
            message += &format!(", {} left out", progress.unserved);
        }
        if progress.plans > 1 {
            message += &format!(", {} plans", progress.plans);
        }
        let line = 1 + (progress.done * LINES) as u32;
        if let Some(bar) = self.bar.get_or_init(|| std::io::stderr().is_terminal().then(bar)) {
            bar.set_position((progress.done * BAR_STEPS as f64) as u64);
            bar.set_message(message);
            if progress.done >= 1.0 {
                bar.finish_and_clear();
            }
        } else if self.lines_shown.fetch_max(line, Ordering::Relaxed) < line {
            note(format_args!("{:6.1} s {:4.0}%  {message}", progress.seconds, 100.0 * progress.done));
        }
    }
}

impl Drop for ProgressBar {
    fn drop(&mut self) {
        self.bar.get().into_iter().flatten().for_each(|bar| bar.finish_and_clear());
    }
}
