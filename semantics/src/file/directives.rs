//! The one-line declarations about tokens and notation: precedence, spellings, comments and the like.

use bigstep_grammar::{Associativity, Precedence};

use super::Source;
use super::declarations::{Declaration, Keyword, first_word, split_at_word};
use super::respelling::{allow_brackets, respell};
use crate::syntax::Declared;
use crate::terms::Lean;
use crate::{Builtin, Constructor, Diagnostic, Item, Token, excerpt, is_blank};

/// The blank-separated arguments of a directive, without their quotation marks.
pub(super) fn arguments(text: &str) -> Vec<&str> {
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
                respell(source, declared, old, new, keyword == Keyword::Write)?;
            }
            _ => {}
        }
    }
    brackets.into_iter().for_each(|pair| allow_brackets(declared, pair));
    Ok(associative)
}

pub(super) fn associative_operator(
    source: Source,
    declared: &Declared,
    text: &str,
) -> Result<(Constructor, Lean), Diagnostic> {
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
