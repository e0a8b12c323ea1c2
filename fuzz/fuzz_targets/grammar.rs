//! Any text is a grammar or an error, and a grammar can parse what follows a line `====`.
#![no_main]

use bigstep_grammar::{Parse, ParseOptions, ReadOptions};
use bigstep_semantics::{Synthesizer, read_grammar};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (grammar, input) = text.split_once("\n====\n").unwrap_or((text, ""));
    let Ok(file) = read_grammar(grammar, &ReadOptions::default(), &|_| None) else { return };
    if let Ok(synthesizer) = Synthesizer::new(&file) {
        let mut options = ParseOptions::default();
        options.attributes = Some(&synthesizer);
        drop(Parse::new(&file, input, &options));
    }
});
