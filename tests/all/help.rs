//! Help, the man page, completions and colour.

use std::process::Command;

use crate::support::{bigstep, repository, run};

/// The help of `command` and of every command under it, each with its words.
fn helps(command: &[&str]) -> Vec<(String, String)> {
    let help = bigstep(&[command, &["--help"]].concat()).exits(0);
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let inner: Vec<_> = names.flat_map(|name| helps(&[command, &[name]].concat())).collect();
    [vec![([&["bigstep"], command].concat().join(" "), help)], inner].concat()
}

#[test]
fn every_command_has_an_example_a_manual_entry_and_completions() {
    let (manual, completions) = (bigstep(&["man"]).exits(0), bigstep(&["completions", "fish"]).exits(0));
    let helps = helps(&[]);
    assert!(helps.iter().any(|(command, _)| command == "bigstep grammar parse"));
    assert!(manual.contains("The most digits in one number"), "a flag that -h hides has its text");
    for (command, help) in &helps {
        assert!(help.split_once("\nExample").is_some_and(|(_, example)| example.contains(command)), "{help}");
        assert!(manual.contains(&format!(".SH {}\n", command.to_uppercase())), "{command}");
        let is_completed = |(_, name): (&str, &str)| completions.contains(&format!("-a \"{name}\""));
        assert!(command.rsplit_once(' ').is_none_or(is_completed), "{command}");
    }
}

#[test]
fn the_docs_name_every_flag() {
    let pages = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let docs: String = pages.filter_map(|page| std::fs::read_to_string(page).ok()).collect();
    let mut unnamed = Vec::new();
    for (command, help) in helps(&[]) {
        for line in help.lines().map(str::trim_start).filter(|line| line.starts_with('-') && !line.starts_with("- ")) {
            let mut spellings =
                line.split([' ', ',']).filter(|word| !word.is_empty()).take_while(|word| word.starts_with('-'));
            if !spellings.any(|flag| [' ', '`'].iter().any(|end| docs.contains(&format!("{flag}{end}")))) {
                unnamed.push(format!("{command} {line}"));
            }
        }
    }
    assert!(unnamed.is_empty(), "{unnamed:#?}");
}

#[test]
#[cfg(unix)]
fn bash_completes_a_flag() {
    let script = bigstep(&["completions", "bash"]).exits(0)
        + "COMP_WORDS=(bigstep derive --max-ex); COMP_CWORD=2; _bigstep bigstep --max-ex derive; echo $COMPREPLY\n";
    assert_eq!(run(&mut Command::new("bash"), script.as_bytes()).exits(0), "--max-expansion\n");
}

#[test]
#[ignore = "needs util-linux's script"]
fn colour_follows_the_terminal_and_no_color() {
    for line in ["check examples/homework-class/s2-slip/p2.drv", "derive -e 'x :='", "--help"] {
        let is_coloured = |before: &str, after: &str| {
            let mut terminal = Command::new("script");
            terminal.args(["-qc", &format!("{before} \"$B\" {line} {after}"), "/dev/null"]).current_dir(repository(""));
            terminal.env("B", env!("CARGO_BIN_EXE_bigstep")).env("TERM", "xterm").env_remove("NO_COLOR");
            let printed = run(&mut terminal, b"").stdout;
            assert!(printed.contains("error") || printed.contains("Usage"), "{printed}");
            printed.contains("\x1b[")
        };
        assert!(is_coloured("", ""), "{line}");
        assert!(!is_coloured("NO_COLOR=1", "") && !is_coloured("", "2>&1 | cat"), "{line}");
    }
}
