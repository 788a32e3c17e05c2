(** Everything that is proved. To trust it, read this file and definitions/, which has no proofs.

    [eval m M k result] says that the machine m, loaded with M, halts after k reductions, and that the
    result is [Value V], or is [Stuck N] in a state that stands for the program N. *)

From Iswim Require Import Ch8_CEK.
(* Last, so that each word of a statement means what definitions/ says, whatever a chapter defines. *)
From Iswim Require Import Terms Machine SR CC SCC CK CEK.

Implicit Types (M N L : term) (V : value) (E : context) (k fuel : nat).

(** * Standard reduction *)

Theorem unique_decomposition : forall M,
  ~ is_value M <-> exists! split : context * term, let (E, L) := split in M = E⟦L⟧ /\ focus L.
Proof. exact value_or_one_decomposition. Qed.

(** So a run substitutes only closed values, and its focus is never a variable. *)
Theorem programs_stay_closed : forall M k E L, closed M -> runs sr_rules k M E⟦L⟧ -> closed L.
Proof. exact closed_throughout. Qed.

(** * CC, in every context *)

Theorem decomposition_lemma : forall E E' L,
  focus L -> runs (cc_within E) 0 ⟨E'⟦L⟧, E⟩ ⟨L, E ++ E'⟩.
Proof. exact finds_the_focus. Qed.

Theorem generalisation : forall E k M V,
  runs sr_rules k M V <-> runs (cc_within E) k ⟨M, E⟩ ⟨V, E⟩.
Proof. exact to_a_value. Qed.

(** The same on the way to each redex, and to a stuck one. *)
Theorem generalisation_to_a_focus : forall E k M E' L, focus L ->
  runs sr_rules k M E'⟦L⟧ <-> runs (cc_within E) k ⟨M, E⟩ ⟨L, E ++ E'⟩.
Proof. exact to_a_focus. Qed.

(** * eval_cc = eval, and so for each machine *)

(** On every program: the same value or stuck program, after as many reductions; and the same need of
    fuel, so that one runs for ever just when the other does. *)
Definition agrees {state : Type} (m : machine state) : Prop := forall M, closed M ->
  (forall k result, eval m M k result <-> eval sr M k result) /\
  (forall fuel, out_of_fuel m M fuel <-> out_of_fuel sr M fuel).

Theorem cc_agrees : agrees cc.
Proof. intros M _. apply alike_programs, cc_like_sr. Qed.

Theorem scc_agrees : agrees scc.
Proof. intros M _. apply alike_programs, scc_like_sr. Qed.

Theorem ck_agrees : agrees ck.
Proof. intros M _. apply alike_programs, ck_like_sr. Qed.

Theorem cek_agrees : agrees cek.
Proof. intros M program. apply alike_programs, cek_like_sr, program. Qed.

(** * Step by step *)

(** In a program's run, a move leaves the unloaded program as it is, and a reduction makes exactly one
    standard reduction of it. *)
Definition in_lockstep {state : Type} (m : machine state) : Prop := forall M k r s t,
  closed M -> runs (rules m) k (load m M) s -> rules m r s t ->
  runs sr_rules (cost r) (unload m s) (unload m t).

Theorem lockstep : in_lockstep cc /\ in_lockstep scc /\ in_lockstep ck /\ in_lockstep cek.
Proof.
  repeat split; intros M k r s t program run step.
  - exact (cc_reduces _ s t (runs_one step)).
  - exact (scc_reduces r s t step).
  - exact (ck_reduces r s t step).
  - exact (cek_reduces r s t (reached_good M k s program run) step).
Qed.

(** * The functions that are extracted *)

Theorem steps_are_the_rules :
  computed_by sr sr_step /\ computed_by cc cc_step /\ computed_by scc scc_step /\
  computed_by ck ck_step /\ computed_by cek cek_step.
Proof. auto 6 using sr_computed, cc_computed, scc_computed, ck_computed, cek_computed. Qed.

Theorem cek_answer_is_the_answer : forall s, cek_answer s = answer_in cek s.
Proof. exact cek_answer_right. Qed.
