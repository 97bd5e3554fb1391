(** * A rewriting is right if it is right for each construct that it lowers

    [rewriting_equivalent] is the lemma that a pass reuses. The pass shows, for each of its hooks,
    that the result agrees with the construct if the parts agree; the rest is done here. *)

From Lockstep Require Export ControlAgrees Induction.

Section Soundness.
  Context `{setting} (r : rewriting) (good_value : constant -> Prop).
  Implicit Types (W : world) (Γ : context).

  (** What code may mention in the context [Γ]. *)
  Definition permitted Γ (it : mention) :=
    match it with
    | Closure f => forall x, In x (captures_of old f) -> ~ In x (unshared Γ)
    | Access from n => same_member from (on_lookup r from) n
    | CaseValue c => good_value c
    | Jump j => ready Γ j
    end.

  Notation fits Γ := (Forall (permitted Γ)).

  (** Code is sound if it agrees with its rewriting in every context that it fits. *)
  Definition sound_expression e :=
    forall Γ, fits Γ (in_expression e) -> expressions Γ e (rewrite_expression r Γ e).
  Definition sound_use use := forall Γ, fits Γ (in_use use) -> uses Γ use (rewrite_use r Γ use).
  Definition sound_statement s :=
    forall Γ, fits Γ (in_statement s) -> statements Γ s (rewrite_statement r Γ s).

  Definition sound_on_do := forall Γ c c' body body',
    expressions Γ c c' -> statements Γ body body' ->
    statements Γ (SLoop Do c body) (on_do r c' body').
  Definition sound_on_for := forall vs c updates body,
    Forall (fun it => sound_expression (snd it)) vs -> if_present sound_expression c ->
    Forall sound_expression updates -> sound_statement body ->
    sound_statement (SFor (For vs c updates body)).
  Definition sound_on_for_in := forall x e body,
    sound_expression e -> sound_statement body -> sound_statement (SForIn x e body).
  Definition sound_on_switch := forall e cs,
    sound_expression e -> Forall (fun c => sound_statement (case_body c)) cs ->
    sound_statement (SSwitch e cs).
  Definition sound_on_finally := forall body finalizer,
    sound_statement body -> sound_statement finalizer ->
    sound_statement (STryFinally body finalizer).

  (** ** Lists of parts *)

  Lemma all_sound {A B} Γ (sound : A -> Prop) (R : A -> B -> Prop) inside rewrite items :
    Forall sound items -> fits Γ (flat_map inside items) ->
    (forall it, sound it -> fits Γ (inside it) -> R it (rewrite it)) ->
    Forall2 R items (map rewrite items).
  Proof. induction 1; simpl; [auto |]. intros []%Forall_app ?. auto. Qed.

  Lemma all_expressions Γ es : Forall sound_expression es -> fits Γ (flat_map in_expression es) ->
    Forall2 (expressions Γ) es (map (rewrite_expression r Γ) es).
  Proof. intros. eapply all_sound; eauto. Qed.

  Lemma all_statements Γ ss : Forall sound_statement ss -> fits Γ (flat_map in_statement ss) ->
    Forall2 (statements Γ) ss (map (rewrite_statement r Γ) ss).
  Proof. intros. eapply all_sound; eauto. Qed.

  Lemma all_declarators Γ vs : Forall (fun it => sound_expression (snd it)) vs ->
    fits Γ (flat_map (fun '(_, e) => in_expression e) vs) ->
    Forall2 (declarators Γ) vs (map (fun '(x, e) => (own x, rewrite_expression r Γ e)) vs).
  Proof. intros. eapply all_sound; eauto. intros [] **. split; simpl; auto. Qed.

  Definition rewrite_case at_ '(Case l values default body) :=
    Case (own_label l) values default (rewrite_statement r at_ body).

  Lemma all_cases Γ cs :
    Forall (fun c => sound_statement (case_body c)) cs -> fits Γ (in_cases cs) ->
    Forall2 (cases Γ) cs (map (rewrite_case Γ) cs).
  Proof. intros. eapply all_sound; eauto. intros [] **. constructor; auto. Qed.

  Lemma sound_condition Γ c : if_present sound_expression c -> fits Γ (in_option in_expression c) ->
    expressions Γ (or_true c) (or_true (option_map (rewrite_expression r Γ) c)).
  Proof. destruct c; simpl; auto using true_agrees. Qed.

  Lemma fits_rerouting Γ jumps how all :
    fits Γ (except jumps all) -> fits (rerouting jumps how Γ) all.
  Proof.
    unfold except. rewrite !Forall_forall. setoid_rewrite filter_In. intros Fits it Mentioned.
    specialize (Fits it). destruct it; simpl in *; auto. destruct (among jumps j); auto.
  Qed.
End Soundness.

(** Splits what is known to fit into the parts of a construct. *)
Ltac split_fits :=
  repeat match goal with
  | H : Forall (permitted _ _ _) _ |- _ =>
      first [apply Forall_app in H as [] | apply Forall_cons_iff in H as [H _]]
  end.

(** ** The hooks that change nothing are sound *)

Section Kept.
  Context `{setting} (r : rewriting) (good_value : constant -> Prop).

  Lemma kept_do : on_do r = SLoop Do -> sound_on_do r.
  Proof. intros Kept Γ **. rewrite Kept. now apply do_agrees. Qed.

  Lemma kept_for : on_for r = keep_for -> sound_on_for r good_value.
  Proof.
    intros Kept vs c updates body ? ? ? ? Γ Fits. simpl in *. rewrite Kept. split_fits.
    apply for_agrees; eauto using all_declarators, all_expressions, sound_condition.
  Qed.

  Lemma kept_for_in :
    on_for_in r = keep_for_in -> (forall n, same_member Instance Instance n) ->
    sound_on_for_in r good_value.
  Proof.
    intros Kept Same x e body ? ? Γ Fits. simpl in *. rewrite Kept. split_fits.
    apply for_in_agrees; auto.
  Qed.

  Lemma kept_switch : on_switch r = keep_switch -> sound_on_switch r good_value.
  Proof.
    intros Kept e cs ? ? Γ Fits. simpl in *. rewrite Kept. split_fits.
    apply switch_agrees; [auto |].
    apply (all_cases r good_value (rerouting _ _ Γ)); auto using fits_rerouting.
  Qed.

  Lemma kept_finally :
    on_finally r = keep_finally -> may_record = false -> sound_on_finally r good_value.
  Proof.
    intros Kept Never body finalizer ? ? Γ Fits. simpl in *. rewrite Kept. split_fits.
    apply try_finally_agrees; auto.
  Qed.
End Kept.

(** What a pass must show. *)
Record sound_hooks `{setting} (r : rewriting) (good_value : constant -> Prop) : Prop := {
  same_instance_members : forall n, same_member Instance Instance n;
  use_is_sound : forall Γ use use', uses Γ use use' -> uses Γ use (on_use r use');
  do_is_sound : sound_on_do r;
  for_is_sound : sound_on_for r good_value;
  for_in_is_sound : sound_on_for_in r good_value;
  switch_is_sound : sound_on_switch r good_value;
  finally_is_sound : sound_on_finally r good_value
}.

(** ** All code is sound *)

Section AllCode.
  Context `{setting} (r : rewriting) (good_value : constant -> Prop).
  Hypothesis hooks : sound_hooks r good_value.

  Notation sound_expression := (sound_expression r good_value).
  Notation sound_use := (sound_use r good_value).
  Notation sound_statement := (sound_statement r good_value).

  Notation parts_of_expression := (parts_of_expression sound_expression sound_use sound_statement).
  Notation parts_of_use := (parts_of_use sound_expression sound_statement).
  Notation parts_of_statement := (parts_of_statement sound_expression sound_use sound_statement).

  Ltac begin Γ := intros Γ Fits; simpl in Fits |- *; split_fits.

  Lemma closure_agrees (Γ : context) (W : world) f m m'
      (next next' : value -> memory -> transition) :
    permitted r good_value Γ (Closure f) -> related Γ W m m' ->
    from_now W (fun W =>
      forall v v' m m', values W v v' -> related Γ W m m' -> next v m ≈[W] next' v' m') ->
    (let (v, m) := close f (captures_of old f) m in next v m)
    ≈[W] (let (v', m') := close f (captures_of new f) m' in next' v' m').
  Proof.
    intros Free M Next. rewrite same_captures. grow (close_alike f _ M Free) as [].
    now apply (right_now Next).
  Qed.

  Lemma expression_is_sound e : parts_of_expression e -> sound_expression e.
  Proof.
    destruct e; intro Parts; simpl in Parts; begin Γ; intros W k k' m m' K M; tidy.
    - settle.
    - destruct (read_alike M x); settle.
    - rewrite same_initializers.
      destruct (static_alike M field) as [| ? ? []], (nth_error (static_initializers old) field)
        as [[] |];
        try settle; apply (enter_agrees Γ); auto; await_value ?; step_both; settle.
    - settle.
    - apply (closure_agrees Γ); auto. intros ? Later. catch_up Later. intros. settle.
    - destruct Parts as [Statements Result]. apply (block_agrees Γ); eauto using all_statements.
      await_end. step_both. eapply evaluate; eauto.
    - destruct (read_alike M exception); settle.
    - destruct Parts. apply (operand_agrees Γ); auto. apply hooks; auto.
    - apply (operands_agree Γ); eauto using all_expressions.
      apply application_agrees; [apply hooks |]. intros from n.
      apply (fun All => proj1 (Forall_forall (permitted r good_value Γ) _) All (Access from n)).
      assumption.
  Qed.

  Lemma use_is_sound_inside use : parts_of_use use -> sound_use use.
  Proof.
    destruct use; intro Parts; simpl in Parts; try destruct Parts; begin Γ;
      intros W v v' k k' m m' V K M; tidy;
      rewrite ?(is_null_alike V), ?(has_type_alike M _ same_supertypes V); try settle.
    - eapply evaluate; eauto with alike.
    - now apply (property_get_agrees Γ).
    - by_truth V; settle.
    - by_truth V; [eapply evaluate; eauto | settle].
    - by_truth V; [settle | eapply evaluate; eauto].
    - by_truth V; eapply evaluate; eauto.
    - destruct (is_null v); settle.
    - destruct (has_type _ _ _ _); settle.
    - destruct (read_alike M 0 : options _ _ (read 0 m')); [is_stuck |].
      tidy. apply (store_field_agrees Γ); eauto with agree.
    - by_truth V; [| destruct no; [| settle]]; eapply execute; eauto.
  Qed.

  Lemma statement_is_sound s : parts_of_statement s -> sound_statement s.
  Proof.
    destruct s as [| | | | [] | [] | | | | | | [] | |]; intro Parts; simpl in Parts;
      try (apply hooks; apply Parts); begin Γ.
    - intros W **. settle.
    - intros W **. destruct Parts. tidy. apply (operand_agrees Γ); auto. apply hooks; auto.
    - intros W **. tidy. apply (block_agrees Γ); eauto using all_statements.
    - intros W k k' m m' K M. tidy. apply (closure_agrees Γ); auto with alike.
      intros ? Later. catch_up Later. intros. settle.
    - intros W **. destruct Parts. apply (while_agrees Γ); auto.
    - destruct Parts. apply (do_is_sound _ _ hooks); auto.
    - apply labeled_agrees, (Parts (rerouting _ _ Γ)). now apply fits_rerouting.
    - now apply jump_agrees.
    - now apply jump_agrees.
    - apply return_agrees; auto.
    - now apply jump_agrees.
    - destruct Parts. apply try_catch_agrees; [auto |]. eapply all_sound; eauto.
      intros [] **. constructor; auto.
  Qed.

  Lemma all_code_is_sound s : sound_statement s.
  Proof.
    apply (syntax_induction sound_expression sound_use sound_statement);
      auto using expression_is_sound, use_is_sound_inside, statement_is_sound.
  Qed.

  (** ** Calls agree, and so do the programs *)

  Hypothesis rewritten : functions new = map (rewrite_function r) (functions old).
  Hypothesis same_main : main new = main old.
  Hypothesis all_permitted : forall private,
    Forall (permitted r good_value (function_context private)) (in_program old).

  Lemma exit_frames (W : world) (Γ : context) ρ ρ' k k' :
    scopes own Γ W ρ ρ' -> from_now W (receivers Γ k k') ->
    from_now W (receivers (function_context (held Γ)) (ExitSK ρ :: k) (ExitSK ρ' :: k')).
  Proof.
    intros Callers Receivers W' Later. catch_up Later. intros m m' M.
    destruct (right_now Receivers _ _
                (restore_alike (P := Γ) _ _ _ _ _ (their_heaps _ _ _ _ _ M) Callers))
      as [Values _ Exceptions _].
    split.
    - intros ? ? _. both_stuck.
    - step_both. unfold exit. tidy. apply Values. constructor.
    - exact Exceptions.
    - intros [] _ v v' V; cbn [function_context routes ending arrival recorded unwind];
        try is_stuck;
        unfold exit; tidy; apply Values; auto with alike.
  Qed.

  Lemma all_calls_agree W : calls_agree W.
  Proof.
    induction W as [W Again] using by_fuel. intros Γ f h bs bs' vs vs' k k' m m' Receivers M Bs Vs.
    unfold enter. rewrite rewritten, nth_error_map.
    destruct (nth_error (functions old) f) as [code |] eqn:Code; [| is_stuck].
    cbn [option_map rewrite_function parameters captures function_body].
    rewrite map_length, (all_length Vs). destruct (_ =? _); [tidy | is_stuck].
    assert (Body : statements (function_context (held Γ)) (function_body code)
                              (rewrite_statement r outermost (function_body code))).
    { apply (all_code_is_sound _ (function_context _)). eapply incl_Forall, all_permitted.
      intros it ?. apply in_flat_map. eauto using nth_error_In. }
    pose proof (their_scopes _ _ _ _ _ M).
    pose proof (call_alike h (captures code) _ _ (parameters code) _ _ M Bs Vs).
    run_using_fuel Body. split; auto using exit_frames.
  Qed.

  Notation at_top := (function_context (fun _ => None)).

  Lemma report_continuations W :
    continuations W at_top [ExpressionsEK ExitWithUncaughtA [] []]
      [ExpressionsEK ExitWithUncaughtA [] []].
  Proof.
    split; [| intros ? _; apply all_calls_agree | reflexivity]. apply report_frames.
    intros W' _ m m' M v v' V. do 3 step_both. destruct V as [[] |]; tidy; apply stop_agrees, M.
  Qed.

  Lemma empty_continuations W : continuations W at_top [] [].
  Proof.
    split; [| intros ? _; apply all_calls_agree | reflexivity]. intros W' _ m m' M. split.
    - intros ? ? _. do 2 step_both. apply stop_agrees, M.
    - do 2 step_both. apply stop_agrees, M.
    - intros v v' V _. cbn [unwind]. unfold uncaught. tidy. step_both.
      apply (concatenate_agrees at_top); auto using report_continuations with alike. apply hooks.
    - intros [] _ ? ? _; exact (stuck _ _ _ _ M).
  Qed.

  Theorem rewriting_equivalent : equivalent old new.
  Proof.
    apply agreeing_equivalent. intro n. unfold start. rewrite same_main, same_initializers.
    apply (agrees_as_states (World n (fun _ _ => False))). step_both.
    apply (enter_agrees at_top); auto using empty_continuations. apply empty_alike.
  Qed.
End AllCode.

(** ** Passes that leave the classes alone *)

Lemma captures_rewritten r table p f :
  captures_of (rewrite_with_classes r table p) f = map own (captures_of p f).
Proof. unfold captures_of. simpl. now rewrite <- (map_nth (map own)), !map_map. Qed.

Definition rewriting_code (r : rewriting) (p : program) (records : bool) : setting :=
  Build_setting p (rewrite_program r p) records eq_refl (fun _ => eq_refl) eq_refl
                (captures_rewritten r _ p).

Corollary code_rewriting_equivalent r p records (good_value : constant -> Prop) :
  (forall from, on_lookup r from = from) ->
  (forall c, In (CaseValue c) (in_program p) -> good_value c) ->
  @sound_hooks (rewriting_code r p records) r good_value -> equivalent p (rewrite_program r p).
Proof.
  intros Lookups Values Hooks. apply (@rewriting_equivalent _ r good_value Hooks); try reflexivity.
  intro. apply Forall_forall. intros [] ?; simpl; auto. now rewrite Lookups.
Qed.

(** Proves the claims for the hooks that change nothing, and leaves the others. *)
Ltac other_hooks_keep :=
  split; [easy | try (intros ? ? ? Uses; exact Uses) | try now apply kept_do
         | try now apply kept_for | try now apply kept_for_in | try now apply kept_switch
         | try now apply kept_finally].
