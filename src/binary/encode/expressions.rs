//! Expressions, but for those that use a receiver.

use super::Encoder;
use super::references::Group;
use crate::binary::tag::expr::*;
use crate::binary::tag::order;
use crate::kernel::{
    Arguments, Cast, Composite, Constant, Expr, ExprKind, LibraryRef, Symbol, Type, Usage, Variable,
};

impl Encoder<'_> {
    pub(super) fn expr(&mut self, expr: &Expr) {
        use ExprKind::*;
        if let Claimed { claims, operand } = &expr.kind {
            self.claims(claims, operand.access().map_or(Usage::Get, |(.., usage)| usage));
            return self.expr(operand);
        }
        match self.kept_tag() {
            Some(tag) if is_constant(tag) => return self.copy_node(),
            // The tree has only the operand of these.
            Some(tag @ (IN_FILE | REDIRECTING_FACTORY_INVOKE)) => {
                self.copy_node();
                if tag == REDIRECTING_FACTORY_INVOKE {
                    self.aside(|_| {});
                }
                return self.expr(expr);
            }
            _ => {}
        }
        match &expr.kind {
            Constant(self::Constant::Composite(_)) => self.constant_expr(expr),
            Constant(constant) => self.literal(constant, expr),
            VariableGet { .. } | VariableSet { .. } => self.variable_use(expr),
            StaticGet(_) | StaticSet { .. } | StaticInvoke { .. } | New { .. } => {
                self.static_use(expr);
            }
            Get { .. } | Set { .. } | Invoke { .. } | Equals { .. } | Call { .. } => {
                self.access(expr);
            }
            SuperGet(_) | SuperSet { .. } | SuperInvoke { .. } => self.super_access(expr),
            ListLiteral { .. } | SetLiteral { .. } | MapLiteral { .. } | RecordLiteral { .. } => {
                self.collection(expr);
            }
            VectorCreate(_) | VectorGet { .. } | VectorSet { .. } | VectorCopy(_) => {
                self.refuse("a vector");
            }
            ClosureCreate { .. } => self.refuse("`MakeClosure`"),
            _ => self.other_expression(expr),
        }
    }

    pub(super) fn exprs(&mut self, exprs: &[Expr]) {
        self.list(exprs, Self::expr);
    }

    pub(super) fn annotations(&mut self, annotations: &[Expr]) {
        self.list(annotations, Self::constant_expr);
    }

    /// An expression in a place where the VM takes no literal, only an entry of the table.
    pub(super) fn constant_expr(&mut self, expr: &Expr) {
        let (ExprKind::Constant(constant), false) = (&expr.kind, self.is_kept()) else {
            return self.expr(expr);
        };
        self.start(CONSTANT, expr);
        self.ty(&self.type_of(expr));
        self.constant(constant);
    }

    /// A tag, and the aside that follows it.
    fn copy_node(&mut self) {
        (0..2).for_each(|_| self.aside(|_| {}));
    }

    /// Writes the tag and the offset, and gives the tag.
    pub(super) fn start(&mut self, derived: u8, expr: &Expr) -> u8 {
        let tag = self.tag(derived);
        self.offset(expr.position);
        tag
    }

    pub(super) fn literal(&mut self, constant: &Constant, expr: &Expr) {
        const SHORT_INTS: std::ops::Range<i64> = LEAST_SHORT_INT..LEAST_SHORT_INT + 8;
        let tag = match *constant {
            Constant::Bool(true) => TRUE,
            Constant::Bool(false) => FALSE,
            Constant::Int(value) if SHORT_INTS.contains(&value) => {
                SHORT_INT + (value - LEAST_SHORT_INT) as u8
            }
            Constant::Int(value) if value.unsigned_abs() >= 1 << 30 => BIG_INT,
            Constant::Int(0..) => POSITIVE_INT,
            Constant::Int(_) => NEGATIVE_INT,
            Constant::Double(_) => DOUBLE,
            Constant::String(_) => STRING,
            Constant::Null | Constant::Composite(_) => NULL,
        };
        match (self.start(tag, expr), constant) {
            (BIG_INT, Constant::Int(value)) => self.text(&value.to_string()),
            (POSITIVE_INT | NEGATIVE_INT, Constant::Int(value)) => {
                self.number(value.unsigned_abs() as usize);
            }
            (_, Constant::Double(value)) => self.out.extend(value.value().to_le_bytes()),
            (_, Constant::String(string)) => self.string(string),
            _ => {}
        }
    }

    /// The first eight variables have tags of their own.
    fn variable_use(&mut self, expr: &Expr) {
        let (variable, long, short) = match expr.kind {
            ExprKind::VariableGet { variable, promoted: Some(_) } => (variable, VARIABLE_GET, None),
            ExprKind::VariableGet { variable, .. } => {
                (variable, VARIABLE_GET, Some(SHORT_VARIABLE_GET))
            }
            ExprKind::VariableSet { variable, .. } => {
                (variable, VARIABLE_SET, Some(SHORT_VARIABLE_SET))
            }
            _ => return,
        };
        let index = self.index_of(variable).filter(|&index| index < 8);
        let tag = self.start(short.zip(index).map_or(long, |(tag, index)| tag + index as u8), expr);
        self.variable_reference(variable, tag == long);
        match &expr.kind {
            ExprKind::VariableSet { value, .. } => self.expr(value),
            ExprKind::VariableGet { promoted, .. } if tag == long => {
                self.optional(promoted.as_ref(), Self::ty);
            }
            _ => {}
        }
    }

    pub(super) fn index_of(&self, variable: Variable) -> Option<usize> {
        self.variables.iter().rposition(|local| local.variable == variable)
    }

    pub(super) fn variable_reference(&mut self, variable: Variable, has_index: bool) {
        let index = self.index_of(variable);
        self.index(index.map(|index| self.variables[index].offset), variable.name());
        index.filter(|_| has_index).into_iter().for_each(|index| self.number(index));
    }

    fn static_use(&mut self, expr: &Expr) {
        match &expr.kind {
            // The VM knows the tear-off of a static method only as a constant.
            ExprKind::StaticGet(target)
                if !self.is_kept() && self.is_in(*target, Group::Methods) =>
            {
                let tear_off = Expr::from(Constant::from(Composite::StaticTearOff(*target)));
                self.constant_expr(&tear_off.or_at(expr.position));
            }
            ExprKind::StaticGet(target) => {
                let is_method = self.start(STATIC_GET, expr) == STATIC_TEAR_OFF;
                self.member(*target, &[if is_method { Group::Methods } else { Group::Getters }]);
            }
            ExprKind::StaticSet { target, value } => {
                self.start(STATIC_SET, expr);
                self.member(*target, &[Group::Setters]);
                self.expr(value);
            }
            ExprKind::StaticInvoke { target, arguments } => {
                self.start(STATIC_INVOKE, expr);
                self.member(*target, &[Group::Factories, Group::Methods]);
                self.arguments(arguments);
            }
            ExprKind::New { constructor, .. }
                if constructor.class_ref() == Some(LibraryRef::internal().class("Unevaluated")) =>
            {
                let cause = "a constant has not been evaluated";
                self.fail(cause, "compile the program with an environment");
            }
            ExprKind::New { constructor, arguments, is_const } => {
                self.start(if *is_const { CONST_NEW } else { NEW }, expr);
                self.member(*constructor, &[Group::Constructors]);
                self.arguments(arguments);
            }
            _ => {}
        }
    }

    fn collection(&mut self, expr: &Expr) {
        match &expr.kind {
            ExprKind::ListLiteral { element_type, elements }
            | ExprKind::SetLiteral { element_type, elements } => {
                let is_list = matches!(expr.kind, ExprKind::ListLiteral { .. });
                self.start(if is_list { LIST } else { SET }, expr);
                self.ty(element_type);
                self.exprs(elements);
            }
            ExprKind::MapLiteral { key_type, value_type, entries } => {
                self.start(MAP, expr);
                self.ty(key_type);
                self.ty(value_type);
                self.list(entries, |it, (key, value)| {
                    it.expr(key);
                    it.expr(value);
                });
            }
            ExprKind::RecordLiteral { positional, named } => {
                if !named.is_sorted_by_key(|(name, _)| *name) {
                    self.refuse("a record whose named fields are not in alphabetical order");
                }
                self.start(RECORD, expr);
                self.exprs(positional);
                self.named(named);
                self.aside(|it| {
                    let positional = positional.iter().map(|value| it.type_of(value)).collect();
                    let named = named.iter().map(|(name, value)| (*name, it.type_of(value)));
                    it.ty(&super::types::record(positional, named.collect()));
                });
            }
            _ => {}
        }
    }

    fn other_expression(&mut self, expr: &Expr) {
        use ExprKind::*;
        match &expr.kind {
            This => _ = self.start(THIS, expr),
            Rethrow => _ = self.start(RETHROW, expr),
            IsNull(operand) => self.unary(EQUALS_NULL, operand, expr),
            Not(operand) => self.unary(NOT, operand, expr),
            NullCheck(operand) => self.unary(NULL_CHECK, operand, expr),
            Logical { left, operator, right } => {
                self.unary(LOGICAL, left, expr);
                self.one_of(order::LOGICAL_OPERATORS, *operator);
                self.expr(right);
            }
            Conditional { condition, then, otherwise, static_type } => {
                self.unary(CONDITIONAL, condition, expr);
                self.expr(then);
                self.expr(otherwise);
                let derived = (!self.is_kept()).then(|| self.type_of(expr));
                self.optional(static_type.as_ref().or(derived.as_ref()), Self::ty);
            }
            Is { operand, ty } => {
                self.unary(IS, operand, expr);
                self.ty(ty);
            }
            As { operand, ty, cast } => self.cast(operand, ty, *cast, expr),
            Concatenation(parts) => {
                self.start(CONCATENATION, expr);
                self.exprs(parts);
            }
            TypeLiteral(ty) => {
                self.start(TYPE_LITERAL, expr);
                self.ty(ty);
            }
            Function(function) => {
                self.closure_id(function);
                self.start(FUNCTION, expr);
                self.local_function(function, expr.position);
            }
            Instantiation { function, type_arguments } => {
                self.unary(INSTANTIATION, function, expr);
                self.types(type_arguments);
            }
            Let { declaration, body } => self.scoped(|it| {
                it.start(LET, expr);
                it.variable(declaration, super::statements::Role::Temporary);
                it.expr(body);
            }),
            Block { statements, value } => {
                self.start(BLOCK, expr);
                self.with_captures(|it| {
                    it.list(statements, Self::stmt);
                    it.expr(value);
                });
            }
            Throw(operand) => {
                self.start(THROW, expr);
                self.aside(|it| it.byte(0));
                self.expr(operand);
            }
            Await { operand, runtime_check } => {
                self.unary(AWAIT, operand, expr);
                self.optional(runtime_check.as_ref(), Self::ty);
            }
            LoadLibrary(prefix) => self.deferred_import(LOAD_LIBRARY, *prefix, expr),
            CheckLibraryIsLoaded(prefix) => {
                self.deferred_import(CHECK_LIBRARY_IS_LOADED, *prefix, expr);
            }
            Invalid { message, operand } => {
                self.start(INVALID, expr);
                self.text(message);
                self.optional(operand.as_deref(), Self::expr);
            }
            _ => {}
        }
    }

    /// Starts a node with its first operand.
    pub(super) fn unary(&mut self, tag: u8, operand: &Expr, expr: &Expr) {
        self.start(tag, expr);
        self.expr(operand);
    }

    fn cast(&mut self, operand: &Expr, ty: &Type, cast: Cast, expr: &Expr) {
        let Cast { is_type_error, is_covariance_check, is_for_dynamic, is_unchecked } = cast;
        self.tag(AS);
        self.required_offset(expr.position);
        self.flags([is_type_error, is_covariance_check, is_for_dynamic, is_unchecked]);
        self.expr(operand);
        self.ty(ty);
    }

    fn deferred_import(&mut self, tag: u8, prefix: Symbol, expr: &Expr) {
        self.start(tag, expr);
        let index = self.prefixes.iter().position(|&it| it == prefix.as_str());
        self.index(index, format_args!("the deferred import {prefix}"));
    }

    pub(super) fn arguments(&mut self, arguments: &Arguments) {
        self.number(arguments.positional.len() + arguments.named.len());
        self.types(&arguments.types);
        self.exprs(&arguments.positional);
        self.named(&arguments.named);
    }

    fn named(&mut self, named: &[(Symbol, Expr)]) {
        self.list(named, |it, (name, value)| {
            it.symbol(*name);
            it.expr(value);
        });
    }
}
