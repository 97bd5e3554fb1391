(** * Statements agree if their parts do *)

From Lockstep Require Export CallsAgree.

Section Control.
  Context `{setting}.
  Implicit Types (W : world) (Γ : context).

  Notation given W Γ k k' m m' claim := (continuations W Γ k k' -> related Γ W m m' -> claim).

  Lemma block_agrees Γ ss ss' : Forall2 (statements Γ) ss ss' -> forall W k k' m m',
    given W Γ k k' m m' (continue_block ss k m ≈[W] continue_block ss' k' m').
  Proof.
    induction 1 as [| s s' ss ss' First Rest IH]; intros W k k' m m' K M; [settle |].
    tidy. run First. destruct Rest; [assumption |]. cbn [and_then]. await_end.
    apply old_steps, new_steps. now apply IH.
  Qed.

  Lemma operand_agrees Γ e e' use use' W k k' m m' : expressions Γ e e' -> uses Γ use use' ->
    given W Γ k k' m m'
      (go (Eval e) (OperandEK use :: k) m ≈[W] go (Eval e') (OperandEK use' :: k') m').
  Proof. intros Operand Use K M. run Operand. await_value ?. step_both. now apply Use. Qed.

  Lemma true_agrees Γ : expressions Γ (EConstant (Bool true)) (EConstant (Bool true)).
  Proof. intros W **. settle. Qed.

  (** ** Loops *)

  Lemma while_agrees Γ c c' body body' : expressions Γ c c' -> statements Γ body body' ->
    forall W k k' m m', given W Γ k k' m m' (test_while c body k m ≈[W] test_while c' body' k' m').
  Proof.
    intros Condition Body W. induction W as [W Again] using by_fuel. intros k k' m m' K M.
    tidy. run Condition. await_value V. step_both. by_truth V; [| settle].
    run_using_fuel Body. await_end. apply old_steps, new_steps. now apply (right_now Again).
  Qed.

  Lemma do_agrees Γ c c' body body' :
    expressions Γ c c' -> statements Γ body body' ->
    statements Γ (SLoop Do c body) (SLoop Do c' body').
  Proof.
    intros Condition Body W k k' m m' K M. tidy. run Body. await_end.
    apply old_steps, new_steps. now apply (while_agrees Γ).
  Qed.

  Definition declarators Γ (a b : slot * expression) :=
    fst b = own (fst a) /\ expressions Γ (snd a) (snd b).

  Lemma declarations_agree Γ vs vs' : Forall2 (declarators Γ) vs vs' ->
    map fst vs' = map own (map fst vs) /\
      Forall2 (statements Γ) (declarations vs) (declarations vs').
  Proof.
    induction 1 as [| [x e] [x' e'] ? ? [Slot Value] _ [Slots Rest]]; simpl in *; [auto |].
    subst. split; [congruence |]. constructor; [| assumption].
    intros W k k' m m' K M. tidy. run Value. await_value ?. step_both. settle.
  Qed.

  Lemma for_update_agrees Γ loop loop' k k' updates updates' :
    Forall2 (expressions Γ) updates updates' -> forall W m m',
    from_now W (fun W =>
      forall m m', given W Γ k k' m m' (test_for loop k m ≈[W] test_for loop' k' m')) ->
    given W Γ k k' m m' (for_update loop updates k m ≈[W] for_update loop' updates' k' m').
  Proof.
    induction 1 as [| ? ? ? ? Update _ IH]; intros W m m' Test K M; [now apply (right_now Test) |].
    tidy. run Update. await_value _. step_both. now apply IH.
  Qed.

  Lemma for_agrees Γ vs vs' c c' updates updates' body body' :
    Forall2 (declarators Γ) vs vs' -> expressions Γ (or_true c) (or_true c') ->
    Forall2 (expressions Γ) updates updates' -> statements Γ body body' ->
    statements Γ (SFor (For vs c updates body)) (SFor (For vs' c' updates' body')).
  Proof.
    intros [Slots Declarations]%declarations_agree Condition Updates Body W k k'.
    assert (Loop : forall W m m', given W Γ k k' m m'
      (test_for (For vs c updates body) k m ≈[W] test_for (For vs' c' updates' body') k' m')).
    { clear W. induction W as [W Again] using by_fuel. intros m m' K M.
      tidy. run Condition. await_value V. step_both. by_truth V; [| settle].
      run_using_fuel Body. await_end. step_both. cbn [for_next]. rewrite Slots.
      destruct (read_all_alike M (map fst vs)); [is_stuck |].
      tidy. apply (for_update_agrees Γ); auto with alike. }
    intros m m' K M. tidy. apply (block_agrees Γ); auto. await_end.
    apply old_steps, new_steps. now apply Loop.
  Qed.

  Lemma for_in_agrees Γ x e e' body body' : (forall n, same_member Instance Instance n) ->
    expressions Γ e e' -> statements Γ body body' ->
    statements Γ (SForIn x e body) (SForIn (own x) e' body').
  Proof.
    intros Same Iterable Body W k k'.
    assert (Loop : forall W it it' m m', values W it it' ->
      given W Γ k k' m m' (move_next old x body it k m ≈[W] move_next new (own x) body' it' k' m')).
    { clear W. induction W as [W Again] using by_fuel. intros it it' m m' ? K M.
      unfold move_next. tidy. apply (invoke_agrees Γ); auto.
      await_value V. step_both. by_truth V; [| settle].
      apply (property_get_agrees Γ); auto. await_value ?. step_both.
      run_using_fuel Body. await_end. step_both. now apply (right_now Again). }
    intros m m' K M. tidy. run Iterable. await_value ?. step_both.
    apply (property_get_agrees Γ); auto. await_value ?. step_both. now apply Loop.
  Qed.

  (** ** Jumps *)

  (** The code for a jump does what [arrival] and [recorded] say, once it has its result. *)
  Lemma new_jump W how j result v k m a :
    (j = ReturnValue -> forall k, a ≈[W] go (ValuePassing v) k m -> a ≈[W] go (Eval result) k m) ->
    a ≈[W] unwind (classes new) (arrival how j v) k (recorded how j v m) ->
    a ≈[W] exec new (jump_code how j result) k m.
  Proof.
    intros Result Arrives. destruct how, j; cbn [jump_code]; tidy;
      repeat first [exact Arrives | apply (Result eq_refl) | step_new].
  Qed.

  Lemma jump_agrees Γ j s : ready Γ j ->
    match j with
    | BreakTo l => s = SBreak l | ContinueTo l => s = SContinue l | Return => s = SReturn None
    | ReturnValue => False
    end -> statements Γ s (jump_from Γ j ENull).
  Proof.
    intros Ready Is W k k' m m' K M.
    pose proof (on_jump _ _ _ _ _ _ (received K M) j Ready _ _ (same_constant _ Null)) as Arrives.
    apply (new_jump _ _ _ _ Null); [now intros -> |].
    destruct j; try easy; subst; tidy; try step_old; exact Arrives.
  Qed.

  Lemma return_agrees Γ e e' :
    ready Γ ReturnValue -> expressions Γ e e' ->
    statements Γ (SReturn (Some e)) (jump_from Γ ReturnValue e').
  Proof.
    intros Ready Result W k k' m m' K M. unfold jump_from. cbn [site_of route].
    destruct (routes Γ ReturnValue) eqn:Route; cbn [jump_code]; tidy; [| | do 2 step_new];
      run Result; await_value V;
      pose proof (on_jump _ _ _ _ _ _ (received K M) _ Ready _ _ V) as Arrives;
        rewrite Route in Arrives;
      step_old; repeat first [exact Arrives | step_new].
  Qed.

  Lemma labeled_agrees Γ l body body' :
    statements (rerouting [BreakTo l] (fun _ => Plainly) Γ) body body' ->
    statements Γ (SLabeled l body) (SLabeled (own_label l) body').
  Proof.
    intros Body W k k' m m' K M. tidy. run Body. apply (with_targets _ _ _ _ _ _ _ _ _ K); auto.
    - intuition congruence.
    - intros [other | | |] ? ? ?; cbn; auto. rewrite Nat.eqb_sym. now destruct (l =? other).
    - intros [other | | |] ? [] ? ?; cbn [arrival ending unwind among existsb same_jump];
        rewrite ?own_is_no_arrival, ?own_labels_apart, 1?Nat.eqb_sym; auto;
          now destruct (l =? other).
    - intros W' Later. catch_up Later. intros n n' M. repeat apply conj.
      + intros ? ? _. both_stuck.
      + step_both. settle.
      + intros j [<- | []]%among_in _ ? ? _. cbn [ending arrival recorded unwind].
        rewrite !Nat.eqb_refl. settle.
  Qed.

  (** ** Switches *)

  Inductive cases Γ : switch_case -> switch_case -> Prop :=
  | same_case l values default body body' :
      statements Γ body body' ->
      cases Γ (Case l values default body) (Case (own_label l) values default body').

  Lemma find_case_among l cs :
    among (continues cs) (ContinueTo l) = if find_case l cs then true else false.
  Proof.
    induction cs as [| c cs IH]; simpl; [reflexivity |]. rewrite Nat.eqb_sym.
    now destruct (case_label c =? l).
  Qed.

  Lemma only_continues j cs : among (continues cs) j = true -> exists l, j = ContinueTo l.
  Proof. intros (c & <- & _)%among_in%in_map_iff. eauto. Qed.

  Lemma switch_agrees Γ e e' cs cs' :
    let inner := rerouting (continues cs) (fun _ => Plainly) Γ in
    expressions Γ e e' -> Forall2 (cases inner) cs cs' ->
    statements Γ (SSwitch e cs) (SSwitch e' cs').
  Proof.
    intros inner Subject Cases W k k'.
    assert (Find : forall l, options (cases inner) (find_case l cs) (find_case (own_label l) cs')).
    { intro. apply (all_find Cases). destruct 1. apply own_labels_apart. }
    assert (Exit : forall W, continuations W Γ k k' ->
      continuations W inner (SwitchExitSK cs :: k) (SwitchExitSK cs' :: k')).
    { clear W. induction W as [W Again] using by_fuel. intro K.
      apply (with_targets _ _ _ _ _ _ _ _ _ K); auto.
      - intuition congruence.
      - intros [| l | |] ? ? ?; cbn [ending unwind]; auto.
        rewrite find_case_among. now destruct (find_case l cs).
      - intros [| l | |] ? [] ? ?; cbn [arrival ending unwind]; auto.
        rewrite find_case_among. now destruct (Find l).
      - intros W' Later. catch_up Later. intros m m' M. repeat apply conj.
        + intros ? ? _. both_stuck.
        + step_both. settle.
        + intros j Among _ ? ? _. destruct (only_continues _ _ Among) as [l ->].
          rewrite find_case_among in Among. cbn [ending arrival recorded unwind].
          destruct (Find l) as [| ? ? [? ? ? ? ? Body]]; [easy |].
          tidy. run_using_fuel Body. now apply (right_now Again). }
    intros m m' K M. tidy. run Subject. await_value V. step_both.
    assert (Chosen : options (cases inner) (chosen_case v cs) (chosen_case v' cs')).
    { unfold chosen_case. destruct (all_find Cases (matches v) (matches v')); [| | now constructor].
      - destruct 1. now destruct V.
      - apply (all_find Cases). now destruct 1. }
    apply old_switches, new_switches. destruct Chosen as [| ? ? [? ? ? ? ? Body]]; [settle |].
    tidy. run Body. now apply Exit.
  Qed.

  (** ** Exceptions *)

  Inductive clauses Γ : catch -> catch -> Prop :=
  | same_clause guard thrown x body body' :
      statements Γ body body' ->
      clauses Γ (Catch guard thrown x body) (Catch guard (own thrown) (own x) body').

  Lemma try_catch_agrees Γ body body' cs cs' :
    statements Γ body body' -> Forall2 (clauses Γ) cs cs' ->
    statements Γ (STryCatch body cs) (STryCatch body' cs').
  Proof.
    intros Body Clauses W k k' m m' K M. tidy. run Body.
    apply (with_frames _ _ _ _ _ _ _ K eq_refl).
    intros W' Later. catch_up Later. intros n n' M.
    destruct (received K M) as [_ _ Exceptions Jumps].
    split.
    - intros ? ? _. both_stuck.
    - step_both. settle.
    - intros v v' V Object. cbn [unwind].
      induction Clauses as [| ? ? ? ? [guard] _ IH]; cbn [find_catch]; [now apply Exceptions |].
      rewrite (has_type_alike M guard same_supertypes V).
      destruct (has_type _ _ _ _); [settle | exact IH].
    - intros j Ready v v' V. specialize (Jumps j Ready v v' V). now destruct (routes Γ j), j.
  Qed.

  Lemma finalize_agrees Γ W f f' how how' k k' m m' : statements Γ f f' ->
    from_now W (fun W => forall m m', related Γ W m m' ->
      resume (classes old) how k m ≈[W] resume (classes new) how' k' m') ->
    given W Γ k k' m m' (finalize f how k m ≈[W] finalize f' how' k' m').
  Proof.
    intros Finalizer Resume K M. unfold finalize. tidy. run Finalizer. await_end. step_both.
    now apply (right_now Resume).
  Qed.

  (** A finalizer that stays cannot stand between a recorded jump and its target. *)
  Lemma try_finally_agrees Γ body body' f f' : may_record = false ->
    statements Γ body body' -> statements Γ f f' ->
    statements Γ (STryFinally body f) (STryFinally body' f').
  Proof.
    intros Never Body Finalizer W k k' m m' K M. tidy. run Body.
    apply (with_frames _ _ _ _ _ _ _ K eq_refl). intros W' Later. catch_up Later. intros n n' M.
    split.
    - intros ? ? _. both_stuck.
    - step_both. apply (finalize_agrees Γ); auto. intros ? Next ? ? ?. catch_up Next. unfold resume.
      settle.
    - intros v v' V Object. apply (finalize_agrees Γ); auto. intros ? Next. catch_up Next.
      intros ? ? M.
      unfold resume. tidy. step_both. now apply (received K M).
    - intros j Ready v v' V. pose proof (recording _ _ _ _ K Never j) as Plain. cbn [unwind].
      replace (recorded (routes Γ j) j v' n') with n' by now destruct (routes Γ j), j.
      apply (finalize_agrees Γ); auto. intros ? Next. catch_up Next. intros ? ? M.
      pose proof (on_jump _ _ _ _ _ _ (received K M) j Ready _ _ V) as Arrives.
      destruct (routes Γ j), j; try easy; cbn [ending arrival]; unfold resume; tidy; try step_both;
        exact Arrives.
  Qed.
End Control.
