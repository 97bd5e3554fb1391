(** * Two memories that hold the same, in different places

    A pairing matches some locations of the old memory, one to one, with some of the new. Either
    memory may have other cells, and the new environment may have other variables. Each operation
    on a memory keeps this relation; one that allocates makes the pairing grow. *)

From Coq Require Import FMapPositive Lia.
From Lockstep Require Export Rewriting Runs.

Definition pairing := location -> location -> Prop.
Definition grows (j j' : pairing) := forall l l', j l l' -> j' l l'.

(** [P] holds once [j] has grown. *)
Definition once_grown (j : pairing) (P : pairing -> Prop) := exists j', grows j j' /\ P j'.

Inductive options {A B} (R : A -> B -> Prop) : option A -> option B -> Prop :=
| both_none : options R None None
| both_some a b : R a b -> options R (Some a) (Some b).

Section Alike.
  Variable j : pairing.

  Inductive values : value -> value -> Prop :=
  | same_constant (c : constant) : values c c
  | paired_references l l' : j l l' -> values (Reference l) (Reference l').

  Inductive bindings_alike : binding -> binding -> Prop :=
  | both_unbound : bindings_alike Unbound Unbound
  | both_local v v' : values v v' -> bindings_alike (Local v) (Local v')
  | both_shared l l' : j l l' -> bindings_alike (Shared l) (Shared l').

  Inductive cells : cell -> cell -> Prop :=
  | variable_cells v v' : values v v' -> cells (VariableCell v) (VariableCell v')
  | instance_cells c vs vs' :
    Forall2 values vs vs' -> cells (InstanceCell c vs) (InstanceCell c vs')
  | closure_cells f h bs bs' :
      Forall2 bindings_alike bs bs' -> cells (ClosureCell f h bs) (ClosureCell f h bs')
  | tear_off_cells f h v v' : values v v' -> cells (TearOffCell f h v) (TearOffCell f h v')
  | list_cells vs vs' : Forall2 values vs vs' -> cells (ListCell vs) (ListCell vs')
  | iterator_cells s s' size index v v' :
      values s s' -> values v v' ->
      cells (IteratorCell s size index v) (IteratorCell s' size index v')
  | error_cells v v' : values v v' -> cells (ModificationErrorCell v) (ModificationErrorCell v').
End Alike.

(** What running code must leave as it finds it: the first [reserved] temporaries have the values
    [kept], no closure has captured the variables [unshared], and the new store has the cells
    [held], which belong to the pass and are paired with none. *)
Record promises := Promises {
  reserved : nat;
  kept : nat -> value;
  unshared : list slot;
  held : location -> option cell
}.

Definition holding (cells : location -> option cell) := Promises 0 (fun _ => Null) [] cells.

(** The old variable [x] is the new variable [σ x]. *)
Record scopes (σ : slot -> slot) (P : promises) (j : pairing) (ρ ρ' : scope) : Prop := {
  slots_apart : forall x y, σ x = σ y -> x = y;
  same_host : host ρ' = host ρ;
  same_variables : forall x, bindings_alike j (binding_of x ρ) (binding_of (σ x) ρ');
  temporaries_kept : forall i, i < reserved P ->
    binding_of (temporary i) ρ' = Local (kept P i) /\ forall x, σ x <> temporary i;
  still_local : forall x, In x (unshared P) -> exists v, binding_of x ρ = Local v
}.

Record heaps (private : location -> option cell) (j : pairing) (m m' : memory) : Prop := {
  one_to_one : forall a a' b b', j a a' -> j b b' -> a = b <-> a' = b';
  paired_cells : forall l l', j l l' ->
    (l < fresh m)%positive /\ (l' < fresh m')%positive /\
    exists c c', cell_at l m = Some c /\ cell_at l' m' = Some c' /\ cells j c c';
  private_cells : forall l' c, private l' = Some c ->
    (l' < fresh m')%positive /\ cell_at l' m' = Some c /\ forall l, ~ j l l';
  same_statics : Forall2 (options (values j)) (statics m) (statics m');
  same_trace : trace m = trace m'
}.

Record memories σ (P : promises) (j : pairing) (m m' : memory) : Prop := {
  their_heaps : heaps (held P) j m m';
  their_scopes : scopes σ P j (environment m) (environment m')
}.

Create HintDb alike.
#[export] Hint Constructors options values bindings_alike cells Forall2 : alike.
#[export] Hint Resolve Forall2_app : alike.

(** ** Lists *)

Section Lists.
  Context {A B : Type} {R : A -> B -> Prop} {xs : list A} {ys : list B} (All : Forall2 R xs ys).

  Lemma all_weaken (R' : A -> B -> Prop) : (forall a b, R a b -> R' a b) -> Forall2 R' xs ys.
  Proof. induction All; auto. Qed.

  Lemma all_length : length ys = length xs.
  Proof. induction All; simpl; auto. Qed.

  Lemma all_nth_error : forall n, options R (nth_error xs n) (nth_error ys n).
  Proof. induction All; intros []; simpl; auto with alike. Qed.

  Lemma all_nth a b : R a b -> forall n, R (nth n xs a) (nth n ys b).
  Proof. induction All; intros ? []; simpl; auto. Qed.

  Lemma all_firstn : forall n, Forall2 R (firstn n xs) (firstn n ys).
  Proof. induction All; intros []; simpl; auto. Qed.

  Lemma all_replace a b : R a b -> forall n, Forall2 R (replace n a xs) (replace n b ys).
  Proof. induction All; intros ? []; simpl; auto. Qed.

  Lemma all_find f g : (forall a b, R a b -> g b = f a) -> options R (find f xs) (find g ys).
  Proof.
    intro Same. induction All as [| a b ? ? Head]; simpl; [constructor |].
    rewrite (Same a b Head). destruct (f a); auto with alike.
  Qed.
End Lists.

Lemma all_map {A B C} (R : B -> C -> Prop) (f : A -> B) g xs :
  (forall x, In x xs -> R (f x) (g x)) -> Forall2 R (map f xs) (map g xs).
Proof. induction xs; simpl; auto. Qed.

Lemma all_map_right {A B} (R : A -> B -> Prop) g xs :
  (forall x, In x xs -> R x (g x)) -> Forall2 R xs (map g xs).
Proof. induction xs; simpl; auto. Qed.

Lemma all_repeat {A B} (R : A -> B -> Prop) a b n : R a b -> Forall2 R (repeat a n) (repeat b n).
Proof. induction n; simpl; auto. Qed.

#[export] Hint Extern 1 (values _ (nth _ _ _) _) => apply all_nth : alike.
#[export] Hint Resolve all_firstn all_replace all_repeat : alike.

(** ** What is alike stays so when the pairing grows *)

Section Growing.
  Context {j j' : pairing} (Grows : grows j j').

  Lemma values_grow v v' : values j v v' -> values j' v v'.
  Proof. destruct 1; auto with alike. Qed.

  Lemma lists_grow vs vs' : Forall2 (values j) vs vs' -> Forall2 (values j') vs vs'.
  Proof. intro All. apply (all_weaken All), values_grow. Qed.

  Lemma bindings_grow b b' : bindings_alike j b b' -> bindings_alike j' b b'.
  Proof. destruct 1; auto using values_grow with alike. Qed.

  Lemma captured_grow bs bs' :
    Forall2 (bindings_alike j) bs bs' -> Forall2 (bindings_alike j') bs bs'.
  Proof. intro All. apply (all_weaken All), bindings_grow. Qed.

  Lemma cells_grow c c' : cells j c c' -> cells j' c c'.
  Proof. destruct 1; auto using values_grow, lists_grow, captured_grow with alike. Qed.

  Lemma scopes_grow σ P ρ ρ' : scopes σ P j ρ ρ' -> scopes σ P j' ρ ρ'.
  Proof. intros []. split; auto using bindings_grow. Qed.
End Growing.

Lemma already (j : pairing) (P : pairing -> Prop) : P j -> once_grown j P.
Proof. now exists j. Qed.

Lemma grow_twice j P Q :
  once_grown j P -> (forall j', grows j j' -> P j' -> once_grown j' Q) -> once_grown j Q.
Proof.
  intros (j1 & First & Holds) Next. destruct (Next j1 First Holds) as (j2 & Second & ?).
  exists j2. unfold grows in *. auto.
Qed.

(** ** Changing one memory *)

Lemma binding_of_bind x y b m :
  binding_of x (environment (bind y b m)) = if x =? y then b else binding_of x (environment m).
Proof.
  unfold binding_of. simpl. generalize (bindings (environment m)). revert x.
  induction y; intros [| x] [| ? all]; simpl; rewrite ?IHy; auto; now destruct x.
Qed.

Lemma cell_at_add l other c cells :
  PositiveMap.find l (PositiveMap.add other c cells) =
  if Pos.eq_dec l other then Some c else PositiveMap.find (A := cell) l cells.
Proof.
  destruct (Pos.eq_dec l other) as [-> |]; [apply PositiveMap.gss | now apply PositiveMap.gso].
Qed.

Lemma heaps_with_environment private j m m' ρ ρ' :
  heaps private j m m' -> heaps private j (with_environment ρ m) (with_environment ρ' m').
Proof. now intros []. Qed.

(** ** Changing both *)

Section Operations.
  Context {σ : slot -> slot} {P : promises}.
  Notation related := (memories σ P).

  Lemma cell_of_alike {j m m' v v'} :
    related j m m' -> values j v v' -> options (cells j) (cell_of v m) (cell_of v' m').
  Proof.
    intros [Heaps _] [| l l' Paired]; simpl; [constructor |].
    destruct (paired_cells _ _ _ _ Heaps l l' Paired) as (_ & _ & c & c' & -> & -> & ?).
    now constructor.
  Qed.

  Lemma binding_alike {j m m'} (Related : related j m m') x :
    bindings_alike j (binding_of x (environment m)) (binding_of (σ x) (environment m')).
  Proof. apply Related. Qed.

  Lemma read_alike {j m m'} :
    related j m m' -> forall x, options (values j) (read x m) (read (σ x) m').
  Proof.
    intros Related x. unfold read.
    destruct (binding_alike Related x) as [| | l l' Paired]; auto with alike.
    pose proof (cell_of_alike Related (paired_references j l l' Paired)) as Cells. simpl in Cells.
    destruct Cells as [| ? ? []]; auto with alike.
  Qed.

  Lemma read_all_alike {j m m'} : related j m m' ->
    forall xs, options (Forall2 (values j)) (read_all xs m) (read_all (map σ xs) m').
  Proof.
    intro Related. induction xs as [| x xs IH]; simpl; auto with alike.
    destruct (read_alike Related x), IH; auto with alike.
  Qed.

  Lemma static_alike {j m m'} : related j m m' -> forall field,
    options (options (values j)) (nth_error (statics m) field) (nth_error (statics m') field).
  Proof. intro Related. apply all_nth_error, Related. Qed.

  Lemma restore_alike j m m' ρ ρ' :
    heaps (held P) j m m' -> scopes σ P j ρ ρ' ->
    related j (with_environment ρ m) (with_environment ρ' m').
  Proof. split; auto using heaps_with_environment. Qed.

  Lemma bind_alike j m m' x b b' :
    related j m m' -> bindings_alike j b b' -> (In x (unshared P) -> exists v, b = Local v) ->
    related j (bind x b m) (bind (σ x) b' m').
  Proof.
    intros [Heaps [Apart Host Variables Kept Locals]] Alike Stays.
    split; [now apply heaps_with_environment |]. split; auto; intros y; rewrite !binding_of_bind.
    - destruct (Nat.eqb_spec y x), (Nat.eqb_spec (σ y) (σ x)); subst; auto; exfalso; auto.
    - intros [? Other]%Kept.
      destruct (Nat.eqb_spec (temporary y) (σ x)); [now destruct (Other x) | auto].
    - destruct (Nat.eqb_spec y x); subst; auto.
  Qed.

  Lemma declare_alike j m m' x v v' :
    related j m m' -> values j v v' -> related j (declare x v m) (declare (σ x) v' m').
  Proof. intros. apply bind_alike; eauto with alike. Qed.

  Lemma declare_all_alike j vs vs' : Forall2 (values j) vs vs' -> forall xs m m',
    related j m m' -> related j (declare_all xs vs m) (declare_all (map σ xs) vs' m').
  Proof.
    induction 1 as [| ? ? ? ? ? _ IH]; intros [] **; auto. now apply IH, declare_alike.
  Qed.

  Lemma bind_all_alike j bs bs' : unshared P = [] -> Forall2 (bindings_alike j) bs bs' ->
    forall xs m m', related j m m' -> related j (bind_all xs bs m) (bind_all (map σ xs) bs' m').
  Proof.
    intro Nothing. induction 1 as [| ? ? ? ? ? _ IH]; intros [] **; auto.
    apply IH, bind_alike; auto. now rewrite Nothing.
  Qed.

  Lemma set_static_alike j m m' field v v' :
    related j m m' -> values j v v' -> related j (set_static field v m) (set_static field v' m').
  Proof. intros [[] ?] ?. split; [split |]; simpl; auto with alike. Qed.

  Lemma print_line_alike j m m' line :
    related j m m' -> related j (print_line line m) (print_line line m').
  Proof. intros [[] ?]. split; [split |]; simpl; auto. congruence. Qed.

  Lemma update_alike (j : pairing) m m' l l' c c' :
    related j m m' -> j l l' -> cells j c c' -> related j (update l c m) (update l' c' m').
  Proof.
    intros [[Unique Cells Private ? ?] ?] Paired Alike.
    split; [split |]; auto; unfold cell_at in *; simpl.
    - intros a a' Other. rewrite !cell_at_add. pose proof (Unique _ _ _ _ Other Paired).
      destruct (Cells a a' Other) as (? & ? & ?), (Pos.eq_dec a l), (Pos.eq_dec a' l');
        try tauto; eauto 7.
    - intros a' ? (? & ? & Unpaired)%Private. rewrite cell_at_add.
      destruct (Pos.eq_dec a' l') as [-> |]; [now destruct (Unpaired l) | auto].
  Qed.

  Lemma allocate_alike {j m m'} c c' : related j m m' -> cells j c c' ->
    once_grown j (fun j => j (fresh m) (fresh m') /\ related j (allocate c m) (allocate c' m')).
  Proof.
    intros [[Unique Cells Private Statics ?] ?] Alike.
    set (j' l l' := j l l' \/ l = fresh m /\ l' = fresh m').
    assert (Grows : grows j j') by now left.
    exists j'. split; [exact Grows |]. split; [now right |].
    split; [split | now apply (scopes_grow Grows)]; auto; unfold cell_at in *; simpl.
    - intros a a' b b' [A | [-> ->]] [B | [-> ->]]; eauto; try tauto.
      + destruct (Cells _ _ A) as (? & ? & _). lia.
      + destruct (Cells _ _ B) as (? & ? & _). lia.
    - intros l l' [(? & ? & d & d' & ? & ? & ?)%Cells | [-> ->]]; do 2 (split; [lia |]).
      + exists d, d'. rewrite !PositiveMap.gso by lia. auto using (cells_grow Grows).
      + exists c, c'. rewrite !PositiveMap.gss. auto using (cells_grow Grows).
    - intros l' d (? & ? & Unpaired)%Private. rewrite PositiveMap.gso by lia.
      repeat split; [lia | auto |]. intros l [Old | []]; [exact (Unpaired l Old) | lia].
    - apply (all_weaken Statics). destruct 1; auto using (values_grow Grows) with alike.
  Qed.

  Lemma assign_alike j m m' x v v' :
    related j m m' -> values j v v' -> related j (assign x v m) (assign (σ x) v' m').
  Proof.
    intros Related ?. unfold assign.
    destruct (binding_alike Related x); auto using declare_alike, update_alike with alike.
  Qed.

  Lemma share_alike j m m' x : related j m m' -> ~ In x (unshared P) ->
    once_grown j (fun j => related j (share x m) (share (σ x) m')).
  Proof.
    intros Related Free. unfold share.
    destruct (binding_alike Related x) as [| v v' Alike |]; try now apply already.
    apply (grow_twice _ _ _ (allocate_alike _ _ Related (variable_cells _ _ _ Alike))).
    intros j' _ []. apply already, bind_alike; auto with alike. tauto.
  Qed.

  Lemma close_alike {j m m'} f xs : related j m m' -> (forall x, In x xs -> ~ In x (unshared P)) ->
    once_grown j (fun j => values j (fst (close f xs m)) (fst (close f (map σ xs) m')) /\
                           related j (snd (close f xs m)) (snd (close f (map σ xs) m'))).
  Proof.
    intros Related Free.
    apply (grow_twice j (fun j =>
      related j (fold_right share m xs) (fold_right share m' (map σ xs)))).
    - induction xs; simpl in *; [now apply already |].
      eapply grow_twice; [apply IHxs; auto |]. intros. apply share_alike; auto.
    - intros j1 _ Shared. simpl. rewrite (same_host _ _ _ _ _ (their_scopes _ _ _ _ _ Shared)).
      eapply grow_twice; [eapply (allocate_alike _ _ Shared) |].
      2: intros j2 _ [? Allocated]; apply already; split; [now constructor | exact Allocated].
      constructor. rewrite map_map. apply all_map. intros. now apply binding_alike.
  Qed.
End Operations.

#[export] Hint Resolve declare_alike declare_all_alike set_static_alike print_line_alike
  update_alike assign_alike : alike.

(** A call starts with only its captured variables and its parameters, and promises nothing but to
    leave the private cells alone. *)
Lemma call_alike {σ P j m m'} h xs bs bs' ys vs vs' :
  memories σ P j m m' -> Forall2 (bindings_alike j) bs bs' -> Forall2 (values j) vs vs' ->
  memories σ (holding (held P)) j
    (declare_all ys vs (bind_all xs bs (with_environment (Scope [] h) m)))
    (declare_all (map σ ys) vs' (bind_all (map σ xs) bs' (with_environment (Scope [] h) m'))).
Proof.
  intros [Heaps []] ? ?. apply declare_all_alike, bind_all_alike, restore_alike; auto.
  split; simpl; auto; try easy. intro x. unfold binding_of. simpl. destruct (σ x), x; constructor.
Qed.

(** ** The pass's own variables and cells *)

Lemma temporary_alike P j m m' i v :
  memories own P j m m' -> reserved P <= i -> memories own P j m (declare (temporary i) v m').
Proof.
  intros [[] [? ? Variables Kept ?]] Free. split; split; auto; intro x; unfold declare;
    rewrite binding_of_bind.
  - destruct (Nat.eqb_spec (own x) (temporary i)); [unfold own, temporary in *; lia | auto].
  - intro. destruct (Nat.eqb_spec (temporary x) (temporary i)); [unfold temporary in *; lia | auto].
Qed.

Definition with_cell (l : location) (c : cell) (private : location -> option cell) other :=
  if Pos.eq_dec other l then Some c else private other.

(** The new program may allocate a cell that the old one lacks, *)
Lemma allocate_private private j m m' c :
  heaps private j m m' -> heaps (with_cell (fresh m') c private) j m (allocate c m').
Proof.
  intros [? Cells Private ? ?]. split; auto; unfold cell_at, with_cell in *; simpl.
  - intros l l' (? & ? & ?)%Cells. rewrite PositiveMap.gso by lia. repeat split; auto. lia.
  - intros l' d. rewrite cell_at_add. destruct (Pos.eq_dec l' (fresh m')) as [-> |].
    + repeat split; [lia | auto |]. intros l (_ & ? & _)%Cells. lia.
    + intros (? & ?)%Private. split; [lia | auto].
Qed.

(** change it, *)
Lemma update_private private j m m' l' old c :
  heaps private j m m' -> private l' = Some old ->
  heaps (with_cell l' c private) j m (update l' c m').
Proof.
  intros [? Cells Private ? ?] (? & _ & Unpaired)%Private.
  split; auto; unfold cell_at, with_cell in *; simpl.
  - intros a a' Paired. rewrite PositiveMap.gso; auto. intros ->. exact (Unpaired a Paired).
  - intros a' d. rewrite cell_at_add. destruct (Pos.eq_dec a' l') as [-> |]; auto.
Qed.

(** and give it up. *)
Lemma release_private private fewer j m m' :
  heaps private j m m' -> (forall l c, fewer l = Some c -> private l = Some c) ->
  heaps fewer j m m'.
Proof. intros [] ?. split; auto. Qed.

(** Two runs start with memories that are related. *)
Lemma empty_alike n :
  memories own (holding (fun _ => None)) (fun _ _ => False) (empty_memory n) (empty_memory n).
Proof.
  split; split; simpl; auto with alike; try easy.
  - unfold own. lia.
  - intro x. unfold binding_of. simpl. destruct (own x), x; constructor.
Qed.
