//! Counts a program's evident type errors.
//!
//! A pass may rely on static types, so a shrunk program that broke them could show a difference that
//! is no fault of the pass. This is not Dart's type checker: what it cannot infer, it accepts. It
//! also objects to printing a value whose text is not behaviour, such as a closure.

mod inference;

use rustc_hash::FxHashMap;

use crate::kernel::{
    Arguments, BodyKind, Class, ClassRef, Dispatch, Expr, ExprKind, Function, FunctionType,
    Hierarchy, Initializer, InterfaceType, LibraryRef, Member, MemberKind, Modifier, Nullability,
    Program, Stmt, StmtKind, Substitution, Type, TypeParameter, Usage, Variable,
    VariableDeclaration, Visitor,
};
use crate::platform;

pub(super) fn errors(program: &Program) -> usize {
    let mut typing = Typing {
        hierarchy: Hierarchy::new(program, platform::program()),
        variables: FxHashMap::default(),
        bounds: Vec::new(),
        this: None,
        result: (BodyKind::Sync, Type::Dynamic),
        errors: 0,
    };
    program.walk(&mut typing);
    typing.errors
}

struct Typing<'p> {
    hierarchy: Hierarchy<'p>,
    variables: FxHashMap<Variable, Type>,
    bounds: Vec<TypeParameter>,
    this: Option<InterfaceType>,
    /// The kind of the enclosing function, and the type of what it returns or yields.
    result: (BodyKind, Type),
    errors: usize,
}

impl Visitor for Typing<'_> {
    fn class(&mut self, class: &Class) {
        self.bounds.extend_from_slice(&class.type_parameters);
        self.this = Some(class.this_type());
        class.walk(self);
        self.overrides(class);
        self.field_initializers(class);
        self.this = None;
    }

    fn member(&mut self, member: &Member) {
        member.walk(self);
        match &member.kind {
            MemberKind::Field { ty, initializer: Some(value) } => self.expect(value, ty),
            MemberKind::Field { ty, .. } if member.is_static() => {
                self.require(member.modifiers.has(Modifier::Late) || self.holds(&Type::Null, ty));
            }
            _ => {}
        }
    }

    fn initializer(&mut self, initializer: &Initializer) {
        initializer.walk(self);
        let this = self.this.clone().map(Type::from);
        match initializer {
            Initializer::Field(field, value) => {
                self.expect_known(value, self.declared(*field, Usage::Get));
            }
            Initializer::Super(target, arguments) | Initializer::Redirect(target, arguments) => {
                let seen = this.and_then(|this| self.as_instance_of(&this, target.class_ref()?));
                let signature = seen.and_then(|it| self.constructor(*target, &it.arguments));
                self.arguments(signature, arguments);
            }
            _ => {}
        }
    }

    fn function(&mut self, function: &Function) {
        self.bounds.extend_from_slice(&function.type_parameters);
        let result = match function.body_kind {
            BodyKind::Sync => function.return_type.clone(),
            _ => function.emitted_type(),
        };
        let outer = std::mem::replace(&mut self.result, (function.body_kind, result));
        function.walk(self);
        let optional = function.parameters().skip(function.required_count);
        for parameter in optional.filter(|it| !it.modifiers.has(Modifier::Required)) {
            self.require(parameter.initializer.is_some() || self.holds(&Type::Null, &parameter.ty));
        }
        if function.body.as_deref().is_some_and(may_end) {
            self.returns(None);
        }
        self.result = outer;
    }

    fn declaration(&mut self, declaration: &VariableDeclaration) {
        declaration.walk(self);
        declaration.initializer.iter().for_each(|value| self.expect(value, &declaration.ty));
        self.variables.insert(declaration.variable, declaration.ty.clone());
    }

    fn stmt(&mut self, stmt: &Stmt) {
        if let StmtKind::Function { variable, function } = &stmt.kind {
            self.variables.insert(*variable, function.signature().into());
        }
        stmt.walk(self);
        match &stmt.kind {
            StmtKind::Variable(it) => self.has_value(it),
            StmtKind::If { condition, .. }
            | StmtKind::While { condition, .. }
            | StmtKind::Do { condition, .. }
            | StmtKind::Assert { condition, .. } => self.expect(condition, &Type::bool()),
            StmtKind::For { variables, condition, .. } => {
                variables.iter().for_each(|it| self.has_value(it));
                condition.iter().for_each(|it| self.expect(it, &Type::bool()));
            }
            StmtKind::ForIn { variable, iterable, is_await, .. } => {
                self.expect(iterable, &sequence(*is_await, &variable.ty));
            }
            StmtKind::Switch { cases, .. } => {
                let values = cases.iter().flat_map(|case| &case.values);
                values.for_each(|it| self.require(matches!(it.kind, ExprKind::Constant(_))));
            }
            StmtKind::TryCatch { catches, .. } => {
                for catch in catches {
                    self.require(catch.exception.iter().all(|it| self.holds(&catch.guard, &it.ty)));
                }
            }
            StmtKind::Return(value) => self.returns(value.as_ref()),
            StmtKind::Yield { value, is_star } => {
                let (kind, item) = self.result.clone();
                let all = sequence(kind == BodyKind::AsyncStar, &item);
                self.expect(value, if *is_star { &all } else { &item });
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &Expr) {
        expr.walk(self);
        match &expr.kind {
            ExprKind::VariableSet { variable, value } => {
                self.expect_known(value, self.variables.get(variable).cloned());
            }
            ExprKind::StaticSet { target, value } => {
                self.expect_known(value, self.declared(*target, Usage::Set));
            }
            ExprKind::Set { value, .. } | ExprKind::SuperSet { value, .. } => {
                let ty = self.access(expr);
                self.expect_known(value, ty);
            }
            ExprKind::Get { .. } | ExprKind::SuperGet(_) => _ = self.access(expr),
            ExprKind::StaticInvoke { target, arguments } => {
                if *target == LibraryRef::core().member("print") {
                    arguments.values().for_each(|value| self.shows(value));
                }
                self.arguments(self.callee(expr), arguments);
            }
            ExprKind::Invoke { arguments, .. } | ExprKind::SuperInvoke { arguments, .. } => {
                self.access(expr);
                self.arguments(self.callee(expr), arguments);
            }
            ExprKind::New { arguments, .. } => self.arguments(self.callee(expr), arguments),
            ExprKind::Call { callee, arguments, .. } => {
                self.expect(callee, &Type::core("Function", []));
                self.arguments(self.callee(expr), arguments);
            }
            ExprKind::Instantiation { function, type_arguments } => {
                let takes = |it: &FunctionType| it.type_parameters.len() == type_arguments.len();
                self.require(
                    self.infer(function)
                        .is_none_or(|it| matches!(it, Type::Function(it, _) if takes(&it))),
                );
            }
            ExprKind::Not(operand) | ExprKind::Conditional { condition: operand, .. } => {
                self.expect(operand, &Type::bool());
                if let ExprKind::Conditional { then, otherwise, static_type: Some(ty), .. } =
                    &expr.kind
                {
                    [then, otherwise].into_iter().for_each(|arm| self.expect(arm, ty));
                }
            }
            ExprKind::Logical { left, right, .. } => {
                [left, right].into_iter().for_each(|side| self.expect(side, &Type::bool()));
            }
            ExprKind::As { operand, ty, cast } if cast.is_unchecked => self.expect(operand, ty),
            ExprKind::Throw(value) => {
                self.expect(value, &Type::object());
                self.shows(value);
            }
            ExprKind::Concatenation(parts) => parts.iter().for_each(|part| self.shows(part)),
            ExprKind::ListLiteral { element_type, elements }
            | ExprKind::SetLiteral { element_type, elements } => {
                elements.iter().for_each(|element| self.expect(element, element_type));
            }
            ExprKind::MapLiteral { key_type, value_type, entries } => {
                for (key, value) in entries {
                    self.expect(key, key_type);
                    self.expect(value, value_type);
                }
            }
            _ => {}
        }
    }
}

impl Typing<'_> {
    fn require(&mut self, holds: bool) {
        self.errors += usize::from(!holds);
    }

    fn holds(&self, sub: &Type, sup: &Type) -> bool {
        self.hierarchy.is_subtype(sub, sup, &self.bounds)
    }

    fn expect(&mut self, value: &Expr, wanted: &Type) {
        let is_unused = matches!(wanted, Type::Void | Type::Dynamic);
        let fits = |own: Type| (is_unused || own != Type::Void) && self.holds(&own, wanted);
        self.require(self.infer(value).is_none_or(fits));
    }

    fn expect_known(&mut self, value: &Expr, wanted: Option<Type>) {
        wanted.iter().for_each(|wanted| self.expect(value, wanted));
    }

    fn has_value(&mut self, it: &VariableDeclaration) {
        let is_set = it.initializer.is_some() || it.modifiers.has(Modifier::Late);
        self.require(is_set || self.holds(&Type::Null, &it.ty));
    }

    fn shows(&mut self, value: &Expr) {
        let is_opaque = |ty: Type| match &ty {
            Type::Interface(it, _) => {
                it.class.library == LibraryRef::asynchronous() || ty == Type::stack_trace()
            }
            _ => matches!(ty, Type::Function(..)),
        };
        self.require(!self.infer(value).is_some_and(is_opaque));
    }

    fn returns(&mut self, value: Option<&Expr>) {
        let null = Expr::null();
        match self.result.clone() {
            (BodyKind::Sync, ty) => self.expect(value.unwrap_or(&null), &ty),
            (BodyKind::Async, ty) => {
                let either = Type::FutureOr(ty.into(), Nullability::NonNullable);
                self.expect(value.unwrap_or(&null), &either);
            }
            _ => self.require(value.is_none()),
        }
    }

    /// Checks that the member which `expr` uses exists, and gives its type.
    fn access(&mut self, expr: &Expr) -> Option<Type> {
        let found = self.member_of(expr)?;
        self.require(found.is_some());
        if let ExprKind::Get { receiver, selector }
        | ExprKind::Set { receiver, selector, .. }
        | ExprKind::Invoke { receiver, selector, .. } = &expr.kind
            && let Dispatch::Direct(target) = selector.dispatch
            && let (Some(ty), Some(class)) = (self.infer(receiver), target.class_ref())
        {
            self.require(self.as_instance_of(&ty, class).is_some());
        }
        found
    }

    fn arguments(&mut self, signature: Option<FunctionType>, arguments: &Arguments) {
        let Some(signature) = signature else { return };
        self.require(
            (signature.required_count..=signature.positional.len())
                .contains(&arguments.positional.len()),
        );
        arguments
            .positional
            .iter()
            .zip(&signature.positional)
            .for_each(|(it, ty)| self.expect(it, ty));
        for (name, value) in &arguments.named {
            let parameter = signature.named.iter().find(|it| it.name == *name);
            self.require(parameter.is_some());
            self.expect_known(value, parameter.map(|it| it.ty.clone()));
        }
        for parameter in signature.named.iter().filter(|it| it.is_required) {
            self.require(arguments.named.iter().any(|(name, _)| *name == parameter.name));
        }
    }

    /// Each member of a supertype that the program declares must be implemented, with its type.
    fn overrides(&mut self, class: &Class) {
        let this = Type::from(class.this_type());
        for supertype in self.hierarchy.supertypes(&class.this_type()).into_iter().skip(1) {
            let Some(declared) = self.hierarchy.class(supertype.class) else { continue };
            if supertype.class == ClassRef::object() {
                continue;
            }
            let is_own = self.hierarchy.is_own(supertype.class.library);
            let substitution = Substitution::new(&declared.type_parameters, &supertype.arguments);
            let members = declared
                .members
                .iter()
                .filter(|it| it.is_instance_member() && (is_own || it.is_abstract()));
            for member in members {
                for usage in member.usages() {
                    let is_implemented =
                        self.hierarchy.dispatch(class.reference, member.name, usage).is_some();
                    self.require(is_implemented || class.modifiers.has(Modifier::Abstract));
                    let inherited = substitution.apply(&inference::type_of(member, usage));
                    let own = self.lookup(&this, member.name, usage).flatten();
                    self.require(own.is_none_or(|own| match usage {
                        Usage::Set => self.holds(&inherited, &own),
                        _ => self.holds(&own, &inherited),
                    }));
                }
            }
        }
    }

    fn field_initializers(&mut self, class: &Class) {
        for field in
            class.members.iter().filter(|it| !it.is_static() && !it.modifiers.has(Modifier::Late))
        {
            let MemberKind::Field { ty, initializer: None } = &field.kind else { continue };
            let sets = |it: &Initializer| match it {
                Initializer::Field(target, _) => target.name == field.name,
                _ => matches!(it, Initializer::Redirect(..)),
            };
            let mut lists = class
                .members
                .iter()
                .filter_map(|member| match &member.kind {
                    MemberKind::Constructor { initializers, .. } => Some(initializers),
                    _ => None,
                })
                .peekable();
            let is_set = lists.peek().is_some() && lists.all(|list| list.iter().any(sets));
            self.require(is_set || self.holds(&Type::Null, ty));
        }
    }
}

fn sequence(is_stream: bool, item: &Type) -> Type {
    let (core, asynchronous) = (LibraryRef::core(), LibraryRef::asynchronous());
    Type::interface(
        if is_stream { asynchronous.class("Stream") } else { core.class("Iterable") },
        [item.clone()],
    )
}

/// Whether running `stmt` may get to its end. In doubt, it may.
fn may_end(stmt: &Stmt) -> bool {
    match &stmt.kind {
        StmtKind::Return(_) | StmtKind::Break(_) | StmtKind::Continue(_) => false,
        StmtKind::Expression(it) => !matches!(it.kind, ExprKind::Throw(_) | ExprKind::Rethrow),
        StmtKind::Block(statements) => statements.iter().all(may_end),
        StmtKind::If { then, otherwise: Some(otherwise), .. } => {
            may_end(then) || may_end(otherwise)
        }
        StmtKind::TryCatch { body, catches } => {
            may_end(body) || catches.iter().any(|it| may_end(&it.body))
        }
        StmtKind::TryFinally { body, finalizer } => may_end(body) && may_end(finalizer),
        _ => true,
    }
}

#[cfg(test)]
mod tests {
    use super::errors;
    use crate::fuzz::Profile;
    use crate::text::{self, Form};

    #[test]
    fn generated_programs_are_well_typed() {
        for seed in 0..1000 {
            let program = Profile::default().generate(seed);
            assert_eq!(errors(&program), 0, "seed {seed}:\n{}", text::print(&program, Form::Short));
        }
    }

    #[test]
    fn evident_errors_are_counted() {
        for source in [
            "method main() { int x = \"a\"; }",
            "method main() { if (1) {} }",
            "method f(int x) {} method main() { f(null); }",
            "method f() -> int {}",
            "method main() { 1.missing(); }",
            "method main() { for (String s in <int>[]) {} }",
            "method main() { print(() {}); }",
            "class A { field int f; constructor() : super(); }",
            "class A { method m() {} } class B implements A {}",
        ] {
            assert_eq!(errors(&text::read(source).unwrap()), 1, "{source}");
        }
    }
}
