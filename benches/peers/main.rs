//! Times `bigstep` beside SWI-Prolog, PLT Redex and a hand-specialised floor, as whole processes.
//!
//! Run with `cargo bench --bench peers`, or add `-- speed`, `-- scaling`, `-- start`, `-- limits` or `-- redex`
//! for one part. It needs Debian's `swi-prolog-nox`, `racket` and `time`.

mod floor;
#[path = "../../tests/all/hard_inputs.rs"]
mod hard_inputs;

use std::path::Path;
use std::process::Command;
use std::time::Instant;

const BIGSTEP: &str = env!("CARGO_BIN_EXE_bigstep");
const HERE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers");

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    mebibytes: f64,
}

fn run(command: &[&str], expected: &str) -> (f64, String) {
    let start = Instant::now();
    let output = Command::new(command[0])
        .args(&command[1..])
        .output()
        .unwrap_or_else(|error| panic!("cannot run {}: {error}", command[0]));
    let seconds = start.elapsed().as_secs_f64();
    let errors = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(
        output.status.success() && String::from_utf8_lossy(&output.stdout).contains(expected),
        "{command:?} failed: {errors}"
    );
    (seconds, errors)
}

fn median_seconds(runs: usize, command: &[&str], expected: &str) -> f64 {
    let mut times: Vec<f64> = (0..runs).map(|_| run(command, expected).0).collect();
    times.sort_by(f64::total_cmp);
    times[runs / 2]
}

/// Prints and gives the median time and the peak memory of a command whose output holds `expected`.
fn measure(label: &str, judgments: u64, runs: usize, command: &[&str], expected: &str) -> Cost {
    let (_, report) = run(&[&["time", "-f", "%M"], command].concat(), expected);
    let kibibytes: f64 =
        report.lines().last().and_then(|line| line.parse().ok()).expect("GNU time reports the peak memory");
    let cost = Cost { seconds: median_seconds(runs, command, expected), mebibytes: kibibytes / 1024.0 };
    let (each_time, each_size) = (cost.seconds * 1e9 / judgments as f64, kibibytes * 1024.0 / judgments as f64);
    println!(
        "{label:34} {judgments:>10} judgments {:>8.3} s {:>7.1} MiB {each_time:>9.0} ns and {each_size:>6.0} bytes each",
        cost.seconds, cost.mebibytes
    );
    cost
}

fn sum_of(rounds: u64) -> String {
    (rounds * (rounds - 1) / 2).to_string()
}

/// The command that derives the sum loop, with these further arguments.
fn sum_command(rounds: u64, arguments: &[&str]) -> Vec<String> {
    let program = format!("while i < {rounds} do s := s + i; i := i + 1 od");
    let command = [BIGSTEP, "derive", "-e", &program, "-m", "{i -> 0, s -> 0}", "--fuel", "20000000"];
    command.iter().chain(arguments).map(|word| word.to_string()).collect()
}

fn words(command: &[String]) -> Vec<&str> {
    command.iter().map(String::as_str).collect()
}

fn sum_loop(label: &str, rounds: u64, runs: usize, arguments: &[&str], expected: &str) -> Cost {
    measure(label, 13 * rounds + 4, runs, &words(&sum_command(rounds, arguments)), expected)
}

fn speed(folder: &Path) {
    let (rounds, sum) = (100_000, sum_of(100_000));
    let peer = |label, command: &[&str]| measure(label, 13 * rounds + 4, 5, &[command, &["100000"]].concat(), &sum);
    let swipl = |label, file| peer(label, &["swipl", "-O", "--stack-limit=16g", &format!("{HERE}/{file}")]);
    let (prolog, tuned) = (swipl("SWI-Prolog", "sum_loop.pl"), swipl("SWI-Prolog, tuned", "sum_loop_tuned.pl"));
    let floor = peer("floor", &[std::env::current_exe().unwrap().to_str().unwrap(), "floor"]);
    let own = sum_loop("bigstep", rounds, 11, &["-f", "result"], &sum);
    let [prolog_ratio, tuned_ratio, floor_ratio] = [prolog, tuned, floor].map(|peer| peer.seconds / own.seconds);
    println!(
        "  speed: {prolog_ratio:.1} times SWI-Prolog's, {tuned_ratio:.1} times the tuned one's, {floor_ratio:.2} of the floor's"
    );

    let file = folder.join("sum.drv").display().to_string();
    sum_loop("write an outline", 10_000, 1, &["-o", &file], "");
    let reading = measure("read and check it", 130_004, 5, &[BIGSTEP, "check", "--json", &file], "130004");
    println!("  {:.3} of the time of SWI-Prolog above", reading.seconds / prolog.seconds);

    let names: Vec<String> = (0..200).map(|number| format!("v{number}")).collect();
    let body: String = names.iter().map(|name| format!("{name} := {name} + i; ")).collect();
    let memory: String = names.iter().map(|name| format!(", {name} -> 0")).collect();
    let (program, memory) = (format!("while i < 1000 do {body}i := i + 1 od"), format!("{{i -> 0{memory}}}"));
    measure(
        "200 variables",
        1_008_004,
        5,
        &[BIGSTEP, "derive", "-e", &program, "-m", &memory, "-f", "result"],
        "v199 -> 499500",
    );

    let language = concat!(env!("CARGO_MANIFEST_DIR"), "/examples/miniml.lang");
    let program = "let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) in fib 23";
    measure(
        "Fibonacci in miniml.lang",
        1_020_083,
        5,
        &[BIGSTEP, "derive", "-l", language, "-e", program, "-f", "result"],
        "28657",
    );
}

/// Compares `rounds` with ten times as many. Ten small runs and a large one take turns, so both meet the same noise.
fn growth(label: &str, rounds: u64, command: impl Fn(u64) -> Vec<String>, expected: impl Fn(u64) -> String) {
    const TURNS: usize = 3;
    let sizes = [(rounds, 10), (10 * rounds, 1)];
    let [small, large] =
        sizes.map(|(rounds, _)| measure(label, 13 * rounds + 4, 1, &words(&command(rounds)), &expected(rounds)));
    let mut means = [0.0; 2];
    for (at, &(rounds, runs)) in sizes.iter().enumerate().cycle().take(2 * TURNS) {
        let seconds: f64 = (0..runs).map(|_| run(&words(&command(rounds)), &expected(rounds)).0).sum();
        means[at] += seconds / (runs * TURNS) as f64;
    }
    let (time, memory) = (means[1] / means[0], large.mebibytes / small.mebibytes);
    println!(
        "  means of {:.3} and {:.3} s: {time:.1} times the time, {memory:.1} times the memory",
        means[0], means[1]
    );
}

fn scaling(folder: &Path) {
    growth("derive and check", 100_000, |rounds| sum_command(rounds, &["-f", "result"]), sum_of);
    for extension in ["drv", "json", "ron"] {
        let file = |rounds: u64| folder.join(format!("{rounds}.{extension}")).display().to_string();
        let write = |rounds| sum_command(rounds, &["-o", &file(rounds)]);
        growth(&format!("write .{extension}"), 10_000, write, |_| String::new());
        let check = |rounds| vec![BIGSTEP.into(), "check".into(), "--json".into(), file(rounds)];
        growth(&format!("read and check .{extension}"), 10_000, check, |_| "\"valid\"".into());
    }
}

fn start(folder: &Path) {
    let file = folder.join("homework.drv").display().to_string();
    run(
        &[BIGSTEP, "derive", "-e", "while i < 3 do s := s + i; i := i + 1 od", "-m", "{i -> 0, s -> 0}", "-o", &file],
        "",
    );
    let (empty, own) =
        (median_seconds(101, &["true"], ""), median_seconds(101, &[BIGSTEP, "check", "--json", &file], "\"valid\""));
    println!("check 43 judgments: {:.2} ms; an empty process: {:.2} ms", own * 1e3, empty * 1e3);
}

fn limits(folder: &Path) {
    for case in hard_inputs::all() {
        let start = Instant::now();
        case.assert_outcome(case.command(folder).output().unwrap());
        println!("{:50} {:.2} s", case.name, start.elapsed().as_secs_f64());
    }
}

fn redex(folder: &Path) {
    // It is compiled first, away from the repository, so that the time is Redex's and not the compiler's.
    let file = folder.join("sum_loop.rkt").display().to_string();
    std::fs::copy(format!("{HERE}/sum_loop.rkt"), &file).unwrap();
    run(&["raco", "make", &file], "");
    let redex = measure("PLT Redex (build only)", 13_004, 1, &["racket", &file, "1000"], &sum_of(1000));
    let own = sum_loop("bigstep", 1000, 11, &["-f", "result"], &sum_of(1000));
    println!("  {:.0} times the speed of PLT Redex", redex.seconds / own.seconds);
}

fn main() {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [mode, rounds] = &arguments[..]
        && mode == "floor"
    {
        return println!("{}", floor::sum_loop(rounds.parse().unwrap()));
    }
    let folder = tempfile::tempdir().unwrap();
    for (name, part) in
        [("speed", speed as fn(&Path)), ("scaling", scaling), ("start", start), ("limits", limits), ("redex", redex)]
    {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            println!("\n{name}");
            part(folder.path());
        }
    }
}
