(** The CK machine: SCC with its context turned inside out, the next thing to do first. *)

From Iswim Require Export SCC.

(** κ ::= mt | ⟨ar, N, κ⟩ | ⟨fn, V, κ⟩ | ⟨op, ⟨V ... o⟩, ⟨N ...⟩, κ⟩

    The finished operands are newest first. CK's continuations hold terms, and CEK's closures. *)
Inductive continuation {waiting finished : Type} : Type :=
  | mt
  | ar (N : waiting) (κ : continuation)
  | fn (V : finished) (κ : continuation)
  | op (Vs : list finished) (o : primitive) (Ns : list waiting) (κ : continuation).
Arguments continuation : clear implicits.

Implicit Types (M N : term) (U V : value) (Ns : list term) (Us : list value).
Implicit Types (κ : continuation term value).

Definition ck_state : Type := term * continuation term value.

Inductive ck_rules : table ck_state :=
  (* ck1  ⟨(M N), κ⟩ ⟼ ⟨M, ⟨ar, N, κ⟩⟩ *)
  | CK1 M N κ :
      ck_rules (Move "ck1") ⟨App M N, κ⟩ ⟨M, ar N κ⟩
  (* ck2  ⟨(o M N ...), κ⟩ ⟼ ⟨M, ⟨op, ⟨o⟩, ⟨N ...⟩, κ⟩⟩ *)
  | CK2 o M Ns κ :
      ck_rules (Move "ck2") ⟨Prim o (M :: Ns), κ⟩ ⟨M, op [] o Ns κ⟩
  (* ck3  ⟨V, ⟨fn, (λX.M), κ⟩⟩ ⟼ ⟨M[X←V], κ⟩ *)
  | CK3 V X M κ :
      ck_rules (Reduction "ck3") ⟨V, fn (Lam X M) κ⟩ ⟨M⟦X ← V⟧, κ⟩
  (* ck4  ⟨V, ⟨ar, N, κ⟩⟩ ⟼ ⟨N, ⟨fn, V, κ⟩⟩ *)
  | CK4 V N κ :
      ck_rules (Move "ck4") ⟨V, ar N κ⟩ ⟨N, fn V κ⟩
  (* ck5  ⟨b, ⟨op, ⟨b' ... o⟩, ⟨⟩, κ⟩⟩ ⟼ ⟨δ(o, b' ..., b), κ⟩ *)
  | CK5 U Us o V κ : δ o (rev (U :: Us)) = Some V ->
      ck_rules (Reduction "ck5") ⟨U, op Us o [] κ⟩ ⟨V, κ⟩
  (* ck6  ⟨V, ⟨op, ⟨U ... o⟩, ⟨M N ...⟩, κ⟩⟩ ⟼ ⟨M, ⟨op, ⟨V U ... o⟩, ⟨N ...⟩, κ⟩⟩ *)
  | CK6 V Us o M Ns κ :
      ck_rules (Move "ck6") ⟨V, op Us o (M :: Ns) κ⟩ ⟨M, op (V :: Us) o Ns κ⟩.

Fixpoint context_of κ : context :=
  match κ with
  | mt => []
  | ar N κ => context_of κ ++ [Arg N]
  | fn V κ => context_of κ ++ [Fun V]
  | op Us o Ns κ => context_of κ ++ [Op o (rev Us) Ns]
  end.

(** The state of SCC that a state of CK stands for. *)
Definition as_scc (s : ck_state) : term * context := let (M, κ) := s in ⟨M, context_of κ⟩.

Definition ck : machine ck_state := {|
  rules := ck_rules;
  load M := ⟨M, mt⟩;
  unload s := unload scc (as_scc s);
  final s := match s with (Val V, mt) => Some V | _ => None end;
|}.
