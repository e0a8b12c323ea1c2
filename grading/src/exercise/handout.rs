//! What students are given for an assignment, and the key that they are not.

use std::collections::BTreeSet;

use bigstep_derive::{CheckOptions, Derivation, Report, check_text};
use bigstep_reports::{Document, Figure, Format, Line, Options};
use bigstep_semantics::{Language, printable};
use serde_json::{Value, json};

use crate::class::names::FileNames;
use crate::templates::{STYLE, fill, prose};
use crate::{Grader, OutputFile};

const INSTRUCTIONS: &str = "Hand in one text file for each problem, named as its starter file is, or one file with a \
    heading for each. Write a derivation with its conclusion first, one judgment a line, and each premise indented \
    under its conclusion.";

fn points(points: f64) -> String {
    format!("{points} point{}", if points == 1.0 { "" } else { "s" })
}

impl Grader {
    /// The students who have variants, each with the name of their folder.
    pub fn students(&self) -> Vec<(String, String)> {
        let students: BTreeSet<&String> =
            self.assignment.problems.iter().flat_map(|problem| problem.variants.keys()).collect();
        let mut names = FileNames::default();
        students.into_iter().map(|student| (student.clone(), names.claim(student))).collect()
    }

    /// The other files that the assignment was loaded from: each path from its folder, with the text.
    pub fn files(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, text)| (name.as_str(), text.as_str()))
    }

    /// What a student gets: `handout.html`, `handout.tex`, and a starter `PROBLEM.drv` for each problem.
    pub fn handout(&self, student: Option<&str>) -> Vec<OutputFile> {
        let starter = |(number, problem): (usize, &crate::Problem)| {
            let statement = self.statement(number, student);
            // The heading lets starters be joined into one file.
            let mut text = format!("# {} ({})\n", problem.id, points(problem.points));
            let is_given = statement.starter.contains(statement.given.trim_end());
            let told = [&problem.text, &statement.prompt].into_iter().chain((!is_given).then_some(&statement.given));
            text.extend(told.flat_map(|text| text.lines()).flat_map(|line| ["# > ", line, "\n"]));
            OutputFile::new(format!("{}.drv", problem.id), format!("{text}\n{}", statement.starter))
        };
        let mut files: Vec<OutputFile> = self.assignment.problems.iter().enumerate().map(starter).collect();
        files.push(OutputFile::new("handout.html", self.page(student, false)));
        files.extend(self.latex(student).map(|text| OutputFile::new("handout.tex", text)));
        files
    }

    /// A `PROBLEM.drv` that earns full marks, for each problem that has a key.
    pub fn keys(&self, student: Option<&str>) -> Vec<OutputFile> {
        let key = |(number, problem): (usize, &crate::Problem)| {
            Some(OutputFile::new(format!("{}.drv", problem.id), self.key(number, student)?))
        };
        self.assignment.problems.iter().enumerate().filter_map(key).collect()
    }

    /// The handout as a web page, with the answer under each problem.
    pub fn key_page(&self, student: Option<&str>) -> String {
        self.page(student, true)
    }

    fn languages(&self) -> Vec<&Language> {
        let mut languages: Vec<&Language> = Vec::new();
        for language in (0..self.posed.len()).map(|problem| self.language(problem)) {
            languages.extend(languages.iter().all(|known| !std::ptr::eq(*known, language)).then_some(language));
        }
        languages
    }

    fn page(&self, student: Option<&str>, with_key: bool) -> String {
        let problem = |(number, problem): (usize, &crate::Problem)| {
            let statement = self.statement(number, student);
            json!({
                "id": problem.id,
                "points": points(problem.points),
                "text": prose(&problem.text),
                "prompt": prose(&statement.prompt),
                "given": printable(&statement.given),
                "key": with_key.then(|| self.key(number, student)),
            })
        };
        let sheet = |(number, language): (usize, &Language)| {
            let mut options = Options::default();
            (options.fragment, options.id_prefix) = (true, format!("rules{number}"));
            let drawn =
                Document::new(language, "").rule_sheet().render(&mut language.terms(), Format::Html, &options).ok()?;
            Some(json!({"language": language.name(), "markup": drawn.text}))
        };
        let variables = json!({
            "title": printable(&self.assignment.title) + if with_key { ": the key" } else { "" },
            "style": STYLE,
            "figure_style": bigstep_reports::STYLE,
            "student": student.map(printable),
            "instructions": prose(INSTRUCTIONS),
            "problems": self.assignment.problems.iter().enumerate().map(problem).collect::<Vec<Value>>(),
            "rule_sheets": self.languages().into_iter().enumerate().filter(|_| !with_key).filter_map(sheet).collect::<Vec<Value>>(),
        });
        fill("handout.html", &variables)
    }

    /// A document has one language, so problems in any other are set as plain lines.
    fn latex(&self, student: Option<&str>) -> Option<String> {
        let language = self.language(0);
        let terms = &mut language.terms();
        let is_ours = |problem: usize| std::ptr::eq(self.language(problem), language);
        let read = |problem: usize| -> Option<(Report, Derivation)> {
            let tree = self.posed[problem].question(student).tree().filter(|_| is_ours(problem))?;
            let report = check_text(language, terms, tree, &CheckOptions::default());
            // A step with a rule is drawn with its side conditions worked out, which may be what is asked for.
            let mut shown = report.derivation().clone();
            for step in shown.steps() {
                let written = &report.step(step).conditions;
                if written.is_empty() || written.iter().any(|condition| terms.is_open(condition.term)) {
                    shown.set_rule(step, None);
                }
            }
            Some((report, shown))
        };
        let trees: Vec<_> = (0..self.posed.len()).map(read).collect();
        let mut document = Document::new(language, &self.assignment.title);
        document.heading(
            &student
                .map_or(self.assignment.title.clone(), |student| format!("{}, for {student}", self.assignment.title)),
        );
        document.paragraph(INSTRUCTIONS);
        for (number, (problem, tree)) in self.assignment.problems.iter().zip(&trees).enumerate() {
            let statement = self.statement(number, student);
            document.heading(&format!("{} ({})", problem.id, points(problem.points)));
            let prompt = format!("{} {}", problem.text, statement.prompt);
            if let Some((report, shown)) = tree {
                let is_numbered = self.posed[number].question(student).asks_for_lines();
                let mut figure = Figure::unchecked(shown, prompt.trim());
                for step in shown.steps().filter(|&step| shown.judgment(step).is_some()) {
                    let (label, line) =
                        (report.step(step).label.as_deref().unwrap_or_default(), report.step(step).line);
                    figure
                        .label(step, if is_numbered { format!("{label} (line {line})") } else { label.into() }.trim());
                }
                document.figure(figure);
                continue;
            }
            document.paragraph(prompt.trim());
            match language.parser().with_holes().judgment(terms, &statement.given).ok().filter(|_| is_ours(number)) {
                Some(goal) => _ = document.line(Line::new().term(goal)),
                None => statement
                    .given
                    .lines()
                    .filter(|line| !line.trim().is_empty())
                    .for_each(|line| _ = document.paragraph(line)),
            }
        }
        document.heading(&format!("The rules of {}", language.name())).rule_sheet();
        document.render(terms, Format::Latex, &Options::default()).ok().map(|drawn| drawn.text)
    }
}
