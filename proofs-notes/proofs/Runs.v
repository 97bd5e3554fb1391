(** * Facts about all runs: an end is final, and the trace only grows *)

From Lockstep Require Export Behaviour.

(** Splits on a value that the goal matches on, innermost first. *)
Ltac split_match :=
  match goal with
  | |- context [match ?x with _ => _ end] =>
      lazymatch x with context [match _ with _ => _ end] => fail | _ => destruct x eqn:? end
  end.

(** The helpers of the step function that are not recursive. *)
Create HintDb rules.
#[export] Hint Unfold branch enter exit call_value construct get_member property_get store_field
  property_set invoke continue_block test_while test_for for_update for_next move_next run_case
  finalize uncaught resume eval eval_list exec apply_to_operand apply pass_value forward step :
    rules.

Lemma run_add p a b s : run p (a + b) s = run p b (run p a s).
Proof. revert s; induction a; simpl; auto. Qed.

Lemma run_ended p steps s o : outcome_of s = Some o -> run p steps s = s.
Proof. destruct s as [[] k m]; try discriminate. induction steps; auto. Qed.

Lemma after_ended p early late o :
  early <= late -> outcome_of (after p early) = Some o -> after p late = after p early.
Proof.
  intros Later Ended.
  replace late with (early + (late - early)) by now rewrite Nat.add_comm, Nat.sub_add.
  unfold after. rewrite run_add. eapply run_ended, Ended.
Qed.

(** A program has at most one result, so an export with a wrong trace has no proof at all. *)
Theorem yields_deterministic p lines lines' o o' :
  yields p lines o -> yields p lines' o' -> lines = lines' /\ o = o'.
Proof.
  intros [a A] [b B]. injection A as <- A. injection B as <- B.
  destruct (Nat.le_ge_cases a b) as [Later | Later].
  - rewrite (after_ended p a b o Later A) in *. split; congruence.
  - rewrite (after_ended p b a o' Later B) in *. split; congruence.
Qed.

(** ** The trace *)

Lemma declare_silent vs : forall x m, trace (declare x vs m) = trace m.
Proof. induction vs; simpl; intros; rewrite ?IHvs; reflexivity. Qed.

Local Ltac each_rule :=
  repeat autounfold with rules; unfold trace_of in *; repeat split_match; simpl;
  rewrite ?declare_silent; auto.

Lemma concatenate_silent p parts k m :
  forall joined, trace_of (target (concatenate p joined parts k m)) = trace m.
Proof. induction parts; intro; simpl; each_rule. Qed.

Lemma search_cases_silent tests default cases v k m :
  trace_of (target (search_cases tests default cases v k m)) = trace m.
Proof. induction tests; simpl search_cases; each_rule. Qed.

Lemma unwind_silent table how k : forall m, trace_of (target (unwind table how k m)) = trace m.
Proof. induction k; intro; simpl; each_rule. now rewrite IHk. Qed.

Lemma step_prints p s :
  trace_of (target (step p s)) = trace_of s \/
  exists line, trace_of (target (step p s)) = trace_of s ++ [line].
Proof.
  pose proof concatenate_silent. pose proof search_cases_silent. pose proof unwind_silent.
  each_rule; eauto.
Qed.

Lemma run_extends_trace p steps :
  forall s, exists rest, trace_of (run p steps s) = trace_of s ++ rest.
Proof.
  induction steps as [| steps IH]; intro s; simpl.
  - exists []. now rewrite app_nil_r.
  - destruct (IH (target (step p s))) as [rest ->].
    destruct (step_prints p s) as [-> | [line ->]]; rewrite <- ?app_assoc; eauto.
Qed.
