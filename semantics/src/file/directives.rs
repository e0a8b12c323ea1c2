//! The one-line declarations about tokens and notation: precedence, spellings, comments and the like.

use bigstep_grammar::{Associativity, Precedence};

use super::Source;
use super::declarations::{Declaration, Keyword, first_word, split_at_word};
use super::notation::words;
use crate::syntax::Declared;
use crate::terms::Lean;
use crate::{Builtin, Constructor, Diagnostic, Item, Token, excerpt, is_blank};

/// The blank-separated arguments of a directive, without their quotation marks.
fn arguments(text: &str) -> Vec<&str> {
    let words = text.split(is_blank).filter(|word| !word.is_empty());
    words
        .map(|word| {
            word.strip_prefix('"')
                .and_then(|word| word.strip_suffix('"'))
                .filter(|word| !word.is_empty())
                .unwrap_or(word)
        })
        .collect()
}

/// The precedence levels, loosest first. A member is a token or an `@name`.
pub(super) struct Levels<'a>(Vec<(Associativity, Vec<&'a str>)>);

impl<'a> Levels<'a> {
    pub fn read<'d>(
        source: Source,
        declarations: impl Iterator<Item = &'d Declaration<'a>>,
    ) -> Result<Levels<'a>, Diagnostic>
    where
        'a: 'd,
    {
        let mut levels = Levels(Vec::new());
        for declaration in declarations {
            let associativity = match declaration.keyword {
                Keyword::Left => Associativity::Left,
                Keyword::Right => Associativity::Right,
                Keyword::NonAssoc => Associativity::NonAssoc,
                _ => continue,
            };
            let all = arguments(declaration.rest);
            let (members, place) = match all[..] {
                [ref members @ .., how @ ("above" | "below" | "like"), other] => (members, Some((how, other))),
                ref members => (members, None),
            };
            levels.0.iter_mut().for_each(|(_, known)| known.retain(|member| !members.contains(member)));
            let at = place
                .map(|(_, other)| levels.named(source, other.trim_start_matches('@')))
                .transpose()?
                .map(|level| level.level as usize);
            match (place, at) {
                (Some(("like", _)), Some(at)) => levels.0[at].1.extend(members),
                (Some((how, _)), Some(at)) => {
                    levels.0.insert(at + usize::from(how == "above"), (associativity, members.to_vec()))
                }
                _ => levels.0.push((associativity, members.to_vec())),
            }
        }
        Ok(levels)
    }

    pub fn named(&self, source: Source, name: &str) -> Result<Precedence, Diagnostic> {
        let has =
            |members: &[&str]| members.iter().any(|member| *member == name || member.strip_prefix('@') == Some(name));
        let level = self.0.iter().position(|(_, members)| has(members)).ok_or_else(|| {
            source
                .error(name, format!("`{}` has no precedence", excerpt(name)))
                .with_hint("list it on a `left`, `right` or `nonassoc` line, as a token or as `@name`")
        })?;
        Ok(Precedence { level: level as u32, associativity: self.0[level].0 })
    }

    pub fn give_to_tokens(&self, source: Source, declared: &mut Declared) -> Result<(), Diagnostic> {
        for (level, (associativity, members)) in self.0.iter().enumerate() {
            for member in members.iter().filter(|member| !(member.starts_with('@') && member.len() > 1)) {
                let token = known_token(source, declared, member)?;
                declared.tokens[token.index()].precedence =
                    Some(Precedence { level: level as u32, associativity: *associativity });
            }
        }
        Ok(())
    }
}

fn known_token(source: Source, declared: &Declared, text: &str) -> Result<Token, Diagnostic> {
    declared.token_spelled(text).ok_or_else(|| {
        source
            .error(text, format!("no production or judgment has the token `{}`", excerpt(text)))
            .with_hint("check its spelling; a level that is no token is written `@name`")
    })
}

/// Applies the directives in order, and gives the operators that are declared associative.
pub(super) fn apply<'d>(
    source: Source,
    declared: &mut Declared,
    declarations: impl Iterator<Item = &'d Declaration<'d>>,
) -> Result<Vec<(Constructor, Lean)>, Diagnostic> {
    let mut associative = Vec::new();
    let mut brackets = Vec::new();
    for &Declaration { keyword, rest, .. } in declarations {
        let usage = |example: &str| {
            source.error(rest, "this line is not complete").with_hint(format!("write it like `{example}`"))
        };
        let token = |declared: &Declared, text| known_token(source, declared, text);
        match (keyword, &arguments(rest)[..]) {
            (Keyword::Spell, [text, "as", others @ ..]) if !others.is_empty() => {
                let token = token(declared, text)?;
                let spellings = &mut declared.tokens[token.index()].spellings;
                others.iter().for_each(|&other| {
                    spellings.extend((!spellings.iter().any(|known| known == other)).then(|| other.to_owned()))
                });
            }
            (Keyword::Spell, _) => return Err(usage("spell := as ::= ≔")),
            (Keyword::Latex, [text, _, ..]) => {
                let token = token(declared, text)?;
                declared.tokens[token.index()].latex = Some(first_word(rest).1.to_owned());
            }
            (Keyword::Latex, _) => return Err(usage("latex <= \\leq")),
            (Keyword::Means, [text, symbol]) => {
                let item = Item::Token(token(declared, text)?);
                let meaning = Builtin::operator(symbol).ok_or_else(|| {
                    source
                        .error(symbol, "this is not a built-in operator")
                        .with_hint("they are + - * / % < <= > >= = != and or")
                })?;
                let operators =
                    declared.constructors.iter_mut().filter(|info| info.notations[0].items == [(item, false)]);
                operators.for_each(|info| info.meaning = Some(meaning));
            }
            (Keyword::Means, _) => return Err(usage("means plus +")),
            (Keyword::Comment, [open]) => declared.comments.push((open.to_string(), None)),
            (Keyword::Comment, [open, close]) => declared.comments.push((open.to_string(), Some(close.to_string()))),
            (Keyword::Comment, _) => return Err(usage("comment \"#\"` or `comment (* *)")),
            (Keyword::Optional, [text, "before", closers @ ..]) => {
                let closers = closers.iter().map(|closer| token(declared, closer)).collect::<Result<Vec<_>, _>>()?;
                let token = token(declared, text)?;
                declared.tokens[token.index()].optional_before.get_or_insert_default().extend(closers);
            }
            (Keyword::Optional, _) => return Err(usage("optional ; before od fi")),
            (Keyword::Abbreviate, [name, "as", stem]) if crate::name_length(stem) == stem.len() => {
                let sort = declared
                    .sort_of_metavariable(name)
                    .ok_or_else(|| source.error(name, format!("there is no sort `{}`", excerpt(name))))?;
                declared.sorts[sort.index()].abbreviation = stem.to_string();
            }
            (Keyword::Abbreviate, _) => return Err(usage("abbreviate m as σ")),
            (Keyword::Brackets, &[open, close]) => brackets.push([declared.token(open), declared.token(close)]),
            (Keyword::Brackets, _) => return Err(usage("brackets ⟨ ⟩")),
            (Keyword::Associative, operators) => {
                for text in operators {
                    associative.push(associative_operator(source, declared, text)?);
                }
            }
            (Keyword::Read | Keyword::Write, _) => {
                let (left, right) =
                    split_at_word(rest, "as").ok_or_else(|| usage("write (C, m) ⇓ m' as ⟨C, m⟩ → m'"))?;
                let (old, new) = if keyword == Keyword::Write { (left, right) } else { (right, left) };
                add_notation(source, declared, old, new, keyword == Keyword::Write)?;
            }
            _ => {}
        }
    }
    brackets.into_iter().for_each(|pair| allow_brackets(declared, pair));
    Ok(associative)
}

fn associative_operator(source: Source, declared: &Declared, text: &str) -> Result<(Constructor, Lean), Diagnostic> {
    let token = known_token(source, declared, text)?;
    let is_infix = |info: &crate::ConstructorInfo| {
        matches!(info.notations[0].items[..], [(Item::Slot(_), _), (Item::Token(known), _), (Item::Slot(_), _)] if known == token)
            && info.slots[0].sort == info.slots[1].sort
    };
    let constructor = declared
        .constructors
        .iter()
        .position(is_infix)
        .ok_or_else(|| source.error(text, format!("there is no production like `E {text} E`")))?;
    let leans_left =
        declared.tokens[token.index()].precedence.is_some_and(|level| level.associativity == Associativity::Left);
    Ok((Constructor::new(constructor), if leans_left { Lean::Left } else { Lean::Right }))
}

/// Another way to write a token, a construct or a judgment. The old ways are still read.
fn add_notation(
    source: Source,
    declared: &mut Declared,
    old: &str,
    new: &str,
    is_printed: bool,
) -> Result<(), Diagnostic> {
    if let ([old], [new]) = (&arguments(old)[..], &arguments(new)[..])
        && let Some(token) = declared.token_spelled(old)
    {
        let info = &mut declared.tokens[token.index()];
        info.spellings.retain(|known| known != new);
        info.spellings.insert(if is_printed { 0 } else { info.spellings.len() }, new.to_string());
        info.latex.take_if(|_| is_printed);
        return Ok(());
    }
    let (old_notation, old_slots) = declared.notation(&words(source, declared, old)?);
    let constructor = declared.constructor_written(&old_notation, &old_slots).ok_or_else(|| {
        source
            .error(old, "no production or judgment is written like this")
            .with_hint("copy it from the language's file")
    })?;
    let (mut notation, new_slots) = declared.notation(&words(source, declared, new)?);
    let info = &mut declared.constructors[constructor.index()];
    let mut unused: Vec<usize> = (0..old_slots.len()).collect();
    for (item, _) in &mut notation.items {
        if let Item::Slot(slot) = item {
            let name = &new_slots[*slot].name;
            let at = unused
                .iter()
                .position(|&old| old_slots[old].name == *name)
                .ok_or_else(|| source.error(new, format!("the other side has no part `{name}` for this one")))?;
            *slot = unused.remove(at);
        }
    }
    if let Some(&lost) = unused.first() {
        return Err(source.error(new, format!("this leaves out `{}`", old_slots[lost].name)));
    }
    let last_token = |items: &[(Item, bool)]| {
        items.iter().rev().find_map(|(item, _)| if let Item::Token(token) = item { Some(*token) } else { None })
    };
    let old_token = last_token(&old_notation.items).and_then(|token| declared.tokens[token.index()].precedence);
    notation.level = info.notations[0].level.or(old_token);
    info.notations.insert(if is_printed { 0 } else { info.notations.len() }, notation);
    Ok(())
}

/// Lets `pair` stand for the parentheses round a configuration, which are those that hold a comma.
fn allow_brackets(declared: &mut Declared, pair: [Token; 2]) {
    let [Some(open), Some(comma), Some(close)] =
        ["(", ",", ")"].map(|text| declared.token_spelled(text).map(Item::Token))
    else {
        return;
    };
    for info in &mut declared.constructors {
        for number in 0..info.notations.len() {
            let mut notation = info.notations[number].clone();
            let mut opened: Vec<(usize, bool)> = Vec::new();
            for at in 0..notation.items.len() {
                let item = notation.items[at].0;
                if item == open {
                    opened.push((at, false));
                } else if let Some((_, has_comma)) = opened.last_mut().filter(|_| item == comma) {
                    *has_comma = true;
                } else if let Some((start, true)) = opened.pop_if(|_| item == close) {
                    (notation.items[start].0, notation.items[at].0) = (Item::Token(pair[0]), Item::Token(pair[1]));
                }
            }
            if !info
                .notations
                .iter()
                .any(|known| known.items.iter().map(|item| item.0).eq(notation.items.iter().map(|item| item.0)))
            {
                info.notations.push(notation);
            }
        }
    }
}
