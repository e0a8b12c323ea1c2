//! `bigstep test`

use std::hash::{BuildHasher, RandomState};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_harness::{Property, Report, SavedFailures, Settings, Shell, Verdict, test_interpreter, test_language};
use bigstep_semantics::printable;
use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::{Answer, Failure};
use crate::format::extension;
use crate::input::LanguageChoice;
use crate::limits::{Limits, seconds};
use crate::output::{print, write_file};
use crate::terminal::{self, tell};

const MAX_CASES: u64 = 10_000_000;
const MAX_JOBS: u64 = 256;
const MAX_FUEL: u64 = 1_000_000;

/// Property-test a language, or someone's interpreter against it
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bigstep test\n  bigstep test --interpreter 'python3 simp.py'")]
pub struct Test {
    #[command(flatten)]
    language: LanguageChoice,
    /// A shell command that reads a memory and a program, one a line, and prints the final memory or `stuck`
    #[arg(long, value_name = "CMD", value_parser = clap::builder::NonEmptyStringValueParser::new())]
    interpreter: Option<String>,
    /// How many programs to generate [default: 2000, or 300 for an interpreter]
    #[arg(long, value_name = "N", value_parser = up_to(MAX_CASES))]
    cases: Option<usize>,
    /// Repeat the run that had this seed [default: a random one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// Print the report as one line of JSON
    #[arg(long)]
    json: bool,
    /// Also write the report to this file: a web page for .html, JSON for .json, else text
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Do not test this property
    #[arg(long, value_name = "PROPERTY", value_delimiter = ',', value_parser = property(), conflicts_with = "interpreter")]
    skip: Vec<Property>,
    /// How long the interpreter may take over one program
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds, requires = "interpreter")]
    timeout: Duration,
    /// How many judgments one program may take
    #[arg(long, value_name = "N", default_value_t = Settings::default().fuel, value_parser = clap::value_parser!(u64).range(1..=MAX_FUEL))]
    fuel: u64,
    /// How many programs run at once [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = up_to(MAX_JOBS))]
    jobs: Option<usize>,
    /// Where failures are saved, to be tried first next time
    #[arg(long, value_name = "FILE", default_value = ".bigstep-failures")]
    failures: PathBuf,
    /// Neither try nor save failures
    #[arg(long, conflicts_with = "failures")]
    no_failures: bool,
    #[command(flatten)]
    limits: Limits,
}

fn up_to(most: u64) -> clap::builder::RangedU64ValueParser<usize> {
    (1..=most).into()
}

fn property() -> impl TypedValueParser<Value = Property> {
    PossibleValuesParser::new(Property::ALL.iter().map(|property| property.name())).try_map(|name| {
        Property::ALL.iter().copied().find(|property| property.name() == name).ok_or("no such property")
    })
}

impl Test {
    pub fn run(self) -> Result<Answer, Failure> {
        let language = &self.language.load(self.limits)?.language;
        let saved = self.saved_failures()?;
        let bar = terminal::progress("", 0);
        let progress = |stage: &'static str, done: usize, all: usize| {
            if done == 0 {
                bar.set_length(all as u64);
                bar.set_message(stage);
            }
            bar.set_position(done as u64);
        };
        let mut settings = Settings::default();
        settings.cases = self.cases.and_then(NonZeroUsize::new);
        settings.seed = self.seed.unwrap_or_else(|| RandomState::new().hash_one(()) % 1_000_000);
        settings.first = saved.iter().flat_map(|saved| saved.goals(language.name())).collect();
        settings.skip = self.skip.clone();
        (settings.fuel, settings.timeout) = (self.fuel, self.timeout);
        settings.jobs = self.jobs.and_then(NonZeroUsize::new);
        settings.progress = &progress;
        let report = match &self.interpreter {
            Some(command) => test_interpreter(language, &Shell::new(command), &settings),
            None => Ok(test_language(language, &settings)),
        };
        bar.finish_and_clear();
        let report = report.map_err(|error| Failure::new(error.to_string()))?;

        print(if self.json { report.to_json() } else { report.to_string() })?;
        saved.into_iter().for_each(|saved| self.save(saved, &report));
        if let Some(path) = self.output.as_deref().filter(|path| *path != Path::new("-")) {
            let text = match extension(Some(path)).as_deref() {
                Some("html" | "htm") => report.to_html(),
                Some("json") => report.to_json(),
                _ => report.to_string(),
            };
            write_file(path, text.as_bytes())?;
        }
        Ok(if report.verdict == Verdict::Passed { Answer::Yes } else { Answer::No })
    }

    fn saved_failures(&self) -> Result<Option<SavedFailures>, Failure> {
        if self.no_failures || !self.failures.exists() {
            return Ok((!self.no_failures).then(SavedFailures::default));
        }
        let file = self.limits.files.read(&self.failures)?;
        SavedFailures::parse(&file.text).map(Some).ok_or_else(|| {
            Failure::new(format!("{} is not a file of saved failures that this bigstep can read", file.name))
                .with_hint("name another with --failures, or pass --no-failures")
        })
    }

    /// The answer stands even if it cannot be saved.
    fn save(&self, mut saved: SavedFailures, report: &Report) {
        let new = report.counterexamples.iter().filter(|one| saved.add(&report.language, &one.case.goal));
        if new.count() > 0 {
            let place = self.failures.display();
            tell(&printable(&match write_file(&self.failures, saved.to_string().as_bytes()) {
                Ok(()) => format!("note: saved in {place}, to be tried first next time"),
                Err(_) => format!("note: cannot write {place}, so the failure is not saved"),
            }));
        }
    }
}
