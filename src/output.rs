//! Writing results to standard output or to a file.

use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::failure::Failure;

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
    replace(path, bytes, None)
}

/// Like [`write_file`], for a file that is to be run.
pub fn write_program(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    #[cfg(unix)]
    let permissions = Some(std::os::unix::fs::PermissionsExt::from_mode(0o755));
    #[cfg(not(unix))]
    let permissions = None;
    replace(path, bytes, permissions)
}

/// Without `permissions`, those of the old file are kept.
fn replace(path: &Path, bytes: &[u8], permissions: Option<std::fs::Permissions>) -> Result<(), Failure> {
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
        if let Some(permissions) = permissions.or(old.map(|old| old.permissions())) {
            draft.as_file().set_permissions(permissions)?;
        }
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
