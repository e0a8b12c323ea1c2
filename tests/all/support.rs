//! Runs the binary and hands back what a user would see.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

#[derive(Debug)]
pub struct Run {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// A path inside the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &target)
        } else {
            _ = fs::copy(entry.path(), target).unwrap()
        }
    }
}

/// `bigstep`, to be run in the repository's root.
pub fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bigstep"));
    command.args(arguments).current_dir(repository(""));
    command
}

pub fn bigstep(arguments: &[&str]) -> Run {
    bigstep_with_input(arguments, "")
}

pub fn bigstep_with_input(arguments: &[&str], input: impl AsRef<[u8]>) -> Run {
    run(&mut command(arguments), input.as_ref())
}

pub fn run(command: &mut Command, input: &[u8]) -> Run {
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        // A refusal may come before all the input is read.
        scope.spawn(move || drop(stdin.write_all(input)));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let stderr = text(&output.stderr);
    assert!(!stderr.contains("panicked"), "{stderr}");
    Run {
        status: output.status.code().unwrap_or_else(|| panic!("killed: {stderr}")),
        stdout: text(&output.stdout),
        stderr,
    }
}

impl Run {
    /// Standard output, after asserting the exit status.
    #[track_caller]
    pub fn exits(self, status: i32) -> String {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self.stdout
    }

    /// Asserts the exit status, and that standard error gives this reason.
    #[track_caller]
    pub fn fails(self, status: i32, reason: &str) -> Run {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        assert!(self.stderr.contains(reason), "expected {reason:?} in:\n{}", self.stderr);
        self
    }
}
