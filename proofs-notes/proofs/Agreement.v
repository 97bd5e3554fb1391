(** * When two pieces of code, or two continuations, agree

    This is the simulation that every pass uses. It never lists the frames that a pass's code may
    leave on the continuation. Two continuations agree if they do the same with anything that code
    can hand them, and two pieces of code agree if they do the same under any such continuations. *)

From Coq Require Import Lia.
From Lockstep Require Export RelatedPrimitives Simulation.

(** The two programs. [may_record] says whether any jump is [Recorded]. *)
Class setting := {
  old : program;
  new : program;
  may_record : bool;
  same_supertypes : map supertypes (classes new) = map supertypes (classes old);
  same_sizes : forall c, instance_size (classes new) c = instance_size (classes old) c;
  same_initializers : static_initializers new = static_initializers old;
  same_captures : forall f, captures_of new f = map own (captures_of old f)
}.

(** ** Worlds *)

(** For how many more steps the runs must agree, and how their locations are paired. *)
Record world := World { fuel : nat; paired :> pairing }.

Definition later (W W' : world) := fuel W' <= fuel W /\ grows W W'.
Infix "⊑" := later (at level 70).

Lemma later_refl W : W ⊑ W.
Proof. now split. Qed.

Lemma later_trans {W1 W2} : W1 ⊑ W2 -> forall W0, W0 ⊑ W1 -> W0 ⊑ W2.
Proof. unfold later, grows. intros [] ? []. split; [lia | auto]. Qed.

(** [P] holds from now on; or only once some fuel has been used. *)
Definition from_now (W : world) (P : world -> Prop) := forall W', W ⊑ W' -> P W'.
Definition next_time (W : world) (P : world -> Prop) :=
  forall W', W ⊑ W' -> fuel W' < fuel W -> P W'.

Lemma right_now {W P} : from_now W P -> P W.
Proof. auto using later_refl. Qed.

Lemma from_now_later {W W'} (Later : W ⊑ W') P : from_now W P -> from_now W' P.
Proof. intros Holds ? ?. eauto using later_trans. Qed.

Lemma next_time_later {W W'} (Later : W ⊑ W') P : next_time W P -> next_time W' P.
Proof. intros Holds ? ? ?. apply Holds; [eauto using later_trans | destruct Later; lia]. Qed.

Lemma time_has_come {W W'} : W ⊑ W' -> fuel W' < fuel W -> forall P, next_time W P -> from_now W' P.
Proof. intros ? ? P Holds ? Next. apply Holds; [eauto using later_trans | destruct Next; lia]. Qed.

(** The proof of a loop may assume its own claim for the next turn. *)
Lemma by_fuel (P : world -> Prop) : (forall W, next_time W P -> P W) -> forall W, P W.
Proof.
  intro Step. apply (well_founded_ind (Wf_nat.well_founded_ltof _ fuel)).
  intros W IH. apply Step. intros ? _. apply IH.
Qed.

(** ** Contexts *)

(** What is known where a piece of code stands: what it must leave alone, how its jumps are written,
    and which jumps the continuation is ready for. *)
Record context := Context { promised :> promises; routes : jump -> way; ready : jump -> Prop }.

Definition site_of (Γ : context) := Site (reserved Γ) (routes Γ).
Coercion site_of : context >-> site.

Definition function_context private := Context (holding private) (fun _ => Plainly) (fun _ => True).

Definition rerouting (jumps : list jump) (how : jump -> way) (Γ : context) :=
  Context Γ (route (rerouted jumps how Γ)) (fun j => among jumps j = true \/ ready Γ j).

Notation related Γ W := (memories own (promised Γ) (paired W)).

(** [inner] promises all that [outer] does, and has the same jumps. *)
Definition inside (inner outer : context) :=
  routes inner = routes outer /\ ready inner = ready outer /\
  forall W m m', related inner W m m' -> related outer W m m'.

Lemma inside_itself Γ : inside Γ Γ.
Proof. now repeat apply conj. Qed.

(** How the old program ends a statement by the jump [j], with [v] for a result; how the new one
    does, if the jump goes the way [how]; and what it has written down by then. *)
Definition ending (j : jump) (v : value) :=
  match j with
  | BreakTo l => Breaking l
  | ContinueTo l => Continuing l
  | Return => Returning Null
  | ReturnValue => Returning v
  end.

Definition arrival (how : way) (j : jump) (v : value) :=
  match how, j with
  | Recorded _ _, _ => Breaking guarded
  | AsBreak, ContinueTo l => Breaking (arrival_label l)
  | _, BreakTo l => Breaking (own_label l)
  | _, ContinueTo l => Continuing (own_label l)
  | _, _ => ending j v
  end.

Definition number (n : nat) : value := Int (Z.of_nat n).

Definition recorded (how : way) (j : jump) (v : value) (m : memory) :=
  match how, j with
  | Recorded first n, ReturnValue =>
      assign (temporary first) (number n) (assign (temporary (S first)) v m)
  | Recorded first n, _ => assign (temporary first) (number n) m
  | _, _ => m
  end.

Definition is_recorded (how : way) := match how with Recorded _ _ => true | _ => false end.

(** ** The relations *)

Definition agrees `{setting} (W : world) (a b : transition) :=
  agree old new (fuel W) (target a) (target b).
Notation "a ≈[ W ] b" := (agrees W a b) (at level 70, format "'[hv' a  '/' ≈[ W ]  b ']'").

Section Relations.
  Context `{setting}.

  Definition take_values (W : world) k k' m m' :=
    forall v v', values W v v' -> go (ValuePassing v) k m ≈[W] go (ValuePassing v') k' m'.

  Definition take_exceptions (W : world) k k' m m' :=
    forall v v', values W v v' -> is_null v = false ->
    unwind (classes old) (Throwing v) k m ≈[W] unwind (classes new) (Throwing v') k' m'.

  Definition take_jump (W : world) (how : way) (j : jump) k k' m m' :=
    forall v v', values W v v' ->
    unwind (classes old) (ending j v) k m
    ≈[W] unwind (classes new) (arrival how j v') k' (recorded how j v' m').

  (** The two continuations do the same with each of the four ways in which code can end. *)
  Record receive (W : world) (Γ : context) k k' m m' : Prop := {
    on_value : take_values W k k' m m';
    on_forward : go Forward k m ≈[W] go Forward k' m';
    on_exception : take_exceptions W k k' m m';
    on_jump : forall j, ready Γ j -> take_jump W (routes Γ j) j k k' m m'
  }.

  Definition receivers Γ k k' (W : world) := forall m m', related Γ W m m' -> receive W Γ k k' m m'.

  Definition calls_agree (W : world) := forall (Γ : context) f h bs bs' vs vs' k k' m m',
    from_now W (receivers Γ k k') -> related Γ W m m' ->
    Forall2 (bindings_alike W) bs bs' -> Forall2 (values W) vs vs' ->
    enter old f h bs vs k m ≈[W] enter new f h bs' vs' k' m'.

  (** That calls agree is carried along with the continuations, until the last theorem proves it. *)
  Record continuations (W : world) (Γ : context) (k k' : continuation) : Prop := {
    receiving : from_now W (receivers Γ k k');
    calling : from_now W calls_agree;
    recording : may_record = false -> forall j, is_recorded (routes Γ j) = false
  }.

  Notation given W Γ k k' m m' claim := (continuations W Γ k k' -> related Γ W m m' -> claim).

  Definition expressions (Γ : context) (e e' : expression) := forall W k k' m m',
    given W Γ k k' m m' (eval old e k m ≈[W] eval new e' k' m').

  Definition statements (Γ : context) (s s' : statement) := forall W k k' m m',
    given W Γ k k' m m' (exec old s k m ≈[W] exec new s' k' m').

  Definition uses (Γ : context) (use use' : expression_k) := forall (W : world) v v' k k' m m',
    values W v v' ->
    given W Γ k k' m m' (apply_to_operand old use v k m ≈[W] apply_to_operand new use' v' k' m').

  Definition applications (Γ : context) (use use' : application_k) :=
    forall (W : world) vs vs' k k' m m', Forall2 (values W) vs vs' ->
    given W Γ k k' m m' (apply old use vs k m ≈[W] apply new use' vs' k' m').

  Definition same_member (from from' : lookup) (n : name) :=
    forall c h, resolve (classes new) from' n c h = resolve (classes old) from n c h.

  Lemma continuations_later {W W'} (Later : W ⊑ W') Γ k k' :
    continuations W Γ k k' -> continuations W' Γ k k'.
  Proof. intros []. split; eauto using from_now_later. Qed.

  Lemma received {W Γ k k' m m'} : given W Γ k k' m m' (receive W Γ k k' m m').
  Proof. intros [Receiving _ _]. apply (right_now Receiving). Qed.
End Relations.

(** Moves all that is known from one world to the later one. *)
Ltac catch_up Later :=
  lazymatch type of Later with ?W ⊑ _ =>
    let Grows := constr:(proj2 Later) in
    repeat match goal with
    | H : values (paired W) _ _ |- _ => apply (values_grow Grows) in H
    | H : Forall2 (values (paired W)) _ _ |- _ => apply (lists_grow Grows) in H
    | H : Forall2 (bindings_alike (paired W)) _ _ |- _ => apply (captured_grow Grows) in H
    | H : scopes _ _ (paired W) _ _ |- _ => apply (scopes_grow Grows) in H
    | H : memories _ _ (paired W) _ _ |- _ => clear H
    | H : continuations W _ _ _ |- _ => apply (continuations_later Later) in H
    | H : from_now W _ |- _ => apply (from_now_later Later) in H
    | H : next_time W _ |- _ => apply (next_time_later Later) in H
    | H : _ ⊑ W |- _ => apply (later_trans Later) in H
    end
  end.
