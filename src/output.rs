//! Formats, and writing results to standard output or to a file.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::failure::Failure;

#[derive(clap::ValueEnum, Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A proof tree in the terminal
    Tree,
    /// The results alone
    Result,
    /// One judgment a line, premises indented
    Outline,
    /// A flat list of steps in RON
    Ron,
    /// A flat list of steps in JSON
    Json,
    /// A web page
    Html,
    /// A picture
    Svg,
    /// A document for pdflatex
    Latex,
    /// A Typst document
    Typst,
    /// The language and the derivation as a Coq proof
    Coq,
}

const EXTENSIONS: &[(&str, Format)] = &[
    ("txt", Format::Tree),
    ("drv", Format::Outline),
    ("ron", Format::Ron),
    ("json", Format::Json),
    ("html", Format::Html),
    ("htm", Format::Html),
    ("svg", Format::Svg),
    ("tex", Format::Latex),
    ("typ", Format::Typst),
    ("v", Format::Coq),
];

/// Where a result goes, and in which format.
#[derive(clap::Args)]
pub struct Destination {
    /// The format [default: by the extension of --output, else tree]
    #[arg(short, long)]
    format: Option<Format>,
    /// Write to this file
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Destination {
    pub fn format(&self) -> Result<Format, Failure> {
        let extension = self
            .output
            .as_deref()
            .and_then(Path::extension)
            .map(|extension| extension.to_string_lossy().to_lowercase());
        match (self.format, extension) {
            (Some(format), _) => Ok(format),
            (None, None) => Ok(Format::Tree),
            (None, Some(extension)) => {
                EXTENSIONS.iter().find(|(known, _)| *known == extension).map(|&(_, format)| format).ok_or_else(|| {
                    let known: Vec<String> = EXTENSIONS.iter().map(|(known, _)| format!(".{known}")).collect();
                    Failure::new(format!("no format has the extension .{extension}"))
                        .with_hint(format!("use {}, or name the format with -f", bigstep_semantics::one_of(&known)))
                })
            }
        }
    }

    pub fn write(&self, text: &str) -> Result<(), Failure> {
        write_to(self.output.as_deref(), text.as_bytes())
    }
}

/// Writes to `path`, or to standard output if there is none or it is `-`.
pub fn write_to(path: Option<&Path>, bytes: &[u8]) -> Result<(), Failure> {
    match path.filter(|path| *path != Path::new("-")) {
        Some(path) => write_file(path, bytes),
        None => print(bytes),
    }
}

/// Writes to standard output. A reader that has left, as `head` does, is no error.
pub fn print(bytes: impl AsRef<[u8]>) -> Result<(), Failure> {
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(bytes.as_ref()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Replaces the file in one step, so that it is never seen half written.
pub fn write_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let write = || {
        // A link keeps pointing at the file; a device or pipe cannot be replaced at all.
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let old = std::fs::metadata(&target).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return std::fs::write(path, bytes);
        }
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let _writing = hold_off_signals();
        let mut draft =
            tempfile::Builder::new().prefix(".bigstep-").make_in(folder, |draft| std::fs::File::create_new(draft))?;
        draft.write_all(bytes)?;
        old.map_or(Ok(()), |old| draft.as_file().set_permissions(old.permissions()))?;
        draft.persist(&target).map(drop).map_err(|failed| failed.error)
    };
    write().map_err(|error| Failure::new(format!("cannot write {}: {error}", path.display())))
}

/// Until the guard is dropped, Ctrl-C waits, so that it leaves no draft behind.
#[cfg(unix)]
fn hold_off_signals() -> std::sync::RwLockReadGuard<'static, ()> {
    use std::sync::{Once, PoisonError, RwLock};

    use signal_hook::consts::{SIGINT, SIGTERM};

    static WRITING: RwLock<()> = RwLock::new(());
    static WATCH: Once = Once::new();
    WATCH.call_once(|| {
        let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
        std::thread::spawn(move || {
            for signal in &mut signals {
                let _finished = WRITING.write();
                let _ = signal_hook::low_level::emulate_default_handler(signal);
            }
        });
    });
    WRITING.read().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(not(unix))]
fn hold_off_signals() {}
