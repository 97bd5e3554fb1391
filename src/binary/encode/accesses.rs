//! Uses of a receiver, and calls of a function value. The tree has one node for each use, and the
//! format one for each kind of receiver and of member.

use super::Encoder;
use super::references::Group;
use super::statements::Role;
use crate::binary::format::Change;
use crate::binary::tag::expr::*;
use crate::kernel::{
    Arguments, ClassRef, Dispatch, Expr, ExprKind, MemberRef, Selector, Type, Usage,
};

/// The kinds of an instance access, and of the call of a function.
const ON_ANY_OBJECT: u8 = 1;
const HAS_SIGNATURE: u8 = 1;

/// An access as the format has it.
struct Form {
    tag: u8,
    target: Option<MemberRef>,
    /// Of the result, or the signature of the call.
    ty: Type,
}

impl Encoder<'_> {
    pub(super) fn access(&mut self, expr: &Expr) {
        let Some((Some(receiver), selector, usage)) = expr.access() else { return self.call(expr) };
        let Form { tag, target, ty } = match self.kept_tag() {
            Some(tag) => {
                let ty = selector.static_type.clone().unwrap_or_default();
                Form { tag, target: selector.target(), ty }
            }
            None => self.form(expr, receiver, selector, usage),
        };
        match (tag, &expr.kind) {
            (FUNCTION_CALL, ExprKind::Invoke { arguments, .. }) => {
                self.function_call(expr, receiver, arguments, &ty);
            }
            (FUNCTION_TEAR_OFF, _) => self.unary(tag, receiver, expr),
            (RECORD_INDEX_GET | RECORD_NAME_GET, _) => {
                self.unary(tag, receiver, expr);
                self.aside(|it| it.ty(&ty));
                match record_index(selector).filter(|_| tag == RECORD_INDEX_GET) {
                    Some(index) => self.number(index),
                    None => self.symbol(selector.name.text),
                }
            }
            (_, ExprKind::Equals { right, .. }) => {
                self.unary(EQUALS, receiver, expr);
                self.expr(right);
                self.ty(&ty);
                self.interface_target(target, usage);
            }
            _ => self.member_access(expr, receiver, selector, usage, Form { tag, target, ty }),
        }
    }

    fn member_access(
        &mut self,
        expr: &Expr,
        receiver: &Expr,
        selector: &Selector,
        usage: Usage,
        Form { tag, target, ty }: Form,
    ) {
        self.tag(tag);
        self.aside(|it| {
            let is_of_object = target.and_then(MemberRef::class_ref) == Some(ClassRef::object());
            let may_be_null = || !it.typing.is_subtype(&it.type_of(receiver), &Type::object());
            it.byte(if is_of_object && may_be_null() { ON_ANY_OBJECT } else { 0 });
        });
        match tag {
            DYNAMIC_INVOKE => self.aside(|it| it.byte(0)),
            INSTANCE_INVOKE | GETTER_INVOKE => {
                self.aside(|it| it.flags([selector.is_invariant, selector.is_bounds_safe]));
            }
            _ => {}
        }
        self.offset(expr.position);
        self.expr(receiver);
        self.name(selector.name);
        self.operands(expr);
        if matches!(tag, DYNAMIC_GET | DYNAMIC_SET | DYNAMIC_INVOKE) {
            return;
        }
        if usage == Usage::Get {
            self.ty(&ty);
        }
        if tag == INSTANCE_INVOKE {
            self.aside_given(Change::CallResultType, |it| it.ty(&it.type_of(expr)));
        }
        self.interface_target(target, usage);
    }

    /// What an access has besides its receiver.
    fn operands(&mut self, access: &Expr) {
        match &access.kind {
            ExprKind::Set { value, .. } | ExprKind::SuperSet { value, .. } => self.expr(value),
            _ => access.arguments().into_iter().for_each(|arguments| self.arguments(arguments)),
        }
    }

    /// An access whose member cannot be told becomes a dynamic one, which finds the same member.
    fn form(&mut self, expr: &Expr, receiver: &Expr, selector: &Selector, usage: Usage) -> Form {
        let untargeted = |tag, ty| Form { tag, target: None, ty };
        if let Dispatch::Direct(target) = selector.dispatch {
            self.refuse(format_args!("the direct access `{{={target}}}`"));
        }
        let target = self.target_of(expr, selector, usage);
        let is_method = target.is_some_and(|it| self.is_method(it, expr));
        let signature = || {
            let recorded = expr.recorded_signature().cloned();
            recorded.or_else(|| self.typing.signature_of(expr)).map(Type::from)
        };
        let receiver = || self.typing.resolved(&self.type_of(receiver));
        let is_call = || selector.name == "call".into() && is_function(&receiver());
        match (&expr.kind, target) {
            (ExprKind::Equals { .. }, _) => Form {
                tag: EQUALS,
                target: target.or_else(|| Some(ClassRef::object().member("=="))),
                ty: signature()
                    .unwrap_or_else(|| Type::function(vec![Type::object()], Type::bool())),
            },
            (ExprKind::Set { .. }, Some(_)) => {
                Form { tag: INSTANCE_SET, target, ty: Type::Dynamic }
            }
            (ExprKind::Set { .. }, None) => untargeted(DYNAMIC_SET, Type::Dynamic),
            (ExprKind::Get { .. }, Some(_)) => {
                let tag = if is_method { INSTANCE_TEAR_OFF } else { INSTANCE_GET };
                Form { tag, target, ty: self.type_of(expr) }
            }
            (ExprKind::Get { .. }, None) => match receiver() {
                _ if self.typing.resolve(expr).is_none() => untargeted(DYNAMIC_GET, Type::Dynamic),
                Type::Record(record, mark) => {
                    let is_named = record.named.iter().any(|it| it.0 == selector.name.text);
                    let tag = if is_named { RECORD_NAME_GET } else { RECORD_INDEX_GET };
                    untargeted(tag, Type::Record(record, mark))
                }
                _ => untargeted(FUNCTION_TEAR_OFF, Type::Dynamic),
            },
            _ => match signature() {
                Some(ty) if is_method => Form { tag: INSTANCE_INVOKE, target, ty },
                ty if is_call() => untargeted(FUNCTION_CALL, ty.unwrap_or_default()),
                _ => untargeted(DYNAMIC_INVOKE, Type::Dynamic),
            },
        }
    }

    /// Text may name none, or one that another platform declares in another class.
    fn target_of(&self, access: &Expr, selector: &Selector, usage: Usage) -> Option<MemberRef> {
        let is_declared = |it: &MemberRef| self.context.hierarchy.member(*it, usage).is_some();
        let named = selector.target();
        named.filter(is_declared).or_else(|| self.typing.resolve(access)?.target).or(named)
    }

    /// A target that is not at hand is taken for what its use suggests.
    fn is_method(&self, target: MemberRef, access: &Expr) -> bool {
        match self.context.hierarchy.member(target, Usage::Get) {
            Some(member) => Group::of(member) == Group::Methods,
            None => access.arguments().is_some(),
        }
    }

    fn call(&mut self, expr: &Expr) {
        let ExprKind::Call { callee, arguments, static_type } = &expr.kind else { return };
        let derived = || self.typing.signature_of(expr).map(Type::from);
        let signature = static_type.clone().or_else(derived).unwrap_or_default();
        let is_local = |variable| match self.kept_tag() {
            Some(tag) => tag == LOCAL_FUNCTION_CALL,
            None => {
                let role = self.index_of(variable).map(|index| self.variables[index].role);
                role == Some(Role::Function) && matches!(signature, Type::Function(..))
            }
        };
        match callee.kind {
            ExprKind::VariableGet { variable, .. } if is_local(variable) => {
                self.start(LOCAL_FUNCTION_CALL, expr);
                self.variable_reference(variable, true);
                self.arguments(arguments);
                self.ty(&signature);
            }
            _ => self.function_call(expr, callee, arguments, &signature),
        }
    }

    /// The signature is `dynamic` if the callee is a mere `Function`.
    fn function_call(
        &mut self,
        call: &Expr,
        callee: &Expr,
        arguments: &Arguments,
        signature: &Type,
    ) {
        self.tag(FUNCTION_CALL);
        self.aside(|it| it.byte(if *signature == Type::Dynamic { 0 } else { HAS_SIGNATURE }));
        self.offset(call.position);
        self.expr(callee);
        self.arguments(arguments);
        self.aside(|it| it.ty(signature));
    }

    pub(super) fn super_access(&mut self, expr: &Expr) {
        let Some((_, selector, usage)) = expr.access() else { return };
        let tag = match expr.kind {
            ExprKind::SuperGet(_) => SUPER_GET,
            ExprKind::SuperSet { .. } => SUPER_SET,
            _ => SUPER_INVOKE,
        };
        let target =
            if self.is_kept() { selector.target() } else { self.target_of(expr, selector, usage) };
        if target.is_none() && !self.is_kept() {
            self.refuse(format_args!("`super.{}`, which no superclass declares", selector.name));
        }
        self.start(tag, expr);
        self.aside_given(Change::SuperReceiver, |it| it.expr(&Expr::this().or_at(expr.position)));
        self.name(selector.name);
        self.operands(expr);
        self.interface_target(target, usage);
    }
}

fn is_function(ty: &Type) -> bool {
    matches!(ty, Type::Function(..)) || *ty == Type::core("Function", [])
}

fn record_index(selector: &Selector) -> Option<usize> {
    selector.name.text.as_str().strip_prefix('$')?.parse::<usize>().ok()?.checked_sub(1)
}
