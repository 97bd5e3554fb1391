//! The conventions on which the reader and the printer must agree.

use crate::kernel::{
    Class, Expr, ExprKind, LibraryRef, Member, Modifier, Type, TypeParameter, Variable,
};

/// The name of an unnamed constructor.
pub(super) const UNNAMED: &str = "•";

/// The prefixes that the SDK gives its libraries, which need no import.
pub(super) const KNOWN_PREFIXES: &[(&str, &str)] = &[
    ("core", "dart:core"),
    ("asy", "dart:async"),
    ("col", "dart:collection"),
    ("math", "dart:math"),
    ("_in", "dart:_internal"),
    ("exp", "package:expect/expect.dart"),
    ("_co", "dart:_compact_hash"),
    ("cli", "dart:cli"),
    ("con", "dart:convert"),
    ("dev", "dart:developer"),
    ("ffi", "dart:ffi"),
    ("io", "dart:io"),
    ("iso", "dart:isolate"),
    ("mir", "dart:mirrors"),
    ("typ", "dart:typed_data"),
];

/// `Claimed([@…] e)` leaves no doubt that the claims are about all of `e`.
pub(super) const CLAIMED: &str = "Claimed";

/// The operators that a class can declare. Where one starts another, the longer comes first.
pub(super) const OPERATORS: &[&str] = &[
    "[]=", "[]", "==", "<<", "<=", "<", ">>>", ">>", ">=", ">", "~/", "~", "+", "-", "*", "/", "%",
    "&", "|", "^",
];

/// How tightly an expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Precedence {
    Any,
    Or,
    And,
    Equality,
    Relational,
    BitwiseOr,
    BitwiseXor,
    BitwiseAnd,
    Shift,
    Additive,
    Multiplicative,
    Prefix,
    Postfix,
}

impl Precedence {
    /// That of an infix operator, and that which its right operand needs.
    pub fn of_operator(operator: &str) -> Option<(Precedence, Precedence)> {
        use Precedence::*;
        Some(match operator {
            "||" => (Or, And),
            "&&" => (And, Equality),
            "==" | "!=" => (Equality, Relational),
            "<" | "<=" | ">" | ">=" | "is" | "as" => (Relational, BitwiseOr),
            "|" => (BitwiseOr, BitwiseXor),
            "^" => (BitwiseXor, BitwiseAnd),
            "&" => (BitwiseAnd, Shift),
            "<<" | ">>" | ">>>" => (Shift, Additive),
            "+" | "-" => (Additive, Multiplicative),
            "*" | "/" | "%" | "~/" => (Multiplicative, Prefix),
            _ => return None,
        })
    }
}

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | b'#')
}

/// Whether a library's prefix is one word to the lexer.
pub(super) fn is_plain_prefix(prefix: &str) -> bool {
    prefix.starts_with(|first: char| !first.is_ascii_digit() && first != '#')
        && prefix.bytes().all(|byte| is_name_byte(byte) || byte >= 0x80)
        && !prefix.contains(['→', '\u{A0}'])
}

/// Whether `name` is `prefix` and a number, as `#t1`, `#L1` and `#C1` are.
pub(super) fn is_numbered(name: &str, prefix: &str) -> bool {
    let is_number = |text: &str| !text.is_empty() && text.bytes().all(|it| it.is_ascii_digit());
    name.strip_prefix(prefix).is_some_and(is_number)
}

/// Whether `name` is one that only a compiler makes up, and so no symbol or name of `dart:core`.
pub(super) fn is_synthetic(name: &str) -> bool {
    is_numbered(name, "#t")
        || name == "#this"
        || name.starts_with(':')
        || name.bytes().skip(1).any(|byte| byte == b'#')
}

/// Whether a name that the text does not declare is taken for a class, not for a member.
pub(super) fn looks_like_class(name: &str) -> bool {
    matches!(name, "int" | "double" | "num" | "bool" | "pragma")
        || name.trim_start_matches('_').starts_with(|first: char| first.is_ascii_uppercase())
            && !name.contains(['|', '#'])
}

/// Whether `name` is a public top-level function of `dart:core`.
pub(super) fn is_core_function(name: &str) -> bool {
    matches!(name, "print" | "identical" | "identityHashCode")
}

pub(super) fn is_core_class(ty: &Type, name: &str) -> bool {
    matches!(ty, Type::Interface(interface, _)
        if interface.class.library == LibraryRef::core() && interface.class.name.as_str() == name)
}

/// The library that owns the private names in the instance members of `class`. An eliminated mixin
/// application holds copies of the members of its last interface.
pub(super) fn library_of_member_names(class: &Class) -> LibraryRef {
    match class.interfaces.last() {
        Some(mixin) if class.modifiers.has(Modifier::EliminatedMixin) => mixin.class.library,
        _ => class.reference.library,
    }
}

/// Whether the front end made `member` to stand for one that its class inherits.
pub(super) fn is_stub(member: &Member) -> bool {
    use Modifier::*;
    [ForwardingStub, MemberSignature, NoSuchMethodForwarder, MixinStub, MixinSuperStub]
        .into_iter()
        .any(|modifier| member.modifiers.has(modifier))
}

/// The default of a type parameter in `list` that is written with a bound alone.
pub(super) fn implied_default(bound: &Type, list: &[TypeParameter]) -> Type {
    let free = bound.free_variables();
    let is_recursive = !free.is_empty() && list.iter().any(|it| free.contains(&it.variable));
    if is_recursive { Type::Dynamic } else { bound.clone() }
}

/// The declared types of the variables in scope, which settle what `f(x)` and `v[0]` mean.
pub(super) trait DeclaredTypes {
    fn type_of_variable(&self, variable: Variable) -> Option<&Type>;

    fn declared_type<'e>(&'e self, expr: &'e Expr) -> Option<&'e Type> {
        match &expr.kind {
            ExprKind::VariableGet { variable, .. } => self.type_of_variable(*variable),
            ExprKind::NullCheck(operand) => self.declared_type(operand),
            ExprKind::As { ty, .. } => Some(ty),
            _ => None,
        }
    }

    /// Whether `callee(…)`, with no signature after it, is a dynamic call even in the short form.
    fn is_called_dynamically(&self, callee: &Expr) -> bool {
        self.declared_type(callee)
            .is_some_and(|ty| *ty == Type::Dynamic || is_core_class(ty, "Function"))
    }

    /// Whether `operand[0]` is a vector access.
    fn is_vector(&self, operand: &Expr) -> bool {
        use ExprKind::*;
        matches!(operand.kind, VectorCreate(_) | VectorCopy(_) | VectorGet { .. })
            || self.declared_type(operand).is_some_and(|ty| is_core_class(ty, "Vector"))
    }
}

/// Whether a word can name something: each part is a word or an operator, and it is no hyphenated keyword.
pub(super) fn is_well_spelled(word: &str) -> bool {
    let bytes = word.as_bytes();
    if bytes.iter().copied().all(is_name_byte) {
        return true;
    }
    let is_keyword = word.starts_with(char::is_lowercase)
        && word.contains('-')
        && !word.ends_with(['-', '#'])
        && !word.contains([':', '|']);
    let is_part = |rest: &str| {
        let starts_word =
            |first: u8| first >= 0x80 || is_name_byte(first) && !first.is_ascii_digit();
        // An operator has parts after it where it qualifies a type parameter.
        let is_operator = |it: &&str| {
            rest.strip_prefix(it).is_some_and(|it| it.is_empty() || it.starts_with("::"))
        };
        rest.bytes().next().is_some_and(starts_word) || OPERATORS.iter().any(is_operator)
    };
    let mut separators = bytes.windows(2).enumerate().filter(|(_, pair)| pair == b"::");
    word != UNNAMED && !is_keyword && separators.all(|(at, _)| is_part(&word[at + 2..]))
}
