//! `bigstep gradescope`, `bigstep prairielearn`, and `bigstep autograde`, which their packages run.

use std::path::{Path, PathBuf};

use bigstep_grading::{FileError, Grader, PACKED_ASSIGNMENT};
use bigstep_semantics::printable;

use crate::course_files::{Folder, load_assignment, make_folder, open, write_into};
use crate::failure::{Answer, Failure};
use crate::limits::Limits;
use crate::output::{print, write_file};
use crate::terminal::tell;

#[derive(clap::Args)]
struct Package {
    /// The assignment file
    assignment: PathBuf,
    /// A static bigstep for Linux, which scripts/build-static makes [default: this program, if it is static]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
    /// Only this problem; may be repeated
    #[arg(long, value_name = "ID")]
    problem: Vec<String>,
    #[command(flatten)]
    limits: Limits,
}

impl Package {
    fn make<T>(&self, pack: impl Fn(&Grader, &[u8]) -> Result<T, FileError>) -> Result<T, Failure> {
        let grader = load_assignment(&self.assignment, self.limits)?;
        let grader = if self.problem.is_empty() {
            grader
        } else {
            grader.only(&self.problem).map_err(|error| Failure::new(error.to_string()))?
        };
        let name = self.binary.as_ref().map_or("this bigstep".into(), |path| path.display().to_string());
        let binary = self.binary.clone().map_or_else(std::env::current_exe, Ok).and_then(std::fs::read);
        let packed = |binary: Vec<u8>| pack(&grader, &binary).map_err(|error| error.to_string());
        binary.map_err(|error| error.to_string()).and_then(packed).map_err(|why| {
            Failure::new(format!("cannot pack {name}: {why}"))
                .with_hint("run scripts/build-static in bigstep's source, and give the file that it prints to --binary")
        })
    }
}

fn announce(path: &Path, what_next: &str) -> Result<Answer, Failure> {
    print(printable(&format!("Wrote {}. {what_next}\n", path.display()))).map(|()| Answer::Yes)
}

/// Write a Gradescope autograder for an assignment
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bigstep gradescope assignment.ron -o autograder.zip --binary \"$(scripts/build-static)\""
)]
pub struct Gradescope {
    /// The zip to write
    #[arg(short, long, value_name = "FILE", default_value = "autograder.zip")]
    output: PathBuf,
    #[command(flatten)]
    package: Package,
}

impl Gradescope {
    pub fn run(self) -> Result<Answer, Failure> {
        write_file(&self.output, &self.package.make(Grader::gradescope_autograder)?)?;
        announce(&self.output, "Upload it as the autograder of a programming assignment.")
    }
}

/// Write a PrairieLearn question for an assignment
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  bigstep prairielearn assignment.ron -o questions/hw9 --binary \"$(scripts/build-static)\""
)]
pub struct Prairielearn {
    /// The question's folder
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The Docker image to grade in. It needs a shell, and z3 for a language with implications
    #[arg(long, value_name = "NAME", default_value = PLAIN_IMAGE)]
    image: String,
    #[command(flatten)]
    package: Package,
}

const PLAIN_IMAGE: &str = "ubuntu:24.04";

impl Prairielearn {
    pub fn run(self) -> Result<Answer, Failure> {
        let pack = |grader: &Grader, binary: &[u8]| {
            if grader.needs_solver() && self.image == PLAIN_IMAGE {
                tell(
                    "warning: this assignment needs z3, which the default image lacks; name one that has it with --image",
                );
            }
            grader.prairielearn_question(binary, &self.image)
        };
        self.package.make(pack)?.iter().try_for_each(|file| write_into(&self.output, file))?;
        announce(&self.output, "It belongs in your course's questions/ folder.")
    }
}

#[derive(clap::ValueEnum, Clone, Copy)]
enum Platform {
    Gradescope,
    Prairielearn,
}

/// Grade the one submission in a platform's folder; its package runs this
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep autograde gradescope /autograder")]
pub struct Autograde {
    /// Whose layout the folder has
    platform: Platform,
    /// The folder: /autograder or /grade
    root: PathBuf,
    #[command(flatten)]
    limits: Limits,
}

impl Autograde {
    pub fn run(self) -> Result<Answer, Failure> {
        let [package, submission, about] = match self.platform {
            Platform::Gradescope => ["source", "submission", "submission_metadata.json"],
            Platform::Prairielearn => ["tests", "student", "data/data.json"],
        }
        .map(|name| self.root.join(name));
        let packed = self.limits.files.read(&package.join(PACKED_ASSIGNMENT))?;
        let grader = Grader::unpack(&packed.text, &self.limits.for_grading())
            .map_err(|why| Failure::new(format!("cannot use {}: {why}", packed.name)))?;
        let submission = if submission.exists() { open(&submission, None)? } else { Box::new(Folder::default()) };
        let about = self.limits.files.read_text(&about).unwrap_or_default();
        let results = match self.platform {
            Platform::Gradescope => grader.gradescope_results(&*submission, &about),
            Platform::Prairielearn => grader.prairielearn_results(&*submission, &about),
        };
        make_folder(&self.root.join("results"))?;
        write_file(&self.root.join("results/results.json"), results.as_bytes()).map(|()| Answer::Yes)
    }
}
