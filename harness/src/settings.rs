//! What a caller can choose about a run.

use std::num::NonZeroUsize;
use std::time::Duration;

use bigstep_semantics::{Judgment, Language, Term, Terms};

use crate::Property;
use crate::case::store;

/// How to test. Start from [`Settings::default`] and set fields.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings<'a> {
    /// How many cases to generate; by default 2,000 for a language and 300 for an interpreter.
    pub cases: Option<NonZeroUsize>,
    /// The same seed gives the same run, on any number of threads.
    pub seed: u64,
    /// Goals to try before the generated ones. Any that the language cannot read are left out.
    pub first: Vec<String>,
    /// Properties not to test.
    pub skip: Vec<Property>,
    /// How many judgments one case may take.
    pub fuel: u64,
    /// How long an interpreter may take over one case.
    pub timeout: Duration,
    /// How many cases run at once; by default one for each core.
    pub jobs: Option<NonZeroUsize>,
    /// Told the stage's name, how much of it is done, and of how much. It is called from several threads.
    pub progress: &'a (dyn Fn(&'static str, usize, usize) + Sync),
}

impl Default for Settings<'_> {
    fn default() -> Self {
        let (first, skip) = Default::default();
        let timeout = Duration::from_secs(5);
        Settings { cases: None, seed: 0, first, skip, fuel: 2000, timeout, jobs: None, progress: &|_, _, _| {} }
    }
}

impl Settings<'_> {
    /// Each of [`Settings::first`] that is a judgment, in a store of its own.
    pub(crate) fn first_goals(&self, language: &Language) -> Vec<(Terms, Term)> {
        let read = |text: &String| {
            let mut terms = store(language);
            let goal = language.parser().with_holes().judgment(&mut terms, text).ok()?;
            let is_whole = Judgment::of(&terms, goal)?.inputs(language.syntax()).all(|input| !terms.is_open(input));
            is_whole.then_some((terms, goal))
        };
        self.first.iter().filter_map(read).collect()
    }
}
