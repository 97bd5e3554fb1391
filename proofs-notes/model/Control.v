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

Definition test_while kind condition body k m :=
  Rule.While ▸ go (Eval condition) (WhileConditionEK kind condition body :: k) m.

Definition test_for (loop : for_loop) k m :=
  let 'For _ _ condition _ _ := loop in
  Rule.For ▸ go (Eval condition) (ForConditionEK loop :: k) m.

Definition for_update (loop : for_loop) (updates : list expression) k m :=
  match updates with
  | e :: rest => Rule.ForUpdate ▸ go (Eval e) (ForUpdatesEK loop rest :: k) m
  | [] => test_for loop k m
  end.

(** Closures keep the locations of the iteration that has ended, and the updates get copies. *)
Definition for_next (loop : for_loop) k m :=
  let 'For first count _ updates _ := loop in
  match read_all (seq first count) m with
  | Some vs => Rule.ForNext ▸ for_update loop updates k (declare first vs m)
  | None => stop Stuck m
  end.

Definition move_next p x body (iterator : value) k m :=
  Rule.ForInMoveNext ▸
  invoke p Instance "moveNext" iterator [] (ForInMoveNextEK x body iterator :: k) m.

(** ** Switches *)

Definition run_case (cases : list (label * statement)) (index : nat) k m :=
  match nth_error cases index with
  | Some (_, body) => Rule.SwitchCase ▸ go (Exec body) (SwitchExitSK cases :: k) m
  | None => stop Stuck m
  end.

(** The default is taken only when no case matches, wherever it stands. *)
Fixpoint search_cases (tests : list (constant * nat)) default cases (subject : value) k m :=
  match tests, default with
  | (c, index) :: rest, _ =>
      Rule.SwitchTest ▸
      if identical c subject then run_case cases index k m
      else search_cases rest default cases subject k m
  | [], Some index => run_case cases index k m
  | [], None => Rule.SwitchNoMatch ▸ go Forward k m
  end.

(** ** Jumps and exceptions *)

Fixpoint find_case (wanted : label) (cases : list (label * statement)) : option statement :=
  match cases with
  | [] => None
  | (l, body) :: rest => if l =? wanted then Some body else find_case wanted rest
  end.

Fixpoint find_catch (table : list class) (exception : value) (catches : list catch) m :=
  match catches with
  | [] => None
  | Catch guard x body :: rest =>
      if has_type table exception guard m then Some (x, body) else find_catch table exception rest m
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
          | Some body => Rule.ContinueTarget ▸ go (Exec body) (top :: k) m
          | None => unwind table how k m
          end
      | CatchH catches, Throwing exception =>
          match find_catch table exception catches m with
          | Some (x, body) => Rule.Catch ▸ go (Exec body) k (declare x [exception; exception] m)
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
