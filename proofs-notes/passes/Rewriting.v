(** * Local rewritings

    A rewriting changes labels, expression continuations and [while] and [do] loops wherever they
    stand, innermost first, and nothing else. Both passes are of this form. *)

From Lockstep Require Export State.

Record rewriting := {
  on_label : label -> label;
  on_use : expression_k -> expression_k;
  on_loop : loop_kind -> expression -> statement -> statement
}.

Section Rewrite.
  Variable r : rewriting.

  Fixpoint rewrite_expression (e : expression) : expression :=
    match e with
    | EBlock statements result =>
        EBlock (map rewrite_statement statements) (rewrite_expression result)
    | EOperand operand use => EOperand (rewrite_expression operand) (on_use r (rewrite_inside use))
    | EOperands operands use => EOperands (map rewrite_expression operands) use
    | _ => e
    end

  with rewrite_inside (use : expression_k) : expression_k :=
    match use with
    | LetK x body => LetK x (rewrite_expression body)
    | AndK second => AndK (rewrite_expression second)
    | OrK second => OrK (rewrite_expression second)
    | ConditionalK yes no => ConditionalK (rewrite_expression yes) (rewrite_expression no)
    | IfConditionK yes no => IfConditionK (rewrite_statement yes) (option_map rewrite_statement no)
    | SwitchK tests default cases =>
        SwitchK tests default (map (fun '(l, body) => (on_label r l, rewrite_statement body)) cases)
    | ForInK x body => ForInK x (rewrite_statement body)
    | _ => use
    end

  with rewrite_statement (s : statement) : statement :=
    match s with
    | SEmpty | SFunctionDeclaration _ _ => s
    | SOperand operand use => SOperand (rewrite_expression operand) (on_use r (rewrite_inside use))
    | SBlock statements => SBlock (map rewrite_statement statements)
    | SLoop kind condition body =>
        on_loop r kind (rewrite_expression condition) (rewrite_statement body)
    | SFor loop => SFor (rewrite_for loop)
    | SLabeled l body => SLabeled (on_label r l) (rewrite_statement body)
    | SBreak l => SBreak (on_label r l)
    | SContinue l => SContinue (on_label r l)
    | STryCatch body catches => STryCatch (rewrite_statement body) (map rewrite_catch catches)
    | STryFinally body finalizer =>
        STryFinally (rewrite_statement body) (rewrite_statement finalizer)
    end

  with rewrite_for (loop : for_loop) : for_loop :=
    let 'For first count condition updates body := loop in
    For first count (rewrite_expression condition) (map rewrite_expression updates)
        (rewrite_statement body)

  with rewrite_catch (clause : catch) : catch :=
    let 'Catch guard x body := clause in Catch guard x (rewrite_statement body).

  Definition rewrite_cases (cases : list (label * statement)) :=
    map (fun '(l, body) => (on_label r l, rewrite_statement body)) cases.

  Definition rewrite_program := map_bodies rewrite_statement.
End Rewrite.
