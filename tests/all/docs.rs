//! Runs the examples of the README and of docs/.
//!
//! A `console` block holds `$ command` lines, each followed by all that it prints, with `...` for
//! lines left out. A block whose fence says `file=NAME` is saved under that name first. Each page
//! runs in a fresh folder with a copy of examples/. A `console needs-tools` block needs outside programs.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{copy_folder, repository, run};

fn lines_match(expected: &[&str], actual: &[&str]) -> bool {
    match expected {
        [] => actual.is_empty(),
        ["...", rest @ ..] => (0..=actual.len()).any(|skipped| lines_match(rest, &actual[skipped..])),
        [line, rest @ ..] => {
            actual.first().is_some_and(|first| first.trim_end() == line.trim_end()) && lines_match(rest, &actual[1..])
        }
    }
}

fn run_session(page: &Path, folder: &Path, block: &[&str]) -> usize {
    let binaries = Path::new(env!("CARGO_BIN_EXE_bigstep")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let examples: Vec<&[&str]> = block.chunk_by(|_, next| !next.starts_with("$ ")).collect();
    for example in &examples {
        let continued = example.iter().take_while(|line| line.ends_with('\\')).count();
        let (command, expected) = example.split_at(continued + 1);
        let command = command.join("\n")[2..].replace("cargo run --release -q --", "bigstep");
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1\n{command}")]).current_dir(folder).env("PATH", &path);
        let printed = run(&mut shell, b"").stdout;
        assert!(!printed.contains("panicked"), "{printed}");
        let actual: Vec<&str> = printed.trim_end().lines().collect();
        let expected = &expected[..expected.iter().rposition(|line| !line.is_empty()).map_or(0, |last| last + 1)];
        assert!(lines_match(expected, &actual), "{}: `{command}` printed:\n{printed}", page.display());
    }
    examples.len()
}

fn run_pages(with_tools: bool) -> usize {
    let mut pages: Vec<_> = fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path()).collect();
    pages.retain(|page| page.extension().is_some_and(|extension| extension == "md"));
    pages.push(repository("README.md"));
    let mut examples = 0;
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        if with_tools && !text.contains("console needs-tools") {
            continue;
        }
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&repository("examples"), &folder.path().join("examples"));
        let mut lines = text.lines();
        while let Some(opening) = lines.find(|line| line.starts_with("```")) {
            let info = opening.trim_start_matches('`');
            let fence = &opening[..opening.len() - info.len()];
            let block: Vec<&str> = lines.by_ref().take_while(|line| *line != fence).collect();
            if let Some((_, name)) = info.split_once("file=") {
                let file = folder.path().join(name);
                fs::create_dir_all(file.parent().unwrap()).unwrap();
                fs::write(file, block.join("\n") + "\n").unwrap();
            } else if info == "console" || (with_tools && info == "console needs-tools") {
                examples += run_session(&page, folder.path(), &block);
            }
        }
    }
    examples
}

#[test]
fn examples_print_what_the_docs_say() {
    assert!(run_pages(false) > 0);
}

#[test]
#[ignore = "needs the outside programs that .ci/run installs"]
fn examples_with_outside_programs_print_what_the_docs_say() {
    run_pages(true);
}
