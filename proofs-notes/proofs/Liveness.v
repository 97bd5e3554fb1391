(** * The collector finds just what is reachable *)

From Coq Require Import Lia.
From Lockstep Require Export Collector.

(** Each reachable location has been allocated, and has a cell. *)
Definition well_formed (s : state) :=
  forall l, reachable s l -> (l < fresh (memory_of s))%positive /\ ~ dangles s l.

(** Reaching locations appends those that are new. *)
Lemma reach_all ls : forall seen, NoDup seen ->
  let all := fold_left reach ls seen in
  NoDup all /\ (exists more, all = seen ++ more) /\ forall l, In l all <-> In l seen \/ In l ls.
Proof.
  induction ls as [| first ls IH]; intros seen Distinct; simpl.
  { split; [assumption |]. split; [exists []; now rewrite app_nil_r | tauto]. }
  unfold reach at 2 4 6. destruct (in_dec Pos.eq_dec first seen) as [Old | New].
  - destruct (IH seen Distinct) as (? & ? & Members). do 2 (split; [assumption |]).
    intro l. rewrite Members. split; [tauto | intros [| [<- |]]; auto].
  - destruct (IH (seen ++ [first])) as (? & [more Extends] & Members).
    { apply (NoDup_Add (Add_app first seen [])). now rewrite app_nil_r. }
    split; [assumption |]. split; [exists (first :: more); now rewrite Extends, <- app_assoc |].
    intro l. rewrite Members, in_app_iff. simpl. tauto.
Qed.

(** Distinct locations below [bound] are fewer than it, so the scan has fuel enough. *)
Lemma few_locations (bound : location) ls :
  NoDup ls -> (forall l, In l ls -> (l < bound)%positive) -> length ls <= Pos.to_nat bound.
Proof.
  intros Distinct Below. rewrite <- (seq_length (Pos.to_nat bound) 0), <- (map_length Pos.of_nat).
  apply NoDup_incl_length; [assumption |]. intros l Listed%Below.
  rewrite <- (Pos2Nat.id l). apply in_map, in_seq. lia.
Qed.

Section Scan.
  Variable s : state.
  Hypothesis sound : well_formed s.
  Notation m := (memory_of s).

  Definition scanned (index : nat) (seen : list location) :=
    forall i l, i < index -> nth_error seen i = Some l -> incl (held_by l m) seen.

  Lemma all_is_scanned index seen :
    length seen <= index -> scanned index seen -> incl (roots s) seen ->
    forall l, reachable s l -> In l seen.
  Proof.
    intros Past Scanned Roots.
    induction 1 as [| holder c l _ [i At]%In_nth_error Cell Held]; [auto |].
    apply (Scanned i holder); [| assumption | unfold held_by; now rewrite Cell].
    enough (i < length seen) by lia. apply nth_error_Some. congruence.
  Qed.

  Lemma scan_finds fuel : forall index seen,
    Pos.to_nat (fresh m) <= fuel + index -> NoDup seen -> (forall l, In l seen -> reachable s l) ->
    incl (roots s) seen -> scanned index seen ->
    forall l, In l (scan m fuel index seen) <-> reachable s l.
  Proof.
    induction fuel as [| fuel IH]; intros index seen Enough Distinct Reached Roots Scanned; simpl.
    { split; [auto |]. apply (all_is_scanned index); auto.
      etransitivity; [| exact Enough]. apply few_locations; [assumption |]. intros.
      now apply sound, Reached. }
    destruct (nth_error seen index) as [holder |] eqn:At.
    2: split; [auto |]; apply (all_is_scanned index); auto; now apply nth_error_None.
    destruct (reach_all (held_by holder m) seen Distinct) as (? & [more Extends] & Members).
    apply IH; [lia | assumption | | |].
    - intros l [| Held]%Members; [auto |]. unfold held_by in Held.
      destruct (cell_at holder m) eqn:Cell; [| easy]. eauto using through_cell, nth_error_In.
    - intros l ?. apply Members. auto.
    - assert (index < length seen) by (apply nth_error_Some; congruence).
      intros i l Before Found other Held. rewrite Extends, nth_error_app1 in Found by lia.
      apply Members.
      destruct (Nat.eq_dec i index); [right; congruence | left; apply (Scanned i l); auto; lia].
  Qed.

  Theorem live_is_reachable l : In l (live s) <-> reachable s l.
  Proof.
    destruct (reach_all (roots s) [] (NoDup_nil _)) as (? & _ & Members).
    apply scan_finds; [lia | assumption | | | easy].
    - now intros other [[] | ?%from_root]%Members.
    - intros other ?. apply Members. auto.
  Qed.
End Scan.
