//! Who submitted each folder of a Gradescope export.

use std::collections::BTreeMap;

use saphyr_parser::{Event, Parser, ScalarStyle};

use super::Student;
use super::uploads::{Uploads, read_whole};

pub(super) const METADATA: &str = "submission_metadata.yml";
/// It holds the autograder's output for every attempt of every student.
const MAX_METADATA_BYTES: usize = 512 << 20;

/// An open mapping or sequence, with the key whose value is being read.
struct Level {
    is_mapping: bool,
    key: Option<String>,
}

/// By folder: the members of the group. The YAML is read as events, so its aliases are never expanded.
pub(super) fn submitters(uploads: &dyn Uploads, entry: usize) -> Result<BTreeMap<String, Vec<Student>>, String> {
    let bytes = read_whole(uploads, entry, MAX_METADATA_BYTES)?;
    let text = String::from_utf8_lossy(&bytes);
    let mut groups: BTreeMap<String, Vec<Student>> = BTreeMap::new();
    let mut levels: Vec<Level> = Vec::new();
    let mut fields: BTreeMap<String, String> = BTreeMap::new();
    for event in Parser::new_from_str(text.trim_start_matches('\u{feff}')) {
        let is_submitter = levels.len() == 4 && levels[1].key.as_deref() == Some("submitters");
        match event.map_err(|error| format!("it is not YAML ({error})"))?.0 {
            event @ (Event::MappingStart(..) | Event::SequenceStart(..)) => {
                levels.push(Level { is_mapping: matches!(event, Event::MappingStart(..)), key: None });
                continue;
            }
            Event::MappingEnd | Event::SequenceEnd => {
                levels.pop();
                if is_submitter && let Some(folder) = &levels[0].key {
                    let student = student(std::mem::take(&mut fields));
                    student.into_iter().for_each(|student| groups.entry(folder.clone()).or_default().push(student));
                }
            }
            Event::Scalar(text, style, ..) => match levels.last_mut() {
                Some(Level { is_mapping: true, key: key @ None }) => {
                    *key = Some(text.trim_start_matches(':').into());
                    continue;
                }
                Some(Level { key: Some(key), .. }) if is_submitter => {
                    let is_null = text.is_empty() || (style == ScalarStyle::Plain && matches!(&*text, "~" | "null"));
                    fields.extend((!is_null).then(|| (key.clone(), text.into_owned())));
                }
                _ => {}
            },
            Event::Alias(_) => {}
            _ => continue,
        }
        // A value has ended.
        levels.last_mut().into_iter().for_each(|level| level.key = None);
    }
    for group in groups.values_mut().filter(|group| group.len() > 1) {
        let everyone: Vec<String> = group.iter().flat_map(|student| student.aliases.clone()).collect();
        group.iter_mut().for_each(|student| student.group = everyone.clone());
    }
    Ok(groups)
}

fn student(fields: BTreeMap<String, String>) -> Option<Student> {
    let aliases: Vec<String> = ["email", "sid", "name"].iter().filter_map(|&key| fields.get(key).cloned()).collect();
    let student = Student::new(aliases.first()?);
    Some(Student { name: fields.get("name").cloned().unwrap_or_default(), aliases, ..student })
}
