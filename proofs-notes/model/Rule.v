(** * The names of the rules

    They are those of src/machine/rule.rs. rules.md says what each does. *)

Inductive t :=
| Operand | Operands | NextOperand | OperandValue | OperandsDone
| Literal | Not | And | Or | Conditional | IsNull | NullCheck | Equals
| BlockExpression | BlockExpressionValue | StringConcatenation | ToString | ListLiteral
| VariableGet | VariableSet | VariableDeclaration | Let
| StaticGet | StaticInitialized | StaticSet | StaticGetter | StaticSetter
| PropertyGet | PropertySet | SuperPropertyGet | SuperPropertySet
| DirectPropertyGet | DirectPropertySet | FieldGet | FieldSet | TearOff
| StaticInvocation | InstanceMethod | DynamicMethod | SuperMethod | DirectMethod
| FunctionInvocation | GetterInvocation | Enter | Primitive | Return | Exit | Result
| FunctionExpression | FunctionDeclaration
| Constructor | FieldInitializer | SuperInitializer | RedirectingInitializer
| IsExpression | AsExpression
| Empty | ExpressionStatement | Block | BlockNext | IfCondition
| While | WhileCondition | Do | For | ForCondition | ForNext | ForUpdate
| ForIn | ForInMoveNext | ForInCondition | ForInElement
| Labeled | LabelExit | Break | BreakTarget
| Switch | SwitchTest | SwitchCase | SwitchNoMatch | Continue | ContinueTarget
| Throw | Rethrow | TryCatch | TryCatchExit | Catch | TryFinally | Finally | FinallyResume
| Uncaught | Idle | Finish.

Scheme Boolean Equality for t.
