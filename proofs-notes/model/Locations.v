(** * The locations that a state mentions, and those that it can reach

    No match has a default case, so a new kind of frame or cell cannot be overlooked. *)

From Lockstep Require Export State.

Definition in_value (v : value) : list location :=
  match v with Reference l => [l] | Constant _ => [] end.

Notation in_values := (flat_map in_value).

Definition in_binding (b : binding) :=
  match b with Unbound => [] | Local v => in_value v | Shared l => [l] end.

Definition in_scope (ρ : scope) := flat_map in_binding (bindings ρ).

Definition in_cell (c : cell) :=
  match c with
  | VariableCell v | TearOffCell _ _ v | ModificationErrorCell v => in_value v
  | InstanceCell _ vs | ListCell vs => in_values vs
  | ClosureCell _ _ captured => flat_map in_binding captured
  | IteratorCell source _ _ current => in_value source ++ in_value current
  end.

Definition in_static (field : option value) :=
  match field with Some v => in_value v | None => [] end.

Definition in_statics (m : memory) := flat_map in_static (statics m).

Definition in_completion (how : completion) :=
  match how with
  | Returning v | Throwing v => in_value v
  | Normally | Breaking _ | Continuing _ => []
  end.

Definition in_frame (f : frame) :=
  match f with
  | ExpressionsEK _ vs _ | CallEK vs | ToStringEK _ vs => in_values vs
  | ResultEK v | ForInMoveNextEK _ _ v | ForInCurrentEK _ _ v | ForInSK _ _ v => in_value v
  | ExitSK caller => in_scope caller
  | FinallySK pending => in_completion pending
  | OperandEK _ | StaticGetEK _ | BlockSK _ | BlockExpressionSK _ | WhileConditionEK _ _
  | WhileSK _ _ | ForVariablesSK _ | ForConditionEK _ | ForSK _ | ForUpdatesEK _ _ | ForInEK _ _
  | ForInIteratorEK _ _ | LabelSK _ | SwitchEK _ | ReturnEK | SwitchExitSK _ | CatchH _
  | FinallyH _ => []
  end.

Notation in_continuation := (flat_map in_frame).

Definition in_configuration (c : configuration) :=
  match c with
  | EvalList _ vs _ | Application _ vs => in_values vs
  | ValuePassing v | Throw v => in_value v
  | Eval _ | Exec _ | Forward | Break _ | Switch _ | Event | Final _ => []
  end.

Definition roots (s : state) :=
  let 'State c k m := s in
  in_configuration c ++ in_continuation k ++ in_scope (environment m) ++ in_statics m.

Inductive reachable (s : state) : location -> Prop :=
| from_root l : In l (roots s) -> reachable s l
| through_cell holder c l :
    reachable s holder -> cell_at holder (memory_of s) = Some c -> In l (in_cell c) ->
    reachable s l.

Definition dangles (s : state) (l : location) := cell_at l (memory_of s) = None.
