//! Every command that writes, under a closed pipe, a full disk and Ctrl-C.
#![cfg(target_os = "linux")]

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::{TempDir, tempdir};

use crate::support::{Run, repository, run};

/// Each writes more than 1 KiB to a file under `out`.
const TO_FILES: [&str; 10] = [
    "derive examples/gallery/sum.simp -o out/a.drv",
    "render examples/homework-class/s2-slip/p1.drv -o out/a.html",
    "trace -e 'while x < 9 do x := x + 1 od' -m '{x -> 0}' -o out/a.json",
    "denote -e skip -o out/a.html",
    "rules -o out/a.tex",
    "languages simp -o out/a.lang",
    "grammar report examples/grammars/sums.bnf -o out/a.txt",
    "test --cases 1 --seed 1 -l copl-evalml1 -o out/a.html",
    EXERCISE,
    GRADE,
];
const EXERCISE: &str = "exercise --from examples/homework/assignment.ron -o out";
const GRADE: &str = "grade examples/homework/assignment.ron examples/homework-class -o out";

const TO_STANDARD_OUTPUT: [&str; 7] = [
    "check examples/homework-class/s1-right/p1.drv",
    "lint simp",
    "completions bash",
    "man",
    "derive -e skip",
    "exercise --from examples/homework/assignment.ron",
    "grammar ambiguity examples/grammars/blocks.bnf",
];

/// A folder with `examples` and an empty `out`.
struct Desk(TempDir);

impl Desk {
    fn new() -> Desk {
        let folder = tempdir().unwrap();
        std::os::unix::fs::symlink(repository("examples"), folder.path().join("examples")).unwrap();
        fs::create_dir(folder.path().join("out")).unwrap();
        Desk(folder)
    }

    /// `bigstep` with the arguments in `line`, after the shell has run `before`.
    fn command(&self, before: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("{before}\nexec \"$0\" {line}"), env!("CARGO_BIN_EXE_bigstep")]);
        shell.current_dir(&self.0);
        shell
    }

    fn run(&self, before: &str, line: &str) -> Run {
        run(&mut self.command(before, line), b"")
    }

    /// Every file under `out`, by its path from there.
    fn files(&self) -> BTreeMap<PathBuf, Vec<u8>> {
        let root = self.0.path().join("out");
        let (mut files, mut waiting) = (BTreeMap::new(), vec![root.clone()]);
        while let Some(path) = waiting.pop() {
            if path.is_dir() {
                waiting.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
            } else {
                // A draft may have gone since it was listed.
                files.insert(path.strip_prefix(&root).unwrap().to_owned(), fs::read(&path).unwrap_or_default());
            }
        }
        files
    }
}

#[test]
fn a_closed_pipe_is_no_error_and_a_full_one_is() {
    let desk = Desk::new();
    for line in TO_STANDARD_OUTPUT {
        let (_, closed) = std::io::pipe().unwrap();
        let output = desk.command("", line).stdout(closed).output().unwrap();
        assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]), "{line}");
        desk.run("exec > /dev/full", line).fails(2, "cannot write to standard output");
    }
    desk.run("exec 2> /dev/full", "derive -e x").exits(1);
}

#[test]
fn a_full_disk_keeps_the_old_files() {
    for line in TO_FILES {
        let desk = Desk::new();
        assert!(desk.run("", line).status < 2, "{line}");
        let old = desk.files();
        // A cap on the size of files fails a write half way, as a full disk does.
        desk.run("trap '' XFSZ; ulimit -f 1", line).fails(2, "cannot write out");
        assert!(desk.files() == old, "{line}");
    }
}

#[test]
fn ctrl_c_leaves_each_file_whole_or_absent() {
    for line in ["derive -e 'i := 0; while i < 9000 do i := i + 1 od' -o out/a.drv", EXERCISE, GRADE] {
        let (undisturbed, desk) = (Desk::new(), Desk::new());
        undisturbed.run("", line).exits(0);
        // It is started first, so that the signal follows the first write closely.
        let mut signaller = Command::new("sh");
        signaller.args(["-c", "read pid; kill -INT $pid"]).stdin(Stdio::piped()).stderr(Stdio::null());
        let mut signaller = signaller.spawn().unwrap();
        let mut child = desk.command("", line).stdout(Stdio::null()).spawn().unwrap();
        while desk.files().is_empty() && child.try_wait().unwrap().is_none() {}
        writeln!(signaller.stdin.take().unwrap(), "{}", child.id()).unwrap();
        signaller.wait().unwrap();
        child.wait().unwrap();
        let (whole, left) = (undisturbed.files(), desk.files());
        let broken: Vec<&Path> =
            left.iter().filter(|(path, bytes)| whole.get(*path) != Some(bytes)).map(|(path, _)| &**path).collect();
        assert!(!left.is_empty() && broken.is_empty(), "{line}: {broken:?}");
    }
}
