(** Chapter 6. eval_scc = eval_cc.

    The two have the same states. SCC's B is CC's 4 then 2, and its C is 5 then 3. But SCC also goes
    into a frame whose hole has a value, where CC would not: from there, CC comes straight back. *)

From Iswim Require Export SCC Ch4_CC Ch5_Refinement.

Implicit Types (M N : term) (U V : value) (Ms Ns : list term) (Us : list value) (E : context).

(** * The rules as a function *)

Definition scc_step (s : term * context) : option (rule * (term * context)) :=
  match s with
  | (App M N, E) => Some (Move "A", ⟨M, E ++ [Arg N]⟩)
  | (Prim o (M :: Ns), E) => Some (Move "D", ⟨M, E ++ [Op o [] Ns]⟩)
  | (Val V, E) =>
      match innermost E with
      | Some (E, Arg N) => Some (Move "B", ⟨N, E ++ [Fun V]⟩)
      | Some (E, Fun (Lam X M)) => Some (Reduction "C", ⟨M⟦X ← V⟧, E⟩)
      | Some (E, Op o Us (M :: Ns)) => Some (Move "E", ⟨M, E ++ [Op o (Us ++ [V]) Ns]⟩)
      | Some (E, Op o Us []) => option_map (fun U => (Reduction "F", ⟨U, E⟩)) (δ o (Us ++ [V]))
      | _ => None
      end
  | _ => None
  end.

Lemma scc_computed : computed_by scc scc_step.
Proof.
  intros r s t. split.
  - destruct 1 as [| | | | | U o Us V E defined]; cbn; now rewrite ?innermost_last, ?defined.
  - destruct s as [[X | V | M N | o []] E]; try by_its_rule. cbn.
    destruct (context_cases E) as [-> | (E' & [N | [] | o Us []] & ->)];
      rewrite ?innermost_last; by_its_rule.
Qed.

(** * CC matches each step *)

(** CC goes into the frame or, if M is a value, comes out of it. *)
Lemma either_side F M E : meet cc_rules 0 ⟨fill F M, E⟩ ⟨M, E ++ [F]⟩.
Proof.
  destruct (value_or_not M) as [[V ->] | not_value].
  - destruct (leave F V E) as [name step]. exists ⟨fill F V, E⟩. eauto using runs_move.
  - destruct (enter F M E not_value) as [name step]. exact (meet_ahead (runs_one step)).
Qed.

Lemma meet_after {name k s t u} :
  cc_rules (Move name) s t -> meet cc_rules k t u -> meet cc_rules k s u.
Proof. intros step (last & ? & ?). exists last. eauto using runs_move. Qed.

Lemma one_more_value Us V Ns : map Val Us ++ Val V :: Ns = map Val (Us ++ [V]) ++ Ns.
Proof. now rewrite map_app, <- app_assoc. Qed.

Lemma scc_matched r s t : scc_rules r s t -> meet cc_rules (cost r) s t.
Proof.
  destruct 1 as [M N E | V N E | V X M E | o M Ns E | V o Us M Ns E | U o Us V E defined].
  - (* A is 1 *) apply (either_side (Arg N)).
  - (* B is 4 then 2 *) apply (meet_after (CC4 _ _ _)), (either_side (Fun V)).
  - (* C is 5 then 3 *) apply (meet_after (CC5 _ _ _)), meet_ahead, (runs_one (CC3 _ _ _ _)).
  - (* D is 6 *) apply (either_side (Op o [] Ns)).
  - (* E is 7 then 6 *) apply (meet_after (CC7 _ _ _ _ _)). rewrite one_more_value.
    apply (either_side (Op o (Us ++ [V]) Ns)).
  - (* F is 7 then 8 *) apply (meet_after (CC7 _ _ _ _ _)). rewrite one_more_value, app_nil_r.
    apply meet_ahead, (runs_one (CC8 _ _ _ _ defined)).
Qed.

Lemma scc_reduces r s t : scc_rules r s t -> runs sr_rules (cost r) (unload scc s) (unload scc t).
Proof.
  intros (u & from_s%cc_reduces & from_t%cc_reduces)%scc_matched.
  apply no_reductions in from_t. now rewrite <- from_t in from_s.
Qed.

(** * CC ends where SCC halts *)

(** If a value has nowhere to go, CC first puts it back in its frame. *)
Lemma stuck_in_frame F V E :
  cc_step ⟨fill F V, E⟩ = None -> ends cc ⟨V, E ++ [F]⟩ 0 (outcome_in cc ⟨V, E ++ [F]⟩).
Proof.
  intro stop. destruct (leave F V E) as [name step]. exists ⟨fill F V, E⟩.
  rewrite (halted_iff cc_computed), !cc_outcome. cbn [unload cc]. rewrite plug_compose.
  eauto using runs_move.
Qed.

Lemma scc_halts_alike s : scc_step s = None -> ends cc s 0 (outcome_in scc s).
Proof.
  destruct s as [[X | V | M N | o []] E]; try discriminate;
    try (intros _; now apply (ends_here (m := cc)), (halted_iff cc_computed)).
  cbn [scc_step]. destruct (context_cases E) as [-> | (E' & F & ->)].
  - intros _. now apply (ends_here (m := cc)), (halted_iff cc_computed).
  - rewrite innermost_last. intro stop. apply stuck_in_frame.
    destruct F as [N | [] | o Us []]; try easy.
    cbn. rewrite one_more_value, app_nil_r, leading_all. now destruct (δ _ _).
Qed.

(** * Each move uses up work *)

(** A bound on the moves that are left before the next reduction. *)
Fixpoint term_work M : nat :=
  match M with
  | Var _ | Val _ => 0
  | App M N => 2 + term_work M + term_work N
  | Prim _ Ms => list_sum (map (fun M => 1 + term_work M) Ms)
  end.

Definition frame_work (F : frame) : nat :=
  match F with
  | Arg N => 1 + term_work N
  | Fun _ => 0
  | Op o _ Ns => term_work (Prim o Ns)
  end.

Definition scc_work (s : term * context) : nat :=
  let (M, E) := s in term_work M + list_sum (map frame_work E).

Lemma scc_works name s t : scc_rules (Move name) s t -> scc_work t < scc_work s.
Proof. inversion 1; unfold scc_work; rewrite !map_app, !list_sum_app; simpl; lia. Qed.

(** * eval_scc = eval_cc *)

Lemma scc_like_cc M : alike scc (load scc M) cc (load cc M).
Proof.
  apply (refinement cc_computed scc_computed (fun s => s) (fun _ => True) scc_work);
    eauto using scc_matched, scc_halts_alike, scc_works.
Qed.

Lemma scc_like_sr M : alike scc (load scc M) sr M.
Proof. exact (alike_trans (scc_like_cc M) (cc_like_sr M)). Qed.
