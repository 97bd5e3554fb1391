(** * The traversal that all the passes share

    It moves the program's own variables and labels out of the way, so that a pass has fresh ones
    without a side condition, and hands each construct that a pass may lower to that pass. *)

From Lockstep Require Export Mentions.

(** The program's variables get the even slots, and a pass's the odd ones. *)
Definition own (x : slot) : slot := 2 * x.
Definition temporary (index : nat) : slot := S (2 * index).

(** A pass may use the first three labels wherever none of the program's code lies between the label
    and the break. [guarded] is for jumps that are recorded. *)
Definition done : label := 0.
Definition again : label := 1.
Definition chosen : label := 2.
Definition guarded : label := 3.
Definition own_label (l : label) : label := 4 + 2 * l.
Definition arrival_label (l : label) : label := 5 + 2 * l.

Arguments own : simpl never.
Arguments temporary : simpl never.

(** How a jump is written: as itself; a [continue] as a break; or as its [number] and its value in
    the temporaries from [first] on, and a break out of [guarded]. *)
Inductive way := Plainly | AsBreak | Recorded (first number : nat).

(** What the code around a construct asks of it. It must not touch the temporaries below [depth]. *)
Record site := Site { depth : nat; route : jump -> way }.

Definition outermost := Site 0 (fun _ => Plainly).
Definition deeper (count : nat) (at_ : site) := Site (count + depth at_) (route at_).

(** The [jumps] end here, and go the way [how]. *)
Definition rerouted (jumps : list jump) (how : jump -> way) (at_ : site) :=
  Site (depth at_) (fun j => if among jumps j then how j else route at_ j).

Notation catching jumps := (rerouted jumps (fun _ => Plainly)).

(** ** Building code *)

Definition ETemporary (index : nat) := EVariable (temporary index).
Definition ENumber (n : nat) := EConstant (Int (Z.of_nat n)).
Definition EEquals (a b : expression) := EOperands [a; b] EqualsA.
Definition SSave (index : nat) (e : expression) :=
  SExpression (EOperand e (VarSetK (temporary index))).
Definition SIf (condition : expression) (yes : statement) :=
  SOperand condition (IfConditionK yes None).
Definition forever (body : statement) := SLabeled done (SLoop While (EConstant (Bool true)) body).

(** [map], with a number for each item that counts up from [first]. *)
Fixpoint numbered {A B} (f : nat -> A -> B) (first : nat) (items : list A) :=
  match items with [] => [] | item :: rest => f first item :: numbered f (S first) rest end.

Definition listed {A} (item : option A) := match item with Some item => [item] | None => [] end.

(** The code for the jump [j]. Only [ReturnValue] uses the [result]. *)
Definition jump_code (how : way) (j : jump) (result : expression) :=
  match how, j with
  | Recorded first number, ReturnValue =>
      SBlock [SSave (S first) result; SSave first (ENumber number); SBreak guarded]
  | Recorded first number, _ => SBlock [SSave first (ENumber number); SBreak guarded]
  | AsBreak, ContinueTo l => SBreak (arrival_label l)
  | _, BreakTo l => SBreak (own_label l)
  | _, ContinueTo l => SContinue (own_label l)
  | _, Return => SReturn None
  | _, ReturnValue => SReturn (Some result)
  end.

Definition jump_from (at_ : site) (j : jump) := jump_code (route at_ j) j.

(** ** Rewritings *)

(** What a pass makes of each construct. A part that it may put under temporaries or labels of its
    own comes as a function of the site, and before that as it was, if the pass may look at it. *)
Record rewriting := {
  on_lookup : lookup -> lookup;
  on_use : expression_k -> expression_k;
  on_do : expression -> statement -> statement;
  on_for : for_loop -> (site -> for_loop) -> site -> statement;
  on_for_in : slot -> expression -> (site -> statement) -> site -> statement;
  on_switch : expression -> list switch_case -> (site -> list switch_case) -> site -> statement;
  on_finally : statement -> (site -> statement) -> (site -> statement) -> site -> statement
}.

Definition keep_for (_ : for_loop) (loop : site -> for_loop) at_ := SFor (loop at_).

Definition keep_for_in x iterable (body : site -> statement) at_ := SForIn x iterable (body at_).

Definition keep_switch subject original (cases : site -> list switch_case) at_ :=
  SSwitch subject (cases (catching (continues original) at_)).

Definition keep_finally (_ : statement) (body finalizer : site -> statement) at_ :=
  STryFinally (body at_) (finalizer at_).

Definition rewrite_application (r : rewriting) (use : application_k) :=
  match use with
  | InstanceMethodA from method => InstanceMethodA (on_lookup r from) method
  | PropertySetA from setter => PropertySetA (on_lookup r from) setter
  | _ => use
  end.

Fixpoint rewrite_expression (r : rewriting) (at_ : site) (e : expression) {struct e} : expression :=
  match e with
  | EVariable x => EVariable (own x)
  | ERethrow x => ERethrow (own x)
  | EBlock statements result =>
      EBlock (map (rewrite_statement r at_) statements) (rewrite_expression r at_ result)
  | EOperand operand use =>
      EOperand (rewrite_expression r at_ operand) (on_use r (rewrite_use r at_ use))
  | EOperands operands use =>
      EOperands (map (rewrite_expression r at_) operands) (rewrite_application r use)
  | _ => e
  end

with rewrite_use (r : rewriting) (at_ : site) (use : expression_k) {struct use} : expression_k :=
  match use with
  | VarSetK x => VarSetK (own x)
  | VarDeclarationK x => VarDeclarationK (own x)
  | LetK x body => LetK (own x) (rewrite_expression r at_ body)
  | PropertyGetK from getter => PropertyGetK (on_lookup r from) getter
  | AndK second => AndK (rewrite_expression r at_ second)
  | OrK second => OrK (rewrite_expression r at_ second)
  | ConditionalK yes no => ConditionalK (rewrite_expression r at_ yes) (rewrite_expression r at_ no)
  | IfConditionK yes no =>
      IfConditionK (rewrite_statement r at_ yes) (option_map (rewrite_statement r at_) no)
  | _ => use
  end

with rewrite_statement (r : rewriting) (at_ : site) (s : statement) {struct s} : statement :=
  match s with
  | SEmpty => SEmpty
  | SOperand operand use =>
      SOperand (rewrite_expression r at_ operand) (on_use r (rewrite_use r at_ use))
  | SBlock statements => SBlock (map (rewrite_statement r at_) statements)
  | SFunctionDeclaration x f => SFunctionDeclaration (own x) f
  | SLoop While condition body =>
      SLoop While (rewrite_expression r at_ condition) (rewrite_statement r at_ body)
  | SLoop Do condition body =>
      on_do r (rewrite_expression r at_ condition) (rewrite_statement r at_ body)
  | SFor (For variables condition updates body as loop) =>
      let rewritten at_ :=
        For (map (fun '(x, e) => (own x, rewrite_expression r at_ e)) variables)
            (option_map (rewrite_expression r at_) condition)
            (map (rewrite_expression r at_) updates) (rewrite_statement r at_ body) in
      on_for r loop rewritten at_
  | SForIn x iterable body =>
      on_for_in r (own x) (rewrite_expression r at_ iterable)
                (fun at_ => rewrite_statement r at_ body) at_
  | SSwitch subject cases =>
      let in_case at_ '(Case l values is_default body) :=
        Case (own_label l) values is_default (rewrite_statement r at_ body) in
      on_switch r (rewrite_expression r at_ subject) cases (fun at_ => map (in_case at_) cases) at_
  | SLabeled l body => SLabeled (own_label l) (rewrite_statement r (catching [BreakTo l] at_) body)
  | SBreak l => jump_from at_ (BreakTo l) ENull
  | SContinue l => jump_from at_ (ContinueTo l) ENull
  | SReturn None => jump_from at_ Return ENull
  | SReturn (Some result) => jump_from at_ ReturnValue (rewrite_expression r at_ result)
  | STryCatch body catches =>
      let in_catch '(Catch guard thrown x body) :=
        Catch guard (own thrown) (own x) (rewrite_statement r at_ body) in
      STryCatch (rewrite_statement r at_ body) (map in_catch catches)
  | STryFinally body finalizer =>
      on_finally r body (fun at_ => rewrite_statement r at_ body)
                 (fun at_ => rewrite_statement r at_ finalizer) at_
  end.

Definition rewrite_function (r : rewriting) (f : function) :=
  Function (map own (captures f)) (map own (parameters f))
           (rewrite_statement r outermost (function_body f)).

(** The program with its code rewritten, and with [table] for its classes. *)
Definition rewrite_with_classes (r : rewriting) (table : list class) (p : program) :=
  Program (map (rewrite_function r) (functions p)) table (static_initializers p) (main p).

Definition rewrite_program (r : rewriting) (p : program) := rewrite_with_classes r (classes p) p.
