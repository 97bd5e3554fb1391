(** * States and transitions

    The configurations are those of src/machine/state.rs, and the frames those of
    src/machine/continuation.rs. *)

From Lockstep Require Export Memory.
From Lockstep Require Rule.

(** [Stuck] also stands for all that the model leaves out, such as an error of the platform. *)
Inductive outcome := Finished | Uncaught (text : string) | Stuck.

Inductive configuration :=
| Eval (e : expression)
| EvalList (use : application_k) (done : list value) (rest : list expression)
| Exec (s : statement)
| ValuePassing (v : value)
| Application (use : application_k) (vs : list value)
| Forward
| Break (l : label)
| Switch (l : label)
| Throw (exception : value)
| Event
| Final (o : outcome).

(** How a statement ends. *)
Inductive completion :=
| Normally
| Breaking (l : label)
| Continuing (l : label)
| Returning (v : value)
| Throwing (exception : value).

(** A frame whose name ends in [EK] waits for a value, one in [SK] for the end of a statement, and
    one in [H] for an exception too. *)
Inductive frame :=
| OperandEK (use : expression_k)
| ExpressionsEK (use : application_k) (done : list value) (rest : list expression)
| ExitSK (caller : scope)
| ResultEK (result : value)
| CallEK (arguments : list value)
| StaticGetEK (field : static_id)
| ToStringEK (joined : string) (rest : list value)
| BlockSK (rest : list statement)
| BlockExpressionSK (result : expression)
| WhileConditionEK (condition : expression) (body : statement)
| WhileSK (condition : expression) (body : statement)
(* Waits for the loop's declarations, which the machine puts in a block with the loop. *)
| ForVariablesSK (loop : for_loop)
| ForConditionEK (loop : for_loop)
| ForSK (loop : for_loop)
| ForUpdatesEK (loop : for_loop) (rest : list expression)
| ForInEK (x : slot) (body : statement)
| ForInIteratorEK (x : slot) (body : statement)
| ForInMoveNextEK (x : slot) (body : statement) (iterator : value)
| ForInCurrentEK (x : slot) (body : statement) (iterator : value)
| ForInSK (x : slot) (body : statement) (iterator : value)
| LabelSK (l : label)
| SwitchEK (cases : list switch_case)
| SwitchExitSK (cases : list switch_case)
| ReturnEK
| CatchH (catches : list catch)
| FinallyH (finalizer : statement)
| FinallySK (pending : completion).

Definition continuation := list frame.

Record state :=
  State { configuration_of : configuration; continuation_of : continuation; memory_of : memory }.

(** The result of a step. As in the Rust machine, one step may use several rules. *)
Record transition := Transition { rules : list Rule.t; target : state }.

Definition go (c : configuration) (k : continuation) (m : memory) := Transition [] (State c k m).

Definition stop (o : outcome) (m : memory) := go (Final o) [] m.

Definition by_rule (rule : Rule.t) (t : transition) := Transition (rule :: rules t) (target t).
Infix "▸" := by_rule (at level 65, right associativity).

(** [yes] or [no], as the [condition] is true or false. *)
Definition branch (condition : value) (m : memory) (yes no : transition) :=
  match condition with
  | Constant (Bool true) => yes
  | Constant (Bool false) => no
  | _ => stop Stuck m
  end.
