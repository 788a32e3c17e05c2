(** Chapter 8. eval_cek = eval_ck.

    Substitute the environments away, and cek1 to cek6 are ck1 to ck6, while cek7 does nothing. Only
    cek3 takes thought: it substitutes for X before the variables of ρ, where CK does so after them.
    The order does not matter if the values are closed, so here the term must be a program. *)

From Iswim Require Export CEK Ch7_CK.

Implicit Types (X Y : name) (M N : term) (U V : value) (ρ : environment) (c : closure).
Implicit Types (v : value_closure) (κ : continuation closure value_closure) (s t : cek_state).

(** * The rules as a function *)

Definition cek_step s : option (rule * cek_state) :=
  match s with
  | ((App M N, ρ), κ) => Some (Move "cek1", ⟪⟨M, ρ⟩, ar ⟨N, ρ⟩ κ⟫)
  | ((Prim o (M :: Ns), ρ), κ) =>
      Some (Move "cek2", ⟪⟨M, ρ⟩, op [] o (map (fun N => ⟨N, ρ⟩) Ns) κ⟫)
  | ((Val V, ρ), κ) =>
      let v := Close V ρ in
      match κ with
      | fn (Close (Lam X M) ρ') κ => Some (Reduction "cek3", ⟪⟨M, (X, v) :: ρ'⟩, κ⟫)
      | ar c κ => Some (Move "cek4", ⟪c, fn v κ⟫)
      | op vs o [] κ =>
          option_map (fun U => (Reduction "cek5", ⟪⟨U, []⟩, κ⟫)) (δ o (map code (rev (v :: vs))))
      | op vs o (c :: cs) κ => Some (Move "cek6", ⟪c, op (v :: vs) o cs κ⟫)
      | _ => None
      end
  | ((Var X, ρ), κ) => option_map (fun v => (Move "cek7", ⟪v, κ⟫)) (lookup ρ X)
  | _ => None
  end.

Lemma cek_computed : computed_by cek cek_step.
Proof.
  intros r s t. split.
  - destruct 1 as [| | [] | [] | [] vs o U κ defined | [] | X ρ v κ bound];
      cbn [cek_step as_closure]; now rewrite ?defined, ?bound.
  - destruct s as [[[X | V | M N | o []] ρ] κ]; try by_its_rule; cbn [cek_step].
    + destruct (lookup ρ X) eqn:?; by_its_rule.
    + change ⟨V, ρ⟩ with (as_closure (Close V ρ)). generalize (Close V ρ) as v.
      destruct κ as [| c κ | [[] ρ'] κ | vs o [] κ]; intro v; by_its_rule.
Qed.

(** * Good closures *)

(** A good closure stands for a closed term, and so does each one in its environment. *)
Inductive good_closure : closure -> Prop :=
  Good M ρ :
    closed (term_of ⟨M, ρ⟩) -> (forall X v, In (X, v) ρ -> good_closure v) -> good_closure ⟨M, ρ⟩.

Fixpoint good_continuation κ : Prop :=
  match κ with
  | mt => True
  | ar c κ => good_closure c /\ good_continuation κ
  | fn v κ => good_closure v /\ good_continuation κ
  | op _ _ cs κ => Forall good_closure cs /\ good_continuation κ
  end.

Definition good s : Prop := let (c, κ) := s in good_closure c /\ good_continuation κ.

(** * What a closure stands for *)

Lemma term_of_app M N ρ : term_of ⟨App M N, ρ⟩ = App (term_of ⟨M, ρ⟩) (term_of ⟨N, ρ⟩).
Proof. revert M N. induction ρ as [| [X v] ρ IH]; intros; [reflexivity | apply IH]. Qed.

Lemma term_of_prim o Ms ρ :
  term_of ⟨Prim o Ms, ρ⟩ = Prim o (map term_of (map (fun M => ⟨M, ρ⟩) Ms)).
Proof.
  rewrite map_map. revert Ms. induction ρ as [| [X v] ρ IH]; intro Ms; cbn in *.
  - now rewrite map_id.
  - now rewrite IH, map_map.
Qed.

Lemma term_of_value v : term_of v = value_of v.
Proof.
  destruct v as [V ρ]. revert V. induction ρ as [| [X v] ρ IH]; intro V; [reflexivity | apply IH].
Qed.

Lemma term_of_closed M ρ : closed M -> term_of ⟨M, ρ⟩ = M.
Proof.
  intro program. induction ρ as [| [X v] ρ IH]; [reflexivity |].
  cbn. now rewrite subst_not_free by apply program.
Qed.

Lemma good_value v : good_closure v -> closed (value_of v).
Proof. rewrite <- term_of_value. now destruct 1. Qed.

Lemma lookup_in ρ X v : lookup ρ X = Some v -> In (X, v) ρ.
Proof.
  induction ρ as [| [Y v'] ρ IH]; cbn; [discriminate |]. compare_names; [intros [= ->] |]; auto.
Qed.

Lemma term_of_var X ρ v : lookup ρ X = Some v -> good_closure v -> term_of ⟨Var X, ρ⟩ = term_of v.
Proof.
  intros bound ?%good_value. rewrite term_of_value. revert bound.
  induction ρ as [| [Y v'] ρ IH]; cbn; [discriminate |].
  compare_names; [intros [= ->]; now apply (term_of_closed (value_of v)) | assumption].
Qed.

Lemma term_of_unbound X ρ : lookup ρ X = None -> term_of ⟨Var X, ρ⟩ = Var X.
Proof. induction ρ as [| [Y v] ρ IH]; cbn; [reflexivity |]. now compare_names. Qed.

(** An environment changes nothing in a value but a function's body. *)
Lemma value_of_shape v :
  match code v with Num b => value_of v = Num b | Lam X _ => exists N, value_of v = Lam X N end.
Proof.
  destruct v as [V ρ]. revert V. induction ρ as [| [Y v] ρ IH]; intros [b | X M].
  - reflexivity.
  - now exists M.
  - apply (IH (Num b)).
  - apply (IH (Lam X _)).
Qed.

Lemma delta_of_closures o vs : δ o (map value_of vs) = δ o (map code vs).
Proof.
  destruct vs as [| v1 [| v2 [| v3 vs]]]; cbn [map]; [reflexivity | ..];
    repeat match goal with |- context [code ?v] =>
      generalize (value_of_shape v); destruct (code v); [intros -> | intros [? ->]] end;
    reflexivity.
Qed.

(** The heart of the matter: to extend the environment is to substitute in the body. *)
Lemma extend_is_subst X M ρ v :
  good_closure v -> (forall Y v', In (Y, v') ρ -> good_closure v') ->
  exists N, value_of (Close (Lam X M) ρ) = Lam X N /\
            term_of ⟨M, (X, v) :: ρ⟩ = N⟦X ← value_of v⟧.
Proof.
  intros argument%good_value. revert M.
  induction ρ as [| [Y v'] ρ IH]; intros M bindings; [now exists M |].
  assert (closed (value_of v')) by (eapply good_value, bindings; now left).
  cbn in *. compare_names.
  - (* X shadows this binding. *)
    rewrite (subst_not_free M⟦X ← value_of v⟧); [eauto |].
    now intros [_ ?]%free_in_subst.
  - rewrite subst_commute; eauto.
Qed.

(** * CK matches each step *)

Lemma cek_stays_good r s t : good s -> cek_rules r s t -> good t.
Proof.
  intros start step.
  destruct step as [M N ρ κ | o M Ns ρ κ | v X M ρ κ | | v vs o V κ defined | | X ρ v κ bound];
    destruct start as [control rest]; cbn in *.
  - (* cek1 *) inversion_clear control as [? ? whole].
    rewrite term_of_app in whole. apply closed_app in whole as []. auto using Good.
  - (* cek2 *) inversion_clear control as [? ? whole]. rewrite term_of_prim in whole.
    assert (operands : Forall good_closure (map (fun N => ⟨N, ρ⟩) (M :: Ns))).
    { apply Forall_map, Forall_forall. intros N operand. apply Good; [| assumption].
      apply (closed_operand _ _ _ whole), in_map, (in_map (fun N => ⟨N, ρ⟩)), operand. }
    inversion operands. auto.
  - (* cek3 *) destruct rest as [function rest]. split; [| assumption].
    pose proof (good_value (Close _ _) function) as whole.
    inversion_clear function as [? ? _ bindings]. apply Good.
    + destruct (extend_is_subst X M ρ v control bindings) as (N & same & extended).
      rewrite same in whole.
      apply closed_beta with (V := value_of v) in whole; [| now apply good_value].
      now rewrite <- extended in whole.
    + intros Y v' [[= _ <-] | ?]; eauto.
  - (* cek4 *) tauto.
  - (* cek5 *) split; [| tauto]. apply Good; [exact (closed_delta _ _ _ defined) | easy].
  - (* cek6 *) destruct rest as [operands rest]. inversion operands. auto.
  - (* cek7 *) inversion control. eauto using lookup_in.
Qed.

Definition at_variable s : nat := match s with ((Var _, _), _) => 1 | _ => 0 end.

Lemma cek_is_ck r s t : good s -> cek_rules r s t ->
  (exists r', ck_rules r' (as_ck s) (as_ck t) /\ cost r' = cost r) \/
  (as_ck s = as_ck t /\ cost r = 0 /\ at_variable t < at_variable s).
Proof.
  intros start step.
  destruct step as [| | v X M ρ κ | | v vs o V κ defined | | X ρ v κ bound];
    destruct start as [control rest]; cbn [as_ck continuation_of].
  - (* cek1 *) left. rewrite term_of_app. eauto using CK1.
  - (* cek2 *) left. rewrite term_of_prim. cbn [map]. eauto using CK2.
  - (* cek3 *) left. destruct rest as [function _]. inversion_clear function as [? ? _ bindings].
    destruct (extend_is_subst X M ρ v control bindings) as (N & -> & ->).
    rewrite term_of_value. eauto using CK3.
  - (* cek4 *) left. rewrite term_of_value. eauto using CK4.
  - (* cek5 *) left. rewrite <- delta_of_closures, map_rev in defined.
    rewrite term_of_value. cbn. eauto using CK5.
  - (* cek6 *) left. rewrite term_of_value. cbn [map]. eauto using CK6.
  - (* cek7 *) right. inversion control.
    rewrite (term_of_var X ρ v) by eauto using lookup_in. destruct v. cbn. auto.
Qed.

Lemma cek_matched r s t : good s -> cek_rules r s t -> meet ck_rules (cost r) (as_ck s) (as_ck t).
Proof.
  intros start step. apply meet_ahead.
  destruct (cek_is_ck r s t start step) as [(r' & ? & <-) | (-> & -> & _)]; auto using runs_one.
Qed.

Lemma cek_reduces r s t :
  good s -> cek_rules r s t -> runs sr_rules (cost r) (unload cek s) (unload cek t).
Proof.
  intros start step. cbn [unload cek].
  destruct (cek_is_ck r s t start step) as [(r' & ? & <-) | (-> & -> & _)]; auto using ck_reduces.
Qed.

(** * CK ends where CEK halts *)

Lemma cek_halts_alike s : cek_step s = None -> ends ck (as_ck s) 0 (outcome_in cek s).
Proof.
  intro stop.
  enough (ck_step (as_ck s) = None /\ final cek s = final ck (as_ck s)) as [? same].
  { exists (as_ck s). unfold outcome_in. rewrite same, (halted_iff ck_computed). auto. }
  destruct s as [[[X | V | M N | o []] ρ] κ]; try discriminate; cbn [as_ck cek_step] in *.
  - rewrite term_of_unbound; [easy | now destruct (lookup ρ X)].
  - rewrite (term_of_value (Close V ρ) : term_of ⟨V, ρ⟩ = _).
    destruct κ as [| c κ | [[b |] ρ'] κ | vs o [] κ]; try easy; cbn [continuation_of].
    + now rewrite (value_of_shape (Close (Num b) ρ')).
    + rewrite <- delta_of_closures, map_rev in stop. cbn in *. now destruct (δ _ _).
  - now rewrite term_of_prim.
Qed.

(** * Each move uses up work *)

Definition cek_work s : nat := 2 * ck_work (as_ck s) + at_variable s.

Lemma cek_works name s t : good s -> cek_rules (Move name) s t -> cek_work t < cek_work s.
Proof.
  intros start step. unfold cek_work.
  destruct (cek_is_ck _ s t start step) as [([] & move & [=]) | (-> & _ & ?)]; [| lia].
  apply ck_works in move. enough (at_variable t <= 1) by lia. destruct t as [[[] ?] ?]; cbn; lia.
Qed.

(** * eval_cek = eval_ck *)

Lemma load_good M : closed M -> good (load cek M).
Proof. split; [now apply Good | easy]. Qed.

Lemma reached_good M k s : closed M -> runs cek_rules k (load cek M) s -> good s.
Proof. intros ?%load_good run. now apply (runs_keep good cek_stays_good _ _ _ run). Qed.

Lemma cek_like_ck M : closed M -> alike cek (load cek M) ck (load ck M).
Proof.
  intro program. apply (refinement ck_computed cek_computed as_ck good cek_work);
    eauto using cek_stays_good, cek_matched, cek_halts_alike, cek_works, load_good.
Qed.

Lemma cek_like_sr M : closed M -> alike cek (load cek M) sr M.
Proof. intro program. exact (alike_trans (cek_like_ck M program) (ck_like_sr M)). Qed.

(** * The answer, without unloading *)

(** Environments share their closures, so to substitute them away can take exponential time. *)
Definition cek_answer s : option answer :=
  match s with ((Val V, _), mt) => Some (answer_of V) | _ => None end.

Lemma cek_answer_right s : cek_answer s = answer_in cek s.
Proof.
  destruct s as [[[| V | |] ρ] []]; try reflexivity. unfold answer_in. cbn [final cek].
  generalize (value_of_shape (Close V ρ)). destruct V; [now intros -> | now intros [? ->]].
Qed.
