(** What a machine is, and what it means to run one. *)

From Iswim Require Export Terms.

(** A rule has the name that [iswim rules] gives it. β and δ are reductions, and the rest only move
    the machine's attention. *)
Inductive rule : Type := Move (name : string) | Reduction (name : string).

Definition cost (r : rule) : nat := match r with Move _ => 0 | Reduction _ => 1 end.

(** [rules r s t] says that rule r takes the state s to t. *)
Definition table (state : Type) : Type := rule -> state -> state -> Prop.

(** [runs rules k s t] says that some steps take s to t, and that k of them are reductions. *)
Inductive runs {state : Type} (rules : table state) : nat -> state -> state -> Prop :=
  | Done s : runs rules 0 s s
  | Step r k s t u : rules r s t -> runs rules k t u -> runs rules (cost r + k) s u.

Record machine {state : Type} : Type := {
  rules : table state;
  load : term -> state;
  unload : state -> term;         (* the program that a state stands for *)
  final : state -> option value;  (* the value of a final state *)
}.
Arguments machine : clear implicits.

Notation "⟨ M , E ⟩" := (@pair term _ M E) (format "⟨ M ,  E ⟩").

Inductive outcome : Type := Value (V : value) | Stuck (M : term).

(** What [iswim eval] prints for a value. *)
Inductive answer : Type := Integer (b : Z) | Function.

Definition answer_of (V : value) : answer :=
  match V with Num b => Integer b | Lam _ _ => Function end.

Section Running.
  Context {state : Type} (m : machine state).

  Definition halted (s : state) : Prop := forall r t, ~ rules m r s t.

  Definition outcome_in (s : state) : outcome :=
    match final m s with Some V => Value V | None => Stuck (unload m s) end.

  Definition answer_in (s : state) : option answer := option_map answer_of (final m s).

  (** From s, the machine halts after k reductions, with this result. *)
  Definition ends (s : state) (k : nat) (result : outcome) : Prop :=
    exists t, runs (rules m) k s t /\ halted t /\ outcome_in t = result.

  (** From s, the machine makes at least k reductions. *)
  Definition lasts (s : state) (k : nat) : Prop := exists t, runs (rules m) k s t.

  Definition eval (M : term) (k : nat) (result : outcome) : Prop := ends (load m M) k result.

  Definition out_of_fuel (M : term) (fuel : nat) : Prop := lasts (load m M) (1 + fuel).

  (** A function takes exactly the steps that the rules allow. So at most one rule ever applies. *)
  Definition computed_by (step : state -> option (rule * state)) : Prop :=
    forall r s t, rules m r s t <-> step s = Some (r, t).
End Running.
