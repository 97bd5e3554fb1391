//! Loads expressions.

use std::iter::once;
use std::slice::from_ref;

use super::Loader;
use super::scope::Binding;
use crate::kernel::{
    Arguments, Dispatch, Expr, ExprKind, InterfaceType, LibraryRef, LogicalOperator, MemberRef,
    Modifier, Node, Position, Selector, Usage, Variable, VariableDeclaration,
};
use crate::machine::code::{
    ApplicationK, Expression, ExpressionK, LateVariable, Lookup, Operand, Operands, SelectorCode,
    Shape, Term,
};
use crate::machine::constant_pool::ConstantCode;
use crate::machine::image::{FunctionId, MemberId};
use crate::machine::outcome::Cause;
use crate::machine::primitives::Operator;

impl Loader<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Expression {
        self.expression_at(expr, expr.node())
    }

    /// Reports know an expression and its claims as one `node`.
    fn expression_at(&mut self, expr: &Expr, node: Node) -> Expression {
        if let ExprKind::Claimed { claims, operand } = &expr.kind {
            let loaded = self.expression_at(operand, node);
            return if self.reads_our_field(operand) {
                loaded
            } else {
                self.claimed(claims, loaded)
            };
        }
        let term = self.term(expr).unwrap_or_else(|failure| failure);
        let loaded = Expression { term, site: self.site(expr.position, Some(node)) };
        self.with_implied_claims(expr, loaded)
    }

    /// An error is the term that says why the expression cannot run.
    fn term(&mut self, expr: &Expr) -> Result<Term, Term> {
        use ExpressionK as K;
        let this = Expr::this();
        let (operand, continuation): (&Expr, _) = match &expr.kind {
            ExprKind::VariableSet { variable, value } => match self.late_variable(*variable)? {
                Some(late) => (value, K::LateVarSet(late)),
                None => (value, K::VarSet(self.slot(Binding::Variable(*variable))?)),
            },
            ExprKind::StaticSet { target, value } => {
                match self.static_member(*target, Usage::Set)? {
                    MemberId::Field(field) => (value, K::StaticSet(field)),
                    MemberId::Accessor(setter) => (value, K::StaticSetter(setter)),
                    _ => return Err(self.unresolved(*target)),
                }
            }
            ExprKind::Get { receiver, selector } => {
                (receiver, K::PropertyGet(self.selector(selector, Usage::Get)?))
            }
            ExprKind::SuperGet(selector) => {
                (&this, K::PropertyGet(self.super_selector(selector, Usage::Get)?))
            }
            ExprKind::Not(operand) => (operand, K::Not),
            ExprKind::IsNull(operand) => (operand, K::IsNull),
            ExprKind::NullCheck(operand) => (operand, K::NullCheck),
            ExprKind::Logical { left, operator, right } => match operator {
                LogicalOperator::And => (left, K::And(self.expression(right))),
                LogicalOperator::Or => (left, K::Or(self.expression(right))),
            },
            ExprKind::Conditional { condition, then, otherwise, .. } => {
                let (then, otherwise) = (self.expression(then), self.expression(otherwise));
                (condition, K::Conditional { then, otherwise })
            }
            ExprKind::Is { operand, ty } => (operand, K::IsExpression(self.ty(ty))),
            ExprKind::As { operand, ty, cast } => (operand, K::AsExpression(self.ty(ty), *cast)),
            ExprKind::Instantiation { function, type_arguments } => {
                (function, K::Instantiation(self.types(type_arguments)))
            }
            ExprKind::Throw(exception) => (exception, K::Throw),
            ExprKind::Await { operand, runtime_check } => {
                (operand, K::Await(runtime_check.as_ref().map(|ty| self.ty(ty).into())))
            }
            ExprKind::VectorGet { vector, index } => (vector, K::VectorGet(*index)),
            ExprKind::VectorCopy(vector) => (vector, K::VectorCopy),
            ExprKind::ClosureCreate { function, context, ty, type_arguments } => {
                let function = self.callee(*function)?;
                let (ty, type_arguments) = (self.ty(ty).into(), self.types(type_arguments));
                (context, K::ClosureCreation { function, ty, type_arguments })
            }
            _ => return self.term_with_operands(expr),
        };
        let expression = self.expression(operand);
        Ok(self.operand(expression, continuation, expr.position))
    }

    fn term_with_operands(&mut self, expr: &Expr) -> Result<Term, Term> {
        use ApplicationK as K;
        let this = Expr::this();
        let (operands, continuation): (Vec<&Expr>, _) = match &expr.kind {
            ExprKind::StaticInvoke { target, arguments } => {
                let call = K::StaticInvocation(self.callee(*target)?, self.shape(arguments));
                (arguments.values().collect(), call)
            }
            ExprKind::Invoke { receiver, selector, arguments } => {
                let selector = self.selector(selector, Usage::Get)?;
                (after(receiver, arguments), K::InstanceMethod(selector, self.shape(arguments)))
            }
            ExprKind::SuperInvoke { selector, arguments } => {
                let selector = self.super_selector(selector, Usage::Get)?;
                (after(&this, arguments), K::InstanceMethod(selector, self.shape(arguments)))
            }
            ExprKind::Call { callee, arguments, .. } => {
                (after(callee, arguments), K::FunctionInvocation(self.shape(arguments)))
            }
            ExprKind::Set { receiver, selector, value } => {
                (vec![receiver, value], K::PropertySet(self.selector(selector, Usage::Set)?))
            }
            ExprKind::SuperSet { selector, value } => {
                (vec![&this, value], K::PropertySet(self.super_selector(selector, Usage::Set)?))
            }
            ExprKind::Equals { left, selector, right } => {
                (vec![left, right], K::Equals(self.selector(selector, Usage::Get)?))
            }
            ExprKind::New { is_const: true, .. } => {
                return Err(unsupported("a `const` expression that was left unevaluated"));
            }
            ExprKind::New { constructor, arguments, .. } => {
                (arguments.values().collect(), self.instance_creation(*constructor, arguments)?)
            }
            ExprKind::Concatenation(parts) => (parts.iter().collect(), K::StringConcatenation),
            ExprKind::ListLiteral { element_type, elements } => {
                (elements.iter().collect(), K::List(self.types(from_ref(element_type))))
            }
            ExprKind::SetLiteral { element_type, elements } => {
                (elements.iter().collect(), K::Set(self.types(from_ref(element_type))))
            }
            ExprKind::MapLiteral { key_type, value_type, entries } => {
                let operands = entries.iter().flat_map(|(key, value)| [key, value]);
                (operands.collect(), K::Map(self.types(&[key_type.clone(), value_type.clone()])))
            }
            ExprKind::RecordLiteral { positional, named } => {
                let operands = positional.iter().chain(named.iter().map(|(_, value)| value));
                (operands.collect(), K::Record(named.iter().map(|(name, _)| *name).collect()))
            }
            ExprKind::VectorSet { vector, index, value } => {
                (vec![vector, value], K::VectorSet(*index))
            }
            _ => return self.other_term(expr),
        };
        Ok(self.operands(operands, continuation, expr.position))
    }

    fn other_term(&mut self, expr: &Expr) -> Result<Term, Term> {
        Ok(match &expr.kind {
            ExprKind::Constant(constant) => Term::Immediate(self.constant(constant)),
            ExprKind::This => Term::Variable(self.slot(Binding::This)?),
            ExprKind::VariableGet { variable, .. } => match self.late_variable(*variable)? {
                Some(late) => Term::LateVariable(late.into()),
                None => Term::Variable(self.slot(Binding::Variable(*variable))?),
            },
            ExprKind::StaticGet(target) => match self.static_member(*target, Usage::Get) {
                Ok(MemberId::Field(field)) => Term::StaticField(field),
                Ok(MemberId::Accessor(getter)) => Term::StaticGetter(getter),
                _ => {
                    Term::Immediate(self.intern(ConstantCode::StaticTearOff(self.callee(*target)?)))
                }
            },
            ExprKind::TypeLiteral(ty) => Term::TypeLiteral(self.ty(ty).into()),
            ExprKind::Function(function) => Term::Function(self.closure(function).into()),
            ExprKind::Let { declaration, body } => {
                self.scoped(|loader| loader.let_in(declaration, body, expr.position))
            }
            ExprKind::Block { statements, value } => self.scoped(|loader| {
                let statements = statements.iter().map(|it| loader.statement(it)).collect();
                Term::Block(statements, loader.expression(value).into())
            }),
            ExprKind::Rethrow => Term::Rethrow {
                exception: self.slot(Binding::Exception)?,
                trace: self.slot(Binding::Trace)?,
            },
            ExprKind::LoadLibrary(prefix) => Term::LoadLibrary(*prefix),
            ExprKind::CheckLibraryIsLoaded(prefix) => Term::CheckLibraryIsLoaded(*prefix),
            ExprKind::VectorCreate(length) => Term::VectorCreate(*length),
            ExprKind::Invalid { message, .. } => Term::CompileTimeError(message.as_str().into()),
            _ => unsupported("this kind of expression"),
        })
    }

    fn let_in(&mut self, declaration: &VariableDeclaration, body: &Expr, at: Position) -> Term {
        if declaration.modifiers.has(Modifier::Late) {
            return Term::Block(
                [self.declaration(declaration)].into(),
                self.expression(body).into(),
            );
        }
        self.declare_claims(declaration.variable, &declaration.claims, declaration.position);
        let value = self.expression_or_null(declaration.initializer.as_deref());
        let slot = self.scope.declare(Binding::Variable(declaration.variable));
        let body = self.expression(body);
        self.operand(value, ExpressionK::Let { slot, body }, at)
    }

    fn operand(&self, expression: Expression, continuation: ExpressionK, at: Position) -> Term {
        Term::Operand(Operand { expression, continuation, position: self.position(at) }.into())
    }

    pub(super) fn operands<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        continuation: ApplicationK,
        at: Position,
    ) -> Term {
        let first_slot = self.scope.depth();
        let load = |operand| {
            let loaded = self.expression(operand);
            self.scope.declare(Binding::Unnamed);
            loaded
        };
        let expressions: Box<[_]> = operands.into_iter().map(load).collect();
        self.scope.unwind_to(first_slot);
        let operator = operator_of(&continuation).filter(|_| expressions.len() == 2);
        let position = self.position(at);
        Term::Operands(
            Operands { expressions, first_slot, continuation, operator, position }.into(),
        )
    }

    pub(super) fn shape(&mut self, arguments: &Arguments) -> Shape {
        let names = arguments.named.iter().map(|(name, _)| *name).collect();
        Shape { types: self.types(&arguments.types), names }
    }

    fn instance_creation(
        &mut self,
        constructor: MemberRef,
        arguments: &Arguments,
    ) -> Result<ApplicationK, Term> {
        let function = self.image.member_id(constructor, Usage::Construct);
        let reference = constructor.class_ref();
        match (reference.and_then(|it| Some((it, self.image.class_id(it)?))), function) {
            (Some((reference, class)), Some(MemberId::Constructor(function))) => {
                let ty = InterfaceType::new(reference, arguments.types.iter().cloned());
                let types = self.types(&self.hierarchy.erased_interface(&ty).arguments);
                Ok(ApplicationK::Constructor(
                    class,
                    function,
                    Shape { types, ..self.shape(arguments) },
                ))
            }
            // What is a constructor in the SDK may be a factory in our platform.
            (_, Some(MemberId::Method(factory))) => {
                Ok(ApplicationK::StaticInvocation(factory, self.shape(arguments)))
            }
            _ => Err(self.unresolved(constructor)),
        }
    }

    fn slot(&mut self, binding: Binding) -> Result<crate::machine::code::Slot, Term> {
        self.scope.resolve(binding).ok_or_else(|| match binding {
            Binding::Variable(variable) => {
                ill_formed(format!("{} is not in scope", variable.name()))
            }
            Binding::This => ill_formed("there is no `this` here".into()),
            _ => ill_formed("there is no exception to rethrow here".into()),
        })
    }

    fn late_variable(&mut self, variable: Variable) -> Result<Option<LateVariable>, Term> {
        let Some(&lateness) = self.scope.late.get(&variable) else { return Ok(None) };
        let initializer =
            lateness.has_initializer.then(|| self.slot(Binding::Initializer(variable)));
        Ok(Some(LateVariable {
            name: variable.name(),
            slot: self.slot(Binding::Variable(variable))?,
            initializer: initializer.transpose()?,
            is_final: lateness.is_final,
        }))
    }

    fn selector(&self, selector: &Selector, usage: Usage) -> Result<SelectorCode, Term> {
        let (lookup, target) = match selector.dispatch {
            Dispatch::Interface(target) => (Lookup::Instance, target),
            Dispatch::Dynamic => (Lookup::Dynamic, None),
            Dispatch::Direct(target) => {
                let class = target.class_ref().and_then(|class| self.image.class_id(class));
                (Lookup::Direct(class.ok_or_else(|| self.unresolved(target))?), Some(target))
            }
        };
        let is_lacking = |target: &MemberRef| {
            !self.hierarchy.is_own(target.library) && self.image.member_id(*target, usage).is_none()
        };
        // Only our own code names no target, and tree shaking has not kept what that uses.
        let is_ours = self.is_loading_platform() && selector.dispatch == Dispatch::Interface(None);
        let shaken = (is_ours && self.image.runtime.is_shaken).then(|| MemberRef {
            library: LibraryRef::new("removed"),
            class: None,
            name: selector.name,
        });
        let lacking = target.filter(is_lacking).or(shaken).map(Box::new);
        Ok(SelectorCode { name: selector.name, lookup, lacking, claims: None })
    }

    fn super_selector(&self, selector: &Selector, usage: Usage) -> Result<SelectorCode, Term> {
        Ok(SelectorCode { lookup: Lookup::Super, ..self.selector(selector, usage)? })
    }

    fn static_member(&self, target: MemberRef, usage: Usage) -> Result<MemberId, Term> {
        let is_static = || self.hierarchy.member(target, usage).is_some_and(|it| it.is_static());
        let member = self.image.member_id(target, usage);
        member
            .filter(|_| target.class.is_none() || is_static())
            .ok_or_else(|| self.unresolved(target))
    }

    /// A static method or a factory.
    pub(super) fn static_method(&self, target: MemberRef) -> Option<FunctionId> {
        [Usage::Get, Usage::Construct].into_iter().find_map(|usage| {
            match self.static_member(target, usage) {
                Ok(MemberId::Method(function)) => Some(function),
                _ => None,
            }
        })
    }

    fn callee(&self, target: MemberRef) -> Result<FunctionId, Term> {
        self.static_method(target).ok_or_else(|| self.unresolved(target))
    }

    /// A member that is missing is the program's fault if it should have held it, and else ours.
    pub(super) fn unresolved(&self, target: MemberRef) -> Term {
        if self.hierarchy.is_own(target.library) && !self.is_loading_platform() {
            ill_formed(format!("{target} cannot be used like this"))
        } else {
            unsupported(target)
        }
    }
}

fn operator_of(continuation: &ApplicationK) -> Option<Operator> {
    let selector = match continuation {
        ApplicationK::InstanceMethod(selector, shape) if shape.names.is_empty() => selector,
        ApplicationK::Equals(selector) => selector,
        _ => return None,
    };
    Operator::named(selector.name.text.as_str()).filter(|_| selector.lookup == Lookup::Instance)
}

fn after<'e>(first: &'e Expr, arguments: &'e Arguments) -> Vec<&'e Expr> {
    once(first).chain(arguments.values()).collect()
}

fn ill_formed(reason: String) -> Term {
    Term::IllFormed(reason.into())
}

fn unsupported(what: impl std::fmt::Display) -> Term {
    Term::Inconclusive(Cause::unsupported(what).into())
}
