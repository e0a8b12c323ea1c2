//! `bigstep serve`, over HTTP. The page itself is tested in tests/browser.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};

use serde_json::{Value, json};

use crate::support::{bigstep, command};

struct Server {
    child: Child,
    /// `127.0.0.1:PORT`
    host: String,
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = (self.child.kill(), self.child.wait());
    }
}

#[derive(Debug)]
struct Response {
    status: u16,
    head: String,
    body: String,
}

impl Server {
    fn start(arguments: &[&str]) -> Server {
        Server::of(&mut command(&[&["serve", "--port", "0", "--timeout", "120"], arguments].concat()))
    }

    fn of(command: &mut Command) -> Server {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = line.strip_prefix("http://127.0.0.1:").and_then(|rest| rest.strip_suffix("/\n"));
        Server { child, host: format!("127.0.0.1:{}", port.expect("the first line is the address")) }
    }

    /// Sends `head`, whose lines end with `\n`, and `body`.
    fn send(&self, head: &str, body: &str) -> Response {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        write!(stream, "{}Connection: close\r\n\r\n{body}", head.replace('\n', "\r\n")).unwrap();
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        let (head, body) = text.split_once("\r\n\r\n").unwrap();
        Response { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    fn get(&self, path: &str) -> Response {
        self.send(&format!("GET {path} HTTP/1.1\nHost: {}\n", self.host), "")
    }

    fn post(&self, route: &str, headers: &str, body: &str) -> Response {
        let (host, length) = (&self.host, body.len());
        self.send(&format!("POST /api/{route} HTTP/1.1\nHost: {host}\nContent-Length: {length}\n{headers}"), body)
    }

    #[track_caller]
    fn ask(&self, route: &str, request: Value) -> Value {
        let response = self.post(route, JSON, &request.to_string());
        assert_eq!(response.status, 200, "{}", response.body);
        serde_json::from_str(&response.body).unwrap()
    }

    fn derive(&self, program: &str, memory: &str) -> Value {
        self.ask("derive", json!({"language": {"name": "simp"}, "program": program, "memory": memory}))
    }
}

const JSON: &str = "Content-Type: application/json\n";

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("{value} is not text"))
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is not a list"))
}

#[test]
fn the_page_is_served_from_the_binary_under_a_strict_policy() {
    let elsewhere = tempfile::tempdir().unwrap();
    let server = Server::of(command(&["serve", "--port", "0"]).current_dir(elsewhere.path()));
    for (path, kind) in [("/", "text/html"), ("/views/build.js", "text/javascript"), ("/figure.css", "text/css")] {
        let Response { status, head, .. } = server.get(path);
        assert_eq!(status, 200);
        assert!(head.contains(kind) && head.contains("nosniff"), "{head}");
        assert!(head.contains("default-src 'none'; script-src 'self'") && !head.contains("unsafe"), "{head}");
    }
}

#[test]
fn a_foreign_host_or_origin_is_refused() {
    let server = Server::start(&[]);
    let with_hosts = |hosts: &str| server.send(&format!("GET / HTTP/1.1\n{hosts}"), "");
    for host in ["course.example", "localhost.example", "127.0.0.1.example:80", "localhost:80@course.example", ""] {
        let response = with_hosts(&format!("Host: {host}\n"));
        assert_eq!((response.status, &*response.body), (403, "the Host must be 127.0.0.1 or localhost"), "{host}");
    }
    assert_eq!(with_hosts("").status, 403);
    assert_eq!(with_hosts("Host: localhost\nHost: course.example\n").status, 403);
    assert_eq!(with_hosts("Host: LOCALHOST:9000\n").status, 200);

    let from = |origin: &str| server.post("start", &format!("{JSON}Origin: {origin}\n"), "{}");
    for origin in ["http://course.example", "null", "http://127.0.0.1:1", &format!("http://{}.example", server.host)] {
        let response = from(origin);
        assert_eq!((response.status, &*response.body), (403, "a request from another Origin is refused"), "{origin}");
    }
    assert_eq!(from(&format!("http://{}", server.host)).status, 200);
    assert_eq!(server.post("start", "Content-Type: text/plain\n", "{}").status, 415);
}

#[test]
fn no_file_that_a_request_names_is_read() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("own.lang");
    std::fs::write(&path, "language own\nextends simp\n").unwrap();
    let server = Server::of(command(&["serve", "--port", "0", "--timeout", "120"]).current_dir(folder.path()));
    let language = |choice: Value| server.ask("language", json!({"language": choice}));
    for name in ["own.lang", "own", "./own.lang", path.to_str().unwrap()] {
        assert_eq!(server.get(&format!("/{name}")).status, 404);
        assert!(text(&language(json!({"name": name}))["verdict"]["detail"]).contains("has no language"));
        let extended = language(json!({"source": format!("language mine\nextends {name}\n")}));
        assert_eq!(extended["problems"][0]["line"], 2, "{extended}");
    }
    assert_eq!(server.get("/../mod.rs").status, 404);
    assert_eq!(language(json!({"source": "language mine\nextends simp\n"}))["name"], "mine");
}

#[test]
fn requests_have_limits_of_size_fuel_and_time() {
    let server = Server::start(&["--fuel", "500"]);
    let large = server.send(&format!("POST /api/check HTTP/1.1\nHost: localhost\n{JSON}Content-Length: 1048577\n"), "");
    assert_eq!((large.status, &*large.body), (413, "a request is at most 1 MiB"));
    assert!(server.post("derive", JSON, "{\"program\": 1}").body.starts_with("the request cannot be read"));
    let endless = ("while true do x := x + 1 od", "{x -> 0}");
    assert_eq!(server.derive(endless.0, endless.1)["verdict"]["title"], "Out of fuel");

    let server = Server::of(&mut command(&["serve", "--port", "0", "--fuel", "20000000", "--timeout", "0.1"]));
    let request = json!({"language": {"name": "simp"}, "program": endless.0, "memory": endless.1});
    let slow = server.post("derive", JSON, &request.to_string());
    assert_eq!((slow.status, &*slow.body), (503, "this took more than 0.1 s; `--timeout` raises the limit"));
    assert_eq!(server.get("/").status, 200, "the server answers while that work goes on");
}

#[test]
fn a_port_in_use_is_explained() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();
    bigstep(&["serve", "--port", &port]).fails(2, &format!("port {port} is in use")).fails(2, "--port");
}

#[test]
fn errors_are_placed_as_a_browser_counts() {
    let server = Server::start(&[]);
    let problem = &server.derive("# 😀\nx ≔ ) 1", "")["problems"][0];
    assert_eq!(
        json!([problem["field"], problem["line"], problem["start"], problem["end"]]),
        json!(["program", 2, 9, 10])
    );
    assert_eq!(server.derive("skip", "{x -> }")["problems"][0]["field"], "memory");
}

#[test]
fn every_download_is_what_the_command_line_writes() {
    let server = Server::start(&[]);
    let formats = server.ask("start", json!({}))["formats"]["derive"].clone();
    let mut offered: Vec<&str> = list(&formats).iter().map(|format| text(&format["name"])).collect();
    for format in &offered {
        let request = json!({"language": {"name": "simp"}, "program": "x := 1 + 2", "format": format});
        let written = bigstep(&["derive", "-e", "x := 1 + 2", "-f", format]).exits(0);
        assert!(text(&server.ask("derive", request)["file"]) == written, "{format}");
    }
    let refusal = bigstep(&["derive", "-e", "skip", "-f", "none"]).stderr;
    let known = refusal.split_once("possible values: ").unwrap().1.split_once(']').unwrap().0;
    let mut known: Vec<&str> = known.split(", ").collect();
    known.sort();
    offered.sort();
    assert_eq!(offered, known);
}

#[test]
fn every_language_starts_with_examples_that_it_can_use() {
    let server = Server::start(&["-l", "examples/miniml.lang"]);
    let start = server.ask("start", json!({}));
    assert_eq!(start["languages"][0], "miniml");
    for name in list(&start["languages"]) {
        let language = json!({"name": name});
        let described = server.ask("language", json!({"language": language}));
        let goal = &described["programs"][0]["goal"];
        let built = server.ask("build", json!({"language": language, "goal": goal, "moves": []}));
        assert_eq!(built["verdict"]["title"], "In progress", "{name}");
        let checked = server.ask("check", json!({"language": language, "text": described["derivations"][0]["text"]}));
        assert!(text(&checked["drawing"]).contains("bs-tree"), "{name}");
    }
    for example in list(&start["grammars"]) {
        let parsed = server.ask("grammar", json!({"text": example["text"], "input": example["input"]}));
        assert_eq!(parsed["parse"]["accepted"], true, "{example}");
    }
}

#[test]
fn moves_are_kept_up_to_the_first_that_is_wrong() {
    let moves = json!([{"at": 0, "rule": "Assign"}, {"at": 1, "rule": "Num"}, {"at": 1, "values": ["2"]}, {"at": 9}]);
    let built =
        Server::start(&[]).ask("build", json!({"language": {"name": "simp"}, "goal": "x := 1", "moves": moves}));
    assert_eq!(built["kept"], 2);
    assert!(text(&built["refusal"]["message"]).contains("not 2"), "{built}");
    assert_eq!(built["outline"], "(x := 1, {}) ⇓ ?  by Assign\n  (1, {}) ⇓ ?  by Num\n");
}

#[cfg(target_os = "linux")]
#[test]
fn open_hands_the_address_to_the_desktop() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let (opener, record) = (folder.path().join("xdg-open"), folder.path().join("opened"));
    std::fs::write(&opener, "#!/bin/sh\necho \"$@\" > opened\n").unwrap();
    std::fs::set_permissions(&opener, std::fs::Permissions::from_mode(0o755)).unwrap();
    let mut serve = command(&["serve", "--port", "0", "--open"]);
    let server = Server::of(serve.current_dir(folder.path()).env("PATH", folder.path()));
    let opened = (0..600).find_map(|_| {
        std::thread::sleep(std::time::Duration::from_millis(50));
        std::fs::read_to_string(&record).ok().filter(|line| line.ends_with('\n'))
    });
    assert_eq!(opened, Some(format!("http://{}/\n", server.host)));
}

#[cfg(unix)]
#[test]
fn a_request_never_starts_the_solver() {
    use std::os::unix::fs::PermissionsExt;

    let folder = tempfile::tempdir().unwrap();
    let (solver, record) = (folder.path().join("z3"), folder.path().join("started"));
    std::fs::write(&solver, format!("#!/bin/sh\necho > '{}'\necho unsat\n", record.display())).unwrap();
    std::fs::set_permissions(&solver, std::fs::Permissions::from_mode(0o755)).unwrap();
    std::fs::write(folder.path().join("own.lang"), "language own\nextends simp-hoare\n").unwrap();
    let in_folder = |arguments: &[&str]| {
        let mut command = command(arguments);
        command.current_dir(folder.path()).env("PATH", folder.path());
        command
    };
    let goal = "{x < 100} y := x {y < 500}";
    let server = Server::of(&mut in_folder(&["serve", "--port", "0", "--timeout", "120", "-l", "own.lang"]));
    for language in
        [json!({"name": "own"}), json!({"name": "simp-hoare"}), json!({"source": "language x\nextends simp-hoare"})]
    {
        let verdict = &server.ask("derive", json!({"language": language, "program": goal}))["verdict"];
        assert!(text(&verdict["detail"]).contains("the page starts no solver"), "{verdict}");
    }
    assert!(!record.exists());
    crate::support::run(&mut in_folder(&["derive", "-l", "own.lang", "-e", goal]), b"");
    assert!(record.exists(), "the command line does start it");
}

#[test]
fn another_goal_is_generated_or_the_reason_is_given() {
    let server = Server::start(&[]);
    let like = |goal: &str, seed: u64| {
        server.ask("exercise", json!({"language": {"name": "simp"}, "goal": goal, "seed": seed}))
    };
    let goals: Vec<String> =
        (0..4).map(|seed| text(&like("(x := x + 1, {x -> 1}) => {x -> 2}", seed)["goal"]).into()).collect();
    assert!(goals.iter().any(|goal| *goal != goals[0]), "{goals:?}");
    for goal in &goals {
        assert!(text(&server.derive(goal, "")["verdict"]["detail"]).contains("in 4 judgments"), "{goal}");
    }
    for (goal, reason) in [("skip", "no number or name"), ("x := 0; while true do x := x + 1 od", "more than 200")] {
        assert!(text(&like(goal, 0)["verdict"]["detail"]).contains(reason), "{goal}");
    }
}

#[test]
fn a_written_sequence_of_small_steps_is_checked_and_drawn() {
    let written = "(x := 1 + 1, {})\n-> (x := 3, {})\n-> {x -> 3}\n";
    let checked = Server::start(&[]).ask("check", json!({"language": {"name": "simp-steps"}, "text": written}));
    assert_eq!(checked["problems"][0]["line"], 2, "{checked}");
    assert!(text(&checked["drawing"]).contains("should"), "{checked}");
}

#[test]
fn a_step_with_thousands_of_wrong_premises_is_drawn_in_short() {
    let written = "(x, {}) => 1\n".to_owned() + &"  (y, {}) => 2\n".repeat(2000);
    let checked = Server::start(&[]).ask("check", json!({"language": {"name": "simp"}, "text": written}));
    assert_eq!(list(&checked["problems"]).len(), 100);
    assert!(text(&checked["drawing"]).contains("2,000 judgments"));
    assert_eq!(text(&checked["drawing"]).matches("data-step").count(), 1);
}
