//! The type of each kind of expression.

use std::sync::Arc;

use super::{Resolution, Typing, Unresolved};
use crate::kernel::Nullability::NonNullable;
use crate::kernel::{
    Arguments, ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, FunctionType, MemberRef,
    RecordType, StmtKind, Symbol, Type, Usage, Variable,
};

/// How many parts of constant records one query looks at: a small table can stand for a huge tree.
const MAX_RECORD_FIELDS: usize = 1000;

/// One query.
pub(super) struct Inference<'t, 'h> {
    typing: &'t Typing<'h>,
    /// What the `let` and block expressions on the way have declared, innermost last.
    locals: Vec<(Variable, Type)>,
    record_fields: usize,
}

impl<'t, 'h> Inference<'t, 'h> {
    pub(super) fn new(typing: &'t Typing<'h>) -> Self {
        Inference { typing, locals: Vec::new(), record_fields: 0 }
    }

    pub(super) fn type_of(&mut self, expr: &Expr) -> Option<Type> {
        let ty = match expr.recorded_type() {
            // The VM's passes record `num` for arithmetic on integers too.
            Some(recorded)
                if *recorded == Type::num() && matches!(expr.kind, ExprKind::Invoke { .. }) =>
            {
                self.derive(expr)
                    .filter(|it| [Type::int(), Type::double()].contains(it))
                    .unwrap_or_else(Type::num)
            }
            Some(recorded) => recorded.clone(),
            None => self.derive(expr)?,
        };
        let is_lost = self.typing.minds_lost_bounds && self.may_rest_on_lost_bound(expr, &ty);
        (ty != Type::Invalid && !is_lost).then_some(ty)
    }

    /// Whether `expr` may be an `X & B`, or has the type `ty` only because a part of it has lost
    /// its `B`: the writer of binary Kernel then makes an access dynamic, and a conditional a top type.
    fn may_rest_on_lost_bound(&mut self, expr: &Expr, ty: &Type) -> bool {
        let mut is_lost =
            |part: &Expr| part.may_have_promoted_bound() && self.type_of(part).is_none();
        match (&expr.kind, ty) {
            (_, Type::Parameter(..)) => expr.may_have_promoted_bound(),
            (ExprKind::Get { receiver, .. } | ExprKind::Invoke { receiver, .. }, Type::Dynamic) => {
                is_lost(receiver)
            }
            (ExprKind::Conditional { then, otherwise, .. }, _) => {
                ty.is_top() && (is_lost(then) || is_lost(otherwise))
            }
            _ => false,
        }
    }

    fn derive(&mut self, expr: &Expr) -> Option<Type> {
        use ExprKind::*;
        let never = Type::Never(NonNullable);
        Some(match &expr.kind {
            Constant(constant) => self.constant(constant)?,
            VariableGet { variable, .. } => {
                let local = self.locals.iter().rfind(|it| it.0 == *variable).map(|it| &it.1);
                local.or_else(|| self.typing.type_of_variable(*variable))?.clone()
            }
            VariableSet { value, .. }
            | StaticSet { value, .. }
            | Set { value, .. }
            | SuperSet { value, .. }
            | VectorSet { value, .. }
            | Claimed { operand: value, .. } => self.type_of(value)?,
            This => self.typing.this()?.clone().into(),
            StaticGet(target) => self.typing.type_of_static(*target, Usage::Get)?,
            Get { receiver, selector } | Invoke { receiver, selector, .. }
                if selector.dispatch == Dispatch::Dynamic =>
            {
                let receiver = self.type_of(receiver).map(|it| self.typing.resolved(&it));
                receiver.filter(|it| *it == never).unwrap_or(Type::Dynamic)
            }
            Get { .. } | SuperGet(_) => self.resolve(expr).ok()?.ty,
            Invoke { .. } | SuperInvoke { .. } => match self.invocation(expr)? {
                Some(signature) => signature.return_type,
                None => Type::Dynamic,
            },
            New { constructor, arguments, .. } if !arguments.types.is_empty() => {
                Type::interface(constructor.class_ref()?, arguments.types.iter().cloned())
            }
            StaticInvoke { .. } | New { .. } | Call { .. } => self.signature_of(expr)?.return_type,
            Equals { .. } | IsNull(_) | Not(_) | Logical { .. } | Is { .. } => Type::bool(),
            Conditional { then, otherwise, .. } => {
                self.typing.upper_bound(&self.type_of(then)?, &self.type_of(otherwise)?)
            }
            NullCheck(operand) => self.type_of(operand)?.non_null(),
            As { ty, .. } | ClosureCreate { ty, .. } => ty.clone(),
            Concatenation(_) => Type::string(),
            TypeLiteral(_) => Type::core("Type", []),
            ListLiteral { element_type, .. } => Type::core("List", [element_type.clone()]),
            SetLiteral { element_type, .. } => Type::core("Set", [element_type.clone()]),
            MapLiteral { key_type, value_type, .. } => {
                Type::core("Map", [key_type.clone(), value_type.clone()])
            }
            RecordLiteral { positional, named } => {
                record(positional, named, |it| self.type_of(it))?
            }
            Function(function) => function.signature().into(),
            Instantiation { function, type_arguments } => {
                let function = self.typing.as_function(&self.type_of(function)?)?;
                function.instantiate(type_arguments).into()
            }
            Let { declaration, body } => {
                self.within([(declaration.variable, declaration.ty.clone())], body)?
            }
            Block { statements, value } => {
                let declared = statements.iter().filter_map(|it| match &it.kind {
                    StmtKind::Variable(it) => Some((it.variable, it.ty.clone())),
                    StmtKind::Function { variable, function } => {
                        Some((*variable, function.signature().into()))
                    }
                    _ => None,
                });
                self.within(declared, value)?
            }
            Throw(_) | Rethrow => never,
            Await { operand, .. } => self.typing.awaited(&self.type_of(operand)?),
            LoadLibrary(_) => Type::future(Type::Dynamic),
            CheckLibraryIsLoaded(_) => Type::object().nullable(),
            VectorCreate(_) | VectorCopy(_) => Type::Dynamic,
            // A vector's elements have no static types.
            VectorGet { .. } | Invalid { .. } => return None,
        })
    }

    fn within(
        &mut self,
        declared: impl IntoIterator<Item = (Variable, Type)>,
        value: &Expr,
    ) -> Option<Type> {
        let outer = self.locals.len();
        self.locals.extend(declared);
        let ty = self.type_of(value);
        self.locals.truncate(outer);
        ty
    }

    fn constant(&mut self, constant: &Constant) -> Option<Type> {
        Some(match constant {
            Constant::Null => Type::Null,
            Constant::Bool(_) => Type::bool(),
            Constant::Int(_) => Type::int(),
            Constant::Double(_) => Type::double(),
            Constant::String(_) => Type::string(),
            Constant::Composite(composite) => self.composite(composite)?,
        })
    }

    fn composite(&mut self, composite: &Composite) -> Option<Type> {
        use Composite::{
            ConstructorTearOff, Instance, Instantiation, List, Map, Record, Set, StaticTearOff,
            TypedefTearOff,
        };
        Some(match composite {
            Composite::Symbol(_) => Type::core("Symbol", []),
            Composite::Type(_) => Type::core("Type", []),
            List { element_type, .. } => Type::core("List", [element_type.clone()]),
            Set { element_type, .. } => Type::core("Set", [element_type.clone()]),
            Map { key_type, value_type, .. } => {
                Type::core("Map", [key_type.clone(), value_type.clone()])
            }
            Record { positional, named } => record(positional, named, |field| {
                self.record_fields += 1;
                (self.record_fields < MAX_RECORD_FIELDS).then(|| self.constant(field))?
            })?,
            Instance { ty, .. } => ty.clone().into(),
            StaticTearOff(target) => self.static_function(*target)?.into(),
            ConstructorTearOff(target) => self.typing.constructor(*target)?.into(),
            Instantiation { function, type_arguments } => self
                .typing
                .as_function(&self.constant(function)?)?
                .instantiate(type_arguments)
                .into(),
            TypedefTearOff { parameters, function, type_arguments } => {
                let function = self.typing.as_function(&self.constant(function)?)?;
                let type_parameters = parameters.clone();
                FunctionType { type_parameters, ..function.instantiate(type_arguments) }.into()
            }
        })
    }

    /// A factory and a static method may share a name, and a call then means the factory.
    fn static_function(&self, target: MemberRef) -> Option<FunctionType> {
        let typing = self.typing;
        let member = typing.hierarchy.member(target, Usage::Construct);
        let factory = member.filter(|it| it.is_static()).and_then(|_| typing.constructor(target));
        factory.or_else(|| typing.as_function(&typing.type_of_static(target, Usage::Get)?))
    }

    pub(super) fn resolve(&mut self, access: &Expr) -> Result<Resolution, Unresolved> {
        self.access(access).map(|(_, found)| found)
    }

    /// The type of the receiver, unless that is `super`, and its member.
    fn access(&mut self, access: &Expr) -> Result<(Option<Type>, Resolution), Unresolved> {
        let (receiver, selector, usage) = access.access().ok_or(Unresolved::Unknown)?;
        if selector.dispatch == Dispatch::Dynamic {
            return Err(Unresolved::Unknown);
        }
        let (name, target) = (selector.name, selector.target());
        let Some(receiver) = receiver else {
            return Ok((None, self.typing.lookup_super(name, target, usage)?));
        };
        // `==` is not called on null, and compilers do not always promote their own variables.
        let is_never_null =
            matches!(access.kind, ExprKind::Equals { .. }) || receiver.is_temporary();
        let mut receiver = self.type_of(receiver).ok_or(Unresolved::Unknown)?;
        if is_never_null {
            receiver = self.typing.resolved(&receiver).non_null();
        }
        // A direct access may rest on an analysis that knows the receiver's class better than its type.
        let is_narrower = |owner: ClassRef| {
            let Type::Interface(own, _) = self.typing.resolved(&receiver) else { return false };
            self.typing.as_instance_of(&Type::interface(owner, []), own.class).is_some()
        };
        let is_direct = matches!(selector.dispatch, Dispatch::Direct(_));
        let target = target.filter(|it| !(is_direct && it.class_ref().is_some_and(is_narrower)));
        let found = self.typing.try_lookup(&receiver, name, target, usage)?;
        Ok((Some(receiver), found))
    }

    pub(super) fn signature_of(&mut self, call: &Expr) -> Option<FunctionType> {
        match &call.kind {
            ExprKind::Invoke { .. } | ExprKind::SuperInvoke { .. } => self.invocation(call)?,
            _ => Some(
                self.callee_of(call)?.called_with(call.arguments().map_or(&[], |it| &it.types)),
            ),
        }
    }

    pub(super) fn callee_of(&mut self, call: &Expr) -> Option<FunctionType> {
        match &call.kind {
            ExprKind::New { constructor, .. } => self.typing.constructor(*constructor),
            ExprKind::StaticInvoke { target, .. } => self.static_function(*target),
            ExprKind::Call { callee, .. } => self.typing.as_function(&self.type_of(callee)?),
            ExprKind::Invoke { .. } | ExprKind::SuperInvoke { .. } | ExprKind::Equals { .. } => {
                self.typing.as_function(&self.resolve(call).ok()?.ty)
            }
            _ => None,
        }
    }

    /// `Some(None)` for a call of a property that has no function type.
    fn invocation(&mut self, call: &Expr) -> Option<Option<FunctionType>> {
        let ((receiver, found), arguments) = (self.access(call).ok()?, call.arguments()?);
        let Some(callee) = self.typing.as_function(&found.ty) else { return Some(None) };
        let mut signature = callee.called_with(&arguments.types);
        if let (Some(receiver), Some(target)) = (receiver, found.target)
            && signature.return_type == Type::num()
            && self.typing.is_subtype(&receiver, &Type::num())
        {
            signature.return_type = self.arithmetic(&receiver, target.name.text, arguments)?;
        }
        Some(Some(signature))
    }

    /// The language knows more about these results than `num` declares.
    fn arithmetic(&mut self, receiver: &Type, name: Symbol, arguments: &Arguments) -> Option<Type> {
        let is_binary = matches!(name.as_str(), "+" | "-" | "*" | "%" | "remainder");
        if !is_binary && name.as_str() != "clamp" {
            return Some(Type::num());
        }
        let mut operands = vec![receiver.clone()];
        for argument in arguments.values() {
            operands.push(self.type_of(argument)?);
        }
        let count = |ty: Type| operands.iter().filter(|it| self.typing.is_subtype(it, &ty)).count();
        Some(if count(Type::int()) == operands.len() {
            Type::int()
        } else if count(Type::double()) >= if is_binary { 1 } else { operands.len() } {
            Type::double()
        } else {
            Type::num()
        })
    }
}

fn record<T>(
    positional: &[T],
    named: &[(Symbol, T)],
    mut type_of: impl FnMut(&T) -> Option<Type>,
) -> Option<Type> {
    let positional = positional.iter().map(&mut type_of).collect::<Option<_>>()?;
    let named = named.iter().map(|(name, value)| Some((*name, type_of(value)?)));
    let mut named: Vec<_> = named.collect::<Option<_>>()?;
    named.sort_by_key(|(name, _)| *name);
    Some(Type::Record(Arc::new(RecordType { positional, named }), NonNullable))
}
