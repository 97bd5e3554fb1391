(** * Running two programs side by side

    The lemmas and tactics with which a proof shows that two pieces of code agree. It steps through
    the code that a pass has made, and at each part of the program's own it says what the frames
    around that part will do: with [await_value] or [await_end]. *)

From Coq Require Import Lia.
From Lockstep Require Export Agreement.

(** The continuation of a statement that has the [rest] of a block after it. *)
Definition and_then (rest : list statement) (k : continuation) :=
  match rest with [] => k | _ => BlockSK rest :: k end.

Lemma unwind_and_then table how rest k m :
  unwind table how (and_then rest k) m = unwind table how k m.
Proof. now destruct rest. Qed.

(** Any completion but a break to one of a pass's three labels. *)
Definition foreign (how : completion) :=
  match how with Breaking l => Breaking (3 + l) | _ => how end.

Lemma arrival_foreign how j v : exists c, arrival how j v = foreign c.
Proof.
  exists match arrival how j v with Breaking l => Breaking (l - 3) | other => other end.
  now destruct how, j.
Qed.

Section Steps.
  Context `{setting}.
  Implicit Types (W : world) (Γ : context).

  Lemma agrees_as_states W c c' k k' m m' :
    go c k m ≈[W] go c' k' m' -> agree old new (fuel W) (State c k m) (State c' k' m').
  Proof. auto. Qed.

  (** ** One side moves *)

  Lemma old_steps W c k m b : step old (State c k m) ≈[W] b -> go c k m ≈[W] b.
  Proof. apply agree_after_step. Qed.

  Lemma new_steps W c k m a : a ≈[W] step new (State c k m) -> a ≈[W] go c k m.
  Proof. intro. now apply agree_mirrored, agree_after_step, agree_mirrored. Qed.

  Lemma old_block W s rest k m b :
    go (Exec s) (and_then rest k) m ≈[W] b -> continue_block (s :: rest) k m ≈[W] b.
  Proof. now destruct rest. Qed.

  Lemma new_block W s rest k m a :
    a ≈[W] go (Exec s) (and_then rest k) m -> a ≈[W] continue_block (s :: rest) k m.
  Proof. now destruct rest. Qed.

  Lemma old_goes_on W rest k m b :
    continue_block rest k m ≈[W] b -> go Forward (and_then rest k) m ≈[W] b.
  Proof. destruct rest; [auto | intro; now apply old_steps]. Qed.

  Lemma new_goes_on W rest k m a :
    a ≈[W] continue_block rest k m -> a ≈[W] go Forward (and_then rest k) m.
  Proof. destruct rest; [auto | intro; now apply new_steps]. Qed.

  Definition run_case (c : option switch_case) cases k m :=
    match c with
    | Some c => go (Exec (case_body c)) (SwitchExitSK cases :: k) m
    | None => go Forward k m
    end.

  Lemma old_switches W cases v k m b :
    run_case (chosen_case v cases) cases k m ≈[W] b -> run_switch cases v k m ≈[W] b.
  Proof. unfold run_switch. now destruct (chosen_case v cases). Qed.

  Lemma new_switches W cases v k m a :
    a ≈[W] run_case (chosen_case v cases) cases k m -> a ≈[W] run_switch cases v k m.
  Proof. unfold run_switch. now destruct (chosen_case v cases). Qed.

  (** ** Both end *)

  Lemma stop_agrees W o m m' : trace m = trace m' -> stop o m ≈[W] stop o m'.
  Proof.
    intro Same. apply (agree_at_end _ _ _ _ _ o); [reflexivity |]. now apply (f_equal2 pair).
  Qed.

  Lemma stuck W P m m' : memories own P W m m' -> stop Stuck m ≈[W] stop Stuck m'.
  Proof. intro Related. apply stop_agrees, Related. Qed.

  Lemma recorded_silent how j v m : trace (recorded how j v m) = trace m.
  Proof. destruct how, j; simpl; now rewrite ?assign_silent. Qed.

  (** ** Both hand something to their continuations *)

  Notation given W Γ k k' m m' claim := (continuations W Γ k k' -> related Γ W m m' -> claim).

  Lemma give W Γ v v' k k' m m' : given W Γ k k' m m'
    (values W v v' -> go (ValuePassing v) k m ≈[W] go (ValuePassing v') k' m').
  Proof. intros K M. apply (received K M). Qed.

  Lemma go_on W Γ k k' m m' : given W Γ k k' m m' (go Forward k m ≈[W] go Forward k' m').
  Proof. intros K M. apply (received K M). Qed.

  Lemma raise_agrees W Γ v v' k k' m m' :
    given W Γ k k' m m' (values W v v' -> raise v k m ≈[W] raise v' k' m').
  Proof.
    intros K M Alike. unfold raise. rewrite (is_null_alike Alike).
    destruct (is_null v) eqn:?; [eauto using stuck |].
    apply old_steps, new_steps. now apply (received K M).
  Qed.

  Lemma branch_agrees W P v v' m m' yes yes' no no' :
    memories own P W m m' -> values W v v' -> yes ≈[W] yes' -> no ≈[W] no' ->
    branch v m yes no ≈[W] branch v' m' yes' no'.
  Proof. intros M [[| [] | | |] |] ? ?; simpl; eauto using stuck. Qed.

  (** ** Both run a part of the program *)

  Lemma evaluate W Γ e e' k k' m m' :
    expressions Γ e e' -> given W Γ k k' m m' (go (Eval e) k m ≈[W] go (Eval e') k' m').
  Proof. intros Agree ? ?. now apply old_steps, new_steps, Agree. Qed.

  Lemma execute W Γ s s' k k' m m' :
    statements Γ s s' -> given W Γ k k' m m' (go (Exec s) k m ≈[W] go (Exec s') k' m').
  Proof. intros Agree ? ?. now apply old_steps, new_steps, Agree. Qed.

  (** Starting a statement uses fuel, so what follows it may rely on [next_time]. *)
  Lemma execute_using_fuel W Γ s s' k k' m m' :
    statements Γ s s' -> related Γ W m m' -> next_time W (fun W => continuations W Γ k k') ->
    go (Exec s) k m ≈[W] go (Exec s') k' m'.
  Proof.
    destruct W as [[| n] j]; intros Agree M Next.
    - apply agree_at_first, (f_equal2 pair); [apply M | reflexivity].
    - apply agree_longer, (Agree (World n j)); [| exact M]. apply Next; [split |]; simpl; now auto.
  Qed.

  (** Goes on in the world in which the pairing has grown. *)
  Lemma in_grown_world W P a b :
    once_grown W P -> (forall W', W ⊑ W' -> P W' -> a ≈[W'] b) -> a ≈[W] b.
  Proof. intros (j & ? & ?) Next. now apply (Next (World (fuel W) j)). Qed.

  (** ** Frames *)

  (** Any frames agree if they [receive] alike. *)
  Lemma with_frames W Γ Γ' k k' inner inner' :
    continuations W Γ k k' -> routes Γ' = routes Γ -> from_now W (receivers Γ' inner inner') ->
    continuations W Γ' inner inner'.
  Proof. intros [] Same ?. split; now rewrite ?Same. Qed.

  (** Frames that let all exceptions and jumps pass need only agree on values and normal ends. *)
  Lemma with_open_frames W Γ Γ' k k' inner inner' :
    continuations W Γ k k' -> inside Γ' Γ ->
    (forall table how m, unwind table how inner m = unwind table how k m) ->
    (forall table how m, unwind table (foreign how) inner' m = unwind table (foreign how) k' m) ->
    from_now W (fun W => forall m m', related Γ' W m m' ->
      take_values W inner inner' m m' /\ go Forward inner m ≈[W] go Forward inner' m') ->
    continuations W Γ' inner inner'.
  Proof.
    intros K (Routes & Ready & Weaken) Old New Normal. apply (with_frames _ _ _ _ _ _ _ K Routes).
    intros W' Later m m' M. catch_up Later. destruct (right_now Normal m m' M).
    destruct (received K (Weaken _ _ _ M)) as [_ _ Exceptions Jumps]. split; auto.
    - intros v v' ? ?. rewrite Old, (New _ (Throwing v')). now apply Exceptions.
    - rewrite Routes, Ready. intros j Expected v v' Alike. specialize (Jumps j Expected v v' Alike).
      destruct (arrival_foreign (routes Γ j) j v') as [how Foreign]. rewrite Foreign in *.
      now rewrite Old, New.
  Qed.

  (** Frames at which the [jumps] end, and which let all others pass. Inside them, code may use
      the jumps that are [expected]. *)
  Lemma with_targets W Γ jumps how (expected : jump -> Prop) k k' inner inner' :
    continuations W Γ k k' -> (forall j, is_recorded (how j) = false) ->
    (forall j, expected j -> among jumps j = false -> ready Γ j) ->
    (forall table v m, unwind table (Throwing v) inner m = unwind table (Throwing v) k m /\
                       unwind table (Throwing v) inner' m = unwind table (Throwing v) k' m) ->
    (forall j table v m, among jumps j = false ->
      unwind table (ending j v) inner m = unwind table (ending j v) k m) ->
    (forall j table way v m, among jumps j = false ->
      unwind table (arrival way j v) inner' m = unwind table (arrival way j v) k' m) ->
    from_now W (fun W => forall m m', related Γ W m m' ->
      take_values W inner inner' m m' /\ go Forward inner m ≈[W] go Forward inner' m' /\
      forall j, among jumps j = true -> expected j -> take_jump W (how j) j inner inner' m m') ->
    continuations W (Context Γ (route (rerouted jumps how Γ)) expected) inner inner'.
  Proof.
    intros K Plain Ready Throws Old New Own. split; [| apply K |].
    2: intros Never j; simpl; destruct (among jumps j); [apply Plain | now apply K].
    intros W' Later m m' M. catch_up Later. destruct (right_now Own m m' M) as (? & ? & ?).
    destruct (received K M) as [_ _ Exceptions Jumps]. split; auto.
    - intros v v' ? ?. rewrite (proj1 (Throws _ _ _)), (proj2 (Throws _ _ _)). now apply Exceptions.
    - intro j. simpl. destruct (among jumps j) eqn:Among; [auto |].
      intros Expected v v' ?. rewrite Old, New by assumption. apply Jumps; auto.
  Qed.
End Steps.

Global Opaque agrees.

Lemma same_jump_eq a b : same_jump a b = true <-> a = b.
Proof. destruct a, b; simpl; rewrite ?Nat.eqb_eq; intuition congruence. Qed.

Lemma among_in jumps j : among jumps j = true <-> In j jumps.
Proof.
  unfold among. rewrite existsb_exists. setoid_rewrite same_jump_eq. firstorder congruence.
Qed.

Lemma in_jumps j all : In j (jumps_in all) <-> In (Jump j) all.
Proof. induction all as [| [] all IH]; simpl; rewrite ?IH; intuition congruence. Qed.

Lemma own_labels_apart a b : (own_label a =? own_label b) = (a =? b).
Proof.
  unfold own_label. destruct (Nat.eqb_spec a b); [apply Nat.eqb_eq | apply Nat.eqb_neq]; lia.
Qed.

Lemma own_is_no_arrival a b : (own_label a =? arrival_label b) = false.
Proof. apply Nat.eqb_neq. unfold own_label, arrival_label. lia. Qed.

(** ** Tactics *)

(** Unfolds the rules that apply to known code, and drops their names. *)
Ltac tidy :=
  cbn [step eval eval_list exec apply_to_operand apply pass_value forward branch and_then app
       or_true for_update test_for ETemporary ENumber EEquals ENull SSave SIf SExpression SVariable
       forever run_case case_body];
  repeat match goal with
  | |- _ ▸ ?a ≈[?W] ?b => change (a ≈[W] b)
  | |- ?a ≈[?W] _ ▸ ?b => change (a ≈[W] b)
  | |- continue_block [] ?k ?m ≈[?W] ?b => change (go Forward k m ≈[W] b)
  | |- ?a ≈[?W] continue_block [] ?k ?m => change (a ≈[W] go Forward k m)
  | |- continue_block (_ :: _) _ _ ≈[_] _ => apply old_block; cbn [and_then]
  | |- _ ≈[_] continue_block (_ :: _) _ _ => apply new_block; cbn [and_then]
  | |- test_while _ _ _ _ ≈[_] _ => unfold test_while at 1
  | |- _ ≈[_] test_while _ _ _ _ => unfold test_while
  end.

Ltac step_old :=
  lazymatch goal with
  | |- go Forward (and_then _ _) _ ≈[_] _ => apply old_goes_on
  | |- go _ _ _ ≈[_] _ => apply old_steps
  end; tidy.

Ltac step_new :=
  lazymatch goal with
  | |- _ ≈[_] go Forward (and_then _ _) _ => apply new_goes_on
  | |- _ ≈[_] go _ _ _ => apply new_steps
  end; tidy.

Ltac step_both := step_old; step_new.

Ltac is_stuck := eapply stuck; eassumption.

(** Both continuations get a value where they wait for a statement's end, or the other way round. *)
Ltac both_stuck :=
  repeat match goal with
  | |- context [go (ValuePassing _) (and_then ?rest _)] => destruct rest; cbn [and_then]
  end;
  step_both; is_stuck.

Create HintDb contexts.
#[export] Hint Resolve inside_itself : contexts.

Ltac lets_pass :=
  let how := fresh in
  let past_frames := repeat first [rewrite unwind_and_then | progress cbn [unwind]] in
  intros ? how ?; past_frames; solve [auto | destruct how; past_frames; reflexivity].

(** Leaves the goals for a value and for a normal end, in a later world with related
    memories [M]. *)
Ltac open_frames :=
  eapply with_open_frames; [eassumption | solve [auto with contexts] | lets_pass | lets_pass |];
  let Later := fresh "Later" in
  intros ? Later; catch_up Later; clear Later;
  let M := fresh "M" in intros ? ? M; split.

(** The frames wait for a value; [V] says that the two are alike. *)
Tactic Notation "await_value" simple_intropattern(V) := open_frames; [intros ? ? V | both_stuck].

(** The frames wait for the end of a statement. *)
Ltac await_end := open_frames; [intros ? ? _; both_stuck |].

(** Applies a claim about code, and leaves that about the frames. *)
Ltac run Code :=
  first [eapply (evaluate _ _ _ _ _ _ _ _ Code) | eapply (execute _ _ _ _ _ _ _ _ Code)];
  [| solve [eauto with alike]].

(** The same for the body of a loop: what was known for the next time is known from now on. *)
Ltac run_using_fuel Code :=
  eapply (execute_using_fuel _ _ _ _ _ _ _ _ Code); [solve [eauto with alike] |];
  let Later := fresh "Later" in let Less := fresh "Less" in
  intros ? Later Less;
  repeat match goal with H : next_time _ _ |- _ => apply (time_has_come Later Less) in H end;
  catch_up Later; clear Later Less.

(** Uses a fact of the form [once_grown]. *)
Tactic Notation "grow" uconstr(Fact) "as" simple_intropattern(Known) :=
  eapply in_grown_world; [eapply Fact; eauto with alike |];
  let Later := fresh "Later" in
  [> .. | intros ? Later; catch_up Later; clear Later; intros Known].

(** Splits a condition into true and false. With any other value both sides are stuck. *)
Ltac by_truth V := destruct V as [[| [] | | |] |]; tidy; try is_stuck.

Create HintDb agree.
#[export] Hint Resolve stuck give go_on raise_agrees : agree.
#[export] Hint Extern 2 (go (Eval _) _ _ ≈[_] _) => eapply evaluate; [eassumption | |] : agree.
#[export] Hint Extern 2 (go (Exec _) _ _ ≈[_] _) => eapply execute; [eassumption | |] : agree.
#[export] Hint Opaque agrees : agree alike.

Ltac settle := tidy; solve [eauto 6 with agree alike].
