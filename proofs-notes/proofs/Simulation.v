(** * From agreement for any number of steps to equivalence

    Two states agree for [n] steps if, after that many or more on each side, they show the same.
    Either side may take extra steps at no cost, so a pass may add steps or remove them. Only where
    code repeats, in a loop or a call, must a proof show that both have moved. *)

From Coq Require Import Lia.
From Lockstep Require Export Runs.

Definition agree (p q : program) (n : nat) (s t : state) :=
  exists a b, n <= a /\ n <= b /\ observe (run p a s) = observe (run q b t).

Lemma agree_mirrored p q n s t : agree p q n s t -> agree q p n t s.
Proof. intros (a & b & ? & ? & ?). now exists b, a. Qed.

Lemma agree_after_step p q n s t : agree p q n (target (step p s)) t -> agree p q n s t.
Proof. intros (a & b & ? & ? & ?). exists (S a), b. auto. Qed.

Lemma agree_longer p q n s t :
  agree p q n (target (step p s)) (target (step q t)) -> agree p q (S n) s t.
Proof. intros (a & b & ? & ? & ?). exists (S a), (S b). auto with arith. Qed.

Lemma agree_at_first p q s t : observe s = observe t -> agree p q 0 s t.
Proof. now exists 0, 0. Qed.

Lemma agree_at_end p q n s t o : outcome_of s = Some o -> observe s = observe t -> agree p q n s t.
Proof.
  intros Ended Same. exists n, n. rewrite !(run_ended _ _ _ o); auto. injection Same. congruence.
Qed.

Definition always_agree (p q : program) := forall n, agree p q n (start p) (start q).

Lemma agreeing_yields p q lines o : always_agree p q -> yields p lines o -> yields q lines o.
Proof.
  intros Agree [steps Shown]. destruct (Agree steps) as (a & b & Later & _ & Same). exists b.
  rewrite <- Shown, <- (after_ended p steps a o Later); [auto | now injection Shown].
Qed.

Lemma agreeing_begins p q lines : always_agree p q -> begins_with p lines -> begins_with q lines.
Proof.
  intros Agree (steps & rest & Printed). destruct (Agree steps) as (a & b & Later & _ & Same).
  destruct (run_extends_trace p (a - steps) (after p steps)) as [later Extended].
  exists b, (rest ++ later). injection Same as Same _.
  rewrite app_assoc, <- Printed, <- Extended. unfold after. rewrite <- run_add, <- Same.
  do 2 f_equal. lia.
Qed.

Lemma diverges_unless_yields p : diverges p <-> forall lines o, ~ yields p lines o.
Proof.
  split.
  - intros Diverges lines o [steps Shown]. injection Shown. now rewrite Diverges.
  - intros Never steps. destruct (outcome_of (after p steps)) as [o |] eqn:Ended; [| reflexivity].
    destruct (Never (trace_of (after p steps)) o). exists steps. now rewrite <- Ended.
Qed.

Theorem agreeing_equivalent p q : always_agree p q -> equivalent p q.
Proof.
  intro Agree. assert (always_agree q p) by (intro; apply agree_mirrored, Agree).
  assert (Yields : forall lines o, yields p lines o <-> yields q lines o)
    by (split; now apply agreeing_yields).
  split; [exact Yields | | split; now apply agreeing_begins].
  rewrite !diverges_unless_yields. now setoid_rewrite Yields.
Qed.

(** Passes that are right one by one are right in a row. *)
Theorem equivalent_transitive p q r : equivalent p q -> equivalent q r -> equivalent p r.
Proof. intros [] []. split; intros; etransitivity; eauto. Qed.

(** Two results that differ refute equivalence. The tests do this for seeded bugs. *)
Theorem different_results_refute {p q lines lines' o o'} :
  yields p lines o -> yields q lines' o' -> (lines, o) <> (lines', o') -> ~ equivalent p q.
Proof.
  intros Before After Differ [Same _ _]. apply Same in Before.
  now destruct (yields_deterministic _ _ _ _ _ Before After) as [-> ->].
Qed.
