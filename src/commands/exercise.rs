//! `bigstep exercise`

use std::path::{Component, Path, PathBuf};

use bigstep_grading::{Assignment, Exercise as Generated, Grader, Problem, Recipe, TaskKind};
use bigstep_semantics::{built_in_source, printable};
use rayon::prelude::*;

use crate::course_files::{load_assignment, load_assignment_text, load_roster, make_folder, write_into};
use crate::failure::{Answer, Failure};
use crate::input::{LanguageChoice, Text};
use crate::limits::Limits;
use crate::output::{print, write_file};
use crate::terminal::progress;

#[derive(clap::ValueEnum, Clone, Copy)]
enum Task {
    /// Write the derivation of a goal
    Derive,
    /// Fill in the results of a given tree
    FillIn,
    /// Find the wrong step of a given tree
    FindError,
    /// Give the result alone
    Evaluate,
}

/// Generate problems, with a handout, starter files, the key, and a variant for each student
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  bigstep exercise --size 12 --rule Let\n  \
    bigstep exercise --task derive,find-error --size 20 --rule While --roster class.txt -o hw9")]
pub struct Exercise {
    #[command(flatten)]
    recipe: Generation,
    /// Write the handouts and keys of this assignment, and generate nothing
    #[arg(long, value_name = "ASSIGNMENT", conflicts_with_all = ["Generation", "language"])]
    from: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageChoice,
    /// The folder for assignment.ron, handout/ and key/ [default: print the problems]
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Print each answer under its problem
    #[arg(long, conflicts_with = "output")]
    key: bool,
    /// Replace another assignment.ron in the folder
    #[arg(long, requires = "output")]
    force: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(clap::Args)]
struct Generation {
    /// How many problems [default: one for each task or size that is listed]
    #[arg(short = 'n', long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=100))]
    count: Option<u8>,
    /// What is asked; problems take turns through the list
    #[arg(long, value_delimiter = ',', default_value = "derive")]
    task: Vec<Task>,
    /// About how many judgments a derivation has; problems take turns through the list
    #[arg(long, value_name = "N", value_delimiter = ',', default_value = "15")]
    size: Vec<usize>,
    /// Rules that every problem must use
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    rule: Vec<String>,
    /// Mistakes of the language file that must lead to a wrong result in every problem
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    mistake: Vec<String>,
    /// Another seed gives other problems
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Make a variant for each student: one id a line, a Canvas gradebook export, or a Moodle grading worksheet
    #[arg(long, value_name = "FILE")]
    roster: Option<PathBuf>,
    /// Make a variant for this student; may be repeated
    #[arg(long, value_name = "ID")]
    student: Vec<String>,
    /// What each problem is worth
    #[arg(long, value_name = "N", default_value_t = 10.0)]
    points: f64,
    /// The assignment's title
    #[arg(long, value_name = "TEXT", default_value = "Exercises")]
    title: String,
}

impl Exercise {
    pub fn run(self) -> Result<Answer, Failure> {
        let (grader, text) = match &self.from {
            Some(path) => (load_assignment(path, self.limits)?, None),
            None => self.generate().map(|(grader, text)| (grader, Some(text)))?,
        };
        match &self.output {
            None => print(printable(&self.listing(&grader)))?,
            Some(folder) => {
                text.map_or(Ok(()), |text| self.write_assignment(folder, &grader, &text))?;
                write_handouts(folder, &grader)?;
            }
        }
        Ok(Answer::Yes)
    }

    fn generate(&self) -> Result<(Grader, String), Failure> {
        let asked = &self.recipe;
        let loaded = self.language.load(self.limits)?;
        let roster = asked.roster.as_ref().map(|path| load_roster(path, self.limits.files)).transpose()?;
        let mut students = roster.map(|roster| roster.ids()).unwrap_or_default();
        students.extend(asked.student.iter().cloned());
        let count = asked.count.map_or(asked.task.len().max(asked.size.len()), usize::from);
        let progress = progress("Generating", count * (students.len() + 1));
        let problem = |number: usize| {
            let mut recipe = Recipe::default();
            recipe.kind = match asked.task[number % asked.task.len()] {
                Task::Derive => TaskKind::Derive,
                Task::FillIn => TaskKind::FillIn,
                Task::FindError => TaskKind::FindError,
                Task::Evaluate => TaskKind::Evaluate,
            };
            (recipe.size, recipe.rules, recipe.mistakes) =
                (asked.size[number % asked.size.len()], asked.rule.clone(), asked.mistake.clone());
            let exercise = Generated::new(&loaded.language, &recipe, asked.seed.rotate_left(8) ^ number as u64)
                .map_err(|error| Failure::new(&error.message).with_hint(&error.hint))?;
            let mut problem = Problem::new(format!("p{}", number + 1), asked.points, exercise.task());
            let variants = students.par_iter().map(|student| (student.clone(), exercise.variant(student)));
            problem.variants = variants.inspect(|_| progress.inc(1)).collect();
            progress.inc(1);
            Ok(problem)
        };
        // The assignment names a language file as if it stood beside it, where it will be copied.
        let path = self.language.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let is_shadowed = built_in_source(&name).is_some() && path != Path::new(&*name);
        let mut assignment = Assignment::new(&asked.title, if is_shadowed { format!("./{name}") } else { name.into() });
        let problems: Vec<Result<Problem, Failure>> = (0..count).into_par_iter().map(problem).collect();
        assignment.problems = problems.into_iter().collect::<Result<_, _>>()?;
        let file = Text { name: "assignment.ron".into(), text: assignment.to_ron() };
        Ok((load_assignment_text(&file, path.parent().unwrap_or(Path::new("")), self.limits)?, file.text))
    }

    fn listing(&self, grader: &Grader) -> String {
        let students = grader.students();
        let students: Vec<Option<&str>> = students.iter().map(|(id, _)| Some(id.as_str())).collect();
        let mut parts = Vec::new();
        for &student in if students.is_empty() { &[None] } else { &students[..] } {
            for (number, problem) in grader.assignment().problems.iter().enumerate() {
                let statement = grader.statement(number, student);
                let whose = student.map(|student| format!(", for {student}")).unwrap_or_default();
                parts.push(format!("{}{whose}: {}\n{}\n", problem.id, statement.prompt, statement.given.trim_end()));
                parts.extend(grader.key(number, student).filter(|_| self.key).map(|key| format!("Answer:\n{key}")));
            }
        }
        parts.join("\n")
    }

    fn write_assignment(&self, folder: &Path, grader: &Grader, text: &str) -> Result<(), Failure> {
        let mut files: Vec<(&str, &str)> = grader.files().collect();
        let is_beside = |name: &str| {
            Path::new(name).components().all(|part| matches!(part, Component::Normal(_) | Component::CurDir))
        };
        if let Some((name, _)) = files.iter().find(|(name, _)| !is_beside(name)) {
            return Err(Failure::new(format!(
                "the language extends {name}, which cannot be copied beside the assignment"
            ))
            .with_hint("keep the files of a language in one folder"));
        }
        files.push(("assignment.ron", text));
        // Students may be working on the variants that it holds.
        let is_other = |&&(name, text): &&(&str, &str)| {
            self.limits.files.read_text(&folder.join(name)).is_ok_and(|old| old != text)
        };
        if let Some((name, _)) = files.iter().find(is_other).filter(|_| !self.force) {
            return Err(Failure::new(format!("{} is there already, and differs", folder.join(name).display()))
                .with_hint("choose another folder, or replace it with --force"));
        }
        files.into_iter().try_for_each(|(name, text)| {
            let path = folder.join(name);
            path.parent().map_or(Ok(()), make_folder).and_then(|()| write_file(&path, text.as_bytes()))
        })
    }
}

fn write_handouts(folder: &Path, grader: &Grader) -> Result<(), Failure> {
    let write = |student: Option<&str>, handout: PathBuf, key: PathBuf| {
        grader.handout(student).iter().try_for_each(|file| write_into(&handout, file))?;
        grader.keys(student).iter().try_for_each(|file| write_into(&key, file))
    };
    write(None, folder.join("handout"), folder.join("key"))?;
    make_folder(&folder.join("key"))?;
    write_file(&folder.join("key/key.html"), grader.key_page(None).as_bytes())?;
    let students = grader.students();
    let progress = progress("Writing", students.len());
    students.par_iter().inspect(|_| progress.inc(1)).try_for_each(|(id, name)| {
        write(Some(id), folder.join("student-handouts").join(name), folder.join("student-keys").join(name))
    })?;
    drop(progress);
    let own = if students.is_empty() { "" } else { ", student-handouts/, student-keys/" };
    let problems = grader.assignment().problems.len();
    print(printable(&format!(
        "Problems: {problems}. Variants: {}.\nWrote handout/, key/{own} in {}.\n",
        students.len(),
        folder.display()
    )))
}
