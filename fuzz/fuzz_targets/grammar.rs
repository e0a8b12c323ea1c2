//! Any text is a grammar or an error, in each notation.
#![no_main]

use bigstep_grammar::{GrammarFile, ReadOptions};

libfuzzer_sys::fuzz_target!(|text: &str| drop(GrammarFile::read(text, &ReadOptions::default())));
