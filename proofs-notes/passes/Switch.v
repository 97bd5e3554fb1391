(** * [switch], of transforms/switch.rs *)

From Lockstep Require Export Rewriting.

(** Runs the [action] of the first item that has a [test] which holds, or else that of
    [otherwise]. *)
Definition guarded_action {A} (test : A -> option expression) (action : A -> statement) (it : A) :=
  listed (option_map (fun e => SIf e (SBlock [action it; SBreak chosen])) (test it)).

Definition first_of {A} test (action : A -> statement) (items : list A) (otherwise : option A) :=
  SLabeled chosen
    (SBlock (flat_map (guarded_action test action) items ++ listed (option_map action otherwise))).

(** A case as it was, with its number and its rewritten body. *)
Record arm := Arm { position : nat; original : switch_case; code : statement }.

Definition arms (cases rewritten : list switch_case) :=
  numbered (fun n '(c, c') => Arm n c (case_body c')) 0 (combine cases rewritten).

(** <<a == #value || b == #value>> *)
Definition is_among (value : nat) (constants : list constant) :=
  let test c := EEquals (EConstant c) (ETemporary value) in
  match constants with
  | [] => None
  | c :: rest => Some (fold_left (fun earlier c => EOperand earlier (OrK (test c))) rest (test c))
  end.

(** Runs the [action] of the arm that the temporary [value] chooses. *)
Definition by_value (value : nat) (action : arm -> statement) (all : list arm) :=
  first_of (fun it => is_among value (case_values (original it))) action all
           (find (fun it => is_default (original it)) all).

(** ** The form for cases that can be entered in two ways *)

Definition is_target (cases : list switch_case) (c : switch_case) :=
  among (jumps_in (in_cases cases)) (ContinueTo (case_label c)).

Definition has_two_entries (cases : list switch_case) (c : switch_case) :=
  (is_target cases c || is_default c && negb (length (case_values c) =? 0))%bool.

Definition select (case : nat) (it : arm) := SSave case (ENumber (position it)).

Definition has_number (case : nat) (it : arm) :=
  Some (EEquals (ETemporary case) (ENumber (position it))).

(** <<{ L: turn; #case = the number of L; break again; }>> *)
Definition with_arrival (case : nat) (turn : statement) (it : arm) :=
  SBlock [SLabeled (arrival_label (case_label (original it))) turn; select case it; SBreak again].

Definition one_turn (case : nat) (all targets : list arm) :=
  SLabeled again
    (fold_left (with_arrival case) targets
      (SBlock [first_of (has_number case) code all None; SBreak done])).

(** The tests only pick a number, and a loop runs the case that has it. *)
Definition by_number (value : nat) (cases : list switch_case) (all : list arm) :=
  let case := S value in
  SBlock [SVariable (temporary case) (EConstant (Int (-1)));
          by_value value (select case) all;
          forever (one_turn case all (filter (fun it => is_target cases (original it)) all))].

(** ** The pass *)

Definition in_switch (cases : list switch_case) (temporaries : nat) (at_ : site) :=
  rerouted (continues cases) (fun _ => AsBreak) (deeper temporaries at_).

Definition to_tests (subject : expression) cases (rewritten : site -> list switch_case) at_ :=
  SBlock [SVariable (temporary (depth at_)) subject;
          if existsb (has_two_entries cases) cases
          then by_number (depth at_) cases (arms cases (rewritten (in_switch cases 2 at_)))
          else by_value (depth at_) code (arms cases (rewritten (in_switch cases 1 at_)))].

Definition switch_rewriting := {|
  on_lookup from := from; on_use use := use; on_do := SLoop Do; on_for := keep_for;
  on_for_in := keep_for_in; on_switch := to_tests; on_finally := keep_finally
|}.

Definition switch : program -> program := rewrite_program switch_rewriting.

(** The side condition: no case is a function, since the model lacks [==] on those. *)
Definition is_comparable (c : constant) := match c with StaticTearOff _ => false | _ => true end.

Definition cases_are_comparable (p : program) :=
  forallb (fun it => match it with CaseValue c => is_comparable c | _ => true end) (in_program p).
