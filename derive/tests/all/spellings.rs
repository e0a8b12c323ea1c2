//! Right derivations as people type them. Each file of `typed/` says in its name how many judgments it has.

use bigstep_derive::ErrorKind;
use bigstep_semantics::{Language, decode};

use crate::support::{MINIML, SIMP, assert_refused, assert_valid, checked};

#[test]
fn freely_typed_derivations_are_read() {
    let mut count = 0;
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/typed")).unwrap() {
        let path = entry.unwrap().path();
        let judgments = path.file_stem().unwrap().to_str().unwrap().rsplit('-').next().unwrap().parse().unwrap();
        assert_valid(&SIMP, &decode(std::fs::read(&path).unwrap()).unwrap(), judgments);
        count += 1;
    }
    assert!(count >= 10);
}

#[test]
fn side_conditions_are_read_as_people_put_them() {
    let spellings = [
        "3 > 5 = false",
        "(3 > 5) = false",
        "false = 3 > 5",
        "3 > 5 is false",
        "not (3 > 5)",
        "3 <= 5",
        "5 < 3 == false",
        "where 3 > 5 = false",
        "[3 > 5 = false]",
        "(since 3 > 5 is false)",
        "3 > 5 = false  (side condition)",
        "side condition: 3 > 5 = false",
        "3 > 5 = false by arithmetic",
    ];
    for condition in spellings {
        assert_valid(&SIMP, &format!("(3 > 5, {{}}) ⇓ false\n  (3, {{}}) ⇓ 3\n  (5, {{}}) ⇓ 5\n  {condition}"), 3);
    }
    for note in ["-(5) = -5", "-5 = -5", "- 5 = -5"] {
        assert_valid(&SIMP, &format!("(-(5), {{}}) ⇓ -5\n  (5, {{}}) ⇓ 5\n  {note}"), 2);
    }
    for note in [
        "by Id, m1(x) = 7",
        "(Var) where m(x) = 7",
        "\n  {x -> 7}(x) = 7",
        "by Ident since x = 7",
        "by the Ident rule.",
        "-- Ident",
        ": Ident",
        "Ident",
        "✓",
        "by Ident since x is in the memory",
    ] {
        assert_valid(&SIMP, &format!("m1 = {{x -> 7}}\n(x, m1) ⇓ 7 {note}"), 1);
    }
}

#[test]
fn definitions_are_read_as_people_put_them() {
    for definitions in [
        "m = {x -> 1}\nm' = m[x <- 2]",
        "m' = m[x <- 2]\nm = {x -> 1}",
        "m = {x -> 1}, m’ = {x -> 2}",
        "Let m = {x -> 1} and m' = {x -> 2}.",
        "where m = {x -> 1}\n      m' = m[x <- 2] = {x -> 2}",
        "let m = {x -> 1};\nlet m' = {x -> 2};",
        "m := {x -> 1}\nm′ ≡ {x -> 2}",
        "- m = {x -> 1}\n- m' = {x -> 2}",
        "m =\n  {x -> 1}\nm' = {x\n -> 2}",
        "def m = {x -> 1}; def m' = m[x <- 2];",
    ] {
        let work = "(x := 2, m) ⇓ m'\n  (2, m) ⇓ 2";
        for text in
            [format!("{definitions}\n{work}"), format!("{work}\n\n{definitions}"), format!("{work}\n{definitions}")]
        {
            assert_valid(&SIMP, &text, 2);
        }
    }
}

#[test]
fn a_numeral_may_be_derived_as_a_negation() {
    assert_valid(&SIMP, "(-2, {}) ⇓ -2 by Neg\n  (2, {}) ⇓ 2", 2);
    assert_valid(&SIMP, "1. (false, {}) ⇓ false\n2. (while false do skip od, {}) ⇓ {} by While 1", 2);
    assert_valid(&SIMP, "1. (while false do skip od, {}) ⇓ {} by While 1\n2. (false, {}) ⇓ false", 2);
}

#[test]
fn a_judgment_is_never_taken_for_a_definition_a_bullet_or_a_number() {
    assert_valid(&MINIML, "x = 3 |- x ⇓ 3", 1);
    assert_valid(&MINIML, "x = 3\n|- x ⇓ 3 by Var {}", 1);
    assert_valid(&MINIML, "def $env = x = 1;\n(* a (* nested *) comment *) $env, y = 2 |- y ⇓ 2 by Var {}; // done", 1);
    let game = Language::built_in("copl-evalml1").unwrap();
    assert_valid(&game, "3 plus 5 is 8 by B-Plus {};", 1);
    assert_valid(&game, "-3 + 5 evalto 2\n  -3 evalto -3\n  5 evalto 5\n  -3 plus 5 is 2", 4);
    assert_valid(&game, "0 3 + 5 evalto 8\n1 3 evalto 3\n1 5 evalto 5\n1 3 plus 5 is 8", 4);
}

#[test]
fn judgments_may_start_with_a_brace() {
    let triples = "language triples\nsyntax\n  P : identifier\n  C ::= skip | C; C\n  right ;\njudgment {P} C {P'}\n\
        rule Skip\n  {P} skip {P}\nrule Seq\n  {P} C {P'}    {P'} C' {P''}\n  ---\n  {P} C; C' {P''}\n";
    let language = Language::parse(triples).unwrap();
    for text in [
        "{p} skip; skip {p} by Seq\n  {p} skip {p} by Skip\n  {p} skip {p}",
        "{p} skip; skip {p}\n  {p} skip {p}\n  {p} skip {p}",
        "{p} skip; skip {p} by Seq { {p} skip {p} by Skip {}; {p} skip {p} by Skip {} }",
        "{p} skip; skip {p}\n{\n  {p} skip {p} {};\n  {p} skip {p}\n}",
        "{p} skip {p}   {p} skip {p}\n--------------------- Seq\n{p} skip; skip {p}",
    ] {
        assert_valid(&language, text, 3);
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = "(2 × 3 – 1,\u{a0}m’) => ¬\n";
    let windows = text.replace('\n', "\r\n");
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{windows}").encode_utf16().flat_map(unit).collect()
    };
    let files = [
        format!("\u{feff}{windows}").into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        format!("\u{feff}{text}").chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
        b"(2 \xd7 3 \x96 1,\xa0m\x92) => \xac\r\n".to_vec(),
    ];
    for bytes in files {
        assert_eq!(decode(bytes).as_deref(), Ok(text));
    }
    assert_eq!(decode(["⟨⇓⟩".as_bytes(), b"\xff"].concat()).as_deref(), Ok("⟨⇓⟩\u{fffd}"));
    assert!(decode(b"PK\x03\x04\0\0\x08\0\x01\x02\x03").is_err());
}

#[test]
fn premises_may_stand_above_their_conclusion() {
    let text =
        "    (2, {}) => 2\n    (3, {}) => 3\n    2 + 3 = 5\n  (2 + 3, {}) => 5  by BinOp\n(x := 2 + 3, {}) => {x -> 5}";
    assert_valid(&SIMP, text, 4);
    assert_refused(&SIMP, &text.replace("x -> 5", "x -> 6"), 5, ErrorKind::WrongResult, "should be 5 here, not 6");
}

const TWO_ASSIGNMENTS: &str = "\
(x := 1; y := 2 + 3, {}) => {x -> 1, y -> 5}
  (x := 1, {}) => {x -> 1}
    (1, {}) => 1
  (y := 2 + 3, {x -> 1}) => {x -> 1, y -> 5}
    (2 + 3, {x -> 1}) => 5
      (2, {x -> 1}) => 2
      (3, {x -> 1}) => 3";

#[test]
fn a_stray_or_missing_space_is_forgiven() {
    for (old, new) in [("\n  (y", "\n   (y"), ("\n  (x", "\n (x"), ("\n      (2,", "\n     (2,")] {
        assert_valid(&SIMP, &TWO_ASSIGNMENTS.replace(old, new), 7);
    }
}

#[test]
fn a_line_that_is_a_whole_level_out_does_not_become_the_root() {
    let (report, shown) = checked(&SIMP, &TWO_ASSIGNMENTS.replace("\n  (y", "\n(y"), None);
    let errors: Vec<_> = report.errors.iter().map(|error| (error.line, error.kind)).collect();
    assert_eq!(errors, [(1, ErrorKind::MissingPremise), (4, ErrorKind::Structure)], "{shown}");
}

#[test]
fn what_looks_like_a_note_or_a_step_is_not_always_one() {
    assert_valid(&SIMP, "m = {x -> 1}\n(x := 2, m) => m\n     [x <- 2]\n  (2, m) => 2", 2);
    assert_valid(
        &SIMP,
        &format!("(1, {{}})   =>   1          (2, {{}})   =>   2\n{} BinOp\n(1 + 2, {{}}) => 3", "-".repeat(42)),
        3,
    );
    assert_valid(&SIMP, "HW3 - Big-step semantics (the ⇓ relation)\n(1, {}) => 1", 1);
    for root in ["total := count ⇓ memory after", "the program (x := 1, {}) ⇓ memory", "skip from memory ⇓ same memory"]
    {
        let (report, shown) = checked(&SIMP, &format!("{root}\n  (1, {{}}) => 1"), None);
        assert_eq!(
            report.errors.first().map(|error| (error.line, error.kind)),
            Some((1, ErrorKind::Syntax)),
            "{shown}"
        );
    }
}
