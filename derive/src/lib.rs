//! Derivation trees: the evaluator, the checker, explanations, reading and writing.
