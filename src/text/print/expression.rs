//! Expressions, with the parentheses that they need.

use super::{ANGLES, BRACES, BRACKETS, PARENTHESES, Printer};
use crate::kernel::{
    Arguments, Cast, Composite, Constant, Dispatch, Expr, ExprKind, LogicalOperator, Selector, Type,
};
use crate::text::spelling::{CLAIMED, DeclaredTypes, Precedence};

impl Printer {
    pub(super) fn expression(&mut self, expr: &Expr) {
        self.operand(expr, Precedence::Any);
    }

    fn operand(&mut self, expr: &Expr, needed: Precedence) {
        let start = self.out.len();
        if self.bare(expr) < needed {
            self.parenthesize_from(start);
        }
    }

    /// Writes the expression, and returns how tightly what it wrote binds.
    fn bare(&mut self, expr: &Expr) -> Precedence {
        use ExprKind::*;
        match &expr.kind {
            Constant(constant) => return self.constant_operand(constant),
            Invoke { receiver, selector, arguments } => {
                return self.invocation(receiver, selector, arguments);
            }
            Equals { left, selector, right } => return self.equality(left, "==", selector, right),
            IsNull(operand) => return self.infix(operand, "==", &Expr::null()),
            Not(operand) => return self.negation(operand),
            Logical { left, operator, right } => {
                return self.infix(
                    left,
                    if *operator == LogicalOperator::And { "&&" } else { "||" },
                    right,
                );
            }
            Is { operand, ty } => return self.type_operator(operand, " is", ty),
            As { operand, ty, cast } => return self.type_operator(operand, &self.cast(*cast), ty),
            _ if self.open_ended(expr) => return Precedence::Any,
            _ => self.closed(expr),
        }
        Precedence::Postfix
    }

    /// Writes the expression if it is of a kind that takes all that follows it.
    fn open_ended(&mut self, expr: &Expr) -> bool {
        use ExprKind::*;
        let assigned = match &expr.kind {
            VariableSet { variable, value } => {
                self.variable(*variable);
                value
            }
            StaticSet { target, value } => {
                self.member_reference(*target);
                value
            }
            Set { receiver, selector, value } => {
                self.access(receiver, selector);
                value
            }
            SuperSet { selector, value } => {
                self.super_access(selector);
                value
            }
            VectorSet { vector, index, value } => {
                self.vector_element(vector, *index);
                value
            }
            _ => return self.keyword_expression(expr),
        };
        self.write(" = ");
        self.expression(assigned);
        true
    }

    fn keyword_expression(&mut self, expr: &Expr) -> bool {
        use ExprKind::*;
        match &expr.kind {
            Conditional { condition, then, otherwise, static_type } => {
                self.operand(condition, Precedence::Or);
                self.write(" ?");
                self.static_type(static_type.as_ref());
                self.write(" ");
                self.expression(then);
                self.write(" : ");
                self.expression(otherwise);
            }
            Function(function) => self.scoped(|printer| printer.function_expression(function)),
            Let { declaration, body } => self.scoped(|printer| {
                printer.write("let ");
                printer.declaration(declaration, false);
                printer.write(" in ");
                printer.expression(body);
            }),
            Block { statements, value } => self.scoped(|printer| {
                printer.write("block ");
                printer.statements(statements);
                printer.write(" => ");
                printer.expression(value);
            }),
            Throw(exception) => {
                self.write("throw ");
                self.expression(exception);
            }
            Await { operand, runtime_check } => {
                self.write("await ");
                self.operand(operand, Precedence::Prefix);
                runtime_check.iter().for_each(|ty| self.type_comment("runtimeCheckType= ", ty));
            }
            _ => return false,
        }
        true
    }

    /// The expressions that can be a receiver as they are.
    fn closed(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            VariableGet { variable, promoted } => {
                self.variable(*variable);
                self.static_type(promoted.as_ref());
            }
            This => self.write("this"),
            Rethrow => self.write("rethrow"),
            StaticGet(target) => self.member_reference(*target),
            StaticInvoke { target, arguments } => {
                self.callee(*target);
                self.arguments(arguments);
            }
            Get { receiver, selector } => {
                self.access(receiver, selector);
                self.static_type(selector.static_type.as_ref());
            }
            SuperGet(selector) => self.super_access(selector),
            SuperInvoke { selector, arguments } => {
                self.super_access(selector);
                self.arguments(arguments);
            }
            Call { callee, arguments, static_type } => {
                self.call(callee, arguments, static_type.as_ref())
            }
            New { constructor, arguments, is_const } => {
                self.write(if *is_const { "const " } else { "new " });
                self.callee(*constructor);
                self.arguments(arguments);
            }
            NullCheck(operand) => {
                self.operand(operand, Precedence::Postfix);
                self.write("!");
            }
            Concatenation(parts) => self.concatenation(parts),
            TypeLiteral(ty @ Type::Extension(..)) if self.is_short() => {
                self.expression(&TypeLiteral(ty.erased()).into());
            }
            TypeLiteral(ty) if matches!(ty, Type::Parameter(..)) || self.is_named_plainly(ty) => {
                self.ty(ty)
            }
            TypeLiteral(ty) => self.enclosed(["TypeLiteral(", ")"], [ty], Self::ty),
            ListLiteral { element_type, elements } | SetLiteral { element_type, elements } => {
                let is_list = matches!(expr.kind, ListLiteral { .. });
                self.enclosed(ANGLES, [element_type], Self::ty);
                self.enclosed(if is_list { BRACKETS } else { BRACES }, elements, Self::expression);
            }
            MapLiteral { key_type, value_type, entries } => {
                self.map([key_type, value_type], entries, Self::expression)
            }
            RecordLiteral { positional, named } => self.record(positional, named, Self::expression),
            Instantiation { function, type_arguments } => {
                self.operand(function, Precedence::Postfix);
                self.enclosed(ANGLES, type_arguments, Self::ty);
            }
            LoadLibrary(prefix) => self.show(format_args!("LoadLibrary({prefix})")),
            CheckLibraryIsLoaded(prefix) => {
                self.show(format_args!("CheckLibraryIsLoaded({prefix})"))
            }
            VectorCreate(length) => self.show(format_args!("MakeVector({length})")),
            VectorGet { vector, index } => self.vector_element(vector, *index),
            VectorCopy(vector) => {
                self.enclosed(["CopyVector(", ")"], [&**vector], Self::expression)
            }
            ClosureCreate { function, context, ty, type_arguments } => {
                self.enclosed(
                    ["MakeClosure<", ">("],
                    [ty].into_iter().chain(type_arguments),
                    Self::ty,
                );
                self.member_reference(*function);
                self.enclosed([", ", ")"], [&**context], Self::expression);
            }
            Claimed { claims, operand } if !claims.is_empty() => {
                self.show(format_args!("{CLAIMED}("));
                self.claims(claims);
                self.enclosed(["", ")"], [&**operand], Self::expression);
            }
            Claimed { operand, .. } => self.operand(operand, Precedence::Postfix),
            // The operand never runs, and an `in` after the message could be taken for its start.
            Invalid { message, .. } => {
                self.write("(invalid-expression ");
                self.quoted(&message.encode_utf16().collect::<Vec<_>>());
                self.write(")");
            }
            _ => self.enclosed(PARENTHESES, [expr], Self::expression),
        }
    }

    fn constant_operand(&mut self, constant: &Constant) -> Precedence {
        let start = self.out.len();
        self.constant(constant);
        match constant {
            Constant::Int(_) | Constant::Double(_) if self.out[start..].starts_with('-') => {
                Precedence::Prefix
            }
            Constant::Composite(composite) if self.is_inline(constant) => match **composite {
                Composite::List { .. } | Composite::Set { .. } | Composite::Map { .. } => {
                    Precedence::Postfix
                }
                _ => Precedence::Prefix,
            },
            _ => Precedence::Postfix,
        }
    }

    fn concatenation(&mut self, parts: &[Expr]) {
        self.write("\"");
        for part in parts {
            match &part.kind {
                ExprKind::Constant(Constant::String(text)) => self.escaped(text.units()),
                _ => self.enclosed(["${", "}"], [part], Self::expression),
            }
        }
        self.write("\"");
    }

    fn static_type(&mut self, ty: Option<&Type>) {
        if let Some(ty) = ty.filter(|_| !self.is_short()) {
            self.enclosed(BRACES, [ty], Self::ty);
        }
    }

    /// Whether the selector is written as a bare name or operator.
    fn is_plain(&self, selector: &Selector) -> bool {
        matches!(selector.dispatch, Dispatch::Interface(target) if target.is_none() || !self.shows_target(selector))
    }

    /// Flags can only stand after a target.
    fn shows_target(&self, selector: &Selector) -> bool {
        !self.is_short() || selector.is_invariant || selector.is_bounds_safe
    }

    fn access(&mut self, receiver: &Expr, selector: &Selector) {
        let start = self.out.len();
        self.operand(receiver, Precedence::Postfix);
        // Before a bare name, such a static type would make the access dynamic.
        if self.is_plain(selector)
            && ["{dynamic}", "{Never}"].iter().any(|it| self.out.ends_with(it))
        {
            self.parenthesize_from(start);
        }
        self.selector(selector);
    }

    fn super_access(&mut self, selector: &Selector) {
        self.write("super");
        self.selector(selector);
    }

    fn selector(&mut self, selector: &Selector) {
        self.write(if selector.dispatch == Dispatch::Dynamic { "{dynamic}." } else { "." });
        match selector.dispatch {
            Dispatch::Direct(target) => {
                self.enclosed(["{=", "}"], [target], Self::member_reference)
            }
            Dispatch::Interface(Some(target))
                if self.shows_target(selector) && target.name == selector.name =>
            {
                self.enclosed(BRACES, [target], Self::member_reference);
                self.write(match (selector.is_invariant, selector.is_bounds_safe) {
                    (true, true) => "{Invariant,BoundsSafe}",
                    (true, false) => "{Invariant}",
                    (false, true) => "{BoundsSafe}",
                    (false, false) => "",
                });
            }
            _ => self.name(selector.name),
        }
    }

    fn invocation(
        &mut self,
        receiver: &Expr,
        selector: &Selector,
        arguments: &Arguments,
    ) -> Precedence {
        let is_operator =
            self.is_plain(selector) && arguments.types.is_empty() && arguments.named.is_empty();
        let is_indexed = is_operator && !self.is_vector(receiver);
        match (selector.name.text.as_str(), &arguments.positional[..]) {
            (name, [right])
                if is_operator
                    && name != "as"
                    && name != "is"
                    && Precedence::of_operator(name).is_some() =>
            {
                return self.infix(receiver, name, right);
            }
            // A minus before a number would be read as its sign.
            (name @ ("unary-" | "~"), []) if is_operator && !starts_with_constant(receiver) => {
                self.write(name.trim_start_matches("unary"));
                self.operand(receiver, Precedence::Postfix);
                return Precedence::Prefix;
            }
            ("[]", [index]) if is_indexed => self.indexed(receiver, index),
            ("[]=", [index, value]) if is_indexed => {
                self.indexed(receiver, index);
                self.write(" = ");
                self.expression(value);
                return Precedence::Any;
            }
            _ => {
                self.access(receiver, selector);
                self.arguments(arguments);
                self.static_type(selector.static_type.as_ref());
            }
        }
        Precedence::Postfix
    }

    fn indexed(&mut self, receiver: &Expr, index: &Expr) {
        self.operand(receiver, Precedence::Postfix);
        self.enclosed(BRACKETS, [index], Self::expression);
    }

    fn vector_element(&mut self, vector: &Expr, index: usize) {
        self.operand(vector, Precedence::Postfix);
        self.write(if self.is_vector(vector) { "" } else { "{Vector}" });
        self.show(format_args!("[{index}]"));
    }

    fn infix(&mut self, left: &Expr, operator: &str, right: &Expr) -> Precedence {
        let (own, tighter) =
            Precedence::of_operator(operator).unwrap_or((Precedence::Any, Precedence::Postfix));
        let is_chained = !matches!(own, Precedence::Equality | Precedence::Relational);
        self.operand(left, if is_chained { own } else { tighter });
        self.show(format_args!(" {operator} "));
        self.operand(right, tighter);
        own
    }

    fn equality(
        &mut self,
        left: &Expr,
        operator: &str,
        selector: &Selector,
        right: &Expr,
    ) -> Precedence {
        match selector.dispatch {
            _ if self.is_plain(selector) => self.infix(left, operator, right),
            Dispatch::Interface(Some(target)) => {
                self.operand(left, Precedence::Relational);
                self.enclosed([" =={", "}"], [target], Self::member_reference);
                self.static_type(selector.static_type.as_ref());
                self.write(" ");
                self.operand(right, Precedence::Relational);
                Precedence::Equality
            }
            _ => {
                self.access(left, selector);
                self.enclosed(PARENTHESES, [right], Self::expression);
                Precedence::Postfix
            }
        }
    }

    fn negation(&mut self, operand: &Expr) -> Precedence {
        match &operand.kind {
            ExprKind::IsNull(left) if self.is_short() => self.infix(left, "!=", &Expr::null()),
            ExprKind::Equals { left, selector, right }
                if self.is_short() && self.is_plain(selector) =>
            {
                self.equality(left, "!=", selector, right)
            }
            _ => {
                self.write("!");
                self.operand(operand, Precedence::Prefix);
                Precedence::Prefix
            }
        }
    }

    fn type_operator(&mut self, operand: &Expr, operator: &str, ty: &Type) -> Precedence {
        self.operand(operand, Precedence::BitwiseOr);
        self.show(format_args!("{operator} "));
        self.ty(ty);
        Precedence::Relational
    }

    fn cast(&self, cast: Cast) -> String {
        let flags = [
            (cast.is_type_error, "TypeError"),
            (cast.is_covariance_check && !self.is_short(), "CovarianceCheck"),
            (cast.is_for_dynamic && !self.is_short(), "ForDynamic"),
            (cast.is_unchecked, "Unchecked"),
        ];
        let flags: Vec<_> =
            flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).collect();
        if flags.is_empty() { " as".into() } else { format!(" as{{{}}}", flags.join(",")) }
    }

    /// Without a signature, the call of a value would be read as a dynamic one.
    fn call(&mut self, callee: &Expr, arguments: &Arguments, signature: Option<&Type>) {
        let is_plain = matches!(callee.kind, ExprKind::VariableGet { promoted: None, .. })
            || self.is_short() && matches!(callee.kind, ExprKind::VariableGet { .. });
        self.enclosed(if is_plain { ["", ""] } else { PARENTHESES }, [callee], Self::expression);
        self.arguments(arguments);
        if !self.is_short() || self.is_called_dynamically(callee) {
            let unknown =
                Type::function(vec![Type::Dynamic; arguments.positional.len()], Type::Dynamic);
            let signature =
                signature.filter(|it| matches!(it, Type::Function(..)) && !self.is_short());
            self.enclosed(BRACES, [signature.unwrap_or(&unknown)], Self::ty);
        }
    }

    pub(super) fn arguments(&mut self, arguments: &Arguments) {
        self.type_arguments(&arguments.types);
        self.write("(");
        self.list(&arguments.positional, Self::expression);
        for named in &arguments.named {
            self.comma_unless_first();
            self.named(named, Self::expression);
        }
        self.write(")");
    }
}

fn starts_with_constant(mut expr: &Expr) -> bool {
    use ExprKind::*;
    while let Get { receiver: first, .. } | Invoke { receiver: first, .. } | NullCheck(first) =
        &expr.kind
    {
        expr = first;
    }
    matches!(expr.kind, Constant(_))
}
