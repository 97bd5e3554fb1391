(** * Programs that differ only in the names of their labels

    The tests compare the result of a pass here with that of the Rust pass by [same_but_for_labels].
    Variables need no such care, since a slot has no name. *)

From Lockstep Require Export Syntax.

(** How many labels lie between a jump and its target. An unbound label stays apart from these. *)
Fixpoint distance (scope : list label) (l : label) : label :=
  match scope with
  | [] => l
  | nearest :: outer => if nearest =? l then 0 else S (distance outer l)
  end.

(** Replaces each jump's label by its distance, and each declared label by 0. *)
Fixpoint nameless_expression (scope : list label) (e : expression) : expression :=
  match e with
  | EBlock statements result =>
      EBlock (map (nameless_statement scope) statements) (nameless_expression scope result)
  | EOperand operand use => EOperand (nameless_expression scope operand) (nameless_use scope use)
  | EOperands operands use => EOperands (map (nameless_expression scope) operands) use
  | _ => e
  end

with nameless_use (scope : list label) (use : expression_k) : expression_k :=
  match use with
  | LetK x body => LetK x (nameless_expression scope body)
  | AndK second => AndK (nameless_expression scope second)
  | OrK second => OrK (nameless_expression scope second)
  | ConditionalK yes no =>
      ConditionalK (nameless_expression scope yes) (nameless_expression scope no)
  | IfConditionK yes no =>
      IfConditionK (nameless_statement scope yes) (option_map (nameless_statement scope) no)
  | SwitchK tests default cases =>
      let inner := map fst cases ++ scope in
      SwitchK tests default (map (fun '(_, body) => (0, nameless_statement inner body)) cases)
  | ForInK x body => ForInK x (nameless_statement scope body)
  | _ => use
  end

with nameless_statement (scope : list label) (s : statement) : statement :=
  match s with
  | SEmpty | SFunctionDeclaration _ _ => s
  | SOperand operand use => SOperand (nameless_expression scope operand) (nameless_use scope use)
  | SBlock statements => SBlock (map (nameless_statement scope) statements)
  | SLoop kind condition body =>
      SLoop kind (nameless_expression scope condition) (nameless_statement scope body)
  | SFor (For first count condition updates body) =>
      SFor (For first count (nameless_expression scope condition)
                (map (nameless_expression scope) updates) (nameless_statement scope body))
  | SLabeled l body => SLabeled 0 (nameless_statement (l :: scope) body)
  | SBreak l => SBreak (distance scope l)
  | SContinue l => SContinue (distance scope l)
  | STryCatch body catches =>
      let in_catch '(Catch guard x body) := Catch guard x (nameless_statement scope body) in
      STryCatch (nameless_statement scope body) (map in_catch catches)
  | STryFinally body finalizer =>
      STryFinally (nameless_statement scope body) (nameless_statement scope finalizer)
  end.

Definition same_but_for_labels (p q : program) :=
  map_bodies (nameless_statement []) p = map_bodies (nameless_statement []) q.
