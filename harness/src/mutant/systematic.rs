//! Small changes to each rule: drop a premise or a condition, swap two values, change a result.

use bigstep_semantics::{Builtin, Equation, JudgmentPattern, Language, Pattern, Rule, Sort, Syntax, Term, Terms};

/// A rule with one change.
pub(crate) struct Change {
    pub rule: Rule,
    /// What was changed, in words.
    pub description: String,
    /// Whether it says the same as the rule, for a reason that can be read off the two.
    pub is_equivalent: bool,
}

/// One of a rule's patterns that is built, and not matched.
#[derive(Clone, Copy)]
enum Use {
    Premise(usize, usize),
    Equation(usize),
    Result(usize),
}

impl Use {
    fn of(self, rule: &mut Rule) -> &mut Pattern {
        match self {
            Use::Premise(premise, slot) => &mut rule.premises[premise].parts[slot],
            Use::Equation(equation) => &mut rule.equations[equation].value,
            Use::Result(slot) => &mut rule.conclusion.parts[slot],
        }
    }
}

struct Changer<'a> {
    syntax: &'a Syntax,
    terms: Terms,
    rule: &'a Rule,
    uses: Vec<Use>,
    found: Vec<(Rule, String)>,
}

/// The changes to `rule`, no two alike. Some may leave a rule that cannot be run.
pub(crate) fn changes(language: &Language, rule: &Rule) -> Vec<Change> {
    let syntax = language.syntax();
    let premises = rule.premises.iter().enumerate();
    let uses =
        premises.flat_map(|(number, premise)| slots(syntax, premise, true).map(move |slot| Use::Premise(number, slot)));
    let uses = uses
        .chain((0..rule.equations.len()).map(Use::Equation))
        .chain(slots(syntax, &rule.conclusion, false).map(Use::Result));
    let mut changer = Changer { syntax, terms: language.terms(), rule, uses: uses.collect(), found: Vec::new() };
    changer.drop_premises();
    changer.drop_conditions();
    changer.change_results();
    changer.confuse_variables();
    let (right, mut seen) = (meaning(syntax, rule), Vec::new());
    let change = |(rule, description): (Rule, String)| {
        let meaning = meaning(syntax, &rule);
        let is_equivalent = meaning == right;
        (!seen.contains(&meaning)).then(|| {
            seen.extend((!is_equivalent).then_some(meaning));
            Change { rule, description, is_equivalent }
        })
    };
    changer.found.into_iter().filter_map(change).collect()
}

fn slots<'a>(syntax: &'a Syntax, judgment: &JudgmentPattern, given: bool) -> impl Iterator<Item = usize> + use<'a> {
    let slots = &syntax.constructor(judgment.form).slots;
    (0..slots.len()).filter(move |&slot| slots[slot].given == given)
}

/// Recursion follows a rule's pattern, whose depth is limited.
fn rewrite(pattern: &mut Pattern, change: &mut impl FnMut(&mut Pattern)) {
    if let Pattern::Node(_, parts) | Pattern::Call(_, parts) = pattern {
        parts.iter_mut().for_each(|part| rewrite(part, change));
    }
    change(pattern);
}

fn replace(pattern: &mut Pattern, variable: usize, new: &Pattern) {
    rewrite(pattern, &mut |part| {
        if *part == Pattern::Variable(variable) {
            *part = new.clone();
        }
    });
}

impl Changer<'_> {
    fn name(&self, pattern: &Pattern) -> String {
        self.syntax.printer(&self.terms).brief(match *pattern {
            Pattern::Variable(variable) => self.rule.variables[variable].term,
            Pattern::Constant(constant) => constant,
            _ => Term::HOLE,
        })
    }

    /// Constants of `sort` that every store has.
    fn constants(&mut self, sort: Sort) -> Vec<Pattern> {
        let all = [self.terms.integer(0), Term::TRUE, Term::FALSE];
        all.into_iter().filter(|&one| self.syntax.contains(sort, &self.terms, one)).map(Pattern::Constant).collect()
    }

    fn are_alike(&self, one: usize, other: usize) -> bool {
        let sort = self.rule.variables[one].sort;
        one != other && sort.is_some() && sort == self.rule.variables[other].sort
    }

    /// What a dropped premise would have given is taken to be its own input, or else a constant.
    fn drop_premises(&mut self) {
        for (number, premise) in self.rule.premises.iter().enumerate() {
            let variables = |given| slots(self.syntax, premise, given).flat_map(|slot| premise.parts[slot].variables());
            let (inputs, outputs): (Vec<usize>, Vec<usize>) = (variables(true).collect(), variables(false).collect());
            let mut rule = self.rule.clone();
            let mut description = format!("without premise {}", number + 1);
            for &lost in outputs.iter().filter(|output| !inputs.contains(output)) {
                let input =
                    inputs.iter().find(|&&input| self.are_alike(input, lost)).map(|&input| Pattern::Variable(input));
                let Some(new) = input.or_else(|| self.constants(rule.variables[lost].sort?).into_iter().next()) else {
                    continue;
                };
                self.uses.iter().for_each(|place| replace(place.of(&mut rule), lost, &new));
                description += &format!(", with `{}` for `{}`", self.name(&new), self.name(&Pattern::Variable(lost)));
            }
            rule.premises.remove(number);
            self.found.push((rule, description));
        }
    }

    fn drop_conditions(&mut self) {
        for (number, equation) in self.rule.equations.iter().enumerate() {
            if let (Pattern::Constant(_), Some(condition)) = (&equation.pattern, equation.condition) {
                let mut rule = self.rule.clone();
                rule.equations.remove(number);
                let condition = self.syntax.printer(&self.terms).brief(rule.schema.conditions[condition].term);
                self.found.push((rule, format!("without `{condition}`")));
            }
        }
    }

    fn change_results(&mut self) {
        let conclusion = &self.rule.conclusion;
        for slot in slots(self.syntax, conclusion, false) {
            let sort = self.syntax.constructor(conclusion.form).slots[slot].sort;
            let fits = |&variable: &usize| self.rule.variables[variable].sort == Some(sort);
            let others: Vec<Pattern> = (0..self.rule.variables.len()).filter(fits).map(Pattern::Variable).collect();
            for new in self.constants(sort).into_iter().chain(others).filter(|new| *new != conclusion.parts[slot]) {
                let mut rule = self.rule.clone();
                rule.conclusion.parts[slot] = new.clone();
                self.found.push((rule, format!("with `{}` as its result", self.name(&new))));
            }
        }
    }

    /// Uses one variable for another of its sort at one place, and swaps two wherever they are used.
    fn confuse_variables(&mut self) {
        let count = self.rule.variables.len();
        let pairs = (0..count).flat_map(|one| (0..count).map(move |other| (one, other)));
        for (one, other) in pairs.filter(|&(one, other)| self.are_alike(one, other)).collect::<Vec<_>>() {
            let (old, new) = (Pattern::Variable(one), Pattern::Variable(other));
            let mut swapped = self.rule.clone();
            let mut has_both = [false; 2];
            for &place in &self.uses {
                rewrite(place.of(&mut swapped), &mut |part| {
                    if let Some(which) = [&old, &new].iter().position(|known| *known == part) {
                        has_both[which] = true;
                        *part = [&new, &old][which].clone();
                    }
                });
                let mut rule = self.rule.clone();
                if place.of(&mut rule).variables().contains(&one) {
                    replace(place.of(&mut rule), one, &new);
                    let description =
                        format!("with `{}` for `{}` in {}", self.name(&new), self.name(&old), self.place(place));
                    self.found.push((rule, description));
                }
            }
            if one < other && has_both == [true; 2] {
                self.found.push((swapped, format!("with `{}` and `{}` swapped", self.name(&old), self.name(&new))));
            }
        }
    }

    fn place(&self, place: Use) -> String {
        match place {
            Use::Premise(number, _) => format!("premise {}", number + 1),
            Use::Result(_) => "its result".into(),
            Use::Equation(number) => match &self.rule.equations[number] {
                Equation { condition: Some(condition), .. } => {
                    format!(
                        "`{}`",
                        self.syntax.printer(&self.terms).brief(self.rule.schema.conditions[*condition].term)
                    )
                }
                equation => format!("`{}`", self.name(&equation.pattern)),
            },
        }
    }
}

/// A rule's content as text, which is the same for rules that differ only in the names of their
/// premises' results, the order of their premises, or the order of a commutative built-in's operands.
fn meaning(syntax: &Syntax, rule: &Rule) -> Vec<String> {
    fn text(pattern: &Pattern, names: &[String]) -> String {
        use Builtin::{Add, And, Equal, Max, Min, Multiply, NotEqual, Or};
        let all = |parts: &[Pattern]| parts.iter().map(|part| text(part, names)).collect::<Vec<_>>();
        match pattern {
            Pattern::Variable(variable) => names[*variable].clone(),
            Pattern::Constant(constant) => format!("{constant:?}"),
            Pattern::Node(built, parts) => format!("{built:?}({})", all(parts).join(",")),
            Pattern::Call(builtin, parts) => {
                let mut operands = all(parts);
                if matches!(builtin, Add | Multiply | Equal | NotEqual | And | Or | Min | Max) {
                    operands.sort();
                }
                format!("{builtin:?}({})", operands.join(","))
            }
        }
    }
    let mut names: Vec<String> = (0..rule.variables.len()).map(|variable| format!("#{variable}")).collect();
    let judgment = |judgment: &JudgmentPattern, names: &[String]| {
        text(&Pattern::Node(judgment.form, judgment.parts.clone()), names)
    };
    let inputs =
        |of: &JudgmentPattern| slots(syntax, of, true).flat_map(|slot| of.parts[slot].variables()).collect::<Vec<_>>();
    let given = inputs(&rule.conclusion);
    // The result of a premise that only the goal determines is named after that premise.
    let mut taken: Vec<String> = Vec::new();
    for premise in rule.premises.iter().filter(|premise| inputs(premise).iter().all(|input| given.contains(input))) {
        let asked: Vec<String> = slots(syntax, premise, true).map(|slot| text(&premise.parts[slot], &names)).collect();
        for slot in slots(syntax, premise, false) {
            if let Pattern::Variable(variable) = premise.parts[slot]
                && let name = format!("{:?}{asked:?}.{slot}:{:?}", premise.form, rule.variables[variable].sort)
                && !given.contains(&variable)
                && !taken.contains(&name)
            {
                taken.push(name.clone());
                names[variable] = name;
            }
        }
    }
    let mut facts: Vec<String> = rule.premises.iter().map(|premise| judgment(premise, &names)).collect();
    facts.extend(
        rule.equations.iter().map(|one| format!("{}={}", text(&one.pattern, &names), text(&one.value, &names))),
    );
    facts.sort();
    facts.push(judgment(&rule.conclusion, &names));
    facts
}
