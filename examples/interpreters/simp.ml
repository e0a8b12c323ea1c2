(* A SIMP interpreter for `bigstep test --interpreter`.
   It reads a memory and a program, one a line, and prints the final memory or `stuck`. *)

exception Stuck
exception Syntax

(* Integers of any size, since the standard library has none: a sign, and decimal digits from
   the least, with no leading zero. A real interpreter would use Zarith. *)
module Big = struct
  type t = { sign : int; digits : int list }

  let cons digit rest = if digit = 0 && rest = [] then [] else digit :: rest
  let split = function [] -> (0, []) | digit :: rest -> (digit, rest)
  let order a b = compare (List.length a, List.rev a) (List.length b, List.rev b)

  (* a + factor * b + carry, which must not be negative. *)
  let rec combine a factor b carry =
    if a = [] && b = [] && carry = 0 then []
    else
      let x, a = split a and y, b = split b in
      let sum = x + (factor * y) + carry + 10 in
      cons (sum mod 10) (combine a factor b ((sum / 10) - 1))

  let make sign digits = { sign = (if digits = [] then 0 else sign); digits }
  let neg a = { a with sign = -a.sign }

  let add a b =
    let a, b = if order a.digits b.digits >= 0 then (a, b) else (b, a) in
    make a.sign (combine a.digits (a.sign * b.sign) b.digits 0)

  let sub a b = add a (neg b)

  let mul a b =
    make (a.sign * b.sign) (List.fold_right (fun digit sum -> combine (cons 0 sum) digit b.digits 0) a.digits [])

  (* Truncates toward zero. *)
  let div a b =
    if b.sign = 0 then raise Stuck;
    let rec fit count rest =
      if order rest b.digits < 0 then (count, rest) else fit (count + 1) (combine rest (-1) b.digits 0)
    in
    let bring_down digit (quotient, rest) =
      let count, rest = fit 0 (cons digit rest) in
      (cons count quotient, rest)
    in
    make (a.sign * b.sign) (fst (List.fold_right bring_down a.digits ([], [])))

  let rem a b = sub a (mul b (div a b))
  let compare a b = (sub a b).sign
  let of_string text = make 1 (Seq.fold_left (fun rest c -> cons (Char.code c - 48) rest) [] (String.to_seq text))

  let to_string a =
    if a.sign = 0 then "0"
    else (if a.sign < 0 then "-" else "") ^ String.concat "" (List.rev_map string_of_int a.digits)
end

module Memory = Map.Make (String)

type expression =
  | Number of Big.t
  | Variable of string
  | Negation of expression
  | Binary of (Big.t -> Big.t -> Big.t) * expression * expression

type condition =
  | Constant of bool
  | And of condition * condition
  | Or of condition * condition
  | Not of condition
  | Compare of (int -> int -> bool) * expression * expression

type command =
  | Skip
  | Assign of string * expression
  | Seq of command * command
  | If of condition * command * command
  | While of condition * command
  | Let of string * expression * command

let rec value m = function
  | Number n -> n
  | Variable x -> ( match Memory.find_opt x m with Some n -> n | None -> raise Stuck)
  | Negation e -> Big.neg (value m e)
  | Binary (apply, left, right) -> apply (value m left) (value m right)

let rec holds m = function
  | Constant truth -> truth
  | And (left, right) -> holds m left && holds m right
  | Or (left, right) -> holds m left || holds m right
  | Not b -> not (holds m b)
  | Compare (relation, left, right) -> relation (Big.compare (value m left) (value m right)) 0

let rec run m = function
  | Skip -> m
  | Assign (x, e) -> Memory.add x (value m e) m
  | Seq (first, second) -> run (run m first) second
  | If (b, yes, no) -> run m (if holds m b then yes else no)
  | While (b, body) as loop -> if holds m b then run (run m body) loop else m
  | Let (x, e, body) -> Memory.update x (fun _ -> Memory.find_opt x m) (run (Memory.add x (value m e) m) body)

let tokens text =
  let is_word = function 'a' .. 'z' | 'A' .. 'Z' | '0' .. '9' | '_' -> true | _ -> false in
  let length = String.length text in
  let rec word_end i = if i < length && is_word text.[i] then word_end (i + 1) else i in
  let rec from i =
    if i >= length then []
    else if text.[i] = ' ' then from (i + 1)
    else
      let is_pair = i + 1 < length && List.mem (String.sub text i 2) [ ":="; "<="; ">="; "!="; "->" ] in
      let next = if is_pair then i + 2 else max (i + 1) (word_end i) in
      String.sub text i (next - i) :: from next
  in
  from 0

(* Each parser takes tokens, and gives what it read and the tokens that are left. *)
let before closer (read, rest) = match rest with token :: rest when token = closer -> (read, rest) | _ -> raise Syntax
let map f (read, rest) = (f read, rest)

let chain operators operand tokens =
  let rec more (left, rest) =
    match rest with
    | token :: rest when List.mem_assoc token operators ->
        more (map (fun right -> Binary (List.assoc token operators, left, right)) (operand rest))
    | _ -> (left, rest)
  in
  more (operand tokens)

let rec joined_by separator join part tokens =
  match part tokens with
  | left, token :: rest when token = separator -> map (join left) (joined_by separator join part rest)
  | last -> last

let rec sum tokens =
  chain [ ("+", Big.add); ("-", Big.sub) ] (chain [ ("*", Big.mul); ("/", Big.div); ("%", Big.rem) ] factor) tokens

and factor = function
  | "-" :: rest -> map (fun e -> Negation e) (factor rest)
  | "(" :: rest -> before ")" (sum rest)
  | token :: rest -> ((match token.[0] with '0' .. '9' -> Number (Big.of_string token) | _ -> Variable token), rest)
  | [] -> raise Syntax

let comparison tokens =
  let relations = [ ("<", ( < )); ("<=", ( <= )); (">", ( > )); (">=", ( >= )); ("=", ( = )); ("!=", ( <> )) ] in
  match sum tokens with
  | left, token :: rest when List.mem_assoc token relations ->
      map (fun right -> Compare (List.assoc token relations, left, right)) (sum rest)
  | _ -> raise Syntax

let rec condition tokens = joined_by "or" (fun a b -> Or (a, b)) (joined_by "&" (fun a b -> And (a, b)) literal) tokens

and literal = function
  | "not" :: rest -> map (fun b -> Not b) (literal rest)
  | (("true" | "false") as truth) :: rest -> (Constant (truth = "true"), rest)
  (* A parenthesis may open a comparison's left side, or a whole condition. *)
  | "(" :: rest as tokens -> ( try comparison tokens with Syntax -> before ")" (condition rest))
  | tokens -> comparison tokens

let rec commands tokens = joined_by ";" (fun a b -> Seq (a, b)) command tokens

and command = function
  | "skip" :: rest -> (Skip, rest)
  | "(" :: rest -> before ")" (commands rest)
  | "if" :: rest ->
      let b, rest = before "then" (condition rest) in
      let yes, rest = before "else" (commands rest) in
      map (fun no -> If (b, yes, no)) (before "fi" (commands rest))
  | "while" :: rest ->
      let b, rest = before "do" (condition rest) in
      map (fun body -> While (b, body)) (before "od" (commands rest))
  | "let" :: x :: "=" :: rest ->
      let e, rest = before "in" (sum rest) in
      map (fun body -> Let (x, e, body)) (commands rest)
  | x :: ":=" :: rest -> map (fun e -> Assign (x, e)) (sum rest)
  | _ -> raise Syntax

let rec memory = function
  | ("{" | ",") :: x :: "->" :: rest ->
      let e, rest = factor rest in
      Memory.add x (value Memory.empty e) (memory rest)
  | _ -> Memory.empty

let () =
  let m = memory (tokens (read_line ())) in
  let program, _ = commands (tokens (read_line ())) in
  let entry (x, n) = x ^ " -> " ^ Big.to_string n in
  print_endline (try "{" ^ String.concat ", " (List.map entry (Memory.bindings (run m program))) ^ "}" with Stuck -> "stuck")
