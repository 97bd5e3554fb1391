(** * The theorems, and what they rest on

    [make assumptions] fails unless each is closed under the global context. *)

From Lockstep Require Import PassesCorrect WellFormed.

Print Assumptions step_preserves_well_formed.
Print Assumptions well_formed_never_dangles.
Print Assumptions no_reachable_location_dangles.
Print Assumptions logical_correct.
Print Assumptions do_while_correct.
Print Assumptions yields_deterministic.
