//! Language files, terms, rules, and the parser and printer that a language gives.
