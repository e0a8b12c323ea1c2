//! The limits that a flag raises.

use std::io::Read;
use std::path::Path;
use std::time::Duration;

use bigstep_grading::{ClassSolver, LoadOptions};
use bigstep_harness::Z3;
use bigstep_semantics::{Language, TermLimits, decode};

use crate::failure::Failure;
use crate::input::Text;

/// Every text file is read through this, and so under its limit.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub struct Files {
    /// The largest file that is read, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 256, hide_short_help = true)]
    max_file_size: u64,
}

impl Files {
    /// The decoded text of a file, or of standard input for `-`, or why there is none.
    pub fn read_text(self, path: &Path) -> Result<String, String> {
        let limit = bytes(self.max_file_size);
        let mut bytes = Vec::new();
        let mut read_from = |reader: &mut dyn Read| reader.take(limit.saturating_add(1)).read_to_end(&mut bytes);
        let outcome = if path == Path::new("-") {
            read_from(&mut std::io::stdin())
        } else {
            std::fs::File::open(path).and_then(|mut file| read_from(&mut file))
        };
        match outcome {
            Err(error) => Err(error.to_string()),
            Ok(length) if length as u64 > limit => {
                Err(format!("it is larger than {} MiB (--max-file-size raises the limit)", self.max_file_size))
            }
            Ok(_) => decode(bytes).map_err(|error| error.to_string()),
        }
    }

    pub fn read(self, path: &Path) -> Result<Text, Failure> {
        let name = if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
        let text = self.read_text(path).map_err(|reason| Failure::new(format!("cannot read {name}: {reason}")))?;
        Ok(Text { name, text })
    }

    /// The text of the file that `extends NAME` means in the language file at `path`.
    pub fn read_extended(self, path: &Path, name: &str) -> Option<String> {
        let beside = [name.to_owned(), format!("{name}.lang")].map(|name| path.with_file_name(name));
        beside.iter().filter(|path| path.is_file()).find_map(|path| self.read_text(path).ok())
    }
}

/// The limits of a command that works by a language's rules.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    #[command(flatten)]
    pub files: Files,
    /// The most digits in one number
    #[arg(long, value_name = "N", default_value_t = TermLimits::default().digits, hide_short_help = true)]
    max_digits: usize,
    /// How much memory work on large numbers and terms may go through, in MiB
    #[arg(long, value_name = "MIB", default_value_t = TermLimits::default().bytes >> 20, hide_short_help = true)]
    max_number_memory: u64,
    /// How much a program may grow when its abbreviations are written out, and how long a result may be, in MiB
    #[arg(long, value_name = "MIB", default_value_t = TermLimits::default().expansion >> 20, hide_short_help = true)]
    max_expansion: u64,
    /// How long the solver may work on one implication
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds, hide_short_help = true)]
    solver_timeout: Duration,
}

impl Limits {
    pub fn of_terms(self) -> TermLimits {
        let mut limits = TermLimits::default();
        limits.digits = self.max_digits;
        limits.bytes = bytes(self.max_number_memory);
        limits.expansion = bytes(self.max_expansion);
        limits
    }

    /// The language under these limits, with z3 to decide its implications.
    pub fn equip(self, language: Language) -> Language {
        language.with_limits(self.of_terms()).with_solver(Z3::new().with_time_limit(self.solver_timeout))
    }

    /// The same for an assignment's languages. One answer may take the solver six times as long as one implication.
    pub fn for_grading(self) -> LoadOptions {
        let mut options = LoadOptions::default();
        options.limits = self.of_terms();
        options.solver =
            Some(ClassSolver::new(Z3::new().with_time_limit(self.solver_timeout), 6 * self.solver_timeout));
        options
    }
}

fn bytes(mebibytes: u64) -> u64 {
    mebibytes.saturating_mul(1 << 20)
}

/// Reads the value of a flag that is a time limit.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|seconds| (0.001..=86_400.0).contains(seconds));
    seconds.map(Duration::from_secs_f64).ok_or("expected seconds, from 0.001 to 86400")
}
