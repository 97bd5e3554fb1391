(** * Induction over code, through its lists and options *)

From Lockstep Require Export Syntax.

Definition if_present {A} (P : A -> Prop) (item : option A) :=
  match item with Some item => P item | None => True end.

Section Induction.
  Variables (E : expression -> Prop) (U : expression_k -> Prop) (S : statement -> Prop).

  Definition parts_of_expression (e : expression) :=
    match e with
    | EBlock statements result => Forall S statements /\ E result
    | EOperand operand use => E operand /\ U use
    | EOperands operands _ => Forall E operands
    | _ => True
    end.

  Definition parts_of_use (use : expression_k) :=
    match use with
    | LetK _ e | AndK e | OrK e => E e
    | ConditionalK yes no => E yes /\ E no
    | IfConditionK yes no => S yes /\ if_present S no
    | _ => True
    end.

  Definition parts_of_statement (s : statement) :=
    match s with
    | SOperand operand use => E operand /\ U use
    | SBlock statements => Forall S statements
    | SLoop _ e body | SForIn _ e body => E e /\ S body
    | SFor (For variables condition updates body) =>
        Forall (fun it => E (snd it)) variables /\ if_present E condition /\ Forall E updates /\
          S body
    | SSwitch subject cases => E subject /\ Forall (fun c => S (case_body c)) cases
    | SLabeled _ body => S body
    | SReturn result => if_present E result
    | STryCatch body catches => S body /\ Forall (fun '(Catch _ _ _ body) => S body) catches
    | STryFinally body finalizer => S body /\ S finalizer
    | _ => True
    end.

  Hypothesis expression_case : forall e, parts_of_expression e -> E e.
  Hypothesis use_case : forall use, parts_of_use use -> U use.
  Hypothesis statement_case : forall s, parts_of_statement s -> S s.

  Ltac each_part one :=
    simpl; repeat apply conj;
    lazymatch goal with
    | |- True => exact I
    | |- if_present _ ?item => destruct item; [one | exact I]
    | |- Forall _ ?items =>
        induction items as [| item]; constructor;
          [first [one | destruct item; simpl; one] | assumption]
    | |- _ => one
    end.

  Fixpoint on_expression e : E e with on_continuation use : U use with syntax_induction s : S s.
  Proof.
    1: apply expression_case; destruct e.
    10: apply use_case; destruct use.
    all: try (apply statement_case; destruct s; try destruct loop).
    all: each_part ltac:(idtac;
      first [apply on_expression | apply on_continuation | apply syntax_induction]).
  Qed.
End Induction.
