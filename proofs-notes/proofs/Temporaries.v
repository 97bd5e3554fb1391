(** * A pass's own variables

    While a part of the program runs, the context [reserving] them promises that they keep their
    values. [advance] runs the code between the parts, and keeps track of those values. *)

From Coq Require Import Lia.
From Lockstep Require Export RewritingCorrect.

Definition reserving (vs : list value) (Γ : context) :=
  let kept i := if i <? reserved Γ then kept Γ i else nth (i - reserved Γ) vs Null in
  Context (Promises (length vs + reserved Γ) kept (unshared Γ) (held Γ)) (routes Γ) (ready Γ).

Lemma temporaries_apart a b : (temporary a =? temporary b) = (a =? b).
Proof.
  unfold temporary. destruct (Nat.eqb_spec a b); [apply Nat.eqb_eq | apply Nat.eqb_neq]; lia.
Qed.

Lemma replace_length {A} (new : A) items : forall i, length (replace i new items) = length items.
Proof. induction items; intros []; simpl; auto. Qed.

Lemma nth_replace {A} (new default : A) items : forall i n, i < length items ->
  nth n (replace i new items) default = if n =? i then new else nth n items default.
Proof. induction items; intros [] [] ?; simpl in *; auto with arith; lia. Qed.

Section Memories.
  Context {Γ : context} {W : world}.

  (** The temporaries above those of [Γ] have the values [vs]. *)
  Definition have (vs : list value) (m : memory) := forall i, i < length vs ->
    binding_of (temporary (i + reserved Γ)) (environment m) = Local (nth i vs Null).

  Lemma reserving_means vs m m' :
    related (reserving vs Γ) W m m' <-> related Γ W m m' /\ have vs m'.
  Proof.
    split.
    - intros [? [? ? ? Kept ?]]. simpl in *. split; [split; [| split] |]; auto; intros i ?.
      + specialize (Kept i). destruct (Nat.ltb_spec i (reserved Γ)); [apply Kept |]; lia.
      + specialize (Kept (i + reserved Γ)). rewrite Nat.add_sub in Kept.
        destruct (Nat.ltb_spec (i + reserved Γ) (reserved Γ)); [| apply Kept]; lia.
    - intros [[? []] Have]. split; [| split]; auto. simpl. intros i ?.
      destruct (Nat.ltb_spec i (reserved Γ)); [auto |]. split; [| unfold own, temporary; lia].
      rewrite <- Have, Nat.sub_add by lia. reflexivity.
  Qed.

  Lemma release {vs m m'} : related (reserving vs Γ) W m m' -> related Γ W m m'.
  Proof. now intros []%reserving_means. Qed.

  Lemma release_some vs more {m m'} :
    related (reserving (vs ++ more) Γ) W m m' -> related (reserving vs Γ) W m m'.
  Proof.
    intros [M Have]%reserving_means. apply reserving_means. split; [assumption |].
    intros i ?. rewrite Have, app_nth1; auto. rewrite app_length. lia.
  Qed.

  Lemma reserve_none {m m'} : related Γ W m m' -> related (reserving [] Γ) W m m'.
  Proof. intro. now apply reserving_means. Qed.

  Lemma declare_temporary {vs m m'} v : related (reserving vs Γ) W m m' ->
    related (reserving (vs ++ [v]) Γ) W m (declare (temporary (length vs + reserved Γ)) v m').
  Proof.
    intros [M Have]%reserving_means. apply reserving_means.
    split; [apply temporary_alike; auto; lia |].
    intro i. unfold declare. rewrite app_length, binding_of_bind, temporaries_apart. simpl. intro.
    destruct (Nat.eqb_spec (i + reserved Γ) (length vs + reserved Γ)).
    - replace i with (length vs) by lia. now rewrite nth_middle.
    - rewrite app_nth1, Have by lia. reflexivity.
  Qed.

  Lemma read_temporary {vs m m'} i : related (reserving vs Γ) W m m' -> i < length vs ->
    read (temporary (i + reserved Γ)) m' = Some (nth i vs Null).
  Proof. intros [_ Have]%reserving_means ?. unfold read. now rewrite Have. Qed.

  Lemma assign_temporary {vs m m'} i v : related (reserving vs Γ) W m m' -> i < length vs ->
    related (reserving (replace i v vs) Γ) W m (assign (temporary (i + reserved Γ)) v m').
  Proof.
    intros [M Have]%reserving_means ?. unfold assign. rewrite Have by assumption.
    apply reserving_means. split; [apply temporary_alike; auto; lia |].
    intro n. unfold declare.
    rewrite replace_length, binding_of_bind, temporaries_apart, nth_replace by assumption.
    destruct (Nat.eqb_spec n i), (Nat.eqb_spec (n + reserved Γ) (i + reserved Γ)); auto; lia.
  Qed.
End Memories.

Lemma inside_reserving vs Γ : inside (reserving vs Γ) Γ.
Proof. repeat apply conj; auto. intros ? ? ?. apply release. Qed.

#[export] Hint Resolve inside_reserving : contexts.
#[export] Hint Extern 2 (memories own (promised _) _ _ _) =>
  match goal with M : related (reserving _ _) _ _ _ |- _ => exact (release M) end : alike.

Section Steps.
  Context `{setting}.
  Implicit Types (W : world) (Γ : context).

  Lemma continuations_inside W Γ Γ' k k' :
    inside Γ' Γ -> continuations W Γ k k' -> continuations W Γ' k k'.
  Proof.
    intros Inside K. apply (with_open_frames _ _ _ _ _ _ _ K Inside); auto.
    intros ? Later. catch_up Later. intros m m' M%Inside. split; apply (received K M).
  Qed.

  Lemma new_reads {W Γ vs m m'} i k a : related (reserving vs Γ) W m m' -> i < length vs ->
    a ≈[W] go (ValuePassing (nth i vs Null)) k m' ->
    a ≈[W] go (Eval (ETemporary (i + reserved Γ))) k m'.
  Proof. intros M Below ?. step_new. now rewrite (read_temporary i M Below). Qed.

  (** [==] with a constant for a receiver runs none of the program's code. *)
  Lemma new_compares W c v k m a : (forall f, c <> StaticTearOff f) ->
    a ≈[W] go (ValuePassing (Bool (identical c v))) k m ->
    a ≈[W] go (Application EqualsA [Constant c; v]) k m.
  Proof.
    intros Comparable ?. step_new. destruct (_ || _)%bool; [assumption |].
    destruct c; try assumption. now destruct (Comparable f).
  Qed.
End Steps.

Lemma numbers_apart a b : identical (number a) (number b) = (a =? b).
Proof. simpl. destruct (Nat.eqb_spec a b); [apply Z.eqb_eq | apply Z.eqb_neq]; lia. Qed.

(** ** Running a pass's code *)

(** How far the temporary [t] lies above those of the context. *)
Ltac offset t :=
  lazymatch t with S ?t => let i := offset t in constr:(S i) | ?i + _ => i | _ => constr:(0) end.

Ltac is_known code := tryif is_var code then fail else idtac.

Ltac follow_jump :=
  repeat first [rewrite unwind_and_then | progress cbn [unwind Nat.eqb done again chosen guarded]];
    tidy.

(** One step of the new program, unless a part of the old one is next. The memories must be related
    in a context that is [reserving] the temporaries. *)
Ltac advance :=
  lazymatch goal with
  | M : related (reserving _ _) _ _ _ |- _ ≈[_] go (Eval (ETemporary ?t)) _ _ =>
      let i := offset t in apply (new_reads i _ _ M); [simpl; lia | cbn [nth]]
  | M : related (reserving _ _) _ _ _
    |- _ ≈[_] go (ValuePassing ?v) (OperandEK (VarSetK (temporary ?t)) :: _) _ =>
      let i := offset t in
      step_new; apply (fun M => assign_temporary i v M) in M;
        [cbn [replace Nat.add] in M | simpl; lia]
  | M : related (reserving _ _) _ _ _
    |- _ ≈[_] go (ValuePassing ?v) (OperandEK (VarDeclarationK (temporary _)) :: _) _ =>
      step_new; apply (declare_temporary v) in M; cbn [app length Nat.add] in M
  | |- _ ≈[_] go (Application EqualsA _) _ _ => apply new_compares; [easy |]
  | |- _ ≈[_] go (Eval ?e) _ _ => is_known e; step_new
  | |- _ ≈[_] go (Exec ?s) _ _ => is_known s; step_new
  | |- _ ≈[_] go (Break _) _ _ => step_new; follow_jump
  | |- _ ≈[_] go (EvalList _ _ _) _ _ => step_new
  | |- _ ≈[_] go _ ?k _ => is_known k; step_new
  end.

Ltac proceed := repeat advance.

(** Advances only as far as it takes for [next] to apply. *)
Ltac proceed_to next := first [next | advance; proceed_to next].
Tactic Notation "proceed" "to" tactic3(next) := proceed_to next.

(** Sound code agrees under any temporaries. *)
Lemma under_temporaries `{setting} {r good_value s} {Γ : context} :
  sound_statement r good_value s -> Forall (permitted r good_value Γ) (in_statement s) ->
  forall vs, statements (reserving vs Γ) s (rewrite_statement r (deeper (length vs) Γ) s).
Proof. intros Sound Fits vs. exact (Sound (reserving vs Γ) Fits). Qed.
