//! The drawing flags of `derive`, `render` and `rules`.

use std::fs;

use crate::support::{bigstep, bigstep_with_input, repository};

const LET: [&str; 5] = ["derive", "-e", "let x = 5 in (x := x + 3)", "-m", "{x -> 17}"];
const DRAWN: [&str; 5] = ["tree", "html", "svg", "latex", "typst"];

fn draw(flags: &[&str]) -> String {
    bigstep(&[&LET, flags].concat()).exits(0)
}

#[test]
fn a_small_tree_stays_one_plain_tree() {
    for format in DRAWN {
        let text = draw(&["-f", format]);
        let devices = ["σ", "\\sigma", "D1", "cal(D)", "\\mathcal", "data-part=\"1\"", "\\begin{array}"];
        assert_eq!(devices.iter().find(|device| text.contains(**device)), None, "{format}");
    }
}

#[test]
fn no_line_of_a_tree_is_wider_than_the_terminal() {
    for entry in fs::read_dir(repository("examples/gallery")).unwrap() {
        let path = entry.unwrap().path();
        let text = bigstep(&["derive", path.to_str().unwrap(), "--width", "100"]).exits(0);
        assert!(text.contains('─'), "{}", path.display());
        // A terminal wraps a definition by itself.
        let is_definition = |line: &&str| line.split(' ').nth(1) == Some("=") && !line.starts_with(' ');
        assert_eq!(text.lines().filter(|line| !is_definition(line)).find(|line| line.chars().count() > 100), None);
    }
}

#[test]
fn a_narrow_terminal_gets_the_outline() {
    assert_eq!(draw(&["--width", "40"]), draw(&["-f", "outline"]));
    assert!(!draw(&["--width", "20", "--blank"]).contains("8}"), "an outline would give the answers away");
}

#[test]
fn each_device_can_be_turned_on_or_off() {
    assert!(draw(&["--names", "on"]).contains("σ1 = {x -> 5}"));
    let parts = draw(&["--width", "76", "--names", "off"]);
    assert!(!parts.contains('σ') && parts.contains("\nD1:\n"), "{parts}");
    let narrow = |flags: &[&str]| draw(&[&["-f", "latex", "--width", "7cm"], flags].concat());
    assert!(narrow(&[]).contains("\\mathcal{D}") && !narrow(&["--no-parts"]).contains("\\mathcal{D}"));
    assert!(narrow(&["--no-parts"]).contains("{@{}c@{}}") && !narrow(&["--no-stack"]).contains("{@{}c@{}}"));
    let run = bigstep(&[&LET[..], &["-f", "svg", "--width", "7cm", "--no-parts", "--no-stack"]].concat());
    run.fails(0, "does not fit");
}

#[test]
fn depth_labels_and_hiding() {
    let expected = [
        "    ──────────────────              ⋮ 3 judgments",
        "    (5, {x -> 17}) ⇓ 5   (x := x + 3, {x -> 5}) ⇓ {x -> 8}",
    ];
    let shallow = draw(&["--depth", "2", "--labels", "off"]);
    assert!(
        expected.iter().zip(shallow.lines()).all(|(a, b)| a.split_whitespace().eq(b.split_whitespace())),
        "{shallow}"
    );
    assert!(draw(&["--labels", "left"]).lines().any(|line| line.starts_with("Let ─")));
    let bare = draw(&["--no-axioms", "--no-conditions"]);
    assert!(bare.matches('⇓').count() == 3 && !bare.contains("= 8") && bare.contains("Axioms are not shown"), "{bare}");
}

#[test]
fn a_worksheet_holds_no_answer() {
    for format in DRAWN {
        let sheet =
            |flag| bigstep(&["derive", "-e", "x := 60000 + 7890", "-f", format, flag, "--names", "on"]).exits(0);
        let results = sheet("--blank");
        assert!(!results.contains("67890") && results.contains("BinOp"), "{format}");
        let labels = sheet("--blank=labels");
        assert!(labels.contains("67890") && !labels.contains("BinOp"), "{format}");
    }
}

#[test]
fn rounds_are_counted() {
    let sum = |flags: &[&str]| {
        bigstep(
            &[&["derive", "-e", "while i < 10000 do s := s + i; i := i + 1 od", "-m", "{i -> 0, s -> 0}"], flags]
                .concat(),
        )
    };
    let asked = sum(&["--rounds", "3"]);
    assert_eq!(asked.stderr, "");
    assert!(asked.stdout.contains("⋮ 9,997 more rounds") && asked.stdout.matches("While-True").count() == 3);
    for format in DRAWN {
        let run = sum(&["-f", format]).fails(0, "the derivation has 130,004 judgments");
        assert!(run.stdout.contains("9,998 more rounds") && run.stdout.len() < 300_000, "{format}");
    }
}

#[test]
fn huge_terms_are_cut_short_with_a_message() {
    let squares = "x := 9; i := 0; while i < 13 do x := x * x; i := i + 1 od";
    let run = bigstep(&["derive", "-e", squares, "-f", "latex"]).fails(0, "too long to draw");
    assert!(run.stdout.contains("about 7,818 digits"));
    let sequence = "x := 1; ".repeat(8000) + "skip";
    let run =
        bigstep(&["derive", "-e", &sequence, "-f", "html", "--max-judgments", "100"]).fails(0, "too long to draw");
    assert!(run.stdout.len() < 1 << 20);
}

#[test]
fn a_failure_is_drawn_with_its_reason() {
    for format in DRAWN {
        let stuck = bigstep(&["derive", "-e", "y := x", "-f", format]).fails(1, "stuck").stdout;
        assert!(stuck.contains("evaluation is stuck") && stuck.contains("unset"), "{format}");
        let endless = bigstep(&["derive", "-e", "while true do skip od", "-f", format]).fails(1, "diverges").stdout;
        assert!(endless.contains("evaluation diverges") && endless.contains("recurs"), "{format}");
    }
}

#[test]
fn the_rule_sheet_has_every_rule_in_every_format() {
    let file = bigstep(&["languages", "simp"]).exits(0);
    let rules: Vec<_> = file.lines().filter_map(|line| line.strip_prefix("rule ")?.split(' ').next()).collect();
    assert!(rules.len() >= 20);
    for format in DRAWN {
        let sheet = bigstep(&["rules", "-f", format]).exits(0);
        assert_eq!(rules.iter().find(|rule| !sheet.contains(**rule)), None, "{format}");
    }
    let narrow = bigstep(&["rules", "--width", "50"]).exits(0);
    assert_eq!(narrow.lines().find(|line| line.chars().count() > 50), None);
}

#[test]
fn a_template_gets_the_documented_variables() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("template");
    let with = |format, source: &str| {
        fs::write(&path, source).unwrap();
        bigstep(&["derive", "-e", "x := 1", "-f", format, "--title", "a&b", "--template", path.to_str().unwrap()])
    };
    let steps = "<< title >><% for b in blocks %> << b.kind >><% for s in b.steps %> << s.premises >>:<< s.label >><% endfor %><% endfor %>";
    assert_eq!(with("latex", steps).exits(0), r"a\&b tree 0:\textsc{Num} 1:\textsc{Assign}");
    assert_eq!(with("html", "{{ title }} {{ blocks[0].steps[0].label | safe }}").exits(0), "a&amp;b Num");
    with("html", "ok\n{{ nothing }}").fails(2, "template:2:4");
    with("typst", "<% if %>").fails(2, "the template failed");
    with("tree", "").fails(2, "a template needs the format");
}

#[test]
fn flags_that_cannot_be_met_are_refused() {
    let cases: [(&[&str], &str); 8] = [
        (&["--width", "wide"], "expected a length"),
        (&["--width", "NaN"], "expected a length"),
        (&["--width", "12cm"], "columns"),
        (&["-f", "svg", "--width", "1mm"], "the width must be from 100 to 12000 pt"),
        (&["-f", "latex", "--font-size", "6"], "the font size must be from 8"),
        (&["-f", "svg", "--steps"], "a reveal needs the format latex or html"),
        (&["-f", "outline", "--blank"], "need a format that is drawn"),
        (&["--depth", "0"], "--depth"),
    ];
    for (flags, reason) in cases {
        bigstep(&[&LET, flags].concat()).fails(2, reason);
    }
    bigstep(&["rules", "-f", "json"]).fails(2, "a rule sheet is drawn as");
}

#[test]
fn render_draws_a_right_derivation_as_derive_does() {
    let outline = draw(&["-f", "outline"]);
    for format in DRAWN.into_iter().chain(["json", "result"]) {
        assert_eq!(bigstep_with_input(&["render", "-", "-f", format], &outline).exits(0), draw(&["-f", format]));
    }
}

#[test]
fn render_shows_what_was_written_and_why_it_is_wrong() {
    let written = "(2 + 3, {}) ⇓ 5  by BinOp\n  (2, {}) ⇓ 2  by Nom\n  (3, {) ⇓ 3\n  2 + 3 = 77\n";
    for format in DRAWN {
        let drawn = bigstep_with_input(&["render", "-", "-f", format], written).fails(1, "invalid").stdout;
        for expected in ["Invalid: ", "Nom", "there is no rule", "expected", "77"] {
            assert!(drawn.contains(expected), "{expected} in {format}");
        }
    }
    bigstep_with_input(&["render", "-", "-f", "outline"], written).fails(2, "only a valid derivation");
    assert_eq!(bigstep_with_input(&["render", "-"], "").fails(2, "unreadable").stdout, "");
}

#[test]
fn render_gives_no_hint_for_an_open_goal() {
    let drawn = bigstep_with_input(&["render", "-"], "(x := 1, {}) ⇓ {x -> 1}\n  (1, {}) ⇓ ?\n").exits(1);
    assert!(drawn.starts_with("# Incomplete: 1 goal left open.") && drawn.contains("▸ "), "{drawn}");
    assert!(!drawn.contains("Num"), "{drawn}");
}

#[test]
fn the_readme_shows_what_the_product_draws() {
    let arguments = [
        "derive",
        "-e",
        "(while n > 1 do f := f * n; n := n - 1 od, {f -> 1, n -> 2}) ⇓ ?",
        "-f",
        "svg",
        "--width",
        "680",
    ];
    let picture = fs::read_to_string(repository("docs/factorial.svg")).unwrap();
    assert!(bigstep(&arguments).exits(0) == picture, "draw it again: {arguments:?} -o docs/factorial.svg");
}

#[test]
fn every_tree_of_the_gallery_reads_back() {
    let styles: [&[&str]; 3] = [&["--width", "80"], &["--labels", "left"], &["--labels", "off", "--no-conditions"]];
    let mut paths: Vec<_> =
        fs::read_dir(repository("examples/gallery")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    for (path, flags) in paths.iter().zip(styles.into_iter().cycle()) {
        let derive = |flags: &[&str]| bigstep(&[&["derive", path.to_str().unwrap()], flags].concat()).exits(0);
        let read = bigstep_with_input(&["render", "-", "-f", "json"], derive(flags)).exits(0);
        assert!(read == derive(&["-f", "json"]), "{} with {flags:?}", path.display());
    }
}
