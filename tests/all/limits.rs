//! Inputs at and past the limits, outputs that fail, and the command line's own help.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::hard_inputs;
use crate::support::{bigstep, command, run};

const LONG_RUN: [&str; 5] = ["derive", "-e", "i := 0; while i < 9000 do i := i + 1 od", "-f", "outline"];

#[test]
fn hard_inputs_get_an_answer_or_a_short_refusal() {
    let folder = tempfile::tempdir().unwrap();
    for case in hard_inputs::all() {
        case.assert_outcome(case.command(folder.path()).output().unwrap());
    }
}

#[test]
fn a_flag_raises_or_lowers_each_limit() {
    let power = ["derive", "-e", "x := 10; i := 0; while i < 17 do x := x * x; i := i + 1 od; x := 0", "-f", "result"];
    bigstep(&power).fails(2, "--max-digits");
    assert_eq!(bigstep(&[&power[..], &["--max-digits", "140000"]].concat()).exits(0), "{i -> 17, x -> 0}\n");
    bigstep(&[&power[..], &["--max-number-memory", "0"]].concat()).fails(2, "--max-number-memory");
    bigstep(&["derive", "README.md", "--max-file-size", "0"]).fails(2, "--max-file-size");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let mut child = command(&LONG_RUN).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &b""[..]));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("out.drv"), "old").unwrap();
    let shell = |line: &str| {
        run(
            Command::new("sh").args(["-c", line, env!("CARGO_BIN_EXE_bigstep")]).args(LONG_RUN).current_dir(&folder),
            b"",
        )
    };
    shell("\"$0\" \"$@\" > /dev/full").fails(2, "cannot write to standard output");
    // A cap on the size of files fails a write half way, as a full disk does.
    shell("trap '' XFSZ; ulimit -f 8; \"$0\" \"$@\" -o out.drv").fails(2, "cannot write out.drv");
    assert_eq!(std::fs::read_to_string(folder.path().join("out.drv")).unwrap(), "old");
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[test]
#[cfg(unix)]
fn ctrl_c_leaves_a_whole_file_or_none() {
    let folder = tempfile::tempdir().unwrap();
    let files = || std::fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect::<Vec<_>>();
    let mut signaller = Command::new("sh")
        .args(["-c", "read pid; kill -INT $pid"])
        .stdin(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut child = command(&LONG_RUN).args(["-o", "out.drv"]).current_dir(&folder).spawn().unwrap();
    while files().is_empty() && child.try_wait().unwrap().is_none() {}
    std::io::Write::write_all(&mut signaller.stdin.take().unwrap(), format!("{}\n", child.id()).as_bytes()).unwrap();
    signaller.wait().unwrap();
    child.wait().unwrap();
    assert_eq!(files(), [folder.path().join("out.drv")]);
    assert_eq!(std::fs::read_to_string(&files()[0]).unwrap(), bigstep(&LONG_RUN).exits(0));
}

#[test]
fn every_command_has_an_example_a_manual_entry_and_completions() {
    let help = bigstep(&["--help"]).exits(0);
    let (manual, completions) = (bigstep(&["man"]).exits(0), bigstep(&["completions", "fish"]).exits(0));
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(names.contains(&"derive"), "{help}");
    for name in names {
        let help = bigstep(&[name, "--help"]).exits(0);
        assert!(
            help.split_once("\nExample").is_some_and(|(_, example)| example.contains(&format!("bigstep {name}"))),
            "{help}"
        );
        assert!(manual.contains(&format!(".SH BIGSTEP {}\n", name.to_uppercase())), "{name}");
        assert!(completions.contains(&format!("-a \"{name}\"")), "{name}");
    }
}
