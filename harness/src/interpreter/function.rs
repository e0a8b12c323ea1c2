//! An interpreter that is a Rust function.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use super::{Interpreter, Reply, STUCK};
use crate::Case;

/// As much as a main thread has, since interpreters recurse.
const STACK_BYTES: usize = 8 << 20;

/// A function that gives a case's result as text, or `None` if it is stuck.
///
/// A panic is a crash. A call that hangs is reported, but its thread runs on until the process ends.
pub struct Function<F>(Arc<F>);

impl<F: Fn(&Case) -> Option<String> + Send + Sync + 'static> Function<F> {
    /// `function` as an interpreter.
    pub fn new(function: F) -> Function<F> {
        Function(Arc::new(function))
    }
}

impl<F: Fn(&Case) -> Option<String> + Send + Sync + 'static> Interpreter for Function<F> {
    fn run(&self, case: &Case, timeout: Duration) -> Reply {
        let (function, case) = (self.0.clone(), case.clone());
        let (sender, receiver) = mpsc::channel();
        let call = move || drop(sender.send(catch_unwind(AssertUnwindSafe(|| function(&case)))));
        if let Err(error) = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(call) {
            return Reply::Missing(error.to_string());
        }
        match receiver.recv_timeout(timeout) {
            Ok(Ok(result)) => Reply::Answer(result.unwrap_or_else(|| STUCK.into())),
            Ok(Err(panic)) => {
                let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Reply::Crash(format!("a panic: {}", text.unwrap_or("without a message")))
            }
            Err(_) => Reply::Hang,
        }
    }
}
