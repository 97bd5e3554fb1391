(** * Calls and properties *)

From Lockstep Require Export Primitives State.

Definition enter (p : program) (f : function_id) (captured : list location) (vs : list value) k m :=
  match nth_error (functions p) f with
  | Some code =>
      if length vs =? arity code then
        Rule.Enter ▸ go (Exec (function_body code)) (ExitSK (environment m) :: k)
                        (declare (first_parameter code) vs (with_environment captured m))
      else stop Stuck m
  | None => stop Stuck m
  end.

Definition exit (caller : list location) (result : value) k m :=
  Rule.Exit ▸ go (ValuePassing result) k (with_environment caller m).

Definition call_value p (callee : value) (vs : list value) k m :=
  match callee, cell_of callee m with
  | Constant (StaticTearOff f), _ => enter p f [] vs k m
  | _, Some (ClosureCell f captured) => enter p f captured vs k m
  | _, Some (TearOffCell f receiver) => enter p f [] (receiver :: vs) k m
  | _, _ => stop Stuck m
  end.

Definition construct p (c : class_id) (f : function_id) (vs : list value) k m :=
  match nth_error (classes p) c with
  | Some class =>
      let object := Reference (fresh m) in
      let blank := InstanceCell c (repeat (Constant Null) (field_count class)) in
      Rule.Constructor ▸ enter p f [] (object :: vs) (ResultEK object :: k) (allocate blank m)
  | None => stop Stuck m
  end.

(** ** Finding a member *)

Inductive found := Declared (it : member) | BuiltIn | OfFunction.

Definition find_member (table : list class) (from : lookup) (n : name) (receiver : value) m :=
  match receiver, cell_of receiver m with
  | _, Some (InstanceCell own _) =>
      let searched := match from with Instance | Dynamic => own | Super c | Direct c => c end in
      match nth_error table searched with
      | Some class =>
          match find_named n (members class) with Some it => Declared it | None => BuiltIn end
      | None => BuiltIn
      end
  | Constant (StaticTearOff _), _ | Reference _, _ => OfFunction
  | Constant _, _ => BuiltIn
  end.

(** ** Getting and setting *)

Definition get_member p (it : member) (receiver : value) k m :=
  match it, cell_of receiver m with
  | Field offset, Some (InstanceCell _ fields) =>
      match nth_error fields offset with
      | Some v => Rule.FieldGet ▸ go (ValuePassing v) k m
      | None => stop Stuck m
      end
  | Field _, _ => stop Stuck m
  | Accessor f, _ => enter p f [] [receiver] k m
  | Method f, _ =>
      Rule.TearOff ▸ go (ValuePassing (Reference (fresh m))) k (allocate (TearOffCell f receiver) m)
  end.

Definition property_get p (from : lookup) (getter : name) (receiver : value) k m :=
  match from with
  | Instance | Dynamic => Rule.PropertyGet
  | Super _ => Rule.SuperPropertyGet
  | Direct _ => Rule.DirectPropertyGet
  end ▸
  match find_member (classes p) from getter receiver m with
  | Declared it => get_member p it receiver k m
  | OfFunction => if String.eqb getter "call" then go (ValuePassing receiver) k m else stop Stuck m
  | BuiltIn => stop Stuck m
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
  | Declared (Field offset) => Rule.FieldSet ▸ store_field receiver offset v (ValuePassing v) k m
  | Declared (Accessor f) => enter p f [] [receiver; v] (ResultEK v :: k) m
  | _ => stop Stuck m
  end.

(** ** Invoking *)

(** A method is called. A getter or a field is read, and its value is called. *)
Definition invoke p (from : lookup) (method : name) (receiver : value) (vs : list value) k m :=
  match find_member (classes p) from method receiver m with
  | Declared (Method f) => enter p f [] (receiver :: vs) k m
  | Declared it => get_member p it receiver (CallEK vs :: k) m
  | OfFunction =>
      if String.eqb method "call" then go (ValuePassing receiver) (CallEK vs :: k) m
      else stop Stuck m
  | BuiltIn =>
      match primitive method receiver vs with
      | Some result => Rule.Primitive ▸ go (ValuePassing result) k m
      | None => stop Stuck m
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
