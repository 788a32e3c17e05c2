(** Chapter 3. Unique decomposition: a term is a value, or is E[L] in exactly one way. That makes
    standard reduction a function. *)

From Iswim Require Export Ch2_Substitution.

Implicit Types (M N L : term) (U V : value) (Ms Ns : list term) (Vs : list value) (E : context).

#[export] Hint Constructors focus : core.

(** * Contexts *)

Lemma plug_compose E E' M : (E ++ E')⟦M⟧ = E⟦E'⟦M⟧⟧.
Proof. induction E; cbn; congruence. Qed.

Lemma plug_value E M V : E⟦M⟧ = V -> E = [] /\ M = V.
Proof. destruct E as [| []]; now cbn. Qed.

Lemma plug_focus_not_value E L : focus L -> ~ is_value E⟦L⟧.
Proof. destruct 1, E as [| []]; auto. Qed.

Lemma value_or_not M : (exists V, M = V) \/ ~ is_value M.
Proof. destruct M; eauto. Qed.

(** Operands are V ..., or else V ... M N ... with M not a value. *)
Lemma operands_cases Ms :
  (exists Vs, Ms = map Val Vs) \/
  (exists Vs M Ns, Ms = map Val Vs ++ M :: Ns /\ ~ is_value M).
Proof.
  induction Ms as [| M Ms IH]; [left; now exists [] |].
  destruct (value_or_not M) as [[V ->] | ?]; [| right; now exists [], M, Ms].
  destruct IH as [[Vs ->] | (Vs & N & Ns & -> & ?)].
  - left. now exists (V :: Vs).
  - right. now exists (V :: Vs), N, Ns.
Qed.

(** * There is a decomposition *)

Lemma decomposition_exists M : ~ is_value M -> exists E L, M = E⟦L⟧ /\ focus L.
Proof.
  induction M as [X | b | X M _ | M N IHM IHN | o Ms IH] using term_induction; cbn; intro not_value.
  - now exists [], (Var X).
  - tauto.
  - tauto.
  - destruct (value_or_not M) as [[U ->] | (E & L & -> & ?)%IHM].
    + destruct (value_or_not N) as [[V ->] | (E & L & -> & ?)%IHN].
      * now exists [], (App U V).
      * now exists (Fun U :: E), L.
    + now exists (Arg N :: E), L.
  - destruct (operands_cases Ms) as [[Vs ->] | (Vs & M & Ns & -> & operand)].
    + now exists [], (Prim o (map Val Vs)).
    + apply IH in operand as (E & L & -> & ?); [| apply in_elt].
      now exists (Op o Vs Ns :: E), L.
Qed.

(** * There is only one, since a function finds it *)

Definition inside (F : frame) (split : context * term) : context * term :=
  let (E, L) := split in (F :: E, L).

(** Splits (o V ... M ...) at the first M that is not a value. *)
Definition in_operands (decompose : term -> context * term) (o : primitive) :=
  fix search Vs Ms : context * term :=
    match Ms with
    | [] => ([], Prim o (map Val Vs))
    | Val V :: Ns => search (Vs ++ [V]) Ns
    | M :: Ns => inside (Op o Vs Ns) (decompose M)
    end.

Fixpoint decompose M : context * term :=
  match M with
  | Var _ | Val _ | App (Val _) (Val _) => ([], M)
  | App (Val V) N => inside (Fun V) (decompose N)
  | App M N => inside (Arg N) (decompose M)
  | Prim o Ms => in_operands decompose o [] Ms
  end.

Lemma in_operands_skips o Vs Ms : forall Us,
  in_operands decompose o Us (map Val Vs ++ Ms) = in_operands decompose o (Us ++ Vs) Ms.
Proof.
  induction Vs as [| V Vs IH]; intro Us; cbn; [now rewrite app_nil_r |].
  now rewrite IH, <- app_assoc.
Qed.

Lemma decompose_fill F M : ~ is_value M -> decompose (fill F M) = inside F (decompose M).
Proof.
  destruct F; cbn [fill decompose]; rewrite ?in_operands_skips; destruct M; now cbn.
Qed.

Lemma decompose_plug E L : focus L -> decompose E⟦L⟧ = (E, L).
Proof.
  intro focused. induction E as [| F E IH]; cbn [plug].
  - destruct focused; cbn; auto.
    now rewrite <- (app_nil_r (map Val Vs)), in_operands_skips, app_nil_r.
  - rewrite decompose_fill, IH; auto using plug_focus_not_value.
Qed.

Lemma decomposition_unique E L E' L' :
  focus L -> focus L' -> E⟦L⟧ = E'⟦L'⟧ -> E = E' /\ L = L'.
Proof.
  intros ? ? same%(f_equal decompose). rewrite !decompose_plug in same by assumption.
  split; congruence.
Qed.

Lemma value_or_one_decomposition M :
  ~ is_value M <-> exists! split : context * term, let (E, L) := split in M = E⟦L⟧ /\ focus L.
Proof.
  split.
  - intros (E & L & -> & ?)%decomposition_exists. exists (E, L). split; [auto |].
    intros [E' L'] [same ?]. apply decomposition_unique in same as [-> ->]; auto.
  - intros ([E L] & [-> ?] & _). now apply plug_focus_not_value.
Qed.

(** * Standard reduction as a function *)

(** Splits operands into the values at their front, and the rest. *)
Fixpoint leading_values Ms : list value * list term :=
  match Ms with
  | Val V :: Ms => let (Vs, Ns) := leading_values Ms in (V :: Vs, Ns)
  | _ => ([], Ms)
  end.

Lemma leading_all Vs : leading_values (map Val Vs) = (Vs, []).
Proof. induction Vs as [| V Vs IH]; cbn; now rewrite ?IH. Qed.

Lemma leading_some Vs M Ns : ~ is_value M -> leading_values (map Val Vs ++ M :: Ns) = (Vs, M :: Ns).
Proof.
  intro not_value. induction Vs as [| V Vs IH]; cbn; [| now rewrite IH].
  destruct M; now cbn in *.
Qed.

Definition sr_step M : option (rule * term) :=
  match decompose M with
  | (E, App (Val (Lam X M)) (Val V)) => Some (Reduction "beta", E⟦M⟦X ← V⟧⟧)
  | (E, Prim o Ms) =>
      option_map (fun V => (Reduction "delta", E⟦V⟧)) (δ o (fst (leading_values Ms)))
  | _ => None
  end.

(** The last move in showing that a step function obeys the rules: the step that it took is this
    rule's. *)
Ltac by_its_rule :=
  cbn; try (destruct (δ _ _) eqn:?; cbn); intros [= <- <-]; now constructor.

Lemma sr_computed : computed_by sr sr_step.
Proof.
  intros r M N. unfold sr_step. split.
  - destruct 1 as [| E o Vs V defined]; rewrite decompose_plug by auto; [reflexivity |].
    rewrite leading_all. cbn. now rewrite defined.
  - destruct (value_or_not M) as [[V ->] | (E & L & -> & focused)%decomposition_exists];
      [discriminate |].
    rewrite decompose_plug by assumption.
    destruct focused as [[] | |]; rewrite ?leading_all; by_its_rule.
Qed.

Lemma no_reductions M N : runs sr_rules 0 M N -> M = N.
Proof. remember 0 as k eqn:none. now destruct 1 as [| ? ? ? ? ? []]. Qed.

Lemma value_halted V : halted sr V.
Proof. now apply (halted_iff sr_computed). Qed.
