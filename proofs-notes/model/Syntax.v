(** * Programs

    The synchronous core of Kernel, in the form in which the Rust machine loads it
    (src/machine/code.rs): names are resolved, and a construct that evaluates its operands first is
    those operands and the continuation that receives their values. *)

From Coq Require Export Ascii String List ZArith.
Export ListNotations.
Open Scope list_scope.

(** A variable is the number of variables in scope at its declaration: a de Bruijn level.
    In an instance member, slot 0 is [this]. *)
Definition slot := nat.
Definition label := nat.
Definition name := string.
Bind Scope string_scope with name.

(** Indices into the tables of a [program]. *)
Definition function_id := nat.
Definition class_id := nat.
Definition static_id := nat.

(** [Text] holds UTF-8. *)
Inductive constant :=
| Null
| Bool (b : bool)
| Int (n : Z)
| Text (text : string)
| StaticTearOff (f : function_id).

Inductive type := Top | Interface (class : name) | Nullable (t : type).

(** Where the search for a member starts: the first two in the receiver's class. *)
Inductive lookup := Instance | Dynamic | Super (above : class_id) | Direct (class : class_id).

(** The application continuations, κA. A receiver or callee is the first operand. *)
Inductive application_k :=
| StaticInvocationA (f : function_id)
| InstanceMethodA (from : lookup) (method : name)
| FunctionInvocationA
| PropertySetA (from : lookup) (setter : name)
| EqualsA
| ConstructorA (class : class_id) (f : function_id)
| SuperA (f : function_id)
| RedirectingA (f : function_id)
| StringConcatenationA
(* The two primitives by which the platform shows a text. *)
| PrintLineA
| ExitWithUncaughtA.

Inductive loop_kind := While | Do.

Inductive expression :=
| EConstant (c : constant)
| EVariable (x : slot)
| EStaticField (field : static_id)
| EStaticGetter (f : function_id)
| EFunction (f : function_id)
| EBlock (statements : list statement) (result : expression)
| ERethrow (exception : slot)
| EOperand (operand : expression) (use : expression_k)
| EOperands (operands : list expression) (use : application_k)

(** The expression continuations, κE, that the program text fixes. *)
with expression_k :=
| VarSetK (x : slot)
| LetK (x : slot) (body : expression)
| StaticSetK (field : static_id)
| StaticSetterK (f : function_id)
| PropertyGetK (from : lookup) (getter : name)
| NotK
| AndK (second : expression)
| OrK (second : expression)
| ConditionalK (yes no : expression)
| IsNullK
| NullCheckK
| IsExpressionK (t : type)
| AsExpressionK (t : type)
| ThrowK
(* These belong to statements. *)
| ExpressionK
| VarDeclarationK (x : slot)
| InitializerK (offset : nat)
| IfConditionK (yes : statement) (no : option statement)
(* A test and the default give the index of their case. *)
| SwitchK (tests : list (constant * nat)) (default : option nat) (cases : list (label * statement))
| ForInK (x : slot) (body : statement)
| ReturnK

with statement :=
| SEmpty
| SOperand (operand : expression) (use : expression_k)
| SBlock (statements : list statement)
| SFunctionDeclaration (x : slot) (f : function_id)
| SLoop (kind : loop_kind) (condition : expression) (body : statement)
| SFor (loop : for_loop)
| SLabeled (l : label) (body : statement)
| SBreak (l : label)
| SContinue (l : label)
| STryCatch (body : statement) (catches : list catch)
| STryFinally (body finalizer : statement)

(** The loop's own variables are the [count] slots from [first]. A block declares them. *)
with for_loop :=
| For (first : slot) (count : nat) (condition : expression) (updates : list expression)
      (body : statement)

(** The exception goes to [x] for [rethrow], and to the next slot for the clause's variable. *)
with catch := Catch (guard : type) (x : slot) (body : statement).

(** The parameters, a receiver included, are the [arity] slots from [first_parameter].
    The slots below them are those that a closure captures. *)
Record function := Function { first_parameter : slot; arity : nat; function_body : statement }.

(** A setter's name ends in [=]. *)
Inductive member := Field (offset : nat) | Accessor (f : function_id) | Method (f : function_id).

(** [supertypes] has the class itself, and [members] has the inherited ones. *)
Record class :=
  Class { supertypes : list name; field_count : nat; members : list (name * member) }.

(** All code is in [functions], that of closures too, so the store holds none. *)
Record program := Program {
  functions : list function;
  classes : list class;
  static_initializers : list (option function_id);
  main : function_id
}.

(** [print(e)], as dart:core defines it. *)
Definition EPrint (e : expression) := EOperands [EOperands [e] StringConcatenationA] PrintLineA.

Definition map_bodies (change : statement -> statement) (p : program) : program :=
  let in_function f := Function (first_parameter f) (arity f) (change (function_body f)) in
  Program (map in_function (functions p)) (classes p) (static_initializers p) (main p).
