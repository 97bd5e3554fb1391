(** * [mixins] preserves the behaviour of every program whose mixins are anonymous

    Each search gives the same in the flat classes as in the layered ones: the same function or
    offset, and the same host, so that [super] goes on from the same place. *)

From Lockstep Require Export Mixins RewritingCorrect.

Lemma nth_error_numbered {A B} (f : nat -> A -> B) items : forall first n,
  nth_error (numbered f first items) n = option_map (f (first + n)) (nth_error items n).
Proof.
  induction items; intros first []; simpl; rewrite ?IHitems, <- ?plus_n_O, <- ?plus_n_Sm;
    reflexivity.
Qed.

Lemma map_numbered {A B C} (f : nat -> A -> B) (g : B -> C) h items :
  (forall n it, g (f n it) = h it) -> forall first, map g (numbered f first items) = map h items.
Proof. intro Same. induction items; intro; simpl; now rewrite ?Same, ?IHitems. Qed.

Section Flattening.
  Variable table : list class.
  Notation flat := (flatten table).
  Notation enough := (length table).

  Lemma flat_supertypes : map supertypes flat = map supertypes table.
  Proof. now apply map_numbered. Qed.

  Lemma flat_length : length flat = enough.
  Proof. now rewrite <- (map_length supertypes), flat_supertypes, map_length. Qed.

  Lemma flat_class c : nth_error flat c = option_map (flatten_class table c) (nth_error table c).
  Proof. apply nth_error_numbered. Qed.

  Lemma flat_superclass c : superclass_of flat c = superclass_of table c.
  Proof. unfold superclass_of. rewrite flat_class. now destruct (nth_error table c). Qed.

  (** ** One class *)

  Lemma find_in_all_members n fuel : forall layer,
    find_named n (all_members table fuel layer) = layer_member table fuel layer n.
  Proof.
    induction fuel as [| fuel IH]; intro layer; simpl; [reflexivity |].
    destruct (class_at table layer) as [class |]; [| reflexivity].
    induction (members class) as [| [] ? Rest]; simpl; [apply IH |]. now destruct (String.eqb _ _).
  Qed.

  Lemma flat_layer_fields c :
    layer_fields flat enough (Some c) = layer_fields table enough (Some c).
  Proof.
    destruct enough as [| fuel] eqn:Fuel; [reflexivity |]. cbn [layer_fields class_at].
    rewrite flat_class.
    destruct (nth_error table c) eqn:Class; [| reflexivity].
    cbn [option_map flatten_class mixin field_count]. rewrite Fuel. simpl. rewrite Class.
    now destruct fuel.
  Qed.

  Lemma flat_layer_member layer n :
    layer_member flat enough layer n = layer_member table enough layer n.
  Proof.
    rewrite <- find_in_all_members. destruct enough as [| fuel] eqn:Fuel; [reflexivity |].
    destruct layer as [c |]; [| reflexivity]. cbn [layer_member class_at]. rewrite flat_class.
    destruct (nth_error table c) eqn:Class; [| simpl; now rewrite Class].
    cbn [option_map flatten_class mixin members]. rewrite Fuel.
    now destruct (find_named _ _) as [[] |], fuel.
  Qed.

  (** ** With its superclasses *)

  Lemma flat_all_fields fuel : forall c, all_fields flat fuel c = all_fields table fuel c.
  Proof.
    induction fuel as [| fuel IH]; intros [c |]; cbn [all_fields]; auto.
    now rewrite flat_length, flat_layer_fields, flat_superclass, IH.
  Qed.

  Lemma flat_search n fuel :
    forall host layer, search flat fuel host layer n = search table fuel host layer n.
  Proof.
    induction fuel as [| fuel IH]; intros; cbn [search];
      rewrite flat_length, flat_layer_member, flat_superclass, flat_all_fields; [reflexivity |].
    destruct (superclass_of table host); now rewrite ?IH.
  Qed.

  Lemma search_past_mixin fuel host layer n : layer_member table enough layer n = None ->
    search table fuel host None n = search table fuel host layer n.
  Proof. intro Absent. destruct fuel; cbn [search]; rewrite Absent; now destruct enough. Qed.

  Section Direct.
    Variable wanted : class_id.
    Hypothesis never_mixed_in : is_mixed_in table wanted = false.

    Lemma not_a_mixin fuel : forall c class,
      nth_error table c = Some class -> has_layer table fuel (mixin class) wanted = false.
    Proof.
      induction fuel as [| fuel IH]; intros c class Class%nth_error_In; [reflexivity |]. simpl.
      destruct (mixin class) as [m |] eqn:Mixin; simpl; [| reflexivity].
      destruct (nth_error table m) eqn:Next; [| reflexivity].
      rewrite (IH _ _ Next). destruct (m =? wanted) eqn:Same; [| reflexivity].
      rewrite <- never_mixed_in. symmetry. apply existsb_exists. exists class. now rewrite Mixin.
    Qed.

    Lemma flat_has_layer fuel c :
      has_layer flat fuel (Some c) wanted = has_layer table fuel (Some c) wanted.
    Proof.
      destruct fuel as [| fuel]; [reflexivity |]. simpl. rewrite flat_class.
      destruct (nth_error table c) eqn:Class; [| reflexivity].
      rewrite (not_a_mixin _ _ _ Class). now destruct fuel.
    Qed.

    Lemma flat_host_of fuel : forall c, host_of flat fuel c wanted = host_of table fuel c wanted.
    Proof.
      induction fuel as [| fuel IH]; intros [c |]; cbn [host_of]; auto.
      now rewrite flat_length, flat_has_layer, flat_superclass, IH.
    Qed.
  End Direct.

  Lemma flat_resolve from n own running : survives_flattening table (Access from n) = true ->
    resolve flat (past_mixin from) n own running = resolve table from n own running.
  Proof.
    destruct from; cbn [survives_flattening past_mixin resolve]; rewrite flat_length, ?flat_search;
      auto.
    - destruct (layer_member _ _ _ _) eqn:Absent; [easy |]. auto using search_past_mixin.
    - intros Never%Bool.negb_true_iff. rewrite flat_host_of by assumption.
      destruct (host_of _ _ _ _); now rewrite ?flat_search.
  Qed.

  Lemma flat_size c : instance_size flat c = instance_size table c.
  Proof. unfold instance_size. now rewrite flat_length, flat_all_fields. Qed.
End Flattening.

Theorem mixins_correct p : mixins_are_anonymous p = true -> equivalent p (mixins p).
Proof.
  intro Anonymous.
  set (both := Build_setting p (mixins p) false (flat_supertypes _) (flat_size _) eq_refl
                             (captures_rewritten _ _ p)).
  assert (Same : forall n, same_member Instance Instance n)
    by (intros n c h; now apply (flat_resolve _ Instance)).
  apply (@rewriting_equivalent both mixins_rewriting (fun _ => True)); try reflexivity.
  - other_hooks_keep.
  - intro. apply Forall_forall. intros it Mentioned.
    apply (proj1 (forallb_forall _ _) Anonymous) in Mentioned. destruct it; simpl; auto.
    intros c h. now apply flat_resolve.
Qed.
