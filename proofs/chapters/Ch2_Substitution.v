(** Chapter 2. Substitution and free variables: a program reduces only to programs, and so nothing is
    ever captured. *)

From Iswim Require Export SR Ch1_Runs.

Implicit Types (X Y : name) (M N : term) (U V : value) (E : context).

(** Coq's own principle of induction says nothing of a body or of the operands. *)
Lemma term_induction (P : term -> Prop) :
  (forall X, P (Var X)) ->
  (forall b, P (Num b)) ->
  (forall X M, P M -> P (Lam X M)) ->
  (forall M N, P M -> P N -> P (App M N)) ->
  (forall o Ms, (forall M, In M Ms -> P M) -> P (Prim o Ms)) ->
  forall M, P M.
Proof.
  intros var num lam app prim. fix IH 1. intros [X | [b | X M] | M N | o Ms].
  - apply var.
  - apply num.
  - apply lam, IH.
  - apply app; apply IH.
  - apply prim, Forall_forall. induction Ms; constructor; [apply IH | assumption].
Qed.

#[export] Hint Constructors free : core.

(** Splits on each comparison of two names in the goal. *)
Ltac compare_names :=
  repeat match goal with |- context [?X =? ?Y] => destruct (String.eqb_spec X Y); subst; cbn end.

(** * Substitution *)

Lemma subst_not_free M X V : ~ free X M -> M⟦X ← V⟧ = M.
Proof.
  induction M as [Y | b | Y M IH | M N IHM IHN | o Ms IH] using term_induction; cbn; intro absent.
  - compare_names; [now destruct absent | reflexivity].
  - reflexivity.
  - compare_names; [| rewrite IH]; auto.
  - rewrite IHM, IHN; auto.
  - f_equal. rewrite <- map_id. apply map_ext_in. eauto 6.
Qed.

Lemma free_in_subst M X Y V : closed V -> free Y M⟦X ← V⟧ -> free Y M /\ Y <> X.
Proof.
  intro closedV.
  induction M as [Z | b | Z M IH | M N IHM IHN | o Ms IH] using term_induction; cbn.
  - compare_names; [now intros ?%closedV | inversion 1; auto].
  - inversion 1.
  - compare_names; inversion 1; intuition.
  - inversion 1; intuition.
  - inversion_clear 1 as [| | | | ? ? ? operand occurs].
    apply in_map_iff in operand as (N & <- & operand).
    destruct (IH N operand occurs). eauto.
Qed.

Lemma subst_commute M X Y U V :
  X <> Y -> closed U -> closed V -> M⟦X ← U⟧⟦Y ← V⟧ = M⟦Y ← V⟧⟦X ← U⟧.
Proof.
  intros different closedU closedV.
  induction M as [Z | b | Z M IH | M N IHM IHN | o Ms IH] using term_induction; cbn.
  - compare_names; try congruence.
    + apply (subst_not_free U), closedU.
    + symmetry. apply (subst_not_free V), closedV.
  - reflexivity.
  - compare_names; congruence.
  - congruence.
  - f_equal. rewrite !map_map. now apply map_ext_in.
Qed.

(** * Closed terms *)

Lemma closed_app M N : closed (App M N) -> closed M /\ closed N.
Proof. intro whole. split; intros X ?; apply (whole X); auto. Qed.

Lemma closed_operand o Ms M : closed (Prim o Ms) -> In M Ms -> closed M.
Proof. intros whole ? X ?. apply (whole X). eauto. Qed.

Lemma closed_beta X M V : closed (Lam X M) -> closed V -> closed M⟦X ← V⟧.
Proof. intros function argument Y [? ?]%free_in_subst; [apply (function Y) |]; auto. Qed.

Lemma closed_delta o Vs V : δ o Vs = Some V -> closed V.
Proof.
  assert (forall b, closed (Num b)) by (intros b X; inversion 1).
  assert (forall holds, closed (truth holds)).
  { intros [] X occurs; repeat match goal with H : free _ _ |- _ => inversion H; clear H end;
      congruence. }
  destruct Vs as [| [a |] [| [b |] [|]]]; try discriminate; destruct o; cbn;
    try destruct (b =? 0)%Z; try destruct (b <? 0)%Z; inversion 1; auto.
Qed.

(** A context binds nothing. *)
Lemma closed_in_context E M : closed E⟦M⟧ -> closed M.
Proof.
  intros whole X occurs. apply (whole X). clear whole.
  induction E as [| [] E IH]; cbn; eauto using in_elt.
Qed.

Lemma closed_replace E M N : closed E⟦M⟧ -> closed N -> closed E⟦N⟧.
Proof.
  intros whole part X occurs. apply (whole X). clear whole.
  induction E as [| [] E IH]; cbn in *; [now apply part in occurs | inversion_clear occurs ..]; auto.
  match goal with H : In _ _ |- _ => apply in_app_or in H as [? | [<- | ?]] end;
    eauto using in_elt, in_or_app, in_cons.
Qed.

Lemma closed_reduction r M N : closed M -> sr_rules r M N -> closed N.
Proof.
  intros whole step. destruct step; apply (closed_replace _ _ _ whole).
  - apply closed_in_context, closed_app in whole as []. now apply closed_beta.
  - eapply closed_delta; eassumption.
Qed.

Lemma closed_throughout M k E N : closed M -> runs sr_rules k M E⟦N⟧ -> closed N.
Proof.
  intros program run.
  apply (closed_in_context E), (runs_keep closed closed_reduction _ _ _ run), program.
Qed.
