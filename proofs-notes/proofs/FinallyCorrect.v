(** * [finally] preserves the behaviour of every program

    While the old program unwinds to its finalizer, the new one has written down how, and unwinds to
    [guarded]. What the old [FinallySK] holds is then in the three temporaries. *)

From Coq Require Import Lia.
From Lockstep Require Export Finally Temporaries.

Lemma in_exits j body : In j (exits body) <-> In (Jump j) (in_statement body).
Proof.
  unfold exits. rewrite <- in_jumps. induction (jumps_in _) as [| other all IH]; simpl; [easy |].
  rewrite filter_In, IH.
  pose proof (same_jump_eq other j). destruct (same_jump other j); intuition congruence.
Qed.

(** The catch takes all that can be thrown. *)
Lemma is_an_object table v m : is_null v = false -> has_type table v (Interface "Object") m = true.
Proof.
  destruct v as [[] |]; try easy. intros _. unfold has_type, supertypes_of.
  now destruct (cell_of _ _) as [[] |].
Qed.

Section Finally.
  Context `{setting} (Γ : context).
  Implicit Types (W : world).

  (** The temporaries are [#exit], [#value] and [#trace]. *)
  Notation remembering n v := (reserving [number n; v; Constant Null] Γ).

  Lemma test_exit W n v m m' other s k a : related (remembering n v) W m m' ->
    a ≈[W] (if n =? other then go (Exec s) k m' else go Forward k m') ->
    a ≈[W] go (Exec (if_exit_is (reserved Γ) other s)) k m'.
  Proof.
    intros M ?. unfold if_exit_is. do 10 advance. fold (number n) (number other).
    rewrite numbers_apart.
    step_new. now destruct (n =? other).
  Qed.

  (** After a normal end no test holds. *)
  Lemma no_exit_taken W v m m' k a jumps :
    related (remembering 0 v) W m m' -> a ≈[W] go Forward k m' ->
    forall first, a ≈[W] continue_block (jump_again Γ (S first) jumps) k m'.
  Proof.
    intros M ?. induction jumps; intro; [assumption |]. cbn [jump_again numbered]. tidy.
    apply (test_exit _ _ _ _ _ _ _ _ _ M). cbn [Nat.eqb]. step_new. apply IHjumps.
  Qed.

  (** After a jump, that jump is made again. *)
  Lemma exit_taken W j v m m' k a jumps :
    a ≈[W] unwind (classes new) (arrival (routes Γ j) j v) k (recorded (routes Γ j) j v m') ->
    In j jumps -> forall first, related (remembering (first + place j jumps) v) W m m' ->
    a ≈[W] continue_block (jump_again Γ first jumps) k m'.
  Proof.
    intro Arrives. induction jumps as [| other jumps IH]; [easy |]. intros Among first M.
    cbn [jump_again numbered place] in *. tidy. apply (test_exit _ _ _ _ _ _ _ _ _ M).
    destruct (same_jump j other) eqn:Same.
    - apply same_jump_eq in Same as <-. rewrite <- plus_n_O, Nat.eqb_refl. apply new_steps.
      apply (new_jump _ _ _ _ v); [intros; apply (new_reads 1 _ _ M); simpl; auto |].
      now rewrite unwind_and_then.
    - rewrite (proj2 (Nat.eqb_neq _ _)) by lia. step_new. rewrite <- plus_n_Sm in M.
      apply IH; [| exact M].
      destruct Among as [-> |]; [| assumption]. now rewrite (proj2 (same_jump_eq j j)) in Same.
  Qed.

  Variables (jumps : list jump) (f f' : statement).
  Hypothesis finalizer : forall vs, length vs = 3 -> statements (reserving vs Γ) f f'.
  Hypothesis jumps_ready : forall j, In j jumps -> ready Γ j.

  Notation after_finalizer k' := (BlockSK (take_exit jumps Γ) :: k').

  (** Both run the finalizer, and then go on as they were about to. *)
  Lemma finalizers_agree W how n v k k' m m' :
    continuations W Γ k k' -> related (remembering n v) W m m' ->
    from_now W (fun W => forall m m', continuations W Γ k k' -> related (remembering n v) W m m' ->
      resume (classes old) how k m ≈[W] continue_block (take_exit jumps Γ) k' m') ->
    finalize f how k m ≈[W] go (Exec f') (after_finalizer k') m'.
  Proof.
    intros K M Resume. unfold finalize. tidy. run (finalizer [number n; v; Constant Null] eq_refl).
    await_end. apply old_steps, new_steps. now apply (right_now Resume).
  Qed.

  Definition guarding :=
    Context (reserving (repeat (Constant Null) 3) Γ) (route (in_guarded jumps Γ))
            (fun j => In j jumps).

  Lemma guarded_frames W k k' : may_record = true -> continuations W Γ k k' ->
    continuations W guarding (FinallyH f :: k)
      (BlockSK [SSave (reserved Γ) (ENumber 0)] :: CatchH [record_exception (reserved Γ)] ::
       LabelSK guarded :: BlockSK (f' :: take_exit jumps Γ) :: k').
  Proof.
    intros May K. split; [| apply K | congruence]. intros W' Later. catch_up Later. intros m m' M.
    change (related (reserving [Constant Null; Constant Null; Constant Null] Γ) W' m m') in M.
    split.
    - intros ? ? _. both_stuck.
    - step_old. proceed. apply (finalizers_agree _ _ 0 Null); auto.
      clear K M. intros ? _ ? ? K M. unfold resume, take_exit. tidy.
      apply (test_exit _ _ _ _ _ _ _ _ _ M). cbn [Nat.eqb]. step_new.
      apply (no_exit_taken _ _ _ _ _ _ _ M). settle.
    - intros v v' V Object. cbn [unwind find_catch record_exception].
      rewrite is_an_object by now rewrite (is_null_alike V). unfold record_exception. tidy.
      do 2 (apply (declare_temporary v') in M; cbn [app length Nat.add] in M). proceed.
      apply (finalizers_agree _ _ 1 v'); [assumption | now apply (release_some [_; _; _] _ M) |].
      intros ? Next. catch_up Next. intros ? ? _ M. unfold resume, take_exit. tidy. step_old.
      apply (test_exit _ _ _ _ _ _ _ _ _ M). cbn [Nat.eqb]. unfold throw_again. proceed.
      unfold raise. rewrite (is_null_alike V), Object. step_new. follow_jump.
      now apply (received K (release M)).
    - intros j Among v v' V.
      set (result := match j with ReturnValue => v' | _ => Constant Null end).
      cbn [guarding routes in_guarded route arrival]. follow_jump. advance.
      apply (finalizers_agree _ _ (2 + place j jumps) result); [assumption | |].
      + destruct j; try apply (fun M => assign_temporary 1 v' M) in M as Saved; simpl; auto;
          first [apply (assign_temporary 0 _ M) | apply (assign_temporary 0 _ Saved)]; simpl; auto.
      + intros ? Next. catch_up Next. intros ? ? _ M. unfold take_exit. tidy.
        apply (test_exit _ _ _ _ _ _ _ _ _ M). cbn [Nat.add Nat.eqb]. step_new.
        eapply exit_taken; [| exact Among | exact M].
        pose proof (on_jump _ _ _ _ _ _ (received K (release M)) j (jumps_ready j Among))
          as Arrives.
        destruct j; unfold resume; cbn [ending]; tidy; try step_old;
          first [apply (Arrives _ _ V) | apply (Arrives _ _ (same_constant _ Null))].
  Qed.
End Finally.

Lemma to_try_catch_is_sound `{setting} good_value :
  may_record = true -> sound_on_finally finally_rewriting good_value.
Proof.
  intros May body f Body Finalizer Γ Fits W k k' m m' K M%reserve_none.
  simpl in Fits. apply Forall_app in Fits as [Own Fits]. rewrite Forall_forall in Fits.
  assert (Guarded : statements (guarding Γ (exits body)) body
                               (rewrite_statement finally_rewriting
                                 (in_guarded (exits body) Γ) body)).
  { apply (Body (guarding Γ _)), Forall_forall. intros it Mentioned. pose proof (Fits it Mentioned).
    destruct it; auto. now apply in_exits. }
  cbn [rewrite_statement on_finally finally_rewriting]. unfold to_try_catch. cbn [depth site_of].
  revert Guarded. generalize (rewrite_statement finally_rewriting (in_guarded (exits body) Γ) body).
  intros body' Guarded. tidy. proceed. run Guarded. apply guarded_frames; auto.
  - intros vs <-. now apply (under_temporaries Finalizer).
  - intros j Mentioned%in_exits. exact (Fits _ Mentioned).
Qed.

Theorem finally_correct p : equivalent p (finally p).
Proof.
  apply (code_rewriting_equivalent _ p true (fun _ => True)); auto. other_hooks_keep.
  now apply to_try_catch_is_sound.
Qed.
