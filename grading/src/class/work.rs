//! One student's marks on every problem.

use super::answers::{Answer, Answers, collect};
use super::names::student_key;
use super::{Note, Student, Uploads};
use crate::marks::{NO_ANSWER, UNREADABLE_FILE};
use crate::task::Assessment;
use crate::{Grader, Marks};

pub(crate) struct Work {
    /// By problem.
    pub problems: Vec<Marked>,
    /// About each file that is not graded.
    pub notes: Vec<Note>,
}

pub(crate) struct Marked {
    pub marks: Marks,
    /// Whose variant was graded.
    pub variant: Option<String>,
    pub answer: Option<Answer>,
}

impl Work {
    pub fn grade(grader: &Grader, uploads: &dyn Uploads, student: &Student, draw: bool) -> Work {
        let own_variant = |problem: usize| {
            let variants = &grader.posed[problem].variants;
            student.known_as().find_map(|id| variants.get(&student_key(id))).map(|variant| variant.student.as_str())
        };
        let variants: Vec<Option<&str>> = (0..grader.posed.len()).map(own_variant).collect();
        let Answers { chosen, notes } = collect(grader, uploads, &student.uploads, &variants);
        let mark = |(problem, answer): (usize, Option<Answer>)| {
            let id = &grader.assignment.problems[problem].id;
            let (assessment, variant) = match answer.as_ref().map(|answer| (&answer.file, &answer.text)) {
                Some((_, Ok(text))) => assess(grader, problem, student, variants[problem], text, draw),
                Some((file, Err(why))) => {
                    let Note { about: file, .. } = Note::new(file, "");
                    let zero = Assessment::zero(UNREADABLE_FILE, format!("`{file}` could not be read: {why}."));
                    (zero.flagged(format!("`{file}` is unreadable: {why}")), variants[problem])
                }
                None => {
                    let reason =
                        format!("No answer was found: it belongs in a file `{id}.drv`, or under a heading `# {id}`.");
                    (Assessment::zero(NO_ANSWER, reason), variants[problem])
                }
            };
            Marked { marks: grader.marks(problem, assessment), variant: variant.map(String::from), answer }
        };
        Work { problems: chosen.into_iter().enumerate().map(mark).collect(), notes }
    }
}

/// Judges `text` as an answer to the student's own variant, or to another that they have a right to.
fn assess<'a>(
    grader: &'a Grader,
    problem: usize,
    student: &Student,
    own: Option<&'a str>,
    text: &str,
    draw: bool,
) -> (Assessment, Option<&'a str>) {
    let variants = &grader.posed[problem].variants;
    let assessment = grader.assess(problem, own, text, draw);
    if student.is_variant_certain {
        return (assessment, own);
    }
    let subject = assessment.other_subject.as_deref();
    let owners: Vec<_> =
        variants.iter().filter(|(_, variant)| subject.is_some() && variant.question.subject() == subject).collect();
    let of_group = owners.iter().find(|(key, _)| student.group.iter().any(|member| student_key(member) == **key));
    match (of_group, owners.first(), own) {
        (Some((_, variant)), ..) => {
            (grader.assess(problem, Some(&variant.student), text, draw), Some(&variant.student))
        }
        (None, Some((_, variant)), Some(_)) => {
            (assessment.flagged(format!("answers the variant of {}", variant.student)), own)
        }
        // The platform may know students by other ids than those that the variants were made for.
        (None, Some((_, variant)), None) => {
            let why = format!(
                "has no variant under this id, and was graded on that of {}, which it answers",
                variant.student
            );
            (grader.assess(problem, Some(&variant.student), text, draw).flagged(why), Some(&variant.student))
        }
        (None, None, None) if !variants.is_empty() && !assessment.losses.is_empty() => {
            (assessment.flagged("has no variant under this id, and was graded on the common task"), own)
        }
        (None, None, _) => (assessment, own),
    }
}
