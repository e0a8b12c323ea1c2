//! Property tests for languages, the checker and outside interpreters.
