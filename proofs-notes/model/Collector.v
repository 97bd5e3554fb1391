(** * The collector

    As in src/machine/store.rs, it keeps what the roots can reach, and numbers that in the order in
    which it is reached. So it is a renaming of the reachable locations. *)

From Coq Require Import FMapPositive.
From Lockstep Require Export Behaviour Locations.

(** ** Finding what is live *)

Definition reach (seen : list location) (l : location) :=
  if in_dec Pos.eq_dec l seen then seen else seen ++ [l].

Definition held_by (l : location) (m : memory) :=
  match cell_at l m with Some c => in_cell c | None => [] end.

(** Looks into the locations that have been [seen], from the one at [index] on. *)
Fixpoint scan (m : memory) (fuel index : nat) (seen : list location) :=
  match fuel, nth_error seen index with
  | S fuel, Some l => scan m fuel (S index) (fold_left reach (held_by l m) seen)
  | _, _ => seen
  end.

Definition live (s : state) :=
  scan (memory_of s) (Pos.to_nat (fresh (memory_of s))) 0 (fold_left reach (roots s) []).

(** ** Renaming *)

Section Renaming.
  Variable moved : location -> location.

  Definition rename_value (v : value) :=
    match v with Reference l => Reference (moved l) | _ => v end.

  Notation rename_values := (map rename_value).

  Definition rename_binding (b : binding) :=
    match b with
    | Unbound => Unbound
    | Local v => Local (rename_value v)
    | Shared l => Shared (moved l)
    end.

  Definition rename_scope (ρ : scope) := Scope (map rename_binding (bindings ρ)) (host ρ).

  Definition rename_cell (c : cell) :=
    match c with
    | VariableCell v => VariableCell (rename_value v)
    | InstanceCell class fields => InstanceCell class (rename_values fields)
    | ClosureCell f host captured => ClosureCell f host (map rename_binding captured)
    | TearOffCell f host receiver => TearOffCell f host (rename_value receiver)
    | ListCell elements => ListCell (rename_values elements)
    | IteratorCell source size index current =>
        IteratorCell (rename_value source) size index (rename_value current)
    | ModificationErrorCell modified => ModificationErrorCell (rename_value modified)
    end.

  Definition rename_completion (how : completion) :=
    match how with
    | Returning v => Returning (rename_value v)
    | Throwing v => Throwing (rename_value v)
    | _ => how
    end.

  Definition rename_frame (f : frame) :=
    match f with
    | ExpressionsEK use done rest => ExpressionsEK use (rename_values done) rest
    | ExitSK caller => ExitSK (rename_scope caller)
    | ResultEK v => ResultEK (rename_value v)
    | CallEK vs => CallEK (rename_values vs)
    | ToStringEK joined rest => ToStringEK joined (rename_values rest)
    | ForInMoveNextEK x body iterator => ForInMoveNextEK x body (rename_value iterator)
    | ForInCurrentEK x body iterator => ForInCurrentEK x body (rename_value iterator)
    | ForInSK x body iterator => ForInSK x body (rename_value iterator)
    | FinallySK pending => FinallySK (rename_completion pending)
    | _ => f
    end.

  Definition rename_configuration (c : configuration) :=
    match c with
    | EvalList use done rest => EvalList use (rename_values done) rest
    | Application use vs => Application use (rename_values vs)
    | ValuePassing v => ValuePassing (rename_value v)
    | Throw exception => Throw (rename_value exception)
    | _ => c
    end.

  (** A store with only the cells at [kept], each at its new location. *)
  Definition move_cells (kept : list location) (m : memory) :=
    let move l cells :=
      match cell_at l m with
      | Some c => PositiveMap.add (moved l) (rename_cell c) cells
      | None => cells
      end in
    fold_right move (PositiveMap.empty cell) kept.
End Renaming.

(** ** Collecting *)

(** The first of the [kept] locations moves to 1, the second to 2, and so on. *)
Fixpoint new_location (kept : list location) (l : location) : location :=
  match kept with
  | [] => 1
  | first :: rest => if Pos.eq_dec first l then 1 else Pos.succ (new_location rest l)
  end%positive.

Definition collect (s : state) : state :=
  let kept := live s in
  let moved := new_location kept in
  let m := memory_of s in
  State (rename_configuration moved (configuration_of s))
        (map (rename_frame moved) (continuation_of s))
        (Memory (rename_scope moved (environment m)) (move_cells moved kept m)
                (Pos.of_succ_nat (length kept)) (map (option_map (rename_value moved)) (statics m))
                (trace m)).

(** The state after some [steps], with a collection after each step that the [schedule] names. *)
Fixpoint after_collecting (p : program) (schedule : nat -> bool) (steps : nat) : state :=
  match steps with
  | 0 => start p
  | S earlier =>
      let s := target (step p (after_collecting p schedule earlier)) in
      if schedule steps then collect s else s
  end.
