(** * No step can tell where a cell lies, or see one that cannot be reached

    Two states are isomorphic if they are the same but for their locations and their garbage. They
    stay so, step by step. *)

From Lockstep Require Export RelatedPrimitives.

Notation same_memories := (memories (fun x => x) (holding (fun _ => None))).
Notation same_scopes := (scopes (fun x => x) (holding (fun _ => None))).

(** The frames and configurations that hold nothing but code. *)
Definition is_code (f : frame) :=
  match f with
  | ExpressionsEK _ _ _ | ExitSK _ | ResultEK _ | CallEK _ | ToStringEK _ _ | ForInMoveNextEK _ _ _
  | ForInCurrentEK _ _ _ | ForInSK _ _ _ | FinallySK _ => false
  | _ => true
  end.

Definition has_values (c : configuration) :=
  match c with EvalList _ _ _ | Application _ _ | ValuePassing _ | Throw _ => true | _ => false end.

Section States.
  Variable j : pairing.
  Notation lists := (Forall2 (values j)).

  Inductive completions : completion -> completion -> Prop :=
  | both_normally : completions Normally Normally
  | both_breaking l : completions (Breaking l) (Breaking l)
  | both_continuing l : completions (Continuing l) (Continuing l)
  | both_returning v v' : values j v v' -> completions (Returning v) (Returning v')
  | both_throwing v v' : values j v v' -> completions (Throwing v) (Throwing v').

  Inductive frames : frame -> frame -> Prop :=
  | code_frames f : is_code f = true -> frames f f
  | operand_frames use vs vs' rest :
      lists vs vs' -> frames (ExpressionsEK use vs rest) (ExpressionsEK use vs' rest)
  | exit_frames ρ ρ' : same_scopes j ρ ρ' -> frames (ExitSK ρ) (ExitSK ρ')
  | result_frames v v' : values j v v' -> frames (ResultEK v) (ResultEK v')
  | call_frames vs vs' : lists vs vs' -> frames (CallEK vs) (CallEK vs')
  | text_frames joined vs vs' :
    lists vs vs' -> frames (ToStringEK joined vs) (ToStringEK joined vs')
  | move_frames x s v v' : values j v v' -> frames (ForInMoveNextEK x s v) (ForInMoveNextEK x s v')
  | current_frames x s v v' : values j v v' -> frames (ForInCurrentEK x s v) (ForInCurrentEK x s v')
  | body_frames x s v v' : values j v v' -> frames (ForInSK x s v) (ForInSK x s v')
  | pending_frames how how' : completions how how' -> frames (FinallySK how) (FinallySK how').

  Inductive configurations : configuration -> configuration -> Prop :=
  | without_values c : has_values c = false -> configurations c c
  | both_listing use vs vs' rest :
      lists vs vs' -> configurations (EvalList use vs rest) (EvalList use vs' rest)
  | both_applying use vs vs' :
    lists vs vs' -> configurations (Application use vs) (Application use vs')
  | both_passing v v' : values j v v' -> configurations (ValuePassing v) (ValuePassing v')
  | both_unwinding v v' : values j v v' -> configurations (Throw v) (Throw v').

  Inductive states : state -> state -> Prop :=
  | same_states c c' k k' m m' :
      configurations c c' -> Forall2 frames k k' -> same_memories j m m' ->
      states (State c k m) (State c' k' m').
End States.

Definition isomorphic (s t : state) := exists j, states j s t.

#[export] Hint Constructors completions frames configurations : alike.

Lemma continuations_grow {j j'} (Grows : grows j j') k k' :
  Forall2 (frames j) k k' -> Forall2 (frames j') k k'.
Proof.
  intro All. apply (all_weaken All).
  destruct 1 as [| | | | | | | | | ? ? []];
    auto using (values_grow Grows), (lists_grow Grows), (scopes_grow Grows) with alike.
Qed.

(** ** The rules *)

Definition same_target (a b : transition) := isomorphic (target a) (target b).
Infix "≅" := same_target (at level 70).

Lemma by_rule_alike rule a b : a ≅ b -> rule ▸ a ≅ rule ▸ b.
Proof. auto. Qed.

Lemma go_alike j c c' k k' m m' :
  same_memories j m m' -> configurations j c c' -> Forall2 (frames j) k k' ->
  go c k m ≅ go c' k' m'.
Proof. now exists j. Qed.

Lemma stop_alike j o m m' : same_memories j m m' -> stop o m ≅ stop o m'.
Proof. intro. apply (go_alike j); auto with alike. Qed.

Lemma same_declare j m m' x v v' :
  same_memories j m m' -> values j v v' -> same_memories j (declare x v m) (declare x v' m').
Proof. apply (declare_alike (σ := fun x => x)). Qed.

Lemma same_assign j m m' x v v' :
  same_memories j m m' -> values j v v' -> same_memories j (assign x v m) (assign x v' m').
Proof. apply (assign_alike (σ := fun x => x)). Qed.

Lemma same_restored j m m' ρ ρ' :
  same_memories j m m' -> same_scopes j ρ ρ' ->
  same_memories j (with_environment ρ m) (with_environment ρ' m').
Proof. intros []. now apply restore_alike. Qed.

#[local] Hint Resolve same_declare same_assign same_restored their_scopes : alike.

(** Goes on with the pairing that has grown. *)
Tactic Notation "grow" constr(Fact) "as" simple_intropattern(Known) :=
  let Grows := fresh in
  lazymatch type of Fact with once_grown ?j _ =>
    destruct Fact as (? & Grows & Known);
    repeat match goal with
    | H : values j _ _ |- _ => apply (values_grow Grows) in H
    | H : Forall2 (values j) _ _ |- _ => apply (lists_grow Grows) in H
    | H : Forall2 (frames j) _ _ |- _ => apply (continuations_grow Grows) in H
    | H : memories _ _ j _ _ |- _ => clear H
    end
  end.

Create HintDb rules_alike.

(** Follows both sides through the same cases, down to helpers that are known to agree. *)
Ltac each_case :=
  repeat first [simple apply by_rule_alike | split_match];
  lazymatch goal with
  | _ : same_memories ?j _ _ |- go _ _ _ ≅ _ => apply (go_alike j); auto with alike
  | _ : same_memories ?j _ _ |- stop _ _ ≅ _ => apply (stop_alike j); auto with alike
  | |- _ => eauto 7 with rules_alike alike
  end.

Local Opaque same_target.

Section Rules.
  Variable p : program.
  Notation lists j := (Forall2 (values j)).
  Notation given j k k' m m' claim := (same_memories j m m' -> Forall2 (frames j) k k' -> claim).

  Lemma enter_alike j f h bs bs' vs vs' k k' m m' :
    given j k k' m m' (Forall2 (bindings_alike j) bs bs' -> lists j vs vs' ->
                       enter p f h bs vs k m ≅ enter p f h bs' vs' k' m').
  Proof.
    intros M K Bs Vs. unfold enter. rewrite (all_length Vs). each_case.
    pose proof (call_alike h (captures f0) _ _ (parameters f0) _ _ M Bs Vs) as Inside.
    now rewrite !map_id in Inside.
  Qed.

  Lemma raise_alike j v v' k k' m m' :
    given j k k' m m' (values j v v' -> raise v k m ≅ raise v' k' m').
  Proof. intros M K V. unfold raise. rewrite (is_null_alike V). each_case. Qed.

  Lemma new_cell_alike j c c' k k' m m' : given j k k' m m' (cells j c c' ->
    go (ValuePassing (Reference (fresh m))) k (allocate c m)
    ≅ go (ValuePassing (Reference (fresh m'))) k' (allocate c' m')).
  Proof. intros M K Cells. grow (new_reference M _ _ Cells) as []. each_case. Qed.
  Hint Resolve enter_alike raise_alike : rules_alike.

  Lemma call_value_alike j f f' vs vs' k k' m m' : given j k k' m m'
    (values j f f' -> lists j vs vs' -> call_value p f vs k m ≅ call_value p f' vs' k' m').
  Proof. intros M K Callee ?. unfold call_value. by_cell M Callee; each_case. Qed.

  Lemma perform_alike j e e' k k' m m' : given j k k' m m'
    (effects (fun x => x) (holding (fun _ => None)) j e e' -> perform e k m ≅ perform e' k' m').
  Proof.
    intros M K [| ? ? ? ? Done | ? ? ? ? Done]; cbn [perform]; [| grow Done as [] ..]; each_case.
  Qed.

  Lemma get_member_alike j it h v v' k k' m m' : given j k k' m m'
    (values j v v' -> get_member p it h v k m ≅ get_member p it h v' k' m').
  Proof.
    intros M K V. unfold get_member. destruct it as [offset | |].
    - destruct (cell_of_alike M V) as [| ? ? [| ? ? ? Fields | | | | |]];
        try destruct (all_nth_error Fields offset); each_case.
    - each_case.
    - apply by_rule_alike, (new_cell_alike j); auto with alike.
  Qed.
  Hint Resolve call_value_alike perform_alike get_member_alike list_getter_alike list_method_alike :
    rules_alike.

  Lemma property_get_alike j from n v v' k k' m m' : given j k k' m m'
    (values j v v' -> property_get p from n v k m ≅ property_get p from n v' k' m').
  Proof.
    intros M K V. unfold property_get. rewrite (find_member_alike M (fun _ _ => eq_refl) V).
    each_case.
  Qed.

  Lemma store_field_alike j o o' offset v v' next next' k k' m m' : given j k k' m m'
    (values j o o' -> values j v v' -> configurations j next next' ->
     store_field o offset v next k m ≅ store_field o' offset v' next' k' m').
  Proof. intros M K Object ? ?. unfold store_field. by_cell M Object; each_case. Qed.

  Lemma invoke_alike j from n v v' vs vs' k k' m m' : given j k k' m m'
    (values j v v' -> lists j vs vs' -> invoke p from n v vs k m ≅ invoke p from n v' vs' k' m').
  Proof.
    intros M K V Vs. unfold invoke.
    rewrite (find_member_alike M (fun _ _ => eq_refl) V), (primitive_alike M n V Vs). each_case.
  Qed.
  Hint Resolve property_get_alike store_field_alike invoke_alike : rules_alike.

  Lemma concatenate_alike j parts parts' k k' m m' : given j k k' m m' (lists j parts parts' ->
    forall joined, concatenate p joined parts k m ≅ concatenate p joined parts' k' m').
  Proof. intros M K. induction 1 as [| ? ? ? ? []]; intro; cbn [concatenate]; each_case. Qed.

  Lemma continue_block_alike j ss k k' m m' :
    given j k k' m m' (continue_block ss k m ≅ continue_block ss k' m').
  Proof. intros. unfold continue_block. each_case. Qed.

  Lemma for_update_alike j loop updates k k' m m' :
    given j k k' m m' (for_update loop updates k m ≅ for_update loop updates k' m').
  Proof. intros. unfold for_update, test_for. each_case. Qed.

  Lemma run_switch_alike j cases v v' k k' m m' :
    given j k k' m m' (values j v v' -> run_switch cases v k m ≅ run_switch cases v' k' m').
  Proof.
    intros M K V. unfold run_switch.
    replace (chosen_case v' cases) with (chosen_case v cases) by now destruct V.
    destruct (chosen_case v cases); exists j; constructor; auto with alike.
  Qed.

  Lemma find_catch_alike {j v v' m m'} table catches : same_memories j m m' -> values j v v' ->
    find_catch table v' catches m' = find_catch table v catches m.
  Proof.
    intros M V. induction catches as [| [guard] ? IH]; simpl; [reflexivity |].
    now rewrite (has_type_alike M guard eq_refl V), IH.
  Qed.

  Lemma unwind_alike j table how how' k k' m m' :
    given j k k' m m' (completions j how how' -> unwind table how k m ≅ unwind table how' k' m').
  Proof.
    intros M K How. revert m m' M. induction K as [| ? ? ? ? Top K IH]; intros m m' M.
    - destruct How; cbn [unwind]; unfold uncaught; each_case.
    - destruct Top as [[] Code | | | | | | | | |]; try discriminate Code; try (now apply IH);
        pose proof How;
        destruct How as [| | | ? ? V | ? ? V]; cbn [unwind]; unfold exit, finalize;
        rewrite ?(find_catch_alike _ _ M V); each_case.
  Qed.
  Hint Resolve concatenate_alike continue_block_alike for_update_alike run_switch_alike
    unwind_alike : rules_alike.

  Lemma same_closure {j m m'} f xs : same_memories j m m' ->
    once_grown j (fun j => values j (fst (close f xs m)) (fst (close f xs m')) /\
                           same_memories j (snd (close f xs m)) (snd (close f xs m'))).
  Proof. intro M. pose proof (close_alike f xs M) as Closed. rewrite map_id in Closed. auto. Qed.

  Lemma eval_alike j e k k' m m' : given j k k' m m' (eval p e k m ≅ eval p e k' m').
  Proof.
    intros M K. destruct e as [| x | field | getter | f | | x | |]; cbn [eval];
      try destruct (read_alike M x); try destruct (static_alike M field) as [| ? ? []];
      try grow (same_closure f (captures_of p f) M) as []; cbn [close]; each_case.
  Qed.

  Lemma exec_alike j s k k' m m' : given j k k' m m' (exec p s k m ≅ exec p s k' m').
  Proof.
    intros M K. destruct s as [| | | x f | | | | | | | | | |]; cbn [exec]; unfold test_while;
      try grow (same_closure f (captures_of p f)
        (same_declare _ _ _ x _ _ M (same_constant _ Null))) as [];
      cbn [close]; each_case.
  Qed.

  Lemma apply_to_operand_alike j use v v' k k' m m' : given j k k' m m'
    (values j v v' -> apply_to_operand p use v k m ≅ apply_to_operand p use v' k' m').
  Proof.
    intros M K V. destruct use; cbn [apply_to_operand];
      rewrite ?(is_null_alike V), ?(has_type_alike M _ eq_refl V); try destruct (read_alike M 0);
      lazymatch goal with |- context [branch] => destruct V; cbn [branch] | _ => idtac end;
      each_case.
  Qed.

  Lemma apply_alike j use vs vs' k k' m m' :
    given j k k' m m' (lists j vs vs' -> apply p use vs k m ≅ apply p use vs' k' m').
  Proof.
    intros M K Vs.
    destruct use; cbn [apply]; try solve [eauto using by_rule_alike with rules_alike alike].
    - destruct Vs; each_case.
    - destruct Vs; each_case.
    - destruct Vs as [| ? ? ? ? Object [| ? ? ? ? ? []]]; unfold property_set;
        rewrite ?(find_member_alike M (fun _ _ => eq_refl) Object); each_case.
    - destruct Vs as [| ? ? ? ? A [| ? ? ? ? B []]];
        rewrite ?(is_null_alike A), ?(is_null_alike B), ?(identical_alike M A B); each_case.
    - unfold construct. set (fields := repeat _ _).
      assert (Blank : cells j (InstanceCell class fields) (InstanceCell class fields))
        by (unfold fields; auto with alike).
      grow (new_reference M _ _ Blank) as []. each_case.
    - apply by_rule_alike, (new_cell_alike j); auto with alike.
    - destruct Vs as [| ? ? ? ? ? [| ? ? ? ? ? []]]; each_case.
    - destruct Vs as [| ? ? ? ? [] []]; each_case.
    - destruct Vs as [| ? ? ? ? [] []]; each_case.
  Qed.
  Hint Resolve eval_alike exec_alike apply_to_operand_alike apply_alike : rules_alike.

  Lemma pass_value_alike j top top' v v' k k' m m' : given j k k' m m'
    (frames j top top' -> values j v v' -> pass_value p top v k m ≅ pass_value p top' v' k' m').
  Proof.
    intros M K [[] Code | | | | | | | | |] V; try discriminate Code; cbn [pass_value];
      unfold move_next, branch;
      lazymatch goal with |- context [match v with _ => _ end] => destruct V | _ => idtac end;
      each_case.
  Qed.

  Lemma forward_alike j top top' k k' m m' :
    given j k k' m m' (frames j top top' -> forward p top k m ≅ forward p top' k' m').
  Proof.
    intros M K [[] Code | | | | | | | | | ? ? []]; try discriminate Code; cbn [forward];
      unfold exit, test_while, test_for, move_next, finalize, resume; try solve [each_case].
    destruct loop as [variables]. cbn [for_next].
    pose proof (read_all_alike M (map fst variables)) as Copies. rewrite map_id in Copies.
    destruct Copies as [| ? ? Copies]; [each_case |].
    apply (declare_all_alike _ _ _ Copies (map fst variables)) in M. rewrite map_id in M. each_case.
  Qed.
  Hint Resolve pass_value_alike forward_alike : rules_alike.

  Lemma step_alike j s t : states j s t -> step p s ≅ step p t.
  Proof.
    intros [? ? k ? ? ? [[] Plain | | | |] K M]; try discriminate Plain; cbn [step];
      unfold eval_list;
      lazymatch goal with |- context [Rule.Idle] => destruct K | _ => idtac end; each_case.
  Qed.
End Rules.

Theorem step_keeps_isomorphic p s t :
  isomorphic s t -> isomorphic (target (step p s)) (target (step p t)).
Proof. intros [j Alike]. exact (step_alike p j s t Alike). Qed.

(** Isomorphic states show the same, now and after any number of steps. *)
Theorem isomorphic_runs p steps :
  forall s t, isomorphic s t -> observe (run p steps s) = observe (run p steps t).
Proof.
  induction steps; simpl; auto using step_keeps_isomorphic.
  intros ? ? [j [? ? ? ? ? ? Configurations _ M]].
  apply (f_equal2 pair); [apply M | now destruct Configurations].
Qed.
