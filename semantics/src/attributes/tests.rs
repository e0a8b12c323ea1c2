use bigstep_grammar::{GrammarFile, Parse, ParseOptions, ReadOptions, Report, ReportOptions};

use super::{Synthesizer, read_grammar};

fn read(text: &str) -> GrammarFile {
    read_grammar(text, &ReadOptions::default(), &|_| None).unwrap()
}

fn parse(grammar: &str, input: &str) -> Parse {
    let file = read(grammar);
    let synthesizer = Synthesizer::new(&file).unwrap();
    let mut options = ParseOptions::default();
    options.attributes = Some(&synthesizer);
    Parse::new(&file, input, &options).unwrap()
}

fn values(grammar: &str, input: &str) -> Vec<String> {
    let mut values: Vec<String> = parse(grammar, input).trees.into_iter().filter_map(|tree| tree.value).collect();
    values.sort();
    values
}

#[test]
fn each_tree_has_its_value() {
    let grammar = "E -> n | E + E { $1 + $3 } | E - E { $$ = $1 - $3 } | E1 * E2 { E.val := E1.val * E2.val }";
    assert_eq!(values(grammar, "3 + 4 * 5 + 6"), ["29", "29", "41", "47", "77"]);
    assert_eq!(values(grammar, "7 - 5 - 2"), ["0", "4"]);
    let trace = parse(grammar, "7 - 5").shift_reduce.unwrap();
    assert_eq!(Vec::from_iter(trace[5].stack.iter().map(|entry| entry.value.as_deref())), [Some("7"), None, Some("5")]);
}

#[test]
fn several_attributes_and_the_built_ins() {
    let bits = "<bits> ::= <bits> <bit> { bits.val = 2 * $1.val + <bit>.val; bits.len = $1.len + 1; bits.big = $$.val > 4 and not false }
        | <bit> { $$.val = $1; $$.len = 1 }\n<bit> ::= 0 | 1";
    assert_eq!(values(bits, "101"), ["val = 5, len = 3, big = true"]);
    let maps = "S -> D ; id { $1($3) + size($1) }\nD -> ε { $$ = {} } | D id = n { $1[$2 <- max($4, 2)] }";
    assert_eq!(values(maps, "x = 1 y = 7 ; x"), ["4"]);
    assert_eq!(values(maps, "; z"), ["undefined: `z` is unset here"]);
    assert_eq!(values("T -> n { T.type = int } | ( T )", "((1))"), ["int"]);
}

#[test]
fn what_has_no_value_says_why() {
    assert_eq!(values("E -> n | E / n { $1 / $3 }", "1 / 0 / 2"), ["undefined: division by zero has no result"]);
    assert_eq!(values("S -> E { $1 + 1 }\nE -> n | - E", "- 1"), ["undefined: `E` has no `val` here"]);
    assert_eq!(values("E -> n | E + n", "1 + 2"), [""; 0]);
}

#[test]
fn wrong_equations_are_refused_at_their_place() {
    let cases = [
        ("E -> n { $2 }", "`$2` is no symbol of this alternative", "$2"),
        ("E -> E + E { E.val = E.val }", "this alternative has `E` more than once", "E"),
        ("E -> T { T.env = 1 }\nT -> n", "only attributes of `E` can be set here", "T"),
        ("E -> T { E.val = T.vla }\nT -> n", "no equation defines `vla`", "vla"),
        ("E -> n { $$ = $$ + 1 }", "`val` of `E` is used before it is defined", "$$"),
        ("E -> n n { $1 $2 }", "expected an operator or the end in this equation, but found `$2`", "$2"),
        ("E -> n { $1; $1 + 1 }", "`val` is defined twice", "$1 + 1"),
    ];
    for (text, message, place) in cases {
        let error = Synthesizer::new(&read(text)).err().unwrap();
        assert_eq!((error.message.as_str(), &text[error.span.unwrap()]), (message, place));
    }
}

#[test]
fn a_language_file_is_a_grammar() {
    let simp = crate::built_in_source("simp").unwrap();
    let report = Report::new(&read(simp), &ReportOptions::default()).unwrap();
    assert_eq!(report.start, ["C", "B", "E", "m"]);
    assert_eq!((report.conflicts.shift_reduce, report.conflicts.reduce_reduce), (0, 0));
    assert!(report.unreachable.is_empty() && report.unproductive.is_empty());
    let parsed = parse(simp, "7 − 5 - -2 × x # a comment");
    assert_eq!((parsed.start.as_str(), parsed.trees[0].tree.grouping.as_str()), ("E", "(7 − 5) - ((- 2) × x)"));
    assert_eq!(parse(simp, "while x < 1 do skip; skip od").count.to_u64(), Some(1));
    assert!(parse(&read(simp).to_string(), "x := 1; y := 2").accepted);
    let error = read_grammar("language broken\nsyntax\n  E ::= ", &ReadOptions::default(), &|_| None).unwrap_err();
    assert!(error.span.is_some());
}
