//! `bigstep completions` and `bigstep man`

use std::io::Write;

use clap::CommandFactory;

use crate::Arguments;
use crate::failure::{Answer, Failure};
use crate::output::print;

/// Print the script that lets a shell complete commands and flags
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep completions bash > ~/.local/share/bash-completion/completions/bigstep")]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Completions {
    pub fn run(self) -> Result<Answer, Failure> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "bigstep", &mut script);
        print(script).map(|()| Answer::Yes)
    }
}

/// Print the man page
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep man > ~/.local/share/man/man1/bigstep.1")]
pub struct Man {}

impl Man {
    pub fn run(self) -> Result<Answer, Failure> {
        let mut command = Arguments::command().disable_help_subcommand(true);
        command.build();
        let mut page = Vec::new();
        let whole = clap_mangen::Man::new(command.clone());
        let written = whole
            .render_title(&mut page)
            .and_then(|()| whole.render_name_section(&mut page))
            .and_then(|()| write_commands(&command, &mut page));
        written.map_err(|error| Failure::new(error.to_string()))?;
        print(page).map(|()| Answer::Yes)
    }
}

/// One page holds every command, each as a section with its options and example under it.
fn write_commands(command: &clap::Command, page: &mut Vec<u8>) -> std::io::Result<()> {
    // clap_mangen leaves a flag without its text if `-h` hides it.
    let unhidden = command.clone().mut_args(|flag| flag.hide_short_help(false));
    let (man, mut body) = (clap_mangen::Man::new(unhidden), Vec::new());
    man.render_description_section(&mut body)?;
    man.render_synopsis_section(&mut body)?;
    man.render_options_section(&mut body)?;
    man.render_extra_section(&mut body)?;
    writeln!(page, ".SH {}", command.get_bin_name().unwrap_or("bigstep").to_uppercase())?;
    for line in String::from_utf8_lossy(&body).lines() {
        match line {
            ".SH DESCRIPTION" => {}
            ".SH EXTRA" => writeln!(page, ".PP\n.nf")?,
            _ => writeln!(page, "{}", line.strip_prefix(".SH").map_or(line.into(), |title| format!(".SS{title}")))?,
        }
    }
    writeln!(page, ".fi")?;
    command.get_subcommands().filter(|inner| !inner.is_hide_set()).try_for_each(|inner| write_commands(inner, page))
}
