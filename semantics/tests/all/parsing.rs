use bigstep_semantics::{Abbreviations, DiagnosticKind, Language};

use crate::{grammar, reprint};

fn simp() -> Language {
    Language::built_in("simp").unwrap()
}

#[test]
fn only_needed_parentheses_are_printed() {
    let simp = simp();
    for (sort, text, printed) in [
        ("E", "(7 - 5) - 2", "7 - 5 - 2"),
        ("E", "7 - (5 - 2)", "7 - (5 - 2)"),
        ("E", "((3 + (4 * 5)) + 6)", "3 + 4 * 5 + 6"),
        ("E", "(-x) * (-(y * 2))", "-x * -(y * 2)"),
        ("E", "7 -5", "7 - 5"),
        ("E", "7 - -5", "7 - -5"),
        ("E", "- 2", "-(2)"),
        ("E", "(-2)", "-2"),
        ("E", "−2 × –x", "-2 * -x"),
        ("B", "not (x = 1)", "not x = 1"),
        ("B", "(not true) & (false & true)", "not true & false & true"),
        ("B", "(true & false) & true", "(true & false) & true"),
        ("B", "!(true||false)&&x≠1 and x<>2 ∧ ¬x==3", "not (true or false) & x != 1 & x != 2 & not x = 3"),
        ("B", "x<-1", "x < -1"),
        ("C", "let x = 1 in (a := x; b := x)", "let x = 1 in a := x; b := x"),
        ("C", "(let x = 1 in a := x); b := x", "(let x = 1 in a := x); b := x"),
        ("C", "(skip; let x = 1 in skip); skip", "(skip; let x = 1 in skip); skip"),
        ("C", "while x>0 do x::=x-1; od;", "while x > 0 do x := x - 1 od"),
        (
            "C",
            "if true then (let x = 1 in skip); else done ≔ 1; fi",
            "if true then let x = 1 in skip else done := 1 fi",
        ),
        ("C", "größe_1 := 1 # a comment\n", "größe_1 := 1"),
        ("m", "{y ↦ 5,x|->-7, z → 0}", "{x -> -7, y -> 5, z -> 0}"),
        ("m", "{x -> 1}[x<--2][y ← 3, z<-4]", "{x -> 2, y -> 3, z -> 4}"),
        ("m", "{}[x <- -2]", "{x -> -2}"),
    ] {
        assert_eq!(reprint(&simp, sort, text).as_deref(), Ok(printed), "{text}");
    }
}

#[test]
fn errors_have_a_place_and_say_what_was_expected() {
    let simp = simp();
    for (sort, text, at, message) in [
        ("B", "1 < 2 < 3", 6, "expected `&`, `or`, an operator or the end, but found `<`"),
        ("C", "skip;; skip", 5, "expected a command, but found `;`"),
        ("C", "x := 1 +", 8, "expected an expression, but the text ends here"),
        ("C", "let od = 1 in skip", 4, "expected a variable, but found `od`"),
        ("C", "x := ?", 5, "expected an expression, but found `?`"),
        ("E", "x;", 1, "expected an operator or the end, but found `;`"),
        ("E", "_x", 0, "expected an expression, but found `_x`"),
        ("m", "{x -> 1, x -> 1}", 0, "`x` is given twice"),
        ("m", "{x -> 1 + 1}", 8, "expected `}` or `,`, but found `+`"),
    ] {
        let error = reprint(&simp, sort, text).unwrap_err();
        assert_eq!((error.span.start, error.message.as_str()), (at, message), "{text}");
    }
}

#[test]
fn deep_nesting_needs_no_recursion() {
    let simp = simp();
    let depth = 200_000;
    assert_eq!(reprint(&simp, "E", &format!("{}1{}", "(".repeat(depth), ")".repeat(depth))).unwrap(), "1");
    // The last `;` sends this to the general parser.
    assert_eq!(reprint(&simp, "C", &"skip; ".repeat(20_000)).unwrap().len(), 6 * 20_000 - 2);
}

#[test]
fn an_ambiguous_text_is_refused_with_both_readings() {
    let language = grammar("n : integer\ne ::= n | e - e | (e)");
    let error = reprint(&language, "e", "(7 - 5 - 2)").unwrap_err();
    assert_eq!(error.message, "`7 - 5 - 2` can be read in two ways: as `(7 - 5) - 2` or as `7 - (5 - 2)`");
    assert_eq!(reprint(&language, "e", "(7 - 5) - (2)").unwrap(), "(7 - 5) - 2");
    assert_eq!(reprint(&language, "e", &["1"; 2000].join(" - ")).unwrap_err().kind, DiagnosticKind::Limit);
}

#[test]
fn any_context_free_grammar_parses() {
    let palindromes = grammar("e ::= ε | a e a | b e b");
    assert_eq!(reprint(&palindromes, "e", "a b b b b a").unwrap(), "a b b b b a");
    assert_eq!(reprint(&palindromes, "e", "a b a").unwrap_err().kind, DiagnosticKind::UnexpectedEnd);
    let hidden_left_recursion = grammar("o ::= ε\ne ::= o e c | d");
    assert_eq!(reprint(&hidden_left_recursion, "e", "d c c").unwrap(), "d c c");
    let cyclic = grammar("f ::= e | y\ne ::= f | z");
    assert_eq!(reprint(&cyclic, "e", "y").unwrap(), "y");
    let layered = grammar("n : integer\ne ::= e + t | t\nt ::= t * f | f\nf ::= n | (e)");
    assert_eq!(reprint(&layered, "e", "((1 + 2)) * (3) + (4 * 5)").unwrap(), "(1 + 2) * 3 + 4 * 5");
    let dangling = grammar("e ::= s | if e then e | if e then e else e | (e)\nright then else");
    assert_eq!(reprint(&dangling, "e", "if s then (if s then s else s)").unwrap(), "if s then if s then s else s");
    assert_eq!(reprint(&dangling, "e", "if s then (if s then s) else s").unwrap(), "if s then (if s then s) else s");
}

#[test]
fn application_and_signs_read_as_in_ml() {
    let ml = Language::built_in("copl-evalml4").unwrap();
    for (text, printed) in [
        ("f (n-1) -2", "f (n - 1) - 2"),
        ("((f (-1)) x') (g y)", "f (-1) x' (g y)"),
        ("(fun x -> x) (fun x -> x)", "(fun x -> x) (fun x -> x)"),
        ("1 + (if true then 2 else (3 * - 4))", "1 + if true then 2 else 3 * -4"),
        ("(1 :: []) :: ((* a (* nested *) comment *) [])", "(1 :: []) :: []"),
    ] {
        assert_eq!(reprint(&ml, "e", text).as_deref(), Ok(printed));
    }
    assert_eq!(reprint(&ml, "Env", "f=()[fun x->x],y=-1::[]").unwrap(), "f = ()[fun x -> x], y = -1 :: []");
}

#[test]
fn an_abbreviation_never_stands_for_a_variable() {
    let simp = simp();
    let mut terms = simp.terms();
    let mut names = Abbreviations::default();
    for (name, text) in [("σ₁", "{x -> 5}"), ("k", "1 + 2")] {
        let readings = simp.parser().any_term(&mut terms, text).unwrap();
        names.define(simp.syntax(), &terms, name, &readings);
    }
    let parser = simp.parser().with_abbreviations(&names);
    let judgment = parser.judgment(&mut terms, "<k * 3, σ1[y <- 1]> => σ1(x)").unwrap();
    assert_eq!(simp.printer(&terms).text(judgment), "((1 + 2) * 3, {x -> 5, y -> 1}) ⇓ 5");
    assert_eq!(parser.judgment(&mut terms, "(k := 1, σ1) => σ1").unwrap_err().span.start, 3);
    assert_eq!(parser.judgment(&mut terms, "(skip, {k -> 1}) => σ1").unwrap_err().kind, DiagnosticKind::Capture);
}

#[test]
fn side_conditions_compute() {
    let simp = simp();
    let mut terms = simp.terms();
    for (text, value) in [
        ("2 + 3 × 4 = 14", "true"),
        ("7 > 5 = true", "true"),
        ("false = 7 ≤ 5", "true"),
        ("7 = 7 = false", "false"),
        ("-(2) - -3", "1"),
        ("-7 / 2", "-3"),
        ("-7 % 2", "-1"),
        ("{x -> 7}(x)", "7"),
        ("restore({x -> 1, y -> 2}, x, {})", "{y -> 2}"),
        ("not has({}, x) and max(1, abs(-4)) = 4", "true"),
        ("true or false", "true"),
        ("true and false", "false"),
        ("99999999999999999999 * 10 > 99999999999999999999", "true"),
    ] {
        let condition = simp.parser().condition(&mut terms, text).unwrap();
        let computed = simp.syntax().compute(&mut terms, condition).unwrap();
        assert_eq!(simp.printer(&terms).text(computed), value, "{text}");
    }
    let too_deep = format!("{}1{} = 1", "-(".repeat(500), ")".repeat(500));
    assert!(simp.parser().condition(&mut terms, &too_deep.replace("-(", "abs(")).is_err());
}
