//! Translates expressions.

use super::Refusal;
use super::members::{Binding, Translated, Translator};
use super::stack_traces::{is_throw_with_stack_trace, outside_stack_trace};
use super::tables::{Place, member_name, outside_member};
use super::term::{Term, term};
use crate::kernel::{
    Arguments, Composite, Constant, Dispatch, Expr, ExprKind, LibraryRef, LogicalOperator,
    MemberRef, Selector, Usage,
};

impl Translator<'_> {
    pub fn expression(&mut self, expr: &Expr) -> Translated {
        self.with_one_operand(&expr.kind).map_err(|refusal| refusal.or_at(expr.position))
    }

    /// The operand is translated before its continuation, so that closures are numbered in the
    /// order of the text.
    fn with_one_operand(&mut self, kind: &ExprKind) -> Translated {
        let (operand, continuation) = match kind {
            ExprKind::Claimed { operand, .. } => return self.expression(operand),
            ExprKind::VariableSet { variable, value } => {
                (self.expression(value)?, term!(VarSetK, self.slot(Binding::Variable(*variable))?))
            }
            ExprKind::StaticSet { target, value } => {
                match self.tables.place(*target, Usage::Set)? {
                    Place::StaticField(field) => {
                        (self.expression(value)?, term!(StaticSetK, field))
                    }
                    Place::Accessor(setter) => {
                        (self.expression(value)?, term!(StaticSetterK, setter))
                    }
                    _ => return Err(outside_member(*target)),
                }
            }
            ExprKind::Get { receiver, selector } => {
                let getter = member_name(selector.name, Usage::Get);
                (self.expression(receiver)?, term!(PropertyGetK, self.lookup(selector)?, getter))
            }
            ExprKind::SuperGet(selector) => {
                let getter = member_name(selector.name, Usage::Get);
                (self.expression(&Expr::this())?, term!(PropertyGetK, self.above()?, getter))
            }
            ExprKind::Not(operand) => (self.expression(operand)?, term!(NotK)),
            ExprKind::IsNull(operand) => (self.expression(operand)?, term!(IsNullK)),
            ExprKind::NullCheck(operand) => (self.expression(operand)?, term!(NullCheckK)),
            ExprKind::Throw(operand) => (self.expression(operand)?, term!(ThrowK)),
            ExprKind::Logical { left, operator, right } => match operator {
                LogicalOperator::And => {
                    (self.expression(left)?, term!(AndK, self.expression(right)?))
                }
                LogicalOperator::Or => {
                    (self.expression(left)?, term!(OrK, self.expression(right)?))
                }
            },
            ExprKind::Conditional { condition, then, otherwise, .. } => (
                self.expression(condition)?,
                term!(ConditionalK, self.expression(then)?, self.expression(otherwise)?),
            ),
            ExprKind::Is { operand, ty } => {
                (self.expression(operand)?, term!(IsExpressionK, self.tables.tested_type(ty)?))
            }
            ExprKind::As { operand, ty, cast } => {
                let ty =
                    if cast.is_unchecked { term!(Top) } else { self.tables.tested_type(ty)? };
                (self.expression(operand)?, term!(AsExpressionK, ty))
            }
            ExprKind::Let { declaration, body } => self.scoped(|it| {
                let (value, slot) = it.declaration(declaration)?;
                Translated::Ok((value, term!(LetK, slot, it.expression(body)?)))
            })?,
            _ => return self.with_operands(kind),
        };
        Ok(term!(EOperand, operand, continuation))
    }

    fn with_operands(&mut self, kind: &ExprKind) -> Translated {
        let this = Expr::this();
        match kind {
            ExprKind::StaticInvoke { target, arguments } => match &arguments.positional[..] {
                [text] if *target == LibraryRef::core().member("print") => {
                    Ok(term!(EPrint, self.expression(text)?))
                }
                [error, trace] if is_throw_with_stack_trace(*target) => {
                    let operands = vec![self.expression(error)?, self.stack_trace(trace)?];
                    Ok(term!(EOperands, operands, term!(ThrowWithStackTraceA)))
                }
                _ => self.call(
                    None,
                    arguments,
                    term!(StaticInvocationA, self.tables.callee(*target)?),
                ),
            },
            ExprKind::Invoke { receiver, selector, arguments } => {
                let method = member_name(selector.name, Usage::Get);
                self.call(
                    Some(receiver),
                    arguments,
                    term!(InstanceMethodA, self.lookup(selector)?, method),
                )
            }
            ExprKind::SuperInvoke { selector, arguments } => {
                let method = member_name(selector.name, Usage::Get);
                self.call(Some(&this), arguments, term!(InstanceMethodA, self.above()?, method))
            }
            ExprKind::Call { callee, arguments, .. } => {
                self.call(Some(callee), arguments, term!(FunctionInvocationA))
            }
            ExprKind::Set { receiver, selector, value } => {
                let setter = member_name(selector.name, Usage::Set);
                self.operands(
                    [&**receiver, value],
                    term!(PropertySetA, self.lookup(selector)?, setter),
                )
            }
            ExprKind::SuperSet { selector, value } => {
                let setter = member_name(selector.name, Usage::Set);
                self.operands([&this, value], term!(PropertySetA, self.above()?, setter))
            }
            ExprKind::Equals { left, selector, right } => match selector.dispatch {
                Dispatch::Direct(_) => Err(Refusal::outside("a direct call of `==`")),
                _ => self.operands([&**left, right], term!(EqualsA)),
            },
            ExprKind::New { constructor, arguments, is_const: false } => {
                self.call(None, arguments, self.creation(*constructor)?)
            }
            ExprKind::Concatenation(parts) => self.operands(parts, term!(StringConcatenationA)),
            ExprKind::ListLiteral { elements, .. } => self.operands(elements, term!(ListA)),
            _ => self.without_operands(kind),
        }
    }

    fn without_operands(&mut self, kind: &ExprKind) -> Translated {
        Ok(match kind {
            ExprKind::Constant(constant) => term!(EConstant, self.constant(constant)?),
            ExprKind::This => term!(EVariable, self.slot(Binding::This)?),
            ExprKind::VariableGet { variable, .. } => {
                self.stack_traces.note_read(*variable)?;
                term!(EVariable, self.slot(Binding::Variable(*variable))?)
            }
            ExprKind::Rethrow => term!(ERethrow, self.slot(Binding::Exception)?),
            ExprKind::StaticGet(target) => match self.tables.place(*target, Usage::Get) {
                Ok(Place::StaticField(field)) => term!(EStaticField, field),
                Ok(Place::Accessor(getter)) => term!(EStaticGetter, getter),
                _ => term!(EConstant, term!(StaticTearOff, self.tables.callee(*target)?)),
            },
            ExprKind::Function(function) => term!(EFunction, self.closure(function)?),
            ExprKind::Block { statements, value } => self.scoped(|it| {
                Translated::Ok(term!(EBlock, it.sequence(statements)?, it.expression(value)?))
            })?,
            _ => return Err(Refusal::outside(description(kind))),
        })
    }

    pub fn constant(&self, constant: &Constant) -> Translated {
        Ok(match constant {
            Constant::Null => term!(Null),
            Constant::Bool(truth) => term!(Bool, *truth),
            Constant::Int(number) => term!(Int, *number),
            Constant::String(text) => match String::from_utf16(text.units()) {
                Ok(text) => term!(Text, text),
                Err(_) => return Err(Refusal::outside("a string with an unpaired surrogate")),
            },
            Constant::Double(_) => return Err(Refusal::outside("a double")),
            Constant::Composite(composite) => match **composite {
                Composite::StaticTearOff(target) => {
                    term!(StaticTearOff, self.tables.callee(target)?)
                }
                _ => return Err(Refusal::outside("a constant object or collection")),
            },
        })
    }

    /// `first` is the receiver or the callee. Type arguments are erased.
    pub fn call(&mut self, first: Option<&Expr>, arguments: &Arguments, how: Term) -> Translated {
        if let Some((_, value)) = arguments.named.first() {
            return Err(Refusal::outside("a named argument").or_at(value.position));
        }
        self.operands(first.into_iter().chain(&arguments.positional), how)
    }

    fn operands<'e>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        how: Term,
    ) -> Translated {
        Ok(term!(EOperands, self.expressions(operands)?, how))
    }

    pub fn expressions<'e>(
        &mut self,
        all: impl IntoIterator<Item = &'e Expr>,
    ) -> Translated<Vec<Term>> {
        all.into_iter().map(|expr| self.expression(expr)).collect()
    }

    fn creation(&self, constructor: MemberRef) -> Translated {
        Ok(match self.tables.place(constructor, Usage::Construct)? {
            Place::Constructor(function) => {
                term!(ConstructorA, self.tables.class_of(constructor)?, function)
            }
            _ => term!(StaticInvocationA, self.tables.callee(constructor)?),
        })
    }

    /// The slot of `binding`, which the functions between here and its declaration capture.
    pub fn slot(&mut self, binding: Binding) -> Translated<usize> {
        // Only the variable of a stack trace is in scope without a slot, in a well-formed program.
        let slot =
            self.slots.iter().rposition(|&it| it == binding).ok_or_else(|| match binding {
                Binding::Variable(variable) => outside_stack_trace(variable),
                _ => Refusal::outside("a misplaced `this` or `rethrow`"),
            })?;
        for (_, captures) in self.captures.iter_mut().filter(|(first, _)| slot < *first) {
            captures.insert(slot);
        }
        Ok(slot)
    }

    fn lookup(&self, selector: &Selector) -> Translated {
        if self.tables.may_be_platform_field(selector.name) {
            return Err(Refusal::outside(format_args!("the platform's `{}`", selector.name.text)));
        }
        Ok(match selector.dispatch {
            Dispatch::Interface(_) => term!(Instance),
            Dispatch::Dynamic => term!(Dynamic),
            Dispatch::Direct(target) => term!(Direct, self.tables.class_of(target)?),
        })
    }

    fn above(&self) -> Translated {
        let class = self.class.ok_or_else(|| Refusal::outside("a misplaced `super`"))?;
        Ok(term!(Super, self.tables.mixin(class)?.filter(|_| self.super_has_mixin)))
    }
}

/// What to call an expression that the model lacks.
fn description(kind: &ExprKind) -> &'static str {
    use ExprKind::*;
    match kind {
        SetLiteral { .. } => "a set literal",
        MapLiteral { .. } => "a map literal",
        RecordLiteral { .. } => "a record",
        TypeLiteral(_) => "a type literal",
        Instantiation { .. } => "an instantiation",
        New { .. } => "a constant object",
        Await { .. } => "`await`",
        LoadLibrary(_) | CheckLibraryIsLoaded(_) => "a deferred import",
        VectorCreate(_) | VectorGet { .. } | VectorSet { .. } | VectorCopy(_) => "a vector",
        ClosureCreate { .. } => "`MakeClosure`",
        Invalid { .. } => "a compile-time error",
        _ => "this expression",
    }
}
