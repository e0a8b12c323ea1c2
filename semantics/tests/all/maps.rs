use std::collections::BTreeMap;

use bigstep_semantics::Language;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), cases: 64, failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_map_has_one_id_however_it_was_made(changes in prop::collection::vec((0..90_u8, prop::option::weighted(0.7, any::<i64>())), 0..300)) {
        let simp = Language::built_in("simp").unwrap();
        let (mut terms, sort) = (simp.terms(), simp.syntax().sort_named("m").unwrap());
        let mut model = BTreeMap::new();
        let mut map = terms.map(sort, &[]);
        for (key, value) in changes {
            let name = format!("v{key}");
            let (key, value) = (terms.name(&name), value.map(|value| terms.integer(value)));
            let old = match value { Some(value) => model.insert(name, (key, value)), None => model.remove(&name) };
            let changed = terms.update(map, key, value);
            prop_assert_eq!(terms.lookup(changed, key), value);
            prop_assert_eq!(terms.differing_keys(map, changed).len(), usize::from(old.map(|(_, old)| old) != value));
            map = changed;
            let entries: Vec<_> = model.values().copied().collect();
            prop_assert_eq!(&terms.entries(map), &entries);
            prop_assert_eq!(terms.map(sort, &entries), map);
        }
    }
}
