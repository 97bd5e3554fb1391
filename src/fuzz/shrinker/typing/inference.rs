//! The static types of expressions, where they are evident.

use super::Typing;
use crate::kernel::{
    ClassRef, Composite, Constant, Dispatch, Expr, ExprKind, FunctionType, InterfaceType, Member,
    MemberRef, Name, Nullability, Substitution, Type, Usage,
};

impl Typing<'_> {
    pub(super) fn infer(&self, expr: &Expr) -> Option<Type> {
        use ExprKind::*;
        Some(match &expr.kind {
            Constant(constant) => return self.constant(constant),
            VariableGet { promoted: Some(ty), .. } | As { ty, .. } | ClosureCreate { ty, .. } => {
                ty.clone()
            }
            VariableGet { variable, .. } => self.variables.get(variable)?.clone(),
            VariableSet { value, .. }
            | StaticSet { value, .. }
            | Set { value, .. }
            | SuperSet { value, .. }
            | Let { body: value, .. }
            | Claimed { operand: value, .. }
            | Block { value, .. } => return self.infer(value),
            This => self.this.clone()?.into(),
            StaticGet(target) => return self.declared(*target, Usage::Get),
            Get { selector, .. } | Invoke { selector, .. }
                if selector.dispatch == Dispatch::Dynamic =>
            {
                Type::Dynamic
            }
            Get { .. } | SuperGet(_) => return self.member_of(expr).flatten(),
            New { constructor, arguments, .. } => {
                Type::interface(constructor.class_ref()?, arguments.types.iter().cloned())
            }
            Invoke { receiver, arguments, .. } => match self.callee(expr)?.return_type {
                // Arithmetic on operands of one type has that type, whatever `num` declares.
                ty if ty == Type::num() => {
                    let own = self.infer(receiver)?;
                    arguments
                        .values()
                        .all(|it| self.infer(it).as_ref() == Some(&own))
                        .then_some(own)?
                }
                ty => ty,
            },
            StaticInvoke { .. } | SuperInvoke { .. } | Call { .. } => {
                self.callee(expr)?.return_type
            }
            Equals { .. } | IsNull(_) | Not(_) | Logical { .. } | Is { .. } => Type::bool(),
            Conditional { static_type: Some(ty), .. } => ty.clone(),
            Conditional { then, otherwise, .. } => {
                self.infer(then).filter(|ty| self.infer(otherwise).as_ref() == Some(ty))?
            }
            NullCheck(operand) => match self.infer(operand)? {
                Type::Null => Type::Never(Nullability::NonNullable),
                ty => ty.with_nullability(Nullability::NonNullable),
            },
            Concatenation(_) => Type::string(),
            TypeLiteral(_) => Type::core("Type", []),
            ListLiteral { element_type, .. } => Type::core("List", [element_type.clone()]),
            SetLiteral { element_type, .. } => Type::core("Set", [element_type.clone()]),
            MapLiteral { key_type, value_type, .. } => {
                Type::core("Map", [key_type.clone(), value_type.clone()])
            }
            Function(function) => function.signature().into(),
            Instantiation { function, type_arguments } => {
                instantiated(self.infer(function)?, type_arguments)?.into()
            }
            Throw(_) | Rethrow => Type::Never(Nullability::NonNullable),
            Await { operand, .. } => match self.infer(operand)? {
                Type::FutureOr(value, _) => (*value).clone(),
                ty => match self.as_instance_of(&ty, ClassRef::future()) {
                    Some(future) => future.arguments.first()?.clone(),
                    None => ty,
                },
            },
            VectorGet { .. } | VectorCreate(_) | VectorCopy(_) => Type::Dynamic,
            _ => return None,
        })
    }

    fn constant(&self, constant: &Constant) -> Option<Type> {
        Some(match constant {
            Constant::Null => Type::Null,
            Constant::Bool(_) => Type::bool(),
            Constant::Int(_) => Type::int(),
            Constant::Double(_) => Type::double(),
            Constant::String(_) => Type::string(),
            Constant::Composite(composite) => match &**composite {
                Composite::List { element_type, .. } => Type::core("List", [element_type.clone()]),
                Composite::Set { element_type, .. } => Type::core("Set", [element_type.clone()]),
                Composite::Instance { ty, .. } => ty.clone().into(),
                Composite::StaticTearOff(target) => return self.declared(*target, Usage::Get),
                _ => return None,
            },
        })
    }

    pub(super) fn declared(&self, member: MemberRef, usage: Usage) -> Option<Type> {
        Some(type_of(self.hierarchy.member(member, usage)?, usage))
    }

    /// The signature that a call has, with its type arguments.
    pub(super) fn callee(&self, call: &Expr) -> Option<FunctionType> {
        let (ty, arguments) = match &call.kind {
            ExprKind::New { constructor, arguments, .. } => {
                return self.constructor(*constructor, &arguments.types);
            }
            ExprKind::StaticInvoke { target, arguments } => {
                let factory = self.declared(*target, Usage::Construct);
                (factory.or_else(|| self.declared(*target, Usage::Get))?, arguments)
            }
            ExprKind::Invoke { arguments, .. } | ExprKind::SuperInvoke { arguments, .. } => {
                (self.member_of(call)??, arguments)
            }
            ExprKind::Call { callee, arguments, .. } => (self.infer(callee)?, arguments),
            _ => return None,
        };
        instantiated(ty, &arguments.types)
    }

    pub(super) fn constructor(&self, target: MemberRef, types: &[Type]) -> Option<FunctionType> {
        let parameters = &self.hierarchy.class(target.class_ref()?)?.type_parameters;
        let ty =
            Substitution::new(parameters, types).apply(&self.declared(target, Usage::Construct)?);
        instantiated(ty, &[])
    }

    /// What [`Self::lookup`] finds for a typed use of an instance member.
    pub(super) fn member_of(&self, expr: &Expr) -> Option<Option<Type>> {
        let is_set = matches!(expr.kind, ExprKind::Set { .. } | ExprKind::SuperSet { .. });
        let usage = if is_set { Usage::Set } else { Usage::Get };
        match &expr.kind {
            ExprKind::Get { receiver, selector }
            | ExprKind::Set { receiver, selector, .. }
            | ExprKind::Invoke { receiver, selector, .. }
                if selector.dispatch != Dispatch::Dynamic =>
            {
                self.lookup(&self.infer(receiver)?, selector.name, usage)
            }
            ExprKind::SuperGet(selector)
            | ExprKind::SuperSet { selector, .. }
            | ExprKind::SuperInvoke { selector, .. } => {
                let class = self.hierarchy.class(self.this.as_ref()?.class)?;
                let mut found = class.mixin.iter().chain(&class.superclass);
                Some(found.find_map(|it| self.lookup(&it.clone().into(), selector.name, usage)?))
            }
            _ => None,
        }
    }

    /// The type of the member `name` of `receiver`: `Some(None)` if it evidently has none, and
    /// `None` if that is not known.
    pub(super) fn lookup(&self, receiver: &Type, name: Name, usage: Usage) -> Option<Option<Type>> {
        let object = InterfaceType::new(ClassRef::object(), []);
        let interface = match receiver {
            Type::Interface(it, mark) if *mark != Nullability::Nullable => it,
            Type::Interface(..) | Type::Null | Type::Dynamic | Type::Void => &object,
            _ => return None,
        };
        for supertype in self.hierarchy.supertypes(interface) {
            let parameters = &self.hierarchy.class(supertype.class)?.type_parameters;
            if let Some(ty) = self.declared(supertype.class.member_named(name), usage) {
                return Some(Some(Substitution::new(parameters, &supertype.arguments).apply(&ty)));
            }
        }
        Some(None)
    }

    pub(super) fn as_instance_of(&self, ty: &Type, class: ClassRef) -> Option<InterfaceType> {
        let Type::Interface(interface, _) = ty else { return None };
        self.hierarchy.supertypes(interface).into_iter().find(|it| it.class == class)
    }
}

/// The type of what reading `member` gives, or of what assigning it takes.
pub(super) fn type_of(member: &Member, usage: Usage) -> Type {
    match member.function().and_then(|setter| setter.positional.first()) {
        Some(value) if usage == Usage::Set => value.ty.clone(),
        _ => member.value_type(),
    }
}

fn instantiated(ty: Type, arguments: &[Type]) -> Option<FunctionType> {
    let Type::Function(function, _) = ty else { return None };
    Some(function.instantiate(arguments))
}
