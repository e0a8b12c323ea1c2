//! `bigstep check`

use serde_json::{Value, json};

use crate::support::{bigstep, bigstep_with_input, repository};

fn as_json(arguments: &[&str], input: impl AsRef<[u8]>, status: i32) -> Value {
    let arguments = [&["check", "-", "--json"], arguments].concat();
    serde_json::from_str(&bigstep_with_input(&arguments, input).exits(status)).unwrap()
}

#[test]
fn each_verdict_has_its_exit_status() {
    let cases: [(&[u8], &str, i32); 6] = [
        (b"(1, {}) => 1", "valid", 0),
        (b"(1, {}) => 2", "invalid", 1),
        (b"(1 + 1, {}) => 2\n  (1, {}) => 1\n  (1, {} => 1", "invalid", 1),
        (b"(1, {}) => ?", "incomplete", 1),
        (b"", "unreadable", 2),
        (b"%PDF-1.7\n", "unreadable", 2),
    ];
    for (text, verdict, status) in cases {
        assert_eq!(as_json(&[], text, status)["verdict"], verdict);
    }
}

#[test]
fn a_limit_is_no_answer() {
    let report = as_json(
        &["--max-digits", "30"],
        format!("n = {}\n(n * n, {{}}) => 1\n (n, {{}}) => n\n (n, {{}}) => n", "9".repeat(25)),
        2,
    );
    assert_eq!(report["errors"][0]["kind"], "limit");
}

#[test]
fn every_file_gets_a_line_and_the_worst_gives_the_status() {
    let files =
        ["derive/tests/typed/shorthands-6.drv", "no-such-file.drv", "derive/tests/feedback/mistake-let-leak.drv"];
    let printed = bigstep(&[&["check", "--json"], &files[..]].concat()).exits(2);
    let reports: Vec<Value> = printed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let brief: Vec<_> =
        reports.iter().map(|report| json!([report["file"], report["verdict"], report["judgments"]])).collect();
    assert_eq!(
        brief,
        [json!([files[0], "valid", 6]), json!([files[1], "unreadable", 0]), json!([files[2], "invalid", 3])]
    );
    assert_eq!(reports[2]["errors"][0]["line"], 1);
    assert_eq!(reports[2]["errors"][0]["mistake"], "Let-Leak");
}

#[test]
fn a_goal_is_required_and_must_parse() {
    assert_eq!(as_json(&["--goal", "(1, {}) => ?"], "(1, {}) => 1", 0)["verdict"], "valid");
    assert_eq!(as_json(&["--goal", "(2, {}) => ?"], "(1, {}) => 1", 1)["errors"][0]["kind"], "wrong goal");
    bigstep_with_input(&["check", "-", "--goal", "(2, "], "(1, {}) => 1").fails(2, "expected a memory");
}

#[test]
fn text_cannot_drive_the_terminal() {
    let printed = bigstep_with_input(&["check", "-"], "(1, {}) => 1 by \u{1b}[2J").exits(2);
    assert!(!printed.contains('\u{1b}'), "{printed:?}");
}

#[test]
fn drawn_trees_read_back_at_any_width() {
    for name in ["conditional", "let-deep", "long-names", "short-circuit", "swap", "reverse"] {
        let program = repository(&format!("examples/gallery/{name}.simp"));
        let derive = ["derive", program.to_str().unwrap()];
        let expected = as_json(&[], bigstep(&[&derive[..], &["-f", "json"]].concat()).exits(0), 0);
        for columns in ["30", "60", "100", "400"] {
            let tree = bigstep(&[&derive[..], &["--width", columns]].concat()).exits(0);
            assert_eq!(as_json(&[], &tree, 0), expected, "{tree}");
        }
    }
}
