(** Writes the proved step functions as OCaml, in proved.ml. *)

From Coq Require Import ExtrOcamlBasic ExtrOcamlNativeString ExtrOcamlZBigInt.
From Iswim Require Import Ch8_CEK.

(* Coq's power multiplies once for each unit of the exponent, and a program may raise -1 to 2^62.
   This one squares. *)
Extract Constant Z.pow_pos => "(fun base exponent ->
  let rec to_the (n : Big_int_Z.big_int) : Big_int_Z.big_int = Big_int_Z.(
    if sign_big_int n = 0 then unit_big_int else
    let half, odd = quomod_big_int n (big_int_of_int 2) in
    let square = square_big_int (to_the half) in
    if sign_big_int odd = 0 then square else mult_big_int base square)
  in to_the exponent)".

Extraction "proved.ml"
  sr sr_step cc cc_step scc scc_step ck ck_step cek cek_step answer_in cek_answer.
