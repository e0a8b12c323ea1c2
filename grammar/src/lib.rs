//! Context-free grammars: analyses, tables, parsing and transformations.
