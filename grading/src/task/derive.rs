//! The tasks of deriving a goal, from nothing or from a tree with blanks.

use std::sync::Arc;

use bigstep_derive::{
    Checked, DeriveError, ErrorKind, Evaluator, Outcome, Report, StepStatus, Verdict, check_text, fills, outline,
};
use bigstep_semantics::{Judgment, Language, Span, Term, Terms};

use super::{Assessment, Flaw, Loss, Question, Setting, Statement, Tree, counted, spoken_lines};

use crate::scoring::covering::Constructs;
use crate::scoring::needs::{Needs, as_goal};
use crate::scoring::{Lost, Written, figure, following, sentence};

/// No larger derivation can be set as a problem.
const FUEL: u64 = 20_000;
/// With this many lines unread, the notation is likelier at fault than the student.
const MANY_UNREAD: usize = 3;
/// With this many right and needed judgments earning nothing, the layout is likelier at fault than the work.
const MANY_UNPLACED: usize = 4;

enum Scale {
    Following(Needs),
    /// With the share that the given tree lacks, which is all of it where none is given.
    Covering(Constructs, f64),
}

pub(super) struct Derive {
    setting: Arc<Setting>,
    terms: Terms,
    goal: Term,
    subject: String,
    model: Option<Checked>,
    scale: Scale,
    given: Option<String>,
}

impl Derive {
    pub fn new(setting: &Arc<Setting>, goal: &str, solution: Option<Tree>) -> Result<Derive, Flaw> {
        let mut terms = setting.language.terms();
        let goal = setting.goal(&mut terms, goal)?;
        Derive::of_goal(setting, terms, goal, solution)
    }

    pub fn with_blanks(setting: &Arc<Setting>, tree: Tree, solution: Option<Tree>) -> Result<Derive, Flaw> {
        let mut terms = setting.language.terms();
        let report = check_text(&setting.language, &mut terms, &tree.text, &setting.check_options(None));
        let is_blank =
            |kind| matches!(kind, ErrorKind::MissingLabel | ErrorKind::MissingCondition | ErrorKind::MissingPremise);
        if let Some(error) = report.errors.iter().find(|error| !is_blank(error.kind)) {
            return Err(tree.flaw(error));
        }
        let given = Written::new(&setting.language, &mut terms, &report, &tree.text)
            .filter(|_| report.verdict != Verdict::Valid);
        let given =
            given.ok_or_else(|| Flaw::new("the tree has no blanks", "write `?` for what is to be filled in"))?;
        let mut this = Derive::of_goal(setting, terms, given.judgment(given.root), solution)?;
        match &mut this.scale {
            Scale::Following(needs) => needs.leave_blanks(setting, &this.terms, &given).map_err(|line| {
                let message = format!("line {line} of the tree is no part of a derivation of its root");
                Flaw::new(message, "correct it, or give the derivation that you mean as `solution`")
            })?,
            Scale::Covering(constructs, lacking) => {
                *lacking = constructs.score(setting, &mut this.terms, &given).iter().map(|lost| lost.amount).sum();
            }
        }
        Ok(Derive { given: Some(tree.text), ..this })
    }

    fn of_goal(
        setting: &Arc<Setting>,
        mut terms: Terms,
        annotated: Term,
        solution: Option<Tree>,
    ) -> Result<Derive, Flaw> {
        let language = &*setting.language;
        // An invariant in the goal is the instructor's guide to the key, and is not shown.
        let mut goals = [annotated];
        language.strip_annotations(&mut terms, &mut goals);
        let [goal] = goals;
        let has_modes =
            Judgment::of(&terms, goal).is_some_and(|goal| language.syntax().constructor(goal.form).has_modes());
        let solution = solution.map(|tree| {
            let mut options = bigstep_derive::CheckOptions::default();
            options.goal = Some(goal);
            let report = check_text(language, &mut terms, &tree.text, &options);
            report.checked().cloned().ok_or_else(|| match report.errors.first() {
                Some(error) => tree.flaw(error),
                None => Flaw::new("the solution is incomplete", "`bigstep check` lists what is open in it"),
            })
        });
        let solution = solution.transpose()?;
        let derived = match Evaluator::new(language).with_fuel(FUEL).derive(&mut terms, annotated) {
            Ok(Outcome::Derived(checked)) => Some(checked),
            Err(DeriveError::CannotRun(_)) => None,
            _ if solution.is_some() => None,
            // The prover may lack an invariant, which says nothing against the goal.
            Ok(Outcome::Stuck(_)) if !has_modes && lacks_annotation(language, &terms, annotated) => None,
            Err(DeriveError::Goal(_)) if !has_modes => None,
            Ok(Outcome::Incomplete(partial)) => {
                let message = format!("answers to this goal could not be judged here: {}", partial.reason);
                return Err(Flaw::new(message, "`bigstep derive` must be able to settle the goal's side conditions"));
            }
            Err(error) => return Err(error.into()),
            Ok(Outcome::OutOfFuel(_)) => {
                let message = format!("the goal has no derivation within {FUEL} judgments");
                return Err(Flaw::new(message, "choose a smaller one, or ask for its outcome with Evaluate(goal: …)"));
            }
            Ok(outcome) => {
                let why = outcome.partial().map(|partial| partial.reason.as_str()).unwrap_or_default();
                let message = format!("the goal has no derivation ({}: {why})", outcome.name());
                return Err(Flaw::new(message, "to ask whether it is stuck or diverges, use Evaluate(goal: …)"));
            }
        };
        let is_runnable = has_modes && derived.is_some();
        let model = solution.or(derived);
        let constructs = (!is_runnable).then(|| Constructs::new(setting, &mut terms, goal, model.as_deref()));
        let scale = match (constructs, &model) {
            (Some(constructs), _) if constructs.has_parts() || model.is_none() => Scale::Covering(constructs, 1.0),
            (_, model) => Scale::Following(Needs::new(setting, &mut terms, model.as_ref().expect("there is a model"))),
        };
        let subject = subject(setting, &mut terms, goal);
        Ok(Derive { setting: setting.clone(), terms, goal, subject, model, scale, given: None })
    }

    /// The starter's line with the goal may be left standing above a derivation.
    fn check(&self, setting: &Setting, terms: &mut Terms, answer: &str) -> Report {
        let (language, options) = (&setting.language, setting.check_options(Some(self.goal)));
        let report = check_text(language, terms, answer, &options);
        let is_goal = |line: &&str| report.checked().is_none() && *line == self.subject && terms.is_open(self.goal);
        let Some(line) = spoken_lines(answer).next().map(|(_, line)| line).filter(is_goal) else { return report };
        let Span { start, end } = Span::of(line, answer);
        let rest = [&answer[..start], &" ".repeat(line.len()), &answer[end..]].concat();
        Some(check_text(language, terms, &rest, &options)).filter(|rest| rest.checked().is_some()).unwrap_or(report)
    }

    /// The root's judgment, if it is about another goal.
    fn other_goal(&self, terms: &mut Terms, written: &Written) -> Option<Term> {
        let root = written.judgment(written.root);
        let [ours, theirs] = [self.goal, root].map(|judgment| as_goal(&self.setting.language, terms, judgment));
        (!fills(terms, theirs, ours) && !fills(terms, ours, theirs)).then_some(root)
    }

    fn attention(&self, written: &Written, losses: &[Lost], unplaced: usize) -> Option<String> {
        let report = written.report;
        let unread = report.derivation().steps().filter(|&step| report.step(step).status == StepStatus::Unread).count();
        let limit = report.errors.iter().find(|error| error.kind == ErrorKind::Limit).map(|error| &error.message);
        let undecided = report.open.iter().find_map(|open| open.reason.as_ref());
        let is_uncertain = matches!(self.scale, Scale::Covering(..)) && !losses.is_empty();
        match limit.or(undecided) {
            Some(why) => Some(format!("the checker could not settle it: {why}")),
            None if report.derivation().conclusion().is_none() => Some("its root does not parse".into()),
            None if unread >= MANY_UNREAD => Some(format!("{} do not parse", counted(unread, "line"))),
            None if written.spoilt() > 0 => {
                Some(format!("a definition that does not parse spoils {}", counted(written.spoilt(), "line")))
            }
            None if unplaced >= MANY_UNPLACED => {
                Some(format!("{unplaced} right judgments that the problem needs are out of place, and earn nothing"))
            }
            None if !losses.is_empty() && report.errors.iter().any(|error| error.kind == ErrorKind::Structure) => {
                Some("its lines do not make one tree, and those outside it earn nothing".into())
            }
            None => is_uncertain.then(|| "partial credit for a proof that has no one right form".into()),
        }
    }
}

fn lacks_annotation(language: &Language, terms: &Terms, goal: Term) -> bool {
    let is_plain = |&part: &Term| language.annotations().iter().any(|one| terms.parts_of(part, one.plain).is_some());
    terms.subterms(&[goal]).iter().any(is_plain)
}

fn subject(setting: &Setting, terms: &mut Terms, judgment: Term) -> String {
    let goal = as_goal(&setting.language, terms, judgment);
    setting.subject(terms, goal)
}

impl Question for Derive {
    fn statement(&self) -> Statement {
        let task = if self.given.is_some() { "Fill in each `?` of this derivation." } else { "Derive this judgment." };
        let prompt = self.setting.prompt(task);
        let given = self.given.clone().unwrap_or_else(|| self.setting.language.printer(&self.terms).text(self.goal));
        // A goal without holes may be an axiom, and then is its own derivation.
        let is_own_answer = self.given.is_none() && !self.terms.is_open(self.goal);
        Statement { prompt, starter: format!("{}{}\n", if is_own_answer { "# " } else { "" }, given.trim_end()), given }
    }

    fn key(&self) -> Option<String> {
        self.model.as_ref().map(|model| outline(&self.setting.language, &mut self.terms.clone(), model))
    }

    fn tree(&self) -> Option<&str> {
        self.given.as_deref()
    }

    fn subject(&self) -> Option<&str> {
        Some(&self.subject)
    }

    fn judge(&self, setting: &Setting, answer: &str, prefix: Option<&str>) -> Assessment {
        let terms = &mut self.terms.clone();
        let report = self.check(setting, terms, answer);
        let Some(written) =
            Written::new(&setting.language, terms, &report, answer).filter(|_| report.verdict != Verdict::Unreadable)
        else {
            let (line, why) =
                report.errors.first().map(|error| (Some(error.line), sentence(error))).unwrap_or_default();
            let loss =
                Loss { line, ..Loss::new(1.0, "no derivation found", format!("No derivation was found. {why}")) };
            return Assessment { losses: vec![loss], ..Assessment::default() }
                .flagged(format!("no derivation was found. {why}"));
        };
        if let Some(root) = self.other_goal(terms, &written) {
            let about = setting.language.printer(terms).brief(root);
            let reason = format!("This derives `{about}`, which is another goal than the one that was set.");
            let loss = Loss { line: Some(report.step(written.root).line), ..Loss::new(1.0, "another goal", reason) };
            let other_subject = Some(subject(setting, terms, root));
            return Assessment { losses: vec![loss], other_subject, ..Assessment::default() }
                .flagged(format!("derives another goal, `{about}`"));
        }
        let (losses, unplaced) = match &self.scale {
            _ if report.checked().is_some() => (Vec::new(), 0),
            Scale::Following(needs) => {
                let score = following::score(setting, terms, needs, self.goal, &written);
                (score.losses, score.unplaced)
            }
            Scale::Covering(constructs, lacking) => {
                let losses = constructs.score(setting, terms, &written).into_iter();
                (losses.map(|lost| Lost { amount: lost.amount / lacking, ..lost }).collect(), 0)
            }
        };
        let figure = prefix.and_then(|prefix| figure::draw(terms, &written, answer, &losses, setting.feedback, prefix));
        let attention = self.attention(&written, &losses, unplaced);
        let loss = |Lost { amount, step, topic, reason, .. }| Loss {
            share: amount,
            line: Some(report.step(step).line),
            topic,
            reason,
        };
        Assessment { losses: losses.into_iter().map(loss).collect(), figure, attention, other_subject: None }
    }
}
