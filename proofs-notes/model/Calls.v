(** * Calls and properties *)

From Lockstep Require Export Classes Lists State.

(** Calls [f] as code of the class [host]. *)
Definition enter (p : program) (f : function_id) host (captured : list binding) vs k m :=
  match nth_error (functions p) f with
  | Some code =>
      if length vs =? length (parameters code) then
        let inside := bind_all (captures code) captured (with_environment (Scope [] host) m) in
        Rule.Enter ▸ go (Exec (function_body code)) (ExitSK (environment m) :: k)
                        (declare_all (parameters code) vs inside)
      else stop Stuck m
  | None => stop Stuck m
  end.

(** Static code has no [super], so any host will do. *)
Notation enter_static p f := (enter p f 0 []).

Definition exit (caller : scope) (result : value) k m :=
  Rule.Exit ▸ go (ValuePassing result) k (with_environment caller m).

Definition captures_of (p : program) (f : function_id) := nth f (map captures (functions p)) [].

Definition call_value p (callee : value) (vs : list value) k m :=
  match callee, cell_of callee m with
  | Constant (StaticTearOff f), _ => enter_static p f vs k m
  | _, Some (ClosureCell f host captured) => enter p f host captured vs k m
  | _, Some (TearOffCell f host receiver) => enter p f host [] (receiver :: vs) k m
  | _, _ => stop Stuck m
  end.

Definition construct p (c : class_id) (f : function_id) (vs : list value) k m :=
  let object := Reference (fresh m) in
  let blank := InstanceCell c (repeat (Constant Null) (instance_size (classes p) c)) in
  Rule.Constructor ▸ enter p f c [] (object :: vs) (ResultEK object :: k) (allocate blank m).

(** To throw null is an error of the platform. *)
Definition raise (exception : value) k m :=
  if is_null exception then stop Stuck m else go (Throw exception) k m.

(** Goes on from what a built-in member has done. *)
Definition perform (result : option effect) k m :=
  match result with
  | Some (Gives v m) => Rule.Primitive ▸ go (ValuePassing v) k m
  | Some (Throws error m) => Rule.Throw ▸ raise error k m
  | None => stop Stuck m
  end.

(** ** Getting and setting *)

Definition get_member p (it : member) (host : class_id) (receiver : value) k m :=
  match it, cell_of receiver m with
  | Field offset, Some (InstanceCell _ fields) =>
      match nth_error fields offset with
      | Some v => Rule.FieldGet ▸ go (ValuePassing v) k m
      | None => stop Stuck m
      end
  | Field _, _ => stop Stuck m
  | Accessor f, _ => enter p f host [] [receiver] k m
  | Method f, _ =>
      Rule.TearOff ▸
      go (ValuePassing (Reference (fresh m))) k (allocate (TearOffCell f host receiver) m)
  end.

Definition property_get p (from : lookup) (getter : name) (receiver : value) k m :=
  match from with
  | Instance | Dynamic => Rule.PropertyGet
  | Super _ => Rule.SuperPropertyGet
  | Direct _ => Rule.DirectPropertyGet
  end ▸
  match find_member (classes p) from getter receiver m with
  | Declared it host => get_member p it host receiver k m
  | OfFunction => if String.eqb getter "call" then go (ValuePassing receiver) k m else stop Stuck m
  | BuiltIn => perform (list_getter getter receiver m) k m
  end.

(** Goes on with [next]. *)
Definition store_field (object : value) (offset : nat) (v : value) (next : configuration) k m :=
  match object, cell_of object m with
  | Reference l, Some (InstanceCell c fields) =>
      go next k (update l (InstanceCell c (replace offset v fields)) m)
  | _, _ => stop Stuck m
  end.

(** The value of an assignment is its right side, whatever a setter returns. *)
Definition property_set p (from : lookup) (setter : name) (receiver v : value) k m :=
  match from with
  | Instance | Dynamic => Rule.PropertySet
  | Super _ => Rule.SuperPropertySet
  | Direct _ => Rule.DirectPropertySet
  end ▸
  match find_member (classes p) from setter receiver m with
  | Declared (Field offset) _ => Rule.FieldSet ▸ store_field receiver offset v (ValuePassing v) k m
  | Declared (Accessor f) host => enter p f host [] [receiver; v] (ResultEK v :: k) m
  | _ => stop Stuck m
  end.

(** ** Invoking *)

(** A method is called. A getter or a field is read, and its value is called. *)
Definition invoke p (from : lookup) (method : name) (receiver : value) (vs : list value) k m :=
  match find_member (classes p) from method receiver m with
  | Declared (Method f) host => enter p f host [] (receiver :: vs) k m
  | Declared it host => get_member p it host receiver (CallEK vs :: k) m
  | OfFunction =>
      if String.eqb method "call" then go (ValuePassing receiver) (CallEK vs :: k) m
      else stop Stuck m
  | BuiltIn =>
      match primitive method receiver vs with
      | Some result => Rule.Primitive ▸ go (ValuePassing result) k m
      | None => perform (list_method method receiver vs m) k m
      end
  end.

Definition method_rule (from : lookup) :=
  match from with
  | Instance => Rule.InstanceMethod
  | Dynamic => Rule.DynamicMethod
  | Super _ => Rule.SuperMethod
  | Direct _ => Rule.DirectMethod
  end.

(** Adds the [parts] to what has been [joined], after [toString] of each. *)
Fixpoint concatenate p (joined : string) (parts : list value) k m :=
  match parts with
  | [] => Rule.StringConcatenation ▸ go (ValuePassing (Text joined)) k m
  | Constant c :: rest =>
      match text_of c with
      | Some text => concatenate p (joined ++ text) rest k m
      | None => stop Stuck m
      end
  | object :: rest => invoke p Instance "toString" object [] (ToStringEK joined rest :: k) m
  end.
