(** * [switch] preserves the behaviour of every program whose cases can be compared

    The old [SwitchExitSK] stands for the labels around the running arm, with the loop if there is
    one. A [continue] to a case is a break to that case's arrival. *)

From Coq Require Import Lia.
From Lockstep Require Export SwitchTests.

Section Switch.
  Context `{setting} (Γ : context) (cs : list switch_case) (all : list arm) (k k' : continuation).
  Implicit Types (W : world).

  (** The context of the cases' bodies, which is ready for just the jumps that they make. *)
  Definition switching (vs : list value) :=
    Context (reserving vs Γ) (route (in_switch cs (length vs) Γ))
            (fun j => In (Jump j) (in_cases cs)).

  Hypothesis originals : map original all = cs.
  Hypothesis comparable :
    forall it, In it all -> Forall (fun c => is_comparable c = true) (case_values (original it)).
  Hypothesis others_ready :
    forall j, In (Jump j) (in_cases cs) -> among (continues cs) j = false -> ready Γ j.

  Definition bodies_agree (temporaries : nat) :=
    forall vs it, length vs = temporaries -> In it all ->
    statements (switching vs) (case_body (original it)) (code it).

  Lemma find_arm l :
    find_case l cs = option_map original (find (fun it => case_label (original it) =? l) all).
  Proof. rewrite <- originals. apply find_map. Qed.

  (** The frames around an arm agree with the old switch's if they handle each [continue] to it. *)
  Lemma arm_frames W vs outer inner : continuations W Γ k k' -> in_arm outer inner ->
    (forall table how m, (forall l, among (continues cs) (ContinueTo l) = true ->
                         foreign how <> Breaking (arrival_label l)) ->
       unwind table (foreign how) outer m = unwind table (foreign how) k' m) ->
    (forall W a m, a ≈[W] go Forward k' m -> a ≈[W] go Forward outer m) ->
    from_now W (fun W => forall l it m m', related (reserving vs Γ) W m m' ->
      In (Jump (ContinueTo l)) (in_cases cs) ->
      find (fun it => case_label (original it) =? l) all = Some it ->
      go (Exec (case_body (original it))) (SwitchExitSK cs :: k) m
      ≈[W] unwind (classes new) (Breaking (arrival_label l)) outer m') ->
    continuations W (switching vs) (SwitchExitSK cs :: k) inner.
  Proof.
    intros K%(continuations_inside _ _ _ _ _ (inside_reserving vs Γ)) Arm Passes Ends Continues.
    apply (with_targets _ _ (continues cs) (fun _ => AsBreak) _ _ _ _ _ K); auto.
    - intros table v m. split; [reflexivity |].
      rewrite (arm_lets_pass Arm _ (Throwing v)). now apply (Passes _ (Throwing v)).
    - intros [| l | |] ? ? ?; cbn [ending unwind]; auto. rewrite find_case_among.
      now destruct (find_case l cs).
    - intros j table way v m Other. destruct (arrival_foreign way j v) as [how Foreign].
      rewrite Foreign, (arm_lets_pass Arm). apply Passes. rewrite <- Foreign. intros l Own.
      destruct way, j; try discriminate; unfold arrival, own_label, arrival_label, guarded;
        intros [= ?]; try lia.
      replace l0 with l in Other by lia. congruence.
    - intros W' Later. catch_up Later. intros m m' M. repeat apply conj.
      + intros ? ? _. destruct Arm; step_both; is_stuck.
      + step_old. apply (arm_ends _ Arm), Ends. settle.
      + intros j Among Made ? ? _. destruct (only_continues _ _ Among) as [l ->].
        rewrite find_case_among in Among. cbn [ending arrival recorded unwind].
        rewrite find_arm in *.
        destruct (find _ all) eqn:Found; [| easy]. cbn [option_map]. tidy.
        change (Breaking (arrival_label l)) with (foreign (Breaking (2 + 2 * l))).
        rewrite (arm_lets_pass Arm).
        exact (right_now Continues _ _ _ _ M Made Found).
  Qed.

  Lemma continued_case_is_target l it : In (Jump (ContinueTo l)) (in_cases cs) ->
    (case_label (original it) =? l) = true -> is_target cs (original it) = true.
  Proof. intros Made <-%Nat.eqb_eq. now apply among_in, in_jumps. Qed.

  (** ** Without a loop *)

  Lemma by_value_agrees W v v' m m' : bodies_agree 1 -> existsb (has_two_entries cs) cs = false ->
    values W v v' -> continuations W Γ k k' -> related (reserving [v'] Γ) W m m' ->
    run_switch cs v k m ≈[W] go (Exec (by_value (reserved Γ) code all)) k' m'.
  Proof.
    intros Bodies Simple V K M. apply old_switches, (by_value_runs _ _ _ _ _ M comparable).
    replace (chosen_case v cs) with (chosen_case v' (map original all))
      by (rewrite originals; now destruct V).
    rewrite chosen_arm_is_the_case.
    destruct (chosen_arm v' all) as [it |] eqn:Chosen; [| cbn [option_map]; settle].
    intros inner Arm. cbn [option_map run_case].
    run (Bodies [v'] it eq_refl (chosen_arm_in _ _ _ Chosen)).
    apply (arm_frames _ _ _ _ K Arm); auto. intros ? _ l target ? ? _ Made [Among Label]%find_some.
    apply Bool.not_true_iff_false in Simple. destruct Simple. apply existsb_exists.
    exists (original target). unfold has_two_entries.
    rewrite (continued_case_is_target l) by assumption.
    rewrite <- originals. auto using in_map.
  Qed.

  (** ** With a loop *)

  Hypothesis numbers : forall it, In it all ->
    find (fun other => identical (number (position it)) (number (position other))) all = Some it.

  Notation ETrue := (EConstant (Bool true)).
  Notation turn :=
    (one_turn (S (reserved Γ)) all (filter (fun it => is_target cs (original it)) all)).

  Lemma leaves_loop W a case targets frame m : a ≈[W] go Forward k' m ->
    a ≈[W] go Forward (BlockSK [SBreak done] ::
                       arrival_frames case targets (LabelSK again :: WhileSK ETrue frame ::
                         LabelSK done :: k')) m.
  Proof. intro. do 3 step_new. rewrite unwind_arrivals by easy. now follow_jump. Qed.

  Lemma turn_agrees v : bodies_agree 2 -> forall W it m m', In it all ->
    continuations W Γ k k' -> related (reserving [v; number (position it)] Γ) W m m' ->
    go (Exec (case_body (original it))) (SwitchExitSK cs :: k) m
    ≈[W] go (Eval ETrue) (WhileConditionEK ETrue turn :: LabelSK done :: k') m'.
  Proof.
    intros Bodies W. induction W as [W Again] using by_fuel. intros it m m' Among K M.
    apply (turn_runs _ _ _ _ _ M). fold (number (position it)). rewrite (numbers it Among).
    intros inner Arm.
    run_using_fuel (Bodies [v; number (position it)] it eq_refl Among).
    apply (arm_frames _ _ _ _ K Arm); [| intros; now apply leaves_loop |].
    - intros table how ? Other. cbn [unwind]. rewrite unwind_arrivals; [now destruct how |].
      intros target [Listed _]%filter_In. apply Other, among_in. rewrite <- originals.
      unfold continues. rewrite map_map.
      now apply (in_map (fun it => ContinueTo (case_label (original it)))).
    - intros ? Later. catch_up Later. intros l target n n' M Made Found. cbn [unwind].
      destruct (find_some _ _ Found) as [Listed _].
      rewrite <- (find_filter _ _ _ (fun it => continued_case_is_target l it Made)) in Found.
      edestruct arrives as [outer ->]; [exact Found |]. unfold select. tidy. do 8 advance. step_new.
      rewrite unwind_arrivals by easy. follow_jump. step_new. now apply (right_now Again).
  Qed.

  Lemma by_number_agrees W v v' m m' : bodies_agree 2 ->
    values W v v' -> continuations W Γ k k' -> related (reserving [v'] Γ) W m m' ->
    run_switch cs v k m ≈[W] go (Exec (by_number (reserved Γ) cs all)) k' m'.
  Proof.
    intros Bodies V K M. unfold by_number. do 5 advance.
    apply old_switches, (by_value_runs _ _ _ _ _ M comparable).
    replace (chosen_case v cs) with (chosen_case v' (map original all))
      by (rewrite originals; now destruct V).
    rewrite chosen_arm_is_the_case.
    destruct (chosen_arm v' all) as [it |] eqn:Chosen; cbn [option_map run_case].
    - intros inner Arm. unfold select. do 5 advance. apply (arm_ends _ Arm). do 3 step_new.
      apply (turn_agrees v'); eauto using chosen_arm_in.
    - do 3 step_new. apply (turn_runs _ _ _ _ _ M).
      destruct (find _ all) eqn:Found; [| apply leaves_loop; settle].
      apply find_some in Found as [_ Same]. apply (Z.eqb_eq (-1) (Z.of_nat _)) in Same. lia.
  Qed.
End Switch.

Lemma to_tests_is_sound `{setting} :
  sound_on_switch switch_rewriting (fun c => is_comparable c = true).
Proof.
  intros e cs Subject Cases Γ Fits W k k' m m' K M. simpl in Fits.
  apply Forall_app in Fits as [Own [Values Fits]%Forall_app]. fold (in_cases cs) in Fits.
  unfold except in Fits. rewrite Forall_forall in Cases, Values, Fits.
  setoid_rewrite filter_In in Fits.
  set (all n := arms cs (map (rewrite_case switch_rewriting (in_switch cs n Γ)) cs)).
  pose proof (fun n => arms_of_cases (rewrite_case switch_rewriting (in_switch cs n Γ)) cs) as Arms.
  assert (Listed : forall n it, In it (all n) -> In (original it) cs).
  { intros n it ?. rewrite <- (proj1 (Arms n)). now apply in_map. }
  assert (Comparable : forall n it, In it (all n) ->
            Forall (fun c => is_comparable c = true) (case_values (original it))).
  { intros n it ?. apply Forall_forall. intros c ?.
    apply (Values (CaseValue c)), in_map, in_flat_map. eauto. }
  assert (Ready :
    forall j, In (Jump j) (in_cases cs) -> among (continues cs) j = false -> ready Γ j).
  { intros j ? Other. apply (Fits (Jump j)). now rewrite Other. }
  assert (Bodies : forall n, bodies_agree Γ cs (all n) n).
  { intros n vs it <- Among. rewrite (proj1 (proj2 (Arms _) it Among)). apply Listed in Among.
    specialize (Cases _ Among). destruct (original it) as [? ? ? body].
    apply (Cases (switching Γ cs vs)), Forall_forall. intros mention ?.
    assert (In mention (in_cases cs)) by (apply in_flat_map; eauto).
    specialize (Fits mention). destruct mention; simpl in *; auto. }
  specialize (Subject Γ Own). cbn [rewrite_statement on_switch switch_rewriting]. unfold to_tests.
  cbn [depth site_of]. tidy. step_new. run Subject. await_value V. step_old.
  apply reserve_none in M.
  do 2 advance. destruct (existsb _ cs) eqn:Form.
  - apply (by_number_agrees Γ cs (all 2)) with (v' := v'); eauto; apply Arms.
  - apply (by_value_agrees Γ cs (all 1)) with (v' := v'); eauto; apply Arms.
Qed.

Theorem switch_correct p : cases_are_comparable p = true -> equivalent p (switch p).
Proof.
  intro Comparable.
  apply (code_rewriting_equivalent _ p false (fun c => is_comparable c = true)); auto.
  - intros c. exact (proj1 (forallb_forall _ _) Comparable (CaseValue c)).
  - other_hooks_keep. apply to_tests_is_sound.
Qed.
