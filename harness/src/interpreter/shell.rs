//! An interpreter that is a shell command.

use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use super::{Interpreter, Reply, STUCK};
use crate::Case;

const MAX_OUTPUT: u64 = 1 << 20;
const MAX_MESSAGES: u64 = 16 << 20;
/// How much of the end of standard error a crash quotes.
const QUOTED_LINES: usize = 8;
const QUOTED_WIDTH: usize = 200;
const POLL: Duration = Duration::from_millis(1);
/// How long a pipe may stay open once all that should hold it is dead.
const GRACE: Duration = Duration::from_secs(1);

/// A command that the shell runs once for each case.
///
/// Its standard input is the memory on one line and the program on the next. It prints the result
/// and exits with 0, or prints `stuck` and exits with 0 or 1. Whatever it has started is ended with it.
#[derive(Clone, Debug)]
pub struct Shell(String);

impl Shell {
    /// `command` as an interpreter.
    pub fn new(command: impl Into<String>) -> Shell {
        Shell(command.into())
    }

    fn try_run(&self, case: &Case, timeout: Duration) -> io::Result<Reply> {
        let start = Instant::now();
        let mut group = Group::start(&self.0)?;
        let (stdin, input) = (group.child.stdin.take(), format!("{}\n{}\n", case.memory, case.program));
        // It need not read its input.
        std::thread::Builder::new().spawn(move || stdin.map(|mut stdin| stdin.write_all(input.as_bytes())))?;
        let mut output = Stream::read(group.child.stdout.take(), MAX_OUTPUT)?;
        let mut messages = Stream::read(group.child.stderr.take(), MAX_MESSAGES)?;
        let status = loop {
            let status = group.child.try_wait()?;
            match status {
                _ if output.floods(Duration::ZERO) || messages.floods(Duration::ZERO) => return Ok(Reply::Flood),
                Some(status) => break status,
                None if start.elapsed() >= timeout => return Ok(Reply::Hang),
                None => std::thread::sleep(POLL),
            }
        };
        drop(group);
        if output.floods(GRACE) || messages.floods(GRACE) {
            return Ok(Reply::Flood);
        }
        Ok(reply(status, output.text(), &messages.text()))
    }
}

impl Interpreter for Shell {
    fn run(&self, case: &Case, timeout: Duration) -> Reply {
        self.try_run(case, timeout).unwrap_or_else(|error| Reply::Missing(error.to_string()))
    }
}

fn reply(status: ExitStatus, output: String, messages: &str) -> Reply {
    let lines: Vec<&str> = messages.trim_end().lines().rev().take(QUOTED_LINES).collect();
    let quoted: String =
        lines.iter().rev().flat_map(|line| ['\n'].into_iter().chain(line.chars().take(QUOTED_WIDTH))).collect();
    match status.code() {
        Some(0) => Reply::Answer(output),
        Some(1) if output.trim() == STUCK => Reply::Answer(output),
        // What a shell says of a command that it cannot find or execute.
        Some(126 | 127) => Reply::Missing(format!("{status}{quoted}")),
        _ => Reply::Crash(format!("{status}{quoted}")),
    }
}

/// A pipe that a thread is reading to its end, or to one byte past a limit.
struct Stream {
    receiver: Receiver<Vec<u8>>,
    bytes: Vec<u8>,
    limit: u64,
}

impl Stream {
    fn read(pipe: Option<impl Read + Send + 'static>, limit: u64) -> io::Result<Stream> {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let Some(mut pipe) = pipe.map(|pipe| pipe.take(limit + 1)) else { return };
            let mut buffer = [0; 8192];
            while let Ok(length @ 1..) = pipe.read(&mut buffer)
                && sender.send(buffer[..length].to_vec()).is_ok()
            {}
        })?;
        Ok(Stream { receiver, bytes: Vec::new(), limit })
    }

    /// Takes what has come, waiting this long for the end, and says whether it is too much.
    fn floods(&mut self, wait: Duration) -> bool {
        let start = Instant::now();
        loop {
            match self.receiver.recv_timeout(wait.saturating_sub(start.elapsed())) {
                Ok(bytes) => self.bytes.extend(bytes),
                Err(_) => return self.bytes.len() as u64 > self.limit,
            }
        }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }
}

/// A command in a process group of its own, which ends when this is dropped.
struct Group {
    child: Child,
    /// The group's leader kills it when its input closes. That also happens if bigstep itself is killed.
    leader: Option<Child>,
}

impl Group {
    fn start(text: &str) -> io::Result<Group> {
        let (shell, flag) = if cfg!(windows) { ("cmd", "/C") } else { ("sh", "-c") };
        let mut command = Command::new(shell);
        command.args([flag, text]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let leader = lead(&mut command)?;
        Ok(Group { child: command.spawn()?, leader })
    }
}

#[cfg(unix)]
fn lead(command: &mut Command) -> io::Result<Option<Child>> {
    use std::os::unix::process::CommandExt;
    let mut leader = Command::new("sh");
    leader.args(["-c", "read line; kill -s KILL 0"]).stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
    let leader = leader.process_group(0).spawn()?;
    command.process_group(leader.id() as i32);
    Ok(Some(leader))
}

#[cfg(not(unix))]
fn lead(_: &mut Command) -> io::Result<Option<Child>> {
    Ok(None)
}

impl Drop for Group {
    fn drop(&mut self) {
        // Waiting closes the leader's input first. Either process may be gone already.
        let _ = self.leader.as_mut().map(Child::wait);
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
