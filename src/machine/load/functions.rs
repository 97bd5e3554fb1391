//! Loads functions, constructors and fields.

use super::Loader;
use super::classes::{has_storage, layers};
use super::scope::Binding;
use crate::kernel::{
    Arguments, BodyKind, Class, Expr, Function, Initializer, Member, MemberKind, MemberRef,
    Modifier, Position, Stmt, Type, TypeParameter, Usage, VariableDeclaration, Visitor,
};
use crate::machine::code::{
    Action, ApplicationK, ClosureCode, Expression, FunctionCode, Parameter, Shape, Site, Statement,
    StatementK, Term, TypeList, TypeParameterCode,
};
use crate::machine::image::{FieldCode, FunctionId, MemberId};
use crate::machine::primitives;
use crate::machine::symbolic::Model;

impl<'k> Loader<'k> {
    /// A procedure or a constructor.
    pub(super) fn callable(&mut self, reference: MemberRef, member: &Member) -> FunctionCode {
        self.enter_member(reference, member);
        let no_function = Function::default();
        let function = member.function().unwrap_or(&no_function);
        if let MemberKind::Constructor { initializers, .. } = &member.kind {
            let claims = self.function_claims(member, function);
            return FunctionCode { claims, ..self.constructor(member, function, initializers) };
        }
        let receiver = member.is_instance_member().then_some(Binding::This);
        // Tree shaking leaves a setter without a body in place of a field that nothing reads.
        let is_stub = member.supports(Usage::Set) && !member.modifiers.has(Modifier::External);
        let body = |loader: &mut Self| {
            loader.body(function).or_else(|| is_stub.then(|| loader.statement(&Stmt::block([]))))
        };
        let mut code = self.function(function, receiver, body).function;
        code.claims = self.function_claims(member, function);
        if self.is_loading_platform() && !member.supports(Usage::Set) {
            code.primitive = primitives::named(self.image.runtime.natives, reference);
            code.model = code.primitive.map(|_| Model::of(reference)).unwrap_or_default();
        }
        code
    }

    pub(super) fn closure(&mut self, function: &Function) -> ClosureCode {
        self.function(function, Some(Binding::Closure), |loader| loader.body(function))
    }

    /// A function without parameters that returns `value`.
    pub(super) fn thunk(&mut self, value: &Expr, receiver: Option<Binding>) -> ClosureCode {
        self.function(&Function::default(), receiver, |loader| {
            let operand = loader.expression(value);
            Some(loader.operand_statement(operand, StatementK::Return, Position::NONE))
        })
    }

    pub(super) fn field(&mut self, reference: MemberRef, field: &Member) -> FieldCode {
        self.enter_member(reference, field);
        let value = match &field.kind {
            MemberKind::Field { initializer, .. } => initializer.as_ref(),
            _ => None,
        };
        let receiver = field.is_instance_member().then_some(Binding::This);
        let is_late = field.modifiers.has(Modifier::Late);
        let lazy = value.filter(|_| is_late || field.is_static());
        let lazy_initializer = lazy.map(|value| self.thunk(value, receiver).function);
        self.scope.enter_function();
        receiver.map(|this| self.scope.declare(this));
        FieldCode {
            name: field.name.text,
            ty: self.ty(&field.value_type()),
            is_late,
            is_final: field.modifiers.has(Modifier::Final),
            is_covariant: field.modifiers.is_covariant(),
            is_check_skippable: field.modifiers.is_check_skippable(),
            claims: self.field_claims(field),
            lazy_initializer,
        }
    }

    /// A constructor runs the initializers of its class's fields, unless it redirects; then its
    /// own initializers; and then its body.
    fn constructor(
        &mut self,
        member: &Member,
        function: &Function,
        initializers: &[Initializer],
    ) -> FunctionCode {
        let body = |loader: &mut Self| {
            if member.modifiers.has(Modifier::External) {
                return None;
            }
            let (class, scope) = (loader.scope.class?, loader.scope.depth());
            let redirects = initializers.iter().any(|it| matches!(it, Initializer::Redirect(..)));
            let mut steps = if redirects { Vec::new() } else { loader.field_initializers(class) };
            steps.extend(initializers.iter().filter_map(|it| loader.initializer(it, member)));
            steps.extend(loader.body(function));
            steps.retain(|step| !matches!(step.action, Action::Empty));
            let site = loader.site(member.position, None);
            Some(Statement { action: Action::Block(steps.into()), site, scope })
        };
        self.function(function, Some(Binding::This), body).function
    }

    /// The initializers in the declarations of the fields that `class` or its mixin declares.
    fn field_initializers(&mut self, class: &'k Class) -> Vec<Statement> {
        let layers = layers(self.hierarchy, class);
        let fields = || {
            layers.iter().flat_map(|&layer| {
                layer.members.iter().filter(|it| has_storage(it)).map(move |field| (layer, field))
            })
        };
        let all =
            self.image.class_id(class.reference).map(|id| self.image.classes[id].fields.len());
        let first = all.unwrap_or(0).saturating_sub(fields().count());
        let (constructor, was_platform) = (self.scope.member, self.scope.is_platform);
        let mut steps = Vec::new();
        for (offset, (layer, field)) in (first..).zip(fields()) {
            if let MemberKind::Field { initializer: Some(value), .. } = &field.kind
                && !field.modifiers.has(Modifier::Late)
            {
                (self.scope.class, self.scope.is_platform) =
                    (Some(layer), !self.is_in_program(layer));
                self.scope.expr(value);
                self.scope.member = layer.reference.member_named(field.name);
                steps.push(self.field_initializer(self.scope.member, offset, value));
            }
        }
        (self.scope.class, self.scope.is_platform) = (Some(class), was_platform);
        self.scope.member = constructor;
        steps
    }

    fn field_initializer(&mut self, field: MemberRef, offset: usize, value: &Expr) -> Statement {
        let value = self.expression(value);
        let operand = self.initializing(field, value);
        self.operand_statement(operand, StatementK::Initializer { offset }, Position::NONE)
    }

    fn initializer(&mut self, initializer: &Initializer, owner: &Member) -> Option<Statement> {
        let term = match initializer {
            Initializer::Field(field, value) => {
                let class = field.class_ref().and_then(|class| self.image.class_id(class));
                match class.and_then(|class| self.image.classes[class].offset_of(field.name)) {
                    Some(offset) => return Some(self.field_initializer(*field, offset, value)),
                    None => self.unresolved(*field),
                }
            }
            Initializer::Local(declaration) => return Some(self.declaration(declaration)),
            Initializer::Assert(assert) => return Some(self.statement(assert)),
            Initializer::Super(target, _)
                if target.class_ref() == Some(crate::kernel::ClassRef::object()) =>
            {
                return None;
            }
            Initializer::Super(target, arguments) => {
                self.constructor_call(*target, arguments, ApplicationK::Super, owner.position)
            }
            Initializer::Redirect(target, arguments) => {
                self.constructor_call(*target, arguments, ApplicationK::Redirecting, owner.position)
            }
            Initializer::Invalid(message) => Term::CompileTimeError(message.as_str().into()),
        };
        let operand = Expression { term, site: Site::default() };
        Some(self.operand_statement(operand, StatementK::Expression, Position::NONE))
    }

    fn constructor_call(
        &mut self,
        target: MemberRef,
        arguments: &Arguments,
        continuation: fn(FunctionId, Shape) -> ApplicationK,
        position: Position,
    ) -> Term {
        let Some(MemberId::Constructor(function)) = self.image.member_id(target, Usage::Construct)
        else {
            return self.unresolved(target);
        };
        // The object has its type arguments already.
        let shape = Shape { types: TypeList::default(), ..self.shape(arguments) };
        let this = Expr::this();
        let operands = std::iter::once(&this).chain(arguments.values());
        self.operands(operands, continuation(function, shape), position)
    }

    fn body(&mut self, function: &Function) -> Option<Statement> {
        function.body.as_deref().map(|body| self.nested_statement(body))
    }

    fn function(
        &mut self,
        function: &Function,
        receiver: Option<Binding>,
        body: impl FnOnce(&mut Self) -> Option<Statement>,
    ) -> ClosureCode {
        self.scope.enter_function();
        let parameters = function.parameters().map(|it| Binding::Variable(it.variable));
        let type_parameters =
            function.type_parameters.iter().map(|it| Binding::TypeArgument(it.variable));
        for binding in receiver.into_iter().chain(parameters).chain(type_parameters) {
            self.scope.declare(binding);
        }
        function
            .parameters()
            .for_each(|it| self.declare_claims(it.variable, &it.claims, it.position));
        let superclass = self.scope.class.and_then(|class| class.superclass.as_ref());
        let above = superclass.and_then(|superclass| self.image.class_id(superclass.class));
        let is_coroutine = function.body_kind != BodyKind::Sync;
        let function = FunctionCode {
            member: self.scope.member,
            has_receiver: receiver.is_some(),
            above: above.unwrap_or(self.image.runtime.classes.object),
            type_parameters: function.type_parameters.iter().map(|it| self.bounds(it)).collect(),
            positional: function.positional.iter().map(|it| self.parameter(it)).collect(),
            required_count: function.required_count,
            named: function.named.iter().map(|it| self.parameter(it)).collect(),
            plain_arity: (function.named.is_empty()
                && function.required_count <= function.positional.len())
            .then(|| u32::from(receiver.is_some()) + function.positional.len() as u32),
            has_covariant_parameter: function.parameters().any(|it| it.modifiers.is_covariant())
                || function.type_parameters.iter().any(|it| it.modifiers.is_covariant()),
            signature: self.ty(&value_type(function)),
            primitive: None,
            model: Model::default(),
            coroutine: is_coroutine
                .then(|| (function.body_kind, self.ty(&function.emitted_type())).into()),
            is_platform: self.is_loading_platform(),
            closure_id: function.closure_id,
            claims: None,
            body: body(self),
        };
        ClosureCode { function, captures: self.scope.leave_function() }
    }

    fn parameter(&mut self, parameter: &VariableDeclaration) -> Parameter {
        Parameter {
            name: parameter.variable.name(),
            ty: self.ty(&parameter.ty),
            default: self.expression_or_null(parameter.initializer.as_deref()),
            is_required: parameter.modifiers.has(Modifier::Required),
            is_covariant: parameter.modifiers.is_covariant(),
            is_check_skippable: parameter.modifiers.is_check_skippable(),
        }
    }

    fn bounds(&mut self, parameter: &TypeParameter) -> TypeParameterCode {
        TypeParameterCode {
            name: parameter.variable.name(),
            bound: self.ty(&parameter.bound),
            default: self.ty(&parameter.default),
            is_covariant: parameter.modifiers.is_covariant(),
        }
    }

    pub(super) fn expression_or_null(&mut self, expr: Option<&Expr>) -> Expression {
        self.expression(expr.unwrap_or(&Expr::null()))
    }
}

/// A function's type as a value. A covariant parameter takes anything, and checks it itself.
fn value_type(function: &Function) -> Type {
    let mut signature = function.signature();
    for (parameter, ty) in function.positional.iter().zip(&mut signature.positional) {
        if parameter.modifiers.is_covariant() {
            *ty = Type::object().nullable();
        }
    }
    for parameter in function.named.iter().filter(|it| it.modifiers.is_covariant()) {
        for named in signature.named.iter_mut().filter(|it| it.name == parameter.variable.name()) {
            named.ty = Type::object().nullable();
        }
    }
    signature.into()
}
