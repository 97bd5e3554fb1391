(** * The passes that are proved *)

From Lockstep Require Export Rewriting.

(** ** [logical], of transforms/logical.rs *)

Definition to_conditional (use : expression_k) :=
  match use with
  | AndK second => ConditionalK second (EConstant (Bool false))
  | OrK second => ConditionalK (EConstant (Bool true)) second
  | _ => use
  end.

Definition logical_rewriting := {| on_label l := l; on_use := to_conditional; on_loop := SLoop |}.

Definition logical : program -> program := rewrite_program logical_rewriting.

(** ** The [do] part of [loops], of transforms/loops.rs

    <<do body while (c);>> becomes <<done: while (true) { body; if (!c) break done; }>>.
    The program's own labels move up by one, which makes 0 a fresh one. *)

Definition done : label := 0.

Definition leave_unless (condition : expression) :=
  SOperand (EOperand condition NotK) (IfConditionK (SBreak done) None).

Definition to_while (kind : loop_kind) (condition : expression) (body : statement) :=
  match kind with
  | While => SLoop While condition body
  | Do =>
      SLabeled done (SLoop While (EConstant (Bool true)) (SBlock [body; leave_unless condition]))
  end.

Definition do_while_rewriting := {| on_label := S; on_use use := use; on_loop := to_while |}.

Definition do_while : program -> program := rewrite_program do_while_rewriting.
