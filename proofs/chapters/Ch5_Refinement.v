(** Chapter 5. How to prove a new machine right from an old one, once for SCC, CK and CEK.

    Read each state of the new machine as one of the old. If the old machine can match each step, and
    ends alike wherever the new one halts, then whatever the new one does is right. It could still do
    nothing, by moving for ever without a reduction. So each move must also use up some work. *)

From Iswim Require Export Ch1_Runs.

(** The runs from s and from t join, and the one from s has then made k more reductions. *)
Definition meet {state : Type} (R : table state) (k : nat) (s t : state) : Prop :=
  exists u, runs R k s u /\ runs R 0 t u.

Lemma meet_ahead {state} {R : table state} {k s t} : runs R k s t -> meet R k s t.
Proof. exists t. auto using Done. Qed.

Section Refinement.
  Context {Old New : Type} {old : machine Old} {new : machine New}.
  Context {old_step new_step} (old_computed : computed_by old old_step)
                              (new_computed : computed_by new new_step).
  Context (as_old : New -> Old) (good : New -> Prop) (work : New -> nat).

  Context
    (stays_good : forall r s t, good s -> rules new r s t -> good t)
    (matched : forall r s t, good s -> rules new r s t ->
                             meet (rules old) (cost r) (as_old s) (as_old t))
    (halts_alike : forall s, good s -> new_step s = None -> ends old (as_old s) 0 (outcome_in new s))
    (works : forall name s t, good s -> rules new (Move name) s t -> work t < work s).

  Lemma ends_in_old s k result : good s -> ends new s k result -> ends old (as_old s) k result.
  Proof.
    intros start (last & run & stop & <-). induction run as [s | r k s t last step _ IH].
    - now apply halts_alike, (halted_iff new_computed).
    - destruct (matched r s t start step) as (u & from_s & from_t).
      specialize (IH (stays_good r s t start step) stop).
      destruct (ends_forward old_computed from_t IH) as (? & -> & rest).
      exact (ends_backward from_s rest).
  Qed.

  Lemma lasts_in_old s k : good s -> lasts new s k -> lasts old (as_old s) k.
  Proof.
    intros start (last & run). induction run as [s | r k s t last step _ IH].
    - exists (as_old s). apply Done.
    - destruct (matched r s t start step) as (u & from_s & from_t).
      apply (lasts_backward from_s), (lasts_forward old_computed from_t). eauto.
  Qed.

  (** By induction on the reductions that are wanted, and within that on the work that is left. *)
  Lemma lasts_or_ends n :
    forall s, good s -> lasts new s n \/ exists k result, k < n /\ ends new s k result.
  Proof.
    induction n as [| n fewer]; [left; exists s; apply Done |].
    induction s as [s less_work] using (induction_ltof1 _ work). intro start.
    destruct (new_step s) as [[r t] |] eqn:step.
    - apply new_computed in step. pose proof (runs_one step) as first. destruct r.
      + destruct (less_work t) as [rest | (k & result & ? & rest)]; unfold ltof; eauto.
        * left. exact (lasts_backward first rest).
        * right. exists k, result. split; [assumption | exact (ends_backward first rest)].
      + destruct (fewer t) as [rest | (k & result & ? & rest)]; eauto.
        * left. exact (lasts_backward first rest).
        * right. exists (1 + k), result. split; [lia | exact (ends_backward first rest)].
    - right. exists 0, (outcome_in new s). split; [lia |].
      now apply ends_here, (halted_iff new_computed).
  Qed.

  Lemma refinement s : good s -> alike new s old (as_old s).
  Proof.
    intro start. split; split; auto using ends_in_old, lasts_in_old.
    - (* The new machine cannot outlast the old, so it ends, and there is only one end. *)
      intro ending. destruct (lasts_or_ends (1 + k) s start) as [longer | (j & other & _ & its)].
      + apply lasts_in_old, (ends_bounds_lasts old_computed ending) in longer; [lia | assumption].
      + now destruct (ends_unique old_computed ending (ends_in_old _ _ _ start its)) as [-> ->].
    - (* Nor can it end early. *)
      intro lasting. destruct (lasts_or_ends k s start) as [? | (j & other & ? & its)]; [assumption |].
      pose proof (ends_bounds_lasts old_computed (ends_in_old _ _ _ start its) lasting). lia.
  Qed.
End Refinement.
