(** Chapter 1. Runs of any machine. As at most one rule applies, there is only one run from a state,
    and every state along it has the same end. *)

From Coq Require Export Lia.
From Iswim Require Export Machine.

Section Tables.
  Context {state : Type} {R : table state}.

  Lemma runs_one {r s t} : R r s t -> runs R (cost r) s t.
  Proof. intro step. rewrite <- (Nat.add_0_r (cost r)). exact (Step R _ _ _ _ _ step (Done R t)). Qed.

  Lemma runs_move {name k s t u} : R (Move name) s t -> runs R k t u -> runs R k s u.
  Proof. apply (Step R (Move name)). Qed.

  Lemma runs_trans {j k s t u} : runs R j s t -> runs R k t u -> runs R (j + k) s u.
  Proof.
    induction 1; intro rest; [exact rest |].
    rewrite <- Nat.add_assoc. eapply Step; eauto.
  Qed.

  Lemma runs_then_moves {k s t u} : runs R k s t -> runs R 0 t u -> runs R k s u.
  Proof. intros first rest. rewrite <- (Nat.add_0_r k). exact (runs_trans first rest). Qed.

  Lemma runs_keep (P : state -> Prop) :
    (forall r s t, P s -> R r s t -> P t) -> forall k s t, runs R k s t -> P s -> P t.
  Proof. induction 2; eauto. Qed.
End Tables.

Section Machines.
  Context {state : Type} {m : machine state}.

  Lemma ends_here {s} : halted m s -> ends m s 0 (outcome_in m s).
  Proof. exists s. auto using Done. Qed.

  Lemma ends_backward {j k s t result} :
    runs (rules m) j s t -> ends m t k result -> ends m s (j + k) result.
  Proof. intros first (u & rest & stop). exists u. eauto using runs_trans. Qed.

  Lemma lasts_backward {j k s t} : runs (rules m) j s t -> lasts m t k -> lasts m s (j + k).
  Proof. intros first (u & rest). exists u. eauto using runs_trans. Qed.

  Context {step : state -> option (rule * state)} (computed : computed_by m step).

  Lemma halted_iff s : halted m s <-> step s = None.
  Proof.
    split.
    - intro stop. destruct (step s) as [[r t] |] eqn:next; [| reflexivity].
      apply computed in next. now apply stop in next.
    - intros none r t next. apply computed in next. congruence.
  Qed.

  Lemma deterministic {r r' s t t'} : rules m r s t -> rules m r' s t' -> r = r' /\ t = t'.
  Proof. intros one%computed other%computed. split; congruence. Qed.

  Lemma ends_forward {j n s t result} :
    runs (rules m) j s t -> ends m s n result -> exists k, n = j + k /\ ends m t k result.
  Proof.
    intro first. revert n. induction first as [| r j s t u next _ IH]; [intro n; now exists n |].
    intros n (last & whole & stop & same). destruct whole as [| r' n s t' last next' rest].
    - now apply stop in next.
    - destruct (deterministic next next') as [<- <-].
      destruct (IH n) as (k & -> & ?); [now exists last |].
      exists k. split; [lia | assumption].
  Qed.

  Lemma lasts_forward {j k s t} : runs (rules m) j s t -> lasts m s (j + k) -> lasts m t k.
  Proof.
    induction 1 as [| r j s t u next _ IH]; [auto |].
    intros (last & whole). inversion whole as [| r' n ? t' ? next' rest]; subst.
    - replace k with 0 by lia. exists u. apply Done.
    - destruct (deterministic next next') as [<- <-].
      apply IH. exists last. now replace (j + k) with n by lia.
  Qed.

  Lemma ends_bounds_lasts {s k n result} : ends m s k result -> lasts m s n -> n <= k.
  Proof. intros ending (t & run). destruct (ends_forward run ending) as (? & ? & _). lia. Qed.

  Lemma ends_unique {s j k one other} : ends m s j one -> ends m s k other -> j = k /\ one = other.
  Proof.
    intros (t & run & stop & <-) ending.
    destruct (ends_forward run ending) as (n & -> & u & rest & _ & <-).
    destruct rest as [| r n t ? u next]; [auto | now apply stop in next].
  Qed.
End Machines.

(** Two states, of two machines, have the same future. *)
Definition alike {S T : Type} (a : machine S) (s : S) (b : machine T) (t : T) : Prop :=
  (forall k result, ends a s k result <-> ends b t k result) /\
  (forall k, lasts a s k <-> lasts b t k).

Lemma alike_trans {S T U} {a : machine S} {b : machine T} {c : machine U} {s t u} :
  alike a s b t -> alike b t c u -> alike a s c u.
Proof. intros [] []. split; intros; etransitivity; eauto. Qed.

Lemma alike_programs {S T} (a : machine S) (b : machine T) M :
  alike a (load a M) b (load b M) ->
  (forall k result, eval a M k result <-> eval b M k result) /\
  (forall fuel, out_of_fuel a M fuel <-> out_of_fuel b M fuel).
Proof. intros [same_end same_length]. split; intros; [apply same_end | apply same_length]. Qed.
