(** * No primitive can tell related memories apart *)

From Lockstep Require Export Related.

(** Two results of a built-in member. *)
Inductive effects σ P (j : pairing) : option effect -> option effect -> Prop :=
| no_effects : effects σ P j None None
| both_give v v' m m' : once_grown j (fun j => values j v v' /\ memories σ P j m m') ->
    effects σ P j (Some (Gives v m)) (Some (Gives v' m'))
| both_throw v v' m m' : once_grown j (fun j => values j v v' /\ memories σ P j m m') ->
    effects σ P j (Some (Throws v m)) (Some (Throws v' m')).

Lemma is_null_alike {j v v'} : values j v v' -> is_null v' = is_null v.
Proof. now destruct 1. Qed.

Lemma matches_alike {j v v'} c : values j v v' -> matches v' c = matches v c.
Proof. now destruct 1. Qed.

(** Splits two values that are alike by what they are, and by what they refer to. *)
Ltac by_cell Related Alike :=
  let Cells := fresh in
  pose proof (cell_of_alike Related Alike) as Cells; generalize Alike;
  destruct Alike as [[] |]; [clear Cells; cbn [cell_of] .. | destruct Cells as [| ? ? []]]; intro.

Section Primitives.
  Context {σ P j m m'} (Related : memories σ P j m m').

  Lemma identical_alike {a a' b b'} :
    values j a a' -> values j b b' -> identical a' b' = identical a b.
  Proof.
    intros [| l l' A] [| r r' B]; auto. simpl.
    pose proof (one_to_one _ _ _ _ (their_heaps _ _ _ _ _ Related) _ _ _ _ A B).
    destruct (Pos.eqb_spec l r), (Pos.eqb_spec l' r'); tauto.
  Qed.

  Lemma primitive_alike {v v' vs vs'} method :
    values j v v' -> Forall2 (values j) vs vs' -> primitive method v' vs' = primitive method v vs.
  Proof.
    intros Receiver [| w w' ? ? Other []]; try now destruct Receiver.
    pose proof (identical_alike Receiver Other) as Same.
    destruct Receiver, Other; unfold primitive, binary; now rewrite ?Same.
  Qed.

  Lemma has_type_alike {v v' table table'} t :
    map supertypes table' = map supertypes table -> values j v v' ->
    has_type table' v' t m' = has_type table v t m.
  Proof.
    intros Tables Alike. induction t; simpl; auto.
    - unfold supertypes_of. rewrite Tables.
      now by_cell Related Alike.
    - now rewrite IHt, (is_null_alike Alike).
  Qed.

  Lemma find_member_alike {v v' table table' from from' n} :
    (forall c h, resolve table' from' n c h = resolve table from n c h) -> values j v v' ->
    find_member table' from' n v' m' = find_member table from n v m.
  Proof.
    intros Same Alike. unfold find_member.
    rewrite (same_host _ _ _ _ _ (their_scopes _ _ _ _ _ Related)).
    by_cell Related Alike; now rewrite ?Same.
  Qed.

  (** ** Lists *)

  Lemma new_reference c c' : cells j c c' ->
    once_grown j (fun j => values j (Reference (fresh m)) (Reference (fresh m')) /\
                           memories σ P j (allocate c m) (allocate c' m')).
  Proof.
    intro Cells. apply (grow_twice _ _ _ (allocate_alike c c' Related Cells)).
    intros ? _ []. apply already. auto with alike.
  Qed.

  Lemma elements_alike {v v'} :
    values j v v' -> options (Forall2 (values j)) (elements_of v m) (elements_of v' m').
  Proof.
    intro Alike. unfold elements_of.
    destruct (cell_of_alike Related Alike) as [| ? ? []]; auto with alike.
  Qed.

  Ltac each_member :=
    unfold option_map, element_at; repeat split_match; constructor;
    first [apply new_reference | apply already; split]; auto 6 with alike.

  Lemma list_getter_alike {v v'} getter :
    values j v v' -> effects σ P j (list_getter getter v m) (list_getter getter v' m').
  Proof.
    intro Alike. unfold list_getter.
    destruct (cell_of_alike Related Alike) as [| ? ? [| | | | ? ? Elements | |]];
      try rewrite (all_length Elements); each_member.
  Qed.

  Lemma on_list_alike method l l' es es' vs vs' :
    j l l' -> Forall2 (values j) es es' -> Forall2 (values j) vs vs' ->
    effects σ P j (on_list method l es vs m) (on_list method l' es' vs' m').
  Proof.
    intros Paired Elements Arguments. unfold on_list. rewrite (all_length Elements).
    destruct Arguments as [| v v' ? ? First [| ? ? ? ? ? []]];
      try replace (index_in (length es) v') with (index_in (length es) v) by (now destruct First);
      each_member.
  Qed.

  Lemma list_method_alike {v v' vs vs'} method : values j v v' -> Forall2 (values j) vs vs' ->
    effects σ P j (list_method method v vs m) (list_method method v' vs' m').
  Proof.
    intros Alike Arguments. unfold list_method. pose proof (cell_of_alike Related Alike) as Cells.
    destruct Alike; [constructor |].
    destruct Cells as [| ? ? [| | | | | ? ? ? ? ? ? Source | ? ? Source]];
      try constructor; [now apply on_list_alike | |];
      (destruct Arguments; [| constructor]); destruct (elements_alike Source) as [| ? ? Elements];
      unfold option_map, advance; try rewrite (all_length Elements); each_member.
  Qed.
End Primitives.
