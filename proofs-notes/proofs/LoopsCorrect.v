(** * [loops] preserves the behaviour of every program

    There are three rewritings: of [do], of a [for] whose variables no closure captures, and of a
    [for] that needs variables of its own in each iteration. *)

From Coq Require Import Lia.
From Lockstep Require Export Unshared.

Section Loops.
  Context `{setting}.
  Implicit Types (W : world) (Γ : context).

  Notation ETrue := (EConstant (Bool true)).

  Lemma do_to_while_agrees Γ c c' body body' : expressions Γ c c' -> statements Γ body body' ->
    statements Γ (SLoop Do c body) (do_to_while c' body').
  Proof.
    intros Condition Body W k k' m m' K M. unfold do_to_while, leave_unless. tidy. apply new_steps.
    revert m m' K M. induction W as [W Again] using by_fuel. intros m m' K M.
    tidy. proceed. run_using_fuel Body. await_end. step_old. proceed. run Condition.
    await_value V. step_both. by_truth V; [| proceed; settle].
    advance. apply new_steps. exact (right_now Again _ _ K M).
  Qed.

  (** The updates run as statements, and then both sides go on to the test. *)
  Lemma updates_agree Γ Γ' loop k k' inner' updates updates' :
    inside Γ' Γ -> Forall2 (expressions Γ') updates updates' ->
    (forall table how m, unwind table (foreign how) inner' m = unwind table (foreign how) k' m) ->
    forall W m m', continuations W Γ k k' -> related Γ' W m m' ->
    from_now W (fun W => forall m m', continuations W Γ k k' -> related Γ' W m m' ->
                         test_for loop k m ≈[W] go Forward inner' m') ->
    for_update loop updates k m ≈[W] continue_block (map SExpression updates') inner' m'.
  Proof.
    intros Inside Updates Passes.
    induction Updates as [| ? ? ? ? Update _ IH]; intros W m m' K M Test.
    - exact (right_now Test _ _ K M).
    - cbn [map]. tidy. proceed. run Update. await_value _. step_both. step_new. now apply IH.
  Qed.

  (** ** Shared variables *)

  Lemma shared_loop_agrees Γ declared vs c c' updates updates' body body' k k' :
    let Γ' := unsharing declared Γ in
    incl (map fst vs) declared -> expressions Γ' (or_true c) c' ->
    Forall2 (expressions Γ') updates updates' -> statements Γ' body body' ->
    forall W m m', continuations W Γ k k' -> related Γ' W m m' ->
    test_for (For vs c updates body) k m
    ≈[W] test_while c' (SBlock (body' :: map SExpression updates')) k' m'.
  Proof.
    intros Γ' Declared Condition Updates Body W. subst Γ'. induction W as [W Again] using by_fuel.
    intros m m' K M. tidy. run Condition. await_value V. step_both.
    by_truth V; [| apply unsharing_means in M as []; settle].
    proceed. run_using_fuel Body. await_end. step_both. cbn [for_next].
    destruct (copies_are_the_same (map fst vs) _ _ M) as (copies & -> & Copied).
    { apply unsharing_means in M as []. auto. }
    tidy. apply (updates_agree Γ (unsharing declared Γ) _ _ k'); auto with contexts.
    intros ? Later ? ? Next Now. apply new_steps. exact (Again _ Later _ _ Next Now).
  Qed.

  Lemma shared_variables_agree r good_value Γ vs c updates body :
    let sound_expression := sound_expression r good_value in
    let rewrite := rewrite_expression r Γ in
    Forall (fun it => sound_expression (snd it)) vs -> if_present sound_expression c ->
    Forall sound_expression updates -> sound_statement r good_value body ->
    Forall (permitted r good_value Γ) (in_statement (SFor (For vs c updates body))) ->
    needs_own_variables old (For vs c updates body) = false ->
    statements Γ (SFor (For vs c updates body))
      (with_shared_variables
        (For (map (fun '(x, e) => (own x, rewrite e)) vs) (option_map rewrite c)
                                  (map rewrite updates) (rewrite_statement r Γ body))).
  Proof.
    intros sound rewrite Values Condition Updates Body [Fits Rest]%Forall_app Free W k k' m m' K M.
    cbn [with_shared_variables needs_own_variables] in *. tidy.
    assert (Start : related (unsharing [] Γ) W m m') by now apply unsharing_means.
    assert (Covers : incl (map fst vs) (map fst vs ++ [])) by auto with datatypes.
    (* The loop keeps all of its variables, while fewer and fewer are left to declare. *)
    clear M. revert W m m' K Start Values Fits Free Covers.
    generalize vs at 4 7 as all, (@nil slot) as declared.
    induction vs as [| [x e] vs IH]; intros all declared W m m' K M Values Fits Free Covers;
      simpl in Fits, Free.
    - apply (fits_unsharing _ _ _ _ _ Free) in Rest. split_fits. cbn [map declarations app]. tidy.
      apply old_steps, new_steps. cbn [step exec forward].
      apply (shared_loop_agrees Γ declared); auto.
      + now apply (sound_condition r good_value (unsharing _ Γ)).
      + now apply (all_expressions r good_value (unsharing _ Γ)).
      + now apply (Body (unsharing _ Γ)).
    - apply Bool.orb_false_iff in Free as [Here Free]. apply Forall_app in Fits as [Own Fits].
      apply Forall_cons_iff in Values as [Value Values].
      cbn [map declarations app]. tidy. step_both.
      run (Value (unsharing _ Γ) (fits_unsharing _ _ _ _ _ Here Own)). await_value ?.
      do 2 step_both.
      apply (IH all (x :: declared)); auto using declare_unshared.
      intros y Among%Covers. simpl in Among. rewrite in_app_iff in *. simpl. tauto.
  Qed.

  (** ** Variables of its own in each iteration *)

  Section OwnVariables.
    Variables (Γ : context) (k k' : continuation).
    Notation first := (reserved Γ).

    (** In what follows [vs] are the old declarations, and [vs'] the new ones. *)
    Definition same_slots (vs vs' : list (slot * expression)) :=
      Forall2 (fun a b => fst b = own (fst a)) vs vs'.

    Lemma blanks_run W rest inner m a vs' : forall before m',
      related (reserving before Γ) W m m' ->
      (forall m', related (reserving (before ++ repeat (Constant Null) (length vs')) Γ) W m m' ->
                  a ≈[W] continue_block rest inner m') ->
      a ≈[W] continue_block (blanks (length before + first) vs' ++ rest) inner m'.
    Proof.
      induction vs' as [| ? vs' IH]; intros before m' M Next; [apply Next; now rewrite app_nil_r |].
      cbn [blanks numbered app]. tidy. do 4 advance.
      specialize (IH _ _ M). rewrite last_length, <- app_assoc in IH. now apply IH.
    Qed.

    (** At the end of the body the old loop reads its variables, and the new one saves them. *)
    Lemma saves_run W inner m a vs vs' : same_slots vs vs' -> forall before olds m',
      length olds = length vs -> related (reserving (before ++ olds) Γ) W m m' ->
      match read_all (map fst vs) m with
      | None => a = stop Stuck m
      | Some copies =>
        forall copies' m', Forall2 (values W) copies copies' -> length copies' = length vs ->
          related (reserving (before ++ copies') Γ) W m m' -> a ≈[W] go Forward inner m'
      end ->
      a ≈[W] continue_block (saves (length before + first) vs') inner m'.
    Proof.
      induction 1 as [| [x ?] [? ?] vs vs' Slot _ IH]; intros before [| o olds] m' Length M Next;
        try discriminate; [exact (Next [] _ (Forall2_nil _) eq_refl M) |].
        injection Length as Length.
      simpl in Slot, Next. subst. cbn [saves numbered fst]. tidy. do 3 step_new.
      destruct (read_alike M x) as [| v v' V]; [subst; is_stuck |]. tidy. do 3 step_new.
      apply (fun M => assign_temporary (length before) v' M) in M;
        [| rewrite app_length; simpl; lia].
      replace (replace _ _ _) with ((before ++ [v']) ++ olds) in M
        by (clear; induction before; simpl; congruence).
      specialize (IH _ _ _ Length M). rewrite last_length in IH. apply IH.
      destruct (read_all _ _); [| assumption]. intros copies' ? ? ?. rewrite <- app_assoc.
      apply (Next (v' :: copies')); simpl; auto.
    Qed.

    (** In a later turn the declarations take the saved values, which are the old loop's copies. *)
    Lemma renewals_run W rest inner a vs vs' :
      same_slots vs vs' -> forall before copies copies' m m',
      let all := Constant (Bool false) :: before ++ copies' in
      Forall2 (values W) copies copies' -> length copies' = length vs ->
      related (reserving all Γ) W m m' ->
      (forall m', related (reserving all Γ) W (declare_all (map fst vs) copies m) m' ->
                  a ≈[W] continue_block rest inner m') ->
      a ≈[W] continue_block (renewals first (S (length before) + first) vs' ++ rest) inner m'.
    Proof.
      induction 1 as [| [x ?] [? ?] vs vs' Slot _ IH]; intros before copies copies' m m' all Copies;
        subst all; destruct Copies as [| v v' copies copies' V Copies]; intros Length M Next;
        try discriminate; [now apply Next |]. injection Length as Length.
      simpl in Slot. subst. cbn [renewals numbered app]. tidy. do 4 advance.
      apply (new_reads (S (length before)) _ _ M); [simpl; rewrite app_length; simpl; lia |].
      cbn [nth]. rewrite nth_middle. do 2 step_new.
      specialize (IH (before ++ [v']) copies copies' (declare x v m)).
      rewrite last_length, <- app_assoc in IH. apply IH; auto with alike.
    Qed.

    (** In the first turn they evaluate their initializers. *)
    Lemma first_declarations_agree saved loop rest inner' vs vs' :
      let Γ' := reserving (Constant (Bool true) :: saved) Γ in
      Forall2 (declarators Γ') vs vs' ->
      (forall table how m, unwind table (foreign how) inner' m = unwind table (foreign how) k' m) ->
      forall n W m m', continuations W Γ k k' -> related Γ' W m m' ->
      from_now W (fun W => forall m m', continuations W Γ k k' -> related Γ' W m m' ->
                           test_for loop k m ≈[W] continue_block rest inner' m') ->
      continue_block (declarations vs) (ForVariablesSK loop :: k) m
      ≈[W] continue_block (renewals first n vs' ++ rest) inner' m'.
    Proof.
      intros Γ' Values Passes. subst Γ'.
      induction Values as [| [x e] [? e'] vs vs' [Slot Value] _ IH]; intros n W m m' K M Test.
      - cbn [declarations map]. tidy. apply old_steps. now apply (right_now Test).
      - simpl in Slot, Value. subst. cbn [declarations map renewals numbered app]. tidy. step_old.
        proceed.
        run Value. await_value ?. do 2 step_both. apply IH; auto with alike.
    Qed.

    Variables (vs vs' : list (slot * expression)) (c c' : option expression).
    Variables (updates updates' : list expression) (body body' : statement).

    (** The parts agree whatever the temporaries hold. *)
    Hypothesis parts : forall flag saved, length saved = length vs ->
      let Γ' := reserving (flag :: saved) Γ in
      Forall2 (declarators Γ') vs vs' /\ options (expressions Γ') c c' /\
      Forall2 (expressions Γ') updates updates' /\ statements Γ' body body'.

    Lemma slots : same_slots vs vs'.
    Proof.
      destruct (parts Null (repeat (Constant Null) (length vs)) (repeat_length _ _)) as [All _].
      apply (all_weaken All). now intros ? ? [].
    Qed.

    Let rest := listed (option_map leave_unless c') ++ body' :: saves (S first) vs'.
    Let turn := SBlock (renewals first (S first) vs' ++ update_unless first updates' :: rest).
    Let in_loop := WhileSK ETrue turn :: LabelSK done :: k'.

    (** From the test of one turn to that of the next. *)
    Lemma turns_agree W : forall saved m m', length saved = length vs -> continuations W Γ k k' ->
      related (reserving (Constant (Bool false) :: saved) Γ) W m m' ->
      test_for (For vs c updates body) k m ≈[W] continue_block rest in_loop m'.
    Proof.
      induction W as [W Again] using by_fuel. intros saved m m' Length K M.
      destruct (parts (Bool false) saved Length) as (_ & Condition & _ & Body).
      assert (FromBody : from_now W (fun W => forall m m',
        related (reserving (Constant (Bool false) :: saved) Γ) W m m' ->
        go (Exec body) (ForSK (For vs c updates body) :: k) m
        ≈[W] continue_block (body' :: saves (S first) vs') in_loop m')).
      { intros ? Later. catch_up Later. intros ? ? M. tidy. run_using_fuel Body.
        unfold in_loop at 1.
        await_end. step_both. cbn [for_next].
        apply (saves_run _ _ _ _ _ _ slots [_] saved _ Length M). clear M.
        destruct (read_all _ _) as [copies |]; [| reflexivity]. intros copies' ? Copies Count M.
        unfold turn at 1. do 4 step_new.
        apply (renewals_run _ _ _ _ _ _ slots [] copies copies' _ _ Copies Count M). clear M.
        intros ? M. cbn [app] in M. unfold update_unless. tidy. do 4 advance.
        destruct (parts (Bool false) copies' Count) as (_ & _ & Updates & _).
        apply (updates_agree Γ _ _ _ k' _ _ _ (inside_reserving _ _) Updates); auto; [lets_pass |].
        intros ? Next ? ? Then Now. apply new_goes_on. exact (Again _ Next _ _ _ Count Then Now). }
      clear Again. unfold rest.
      destruct Condition as [| ? ? Condition]; cbn [option_map listed app].
      - tidy. do 2 step_old. apply (right_now FromBody) in M. now destruct (saves _ _).
      - unfold leave_unless, in_loop. tidy. proceed. run Condition. await_value V. step_both.
        by_truth V; [| proceed; settle]. advance. apply new_steps. now apply (right_now FromBody).
    Qed.

    Lemma own_variables_agree W m m' : continuations W Γ k k' -> related Γ W m m' ->
      exec old (SFor (For vs c updates body)) k m
      ≈[W] exec new (with_own_variables first (For vs' c' updates' body')) k' m'.
    Proof.
      intros K M%reserve_none. cbn [with_own_variables]. fold rest. tidy. do 4 advance.
      apply (blanks_run _ _ _ _ _ _ [_] _ M). clear M. intros ? M. tidy. do 5 step_new.
      assert (Length : length (repeat (Constant Null) (length vs')) = length vs)
        by now rewrite repeat_length, (all_length slots).
      eapply first_declarations_agree; [apply (parts _ _ Length) | lets_pass | exact K | exact M |].
      clear K M. intros ? _ ? ? K M. unfold update_unless at 1. apply new_block.
      do 8 advance. apply new_goes_on. exact (turns_agree _ _ _ _ Length K M).
    Qed.
  End OwnVariables.
End Loops.

(** ** The pass *)

Theorem loops_correct p : equivalent p (loops p).
Proof.
  apply (code_rewriting_equivalent _ p false (fun _ => True)); auto. other_hooks_keep.
  - intros Γ **. now apply do_to_while_agrees.
  - intros vs c updates body Values Condition Updates Body Γ Fits.
    cbn [rewrite_statement on_for loops_rewriting for_to_while].
    destruct (needs_own_variables _ _) eqn:Needs; [| now eapply shared_variables_agree; eauto].
    intros W k k'. apply own_variables_agree. intros flag saved <-. simpl in Fits. split_fits.
    set (Γ' := reserving (flag :: saved) Γ). repeat apply conj.
    + now apply (all_declarators _ (fun _ => True) Γ').
    + destruct c; constructor. now apply (Condition Γ').
    + now apply (all_expressions _ (fun _ => True) Γ').
    + now apply (Body Γ').
Qed.

Theorem do_while_correct p : equivalent p (do_while p).
Proof.
  apply (code_rewriting_equivalent _ p false (fun _ => True)); auto. other_hooks_keep.
  intros Γ **. now apply do_to_while_agrees.
Qed.
