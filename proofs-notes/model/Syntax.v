(** * Programs

    The synchronous core of Kernel, in the form in which the Rust machine loads it
    (src/machine/code.rs): names are resolved, and a construct that evaluates its operands first is
    those operands and the continuation that receives their values. *)

From Coq Require Export Ascii String List ZArith.
Export ListNotations.
Open Scope list_scope.

(** A variable is a slot of its function's environment. Two variables may have the same slot if
    their scopes are apart. In an instance member, slot 0 is [this]. *)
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

(** Where the search for a member starts: the first two in the receiver's class. The own code of a
    mixin application has its [mixin] between itself and the superclass. *)
Inductive lookup :=
  Instance | Dynamic | Super (mixin : option class_id) | Direct (class : class_id).

(** The application continuations, κA. A receiver or callee is the first operand. *)
Inductive application_k :=
| StaticInvocationA (f : function_id)
| InstanceMethodA (from : lookup) (method : name)
| FunctionInvocationA
| PropertySetA (from : lookup) (setter : name)
| EqualsA
| ConstructorA (class : class_id) (f : function_id)
| SuperA (class : class_id) (f : function_id)
| RedirectingA (class : class_id) (f : function_id)
| StringConcatenationA
| ListA
(* [Error.throwWithStackTrace]. *)
| ThrowWithStackTraceA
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

with statement :=
| SEmpty
| SOperand (operand : expression) (use : expression_k)
| SBlock (statements : list statement)
| SFunctionDeclaration (x : slot) (f : function_id)
| SLoop (kind : loop_kind) (condition : expression) (body : statement)
| SFor (loop : for_loop)
| SForIn (x : slot) (iterable : expression) (body : statement)
| SSwitch (subject : expression) (cases : list switch_case)
| SLabeled (l : label) (body : statement)
| SBreak (l : label)
| SContinue (l : label)
| SReturn (result : option expression)
| STryCatch (body : statement) (catches : list catch)
| STryFinally (body finalizer : statement)

with for_loop :=
| For (variables : list (slot * expression)) (condition : option expression)
      (updates : list expression) (body : statement)

with switch_case := Case (l : label) (values : list constant) (is_default : bool) (body : statement)

(** The exception goes to [thrown], for [rethrow], and to the clause's variable [x]. *)
with catch := Catch (guard : type) (thrown x : slot) (body : statement).

(** A closure [captures] its free variables. A receiver is the first of the [parameters]. *)
Record function :=
  Function { captures : list slot; parameters : list slot; function_body : statement }.

(** A field's [offset] counts the fields that its class declares before it. *)
Inductive member := Field (offset : nat) | Accessor (f : function_id) | Method (f : function_id).

(** A class with a [mixin] is a mixin application. [field_count] and [members] cover only what the
    class itself declares, and a setter's name ends in [=]. [supertypes] has the class itself. *)
Record class := Class {
  supertypes : list name;
  superclass : option class_id;
  mixin : option class_id;
  field_count : nat;
  members : list (name * member)
}.

(** All code is in [functions], that of closures too, so the store holds none. *)
Record program := Program {
  functions : list function;
  classes : list class;
  static_initializers : list (option function_id);
  main : function_id
}.

(** [print(e)], as dart:core defines it. *)
Definition EPrint (e : expression) := EOperands [EOperands [e] StringConcatenationA] PrintLineA.

Definition ENull := EConstant Null.
Definition SExpression (e : expression) := SOperand e ExpressionK.
Definition SVariable (x : slot) (e : expression) := SOperand e (VarDeclarationK x).

Definition case_label (c : switch_case) := let 'Case l _ _ _ := c in l.
Definition case_values (c : switch_case) := let 'Case _ values _ _ := c in values.
Definition is_default (c : switch_case) := let 'Case _ _ is_default _ := c in is_default.
Definition case_body (c : switch_case) := let 'Case _ _ _ body := c in body.

Definition declarations (variables : list (slot * expression)) :=
  map (fun '(x, e) => SVariable x e) variables.

(** A [for] loop without a condition goes on for ever. *)
Definition or_true (condition : option expression) :=
  match condition with Some e => e | None => EConstant (Bool true) end.
