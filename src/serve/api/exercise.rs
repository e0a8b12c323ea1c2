//! `/api/exercise`: another goal like a given one.

use bigstep_grading::similar_goal;
use serde::Deserialize;

use super::drawing::refusal;
use super::{Answer, Reply, Tone, read_goal};
use crate::serve::Site;
use crate::serve::languages::Choice;

#[derive(Deserialize)]
pub struct Request {
    language: Choice,
    goal: String,
    seed: u64,
}

pub fn exercise(site: &Site, request: Request) -> Answer {
    let (offered, mut terms) = site.language(&request.language)?;
    let language = &offered.language;
    let goal = read_goal(language, &mut terms, ("goal", &request.goal), "")?;
    let similar = similar_goal(language, &mut terms, goal, request.seed)
        .map_err(|error| refusal(format!("{}: {}", error.message, error.hint)))?;
    Ok(Reply::new(Tone::Right, "Generated", "").with("goal", language.printer(&terms).text(similar)))
}
