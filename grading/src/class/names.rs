//! How names of students, files and problems are compared.

/// Letters and digits alone, in lower case.
pub(crate) fn plain(name: &str) -> String {
    name.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// What two spellings of one student's id have in common.
pub(crate) fn student_key(id: &str) -> String {
    id.trim().to_lowercase()
}

/// A file's name without its extensions, such as `p1` for `p1.drv.txt`. `2.1` has none.
pub(super) fn stem(name: &str) -> &str {
    match name.rsplit_once('.') {
        Some((rest, last)) if !rest.is_empty() && last.len() <= 5 && last.starts_with(char::is_alphabetic) => {
            rest.strip_suffix(".drv").unwrap_or(rest)
        }
        _ => name,
    }
}

/// A file's extension, in lower case.
pub(super) fn extension(name: &str) -> String {
    name.rsplit_once('.').map(|(_, last)| last.to_lowercase()).unwrap_or_default()
}

pub(super) fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `stem` without what a repeated upload gains (`-2`, ` (2)`, ` copy`, `-UUID`), and which copy it is.
pub(super) fn without_copy_mark(stem: &str) -> (&str, u64) {
    const UUID_LENGTH: usize = 36;
    let is_uuid =
        |text: &str| text.matches('-').count() == 4 && text.chars().all(|c| c == '-' || c.is_ascii_hexdigit());
    if let Some((rest, uuid)) = stem.split_at_checked(stem.len().saturating_sub(UUID_LENGTH))
        && let Some(rest) = rest.strip_suffix('-').filter(|_| is_uuid(uuid))
    {
        return (rest, u64::MAX);
    }
    let bracketed = stem.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    match bracketed.or_else(|| stem.rsplit_once('-')).map(|(rest, number)| (rest, number.parse())) {
        Some((rest, Ok(number))) => (rest.trim_end(), number),
        _ => stem.strip_suffix(" copy").map_or((stem, 0), |rest| (rest, 1)),
    }
}

/// The ids of an assignment's problems, and the other names that students call them by.
pub(crate) struct ProblemNames {
    plain: Vec<String>,
    lower_case: Vec<String>,
}

const PROBLEM_WORDS: &[&str] = &["problem", "question", "exercise", "task", "prob", "ex", "p", "q"];

impl ProblemNames {
    pub fn new(assignment: &crate::Assignment) -> ProblemNames {
        let (plain, lower_case) = assignment.problems.iter().map(|one| (plain(&one.id), one.id.to_lowercase())).unzip();
        ProblemNames { plain, lower_case }
    }

    pub fn exactly(&self, name: &str) -> Option<usize> {
        let name = plain(name);
        self.plain.iter().position(|id| *id == name)
    }

    /// The problem that all of `name` means: `p1`, `Problem 1`, `Q1`, `1`.
    pub fn called(&self, name: &str) -> Option<usize> {
        fn number(name: &str) -> &str {
            let after =
                |word: &&str| name.strip_prefix(*word).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
            PROBLEM_WORDS.iter().find_map(after).unwrap_or(name).trim_start_matches('0')
        }
        let name = plain(name);
        let after_word = || PROBLEM_WORDS[..4].iter().find_map(|word| self.exactly(name.strip_prefix(word)?));
        let alike =
            (0..self.plain.len()).filter(|&problem| !name.is_empty() && number(&self.plain[problem]) == number(&name));
        self.exactly(&name).or_else(after_word).or_else(|| only(alike))
    }

    /// The problem that a file's stem means, such as `hw9_p1-2`, and which copy it is.
    pub fn of_stem(&self, stem: &str) -> Option<(usize, u64)> {
        if let Some(problem) = self.lower_case.iter().position(|id| *id == stem.to_lowercase()) {
            return Some((problem, 0));
        }
        let (bare, copy) = without_copy_mark(stem);
        // `p1-1` is a copy of p1, even beside a problem p11.
        let as_copy = self.called(bare).filter(|_| !bare.is_empty()).map(|problem| (problem, copy));
        let as_itself = self.called(stem).map(|problem| (problem, 0));
        let joins_digits = bare.len() < stem.len() && bare.ends_with(|c: char| c.is_ascii_digit());
        let found = if joins_digits { as_copy.or(as_itself) } else { as_itself.or(as_copy) };
        found.or_else(|| Some((self.within(bare)?, copy))).or_else(|| Some((self.within(stem)?, 0)))
    }

    /// The problem that a file means, by its own name or else by a folder's, and which copy it is.
    pub fn of_path(&self, name: &str) -> Option<(usize, u64)> {
        let mut parts = name.rsplit('/');
        let by_file = parts.next().and_then(|file| self.of_stem(stem(file)));
        by_file.or_else(|| parts.find_map(|folder| Some((self.called(stem(folder))?, 0))))
    }

    /// The one problem that some words of `stem` name. A bare number may be anything, so it is not enough.
    fn within(&self, stem: &str) -> Option<usize> {
        let words: Vec<&str> = stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
        let runs = (1..=3).flat_map(|length| words.windows(length)).map(<[&str]>::concat);
        let mut named: Vec<usize> = runs.filter(|run| !is_number(run)).filter_map(|run| self.called(&run)).collect();
        named.sort_unstable();
        named.dedup();
        only(named.into_iter())
    }
}

/// The item, if there is exactly one.
pub(super) fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}

/// Gives each student a name that is safe for a file on any system, and that no other has.
#[derive(Default)]
pub(crate) struct FileNames(rustc_hash::FxHashSet<String>);

impl FileNames {
    pub fn claim(&mut self, id: &str) -> String {
        const MAX_CHARACTERS: usize = 50;
        let keep = |c: char| if c.is_alphanumeric() || "-_.@+ ".contains(c) { c } else { '_' };
        let name: String = id.chars().take(MAX_CHARACTERS).map(keep).collect();
        let name = name.trim_end_matches(['.', ' ']).replace("..", "__");
        let first = name.split('.').next().unwrap_or_default().to_lowercase();
        let is_device = ["con", "prn", "aux", "nul"].contains(&first.as_str())
            || ["com", "lpt"].iter().any(|port| first.strip_prefix(port).is_some_and(is_number));
        let name = if is_device || !name.starts_with(char::is_alphanumeric) { format!("_{name}") } else { name };
        let numbered = (2..).map(|number| format!("{name}-{number}"));
        [name.clone()].into_iter().chain(numbered).find(|name| self.0.insert(name.to_lowercase())).unwrap_or(name)
    }
}
