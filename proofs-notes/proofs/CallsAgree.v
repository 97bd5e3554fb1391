(** * Calls, properties and operand lists agree with themselves *)

From Lockstep Require Export Stepping.

Section Calls.
  Context `{setting} (Γ : context).
  Implicit Types (W : world).

  Notation given W k k' m m' claim := (continuations W Γ k k' -> related Γ W m m' -> claim).
  Notation alike W := (Forall2 (values W)).

  Lemma enter_agrees W f h bs bs' vs vs' k k' m m' :
    given W k k' m m' (Forall2 (bindings_alike W) bs bs' -> alike W vs vs' ->
                       enter old f h bs vs k m ≈[W] enter new f h bs' vs' k' m').
  Proof. intros [? Calls _]. now apply (right_now Calls). Qed.

  Lemma result_frames W v v' k k' : values W v v' ->
    continuations W Γ k k' -> continuations W Γ (ResultEK v :: k) (ResultEK v' :: k').
  Proof. intros. await_value _. step_both. settle. Qed.
  Hint Resolve enter_agrees result_frames : agree.

  Lemma call_value_agrees W f f' vs vs' k k' m m' : values W f f' -> alike W vs vs' ->
    given W k k' m m' (call_value old f vs k m ≈[W] call_value new f' vs' k' m').
  Proof.
    intros Callee ? K M. unfold call_value.
    by_cell M Callee; settle.
  Qed.

  Lemma call_frames W vs vs' k k' : alike W vs vs' ->
    continuations W Γ k k' -> continuations W Γ (CallEK vs :: k) (CallEK vs' :: k').
  Proof. intros. await_value ?. step_both. now apply call_value_agrees. Qed.

  Lemma new_cell_agrees W c c' k k' m m' : cells W c c' -> given W k k' m m'
    (go (ValuePassing (Reference (fresh m))) k (allocate c m)
     ≈[W] go (ValuePassing (Reference (fresh m'))) k' (allocate c' m')).
  Proof. intros Cells K M. grow (new_reference M _ _ Cells) as []. settle. Qed.
  Hint Resolve call_value_agrees call_frames new_cell_agrees : agree.

  Lemma perform_agrees W e e' k k' m m' :
    effects own Γ W e e' -> given W k k' m m' (perform e k m ≈[W] perform e' k' m').
  Proof.
    intros [| ? ? ? ? Done | ? ? ? ? Done] K M; cbn [perform]; [| grow Done as [] ..]; settle.
  Qed.

  Lemma get_member_agrees W it h v v' k k' m m' : values W v v' ->
    given W k k' m m' (get_member old it h v k m ≈[W] get_member new it h v' k' m').
  Proof.
    intros V K M. unfold get_member. destruct it as [offset | |]; try settle.
    destruct (cell_of_alike M V) as [| ? ? [| ? ? ? Fields | | | | |]]; try settle.
    destruct (all_nth_error Fields offset); settle.
  Qed.
  Hint Resolve get_member_agrees : agree.

  Lemma property_get_agrees W from from' n v v' k k' m m' :
    same_member from from' n -> values W v v' ->
    given W k k' m m' (property_get old from n v k m ≈[W] property_get new from' n v' k' m').
  Proof.
    intros Same V K M. unfold property_get. rewrite (find_member_alike M Same V). tidy.
    destruct (find_member _ _ _ _ _); [settle | | destruct (String.eqb _ _); settle].
    apply perform_agrees; auto using list_getter_alike.
  Qed.

  Lemma store_field_agrees W o o' offset v v' next next' k k' m m' :
    values W o o' -> values W v v' -> related Γ W m m' ->
    (forall m m', related Γ W m m' -> go next k m ≈[W] go next' k' m') ->
    store_field o offset v next k m ≈[W] store_field o' offset v' next' k' m'.
  Proof.
    intros Object V M Next. unfold store_field.
    by_cell M Object; try is_stuck.
    apply Next. auto with alike.
  Qed.

  Lemma property_set_agrees W from from' n o o' v v' k k' m m' :
    same_member from from' n -> values W o o' -> values W v v' ->
    given W k k' m m' (property_set old from n o v k m ≈[W] property_set new from' n o' v' k' m').
  Proof.
    intros Same Object V K M. unfold property_set. rewrite (find_member_alike M Same Object). tidy.
    destruct (find_member _ _ _ _ _) as [[] | |]; try settle.
    tidy. apply store_field_agrees; eauto with agree.
  Qed.

  Lemma invoke_agrees W from from' n v v' vs vs' k k' m m' :
    same_member from from' n -> values W v v' -> alike W vs vs' ->
    given W k k' m m' (invoke old from n v vs k m ≈[W] invoke new from' n v' vs' k' m').
  Proof.
    intros Same V Vs K M. unfold invoke.
    rewrite (find_member_alike M Same V), (primitive_alike M n V Vs).
    destruct (find_member _ _ _ _ _) as [[] | |]; try settle.
    - destruct (primitive _ _ _); [settle |]. apply perform_agrees; auto using list_method_alike.
    - destruct (String.eqb _ _); settle.
  Qed.

  (** The rules themselves look up [toString], [==] and the members of an iterator. *)
  Hypothesis same_instance_members : forall n, same_member Instance Instance n.

  Lemma concatenate_agrees parts : forall W joined parts' k k' m m', alike W parts parts' ->
    given W k k' m m' (concatenate old joined parts k m ≈[W] concatenate new joined parts' k' m').
  Proof.
    induction parts as [| part parts IH]; inversion_clear 1 as [| ? ? ? ? Part Parts];
      intros K M; cbn [concatenate]; [settle |].
    destruct Part; [destruct (text_of c); [now apply IH | is_stuck] |].
    apply invoke_agrees; auto with alike. await_value [[] |]; step_both; try is_stuck. now apply IH.
  Qed.

  Lemma construct_agrees W c f vs vs' k k' m m' : alike W vs vs' ->
    given W k k' m m' (construct old c f vs k m ≈[W] construct new c f vs' k' m').
  Proof.
    intros ? K M. unfold construct. rewrite same_sizes. set (fields := repeat _ _).
    assert (Blank : cells W (InstanceCell c fields) (InstanceCell c fields))
      by (unfold fields; auto with alike).
    grow (new_reference M _ _ Blank) as []. settle.
  Qed.

  Lemma application_agrees r use :
    (forall from n, In (Access from n) (in_application use) ->
       same_member from (on_lookup r from) n) ->
    applications Γ use (rewrite_application r use).
  Proof.
    intros Same W vs vs' k k' m m' Vs K M. destruct use; cbn [rewrite_application]; simpl in Same;
      tidy; try settle; auto using construct_agrees, concatenate_agrees.
    - destruct Vs; tidy; [is_stuck | apply invoke_agrees; auto].
    - destruct Vs; settle.
    - destruct Vs as [| ? ? ? ? ? [| ? ? ? ? ? []]]; try is_stuck. apply property_set_agrees; auto.
    - destruct Vs as [| ? ? ? ? A [| ? ? ? ? B []]]; try is_stuck. tidy.
      rewrite (is_null_alike A), (is_null_alike B), (identical_alike M A B).
      destruct (_ || _)%bool; [settle | apply invoke_agrees; auto with alike].
    - destruct Vs as [| ? ? ? ? ? [| ? ? ? ? ? []]]; settle.
    - destruct Vs as [| ? ? ? ? [[] |] []]; settle.
    - destruct Vs as [| ? ? ? ? [[] |] []]; try is_stuck. tidy. apply stop_agrees, M.
  Qed.

  (** ** Operand lists *)

  (** Nothing gets past the frame that reports an uncaught exception. *)
  Lemma report_frames W done done' rest rest' k k' :
    let inner := ExpressionsEK ExitWithUncaughtA done rest :: k in
    let inner' := ExpressionsEK ExitWithUncaughtA done' rest' :: k' in
    from_now W (fun W => forall m m', related Γ W m m' -> take_values W inner inner' m m') ->
    from_now W (receivers Γ inner inner').
  Proof.
    intros inner inner' Values W' Later m m' M. subst inner inner'.
    split; [now apply Values | both_stuck | |].
    - intros ? ? _ _. cbn [unwind]. is_stuck.
    - intros j _ ? ? _. cbn [unwind]. apply stop_agrees. rewrite recorded_silent. apply M.
  Qed.

  Lemma operands_agree r use es es' :
    applications Γ use (rewrite_application r use) -> Forall2 (expressions Γ) es es' ->
    forall W done done' k k' m m', alike W done done' -> given W k k' m m'
      (go (EvalList use done es) k m
      ≈[W] go (EvalList (rewrite_application r use) done' es') k' m').
  Proof.
    intro Use. induction 1 as [| e e' es es' Operand _ IH]; intros W done done' k k' m m' Done K M;
      step_both; [step_both; now apply Use |].
    run Operand. set (inner := _ :: k). set (inner' := _ :: k').
    assert (Next :
      from_now W (fun W => forall m m', related Γ W m m' -> take_values W inner inner' m m')).
    { intros W' Later; catch_up Later. intros ? ? ? ? ? ?. subst inner inner'. step_both.
      apply IH; auto with alike. }
    subst inner inner'.
    destruct use; try (await_value ?; now apply (right_now Next)).
    now apply (with_frames _ _ _ _ _ _ _ K), report_frames.
  Qed.
End Calls.

#[export] Hint Resolve enter_agrees result_frames : agree.
