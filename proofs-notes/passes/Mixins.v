(** * [mixins], of transforms/mixins/

    An application becomes a class that declares the members of its mixin itself. Types are erased,
    so a copy is the same function as its original. *)

From Lockstep Require Export Classes Rewriting.

(** The members of all the layers from [layer] down, the upper ones first. *)
Fixpoint all_members (table : list class) (fuel : nat) (layer : option class_id) :=
  match fuel, class_at table layer with
  | S fuel, Some class =>
      let behind_mixin := behind (layer_fields table fuel (mixin class)) in
      map (fun '(n, it) => (n, behind_mixin it)) (members class) ++
      all_members table fuel (mixin class)
  | _, _ => []
  end.

Definition flatten_class (table : list class) (c : class_id) (it : class) :=
  Class (supertypes it) (superclass it) None
        (layer_fields table (length table) (Some c)) (all_members table (length table) (Some c)).

Definition flatten (table : list class) := numbered (flatten_class table) 0 table.

(** No class has a mixin between itself and its superclass any more. *)
Definition past_mixin (from : lookup) := match from with Super _ => Super None | _ => from end.

Definition mixins_rewriting := {|
  on_lookup := past_mixin; on_use use := use; on_do := SLoop Do; on_for := keep_for;
  on_for_in := keep_for_in; on_switch := keep_switch; on_finally := keep_finally
|}.

Definition mixins (p : program) := rewrite_with_classes mixins_rewriting (flatten (classes p)) p.

(** ** The side condition

    No code asks for a mixin's member as such: through [super] in an application's own code, or by a
    direct access to a class that is mixed in. *)

Definition is_mixed_in (table : list class) (c : class_id) :=
  existsb (fun it => match mixin it with Some m => m =? c | None => false end) table.

Definition survives_flattening (table : list class) (it : mention) :=
  match it with
  | Access (Super mixin) n => if layer_member table (length table) mixin n then false else true
  | Access (Direct c) _ => negb (is_mixed_in table c)
  | _ => true
  end.

Definition mixins_are_anonymous (p : program) :=
  forallb (survives_flattening (classes p)) (in_program p).
