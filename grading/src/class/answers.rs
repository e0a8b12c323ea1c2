//! From one student's files to one answer for each problem, with an account of every file.

use std::io::Cursor;

use bigstep_semantics::decode;

use super::html::text_of_html;
use super::names::{ProblemNames, extension, stem, without_copy_mark};
use super::sections::{head, sections};
use super::uploads::{EntryKind, Uploads, Zip, read_whole};
use super::{Note, Upload};
use crate::Grader;
use crate::grader::MAX_ANSWER_BYTES;
use crate::solver::Spent;
use crate::task::{Assessment, counted};

/// How many files of one student are opened, and how much is read from them in all.
const MAX_FILES: usize = 200;
const MAX_STUDENT_BYTES: usize = 32 << 20;
const MAX_ZIP_BYTES: usize = 16 << 20;
/// How many files that name no problem are tried against those that have no answer.
const MAX_GUESSES: usize = 8;

/// A text that may be the answer to a problem.
pub(crate) struct Answer {
    pub file: String,
    /// The text, or why there is none.
    pub text: Result<String, String>,
    /// Later uploads are greater: by the platform's number, then by the number in the file's name.
    order: (u64, u64),
}

pub(crate) struct Answers {
    /// By problem.
    pub chosen: Vec<Option<Answer>>,
    /// About each file that is not graded.
    pub notes: Vec<Note>,
}

struct Reader<'a> {
    problems: &'a ProblemNames,
    files: Vec<Answer>,
    notes: Vec<Note>,
    files_left: usize,
    bytes_left: usize,
}

impl Reader<'_> {
    /// A zip inside a zip is not opened, so this calls itself at most once.
    fn read_all(&mut self, uploads: &dyn Uploads, mut files: Vec<Upload>, may_unzip: bool) {
        // What names a problem is read first, so that clutter cannot use up the allowance.
        files.sort_by_cached_key(|file| (self.problems.of_path(&file.name).is_none(), std::cmp::Reverse(file.order)));
        for (done, Upload { entry, name, order }) in files.iter().cloned().enumerate() {
            if self.files_left == 0 || self.bytes_left == 0 {
                let more = counted(files.len() - done - 1, "more file");
                let why = format!("not read, nor {more}: only {MAX_FILES} files and 32 MiB are read of one submission");
                return self.notes.push(Note::new(&name, why));
            }
            let is_zip = may_unzip && extension(&name) == "zip";
            let limit = if is_zip { MAX_ZIP_BYTES } else { MAX_ANSWER_BYTES };
            let bytes = read_whole(uploads, entry, limit);
            self.files_left -= 1;
            self.bytes_left = self.bytes_left.saturating_sub(bytes.as_ref().map_or(limit, Vec::len));
            let text = match bytes {
                Ok(bytes) if is_zip => match self.read_zip(bytes, &name, order) {
                    Ok(()) => continue,
                    Err(why) => Err(why),
                },
                bytes => bytes.and_then(|bytes| as_text(&name, &bytes)),
            };
            self.files.push(Answer { file: name, text, order: (order, 0) });
        }
    }

    fn read_zip(&mut self, bytes: Vec<u8>, name: &str, order: u64) -> Result<(), String> {
        let zip = Zip::open(Cursor::new(bytes)).map_err(|error| error.to_string())?;
        let files =
            zip.entries().iter().enumerate().filter(|(_, one)| one.kind != EntryKind::Folder && !one.is_debris());
        let files: Vec<_> =
            files.map(|(entry, one)| Upload { entry, name: format!("{name}/{}", one.path), order }).collect();
        if files.is_empty() {
            return Err("the archive is empty".into());
        }
        self.read_all(&zip, files, false);
        Ok(())
    }
}

fn as_text(name: &str, bytes: &[u8]) -> Result<String, String> {
    let text = decode(bytes).map_err(|_| "it is not a text file".to_owned())?;
    match extension(name).as_str() {
        _ if text.starts_with("{\\rtf") => Err("it is rich text (RTF), not plain text".into()),
        _ if name == "link.html" => Err("it is a link, and links are not followed".into()),
        "html" | "htm" => Ok(text_of_html(&text)),
        _ => Ok(text),
    }
}

/// `variants` has, by problem, the student's id among its variants.
pub(crate) fn collect(grader: &Grader, uploads: &dyn Uploads, files: &[Upload], variants: &[Option<&str>]) -> Answers {
    let problems = &ProblemNames::new(&grader.assignment);
    let mut reader =
        Reader { problems, files: Vec::new(), notes: Vec::new(), files_left: MAX_FILES, bytes_left: MAX_STUDENT_BYTES };
    reader.read_all(uploads, files.to_vec(), true);
    let rivals = grader.posed.iter().map(|_| Vec::new()).collect();
    let mut sorter = Sorter { grader, problems, variants, spent: Spent::default(), rivals, notes: reader.notes };
    let unnamed = reader.files.into_iter().filter_map(|file| sorter.place_by_name(file)).collect();
    sorter.place_by_content(unnamed);
    let chosen = (0..grader.posed.len()).map(|problem| sorter.choose(problem)).collect();
    Answers { chosen, notes: sorter.notes }
}

/// Sorts one student's texts by problem.
struct Sorter<'a> {
    grader: &'a Grader,
    problems: &'a ProblemNames,
    variants: &'a [Option<&'a str>],
    /// All the texts that are tried share one allowance of the solver's time.
    spent: Spent,
    /// By problem: the texts that may be its answer.
    rivals: Vec<Vec<Answer>>,
    notes: Vec<Note>,
}

impl Sorter<'_> {
    fn try_as(&self, problem: usize, text: &str) -> Assessment {
        self.grader.assess_charging(problem, self.variants[problem], text, false, &self.spent)
    }

    fn is_work(&self, problem: usize, answer: &Answer) -> bool {
        answer.text.as_ref().is_ok_and(|text| !self.grader.is_blank(problem, self.variants[problem], text))
    }

    /// Places a file by its name and its headings, or gives it back if they name no problem.
    fn place_by_name(&mut self, mut file: Answer) -> Option<Answer> {
        let named = self.problems.of_path(&file.file);
        file.order.1 = named.map_or_else(|| without_copy_mark(stem(&file.file)).1, |(_, copy)| copy);
        let named = named.map(|(problem, _)| problem);
        let text = file.text.as_deref().unwrap_or_default();
        let (has_head, mut parts) = sections(text, self.problems);
        let is_whole = |&problem: &usize| match &parts[..] {
            [] => true,
            // A file's name outranks a single heading, which may be left over from another file.
            [(other, _)] if !has_head => *other != problem,
            // What looks like a heading may be a comment, or the name of a part: `P2: …`.
            _ => self.try_as(problem, text).losses.is_empty(),
        };
        if let Some(problem) = named.filter(is_whole) {
            self.rivals[problem].push(file);
            return None;
        } else if parts.is_empty() {
            return Some(file);
        }
        // What stands before the first heading of `p1.drv` is p1's.
        let own = named.filter(|&own| has_head && parts.iter().all(|&(problem, _)| problem != own));
        parts.extend(own.map(|own| (own, head(text, self.problems))));
        for (problem, text) in parts {
            self.rivals[problem].push(Answer { file: file.file.clone(), text: Ok(text), order: file.order });
        }
        None
    }

    /// Gives each file to the first problem without an answer at which it earns something.
    fn place_by_content(&mut self, files: Vec<Answer>) {
        let is_unanswered = |&problem: &usize| !self.rivals[problem].iter().any(|one| self.is_work(problem, one));
        let unanswered: Vec<usize> = (0..self.rivals.len()).filter(is_unanswered).collect();
        let is_only_problem = self.rivals.len() == 1;
        let is_alone = is_only_problem && files.len() == 1;
        for (number, file) in files.into_iter().enumerate() {
            let answers = |&problem: &usize| {
                let Some(text) = file.text.as_ref().ok().filter(|_| number < MAX_GUESSES) else { return false };
                let has_goal = self.grader.posed[problem].question(self.variants[problem]).subject().is_some();
                (has_goal || is_only_problem) && self.grader.marks(problem, self.try_as(problem, text)).points > 0.0
            };
            match unanswered.iter().copied().find(|problem| is_alone || answers(problem)) {
                Some(problem) => self.rivals[problem].push(file),
                None => self.notes.push(match &file.text {
                    Ok(_) => Note::new(&file.file, "not graded: neither its name nor a heading in it names a problem"),
                    Err(why) => Note::new(&file.file, format!("not read: {why}")),
                }),
            }
        }
    }

    /// The latest of a problem's texts that has any work in it. Each of the others gets a note.
    fn choose(&mut self, problem: usize) -> Option<Answer> {
        let id = &self.grader.assignment.problems[problem].id;
        let mut rivals = std::mem::take(&mut self.rivals[problem]);
        rivals.sort_by_cached_key(|one| {
            let name = one.file.rsplit('/').next().unwrap_or_default();
            let is_as_asked = (extension(name) == "drv", stem(name) == id, std::cmp::Reverse(one.file.len()));
            (self.is_work(problem, one), one.text.is_err(), one.order, is_as_asked)
        });
        let chosen = rivals.pop()?;
        for other in rivals {
            let is_routine = other.order < chosen.order || other.text == chosen.text || !self.is_work(problem, &other);
            let passed_over = format!("not graded for {id}: `{}` is graded instead", chosen.file);
            self.notes.push(match &other.text {
                Err(why) => Note::new(&other.file, format!("not read: {why}")),
                Ok(_) => Note { is_routine, ..Note::new(&other.file, passed_over) },
            });
        }
        Some(chosen)
    }
}
