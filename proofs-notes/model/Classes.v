(** * Finding a member of a class

    A class adds layers to its superclass: its own members lie over those of its mixin, which may be
    an application itself. Nothing is copied: a search walks through the layers, and tells in which
    class it found the member. Each walk has as much fuel as there are classes. *)

From Lockstep Require Export Primitives.

(** A field lies behind [before] others. *)
Definition behind (before : nat) (it : member) :=
  match it with Field offset => Field (before + offset) | _ => it end.

Section Table.
  Variable table : list class.

  Definition class_at (c : option class_id) :=
    match c with Some c => nth_error table c | None => None end.

  Definition superclass_of (c : class_id) :=
    match nth_error table c with Some class => superclass class | None => None end.

  (** ** The layers of one class, from [layer] down *)

  Fixpoint layer_fields (fuel : nat) (layer : option class_id) : nat :=
    match fuel, class_at layer with
    | S fuel, Some class => layer_fields fuel (mixin class) + field_count class
    | _, _ => 0
    end.

  Fixpoint layer_member (fuel : nat) (layer : option class_id) (n : name) : option member :=
    match fuel, class_at layer with
    | S fuel, Some class =>
        match find_named n (members class) with
        | Some it => Some (behind (layer_fields fuel (mixin class)) it)
        | None => layer_member fuel (mixin class) n
        end
    | _, _ => None
    end.

  Fixpoint has_layer (fuel : nat) (layer : option class_id) (wanted : class_id) : bool :=
    match fuel, layer, class_at layer with
    | S fuel, Some c, Some class => (c =? wanted) || has_layer fuel (mixin class) wanted
    | _, _, _ => false
    end.

  Notation enough := (length table).

  (** ** A class and its superclasses *)

  Fixpoint all_fields (fuel : nat) (c : option class_id) : nat :=
    match fuel, c with
    | S fuel, Some c => all_fields fuel (superclass_of c) + layer_fields enough (Some c)
    | _, _ => 0
    end.

  Definition instance_size (c : class_id) := all_fields enough (Some c).

  (** Searches the layers of [host] from [layer] down, and then its superclasses. *)
  Fixpoint search (fuel : nat) (host : class_id) (layer : option class_id) (n : name) :=
    match layer_member enough layer n, fuel, superclass_of host with
    | Some it, _, above => Some (behind (all_fields enough above) it, host)
    | None, S fuel, Some above => search fuel above (Some above) n
    | None, _, _ => None
    end.

  (** The nearest of [c] and its superclasses that is [wanted] or mixes it in. *)
  Fixpoint host_of (fuel : nat) (c : option class_id) (wanted : class_id) : option class_id :=
    match fuel, c with
    | S fuel, Some c =>
        if has_layer enough (Some c) wanted then Some c else host_of fuel (superclass_of c) wanted
    | _, _ => None
    end.

  (** The member [n] of an instance of [own], with its host, for code that runs in [running]. *)
  Definition resolve (from : lookup) (n : name) (own running : class_id) :=
    match from with
    | Instance | Dynamic => search enough own (Some own) n
    | Super mixin => search enough running mixin n
    | Direct c =>
        match host_of enough (Some own) c with
        | Some host => search enough host (Some c) n
        | None => None
        end
    end.
End Table.

Inductive found := Declared (it : member) (host : class_id) | BuiltIn | OfFunction.

Definition find_member (table : list class) (from : lookup) (n : name) (receiver : value) m :=
  match receiver, cell_of receiver m with
  | _, Some (InstanceCell own _) =>
      match resolve table from n own (host (environment m)) with
      | Some (it, host) => Declared it host
      | None => BuiltIn
      end
  | Constant (StaticTearOff _), _ | _, Some (ClosureCell _ _ _ | TearOffCell _ _ _) => OfFunction
  | _, _ => BuiltIn
  end.
