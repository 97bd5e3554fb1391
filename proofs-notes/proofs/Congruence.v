(** * A rewriting that is right locally is right in every program

    The rewriting extends from code to states. Every rule commutes with it, except where it has
    changed something, and there [locally_correct] says that the new code catches up. *)

From Lockstep Require Export Rewriting Simulation.

(** What a rewritten loop has on the continuation in place of the original's one frame. *)
Record loop_frames := {
  in_condition : loop_kind -> expression -> statement -> continuation;
  in_body : loop_kind -> expression -> statement -> continuation
}.

Definition relabel (change : label -> label) (how : completion) :=
  match how with
  | Breaking l => Breaking (change l)
  | Continuing l => Continuing (change l)
  | _ => how
  end.

(** [s] takes the transition [t], but may need more steps for it. *)
Definition takes (p : program) (s : state) (t : transition) :=
  leads_to p (target (step p s)) (target t).

Record locally_correct (r : rewriting) (frames : loop_frames) : Prop := {
  labels_stay_apart : forall a b, (on_label r a =? on_label r b) = (a =? b);
  use_correct : forall p use v k m,
    takes p (State (ValuePassing v) (OperandEK (on_use r use) :: k) m)
      (apply_to_operand p use v k m);
  loop_starts : forall p kind c b k m,
    takes p (State (Exec (on_loop r kind c b)) k m)
      match kind with
      | While => go (Eval c) (in_condition frames kind c b ++ k) m
      | Do => go (Exec b) (in_body frames kind c b ++ k) m
      end;
  (** Neither kind of frame takes anything but what it waits for. *)
  loop_tests : forall p kind c b k m v,
    takes p (State (ValuePassing v) (in_condition frames kind c b ++ k) m)
            (branch v m (go (Exec b) (in_body frames kind c b ++ k) m) (go Forward k m)) /\
    takes p (State Forward (in_condition frames kind c b ++ k) m) (stop Stuck m);
  loop_repeats : forall p kind c b k m v,
    takes p (State Forward (in_body frames kind c b ++ k) m)
            (go (Eval c) (in_condition frames kind c b ++ k) m) /\
    takes p (State (ValuePassing v) (in_body frames kind c b ++ k) m) (stop Stuck m);
  jumps_pass : forall table how kind c b k m,
    let unwound k := unwind table (relabel (on_label r) how) k m in
    unwound (in_condition frames kind c b ++ k) = unwound k /\
    unwound (in_body frames kind c b ++ k) = unwound k
}.

Section Congruence.
  Variables (r : rewriting) (frames : loop_frames) (p : program).
  Hypothesis correct : locally_correct r frames.

  Notation E := (rewrite_expression r).
  Notation S := (rewrite_statement r).
  Notation q := (rewrite_program r p).

  (** ** Rewriting a state. The memory holds no code, and stays as it is. *)

  Definition rewrite_frame (f : frame) : continuation :=
    match f with
    | WhileConditionEK kind c b => in_condition frames kind (E c) (S b)
    | WhileSK kind c b => in_body frames kind (E c) (S b)
    | OperandEK use => [OperandEK (on_use r (rewrite_inside r use))]
    | ExpressionsEK use done rest => [ExpressionsEK use done (map E rest)]
    | BlockSK rest => [BlockSK (map S rest)]
    | BlockExpressionSK result => [BlockExpressionSK (E result)]
    | ForConditionEK loop => [ForConditionEK (rewrite_for r loop)]
    | ForSK loop => [ForSK (rewrite_for r loop)]
    | ForUpdatesEK loop rest => [ForUpdatesEK (rewrite_for r loop) (map E rest)]
    | ForInIteratorEK x body => [ForInIteratorEK x (S body)]
    | ForInMoveNextEK x body iterator => [ForInMoveNextEK x (S body) iterator]
    | ForInCurrentEK x body iterator => [ForInCurrentEK x (S body) iterator]
    | ForInSK x body iterator => [ForInSK x (S body) iterator]
    | LabelSK l => [LabelSK (on_label r l)]
    | SwitchExitSK cases => [SwitchExitSK (rewrite_cases r cases)]
    | CatchH catches => [CatchH (map (rewrite_catch r) catches)]
    | FinallyH finalizer => [FinallyH (S finalizer)]
    | FinallySK pending => [FinallySK (relabel (on_label r) pending)]
    | ExitSK _ | ResultEK _ | CallEK _ | StaticGetEK _ | ToStringEK _ _ => [f]
    end.

  Notation K := (flat_map rewrite_frame).

  Definition rewrite_configuration (c : configuration) :=
    match c with
    | Eval e => (Eval (E e))
    | EvalList use done rest => EvalList use done (map E rest)
    | Exec s => Exec (S s)
    | Break l => Break (on_label r l)
    | Switch l => Switch (on_label r l)
    | _ => c
    end.

  Definition rewrite_state (s : state) :=
    State (rewrite_configuration (configuration_of s)) (K (continuation_of s)) (memory_of s).

  (** ** The rules commute with it *)

  Definition mirrors (new old : transition) := target new = rewrite_state (target old).
  Infix "≈" := mirrors (at level 70).

  Lemma by_rule_mirrors rule new old : new ≈ old -> rule ▸ new ≈ rule ▸ old.
  Proof. auto. Qed.

  Create HintDb mirror.
  Hint Extern 1 (_ ≈ _) => exact eq_refl : mirror.
  Hint Extern 0 (_ = _) => reflexivity : mirror.

  (** Follows both sides through the same cases, down to helpers that are known to commute. *)
  Ltac commute :=
    intros; subst; unfold branch; change (classes q) with (classes p);
    repeat (simple apply by_rule_mirrors || split_match); auto with mirror.

  (** The new continuation [k'] is a variable in each lemma, so that it applies under any frames. *)
  Lemma enter_mirrors f captured vs k k' m :
    k' = K k -> enter q f captured vs k' m ≈ enter p f captured vs k m.
  Proof.
    unfold enter. simpl functions. rewrite nth_error_map.
    destruct (nth_error (functions p) f); simpl; commute.
  Qed.
  Hint Resolve enter_mirrors : mirror.

  Lemma call_value_mirrors callee vs k m :
    call_value q callee vs (K k) m ≈ call_value p callee vs k m.
  Proof. unfold call_value. commute. Qed.

  Lemma get_member_mirrors it v k k' m : k' = K k -> get_member q it v k' m ≈ get_member p it v k m.
  Proof. unfold get_member. commute. Qed.
  Hint Resolve call_value_mirrors get_member_mirrors : mirror.

  Lemma property_get_mirrors from getter v k k' m :
    k' = K k -> property_get q from getter v k' m ≈ property_get p from getter v k m.
  Proof. unfold property_get. commute. Qed.

  Lemma invoke_mirrors from method v vs k k' m :
    k' = K k -> invoke q from method v vs k' m ≈ invoke p from method v vs k m.
  Proof. unfold invoke. commute. Qed.
  Hint Resolve property_get_mirrors invoke_mirrors : mirror.

  Lemma concatenate_mirrors parts k m :
    forall joined, concatenate q joined parts (K k) m ≈ concatenate p joined parts k m.
  Proof. induction parts; simpl; commute. Qed.

  Lemma continue_block_mirrors statements k k' m :
    k' = K k -> continue_block (map S statements) k' m ≈ continue_block statements k m.
  Proof. intros ->. now destruct statements as [| ? []]. Qed.

  Lemma for_update_mirrors loop updates k m :
    for_update (rewrite_for r loop) (map E updates) (K k) m ≈ for_update loop updates k m.
  Proof. now destruct loop, updates. Qed.

  Lemma for_next_mirrors loop k m : for_next (rewrite_for r loop) (K k) m ≈ for_next loop k m.
  Proof. destruct loop. simpl. commute. apply (for_update_mirrors (For _ _ _ _ _)). Qed.

  Lemma run_case_mirrors cases index k m :
    run_case (rewrite_cases r cases) index (K k) m ≈ run_case cases index k m.
  Proof.
    unfold run_case, rewrite_cases. rewrite nth_error_map.
    now destruct (nth_error cases index) as [[] |].
  Qed.
  Hint Resolve concatenate_mirrors continue_block_mirrors for_update_mirrors for_next_mirrors
    run_case_mirrors : mirror.

  Lemma search_cases_mirrors tests default cases v k m :
    search_cases tests default (rewrite_cases r cases) v (K k) m ≈
    search_cases tests default cases v k m.
  Proof. induction tests; cbn [search_cases]; commute. Qed.

  Lemma find_case_rewritten l cases :
    find_case (on_label r l) (rewrite_cases r cases) = option_map S (find_case l cases).
  Proof.
    induction cases as [| [own body] rest IH]; simpl; [reflexivity |].
    rewrite (labels_stay_apart _ _ correct). now destruct (own =? l).
  Qed.

  Lemma find_catch_rewritten table v catches m :
    find_catch table v (map (rewrite_catch r) catches) m =
    option_map (fun '(x, body) => (x, S body)) (find_catch table v catches m).
  Proof.
    induction catches as [| [guard x body] rest IH]; simpl; [reflexivity |].
    now destruct (has_type table v guard m).
  Qed.

  Lemma unwind_mirrors table how k :
    forall m, unwind table (relabel (on_label r) how) (K k) m ≈ unwind table how k m.
  Proof.
    induction k as [| top k IH]; intro m; [now destruct how |].
    pose proof (jumps_pass _ _ correct table how) as Passes. simpl in Passes.
    destruct top; simpl K; rewrite ?(proj1 (Passes _ _ _ _ _)), ?(proj2 (Passes _ _ _ _ _));
      try apply IH; destruct how; simpl in *;
      rewrite ?(labels_stay_apart _ _ correct), ?find_case_rewritten, ?find_catch_rewritten;
      unfold option_map; commute.
  Qed.

  Lemma eval_mirrors e k m : eval q (E e) (K k) m ≈ eval p e k m.
  Proof. destruct e; simpl; commute. Qed.

  Lemma apply_to_operand_mirrors use v k m :
    apply_to_operand q (rewrite_inside r use) v (K k) m ≈ apply_to_operand p use v k m.
  Proof.
    destruct use; simpl; unfold store_field, option_map; commute.
    - apply search_cases_mirrors.
    - apply (unwind_mirrors _ (Returning v)).
  Qed.

  Lemma apply_mirrors use vs k m : apply q use vs (K k) m ≈ apply p use vs k m.
  Proof. destruct use; simpl; unfold construct, property_set, store_field; commute. Qed.

  Lemma resume_mirrors table how k m :
    resume table (relabel (on_label r) how) (K k) m ≈ resume table how k m.
  Proof. destruct how; try reflexivity. apply (unwind_mirrors _ (Returning v)). Qed.
  Hint Resolve resume_mirrors : mirror.

  (** ** The simulation *)

  Definition answered (s : state) :=
    leads_to q (target (step q (rewrite_state s))) (rewrite_state (target (step p s))).

  Lemma answered_at_once s : step q (rewrite_state s) ≈ step p s -> answered s.
  Proof. now exists 0. Qed.

  Lemma answered_by s t : takes q (rewrite_state s) t -> t ≈ step p s -> answered s.
  Proof. unfold takes, answered, mirrors. congruence. Qed.

  Ltac at_once := solve [apply answered_at_once; simpl; unfold move_next; commute].

  Lemma exec_answered s k m : answered (State (Exec s) k m).
  Proof.
    destruct s; try at_once.
    - eapply answered_by; [apply (loop_starts _ _ correct) | now destruct kind].
    - apply answered_at_once. now destruct loop.
  Qed.

  Lemma value_answered v k m : answered (State (ValuePassing v) k m).
  Proof.
    destruct k as [| [] k]; try at_once.
    - eapply answered_by; [apply (use_correct _ _ correct) | apply apply_to_operand_mirrors].
    - eapply answered_by; [apply (loop_tests _ _ correct) | now destruct v as [[| [] | | |] |]].
    - eapply answered_by; [apply (loop_repeats _ _ correct) | reflexivity].
    - apply answered_at_once. destruct loop. simpl. commute.
  Qed.

  Lemma forward_answered k m : answered (State Forward k m).
  Proof.
    destruct k as [| [] k]; try at_once.
    - eapply answered_by; [apply (loop_tests _ _ correct _ _ _ _ _ _ Null) | reflexivity].
    - eapply answered_by; [apply (loop_repeats _ _ correct _ _ _ _ _ _ Null) | reflexivity].
  Qed.

  Lemma step_answered s : answered s.
  Proof.
    destruct s as [[] k m]; auto using exec_answered, value_answered, forward_answered;
      apply answered_at_once; try reflexivity.
    - apply eval_mirrors.
    - now destruct rest.
    - apply apply_mirrors.
    - apply (unwind_mirrors _ (Breaking l)).
    - apply (unwind_mirrors _ (Continuing l)).
    - apply (unwind_mirrors _ (Throwing exception)).
  Qed.

  Theorem rewriting_equivalent : equivalent p q.
  Proof.
    apply (simulation_equivalent p q (fun s t => t = rewrite_state s)).
    - reflexivity.
    - intros [[] k m] t ->; reflexivity.
    - intros s t ->. eexists. split; [apply step_answered | reflexivity].
  Qed.
End Congruence.
