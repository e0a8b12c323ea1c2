//! The files of `grade`, `exercise` and the platform commands: assignments, rosters, uploads and results.

use std::fs::{self, File};
use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use bigstep_grading::{Entry, EntryKind, Grader, OutputFile, Roster, Uploads, Zip};

use crate::failure::Failure;
use crate::input::Text;
use crate::limits::{Files, Limits};
use crate::output::{write_file, write_program};

/// How deep, and how many files and folders, under one name at the top of a class.
const MAX_DEPTH: usize = 24;
const MAX_ENTRIES: usize = 200_000;

pub fn load_assignment(path: &Path, limits: Limits) -> Result<Grader, Failure> {
    load_assignment_text(&limits.files.read(path)?, path.parent().unwrap_or(Path::new("")), limits)
}

/// Every error is reported, not only the first.
pub fn load_assignment_text(file: &Text, folder: &Path, limits: Limits) -> Result<Grader, Failure> {
    let read = |name: &str| limits.files.read_text(&Path::new(".").join(folder).join(name));
    Grader::load_with(&file.text, &read, &limits.for_grading()).map_err(|errors| {
        let failures = errors.iter().map(|error| match &error.file {
            Some((name, text)) => Failure::at(&error.diagnostic, name, text),
            None => file.error(&error.diagnostic),
        });
        let report_earlier = |earlier: Failure, later| {
            earlier.report();
            later
        };
        failures.reduce(report_earlier).unwrap_or_else(|| Failure::new(format!("cannot use {}", file.name)))
    })
}

pub fn load_roster(path: &Path, files: Files) -> Result<Roster, Failure> {
    let file = files.read(path)?;
    Roster::parse(&file.text).map_err(|why| {
        Failure::new(format!("cannot use {} as a roster: {why}", file.name))
            .with_hint("give one id a line, a Canvas gradebook export, or a Moodle grading worksheet")
    })
}

/// A folder or a zip. Nothing under `except` is taken for an upload.
pub fn open(path: &Path, except: Option<&Path>) -> Result<Box<dyn Uploads>, Failure> {
    let cannot = |why: String| Failure::new(format!("cannot read {}: {why}", path.display()));
    if path.is_dir() {
        return Ok(Box::new(Folder::list(path, except).map_err(|error| cannot(error.to_string()))?));
    }
    let file = File::open(path).map_err(|error| cannot(error.to_string()))?;
    let zip = Zip::open(BufReader::new(file));
    Ok(Box::new(zip.map_err(|why| {
        cannot(why.to_string()).with_hint("submissions are a folder, or the zip that a platform exports")
    })?))
}

#[derive(Default)]
pub struct Folder {
    entries: Vec<Entry>,
    /// By entry.
    paths: Vec<PathBuf>,
}

impl Folder {
    fn list(root: &Path, except: Option<&Path>) -> std::io::Result<Folder> {
        let except = except.and_then(|except| except.canonicalize().ok());
        let children = |folder: &Path| -> std::io::Result<Vec<fs::DirEntry>> {
            let mut children = fs::read_dir(folder)?.take(MAX_ENTRIES + 1).collect::<Result<Vec<_>, _>>()?;
            children.retain(|child| Some(child.path()) != except);
            children.sort_by_cached_key(fs::DirEntry::file_name);
            Ok(children)
        };
        let mut folder = Folder::default();
        for top in children(&root.canonicalize()?)? {
            let start = folder.entries.len();
            let mut waiting = vec![(top, String::new(), 1)];
            while let Some((child, prefix, depth)) = waiting.pop() {
                let name = format!("{prefix}{}", child.file_name().to_string_lossy());
                let is_too_much = depth > MAX_DEPTH || folder.entries.len() + waiting.len() - start > MAX_ENTRIES;
                // The type is that of the entry itself, so a link is seen as one.
                let kind = match child.file_type() {
                    Ok(kind) if kind.is_symlink() => EntryKind::Link,
                    Ok(kind) if kind.is_file() => EntryKind::File,
                    Ok(kind) if !kind.is_dir() => EntryKind::Refused("it is not a plain file".into()),
                    Ok(_) if is_too_much => EntryKind::Refused("its folders are too deep or too many".into()),
                    kind => match kind.and_then(|_| children(&child.path())) {
                        Ok(inner) => {
                            waiting.extend(inner.into_iter().rev().map(|inner| (inner, format!("{name}/"), depth + 1)));
                            EntryKind::Folder
                        }
                        Err(error) => EntryKind::Refused(error.to_string()),
                    },
                };
                folder.entries.push(Entry::new(name, kind));
                folder.paths.push(child.path());
            }
        }
        Ok(folder)
    }
}

impl Uploads for Folder {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn read(&self, entry: usize, limit: usize) -> std::io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        let read = File::open(&self.paths[entry]).and_then(|file| file.take(limit as u64).read_to_end(&mut bytes));
        read.map(|_| bytes)
    }
}

pub fn make_folder(folder: &Path) -> Result<(), Failure> {
    fs::create_dir_all(folder).map_err(|error| Failure::new(format!("cannot make {}: {error}", folder.display())))
}

pub fn write_into(folder: &Path, file: &OutputFile) -> Result<(), Failure> {
    let path = folder.join(&file.path);
    path.parent().filter(|parent| !parent.is_dir()).map_or(Ok(()), make_folder)?;
    if file.is_executable { write_program(&path, &file.bytes) } else { write_file(&path, &file.bytes) }
}
