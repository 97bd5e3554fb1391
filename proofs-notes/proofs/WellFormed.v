(** * No reachable location dangles

    The invariant is that every location which the state mentions, in its roots or in any cell, lies
    below [fresh], and that every location below [fresh] has a cell. *)

From Coq Require Import FMapPositive Lia.
From Lockstep Require Export Locations Runs.

Definition allocated (m : memory) (ls : list location) :=
  Forall (fun l => (l < fresh m)%positive) ls.

Record sound (m : memory) : Prop := {
  all_present : forall l, (l < fresh m)%positive -> cell_at l m <> None;
  cells_allocated : forall l c, cell_at l m = Some c -> allocated m (in_cell c);
  environment_allocated : allocated m (environment m);
  statics_allocated : allocated m (in_statics m)
}.

Definition well_formed (s : state) :=
  let 'State c k m := s in
  sound m /\ allocated m (in_configuration c) /\ allocated m (in_continuation k).

(** ** Lists of locations *)

Lemma allocated_nil m : allocated m [].
Proof. constructor. Qed.

Lemma allocated_app m a b : allocated m a -> allocated m b -> allocated m (a ++ b).
Proof. intros. now apply Forall_app. Qed.

Lemma allocated_cons m l ls : allocated m [l] -> allocated m ls -> allocated m (l :: ls).
Proof. apply (allocated_app m [l]). Qed.

Lemma allocated_uncons m l ls : allocated m (l :: ls) -> allocated m [l] /\ allocated m ls.
Proof. apply (Forall_app _ [l]). Qed.

Lemma allocated_incl m a b : allocated m b -> incl a b -> allocated m a.
Proof. intros. eapply incl_Forall; eassumption. Qed.

Lemma allocated_nth {A} (inside : A -> list location) m items index item :
  nth_error items index = Some item -> allocated m (flat_map inside items) ->
  allocated m (inside item).
Proof.
  intros Found%nth_error_In All. apply (allocated_incl _ _ _ All). intros l Inside.
  apply in_flat_map. eauto.
Qed.

Lemma allocated_replace {A} (inside : A -> list location) m new items : forall index,
  allocated m (inside new) -> allocated m (flat_map inside items) ->
  allocated m (flat_map inside (replace index new items)).
Proof.
  induction items; intros [] New All; simpl in *; auto; apply Forall_app in All as [];
    apply allocated_app; auto.
Qed.

Lemma allocated_firstn m n ls : allocated m ls -> allocated m (firstn n ls).
Proof. rewrite <- (firstn_skipn n ls) at 1. now intros []%Forall_app. Qed.

Lemma allocated_snoc m vs v :
  allocated m (in_values vs) -> allocated m (in_value v) -> allocated m (in_values (vs ++ [v])).
Proof. intros. rewrite flat_map_app. simpl. auto using allocated_app, allocated_nil. Qed.

Lemma allocated_nulls m count : allocated m (in_values (repeat (Constant Null) count)).
Proof. induction count; simpl; auto using allocated_nil. Qed.

(** ** What is read from a sound memory is allocated *)

Lemma cell_of_allocated m v c : sound m -> cell_of v m = Some c -> allocated m (in_cell c).
Proof. destruct v; [discriminate |]. intros Sound. apply Sound. Qed.

Lemma read_allocated m x v : sound m -> read x m = Some v -> allocated m (in_value v).
Proof.
  unfold read. intro Sound. repeat split_match; intros [= <-].
  eapply (cells_allocated m Sound _ (VariableCell _)). eassumption.
Qed.

Lemma read_all_allocated m xs :
  sound m -> forall vs, read_all xs m = Some vs -> allocated m (in_values vs).
Proof.
  intro Sound. induction xs; simpl; repeat split_match; intros ? [= <-]; simpl;
    eauto using allocated_nil, allocated_app, read_allocated.
Qed.

(** ** Each change keeps the memory sound, and what was allocated stays so *)

Lemma allocated_allocate c m ls : allocated m ls -> allocated (allocate c m) ls.
Proof. apply Forall_impl. simpl. lia. Qed.

Lemma allocated_fresh c m : allocated (allocate c m) [fresh m].
Proof. repeat constructor. simpl. lia. Qed.

Lemma allocated_declare vs ls : forall x m, allocated m ls -> allocated (declare x vs m) ls.
Proof.
  induction vs as [| v vs IH]; simpl; intros; auto.
  now apply IH, (allocated_allocate (VariableCell v)).
Qed.

Lemma allocated_with_environment ρ m ls : allocated m ls -> allocated (with_environment ρ m) ls.
Proof. auto. Qed.

Lemma sound_with_environment ρ m : sound m -> allocated m ρ -> sound (with_environment ρ m).
Proof. now intros []. Qed.

Lemma sound_print_line line m : sound m -> sound (print_line line m).
Proof. now intros []. Qed.

Lemma sound_set_static field v m :
  sound m -> allocated m (in_value v) -> sound (set_static field v m).
Proof. intros [] Value. split; auto. now apply (allocated_replace in_static m). Qed.

Lemma sound_update l c m : sound m -> allocated m (in_cell c) -> sound (update l c m).
Proof.
  intros [Present Cells ? ?] Cell. split; auto; intros other; unfold cell_at; simpl;
    rewrite PositiveMapAdditionalFacts.gsspec; destruct (PositiveMap.E.eq_dec other l).
  - discriminate.
  - apply Present.
  - now intros ? [= <-].
  - apply Cells.
Qed.

Lemma sound_allocate c m : sound m -> allocated m (in_cell c) -> sound (allocate c m).
Proof.
  intros Sound Cell. destruct (sound_update (fresh m) c m Sound Cell) as [Present Cells ? ?].
  split; try now apply (allocated_allocate c m).
  - intros l Below. destruct (Pos.eq_dec l (fresh m)) as [-> | ?].
    + unfold cell_at. simpl. now rewrite PositiveMap.gss.
    + apply Present. simpl in *. lia.
  - intros l other Found. apply allocated_allocate, (Cells l), Found.
Qed.

Lemma sound_declare vs :
  forall x m, sound m -> allocated m (in_values vs) -> sound (declare x vs m).
Proof.
  induction vs as [| v vs IH]; simpl; intros x m Sound Values; [assumption |].
  apply Forall_app in Values as [Value Values]. apply IH.
  - apply sound_with_environment; [now apply sound_allocate |].
    apply allocated_app;
      [apply allocated_allocate, allocated_firstn, Sound | apply allocated_fresh].
  - now apply (allocated_allocate (VariableCell v)).
Qed.

(** ** The rules *)

Create HintDb store.
#[local] Hint Resolve allocated_nil allocated_app allocated_cons allocated_replace allocated_snoc
  allocated_nulls
  allocated_allocate allocated_fresh allocated_declare allocated_with_environment
  environment_allocated sound_with_environment sound_print_line sound_set_static sound_update
  sound_allocate sound_declare : store.

Definition safe (t : transition) := well_formed (target t).

Lemma by_rule_safe rule t : safe t -> safe (rule ▸ t).
Proof. auto. Qed.

Lemma go_safe c k m :
  sound m -> allocated m (in_configuration c) -> allocated m (in_continuation k) -> safe (go c k m).
Proof. now intros. Qed.

Lemma stop_safe o m : sound m -> safe (stop o m).
Proof. intro. apply go_safe; simpl; auto with store. Qed.
#[local] Hint Resolve go_safe stop_safe : store.
#[local] Hint Extern 1 (allocated _ _) => progress simpl : store.
#[local] Hint Extern 1 (allocated (?change ?m) ?ls) => change (allocated m ls) : store.

(** Takes apart what is known to be allocated, and adds what has been read. *)
Ltac gather :=
  repeat match goal with
  | H : allocated _ _ |- _ => progress simpl in H
  | H : allocated ?m (?a ++ ?b) |- _ =>
      assert (allocated m a /\ allocated m b) as [] by (now apply Forall_app); clear H
  | H : allocated ?m (?l :: ?ls) |- _ =>
      lazymatch ls with [] => fail | _ => apply (allocated_uncons m l ls) in H as [] end
  | Sound : sound ?m, H : _ = Some _ |- _ =>
      first [ apply (cell_of_allocated m _ _ Sound) in H
            | apply (read_allocated m _ _ Sound) in H
            | apply (read_all_allocated m _ Sound) in H
            | apply (allocated_nth in_value m) in H; [| assumption]
            | apply (allocated_nth in_static m) in H; [| apply Sound] ]
  end.

(** Goes through the cases of a rule, down to helpers that are known to be safe. *)
Ltac each_case :=
  intros; unfold branch; repeat (simple apply by_rule_safe || split_match); subst; gather;
    auto 8 with store.

Section Rules.
  Variable p : program.

  (** All that a rule is given: a sound memory, and the other things that it may mention. *)
  Notation given k m t := (sound m -> allocated m (in_continuation k) -> safe t).

  Lemma enter_safe f captured vs k m :
    allocated m captured -> allocated m (in_values vs) -> given k m (enter p f captured vs k m).
  Proof. unfold enter. each_case. Qed.
  Hint Resolve enter_safe : store.

  Lemma call_value_safe callee vs k m :
    allocated m (in_values vs) -> given k m (call_value p callee vs k m).
  Proof. unfold call_value. each_case. Qed.

  Lemma get_member_safe it v k m : allocated m (in_value v) -> given k m (get_member p it v k m).
  Proof. unfold get_member. each_case. Qed.

  Lemma store_field_safe object offset v next k m :
    allocated m (in_value v) -> allocated m (in_configuration next) ->
    given k m (store_field object offset v next k m).
  Proof. unfold store_field. each_case. Qed.
  Hint Resolve call_value_safe get_member_safe store_field_safe : store.

  Lemma property_get_safe from getter v k m :
    allocated m (in_value v) -> given k m (property_get p from getter v k m).
  Proof. unfold property_get. each_case. Qed.

  Lemma invoke_safe from method v vs k m :
    allocated m (in_value v) -> allocated m (in_values vs) ->
    given k m (invoke p from method v vs k m).
  Proof. unfold invoke. each_case. Qed.
  Hint Resolve property_get_safe invoke_safe : store.

  Lemma concatenate_safe parts k m :
    forall joined, allocated m (in_values parts) -> given k m (concatenate p joined parts k m).
  Proof. induction parts; cbn [concatenate]; each_case. Qed.

  Lemma continue_block_safe statements k m : given k m (continue_block statements k m).
  Proof. unfold continue_block. each_case. Qed.

  Lemma search_cases_safe tests default cases v k m :
    given k m (search_cases tests default cases v k m).
  Proof. induction tests; cbn [search_cases]; unfold run_case; each_case. Qed.

  Lemma unwind_safe table how k :
    forall m, allocated m (in_completion how) -> given k m (unwind table how k m).
  Proof. induction k; cbn [unwind]; unfold uncaught, exit, finalize; each_case. Qed.
  Hint Resolve concatenate_safe continue_block_safe search_cases_safe unwind_safe : store.

  Lemma eval_safe e k m : given k m (eval p e k m).
  Proof. unfold eval. each_case. Qed.

  Lemma exec_safe s k m : given k m (exec s k m).
  Proof.
    unfold exec, test_while, test_for. each_case.
    (* A function declaration changes the memory three times. *)
    assert (sound (declare x [Constant Null] m)) by auto with store.
    assert (allocated (declare x [Constant Null] m) (in_continuation k)) by auto with store.
    generalize dependent (declare x [Constant Null] m). each_case.
  Qed.

  Lemma apply_safe use vs k m : allocated m (in_values vs) -> given k m (apply p use vs k m).
  Proof. unfold apply, construct, property_set. each_case. Qed.

  Lemma pass_value_safe top v k m :
    allocated m (in_frame top) -> allocated m (in_value v) -> given k m (pass_value p top v k m).
  Proof. unfold pass_value, apply_to_operand, move_next, for_update, test_for. each_case. Qed.

  Lemma forward_safe top k m : allocated m (in_frame top) -> given k m (forward p top k m).
  Proof.
    unfold forward, exit, test_while, for_next, for_update, test_for, move_next, finalize, resume.
    each_case.
  Qed.
  Hint Resolve eval_safe exec_safe apply_safe pass_value_safe forward_safe : store.

  Theorem step_preserves_well_formed s : well_formed s -> well_formed (target (step p s)).
  Proof.
    destruct s as [c k m]. intros (? & ? & ?). change (safe (step p (State c k m))).
    unfold step, eval_list. each_case.
  Qed.
End Rules.

(** ** The theorem *)

Lemma start_well_formed p : well_formed (start p).
Proof.
  repeat split; try apply allocated_nil.
  - simpl. lia.
  - intros l c. unfold cell_at. simpl. now rewrite PositiveMap.gempty.
  - unfold in_statics. simpl. induction (length _); simpl; auto with store.
Qed.

Lemma run_well_formed p steps : forall s, well_formed s -> well_formed (run p steps s).
Proof. induction steps; simpl; auto using step_preserves_well_formed. Qed.

Theorem well_formed_never_dangles s l : well_formed s -> reachable s l -> ~ dangles s l.
Proof.
  destruct s as [c k m]. intros (Sound & ? & ?) Reachable. apply Sound.
  assert (Inside : forall ls l, allocated m ls -> In l ls -> (l < fresh m)%positive)
    by (intros ls other All; revert other; now apply Forall_forall).
  destruct Reachable as [l Root | holder held l _ Found Held].
  - apply (Inside (roots (State c k m))); [| exact Root].
    repeat apply allocated_app; auto; apply Sound.
  - exact (Inside _ _ (cells_allocated m Sound _ _ Found) Held).
Qed.

Theorem no_reachable_location_dangles p steps l :
  reachable (after p steps) l -> ~ dangles (after p steps) l.
Proof. apply well_formed_never_dangles, run_well_formed, start_well_formed. Qed.
