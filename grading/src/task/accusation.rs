//! Which lines of a tree a student's words call wrong.

const NOUNS: &[&str] = &["line", "lines", "step", "steps", "answer", "answers"];
const PRAISE: &[&str] = &["right", "fine", "correct", "ok", "okay", "valid", "good", "alright", "sound"];
const BLAME: &[&str] =
    &["wrong", "incorrect", "invalid", "bad", "error", "errors", "mistake", "mistakes", "problem", "fault", "faulty"];
const DENIALS: &[&str] = &["not", "no", "nothing", "isn't", "isnt", "aren't", "doesn't", "doesnt", "don't"];
/// What may stand between a line and what is said of it.
#[rustfmt::skip]
const LINKS: &[&str] = &[
    ":", "-", "–", "—", "=", "(", "is", "are", "was", "looks", "look", "seems", "seem", "has", "have", "does", "do",
    "it", "it's", "this", "to", "be", "me", "a", "an", "the", "all", "both", "also", "quite", "actually", "perfectly",
    "itself", "still",
];
const REASONS: &[&str] = &["because", "since"];
const BREAKS: &[&str] = &[".", ",", ";", "!", "?", ")", "but", "so", "while", "whereas", "because", "since"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stance {
    Accuses,
    Clears,
    /// As in `7` or `line 7: because…`.
    Lists,
    Mentions,
}

/// Line numbers that are spoken of together, as in `lines 3, 7 and 12`, and the words that they span.
struct Mention {
    numbers: Vec<usize>,
    start: usize,
    end: usize,
}

/// What one line of an answer says.
#[derive(Default)]
pub(super) struct Reading {
    pub accused: Vec<usize>,
    /// Whether it calls some line right.
    pub clears: bool,
    /// Whether it accuses a line only by speaking of it.
    pub is_implied: bool,
    /// Whether a person might read it otherwise.
    pub is_unclear: bool,
}

/// Words, numerals and single signs.
fn words(text: &str) -> Vec<&str> {
    let is_letter = |c: char| c.is_alphabetic() || c == '\'';
    let (mut words, mut rest) = (Vec::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let goes_on =
            |c: char| if first.is_ascii_digit() { c.is_ascii_digit() } else { is_letter(first) && is_letter(c) };
        let end = rest.char_indices().skip(1).find(|&(_, c)| !goes_on(c)).map_or(rest.len(), |(at, _)| at);
        words.push(&rest[..end]);
        rest = rest[end..].trim_start();
    }
    words
}

fn has(words: &[&str], any: &[&str]) -> bool {
    words.iter().any(|word| any.contains(word))
}

/// The numeral at `at`, unless it starts a sum such as `3 * 4`.
fn number(words: &[&str], at: usize) -> Option<usize> {
    let is_sum =
        matches!(words.get(at + 1..at + 3), Some(&["*" | "+" | "<" | ">", next]) if next.parse::<usize>().is_ok());
    words.get(at)?.parse().ok().filter(|_| !is_sum)
}

fn mention_at(words: &[&str], start: usize) -> Option<Mention> {
    let past = |from: usize, skipped: &[&str]| {
        from + words[from..].iter().take(3).take_while(|word| skipped.contains(word)).count()
    };
    let mut at = if NOUNS.contains(&words[start]) { past(start + 1, &[":", "#", "number"]) } else { start };
    let (mut numbers, mut end) = (Vec::new(), start);
    while let Some(number) = number(words, at) {
        numbers.push(number);
        end = at + 1;
        at = past(end, &[",", ";", "&", "/", "#", "and", "or"]);
        // In `line 2, line 3 is fine` a new clause starts.
        if !has(&words[end..at], &[",", ";"]) {
            at = past(at, &["line", "step"]);
        }
    }
    (!numbers.is_empty()).then_some(Mention { numbers, start, end })
}

/// What the words right after a line say of it: `is fine`, `does not follow`, `has no error`.
fn predicate(after: &[&str]) -> Option<Stance> {
    let after = after.strip_prefix(&[",", "which"]).unwrap_or(after);
    let at = after.iter().position(|word| !LINKS.contains(word) && !DENIALS.contains(word))?;
    // In `line 4: the right operand is 3`, nothing is called right.
    let stands_alone = after.get(at + 1).is_none_or(|next| {
        BREAKS.contains(next) || ["and", "too", "as", "given", "here", ":", "(", "-"].contains(next)
    });
    let is_stated = has(&after[..at], &["is", "are", "looks", "seems", "isn't"]) && !has(&after[..at], &["a", "the"]);
    let is_praise =
        (PRAISE.contains(&after[at]) && (stands_alone || is_stated)) || ["follows", "follow"].contains(&after[at]);
    let is_denied = has(&after[..at], DENIALS);
    (is_praise || BLAME.contains(&after[at])).then_some(if is_praise == is_denied {
        Stance::Accuses
    } else {
        Stance::Clears
    })
}

/// What the words right before a line say of it: `the error is in`, `nothing wrong with`, `and so is`.
fn preamble(before: &[&str]) -> Option<Stance> {
    if before.ends_with(&["so", "is"]) {
        return Some(Stance::Accuses);
    }
    let at = before.iter().rposition(|word| !["in", "on", "at", "with", "is", "step", ":"].contains(word))?;
    match before[at] {
        word if DENIALS.contains(&word) => Some(Stance::Clears),
        word if BLAME.contains(&word) && has(&before[at.saturating_sub(2)..at], DENIALS) => Some(Stance::Clears),
        word if BLAME.contains(&word) || ["or", "also", "maybe", "perhaps"].contains(&word) => Some(Stance::Accuses),
        _ => None,
    }
}

fn mentions(words: &[&str]) -> Vec<Mention> {
    let (mut found, mut at) = (Vec::new(), 0);
    // Until a line is accused, a bare number may be one: `1 is fine, 2 is wrong`. Later it is a value.
    let mut are_all_cleared = true;
    while at < words.len() {
        let is_named = at == 0 || NOUNS.contains(&words[at]);
        let starts_clause = are_all_cleared && !found.is_empty() && BREAKS.contains(&words[at - 1]);
        let Some(mention) = (is_named || starts_clause).then(|| mention_at(words, at)).flatten() else {
            at += 1;
            continue;
        };
        at = mention.end;
        let stance = predicate(&words[at..]);
        if is_named || stance.is_some() {
            are_all_cleared &= stance == Some(Stance::Clears);
            found.push(mention);
        }
    }
    found
}

pub(super) fn read(said: &str) -> Reading {
    let said = said.to_lowercase().replace('’', "'");
    let words = words(&said);
    let mentions = mentions(&words);
    let after = |at: usize| &words[mentions[at].end..mentions.get(at + 1).map_or(words.len(), |next| next.start)];
    let stance = |at: usize| {
        let before = &words[at.checked_sub(1).map_or(0, |last| mentions[last].end)..mentions[at].start];
        let is_listed =
            mentions[at].start == 0 && after(at).first().is_none_or(|next| !next.starts_with(char::is_alphabetic));
        let clause = before.rsplit(|word| BREAKS.contains(word)).next().unwrap_or_default();
        if has(clause, DENIALS) && has(clause, &["think", "believe"]) {
            return if predicate(after(at)) == Some(Stance::Clears) { Stance::Accuses } else { Stance::Clears };
        }
        predicate(after(at)).or(preamble(before)).unwrap_or(if is_listed { Stance::Lists } else { Stance::Mentions })
    };
    let stances: Vec<Stance> = (0..mentions.len()).map(stance).collect();
    let is_outright = stances.iter().any(|stance| matches!(stance, Stance::Accuses | Stance::Lists));
    let reason = words.iter().position(|word| REASONS.contains(word)).unwrap_or(words.len());
    let are_several = stances.iter().filter(|&&stance| stance != Stance::Clears).count() > 1;
    let is_bare_list = are_several && after(0).iter().all(|word| BREAKS.contains(word));
    let mut reading = Reading::default();
    for (at, (mention, stance)) in mentions.iter().zip(&stances).enumerate() {
        match stance {
            Stance::Clears => reading.clears = true,
            Stance::Accuses => {
                reading.accused.extend(&mention.numbers);
                reading.is_unclear |= at > 0 && (stances[0] == Stance::Lists || mention.start > reason);
            }
            Stance::Mentions if is_outright && mention.start > reason && !has(after(at), BLAME) => {}
            // Beside an outright accusation it is explanation, unless it speaks of a fault or joins a bare list.
            Stance::Mentions if is_outright && !has(after(at), BLAME) && !is_bare_list => {
                reading.is_unclear = true;
            }
            Stance::Mentions | Stance::Lists => {
                reading.accused.extend(&mention.numbers);
                if *stance == Stance::Mentions {
                    reading.is_implied = true;
                    let blames_later =
                        after(at).split(|word| BREAKS.contains(word)).skip(1).any(|clause| has(clause, BLAME));
                    reading.is_unclear |= are_several || blames_later || has(after(at), PRAISE);
                }
            }
        }
    }
    reading
}
