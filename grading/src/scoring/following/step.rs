//! What one step earns, once its premises have their places.

use bigstep_derive::{StepId, StepStatus};
use bigstep_semantics::Term;

use super::{Footing, Job, Walk, invented};
use crate::scoring::needs::{Blank, Need};
use crate::scoring::places::Placed;
use crate::scoring::written::Standing;
use crate::scoring::{Kind, Lost};

impl Walk<'_> {
    /// Whether a premise claims, with no work shown, what is not so.
    fn is_made_up(&mut self, line: StepId, need: Option<usize>) -> bool {
        let (claim, premises) = (self.written.judgment(line), self.written.premises(line));
        let is_worked = need.map(|at| &self.needs.0[at]).map_or(!premises.is_empty(), |need| {
            need.premises.is_empty() || claim == need.judgment || self.placer().relevant(self.terms, premises, need) > 0
        });
        let is_excused = is_worked || self.written.status(line) == StepStatus::Right || self.terms.is_open(claim);
        !is_excused && self.detour(claim).is_none()
    }

    /// What the step itself loses of `worth`.
    pub(super) fn own_loss(
        &mut self,
        job: &Job,
        standing: Standing,
        need: &Need,
        placed: &Placed,
        worth: f64,
    ) -> Option<Lost> {
        let (written, step) = (self.written, job.step);
        let claim = written.judgment(step);
        if need.blank == Blank::Nothing {
            let weight = f64::from(self.setting.weights[need.rule.index()]) * job.scale;
            let reason = "This line was given, and is not to be changed.";
            return (!job.is_own || claim != need.judgment)
                .then(|| Lost::new(weight, step, Kind::Wrong, "a given line changed", reason));
        }
        if let Footing::Invented(since) = job.footing {
            return Some(invented(worth, since));
        }
        if !job.is_own {
            let is_unread = claim == Term::HOLE && job.premises == written.premises(step);
            let about = self.about(need.judgment);
            let reason =
                format!("The line about `{about}` is miscopied or left out. The steps that it rests on still count.");
            return Some(if is_unread {
                written.fault(step, worth)
            } else {
                Lost::new(worth, step, Kind::Wrong, "a line miscopied or left out", reason)
            });
        }
        let lines: Vec<(StepId, Option<usize>)> =
            placed.places.iter().flat_map(|place| place.written.iter().map(|&line| (line, place.need))).collect();
        if let Some(&(line, _)) = lines.iter().find(|&&(line, need)| self.is_made_up(line, need)) {
            let reason =
                format!("This rests on line {}, which is neither derived nor true.", written.report.step(line).line);
            return Some(Lost::new(worth, step, Kind::Wrong, "rests on a made-up premise", reason));
        }
        let is_tidy =
            lines.len() == placed.filled() && placed.left_over.iter().all(|&line| written.judgment(line) == Term::HOLE);
        let is_whole =
            is_tidy && placed.places.iter().all(|place| !place.written.is_empty() || !place.stand_ins.is_empty());
        let is_closed = |line: StepId| !self.terms.is_open(written.judgment(line));
        // It is the needed judgment, or else only its own line is at fault.
        let is_charged = |&(line, at): &(StepId, Option<usize>)| {
            at.map(|at| &self.needs.0[at]).is_some_and(|need| {
                let above = written.premises(line).iter().map(|&premise| written.judgment(premise));
                let rests_rightly = above.eq(need.premises.iter().map(|&at| self.needs.0[at].judgment));
                written.judgment(line) == need.judgment || (rests_rightly && is_closed(line))
            })
        };
        let has_odd_premise = !self.agrees(placed) || placed.places.iter().any(|place| !place.stand_ins.is_empty());
        let is_trimmed = written.is_trimmed(self.terms, step, self.setting.labels_required);
        let keeps = match (need.blank, standing) {
            (Blank::Trimmings, _) => f64::from(is_trimmed),
            (_, Standing::Follows(_)) => return written.blemish(step, worth),
            (Blank::Judgment, _) => f64::from(claim == need.judgment),
            // One mistyped premise is charged once, on its own line.
            _ if claim == need.judgment && is_whole && has_odd_premise && lines.iter().all(is_charged) => 1.0,
            (_, Standing::Unfinished)
                if is_whole && has_odd_premise && lines.len() < placed.places.len() && is_closed(step) =>
            {
                1.0
            }
            (_, Standing::Unfinished) if is_tidy && lines.iter().any(|&(line, _)| is_closed(line)) => 0.5,
            _ => 0.0,
        };
        Some(written.fault(step, worth * (1.0 - keeps)))
    }
}
