//! `bigstep grammar`, end to end.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{bigstep, bigstep_with_input};

const SUMS: &str = "examples/grammars/sums.bnf";
const ARITHMETIC: &str = "examples/grammars/arithmetic.bnf";
/// Terminals that mean something in HTML, LaTeX, Graphviz or a terminal.
const AWKWARD: &str =
    "S -> S '</pre><script>' S | '\\input{x}' | '&amp;%$#_^~' S | '\"];' | '[' S ']' | '*' | '\x1b[2J' | é | ж | ε";

fn grammar(arguments: &[&str], text: &str) -> crate::support::Run {
    bigstep_with_input(&[&["grammar"], arguments].concat(), text)
}

fn json_of(arguments: &[&str], text: &str, status: i32) -> Value {
    serde_json::from_str(&grammar(&[arguments, &["--json"]].concat(), text).exits(status)).unwrap()
}

#[test]
fn the_report_has_its_promised_fields() {
    let report = json_of(&["report", "-"], "S -> S a | ε", 0);
    assert_eq!(report["classes"], json!({"ll1": false, "lr0": false, "slr1": true, "lalr1": true, "lr1": true}));
    assert_eq!(report["conflicts"], json!({"shift_reduce": 0, "reduce_reduce": 0}));
    assert_eq!((&report["first"], &report["follow"]), (&json!({"S": ["a", "ε"]}), &json!({"S": ["a", "$"]})));
    assert_eq!(report["automata"].as_array().unwrap().len(), 4);
}

#[test]
fn an_ocamlyacc_file_need_not_be_utf_8() {
    let text = b"/* caf\xe9 */\r\n%token A\r\n%start s\r\n%%\r\ns: s s { \"\xff\" } | A {}\r\n";
    let report = bigstep_with_input(&["grammar", "report", "-"], text).exits(0);
    assert!(report.contains("LALR(1) conflicts: 1 shift/reduce, 0 reduce/reduce."), "{report}");
}

#[test]
fn exit_statuses_give_the_answer() {
    assert!(grammar(&["ambiguity", SUMS], "").exits(1).starts_with("ambiguous: `0 + 0 + 0`"));
    assert!(grammar(&["ambiguity", SUMS, "-p", "left +"], "").exits(0).starts_with("unambiguous: its precedence"));
    assert!(
        grammar(&["ambiguity", "-", "--max-length", "12"], "S -> aSa | b S b | ε")
            .exits(0)
            .contains("none up to 12 tokens")
    );
    assert!(
        grammar(&["compare", SUMS, "-"], "S -> N | N + S, N -> 0 | 1 | (S)").exits(0).contains("none up to 20 tokens")
    );
    assert_eq!(json_of(&["compare", SUMS, "-"], "S -> N | N + S, N -> 0 | 1", 1)["witness"]["text"], "( 0 )");
    grammar(&["parse", SUMS, "-"], "0 + 1\n").exits(0);
    assert_eq!(json_of(&["parse", SUMS, "-e", "0 +"], "", 1)["rejection"]["expected"], json!(["0", "1", "("]));
}

#[test]
fn each_transformation_prints_a_grammar_that_reads_back() {
    let file = "examples/grammars/statements.mly";
    for flag in ["--left-factor", "--remove-left-recursion", "--stratify"] {
        let result = grammar(&["transform", file, flag, "--steps"], "").exits(0);
        grammar(&["compare", file, "-"], &result).exits(0);
        grammar(&["parse", "-", "-e", "if 1 + 2 then x := 3 EOF"], &result).exits(0);
        grammar(&["ambiguity", "-"], &result).exits(i32::from(flag != "--stratify"));
    }
    let stratified = grammar(&["transform", "simp", "--stratify"], "").exits(0);
    grammar(&["compare", "simp", "-", "--max-length", "7"], &stratified).exits(0);
    grammar(&["ambiguity", "-"], &stratified).exits(0);
}

#[test]
fn five_trees_have_five_values() {
    let parse = json_of(&["parse", ARITHMETIC, "-e", "3 + 4 * 5 + 6"], "", 0);
    let mut values: Vec<&str> =
        parse["trees"].as_array().unwrap().iter().map(|tree| tree["value"].as_str().unwrap()).collect();
    values.sort();
    assert_eq!((&parse["count"], values), (&json!(5), vec!["29", "29", "41", "47", "77"]));
}

#[test]
fn what_cannot_be_answered_says_why() {
    grammar(&["report", "-"], "S -> a\nT - > b").fails(2, "standard input:2:1");
    grammar(&["report", "no-such.bnf"], "").fails(2, "cannot read no-such.bnf");
    grammar(&["report", SUMS, "--start", "X"], "").fails(2, "it has `<Sum>`");
    grammar(&["report", SUMS, "-o", "x.pdf"], "").fails(2, "extension .pdf");
    grammar(&["parse", "-", "-"], "").fails(2, "only one");
    grammar(&["parse", SUMS, "0 + 1"], "").fails(2, "-e gives the input itself");
    grammar(&["parse", SUMS, "-e", "0", "--trace-tree", "2"], "").fails(2, "no tree 2");
    grammar(&["parse", "-", "-e", "1"], "E -> n { $2 }").fails(2, "`$2` is no symbol");
    grammar(&["transform", SUMS], "").fails(2, "--stratify");
    grammar(&["transform", SUMS, "--stratify"], "").fails(2, "`<Sum> + <Sum>` has no precedence");
    grammar(&["transform", SUMS, "--parser", "ocaml"], "").fails(2, "not LL(1)");
}

#[test]
fn text_fits_the_terminal() {
    let long = ["1"; 30].join(" - ");
    let parse =
        bigstep(&["grammar", "parse", ARITHMETIC, "-e", &long, "--show", "all", "--trees", "1", "--width", "70"])
            .exits(0);
    let report = bigstep(&["grammar", "report", "simp", "--show", "all", "--width", "70"]).exits(0);
    for line in parse.lines().chain(report.lines()).filter(|line| !line.contains('`')) {
        assert!(line.chars().count() <= 70, "{line}");
    }
}

/// Every kind of finding, in one format.
fn findings(format: &str) -> Vec<String> {
    let commands: [&[&str]; 6] = [
        &["report", "-", "--show", "all"],
        &["parse", "-", "--show", "all", "-e", "[ * </pre><script> \\input{x} ] </pre><script> &amp;%$#_^~ \"];"],
        &["parse", "-", "--show", "all", "-e", "[ \x1b[2J ж"],
        &["ambiguity", "-"],
        &["compare", "-", SUMS],
        &["transform", "-", "--remove-left-recursion", "--steps"],
    ];
    let possible = commands.iter().filter(|command| format != "dot" || command[0] != "transform");
    let runs = possible.map(|command| grammar(&[command, &["-f", format][..]].concat(), AWKWARD));
    runs.inspect(|run| assert!(run.status < 2 && !run.stderr.contains('\x1b'), "{run:?}"))
        .map(|run| run.stdout)
        .collect()
}

#[test]
fn symbols_stay_text() {
    assert!(findings("text").iter().all(|text| !text.contains('\x1b')));
    assert!(findings("html").iter().all(|page| !page.contains("<script") && !page.contains('\x1b')));
    assert!(findings("html")[0].contains("&lt;/pre&gt;&lt;script&gt;"));
    assert!(findings("latex").iter().all(|document| !document.contains("\\input")));
    assert!(findings("json").iter().all(|text| serde_json::from_str::<Value>(text).is_ok()));
}

fn succeeds(program: &str, arguments: &[&str], source: &str) -> String {
    // A fresh folder, since longtable keeps its widths from one run to the next.
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("source.tex"), source).unwrap();
    let output = Command::new(program).args(arguments).arg("source.tex").current_dir(&folder).output().unwrap();
    let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{said}");
    said
}

#[test]
#[ignore = "needs pdflatex"]
fn latex_compiles_and_fits() {
    let wide =
        bigstep(&["grammar", "report", "examples/grammars/statements.mly", "--show", "all", "-f", "latex"]).exits(0);
    let fragment = bigstep(&[
        "grammar",
        "parse",
        ARITHMETIC,
        "-e",
        "1 - 2 * (3 + 4)",
        "--show",
        "all",
        "-f",
        "latex",
        "--fragment",
    ])
    .exits(0);
    let preamble: String =
        fragment.lines().filter_map(|line| line.strip_prefix("% \\")).map(|line| format!("\\{line}\n")).collect();
    let pasted = format!(
        "\\documentclass{{article}}\\usepackage{{lmodern}}{preamble}\\begin{{document}}{fragment}{fragment}\\end{{document}}"
    );
    for document in findings("latex").iter().chain([&wide, &pasted]) {
        let log = succeeds("pdflatex", &["-interaction=nonstopmode", "-halt-on-error"], document);
        assert!(!log.contains("Overfull \\hbox"), "{log}");
    }
}

#[test]
#[ignore = "needs graphviz"]
fn graphviz_reads_automata_and_trees() {
    let pictures: Vec<String> = findings("dot").iter().map(|graph| succeeds("dot", &["-Tsvg"], graph)).collect();
    assert!(pictures[..2].iter().all(|svg| svg.contains("\\input{x}") && svg.contains("&amp;amp;%$#_^~")));
}
