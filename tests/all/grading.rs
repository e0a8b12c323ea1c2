//! `exercise`, `grade` and the platform commands, on real folders.

use std::fs;
use std::io::Cursor;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Command;

use bigstep_grading::{Uploads, Zip};
use serde_json::{Value, json};
use tempfile::{TempDir, tempdir};

use crate::support::{Run, command, repository, run};

const ASSIGNMENT: &str = r#"Assignment(title: "Homework <9>", language: "../ours.lang", problems: [
    Problem(id: "p1", points: 4, text: "Mind {{this}}.", task: Derive(goal: "x := 1"), variants: {"bob@example.edu": Derive(goal: "x := 2")}),
    Problem(id: "p2", points: 1, task: Evaluate(goal: "if 1 < 2 then y := 1 else skip fi")),
])"#;
const SLIP: &str = "(x := 1, {}) ⇓ {x -> 2}\n  (1, {}) ⇓ 2\n";
const BOBS: &str = "(x := 2, {}) ⇓ {x -> 2}\n  (2, {}) ⇓ 2\n";

struct Course(TempDir);

impl Course {
    fn new() -> Course {
        let course = Course(tempdir().unwrap());
        course.write("hw/assignment.ron", ASSIGNMENT);
        course.write("ours.lang", "language ours\nextends simp\n");
        course
    }

    fn path(&self) -> &Path {
        self.0.path()
    }

    fn write(&self, path: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path().join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, path: &str) -> String {
        fs::read_to_string(self.path().join(path)).unwrap()
    }

    fn bigstep(&self, line: &str) -> Run {
        run(command(&line.split(' ').collect::<Vec<_>>()).current_dir(self.path()), b"")
    }

    /// Runs a package's script as its platform does, and reads the results.
    fn results(&self, script: &str, root: &str) -> Value {
        run(Command::new(self.path().join(script)).current_dir("/"), b"").exits(0);
        serde_json::from_str(&self.read(&format!("{root}/results/results.json"))).unwrap()
    }
}

#[test]
fn the_keys_of_a_generated_assignment_are_a_class_with_full_marks() {
    let course = Course::new();
    course.write("class.txt", "ada\nbob\ncy\n");
    let generate =
        "exercise -l ours.lang --task derive,fill-in,find-error,evaluate --size 9 --roster class.txt -o made";
    course.bigstep(generate).exits(0);
    course.bigstep("grade made/assignment.ron made/student-keys -o full").exits(0);
    assert_eq!(
        course.read("full/grades.csv"),
        "student,p1,p2,p3,p4,total\nada,10,10,10,10,40\nbob,10,10,10,10,40\ncy,10,10,10,10,40\n"
    );
    course.bigstep("grade made/assignment.ron made/student-handouts -o none").exits(0);
    assert!(course.read("none/grades.csv").ends_with("ada,0,0,0,0,0\nbob,0,0,0,0,0\ncy,0,0,0,0,0\n"));

    course.bigstep(generate).exits(0);
    course.bigstep(&format!("{generate} --seed 1")).fails(2, "is there already, and differs");
    course.bigstep(&format!("{generate} --seed 1 --force")).exits(0);
    course.bigstep("exercise --rule Loop").fails(2, "there is no rule `Loop`");
}

#[test]
fn errors_in_the_assignment_come_before_any_grading() {
    let course = Course::new();
    course.write("class/ada/p1.drv", SLIP);
    course.bigstep("grade hw/assignment.ron nowhere -o out").fails(2, "cannot read nowhere");
    course.bigstep("grade hw/assignment.ron ours.lang -o out").fails(2, "not a zip archive");
    course.bigstep("grade hw/assignment.ron class -o class").fails(2, "mixed with the submissions");
    course.write("hw/assignment.ron", ASSIGNMENT.replace("x := 1", "x := z").replace("1 < 2", "1 <"));
    course
        .bigstep("grade hw/assignment.ron class -o out")
        .fails(2, "in problem p1: the goal has no")
        .fails(2, "in problem p2");
    assert!(!course.path().join("out").exists());
}

#[test]
fn overrides_survive_a_regrade_and_stale_pages_do_not() {
    let course = Course::new();
    course.write("class/ada/p1.drv", SLIP);
    course.write("class/cy/p1.drv", SLIP);
    let regrade = || {
        course.bigstep("grade hw/assignment.ron class -o class/out").exits(0);
        course.read("class/out/grades.csv")
    };
    assert_eq!(regrade(), "student,p1,p2,total\nada,3,0,3\ncy,3,0,3\n");
    course.write("class/out/grades.csv", regrade().replace("ada,3", "ada,3.5"));
    course.write("class/out/overrides.csv", course.read("class/out/overrides.csv") + "ada,p2,1,Told me in person\n");
    course.write("class/out/feedback/mine.html", "kept");
    fs::remove_dir_all(course.path().join("class/cy")).unwrap();
    for _ in 0..2 {
        assert_eq!(regrade(), "student,p1,p2,total\nada,3.5,1,4.5\n");
    }
    assert!(!course.path().join("class/out/feedback/cy.html").exists());
    assert_eq!(course.read("class/out/feedback/mine.html"), "kept");
    course.write("class/out/overrides.csv", "ada,p7,1\n");
    course.bigstep("grade hw/assignment.ron class -o class/out").fails(2, "overrides.csv:1:1");
}

#[test]
fn links_pipes_and_huge_files_cost_only_their_owner() {
    let course = Course::new();
    course.write("class/ada/p1.drv", SLIP);
    course.write("class/cy/p2.drv", "");
    let at = |path: &str| course.path().join("class").join(path);
    symlink(at("ada/p1.drv"), at("cy/p1.drv")).unwrap();
    symlink(at("ada"), at("di")).unwrap();
    symlink(at("cy"), at("cy/loop")).unwrap();
    fs::File::options().write(true).open(at("cy/p2.drv")).unwrap().set_len(8 << 30).unwrap();
    assert!(Command::new("mkfifo").arg(at("ada/p2.drv")).status().unwrap().success());
    course.bigstep("grade hw/assignment.ron class -o out").exits(0);
    assert_eq!(course.read("out/grades.csv"), "student,p1,p2,total\nada,3,0,3\ncy,0,0,0\ndi,0,0,0\n");
    let attention = course.read("out/attention.csv");
    assert_eq!(attention.matches("links are not followed").count(), 3, "{attention}");
    assert!(attention.contains("not a plain file") && attention.contains("larger than 1 MiB"), "{attention}");
}

/// Packs with `binary`, then lays each package out as its platform does. `runner` replaces the packed binary.
fn try_both_platforms(course: &Course, pack: &dyn Fn(&str) -> Run, runner: Option<&Path>) {
    let replace = |path: &str| {
        if let Some(runner) = runner {
            fs::remove_file(course.path().join(path)).unwrap();
            symlink(runner, course.path().join(path)).unwrap();
        }
    };
    pack("gradescope hw/assignment.ron -o autograder.zip").exits(0);
    pack("prairielearn hw/assignment.ron -o grade").exits(0);
    fs::remove_file(course.path().join("ours.lang")).unwrap();

    let zip = Zip::open(Cursor::new(fs::read(course.path().join("autograder.zip")).unwrap())).unwrap();
    for (number, entry) in zip.entries().iter().enumerate() {
        course.write(&format!("autograder/source/{}", entry.path), zip.read(number, 1 << 30).unwrap());
    }
    replace("autograder/source/bigstep");
    run(Command::new("bash").arg(course.path().join("autograder/source/setup.sh")), b"").exits(0);
    let script = course.path().join("autograder/run_autograder");
    assert!(
        Command::new("cp")
            .arg(course.path().join("autograder/source/run_autograder"))
            .arg(&script)
            .status()
            .unwrap()
            .success()
    );
    fs::set_permissions(script, fs::Permissions::from_mode(0o755)).unwrap();
    assert_eq!(course.results("autograder/run_autograder", "autograder")["score"], 0.0);
    course.write("autograder/submission/p1.drv", SLIP);
    course.write("autograder/submission/hw/p2.txt", "{y -> 1}");
    let results = course.results("autograder/run_autograder", "autograder");
    let test = &results["tests"][0];
    assert_eq!(
        [&results["score"], &test["score"], &test["max_score"], &test["output_format"]],
        [&json!(4.0), &json!(3.0), &json!(4.0), &json!("text")]
    );
    assert!(test["output"].as_str().unwrap().contains("line 2"));
    course.write("autograder/submission_metadata.json", r#"{"users": [{"email": "Bob@example.edu", "sid": null}]}"#);
    assert_eq!(course.results("autograder/run_autograder", "autograder")["score"], 1.0);
    course.write("autograder/submission/p1.drv", BOBS);
    assert_eq!(course.results("autograder/run_autograder", "autograder")["score"], 5.0);

    let info: Value = serde_json::from_str(&course.read("grade/info.json")).unwrap();
    assert_eq!([&info["type"], &info["gradingMethod"]], ["v3", "External"]);
    assert_eq!(info["externalGradingOptions"]["entrypoint"], "/grade/tests/run.sh");
    let page = course.read("grade/question.html");
    assert!(page.contains("file-name=\"p2.drv\"") && page.contains("1 &lt; 2") && !page.contains("{{this"), "{page}");
    assert!(
        page.split("{{#params.variant_1}}").nth(1).unwrap().contains("x := 2")
            && course.read("grade/server.py").contains("VARIANTS = 2")
    );
    replace("grade/tests/bigstep");
    assert_eq!(course.results("grade/tests/run.sh", "grade")["gradable"], false);
    course.write("grade/student/p1.drv", BOBS);
    assert_eq!(course.results("grade/tests/run.sh", "grade")["score"], 0.0);
    course.write("grade/data/data.json", r#"{"params": {"variant": 1}}"#);
    let results = course.results("grade/tests/run.sh", "grade");
    assert_eq!(
        [&results["score"], &results["tests"][0]["points"], &results["tests"][1]["max_points"]],
        [0.8, 4.0, 1.0]
    );
}

#[test]
fn packages_grade_in_their_platforms_layouts() {
    // The headers of a static program stand in for one, which takes another build.
    let mut headers = [b"\x7fELF\x02\x01".to_vec(), vec![0; 114]].concat();
    (headers[0x20], headers[0x36], headers[0x38], headers[64]) = (64, 56, 1, 1);
    let course = Course::new();
    course.write("static", &headers);
    course.bigstep("gradescope hw/assignment.ron --binary static --problem p9").fails(2, "no problem `p9`");
    course.bigstep("gradescope hw/assignment.ron --binary ours.lang").fails(2, "not a program for 64-bit Linux");
    course.bigstep("gradescope hw/assignment.ron").fails(2, "it is not static").fails(2, "scripts/build-static");
    let pack = |line: &str| course.bigstep(&format!("{line} --binary static"));
    try_both_platforms(&course, &pack, Some(Path::new(env!("CARGO_BIN_EXE_bigstep"))));
}

#[test]
#[ignore = "needs cargo and a static C library"]
fn a_static_binary_packs_itself() {
    let binary = run(Command::new(repository("scripts/build-static")).arg("--quiet"), b"").exits(0);
    let course = Course::new();
    try_both_platforms(
        &course,
        &|line| run(Command::new(binary.trim()).args(line.split(' ')).current_dir(course.path()), b""),
        None,
    );
}

#[test]
#[ignore = "needs pdflatex"]
fn a_handout_compiles_and_does_not_give_the_key_away() {
    let course = Course::new();
    course.bigstep("exercise --task derive,fill-in,find-error,evaluate --size 20 --title 50%_&#1 -o made").exits(0);
    let folder = course.path().join("made/handout");
    let log = run(Command::new("pdflatex").args(["-halt-on-error", "handout.tex"]).current_dir(&folder), b"").exits(0);
    assert!(!log.contains("Overfull"), "{log}");
    let text = run(Command::new("pdftotext").args(["handout.pdf", "-"]).current_dir(&folder), b"").exits(0);
    assert!(text.contains("p4 (10 points)") && text.contains("line 1") && !text.contains("should be"), "{text}");

    let assignment = repository("examples/homework/assignment.ron");
    course.bigstep(&format!("exercise --from {} -o given", assignment.display())).exits(0);
    let source = course.read("given/handout/handout.tex").replace(' ', "");
    assert!(source.contains("2+3") && !source.contains("2+3=5"), "{source}");
}
