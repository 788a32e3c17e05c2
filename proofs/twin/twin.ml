(* The proved machines, speaking the protocol of `iswim check --external`. Usage: twin MACHINE

   This file only reads, loops and prints. Every step is taken by the extracted code, in Proved. *)

open Proved

let primitives : (string * primitive) list =
  [ "add1", Add1; "sub1", Sub1; "iszero", IsZero;
    "+", Plus; "-", Minus; "*", Times; "/", Divide; "%", Remainder; "^", Power;
    "=", Equal; "<", Less; "<=", AtMost; ">", Greater; ">=", AtLeast ]

let tokens (line : string) : string list =
  let spaced = Buffer.create (String.length line) in
  let add : char -> unit = function
    | ('(' | ')') as bracket -> Printf.bprintf spaced " %c " bracket
    | other -> Buffer.add_char spaced other
  in
  String.iter add line;
  List.filter (( <> ) "") (String.split_on_char ' ' (Buffer.contents spaced))

let is_integer (word : string) : bool =
  let sign = if word.[0] = '-' then 1 else 0 in
  let digits = String.sub word sign (String.length word - sign) in
  digits <> "" && String.for_all (fun c -> '0' <= c && c <= '9') digits

exception Not_a_term

(* The term at the front of some tokens, and the tokens after it. *)
let rec term : string list -> term * string list = function
  | "(" :: "λ" :: x :: rest -> (
      match terms rest with [ m ], rest -> Val (Lam (x, m)), rest | _ -> raise Not_a_term)
  | "(" :: o :: rest when List.mem_assoc o primitives ->
      let operands, rest = terms rest in
      Prim (List.assoc o primitives, operands), rest
  | "(" :: rest -> (
      match terms rest with [ m; n ], rest -> App (m, n), rest | _ -> raise Not_a_term)
  | [] | ")" :: _ -> raise Not_a_term
  | word :: rest when is_integer word -> Val (Num (Big_int_Z.big_int_of_string word)), rest
  | x :: rest -> Var x, rest

(* The terms up to a closing bracket, and the tokens after it. *)
and terms : string list -> term list * string list = function
  | ")" :: rest -> [], rest
  | tokens ->
      let m, rest = term tokens in
      let ms, rest = terms rest in
      m :: ms, rest

let read (line : string) : term =
  match term (tokens line) with m, [] -> m | _ -> raise Not_a_term

let outcome : answer option -> string = function
  | Some (Integer b) ->
      Printf.sprintf {|"outcome": "value", "answer": "%s"|} (Big_int_Z.string_of_big_int b)
  | Some Function -> {|"outcome": "value", "answer": "function"|}
  | None -> {|"outcome": "stuck"|}

(* Runs a program to its end, and prints one line of JSON. *)
let reply (machine : 's machine) (step : 's -> (rule * 's) option) (answer : 's -> answer option)
    (program : term) : unit =
  let rec run (separator : string) (state : 's) : 's =
    match step state with
    | Some ((Move name | Reduction name), next) ->
        Printf.printf {|%s"%s"|} separator name;
        run ", " next
    | None -> state
  in
  print_string {|{"rules": [|};
  let last = run "" (machine.load program) in
  Printf.printf "], %s}\n%!" (outcome (answer last))

let fail (message : string) : 'a =
  prerr_endline message;
  exit 2

let () =
  let reply : term -> unit =
    match Sys.argv with
    | [| _; "sr" |] -> reply sr sr_step (answer_in sr)
    | [| _; "cc" |] -> reply cc cc_step (answer_in cc)
    | [| _; "scc" |] -> reply scc scc_step (answer_in scc)
    | [| _; "ck" |] -> reply ck ck_step (answer_in ck)
    | [| _; "cek" |] -> reply cek cek_step cek_answer
    | _ -> fail "usage: twin sr|cc|scc|ck|cek"
  in
  let rec serve () : unit =
    match read_line () with
    | exception End_of_file -> ()
    | line ->
        (try reply (read line) with Not_a_term -> fail ("not a core term in Redex syntax: " ^ line));
        serve ()
  in
  serve ()
