use bigstep_harness::reference::{Command, Halt, parse_memory, print_memory};

fn run(program: &str, memory: &str) -> Result<String, Halt> {
    let mut memory = parse_memory(memory).unwrap();
    Command::parse(program).unwrap().run(&mut memory, &mut 1000)?;
    Ok(print_memory(&memory))
}

#[test]
fn known_answers() {
    for (program, memory, result) in [
        ("if x > 5 then y := 2 + 3 else y := 3 + 4 fi", "{x -> 7}", Ok("{x -> 7, y -> 5}")),
        ("let x = 5 in (x := x + 3)", "{x -> 17}", Ok("{x -> 17}")),
        ("let x = 1 in a := x; b := x", "{}", Ok("{a -> 1, b -> 1}")),
        ("(let x = 1 in skip); y := x", "{}", Err(Halt::Stuck)),
        ("let x = x + 1 in let x = x * 2 in y := x", "{x -> 3}", Ok("{x -> 3, y -> 8}")),
        ("if false & y < 1 then skip else x := 1 fi", "{}", Ok("{x -> 1}")),
        ("if not (x) = 1 & (true or false) then x := 0 else skip fi", "{x -> -2}", Ok("{x -> 0}")),
        ("while true do skip od", "{}", Err(Halt::Limit)),
        ("while i < 10 do s := s + i; i := i + 1 od", "{i -> 0, s -> 0}", Ok("{i -> 10, s -> 45}")),
        (
            "a := 7 - 5 - 2; b := 3 + 4 * 5 + 6; c := -7 / 2; d := -7 % 2",
            "{}",
            Ok("{a -> 0, b -> 29, c -> -3, d -> -1}"),
        ),
        ("x := 1 % 0", "{}", Err(Halt::Stuck)),
    ] {
        assert_eq!(run(program, memory), result.map(String::from), "{program}");
    }
}

#[test]
fn what_is_not_simp_is_refused() {
    for text in ["", "x := 1;", "x := 1 2", "do := 1", "if 1 < 2 < 3 then skip else skip fi", &"(".repeat(100_000)] {
        assert_eq!(Command::parse(text), None);
    }
}
