(* Factorial (by name), then composition. *)
(* expect: 121 *)
let compose f g x = f (g x);;
let rec fact n =
  if = n 0 then 1
  else * n (fact (- n 1));;

let five = 5 in
compose add1 fact five
