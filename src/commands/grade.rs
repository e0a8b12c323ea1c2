//! `bigstep grade`

use std::path::{Path, PathBuf};

use bigstep_grading::{Class, Grader, Overrides};
use rayon::prelude::*;

use crate::course_files::{load_assignment, load_roster, make_folder, open, write_into};
use crate::failure::{Answer, Failure};
use crate::input::Text;
use crate::limits::Limits;
use crate::output::{print, write_file};
use crate::terminal::progress;

/// `grades.csv` as it was written, by which a person's changes to it are told.
const WRITTEN_GRADES: &str = ".grades-as-written";
/// The other files of the last run, one a line.
const WRITTEN_FILES: &str = ".files-written";

/// Grade a class, with partial credit and a feedback page for each student
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep grade homework.ron submissions.zip -o graded")]
pub struct Grade {
    /// The assignment file
    assignment: PathBuf,
    /// A folder with STUDENT/PROBLEM.drv, or the zip from Gradescope, Canvas or Moodle. Without it, the assignment is only checked
    #[arg(requires = "output")]
    submissions: Option<PathBuf>,
    /// The folder for grades.csv, index.html, feedback/ and overrides.csv
    #[arg(short, long, value_name = "DIR", requires = "submissions")]
    output: Option<PathBuf>,
    /// Who is in the class: one id a line, a Canvas gradebook export, or a Moodle grading worksheet
    #[arg(long, value_name = "FILE", requires = "submissions")]
    roster: Option<PathBuf>,
    #[command(flatten)]
    limits: Limits,
}

impl Grade {
    pub fn run(self) -> Result<Answer, Failure> {
        let grader = load_assignment(&self.assignment, self.limits)?;
        let assignment = grader.assignment();
        let Some((submissions, folder)) = self.submissions.as_ref().zip(self.output.as_ref()) else {
            print(format!(
                "The assignment is sound. Problems: {}. Points: {}.\n",
                assignment.problems.len(),
                assignment.points()
            ))?;
            return Ok(Answer::Yes);
        };
        if folder.canonicalize().is_ok_and(|folder| submissions.canonicalize().is_ok_and(|other| other == folder)) {
            return Err(
                Failure::new("the results would be mixed with the submissions").with_hint("give -o another folder")
            );
        }
        let roster = self.roster.as_ref().map(|path| load_roster(path, self.limits.files)).transpose()?;
        let uploads = open(submissions, Some(folder))?;
        let (overrides_text, overrides) = self.overrides(&grader, folder)?;
        let class = Class::new(&grader, &*uploads, roster.as_ref(), &overrides);
        if class.student_count() == 0 || (roster.is_some() && !class.has_uploads()) {
            return Err(Failure::new(format!("there are no students' files in {}", submissions.display()))
                .with_hint("each student has a folder, as in STUDENT/PROBLEM.drv, or one file, as in STUDENT.drv"));
        }
        make_folder(&folder.join("feedback"))?;
        overrides_text.map_or(Ok(()), |text| write_file(&folder.join("overrides.csv"), text.as_bytes()))?;

        let progress = progress("Grading", class.student_count());
        let grade = |student| {
            let (graded, page) = class.grade(student);
            write_into(folder, &page)?;
            progress.inc(1);
            Ok((graded, page.path))
        };
        let outcome: Result<(Vec<_>, Vec<_>), Failure> =
            (0..class.student_count()).into_par_iter().map(grade).collect();
        progress.finish_and_clear();
        let (graded, mut written) = outcome?;

        let summary = class.summary(&graded);
        // Without its record, a new grades.csv cannot be mistaken for one that a person has changed.
        let _ = std::fs::remove_file(folder.join(WRITTEN_GRADES));
        summary.files.iter().try_for_each(|file| write_into(folder, file))?;
        write_file(&folder.join(WRITTEN_GRADES), &summary.files[0].bytes)?;
        written.extend(summary.files.iter().map(|file| file.path.clone()));
        remove_stale(folder, &written)?;

        let names: Vec<&str> = summary.files.iter().map(|file| file.path.as_str()).collect();
        print(format!(
            "Students: {}. Mean: {} of {}. Needing your eye: {}.\nWrote {} and feedback/ in {}.\n",
            graded.len(),
            summary.mean,
            assignment.points(),
            summary.attention,
            names.join(", "),
            bigstep_semantics::printable(&folder.display().to_string()),
        ))?;
        Ok(Answer::Yes)
    }

    /// The overrides, with the new text of their file if it is to be written.
    fn overrides(&self, grader: &Grader, folder: &Path) -> Result<(Option<String>, Overrides), Failure> {
        let read = |name: &str| match folder.join(name) {
            path if path.exists() => self.limits.files.read(&path),
            path => Ok(Text { name: path.display().to_string(), text: String::new() }),
        };
        let (file, grades) = (read("overrides.csv")?, read("grades.csv")?);
        let text = Overrides::adopt(&file.text, &read(WRITTEN_GRADES)?.text, &grades.text)
            .map_err(|error| grades.error(&error))?;
        let overrides =
            Overrides::parse(&text, grader.assignment()).map_err(|error| Failure::at(&error, &file.name, &text))?;
        Ok(((text != file.text).then_some(text), overrides))
    }
}

/// Removes what the last run wrote and this one did not, such as the page of a student who has left.
fn remove_stale(folder: &Path, written: &[String]) -> Result<(), Failure> {
    // Some file systems ignore case, and a page must not be removed under its old spelling.
    let current: std::collections::HashSet<String> = written.iter().map(|path| path.to_lowercase()).collect();
    let last = std::fs::read_to_string(folder.join(WRITTEN_FILES)).unwrap_or_default();
    let is_inside =
        |path: &&str| Path::new(path).components().all(|part| matches!(part, std::path::Component::Normal(_)));
    for stale in last.lines().filter(is_inside).filter(|path| !current.contains(&path.to_lowercase())) {
        let _ = std::fs::remove_file(folder.join(stale));
    }
    write_file(&folder.join(WRITTEN_FILES), (written.join("\n") + "\n").as_bytes())
}
