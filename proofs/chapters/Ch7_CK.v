(** Chapter 7. eval_ck = eval_scc.

    Turn κ right side out, and each rule of CK is a rule of SCC. *)

From Iswim Require Export CK Ch6_SCC.

Implicit Types (M N : term) (U V : value) (s t : ck_state).

(** * The rules as a function *)

Definition ck_step s : option (rule * ck_state) :=
  match s with
  | (App M N, κ) => Some (Move "ck1", ⟨M, ar N κ⟩)
  | (Prim o (M :: Ns), κ) => Some (Move "ck2", ⟨M, op [] o Ns κ⟩)
  | (Val V, fn (Lam X M) κ) => Some (Reduction "ck3", ⟨M⟦X ← V⟧, κ⟩)
  | (Val V, ar N κ) => Some (Move "ck4", ⟨N, fn V κ⟩)
  | (Val U, op Us o [] κ) => option_map (fun V => (Reduction "ck5", ⟨V, κ⟩)) (δ o (rev (U :: Us)))
  | (Val V, op Us o (M :: Ns) κ) => Some (Move "ck6", ⟨M, op (V :: Us) o Ns κ⟩)
  | _ => None
  end.

Lemma ck_computed : computed_by ck ck_step.
Proof.
  intros r s t. split.
  - destruct 1 as [| | | | U Us o V κ defined |]; cbn [ck_step]; now rewrite ?defined.
  - destruct s as [[X | V | M N | o []] κ]; try by_its_rule.
    destruct κ as [| N κ | [] κ | Us o [] κ]; by_its_rule.
Qed.

(** * SCC matches each step *)

Lemma ck_is_scc r s t :
  ck_rules r s t -> exists r', scc_rules r' (as_scc s) (as_scc t) /\ cost r' = cost r.
Proof.
  destruct 1; cbn.
  - (* ck1 *) eauto using SCC_A.
  - (* ck2 *) eauto using SCC_D.
  - (* ck3 *) eauto using SCC_C.
  - (* ck4 *) eauto using SCC_B.
  - (* ck5 *) eauto using SCC_F.
  - (* ck6 *) eauto using SCC_E.
Qed.

Lemma ck_matched r s t : ck_rules r s t -> meet scc_rules (cost r) (as_scc s) (as_scc t).
Proof. intros (r' & step & <-)%ck_is_scc. exact (meet_ahead (runs_one step)). Qed.

Lemma ck_reduces r s t : ck_rules r s t -> runs sr_rules (cost r) (unload ck s) (unload ck t).
Proof. intros (r' & step & <-)%ck_is_scc. now apply scc_reduces. Qed.

(** * SCC ends where CK halts *)

Lemma ck_outcome s : outcome_in ck s = outcome_in scc (as_scc s).
Proof.
  unfold outcome_in. destruct s as [[] [| N κ | U κ | Us o' Ns κ]]; cbn; try reflexivity;
    now destruct (context_of κ).
Qed.

Lemma ck_halts_alike s : ck_step s = None -> ends scc (as_scc s) 0 (outcome_in ck s).
Proof.
  intro stop. rewrite ck_outcome. apply ends_here, (halted_iff scc_computed).
  destruct s as [[X | V | M N | o []] κ]; try easy.
  destruct κ as [| N κ | [] κ | Us o [] κ]; cbn in *; rewrite ?innermost_last; try easy.
  now destruct (δ _ _).
Qed.

(** * Each move uses up work *)

Definition ck_work s : nat := scc_work (as_scc s).

Lemma ck_works name s t : ck_rules (Move name) s t -> ck_work t < ck_work s.
Proof. intros ([] & step & [=])%ck_is_scc. exact (scc_works _ _ _ step). Qed.

(** * eval_ck = eval_scc *)

Lemma ck_like_scc M : alike ck (load ck M) scc (load scc M).
Proof.
  apply (refinement scc_computed ck_computed as_scc (fun _ => True) ck_work);
    eauto using ck_matched, ck_halts_alike, ck_works.
Qed.

Lemma ck_like_sr M : alike ck (load ck M) sr M.
Proof. exact (alike_trans (ck_like_scc M) (scc_like_sr M)). Qed.
