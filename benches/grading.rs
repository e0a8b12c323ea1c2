//! Grades 1,000 students on 5 problems, each student with variants of their own, beside `cp -r` of their files.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const STUDENTS: usize = 1000;
const RUNS: usize = 3;

/// Seconds on the clock.
fn time(folder: &Path, program: &str, arguments: &str) -> f64 {
    let start = Instant::now();
    let status = Command::new(program).args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null()).status();
    assert!(status.expect("it starts").success(), "{program} {arguments}");
    start.elapsed().as_secs_f64()
}

/// Two answers in five are right. The others are cut in half, or have a wrong number or a line that does not parse.
fn damaged(key: &str, number: usize) -> String {
    let mut lines: Vec<String> = key.lines().map(String::from).collect();
    let at = 1 + number % (lines.len() - 1);
    match number % 5 {
        0 => lines.truncate(lines.len() / 2),
        1 => lines[at] = lines[at].replace("⇓ ", "⇓ 1").replace("= ", "= 1"),
        2 => lines[at] = lines[at].replace(',', " "),
        _ => {}
    }
    lines.join("\n")
}

fn main() {
    let bigstep = env!("CARGO_BIN_EXE_bigstep");
    let folder = tempfile::tempdir().expect("a folder");
    let folder = folder.path();
    let ids: Vec<String> = (0..STUDENTS).map(|student| format!("s{student:04}")).collect();
    fs::write(folder.join("class.txt"), ids.join("\n")).expect("a roster");
    let generating = time(folder, bigstep, "exercise -n 5 --size 40 --students class.txt -o hw");
    for (student, id) in ids.iter().enumerate() {
        for problem in 1..=5 {
            let file = folder.join(format!("hw/student-keys/{id}/p{problem}.drv"));
            fs::write(&file, damaged(&fs::read_to_string(&file).expect("a key"), student + problem * 7))
                .expect("an answer");
        }
    }

    let (mut copying, mut grading) = (f64::MAX, f64::MAX);
    for run in 0..RUNS {
        copying = copying.min(time(folder, "cp", &format!("-r hw/student-keys copy{run}")));
        grading =
            grading.min(time(folder, bigstep, &format!("grade hw/assignment.ron hw/student-keys -o graded{run}")));
    }
    let pages: Vec<u64> = fs::read_dir(folder.join("graded0/feedback"))
        .expect("pages")
        .flatten()
        .filter_map(|page| Some(page.metadata().ok()?.len()))
        .collect();
    assert_eq!(pages.len(), STUDENTS);
    println!("{STUDENTS} students, 5 problems of about 40 judgments, best of {RUNS}");
    println!("exercise  {generating:6.2} s, once, with every handout and key");
    println!("cp -r     {copying:6.2} s");
    println!(
        "grade     {grading:6.2} s, {:.1} times the copy, {} MB of pages",
        grading / copying,
        pages.iter().sum::<u64>() / 1_000_000
    );
}
