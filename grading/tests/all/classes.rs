//! Reading a class as each platform exports it, and what is written about it.

use std::collections::BTreeMap;
use std::io::Cursor;

use bigstep_grading::{Class, Overrides, Roster, Zip};

use crate::support::{load, zip};

const ASSIGNMENT: &str = r#"Assignment(title: "Homework 9", problems: [
    Problem(id: "p1", points: 4, task: Derive(goal: "x := 1")),
    Problem(id: "p2", points: 1, task: Evaluate(goal: "y := 41 + 1")),
])"#;
const P1: &str = "(x := 1, {}) ⇓ {x -> 1}\n  (1, {}) ⇓ 1\n";
const SLIP: &str = "(x := 1, {}) ⇓ {x -> 2}\n  (1, {}) ⇓ 2\n";
const P2: &str = "{y -> 42}";

/// Every file that is written, by its path.
struct Written(BTreeMap<String, String>);

fn grade_with<B: AsRef<[u8]>>(assignment: &str, files: &[(&str, B)], roster: Option<&str>, overrides: &str) -> Written {
    let (grader, uploads) = (load(assignment), Zip::open(Cursor::new(zip(files))).unwrap());
    let roster = roster.map(|text| Roster::parse(text).unwrap());
    let class =
        Class::new(&grader, &uploads, roster.as_ref(), &Overrides::parse(overrides, grader.assignment()).unwrap());
    let (graded, pages): (Vec<_>, Vec<_>) = (0..class.student_count()).map(|student| class.grade(student)).unzip();
    let files = pages.into_iter().chain(class.summary(&graded).files);
    Written(files.map(|file| (file.path, String::from_utf8(file.bytes).unwrap())).collect())
}

fn grade<B: AsRef<[u8]>>(files: &[(&str, B)]) -> Written {
    grade_with(ASSIGNMENT, files, None, "")
}

impl Written {
    fn rows(&self, file: &str) -> Vec<&str> {
        self.0[file].lines().skip(1).collect()
    }

    #[track_caller]
    fn says(&self, file: &str, words: &str) -> &Written {
        assert!(
            self.0[file].contains(words),
            "expected {words:?} in {file}:\n{}",
            self.0[file].split("</style>").last().unwrap()
        );
        self
    }
}

#[test]
fn answers_are_found_however_they_are_named_and_nested() {
    let both = format!("Ada Lovelace\n\n=== Problem 1 (4 points) ===\n{SLIP}\np2: {P2}\n");
    let written = grade(&[
        ("hw/ada/everything.txt", both.as_bytes()),
        ("hw/bob/work/HW9_P1.drv.txt", P1.as_bytes()),
        ("hw/bob/work/Question 2/answer.md", P2.as_bytes()),
        ("hw/bob/.DS_Store", b"\0"),
        ("__MACOSX/hw/bob/._p1.drv", b"\0"),
        ("hw/cy/hw.zip", &zip(&[("inner/p1.drv", P1), ("__MACOSX/._p2.drv", "")])),
        ("hw/di/p1.drv", SLIP.as_bytes()),
        ("hw/di/p1 (2).drv", P1.as_bytes()),
        ("hw/ed/untitled.txt", P1.as_bytes()),
        ("hw/flo_p2.drv", P2.as_bytes()),
        (
            "hw/p1/gus.drv",
            &[&[0xff, 0xfe][..], &P1.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()].concat(),
        ),
        ("hw/hal/", b""),
    ]);
    let rows = ["ada,3,1,4", "bob,4,1,5", "cy,4,0,4", "di,4,0,4", "ed,4,0,4", "flo,0,1,1", "gus,4,0,4", "hal,0,0,0"];
    assert_eq!(written.rows("grades.csv"), rows);
    assert_eq!(written.rows("attention.csv"), ["hal,submission,nothing was handed in"]);
    written.says("grades.csv", "student,p1,p2,total\n").says("feedback/ada.html", "Line 5");
    written.says("feedback/di.html", "<code>p1 (2).drv</code> is graded instead").says("index.html", "ignored: 2");
}

#[test]
fn a_comment_is_not_a_heading_in_an_answer_that_is_right() {
    let commented = P1.replace("\n  ", "\n# 2\n  ");
    assert_eq!(grade(&[("ada/p1.drv", commented)]).rows("grades.csv"), ["ada,4,0,4"]);
    assert_eq!(grade(&[("ada/p1.drv", format!("{P1}# p2\n{P2}"))]).rows("grades.csv"), ["ada,4,1,5"]);
}

#[test]
fn a_class_of_one_is_not_taken_for_a_wrapper() {
    assert_eq!(grade(&[("ada/p1.drv", P1), ("ada/p2.drv", P2)]).rows("grades.csv"), ["ada,4,1,5"]);
    assert_eq!(grade(&[("ada/a/p1.drv", P1), ("ada/b/p2.drv", P2)]).rows("grades.csv"), ["ada,4,1,5"]);
}

#[test]
fn no_file_is_dropped_silently() {
    let bomb = vec![b' '; 3 << 20];
    let written = grade(&[
        ("ada/p1.pdf", &b"%PDF-1.7"[..]),
        ("ada/p2.drv", &bomb),
        ("ada/notes.txt", b"hello"),
        ("bob/p1.drv@", b"../ada/p1.drv"),
        ("bob/../../p2.drv", P2.as_bytes()),
        ("cy/hw.zip", &zip(&[("p1.zip", zip(&[("p1.drv", P1)]))])),
        ("cy/p2.rtf", b"{\\rtf1 42}"),
        ("../outside.drv", P1.as_bytes()),
        ("README.txt", b"the class"),
    ]);
    assert_eq!(written.rows("grades.csv"), ["ada,0,0,0", "bob,0,0,0", "cy,0,0,0"]);
    for words in [
        "`p1.pdf` is unreadable: it is not a text file",
        "`p2.drv` is unreadable: it is larger than 1 MiB",
        "ada,notes.txt,not graded",
        "links are not followed",
        "`../../p2.drv` is unreadable: its path leads out",
        "`hw.zip/p1.zip` is unreadable",
        "rich text",
        ",../outside.drv,not read",
        ",README.txt,not graded",
    ] {
        written.says("attention.csv", words);
    }
    written.says("feedback/ada.html", "larger than 1 MiB");
}

#[test]
fn clutter_does_not_crowd_out_an_answer() {
    let names: Vec<String> = (0..500).map(|number| format!("ada/build/out{number}.o")).collect();
    let files: Vec<(&str, &str)> =
        names.iter().map(|name| (name.as_str(), "\0")).chain([("ada/p1.drv", P1), ("bob/p1.drv", P1)]).collect();
    let written = grade(&files);
    assert_eq!(written.rows("grades.csv"), ["ada,4,0,4", "bob,4,0,4"]);
    written.says("attention.csv", "nor 300 more files");
}

const CANVAS: [(&str, &str); 6] = [
    ("doejane_LATE_101_9001_p1.drv", SLIP),
    ("doejane_LATE_101_9002_p1-1.drv", P1),
    ("doejane_LATE_101_9003_p2-0f8fad5b-d9cb-469f-a165-70867728950e.txt", P2),
    ("team_2_102_9004_1.drv", P1),
    (
        "oneilseán_103_text.html",
        "<html><head><title>p1</title></head><body><h1>HW: p1</h1>\n<p>p1:</p>\n<p>(x := 1, {}) =&gt; {x -&gt; 1}<br>&nbsp; (1, {}) &dArr; 1</p></body></html>",
    ),
    ("lee_104_link.html", "<a href=x>mine</a>"),
];

#[test]
fn a_canvas_zip_gives_a_canvas_gradebook() {
    let written = grade(&CANVAS);
    assert_eq!(
        written.rows("grades.csv"),
        ["doejane_101,4,1,5", "lee_104,0,0,0", "oneilseán_103,4,0,4", "team_2_102,4,0,4"]
    );
    written.says("canvas.csv", "Student,ID,Section,Homework 9\n    Points Possible,,,5\ndoejane,101,,5\n");
    written.says("attention.csv", "doejane_101,submission,late").says("attention.csv", "links are not followed");
    assert_eq!(grade(&[("LATE_anon_Xy7Qz_9001_p1.drv", P1)]).rows("grades.csv"), ["anon_Xy7Qz,4,0,4"]);

    let roster = "Student,ID,SIS User ID,SIS Login ID,Section,Quiz (6),Homework 9 (77),Final Score\n\
        ,,,,,Manual Posting,,\n    Points Possible,,,,,3,5,(read only)\n\"Doe, Jane\",101,S1,jd,A,2,,50\n\"Roe, Rick\",105,S5,rr,B,3,,9\n";
    let written = grade_with(ASSIGNMENT, &CANVAS[..4], Some(roster), "");
    let expected = "Student,ID,SIS User ID,SIS Login ID,Section,Homework 9 (77)\n    Points Possible,,,,,5\n\
        \"Doe, Jane\",101,S1,jd,A,5\n\"Roe, Rick\",105,S5,rr,B,0\nteam_2,102,,,,4\n";
    assert_eq!(written.0["canvas.csv"], expected);
    written
        .says("attention.csv", "team_2_102,submission,not on the roster")
        .says("attention.csv", "roerick_105,submission,nothing");
}

#[test]
fn a_file_name_cannot_pass_for_another_students() {
    let names = [
        "bob_102_9001_LATE_101_99999_p1.drv",
        "bob_102_9002_1000001_2000002_p1.drv",
        "bob_102_9003_A_11_assignsubmission_file_p1.drv",
    ];
    assert_eq!(grade(&names.map(|name| (name, P1))).rows("canvas.csv")[1..], ["bob,102,,4"]);
}

#[test]
fn a_moodle_zip_fills_in_the_worksheet() {
    let files = [
        ("Jane Doe_11_assignsubmission_file/src/p1.drv", P1),
        ("Jane Doe_11_assignsubmission_onlinetext/onlinetext.html", "<p># p2</p><p>{y -&gt; 42}</p>"),
        ("Rick Roe_12_assignsubmission_file_p1.drv", SLIP),
        ("Team A_12_assignsubmission_file_/p2.drv", P2),
    ];
    let written = grade(&files[..3]);
    assert_eq!(written.rows("grades.csv"), ["Jane_Doe_11,4,1,5", "Rick_Roe_12,3,0,3"]);
    assert_eq!(written.rows("moodle.csv"), ["Participant 11,Jane Doe,5,-", "Participant 12,Rick Roe,3,-"]);

    let worksheet = "Identifier,Full name,Group,Grade,Maximum Grade,Last modified (grade),Feedback comments\n\
        Participant 11,Jane Doe,,,100.00,-,Well done\nParticipant 12,Rick Roe,,,100.00,-,\n\
        Participant 13,Al One,Team A,,100.00,-,\nParticipant 14,Bo Two,Team A,,100.00,-,\n";
    let expected = [
        "Participant 11,Jane Doe,,100.00,100.00,-,Well done",
        "Participant 12,Rick Roe,,60.00,100.00,-,",
        "Participant 13,Al One,Team A,20.00,100.00,-,",
        "Participant 14,Bo Two,Team A,20.00,100.00,-,",
    ];
    assert_eq!(grade_with(ASSIGNMENT, &files, Some(worksheet), "").rows("moodle.csv"), expected);

    let german = "ID,Vollständiger Name,Status,Bewertung,Bestwertung,Zuletzt geändert (Bewertung)\n\
        Teilnehmer/in11,Jane Doe,Abgegeben,,\"5,00\",-\nTeilnehmer/in12,Rick Roe,Abgegeben,,\"5,00\",-\n";
    grade_with(ASSIGNMENT, &files[..3], Some(german), "")
        .says("moodle.csv", "Teilnehmer/in12,Rick Roe,Abgegeben,\"3,00\",\"5,00\",-");
}

#[test]
fn a_gradescope_export_gives_each_member_of_a_group_a_row() {
    let metadata = "---\nsubmission_20:\n  :submitters:\n  - :name: Ada L\n    :sid: '007'\n    :email: ada@example.edu\n  \
        - :name: Bob B\n    :sid:\n    :email: bob@example.edu\n  :created_at: &1 2026-12-01 10:00:00 Z\n  :history:\n  \
        - :submitters:\n    - :name: Nobody\n    :created_at: *1\nsubmission_9:\n  :submitters:\n  - :name: Ada L\n    :email: ada@example.edu\n\
        submission_30:\n  :submitters:\n  - :name: Cy C\n    :sid: ~\n    :email: null\n";
    let written = grade(&[
        ("assignment_5_export/submission_metadata.yml", metadata),
        ("assignment_5_export/submission_20/p1.drv", P1),
        ("assignment_5_export/submission_9/p1.drv", SLIP),
        ("assignment_5_export/submission_40/p2.drv", P2),
    ]);
    assert_eq!(
        written.rows("grades.csv"),
        ["Cy C,0,0,0", "ada@example.edu,4,0,4", "bob@example.edu,4,0,4", "submission_40,0,1,1"]
    );
    assert!(!written.0["feedback/bob@example.edu.html"].to_lowercase().contains("ada"));
    grade(&[("submission_metadata.yml", "a: [b"), ("submission_1/p1.drv", P1)]).says("attention.csv", "not YAML");
}

#[test]
fn names_and_text_stay_text_and_no_key_is_shown() {
    let written = grade(&[
        ("=HYPERLINK(\"x\")/p1.drv", "(x := 1, {}) ⇓ {x -> 1}  by <script>a</script>\n  <img src=x onerror=a()>"),
        ("<b>bob/<i>.txt", "</code><i>"),
        ("Ada/p2.drv", "<u>"),
        ("ada/p2.drv", "{y -> 1}"),
        ("nul/p1.drv", P1),
    ]);
    let pages: Vec<&str> = written.0.keys().filter_map(|path| path.strip_prefix("feedback/")).collect();
    assert_eq!(pages, ["Ada.html", "__HYPERLINK__x__.html", "__b_bob.html", "_nul.html", "ada-2.html"]);
    for (path, text) in written.0.iter().filter(|(path, _)| path.ends_with(".html")) {
        let body = text.split("</style>").last().unwrap();
        assert!(
            ["<script", "<img", "<b>bob", "<i>", "<u>", "42"].iter().all(|bad| !body.contains(bad)),
            "{path}: {body}"
        );
    }
    written.says("grades.csv", "\"'=HYPERLINK(\"\"x\"\")\"");
    let open = ASSIGNMENT.replace("problems:", "feedback: Solution, problems:");
    grade_with(&open, &[("ada/p2.drv", "{}")], None, "").says("feedback/ada.html", "42");
}

#[test]
fn each_student_is_graded_on_their_own_variant() {
    let assignment = r#"Assignment(title: "T", problems: [Problem(id: "p1", points: 4, task: Derive(goal: "x := 9"),
        variants: {"101": Derive(goal: "x := 1"), "102": Derive(goal: "x := 2"), "103": Derive(goal: "x := 3")})])"#;
    let written = grade_with(
        assignment,
        &[("ada_101_7_p1.drv", P1), ("bob_102_8_p1.drv", P1), ("cy_555_9_p1.drv", P1)],
        None,
        "",
    );
    assert_eq!(written.rows("grades.csv"), ["103,0,0", "ada_101,4,4", "bob_102,0,0", "cy_555,4,4"]);
    written
        .says("attention.csv", "bob_102,p1,answers the variant of 101")
        .says("attention.csv", "cy_555,p1,\"has no variant under this id");
    assert!(!written.0["feedback/bob_102.html"].contains("101"));
}

#[test]
fn overrides_replace_points_and_are_checked() {
    let overrides = "student;problem;points;comment\nada;p1;1;\nADA;p1;3,5;Read by hand\nbob;total;2\nzed;p2;1\n";
    let written = grade_with(ASSIGNMENT, &[("ada/p1.pdf", "%PDF-"), ("bob/p1.drv", P1)], None, overrides);
    assert_eq!(written.rows("grades.csv"), ["ada,3.5,0,3.5", "bob,4,0,2"]);
    assert_eq!(
        written.rows("attention.csv"),
        [",overrides.csv,not applied: `zed` is not exactly one student of this class"]
    );
    written.says("feedback/ada.html", "Read by hand");

    let refused = |text: &str| {
        let error = Overrides::parse(text, load(ASSIGNMENT).assignment()).unwrap_err();
        (error.span.line(text), error.message)
    };
    assert_eq!(refused("ada,p1,1\n\nada,p9,1"), (3, "there is no problem `p9`".into()));
    assert_eq!(refused("ada,p1,full"), (1, "`full` is not a number of points".into()));
}

#[test]
fn edits_of_the_grades_become_overrides() {
    let written = "student,p1,p2,total\n007,1,1,2\nbob,4,0,4\ncy,0,0,0\n";
    let edited = "student;p1;p2;total\ncy;0;0;1\nbob;4,00;0;4\n7;2,5;1;3,5\n";
    let adopted = Overrides::adopt("student,problem,points,comment\nbob,p1,4,kept", written, edited).unwrap();
    assert_eq!(adopted, "student,problem,points,comment\nbob,p1,4,kept\ncy,total,1,\n007,p1,2.5,\n");
    assert!(
        Overrides::adopt("", written, &written.replace("4,0", "x,0"))
            .unwrap_err()
            .message
            .contains("`x` was typed here")
    );
}

#[test]
fn rosters_are_read_in_each_form() {
    let ids = |text: &str| Roster::parse(text).map(|roster| roster.ids()).map_err(|error| error.to_string());
    for above in ["sep=;\n", "Class list;\n;\n", "Class list\nAutumn\n"] {
        assert_eq!(ids(&format!("{above}Name;SID\nAda King;456\n")).unwrap(), ["456"], "{above}");
    }
    assert_eq!(ids("# the class\nada\n\nbob\n").unwrap(), ["ada", "bob"]);
    assert_eq!(ids("Name,SID,Email\nAda L,007,a@example.edu\n").unwrap(), ["007"]);
    assert_eq!(ids("ada\nAda\n").unwrap_err(), "`Ada` is listed twice");
    assert_eq!(ids("").unwrap_err(), "it lists no students");
}

#[test]
fn an_editor_may_save_any_character_by_its_name() {
    let typed = "<p>p1:</p><p>(x := 1, &empty;) &darr; {x &mdash;&gt; 1}<br>&nbsp; (1, &#8709;) &#x21D3; 1</p>";
    assert_eq!(grade(&[("lee_104_text.html", typed)]).rows("grades.csv"), ["lee_104,4,0,4"]);
}
