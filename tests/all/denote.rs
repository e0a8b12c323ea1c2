//! `denote`

use serde_json::{Value, json};

use crate::support::bigstep;

fn rows(arguments: &[&str]) -> Value {
    let printed = bigstep(&[&["denote", "-f", "json"], arguments].concat()).exits(0);
    serde_json::from_str::<Value>(&printed).unwrap()["rows"].take()
}

#[test]
fn each_row_climbs_from_bottom_to_the_meaning() {
    let rows = rows(&["-e", "while x != 0 do x ::= (2 / (x - 1)) % 3 od", "--vary", "x=0..2", "-m", "{y ↦ 1}"]);
    let done = "{x -> 0, y -> 1}";
    assert_eq!(rows[0], json!({"memory": done, "approximations": ["⊥", done, done], "meaning": done}));
    assert_eq!(rows[1]["approximations"], json!(["⊥", "error", "error"]));
    assert_eq!((&rows[2]["approximations"], &rows[2]["meaning"]), (&json!(["⊥", "⊥", "⊥"]), &json!("⊥")));
}

#[test]
fn any_loop_can_be_the_one_that_is_approximated() {
    let program = "while x > 0 do y := 3; while y > 0 do y := y - 1 od; x := x - 1 od";
    let count = |number| {
        rows(&["-e", program, "-m", "{x -> 1}", "--loop", number])[0]["approximations"].as_array().unwrap().len()
    };
    assert_eq!((count("1"), count("2")), (3, 5));
    assert_eq!(rows(&["-e", "x := 1"]), json!([{"memory": "{}", "approximations": [], "meaning": "{x -> 1}"}]));
}

#[test]
fn bad_input_is_refused_with_its_reason() {
    let denote = |flags: &[&str]| bigstep(&[&["denote", "-e", "while true do x := x + 1 od"], flags].concat());
    denote(&["-m", "{x -> 0}", "--fuel", "50"]).fails(1, "out of fuel");
    denote(&["--loop", "2"]).fails(2, "there is no loop 2");
    denote(&["-m", "{x}"]).fails(2, "expected");
    denote(&["--vary", "od=0..1"]).fails(2, "expected a variable and a range");
    denote(&["--vary", "x=0..9000000000000"]).fails(2, "at most 1000 memories");
    denote(&["--approximations", "101"]).fails(2, "101");
    denote(&["-f", "outline"]).fails(2, "cannot be written in this format");
    bigstep(&["denote", "-e", &"skip; ".repeat(600)]).fails(2, "more than 1,000 tokens");
}
