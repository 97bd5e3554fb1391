(** * The members of built-in values

    [None] means that the model does not say: Dart throws an error of the platform, or has a
    member that is not modelled. *)

From Coq Require Import DecimalString.
From Lockstep Require Export Memory.
Local Open Scope string_scope.
Local Open Scope Z_scope.

Definition decimal (n : Z) := NilZero.string_of_int (Z.to_int n).

Definition text_of (c : constant) : option string :=
  match c with
  | Null => Some "null"
  | Bool true => Some "true"
  | Bool false => Some "false"
  | Int n => Some (decimal n)
  | Text text => Some text
  | StaticTearOff _ => None
  end.

Definition identical (a b : value) : bool :=
  match a, b with
  | Constant Null, Constant Null => true
  | Constant (Bool a), Constant (Bool b) => Bool.eqb a b
  | Constant (Int a), Constant (Int b) => a =? b
  | Constant (Text a), Constant (Text b) => String.eqb a b
  | Constant (StaticTearOff a), Constant (StaticTearOff b) => Nat.eqb a b
  | Reference a, Reference b => Pos.eqb a b
  | _, _ => false
  end.

Definition is_null (v : value) := identical v Null.

Fixpoint find_named {A} (wanted : name) (table : list (name * A)) : option A :=
  match table with
  | [] => None
  | (n, item) :: rest => if String.eqb n wanted then Some item else find_named wanted rest
  end.

(** Integers have 64 bits, and wrap. *)
Definition wrapped (n : Z) := Some (Int (Z.land (n + Z.shiftl 1 63) (Z.ones 64) - Z.shiftl 1 63)).

Definition integer_operators : list (name * (Z -> Z -> option constant)) := [
  ("+", fun a b => wrapped (a + b));
  ("-", fun a b => wrapped (a - b));
  ("*", fun a b => wrapped (a * b));
  ("~/", fun a b => if b =? 0 then None else wrapped (Z.quot a b));
  ("%", fun a b => if b =? 0 then None else wrapped (a mod Z.abs b));
  ("<", fun a b => Some (Bool (a <? b)));
  ("<=", fun a b => Some (Bool (a <=? b)));
  (">", fun a b => Some (Bool (a >? b)));
  (">=", fun a b => Some (Bool (a >=? b)))
].

Definition unary (method : name) (receiver : constant) : option constant :=
  if String.eqb method "toString" then option_map Text (text_of receiver)
  else match receiver with
       | Int a => if String.eqb method "unary-" then wrapped (- a) else None
       | _ => None
       end.

Definition binary (method : name) (receiver other : value) : option constant :=
  if String.eqb method "==" then Some (Bool (identical receiver other))
  else match receiver, other with
       | Constant (Int a), Constant (Int b) =>
           match find_named method integer_operators with Some run => run a b | None => None end
       | Constant (Text a), Constant (Text b) =>
           if String.eqb method "+" then Some (Text (a ++ b)) else None
       | _, _ => None
       end.

Definition primitive (method : name) (receiver : value) (arguments : list value) :=
  match receiver, arguments with
  | Constant c, [] => unary method c
  | _, [other] => binary method receiver other
  | _, _ => None
  end.

(** ** Type tests *)

Definition supertypes_of (table : list class) (v : value) (m : memory) : list name :=
  match v, cell_of v m with
  | Constant Null, _ => ["Null"]
  | Constant (Bool _), _ => ["bool"; "Object"]
  | Constant (Int _), _ => ["int"; "num"; "Object"]
  | Constant (Text _), _ => ["String"; "Pattern"; "Object"]
  | _, Some (InstanceCell c _) => "Object" :: nth c (map supertypes table) []
  | _, Some (ListCell _ | IteratorCell _ _ _ _) => ["Object"]
  | _, Some (ModificationErrorCell _) => ["ConcurrentModificationError"; "Error"; "Object"]
  | _, _ => ["Function"; "Object"]
  end.

Fixpoint has_type (table : list class) (v : value) (t : type) (m : memory) : bool :=
  match t with
  | Top => true
  | Interface class => existsb (String.eqb class) (supertypes_of table v m)
  | Nullable t => is_null v || has_type table v t m
  end.
