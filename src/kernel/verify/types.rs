//! Rules about the static types in code: each value fits its place, each member that is used
//! exists, and each type that a node records follows from the declarations.

use std::fmt::Display;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Findings, Idioms, Problem, Rules};
use crate::kernel::Nullability::NonNullable;
use crate::kernel::{
    Arguments, BodyKind, Class, Composite, Constant, Expr, ExprKind, Function, FunctionType,
    Hierarchy, Initializer, LibraryRef, Member, MemberKind, MemberRef, Position, Program, Stmt,
    StmtKind, Substitution, Type, TypeParameter, Typing, Unresolved, Usage, VariableDeclaration,
    Visitor,
};

pub(super) fn verify(program: &Program, hierarchy: &Hierarchy, idioms: Idioms) -> Vec<Problem> {
    let (findings, body, constants) = Default::default();
    let mut checker = Checker {
        findings,
        typing: Typing::new(hierarchy),
        is_lenient: idioms == Idioms::Accepted,
        body,
        constants,
    };
    checker.typing.minds_lost_bounds = checker.is_lenient;
    for library in &program.libraries {
        for class in &library.classes {
            checker.findings.owner = Some(class.reference.member(""));
            checker.supertypes(class);
            for member in &class.members {
                checker.findings.owner = Some(class.reference.member_named(member.name));
                checker.member(member);
            }
        }
        checker.findings.position = Position::NONE;
        for member in &library.members {
            let (library, name) = (library.reference, member.name);
            checker.findings.owner = Some(MemberRef { library, class: None, name });
            checker.member(member);
        }
    }
    checker.findings.problems
}

struct Checker<'h> {
    findings: Findings,
    typing: Typing<'h>,
    is_lenient: bool,
    /// The kind of the enclosing function, and the type of what it returns or yields.
    body: (BodyKind, Type),
    /// Those that have been checked. Constants share their parts.
    constants: FxHashSet<*const Composite>,
}

impl Rules for Checker<'_> {
    fn findings(&mut self) -> &mut Findings {
        &mut self.findings
    }
}

impl Visitor for Checker<'_> {
    fn member(&mut self, member: &Member) {
        self.at(member.position, |this| match &member.kind {
            MemberKind::Field { ty, initializer } => {
                member.walk(this);
                initializer.iter().for_each(|it| this.expect(it, ty, "the field"));
            }
            MemberKind::Procedure { function, .. } => this.function(function),
            MemberKind::Constructor { function, initializers } => {
                this.function_with(function, Type::Void, initializers);
            }
        });
    }

    fn initializer(&mut self, initializer: &Initializer) {
        initializer.walk(self);
        let (typing, this) = (&self.typing, self.typing.this().cloned());
        match initializer {
            Initializer::Field(field, value) => {
                let found = this.and_then(|this| typing.seen_from(&this, *field, Usage::Get));
                found.iter().for_each(|it| self.expect(value, &it.ty, "the field"));
            }
            Initializer::Super(target, arguments) | Initializer::Redirect(target, arguments) => {
                let class = this.zip(target.class_ref());
                let class =
                    class.and_then(|(this, it)| typing.hierarchy().as_instance_of(&this, it));
                if let Some((callee, class)) = typing.constructor(*target).zip(class) {
                    self.arguments(&callee.called_with(&class.arguments), arguments);
                }
            }
            _ => {}
        }
    }

    fn function(&mut self, function: &Function) {
        let result = match function.body_kind {
            BodyKind::Sync => function.return_type.clone(),
            _ => function.emitted_type(),
        };
        self.function_with(function, result, &[]);
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        self.at(declaration.position, |this| {
            if let Some(value) = &declaration.initializer {
                this.expr(value);
                this.expect(
                    value,
                    &declaration.ty,
                    format_args!("`{}`", declaration.variable.name()),
                );
            }
        });
        self.typing.declare(declaration.variable, declaration.ty.clone());
    }

    fn stmt(&mut self, stmt: &Stmt) {
        self.at(stmt.position, |this| match &stmt.kind {
            StmtKind::Variable(declaration) => this.declaration(declaration),
            StmtKind::Function { variable, function } => {
                this.typing.declare(*variable, function.signature().into());
                this.function(function);
            }
            _ => this.scope(|this| {
                stmt.walk(this);
                this.statement(stmt);
            }),
        });
    }

    fn expr(&mut self, expr: &Expr) {
        self.at(expr.position, |this| {
            this.scope(|this| match &expr.kind {
                ExprKind::Let { declaration, body } if this.is_lenient => {
                    this.temporary(declaration);
                    this.expr(body);
                }
                _ => {
                    expr.walk(this);
                    this.expression(expr);
                }
            });
        });
    }
}

impl Checker<'_> {
    fn supertypes(&mut self, class: &Class) {
        self.typing.enter_class(class);
        self.findings.position = class.position;
        for supertype in class.supertypes() {
            if let Some(declared) = self.typing.hierarchy().class(supertype.class) {
                self.bounds(&declared.type_parameters, &supertype.arguments);
            }
        }
    }

    fn function_with(&mut self, function: &Function, result: Type, initializers: &[Initializer]) {
        self.typing.declare_types(&function.type_parameters);
        let made = match function.body_kind {
            BodyKind::Sync => None,
            BodyKind::Async => Some(Type::future(result.clone())),
            kind => Some(sequence(kind == BodyKind::AsyncStar, &result)),
        };
        made.iter().for_each(|it| self.fits(it, &function.return_type, "the function's result"));
        let outer = std::mem::replace(&mut self.body, (function.body_kind, result));
        self.scope(|this| {
            function.parameters().for_each(|it| this.parameter(it));
            initializers.iter().for_each(|it| this.initializer(it));
            function.body.iter().for_each(|body| this.stmt(body));
        });
        self.body = outer;
    }

    /// Where no default is meant to be used, the front end writes null whatever the type.
    fn parameter(&mut self, parameter: &VariableDeclaration) {
        if self.is_lenient && parameter.initializer.as_deref().is_some_and(is_null) {
            self.typing.declare(parameter.variable, parameter.ty.clone());
        } else {
            self.declaration(parameter);
        }
    }

    /// The front end is careless with the type of a `let` that holds a setter's result, and of one
    /// that holds a value which it has cast from `dynamic`.
    fn temporary(&mut self, declaration: &VariableDeclaration) {
        let Some(value) = &declaration.initializer else { return self.declaration(declaration) };
        self.expr(value);
        let ty = match &value.kind {
            ExprKind::As { ty, cast, .. }
                if cast.is_for_dynamic && declaration.ty == Type::Dynamic =>
            {
                ty
            }
            _ => &declaration.ty,
        };
        if self.typing.type_of(value) != Some(Type::Void) {
            self.expect(value, ty, format_args!("`{}`", declaration.variable.name()));
        }
        self.typing.declare(declaration.variable, ty.clone());
    }

    /// `?.` and `??=` become a test for null, whose type leaves out a branch that is null or is only
    /// there for its effect.
    fn branch(&mut self, branch: &Expr, ty: &Type, condition: &Expr) {
        let is_left_out = self.is_lenient
            && matches!(condition.kind, ExprKind::IsNull(_))
            && (is_null(branch) || self.typing.type_of(branch) == Some(Type::Void));
        if !is_left_out {
            self.expect(branch, ty, "the branch");
        }
    }

    fn statement(&mut self, stmt: &Stmt) {
        let (kind, result) = self.body.clone();
        match &stmt.kind {
            StmtKind::If { condition, .. }
            | StmtKind::While { condition, .. }
            | StmtKind::Do { condition, .. }
            | StmtKind::For { condition: Some(condition), .. }
            | StmtKind::Assert { condition, .. } => self.condition(condition),
            StmtKind::ForIn { variable, iterable, is_await, .. } => {
                self.expect(iterable, &sequence(*is_await, &variable.ty), "the loop");
            }
            StmtKind::TryCatch { catches, .. } => {
                for catch in catches {
                    let bound = [
                        (&catch.exception, &catch.guard),
                        (&catch.stack_trace, &Type::stack_trace()),
                    ];
                    for (variable, ty) in
                        bound.iter().filter_map(|(it, ty)| Some((it.as_ref()?, ty)))
                    {
                        self.fits(ty, &variable.ty, format_args!("`{}`", variable.variable.name()));
                    }
                }
            }
            StmtKind::Return(value) => match (kind, value) {
                (BodyKind::SyncStar | BodyKind::AsyncStar, None) => {}
                (BodyKind::SyncStar | BodyKind::AsyncStar, Some(_)) => {
                    self.report("a generator cannot return a value");
                }
                (BodyKind::Async, Some(value)) => {
                    self.expect(value, &Type::FutureOr(result.into(), NonNullable), "`return`");
                }
                (_, Some(value)) => self.expect(value, &result, "`return`"),
                (_, None) => self.fits(&Type::Null, &result, "`return`"),
            },
            StmtKind::Yield { value, is_star: false } => self.expect(value, &result, "`yield`"),
            StmtKind::Yield { value, is_star: true } => {
                self.expect(value, &sequence(kind == BodyKind::AsyncStar, &result), "`yield*`");
            }
            _ => {}
        }
    }

    fn expression(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            Constant(constant) => self.constant(constant),
            VariableSet { variable, value } => {
                if let Some(ty) = self.typing.type_of_variable(*variable).cloned() {
                    self.expect(value, &ty, format_args!("`{}`", variable.name()));
                }
            }
            StaticSet { target, value } => {
                if let Some(ty) = self.typing.type_of_static(*target, Usage::Set) {
                    self.expect(value, &ty, format_args!("`{}`", target.name));
                }
            }
            Get { .. } | SuperGet(_) | Set { .. } | SuperSet { .. } | Equals { .. } => {
                self.access(expr);
            }
            Invoke { .. } | SuperInvoke { .. } => {
                self.access(expr);
                self.call(expr);
            }
            StaticInvoke { .. } | New { .. } => self.call(expr),
            Call { callee, .. } => {
                self.function_value(callee);
                self.call(expr);
            }
            Instantiation { function, type_arguments } => {
                if let Some(function) = self.function_value(function) {
                    self.type_arguments(&function, type_arguments);
                }
            }
            Not(operand) => self.condition(operand),
            Logical { left, right, .. } => {
                [left, right].into_iter().for_each(|it| self.condition(it))
            }
            Conditional { condition, then, otherwise, static_type } => {
                self.condition(condition);
                if let Some(ty) = static_type {
                    [then, otherwise].into_iter().for_each(|it| self.branch(it, ty, condition));
                }
            }
            Throw(value) => self.expect(value, &Type::object(), "`throw`"),
            ListLiteral { element_type, elements } | SetLiteral { element_type, elements } => {
                elements.iter().for_each(|it| self.expect(it, element_type, "the element"));
            }
            MapLiteral { key_type, value_type, entries } => {
                for (key, value) in entries {
                    self.expect(key, key_type, "the key");
                    self.expect(value, value_type, "the value");
                }
            }
            _ => {}
        }
    }

    /// Uses a work list, because a table of constants can chain them to any depth.
    fn constant(&mut self, constant: &Constant) {
        let mut pending = vec![constant];
        while let Some(constant) = pending.pop() {
            let Constant::Composite(composite) = constant else { continue };
            if !self.constants.insert(Arc::as_ptr(composite)) {
                continue;
            }
            let mut expect =
                |part: &Constant, ty, place| self.expect(&part.clone().into(), ty, place);
            match &**composite {
                Composite::List { element_type, elements }
                | Composite::Set { element_type, elements } => {
                    elements.iter().for_each(|it| expect(it, element_type, "the element"));
                }
                Composite::Map { key_type, value_type, entries } => {
                    for (key, value) in entries {
                        expect(key, key_type, "the key");
                        expect(value, value_type, "the value");
                    }
                }
                _ => {}
            }
            pending.extend(composite.parts());
        }
    }

    /// The receiver has the member, which takes what is assigned and gives what is recorded.
    fn access(&mut self, expr: &Expr) {
        let Some((receiver, selector, usage)) = expr.access() else { return };
        let found = match self.typing.try_resolve(expr) {
            Ok(found) => found.ty,
            Err(Unresolved::Unknown) => return,
            Err(Unresolved::Missing) => {
                let ty = receiver.and_then(|it| self.typing.type_of(it));
                let ty = ty.map_or("super".to_owned(), |it| it.to_string());
                let kind = if usage == Usage::Set { "setter" } else { "member" };
                let name = selector.target().map_or(selector.name.to_string(), |it| it.to_string());
                return self.report(format!("`{ty}` has no {kind} `{name}`"));
            }
        };
        match &expr.kind {
            ExprKind::Set { value, .. } | ExprKind::SuperSet { value, .. } => {
                self.expect(value, &found, format_args!("`{}`", selector.name));
            }
            ExprKind::Equals { right, .. } => {
                let operator = self.typing.as_function(&found);
                if let Some(other) = operator.and_then(|it| it.positional.into_iter().next()) {
                    self.expect(right, &other.nullable(), "`==`");
                }
            }
            // A private field may be promoted, as a variable may.
            ExprKind::Get { .. }
                if self.is_lenient
                    && selector.name.is_private()
                    && expr.recorded_type().is_some_and(|it| self.is_assignable(it, &found)) => {}
            // A spread marks them with the types of the new map, and then casts each key and value.
            ExprKind::Get { .. }
                if self.is_lenient
                    && selector.name == "entries".into()
                    && is_of_dynamic_entries(&found) => {}
            ExprKind::Get { .. } | ExprKind::SuperGet(_) => {
                self.recorded(expr.recorded_type(), &found)
            }
            _ if !self.typing.may_be_subtype(&found, &Type::core("Function", []))
                && found != Type::Dynamic =>
            {
                self.report(format!("`{}` is no function, but `{found}`", selector.name));
            }
            _ => {}
        }
    }

    /// The callee takes the arguments and gives what is recorded.
    fn call(&mut self, call: &Expr) {
        let Some(arguments) = call.arguments() else { return };
        if let Some(callee) = self.typing.callee_of(call) {
            self.type_arguments(&callee, &arguments.types);
        }
        let recorded = call.recorded_signature();
        if let Some(signature) = self.typing.signature_of(call) {
            self.arguments(&signature, arguments);
            self.recorded(recorded.map(|it| &it.return_type), &signature.return_type);
        } else if let Some(recorded) = recorded {
            self.arguments(recorded, arguments);
        }
    }

    fn recorded(&mut self, recorded: Option<&Type>, derived: &Type) {
        if let Some(recorded) = recorded.filter(|it| !self.is_assignable(derived, it)) {
            self.report(format!("the result is marked as `{recorded}`, but is `{derived}`"));
        }
    }

    fn function_value(&mut self, callee: &Expr) -> Option<FunctionType> {
        let ty = self.typing.type_of(callee)?;
        let function = self.typing.as_function(&ty);
        let is_never = self.is_assignable(&ty, &Type::Never(NonNullable));
        if !is_never && (function.is_none() || !self.is_assignable(&ty, &Type::object())) {
            self.report(format!("`{ty}` is not a function type that excludes null"));
        }
        function
    }

    fn type_arguments(&mut self, callee: &FunctionType, arguments: &[Type]) {
        let (expected, count) = (callee.type_parameters.len(), arguments.len());
        if count != expected && count != 0 {
            self.report(format!("type arguments: the function takes {expected}, not {count}"));
        }
        self.bounds(&callee.type_parameters, arguments);
    }

    fn bounds(&mut self, parameters: &[TypeParameter], arguments: &[Type]) {
        for (parameter, argument) in parameters.iter().zip(arguments) {
            let bound = Substitution::new(parameters, arguments).apply(&parameter.bound);
            self.fits(
                argument,
                &bound,
                format_args!("the bound of `{}`", parameter.variable.name()),
            );
        }
    }

    fn arguments(&mut self, signature: &FunctionType, arguments: &Arguments) {
        let count = arguments.positional.len();
        let is_passed = |name| arguments.named.iter().any(|it| it.0 == name);
        let mut fits = (signature.required_count..=signature.positional.len()).contains(&count)
            && signature.named.iter().all(|it| !it.is_required || is_passed(it.name));
        for (value, ty) in arguments.positional.iter().zip(&signature.positional) {
            self.expect(value, ty, "the parameter");
        }
        for (name, value) in &arguments.named {
            match signature.named.iter().find(|it| it.name == *name) {
                Some(parameter) => self.expect(value, &parameter.ty, format_args!("`{name}`")),
                None => fits = false,
            }
        }
        if !fits {
            self.report(format!("the arguments do not fit `{}`", Type::from(signature.clone())));
        }
    }

    fn condition(&mut self, condition: &Expr) {
        self.expect(condition, &Type::bool(), "the condition");
    }

    fn expect(&mut self, value: &Expr, wanted: &Type, place: impl Display) {
        if !wanted.is_top()
            && let Some(ty) = self.typing.type_of(value)
        {
            self.at(value.position, |this| this.fits(&ty, wanted, place));
        }
    }

    fn fits(&mut self, ty: &Type, wanted: &Type, place: impl Display) {
        if !self.is_assignable(ty, wanted) {
            self.report(format!("{place} takes `{wanted}`, not `{ty}`"));
        }
    }

    fn is_assignable(&self, ty: &Type, wanted: &Type) -> bool {
        *ty == Type::Invalid || self.typing.may_be_subtype(ty, wanted)
    }

    /// Runs `check`, and then forgets the variables that it declared.
    fn scope(&mut self, check: impl FnOnce(&mut Self)) {
        let mark = self.typing.variables.enter();
        check(self);
        self.typing.variables.leave(mark);
    }
}

fn is_null(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Constant(Constant::Null))
}

fn is_of_dynamic_entries(ty: &Type) -> bool {
    *ty == sequence(false, &Type::core("MapEntry", [Type::Dynamic, Type::Dynamic]))
}

fn sequence(is_stream: bool, item: &Type) -> Type {
    let (core, asynchronous) = (LibraryRef::core(), LibraryRef::asynchronous());
    let class = if is_stream { asynchronous.class("Stream") } else { core.class("Iterable") };
    Type::interface(class, [item.clone()])
}
