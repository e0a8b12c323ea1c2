//! Notations as courses type them, ocamlyacc files, and what is refused.

use bigstep_grammar::*;

use crate::{compare, parse, read};

/// The productions, with each terminal in quotes.
fn shape(file: &GrammarFile) -> String {
    let grammar = file.grammar();
    let symbol = |&symbol: &Symbol| match symbol {
        Symbol::Terminal(terminal) => format!(" '{}'", grammar.terminal_name(terminal)),
        Symbol::Nonterminal(inner) => format!(" {}", grammar.nonterminal_name(inner)),
    };
    let rule = |lhs| {
        let alternatives = grammar
            .alternatives(lhs)
            .iter()
            .map(|&id| grammar.production(id).rhs.iter().map(symbol).collect::<String>());
        format!("{}:{}", grammar.nonterminal_name(lhs), alternatives.collect::<Vec<_>>().join(" |"))
    };
    grammar.nonterminals().map(rule).collect::<Vec<_>>().join(" / ")
}

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    let wrong = cases.iter().map(|&(text, wanted)| (text, shape(&read(text)), wanted)).filter(|case| case.1 != case.2);
    let wrong: Vec<_> = wrong.collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn signs_and_layouts() {
    let wanted = "S: 'a' T | / T: 'b'";
    let texts = [
        "S -> a T | ε\nT -> b",
        "S = a T | epsilon\nT = b",
        "S :: = a T |\nT :: = b",
        "S → aT | λ    T → b",
        "S -> a T | ε T -> b",
        "S -> aT | ϵ; T -> b",
        "S->aT|ε,T->b.",
        "S -> a T . S -> . T -> b .",
        "S : a T\n  | %empty\n  ;\nT : b ;",
        "S ::=\n  | a T\n  | \"\"\nT ::= b",
        "S -> a T\n  -> ε\nT -> b",
        "1. S -> a T\n2. S -> ε\n(3) T -> b",
        "# a comment\nS -> a T | ε   # another\n/* and\nmore */\n// yet more\nT -> b // the last one",
        "\u{feff}S -> a T | ε\r\nT -> b\r\n",
        "S \\rightarrow aT \\mid \\epsilon \\\\ T \\to b",
        "\\begin{align*}\nS &\\rightarrow \\texttt{a}\\, T \\mid \\varepsilon \\\\\nT &\\rightarrow b\n\\end{align*}",
        "$S \\to aT \\mid \\epsilon$\n\n$T \\to b$",
        "`S -> a T \\| ε`, `T -> b`",
        "S\u{a0}→\u{a0}a\u{a0}T | ε\nT → b",
    ];
    check(&texts.map(|text| (text, wanted)));
}

#[test]
fn where_symbols_end() {
    check(&[
        ("E -> TE'\nE' -> +TE' | ε\nT -> (E) | id", "E: T E' / E': '+' T E' | / T: '(' E ')' | 'id'"),
        ("E → T E′\nE’ → + T | ε\nT → x", "E: T E' / E': '+' T | / T: 'x'"),
        ("S -> aSb | ab", "S: 'a' S 'b' | 'a' 'b'"),
        ("S -> 0S1 | 01", "S: '0' S '1' | '0' '1'"),
        ("S -> SS+ | SS* | a", "S: S S '+' | S S '*' | 'a'"),
        ("S -> (S)S | ()", "S: '(' S ')' S | '(' ')'"),
        ("S -> abc | abd", "S: 'a' 'b' 'c' | 'a' 'b' 'd'"),
        ("B -> true | false | zero", "B: 'true' | 'false' | 'zero'"),
        (
            "E -> E PLUS T | LPAREN E RPAREN\nT -> True | LT | E",
            "E: E 'PLUS' T | 'LPAREN' E 'RPAREN' / T: 'True' | 'LT' | E",
        ),
        ("S -> print(id, id) | id := E;\nE -> n", "S: 'print' '(' 'id' ',' 'id' ')' | 'id' ':=' E ';' / E: 'n'"),
        ("<not m> ::= b<not m> | < not  m >a | <id>", "<not m>: 'b' <not m> | <not m> 'a' | '<id>'"),
        ("⟨e⟩ ::= ⟨e⟩ <= ⟨e⟩ | x < y > z", "<e>: <e> '<=' <e> | 'x' '<' 'y' '>' 'z'"),
        ("if-stmt -> if-stmt - x | y", "if-stmt: if-stmt '-' 'x' | 'y'"),
        ("B -> B || B | B '|' B | \"else if\"", "B: B '||' B | B '|' B | 'else if'"),
        ("B -> B1 1 { B.val = B1.val } | 0", "B: B '1' | '0'"),
        ("C ::= C1 ; C2 | skip", "C: C ';' C | 'skip'"),
        ("D -> 0 | 1 | ... | 4", "D: '0' | '1' | '2' | '3' | '4'"),
        ("M -> (* M *) | ( M * ) | M sq) | ' M | M //", "M: '(*' M '*)' | '(' M '*' ')' | M 'sq)' | ''' M | M '//'"),
    ]);
}

#[test]
fn a_production_sign_can_be_a_terminal() {
    check(&[
        ("T -> T -> T | ( T -> T ) | int", "T: T '->' T | '(' T '->' T ')' | 'int'"),
        ("E -> fun x -> E | fun X -> E | x", "E: 'fun' 'x' '->' E | 'fun' 'X' '->' E | 'x'"),
        ("S = L = R | R\nL = * R | id\nR = L", "S: L '=' R | R / L: '*' R | 'id' / R: L"),
        ("S -> T // . T -> id . T -> num .", "S: T '//' / T: 'id' | 'num'"),
        ("S -> E ;\nE -> n", "S: E ';' / E: 'n'"),
    ]);
}

#[test]
fn the_other_reading_can_be_asked_for() {
    let with = |text, symbols| {
        let mut options = ReadOptions::default();
        options.symbols = Some(symbols);
        shape(&GrammarFile::read(text, &options).unwrap())
    };
    assert_eq!(with("S -> aS | abc", SymbolStyle::Words), "S: 'aS' | 'abc'");
    assert_eq!(with("S -> id | xy S", SymbolStyle::Letters), "S: 'i' 'd' | 'x' 'y' S");
    check(&[("%symbols letters\nS -> id", "S: 'i' 'd'")]);
    let beside = ReadOptions::default().beside(&read("S -> xSy | ε"));
    assert_eq!(shape(&GrammarFile::read("S -> xxyy", &beside).unwrap()), "S: 'x' 'x' 'y' 'y'");
    assert!(read("S -> aS | b").notes()[0].contains("`aS` is several"));
    assert!(read("<s> ::= <Term> | x\n<term> ::= y").notes()[0].contains("`<Term>` has no rule"));
}

#[test]
fn ebnf_where_it_cannot_be_mistaken() {
    let cases = [
        ("<expr> ::= <term> [( + | - ) <expr>]\n<term> ::= x", "E -> x | x + E | x - E"),
        ("E -> T { + T }\nT -> x | ( E )", "E -> E + T | T, T -> x | ( E )"),
        ("E -> x (, x)*", "E -> x | E , x"),
        ("block -> { stmt* }\nstmt -> x y? | block+ z", "B -> { L }, L -> S L | ε, S -> x | x y | P z, P -> B | B P"),
        ("e = \"x\", { \"+\", \"x\" }, [ \";\" ] ;", "E -> L | L ';'\nL -> x | L + x"),
        ("S -> if b then S [ else S ] | x", "S -> if b then S | if b then S else S | x"),
        ("%ebnf\nS -> { a } [ b ]", "S -> a S | b | ε"),
    ];
    for (ebnf, bnf) in cases {
        assert_eq!(compare(&read(ebnf), &read(bnf), 9).witness.map(|w| w.text), None, "{ebnf}");
    }
    check(&[
        ("E -> { E } | id [ E ] | ( E )", "E: '{' E '}' | 'id' '[' E ']' | '(' E ')'"),
        ("R -> R* | (R)* | R+R | a", "R: R '*' | '(' R ')' '*' | R '+' R | 'a'"),
        ("S -> ( S | x ] | y )", "S: '(' S | 'x' ']' | 'y' ')'"),
        ("B -> ( | ) | [ | ]", "B: '(' | ')' | '[' | ']'"),
        ("%bnf\nE -> x { , x }", "E: 'x' '{' ',' 'x' '}'"),
    ]);
}

#[test]
fn errors_have_a_place_and_a_reason() {
    let cases = [
        ("", "the grammar has no rules", ""),
        ("S -> a\nT - > b", "this line is not a rule", "T - > b"),
        ("%lefty +\nS -> a", "unknown declaration `%lefty +`", "%lefty +"),
        ("%start X\nS -> a", "the start symbol `X` has no rule", "%start X"),
        ("%left +\n%right +\nS -> a", "`+` has two precedences", "%right +"),
        ("S -> - S %prec NEG | a", "`NEG` has no precedence", "NEG"),
        ("%token x /(a/\nS -> x", "`/(a/` cannot define a token: unclosed group", "%token x /(a/"),
        ("%ebnf\nS -> [ a", "this `[` has no partner", "["),
        ("S -> a | ...", "cannot tell what the dots stand for", "..."),
        ("S -> a { $1 } b", "attribute equations must end their alternative", "b"),
        ("%token A\n%%\ns: A %prec B {}", "`B` has no precedence", "B"),
        ("%token A\n%%\ns: A { \"}\" ", "this action is never closed", "{"),
        ("%token A\n%%\nA: A {}", "`A` is a token, and cannot have a rule", "A"),
        ("%token A\n%%\ns: x = A {}", "`=` has no meaning in an ocamlyacc file", "="),
        ("%token A\n%%\ns: A {} t A {}", "an action must end its alternative", "t"),
    ];
    for (text, message, place) in cases {
        let error = GrammarFile::read(text, &ReadOptions::default()).unwrap_err();
        assert_eq!((error.message.as_str(), &text[error.span.unwrap_or(0..0)]), (message, place));
    }
}

pub const CALCULATOR: &str = "%{ let brace = \"%}\" (* %} *) %}\r
%token <int -> [`A] list> INT /* a comment */\r
%token PLUS, MINUS; // another\r
%left PLUS MINUS\r
%nonassoc NEG\r
%start main other\r
%type <unit> main other\r
%%\r
main: expr { print_string \"}\\\"\"; ignore '}'; ignore '\"'; f x' { a = 1 } (* } *) {|}|} } ;\r
other: | error { () } | { () }\r
expr:\r
  | INT { fun (x : 'a) -> x }\r
  | expr PLUS expr { () }\r
  | MINUS expr { () } %prec NEG\r
%%\r
let trailer = '{'";

#[test]
fn an_ocamlyacc_file() {
    let file = read(CALCULATOR);
    assert_eq!(shape(&file), "main: expr / other: 'error' | / expr: 'INT' | expr 'PLUS' expr | 'MINUS' expr");
    assert_eq!(file.grammar().starts().len(), 2);
    assert_eq!(parse(CALCULATOR, "- 1 + INT PLUS 3").trees[0].tree.grouping, "((- 1) + INT) PLUS 3");
    assert_eq!(parse(&file.to_string(), "- 1 + 2").count.to_u64(), Some(1), "{file}");
}

/// Each of these once took time that grew with the square of its length.
#[test]
fn long_runs_of_notation_are_read_in_one_pass() {
    let refusal = |text: String| GrammarFile::read(&text, &ReadOptions::default()).unwrap_err().message;
    let too_long = "a production may have at most 500 symbols";
    assert_eq!(refusal(format!("S -> a{}", " /*".repeat(20_000))), too_long);
    assert_eq!(refusal(format!("S -> a{} | b", " # so on".repeat(10_000))), too_long);
    assert_eq!(refusal(format!("S \\to {}", "\\begin{".repeat(10_000))), too_long);
    assert_eq!(refusal(format!("S -> {}| Item\nItem -> a", "Item* ".repeat(10_000))), too_long);
    let nested = format!("S -> {}b{}", "( a | ".repeat(10_000), " )*".repeat(10_000));
    assert_eq!(refusal(nested), "a grammar may have at most 10000 productions");
    let hyphenated: String = (0..2_000).map(|number| format!("n-{number} -> a\n")).collect();
    assert_eq!(refusal(format!("{hyphenated}S -> {}", "a-b ".repeat(10_000))), too_long);
    let declared = "a grammar's declarations may have at most 20000 words";
    assert_eq!(refusal(format!("%token a{}\nS -> a", " 'b'".repeat(20_000))), declared);
    assert_eq!(refusal("%skip /#/\n".repeat(51) + "S -> a"), "a grammar may have at most 50 regular expressions");
}
