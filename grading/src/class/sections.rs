//! One file with a heading for each problem.

use super::names::{ProblemNames, is_number};
use crate::task::spoken_lines;

const MAX_HEADING_LENGTH: usize = 200;

/// The problem that `line` is the heading of: `# p1`, `Problem 1:`, `=== p1 (10 points) ===`, `[p1]`.
/// With it comes the answer that follows on the same line, as in `p3: stuck`.
fn heading<'a>(line: &'a str, problems: &ProblemNames) -> Option<(usize, &'a str)> {
    let line = line.trim_end();
    let text = line.trim_start_matches(|c: char| c.is_whitespace() || "#=-*/[%_".contains(c));
    let is_marked = line.trim_start().len() > text.len();
    let end = text.find([':', '(', ')', ',', '—', ']']).or_else(|| text.find(" - ")).unwrap_or(text.len());
    let (name, rest) = text.split_at(end);
    let name = name.trim_end_matches(|c: char| c.is_whitespace() || "#=-*/._".contains(c));
    let is_name = name.len() <= MAX_HEADING_LENGTH
        && name.split_whitespace().count() <= 2
        && name.chars().all(|c| c.is_alphanumeric() || " -_.#".contains(c));
    // `1.` numbers a step, `- 1` is a term, and `p1 := …` is a program.
    let is_numeral = name.starts_with(|c: char| c.is_ascii_digit()) && !line.starts_with(['#', '=']);
    let is_indented = line.starts_with(char::is_whitespace);
    let is_decoration =
        |rest: &str| !rest.contains(char::is_alphanumeric) || rest.contains("point") || rest.contains("pts");
    if !is_name || is_numeral || rest.starts_with(":=") || (is_indented && !rest.is_empty()) {
        return None;
    }
    let problem = problems.called(name)?;
    match rest.strip_prefix(':') {
        _ if is_number(&name.replace('.', "")) && !is_decoration(rest) => None,
        _ if is_marked => Some((problem, "")),
        Some(answer) => Some((problem, answer.trim_start())),
        None => is_decoration(rest).then_some((problem, "")),
    }
}

fn is_underline(line: &str) -> bool {
    line.len() >= 2 && (line.bytes().all(|byte| byte == b'=') || line.bytes().all(|byte| byte == b'-'))
}

/// Whether anything is said before the first heading, and each problem's part. Lines keep their numbers.
pub(super) fn sections(text: &str, problems: &ProblemNames) -> (bool, Vec<(usize, String)>) {
    // Each part with the number of lines that it has so far.
    let mut parts: Vec<(usize, String, usize)> = Vec::new();
    let (mut current, mut is_after_heading, mut is_said_before) = (None, false, false);
    for (number, mut line) in text.lines().enumerate() {
        let found = heading(line, problems);
        if let Some((problem, rest)) = found {
            let known = parts.iter().position(|part| part.0 == problem);
            parts.extend(known.is_none().then(|| (problem, String::new(), 0)));
            (current, line) = (known.or(Some(parts.len() - 1)), rest);
        }
        let is_decoration = line.starts_with("```") || (is_after_heading && is_underline(line.trim_end()));
        is_after_heading = found.is_some();
        match current.map(|part| &mut parts[part]) {
            None => is_said_before |= spoken_lines(line).next().is_some(),
            Some(_) if is_decoration => {}
            Some((_, text, lines)) => {
                text.extend(std::iter::repeat_n('\n', number - *lines));
                text.extend([line, "\n"]);
                *lines = number + 1;
            }
        }
    }
    (is_said_before, parts.into_iter().map(|(problem, text, _)| (problem, text)).collect())
}

/// What stands before the first heading.
pub(super) fn head(text: &str, problems: &ProblemNames) -> String {
    text.split_inclusive('\n').take_while(|line| heading(line, problems).is_none()).collect()
}
