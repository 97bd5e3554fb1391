//! Expressions.

use super::Decoder;
use crate::binary::error::Result;
use crate::binary::format::Change;
use crate::kernel::{
    Arguments, Cast, Composite, Constant, Dispatch, Expr, ExprKind, LibraryRef, LogicalOperator,
    Name, Selector, Symbol, Type, Variable,
};

impl Decoder<'_> {
    pub(super) fn expr(&mut self) -> Result<Expr> {
        let claims = self.claims_at(self.cursor.at);
        self.nested(|it| {
            Ok(Expr { kind: it.expression_by_tag()?, position: it.position }.claimed(claims))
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
    fn expression_by_tag(&mut self) -> Result<ExprKind> {
        let (node, tag) = (self.cursor.at, self.byte()?);
        match tag {
            52 => {
                self.offset()?;
                self.local_function(node).map(ExprKind::Function)
            }
            89 | 118..=125 => self.access(tag),
            13 | 14 | 33..=35 | 39..=46 | 54..=57 | 82 | 83 | 240..=247 => {
                self.given(Change::ExpressionOffsets, Self::offset)?;
                self.placed_late(tag)
            }
            116 => {
                self.file()?;
                self.offset()?;
                Ok(self.expr()?.kind)
            }
            _ => {
                self.offset()?;
                match tag {
                    20 | 21 | 127 | 224..=239 => self.variable_use(tag),
                    22..=25 | 28 | 29 => self.super_access(tag),
                    49 | 50 | 58 | 59 | 104 | 105 | 109..=114 => self.collection(tag),
                    _ => self.other_expression(tag),
                }
            }
        }
    }

    /// The expressions that have no offset in the oldest formats.
    fn placed_late(&mut self, tag: u8) -> Result<ExprKind> {
        use LogicalOperator::{And, Or};
        let constant = match tag {
            13 => return self.prefix().map(ExprKind::CheckLibraryIsLoaded),
            14 => return self.prefix().map(ExprKind::LoadLibrary),
            33 => return self.operand().map(ExprKind::Not),
            34 => {
                let (left, operator) = (self.operand()?, self.one_of(&[And, Or], "operator")?);
                return Ok(ExprKind::Logical { left, operator, right: self.operand()? });
            }
            35 => {
                let (condition, then, otherwise) =
                    (self.operand()?, self.operand()?, self.operand()?);
                let static_type = self.optional(Self::ty)?;
                return Ok(ExprKind::Conditional { condition, then, otherwise, static_type });
            }
            45 => return self.ty().map(ExprKind::TypeLiteral),
            46 => return Ok(ExprKind::This),
            54 => {
                let function = self.operand()?;
                return Ok(ExprKind::Instantiation { function, type_arguments: self.types()? });
            }
            82 => {
                return self.with_captures(|it| {
                    Ok(ExprKind::Block { statements: it.list(Self::stmt)?, value: it.operand()? })
                });
            }
            83 => return self.scoped(Self::typedef_tear_off),
            39 => Constant::String(self.string()?),
            40 => self.double()?,
            41 | 42 => Constant::Bool(tag == 41),
            43 => Constant::Null,
            44 => Composite::Symbol(Name { text: self.symbol()?, library: None }).into(),
            55 => Constant::Int(self.number()? as i64),
            56 => Constant::Int(-(self.number()? as i64)),
            57 => match self.string()?.to_string().parse::<i128>() {
                Ok(value) => Constant::Int(value as i64),
                Err(_) => return self.cursor.corrupt("an integer is malformed"),
            },
            _ => Constant::Int(i64::from(tag) - 243),
        };
        Ok(ExprKind::Constant(constant))
    }

    fn other_expression(&mut self, tag: u8) -> Result<ExprKind> {
        Ok(match tag {
            15 => ExprKind::IsNull(self.operand()?),
            16 => {
                let (left, right, signature) = (self.operand()?, self.operand()?, self.ty()?);
                let selector = self.targeted(Name::from("=="), Some(signature))?;
                ExprKind::Equals { left, selector, right }
            }
            17 | 26 => ExprKind::StaticGet(self.member()?),
            18 | 30 => {
                ExprKind::StaticInvoke { target: self.member()?, arguments: self.arguments()? }
            }
            19 => ExprKind::Invalid {
                message: self.string()?.to_string(),
                operand: self.optional(Self::operand)?,
            },
            27 => ExprKind::StaticSet { target: self.member()?, value: self.operand()? },
            31 | 32 => {
                let (constructor, arguments) = (self.member()?, self.arguments()?);
                ExprKind::New { constructor, arguments, is_const: tag == 32 }
            }
            36 => ExprKind::Concatenation(self.exprs()?),
            37 => {
                if !self.has(Change::NoIsFlags) {
                    self.byte()?;
                }
                ExprKind::Is { operand: self.operand()?, ty: self.ty()? }
            }
            38 => {
                let cast = self.cast()?;
                ExprKind::As { operand: self.operand()?, ty: self.ty()?, cast }
            }
            47 => ExprKind::Rethrow,
            48 => {
                self.given(Change::ThrowFlags, Self::byte)?;
                ExprKind::Throw(self.operand()?)
            }
            51 => ExprKind::Await {
                operand: self.operand()?,
                runtime_check: self.optional(Self::ty)?,
            },
            53 => self.scoped(|it| {
                Ok(ExprKind::Let { declaration: it.variable()?.into(), body: it.operand()? })
            })?,
            60 | 84 => ExprKind::Constant(Composite::ConstructorTearOff(self.member()?).into()),
            101 | 102 => {
                let (receiver, _record_type) = (self.expr()?, self.ty()?);
                let text = match tag {
                    101 => Symbol::new(&format!("${}", self.number()? + 1)),
                    _ => self.symbol()?,
                };
                receiver.get(Name { text, library: None }).kind
            }
            106 | 108 => {
                if tag == 108 {
                    self.number()?;
                }
                let _static_type = self.ty()?;
                self.table_entry()?
            }
            117 => ExprKind::NullCheck(self.operand()?),
            126 => self.expr()?.get("call").kind,
            153 => {
                let _redirecting_factory = self.member()?;
                self.expr()?.kind
            }
            _ => return self.unknown(tag, "expression"),
        })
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
        let index = if tag >= 224 { usize::from(tag & 7) } else { self.number()? };
        let variable: Variable = self.in_scope(&self.variables, index, "variable")?;
        Ok(match tag {
            20 => ExprKind::VariableGet { variable, promoted: self.optional(Self::ty)? },
            21 | 232.. => ExprKind::VariableSet { variable, value: self.operand()? },
            127 => ExprKind::Call {
                callee: Expr::from(variable).or_at(self.position).into(),
                arguments: self.arguments()?,
                static_type: Some(self.ty()?),
            },
            _ => ExprKind::VariableGet { variable, promoted: None },
        })
    }

    fn super_access(&mut self, tag: u8) -> Result<ExprKind> {
        self.given(Change::SuperReceiver, Self::expr)?;
        let name = self.name()?;
        Ok(match tag {
            22 | 24 => ExprKind::SuperGet(self.targeted(name, None)?),
            23 | 25 => {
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
        let kind = self.byte()?;
        let has_flags = matches!(tag, 89 | 120) || tag == 124 && self.has(Change::DynamicCallFlags);
        let flags = if has_flags { self.byte()? } else { 0 };
        self.offset()?;
        let receiver = self.operand()?;
        if tag == 125 {
            return self.function_call(receiver, kind);
        }
        let name = self.name()?;
        let dynamic = || Box::new(Selector::new(name, Dispatch::Dynamic));
        Ok(match tag {
            118 | 121 => {
                let result = self.ty()?;
                ExprKind::Get { receiver, selector: self.targeted(name, Some(result))? }
            }
            119 => {
                let value = self.operand()?;
                ExprKind::Set { receiver, selector: self.targeted(name, None)?, value }
            }
            122 => ExprKind::Get { receiver, selector: dynamic() },
            123 => ExprKind::Set { receiver, selector: dynamic(), value: self.operand()? },
            124 => ExprKind::Invoke { receiver, selector: dynamic(), arguments: self.arguments()? },
            _ => {
                let (arguments, signature) = (self.arguments()?, self.ty()?);
                if tag == 120 {
                    self.given(Change::CallResultType, Self::ty)?;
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
        let (arguments, signature) = (self.arguments()?, self.ty()?);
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
            49 | 58 => ExprKind::ListLiteral { element_type: self.ty()?, elements: self.exprs()? },
            109 | 110 => ExprKind::SetLiteral { element_type: self.ty()?, elements: self.exprs()? },
            50 | 59 => ExprKind::MapLiteral {
                key_type: self.ty()?,
                value_type: self.ty()?,
                entries: self.list(|it| Ok((it.expr()?, it.expr()?)))?,
            },
            104 | 105 => {
                let (positional, named, _type) = (self.exprs()?, self.named()?, self.ty()?);
                ExprKind::RecordLiteral { positional, named }
            }
            111 => unevaluated("lists", vec![self.ty()?], self.exprs()?),
            112 => unevaluated("sets", vec![self.ty()?], self.exprs()?),
            113 => unevaluated("maps", vec![self.ty()?, self.ty()?], self.exprs()?),
            _ => self.instance_creation()?,
        };
        let is_const = matches!(tag, 58 | 59 | 105 | 110);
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
