(** * Both passes preserve the behaviour of every program

    No side condition is needed: the program may be ill-typed, or jump to a label that it lacks. *)

From Lockstep Require Export Passes Congruence.

(** Proves [takes] by running the new code for at most [extra] more steps. *)
Ltac within extra :=
  solve [exists extra; reflexivity] || match extra with S ?fewer => within fewer end.

Ltac split_truth v := destruct v as [[| [] | | |] |].

(** ** [logical]: where [&&] or [||] gives its left value, the conditional evaluates a literal *)

Definition unchanged_frames :=
  {| in_condition kind c b := [WhileConditionEK kind c b];
     in_body kind c b := [WhileSK kind c b] |}.

Lemma logical_locally_correct : locally_correct logical_rewriting unchanged_frames.
Proof.
  split; intros.
  - reflexivity.
  - destruct use; try within 0; split_truth v; within 1.
  - destruct kind; within 0.
  - split; within 0.
  - split; within 0.
  - now split.
Qed.

Theorem logical_correct p : equivalent p (logical p).
Proof. exact (rewriting_equivalent _ _ p logical_locally_correct). Qed.

(** ** [do] to [while]: the body and the condition both run inside the new loop and its label *)

Definition forever (c : expression) (b : statement) : continuation :=
  [WhileSK While (EConstant (Bool true)) (SBlock [b; leave_unless c]); LabelSK done].

Definition do_while_frames := {|
  in_condition kind c b :=
    match kind with
    | While => [WhileConditionEK While c b]
    | Do => OperandEK NotK :: OperandEK (IfConditionK (SBreak done) None) :: forever c b
    end;
  in_body kind c b :=
    match kind with While => [WhileSK While c b] | Do => BlockSK [leave_unless c] :: forever c b end
|}.

Lemma do_while_locally_correct : locally_correct do_while_rewriting do_while_frames.
Proof.
  split; intros.
  - reflexivity.
  - within 0.
  - destruct kind; within 4.
  - destruct kind; split; split_truth v; within 5.
  - destruct kind; split; within 2.
  - (* No jump of the program has the label 0. *) now destruct kind, how.
Qed.

Theorem do_while_correct p : equivalent p (do_while p).
Proof. exact (rewriting_equivalent _ _ p do_while_locally_correct). Qed.
