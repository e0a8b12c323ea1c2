//! One solver for a whole class, with an allowance of time for each answer.

use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use bigstep_semantics::Solver;
use rustc_hash::FxHashMap;

/// When the remembered scripts take more than this, they are forgotten.
const MAX_REMEMBERED_BYTES: usize = 64 << 20;

/// The solver of a [`Grader`](crate::Grader). Each different claim is put to it once, whoever makes it.
#[derive(Clone)]
pub struct ClassSolver {
    solver: Arc<dyn Solver>,
    time_per_answer: Duration,
    runs: Arc<Mutex<Runs>>,
}

#[derive(Default)]
struct Runs {
    by_script: FxHashMap<String, Arc<OnceLock<Run>>>,
    bytes: usize,
}

#[derive(Clone)]
struct Run {
    printed: Result<String, String>,
    time: Duration,
}

impl ClassSolver {
    /// Once the claims of one answer have taken `time_per_answer`, its other claims stay undecided and the answer is
    /// flagged. `solver` must limit the time of each claim itself.
    pub fn new(solver: impl Solver + 'static, time_per_answer: Duration) -> ClassSolver {
        ClassSolver { solver: Arc::new(solver), time_per_answer, runs: Arc::default() }
    }

    /// For the instructor's own goals and solutions.
    pub(crate) fn unlimited(&self) -> impl Solver + use<> {
        Metered { class: ClassSolver { time_per_answer: Duration::MAX, ..self.clone() }, spent: Spent::default() }
    }

    /// For an answer, which is charged to `spent`.
    pub(crate) fn charging(&self, spent: &Spent) -> impl Solver + use<> {
        Metered { class: self.clone(), spent: spent.clone() }
    }

    fn run(&self, script: &str) -> Run {
        let mut runs = lock(&self.runs);
        if !runs.by_script.contains_key(script) {
            if runs.bytes > MAX_REMEMBERED_BYTES {
                *runs = Runs::default();
            }
            runs.bytes += script.len();
        }
        let run = runs.by_script.entry(script.to_owned()).or_default().clone();
        drop(runs);
        let timed = || {
            let start = Instant::now();
            Run { printed: self.solver.run(script), time: start.elapsed() }
        };
        run.get_or_init(timed).clone()
    }
}

/// The solver's time that an answer has used.
#[derive(Clone, Default)]
pub(crate) struct Spent(Arc<Mutex<Duration>>);

struct Metered {
    class: ClassSolver,
    spent: Spent,
}

impl Solver for Metered {
    fn run(&self, script: &str) -> Result<String, String> {
        let allowed = self.class.time_per_answer;
        if *lock(&self.spent.0) > allowed {
            return Err(format!("this answer has used up its {} s of the solver's time", allowed.as_secs_f64()));
        }
        // A remembered claim costs what it first took, so that no score depends on who was graded before.
        let Run { printed, time } = self.class.run(script);
        *lock(&self.spent.0) += time;
        printed
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
