//! A class: whose each upload is, each student's grades, and the files that report them.

mod answers;
mod gradebook;
mod gradescope;
mod html;
mod layout;
pub(crate) mod names;
mod overrides;
mod pages;
mod roster;
mod sections;
mod table;
mod uploads;
mod work;

use std::collections::BTreeMap;

use serde::Serialize;

use crate::marks::rounded;
use crate::{Grader, OutputFile};
use names::{FileNames, ProblemNames, student_key};
use overrides::Override;
pub use overrides::Overrides;
pub use roster::Roster;
pub use uploads::{Entry, EntryKind, Uploads, Zip};
pub(crate) use work::{Marked, Work};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Platform {
    Canvas,
    Moodle,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Student {
    /// As in `grades.csv`.
    id: String,
    name: String,
    /// Other ids, the surest first.
    aliases: Vec<String>,
    /// The ids of all who share this submission.
    group: Vec<String>,
    /// The platform whose zip this came from, and its number for the student.
    platform: Option<(Platform, String)>,
    roster_row: Option<usize>,
    is_late: bool,
    /// The platform has said which variant is theirs, even if that is the common task.
    is_variant_certain: bool,
    uploads: Vec<Upload>,
    /// The name of the feedback page, without `.html`.
    page: String,
    overrides: Vec<Override>,
}

impl Student {
    fn new(id: &str) -> Student {
        Student { id: id.into(), ..Student::default() }
    }

    /// One who has handed in all of `uploads`, and goes by any of `ids`.
    pub(crate) fn owning(uploads: &dyn Uploads, ids: Vec<String>) -> Student {
        let files =
            uploads.entries().iter().enumerate().filter(|(_, one)| one.kind != EntryKind::Folder && !one.is_debris());
        let uploads = files.map(|(entry, one)| Upload { entry, name: one.path.clone(), order: 0 }).collect();
        Student { uploads, aliases: ids.clone(), group: ids, ..Student::default() }
    }

    pub(crate) fn without_other_variants(self) -> Student {
        Student { is_variant_certain: true, ..self }
    }

    fn known_as(&self) -> impl Iterator<Item = &String> {
        [&self.id].into_iter().chain(&self.aliases)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Upload {
    entry: usize,
    /// Its path inside the student's own submission.
    name: String,
    /// A platform's number for it: later uploads have greater ones.
    order: u64,
}

/// Something to say about a file or a problem.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Note {
    pub about: String,
    pub text: String,
    /// It is recorded, but needs nobody's attention.
    is_routine: bool,
}

impl Note {
    fn new(about: &str, text: impl Into<String>) -> Note {
        const MAX_CHARACTERS: usize = 300;
        let short = |text: &str| bigstep_semantics::printable(&text.chars().take(MAX_CHARACTERS).collect::<String>());
        Note { about: short(about), text: short(&text.into()), is_routine: false }
    }
}

/// One student's results, for [`Class::summary`].
#[derive(Clone, Debug)]
pub struct Graded {
    student: usize,
    /// By problem, overrides included.
    points: Vec<f64>,
    total: f64,
    /// Each problem and topic on which points were lost, with how many.
    mistakes: BTreeMap<(usize, String), f64>,
    notes: Vec<Note>,
}

/// What is written about the class as a whole.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Summary {
    /// `grades.csv` first; then `index.html`, `attention.csv`, and any platform's gradebook file.
    pub files: Vec<OutputFile>,
    /// The mean of the totals.
    pub mean: f64,
    /// How many things need a person's eye.
    pub attention: usize,
}

/// The students of a class with their uploads, ready to be graded in any order and on any thread.
pub struct Class<'a> {
    grader: &'a Grader,
    uploads: &'a dyn Uploads,
    roster: Option<&'a Roster>,
    students: Vec<Student>,
    /// About what belongs to no student.
    notes: Vec<Note>,
    debris: usize,
}

impl<'a> Class<'a> {
    /// Finds out whose each upload is. With a roster, those who handed in nothing are students too.
    pub fn new(
        grader: &'a Grader,
        uploads: &'a dyn Uploads,
        roster: Option<&'a Roster>,
        overrides: &Overrides,
    ) -> Class<'a> {
        let layout::Sorted { mut students, strays, debris } =
            layout::sort(uploads, &ProblemNames::new(&grader.assignment));
        match roster {
            Some(roster) => roster.enrol(&mut students),
            None => add_absent(grader, &mut students),
        }
        let mut students: Vec<Student> = students.into_values().collect();
        // A name that is safe as it stands has the first claim to itself.
        let mut names = FileNames::default();
        let mut order: Vec<&mut Student> = students.iter_mut().collect();
        order.sort_by_cached_key(|student| FileNames::default().claim(&student.id) != student.id);
        order.into_iter().for_each(|student| student.page = names.claim(&student.id));
        let mut class = Class { grader, uploads, roster, students, notes: strays, debris };
        overrides.rows.iter().for_each(|row| class.assign(row));
        class
    }

    fn assign(&mut self, row: &Override) {
        let key = student_key(&row.student);
        let answers_to = |&at: &usize| self.students[at].known_as().any(|alias| student_key(alias) == key);
        let exact = self.students.iter().position(|student| student.id.trim() == row.student);
        match exact.or_else(|| names::only((0..self.students.len()).filter(answers_to))) {
            Some(student) => self.students[student].overrides.push(row.clone()),
            None => {
                let text = format!("not applied: `{}` is not exactly one student of this class", row.student);
                self.notes.push(Note::new("overrides.csv", text));
            }
        }
    }

    /// How many students it has.
    pub fn student_count(&self) -> usize {
        self.students.len()
    }

    /// Whether any student has handed in any file.
    pub fn has_uploads(&self) -> bool {
        self.students.iter().any(|student| !student.uploads.is_empty())
    }

    /// Grades the student with this number, from 0, and makes their feedback page.
    pub fn grade(&self, number: usize) -> (Graded, OutputFile) {
        let student = &self.students[number];
        let work = Work::grade(self.grader, self.uploads, student, true);
        let set_by_hand = |problem| student.overrides.iter().rfind(|row| row.problem == problem);
        let mut graded = Graded {
            student: number,
            points: Vec::new(),
            total: 0.0,
            mistakes: BTreeMap::new(),
            notes: work.notes.clone(),
        };
        for (problem, marked) in work.problems.iter().enumerate() {
            let (id, by_hand) = (&self.grader.assignment.problems[problem].id, set_by_hand(Some(problem)));
            graded.points.push(by_hand.map_or(marked.marks.points, |row| row.points));
            for deduction in &marked.marks.deductions {
                *graded.mistakes.entry((problem, deduction.topic.clone())).or_default() += deduction.points;
            }
            // A person who has set the points has looked.
            let note = |text: &String| Note { is_routine: by_hand.is_some(), ..Note::new(id, text) };
            graded.notes.extend(marked.marks.attention.iter().map(note));
            if let Some(row) = by_hand {
                let text = format!(
                    "set by hand to {} of {}, in place of {}",
                    row.points, marked.marks.out_of, marked.marks.points
                );
                graded.notes.push(Note { is_routine: row.points <= marked.marks.out_of, ..Note::new(id, text) });
            }
        }
        graded.total = set_by_hand(None).map_or(rounded(graded.points.iter().sum()), |row| row.points);
        let is_unlisted = self.roster.is_some() && student.roster_row.is_none();
        let remarks = [
            (student.uploads.is_empty(), "nothing was handed in"),
            (student.is_late, "late: no penalty is applied"),
            (is_unlisted, "not on the roster"),
        ];
        graded.notes.extend(remarks.iter().filter(|(holds, _)| *holds).map(|(_, text)| Note::new("submission", *text)));
        let page = pages::feedback(self.grader, student, &work, &graded);
        (graded, OutputFile::new(format!("feedback/{}.html", student.page), page))
    }

    /// The grades and the report on the class, from what [`Class::grade`] gave for each student.
    pub fn summary(&self, graded: &[Graded]) -> Summary {
        let assignment = &self.grader.assignment;
        let mut class: Vec<(&Student, &Graded)> = graded.iter().map(|one| (&self.students[one.student], one)).collect();
        class.sort_by_key(|(_, graded)| graded.student);

        let ids = assignment.problems.iter().map(|problem| problem.id.clone());
        let header = ["student".into()].into_iter().chain(ids).chain(["total".into()]).collect();
        let row = |(student, graded): &(&Student, &Graded)| {
            [student.id.clone()]
                .into_iter()
                .chain(graded.points.iter().chain([&graded.total]).map(f64::to_string))
                .collect()
        };
        let grades = table::write([header].into_iter().chain(class.iter().map(row)), b',');

        let of_students =
            class.iter().flat_map(|&(student, graded)| graded.notes.iter().map(move |note| (Some(student), note)));
        let notes: Vec<(Option<&Student>, &Note)> =
            self.notes.iter().map(|note| (None, note)).chain(of_students).collect();
        let attention: Vec<Vec<String>> = (notes.iter().filter(|(_, note)| !note.is_routine))
            .map(|(student, note)| {
                vec![student.map(|one| one.id.clone()).unwrap_or_default(), note.about.clone(), note.text.clone()]
            })
            .collect();
        let mean = rounded(graded.iter().map(|one| one.total).sum::<f64>() / graded.len().max(1) as f64);
        let mut summary =
            Summary { files: vec![OutputFile::new("grades.csv", grades)], mean, attention: attention.len() };
        let header = ["student", "about", "note"].map(String::from).to_vec();
        summary.files.extend([
            OutputFile::new("index.html", pages::index(assignment, &class, &notes, self.debris)),
            OutputFile::new("attention.csv", table::write([header].into_iter().chain(attention), b',')),
        ]);
        summary
            .files
            .extend(gradebook::write(assignment, self.roster, &class).map(|(name, text)| OutputFile::new(name, text)));
        summary
    }
}

/// Those for whom the assignment has variants are in the class, unless its ids are of another kind than the uploads'.
fn add_absent(grader: &Grader, students: &mut BTreeMap<String, Student>) {
    let present: rustc_hash::FxHashSet<String> =
        students.values().flat_map(Student::known_as).map(|id| student_key(id)).collect();
    let listed: BTreeMap<&String, &String> =
        grader.posed.iter().flat_map(|posed| &posed.variants).map(|(key, variant)| (key, &variant.student)).collect();
    if listed.keys().any(|key| present.contains(*key)) {
        let absent = listed.into_iter().filter(|(key, _)| !present.contains(*key));
        students.extend(absent.map(|(_, id)| (id.clone(), Student::new(id))));
    }
}
