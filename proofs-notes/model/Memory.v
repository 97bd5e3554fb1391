(** * Values, the store, and the other parts of a state that hold no code *)

From Coq Require Import FMapPositive.
From Lockstep Require Export Syntax.

Definition location := positive.

Inductive value := Constant (c : constant) | Reference (l : location).
Coercion Constant : constant >-> value.

Inductive cell :=
| VariableCell (v : value)
| InstanceCell (class : class_id) (fields : list value)
| ClosureCell (f : function_id) (captured : list location)
| TearOffCell (f : function_id) (receiver : value).

Record memory := Memory {
  (** ρ: the location of each slot. *)
  environment : list location;
  store : PositiveMap.t cell;
  (** The first location that has not been allocated. *)
  fresh : location;
  (** ρM: the static fields, once they have a value. *)
  statics : list (option value);
  (** The lines that have been printed. *)
  trace : list string
}.

Fixpoint replace {A} (index : nat) (new : A) (items : list A) : list A :=
  match items, index with
  | [], _ => []
  | _ :: rest, 0 => new :: rest
  | item :: rest, S index => item :: replace index new rest
  end.

Definition empty_memory (static_count : nat) :=
  Memory [] (PositiveMap.empty cell) 1%positive (repeat None static_count) [].

Definition with_environment (ρ : list location) (m : memory) :=
  Memory ρ (store m) (fresh m) (statics m) (trace m).

Definition cell_at (l : location) (m : memory) := PositiveMap.find l (store m).

Definition cell_of (v : value) (m : memory) :=
  match v with Reference l => cell_at l m | Constant _ => None end.

Definition update (l : location) (c : cell) (m : memory) :=
  Memory (environment m) (PositiveMap.add l c (store m)) (fresh m) (statics m) (trace m).

(** Puts [c] at [fresh m]. *)
Definition allocate (c : cell) (m : memory) :=
  Memory (environment m) (PositiveMap.add (fresh m) c (store m)) (Pos.succ (fresh m)) (statics m)
         (trace m).

Definition set_static (field : static_id) (v : value) (m : memory) :=
  Memory (environment m) (store m) (fresh m) (replace field (Some v) (statics m)) (trace m).

Definition print_line (line : string) (m : memory) :=
  Memory (environment m) (store m) (fresh m) (statics m) (trace m ++ [line]).

(** ** Variables *)

Definition read (x : slot) (m : memory) : option value :=
  match nth_error (environment m) x with
  | Some l => match cell_at l m with Some (VariableCell v) => Some v | _ => None end
  | None => None
  end.

Fixpoint read_all (xs : list slot) (m : memory) : option (list value) :=
  match xs with
  | [] => Some []
  | x :: xs =>
      match read x m, read_all xs m with Some v, Some vs => Some (v :: vs) | _, _ => None end
  end.

(** Gives the slots from [x] on new locations that hold [vs]. Whatever had these slots, or later
    ones, has gone out of scope, so leaving a scope takes no step. *)
Fixpoint declare (x : slot) (vs : list value) (m : memory) : memory :=
  match vs with
  | [] => m
  | v :: vs =>
      let ρ := firstn x (environment m) ++ [fresh m] in
      declare (S x) vs (with_environment ρ (allocate (VariableCell v) m))
  end.
