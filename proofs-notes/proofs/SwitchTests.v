(** * What the tests of a lowered switch do

    All of this is about the new program alone: no code of the old one runs until an arm is
    chosen. *)

From Coq Require Import Lia.
From Lockstep Require Export Switch Temporaries.

Section Tests.
  Context `{setting} {W : world} {a : transition}.

  (** In [m], the expression gives the [truth] and changes nothing. *)
  Definition decides (m : memory) (e : expression) (truth : bool) :=
    forall k, a ≈[W] go (ValuePassing (Bool truth)) k m -> a ≈[W] go (Eval e) k m.

  (** The frames under which the action of an arm runs, or the default's. *)
  Inductive in_arm (k : continuation) : continuation -> Prop :=
  | in_tested_arm rest : in_arm k (BlockSK [SBreak chosen] :: and_then rest (LabelSK chosen :: k))
  | in_default_arm : in_arm k (LabelSK chosen :: k).

  Lemma arm_ends {k inner} m : in_arm k inner -> a ≈[W] go Forward k m -> a ≈[W] go Forward inner m.
  Proof. intros [] ?; now proceed. Qed.

  Definition or_else {A} (first second : option A) :=
    match first with None => second | _ => first end.

  Lemma first_of_runs {A} test (truth : A -> bool) action items otherwise k m :
    (forall it, In it items ->
       match test it with Some e => decides m e (truth it) | None => truth it = false end) ->
    match or_else (find truth items) otherwise with
    | Some it => forall inner, in_arm k inner -> a ≈[W] go (Exec (action it)) inner m
    | None => a ≈[W] go Forward k m
    end ->
    a ≈[W] go (Exec (first_of test action items otherwise)) k m.
  Proof.
    intros Tests Chosen. unfold first_of. do 2 step_new.
    induction items as [| it items IH]; cbn [find flat_map] in *.
    - destruct otherwise; cbn [option_map listed]; tidy; [apply Chosen; constructor | now step_new].
    - pose proof (Tests it (or_introl eq_refl)) as Test.
      specialize (IH (fun other Listed => Tests other (or_intror Listed))).
      unfold guarded_action at 1.
      destruct (test it); cbn [option_map listed]; tidy; [| rewrite Test in Chosen; auto].
      step_new. apply Test. destruct (truth it); do 2 step_new; [apply Chosen; constructor | auto].
  Qed.

  Context {Γ : context} {m m' : memory}.

  Lemma is_among_decides v more constants : related (reserving (v :: more) Γ) W m m' ->
    Forall (fun c => is_comparable c = true) constants ->
    let truth := existsb (fun c : constant => identical c v) constants in
    match is_among (reserved Γ) constants with
    | Some e => decides m' e truth
    | None => truth = false
    end.
  Proof.
    intros M Comparable.
    assert (One : forall c, is_comparable c = true ->
                  decides m' (EEquals (EConstant c) (ETemporary (reserved Γ))) (identical c v)).
    { intros c Is k ?. do 8 advance. apply new_compares; [now intros f -> | assumption]. }
    destruct Comparable as [| c rest First%One Rest]; [reflexivity |]. cbn [is_among existsb].
    revert First.
    generalize (EEquals (EConstant c) (ETemporary (reserved Γ))) (identical c v).
    induction Rest as [| next rest Next%One _ IH]; intros earlier so_far Earlier;
      cbn [fold_left existsb].
    - now rewrite Bool.orb_false_r.
    - rewrite Bool.orb_assoc. apply IH. intros k ?. step_new. apply Earlier. step_new.
      destruct so_far; tidy; auto.
  Qed.

  (** The arm that the switch's value chooses. *)
  Definition chosen_arm (v : value) (all : list arm) :=
    or_else (find (fun it => matches v (original it)) all)
            (find (fun it => is_default (original it)) all).

  Lemma by_value_runs v more action all k : related (reserving (v :: more) Γ) W m m' ->
    (forall it, In it all ->
       Forall (fun c => is_comparable c = true) (case_values (original it))) ->
    match chosen_arm v all with
    | Some it => forall inner, in_arm k inner -> a ≈[W] go (Exec (action it)) inner m'
    | None => a ≈[W] go Forward k m'
    end ->
    a ≈[W] go (Exec (by_value (reserved Γ) action all)) k m'.
  Proof.
    intros M Comparable. apply first_of_runs. intros it ?. apply (is_among_decides v more); auto.
  Qed.

  (** ** The loop of the second form *)

  Definition arrival_frames (case : nat) (targets : list arm) (k : continuation) :=
    fold_right (fun it k => LabelSK (arrival_label (case_label (original it))) ::
                            BlockSK [select case it; SBreak again] :: k) k targets.

  Lemma enters_arrivals case targets k : forall turn,
    a ≈[W] go (Exec turn) (arrival_frames case targets k) m' ->
    a ≈[W] go (Exec (fold_left (with_arrival case) targets turn)) k m'.
  Proof.
    induction targets as [| it targets IH]; intros turn ?; [assumption |].
    apply IH. unfold with_arrival. now do 2 step_new.
  Qed.

  (** A turn runs the arm that has the number in [#case], and ends the loop if none has. *)
  Lemma turn_runs v n all targets k : related (reserving [v; Constant (Int n)] Γ) W m m' ->
    let case := S (reserved Γ) in
    let turn := one_turn case all targets in
    let frames := BlockSK [SBreak done] ::
      arrival_frames case targets (LabelSK again :: WhileSK (EConstant (Bool true)) turn :: k) in
    match find (fun it => identical (Int n) (number (position it))) all with
    | Some it => forall inner, in_arm frames inner -> a ≈[W] go (Exec (code it)) inner m'
    | None => a ≈[W] go Forward frames m'
    end ->
    a ≈[W] go (Eval (EConstant (Bool true)))
              (WhileConditionEK (EConstant (Bool true)) turn :: k) m'.
  Proof.
    intros M case turn frames Chosen. do 2 step_new. unfold turn at 1, one_turn at 1. step_new.
    apply enters_arrivals. step_new.
    apply (first_of_runs _ (fun it => identical (Int n) (number (position it)))).
    - intros it _ rest ?. unfold case. now do 9 advance.
    - now destruct (find _ all).
  Qed.
End Tests.

Lemma arm_lets_pass {k inner} : in_arm k inner ->
  forall table how m, unwind table (foreign how) inner m = unwind table (foreign how) k m.
Proof. intros []; lets_pass. Qed.

(** A break goes past the arrivals, unless it is for one of them. *)
Lemma unwind_arrivals table case targets k m how :
  (forall it, In it targets -> how <> Breaking (arrival_label (case_label (original it)))) ->
  unwind table how (arrival_frames case targets k) m = unwind table how k m.
Proof.
  induction targets as [| it targets IH]; intro Other; [reflexivity |]. simpl in Other.
  cbn [arrival_frames fold_right unwind]. destruct how; auto.
  destruct (Nat.eqb_spec (arrival_label (case_label (original it))) l) as [<- |]; [| auto].
  now destruct (Other it (or_introl eq_refl)).
Qed.

Lemma arrival_labels_apart a b : (arrival_label a =? arrival_label b) = (a =? b).
Proof.
  unfold arrival_label.
  destruct (Nat.eqb_spec a b); [apply Nat.eqb_eq | apply Nat.eqb_neq]; lia.
Qed.

Lemma arrives table case targets k m l it :
  find (fun it => case_label (original it) =? l) targets = Some it ->
  exists outer, unwind table (Breaking (arrival_label l)) (arrival_frames case targets k) m =
    Rule.BreakTarget ▸
    go Forward (BlockSK [select case it; SBreak again] :: arrival_frames case outer k) m.
Proof.
  induction targets as [| first targets IH]; [easy |]. cbn [find arrival_frames fold_right unwind].
  rewrite arrival_labels_apart. destruct (_ =? l); [intros [= ->]; now exists targets | exact IH].
Qed.

(** ** Arms and cases *)

Lemma find_map {A B} (f : A -> B) test items :
  find test (map f items) = option_map f (find (fun it => test (f it)) items).
Proof. induction items; simpl; [| destruct (test _)]; auto. Qed.

Lemma find_filter {A} (test keep : A -> bool) items :
  (forall it, test it = true -> keep it = true) -> find test (filter keep items) = find test items.
Proof.
  intro Kept. induction items as [| it items IH]; simpl; [reflexivity |]. specialize (Kept it).
  destruct (keep it); simpl; destruct (test it); auto. now discriminate Kept.
Qed.

Lemma chosen_arm_is_the_case v all :
  chosen_case v (map original all) = option_map original (chosen_arm v all).
Proof. unfold chosen_case, chosen_arm. rewrite !find_map. now destruct (find _ all). Qed.

Lemma chosen_arm_in v all it : chosen_arm v all = Some it -> In it all.
Proof.
  unfold chosen_arm.
  destruct (find _ all) eqn:Found; simpl; [intros [= <-] | intro]; eapply find_some; eassumption.
Qed.

Lemma arms_of_cases rewrite cs :
  let all := arms cs (map rewrite cs) in
  map original all = cs /\
  forall it, In it all -> code it = case_body (rewrite (original it)) /\
                          find (fun other => identical (number (position it))
                            (number (position other))) all = Some it.
Proof.
  unfold arms. set (make n := fun '(c, c') => _).
  enough (forall first, let all := numbered make first (combine cs (map rewrite cs)) in
    map original all = cs /\ forall it, In it all ->
    first <= position it /\ code it = case_body (rewrite (original it)) /\
    find (fun other => identical (number (position it)) (number (position other))) all = Some it)
      as All.
  { split; [apply All | intros it Among; now apply All in Among]. }
  induction cs as [| c cs IH]; intro first; [easy |]. destruct (IH (S first)) as [Originals Rest].
  cbn [map combine numbered make original find]. split; [congruence |].
  intros it [<- | (? & ? & ?)%Rest]; rewrite numbers_apart; cbn [position].
  - now rewrite Nat.eqb_refl.
  - rewrite (proj2 (Nat.eqb_neq _ _)) by lia. auto with arith.
Qed.
