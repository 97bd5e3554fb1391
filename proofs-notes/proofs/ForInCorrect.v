(** * [for_in] preserves the behaviour of every program

    The iterator that the old frames hold is in a temporary of the new program. Nothing is asked of
    the iterable: it may be a list, an object of the program, or no iterable at all. *)

From Coq Require Import Lia.
From Lockstep Require Export ForIn Temporaries.

Lemma iterator_loop_agrees `{setting} (Γ : context) x e e' body (body' : site -> statement) :
  (forall n, same_member Instance Instance n) -> expressions Γ e e' ->
  (forall it, statements (reserving [it] Γ) body (body' (deeper 1 Γ))) ->
  statements Γ (SForIn x e body) (to_iterator_loop (own x) e' body' Γ).
Proof.
  intros Same Iterable. unfold to_iterator_loop. cbn [depth site_of].
  generalize (body' (deeper 1 Γ)). intros lowered Body W k k'.
  set (condition := EOperands _ _). set (turn := SBlock [_; lowered]).
  assert (Loop : forall (W : world) it it' m m',
    values W it it' -> continuations W Γ k k' -> related (reserving [it'] Γ) W m m' ->
    move_next old x body it k m ≈[W] test_while condition turn k' m').
  { clear W. subst condition turn. induction W as [W Again] using by_fuel. intros it it' m m' ? K M.
    unfold move_next. tidy. proceed. eapply invoke_agrees; eauto. await_value V. step_both.
    by_truth V; [| settle]. proceed. eapply property_get_agrees; eauto. await_value ?. step_both.
    proceed. run_using_fuel (Body it'). await_end. step_old. apply new_steps.
    now apply (right_now Again it it'). }
  intros m m' K M. tidy. proceed. run Iterable. await_value ?. step_both.
  apply (property_get_agrees Γ); auto. await_value ?. step_old. apply reserve_none in M.
  do 2 advance. apply new_steps. eapply Loop; eassumption.
Qed.

Theorem for_in_correct p : equivalent p (for_in p).
Proof.
  apply (code_rewriting_equivalent _ p false (fun _ => True)); auto. other_hooks_keep.
  intros x e body Iterable Body Γ Fits. simpl in Fits. split_fits.
  apply iterator_loop_agrees; [easy | auto |]. intro it. now apply (under_temporaries Body).
Qed.
