//! What joins grammars to terms: synthesized attributes, and a language file read as a grammar.

mod equations;
mod from_language;

use bigstep_grammar::{Attributes, Grammar, GrammarError, GrammarFile, Step, Symbol};

use crate::{BigInt, Language, Term, Terms};
use equations::{Equation, Operand};

pub use from_language::read_grammar;

/// The values of attributes. Equations are side conditions of this language.
const VALUES: &str = "language attributes
syntax
  I : identifier
  N : integer
  b : boolean true | false
  M : map V -> V
  V ::= I | N | b | M
judgment V ⇓ V'
";

/// The attribute that `$$` and `$1` mean.
const DEFAULT: &str = "val";

/// Computes the synthesized attributes of a grammar, at each reduction.
///
/// ```
/// use bigstep_grammar::{GrammarFile, Parse, ParseOptions, ReadOptions};
/// use bigstep_semantics::Synthesizer;
///
/// let file = GrammarFile::read("E -> n | E - n { $1 - $3 }", &ReadOptions::default())?;
/// let synthesizer = Synthesizer::new(&file)?;
/// let mut options = ParseOptions::default();
/// options.attributes = Some(&synthesizer);
/// assert_eq!(Parse::new(&file, "7 - 5 - 2", &options)?.trees[0].value.as_deref(), Some("0"));
/// # Ok::<(), bigstep_grammar::GrammarError>(())
/// ```
pub struct Synthesizer<'f> {
    grammar: &'f Grammar,
    language: Language,
    terms: Terms,
    /// By production; empty if the grammar has no equations at all.
    equations: Vec<Vec<Equation>>,
}

/// A node's attributes, each with its value or why it has none.
type Values<'e> = Vec<(&'e str, Result<Term, String>)>;

impl<'f> Synthesizer<'f> {
    /// Reads the equations. An error's span is in the grammar's text.
    pub fn new(file: &'f GrammarFile) -> Result<Self, GrammarError> {
        let language = Language::parse(VALUES).map_err(|error| GrammarError::new(error.message))?;
        let mut terms = language.terms();
        let equations = equations::read_all(file, &language, &mut terms)?;
        Ok(Synthesizer { grammar: file.grammar(), language, terms, equations })
    }

    fn reduce<'e>(&self, equations: &'e [Equation], rhs: &[Symbol], below: &[Values], terms: &mut Terms) -> Values<'e> {
        let mut own: Values = Vec::new();
        for equation in equations {
            let value_of = |(variable, operand): &(Term, Operand)| {
                let (place, name) = match operand {
                    Operand::Constant(term) => return Ok((*variable, *term)),
                    Operand::Attribute(place, name) => (*place, name.as_deref()),
                };
                let values = place.map_or(&own, |place| &below[place]);
                let takes_any =
                    place.is_some_and(|place| rhs[place].terminal().is_some()) || name.is_none() && values.len() == 1;
                let name = name.unwrap_or(DEFAULT);
                match values.iter().find(|value| takes_any || value.0 == name) {
                    Some((_, value)) => value.clone().map(|value| (*variable, value)),
                    None => Err(format!(
                        "`{}` has no `{name}` here",
                        place.map_or("$$", |place| self.grammar.name(rhs[place]))
                    )),
                }
            };
            let bound: Result<Vec<(Term, Term)>, String> = equation.operands.iter().map(value_of).collect();
            let value = bound.and_then(|bound| {
                let closed = terms.replace(equation.value, |term| bound.iter().find(|b| b.0 == term).map(|b| b.1));
                let syntax = self.language.syntax();
                syntax.compute(terms, closed).map_err(|undefined| undefined.describe(syntax, terms))
            });
            own.push((&equation.name, value));
        }
        own
    }

    fn show(&self, values: &Values, terms: &Terms) -> Option<String> {
        let text = |value: &Result<Term, String>| match value {
            Ok(term) => {
                let mut text = String::new();
                let whole = self.language.printer(terms).write(*term, &mut text, 200);
                if whole { text } else { text + "…" }
            }
            Err(why) => format!("undefined: {why}"),
        };
        match &values[..] {
            [] => None,
            [(_, only)] => Some(text(only)),
            _ => Some(
                values.iter().map(|(name, value)| format!("{name} = {}", text(value))).collect::<Vec<_>>().join(", "),
            ),
        }
    }

    /// A numeral is its number, and any other token its text.
    fn token(&self, text: &str, terms: &mut Terms) -> Result<Term, String> {
        let is_numeral = text.trim_start_matches('-').bytes().all(|byte| byte.is_ascii_digit());
        match text {
            "true" | "false" => Ok(Term::boolean(text == "true")),
            _ if text.len() > terms.limits().digits => Err("the token is too long".to_owned()),
            _ => match text.parse::<BigInt>().ok().filter(|_| is_numeral) {
                Some(number) => terms.big_integer(&number).map_err(|why| why.describe(self.language.syntax(), terms)),
                None => Ok(terms.name(text)),
            },
        }
    }
}

impl Attributes for Synthesizer<'_> {
    fn values(&self, steps: &[Step], texts: &[&str]) -> Vec<Option<String>> {
        if self.equations.is_empty() {
            return Vec::new();
        }
        let mut terms = self.terms.clone();
        let mut texts = texts.iter();
        let mut stack: Vec<Values> = Vec::new();
        let mut shown = Vec::new();
        for step in steps {
            let values = match *step {
                Step::Shift(_) => Vec::from_iter(texts.next().map(|text| (DEFAULT, self.token(text, &mut terms)))),
                Step::Reduce(id) => {
                    let rhs = &self.grammar.production(id).rhs;
                    let mut below = stack.split_off(stack.len() - rhs.len());
                    let inner: Vec<usize> =
                        (0..rhs.len()).filter(|&at| rhs.len() == 1 || rhs[at].nonterminal().is_some()).collect();
                    // Without equations, `E → T` and `F → ( E )` pass their one part's attributes on.
                    let is_enclosed = |only: usize| rhs.len() == 1 || (only, rhs.len()) == (1, 3);
                    match (&self.equations[id.index()][..], &inner[..]) {
                        ([], &[only]) if is_enclosed(only) => below.swap_remove(only),
                        (equations, _) => self.reduce(equations, rhs, &below, &mut terms),
                    }
                }
            };
            shown.push(self.show(&values, &terms));
            stack.push(values);
        }
        shown
    }
}

#[cfg(test)]
mod tests;
