(** Evaluation contexts, and standard reduction, which is the definition of eval. *)

From Iswim Require Export Machine.

Implicit Types (X : name) (M N L : term) (U V : value) (Ns : list term) (Vs : list value).

Inductive frame : Type :=
  | Arg N                      (* (□ N) *)
  | Fun V                      (* (V □) *)
  | Op (o : primitive) Vs Ns.  (* (o V ... □ N ...) *)

(** E ::= □ | (E N) | (V E) | (o V ... E N ...)

    A context is its frames, outermost first. So □ is [[]], E[E′] is [E ++ E'], and E[(□ N)] is
    [E ++ [Arg N]]. *)
Definition context : Type := list frame.
Implicit Types (F : frame) (E : context).

Definition fill F M : term :=
  match F with
  | Arg N => App M N
  | Fun V => App V M
  | Op o Vs Ns => Prim o (map Val Vs ++ M :: Ns)
  end.

(** E[M] *)
Fixpoint plug E M : term :=
  match E with
  | [] => M
  | F :: E => fill F (plug E M)
  end.

Notation "E ⟦ M ⟧" := (plug E M) (at level 8, left associativity, format "E ⟦ M ⟧").

(** The L of E[L], which is either a redex or stuck. In a program it is never a variable. *)
Inductive focus : term -> Prop :=
  | FocusApp U V : focus (App U V)
  | FocusPrim o Vs : focus (Prim o (map Val Vs))
  | FocusVar X : focus (Var X).

Inductive sr_rules : table term :=
  (* beta   E[((λX.M) V)] ⟼ E[M[X←V]] *)
  | Beta E X M V :
      sr_rules (Reduction "beta") E⟦App (Lam X M) V⟧ E⟦M⟦X ← V⟧⟧
  (* delta  E[(o b ...)] ⟼ E[δ(o, b ...)] *)
  | Delta E o Vs V : δ o Vs = Some V ->
      sr_rules (Reduction "delta") E⟦Prim o (map Val Vs)⟧ E⟦V⟧.

Definition sr : machine term := {|
  rules := sr_rules;
  load M := M;
  unload M := M;
  final M := match M with Val V => Some V | _ => None end;
|}.
