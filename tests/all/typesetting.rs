//! LaTeX and Typst output, compiled and then measured on the page.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::support::{bigstep, repository};

const PACKAGES: [&str; 3] = ["ebproof", "bussproofs", "mathpartir"];
/// A4's margin, in points.
const MARGIN: f32 = 56.0;

fn gallery() -> Vec<PathBuf> {
    let mut programs: Vec<_> =
        fs::read_dir(repository("examples/gallery")).unwrap().map(|entry| entry.unwrap().path()).collect();
    programs.sort();
    assert!(programs.len() >= 25);
    programs
}

fn example(name: &str) -> String {
    format!("examples/gallery/{name}.simp")
}

/// What bigstep printed, and its messages.
fn draw(arguments: &[&str]) -> (String, String) {
    let run = bigstep(arguments);
    assert!(run.status < 2, "{arguments:?}: {}", run.stderr);
    (run.stdout, run.stderr)
}

fn run(folder: &TempDir, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(output.status.success(), "{program} failed:\n{text}");
    text
}

/// A stretch of text on a page, in points.
#[derive(Clone, Debug, PartialEq)]
struct Word {
    text: String,
    size: f32,
    left: f32,
    top: f32,
    right: f32,
    bottom: f32,
}

struct Page {
    width: f32,
    height: f32,
    words: Vec<Word>,
}

struct Pdf {
    pages: Vec<Page>,
    overfull: Vec<String>,
}

impl Pdf {
    fn from_latex(source: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("a.tex"), source).unwrap();
        let log =
            run(&folder, "pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "a.tex"]);
        let overfull = log.lines().filter(|line| line.contains("Overfull")).map(String::from).collect();
        Self { overfull, ..Self::read(&folder) }
    }

    fn from_typst(source: &str) -> Self {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("a.typ"), source).unwrap();
        let script = "import typst; typst.compile('a.typ', output='a.pdf', ignore_system_fonts=True)";
        run(&folder, "python3", &["-c", script]);
        Self::read(&folder)
    }

    fn read(folder: &TempDir) -> Self {
        let xml = run(folder, "pdftohtml", &["-xml", "-stdout", "-i", "-q", "-zoom", "3", "a.pdf"]);
        let (mut pages, mut sizes) = (Vec::<Page>::new(), Vec::new());
        for line in xml.lines().map(str::trim) {
            let number = |name: &str| -> f32 {
                let rest = line.split_once(&format!(" {name}=\"")).unwrap().1;
                rest.split('"').next().unwrap().parse().unwrap()
            };
            let points = |name| number(name) / 3.0;
            if line.starts_with("<page ") {
                pages.push(Page { width: points("width"), height: points("height"), words: Vec::new() });
            } else if line.starts_with("<fontspec ") {
                sizes.push(points("size"));
            } else if line.starts_with("<text ") {
                let text: String = line.split('<').filter_map(|tag| Some(tag.split_once('>')?.1)).collect();
                let text = text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&");
                let (left, top, size) = (points("left"), points("top"), sizes[number("font") as usize]);
                let word =
                    Word { text, size, left, top, right: left + points("width"), bottom: top + points("height") };
                pages.last_mut().unwrap().words.push(word);
            }
        }
        Self { pages, overfull: Vec::new() }
    }

    /// Without spaces.
    fn text(&self) -> String {
        self.pages.iter().flat_map(|page| &page.words).flat_map(|word| word.text.split_whitespace()).collect()
    }

    fn faults(&self, margin: f32) -> Vec<String> {
        let mut faults = self.overfull.clone();
        for page in &self.pages {
            for word in page.words.iter().filter(|word| !word.text.trim().is_empty()) {
                let script = word.text.trim().chars().all(|c| c.is_ascii_digit() || "′″‴ ".contains(c));
                if word.size < 7.9 && !script {
                    faults.push(format!("too small: {word:?}"));
                }
                let across = word.left >= margin - 1.0 && word.right <= page.width - margin + 1.0;
                if !across || word.top < 0.0 || word.bottom > page.height {
                    faults.push(format!("outside the text block: {word:?}"));
                }
            }
        }
        faults
    }

    #[track_caller]
    fn assert_fits(&self, margin: f32, what: &str) {
        assert!(!self.text().is_empty(), "{what} is empty");
        assert_eq!(self.faults(margin), [""; 0], "{what}");
    }
}

/// Draws in each LaTeX package and in Typst.
fn in_every_typesetter(arguments: &[&str]) -> Vec<(&'static str, Pdf)> {
    let source = |flags: &[&str]| draw(&[arguments, flags].concat()).0;
    let latex = |package| (package, Pdf::from_latex(&source(&["-f", "latex", "--package", package])));
    PACKAGES.map(latex).into_iter().chain([("typst", Pdf::from_typst(&source(&["-f", "typst"])))]).collect()
}

fn gallery_fits(flags: &[&str], compile: fn(&str) -> Pdf) {
    for path in gallery() {
        let path = path.to_str().unwrap();
        let (source, messages) = draw(&[&["derive", path], flags].concat());
        assert_eq!(messages, "", "{path}");
        let pdf = compile(&source);
        pdf.assert_fits(MARGIN, path);
        assert!(
            pdf.pages.iter().all(|page| (page.width.round(), page.height.round()) == (595.0, 842.0)),
            "{path} is not A4"
        );
        let judgments = draw(&["derive", path, "-f", "json"]).0.matches("\"judgment\"").count();
        assert!(pdf.text().matches('⇓').count() >= judgments && judgments > 0, "{path} lacks judgments");
    }
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn gallery_fits_a4_with_ebproof() {
    gallery_fits(&["-f", "latex"], Pdf::from_latex);
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn gallery_fits_a4_with_bussproofs() {
    gallery_fits(&["-f", "latex", "--package", "bussproofs"], Pdf::from_latex);
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn gallery_fits_a4_with_mathpartir() {
    gallery_fits(&["-f", "latex", "--package", "mathpartir"], Pdf::from_latex);
}

#[test]
#[ignore = "needs Python's typst and poppler"]
fn gallery_fits_a4_with_typst() {
    gallery_fits(&["-f", "typst"], Pdf::from_typst);
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn the_page_checks_notice_a_tree_that_does_not_fit() {
    let (source, _) = draw(&["derive", &example("gcd"), "-f", "latex"]);
    let spoiled = source.replace("margin=56.69bp", "left=250bp,right=1bp").replace("{8}{8}", "{6}{6}");
    let faults = Pdf::from_latex(&spoiled).faults(MARGIN).join("\n");
    for fault in ["Overfull", "too small", "outside the text block"] {
        assert!(faults.contains(fault), "{fault} in {faults}");
    }
}

#[test]
#[ignore = "needs pdflatex, Python's typst and poppler"]
fn sheets_worksheets_small_paper_and_failures_fit() {
    let (long_names, swap) = (example("long-names"), example("swap"));
    let folder = TempDir::new().unwrap();
    let wrong = folder.path().join("wrong.drv");
    fs::write(&wrong, "(2 + 3, {}) ⇓ 6  by BinOp\n  (2, {}) ⇓ 2  by No_m\n  (3, {) ⇓ <3> & % \\x\n  ?\n").unwrap();
    let cases: [(&[&str], f32); 7] = [
        (&["render", wrong.to_str().unwrap(), "--paper", "a5"], 42.0),
        (
            &["derive", "-l", "examples/miniml.lang", "-e", "let rec f n = if n < 1 then 1 else n * f (n - 1) in f 2"],
            MARGIN,
        ),
        (&["rules"], MARGIN),
        (&["derive", &long_names, "--paper", "a5", "--names", "off", "--labels", "left", "--font-size", "8"], 42.0),
        (&["derive", &swap, "--blank=both", "--no-parts"], MARGIN),
        (&["derive", "-e", "while true do x := x + 1 od", "-m", "{x -> 0}", "--fuel", "50000"], MARGIN),
        (
            &[
                "derive",
                "-e",
                "i := 0; while i < 9 do x := x * x; i := i + 1 od; y := z",
                "-m",
                "{x -> 7}",
                "--rounds",
                "1",
            ],
            MARGIN,
        ),
    ];
    for (arguments, margin) in cases {
        for (typesetter, pdf) in in_every_typesetter(arguments) {
            pdf.assert_fits(margin, &format!("{arguments:?} in {typesetter}"));
        }
    }
}

#[test]
#[ignore = "needs pdflatex, Python's typst and poppler"]
fn deep_and_wide_trees_compile_with_every_device_off() {
    let program = "i := 0; while i < 45 do i := i + 1 od";
    for (typesetter, pdf) in
        in_every_typesetter(&["derive", "-e", program, "--no-parts", "--no-stack", "--names", "off"])
    {
        pdf.assert_fits(0.0, typesetter);
    }
}

#[test]
#[ignore = "needs pdflatex, Python's typst and poppler"]
fn special_characters_stay_text() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("odd.lang");
    let label = r"a%b&c<d>e{f}g$h\i_j";
    fs::write(&path, draw(&["languages", "simp"]).0.replace(" Ident ", &format!(" {label} "))).unwrap();
    let (program, memory) =
        ("if my_größe % 2 < σ & счёт < 1 then skip else skip fi", "{my_größe -> 4, σ -> 1, счёт -> 0}");
    for (typesetter, pdf) in in_every_typesetter(&["derive", "-l", path.to_str().unwrap(), "-e", program, "-m", memory])
    {
        pdf.assert_fits(MARGIN, typesetter);
        for expected in ["my_größe%2<", label] {
            assert!(pdf.text().contains(expected), "{typesetter}: {expected} in {}", pdf.text());
        }
    }
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn fragments_compile_with_the_preamble_that_they_name() {
    for package in PACKAGES {
        for (class, flags, margin) in [("article", &[][..], 125.0), ("beamer", &["--steps"], 28.0)] {
            let arguments = ["derive", &example("swap"), "-f", "latex", "--fragment", "--package", package];
            let (fragment, _) = draw(&[&arguments, flags].concat());
            let preamble: Vec<_> = fragment.lines().filter_map(|line| line.strip_prefix("% ")).skip(1).collect();
            let preamble = preamble.join("\n");
            let document = format!(
                "\\documentclass{{{class}}}\n\\usepackage{{lmodern}}\n{preamble}\n\\begin{{document}}\n{fragment}{fragment}\\end{{document}}\n"
            );
            Pdf::from_latex(&document).assert_fits(margin, &format!("{package} in {class}"));
        }
    }
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn a_reveal_adds_to_the_slide_and_moves_nothing() {
    for package in PACKAGES {
        let reveal = |name| {
            Pdf::from_latex(&draw(&["derive", &example(name), "-f", "latex", "--steps", "--package", package]).0)
        };
        let in_parts = reveal("countdown");
        in_parts.assert_fits(17.0, package);
        // The root's result comes last, after every part is worked out.
        let text = |page: &Page| page.words.iter().flat_map(|word| word.text.split_whitespace()).collect::<String>();
        let solved = |page: &Page| text(page).contains("3})⇓{x");
        assert_eq!(in_parts.pages.iter().position(solved), Some(in_parts.pages.len() - 1), "{package}");
        let pdf = reveal("let");
        pdf.assert_fits(17.0, package);
        // Six judgments appear and are solved, and one side condition appears.
        assert_eq!(pdf.pages.len(), 13, "{package}");
        let count =
            |page: &Page, wanted| page.words.iter().map(|word| word.text.matches(wanted).count()).sum::<usize>();
        let open_goals: Vec<_> = pdf.pages.iter().map(|page| count(page, '?')).collect();
        assert_eq!(open_goals, [1, 2, 1, 2, 3, 4, 3, 4, 3, 3, 2, 1, 0], "{package}");
        let arrows = |page: &Page| -> Vec<_> {
            page.words.iter().filter(|word| word.text.contains('⇓')).map(|word| (word.left, word.top)).collect()
        };
        assert_eq!(arrows(&pdf.pages[0]).len(), 1);
        for pair in pdf.pages.windows(2) {
            assert!(arrows(&pair[0]).iter().all(|place| arrows(&pair[1]).contains(place)), "{package}");
        }
    }
}

#[test]
#[ignore = "needs pdflatex and poppler"]
fn the_example_template_compiles() {
    let template = "examples/templates/handout.tex";
    let pdf = Pdf::from_latex(&draw(&["derive", &example("swap"), "--blank", "-f", "latex", "--template", template]).0);
    pdf.assert_fits(MARGIN, template);
    assert!(pdf.text().starts_with("ProgrammingLanguages:Derivation"));
}
