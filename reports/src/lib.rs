//! Layout and documents for derivations, rule sheets and grammars.
