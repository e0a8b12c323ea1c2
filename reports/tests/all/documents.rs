//! Documents built through the library, as graders and traces build them.

use bigstep_derive::{Checked, Derivation, Evaluator};
use bigstep_reports::{Document, Error, Figure, Format, Line, Mark, Notice, Options, Package};
use bigstep_semantics::{Language, Terms};

const FORMATS: [Format; 5] = [Format::Tree, Format::Html, Format::Svg, Format::Latex, Format::Typst];

fn derive(language: &Language, program: &str) -> (Terms, Checked) {
    let mut terms = language.terms();
    let goal = language.goal(&mut terms, program, None).unwrap();
    let checked = Evaluator::new(language).derive(&mut terms, goal).unwrap().derived().unwrap();
    (terms, checked)
}

fn simp() -> Language {
    Language::built_in("simp").unwrap()
}

fn draw(language: &Language, terms: &mut Terms, figure: Figure, format: Format, options: &Options) -> String {
    Document::new(language, "Title").figure(figure).render(terms, format, options).unwrap().text
}

#[test]
fn only_a_checked_derivation_goes_without_a_verdict() {
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "x := 1");
    for format in FORMATS {
        let mut drawn = |figure| draw(&simp, &mut terms, figure, format, &Options::default());
        assert!(!drawn(Figure::checked(&checked)).contains("Not checked."));
        assert!(drawn(Figure::unchecked(&checked, " ")).contains("Not checked."), "{format:?}");
        assert!(drawn(Figure::unchecked(&Derivation::new(), "It is empty.")).contains("It is empty."));
    }
}

#[test]
fn a_fragment_has_step_numbers_and_nothing_inline() {
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "x := 1 + 2");
    let mut figure = Figure::unchecked(&checked, "Invalid.");
    figure.mark(checked.steps().nth(2).unwrap(), Mark::Wrong, "`1 + 2` is 3");
    let mut options = Options::default();
    (options.fragment, options.id_prefix) = (true, "p1".to_owned());
    let html = draw(&simp, &mut terms, figure, Format::Html, &options);
    for expected in ["bs-barred\" data-step=\"0\"", "bs-wrong\" data-step=\"2\"", "bs-note bs-wrong", "id=\"p1-0-d0\""]
    {
        assert!(html.contains(expected), "{expected} in {html}");
    }
    assert!(!html.contains("style") && !html.contains("<script"), "{html}");
}

#[test]
fn markup_in_any_text_is_escaped() {
    const TEXT: &str = "<i>\\input{x}%$#&\"\x1b";
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "x := 1");
    let mut derivation = checked.into_derivation();
    let root = derivation.root().unwrap();
    let unreadable = derivation.push(None, None, &[root]);
    let mut figure = Figure::unchecked(&derivation, TEXT);
    figure.mark(root, Mark::Remark, TEXT).label(root, TEXT).unreadable(unreadable, TEXT);
    let mut document = Document::new(&simp, TEXT);
    document.heading(TEXT).paragraph(TEXT).line(Line::new().words(TEXT)).figure(figure);
    let markup = "&lt;i&gt;\\input{x}%$#&amp;&quot;\u{fffd}";
    let escaped = [
        ("<i>\\input{x}%$#&\"\u{fffd}", 7),
        (markup, 9),
        (markup, 8),
        (r"$<$i$>$$\backslash$input$\{$x$\}$\%\$\#\&\texttt{\char34}\texttt{[U+FFFD]}", 7),
        ("<i>\\\\input{x}%$#&\\\"\u{fffd}", 8),
    ];
    for (format, (expected, count)) in FORMATS.into_iter().zip(escaped) {
        let text = document.render(&mut terms, format, &Options::default()).unwrap().text;
        assert!(text.matches(expected).count() >= count, "{format:?}: {text}");
        assert_eq!(text.matches(expected).count(), text.matches("\u{fffd}").count() + text.matches("FFFD").count());
        assert!(!text.contains('\x1b'));
    }
}

#[test]
fn a_document_holds_headings_lines_and_figures_in_order() {
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "x := 1");
    let root = checked.conclusion().unwrap();
    let mut document = Document::new(&simp, "Trace");
    document.heading("Step 1").line(Line::new().term(root.parts[0]).symbol("→").term(root.parts[2]));
    document.figure(Figure::checked(&checked)).line(Line::new().words("so").judgment(root));
    let expected = "\
# Step 1

x := 1 → {x -> 1}

      ─────────── Num
      (1, {}) ⇓ 1
─────────────────────── Assign
(x := 1, {}) ⇓ {x -> 1}

so (x := 1, {}) ⇓ {x -> 1}
";
    assert_eq!(document.render(&mut terms, Format::Tree, &Options::default()).unwrap().text, expected);
}

#[test]
fn elision_always_reaches_the_marks() {
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "i := 0; while i < 500 do i := i + 1 od");
    let limits: [fn(&mut Options); 4] = [
        |_| (),
        |options| options.rounds = Some(0),
        |options| options.depth = Some(2),
        |options| options.max_judgments = 3,
    ];
    for limit in limits {
        let mut figure = Figure::unchecked(&checked, "Invalid.");
        for (step, note) in [(700, "first-slip"), (2501, "second-slip")] {
            figure.mark(checked.steps().nth(step).unwrap(), Mark::Wrong, note);
        }
        let mut options = Options::default();
        limit(&mut options);
        let text = draw(&simp, &mut terms, figure, Format::Tree, &options);
        assert!(text.contains("first-slip") && text.contains("second-slip") && text.contains('⋮'), "{text}");
        assert!(text.matches('⇓').count() < 70, "{text}");
    }
}

#[test]
fn a_part_that_doubles_sixty_times_is_elided() {
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "skip");
    let mut derivation = (*checked).clone();
    for _ in 0..70 {
        let last = derivation.root().unwrap();
        derivation.push(checked.conclusion(), None, &[last, last]);
    }
    let mut options = Options::default();
    options.max_judgments = 100;
    let mut document = Document::new(&simp, "");
    let drawn = document.figure(Figure::unchecked(&derivation, "")).render(&mut terms, Format::Tree, &options).unwrap();
    assert!(
        matches!(drawn.notices[..], [Notice::Elided { judgments: u64::MAX, drawn: ..=100, .. }]),
        "{:?}",
        drawn.notices
    );
}

#[test]
fn bussproofs_never_gets_more_than_five_premises() {
    let simp = simp();
    let (mut terms, checked) = derive(&simp, "skip");
    let mut derivation = (*checked).clone();
    derivation.push(checked.conclusion(), None, &[checked.root().unwrap(); 7]);
    let mut options = Options::default();
    (options.package, options.stack, options.width) = (Package::Bussproofs, false, Some(2000.0));
    let text = draw(&simp, &mut terms, Figure::unchecked(&derivation, ""), Format::Latex, &options);
    assert_eq!((text.matches("\\usebox").count(), text.matches("{Skip}").count()), (7, 7), "{text}");
}

#[test]
fn type_under_eight_points_is_refused() {
    let simp = simp();
    let mut options = Options::default();
    options.font_size = Some(7.5);
    let error = Document::new(&simp, "").render(&mut simp.terms(), Format::Latex, &options).unwrap_err();
    assert!(
        matches!(error, Error::OutOfRange { what: "font size", given: 7.5, least: 8.0, most: 72.0, .. }),
        "{error}"
    );
}

#[test]
fn the_rule_sheet_gives_each_level_of_precedence() {
    let sheet = |language: &Language| {
        let mut document = Document::new(language, "");
        document.rule_sheet().render(&mut language.terms(), Format::Tree, &Options::default()).unwrap().text
    };
    let simp = sheet(&Language::built_in("simp").unwrap());
    let levels = "\
# Precedence, loosest first

1 : let I = E in C
2 : C; C (grouped to the right)
3 : B or B (grouped to the right)
4 : B & B (grouped to the right)
5 : not B
6 : E + E | E - E (grouped to the left)
7 : E * E | E / E | E % E (grouped to the left)
8 : -E
";
    assert!(simp.contains(levels), "{simp}");
    let ml = sheet(&Language::parse(include_str!("../../../examples/miniml.lang")).unwrap());
    assert!(ml.contains("2 : e < e | e = e (not in chains)\n"), "{ml}");
    assert!(ml.contains("5 : e e (grouped to the left)\n"), "{ml}");
    let peano = "language peano\nsyntax\n  n ::= Z | S(n)\njudgment n even\nrule Zero\n  Z even\n";
    assert!(!sheet(&Language::parse(peano).unwrap()).contains("Precedence"));
}

#[test]
fn a_sequence_of_nothing_but_errors_is_elided_too() {
    let language = Language::built_in("simp-steps").unwrap();
    let mut terms = language.terms();
    let steps: String = (1..=300).map(|number| format!("-> (x := {number}, {{}})\n")).collect();
    let text = format!("(x := 0, {{}})\n{steps}");
    let report = bigstep_derive::check_text(&language, &mut terms, &text, &Default::default());
    assert_eq!(report.errors.len(), 300);
    let mut options = Options::default();
    options.max_judgments = 20;
    let drawn =
        Document::new(&language, "").sequence(&report, true).render(&mut terms, Format::Tree, &options).unwrap();
    assert!(matches!(drawn.notices[..], [Notice::Elided { drawn: 30, .. }]), "{:?}", drawn.notices);
    assert!(drawn.text.contains("270 steps left out") && drawn.text.contains("Line 21 is wrong"), "{}", drawn.text);
}
