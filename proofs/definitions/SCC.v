(** The SCC machine: CC, simplified. It never puts a value back only to take the term apart again. *)

From Iswim Require Export CC.

Implicit Types (M N : term) (U V : value) (Ns : list term) (Us : list value) (E : context).

Inductive scc_rules : table (term * context) :=
  (* A  ⟨(M N), E⟩ ⟼ ⟨M, E[(□ N)]⟩ *)
  | SCC_A M N E :
      scc_rules (Move "A") ⟨App M N, E⟩ ⟨M, E ++ [Arg N]⟩
  (* B  ⟨V, E[(□ N)]⟩ ⟼ ⟨N, E[(V □)]⟩ *)
  | SCC_B V N E :
      scc_rules (Move "B") ⟨V, E ++ [Arg N]⟩ ⟨N, E ++ [Fun V]⟩
  (* C  ⟨V, E[((λX.M) □)]⟩ ⟼ ⟨M[X←V], E⟩ *)
  | SCC_C V X M E :
      scc_rules (Reduction "C") ⟨V, E ++ [Fun (Lam X M)]⟩ ⟨M⟦X ← V⟧, E⟩
  (* D  ⟨(o M N ...), E⟩ ⟼ ⟨M, E[(o □ N ...)]⟩ *)
  | SCC_D o M Ns E :
      scc_rules (Move "D") ⟨Prim o (M :: Ns), E⟩ ⟨M, E ++ [Op o [] Ns]⟩
  (* E  ⟨V, E[(o U ... □ M N ...)]⟩ ⟼ ⟨M, E[(o U ... V □ N ...)]⟩ *)
  | SCC_E V o Us M Ns E :
      scc_rules (Move "E") ⟨V, E ++ [Op o Us (M :: Ns)]⟩ ⟨M, E ++ [Op o (Us ++ [V]) Ns]⟩
  (* F  ⟨b, E[(o b' ... □)]⟩ ⟼ ⟨δ(o, b' ..., b), E⟩ *)
  | SCC_F U o Us V E : δ o (Us ++ [U]) = Some V ->
      scc_rules (Reduction "F") ⟨U, E ++ [Op o Us []]⟩ ⟨V, E⟩.

Definition scc : machine (term * context) := {|
  rules := scc_rules;
  load := load cc;
  unload := unload cc;
  final := final cc;
|}.
