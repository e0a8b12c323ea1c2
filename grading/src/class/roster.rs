//! Who is in the class: a list of ids, a Canvas gradebook or a Moodle grading worksheet.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::names::{only, plain, student_key};
use super::{Platform, Student, table};
use crate::FileError;

/// The students of a class, from a file.
#[derive(Clone, Debug)]
pub struct Roster {
    pub(super) platform: Option<Platform>,
    /// The whole file, header first.
    pub(super) rows: Vec<Vec<String>>,
    pub(super) people: Vec<Person>,
}

#[derive(Clone, Debug)]
pub(super) struct Person {
    pub row: usize,
    id: String,
    name: String,
    /// Other ids and addresses.
    aliases: Vec<String>,
    group: String,
}

const ID_COLUMNS: &[&str] = &[
    "id",
    "sid",
    "studentid",
    "idnumber",
    "sisuserid",
    "sisloginid",
    "username",
    "login",
    "uid",
    "email",
    "emailaddress",
];
const NAME_COLUMNS: &[&str] = &["student", "name", "fullname"];
const GROUP_COLUMNS: &[&str] = &["group", "gruppe", "groupe", "grupo", "gruppo", "groep"];

/// The number of `Participant 12`, in any language.
fn participant(cell: &str) -> Option<&str> {
    let words = cell.trim_end_matches(|c: char| c.is_ascii_digit());
    Some(&cell[words.len()..]).filter(|number| !number.is_empty() && !words.is_empty())
}

/// The last column that has the same decimal number in every row.
fn maximum_column(rows: &[Vec<String>]) -> Option<usize> {
    let first = rows.first()?;
    let is_decimal = |cell: &str| cell.contains(['.', ',']) && table::number(cell).is_some();
    (2..first.len()).rfind(|&at| is_decimal(&first[at]) && rows.iter().all(|row| row.get(at) == first.get(at)))
}

/// How many rows of one cell each, such as a report's title, stand above a header of several columns.
fn title_rows(rows: &[Vec<String>]) -> usize {
    let is_column = |cell: &String| ID_COLUMNS.iter().chain(NAME_COLUMNS).any(|name| *name == plain(cell));
    let first_wide = rows.iter().position(|row| row.iter().filter(|cell| !cell.trim().is_empty()).count() > 1);
    first_wide.filter(|&at| rows[at].iter().any(is_column)).unwrap_or(0)
}

/// Whose export a file is, and which of its columns say what.
struct Columns {
    platform: Option<Platform>,
    has_header: bool,
    ids: Vec<usize>,
    names: Vec<usize>,
    groups: Vec<usize>,
}

impl Columns {
    fn of(rows: &[Vec<String>]) -> Columns {
        let header: Vec<String> = rows.first().into_iter().flatten().map(|cell| plain(cell)).collect();
        let called = |names: &[&str]| -> Vec<usize> {
            names.iter().filter_map(|name| header.iter().position(|cell| cell == name)).collect()
        };
        let (mut ids, mut names) = (called(ID_COLUMNS), called(NAME_COLUMNS));
        let platform = match &header[..] {
            [student, id, _, ..] if student == "student" && id == "id" && header.contains(&"section".into()) => {
                Some(Platform::Canvas)
            }
            [first, ..] if first == "identifier" => Some(Platform::Moodle),
            _ if header.len() >= 6 && is_worksheet(&rows[1..]) => {
                // Its headers are translated, but the name is always second.
                names = vec![1];
                ids = (0..header.len()).filter(|&at| rows[1].get(at).is_some_and(|cell| cell.contains('@'))).collect();
                Some(Platform::Moodle)
            }
            _ => None,
        };
        let has_header = platform.is_some() || !ids.is_empty() || !names.is_empty();
        Columns {
            platform,
            has_header,
            ids: if has_header { ids } else { vec![0] },
            names,
            groups: called(GROUP_COLUMNS),
        }
    }

    fn person(&self, row: usize, cells: &[String]) -> Option<Person> {
        let filled = |columns: &[usize]| -> Vec<String> {
            let cells = columns.iter().filter_map(|&column| cells.get(column));
            cells.map(|cell| table::unguarded(cell).trim().to_owned()).filter(|cell| !cell.is_empty()).collect()
        };
        let (aliases, name) = (filled(&self.ids), filled(&self.names).into_iter().next());
        let id = match self.platform {
            Some(Platform::Moodle) => participant(&cells[0])?.into(),
            // The rows of points and posting policies have no id.
            Some(Platform::Canvas) => filled(&[1]).pop()?,
            None => aliases.first().or(name.as_ref())?.clone(),
        };
        let group = filled(&self.groups).pop().unwrap_or_default();
        Some(Person { row, id, name: name.unwrap_or_default(), aliases, group })
    }
}

/// Whether rows are those of a Moodle worksheet in any language: each starts like `Participant 12`, and has the maximum.
fn is_worksheet(body: &[Vec<String>]) -> bool {
    let word = |row: &Vec<String>| participant(&row[0]).map(|number| row[0].replace(number, ""));
    body.iter().all(|row| word(row).is_some_and(|word| word.len() >= 5) && word(row) == word(&body[0]))
        && maximum_column(body).is_some()
}

impl Roster {
    /// Reads one id a line, a CSV file with a column such as `id` or `email`, or a platform's own export.
    pub fn parse(text: &str) -> Result<Roster, FileError> {
        let mut rows: Vec<Vec<String>> = table::read(text).0.into_iter().map(|(_, row)| row).collect();
        rows.retain(|row| !row[0].starts_with('#'));
        rows.drain(..title_rows(&rows));
        let columns = Columns::of(&rows);
        let body = rows.iter().enumerate().skip(columns.has_header.into());
        let people: Vec<Person> = body.filter_map(|(row, cells)| columns.person(row, cells)).collect();
        let platform = columns.platform;
        let mut seen = rustc_hash::FxHashSet::default();
        if let Some(twice) = people.iter().find(|person| !seen.insert(student_key(&person.id))) {
            return Err(FileError(format!("`{}` is listed twice", bigstep_semantics::excerpt(&twice.id))));
        }
        if people.is_empty() {
            return Err(FileError("it lists no students".into()));
        }
        let roster = Roster { platform, rows, people };
        if platform == Some(Platform::Moodle) && roster.grade_column().is_none() {
            return Err(FileError("this Moodle worksheet has no column for a grade in points".into()));
        }
        Ok(roster)
    }

    /// Each student's id: the one by which the platform's zip will name them.
    pub fn ids(&self) -> Vec<String> {
        self.people.iter().map(|person| person.id.clone()).collect()
    }

    /// In a Moodle worksheet: `Grade`, or else the column before the maximum, which is the same in every row.
    pub(super) fn grade_column(&self) -> Option<usize> {
        let named = self.rows[0].iter().position(|cell| plain(cell) == "grade");
        named.or_else(|| maximum_column(&self.rows[1..]).map(|column| column - 1))
    }

    /// Ties each person to their submission, and adds those who made none. A Moodle team becomes its members.
    pub(super) fn enrol(&self, students: &mut BTreeMap<String, Student>) {
        let mut by_id: FxHashMap<String, Vec<String>> = FxHashMap::default();
        let mut by_name: FxHashMap<String, Vec<String>> = FxHashMap::default();
        let groups: Vec<String> = self.people.iter().map(|person| plain(&person.group)).collect();
        let mut teams: FxHashMap<String, Student> = FxHashMap::default();
        for (id, student) in std::mem::take(students) {
            let is_moodle = matches!(student.platform, Some((Platform::Moodle, _)));
            // A team's number is not a participant's, though it may equal one.
            if is_moodle && !plain(&student.name).is_empty() && groups.contains(&plain(&student.name)) {
                teams.insert(plain(&student.name), student);
                continue;
            }
            student.known_as().for_each(|alias| by_id.entry(student_key(alias)).or_default().push(id.clone()));
            if student.platform.is_none() || self.platform.is_none() {
                by_name
                    .entry(plain(if student.name.is_empty() { &id } else { &student.name }))
                    .or_default()
                    .push(id.clone());
            }
            students.insert(id, student);
        }
        by_id.values_mut().for_each(Vec::dedup);
        let mut namesakes: FxHashMap<String, usize> = FxHashMap::default();
        self.people.iter().for_each(|person| *namesakes.entry(plain(&person.name)).or_default() += 1);
        for (person, group) in self.people.iter().zip(&groups) {
            let mut ids = [&person.id].into_iter().chain(&person.aliases);
            let named = by_name
                .get(&plain(&person.name))
                .filter(|_| !person.name.is_empty() && namesakes[&plain(&person.name)] == 1);
            let found = ids.find_map(|id| by_id.get(&student_key(id))).or(named).and_then(|ids| only(ids.iter()));
            let id = match (found.filter(|id| students[*id].roster_row.is_none()), self.platform) {
                (Some(id), _) => id.clone(),
                (None, Some(Platform::Canvas)) => format!("{}_{}", plain(&person.name), person.id),
                (None, Some(Platform::Moodle)) => format!("{}_{}", person.name.replace(' ', "_"), person.id),
                (None, None) => person.id.clone(),
            };
            let student = students.entry(id.clone()).or_insert_with(|| Student::new(&id));
            if let Some(team) = teams.get(group) {
                student.uploads.extend(team.uploads.iter().cloned());
                let members = self.people.iter().filter(|other| other.group == person.group);
                student.group = members.map(|member| member.id.clone()).collect();
            }
            student.roster_row = Some(person.row);
            student.aliases.extend([&person.id].into_iter().chain(&person.aliases).cloned());
            if !person.name.is_empty() {
                student.name = person.name.clone();
            }
        }
    }
}
