//! The binary operators of `int` and `double`. Integers have 64 bits, and wrap.

use super::Table;
use crate::machine::value::Value;

macro_rules! operators {
    ($($operator:ident = $spelling:literal: $($embedded:literal)|*; $($vm:literal)|*; $($swapped:literal)|*,)*) => {
        /// An operator on numbers, which terms are made of too.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Operator { $($operator,)* }

        impl Operator {
            pub fn named(name: &str) -> Option<Operator> {
                match name {
                    $($spelling => Some(Operator::$operator),)*
                    _ => None,
                }
            }

            /// The operator of a primitive, and whether its receiver is the right operand.
            pub fn of_primitive(name: &str) -> Option<(Operator, bool)> {
                match name {
                    $($($embedded => Some((Operator::$operator, false)),)*)*
                    $($($vm => Some((Operator::$operator, false)),)*)*
                    $($($swapped => Some((Operator::$operator, true)),)*)*
                    _ => None,
                }
            }
        }

        pub(super) const EMBEDDED: Table = primitives! { "dart:core" {
            $($($embedded => (_, [left, right]) Operator::$operator.apply(left, right),)*)*
        } };

        pub(super) const VM: Table = primitives! { "dart:core" {
            $($($vm => (_, [left, right]) Operator::$operator.apply(left, right),)*)*
            $($($swapped => (_, [right, left]) Operator::$operator.apply(left, right),)*)*
        } };
    };
}

// Each operator's members on the embedded platform; on the VM's; and those there that take the
// right operand as their receiver.
operators! {
    Add = "+": "num::+"; "_IntegerImplementation::+" | "_Double::+" | "_Double::_add"; "_IntegerImplementation::_addFromInteger",
    Subtract = "-": "num::-"; "_IntegerImplementation::-" | "_Double::-" | "_Double::_sub"; "_IntegerImplementation::_subFromInteger",
    Multiply = "*": "num::*"; "_IntegerImplementation::*" | "_Double::*" | "_Double::_mul"; "_IntegerImplementation::_mulFromInteger",
    Divide = "/": "num::/"; "_Double::_div";,
    TruncatingDivide = "~/": "num::~/";; "_IntegerImplementation::_truncDivFromInteger",
    Modulo = "%": "num::%"; "_Double::_modulo"; "_IntegerImplementation::_moduloFromInteger",
    Less = "<": "num::<"; "_IntegerImplementation::<";,
    LessOrEqual = "<=": "num::<="; "_IntegerImplementation::<=";,
    Greater = ">": "num::>"; "_Double::_greaterThan"; "_IntegerImplementation::_greaterThanFromInteger" | "_Double::_greaterThanFromInteger",
    GreaterOrEqual = ">=": "num::>="; "_IntegerImplementation::>=";,
    Equals = "==": "num::=="; "_IntegerImplementation::==" | "_Double::_equal"; "_IntegerImplementation::_equalToInteger" | "_Double::_equalToInteger",
    And = "&": "int::&";; "_IntegerImplementation::_bitAndFromInteger",
    Or = "|": "int::|";; "_IntegerImplementation::_bitOrFromInteger",
    Xor = "^": "int::^";; "_IntegerImplementation::_bitXorFromInteger",
    ShiftLeft = "<<": "int::<<";; "_IntegerImplementation::_shlFromInteger",
    ShiftRight = ">>": "int::>>";; "_IntegerImplementation::_shrFromInteger",
    ShiftRightUnsigned = ">>>": "int::>>>";; "_IntegerImplementation::_ushrFromInteger",
}

impl Operator {
    /// `None` if an operand is not a number, or the operator throws on them.
    #[inline(always)]
    pub fn apply(self, left: Value, right: Value) -> Option<Value> {
        match (left, right) {
            (Value::Int(left), Value::Int(right)) => self.on_ints(left, right),
            (Value::Int(left), Value::Double(right)) => self.on_doubles(left as f64, right.value()),
            (Value::Double(left), Value::Int(right)) => self.on_doubles(left.value(), right as f64),
            (Value::Double(left), Value::Double(right)) => {
                self.on_doubles(left.value(), right.value())
            }
            _ => None,
        }
    }

    #[inline(always)]
    fn on_ints(self, left: i64, right: i64) -> Option<Value> {
        use Operator::*;
        let shift = || u64::try_from(right).ok().map(|count| count.min(64) as u32);
        Some(Value::Int(match self {
            Add => left.wrapping_add(right),
            Subtract => left.wrapping_sub(right),
            Multiply => left.wrapping_mul(right),
            Divide => return self.on_doubles(left as f64, right as f64),
            TruncatingDivide | Modulo if right == 0 => return None,
            TruncatingDivide => left.wrapping_div(right),
            Modulo => left.wrapping_rem_euclid(right),
            And => left & right,
            Or => left | right,
            Xor => left ^ right,
            ShiftLeft => left.checked_shl(shift()?).unwrap_or(0),
            ShiftRight => left >> shift()?.min(63),
            ShiftRightUnsigned => (left as u64).checked_shr(shift()?).unwrap_or(0) as i64,
            _ => return self.compare(left, right),
        }))
    }

    fn on_doubles(self, left: f64, right: f64) -> Option<Value> {
        use Operator::*;
        Some(Value::double(match self {
            Add => left + right,
            Subtract => left - right,
            Multiply => left * right,
            Divide => left / right,
            TruncatingDivide => {
                let quotient = left / right;
                return quotient.is_finite().then_some(Value::Int(quotient as i64));
            }
            // Adding zero makes a zero remainder positive.
            Modulo => left.rem_euclid(right) + 0.0,
            _ => return self.compare(left, right),
        }))
    }

    #[inline(always)]
    fn compare<N: PartialOrd>(self, left: N, right: N) -> Option<Value> {
        Some(Value::bool(match self {
            Operator::Less => left < right,
            Operator::LessOrEqual => left <= right,
            Operator::Greater => left > right,
            Operator::GreaterOrEqual => left >= right,
            Operator::Equals => left == right,
            _ => return None,
        }))
    }
}
