(** ISWIM: its terms, substitution and δ. *)

From Coq Require Export String ZArith List.
Export ListNotations.
#[global] Open Scope string_scope.
#[global] Open Scope list_scope.

Definition name : Type := string.

Inductive primitive : Type :=
  | Add1 | Sub1 | IsZero                               (* add1 sub1 iszero *)
  | Plus | Minus | Times | Divide | Remainder | Power  (* + - * / % ^ *)
  | Equal | Less | AtMost | Greater | AtLeast.         (* = < <= > >= *)

(** M, N ::= X | V | (M N) | (o M ...)
    U, V ::= b | (λX.M) *)
Inductive term : Type :=
  | Var (X : name)
  | Val (V : value)
  | App (M N : term)
  | Prim (o : primitive) (Ms : list term)
with value : Type :=
  | Num (b : Z)
  | Lam (X : name) (M : term).

(** As on paper, a value may stand where a term does, and a letter says what it ranges over.
    [Ms] is M ... *)
Coercion Val : value >-> term.
Implicit Types (X Y : name) (M N : term) (U V : value) (Ms : list term) (Vs : list value).

Definition is_value M : Prop := match M with Val _ => True | _ => False end.

Inductive free X : term -> Prop :=
  | FreeVar : free X (Var X)
  | FreeBody Y M : X <> Y -> free X M -> free X (Lam Y M)
  | FreeFunction M N : free X M -> free X (App M N)
  | FreeArgument M N : free X N -> free X (App M N)
  | FreeOperand o M Ms : In M Ms -> free X M -> free X (Prim o Ms).

(** A program is a closed term. *)
Definition closed M : Prop := forall X, ~ free X M.

(** M[X←V]. It renames no binder, as a program substitutes only closed values. *)
Fixpoint subst M X V : term :=
  match M with
  | Var Y => if X =? Y then Val V else Var Y
  | Val U => subst_value U X V
  | App M N => App (subst M X V) (subst N X V)
  | Prim o Ms => Prim o (map (fun M => subst M X V) Ms)
  end
with subst_value U X V : value :=
  match U with
  | Num b => Num b
  | Lam Y M => Lam Y (if X =? Y then M else subst M X V)
  end.

Notation "M ⟦ X ← V ⟧" := (subst M X V) (at level 8, left associativity, format "M ⟦ X  ←  V ⟧").

(** true is (λx.(λy.x)), and false is (λx.(λy.y)). *)
Definition truth (holds : bool) : value := Lam "x" (Lam "y" (Var (if holds then "x" else "y"))).

Definition unary (o : primitive) (a : Z) : option value :=
  match o with
  | Add1 => Some (Num (a + 1))
  | Sub1 => Some (Num (a - 1))
  | IsZero => Some (truth (a =? 0))
  | _ => None
  end%Z.

(** Coq's [/] rounds down, and its [mod] has the divisor's sign. *)
Definition binary (o : primitive) (a b : Z) : option value :=
  match o with
  | Plus => Some (Num (a + b))
  | Minus => Some (Num (a - b))
  | Times => Some (Num (a * b))
  | Divide => if b =? 0 then None else Some (Num (a / b))
  | Remainder => if b =? 0 then None else Some (Num (a mod b))
  | Power => if b <? 0 then None else Some (Num (a ^ b))
  | Equal => Some (truth (a =? b))
  | Less => Some (truth (a <? b))
  | AtMost => Some (truth (a <=? b))
  | Greater => Some (truth (a >? b))
  | AtLeast => Some (truth (a >=? b))
  | _ => None
  end%Z.

(** δ is defined on integers only. So a rule's premise [δ o Vs = Some V] says that [Vs] is b ... *)
Definition δ (o : primitive) Vs : option value :=
  match Vs with
  | [Num a] => unary o a
  | [Num a; Num b] => binary o a b
  | _ => None
  end.
