(** * The step function

    One function for each kind of configuration, named as in src/machine/rules/. *)

From Lockstep Require Export Control.

Definition eval (p : program) (e : expression) k m :=
  match e with
  | EConstant c => Rule.Literal ▸ go (ValuePassing c) k m
  | EVariable x =>
      match read x m with
      | Some v => Rule.VariableGet ▸ go (ValuePassing v) k m
      | None => stop Stuck m
      end
  | EStaticField field =>
      Rule.StaticGet ▸
      match nth_error (statics m) field, nth_error (static_initializers p) field with
      | Some (Some v), _ => go (ValuePassing v) k m
      | _, Some (Some f) => enter_static p f [] (StaticGetEK field :: k) m
      | _, Some None => go (ValuePassing Null) k m
      | _, None => stop Stuck m
      end
  | EStaticGetter f => Rule.StaticGetter ▸ enter_static p f [] k m
  | EFunction f =>
      let (closure, m) := close f (captures_of p f) m in
      Rule.FunctionExpression ▸ go (ValuePassing closure) k m
  | EBlock statements result =>
      Rule.BlockExpression ▸ continue_block statements (BlockExpressionSK result :: k) m
  | ERethrow x =>
      match read x m with Some v => Rule.Rethrow ▸ raise v k m | None => stop Stuck m end
  | EOperand operand use => Rule.Operand ▸ go (Eval operand) (OperandEK use :: k) m
  | EOperands operands use => Rule.Operands ▸ go (EvalList use [] operands) k m
  end.

Definition eval_list (use : application_k) (done : list value) (rest : list expression) k m :=
  match rest with
  | e :: rest => Rule.NextOperand ▸ go (Eval e) (ExpressionsEK use done rest :: k) m
  | [] => Rule.OperandsDone ▸ go (Application use done) k m
  end.

Definition exec (p : program) (s : statement) k m :=
  match s with
  | SEmpty => Rule.Empty ▸ go Forward k m
  | SOperand operand use => Rule.Operand ▸ go (Eval operand) (OperandEK use :: k) m
  | SBlock statements => Rule.Block ▸ continue_block statements k m
  | SFunctionDeclaration x f =>
      (* The closure may capture the variable that holds it. *)
      let (closure, m) := close f (captures_of p f) (declare x Null m) in
      Rule.FunctionDeclaration ▸ go Forward k (assign x closure m)
  | SLoop While condition body => test_while condition body k m
  | SLoop Do condition body => Rule.Do ▸ go (Exec body) (WhileSK condition body :: k) m
  | SFor (For variables _ _ _ as loop) =>
      Rule.Block ▸ continue_block (declarations variables) (ForVariablesSK loop :: k) m
  | SForIn x iterable body => Rule.Operand ▸ go (Eval iterable) (ForInEK x body :: k) m
  | SSwitch subject cases => Rule.Operand ▸ go (Eval subject) (SwitchEK cases :: k) m
  | SLabeled l body => Rule.Labeled ▸ go (Exec body) (LabelSK l :: k) m
  | SBreak l => Rule.Break ▸ go (Break l) k m
  | SContinue l => Rule.Continue ▸ go (Switch l) k m
  | SReturn (Some result) => Rule.Operand ▸ go (Eval result) (ReturnEK :: k) m
  | SReturn None => Rule.Return ▸ unwind (classes p) (Returning Null) k m
  | STryCatch body catches => Rule.TryCatch ▸ go (Exec body) (CatchH catches :: k) m
  | STryFinally body finalizer => Rule.TryFinally ▸ go (Exec body) (FinallyH finalizer :: k) m
  end.

Definition apply_to_operand p (use : expression_k) (v : value) k m :=
  match use with
  | VarSetK x => Rule.VariableSet ▸ go (ValuePassing v) k (assign x v m)
  | LetK x body => Rule.Let ▸ go (Eval body) k (declare x v m)
  | StaticSetK field => Rule.StaticSet ▸ go (ValuePassing v) k (set_static field v m)
  | StaticSetterK f => Rule.StaticSetter ▸ enter_static p f [v] (ResultEK v :: k) m
  | PropertyGetK from getter => property_get p from getter v k m
  | NotK =>
      Rule.Not ▸ branch v m (go (ValuePassing (Bool false)) k m) (go (ValuePassing (Bool true)) k m)
  | AndK second => Rule.And ▸ branch v m (go (Eval second) k m) (go (ValuePassing v) k m)
  | OrK second => Rule.Or ▸ branch v m (go (ValuePassing v) k m) (go (Eval second) k m)
  | ConditionalK yes no => Rule.Conditional ▸ branch v m (go (Eval yes) k m) (go (Eval no) k m)
  | IsNullK => Rule.IsNull ▸ go (ValuePassing (Bool (is_null v))) k m
  | NullCheckK => Rule.NullCheck ▸ if is_null v then stop Stuck m else go (ValuePassing v) k m
  | IsExpressionK t => Rule.IsExpression ▸ go (ValuePassing (Bool (has_type (classes p) v t m))) k m
  | AsExpressionK t =>
      Rule.AsExpression ▸
      if has_type (classes p) v t m then go (ValuePassing v) k m else stop Stuck m
  | ThrowK => Rule.Throw ▸ raise v k m
  | ExpressionK => Rule.ExpressionStatement ▸ go Forward k m
  | VarDeclarationK x => Rule.VariableDeclaration ▸ go Forward k (declare x v m)
  | InitializerK offset =>
      match read 0 m with
      | Some this => Rule.FieldInitializer ▸ store_field this offset v Forward k m
      | None => stop Stuck m
      end
  | IfConditionK yes no =>
      Rule.IfCondition ▸
      branch v m (go (Exec yes) k m) (go (match no with Some s => Exec s | None => Forward end) k m)
  end.

Definition apply p (use : application_k) (vs : list value) k m :=
  match use, vs with
  | StaticInvocationA f, _ => Rule.StaticInvocation ▸ enter_static p f vs k m
  | InstanceMethodA from method, receiver :: vs =>
      method_rule from ▸ invoke p from method receiver vs k m
  | FunctionInvocationA, callee :: vs => Rule.FunctionInvocation ▸ call_value p callee vs k m
  | PropertySetA from setter, [receiver; v] => property_set p from setter receiver v k m
  | EqualsA, [a; b] =>
      Rule.Equals ▸
      if (is_null a || is_null b)%bool then go (ValuePassing (Bool (identical a b))) k m
      else invoke p Instance "==" a [b] k m
  | ConstructorA c f, _ => construct p c f vs k m
  | SuperA c f, _ => Rule.SuperInitializer ▸ enter p f c [] vs k m
  | RedirectingA c f, _ => Rule.RedirectingInitializer ▸ enter p f c [] vs k m
  | StringConcatenationA, _ => concatenate p "" vs k m
  | ListA, _ =>
      Rule.ListLiteral ▸ go (ValuePassing (Reference (fresh m))) k (allocate (ListCell vs) m)
  | ThrowWithStackTraceA, [exception; _] => Rule.Primitive ▸ raise exception k m
  | PrintLineA, [Constant (Text line)] =>
      Rule.Primitive ▸ go (ValuePassing Null) k (print_line line m)
  | ExitWithUncaughtA, [Constant (Text text)] => Rule.Primitive ▸ stop (Uncaught text) m
  | _, _ => stop Stuck m
  end.

(** Applies the expression continuation [top :: k] to a value. *)
Definition pass_value p (top : frame) (v : value) k m :=
  match top with
  | OperandEK use => apply_to_operand p use v k m
  | ExpressionsEK use done rest => Rule.OperandValue ▸ go (EvalList use (done ++ [v]) rest) k m
  | ResultEK result => Rule.Result ▸ go (ValuePassing result) k m
  | CallEK vs => Rule.GetterInvocation ▸ call_value p v vs k m
  | StaticGetEK field => Rule.StaticInitialized ▸ go (ValuePassing v) k (set_static field v m)
  | ToStringEK joined rest =>
      match v with
      | Constant (Text text) => Rule.ToString ▸ concatenate p (joined ++ text) rest k m
      | _ => stop Stuck m
      end
  | WhileConditionEK condition body =>
      Rule.WhileCondition ▸
      branch v m (go (Exec body) (WhileSK condition body :: k) m) (go Forward k m)
  | ForConditionEK (For _ _ _ body as loop) =>
      Rule.ForCondition ▸ branch v m (go (Exec body) (ForSK loop :: k) m) (go Forward k m)
  | ForUpdatesEK loop rest => for_update loop rest k m
  | ForInEK x body =>
      Rule.ForIn ▸ property_get p Instance "iterator" v (ForInIteratorEK x body :: k) m
  | ForInIteratorEK x body => move_next p x body v k m
  | ForInMoveNextEK x body iterator =>
      Rule.ForInCondition ▸
      let binding := ForInCurrentEK x body iterator :: k in
      branch v m (property_get p Instance "current" iterator binding m) (go Forward k m)
  | ForInCurrentEK x body iterator =>
      Rule.ForInElement ▸ go (Exec body) (ForInSK x body iterator :: k) (declare x v m)
  | SwitchEK cases => Rule.Switch ▸ run_switch cases v k m
  | ReturnEK => Rule.Return ▸ unwind (classes p) (Returning v) k m
  | _ => stop Stuck m
  end.

(** Applies the statement continuation [top :: k]. *)
Definition forward p (top : frame) k m :=
  match top with
  | ExitSK caller => exit caller Null k m
  | BlockSK rest => continue_block rest k m
  | BlockExpressionSK result => Rule.BlockExpressionValue ▸ go (Eval result) k m
  | WhileSK condition body => test_while condition body k m
  | ForVariablesSK loop => test_for loop k m
  | ForSK loop => for_next loop k m
  | ForInSK x body iterator => move_next p x body iterator k m
  | LabelSK _ | SwitchExitSK _ => Rule.LabelExit ▸ go Forward k m
  | CatchH _ => Rule.TryCatchExit ▸ go Forward k m
  | FinallyH finalizer => finalize finalizer Normally k m
  | FinallySK pending => resume (classes p) pending k m
  | _ => stop Stuck m
  end.

(** A state that has ended stays as it is. The event loop is always empty. *)
Definition step (p : program) (s : state) : transition :=
  let 'State c k m := s in
  match c with
  | Eval e => eval p e k m
  | EvalList use done rest => eval_list use done rest k m
  | Exec s => exec p s k m
  | ValuePassing v =>
      match k with top :: k => pass_value p top v k m | [] => Rule.Idle ▸ go Event [] m end
  | Application use vs => apply p use vs k m
  | Forward => match k with top :: k => forward p top k m | [] => Rule.Idle ▸ go Event [] m end
  | Break l => unwind (classes p) (Breaking l) k m
  | Switch l => unwind (classes p) (Continuing l) k m
  | Throw exception => unwind (classes p) (Throwing exception) k m
  | Event => Rule.Finish ▸ stop Finished m
  | Final _ => go c k m
  end.
