(** * From a forward simulation to equivalence

    If [q] answers each step of [p] with one step or more, and related states show the same, the
    two are equivalent. The converse direction needs no argument of its own, because [step] is a
    total function: [q] has no behaviour but the one that answers [p]. *)

From Coq Require Import Lia.
From Lockstep Require Export Runs.

(** [s] comes to [goal] in zero or more steps. *)
Definition leads_to (p : program) (s goal : state) := exists steps, run p steps s = goal.

Lemma leads_to_refl p s : leads_to p s s.
Proof. now exists 0. Qed.

Section Simulation.
  Variables (p q : program) (related : state -> state -> Prop).

  Hypothesis starts_related : related (start p) (start q).
  Hypothesis related_alike : forall s t, related s t -> observe s = observe t.
  Hypothesis simulates : forall s t, related s t ->
    exists t', leads_to q (target (step q t)) t' /\ related (target (step p s)) t'.

  Lemma keeps_up steps : forall s t, related s t ->
    exists more, related (run p steps s) (run q (steps + more) t).
  Proof.
    induction steps as [| steps IH]; intros s t Related.
    - now exists 0.
    - destruct (simulates s t Related) as (t' & [extra <-] & Next).
      destruct (IH _ _ Next) as [more Later]. exists (extra + more).
      replace (S steps + (extra + more)) with (S (extra + (steps + more))) by lia.
      simpl. now rewrite run_add.
  Qed.

  Lemma shows_later steps : exists more, observe (after p steps) = observe (after q (steps + more)).
  Proof. destruct (keeps_up steps _ _ starts_related) as [more Related]. eauto. Qed.

  Lemma same_yields lines o : yields p lines o <-> yields q lines o.
  Proof.
    split; intros [steps Shown]; destruct (shows_later steps) as [more Same].
    - exists (steps + more). congruence.
    - exists steps.
      rewrite Same, (after_ended q steps _ o); [exact Shown | lia | now injection Shown].
  Qed.

  Lemma diverges_unless_yields r : diverges r <-> forall lines o, ~ yields r lines o.
  Proof.
    split.
    - intros Diverges lines o [steps Shown]. injection Shown. now rewrite Diverges.
    - intros Never steps. destruct (outcome_of (after r steps)) as [o |] eqn:Ended; [| reflexivity].
      destruct (Never (trace_of (after r steps)) o). exists steps. now rewrite <- Ended.
  Qed.

  Lemma same_beginnings lines : begins_with p lines <-> begins_with q lines.
  Proof.
    split; intros (steps & rest & Printed); destruct (shows_later steps) as [more Same];
      injection Same as Same _.
    - exists (steps + more), rest. congruence.
    - destruct (run_extends_trace q more (after q steps)) as [later Extended].
      exists steps, (rest ++ later). rewrite Same, app_assoc, <- Printed, <- Extended.
      unfold after. now rewrite run_add.
  Qed.

  Theorem simulation_equivalent : equivalent p q.
  Proof.
    split; [exact same_yields | | exact same_beginnings].
    rewrite !diverges_unless_yields. now setoid_rewrite same_yields.
  Qed.
End Simulation.
