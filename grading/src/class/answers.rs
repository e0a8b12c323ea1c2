//! From one student's files to one answer for each problem, with an account of every file.

use std::io::Cursor;

use bigstep_semantics::decode;

use super::names::{ProblemNames, extension, stem};
use super::sections::{sections, text_of_html};
use super::uploads::{EntryKind, Uploads, Zip, read_whole};
use super::{Note, Upload};
use crate::Grader;
use crate::grader::MAX_ANSWER_BYTES;
use crate::task::counted;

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
    fn problem_of(&self, name: &str) -> Option<(usize, u64)> {
        let mut parts = name.rsplit('/');
        let by_file = parts.next().and_then(|file| self.problems.of_stem(stem(file)));
        by_file.or_else(|| parts.find_map(|folder| Some((self.problems.called(stem(folder))?, 0))))
    }

    /// A zip inside a zip is not opened, so this calls itself at most once.
    fn read_all(&mut self, uploads: &dyn Uploads, mut files: Vec<Upload>, may_unzip: bool) {
        // What names a problem is read first, so that clutter cannot use up the allowance.
        files.sort_by_cached_key(|file| (self.problem_of(&file.name).is_none(), std::cmp::Reverse(file.order)));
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

/// `variant` is the student's id among the assignment's variants.
pub(crate) fn collect(grader: &Grader, uploads: &dyn Uploads, files: &[Upload], variant: &[Option<&str>]) -> Answers {
    let problems = &ProblemNames::new(&grader.assignment);
    let mut reader =
        Reader { problems, files: Vec::new(), notes: Vec::new(), files_left: MAX_FILES, bytes_left: MAX_STUDENT_BYTES };
    reader.read_all(uploads, files.to_vec(), true);

    let mut rivals: Vec<Vec<Answer>> = grader.posed.iter().map(|_| Vec::new()).collect();
    let mut unnamed = Vec::new();
    for file in std::mem::take(&mut reader.files) {
        let named = reader.problem_of(&file.file);
        let (before, parts) = file.text.as_deref().map(|text| sections(text, problems)).unwrap_or_default();
        let copy = super::names::without_copy_mark(stem(&file.file)).1;
        let order = (file.order.0, named.map_or(copy, |(_, copy)| copy));
        // What looks like a heading may be a comment, or the name of a part: `P2: …`.
        let is_right = |problem: usize| {
            let whole = file.text.as_deref().unwrap_or_default();
            (before || parts.len() > 1) && grader.assess(problem, variant[problem], whole, false).losses.is_empty()
        };
        match named {
            // A file's name outranks a single heading, which may be left over from another file.
            Some((problem, _))
                if parts.is_empty() || (parts.len() == 1 && parts[0].0 != problem && !before) || is_right(problem) =>
            {
                rivals[problem].push(Answer { order, ..file });
            }
            _ if parts.is_empty() => unnamed.push(Answer { order, ..file }),
            _ => {
                // What stands before the first heading of `p1.drv` is p1's.
                let own = named.filter(|&(own, _)| before && parts.iter().all(|&(problem, _)| problem != own));
                if let (Some((problem, _)), Ok(text)) = (own, &file.text) {
                    let head = super::sections::head(text, problems);
                    rivals[problem].push(Answer { file: file.file.clone(), text: Ok(head), order });
                }
                for (problem, text) in parts {
                    rivals[problem].push(Answer { file: file.file.clone(), text: Ok(text), order });
                }
            }
        }
    }
    let mut notes = reader.notes;
    let is_work = |problem: usize, answer: &Answer| {
        answer.text.as_ref().is_ok_and(|text| !grader.is_blank(problem, variant[problem], text))
    };
    let unanswered: Vec<usize> =
        (0..rivals.len()).filter(|&problem| !rivals[problem].iter().any(|one| is_work(problem, one))).collect();
    let is_alone = rivals.len() == 1 && unnamed.len() == 1;
    for (number, file) in unnamed.into_iter().enumerate() {
        let answers = |&problem: &usize| {
            let Some(text) = file.text.as_ref().ok().filter(|_| number < MAX_GUESSES) else { return false };
            let has_goal = grader.posed[problem].question(variant[problem]).subject().is_some();
            let earns = || grader.marks(problem, grader.assess(problem, variant[problem], text, false)).points > 0.0;
            (has_goal || rivals.len() == 1) && earns()
        };
        match unanswered.iter().copied().find(|problem| is_alone || answers(problem)) {
            Some(problem) => rivals[problem].push(file),
            None => notes.push(match &file.text {
                Ok(_) => Note::new(&file.file, "not graded: neither its name nor a heading in it names a problem"),
                Err(why) => Note::new(&file.file, format!("not read: {why}")),
            }),
        }
    }

    let choose = |(problem, mut rivals): (usize, Vec<Answer>)| {
        let id = &grader.assignment.problems[problem].id;
        rivals.sort_by_cached_key(|one| {
            let name = one.file.rsplit('/').next().unwrap_or_default();
            let is_as_asked = (extension(name) == "drv", stem(name) == id, std::cmp::Reverse(one.file.len()));
            (is_work(problem, one), one.text.is_err(), one.order, is_as_asked)
        });
        let chosen = rivals.pop()?;
        for other in rivals {
            notes.push(match &other.text {
                Err(why) => Note::new(&other.file, format!("not read: {why}")),
                Ok(_) => Note {
                    is_routine: other.order < chosen.order || other.text == chosen.text || !is_work(problem, &other),
                    ..Note::new(&other.file, format!("not graded for {id}: `{}` is graded instead", chosen.file))
                },
            });
        }
        Some(chosen)
    };
    Answers { chosen: rivals.into_iter().enumerate().map(choose).collect(), notes }
}
