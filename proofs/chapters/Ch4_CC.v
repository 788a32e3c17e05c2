(** Chapter 4. eval_cc = eval.

    One way is easy: each step of CC leaves the program as it is, or reduces it. For the other, the
    decomposition lemma says that CC finds each redex. The machine is then no longer in the empty
    context, so the induction needs a statement about every E. *)

From Iswim Require Export CC Ch3_Decomposition.

Implicit Types (M N L : term) (U V : value) (Ms Ns : list term) (Vs : list value) (E : context).

#[export] Hint Constructors runs sr_rules cc_rules : core.

(** * The rules as a function *)

(** Splits E[F] into E and its innermost frame F. *)
Fixpoint innermost E : option (context * frame) :=
  match E with
  | [] => None
  | F :: E => Some match innermost E with Some (E', F') => (F :: E', F') | None => ([], F) end
  end.

Lemma innermost_last E F : innermost (E ++ [F]) = Some (E, F).
Proof. induction E as [| ? E IH]; cbn; now rewrite ?IH. Qed.

Lemma context_cases E : E = [] \/ exists E' F, E = E' ++ [F].
Proof. destruct E using rev_ind; eauto. Qed.

Definition cc_step (s : term * context) : option (rule * (term * context)) :=
  match s with
  | (App (Val (Lam X M)) (Val V), E) => Some (Reduction "3", ⟨M⟦X ← V⟧, E⟩)
  | (App (Val (Num _)) (Val _), _) => None
  | (App (Val V) N, E) => Some (Move "2", ⟨N, E ++ [Fun V]⟩)
  | (App M N, E) => Some (Move "1", ⟨M, E ++ [Arg N]⟩)
  | (Prim o Ms, E) =>
      match leading_values Ms with
      | (Vs, M :: Ns) => Some (Move "6", ⟨M, E ++ [Op o Vs Ns]⟩)
      | (Vs, []) => option_map (fun V => (Reduction "8", ⟨V, E⟩)) (δ o Vs)
      end
  | (Val V, E) =>
      match innermost E with
      | Some (E, Arg N) => Some (Move "4", ⟨App V N, E⟩)
      | Some (E, Fun U) => Some (Move "5", ⟨App U V, E⟩)
      | Some (E, Op o Vs Ns) => Some (Move "7", ⟨Prim o (map Val Vs ++ Val V :: Ns), E⟩)
      | None => None
      end
  | (Var _, _) => None
  end.

Lemma cc_computed : computed_by cc cc_step.
Proof.
  intros r s t. split.
  - destruct 1 as [[] | [] [] | | | | | | o Vs V E defined]; cbn in *;
      rewrite ?innermost_last, ?leading_some, ?leading_all, ?defined; easy.
  - destruct s as [[X | V | M N | o Ms] E]; cbn.
    + discriminate.
    + destruct (context_cases E) as [-> | (E' & [] & ->)]; rewrite ?innermost_last; by_its_rule.
    + destruct M as [| [] | |], N; by_its_rule.
    + destruct (operands_cases Ms) as [[Vs ->] | (Vs & M & Ns & -> & ?)];
        rewrite ?leading_all, ?leading_some by assumption; by_its_rule.
Qed.

(** * From CC to standard reduction *)

(** A step that does not touch E changes what is inside E by one reduction, or not at all. *)
Lemma step_inside r E M E1 N E2 :
  cc_rules r ⟨M, E ++ E1⟩ ⟨N, E ++ E2⟩ -> runs sr_rules (cost r) E1⟦M⟧ E2⟦N⟧.
Proof.
  inversion 1; subst;
    match goal with same : _ = E ++ _ |- _ =>
      rewrite <- ?app_assoc in same; apply app_inv_head in same; subst end;
    rewrite ?plug_compose; try apply Done.
  - (* 3 *) exact (runs_one (Beta _ _ _ _)).
  - (* 8 *) now apply (runs_one (r := Reduction "delta")), Delta.
Qed.

Lemma run_inside k E M E1 N E2 :
  runs (cc_within E) k ⟨M, E ++ E1⟩ ⟨N, E ++ E2⟩ -> runs sr_rules k E1⟦M⟧ E2⟦N⟧.
Proof.
  remember ⟨M, E ++ E1⟩ as s eqn:first. remember ⟨N, E ++ E2⟩ as t eqn:last.
  intro run. revert M E1 first.
  induction run as [s | r k s t u (step & M' & E' & ->) _ IH]; intros M E1 ->.
  - injection last as -> ->%app_inv_head. apply Done.
  - eapply runs_trans; eauto using step_inside.
Qed.

Lemma within_hole k s t : runs (cc_within []) k s t <-> runs cc_rules k s t.
Proof.
  split.
  - induction 1 as [| ? ? ? ? ? []]; eauto.
  - induction 1 as [| r k s [M E] u]; [apply Done |]. eapply Step; [split |]; eauto.
    now exists M, E.
Qed.

Lemma cc_reduces k s t : runs cc_rules k s t -> runs sr_rules k (unload cc s) (unload cc t).
Proof. destruct s, t. intros run%within_hole. now apply (run_inside k []). Qed.

(** * The decomposition lemma *)

Lemma within {r E s M E'} : cc_rules r s ⟨M, E ++ E'⟩ -> runs (cc_within E) (cost r) s ⟨M, E ++ E'⟩.
Proof. intro step. apply runs_one. split; eauto. Qed.

(** Rules 1, 2 and 6 go into a frame, and rules 4, 5 and 7 come out of one. *)
Lemma enter F M E : ~ is_value M -> exists name, cc_rules (Move name) ⟨fill F M, E⟩ ⟨M, E ++ [F]⟩.
Proof. destruct F; cbn; eauto. Qed.

Lemma leave F V E : exists name, cc_rules (Move name) ⟨V, E ++ [F]⟩ ⟨fill F V, E⟩.
Proof. destruct F; cbn; eauto. Qed.

(** By induction on E′. Each frame that CC enters joins E1, so E1 must be any context. *)
Lemma descend E E' L : focus L -> forall E1,
  runs (cc_within E) 0 ⟨E'⟦L⟧, E ++ E1⟩ ⟨L, E ++ E1 ++ E'⟩.
Proof.
  intro focused. induction E' as [| F E' IH]; intro E1; cbn [plug].
  - rewrite app_nil_r. apply Done.
  - destruct (enter F E'⟦L⟧ (E ++ E1)) as [name step]; [now apply plug_focus_not_value |].
    specialize (IH (E1 ++ [F])). rewrite <- app_assoc in step, IH.
    exact (runs_trans (within step) IH).
Qed.

Lemma finds_the_focus E E' L : focus L -> runs (cc_within E) 0 ⟨E'⟦L⟧, E⟩ ⟨L, E ++ E'⟩.
Proof. intro focused. generalize (descend E E' L focused []). now rewrite app_nil_r. Qed.

(** CC finds the focus from wherever it is in the program, as it must after a reduction. *)
Lemma refocus E E1 M E2 L :
  focus L -> E1⟦M⟧ = E2⟦L⟧ -> runs (cc_within E) 0 ⟨M, E ++ E1⟩ ⟨L, E ++ E2⟩.
Proof.
  intro focused.
  (* If M is no value, its own focus is the program's, by unique decomposition. *)
  assert (down : forall E1 M, ~ is_value M -> E1⟦M⟧ = E2⟦L⟧ ->
                              runs (cc_within E) 0 ⟨M, E ++ E1⟩ ⟨L, E ++ E2⟩).
  { intros E0 N (E' & L' & -> & ?)%decomposition_exists same. rewrite <- plug_compose in same.
    apply decomposition_unique in same as [<- <-]; auto using descend. }
  destruct (value_or_not M) as [[V ->] | ?]; [intro same | auto].
  (* If it is one, CC puts it back in its frame, which gives a term that is not. *)
  destruct (context_cases E1) as [-> | (E0 & F & ->)].
  - destruct (plug_focus_not_value E2 L focused). now rewrite <- same.
  - destruct (leave F V (E ++ E0)) as [name step]. rewrite <- app_assoc in step.
    apply (runs_trans (within step)), down; [now destruct F | now rewrite plug_compose in same].
Qed.

(** * From standard reduction to CC, in every E *)

Lemma follows E k N N' : runs sr_rules k N N' -> forall E1 M, E1⟦M⟧ = N ->
  exists E2 M', E2⟦M'⟧ = N' /\ runs (cc_within E) k ⟨M, E ++ E1⟩ ⟨M', E ++ E2⟩.
Proof.
  induction 1 as [N | r k N N' N'' step _ IH]; intros E1 M same; [eauto |].
  (* CC finds the redex, and contracts it. The rest is the induction hypothesis. *)
  destruct step as [E' X B V | E' o Vs V defined];
    destruct (IH E' _ eq_refl) as (E2 & M' & ? & rest);
    exists E2, M'; (split; [assumption |]).
  - apply (runs_trans (refocus E _ _ _ _ (FocusApp _ _) same)).
    exact (runs_trans (within (CC3 _ _ _ _)) rest).
  - apply (runs_trans (refocus E _ _ _ _ (FocusPrim _ _) same)).
    exact (runs_trans (within (CC8 _ _ _ _ defined)) rest).
Qed.

Lemma to_a_value E k M V : runs sr_rules k M V <-> runs (cc_within E) k ⟨M, E⟩ ⟨V, E⟩.
Proof.
  rewrite <- (app_nil_r E) at 2 3. split; [intro run | apply run_inside].
  now destruct (follows E _ _ _ run [] M eq_refl) as (? & ? & [-> ->]%plug_value & ?).
Qed.

Lemma to_a_focus E k M E' L : focus L ->
  runs sr_rules k M E'⟦L⟧ <-> runs (cc_within E) k ⟨M, E⟩ ⟨L, E ++ E'⟩.
Proof.
  intro focused. rewrite <- (app_nil_r E) at 2. split; [intro run | apply run_inside].
  destruct (follows E _ _ _ run [] M eq_refl) as (? & ? & same & first).
  apply (runs_then_moves first). now apply refocus.
Qed.

(** * eval_cc = eval *)

(** At a focus, CC is stuck just when standard reduction is. *)
Lemma halted_at_focus E L : focus L -> halted cc ⟨L, E⟩ <-> halted sr E⟦L⟧.
Proof.
  intro focused. rewrite (halted_iff cc_computed), (halted_iff sr_computed).
  unfold sr_step. rewrite decompose_plug by assumption.
  destruct focused as [[] | o Vs |]; cbn; rewrite ?leading_all; cbn; try destruct (δ o Vs); easy.
Qed.

(** It halts only at the end, or at a focus. *)
Lemma halted_cc s : halted cc s -> halted sr (unload cc s).
Proof.
  destruct s as [M E]. intro stop.
  destruct (value_or_not M) as [[V ->] | (E' & L & -> & focused)%decomposition_exists].
  - destruct (context_cases E) as [-> | (E' & F & ->)]; [apply value_halted |].
    destruct (leave F V E') as [name step]. now apply stop in step.
  - destruct E' as [| F E']; [now apply halted_at_focus |].
    destruct (enter F E'⟦L⟧ E) as [name step]; [now apply plug_focus_not_value |].
    now apply stop in step.
Qed.

Lemma cc_outcome s : outcome_in cc s = outcome_in sr (unload cc s).
Proof. now destruct s as [[] [| []]]. Qed.

Lemma cc_like_sr M : alike cc (load cc M) sr M.
Proof.
  split; split.
  - intros (s & run%cc_reduces & stop%halted_cc & <-). exists (unload cc s). now rewrite cc_outcome.
  - intros (N & run & stop & <-).
    destruct (value_or_not N) as [[V ->] | (E & L & -> & focused)%decomposition_exists].
    + (* An answer: the generalisation, with □ for E. *)
      apply (to_a_value []), within_hole in run.
      exists ⟨V, []⟩. now rewrite (halted_iff cc_computed).
    + (* A stuck program. *)
      apply (to_a_focus []), within_hole in run; [| assumption].
      exists ⟨L, E⟩. now rewrite halted_at_focus, cc_outcome.
  - intros (s & run%cc_reduces). now exists (unload cc s).
  - intros (N & run). destruct (follows [] _ _ _ run [] M eq_refl) as (E & M' & _ & ?%within_hole).
    now exists ⟨M', E⟩.
Qed.
