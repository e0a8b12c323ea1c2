//! `bigstep serve`

use std::io::ErrorKind;
use std::net::{Ipv4Addr, TcpListener};
use std::path::{Path, PathBuf};
use std::time::Duration;

use bigstep_grading::Grader;
use bigstep_semantics::{built_in_source, excerpt};

use crate::course_files::load_assignment;
use crate::failure::{Answer, Failure};
use crate::input::LanguageChoice;
use crate::limits::{Limits, seconds};
use crate::output::print;
use crate::serve::{Assignment, Site, run};
use crate::terminal::tell;

/// Start a web page on this computer for deriving, checking and practising
#[derive(clap::Args)]
#[command(after_help = "Example:\n  bigstep serve --open")]
pub struct Serve {
    /// An assignment, whose problems the page will offer
    assignment: Option<PathBuf>,
    /// Whose variant of the assignment to offer
    #[arg(long, value_name = "ID", requires = "assignment")]
    student: Option<String>,
    #[command(flatten)]
    language: LanguageChoice,
    /// Open the page in a browser
    #[arg(long)]
    open: bool,
    /// The port to listen on; 0 takes any free one. A browser keeps its work by port
    #[arg(short, long, default_value_t = 8421)]
    port: u16,
    /// Give up on a program after this many judgments
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    fuel: u64,
    /// Give up on a request after this long
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = seconds)]
    timeout: Duration,
    #[command(flatten)]
    limits: Limits,
}

impl Serve {
    pub fn run(self) -> Result<Answer, Failure> {
        let mut site = Site::new(self.limits.of_terms(), self.fuel, self.timeout);
        if let Some(path) = &self.assignment {
            self.offer_assignment(&mut site, path)?;
        }
        if self.language.language.is_some() {
            let loaded = self.language.load(self.limits)?;
            site.languages.offer_first(loaded.language, loaded.file.text);
        }
        let listener = listen(self.port)?;
        let stopped = |error: std::io::Error| Failure::new(format!("the server stopped: {error}"));
        let address = format!("http://{}/", listener.local_addr().map_err(stopped)?);
        print(format!("{address}\n"))?;
        tell("Open this address in a browser on this computer. Ctrl-C stops the server.");
        if self.open {
            // Some browsers do not return until they are closed.
            std::thread::spawn(move || {
                if let Err(error) = open::that(&address) {
                    tell(&format!("note: no browser could be started ({error}), so open the address yourself"));
                }
            });
        }
        run(site, listener).map_err(stopped)?;
        Ok(Answer::Yes)
    }

    fn offer_assignment(&self, site: &mut Site, path: &Path) -> Result<(), Failure> {
        let grader = load_assignment(path, self.limits)?;
        let (assignment, folder) = (grader.assignment(), path.parent().unwrap_or(Path::new("")));
        let mut languages = Vec::new();
        // The first problem's language is offered last, and so becomes the default.
        for (place, problem) in assignment.problems.iter().enumerate().rev() {
            let name = problem.language.as_ref().unwrap_or(&assignment.language);
            let source = match built_in_source(name) {
                Some(source) => source.into(),
                None => self.limits.files.read(&Path::new(".").join(folder).join(name))?.text,
            };
            languages.insert(0, site.languages.offer_first(grader.language(place).clone(), source));
        }
        site.assignment = Some(Assignment::new(&grader, self.student(&grader)?, languages));
        Ok(())
    }

    /// The student's id as the assignment spells it. Work on another variant would earn nothing.
    fn student<'a>(&self, grader: &'a Grader) -> Result<Option<&'a str>, Failure> {
        let mut ids = grader.assignment().problems.iter().flat_map(|problem| problem.variants.keys()).peekable();
        match (&self.student, ids.peek()) {
            (_, None) => Ok(None),
            (None, Some(_)) => {
                tell("note: this assignment has a variant for each student; --student ID offers yours");
                Ok(None)
            }
            (Some(student), Some(_)) => match ids.find(|id| id.to_lowercase() == student.trim().to_lowercase()) {
                Some(id) => Ok(Some(id)),
                None => Err(Failure::new(format!("the assignment has no variant for `{}`", excerpt(student)))
                    .with_hint(
                        "give the id that the course knows you by, or leave --student out for the common problems",
                    )),
            },
        }
    }
}

fn listen(port: u16) -> Result<TcpListener, Failure> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port)).map_err(|error| match error.kind() {
        ErrorKind::AddrInUse => Failure::new(format!("port {port} is in use")).with_hint(format!(
            "if bigstep is running already, its page is at http://127.0.0.1:{port}/; if not, choose another port with --port"
        )),
        _ => Failure::new(format!("cannot listen on port {port}: {error}"))
            .with_hint("choose a port above 1023 with --port, or any free one with --port 0"),
    })
}
