//! Grades 1,000 students on 5 problems, each student with variants of their own, beside `cp -r` of their files.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

const STUDENTS: usize = 1000;
const RUNS: usize = 3;

/// The processor time of the children that have ended, which a busy machine hardly changes. Only Linux tells it.
fn processor_seconds() -> f64 {
    let status = fs::read_to_string("/proc/self/stat").unwrap_or_default();
    let fields = status.rsplit(')').next().unwrap_or_default().split_whitespace();
    fields.skip(13).take(2).filter_map(|ticks| ticks.parse::<f64>().ok()).sum::<f64>() / 100.0
}

/// Seconds on the clock, and of processor time on all cores together.
fn time(folder: &Path, program: &str, arguments: &str) -> [f64; 2] {
    let (start, used) = (Instant::now(), processor_seconds());
    let status = Command::new(program).args(arguments.split(' ')).current_dir(folder).stdout(Stdio::null()).status();
    assert!(status.expect("it starts").success(), "{program} {arguments}");
    [start.elapsed().as_secs_f64(), processor_seconds() - used]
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
    let generating = time(folder, bigstep, "exercise -n 5 --size 40 --roster class.txt -o hw");
    for (student, id) in ids.iter().enumerate() {
        for problem in 1..=5 {
            let file = folder.join(format!("hw/student-keys/{id}/p{problem}.drv"));
            fs::write(&file, damaged(&fs::read_to_string(&file).expect("a key"), student + problem * 7))
                .expect("an answer");
        }
    }

    let (mut copying, mut grading) = ([f64::MAX; 2], [f64::MAX; 2]);
    let best = |one: [f64; 2], other: [f64; 2]| [one[0].min(other[0]), one[1].min(other[1])];
    for run in 0..RUNS {
        copying = best(copying, time(folder, "cp", &format!("-r hw/student-keys copy{run}")));
        grading =
            best(grading, time(folder, bigstep, &format!("grade hw/assignment.ron hw/student-keys -o graded{run}")));
    }
    let pages: Vec<u64> = fs::read_dir(folder.join("graded0/feedback"))
        .expect("pages")
        .flatten()
        .filter_map(|page| Some(page.metadata().ok()?.len()))
        .collect();
    assert_eq!(pages.len(), STUDENTS);
    println!("{STUDENTS} students, 5 problems of about 40 judgments, best of {RUNS}");
    for (what, [clock, processor]) in [("exercise, once", generating), ("cp -r", copying), ("grade", grading)] {
        println!("{what:15} {clock:6.2} s on the clock, {processor:6.2} s of processor time");
    }
    println!("{} MB of pages", pages.iter().sum::<u64>() / 1_000_000);
}
