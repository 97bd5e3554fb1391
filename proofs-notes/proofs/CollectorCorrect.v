(** * Collecting changes nothing that a run shows, and no reachable location dangles

    A well-formed state is isomorphic to what the collector makes of it, and states that are
    isomorphic are well-formed. Since a step keeps them isomorphic, both theorems follow. *)

From Coq Require Import FMapPositive Lia.
From Lockstep Require Export Isomorphism Liveness.

(** ** A state is isomorphic to its collected form *)

Lemma new_location_below kept l :
  In l kept -> (new_location kept l < Pos.of_succ_nat (length kept))%positive.
Proof.
  induction kept as [| first kept IH]; [easy |]. simpl. destruct (Pos.eq_dec first l); [lia |].
  intros [| ?%IH]; [easy | lia].
Qed.

Lemma new_locations_apart kept a b :
  In a kept -> new_location kept a = new_location kept b -> a = b.
Proof.
  induction kept as [| first kept IH]; [easy |]. simpl.
  destruct (Pos.eq_dec first a), (Pos.eq_dec first b); try lia. intros [] ?; [easy |].
  apply IH; [easy | lia].
Qed.

Lemma moved_cell moved m l c kept : (forall other, moved l = moved other -> l = other) ->
  cell_at l m = Some c -> In l kept ->
  PositiveMap.find (moved l) (move_cells moved kept m) = Some (rename_cell moved c).
Proof.
  intros Apart Cell. induction kept as [| first kept IH]; [easy |]. simpl.
  destruct (Pos.eq_dec l first) as [<- | Other]; [now rewrite Cell, PositiveMap.gss |].
  intros []; [congruence |]. destruct (cell_at first m); rewrite ?PositiveMap.gso; auto.
Qed.

Section Renamed.
  Variables (kept : list location) (moved : location -> location).

  Definition moves : pairing := fun l l' => In l kept /\ l' = moved l.

  Lemma all_renamed {A} (R : A -> A -> Prop) inside rename items :
    (forall it, incl (inside it) kept -> R it (rename it)) ->
    incl (flat_map inside items) kept -> Forall2 R items (map rename items).
  Proof.
    intros Each All. apply all_map_right. intros it ?. apply Each. intros l ?.
    apply All, in_flat_map. eauto.
  Qed.

  Lemma value_renamed v : incl (in_value v) kept -> values moves v (rename_value moved v).
  Proof. destruct v; simpl; constructor. split; auto with datatypes. Qed.

  Lemma values_renamed vs :
    incl (in_values vs) kept -> Forall2 (values moves) vs (map (rename_value moved) vs).
  Proof. apply all_renamed, value_renamed. Qed.

  Lemma binding_renamed b :
    incl (in_binding b) kept -> bindings_alike moves b (rename_binding moved b).
  Proof.
    destruct b; simpl; constructor; [now apply value_renamed | split; auto with datatypes].
  Qed.

  Lemma scope_renamed ρ : incl (in_scope ρ) kept -> same_scopes moves ρ (rename_scope moved ρ).
  Proof.
    intros All%(all_renamed _ _ _ _ binding_renamed). split; auto; try easy.
    apply (all_nth All). constructor.
  Qed.
  Hint Resolve value_renamed values_renamed scope_renamed : alike.

  Lemma cell_renamed c : incl (in_cell c) kept -> cells moves c (rename_cell moved c).
  Proof.
    destruct c; simpl; try intros []%incl_app_inv; constructor; auto with alike.
    now apply (all_renamed _ _ _ _ binding_renamed).
  Qed.

  Lemma frame_renamed f : incl (in_frame f) kept -> frames moves f (rename_frame moved f).
  Proof. destruct f; try destruct pending; simpl; auto with alike. Qed.

  Lemma configuration_renamed c :
    incl (in_configuration c) kept -> configurations moves c (rename_configuration moved c).
  Proof. destruct c; simpl; auto with alike. Qed.
End Renamed.

Theorem collect_is_isomorphic s : well_formed s -> isomorphic s (collect s).
Proof.
  intro Sound. pose proof (live_is_reachable s Sound) as Live. unfold collect.
  set (kept := live s) in *. exists (moves kept (new_location kept)).
  assert (Roots : incl (roots s) kept) by (intros l ?; now apply Live, from_root).
  destruct s as [c k m]. cbn [configuration_of continuation_of memory_of].
  apply incl_app_inv in Roots as [? [? [? ?]%incl_app_inv]%incl_app_inv].
  constructor;
    [now apply configuration_renamed | now apply (all_renamed kept _ _ _ _ (frame_renamed _ _)) |].
  split; [split | now apply scope_renamed]; try easy; simpl.
  - intros a ? b ? [? ->] [? ->]. split; [congruence | now apply new_locations_apart].
  - intros l ? [Kept ->]. destruct (Sound l (proj1 (Live l) Kept)) as [? Present].
    repeat apply conj; auto using new_location_below.
    unfold dangles in Present. simpl in Present.
    destruct (cell_at l m) as [held |] eqn:Cell; [| easy].
    do 2 eexists. split; [reflexivity |]. split.
    + apply moved_cell; eauto using new_locations_apart.
    + apply cell_renamed. intros other ?. apply Live, (through_cell _ l held); auto. now apply Live.
  - apply (all_renamed kept _ in_static); [| assumption]. intros []; constructor.
    now apply value_renamed.
Qed.

(** ** Isomorphic states are well-formed *)

Section Covered.
  Variable j : pairing.

  (** Each location in either list has a partner. *)
  Definition covered (ls ls' : list location) :=
    (forall l, In l ls -> exists l', j l l') /\ (forall l', In l' ls' -> exists l, j l l').

  Lemma covered_nil : covered [] [].
  Proof. easy. Qed.

  Lemma covered_one l l' : j l l' -> covered [l] [l'].
  Proof. split; intros ? [<- | []]; eauto. Qed.

  Lemma covered_app a a' b b' : covered a a' -> covered b b' -> covered (a ++ b) (a' ++ b').
  Proof. intros [] []. split; intros ? []%in_app_or; auto. Qed.
  Hint Resolve covered_nil covered_one covered_app : core.

  Lemma covered_all {A} (R : A -> A -> Prop) inside :
    (forall a b, R a b -> covered (inside a) (inside b)) ->
    forall xs ys, Forall2 R xs ys -> covered (flat_map inside xs) (flat_map inside ys).
  Proof. induction 2; simpl; auto. Qed.

  Lemma covered_value v v' : values j v v' -> covered (in_value v) (in_value v').
  Proof. destruct 1; simpl; auto. Qed.
  Hint Resolve covered_value : core.

  Lemma covered_binding b b' : bindings_alike j b b' -> covered (in_binding b) (in_binding b').
  Proof. destruct 1; simpl; auto. Qed.

  Lemma covered_scope ρ ρ' : same_scopes j ρ ρ' -> covered (in_scope ρ) (in_scope ρ').
  Proof.
    intros [_ _ Variables _ _].
    split; intros l (b & (x & _ & <-)%(In_nth _ _ Unbound) & Held)%in_flat_map;
      now apply (covered_binding _ _ (Variables x)).
  Qed.
  Hint Resolve covered_binding covered_scope : core.

  Lemma covered_cell c c' : cells j c c' -> covered (in_cell c) (in_cell c').
  Proof. destruct 1; simpl; eauto using covered_all. Qed.

  Lemma covered_roots s t : states j s t -> covered (roots s) (roots t).
  Proof.
    intros [? ? ? ? ? ? Configurations K [[_ _ _ Statics _] ?]]. repeat apply covered_app; auto.
    - destruct Configurations as [[] | | | |]; try easy; simpl; eauto using covered_all.
    - revert K. apply covered_all.
      intros ? ? [[] | | | | | | | | | ? ? []]; try easy; simpl; eauto using covered_all.
    - revert Statics. apply covered_all. destruct 1; simpl; auto.
  Qed.
End Covered.

Theorem isomorphic_well_formed s t : isomorphic s t -> well_formed s /\ well_formed t.
Proof.
  intros [j Alike]. destruct (covered_roots j s t Alike) as [Old New].
  assert (Heaps : heaps (fun _ => None) j (memory_of s) (memory_of t))
    by (destruct Alike as [? ? ? ? ? ? _ _ M]; apply M).
  pose proof (paired_cells _ _ _ _ Heaps) as Cells. unfold well_formed, dangles.
  split; intros l Reachable.
  - enough (exists l', j l l') as [? (? & _ & ? & _ & -> & _)%Cells] by easy.
    induction Reachable as [| ? ? ? _ [? (_ & _ & ? & ? & ? & _ & Same%covered_cell)%Cells]];
      [auto |].
    apply Same. congruence.
  - enough (exists l0, j l0 l) as [? (_ & ? & _ & ? & _ & -> & _)%Cells] by easy.
    induction Reachable as [| ? ? ? _ [? (_ & _ & ? & ? & _ & ? & Same%covered_cell)%Cells]];
      [auto |].
    apply Same. congruence.
Qed.

(** ** The theorems *)

Theorem step_preserves_well_formed p s : well_formed s -> well_formed (target (step p s)).
Proof. now intros [? _]%collect_is_isomorphic%(step_keeps_isomorphic p)%isomorphic_well_formed. Qed.

Theorem collect_preserves_well_formed s : well_formed s -> well_formed (collect s).
Proof. now intros [_ ?]%collect_is_isomorphic%isomorphic_well_formed. Qed.

Lemma start_well_formed p : well_formed (start p).
Proof.
  intros l Reachable. exfalso. induction Reachable as [l Root |]; [| assumption].
  unfold start, roots, in_statics in Root. simpl in Root. now induction (length _).
Qed.

Lemma runs_are_well_formed p schedule steps : well_formed (after_collecting p schedule steps).
Proof.
  induction steps; simpl; [apply start_well_formed |].
  destruct (schedule _); auto using step_preserves_well_formed, collect_preserves_well_formed.
Qed.

(** Whenever the collector runs, each location that can be reached has a cell. *)
Theorem no_reachable_location_dangles p schedule steps l :
  reachable (after_collecting p schedule steps) l ->
  ~ dangles (after_collecting p schedule steps) l.
Proof. apply runs_are_well_formed. Qed.

(** Whenever the collector runs, the trace and the outcome are at each step those of a run
    without it. *)
Theorem collector_correct p schedule steps :
  observe (after_collecting p schedule steps) = observe (after p steps).
Proof.
  enough (forall more,
    observe (run p more (after_collecting p schedule steps)) = observe (after p (steps + more)))
    as Future by (now rewrite (plus_n_O steps) at 2; apply (Future 0)).
  induction steps as [| steps IH]; intro more; [reflexivity |].
  rewrite Nat.add_succ_comm, <- IH. simpl. destruct (schedule _); [| reflexivity].
  symmetry.
  apply isomorphic_runs, collect_is_isomorphic, step_preserves_well_formed, runs_are_well_formed.
Qed.

(** States that are equal once collected have the same future, so a graph of states may merge
    them. *)
Theorem merging_correct p s t steps : well_formed s -> well_formed t -> collect s = collect t ->
  observe (run p steps s) = observe (run p steps t).
Proof.
  intros S%collect_is_isomorphic T%collect_is_isomorphic Same.
  now rewrite (isomorphic_runs p steps _ _ S), (isomorphic_runs p steps _ _ T), Same.
Qed.
