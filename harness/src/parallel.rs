//! Numbered jobs on several threads, with results that do not depend on their timing.

use std::num::NonZeroUsize;
use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::Settings;

/// Calls `job` on each number, lowest first, until one returns `false`. Every number below that one is finished.
pub(crate) fn each(
    settings: &Settings,
    stage: &'static str,
    numbers: Range<usize>,
    job: impl Fn(usize) -> bool + Sync,
) {
    let jobs = settings.jobs.or(std::thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let (next, end) = (AtomicUsize::new(numbers.start), AtomicUsize::new(numbers.end));
    let work = || {
        while let Some(number) = Some(next.fetch_add(1, Relaxed)).filter(|&number| number < end.load(Relaxed)) {
            (settings.progress)(stage, number - numbers.start, numbers.len());
            if !job(number) {
                end.fetch_min(number, Relaxed);
            }
        }
    };
    std::thread::scope(|scope| {
        // If the system has no more threads to give, fewer do the work.
        (1..jobs.min(numbers.len())).for_each(|_| drop(std::thread::Builder::new().spawn_scoped(scope, work)));
        work();
    });
}

/// The lowest number at which something has been seen.
#[derive(Debug)]
pub(crate) struct Earliest(AtomicUsize);

impl Earliest {
    pub fn new() -> Earliest {
        Earliest(AtomicUsize::new(usize::MAX))
    }

    pub fn record(&self, number: usize) {
        self.0.fetch_min(number, Relaxed);
    }

    pub fn is_before(&self, number: usize) -> bool {
        self.0.load(Relaxed) < number
    }

    pub fn get(&self) -> Option<usize> {
        Some(self.0.load(Relaxed)).filter(|&number| number != usize::MAX)
    }
}
