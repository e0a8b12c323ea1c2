//! Languages other than SIMP, `extends` and the lint.

use std::fs;

use bigstep_semantics::BUILT_IN;

use crate::support::{Run, bigstep, bigstep_with_input, repository};

fn derive_in(language_file: &str, program: &str, format: &str) -> Run {
    bigstep_with_input(&["derive", "-l", "-", "-e", program, "-f", format], language_file)
}

fn lint(language_file: &str) -> String {
    bigstep_with_input(&["lint", "-"], language_file).exits(1)
}

/// Spells each of `words` backwards with a `q`, wherever it stands as a whole word.
fn renamed(text: &str, words: &[&str]) -> String {
    let is_word = |c: char| c.is_ascii_alphanumeric();
    let chars: Vec<char> = text.chars().collect();
    let pieces = chars.chunk_by(|&a, &b| is_word(a) == is_word(b)).map(String::from_iter);
    pieces
        .map(|piece| if words.contains(&piece.as_str()) { piece.chars().rev().chain(['q']).collect() } else { piece })
        .collect()
}

#[test]
fn simp_with_every_keyword_and_rule_renamed_gives_the_same_trees() {
    let simp = bigstep_semantics::Language::built_in("simp").unwrap();
    let syntax = simp.syntax();
    let keywords =
        syntax.tokens().map(|token| syntax.token(token).text()).filter(|text| text.starts_with(char::is_alphabetic));
    let words: Vec<&str> = keywords.chain(simp.rules().iter().flat_map(|rule| rule.name.split('-'))).collect();
    assert!(["while", "true", "in", "BinOp", "Let"].iter().all(|word| words.contains(word)));
    let language = renamed(&bigstep(&["languages", "simp"]).exits(0), &words);
    let mut trees = String::new();
    for (program, status) in [
        ("i := 0; while i < 2 & not false do let k = -i in i := i + 1 od", 0),
        ("if not true or 1 = 2 then skip else if true or false then skip else skip fi fi", 0),
        ("(let x = 1 in skip); y := x", 1),
    ] {
        let original = bigstep(&["derive", "-e", program, "-f", "outline"]);
        let copy = derive_in(&language, &renamed(program, &words), "outline");
        assert_eq!(copy.stderr, renamed(&original.stderr, &words));
        trees += &original.stdout;
        assert_eq!(copy.exits(status), renamed(&original.stdout, &words));
    }
    assert!(simp.rules().iter().all(|rule| trees.contains(&format!("by {}\n", rule.name))), "{trees}");
}

#[test]
fn shipped_languages_have_no_warnings() {
    let examples =
        fs::read_dir(repository("examples")).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    for language in
        BUILT_IN.iter().map(|(name, _)| name.to_string()).chain(examples.filter(|path| path.ends_with(".lang")))
    {
        assert!(bigstep(&["lint", &language]).exits(0).ends_with("no warnings\n"));
    }
}

#[test]
fn other_languages_derive() {
    for (language, program, memory, result) in [
        ("examples/miniml.lang", "let y = 2 in let f = fun x -> x + y in let y = 5 in f y", "", "7"),
        ("examples/miniml.lang", "let rec f n = if n < 2 then 1 else n * f (n-1) in f 21", "", "51090942171709440000"),
        ("examples/miniml.lang", "fun x -> y", "y = 1", "<y = 1, fun x -> y>"),
        ("simp-angle", "⟨x := x + 1, {x -> 1}⟩ → ?", "", "{x ↦ 2}"),
        ("copl-evalml1", "3 + if -23 < -2 * 8 then 8 else 2 + 4", "", "11"),
        ("copl-evalml3", "let twice = fun f -> fun x -> f (f x) in twice twice (fun x -> x * x) 2", "", "65536"),
        ("copl-evalml4", "match l with [] -> l | h :: t -> t :: l", "l = 0, l = 1 :: []", "[] :: 1 :: []"),
        ("copl-while", "while (0 < i && !false) do s := s + i; i := i - 1", "s = 0, i = 3", "s = 6, i = 0"),
    ] {
        let mut arguments = vec!["derive", "-l", language, "-e", program, "-f", "result"];
        arguments.extend(["-m", memory].iter().filter(|_| !memory.is_empty()));
        assert_eq!(bigstep(&arguments).exits(0), format!("{result}\n"));
    }
    bigstep(&["derive", "-l", "copl-while", "-e", "x := 1"]).fails(1, "stuck: `x` is unset here");
    bigstep(&["derive", "-l", "copl-typingml4", "-e", "|- 1 : ?"]).fails(2, "can be checked but not derived");
}

#[test]
fn an_extension_replaces_and_removes_rules() {
    let strict = "language strict\nextends simp\nremove And-True\nrule And-False\n  (B, m) ⇓ b1  (B', m) ⇓ b2\n  --- where b = (b1 and b2)\n  (B & B', m) ⇓ b";
    assert_eq!(derive_in(strict, "true & true", "result").exits(0), "true\n");
    derive_in(strict, "false & x < 1", "result").fails(1, "`x` is unset");

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("strict.lang"), strict).unwrap();
    let mine = folder.path().join("mine.lang");
    fs::write(&mine, "language mine\nextends strict\nwrite & as ∧\n").unwrap();
    assert!(
        bigstep(&["derive", "-l", mine.to_str().unwrap(), "-e", "true & true", "-f", "outline"])
            .exits(0)
            .starts_with("(true ∧ true, {}) ⇓ true  by And-False")
    );
}

#[test]
fn the_evaluator_comes_back_to_a_choice() {
    let choice = "language choice\nextends simp\nE += either E E end\nrule Left\n  (E, m) ⇓ N\n  ---\n  (either E E' end, m) ⇓ N\nrule Right  may overlap\n  (E', m) ⇓ N\n  ---\n  (either E E' end, m) ⇓ N";
    assert_eq!(derive_in(choice, "either 1 2 end", "result").exits(0), "1\n");
    assert_eq!(derive_in(choice, "x := either 0 2 end; y := 6 / x", "result").exits(0), "{x -> 2, y -> 3}\n");
    assert_eq!(derive_in(choice, "(either 1 2 end + either 10 20 end, {}) ⇓ 12", "result").exits(0), "12\n");
    derive_in(choice, "(either 1 2 end, {}) ⇓ 3", "result").fails(1, "stuck");
}

#[test]
fn substitution_respects_binders() {
    let lambda = "language lambda\nx : identifier\nt ::= x | λx.t @binds(x, t) | t t @apply | (t)\nright .\nleft @apply\n\
        judgment t ⇓ t'  given t\nrule Var\n  x ⇓ x\nrule Abs\n  λx.t ⇓ λx.t\nrule App\n  t1 ⇓ λx.t   t[t2/x] ⇓ t'\n  ---\n  t1 t2 ⇓ t'";
    assert_eq!(derive_in(lambda, "(λx.λy.x y) y", "result").exits(0), "λy1.y y1\n");
    assert_eq!(derive_in(lambda, "(λx.λx.x) z", "result").exits(0), "λx.x\n");
    derive_in(lambda, "(λx.x x) (λx.x x)", "result").fails(1, "diverges");
}

#[test]
fn the_lint_names_each_fault_with_its_place() {
    let base = "language faulty\nn : integer\nop ::= + | ^\ne ::= n | e op e | double e | (e)\njudgment e ⇓ n  given e\nrule Num\n  n ⇓ n\n";
    let report = lint(&format!(
        "{base}rule Op\n  e1 ⇓ n1  e3 ⇓ n2\n  --- where n1 op n2 = n\n  e1 op e2 ⇓ n\nrule Zero\n  0 ⇓ n\njudgment e small\n"
    ));
    for expected in [
        "the grammar is ambiguous: `1 + 1 + 1` can be read in two ways: as `(1 + 1) + 1` or as `1 + (1 + 1)`\n --> standard input:4:11",
        "a side condition applies `^`, which has no meaning\n --> standard input:3:12",
        "no rule is about `double e`\n --> standard input:4:20",
        "rule Op can be checked but not run: premise 2 needs `e3` before anything determines it\n --> standard input:8:6",
        "rule Zero can be checked but not run: the result needs `n` but nothing determines it",
        "rules Num and Zero may overlap",
        "no rule concludes `e small`",
    ] {
        assert!(report.contains(expected), "no {expected:?} in:\n{report}");
    }
    // On load the same warnings go to standard error, and the command goes on.
    assert_eq!(derive_in(base, "1", "result").fails(0, "warning: no rule is about `double e`").stdout, "1\n");
}

#[test]
fn copl_homework_checks_as_it_is_written() {
    let less = "if 3 < 4 then -1 else 2 evalto -1 by E-IfT { // the guard holds\n  3 < 4 evalto true by E-Lt {\n    \
        3 evalto 3 by E-Int {}; 4 evalto 4 by E-Int {};\n    3 is less than 4 by B-Lt {}\n  };\n  -1 evalto -1 by E-Int {}\n};\n";
    let apply = "def $env1 = y = 2;\n$env1 |- (fun x -> y) 1 evalto 2 by E-App {\n  $env1 |- fun x -> y evalto (y = 2)[fun x -> y] by E-Fun {};\n  \
        $env1 |- 1 evalto 1 by E-Int {};\n  $env1, x = 1 |- y evalto 2 by E-Var2 { y = 2 |- y evalto 2 by E-Var1 {} }\n}\n";
    let newest = "x = 1, x = 2 :: [] |- x evalto 2 :: [] by E-Var {}";
    let typing = "|- fun x -> x : int list -> int list by T-Abs { x : int list |- x : int list by T-Var {} }";
    let store = "skip; x := 3 changes x = 0, y = 1 to x = 3, y = 1 by C-Seq {\n  skip changes x = 0, y = 1 to x = 0, y = 1 by C-Skip {};\n  \
        x := 3 changes x = 0, y = 1 to x = 3, y = 1 by C-Assign { x = 0, y = 1 |- 3 evalto 3 by A-Const {} } }";
    for (game, text, judgments, right, wrong, line) in [
        ("evalml1", less, 6, "is less", "is not less", 2),
        ("evalml3", apply, 5, "by E-Var2", "by E-Var1", 5),
        ("evalml4", newest, 1, "evalto 2 :: []", "evalto 1", 1),
        ("typingml4", typing, 2, "-> int list by", "-> int by", 1),
        ("while", store, 4, "to x = 3, y = 1", "to y = 1, x = 3", 3),
    ] {
        let check = |text: &str, status| -> serde_json::Value {
            let run = bigstep_with_input(&["check", "-l", &format!("copl-{game}"), "--json", "-"], text);
            serde_json::from_str(&run.exits(status)).unwrap()
        };
        assert_eq!(check(text, 0)["judgments"], judgments);
        assert_eq!(check(&text.replace(right, wrong), 1)["errors"][0]["line"], line, "{game}");
    }
}

#[test]
fn side_conditions_on_terms_of_the_language_read_back() {
    let typing = "language l\nx : identifier\nt ::= Nat | t * t | (t)\nleft *\nΓ ::= ∅ | Γ, x : t\ne ::= x | z | both e e\n\
        judgment Γ ⊢ e : t  given Γ, e\nrule Zero\n  Γ ⊢ z : Nat\nrule Var\n  Γ(x) = t\n  ---\n  Γ ⊢ x : t\n\
        rule Both\n  Γ ⊢ e1 : t  Γ ⊢ e2 : t\n  --- where t != Nat\n  Γ ⊢ both e1 e2 : t\n";
    let folder = tempfile::tempdir().unwrap();
    let language = folder.path().join("l.lang").display().to_string();
    fs::write(&language, typing).unwrap();
    let outline = derive_in(typing, "p : Nat * Nat ⊢ both p p : ?", "outline").exits(0);
    assert!(
        outline.contains("(p : Nat * Nat)(p) = Nat * Nat\n") && outline.contains("Nat * Nat != Nat\n"),
        "{outline}"
    );
    bigstep_with_input(&["check", "-l", &language, "-"], &outline).exits(0);
    bigstep_with_input(&["check", "-l", &language, "-"], outline.replace("(p) = Nat * Nat", "(p) = Nat")).exits(1);
    assert_eq!(derive_in(typing, "⊢ z : ?", "result").exits(0), "Nat\n");
    derive_in(typing, "p : Nat * Nat ⊢ both p z : ?", "result")
        .fails(1, "rule Both needs `p : Nat * Nat ⊢ z : Nat * Nat`");
}

#[test]
fn substituting_a_look_alike_is_pointed_out() {
    let language = "language l\nx : identifier\nv ::= z | p(v, v)\ne ::= x | z | p(e, e) | let x e1 e2\njudgment e ⇓ v  given e\n\
        rule Let\n  e1 ⇓ v1  e2[v1/x] ⇓ v\n  ---\n  let x e1 e2 ⇓ v\n";
    assert!(lint(language).contains("rule Let puts a `v` for a variable in `e`, but not every `v` is one"));
    bigstep_with_input(&["lint", "-"], language.replace("x | z |", "x | v |")).exits(0);
}

#[test]
fn capitalised_truth_values_and_a_closing_answer_are_read() {
    let work = "(1 < 2, {}) => True by Rel\n  (1, {}) => 1\n  (2, {}) => 2\n\nAnswer: r = 6, n = 2\n";
    assert!(bigstep_with_input(&["check", "-"], work).exits(0).contains("valid, 3 judgments"));
    bigstep_with_input(&["check", "-"], work.replace("True", "False")).exits(1);
}

#[test]
fn a_branch_of_the_wrong_type_is_not_called_a_swap() {
    let language = "language l\nt ::= Nat | Bool\ne ::= yes | zero | one | if e e e\njudgment e : t  given e\nrule Yes\n  yes : Bool\n\
        rule Zero\n  zero : Nat\nrule One\n  one : Nat\nrule If\n  e1 : Bool  e2 : t  e3 : t\n  ---\n  if e1 e2 e3 : t\n";
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("l.lang").display().to_string();
    fs::write(&file, language).unwrap();
    let work = "if yes one zero : Nat\n  yes : Bool\n  one : Bool\n  zero : Nat\n";
    bigstep_with_input(&["check", "-"], work).fails(2, "-l NAME|FILE picks another language");
    let report = bigstep_with_input(&["check", "-l", &file, "-"], work).exits(1);
    assert!(report.contains("should be `Nat` here, not `Bool`") && !report.contains("swapped"), "{report}");
}
