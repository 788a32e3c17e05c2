(** The CEK machine: CK that puts off substitution, and keeps it in an environment. *)

From Iswim Require Export CK.

(** v ::= ⟨V, ρ⟩    c ::= ⟨M, ρ⟩

    An environment ρ has its newest binding first. So ∅ is [[]], and ρ[X←v] is [(X, v) :: ρ]. *)
Inductive value_closure : Type := Close (V : value) (ρ : list (name * value_closure)).
Definition environment : Type := list (name * value_closure).
Definition closure : Type := term * environment.

Implicit Types (X Y : name) (M N : term) (U V : value) (Ns : list term) (ρ : environment).
Implicit Types (c : closure) (v : value_closure) (κ : continuation closure value_closure).

Coercion as_closure v : closure := let (V, ρ) := v in ⟨V, ρ⟩.

Definition code v : value := let (V, _) := v in V.

(** ρ(X) *)
Fixpoint lookup ρ X : option value_closure :=
  match ρ with
  | [] => None
  | (Y, v) :: ρ => if Y =? X then Some v else lookup ρ X
  end.

Definition cek_state : Type := closure * continuation closure value_closure.
Notation "⟪ c , κ ⟫" := (@pair closure (continuation closure value_closure) c κ).

Inductive cek_rules : table cek_state :=
  (* cek1  ⟨⟨(M N), ρ⟩, κ⟩ ⟼ ⟨⟨M, ρ⟩, ⟨ar, ⟨N, ρ⟩, κ⟩⟩ *)
  | CEK1 M N ρ κ :
      cek_rules (Move "cek1") ⟪⟨App M N, ρ⟩, κ⟫ ⟪⟨M, ρ⟩, ar ⟨N, ρ⟩ κ⟫
  (* cek2  ⟨⟨(o M N ...), ρ⟩, κ⟩ ⟼ ⟨⟨M, ρ⟩, ⟨op, ⟨o⟩, ⟨⟨N, ρ⟩ ...⟩, κ⟩⟩ *)
  | CEK2 o M Ns ρ κ :
      cek_rules (Move "cek2") ⟪⟨Prim o (M :: Ns), ρ⟩, κ⟫
                              ⟪⟨M, ρ⟩, op [] o (map (fun N => ⟨N, ρ⟩) Ns) κ⟫
  (* cek3  ⟨v, ⟨fn, ⟨(λX.M), ρ⟩, κ⟩⟩ ⟼ ⟨⟨M, ρ[X←v]⟩, κ⟩ *)
  | CEK3 v X M ρ κ :
      cek_rules (Reduction "cek3") ⟪v, fn (Close (Lam X M) ρ) κ⟫ ⟪⟨M, (X, v) :: ρ⟩, κ⟫
  (* cek4  ⟨v, ⟨ar, c, κ⟩⟩ ⟼ ⟨c, ⟨fn, v, κ⟩⟩ *)
  | CEK4 v c κ :
      cek_rules (Move "cek4") ⟪v, ar c κ⟫ ⟪c, fn v κ⟫
  (* cek5  ⟨⟨b, ρ⟩, ⟨op, ⟨⟨b', ρ'⟩ ... o⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨⟨δ(o, b' ..., b), ∅⟩, κ⟩ *)
  | CEK5 v vs o V κ : δ o (map code (rev (v :: vs))) = Some V ->
      cek_rules (Reduction "cek5") ⟪v, op vs o [] κ⟫ ⟪⟨V, []⟩, κ⟫
  (* cek6  ⟨v, ⟨op, ⟨v' ... o⟩, ⟨c c' ...⟩, κ⟩⟩ ⟼ ⟨c, ⟨op, ⟨v v' ... o⟩, ⟨c' ...⟩, κ⟩⟩ *)
  | CEK6 v vs o c cs κ :
      cek_rules (Move "cek6") ⟪v, op vs o (c :: cs) κ⟫ ⟪c, op (v :: vs) o cs κ⟫
  (* cek7  ⟨⟨X, ρ⟩, κ⟩ ⟼ ⟨ρ(X), κ⟩ *)
  | CEK7 X ρ v κ : lookup ρ X = Some v ->
      cek_rules (Move "cek7") ⟪⟨Var X, ρ⟩, κ⟫ ⟪v, κ⟫.

(** A closure stands for its term after the substitutions that were put off, the newest first. *)
Fixpoint value_of v : value :=
  let (V, ρ) := v in fold_left (fun U '(X, v) => subst_value U X (value_of v)) ρ V.

Definition term_of c : term :=
  let (M, ρ) := c in fold_left (fun N '(X, v) => N⟦X ← value_of v⟧) ρ M.

Fixpoint continuation_of κ : continuation term value :=
  match κ with
  | mt => mt
  | ar c κ => ar (term_of c) (continuation_of κ)
  | fn v κ => fn (value_of v) (continuation_of κ)
  | op vs o cs κ => op (map value_of vs) o (map term_of cs) (continuation_of κ)
  end.

(** The state of CK that a state of CEK stands for. *)
Definition as_ck (s : cek_state) : ck_state := let (c, κ) := s in ⟨term_of c, continuation_of κ⟩.

Definition cek : machine cek_state := {|
  rules := cek_rules;
  load M := ⟪⟨M, []⟩, mt⟫;
  unload s := unload ck (as_ck s);
  final s := match s with ((Val V, ρ), mt) => Some (value_of (Close V ρ)) | _ => None end;
|}.
