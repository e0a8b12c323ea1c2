//! Generated parsers compile, and agree with `parse`.

use std::path::Path;
use std::process::Command;

use bigstep_grammar::*;

use crate::oracle::{all_strings, sentences};
use crate::random::Random;
use crate::{read, transform};

fn bracketed(tree: &Tree, node: usize) -> String {
    let node = &tree.nodes[node];
    let below = node.children.iter().filter(|&&child| tree.nodes[child].label != "ε");
    match node.token {
        true => node.text.clone().unwrap_or(node.label.clone()),
        false => format!(
            "[{}{}]",
            node.label,
            below.map(|&child| format!(" {}", bracketed(tree, child))).collect::<String>()
        ),
    }
}

/// LL(1) grammars, each with inputs.
fn cases(count: usize) -> Vec<(GrammarFile, Vec<String>)> {
    let both = [Transformation::RemoveLeftRecursion, Transformation::LeftFactor];
    let random = (0..).filter_map(|seed| Transformed::new(&read(&Random(seed).grammar()), &both).ok());
    let fit = |file: &GrammarFile| generate_parser(file, ParserLanguage::Rust).is_ok() && sentences(file, 5).len() > 3;
    let with_inputs = |file: GrammarFile| (file.clone(), all_strings(&file, 5));
    let mut cases: Vec<_> = random.map(|result| result.file).filter(fit).take(count).map(with_inputs).collect();
    let lines = |text: &str| text.lines().map(str::to_owned).collect();
    let expr = transform(crate::known_answers::EXPR, &both).file;
    cases.push((expr, lines("( a + b ) * c - d\n( a + b * c - d\na + b ) * c - d (\n\nx1/y_2")));
    let awkward = "%token hex /0x[0-9a-f]+/\n%token text /\"[^\"]*\"/\n%skip /#.*/
        <type> ::= '(*' <Type> '*)' | '\"' | '\\\\' | '{|' | '@@' | é | hex | text | End | end | ∧
        <Type> ::= let <type> <Type> | ε";
    cases.push((read(awkward), lines("(* let 0x1f let \"é\" let \\ *) # rest\n{|\n@@\né\n∧\nEnd\n\"\n(* let *)")));
    cases
}

fn check(language: ParserLanguage, count: usize, build: impl Fn(&Path, &str) -> Command) {
    let folder = tempfile::tempdir().unwrap();
    for (file, inputs) in cases(count) {
        let mut program = build(folder.path(), &generate_parser(&file, language).unwrap());
        let input = folder.path().join("input");
        std::fs::write(&input, inputs.join("\n") + "\n").unwrap();
        let output = program.stdin(std::fs::File::open(input).unwrap()).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stderr), "", "{file}");
        let printed = String::from_utf8(output.stdout).unwrap();
        assert_eq!(printed.lines().count(), inputs.len(), "{file}");
        for (input, line) in inputs.iter().zip(printed.lines()) {
            let parse = Parse::new(&file, input, &ParseOptions::default()).unwrap();
            match parse.rejection {
                None => assert_eq!(line, bracketed(&parse.trees[0].tree, 0), "{file}"),
                Some(rejection) => assert!(
                    line.starts_with(&format!("error at byte {}:", rejection.span.start)),
                    "{input}: {line}\n{file}"
                ),
            }
        }
    }
}

#[test]
#[ignore = "needs ocaml"]
fn ocaml_parsers_agree_with_parse() {
    check(ParserLanguage::OCaml, 25, |folder, source| {
        std::fs::write(folder.join("parser.ml"), source).unwrap();
        let mut program = Command::new("ocaml");
        program.arg(folder.join("parser.ml"));
        program
    });
}

#[test]
#[ignore = "needs rustc"]
fn rust_parsers_agree_with_parse() {
    check(ParserLanguage::Rust, 10, |folder, source| {
        std::fs::write(folder.join("parser.rs"), source).unwrap();
        let mut rustc = Command::new("rustc");
        rustc.args(["-D", "warnings", "-o"]).arg(folder.join("parser")).arg(folder.join("parser.rs"));
        let built = rustc.output().expect("rustc runs");
        assert!(built.status.success(), "{}", String::from_utf8_lossy(&built.stderr));
        Command::new(folder.join("parser"))
    });
}

#[test]
fn only_ll1_grammars_get_a_parser() {
    let why = |text| generate_parser(&read(text), ParserLanguage::OCaml).unwrap_err().message;
    assert_eq!(why("S -> S a | b"), "the grammar is not LL(1): `S` is left-recursive");
    assert_eq!(why("S -> a b | a"), "the grammar is not LL(1): on `a`, both `S → a b` and `S → a` fit");
}
