(** * [logical] preserves the behaviour of every program *)

From Lockstep Require Export Logical RewritingCorrect.

(** Where [&&] or [||] gives its left value, the conditional evaluates a literal. *)
Lemma conditional_agrees `{setting} Γ use use' :
  uses Γ use use' -> uses Γ use (to_conditional use').
Proof.
  intros Agree W v v' k k' m m' V K M. specialize (Agree W v v' k k' m m' V K M).
  destruct use'; try exact Agree; cbn [to_conditional]; destruct V as [[| [] | | |] |];
    try exact Agree; tidy; step_new; exact Agree.
Qed.

Theorem logical_correct p : equivalent p (logical p).
Proof.
  apply (code_rewriting_equivalent _ p false (fun _ => True)); auto.
  other_hooks_keep. apply conditional_agrees.
Qed.
