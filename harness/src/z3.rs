//! The z3 program as a [`Solver`].

use std::io::{ErrorKind, Read, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use bigstep_semantics::Solver;

const MAX_OUTPUT_BYTES: u64 = 16 << 20;
const MAX_MEMORY_MIB: u32 = 2048;

/// Runs `z3` once for each script.
#[derive(Clone, Debug)]
pub struct Z3 {
    time_limit: Duration,
}

impl Z3 {
    /// How many seconds one script may take, unless told otherwise.
    pub const DEFAULT_SECONDS: u64 = 5;

    /// The `z3` on the `PATH`, with the default time limit.
    pub fn new() -> Z3 {
        Z3 { time_limit: Duration::from_secs(Z3::DEFAULT_SECONDS) }
    }

    /// Sets how long one script may take.
    pub fn with_time_limit(mut self, time_limit: Duration) -> Z3 {
        self.time_limit = time_limit;
        self
    }
}

impl Default for Z3 {
    fn default() -> Z3 {
        Z3::new()
    }
}

impl Solver for Z3 {
    fn run(&self, script: &str) -> Result<String, String> {
        let mut command = Command::new("z3");
        // Its own limit ends it even if we are killed first.
        let own_limit = self.time_limit.as_secs().min(86_400) + 2;
        command.args(["-in", "-smt2", &format!("-T:{own_limit}"), &format!("-memory:{MAX_MEMORY_MIB}")]);
        let child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn();
        let mut child = child.map_err(|error| match error.kind() {
            ErrorKind::NotFound => {
                "that takes the solver z3, which is not on the PATH; install it (`apt install z3`, `brew install z3`)"
                    .to_owned()
            }
            _ => format!("z3 did not start: {error}"),
        })?;
        let (input, output, script) = (child.stdin.take(), child.stdout.take(), script.to_owned());
        let (sender, receiver) = mpsc::channel();
        // A solver that stops reading has said why, or is caught by the time limit.
        std::thread::spawn(move || input.map(|mut input| input.write_all(script.as_bytes())));
        std::thread::spawn(move || {
            let mut bytes = Vec::new();
            _ = output.map(|output| output.take(MAX_OUTPUT_BYTES).read_to_end(&mut bytes));
            sender.send(bytes)
        });
        let printed = receiver.recv_timeout(self.time_limit);
        _ = child.kill();
        _ = child.wait();
        printed.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()).map_err(|_| {
            format!("z3 gave no answer in {} s (--solver-timeout raises the limit)", self.time_limit.as_secs_f64())
        })
    }
}
