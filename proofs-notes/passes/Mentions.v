(** * What a piece of code mentions

    Passes choose their rewriting by it, and side conditions are stated with it. *)

From Lockstep Require Export Syntax.

(** A way to leave a statement that the text shows. *)
Inductive jump := BreakTo (l : label) | ContinueTo (l : label) | Return | ReturnValue.

Definition same_jump (a b : jump) :=
  match a, b with
  | BreakTo a, BreakTo b | ContinueTo a, ContinueTo b => a =? b
  | Return, Return | ReturnValue, ReturnValue => true
  | _, _ => false
  end.

Definition among (jumps : list jump) (j : jump) := existsb (same_jump j) jumps.

(** A [Jump] is one that leaves the code. *)
Inductive mention :=
| Closure (f : function_id)
| Access (from : lookup) (member : name)
| CaseValue (c : constant)
| Jump (j : jump).

(** Drops the jumps that end [inside]. *)
Definition except (inside : list jump) :=
  filter (fun it => match it with Jump j => negb (among inside j) | _ => true end).

Definition continues (cases : list switch_case) := map (fun c => ContinueTo (case_label c)) cases.

Definition in_option {A} (inside : A -> list mention) (item : option A) :=
  match item with Some item => inside item | None => [] end.

Definition in_application (use : application_k) :=
  match use with InstanceMethodA from n | PropertySetA from n => [Access from n] | _ => [] end.

(** The order is that of the text, but a finalizer comes before the body that it guards: the body's
    jumps go on only after it. *)
Fixpoint in_expression (e : expression) : list mention :=
  match e with
  | EFunction f => [Closure f]
  | EBlock statements result => flat_map in_statement statements ++ in_expression result
  | EOperand operand use => in_expression operand ++ in_use use
  | EOperands operands use => flat_map in_expression operands ++ in_application use
  | _ => []
  end

with in_use (use : expression_k) : list mention :=
  match use with
  | LetK _ e | AndK e | OrK e => in_expression e
  | PropertyGetK from getter => [Access from getter]
  | ConditionalK yes no => in_expression yes ++ in_expression no
  | IfConditionK yes no => in_statement yes ++ in_option in_statement no
  | _ => []
  end

with in_statement (s : statement) : list mention :=
  match s with
  | SEmpty => []
  | SOperand operand use => in_expression operand ++ in_use use
  | SBlock statements => flat_map in_statement statements
  | SFunctionDeclaration _ f => [Closure f]
  | SLoop While condition body => in_expression condition ++ in_statement body
  | SLoop Do condition body => in_statement body ++ in_expression condition
  | SFor (For variables condition updates body) =>
      flat_map (fun '(_, e) => in_expression e) variables ++
      in_option in_expression condition ++ flat_map in_expression updates ++ in_statement body
  | SForIn _ iterable body => in_expression iterable ++ in_statement body
  | SSwitch subject cases =>
      in_expression subject ++ map CaseValue (flat_map case_values cases) ++
      except (continues cases) (flat_map (fun '(Case _ _ _ body) => in_statement body) cases)
  | SLabeled l body => except [BreakTo l] (in_statement body)
  | SBreak l => [Jump (BreakTo l)]
  | SContinue l => [Jump (ContinueTo l)]
  | SReturn (Some result) => in_expression result ++ [Jump ReturnValue]
  | SReturn None => [Jump Return]
  | STryCatch body catches =>
      in_statement body ++ flat_map (fun '(Catch _ _ _ body) => in_statement body) catches
  | STryFinally body finalizer => in_statement finalizer ++ in_statement body
  end.

Definition in_cases := flat_map (fun '(Case _ _ _ body) => in_statement body).

Definition in_program (p : program) :=
  flat_map (fun f => in_statement (function_body f)) (functions p).

Definition jumps_in := flat_map (fun it => match it with Jump j => [j] | _ => [] end).
