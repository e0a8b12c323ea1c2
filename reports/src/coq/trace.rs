//! A run of small steps: the derivation of each step, and a chain from the start to the end.

use bigstep_derive::{Outcome, Trace, Tracer};
use bigstep_semantics::{Constructor, Language, Term, Terms, Transitions, View};

use super::names::Names;
use super::proof::Proofs;
use super::{CoqError, definitions, require_support};
use crate::output::put;

const CLOSURE: &str = "\
Inductive many_steps : term -> term -> Prop :=
| no_steps : forall a : term, many_steps a a
| one_more : forall a b c : term, many_steps a b -> one_step b c -> many_steps a c.
";

/// A complete Coq file, which assumes nothing. Its last theorem is that the start of `trace` leads to its end.
pub fn coq_trace(language: &Language, terms: &mut Terms, trace: &Trace) -> Result<String, CoqError> {
    let (Some(tracer), Some(transitions)) = (Tracer::new(language), language.transitions()) else {
        return Err(CoqError::Unsupported(format!("{} is not a small-step language", language.name())));
    };
    require_support(language, terms)?;
    let names = Names::new(language, terms);
    let mut proofs = Proofs::new(language, &names, definitions::write(language, terms, &names));
    let forms = language.syntax().judgments().iter().filter(|&&form| transitions.is_step(form));
    let cases: Vec<String> = forms.filter_map(|&form| case(language, transitions, terms, &names, form)).collect();
    put!(proofs.out, "\n(* Steps between configurations. *)\n");
    put!(proofs.out, "Inductive one_step : term -> term -> Prop :=\n{}.\n{CLOSURE}\n", cases.join("\n"));

    let configurations = trace.configurations();
    let start = proofs.term(terms, configurations[0]);
    put!(proofs.out, "Lemma run_0 : many_steps {start} {start}.\nProof. exact (no_steps {start}). Qed.\n");
    for (done, pair) in configurations.windows(2).enumerate() {
        let unknown = || CoqError::Unsupported("a step could not be derived again within the limits".into());
        let derivation = tracer.step(terms, pair[0]).ok().and_then(Outcome::derived).ok_or_else(unknown)?;
        let root = derivation.conclusion().ok_or_else(unknown)?;
        let lemma = proofs.derivation(terms, &derivation)?;
        let (form, parts) = (&names.constructors[root.form.index()], proofs.arguments(terms, root.parts));
        let (from, to) = (proofs.term(terms, pair[0]), proofs.term(terms, pair[1]));
        put!(proofs.out, "Lemma run_{} : many_steps {start} {to}.\n", done + 1);
        put!(proofs.out, "Proof. exact (one_more {start} {from} {to} run_{done} (by_{form}{parts} {lemma})). Qed.\n");
    }
    let last = format!("run_{}", configurations.len() - 1);
    proofs.theorem(terms, "trace", "many_steps", &[configurations[0], trace.last()], &last);
    Ok(proofs.out)
}

/// The constructor of `one_step` for a form of judgment.
fn case(
    language: &Language,
    transitions: Transitions,
    terms: &mut Terms,
    names: &Names,
    form: Constructor,
) -> Option<String> {
    // A judgment about a name for each part shows how the parts make its two configurations.
    let count = language.syntax().constructor(form).slots.len();
    let variables: Vec<String> = (0..count).map(|slot| format!("a{slot}")).collect();
    let parts: Vec<Term> = variables.iter().map(|variable| terms.name(variable)).collect();
    let judgment = terms.node(form, &parts);
    let (from, to) = transitions.ends(terms, judgment)?;
    let variable = |part: &Term| Some(variables[parts.iter().position(|known| known == part)?].as_str());
    let from = match terms.view(from) {
        View::Node(tuple, given) => {
            let given: Vec<&str> = given.iter().filter_map(variable).collect();
            format!("({} {})", names.constructors[tuple.index()], given.join(" "))
        }
        _ => variable(&from)?.to_owned(),
    };
    let (form, all, to) = (&names.constructors[form.index()], variables.join(" "), variable(&to)?);
    Some(format!("| by_{form} : forall {all} : term, {form} {all} -> one_step {from} {to}"))
}
