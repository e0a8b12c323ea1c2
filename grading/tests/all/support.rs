//! Assignments of one problem, and classes held in memory.

use std::io::{Cursor, Write};

use bigstep_grading::{Assignment, Grader, Marks, Problem, Task};

pub fn load_with(text: &str, files: &[(&str, &str)]) -> Result<Grader, Vec<String>> {
    let read = |name: &str| {
        files.iter().find(|file| file.0 == name).map(|file| file.1.to_owned()).ok_or("no such file".to_owned())
    };
    let render = |error: &bigstep_grading::AssignmentError| match &error.file {
        Some((name, text)) => error.diagnostic.render(name, text, false),
        None => error.diagnostic.render("assignment.ron", text, false),
    };
    Grader::load(text, &read).map_err(|errors| errors.iter().map(render).collect())
}

#[track_caller]
pub fn load(text: &str) -> Grader {
    load_with(text, &[]).unwrap_or_else(|errors| panic!("{}", errors.join("\n")))
}

/// The text of an assignment with one problem of 100 points.
pub fn assignment(options: &str, task: &str) -> String {
    format!("Assignment(title: \"T\", {options} problems: [Problem(id: \"p1\", points: 100, task: {task})])")
}

#[track_caller]
pub fn posing(task: &str) -> Grader {
    load(&assignment("", task))
}

/// Marks an answer to the first problem, and checks what must hold of all marks.
#[track_caller]
pub fn mark(grader: &Grader, answer: &str) -> Marks {
    let marks = grader.mark(0, None, answer);
    let lost: f64 = marks.deductions.iter().map(|deduction| deduction.points).sum();
    assert!((marks.points + lost - marks.out_of).abs() < 1e-6, "every lost point is explained: {}", marks.text());
    assert!(!marks.text().contains("grader failed"), "{answer}");
    marks
}

/// Asserts the points of an answer, and that the feedback gives this reason.
#[track_caller]
pub fn earns(grader: &Grader, answer: &str, points: f64, reason: &str) {
    let marks = mark(grader, answer);
    assert!(
        marks.points == points && marks.text().contains(reason),
        "expected {points}, {reason:?}:\n{answer}\n{}",
        marks.text()
    );
}

/// One problem of 100 points with this task.
#[track_caller]
pub fn grader_of(language: &str, task: Task) -> Grader {
    let mut assignment = Assignment::new("T", language);
    assignment.problems.push(Problem::new("p1", 100.0, task));
    load_with(&assignment.to_ron(), &[("miniml.lang", MINIML)]).unwrap_or_else(|errors| panic!("{}", errors.join("\n")))
}

pub const MINIML: &str = include_str!("../../../examples/miniml.lang");

/// An archive of these files. A name that ends in `@` is a link.
pub fn zip<B: AsRef<[u8]>>(files: &[(&str, B)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_level(Some(1));
    for (name, bytes) in files {
        match name.strip_suffix('@') {
            Some(link) => zip.add_symlink(link, String::from_utf8_lossy(bytes.as_ref()), options).unwrap(),
            None => {
                zip.start_file(*name, options).unwrap();
                zip.write_all(bytes.as_ref()).unwrap();
            }
        }
    }
    zip.finish().unwrap().into_inner()
}
