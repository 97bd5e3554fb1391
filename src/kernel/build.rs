//! Constructors that make a tree short to write. The nodes that they make have no position.

use super::{
    Arguments, Cast, Catch, Class, ClassRef, Constant, Dispatch, Expr, ExprKind, Function,
    Initializer, InterfaceType, Label, Library, LibraryRef, LogicalOperator, Member, MemberKind,
    MemberRef, Modifier, Modifiers, Name, Position, ProcedureKind, Program, Selector, Stmt,
    StmtKind, Type, Variable, VariableDeclaration,
};

macro_rules! node {
    ($node:ident, $kind:ident, $placeholder:expr) => {
        impl From<$kind> for $node {
            fn from(kind: $kind) -> Self {
                $node { kind, position: Position::NONE }
            }
        }

        impl $node {
            /// Moves the node out, and leaves one that does nothing.
            pub fn take(&mut self) -> Self {
                std::mem::replace(self, $placeholder.into())
            }

            /// The node, at `position` unless it has a position already.
            #[must_use]
            pub fn or_at(mut self, position: Position) -> Self {
                if !self.position.is_known() {
                    self.position = position;
                }
                self
            }
        }
    };
}

node!(Expr, ExprKind, Constant::Null);
node!(Stmt, StmtKind, StmtKind::Empty);

impl From<Constant> for Expr {
    fn from(constant: Constant) -> Self {
        ExprKind::Constant(constant).into()
    }
}

impl From<Variable> for Expr {
    fn from(variable: Variable) -> Self {
        ExprKind::VariableGet { variable, promoted: None }.into()
    }
}

impl From<Function> for Expr {
    fn from(function: Function) -> Self {
        ExprKind::Function(Box::new(function)).into()
    }
}

impl From<Expr> for Stmt {
    fn from(expr: Expr) -> Self {
        Stmt { position: expr.position, kind: StmtKind::Expression(expr) }
    }
}

impl From<VariableDeclaration> for Stmt {
    fn from(declaration: VariableDeclaration) -> Self {
        Stmt { position: declaration.position, kind: StmtKind::Variable(declaration) }
    }
}

/// A public name, without an interface target.
impl From<&str> for Selector {
    fn from(name: &str) -> Self {
        Name::from(name).into()
    }
}

impl From<Name> for Selector {
    fn from(name: Name) -> Self {
        Selector::new(name, Dispatch::Interface(None))
    }
}

/// The member's name, with the member as its interface target.
impl From<MemberRef> for Selector {
    fn from(target: MemberRef) -> Self {
        Selector::new(target.name, Dispatch::Interface(Some(target)))
    }
}

impl Selector {
    pub fn new(name: Name, dispatch: Dispatch) -> Self {
        let (static_type, is_invariant, is_bounds_safe, record_index) = Default::default();
        Selector { name, dispatch, static_type, is_invariant, is_bounds_safe, record_index }
    }
}

impl From<Vec<Expr>> for Arguments {
    fn from(positional: Vec<Expr>) -> Self {
        Arguments { positional, ..Arguments::default() }
    }
}

impl<const N: usize> From<[Expr; N]> for Arguments {
    fn from(positional: [Expr; N]) -> Self {
        Vec::from(positional).into()
    }
}

impl Arguments {
    pub fn generic(types: Vec<Type>, positional: impl Into<Vec<Expr>>) -> Self {
        Arguments { types, positional: positional.into(), named: Vec::new() }
    }
}

impl Variable {
    /// `variable = value`.
    pub fn assign(self, value: Expr) -> Expr {
        ExprKind::VariableSet { variable: self, value: value.into() }.into()
    }

    /// `ty variable`.
    pub fn declare(self, ty: Type) -> VariableDeclaration {
        VariableDeclaration {
            variable: self,
            modifiers: Modifiers::NONE,
            annotations: Vec::new(),
            ty,
            initializer: None,
            claims: Vec::new(),
            position: Position::NONE,
        }
    }

    /// `ty variable = value`.
    pub fn define(self, ty: Type, value: Expr) -> VariableDeclaration {
        self.declare(ty).initialized(value)
    }

    /// `final ty variable = value`.
    pub fn define_final(self, ty: Type, value: Expr) -> VariableDeclaration {
        VariableDeclaration { modifiers: Modifier::Final.into(), ..self.define(ty, value) }
    }
}

impl VariableDeclaration {
    /// The same declaration, with `value` as its initializer.
    #[must_use]
    pub fn initialized(self, value: Expr) -> Self {
        VariableDeclaration { initializer: Some(value.into()), ..self }
    }
}

impl Expr {
    pub fn null() -> Expr {
        Constant::Null.into()
    }

    pub fn bool(value: bool) -> Expr {
        Constant::Bool(value).into()
    }

    pub fn int(value: i64) -> Expr {
        Constant::Int(value).into()
    }

    pub fn string(value: &str) -> Expr {
        Constant::String(value.into()).into()
    }

    pub fn this() -> Expr {
        ExprKind::This.into()
    }

    pub fn static_invoke(target: MemberRef, arguments: impl Into<Arguments>) -> Expr {
        ExprKind::StaticInvoke { target, arguments: arguments.into() }.into()
    }

    /// `new constructor(arguments)`.
    pub fn construct(constructor: MemberRef, arguments: impl Into<Arguments>) -> Expr {
        ExprKind::New { constructor, arguments: arguments.into(), is_const: false }.into()
    }

    pub fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        let (condition, then, otherwise) = (condition.into(), then.into(), otherwise.into());
        ExprKind::Conditional { condition, then, otherwise, static_type: None }.into()
    }

    /// `let declaration in body`.
    pub fn let_in(declaration: VariableDeclaration, body: Expr) -> Expr {
        ExprKind::Let { declaration: declaration.into(), body: body.into() }.into()
    }

    pub fn throw(exception: Expr) -> Expr {
        ExprKind::Throw(exception.into()).into()
    }

    /// `self.selector`.
    pub fn get(self, selector: impl Into<Selector>) -> Expr {
        ExprKind::Get { receiver: self.into(), selector: Box::new(selector.into()) }.into()
    }

    /// `self.selector = value`.
    pub fn set(self, selector: impl Into<Selector>, value: Expr) -> Expr {
        let selector = Box::new(selector.into());
        ExprKind::Set { receiver: self.into(), selector, value: value.into() }.into()
    }

    /// `self.selector(arguments)`.
    pub fn invoke(self, selector: impl Into<Selector>, arguments: impl Into<Arguments>) -> Expr {
        let selector = Box::new(selector.into());
        ExprKind::Invoke { receiver: self.into(), selector, arguments: arguments.into() }.into()
    }

    /// `self(arguments)`.
    pub fn call(self, arguments: impl Into<Arguments>) -> Expr {
        let arguments = arguments.into();
        ExprKind::Call { callee: self.into(), arguments, static_type: None }.into()
    }

    /// `self == right`.
    pub fn equals(self, right: Expr) -> Expr {
        let selector = Box::new(ClassRef::object().member("==").into());
        ExprKind::Equals { left: self.into(), selector, right: right.into() }.into()
    }

    /// `self == null`.
    pub fn equals_null(self) -> Expr {
        ExprKind::IsNull(self.into()).into()
    }

    /// `!self`.
    pub fn negated(self) -> Expr {
        ExprKind::Not(self.into()).into()
    }

    /// `self && right` or `self || right`.
    pub fn logical(self, operator: LogicalOperator, right: Expr) -> Expr {
        ExprKind::Logical { left: self.into(), operator, right: right.into() }.into()
    }

    /// `self is ty`.
    pub fn test(self, ty: Type) -> Expr {
        ExprKind::Is { operand: self.into(), ty }.into()
    }

    /// `self as ty`.
    pub fn cast(self, ty: Type) -> Expr {
        ExprKind::As { operand: self.into(), ty, cast: Cast::default() }.into()
    }

    /// `await self`.
    pub fn awaited(self) -> Expr {
        ExprKind::Await { operand: self.into(), runtime_check: None }.into()
    }
}

impl Stmt {
    pub fn block(statements: impl IntoIterator<Item = Stmt>) -> Stmt {
        StmtKind::Block(statements.into_iter().collect()).into()
    }

    pub fn if_then(condition: Expr, then: Stmt) -> Stmt {
        StmtKind::If { condition, then: then.into(), otherwise: None }.into()
    }

    pub fn if_else(condition: Expr, then: Stmt, otherwise: Stmt) -> Stmt {
        StmtKind::If { condition, then: then.into(), otherwise: Some(otherwise.into()) }.into()
    }

    pub fn while_loop(condition: Expr, body: Stmt) -> Stmt {
        StmtKind::While { condition, body: body.into() }.into()
    }

    pub fn labeled(label: Label, body: Stmt) -> Stmt {
        StmtKind::Labeled { label, body: body.into() }.into()
    }

    pub fn break_to(label: Label) -> Stmt {
        StmtKind::Break(label).into()
    }

    pub fn returning(value: Expr) -> Stmt {
        StmtKind::Return(Some(value)).into()
    }

    pub fn try_finally(body: Stmt, finalizer: Stmt) -> Stmt {
        StmtKind::TryFinally { body: body.into(), finalizer: finalizer.into() }.into()
    }

    /// `try body catch (exception, stack_trace) handler`.
    pub fn catch_all(
        body: Stmt,
        exception: Variable,
        stack_trace: Variable,
        handler: Stmt,
    ) -> Stmt {
        let catch = Catch {
            guard: Type::object(),
            exception: Some(exception.declare(Type::object())),
            stack_trace: Some(stack_trace.declare(Type::stack_trace())),
            body: handler,
        };
        StmtKind::TryCatch { body: body.into(), catches: vec![catch] }.into()
    }
}

impl Function {
    /// A synchronous function whose parameters are all required and positional.
    pub fn new(positional: Vec<VariableDeclaration>, return_type: Type, body: Stmt) -> Function {
        let (required_count, body) = (positional.len(), Some(body.into()));
        Function { positional, required_count, return_type, body, ..Function::default() }
    }
}

impl Member {
    pub fn new(name: Name, kind: MemberKind) -> Member {
        let (modifiers, position) = (Modifiers::NONE, Position::NONE);
        Member {
            name,
            modifiers,
            annotations: Vec::new(),
            kind,
            position,
            stub_target: None,
            claims: Vec::new(),
            signature_type: None,
        }
    }

    pub fn field(name: Name, ty: Type, initializer: Option<Expr>) -> Member {
        Member::new(name, MemberKind::Field { ty, initializer })
    }

    pub fn procedure(name: Name, kind: ProcedureKind, function: Function) -> Member {
        Member::new(name, MemberKind::Procedure { kind, function })
    }

    pub fn constructor(name: Name, function: Function, initializers: Vec<Initializer>) -> Member {
        Member::new(name, MemberKind::Constructor { function, initializers })
    }

    #[must_use]
    pub fn with(mut self, modifier: Modifier) -> Member {
        self.modifiers = self.modifiers.with(modifier);
        self
    }
}

impl Class {
    /// An empty class that extends `Object`.
    pub fn new(reference: ClassRef) -> Class {
        Class {
            reference,
            modifiers: Modifiers::NONE,
            annotations: Vec::new(),
            type_parameters: Vec::new(),
            superclass: Some(InterfaceType::new(ClassRef::object(), [])),
            mixin: None,
            interfaces: Vec::new(),
            members: Vec::new(),
            position: Position::NONE,
        }
    }
}

impl Library {
    /// An empty library.
    pub fn new(reference: LibraryRef) -> Library {
        Library {
            reference,
            name: None,
            uri: None,
            language_version: None,
            annotations: Vec::new(),
            directives: Vec::new(),
            typedefs: Vec::new(),
            classes: Vec::new(),
            extensions: Vec::new(),
            members: Vec::new(),
        }
    }
}

impl Program {
    pub fn new(libraries: Vec<Library>) -> Program {
        Program { libraries, ..Program::default() }
    }
}
