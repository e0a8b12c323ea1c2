//! Large and endless inputs, with what each must give. The tests run them, and the benchmark times them.

use std::path::Path;
use std::process::{Command, Output};

pub struct Case {
    pub name: &'static str,
    /// A shell line, in which `$B` is the binary and `input` is the file.
    line: &'static str,
    input: String,
    status: i32,
    expected: &'static str,
}

impl Case {
    /// The case under a 2 GiB cap, with its input written to `folder`.
    pub fn command(&self, folder: &Path) -> Command {
        std::fs::write(folder.join("input"), &self.input).unwrap();
        let mut command = Command::new("sh");
        command.args(["-c", &format!("ulimit -v 2097152; {}", self.line)]).current_dir(folder);
        command.env("B", env!("CARGO_BIN_EXE_bigstep"));
        command
    }

    pub fn assert_outcome(&self, output: Output) {
        let (printed, message) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
        let shown: String = message.chars().chain(printed.chars()).take(1500).collect();
        assert_eq!(output.status.code(), Some(self.status), "{}: {shown}", self.name);
        assert!(printed.contains(self.expected) || message.contains(self.expected), "{}: {shown}", self.name);
        assert!(self.status == 0 || message.len() + printed.len() < 4000, "{} says too much: {shown}", self.name);
    }
}

const RESULT: &str = "$B derive input -f result";
const THERE_AND_BACK: &str = "for f in drv json; do $B derive input -o out.$f && $B check --json out.$f || exit; done";

fn repeated(count: usize, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect()
}

pub fn all() -> Vec<Case> {
    let case = |name, line, input: &str, status, expected| Case { name, line, input: input.into(), status, expected };
    let statements = format!("x := 0{}", "; x := x + 1".repeat(19_999));
    let sum = format!("x := 1{}", " + 1".repeat(4999));
    let variables = repeated(2000, |n| format!("v{n} := {n}; ")) + "z := v1999 + v1";
    let ifs = format!("{} x := 1 {}", "if 2 < 1 then skip else ".repeat(100), "fi ".repeat(100));
    let long_name = "N := 0; while N < 1000 do N := N + 1 od".replace('N', &"a".repeat(100_000));
    let proof = format!("{{true}} {}skip{} {{true}}", "if true then ".repeat(2000), " else skip fi".repeat(2000));
    let factorial = "n := 1000; f := 1; while n > 0 do f := f * n; n := n - 1 od";
    let nested = |open: &str| format!("x := {}1{}", open.repeat(200_000), ")".repeat(200_000));
    let doubling = repeated(60, |n| format!("C{} = C{n}; C{n}\n", n + 1)) + "C0 = skip\n(C60, {}) ⇓ {}\n";
    let pairs =
        "language l\nt ::= z | p(t, t)\njudgment t to t'  given t\nrule Grow\n  p(t, t) to t'\n  ---\n  t to t'\n";
    let branching = "language l\nn : integer\njudgment n to n'  given n\nrule End\n  0 to 0\n\
        rule Both\n  n1 to n2  n1 to n3\n  --- where n > 0, n1 = n - 1\n  n to n2\n";
    let choices = "language l\nn : integer\njudgment n to n'  given n\nrule End  may overlap\n  0 to 0\n\
        rule A  may overlap\n  n1 to n2\n  --- where n > 0, n1 = n - 1\n  n to n2\nrule B\n  n1 to n2\n  --- where n > 0, n1 = n - 1\n  n to n2\n";
    let substituting = "language l\nx : identifier\nt ::= x | s(t)\njudgment t at x to t'  given t, x\n\
        rule Grow\n  t[s(x)/x] at x to t'\n  ---\n  t at x to t'\n";
    let ambiguous = "language l\ne ::= a | e e | e e e\njudgment e ok  given e\nrule Ok\n  e ok\n";
    // Each sort must remember which letters it has not seen, so the automaton has a state for each set.
    let letters =
        |skipped: usize| repeated(20, |n| if n == skipped { String::new() } else { format!("l{n} sort{skipped} | ") });
    let states = repeated(20, |n| format!("sort{n} ::= {}end{n}\n", letters(n)))
        + &format!("language l\ne ::= z{}\njudgment e ok\n", repeated(20, |n| format!(" | sort{n}")));
    let sharing = "language l\nn : integer\nt ::= z | p(t, t)\njudgment n to t  given n\nrule End\n  0 to z\n\
        rule Pair\n  n1 to t\n  --- where n > 0, n1 = n - 1\n  n to p(t, t)\n";
    let unary = |other: &str, term: &str| {
        format!("language l\nt ::= z | {other}\njudgment t ok  given t\nrule Ok\n  {term} ok\n")
    };
    let deep_rule = unary("s(t)", &format!("{}z{}", "s(".repeat(200_000), ")".repeat(200_000)));
    let long_token = unary(&"k".repeat(200_000), "z");
    let deep_grammar = format!("S -> {}a | b{}", "( ".repeat(50_000), " )".repeat(50_000));
    let counting = "x := 0; while true do x := x + 1 od";
    let huge_stuck = format!("x := {}; y := z", "7".repeat(90_000));
    vec![
        case("20,000 statements", RESULT, &statements, 0, "{x -> 19999}"),
        case("20,000 statements, written and checked", THERE_AND_BACK, &statements, 0, "\"judgments\":99997"),
        case("a sum of 5,000 terms", RESULT, &sum, 0, "{x -> 5000}"),
        case("a sum of 5,000 terms, written and checked", THERE_AND_BACK, &sum, 0, "\"judgments\":10000"),
        case(
            "a sum of 5,000 terms, stuck",
            RESULT,
            &(sum.replace("x := 1", "(x := 1") + ", {}) ⇓ {}"),
            1,
            "(x := … + 1 + 1",
        ),
        case("20,000 statements, drawn", "$B derive input -o out.svg", &statements, 0, "2000 are drawn"),
        case(
            "20,000 statements in small steps, drawn",
            "$B trace input --derivations --max-judgments 500 -o out.html",
            &statements,
            0,
            "59,998",
        ),
        case("2,000 variables", RESULT, &variables, 0, "z -> 2000}"),
        case("2,000 variables, written and checked", THERE_AND_BACK, &variables, 0, "\"judgments\":6004"),
        case("100 nested ifs", RESULT, &ifs, 0, "{x -> 1}"),
        case("1000 factorial", RESULT, factorial, 0, "{f -> 40238726007709377354370243392300398571937486421071"),
        case("1000 factorial, written and checked", THERE_AND_BACK, factorial, 0, "\"judgments\":13010"),
        case("200,000 nested parentheses", RESULT, &nested("("), 0, "{x -> 1}"),
        case("200,000 nested negations", RESULT, &nested("-("), 0, "{x -> 1}"),
        case("200,000 parentheses left open", RESULT, &"(".repeat(200_000), 2, "but the text ends here"),
        case(
            "a numeral of 5 million digits",
            RESULT,
            &"7".repeat(5_000_000),
            2,
            "5000000 digits, and the limit is 100000",
        ),
        case("a long name in a long loop", "$B derive input -f outline", &long_name, 2, "long names and numbers take"),
        case("a long name in a long trace", "$B trace input -f json", &long_name, 2, "long names and numbers take"),
        case(
            "a proof whose implications pass the limit",
            "$B derive -l simp-hoare input -f result --max-number-memory 4",
            &proof,
            2,
            "--max-number-memory",
        ),
        case("endless counting", RESULT, counting, 1, "out of fuel"),
        case("endless squaring", RESULT, "x := 2; while true do x := x * x od", 2, "more than 100000 digits"),
        case("endless tripling", RESULT, "x := 1; while true do x := x * 3 od", 2, "--max-number-memory"),
        case(
            "abbreviations that double 60 times",
            "$B check input",
            &doubling,
            2,
            "written out, `C21` has more than 16 MiB",
        ),
        case("rules that double a term for ever", "$B derive -l input -e z -f result", pairs, 1, "out of fuel"),
        case("a test of rules that never end", "$B test -l input --no-failures", pairs, 0, "no more were tried"),
        case("rules that branch 60 deep", "$B derive -l input -e 60 -f result", branching, 1, "out of fuel"),
        case("rules with 2⁶⁰ choices", "$B derive -l input -e '60 to 1' -f result", choices, 1, "the fuel ran out"),
        case(
            "rules that substitute for ever",
            "$B derive -l input -e 'y at y to ?' -f result",
            substituting,
            2,
            "limit",
        ),
        case(
            "a grammar with countless readings",
            "$B derive -l input -e \"$(yes a | head -500)\"",
            ambiguous,
            2,
            "too many readings",
        ),
        case(
            "a result that doubles 60 times",
            "$B derive -l input -e 60 -f result --max-expansion 1",
            sharing,
            2,
            "too long to print",
        ),
        case("a rule nested 200,000 deep", "$B test -l input --no-failures", &deep_rule, 2, "nest more than 100 deep"),
        case("a token of 200,000 letters", "$B lint input", &long_token, 1, "no rule is about `kkk"),
        case("endless counting, to a file", "$B derive input -o out.drv", counting, 1, "tree is not written"),
        case("a huge number in a message", "$B derive input -f result", &huge_stuck, 1, "x -> ⟨about 90001 digits⟩"),
        case("a grammar nested 50,000 deep", "$B grammar report input", &deep_grammar, 2, "at most 500 symbols"),
        case(
            "2,000 lines with no judgment",
            "$B check input | tail -n 9",
            &"-> (x := 1, {})\n".repeat(2000),
            0,
            "the rest was not tried",
        ),
        case("a grammar with a million states", "$B rules -l input", &states, 2, "more than 20000 states"),
    ]
}
