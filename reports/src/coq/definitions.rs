//! The language: its terms, sorts, built-ins and rules.

use bigstep_semantics::{
    Alternative, Builtin, Constructor, Equation, JudgmentPattern, Language, Pattern, Rule, Sort, SortKind, Syntax,
    Terms,
};

use super::names::Names;
use super::proof::literal;
use super::{comment, function, inner_calls, rule_calls};

const KEYS: &str = "\
(* A map is a list of entries in the order of their keys, so equal maps are equal terms. *)
Definition key_before (a b : term) : bool :=
  match a, b with
  | Integer x, Integer y => Z.ltb x y
  | Identifier x, Identifier y => String.ltb x y
  | _, _ => false
  end.
Definition comes_first (k m : term) := match m with Entry k' _ _ => key_before k k' | _ => true end.
";

struct Writer<'a> {
    syntax: &'a Syntax,
    terms: &'a Terms,
    names: &'a Names,
    /// The constructors that are not judgments.
    constructs: Vec<Constructor>,
}

pub(super) fn write(language: &Language, terms: &Terms, names: &Names) -> String {
    let syntax = language.syntax();
    let constructs = syntax.constructors().filter(|one| !syntax.judgments().contains(one)).collect();
    let writer = Writer { syntax, terms, names, constructs };
    let uses = |builtin| language.rules().iter().flat_map(rule_calls).any(|(called, ..)| called == builtin);
    let title = comment(&format!("The language {}, and one proof in it. Written by bigstep.", language.name()));
    let mut sections = vec![
        format!("{title}\nRequire Import Bool String ZArith.\nOpen Scope Z_scope.\nOpen Scope bool_scope.\n"),
        writer.types(),
        writer.equality(),
        KEYS.into(),
        writer.sorts(),
        include_str!("../../templates/builtins.v").into(),
    ];
    sections.extend(uses(Builtin::Apply).then(|| writer.operators()));
    sections.extend((uses(Builtin::Newest) || uses(Builtin::Rebind)).then(|| writer.lists()));
    sections.extend(uses(Builtin::Substitute).then(|| writer.substitution()));
    sections.push(writer.judgments(language));
    sections.join("\n")
}

/// `parts` joined by `operator`, or `unit` if there are none.
fn joined(parts: impl Iterator<Item = String>, operator: &str, unit: &str) -> String {
    let parts: Vec<String> = parts.collect();
    if parts.is_empty() { unit.into() } else { parts.join(operator) }
}

impl Writer<'_> {
    fn arity(&self, built: Constructor) -> usize {
        self.syntax.constructor(built).slots.len()
    }

    /// The constructor applied to `part` of each slot.
    fn applied(&self, built: Constructor, part: impl Fn(usize) -> String) -> String {
        let parts: String = (0..self.arity(built)).map(|slot| format!(" {}", part(slot))).collect();
        format!("{}{parts}", self.names.constructors[built.index()])
    }

    /// One case of a match for each construct that `body` has an answer for. Its parts are `a0`, `a1` and so on.
    fn cases(&self, body: impl Fn(Constructor) -> Option<String>) -> String {
        let case = |&built: &Constructor| {
            Some(format!("  | {} => {}\n", self.applied(built, |slot| format!("a{slot}")), body(built)?))
        };
        self.constructs.iter().filter_map(case).collect()
    }

    fn types(&self) -> String {
        let construct = |&built: &Constructor| {
            let (name, arrows) = (&self.names.constructors[built.index()], "term -> ".repeat(self.arity(built)));
            format!("\n| {name} : {arrows}term  {}", comment(&self.syntax.form(built)))
        };
        format!(
            "Inductive sort : Set := {}.\n\nInductive term : Set :=\n| Integer : Z -> term\n| Identifier : string -> term\n\
             | Truth : bool -> term\n| Empty : sort -> term\n| Entry : term -> term -> term -> term{}\n.\n",
            self.names.sorts.join(" | "),
            self.constructs.iter().map(construct).collect::<String>()
        )
    }

    fn equality(&self) -> String {
        let number = |(number, name)| format!(" | {name} => {number}");
        let cases = self.cases(|built| {
            let same = joined((0..self.arity(built)).map(|slot| format!("term_eqb a{slot} b{slot}")), " && ", "true");
            Some(format!("match b with {} => {same} | _ => false end", self.applied(built, |slot| format!("b{slot}"))))
        });
        format!(
            "Definition sort_number (s : sort) : Z := match s with{} end.\n\
             Fixpoint term_eqb (a b : term) {{struct a}} : bool :=\n  match a with\n  \
             | Integer x => match b with Integer y => Z.eqb x y | _ => false end\n  \
             | Identifier x => match b with Identifier y => String.eqb x y | _ => false end\n  \
             | Truth x => match b with Truth y => Bool.eqb x y | _ => false end\n  \
             | Empty x => match b with Empty y => Z.eqb (sort_number x) (sort_number y) | _ => false end\n  \
             | Entry k v m => match b with Entry k' v' m' => term_eqb k k' && term_eqb v v' && term_eqb m m' | _ => false end\n\
             {cases}  end.\n",
            self.names.sorts.iter().enumerate().map(number).collect::<String>()
        )
    }

    /// `sort` and every sort that it includes.
    fn included(&self, sort: Sort) -> Vec<Sort> {
        let (mut sorts, mut next) = (vec![sort], 0);
        while let Some(&sort) = sorts.get(next) {
            next += 1;
            for alternative in self.syntax.sort(sort).alternatives() {
                if let Alternative::Includes(inner) | Alternative::Group(inner, _) = alternative
                    && !sorts.contains(inner)
                {
                    sorts.push(*inner);
                }
            }
        }
        sorts
    }

    /// A match on the sort `s`, which holds when one of the tests does that `tests` gives for a sort that it includes.
    fn by_sort(&self, tests: impl Fn(Sort) -> Vec<String>) -> String {
        let case = |sort: Sort| {
            let tests: Vec<String> = self.included(sort).into_iter().flat_map(&tests).collect();
            (!tests.is_empty()).then(|| format!(" | {} => {}", self.names.sorts[sort.index()], tests.join(" || ")))
        };
        let cases: Vec<String> = self.syntax.sorts().filter_map(case).collect();
        let rest = if cases.len() < self.names.sorts.len() { " | _ => false" } else { "" };
        format!("match s with{}{rest} end", cases.concat())
    }

    fn sorts(&self) -> String {
        let name = |sort: Sort| &self.names.sorts[sort.index()];
        let leaf = |test: &dyn Fn(Sort, &SortKind) -> Option<String>| {
            self.by_sort(|sort| test(sort, &self.syntax.sort(sort).kind).into_iter().collect())
        };
        let integer = leaf(&|_, kind| match kind {
            SortKind::Integer => Some("true".into()),
            _ => (*kind == SortKind::Natural).then(|| "Z.leb 0 x".into()),
        });
        let identifier = leaf(&|_, kind| matches!(kind, SortKind::Identifier { .. }).then(|| "true".into()));
        let truth = leaf(&|_, kind| (*kind == SortKind::Boolean).then(|| "true".into()));
        let empty = leaf(&|sort, kind| {
            matches!(kind, SortKind::Map { .. }).then(|| format!("Z.eqb (sort_number x) {}", sort.index()))
        });
        let entry = leaf(&|sort, kind| match *kind {
            SortKind::Map { key, value, .. } => Some(format!(
                "has_sort {} k && has_sort {} v && comes_first k m && has_sort {} m",
                name(key),
                name(value),
                name(sort)
            )),
            _ => None,
        });
        let cases = self.cases(|built| {
            let parts = |sorts: &mut dyn Iterator<Item = Sort>| {
                joined(sorts.enumerate().map(|(slot, sort)| format!("has_sort {} a{slot}", name(sort))), " && ", "true")
            };
            let test = |alternative: &Alternative| match alternative {
                Alternative::Construct(own) if *own == built => {
                    Some(parts(&mut self.syntax.constructor(built).slots.iter().map(|slot| slot.sort)))
                }
                Alternative::Restriction(own, sorts) if *own == built => Some(parts(&mut sorts.iter().copied())),
                _ => None,
            };
            Some(self.by_sort(|sort| self.syntax.sort(sort).alternatives().iter().filter_map(test).collect()))
        });
        format!(
            "(* The grammar. *)\nFixpoint has_sort (s : sort) (t : term) {{struct t}} : bool :=\n  match t with\n  \
             | Integer x => {integer}\n  | Identifier _ => {identifier}\n  | Truth _ => {truth}\n  | Empty x => {empty}\n  \
             | Entry k v m => {entry}\n{cases}  end.\n"
        )
    }

    fn operators(&self) -> String {
        let cases = self.cases(|built| {
            Some(format!("{} left_side right_side", function(self.syntax.constructor(built).meaning?)?))
        });
        format!(
            "Definition apply_operator (left_side o right_side : term) : option term :=\n  match o with\n{cases}  | _ => None\n  end.\n"
        )
    }

    /// For a construct that adds a binding to an ordered environment: the slots of the rest, the key and the value.
    fn link(&self, built: Constructor) -> Option<[usize; 3]> {
        let is_home = |&sort: &Sort| self.syntax.sort(sort).alternatives().contains(&Alternative::Construct(built));
        let list = self.syntax.sorts().find(is_home).filter(|&sort| self.syntax.binding_sorts(sort).is_some())?;
        let slots = &self.syntax.constructor(built).slots;
        let mut order: [usize; 3] = (0..slots.len()).collect::<Vec<_>>().try_into().ok()?;
        order.sort_by_key(|&slot| slots[slot].sort != list);
        Some(order)
    }

    fn lists(&self) -> String {
        let newest = self.cases(|built| {
            let [rest, key, value] = self.link(built)?;
            Some(format!("if term_eqb k a{key} then Some a{value} else list_newest a{rest} k"))
        });
        let rebind = self.cases(|built| {
            let [rest, key, value] = self.link(built)?;
            let with = |changed, new: &str| {
                self.applied(built, |slot| if slot == changed { new.into() } else { format!("a{slot}") })
            };
            Some(format!(
                "if term_eqb k a{key} then Some ({}) else option_map (fun r => {}) (list_rebind a{rest} k v)",
                with(value, "v"),
                with(rest, "r")
            ))
        });
        format!(
            "Fixpoint list_newest (l k : term) {{struct l}} : option term :=\n  match l with\n{newest}  | _ => None\n  end.\n\
             Fixpoint list_rebind (l k v : term) {{struct l}} : option term :=\n  match l with\n{rebind}  | _ => None\n  end.\n"
        )
    }

    fn substitution(&self) -> String {
        // For each slot where `x` may be a use: the test that it is not shadowed there, and the slots that bind in it.
        let open = |built: Constructor| {
            let info = self.syntax.constructor(built);
            let uses = (0..info.slots.len())
                .filter(|&slot| !matches!(self.syntax.sort(info.slots[slot].sort).kind, SortKind::Identifier { .. }));
            let described = uses.map(|slot| {
                let binders: Vec<usize> =
                    info.binders.iter().filter(|(_, scope)| *scope == slot).map(|&(binder, _)| binder).collect();
                (
                    slot,
                    joined(binders.iter().map(|binder| format!("negb (term_eqb x a{binder})")), " && ", "true"),
                    binders,
                )
            });
            described.collect::<Vec<_>>()
        };
        let free = self.cases(|built| {
            Some(joined(
                open(built).iter().map(|(slot, visible, _)| format!("{visible} && is_free x a{slot}")),
                " || ",
                "false",
            ))
        });
        let captures = self.cases(|built| {
            let at = |(slot, visible, binders): &(usize, String, Vec<usize>)| {
                let caught = joined(binders.iter().map(|binder| format!("is_free a{binder} r")), " || ", "false");
                format!("{visible} && (({caught}) && is_free x a{slot} || would_capture r x a{slot})")
            };
            Some(joined(open(built).iter().map(at), " || ", "false"))
        });
        let replaced = self.cases(|built| {
            let open = open(built);
            Some(self.applied(built, |slot| match open.iter().find(|(known, ..)| *known == slot) {
                Some((_, visible, _)) => format!("(if {visible} then replace_free r x a{slot} else a{slot})"),
                None => format!("a{slot}"),
            }))
        });
        format!(
            "(* Substitution. It has no value where a binder would have to be renamed. *)\n\
             Fixpoint is_free (x t : term) {{struct t}} : bool :=\n  term_eqb x t || match t with\n{free}  | _ => false\n  end.\n\
             Fixpoint would_capture (r x t : term) {{struct t}} : bool :=\n  match t with\n{captures}  | _ => false\n  end.\n\
             Fixpoint replace_free (r x t : term) {{struct t}} : term :=\n  if term_eqb x t then r else match t with\n{replaced}  | _ => t\n  end.\n\
             Definition substitute_in (t r x : term) := if would_capture r x t then None else Some (replace_free r x t).\n"
        )
    }

    fn judgments(&self, language: &Language) -> String {
        let judgment = |&form: &Constructor| {
            let own = language.rules().iter().enumerate().filter(|(_, rule)| rule.conclusion.form == form);
            let rules: String = own.map(|(number, rule)| self.rule(number, rule)).collect();
            let (name, arrows) = (&self.names.constructors[form.index()], "term -> ".repeat(self.arity(form)));
            format!("{name} : {arrows}Prop :=  {}\n{rules}", comment(&self.syntax.form(form)))
        };
        format!(
            "(* The rules. *)\nInductive {}.\n",
            self.syntax.judgments().iter().map(judgment).collect::<Vec<_>>().join("\nwith ")
        )
    }

    /// Its hypotheses are the premises, then equations: one for each sort, each call, and each other side condition.
    fn rule(&self, number: usize, rule: &Rule) -> String {
        let (variables, inner) = (&self.names.variables[number], inner_calls(rule));
        let text = |pattern: &Pattern| self.pattern(pattern, variables, &inner);
        let all = |parts: &[Pattern]| parts.iter().map(|part| format!(" {}", text(part))).collect::<String>();
        let judgment =
            |one: &JudgmentPattern| format!("{}{}", self.names.constructors[one.form.index()], all(&one.parts));
        let mut lines: Vec<String> = rule.premises.iter().map(judgment).collect();
        let sorted = rule.variables.iter().zip(variables);
        let sorts: Vec<String> = sorted
            .filter_map(|(one, name)| Some(format!("has_sort {} {name} = true", self.names.sorts[one.sort?.index()])))
            .collect();
        lines.extend((!sorts.is_empty()).then(|| sorts.join(" -> ")));
        for (builtin, arguments, call) in rule_calls(rule) {
            let named = rule
                .equations
                .iter()
                .find(|equation| std::ptr::eq(&equation.value, call))
                .map_or(call, |equation| &equation.pattern);
            lines.push(format!("{}{} = Some {}", function(builtin).unwrap_or_default(), all(arguments), text(named)));
        }
        let is_plain = |equation: &&Equation| !matches!(equation.value, Pattern::Call(..));
        lines.extend(
            rule.equations
                .iter()
                .filter(is_plain)
                .map(|equation| format!("{} = {}", text(&equation.value), text(&equation.pattern))),
        );
        lines.push(judgment(&rule.conclusion));
        let bound: Vec<String> =
            variables.iter().cloned().chain((0..inner.len()).map(|call| format!("call_{call}"))).collect();
        let forall = if bound.is_empty() { String::new() } else { format!(" forall {} : term,", bound.join(" ")) };
        format!("| {} :{forall}\n    {}\n", self.names.rules[number], lines.join(" ->\n    "))
    }

    /// Recursion follows a rule's pattern, whose depth is limited.
    fn pattern(&self, pattern: &Pattern, variables: &[String], inner: &[&Pattern]) -> String {
        match pattern {
            Pattern::Variable(variable) => variables[*variable].clone(),
            Pattern::Constant(constant) => literal(self.terms, self.names, *constant),
            Pattern::Node(built, parts) => {
                format!("({})", self.applied(*built, |slot| self.pattern(&parts[slot], variables, inner)))
            }
            Pattern::Call(..) => {
                format!("call_{}", inner.iter().position(|call| std::ptr::eq(*call, pattern)).unwrap_or_default())
            }
        }
    }
}
