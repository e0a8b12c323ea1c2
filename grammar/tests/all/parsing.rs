//! Scanning, trees, derivations and traces.

use bigstep_grammar::*;

use crate::{parse, read, report};

const LAYERS: &str = "E -> E + T | T\nT -> T * F | F\nF -> ( E ) | id";

fn labels(tree: &Tree) -> String {
    tree.nodes.iter().map(|node| node.label.as_str()).collect::<Vec<_>>().join(" ")
}

#[test]
fn the_scanner_takes_the_longest_match() {
    let grammar = "%token hex /0x[0-9a-f]+|0x/\n%skip /--.*/\nS -> S T | T\nT -> if | id | n | hex | < | <= | '-'";
    let tokens = parse(grammar, "if iffy<=0x1f 0 <- -- rest\n7").tokens;
    let shown: Vec<String> = tokens.iter().map(|t| format!("{}:{}", t.terminal, t.text)).collect();
    assert_eq!(shown, ["if:if", "id:iffy", "<=:<=", "hex:0x1f", "n:0", "<:<", "-:-", "n:7"]);
}

#[test]
fn a_rejection_has_its_place() {
    let rejection = parse(LAYERS, "a +\n b § c").rejection.unwrap();
    assert_eq!((rejection.line, rejection.column), (2, 4));
    assert_eq!(rejection.message, "expected `+`, `*` or the end of the input, found `§`, which begins no token");
    assert_eq!(parse(LAYERS, "a + + §").rejection.unwrap().message, "expected `(` or `id`, found `+`");
    assert_eq!(parse(LAYERS, "").rejection.unwrap().message, "expected `(` or `id`, but the input ends");
    let last = parse(LAYERS, "a + )").shift_reduce.unwrap().pop().unwrap();
    assert_eq!((last.action, last.form.as_str()), (ShiftReduceAction::Error, "E + ● )"));
}

#[test]
fn derivations_and_the_abstract_tree() {
    let reading = parse(LAYERS, "(a + b) * c").trees.remove(0);
    assert_eq!(labels(&reading.abstract_tree), "* + a b c");
    assert_eq!(reading.tree.grouping, "( a + b ) * c");
    let reading = parse(LAYERS, "a + b").trees.remove(0);
    assert_eq!(reading.leftmost.unwrap(), ["E", "E + T", "T + T", "F + T", "id + T", "id + F", "id + id"]);
    assert_eq!(reading.rightmost.unwrap(), ["E", "E + T", "E + F", "E + id", "T + id", "F + id", "id + id"]);
    assert_eq!(labels(&parse("E -> E op E | n\nop -> + | -", "1 - 2").trees[0].abstract_tree), "- 1 2");
}

#[test]
fn the_descent_trace_shows_calls_and_lookahead() {
    let trace = parse("S -> ( S ) S | ε", "()").descent.unwrap();
    let lines: Vec<String> =
        trace.iter().map(|s| format!("{} {} {} {}", s.depth, s.lookahead, s.action.name(), s.detail)).collect();
    assert_eq!(
        lines,
        ["0 ( call S → ( S ) S", "1 ( match (", "1 ) call S → ε", "1 ) match )", "1 $ call S → ε", "0 $ accept "]
    );
    assert!(parse(LAYERS, "a + b").descent.unwrap()[0].guess.as_ref().unwrap().contains("left recursion"));
    assert!(parse(LAYERS, "a +").descent.unwrap()[0].detail.contains("cannot choose"));
}

#[test]
fn precedence_filters_trees() {
    let grammar = "%nonassoc <\n%left -\n%right NEG\nE -> E < E | E - E | - E %prec NEG | n";
    let parsed = parse(grammar, "- 1 - 2 - 3 < 4");
    assert_eq!((parsed.count.to_u64(), parsed.trees[0].tree.grouping.as_str()), (Some(1), "(((- 1) - 2) - 3) < 4"));
    assert_eq!(parse(grammar, "1 < 2 < 3").rejection.unwrap().expected, ["-", "$"]);
    assert_eq!(Ambiguity::search(&read(grammar), &Bounds::default()).unwrap().verdict, AmbiguityVerdict::Unambiguous);
}

#[test]
fn counts_are_exact_or_infinite() {
    assert_eq!(parse("E -> E + E | n", &["1"; 41].join("+")).count.to_string(), "2622127042276492108820");
    let cyclic = parse("S -> S | S S | a | ε", "a");
    assert_eq!((serde_json::to_string(&cyclic.count).unwrap().as_str(), cyclic.trees.len()), ("\"infinite\"", 5));
}

#[test]
fn deep_input_needs_no_stack() {
    let parsed =
        parse("S -> ( S ) | a S | x", &format!("{}{}x{}", "(".repeat(10_000), "a".repeat(10_000), ")".repeat(10_000)));
    assert!(parsed.accepted && parsed.shift_reduce.is_none());
    assert!(parsed.left_out[0].contains("up to 1000 nodes"));
    let error = Parse::new(&read("S -> a S | a"), &"a".repeat(100_002), &ParseOptions::default()).unwrap_err();
    assert!(error.message.contains("100000 tokens"));
}

#[test]
fn conflicts_come_with_inputs() {
    let report = report("P -> begin S end\nS -> if b then S X | x\nX -> else S | ε");
    assert_eq!(report.ll1_conflicts[0].example.as_deref(), Some("begin if b then x ● else"));
    let example = report.lalr1_conflicts[0].example.as_ref().unwrap();
    assert_eq!(example.dotted, "begin if b then if b then x ● else x end");
}
