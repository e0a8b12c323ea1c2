//! The report for a terminal.

use std::fmt::{self, Display, Formatter, Write};

use bigstep_semantics::printable;

use super::{Counterexample, MutantStatus, MutantSummary, Outcomes, Report, Verdict};

const WIDTH: usize = 80;

impl Display for Report {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        let mut text = String::new();
        self.write(&mut text)?;
        // An interpreter's output is quoted, and may hold control characters.
        out.write_str(&printable(&text))
    }
}

impl Report {
    fn write(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "{}", self.overview().join("\n"))?;
        if !self.properties.is_empty() {
            writeln!(out, "\nProperties")?;
        }
        for property in &self.properties {
            let result = match property.verdict {
                Verdict::Counterexample => "FAILS".into(),
                Verdict::Passed if property.held == 0 => "applied to no case".into(),
                Verdict::Passed => format!("held {}", property.held),
            };
            writeln!(out, "  {:<14}  {:<44}  {result}", property.name, property.claim)?;
        }
        // A run that stopped at a failure has had no chance to reach the rules.
        if self.rules.len() > self.unreached.len() && (self.verdict == Verdict::Passed || !self.properties.is_empty()) {
            self.write_rules(out)?;
        }
        if let Some(mutants) = &self.mutants {
            write_mutants(out, "Mistakes", &mutants.mistakes)?;
            write_mutants(out, "Changed rules", &mutants.changes)?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "\nnote: {note}"))?;
        self.counterexamples.iter().try_for_each(|one| one.write(out))?;
        writeln!(out, "\n{}", self.conclusion())
    }

    /// Sentences on the cases and their derivations.
    pub(super) fn overview(&self) -> Vec<String> {
        let Outcomes { derived, stuck, diverges, out_of_fuel, unanswered } = self.outcomes;
        let counts = [
            (derived, "derived"),
            (stuck, "stuck"),
            (diverges, "diverging"),
            (out_of_fuel, "out of fuel"),
            (unanswered, "unanswered"),
        ];
        let counts: Vec<String> =
            counts.iter().filter(|(count, _)| *count > 0).map(|(count, how)| format!("{count} {how}")).collect();
        let saved = if self.saved_cases > 0 { format!(" ({} saved)", self.saved_cases) } else { String::new() };
        let noun = if self.cases == 1 { "case" } else { "cases" };
        let mut lines = vec![format!("{}: {} {noun}{saved}, seed {}", self.language, self.cases, self.seed)];
        lines.extend((!counts.is_empty()).then(|| format!("Outcomes: {}", counts.join(", "))));
        let (depth, size) = (self.depth, self.judgments);
        lines.extend((derived > 0).then(|| {
            format!(
                "Depth: median {}, most {}. Judgments: median {}, most {}.",
                depth.median, depth.most, size.median, size.most
            )
        }));
        lines
    }

    pub(super) fn conclusion(&self) -> String {
        let all = self.mutants.iter().flat_map(|mutants| mutants.mistakes.iter().chain(&mutants.changes));
        let survivors = all.filter(|one| one.status == MutantStatus::Survived).count();
        let gaps = [(self.unreached.len(), "rule", "never reached"), (survivors, "mutant", "not caught")];
        let gap = |&(count, noun, how): &(usize, &str, &str)| {
            format!("{count} {noun}{} {how}", if count == 1 { "" } else { "s" })
        };
        let gaps: Vec<String> = gaps.iter().filter(|gap| gap.0 > 0).map(gap).collect();
        match self.verdict {
            Verdict::Passed if gaps.is_empty() => "passed".into(),
            Verdict::Passed => format!("passed, with {}", gaps.join(" and ")),
            Verdict::Counterexample => format!("counterexample found; --seed {} repeats the run", self.seed),
        }
    }

    fn write_rules(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "\nRules: {} of {} reached", self.rules.len() - self.unreached.len(), self.rules.len())?;
        let names = self.rules.iter().map(|rule| rule.name.chars().count()).max().unwrap_or(0).min(WIDTH);
        let digits = self.rules.iter().map(|rule| rule.uses.to_string().len()).max().unwrap_or(0);
        for row in self.rules.chunks((WIDTH / (names + digits + 4)).max(1)) {
            let cells: Vec<String> =
                row.iter().map(|rule| format!("{:<names$} {:>digits$}", rule.name, rule.uses)).collect();
            writeln!(out, "  {}", cells.join("   "))?;
        }
        if self.unreached.is_empty() { Ok(()) } else { writeln!(out, "  never reached: {}", self.unreached.join(", ")) }
    }
}

/// `12 of 13 caught`, and how many need no catching.
pub(super) fn score(mutants: &[MutantSummary]) -> String {
    let count = |status| mutants.iter().filter(|one| one.status == status).count();
    let (caught, survived) = (count(MutantStatus::Caught), count(MutantStatus::Survived));
    let others = [
        (count(MutantStatus::Equivalent), "shown to give the right results"),
        (count(MutantStatus::CannotRun), "cannot be run"),
    ];
    let others = others.iter().filter(|(count, _)| *count > 0).map(|(count, how)| format!("; {count} more {how}"));
    format!("{caught} of {} caught{}", caught + survived, others.collect::<String>())
}

fn write_mutants(out: &mut String, title: &str, mutants: &[MutantSummary]) -> fmt::Result {
    if !mutants.is_empty() {
        writeln!(out, "\n{title}: {}", score(mutants))?;
    }
    mutants.iter().try_for_each(|one| match one.status {
        MutantStatus::Survived => writeln!(out, "  survived: {}: {}", one.rule, one.name),
        MutantStatus::CannotRun => writeln!(out, "  not run: {}: {}", one.rule, one.name),
        _ => Ok(()),
    })
}

impl Counterexample {
    /// Its case and answers, each with a label.
    pub(super) fn facts(&self) -> Vec<(&'static str, String)> {
        let mistake = self.mistake.as_ref().map(|mistake| format!("{}: {}", mistake.name, mistake.message));
        let memory = Some(self.case.memory.clone()).filter(|memory| !memory.is_empty());
        let program = if self.property == crate::Property::Printing.name() {
            ("text", &self.case.goal)
        } else {
            ("program", &self.case.program)
        };
        let memory = memory.filter(|_| program.0 != "text");
        let facts = [
            (program.0, Some(program.1.clone())),
            ("memory", memory),
            ("expected", self.expected.clone()),
            ("actual", self.actual.clone()),
            ("mistake", mistake),
        ];
        facts.into_iter().filter_map(|(label, text)| Some((label, text?))).collect()
    }

    fn write(&self, out: &mut String) -> fmt::Result {
        writeln!(out, "\nCounterexample: {}", self.message.replace('\n', "\n  | "))?;
        self.facts()
            .iter()
            .try_for_each(|(label, text)| writeln!(out, "  {label:<9}{}", text.replace('\n', "\n           ")))?;
        self.drawings.iter().try_for_each(|drawing| writeln!(out, "\n{}:\n{}", drawing.title, drawing.text.trim_end()))
    }
}
