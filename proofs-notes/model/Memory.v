(** * Values, the store, and the other parts of a state that hold no code *)

From Coq Require Import FMapPositive.
From Lockstep Require Export Syntax.

Definition location := positive.

Inductive value := Constant (c : constant) | Reference (l : location).
Coercion Constant : constant >-> value.

(** As in the machine, a variable moves to the store only when a closure captures it. *)
Inductive binding := Unbound | Local (v : value) | Shared (l : location).

(** [host] is the class in which the running member was found. For a member of a mixin it is the
    application, so the same code has another [super] in each. *)
Record scope := Scope { bindings : list binding; host : class_id }.

Inductive cell :=
| VariableCell (v : value)
| InstanceCell (class : class_id) (fields : list value)
| ClosureCell (f : function_id) (host : class_id) (captured : list binding)
| TearOffCell (f : function_id) (host : class_id) (receiver : value)
| ListCell (elements : list value)
(* [size] is the length that the list had when the iterator was made. *)
| IteratorCell (source : value) (size index : nat) (current : value)
| ModificationErrorCell (modified : value).

Record memory := Memory {
  (** ρ: the variables of the running call. *)
  environment : scope;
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
  Memory (Scope [] 0) (PositiveMap.empty cell) 1%positive (repeat None static_count) [].

Definition with_environment (ρ : scope) (m : memory) :=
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

Definition binding_of (x : slot) (ρ : scope) := nth x (bindings ρ) Unbound.

Fixpoint put (x : slot) (b : binding) (all : list binding) :=
  match x with 0 => b :: tl all | S x => hd Unbound all :: put x b (tl all) end.

(** Whatever had the slot has gone out of scope, so leaving a scope takes no step. *)
Definition bind (x : slot) (b : binding) (m : memory) :=
  with_environment (Scope (put x b (bindings (environment m))) (host (environment m))) m.

Fixpoint bind_all (xs : list slot) (bs : list binding) (m : memory) :=
  match xs, bs with x :: xs, b :: bs => bind_all xs bs (bind x b m) | _, _ => m end.

Definition declare (x : slot) (v : value) := bind x (Local v).
Definition declare_all (xs : list slot) (vs : list value) := bind_all xs (map Local vs).

Definition read (x : slot) (m : memory) : option value :=
  match binding_of x (environment m) with
  | Unbound => None
  | Local v => Some v
  | Shared l => match cell_at l m with Some (VariableCell v) => Some v | _ => None end
  end.

Fixpoint read_all (xs : list slot) (m : memory) : option (list value) :=
  match xs with
  | [] => Some []
  | x :: xs =>
      match read x m, read_all xs m with Some v, Some vs => Some (v :: vs) | _, _ => None end
  end.

Definition assign (x : slot) (v : value) (m : memory) :=
  match binding_of x (environment m) with
  | Shared l => update l (VariableCell v) m
  | _ => declare x v m
  end.

(** Moves a variable to the store, unless it is there. *)
Definition share (x : slot) (m : memory) :=
  match binding_of x (environment m) with
  | Local v => bind x (Shared (fresh m)) (allocate (VariableCell v) m)
  | _ => m
  end.

(** A new closure of [f] over the variables [xs], and the memory that holds it. *)
Definition close (f : function_id) (xs : list slot) (m : memory) : value * memory :=
  let m := fold_right share m xs in
  let captured := map (fun x => binding_of x (environment m)) xs in
  (Reference (fresh m), allocate (ClosureCell f (host (environment m)) captured) m).
