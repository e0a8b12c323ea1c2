//! What a run found.

mod counterexample;
mod html;
mod text;

use std::collections::BTreeMap;

use bigstep_derive::{DeriveError, Outcome};
use bigstep_semantics::Language;
use serde::Serialize;

use crate::Property;
pub(crate) use counterexample::Failure;
pub use counterexample::{Counterexample, Explanation};

/// The version of the JSON that is written.
const FORMAT_VERSION: u32 = 1;

/// The answer of a run, or for one property.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// No case failed.
    Passed,
    /// Some case failed.
    Counterexample,
}

/// How many cases ended in each way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Outcomes {
    /// With a derivation.
    pub derived: usize,
    /// At a goal that no rule fits.
    pub stuck: usize,
    /// At a goal that recurs.
    pub diverges: usize,
    /// Without fuel.
    pub out_of_fuel: usize,
    /// At the limit on numbers, or at a rule that cannot be run.
    pub unanswered: usize,
}

/// How large the derivations were, by some measure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// Half were no larger.
    pub median: u64,
    /// The largest.
    pub most: u64,
}

/// How often the derivations used a rule.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RuleUse {
    /// The rule's name.
    pub name: String,
    /// How many steps.
    pub uses: u64,
}

/// How one property fared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PropertySummary {
    /// [`Property::name`].
    pub name: &'static str,
    /// [`Property::claim`].
    pub claim: &'static str,
    /// Whether any case broke it.
    pub verdict: Verdict,
    /// How many cases it applied to and held for.
    pub held: usize,
}

impl PropertySummary {
    pub(crate) fn new(property: Property, verdict: Verdict, held: usize) -> PropertySummary {
        PropertySummary { name: property.name(), claim: property.claim(), verdict, held }
    }
}

/// What became of a mutant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MutantStatus {
    /// Some goal has another outcome under it.
    Caught,
    /// No goal that was tried has.
    Survived,
    /// It is shown to give the same results as the right rule.
    Equivalent,
    /// It is a mistake that can be checked but not run.
    CannotRun,
}

/// One mutant.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MutantSummary {
    /// The rule that it corrupts.
    pub rule: String,
    /// A mistake's name, or a change in words.
    pub name: String,
    /// What became of it.
    pub status: MutantStatus,
    /// A goal whose outcome it changes.
    pub caught_by: Option<String>,
}

/// Every mutant of a language.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mutants {
    /// The mistakes of its file.
    pub mistakes: Vec<MutantSummary>,
    /// Small changes to each of its rules.
    pub changes: Vec<MutantSummary>,
}

/// What a run found. Its `Display` is the report for a terminal.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether any case failed. A rule that was never reached or a mutant that survived does not change it.
    pub verdict: Verdict,
    /// The language's name.
    pub language: String,
    /// The seed that reproduces the run.
    pub seed: u64,
    /// How many cases were tried, the saved ones included.
    pub cases: usize,
    /// How many of them were saved failures.
    pub saved_cases: usize,
    /// How the cases end, by the rules.
    pub outcomes: Outcomes,
    /// The depth of their derivations.
    pub depth: Spread,
    /// The number of judgments in their derivations.
    pub judgments: Spread,
    /// Each rule that the evaluator may use.
    pub rules: Vec<RuleUse>,
    /// The names of those that no derivation used.
    pub unreached: Vec<String>,
    /// The properties that were tested; none for an interpreter.
    pub properties: Vec<PropertySummary>,
    /// The mutants; `None` for an interpreter.
    pub mutants: Option<Mutants>,
    /// What could not be tested, and why.
    pub notes: Vec<String>,
    /// The shrunk failure of each property that has one, or of the interpreter.
    pub counterexamples: Vec<Counterexample>,
}

impl Report {
    /// For use in a test.
    ///
    /// # Panics
    /// With the whole report, if there is a counterexample.
    #[track_caller]
    pub fn assert_passed(&self) {
        assert!(self.verdict == Verdict::Passed, "{self}");
    }

    /// One line of JSON. The first counterexample's fields also stand at the top.
    pub fn to_json(&self) -> String {
        #[derive(Serialize)]
        struct Json<'a> {
            #[serde(flatten)]
            report: &'a Report,
            #[serde(flatten)]
            first: Option<&'a Counterexample>,
            version: u32,
        }
        let json = Json { report: self, first: self.counterexamples.first(), version: FORMAT_VERSION };
        serde_json::to_string(&json).expect("strings and numbers always serialize") + "\n"
    }

    pub(crate) fn fail_with(&mut self, counterexample: Option<Counterexample>) {
        self.counterexamples.extend(counterexample);
        if !self.counterexamples.is_empty() || self.properties.iter().any(|one| one.verdict != Verdict::Passed) {
            self.verdict = Verdict::Counterexample;
        }
    }
}

/// Counts what the cases do.
pub(crate) struct Tally {
    outcomes: Outcomes,
    /// How many derivations have each depth, and each number of judgments.
    depths: BTreeMap<u64, usize>,
    sizes: BTreeMap<u64, usize>,
    /// By rule.
    uses: Vec<u64>,
}

impl Tally {
    pub fn new(language: &Language) -> Tally {
        let (outcomes, depths, sizes) = Default::default();
        Tally { outcomes, depths, sizes, uses: vec![0; language.rules().len()] }
    }

    pub fn add(&mut self, outcome: &Result<Outcome, DeriveError>) {
        *match outcome {
            Ok(Outcome::Derived(tree)) => {
                *self.depths.entry(tree.depth()).or_default() += 1;
                *self.sizes.entry(tree.judgment_count()).or_default() += 1;
                tree.steps().filter_map(|id| tree.step(id).rule).for_each(|rule| self.uses[rule.index()] += 1);
                &mut self.outcomes.derived
            }
            Ok(Outcome::Stuck(_)) => &mut self.outcomes.stuck,
            Ok(Outcome::Diverges(_)) => &mut self.outcomes.diverges,
            Ok(Outcome::OutOfFuel(_)) => &mut self.outcomes.out_of_fuel,
            Ok(Outcome::Incomplete(_)) | Err(_) => &mut self.outcomes.unanswered,
        } += 1;
    }

    pub fn report(self, language: &Language, seed: u64, cases: usize, saved_cases: usize) -> Report {
        let spread = |counts: &BTreeMap<u64, usize>| {
            let mut each = counts.iter().flat_map(|(&value, &count)| std::iter::repeat_n(value, count));
            Spread {
                median: each.nth(self.outcomes.derived / 2).unwrap_or(0),
                most: counts.keys().copied().max().unwrap_or(0),
            }
        };
        let rules = language.rules().iter().zip(&self.uses).filter(|(rule, _)| !rule.is_check_only);
        let rules: Vec<RuleUse> = rules.map(|(rule, &uses)| RuleUse { name: rule.name.clone(), uses }).collect();
        Report {
            verdict: Verdict::Passed,
            language: language.name().into(),
            seed,
            cases,
            saved_cases,
            outcomes: self.outcomes,
            depth: spread(&self.depths),
            judgments: spread(&self.sizes),
            unreached: rules.iter().filter(|rule| rule.uses == 0).map(|rule| rule.name.clone()).collect(),
            rules,
            properties: Vec::new(),
            mutants: None,
            notes: Vec::new(),
            counterexamples: Vec::new(),
        }
    }
}
