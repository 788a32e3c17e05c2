(** The CC machine: standard reduction that remembers where it was. *)

From Iswim Require Export SR.

Implicit Types (M N : term) (U V : value) (Ns : list term) (Vs : list value) (E : context).

Inductive cc_rules : table (term * context) :=
  (* 1  ⟨(M N), E⟩ ⟼ ⟨M, E[(□ N)]⟩,  M not a value *)
  | CC1 M N E : ~ is_value M ->
      cc_rules (Move "1") ⟨App M N, E⟩ ⟨M, E ++ [Arg N]⟩
  (* 2  ⟨(V N), E⟩ ⟼ ⟨N, E[(V □)]⟩,  N not a value *)
  | CC2 V N E : ~ is_value N ->
      cc_rules (Move "2") ⟨App V N, E⟩ ⟨N, E ++ [Fun V]⟩
  (* 3  ⟨((λX.M) V), E⟩ ⟼ ⟨M[X←V], E⟩ *)
  | CC3 X M V E :
      cc_rules (Reduction "3") ⟨App (Lam X M) V, E⟩ ⟨M⟦X ← V⟧, E⟩
  (* 4  ⟨V, E[(□ N)]⟩ ⟼ ⟨(V N), E⟩ *)
  | CC4 V N E :
      cc_rules (Move "4") ⟨V, E ++ [Arg N]⟩ ⟨App V N, E⟩
  (* 5  ⟨V, E[(U □)]⟩ ⟼ ⟨(U V), E⟩ *)
  | CC5 U V E :
      cc_rules (Move "5") ⟨V, E ++ [Fun U]⟩ ⟨App U V, E⟩
  (* 6  ⟨(o V ... M N ...), E⟩ ⟼ ⟨M, E[(o V ... □ N ...)]⟩,  M not a value *)
  | CC6 o Vs M Ns E : ~ is_value M ->
      cc_rules (Move "6") ⟨Prim o (map Val Vs ++ M :: Ns), E⟩ ⟨M, E ++ [Op o Vs Ns]⟩
  (* 7  ⟨U, E[(o V ... □ N ...)]⟩ ⟼ ⟨(o V ... U N ...), E⟩ *)
  | CC7 o Vs U Ns E :
      cc_rules (Move "7") ⟨U, E ++ [Op o Vs Ns]⟩ ⟨Prim o (map Val Vs ++ Val U :: Ns), E⟩
  (* 8  ⟨(o b ...), E⟩ ⟼ ⟨δ(o, b ...), E⟩ *)
  | CC8 o Vs V E : δ o Vs = Some V ->
      cc_rules (Reduction "8") ⟨Prim o (map Val Vs), E⟩ ⟨V, E⟩.

Definition cc : machine (term * context) := {|
  rules := cc_rules;
  load M := ⟨M, []⟩;
  unload '(M, E) := E⟦M⟧;
  final s := match s with (Val V, []) => Some V | _ => None end;
|}.

(** The steps of CC that do not touch E: they leave a context that still begins with it. *)
Definition cc_within E : table (term * context) :=
  fun r s t => cc_rules r s t /\ exists M E', t = ⟨M, E ++ E'⟩.
