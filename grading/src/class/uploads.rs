//! What was handed in: a list of paths, whose contents are read only on demand and only so far.

use std::io::{self, Read, Seek};
use std::sync::{Mutex, PoisonError};

use bigstep_semantics::decode;
use zip::ZipArchive;

use crate::FileError;

/// The files of a class, in a folder or an archive.
pub trait Uploads: Sync {
    /// Everything in it, at any depth.
    fn entries(&self) -> &[Entry];

    /// At most `limit` bytes from the start of the file at this place in [`entries`](Uploads::entries).
    fn read(&self, entry: usize, limit: usize) -> io::Result<Vec<u8>>;
}

/// A file or folder among [`Uploads`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Entry {
    /// From the top, with `/` between its parts. It is only ever a name: nothing is written to it.
    pub path: String,
    /// What is there.
    pub kind: EntryKind,
}

/// What an [`Entry`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EntryKind {
    /// A plain file.
    File,
    /// A folder.
    Folder,
    /// A link, which is never followed.
    Link,
    /// Something else that is not read, and why.
    Refused(String),
}

impl Entry {
    /// An entry at `path`.
    pub fn new(path: impl Into<String>, kind: EntryKind) -> Entry {
        Entry { path: path.into(), kind }
    }

    pub(super) fn parts(&self) -> Vec<&str> {
        self.path.split('/').filter(|part| !matches!(*part, "" | ".")).collect()
    }

    /// What operating systems and editors leave behind.
    pub(super) fn is_debris(&self) -> bool {
        const NAMES: &[&str] = &[
            "__MACOSX",
            ".DS_Store",
            "Thumbs.db",
            "desktop.ini",
            ".git",
            ".gitignore",
            ".gitkeep",
            ".vscode",
            ".idea",
            ".ipynb_checkpoints",
        ];
        self.parts().iter().any(|part| NAMES.contains(part) || part.starts_with("._"))
    }
}

/// The whole of a file, or why it is not read.
pub(super) fn read_whole(uploads: &dyn Uploads, entry: usize, limit: usize) -> Result<Vec<u8>, String> {
    match &uploads.entries()[entry].kind {
        EntryKind::File => {}
        EntryKind::Folder => return Err("it is a folder".into()),
        EntryKind::Link => return Err("it is a link, and links are not followed".into()),
        EntryKind::Refused(why) => return Err(why.clone()),
    }
    let bytes = uploads.read(entry, limit + 1).map_err(|error| error.to_string())?;
    if bytes.len() > limit { Err(format!("it is larger than {} MiB", limit >> 20)) } else { Ok(bytes) }
}

/// A zip archive, read in place. Nothing is ever unpacked to disk.
pub struct Zip<R> {
    archive: Mutex<ZipArchive<R>>,
    entries: Vec<Entry>,
}

impl<R: Read + Seek> Zip<R> {
    /// Reads the archive's list of files.
    pub fn open(reader: R) -> Result<Zip<R>, FileError> {
        let archive =
            ZipArchive::new(reader).map_err(|error| FileError(format!("it is not a zip archive ({error})")))?;
        let describe = |index| {
            let file = archive.by_index_data(index).map_err(|error| format!("the archive is damaged ({error})"))?;
            // macOS writes decomposed UTF-8 and does not say so.
            let utf8 = std::str::from_utf8(file.name_raw()).ok().and_then(|name| decode(name.as_bytes()).ok());
            let name = utf8.or_else(|| file.name().ok().map(String::from));
            let path = name.unwrap_or_else(|| String::from_utf8_lossy(file.name_raw()).into()).replace('\\', "/");
            let kind = match () {
                () if path.starts_with('/') || path.split('/').any(|part| part == "..") => {
                    EntryKind::Refused("its path leads out of its folder".into())
                }
                () if file.is_symlink() => EntryKind::Link,
                () if path.ends_with('/') => EntryKind::Folder,
                () if file.encrypted() => EntryKind::Refused("it is encrypted".into()),
                () => EntryKind::File,
            };
            Ok(Entry { path, kind })
        };
        let entries = (0..archive.len()).map(describe).collect::<Result<_, String>>().map_err(FileError)?;
        Ok(Zip { archive: Mutex::new(archive), entries })
    }
}

impl<R: Read + Seek + Send> Uploads for Zip<R> {
    fn entries(&self) -> &[Entry] {
        &self.entries
    }

    fn read(&self, entry: usize, limit: usize) -> io::Result<Vec<u8>> {
        let cannot = |error: &dyn std::error::Error| io::Error::other(format!("it cannot be unpacked ({error})"));
        let mut archive = self.archive.lock().unwrap_or_else(PoisonError::into_inner);
        let file = archive.by_index(entry).map_err(|error| cannot(&error))?;
        // The size that an archive declares may be a lie, so the limit is on what comes out.
        let mut bytes = Vec::new();
        file.take(limit as u64).read_to_end(&mut bytes).map_err(|error| cannot(&error))?;
        Ok(bytes)
    }
}
