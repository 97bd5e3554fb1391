(** * The built-in growable list, its iterator, and their error

    As for the other primitives, [None] means that the model does not say. *)

From Lockstep Require Export Primitives.
Local Open Scope string_scope.

(** What a member of these does. *)
Inductive effect := Gives (result : value) (m : memory) | Throws (error : value) (m : memory).

Definition elements_of (v : value) (m : memory) :=
  match cell_of v m with Some (ListCell elements) => Some elements | _ => None end.

(** The index that [v] is in a list of this [size]. *)
Definition index_in (size : nat) (v : value) : option nat :=
  match v with
  | Constant (Int n) =>
      if ((0 <=? n) && (n <? Z.of_nat size))%Z%bool then Some (Z.to_nat n) else None
  | _ => None
  end.

Definition element_at (index : nat) (elements : list value) := nth index elements Null.

Definition list_getter (getter : name) (receiver : value) (m : memory) : option effect :=
  match cell_of receiver m with
  | Some (ListCell elements) =>
      if getter =? "length" then Some (Gives (Int (Z.of_nat (length elements))) m)
      else if getter =? "iterator" then
        let iterator := IteratorCell receiver (length elements) 0 Null in
        Some (Gives (Reference (fresh m)) (allocate iterator m))
      else None
  | Some (IteratorCell _ _ _ current) =>
      if getter =? "current" then Some (Gives current m) else None
  | _ => None
  end.

(** A method of the list at [l]. *)
Definition on_list (method : name) l (elements arguments : list value) m : option effect :=
  let size := length elements in
  match arguments with
  | [] =>
      if (method =? "removeLast") && (0 <? size)%nat then
        let rest := firstn (size - 1) elements in
        Some (Gives (element_at (size - 1) elements) (update l (ListCell rest) m))
      else None
  | [v] =>
      if method =? "add" then Some (Gives Null (update l (ListCell (elements ++ [v])%list) m))
      else if method =? "[]" then
        option_map (fun index => Gives (element_at index elements) m) (index_in size v)
      else None
  | [at_index; v] =>
      if method =? "[]=" then
        let store index := Gives Null (update l (ListCell (replace index v elements)) m) in
        option_map store (index_in size at_index)
      else None
  | _ => None
  end%bool.

(** [moveNext] of the iterator at [l] throws if the length of its list has changed. *)
Definition advance l (source : value) (size index : nat) m (elements : list value) : effect :=
  if (length elements =? size)%nat then
    let moved := IteratorCell source size (min (S index) size) (element_at index elements) in
    Gives (Bool (index <? size)%nat) (update l moved m)
  else Throws (Reference (fresh m)) (allocate (ModificationErrorCell source) m).

Definition modification_message (size : nat) :=
  "Concurrent modification during iteration: Instance(length:" ++ decimal (Z.of_nat size) ++
  ") of '_GrowableList'.".

Definition list_method (method : name) (receiver : value) (arguments : list value) m :=
  match receiver, cell_of receiver m, arguments with
  | Reference l, Some (ListCell elements), _ => on_list method l elements arguments m
  | Reference l, Some (IteratorCell source size index _), [] =>
      if method =? "moveNext" then option_map (advance l source size index m) (elements_of source m)
      else None
  | _, Some (ModificationErrorCell modified), [] =>
      let describe elements := Gives (Text (modification_message (length elements))) m in
      if method =? "toString" then option_map describe (elements_of modified m) else None
  | _, _, _ => None
  end.
