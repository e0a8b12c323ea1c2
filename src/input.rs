//! Reading files, languages and programs.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_harness::Z3;
use bigstep_semantics::{
    BUILT_IN, Diagnostic, GoalError, Language, NumberLimits, Term, Terms, built_in_source, decode, one_of,
};

use crate::failure::{Failure, tell, wants_colour};

/// A text, with the name that messages call it by.
pub struct Text {
    pub name: String,
    pub text: String,
}

impl Text {
    pub fn error(&self, diagnostic: &Diagnostic) -> Failure {
        Failure::at(diagnostic, &self.name, &self.text)
    }
}

/// The limits that a flag raises.
#[derive(clap::Args, Clone, Copy)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// The largest file that is read, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 256, hide_short_help = true)]
    max_file_size: u64,
    /// The most digits in one number
    #[arg(long, value_name = "N", default_value_t = NumberLimits::default().digits, hide_short_help = true)]
    max_digits: usize,
    /// How much memory work on large numbers and terms may go through, in MiB
    #[arg(long, value_name = "MIB", default_value_t = NumberLimits::default().bytes >> 20, hide_short_help = true)]
    max_number_memory: u64,
    /// How long the solver may work on one implication
    #[arg(long, value_name = "N", default_value_t = Z3::DEFAULT_SECONDS, value_parser = clap::value_parser!(u64).range(1..=86_400), hide_short_help = true)]
    solver_seconds: u64,
}

impl Limits {
    /// The decoded text of a file, or of standard input for `-`, or why there is none.
    pub fn read_text(self, path: &Path) -> Result<String, String> {
        let limit = self.max_file_size.saturating_mul(1 << 20);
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
            Ok(_) => decode(&bytes).map_err(|error| error.to_string()),
        }
    }

    pub fn read(self, path: &Path) -> Result<Text, Failure> {
        let name = if path == Path::new("-") { "standard input".into() } else { path.display().to_string() };
        let text = self.read_text(path).map_err(|reason| Failure::new(format!("cannot read {name}: {reason}")))?;
        Ok(Text { name, text })
    }

    /// The language with z3 to decide its implications, under these limits.
    pub fn with_solver(self, language: Language) -> Language {
        language.with_solver(Z3::new().with_time_limit(Duration::from_secs(self.solver_seconds)))
    }

    /// A store for the language's terms, under these limits.
    pub fn terms(self, language: &Language) -> Terms {
        let mut limits = NumberLimits::default();
        (limits.digits, limits.bytes) = (self.max_digits, self.max_number_memory.saturating_mul(1 << 20));
        let mut terms = language.terms();
        terms.set_number_limits(limits);
        terms
    }
}

#[derive(clap::Args)]
pub struct LanguageChoice {
    /// A built-in language, or a language file [default: simp]
    #[arg(short, long, value_name = "NAME|FILE")]
    pub language: Option<PathBuf>,
}

/// A language with the text of its file, which errors about its rules point into.
pub struct Loaded {
    pub language: Language,
    pub file: Text,
}

impl LanguageChoice {
    pub fn load(&self, limits: Limits) -> Result<Loaded, Failure> {
        self.load_or(BUILT_IN[0].0, limits)
    }

    /// The chosen language, or `default` if none was chosen.
    pub fn load_or(&self, default: &str, limits: Limits) -> Result<Loaded, Failure> {
        load_language(self.language.as_deref().unwrap_or(Path::new(default)), limits)
    }
}

impl Loaded {
    /// What the lint finds, ready for the terminal.
    pub fn warnings(&self, colour: bool) -> Vec<String> {
        bigstep_derive::lint(&self.language)
            .iter()
            .map(|warning| warning.render(&self.file.name, &self.file.text, colour))
            .collect()
    }
}

/// Like [`read_language`], and tells the author of a file what the lint finds.
pub fn load_language(choice: &Path, limits: Limits) -> Result<Loaded, Failure> {
    let loaded = read_language(choice, limits)?;
    if choice.to_str().and_then(built_in_source).is_none() {
        loaded.warnings(wants_colour(&std::io::stderr())).iter().for_each(|warning| tell(warning));
    }
    Ok(loaded)
}

/// The built-in language with this name, or else the language file at this path.
pub fn read_language(choice: &Path, limits: Limits) -> Result<Loaded, Failure> {
    let file = match choice.to_str().and_then(built_in_source) {
        Some(text) => Text { name: format!("{}.lang", choice.display()), text: text.into() },
        None if choice != Path::new("-") && !choice.exists() => {
            return Err(unknown_language(&choice.to_string_lossy()));
        }
        None => limits.read(choice)?,
    };
    let folder = choice.parent().unwrap_or(Path::new(""));
    let beside = |name: &str| {
        [name.to_owned(), format!("{name}.lang")]
            .iter()
            .map(|name| folder.join(name))
            .filter(|path| path.is_file())
            .find_map(|path| limits.read_text(&path).ok())
    };
    let language = Language::parse_with(&file.text, &beside).map_err(|error| file.error(&error))?;
    Ok(Loaded { language: limits.with_solver(language), file })
}

pub fn unknown_language(name: &str) -> Failure {
    let names: Vec<String> = BUILT_IN.iter().map(|(name, _)| name.to_string()).collect();
    Failure::new(format!("there is no language or file `{name}`"))
        .with_hint(format!("a built-in language is {}", one_of(&names)))
}

/// A program or goal, and its memory.
#[derive(clap::Args)]
pub struct Program {
    /// A file with a program, or with a goal such as `(x + 1, {x -> 2}) ⇓ ?`; `-` is standard input
    #[arg(required_unless_present = "expression", conflicts_with = "expression")]
    file: Option<PathBuf>,
    /// The program or goal itself
    #[arg(short, long, value_name = "TEXT", allow_hyphen_values = true)]
    expression: Option<String>,
    /// The memory to start in [default: {}]
    #[arg(short, long)]
    memory: Option<String>,
}

impl Program {
    pub fn goal(&self, language: &Language, terms: &mut Terms, limits: Limits) -> Result<Term, Failure> {
        let program = match &self.file {
            Some(path) => limits.read(path)?,
            None => Text { name: "-e".into(), text: self.expression.clone().unwrap_or_default() },
        };
        language.goal(terms, &program.text, self.memory.as_deref()).map_err(|error| match error {
            GoalError::InText(error) => program.error(&error),
            GoalError::InMemory(error) => Failure::at(&error, "-m", self.memory.as_deref().unwrap_or_default()),
        })
    }
}
