//! `bigstep test`

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{Run, bigstep, command, repository, run};

fn test_in(folder: &Path, arguments: &[&str]) -> Run {
    run(command(&["test", "--seed", "1"]).args(arguments).current_dir(folder), b"")
}

fn json(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn a_language_is_reported_as_json_and_as_a_page() {
    let folder = tempfile::tempdir().unwrap();
    let report = json(&test_in(folder.path(), &["--cases", "30", "--json", "-o", "report.html"]).exits(0));
    assert_eq!((&report["verdict"], &report["version"], &report["cases"]), (&"passed".into(), &1.into(), &30.into()));
    assert!(fs::read_to_string(folder.path().join("report.html")).unwrap().contains("<td>While-True</td>"));
    assert!(!folder.path().join(".bigstep-failures").exists());
}

#[test]
fn a_failure_is_saved_and_runs_first() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = ["--cases", "20", "--json", "--interpreter", "head -n 1"];
    let first = json(&test_in(folder.path(), &arguments).fails(1, "saved in .bigstep-failures").stdout);
    assert_eq!((&first["verdict"], &first["memory"]), (&"counterexample".into(), &"{}".into()));
    let second = json(&test_in(folder.path(), &arguments).exits(1));
    assert_eq!(
        (&second["program"], &second["cases"], &second["saved_cases"]),
        (&first["program"], &1.into(), &1.into())
    );

    fs::write(folder.path().join("notes"), "mine").unwrap();
    test_in(folder.path(), &["--failures", "notes"]).fails(2, "not a file of saved failures");
    assert_eq!(fs::read_to_string(folder.path().join("notes")).unwrap(), "mine");
}

#[test]
fn a_hang_is_ended_with_all_that_it_started() {
    let folder = tempfile::tempdir().unwrap();
    let hang = "(sleep 1; touch survived) & sleep 30";
    assert!(
        test_in(folder.path(), &["--cases", "2", "--timeout", "0.05", "--interpreter", hang])
            .exits(1)
            .contains("hangs")
    );
    std::thread::sleep(std::time::Duration::from_millis(1500));
    assert!(!folder.path().join("survived").exists());
}

#[test]
fn what_cannot_be_tested_is_refused() {
    let refused =
        |arguments: &[&str], reason| bigstep(&[&["test", "--no-failures"], arguments].concat()).fails(2, reason);
    refused(&["--cases", "0"], "--cases");
    refused(&["--skip", "nothing"], "determinism");
    refused(&["--cases", "2", "--interpreter", "./no-such-interpreter"], "cannot run the interpreter");
    refused(&["-l", "copl-typingml4", "--interpreter", "cat"], "no program that can be run");
}

#[test]
#[ignore = "needs ocamlc"]
fn the_ocaml_example_passes() {
    let folder = tempfile::tempdir().unwrap();
    fs::copy(repository("examples/interpreters/simp.ml"), folder.path().join("simp.ml")).unwrap();
    let mut compile = std::process::Command::new("ocamlc");
    run(compile.args(["-warn-error", "+a", "-o", "simp", "simp.ml"]).current_dir(folder.path()), b"").exits(0);
    test_in(folder.path(), &["--interpreter", "./simp"]).exits(0);
}

/// Each bug is a name, a piece of the Python example, and what stands in its place.
const BUGS: &[(&str, &str, &str)] = &[
    ("let leaks", "del m[name]\n            if name in before:\n                m[name] = before[name]", "pass"),
    ("let keeps a new name", "del m[name]", "pass"),
    ("let drops other writes", "del m[name]", "m.clear(); m.update(before)"),
    ("strict and", "all(part(m) for part in parts)", "all([part(m) for part in parts])"),
    ("loop runs once", "while guard(m):", "if guard(m):"),
    ("<= as <", "operator.le", "operator.lt"),
    ("unset as 0", "else m[token]", "else m.get(token, 0)"),
    ("floor division", "abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)", "a // b"),
    (
        "minus to the right",
        "left, operand())",
        "left, self.chain(operators, operand) if self.tokens[self.at - 1] == '-' else operand())",
    ),
    ("64 bits", "lambda m: apply(left(m), right(m))", "lambda m: (apply(left(m), right(m)) + 2**63) % 2**64 - 2**63"),
];

#[test]
#[ignore = "needs python3"]
fn the_python_example_passes_and_bugs_planted_in_it_are_caught_small() {
    let folder = tempfile::tempdir().unwrap();
    let source = fs::read_to_string(repository("examples/interpreters/simp.py")).unwrap();
    // A version manager's `python3` is a script that takes longer to start than the case takes to run.
    let mut locate = std::process::Command::new("python3");
    let python = crate::support::run(locate.args(["-c", "import sys; print(sys.executable)"]), b"").exits(0);
    let interpreter = format!("'{}' -S simp.py", python.trim());
    let test = |source: &str| {
        fs::write(folder.path().join("simp.py"), source).unwrap();
        test_in(folder.path(), &["--no-failures", "--json", "--interpreter", &interpreter])
    };
    test(&source).exits(0);
    for (name, old, new) in BUGS {
        assert_eq!(source.matches(old).count(), 1, "{name}");
        let report = json(&test(&source.replace(old, new)).exits(1));
        let program = report["program"].as_str().unwrap();
        let tokens = program.split(' ').count() + program.matches(['(', ')', ';', '-']).count();
        assert!(tokens <= 20 && !report["message"].as_str().unwrap().contains("crashes"), "{name}: {report}");
        if *name == "let leaks" {
            assert_eq!(report["mistake"]["name"], "Let-Leak");
        }
    }
}
