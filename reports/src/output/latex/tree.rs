//! A tree in the commands of ebproof, bussproofs or mathpartir, and its Beamer overlays.

use super::slides::Reveal;
use super::text::{escape, line, line_with};
use crate::Package;
use crate::layout::metrics::Metrics;
use crate::layout::{Role, Tree};
use crate::output::put;
use crate::text::{Span, Style};

/// Box registers far above those that LaTeX hands out, and only ever set inside a group.
const FIRST_BOX: usize = 20_000;
const BUSSPROOFS_COMMANDS: [&str; 6] =
    ["UnaryInfC", "UnaryInfC", "BinaryInfC", "TrinaryInfC", "QuaternaryInfC", "QuinaryInfC"];

/// The slide on which a statement appears, and the one on which its result and label do.
type Slides = Option<(usize, usize)>;

pub(super) struct Writer<'a> {
    package: Package,
    metrics: &'a Metrics,
    reveal: Option<&'a mut Reveal>,
    /// bussproofs cannot nest trees, so those in stacked rows are set beforehand.
    boxes: Vec<String>,
    in_citation: bool,
}

impl<'a> Writer<'a> {
    pub fn new(package: Package, metrics: &'a Metrics, reveal: Option<&'a mut Reveal>) -> Self {
        Self { package, metrics, reveal, boxes: Vec::new(), in_citation: false }
    }

    /// A box for text mode, with the conclusion on the baseline.
    pub fn write(mut self, tree: &Tree) -> String {
        let code = self.whole(tree, 0);
        let mut out = String::new();
        for (index, saved) in self.boxes.iter().enumerate() {
            put!(out, "\\sbox{{{}}}{{%\n{saved}}}%\n", FIRST_BOX + index);
        }
        match self.package {
            Package::Mathpartir => format!("{{\\bsunwrapped$\n{code}$}}"),
            _ => out + &code,
        }
    }

    fn whole(&mut self, tree: &Tree, depth: usize) -> String {
        let code = self.statements(tree, depth + 1);
        let indent = "  ".repeat(depth);
        match self.package {
            Package::Ebproof => format!("\\begin{{prooftree}}\n{code}{indent}\\end{{prooftree}}"),
            // Its commands leave spaces behind, which only vertical mode ignores.
            Package::Bussproofs => {
                format!("\\vbox{{\n{code}{indent}\\hbox{{\\bottomAlignProof\\DisplayProof\\unskip}}}}")
            }
            Package::Mathpartir => code,
        }
    }

    fn tick(&mut self, advance: bool) -> Option<usize> {
        let reveal = self.reveal.as_mut()?;
        reveal.last += usize::from(advance || reveal.last == 0);
        Some(reveal.last)
    }

    fn statements(&mut self, tree: &Tree, depth: usize) -> String {
        let node = &tree.node;
        // A note, an ellipsis or a name over a judgment appears with that judgment.
        let alone = matches!(node.role, Role::Reference(_)) && !self.in_citation;
        let appears = self.tick(alone || matches!(node.role, Role::Judgment | Role::Condition));
        if let (Role::Reference(_), Some(reveal)) = (node.role, self.reveal.as_mut()) {
            reveal.citations.push_back(reveal.last);
        }
        self.in_citation = !node.bar && !tree.rows.is_empty();
        let (count, premises) = self.premises(tree, depth);
        let finishes = node.label.is_some() || node.text.iter().any(|span| span.result);
        let slides = appears.zip(self.tick(finishes));
        let text = self.statement(tree, slides);
        let label = self.label(tree, slides);
        let hidden_until = slides.map(|slides| slides.0).filter(|&slide| slide > 1);
        let from = |code: &str| match hidden_until {
            Some(slide) => format!("\\bsfrom{{{slide}}}{{{code}}}"),
            None => code.to_owned(),
        };
        let indent = "  ".repeat(depth);
        let left = self.metrics.labels_left;
        let leaf = count == 0 && !node.bar;
        let mut out = String::new();
        match self.package {
            Package::Ebproof => {
                put!(out, "{premises}{indent}");
                match (label, leaf, node.bar) {
                    (_, true, _) => out.push_str("\\hypo"),
                    (_, _, false) => put!(out, "\\infer[no rule]{{{count}}}"),
                    (Some(label), ..) if left => put!(out, "\\infer[left label={label}]{{{count}}}"),
                    (Some(label), ..) => put!(out, "\\infer{{{count}}}[{label}]"),
                    (None, ..) => put!(out, "\\infer{{{count}}}"),
                }
                put!(out, "{{{text}}}");
                if let Some(slide) = hidden_until {
                    put!(out, "\\only<-{}>{{\\rewrite{{}}}}", slide - 1);
                }
            }
            Package::Bussproofs if leaf => put!(out, "{indent}\\AxiomC{{${}$}}", from(&text)),
            Package::Bussproofs => {
                put!(out, "{premises}{indent}{}", if count == 0 { "\\AxiomC{}" } else { "" });
                match (node.bar, hidden_until) {
                    (false, _) => out.push_str("\\noLine"),
                    (true, Some(slide)) => put!(out, "\\only<-{}>{{\\bsnobar}}", slide - 1),
                    (true, None) => {}
                }
                if let Some(label) = label {
                    put!(out, "\\{}Label{{{label}}}", if left { "Left" } else { "Right" });
                }
                put!(out, "\\{}{{${}$}}", BUSSPROOFS_COMMANDS[count], from(&text));
            }
            Package::Mathpartir => {
                let side = if left { "left" } else { "right" };
                let label = label.map(|label| format!("[{side}={label}]")).unwrap_or_default();
                let premises = premises.trim();
                // Twice braced, or mathpartir takes the rows of an array for its own.
                let text = if text.contains("\\\\") { format!("{{{{{text}}}}}") } else { text };
                let code = match (count, node.bar) {
                    (0, false) => text,
                    (_, false) => format!("{{{{{}}}}}", array('c', &[premises, &text], "")),
                    (0, true) => format!("\\inferrule*{label}{{ }}{{{text}}}"),
                    _ => format!("\\inferrule*{label}{{\n{indent}  {premises}\n{indent}}}{{{text}}}"),
                };
                put!(out, "{indent}{}", from(&code));
            }
        }
        out + "\n"
    }

    /// How many premises the package is to take, and their code.
    fn premises(&mut self, tree: &Tree, depth: usize) -> (usize, String) {
        let mut rows = Vec::new();
        if self.package == Package::Mathpartir {
            for row in &tree.rows {
                let mut row: Vec<_> = row.iter().map(|t| self.statements(t, depth + 1)).collect();
                row.iter_mut().for_each(|code| _ = code.pop());
                rows.push(row.join(" \\\\\n"));
            }
            return (tree.premises().count(), rows.join(" \\\\\\\\\n"));
        }
        if tree.rows.len() < 2 {
            let code = tree.premises().map(|premise| self.statements(premise, depth + 1)).collect();
            return (tree.premises().count(), code);
        }
        for row in &tree.rows {
            let row: Vec<_> = row.iter().map(|premise| self.boxed(premise, depth + 1)).collect();
            rows.push(row.join("\\hspace{1.5em}"));
        }
        let (stacked, indent) = (array('c', &rows, "[.3em]"), "  ".repeat(depth + 1));
        match self.package {
            Package::Ebproof => (1, format!("{indent}\\hypo{{{stacked}}}\n")),
            _ => (1, format!("{indent}\\AxiomC{{${stacked}$}}\n")),
        }
    }

    /// A premise in a stacked row, for math mode.
    fn boxed(&mut self, tree: &Tree, depth: usize) -> String {
        if tree.rows.is_empty() && !tree.node.bar && self.reveal.is_none() {
            return format!("{{{}}}", self.statement(tree, None));
        }
        let code = self.whole(tree, depth);
        if self.package == Package::Ebproof {
            return format!("\\mbox{{{code}}}");
        }
        self.boxes.push(code);
        format!("\\usebox{{{}}}", FIRST_BOX + self.boxes.len() - 1)
    }

    fn statement(&mut self, tree: &Tree, slides: Slides) -> String {
        if let (Some(reveal), Some((appears, finishes))) = (self.reveal.as_mut(), slides) {
            for span in tree.node.text.iter().filter(|span| span.style == Style::Name) {
                let slide = if span.result { finishes } else { appears };
                let first = reveal.names.entry(span.text.clone()).or_insert(slide);
                *first = slide.min(*first);
            }
        }
        let mut lines = Vec::new();
        let mut continues = false;
        for (index, text) in tree.lines().iter().enumerate() {
            // A result that runs on from the line before has its `?` there.
            continues &= text.first().is_some_and(|span| span.result);
            let code = line_with(text, &mut |result| match slides {
                Some((_, slide)) if std::mem::take(&mut continues) => {
                    format!("\\bsfrom{{{slide}}}{{{result}}}")
                }
                Some((_, slide)) => format!("\\bsresult{{{slide}}}{{{result}}}"),
                None => result,
            });
            continues = text.last().is_some_and(|span| span.result);
            lines.push(if index > 0 && tree.hangs() { format!("\\quad {code}") } else { code });
        }
        let code = if lines.len() == 1 { lines.remove(0) } else { array('l', &lines, "") };
        match tree.node.mark {
            Some(mark) => format!("\\textcolor{{bs{}}}{{{code}}}", mark.name()),
            None => code,
        }
    }

    /// In braces, for text mode.
    fn label(&self, tree: &Tree, slides: Slides) -> Option<String> {
        let mut code = match tree.node.label.as_deref()? {
            [Span { style: Style::Label, text, .. }] => format!("\\bsrule{{{}}}", escape(text)),
            other => format!("\\bsrule{{${}$}}", line(other)),
        };
        if let Some(mark) = tree.node.mark {
            code = format!("\\textcolor{{bs{}}}{{{code}}}", mark.name());
        }
        Some(match slides {
            Some((_, slide)) => format!("{{$\\bsfrom{{{slide}}}{{\\mbox{{{code}}}}}$}}"),
            None => format!("{{{code}}}"),
        })
    }
}

/// Rows one over another, the last on the baseline.
fn array(align: char, rows: &[impl AsRef<str>], extra_space: &str) -> String {
    // The braces keep `\\` from reading a row's `[` or `*` as its own.
    let rows: Vec<_> = rows.iter().map(|row| format!("{{{}}}", row.as_ref())).collect();
    let rows = rows.join(&format!("\\\\{extra_space} "));
    format!("\\begin{{array}}[b]{{@{{}}{align}@{{}}}}{rows}\\end{{array}}")
}
