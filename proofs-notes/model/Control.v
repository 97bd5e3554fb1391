(** * Blocks, loops, switches, and all that leaves a statement early *)

From Lockstep Require Export Calls.

(** The last statement of a block runs under the block's own continuation. *)
Definition continue_block (statements : list statement) k m :=
  Rule.BlockNext ▸
  match statements with
  | [] => go Forward k m
  | [s] => go (Exec s) k m
  | s :: rest => go (Exec s) (BlockSK rest :: k) m
  end.

(** ** Loops *)

Definition test_while condition body k m :=
  Rule.While ▸ go (Eval condition) (WhileConditionEK condition body :: k) m.

Definition test_for (loop : for_loop) k m :=
  let 'For _ condition _ _ := loop in
  Rule.For ▸ go (Eval (or_true condition)) (ForConditionEK loop :: k) m.

Definition for_update (loop : for_loop) (updates : list expression) k m :=
  match updates with
  | e :: rest => Rule.ForUpdate ▸ go (Eval e) (ForUpdatesEK loop rest :: k) m
  | [] => test_for loop k m
  end.

(** Closures keep the locations of the iteration that has ended, and the updates get copies. *)
Definition for_next (loop : for_loop) k m :=
  let 'For variables _ updates _ := loop in
  match read_all (map fst variables) m with
  | Some vs => Rule.ForNext ▸ for_update loop updates k (declare_all (map fst variables) vs m)
  | None => stop Stuck m
  end.

Definition move_next p x body (iterator : value) k m :=
  Rule.ForInMoveNext ▸
  invoke p Instance "moveNext" iterator [] (ForInMoveNextEK x body iterator :: k) m.

(** ** Switches *)

Definition matches (subject : value) (c : switch_case) :=
  existsb (fun value : constant => identical value subject) (case_values c).

(** The default is taken only when no case matches, wherever it stands. *)
Definition chosen_case (subject : value) (cases : list switch_case) :=
  match find (matches subject) cases with Some c => Some c | None => find is_default cases end.

Definition run_switch (cases : list switch_case) (subject : value) k m :=
  let next :=
    match chosen_case subject cases with
    | Some c => Rule.SwitchCase ▸ go (Exec (case_body c)) (SwitchExitSK cases :: k) m
    | None => Rule.SwitchNoMatch ▸ go Forward k m
    end in
  let tests := match flat_map case_values cases with [] => [] | _ => [Rule.SwitchTest] end in
  Transition (tests ++ rules next) (target next).

(** ** Jumps and exceptions *)

Definition find_case (wanted : label) := find (fun c => case_label c =? wanted).

Fixpoint find_catch (table : list class) (exception : value) (catches : list catch) m :=
  match catches with
  | [] => None
  | (Catch guard _ _ _ as clause) :: rest =>
      if has_type table exception guard m then Some clause else find_catch table exception rest m
  end.

(** A finalizer that itself ends abruptly drops this frame, and so replaces what is [pending]. *)
Definition finalize (finalizer : statement) (pending : completion) k m :=
  Rule.Finally ▸ go (Exec finalizer) (FinallySK pending :: k) m.

Definition uncaught (exception : value) m :=
  Rule.Uncaught ▸
  go (Application StringConcatenationA [exception]) [ExpressionsEK ExitWithUncaughtA [] []] m.

(** Drops frames until one has something to do with [how]. *)
Fixpoint unwind (table : list class) (how : completion) (k : continuation) m :=
  match k with
  | [] => match how with Throwing exception => uncaught exception m | _ => stop Stuck m end
  | top :: k =>
      match top, how with
      | ExitSK caller, Returning v => exit caller v k m
      | ExitSK caller, Throwing _ => unwind table how k (with_environment caller m)
      | ExitSK _, _ => stop Stuck m
      | FinallyH finalizer, _ => finalize finalizer how k m
      | LabelSK l, Breaking wanted =>
          if l =? wanted then Rule.BreakTarget ▸ go Forward k m else unwind table how k m
      | SwitchExitSK cases, Continuing wanted =>
          match find_case wanted cases with
          | Some c => Rule.ContinueTarget ▸ go (Exec (case_body c)) (top :: k) m
          | None => unwind table how k m
          end
      | CatchH catches, Throwing exception =>
          match find_catch table exception catches m with
          | Some (Catch _ thrown x body) =>
              Rule.Catch ▸ go (Exec body) k (declare x exception (declare thrown exception m))
          | None => unwind table how k m
          end
      (* The [toString] of an uncaught exception has thrown. *)
      | ExpressionsEK ExitWithUncaughtA _ _, _ => stop Stuck m
      | _, _ => unwind table how k m
      end
  end.

Definition resume table (pending : completion) k m :=
  Rule.FinallyResume ▸
  match pending with
  | Normally => go Forward k m
  | Breaking l => go (Break l) k m
  | Continuing l => go (Switch l) k m
  | Throwing exception => go (Throw exception) k m
  | Returning _ => unwind table pending k m
  end.
