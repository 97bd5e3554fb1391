//! Expressions.

use super::Decoder;
use crate::binary::error::Result;
use crate::binary::format::Change;
use crate::binary::tag::expr::*;
use crate::binary::tag::order;
use crate::kernel::{
    Arguments, Cast, Composite, Constant, Dispatch, Expr, ExprKind, LibraryRef, Name, Selector,
    Symbol, Type, Variable,
};

impl Decoder<'_> {
    pub(super) fn expr(&mut self) -> Result<Expr> {
        let claims = self.claims_at(self.cursor.at);
        self.nested(|it| {
            let (node, tag) = (it.cursor.at, it.tag()?);
            let kind = match is_constant(tag) {
                true => it.aside(|it| it.expression(node, tag))?,
                false => it.expression(node, tag)?,
            };
            Ok(Expr { kind, position: it.position }.claimed(claims))
        })
    }

    pub(super) fn exprs(&mut self) -> Result<Vec<Expr>> {
        self.list(Self::expr)
    }

    pub(super) fn annotations(&mut self) -> Result<Vec<Expr>> {
        self.exprs()
    }

    fn operand(&mut self) -> Result<Box<Expr>> {
        self.expr().map(Box::new)
    }

    /// Each family has a function of its own, which keeps the frames of the recursion small.
    fn expression(&mut self, node: usize, tag: u8) -> Result<ExprKind> {
        match tag {
            FUNCTION => {
                self.offset()?;
                self.local_function(node).map(ExprKind::Function)
            }
            GETTER_INVOKE | INSTANCE_GET..=FUNCTION_CALL => self.access(tag),
            CHECK_LIBRARY_IS_LOADED
            | LOAD_LIBRARY
            | NOT..=CONDITIONAL
            | STRING..=THIS
            | INSTANTIATION..=BIG_INT
            | BLOCK
            | TYPEDEF_TEAR_OFF
            | SHORT_INT..SHORT_END => {
                self.given(Change::ExpressionOffsets, Self::offset)?;
                self.placed_late(tag)
            }
            IN_FILE => {
                self.aside(|it| it.file().and_then(|_| it.offset()))?;
                Ok(self.expr()?.kind)
            }
            _ => {
                self.offset()?;
                match tag {
                    VARIABLE_GET
                    | VARIABLE_SET
                    | LOCAL_FUNCTION_CALL
                    | SHORT_VARIABLE_GET..SHORT_INT => self.variable_use(tag),
                    ABSTRACT_SUPER_GET..=SUPER_SET | ABSTRACT_SUPER_INVOKE | SUPER_INVOKE => {
                        self.super_access(tag)
                    }
                    LIST
                    | MAP
                    | CONST_LIST
                    | CONST_MAP
                    | RECORD
                    | CONST_RECORD
                    | SET..=INSTANCE_CREATION => self.collection(tag),
                    _ => self.other_expression(tag),
                }
            }
        }
    }

    /// The expressions that have no offset in the oldest formats.
    fn placed_late(&mut self, tag: u8) -> Result<ExprKind> {
        let constant = match tag {
            CHECK_LIBRARY_IS_LOADED => return self.prefix().map(ExprKind::CheckLibraryIsLoaded),
            LOAD_LIBRARY => return self.prefix().map(ExprKind::LoadLibrary),
            NOT => return self.operand().map(ExprKind::Not),
            LOGICAL => {
                let (left, operator) =
                    (self.operand()?, self.one_of(order::LOGICAL_OPERATORS, "operator")?);
                return Ok(ExprKind::Logical { left, operator, right: self.operand()? });
            }
            CONDITIONAL => {
                let (condition, then, otherwise) =
                    (self.operand()?, self.operand()?, self.operand()?);
                let static_type = self.optional(Self::ty)?;
                return Ok(ExprKind::Conditional { condition, then, otherwise, static_type });
            }
            TYPE_LITERAL => return self.ty().map(ExprKind::TypeLiteral),
            THIS => return Ok(ExprKind::This),
            INSTANTIATION => {
                let function = self.operand()?;
                return Ok(ExprKind::Instantiation { function, type_arguments: self.types()? });
            }
            BLOCK => {
                return self.with_captures(|it| {
                    Ok(ExprKind::Block { statements: it.list(Self::stmt)?, value: it.operand()? })
                });
            }
            TYPEDEF_TEAR_OFF => return self.scoped(Self::typedef_tear_off),
            STRING => Constant::String(self.string()?),
            DOUBLE => self.double()?,
            TRUE | FALSE => Constant::Bool(tag == TRUE),
            NULL => Constant::Null,
            SYMBOL => Composite::Symbol(Name { text: self.symbol()?, library: None }).into(),
            POSITIVE_INT => Constant::Int(self.number()? as i64),
            NEGATIVE_INT => Constant::Int(-(self.number()? as i64)),
            BIG_INT => match self.string()?.to_string().parse::<i128>() {
                Ok(value) => Constant::Int(value as i64),
                Err(_) => return self.cursor.corrupt("an integer is malformed"),
            },
            _ => Constant::Int(i64::from(tag - SHORT_INT) + LEAST_SHORT_INT),
        };
        Ok(ExprKind::Constant(constant))
    }

    fn other_expression(&mut self, tag: u8) -> Result<ExprKind> {
        Ok(match tag {
            EQUALS_NULL => ExprKind::IsNull(self.operand()?),
            EQUALS => {
                let (left, right, signature) = (self.operand()?, self.operand()?, self.ty()?);
                let selector = self.targeted(Name::from("=="), Some(signature))?;
                ExprKind::Equals { left, selector, right }
            }
            STATIC_TEAR_OFF | STATIC_GET => ExprKind::StaticGet(self.member()?),
            CONST_STATIC_INVOKE | STATIC_INVOKE => {
                ExprKind::StaticInvoke { target: self.member()?, arguments: self.arguments()? }
            }
            INVALID => ExprKind::Invalid {
                message: self.string()?.to_string(),
                operand: self.optional(Self::operand)?,
            },
            STATIC_SET => ExprKind::StaticSet { target: self.member()?, value: self.operand()? },
            NEW | CONST_NEW => {
                let (constructor, arguments) = (self.member()?, self.arguments()?);
                ExprKind::New { constructor, arguments, is_const: tag == CONST_NEW }
            }
            CONCATENATION => ExprKind::Concatenation(self.exprs()?),
            IS => {
                if !self.has(Change::NoIsFlags) {
                    self.byte()?;
                }
                ExprKind::Is { operand: self.operand()?, ty: self.ty()? }
            }
            AS => {
                let cast = self.cast()?;
                ExprKind::As { operand: self.operand()?, ty: self.ty()?, cast }
            }
            RETHROW => ExprKind::Rethrow,
            THROW => {
                self.given(Change::ThrowFlags, |it| it.aside(Self::byte))?;
                ExprKind::Throw(self.operand()?)
            }
            AWAIT => ExprKind::Await {
                operand: self.operand()?,
                runtime_check: self.optional(Self::ty)?,
            },
            LET => self.scoped(|it| {
                Ok(ExprKind::Let { declaration: it.variable()?.into(), body: it.operand()? })
            })?,
            CONSTRUCTOR_TEAR_OFF | REDIRECTING_FACTORY_TEAR_OFF => {
                ExprKind::Constant(Composite::ConstructorTearOff(self.member()?).into())
            }
            RECORD_INDEX_GET | RECORD_NAME_GET => self.record_get(tag)?,
            CONSTANT | CONSTANT_IN_FILE => {
                if tag == CONSTANT_IN_FILE {
                    self.number()?;
                }
                let _static_type = self.ty()?;
                self.table_entry()?
            }
            NULL_CHECK => ExprKind::NullCheck(self.operand()?),
            FUNCTION_TEAR_OFF => self.expr()?.get("call").kind,
            REDIRECTING_FACTORY_INVOKE => {
                let _redirecting_factory = self.aside(Self::member)?;
                self.expr()?.kind
            }
            _ => return self.unknown(tag, "expression"),
        })
    }

    /// A back end finds a named field by the record type that the read names.
    fn record_get(&mut self, tag: u8) -> Result<ExprKind> {
        let (receiver, Type::Record(record, _)) = (self.expr()?, self.aside(Self::ty)?) else {
            return self.cursor.corrupt("a record's field is read from another type");
        };
        let text = match tag {
            RECORD_INDEX_GET => Symbol::new(&format!("${}", self.number()? + 1)),
            _ => self.symbol()?,
        };
        let mut selector = Selector::from(Name { text, library: None });
        selector.static_type = record.field(selector.name).cloned();
        if tag == RECORD_NAME_GET {
            let index = record.named.iter().position(|(name, _)| *name == text);
            selector.record_index =
                Some(index.map_or(u32::MAX, |it| (record.positional.len() + it) as u32));
        }
        Ok(receiver.get(selector).kind)
    }

    fn cast(&mut self) -> Result<Cast> {
        let flags = self.component.format.without_null_safety(self.byte()?.into(), 3);
        let [is_type_error, is_covariance_check, is_for_dynamic, is_unchecked] =
            [0, 1, 2, 3].map(|bit| flags & 1 << bit != 0);
        Ok(Cast { is_type_error, is_covariance_check, is_for_dynamic, is_unchecked })
    }

    fn prefix(&mut self) -> Result<Symbol> {
        let index = self.number()?;
        self.in_scope(&self.prefixes, index, "import")
    }

    fn typedef_tear_off(&mut self) -> Result<ExprKind> {
        let (parameters, function) = (self.type_parameters()?, self.expr()?);
        let type_arguments = self.types()?;
        let ExprKind::Constant(function) = function.kind else {
            return self.cursor.corrupt("a typedef tears off no constructor");
        };
        let tear_off = Composite::TypedefTearOff { parameters, function, type_arguments };
        Ok(ExprKind::Constant(tear_off.into()))
    }

    /// The first eight variables have tags of their own.
    fn variable_use(&mut self, tag: u8) -> Result<ExprKind> {
        let _declaration_offset = self.number()?;
        let index = if tag >= SHORT_VARIABLE_GET { usize::from(tag & 7) } else { self.number()? };
        let variable: Variable = self.in_scope(&self.variables, index, "variable")?;
        Ok(match tag {
            VARIABLE_GET => ExprKind::VariableGet { variable, promoted: self.optional(Self::ty)? },
            VARIABLE_SET | SHORT_VARIABLE_SET.. => {
                ExprKind::VariableSet { variable, value: self.operand()? }
            }
            LOCAL_FUNCTION_CALL => ExprKind::Call {
                callee: Expr::from(variable).or_at(self.position).into(),
                arguments: self.arguments()?,
                static_type: Some(self.ty()?),
            },
            _ => ExprKind::VariableGet { variable, promoted: None },
        })
    }

    fn super_access(&mut self, tag: u8) -> Result<ExprKind> {
        self.given(Change::SuperReceiver, |it| it.aside(Self::expr))?;
        let name = self.name()?;
        Ok(match tag {
            ABSTRACT_SUPER_GET | SUPER_GET => ExprKind::SuperGet(self.targeted(name, None)?),
            ABSTRACT_SUPER_SET | SUPER_SET => {
                ExprKind::SuperSet { value: self.operand()?, selector: self.targeted(name, None)? }
            }
            _ => {
                let arguments = self.arguments()?;
                ExprKind::SuperInvoke { selector: self.targeted(name, None)?, arguments }
            }
        })
    }

    /// Typed and dynamic uses of a receiver.
    fn access(&mut self, tag: u8) -> Result<ExprKind> {
        let kind = self.aside(Self::byte)?;
        let has_flags = matches!(tag, GETTER_INVOKE | INSTANCE_INVOKE)
            || tag == DYNAMIC_INVOKE && self.has(Change::DynamicCallFlags);
        let flags = if has_flags { self.aside(Self::byte)? } else { 0 };
        self.offset()?;
        let receiver = self.operand()?;
        if tag == FUNCTION_CALL {
            return self.function_call(receiver, kind);
        }
        let name = self.name()?;
        let dynamic = || Box::new(Selector::new(name, Dispatch::Dynamic));
        Ok(match tag {
            INSTANCE_GET | INSTANCE_TEAR_OFF => {
                let result = self.ty()?;
                ExprKind::Get { receiver, selector: self.targeted(name, Some(result))? }
            }
            INSTANCE_SET => {
                let value = self.operand()?;
                ExprKind::Set { receiver, selector: self.targeted(name, None)?, value }
            }
            DYNAMIC_GET => ExprKind::Get { receiver, selector: dynamic() },
            DYNAMIC_SET => ExprKind::Set { receiver, selector: dynamic(), value: self.operand()? },
            DYNAMIC_INVOKE => {
                ExprKind::Invoke { receiver, selector: dynamic(), arguments: self.arguments()? }
            }
            _ => {
                let (arguments, signature) = (self.arguments()?, self.ty()?);
                if tag == INSTANCE_INVOKE {
                    self.given(Change::CallResultType, |it| it.aside(Self::ty))?;
                }
                let mut selector = self.targeted(name, Some(signature))?;
                (selector.is_invariant, selector.is_bounds_safe) = (flags & 1 != 0, flags & 2 != 0);
                ExprKind::Invoke { receiver, selector, arguments }
            }
        })
    }

    /// The callee of any other kind is a mere `Function`, whose arguments must be checked.
    fn function_call(&mut self, callee: Box<Expr>, kind: u8) -> Result<ExprKind> {
        const HAS_SIGNATURE: u8 = 1;
        let (arguments, signature) = (self.arguments()?, self.aside(Self::ty)?);
        Ok(match signature {
            Type::Function(..) if kind == HAS_SIGNATURE => {
                ExprKind::Call { callee, arguments, static_type: Some(signature) }
            }
            _ => callee.invoke(Selector::new("call".into(), Dispatch::Dynamic), arguments).kind,
        })
    }

    fn targeted(&mut self, name: Name, static_type: Option<Type>) -> Result<Box<Selector>> {
        let selector = Selector::new(name, Dispatch::Interface(self.interface_target()?));
        Ok(Box::new(Selector { static_type, ..selector }))
    }

    pub(super) fn arguments(&mut self) -> Result<Arguments> {
        let _count = self.number()?;
        Ok(Arguments { types: self.types()?, positional: self.exprs()?, named: self.named()? })
    }

    fn named(&mut self) -> Result<Vec<(Symbol, Expr)>> {
        self.list(|it| Ok((it.symbol()?, it.expr()?)))
    }

    fn collection(&mut self, tag: u8) -> Result<ExprKind> {
        let literal = match tag {
            LIST | CONST_LIST => {
                ExprKind::ListLiteral { element_type: self.ty()?, elements: self.exprs()? }
            }
            SET | CONST_SET => {
                ExprKind::SetLiteral { element_type: self.ty()?, elements: self.exprs()? }
            }
            MAP | CONST_MAP => ExprKind::MapLiteral {
                key_type: self.ty()?,
                value_type: self.ty()?,
                entries: self.list(|it| Ok((it.expr()?, it.expr()?)))?,
            },
            RECORD | CONST_RECORD => {
                let (positional, named, _type) =
                    (self.exprs()?, self.named()?, self.aside(Self::ty)?);
                ExprKind::RecordLiteral { positional, named }
            }
            LIST_CONCATENATION => unevaluated("lists", vec![self.ty()?], self.exprs()?),
            SET_CONCATENATION => unevaluated("sets", vec![self.ty()?], self.exprs()?),
            MAP_CONCATENATION => unevaluated("maps", vec![self.ty()?, self.ty()?], self.exprs()?),
            _ => self.instance_creation()?,
        };
        let is_const = matches!(tag, CONST_LIST | CONST_MAP | CONST_RECORD | CONST_SET);
        Ok(if is_const {
            unevaluated("literal", Vec::new(), vec![literal.into()])
        } else {
            literal
        })
    }

    fn instance_creation(&mut self) -> Result<ExprKind> {
        let ty = Type::interface(self.class()?, self.types()?);
        let named = self.list(|it| Ok((it.member()?.name.text, it.expr()?)))?;
        let fields = Expr::from(ExprKind::RecordLiteral { positional: Vec::new(), named });
        let checked = ExprKind::Block { statements: self.list(Self::stmt)?, value: fields.into() };
        let parts = [checked.into()].into_iter().chain(self.exprs()?);
        Ok(unevaluated("instance", vec![ty], parts.collect()))
    }
}

/// What the front end leaves of a constant that depends on an environment which it was not given.
/// As a `const` call it keeps its parts, and a run that reaches it is inconclusive.
pub(super) fn unevaluated(kind: &str, types: Vec<Type>, parts: Vec<Expr>) -> ExprKind {
    let constructor = LibraryRef::internal().class("Unevaluated").member(kind);
    ExprKind::New { constructor, arguments: Arguments::generic(types, parts), is_const: true }
}
