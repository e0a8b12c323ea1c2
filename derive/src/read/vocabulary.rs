//! What the look of a text tells about it in one language, without parsing it.

use std::sync::Arc;

use bigstep_semantics::{Alternative, Item, Language, Notation, SortKind, Syntax, Token, is_blank};
use rustc_hash::FxHashSet;

pub(super) struct Vocabulary<'a> {
    pub language: &'a Language,
    /// For each form of judgment, the tokens that show it, each with how often it stands there.
    marks: Vec<Vec<(Token, usize)>>,
    /// By last byte: each spelling, longest first, and whether a term can end with it.
    endings: Vec<Vec<(&'a str, bool)>>,
    rule_names: FxHashSet<Arc<str>>,
    pub has_maps: bool,
}

fn tokens_of(notation: &Notation) -> impl Iterator<Item = Token> {
    notation.items.iter().filter_map(|(item, _)| if let Item::Token(token) = item { Some(*token) } else { None })
}

pub(super) fn is_word_char(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// Where `word` stands in `text`, not as a part of a longer word.
pub(super) fn find_word<'t>(text: &'t str, word: &'t str) -> impl Iterator<Item = usize> + 't {
    let (bytes, wanted) = (text.as_bytes(), word.as_bytes());
    let starts = memchr::memchr_iter(wanted.first().copied().unwrap_or(0), bytes);
    starts.filter(move |&at| wanted.get(1).is_none_or(|second| bytes.get(at + 1) == Some(second))).filter(move |&at| {
        // A numeral may stand right before a word, as in `5by`.
        let runs_on = |after: &str| {
            text[..at].trim_end_matches(|c: char| c.is_ascii_digit()).ends_with(is_word_char)
                || after.starts_with(|c: char| c.is_alphabetic() || c == '_')
        };
        text[at..].strip_prefix(word).is_some_and(|after| !(runs_on(after) && word.starts_with(char::is_alphabetic)))
    })
}

/// Whether `text` opens more brackets than it closes.
pub(super) fn has_open_bracket(text: &str) -> bool {
    let count = |brackets: &[char]| text.matches(brackets).count();
    count(&['(', '[', '{', '⟨']) > count(&[')', ']', '}', '⟩'])
}

#[inline]
pub(super) fn trim(text: &str) -> &str {
    match text.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => text,
        _ => text.trim_matches(is_blank),
    }
}

impl<'a> Vocabulary<'a> {
    pub fn new(language: &'a Language) -> Vocabulary<'a> {
        let syntax = language.syntax();
        let mut notations: Vec<(&Notation, bool)> = Vec::new();
        for constructor in syntax.constructors().filter(|one| !syntax.judgments().contains(one)) {
            let info = syntax.constructor(constructor);
            notations.extend(info.notations.iter().map(|notation| (notation, info.meaning.is_none())));
        }
        for alternative in syntax.sorts().flat_map(|sort| syntax.sort(sort).alternatives()) {
            if let Alternative::Group(_, notation) = alternative {
                notations.push((notation, true));
            }
        }
        let in_terms: FxHashSet<Token> = notations.iter().flat_map(|(notation, _)| tokens_of(notation)).collect();
        let marks =
            syntax.judgments().iter().map(|&form| marks(syntax, &syntax.constructor(form).notations, &in_terms));

        let of_judgments = syntax.judgments().iter().flat_map(|&form| &syntax.constructor(form).notations);
        notations.extend(of_judgments.map(|notation| (notation, true)));
        let used: FxHashSet<Token> = notations.iter().flat_map(|(notation, _)| tokens_of(notation)).collect();
        let last_items: FxHashSet<Item> =
            notations.iter().filter(|(_, can_end)| *can_end).filter_map(|(one, _)| Some(one.items.last()?.0)).collect();
        let mut endings = vec![Vec::new(); 256];
        for token in syntax.tokens() {
            let text = syntax.token(token).text();
            // The tokens of no notation are the truth values and the punctuation of maps.
            let is_value = !used.contains(&token) && text.ends_with(|c| is_word_char(c) || c == '∅');
            let can_end = is_value || last_items.contains(&Item::Token(token)) || matches!(text, "}" | "]" | ")" | "⟩");
            for spelling in &syntax.token(token).spellings {
                endings[usize::from(spelling.as_bytes()[spelling.len() - 1])].push((spelling.as_str(), can_end));
            }
        }
        for same_end in &mut endings {
            same_end.sort_by_key(|&(spelling, can_end)| (std::cmp::Reverse(spelling.len()), !can_end));
        }
        Vocabulary {
            language,
            marks: marks.filter(|marks| !marks.is_empty()).collect(),
            endings,
            rule_names: language.rules().iter().map(|rule| rule.name.as_str().into()).collect(),
            has_maps: syntax.sorts().any(|sort| matches!(syntax.sort(sort).kind, SortKind::Map { .. })),
        }
        .without_repeats()
    }

    fn without_repeats(mut self) -> Self {
        self.marks.sort();
        self.marks.dedup();
        self
    }

    /// Whether `text` has the signs of some judgment, such as `⇓`. Every judgment does.
    pub fn holds_judgment(&self, text: &str) -> bool {
        let syntax = self.language.syntax();
        let stands = |&(token, count): &(Token, usize)| {
            let mut places = syntax.token(token).spellings.iter().flat_map(|spelling| find_word(text, spelling));
            places.nth(count - 1).is_some()
        };
        self.marks.iter().any(|marks| marks.iter().all(stands))
    }

    /// Whether `text` ends in a token that something must follow, such as `+`, `,` or `do`.
    pub fn ends_open(&self, text: &str) -> bool {
        let text = trim(text);
        let is_last = |spelling: &str| {
            text.strip_suffix(spelling)
                .is_some_and(|before| !(spelling.starts_with(is_word_char) && before.ends_with(is_word_char)))
        };
        let Some(&last) = text.as_bytes().last() else { return false };
        self.endings[usize::from(last)]
            .iter()
            .find(|(spelling, _)| is_last(spelling))
            .is_some_and(|&(_, can_end)| !can_end)
    }

    /// `text`, if it is exactly a rule's own name. All the steps with that label share it.
    pub fn rule_name(&self, text: &str) -> Option<Arc<str>> {
        self.rule_names.get(text).cloned()
    }

    /// Whether `text` is a name of some rule.
    pub fn is_label(&self, text: &str) -> bool {
        self.rule_names.contains(text) || (text.len() < 100 && !self.language.rules_labelled(text).is_empty())
    }
}

/// The tokens that every notation of a judgment has: those that no term has, if there are any.
fn marks(syntax: &Syntax, notations: &[Notation], in_terms: &FxHashSet<Token>) -> Vec<(Token, usize)> {
    let least = |token| notations.iter().map(|one| tokens_of(one).filter(|&other| other == token).count()).min();
    let mut shared: Vec<(Token, usize)> =
        tokens_of(&notations[0]).filter_map(|token| Some((token, least(token).filter(|&count| count > 0)?))).collect();
    shared.sort();
    shared.dedup();
    let is_own = |&(token, _): &(Token, usize)| {
        let is_punctuation = |spelling: &String| matches!(spelling.as_str(), "," | "(" | ")" | "{" | "}" | "->");
        !in_terms.contains(&token) && !syntax.token(token).spellings.iter().any(is_punctuation)
    };
    if shared.iter().any(is_own) {
        shared.retain(is_own);
    }
    shared
}
