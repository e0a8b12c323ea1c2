//! Messages, as snapshots: each `feedback/NAME.drv` has what it draws in `feedback/NAME.snap`.

use std::collections::BTreeSet;

use bigstep_derive::{ErrorKind, Inference, Judge, StepStatus, next_step};

use crate::support::{SIMP, checked};

#[test]
fn messages_are_as_recorded_and_every_mistake_is_drawn() {
    let mut drawn = BTreeSet::new();
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/feedback")).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "drv") {
            let name = path.file_stem().unwrap().to_str().unwrap();
            let (report, shown) = checked(&SIMP, &std::fs::read_to_string(&path).unwrap(), None);
            if let Some(mistake) = name.strip_prefix("mistake-") {
                let named: Vec<_> =
                    report.errors.iter().map(|error| error.mistake.as_ref().map(|name| name.to_lowercase())).collect();
                assert_eq!(named, [Some(mistake.to_owned())], "{shown}");
                drawn.insert(mistake.to_owned());
            }
            insta::with_settings!({snapshot_path => "../feedback", prepend_module_to_snapshot => false, omit_expression => true}, {
                insta::assert_snapshot!(name, shown);
            });
        }
    }
    assert_eq!(drawn, SIMP.mistakes().iter().map(|mistake| mistake.rule.name.to_lowercase()).collect());
}

#[test]
fn one_step_is_judged_and_hinted_on_its_own() {
    let mut terms = SIMP.terms();
    let texts = [
        "(if true then skip else skip fi, {}) ⇓ ?",
        "(if true then skip else skip fi, {}) ⇓ {}",
        "(true, {}) ⇓ true",
        "(skip, {}) ⇓ {}",
        "(true, {}) ⇓ ?",
        "(skip, {}) ⇓ ?",
    ];
    let [goal, conclusion, guard, branch, guard_goal, branch_goal] =
        texts.map(|text| SIMP.parser().with_holes().judgment(&mut terms, text).unwrap());
    let (mut judge, premises) = (Judge::new(&SIMP), [guard, branch]);
    let step = Inference::new(conclusion, &premises);
    let ruling = judge.step(&mut terms, &step);
    assert_eq!((ruling.status, SIMP.rule(ruling.rule.unwrap()).name.as_str()), (StepStatus::Right, "If-True"));
    assert_eq!(judge.step(&mut terms, &step.with_label(Some("if2"))).problems[0].kind, ErrorKind::WrongRule);
    assert_eq!(
        judge.step(&mut terms, &Inference::new(conclusion, &[guard])).problems[0].kind,
        ErrorKind::MissingPremise
    );

    let mut next = |known: usize| next_step(&SIMP, &mut terms, &Inference::new(goal, &premises[..known])).unwrap();
    assert_eq!((next(0).rules.len(), next(0).premise), (2, Some((0, guard_goal))));
    assert_eq!((next(1).rules.len(), next(1).premise), (1, Some((1, branch_goal))));
    assert_eq!(next(2).conclusion, Some(conclusion));
}
