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
#[export] Hint Unfold branch raise enter exit call_value construct get_member property_get
  store_field property_set invoke continue_block test_while test_for for_update for_next move_next
  run_switch finalize uncaught resume eval eval_list exec apply_to_operand apply pass_value forward
  step : rules.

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

Lemma bind_all_silent xs : forall bs m, trace (bind_all xs bs m) = trace m.
Proof. induction xs; intros [] m; simpl; rewrite ?IHxs; reflexivity. Qed.

Lemma assign_silent x v m : trace (assign x v m) = trace m.
Proof. unfold assign. now split_match. Qed.

Lemma share_silent xs m : trace (fold_right share m xs) = trace m.
Proof. induction xs; simpl; [| unfold share at 1; split_match]; auto. Qed.

Definition silent (m : memory) (result : option effect) :=
  match result with Some (Gives _ m' | Throws _ m') => trace m' = trace m | None => True end.

Lemma perform_silent result k m :
  silent m result -> trace (memory_of (target (perform result k m))) = trace m.
Proof. unfold perform, raise. now repeat split_match. Qed.

Lemma list_getter_silent getter v m : silent m (list_getter getter v m).
Proof. unfold list_getter. now repeat split_match. Qed.

Lemma list_method_silent method v vs m : silent m (list_method method v vs m).
Proof. unfold list_method, on_list, advance, option_map. now repeat split_match. Qed.

Local Ltac each_rule :=
  repeat autounfold with rules; unfold close, declare_all; repeat split_match;
  unfold trace_of in *; cbn [target by_rule go stop memory_of];
  rewrite ?bind_all_silent, ?assign_silent; cbn [trace allocate]; rewrite ?share_silent;
  auto using perform_silent, list_getter_silent, list_method_silent.

Lemma concatenate_silent p parts k m :
  forall joined, trace_of (target (concatenate p joined parts k m)) = trace m.
Proof. induction parts; intro; cbn [concatenate]; each_rule. Qed.

Lemma unwind_silent table how k : forall m, trace_of (target (unwind table how k m)) = trace m.
Proof. induction k; intro; cbn [unwind]; each_rule. now rewrite IHk. Qed.

Lemma step_prints p s :
  trace_of (target (step p s)) = trace_of s \/
  exists line, trace_of (target (step p s)) = trace_of s ++ [line].
Proof.
  pose proof concatenate_silent. pose proof unwind_silent.
  each_rule. right. now eexists.
Qed.

Lemma run_extends_trace p steps :
  forall s, exists rest, trace_of (run p steps s) = trace_of s ++ rest.
Proof.
  induction steps as [| steps IH]; intro s; simpl.
  - exists []. now rewrite app_nil_r.
  - destruct (IH (target (step p s))) as [rest ->].
    destruct (step_prints p s) as [-> | [line ->]]; rewrite <- ?app_assoc; eauto.
Qed.
