(** * Runs, and what they show *)

From Lockstep Require Export Step.

Definition start (p : program) : state :=
  State (Application (StaticInvocationA (main p)) []) []
        (empty_memory (length (static_initializers p))).

Fixpoint run (p : program) (steps : nat) (s : state) : state :=
  match steps with 0 => s | S steps => run p steps (target (step p s)) end.

Definition after (p : program) (steps : nat) := run p steps (start p).

Definition trace_of (s : state) := trace (memory_of s).

Definition outcome_of (s : state) :=
  match configuration_of s with Final o => Some o | _ => None end.

Definition observe (s : state) := (trace_of s, outcome_of s).

(** [p] prints exactly [lines], and then ends with [o]. *)
Definition yields (p : program) (lines : list string) (o : outcome) :=
  exists steps, observe (after p steps) = (lines, Some o).

Definition diverges (p : program) := forall steps, outcome_of (after p steps) = None.

(** The output of [p] starts with [lines]. This describes the output of a run that never ends. *)
Definition begins_with (p : program) (lines : list string) :=
  exists steps rest, trace_of (after p steps) = lines ++ rest.

Record equivalent (p q : program) : Prop := {
  same_result : forall lines o, yields p lines o <-> yields q lines o;
  same_divergence : diverges p <-> diverges q;
  same_output : forall lines, begins_with p lines <-> begins_with q lines
}.

(** Proves [yields] by computing at most [steps] steps. *)
Ltac by_running steps := exists (N.to_nat steps); vm_compute; reflexivity.

(** Adds to [seen] the rules that a run uses. The tests measure their coverage with it. *)
Fixpoint rules_used (p : program) (steps : nat) (s : state) (seen : list Rule.t) :=
  match steps with
  | 0 => seen
  | S steps =>
      let add rule seen := if existsb (Rule.t_beq rule) seen then seen else rule :: seen in
      let t := step p s in
      rules_used p steps (target t) (fold_right add seen (rules t))
  end.
