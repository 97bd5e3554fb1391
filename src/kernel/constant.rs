//! Compile-time constants. Equal constants are one object at run time.

use std::fmt;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{InterfaceType, MemberRef, Name, Symbol, Type, TypeParameter};

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Constant {
    Null,
    Bool(bool),
    Int(i64),
    Double(Double),
    String(DartString),
    /// Shared, as in the constants table. A walk that must be linear remembers the pointers.
    Composite(Arc<Composite>),
}

/// A constant that Kernel text keeps in the constants table.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Composite {
    Symbol(Name),
    Type(Type),
    List {
        element_type: Type,
        elements: Vec<Constant>,
    },
    Set {
        element_type: Type,
        elements: Vec<Constant>,
    },
    Map {
        key_type: Type,
        value_type: Type,
        entries: Vec<(Constant, Constant)>,
    },
    Record {
        positional: Vec<Constant>,
        named: Vec<(Symbol, Constant)>,
    },
    /// Fields are given by their bare names, as in the text. Where a class and its superclass
    /// declare the same name, the subclass's field comes first.
    Instance {
        ty: InterfaceType,
        fields: Vec<(Symbol, Constant)>,
    },
    StaticTearOff(MemberRef),
    /// Of a generative constructor or a factory.
    ConstructorTearOff(MemberRef),
    Instantiation {
        function: Constant,
        type_arguments: Vec<Type>,
    },
    /// `<parameters>(…) => function<type_arguments>(…)`.
    TypedefTearOff {
        parameters: Vec<TypeParameter>,
        function: Constant,
        type_arguments: Vec<Type>,
    },
}

impl Composite {
    /// The constants directly inside this one.
    pub(crate) fn parts(&self) -> Vec<&Constant> {
        match self {
            Composite::List { elements, .. } | Composite::Set { elements, .. } => {
                elements.iter().collect()
            }
            Composite::Map { entries, .. } => {
                entries.iter().flat_map(|(key, value)| [key, value]).collect()
            }
            Composite::Record { positional, named } => {
                positional.iter().chain(named.iter().map(|(_, value)| value)).collect()
            }
            Composite::Instance { fields, .. } => fields.iter().map(|(_, value)| value).collect(),
            Composite::Instantiation { function, .. }
            | Composite::TypedefTearOff { function, .. } => vec![function],
            _ => Vec::new(),
        }
    }

    /// Whether the two are equal but for their [parts](Composite::parts).
    fn has_shape_of(&self, other: &Composite) -> bool {
        use Composite::*;
        let names =
            |fields: &[(super::Symbol, Constant)]| Vec::from_iter(fields.iter().map(|it| it.0));
        match (self, other) {
            (List { element_type: a, .. }, List { element_type: b, .. })
            | (Set { element_type: a, .. }, Set { element_type: b, .. }) => a == b,
            (Map { key_type: k, value_type: v, .. }, Map { key_type: l, value_type: w, .. }) => {
                (k, v) == (l, w)
            }
            (Record { named: a, .. }, Record { named: b, .. }) => names(a) == names(b),
            (Instance { ty: t, fields: a }, Instance { ty: u, fields: b }) => {
                t == u && names(a) == names(b)
            }
            _ => self == other,
        }
    }
}

/// Compares a shared part once, since a small table can stand for a huge tree.
impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        let (mut next, mut pending, mut seen) =
            (Some((self, other)), Vec::new(), FxHashSet::default());
        while let Some(pair) = next {
            let agrees = match pair {
                (Constant::Null, Constant::Null) => true,
                (Constant::Bool(left), Constant::Bool(right)) => left == right,
                (Constant::Int(left), Constant::Int(right)) => left == right,
                (Constant::Double(left), Constant::Double(right)) => left == right,
                (Constant::String(left), Constant::String(right)) => left == right,
                (Constant::Composite(left), Constant::Composite(right)) => {
                    Arc::ptr_eq(left, right) || !seen.insert([left, right].map(Arc::as_ptr)) || {
                        let (own, theirs) = (left.parts(), right.parts());
                        let is_alike = own.len() == theirs.len() && left.has_shape_of(right);
                        pending.extend(own.into_iter().zip(theirs));
                        is_alike
                    }
                }
                _ => false,
            };
            if !agrees {
                return false;
            }
            next = pending.pop();
        }
        true
    }
}

impl From<Composite> for Constant {
    fn from(composite: Composite) -> Self {
        Constant::Composite(Arc::new(composite))
    }
}

/// A double that is compared by its bits, as `identical` does.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Double(u64);

impl Double {
    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl From<f64> for Double {
    fn from(value: f64) -> Self {
        Double(value.to_bits())
    }
}

/// As Dart's `double.toString`.
impl fmt::Display for Double {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let value = self.value();
        if value.is_nan() {
            f.write_str("NaN")
        } else if value.is_infinite() {
            f.write_str(if value < 0.0 { "-Infinity" } else { "Infinity" })
        } else if value.abs() >= 1e21 {
            f.write_str(&format!("{value:e}").replace('e', "e+"))
        } else if value != 0.0 && value.abs() < 1e-6 {
            f.write_str(&Double::with_even_tie(value, format!("{value:e}")))
        } else if value.fract() == 0.0 {
            write!(f, "{value}.0")
        } else {
            f.write_str(&Double::with_even_tie(value, value.to_string()))
        }
    }
}

impl Double {
    /// Of two shortest spellings that are equally near, Rust takes the larger and Dart the even.
    pub(crate) fn with_even_tie(value: f64, shortest: String) -> String {
        const FEWEST_DIGITS_OF_A_TIE: usize = 16;
        let mantissa = shortest.split('e').next().filter(|it| it.len() >= FEWEST_DIGITS_OF_A_TIE);
        let Some((_, fraction)) = mantissa.and_then(|it| it.split_once('.')) else {
            return shortest;
        };
        let nearest = match shortest.contains('e') {
            true => format!("{value:.*e}", fraction.len()),
            false => format!("{value:.*}", fraction.len()),
        };
        if nearest.parse() == Ok(value) { nearest } else { shortest }
    }
}

impl fmt::Debug for Double {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// A string of UTF-16 code units, which may hold unpaired surrogates.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct DartString(Arc<[u16]>);

impl DartString {
    pub fn units(&self) -> &[u16] {
        &self.0
    }

    pub(crate) fn units_mut(&mut self) -> &mut [u16] {
        Arc::make_mut(&mut self.0)
    }
}

impl From<&str> for DartString {
    fn from(text: &str) -> Self {
        text.encode_utf16().collect()
    }
}

impl From<&[u16]> for DartString {
    fn from(units: &[u16]) -> Self {
        DartString(units.into())
    }
}

impl FromIterator<u16> for DartString {
    fn from_iter<I: IntoIterator<Item = u16>>(units: I) -> Self {
        DartString(units.into_iter().collect())
    }
}

/// Shows an unpaired surrogate as U+FFFD, as Dart's `print` does.
impl fmt::Display for DartString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&String::from_utf16_lossy(&self.0))
    }
}

impl fmt::Debug for DartString {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.to_string().fmt(f)
    }
}

#[cfg(test)]
mod tests {
    use super::Double;

    #[test]
    fn doubles_print_as_in_dart() {
        let expected = [
            (1.0, "1.0"),
            (-0.0, "-0.0"),
            (0.1 + 0.2, "0.30000000000000004"),
            (1e20, "100000000000000000000.0"),
            (1e21, "1e+21"),
            (-1.5e300, "-1.5e+300"),
            (0.000001, "0.000001"),
            (1.5e-7, "1.5e-7"),
            (f64::NEG_INFINITY, "-Infinity"),
            (f64::NAN, "NaN"),
        ];
        for (value, text) in expected {
            assert_eq!(Double::from(value).to_string(), text);
        }
    }
}
