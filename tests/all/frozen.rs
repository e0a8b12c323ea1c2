//! Files as a release stored or printed them, which every later release must honour. They are never edited.
//!
//! The web page's links and storage, `page-1.json`, are opened by the browser tests.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::{Run, command, copy_folder, repository, run};

/// A copy of tests/frozen, since some commands write beside what they read.
struct Frozen(TempDir);

impl Frozen {
    fn new() -> Frozen {
        let folder = tempfile::tempdir().unwrap();
        copy_folder(&repository("tests/frozen"), folder.path());
        Frozen(folder)
    }

    fn bigstep(&self, arguments: &[&str]) -> Run {
        run(command(arguments).current_dir(&self.0), b"")
    }

    fn json(&self, arguments: &[&str], status: i32) -> Value {
        serde_json::from_str(&self.bigstep(arguments).exits(status)).unwrap()
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.0.path().join(path)).unwrap()
    }

    /// The size and conclusion of a valid derivation.
    fn check(&self, language: &str, file: &str) -> (u64, String) {
        let report = self.json(&["check", "--json", "-l", language, file], 0);
        (report["judgments"].as_u64().unwrap(), report["conclusion"].as_str().unwrap().to_owned())
    }
}

#[test]
fn derivations_open() {
    let frozen = Frozen::new();
    for language in ["simp", "language-1.lang"] {
        for file in
            ["derivation-1.drv", "derivation-parts-1.drv", "tree-1.txt", "derivation-1.json", "derivation-1.ron"]
        {
            assert_eq!(frozen.check(language, file), (6, "(let x = 5 in x := x + 3, {x -> 17}) ⇓ {x -> 17}".into()));
        }
        assert_eq!(frozen.check(language, "abbreviations-1.json"), (2, "(y := x, {x -> 1}) ⇓ {x -> 1, y -> 1}".into()));
    }
}

#[test]
fn traces_open() {
    let frozen = Frozen::new();
    for language in ["simp-steps", "language-steps-1.lang"] {
        for file in ["trace-1.drv", "trace-1.json", "trace-1.ron", "trace-derivations-1.json"] {
            assert_eq!(frozen.check(language, file), (2, "(x := 1 + 2, {}) →* {x -> 3}".into()));
        }
    }
}

#[test]
fn the_other_declarations_of_language_files_keep_their_meaning() {
    let frozen = Frozen::new();
    let derive = |language, goal| frozen.bigstep(&["derive", "-l", language, "-e", goal, "-f", "outline"]).exits(0);
    let proof = derive("language-hoare-1.lang", "{?} y := x + 1 {y < 5}");
    assert_eq!(proof, "{x + 1 < 5} y := x + 1 {y < 5}  by Assign\n");
    let tree = derive("language-notation-1.lang", "begin fun x' -> x' plus 1 end 2 gives ?");
    assert!(tree.starts_with("3 from begin fun x' -> x' plus 1 end 2  by Apply\n"), "{tree}");
}

#[test]
fn a_grammar_opens() {
    let parse = |input| Frozen::new().bigstep(&["grammar", "parse", "grammar-1.bnf", "-e", input]).exits(0);
    assert!(parse("-1 plus 2! + 3 ; a comment").contains("Value: 22"));
    assert!(parse("a, b").starts_with("accepted as `Names`, with one tree"));
}

#[test]
fn a_template_opens() {
    let page = Frozen::new().bigstep(&["derive", "-e", "skip", "-f", "latex", "--template", "template-1.tex"]).exits(0);
    assert!(page.contains("Programming Languages: Derivation") && page.contains("{Skip}"), "{page}");
}

#[test]
fn saved_failures_open() {
    let arguments = ["test", "--json", "--cases", "1", "--failures", "failures-1.txt", "--interpreter", "head -n 1"];
    assert_eq!(Frozen::new().json(&arguments, 1)["saved_cases"], 1);
}

#[test]
fn a_course_is_graded_again_with_its_overrides_and_changed_cells() {
    let frozen = Frozen::new();
    let line = "grade course-1/assignment.ron course-1/class --roster course-1/roster.txt -o course-1/graded";
    frozen.bigstep(&line.split(' ').collect::<Vec<_>>()).exits(0);
    assert_eq!(
        frozen.read("course-1/graded/grades.csv"),
        "student,derive,fill,find,evaluate,run,cure,descent,first,string,parse,total\n\
         ada,2.5,1,0.25,1,1,1,1,1,1,1,10.75\n\
         bob,0,0.5,0,0,0,0,0,0,0,0,0.5\n"
    );
    assert!(frozen.read("course-1/graded/feedback/ada.html").contains("Late, by a day"));
}

#[test]
fn a_platform_package_opens() {
    let frozen = Frozen::new();
    let at = |path: &str| frozen.0.path().join(path);
    copy_folder(&at("course-1/class/ada"), &at("submission"));
    fs::create_dir(at("source")).unwrap();
    fs::rename(at("package-1.json"), at("source/assignment.json")).unwrap();
    fs::write(at("submission_metadata.json"), r#"{"users": [{"sid": "ada"}]}"#).unwrap();
    frozen.bigstep(&["autograde", "gradescope", "."]).exits(0);
    assert_eq!(serde_json::from_str::<Value>(&frozen.read("results/results.json")).unwrap()["score"], 11.5);
}

/// The first field of `old` that `new` lacks, or has with another type. A list is judged by its first item.
fn lost_field(old: &Value, new: &Value) -> Option<String> {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().find_map(|(name, old)| {
            let lost = new.get(name).map_or(Some(String::new()), |new| lost_field(old, new));
            lost.map(|path| format!(".{name}{path}"))
        }),
        (Value::Array(old), Value::Array(new)) => lost_field(old.first()?, new.first().unwrap_or(&Value::Null)),
        _ => (!old.is_null() && std::mem::discriminant(old) != std::mem::discriminant(new)).then(String::new),
    }
}

#[test]
fn printed_json_keeps_its_fields() {
    let frozen = Frozen::new();
    for line in frozen.read("printed-1.jsonl").lines() {
        let sample: Value = serde_json::from_str(line).unwrap();
        let arguments: Vec<&str> = sample["arguments"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
        let printed = frozen.json(&arguments, sample["status"].as_i64().unwrap() as i32);
        assert_eq!(lost_field(&sample["printed"], &printed), None, "{arguments:?}");
    }
}
