(** * The theorems, and what they rest on

    [make assumptions] fails unless each is closed under the global context. *)

From Lockstep Require Import CollectorCorrect FinallyCorrect ForInCorrect LogicalCorrect
  LoopsCorrect MixinsCorrect SwitchCorrect.

Print Assumptions rewriting_equivalent.
Print Assumptions allocate_private.
Print Assumptions update_private.
Print Assumptions release_private.

Print Assumptions for_in_correct.
Print Assumptions loops_correct.
Print Assumptions do_while_correct.
Print Assumptions mixins_correct.
Print Assumptions finally_correct.
Print Assumptions switch_correct.
Print Assumptions logical_correct.

Print Assumptions collector_correct.
Print Assumptions merging_correct.
Print Assumptions live_is_reachable.
Print Assumptions step_preserves_well_formed.
Print Assumptions collect_preserves_well_formed.
Print Assumptions no_reachable_location_dangles.

Print Assumptions yields_deterministic.
Print Assumptions equivalent_transitive.
Print Assumptions different_results_refute.
