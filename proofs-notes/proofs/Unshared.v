(** * Variables that no closure captures

    Such a variable never moves to the store, so a new copy of it is the same as the old one. *)

From Lockstep Require Export Loops Temporaries.

Definition unsharing (xs : list slot) (Γ : context) :=
  Context (Promises (reserved Γ) (kept Γ) (xs ++ unshared Γ) (held Γ)) (routes Γ) (ready Γ).

Section Memories.
  Context {Γ : context} {W : world}.

  Definition is_local (m : memory) (x : slot) := exists v, binding_of x (environment m) = Local v.

  Lemma unsharing_means xs m m' :
    related (unsharing xs Γ) W m m' <-> related Γ W m m' /\ forall x, In x xs -> is_local m x.
  Proof.
    split.
    - intros [? []]. simpl in *. split; [split; [| split] |]; auto with datatypes.
      intros. apply still_local. auto with datatypes.
    - intros [[? []] Locals]. split; [| split]; auto. intros x []%in_app_or; [apply Locals |]; auto.
  Qed.

  Lemma declare_unshared xs x v v' m m' : related (unsharing xs Γ) W m m' -> values W v v' ->
    related (unsharing (x :: xs) Γ) W (declare x v m) (declare (own x) v' m').
  Proof.
    intros M V. apply (declare_alike _ _ _ x v v') in M as [M Locals]%unsharing_means;
      [| assumption].
    apply unsharing_means. split; [assumption |]. intros y [<- |]; [| auto].
    exists v. unfold declare. now rewrite binding_of_bind, Nat.eqb_refl.
  Qed.

  Lemma same_binding x v m y : binding_of x (environment m) = Local v ->
    binding_of y (environment (declare x v m)) = binding_of y (environment m).
  Proof.
    intro. unfold declare. rewrite binding_of_bind. now destruct (Nat.eqb_spec y x) as [-> |].
  Qed.

  (** The copying at the end of an iteration changes nothing. *)
  Lemma copies_are_the_same xs m m' : related Γ W m m' -> (forall x, In x xs -> is_local m x) ->
    exists vs, read_all xs m = Some vs /\ related Γ W (declare_all xs vs m) m'.
  Proof.
    intros M Locals.
    assert (exists vs, read_all xs m = Some vs /\
                       Forall2 (fun x v => binding_of x (environment m) = Local v) xs vs)
                         as (vs & Read & All).
    { induction xs as [| x xs IH]; simpl in *; [eauto |]. unfold read.
      destruct IH as (vs & -> & ?), (Locals x) as [v Is]; auto. rewrite Is. eauto. }
    exists vs. split; [exact Read |]. clear Read Locals. revert m vs M All.
    induction xs as [| x xs IH]; inversion_clear 2 as [| ? v ? ? Is Rest]; [assumption |].
    apply (IH (declare x v m)).
    - destruct M as [[] []]. split; split; auto; intro; rewrite same_binding; auto.
    - apply (all_weaken Rest). intros. now rewrite same_binding.
  Qed.
End Memories.

Lemma inside_unsharing xs Γ : inside (unsharing xs Γ) Γ.
Proof. repeat apply conj; auto. now intros ? ? ? []%unsharing_means. Qed.

#[export] Hint Resolve inside_unsharing : contexts.

Lemma fits_unsharing `{setting} r good_value xs Γ all : captures_any old xs all = false ->
  Forall (permitted r good_value Γ) all -> Forall (permitted r good_value (unsharing xs Γ)) all.
Proof.
  rewrite !Forall_forall. intros Free Fits it Mentioned. specialize (Fits it Mentioned).
  destruct it; auto. intros x Captured [Among | Outer]%in_app_or; [| exact (Fits x Captured Outer)].
  apply Bool.not_true_iff_false in Free. apply Free, existsb_exists. exists (Closure f).
  split; [assumption |].
  do 2 (apply existsb_exists; exists x; split; [assumption |]). apply Nat.eqb_refl.
Qed.
