(** * [for_in], of transforms/for_in.rs *)

From Lockstep Require Export Rewriting.

(** <<for (x in e) body>> becomes
    <<{ #iterator = e.iterator; while (#iterator.moveNext()) { x = #iterator.current; body } }>>. *)
Definition to_iterator_loop (x : slot) (iterable : expression) (body : site -> statement) at_ :=
  let iterator := ETemporary (depth at_) in
  SBlock [
    SVariable (temporary (depth at_)) (EOperand iterable (PropertyGetK Instance "iterator"));
    SLoop While (EOperands [iterator] (InstanceMethodA Instance "moveNext"))
      (SBlock [SVariable x (EOperand iterator (PropertyGetK Instance "current"));
               body (deeper 1 at_)])].

Definition for_in_rewriting := {|
  on_lookup from := from; on_use use := use; on_do := SLoop Do; on_for := keep_for;
  on_for_in := to_iterator_loop; on_switch := keep_switch; on_finally := keep_finally
|}.

Definition for_in : program -> program := rewrite_program for_in_rewriting.
