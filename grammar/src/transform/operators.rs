//! The operators of a nonterminal, and which of two takes the operand between them.

use super::draft::{Draft, Rhs};
use crate::{GrammarError, Nonterminal, Precedence, Symbol, Winner};

/// An alternative of `E`, seen as an operator.
pub(super) struct Operator {
    pub rhs: Rhs,
    /// It starts with an operand: it is infix or postfix.
    pub open_left: bool,
    /// It ends with an operand: it is infix or prefix.
    pub open_right: bool,
    /// What it weighs when it is still to be read, and when it is complete.
    as_token: Option<Precedence>,
    as_rule: Option<Precedence>,
}

/// The alternatives of `own`, with `E op E` and `E → Sum`, `Sum → E + E` spelt out.
pub(super) fn operators(draft: &Draft, own: Nonterminal) -> Vec<Operator> {
    let grammar = &draft.file.grammar;
    let this = Symbol::from(own);
    let ends = |rhs: &[Symbol]| [rhs.first(), rhs.last()].map(|end| rhs.len() > 1 && end == Some(&this));
    let productions = |n: Nonterminal| {
        let all = grammar.alternatives(n).iter().map(|&id| grammar.production(id));
        all.filter(move |production| draft.rules(n).contains(&production.rhs))
    };
    let is_operator_class =
        |n: &Nonterminal| draft.rules(*n).iter().all(|rhs| matches!(rhs[..], [Symbol::Terminal(_)]));
    let mut written = Vec::new();
    for production in productions(own).filter(|production| production.rhs != [this]) {
        match production.rhs[..] {
            [Symbol::Nonterminal(named)] if productions(named).any(|p| ends(&p.rhs) != [false; 2]) => {
                written.extend(productions(named));
            }
            _ => written.push(production),
        }
    }
    let mut operators: Vec<Operator> = Vec::new();
    for production in written {
        let [open_left, open_right] = ends(&production.rhs);
        let place = usize::from(open_left);
        let is_plain = production.rhs.len() == 1 + place + usize::from(open_right) && (open_left || open_right);
        let class =
            production.rhs.get(place).and_then(|s| s.nonterminal()).filter(|n| is_plain && is_operator_class(n));
        let choices = class.map_or(vec![None], |class| draft.rules(class).iter().map(|rhs| Some(rhs[0])).collect());
        for choice in choices {
            let mut rhs = production.rhs.clone();
            choice.into_iter().for_each(|token| rhs[place] = token);
            let level = |symbol: &Symbol| grammar.precedence(symbol.terminal()?);
            let as_rule = production.precedence.or(rhs.iter().rev().find_map(level));
            let as_token = rhs.get(1).and_then(level).or(as_rule);
            if operators.iter().all(|known| known.rhs != rhs) {
                operators.push(Operator { rhs, open_left, open_right, as_token, as_rule });
            }
        }
    }
    operators
}

/// In `… earlier E later …`, who takes the `E`: `Reduce` is the earlier, `Shift` the later.
pub(super) fn contest(draft: &Draft, earlier: &Operator, later: &Operator) -> Result<Winner, GrammarError> {
    if let Some((token, rule)) = later.as_token.zip(earlier.as_rule) {
        return Ok(Winner::of(token, rule));
    }
    let missing = if earlier.as_rule.is_none() { earlier } else { later };
    let token = missing.rhs.iter().find_map(|symbol| symbol.terminal());
    let hint = match token.map(|token| draft.file.literal(token)) {
        Some(token) => format!(
            "give the levels loosest first, as lines such as `%left {token}` or with --precedence 'left {token}; left ...'"
        ),
        None => "declare a level, as in `%left APPLY`, and end the alternative with `%prec APPLY`".to_owned(),
    };
    Err(GrammarError::new(format!("`{}` has no precedence", draft.show(&missing.rhs))).with_hint(hint))
}
