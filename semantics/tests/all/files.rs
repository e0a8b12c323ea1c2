use bigstep_semantics::{BUILT_IN, Language};

use crate::{grammar, reprint};

const HEAD: &str = "language test\nsyntax\n  n : integer\n  e ::= n | e + e\n  left +\njudgment e ⇓ n  given e\n";

#[test]
fn built_in_languages_load_under_their_names() {
    for (name, _) in BUILT_IN {
        assert_eq!(Language::built_in(name).unwrap().name(), *name);
    }
}

#[test]
fn errors_point_into_the_file() {
    for (tail, place, message) in [
        ("rule A\n  e1 ⇓ n1 e2 ⇓ n2\n  ---\n  e1 + e2 ⇓ n1", "e2", "expected the end, but found `e2`"),
        ("rule A\n  k ⇓ n", "k", "expected a term of sort e, but found `k`"),
        ("rule A\n  --- where n = n1 + 1\n  n ⇓ n", "A", "in rule A, nothing determines `n1`"),
        ("rule A\n  --- where n = +\n  n ⇓ n", "+", "expected a value in this side condition, but found `+`"),
        ("rule A\n  n ⇓ n\nrule A\n  n ⇓ 0", "A", "there is already a rule `A`"),
        ("rule A\n  n ⇓ n\n  ---", "A", "this rule has no conclusion"),
        ("rule A weight heavy\n  n ⇓ n", "heavy", "a weight is a whole number from 0 to 1000"),
        ("mistake M of Z \"no\"\n  n ⇓ 0", "Z", "there is no rule `Z`"),
        ("left *", "*", "no production or judgment has the token `*`"),
        ("e += -e @minus", "minus", "`minus` has no precedence"),
        ("e ::= n", "e", "`e` is already declared"),
        ("s : string", "string", "`string` is not a built-in sort"),
        ("s : map k -> n", "k", "there is no sort `k`"),
        ("judgment e < e  given e", "e", "several parts are called `e`"),
        ("rules A", "rules", "`rules` starts no declaration"),
        ("remove B", "B", "there is no rule or mistake `B` to remove"),
        ("write e - e as e − e", "e - e", "no production or judgment is written like this"),
        ("extends nothing", "nothing", "there is no language `nothing` to extend"),
    ] {
        let source = format!("{HEAD}{tail}\n");
        let error = Language::parse(&source).unwrap_err();
        assert_eq!((&source[error.span.start..error.span.end], error.message.as_str()), (place, message));
        assert!(error.span.start >= HEAD.len());
    }
    assert_eq!(Language::parse("").unwrap_err().message, "the file does not name its language");
}

#[test]
fn files_that_extend_in_a_circle_are_refused() {
    let source = "language a\nextends other\n";
    let error = Language::parse_with(source, &|_| Some(source.into())).unwrap_err();
    assert!(error.message.starts_with("these files extend one another in a circle"), "{error}");
    assert_eq!(&source[error.span.start..error.span.end], "other");
}

#[test]
fn labels_ignore_case_separators_and_plurals() {
    let simp = Language::built_in("simp").unwrap();
    let names =
        |label| simp.rules_labelled(label).into_iter().map(|id| simp.rule(id).name.as_str()).collect::<Vec<_>>();
    assert_eq!(names("while_true"), ["While-True"]);
    assert_eq!(names("While1"), ["While-False"]);
    assert_eq!(names("IF"), ["If-True", "If-False"]);
    assert_eq!(names("Arithmetic Expressions"), ["BinOp"]);
    assert_eq!(names("the Assignment rule"), ["Assign"]);
    assert_eq!(names("NegOp"), ["Neg", "Neg"]);
    assert!(names("Loop").is_empty());
}

#[test]
fn a_narrower_sort_has_only_some_terms_of_a_construct() {
    let language = grammar("e ::= v | succ e | pred e | (e)\nv ::= 0 | succ v");
    let (syntax, mut terms) = (language.syntax(), language.terms());
    let [e, v] = ["e", "v"].map(|name| syntax.sort_named(name).unwrap());
    for (text, is_value) in [("succ (succ 0)", true), ("succ (succ (pred 0))", false), ("pred 0", false)] {
        let term = language.parser().term(&mut terms, e, text).unwrap();
        assert_eq!(syntax.contains(v, &terms, term), is_value, "{text}");
        assert_eq!(language.parser().term(&mut terms, v, text).ok(), is_value.then_some(term));
    }
}

#[test]
fn chains_of_an_associative_operator_are_one_term() {
    let language = grammar("x : identifier\ne ::= x | e & e | (e)\nright &\nassociative &");
    assert_eq!(reprint(&language, "e", "((p & q) & r) & (s & t)").unwrap(), "p & q & r & s & t");
}
