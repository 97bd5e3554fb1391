(** * [logical], of transforms/logical.rs *)

From Lockstep Require Export Rewriting.

Definition to_conditional (use : expression_k) :=
  match use with
  | AndK second => ConditionalK second (EConstant (Bool false))
  | OrK second => ConditionalK (EConstant (Bool true)) second
  | _ => use
  end.

Definition logical_rewriting := {|
  on_lookup from := from; on_use := to_conditional; on_do := SLoop Do; on_for := keep_for;
  on_for_in := keep_for_in; on_switch := keep_switch; on_finally := keep_finally
|}.

Definition logical : program -> program := rewrite_program logical_rewriting.
