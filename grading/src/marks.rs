//! From an assessment to points that add up.

use crate::Feedback;
use crate::task::{Assessment, Loss};

/// What one answer to one problem earned.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Marks {
    /// To the hundredth.
    pub points: f64,
    /// What the problem is worth.
    pub out_of: f64,
    /// Where the rest went, in the order of the answer's lines. Their points and `points` add up to `out_of`.
    pub deductions: Vec<Deduction>,
    /// How much of this the student may see: [`Marks::text`] obeys it.
    pub feedback: Feedback,
    /// The answer drawn with its marks, as HTML that needs `bigstep_reports::STYLE`. It obeys `feedback`.
    pub figure: Option<String>,
    /// Why the instructor should look at the answer. It is not for the student.
    pub attention: Vec<String>,
}

/// Points that were lost, and why.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Deduction {
    /// To the hundredth.
    pub points: f64,
    /// The line of the answer, from 1.
    pub line: Option<usize>,
    /// The kind of mistake, in a few words.
    pub topic: String,
    /// A sentence, with notation between backticks.
    pub reason: String,
}

/// To the hundredth, and never the negative zero that an empty sum gives.
pub(crate) fn rounded(points: f64) -> f64 {
    (points * 100.0).round() / 100.0 + 0.0
}

impl Marks {
    pub(crate) fn new(assessment: Assessment, out_of: f64, feedback: Feedback) -> Marks {
        let Assessment { mut losses, figure, attention, .. } = assessment;
        losses.sort_by_key(|loss| loss.line);
        let whole = (out_of * 100.0).round();
        let claimed: f64 = losses.iter().map(|loss| loss.share).sum();
        // Rounding never turns a wrong answer into full marks. The nudge keeps ties from depending on the order of a sum.
        let least = if losses.is_empty() { 0.0 } else { whole.min(1.0) };
        let lost = (claimed.min(1.0) * whole + 1e-6).round().max(least);
        // Rounding the running total keeps the sum exact.
        let (mut shares, mut taken) = (0.0, 0.0);
        let deduct = |Loss { share, line, topic, reason }| {
            shares += share;
            let total = if claimed > 0.0 { (shares / claimed * lost).round() } else { lost };
            let points = (total - std::mem::replace(&mut taken, total)) / 100.0;
            Deduction { points, line, topic, reason }
        };
        Marks {
            points: (whole - lost) / 100.0,
            out_of: whole / 100.0,
            deductions: losses.into_iter().map(deduct).collect(),
            feedback,
            figure: figure.filter(|_| feedback > Feedback::Score),
            attention: attention.into_iter().collect(),
        }
    }

    /// The deductions as the student may see them. That nothing could be read is told at every level.
    pub fn shown_deductions(&self) -> Vec<Deduction> {
        let shown = |deduction: &Deduction| match self.feedback {
            _ if [NO_ANSWER, UNREADABLE_FILE].contains(&deduction.topic.as_str()) => Some(deduction.clone()),
            Feedback::Score => None,
            Feedback::Places => {
                let reason = if deduction.line.is_some() { "Look at this line again." } else { "This is not right." };
                Some(Deduction { topic: String::new(), reason: reason.into(), ..deduction.clone() })
            }
            Feedback::Full | Feedback::Solution => Some(deduction.clone()),
        };
        self.deductions.iter().filter_map(shown).collect()
    }

    /// The feedback as plain text, one deduction a line.
    pub fn text(&self) -> String {
        let mut text = format!("{} of {} points.\n", self.points, self.out_of);
        for Deduction { points, line, reason, .. } in self.shown_deductions() {
            let place = line.map(|line| format!("line {line}: ")).unwrap_or_default();
            text += &format!("-{points}  {place}{reason}\n");
        }
        bigstep_semantics::printable(&text)
    }
}

/// The topics of deductions that are about the file, not the work.
pub(crate) const NO_ANSWER: &str = "no answer";
pub(crate) const UNREADABLE_FILE: &str = "unreadable file";
