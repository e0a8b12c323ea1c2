//! Whose each file is: the layouts of plain folders, and of the zips that course platforms export.

use std::collections::BTreeMap;

use super::gradescope::{self, METADATA};
use super::names::{ProblemNames, extension, is_number, stem, without_copy_mark};
use super::uploads::{EntryKind, Uploads};
use super::{Note, Platform, Student, Upload};

/// Uploads, sorted by student.
#[derive(Default)]
pub(super) struct Sorted {
    /// By id.
    pub students: BTreeMap<String, Student>,
    /// Files that are nobody's.
    pub strays: Vec<Note>,
    pub debris: usize,
}

/// A student, and the path of a file inside their own submission.
struct Claim {
    student: Student,
    name: String,
    upload: u64,
}

pub(super) fn sort(uploads: &dyn Uploads, problems: &ProblemNames) -> Sorted {
    let entries = uploads.entries();
    let mut sorted = Sorted::default();
    let mut paths: Vec<(usize, Vec<&str>)> = Vec::new();
    for (index, entry) in entries.iter().enumerate() {
        let parts = entry.parts();
        match (&entry.kind, parts.first()) {
            (_, None) => {}
            (kind, _) if entry.is_debris() => sorted.debris += usize::from(*kind != EntryKind::Folder),
            (EntryKind::Refused(why), Some(&first)) if first == ".." || entry.path.starts_with('/') => {
                sorted.strays.push(Note::new(&entry.path, format!("not read: {why}")));
            }
            _ => paths.push((index, parts)),
        }
    }
    paths.sort_by(|one, other| one.1.cmp(&other.1));
    let is_folder = |(index, parts): &(usize, Vec<&str>)| parts.len() > 1 || entries[*index].kind == EntryKind::Folder;
    while paths.iter().all(is_folder) && is_wrapper(&paths, problems) {
        paths.iter_mut().for_each(|(_, parts)| _ = parts.remove(0));
        paths.retain(|(_, parts)| !parts.is_empty());
    }

    let metadata = paths.iter().find(|(_, parts)| parts[..] == [METADATA]).map(|&(index, _)| index);
    let submitters = metadata.map(|index| gradescope::submitters(uploads, index)).transpose().unwrap_or_else(|why| {
        sorted.strays.push(Note::new(METADATA, format!("students are named by their folders, because {why}")));
        None
    });
    let submitters = submitters.unwrap_or_default();
    let from_platform = |path: &(usize, Vec<&str>)| match submitters.get(path.1[0]) {
        Some(group) => gradescope_claims(group, &path.1),
        None => moodle(&path.1).or_else(|| canvas(path.1[0]).filter(|_| !is_folder(path))).into_iter().collect(),
    };
    let claims: Vec<Vec<Claim>> = paths.iter().map(from_platform).collect();
    let is_export = claims.iter().any(|claims| !claims.is_empty());
    for (path, mut claims) in paths.iter().zip(claims).filter(|((index, _), _)| Some(*index) != metadata) {
        let (index, parts) = path;
        if claims.is_empty() && is_folder(path) {
            claims.extend(in_folder(parts, problems));
        } else if claims.is_empty() && !is_export {
            claims.extend(loose(parts[0], problems));
        }
        let is_file = entries[*index].kind != EntryKind::Folder;
        if claims.is_empty() && is_file {
            sorted.strays.push(Note::new(&entries[*index].path, "not graded: its name does not say whose it is"));
        }
        for Claim { student, name, upload } in claims {
            let is_late = student.is_late;
            let student = sorted.students.entry(student.id.clone()).or_insert(student);
            student.is_late |= is_late;
            student.uploads.extend(is_file.then_some(Upload { entry: *index, name, order: upload }));
        }
    }
    // Gradescope lists those whose folders are empty, and so absent from the zip.
    for student in submitters.into_values().flatten() {
        sorted.students.entry(student.id.clone()).or_insert(student);
    }
    sorted
}

/// Whether all is in one folder that holds the class, and not the work of its only student.
fn is_wrapper(paths: &[(usize, Vec<&str>)], problems: &ProblemNames) -> bool {
    const MAX_DEPTH: usize = 64;
    let Some((_, first)) = paths.first().filter(|(_, first)| first.len() < MAX_DEPTH) else { return false };
    if paths.iter().any(|(_, parts)| parts[0] != first[0]) || moodle(first).is_some() {
        return false;
    }
    let inner = || paths.iter().map(|(_, parts)| &parts[1..]).filter(|parts| !parts.is_empty());
    let is_exported = |parts: &[&str]| {
        (0..parts.len().min(4))
            .any(|at| parts[at] == METADATA || moodle(&parts[at..]).is_some() || canvas(parts[at]).is_some())
    };
    if inner().any(is_exported) {
        return true;
    }
    let is_ours =
        |parts: &[&str]| parts[0].contains('.') && problems.called(without_copy_mark(stem(parts[0])).0).is_some();
    if problems.exactly(first[0]).is_some() || inner().any(is_ours) {
        return false;
    }
    // Two different answers to one problem, or two files that name none, are two students' work.
    let mut owners: BTreeMap<Option<usize>, &[&str]> = BTreeMap::new();
    inner().filter(|parts| parts[parts.len() - 1].contains('.')).any(|parts| {
        let by_file = problems.of_stem(stem(parts[parts.len() - 1])).map(|(problem, _)| problem);
        let owner = if by_file.is_some() { &parts[..parts.len().max(2) - 1] } else { parts };
        let problem = by_file.or_else(|| parts.iter().find_map(|folder| problems.exactly(folder)));
        *owners.entry(problem).or_insert(owner) != owner
    })
}

fn claim(id: &str, name: String) -> Claim {
    Claim { student: Student::new(id), name, upload: 0 }
}

/// `STUDENT/…` or `PROBLEM/STUDENT.drv`.
fn in_folder(parts: &[&str], problems: &ProblemNames) -> Option<Claim> {
    let is_answer = |name: &&str| problems.of_stem(stem(name)).is_some();
    match parts {
        [first] if problems.exactly(first).is_some() && !is_number(first) => None,
        [first, file] if problems.exactly(first).is_some() && !is_number(first) && !is_answer(file) => {
            Some(claim(stem(file), parts.join("/")))
        }
        [first, rest @ ..] => Some(claim(first, rest.join("/"))),
        [] => None,
    }
}

/// `STUDENT.drv`, `STUDENT.zip` or `STUDENT_PROBLEM.drv`.
fn loose(name: &str, problems: &ProblemNames) -> Option<Claim> {
    let whole = stem(name);
    let is_about_the_class = ["csv", "lang", "yml"].contains(&extension(name).as_str())
        || ["readme", "index", "assignment", "roster"].contains(&whole.to_lowercase().as_str());
    if is_about_the_class || name.starts_with('.') || (problems.exactly(whole).is_some() && !is_number(whole)) {
        return None;
    }
    let names_problem = |at: &usize| {
        let rest = &whole[at + 1..];
        *at > 0 && problems.exactly(rest).or_else(|| problems.exactly(without_copy_mark(rest).0)).is_some()
    };
    Some(match whole.match_indices(['_', '-', ' ', '.']).map(|(at, _)| at).find(names_problem) {
        Some(at) => claim(&whole[..at], name[at + 1..].into()),
        None => claim(whole, name.into()),
    })
}

fn gradescope_claims(group: &[Student], parts: &[&str]) -> Vec<Claim> {
    let upload = parts[0].rsplit('_').next().and_then(|number| number.parse().ok()).unwrap_or(0);
    let name = if parts.len() > 1 { parts[1..].join("/") } else { format!("submission.{}", extension(parts[0])) };
    group.iter().map(|student| Claim { student: student.clone(), name: name.clone(), upload }).collect()
}

/// `NAME[_LATE]_USER_ATTACHMENT_FILE`, `NAME_USER_text.html` or `[LATE_]anon_ID_ATTACHMENT_FILE`.
fn canvas(file: &str) -> Option<Claim> {
    let words: Vec<&str> = file.split('_').collect();
    let is_typed = |at: usize| matches!(words[at + 1..], ["text.html" | "link.html"]);
    let is_anonymous = |at: usize| matches!(words[..at], ["anon"] | ["LATE", "anon"]);
    let fits = |&at: &usize| {
        (is_number(words[at]) || is_anonymous(at))
            && (is_typed(at) || (at + 2 < words.len() && is_number(words[at + 1])))
    };
    // The student chooses the file's name, so the first numbers are Canvas's, unless one ends a name such as `team_2`.
    let first = (1..words.len().saturating_sub(1)).find(fits)?;
    let ends_name =
        words[first].len() <= 2 && words[first - 1] != "LATE" && first + 2 < words.len() && fits(&(first + 1));
    let at = first + usize::from(ends_name && words[first + 1].len() > 2);
    let name: Vec<&str> = words[..at].iter().copied().filter(|&word| word != "LATE").collect();
    let (name, user) = (name.join("_"), words[at]);
    let student = Student {
        platform: (!is_anonymous(at)).then(|| (Platform::Canvas, user.into())),
        aliases: vec![user.into(), name.clone()],
        is_late: words[..at].contains(&"LATE"),
        name: name.clone(),
        ..Student::new(&format!("{name}_{user}"))
    };
    let rest = if is_typed(at) { at + 1 } else { at + 2 };
    Some(Claim { student, name: words[rest..].join("_"), upload: words[at + 1].parse().unwrap_or(0) })
}

/// `NAME_PARTICIPANT_assignsubmission_KIND[_]/PATH`, or `…_KIND_FILE`.
fn moodle(parts: &[&str]) -> Option<Claim> {
    let (who, rest) =
        parts[0].split_once("_assignsubmission_").filter(|(who, _)| canvas(&format!("{who}_file")).is_none())?;
    let (name, participant) = who.rsplit_once('_').filter(|(_, participant)| is_number(participant))?;
    let file = rest.split_once('_').map(|(_, file)| file).filter(|file| !file.is_empty());
    let student = Student {
        platform: Some((Platform::Moodle, participant.into())),
        aliases: vec![participant.into(), name.into()],
        name: name.into(),
        ..Student::new(&who.replace(' ', "_"))
    };
    let path: Vec<&str> = file.into_iter().chain(parts[1..].iter().copied()).collect();
    Some(Claim { student, name: path.join("/"), upload: 0 })
}
