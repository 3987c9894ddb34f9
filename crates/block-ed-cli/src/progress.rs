//! The progress bar of a long comparison.

use std::io::{self, IsTerminal};
use std::sync::OnceLock;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use block_ed::Monitor;
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner shows no bar.
const DELAY: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);
const STEPS: u64 = 1000;

/// There is one terminal, and the thread that enforces `--timeout` must be able to clear it.
static BAR: OnceLock<ProgressBar> = OnceLock::new();

/// Runs `work`, and shows what `monitor` says of it if standard error is a terminal.
pub(crate) fn show<T>(monitor: &Monitor, start: Instant, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    std::thread::scope(|scope| {
        // Dropping the sender wakes the watcher at once, so a short run waits for no tick.
        let (_running, ended) = mpsc::channel::<()>();
        let watch = move || {
            while ended.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
                if start.elapsed() >= DELAY {
                    draw(monitor, start);
                }
            }
            clear();
        };
        // Without a thread there is no bar, and the work goes on.
        let _ = std::thread::Builder::new().spawn_scoped(scope, watch);
        work()
    })
}

/// Keeps a bar from appearing, where results are about to stream to the terminal.
pub(crate) fn forgo() {
    BAR.get_or_init(ProgressBar::hidden).finish_and_clear();
}

/// Takes the bar off the terminal for good.
pub(crate) fn clear() {
    if let Some(bar) = BAR.get() {
        bar.finish_and_clear();
    }
}

fn draw(monitor: &Monitor, start: Instant) {
    let bar = BAR.get_or_init(|| ProgressBar::new(STEPS).with_elapsed(start.elapsed()));
    let progress = monitor.progress();
    let template = match progress.fraction {
        Some(_) => "{elapsed_precise} {msg} {wide_bar} {percent:>3}%",
        None => "{elapsed_precise} {msg} {spinner}",
    };
    bar.set_style(ProgressStyle::with_template(template).expect("the template is well formed"));
    bar.set_position((progress.fraction.unwrap_or(0.0) * STEPS as f64) as u64);
    bar.set_message(progress.phase);
    bar.tick();
}
