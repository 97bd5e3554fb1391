(** * [finally], of transforms/finally.rs

    Three temporaries remember how the body ended: [#exit], [#value] and [#trace]. The first is 0
    for a normal end, 1 for an exception, and from 2 on for each kind of jump. *)

From Lockstep Require Export Rewriting.

Fixpoint without_repeats (jumps : list jump) :=
  match jumps with
  | [] => []
  | j :: rest => j :: filter (fun other => negb (same_jump j other)) (without_repeats rest)
  end.

(** The ways out of [body], in the order in which they first appear. *)
Definition exits (body : statement) := without_repeats (jumps_in (in_statement body)).

Fixpoint place (j : jump) (jumps : list jump) :=
  match jumps with [] => 0 | other :: rest => if same_jump j other then 0 else S (place j rest) end.

Definition in_guarded (jumps : list jump) (at_ : site) :=
  Site (3 + depth at_) (fun j => Recorded (depth at_) (2 + place j jumps)).

(** <<catch (e, s) { #value = e; #trace = s; #exit = 1; }>>. The model's stack traces are null. *)
Definition record_exception (exit : nat) :=
  Catch (Interface "Object") (temporary (3 + exit)) (temporary (4 + exit))
    (SBlock [SSave (1 + exit) (ETemporary (4 + exit)); SSave (2 + exit) ENull;
             SSave exit (ENumber 1)]).

Definition if_exit_is (exit number : nat) := SIf (EEquals (ETemporary exit) (ENumber number)).

Definition jump_again (at_ : site) :=
  numbered (fun n j => if_exit_is (depth at_) n (jump_from at_ j (ETemporary (1 + depth at_)))).

Definition throw_again (exit : nat) :=
  SExpression (EOperands [ETemporary (1 + exit); ETemporary (2 + exit)] ThrowWithStackTraceA).

(** Takes the way out that has been recorded. *)
Definition take_exit (jumps : list jump) (at_ : site) :=
  if_exit_is (depth at_) 1 (throw_again (depth at_)) :: jump_again at_ 2 jumps.

Definition to_try_catch (original : statement) (body finalizer : site -> statement) at_ :=
  let exit := depth at_ in
  let attempt := SBlock [body (in_guarded (exits original) at_); SSave exit (ENumber 0)] in
  SBlock (SVariable (temporary exit) ENull :: SVariable (temporary (1 + exit)) ENull ::
          SVariable (temporary (2 + exit)) ENull ::
          SLabeled guarded (STryCatch attempt [record_exception exit]) ::
          finalizer (deeper 3 at_) :: take_exit (exits original) at_).

Definition finally_rewriting := {|
  on_lookup from := from; on_use use := use; on_do := SLoop Do; on_for := keep_for;
  on_for_in := keep_for_in; on_switch := keep_switch; on_finally := to_try_catch
|}.

Definition finally : program -> program := rewrite_program finally_rewriting.
