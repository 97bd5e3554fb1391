//! The bytes that say which node follows.

pub const CLASS: u8 = 2;
pub const FUNCTION: u8 = 3;
pub const FIELD: u8 = 4;
pub const CONSTRUCTOR: u8 = 5;
pub const PROCEDURE: u8 = 6;
pub const EXTENSION_TYPE: u8 = 85;
pub const EXTENSION: u8 = 115;

pub mod initializer {
    pub const INVALID: u8 = 7;
    pub const FIELD: u8 = 8;
    pub const SUPER: u8 = 9;
    pub const REDIRECT: u8 = 10;
    pub const LOCAL: u8 = 11;
    pub const ASSERT: u8 = 12;
}

pub mod expr {
    pub const CHECK_LIBRARY_IS_LOADED: u8 = 13;
    pub const LOAD_LIBRARY: u8 = 14;
    pub const EQUALS_NULL: u8 = 15;
    pub const EQUALS: u8 = 16;
    pub const STATIC_TEAR_OFF: u8 = 17;
    pub const CONST_STATIC_INVOKE: u8 = 18;
    pub const INVALID: u8 = 19;
    pub const VARIABLE_GET: u8 = 20;
    pub const VARIABLE_SET: u8 = 21;
    pub const ABSTRACT_SUPER_GET: u8 = 22;
    pub const ABSTRACT_SUPER_SET: u8 = 23;
    pub const SUPER_GET: u8 = 24;
    pub const SUPER_SET: u8 = 25;
    pub const STATIC_GET: u8 = 26;
    pub const STATIC_SET: u8 = 27;
    pub const ABSTRACT_SUPER_INVOKE: u8 = 28;
    pub const SUPER_INVOKE: u8 = 29;
    pub const STATIC_INVOKE: u8 = 30;
    pub const NEW: u8 = 31;
    pub const CONST_NEW: u8 = 32;
    pub const NOT: u8 = 33;
    pub const LOGICAL: u8 = 34;
    pub const CONDITIONAL: u8 = 35;
    pub const CONCATENATION: u8 = 36;
    pub const IS: u8 = 37;
    pub const AS: u8 = 38;
    pub const STRING: u8 = 39;
    pub const DOUBLE: u8 = 40;
    pub const TRUE: u8 = 41;
    pub const FALSE: u8 = 42;
    pub const NULL: u8 = 43;
    pub const SYMBOL: u8 = 44;
    pub const TYPE_LITERAL: u8 = 45;
    pub const THIS: u8 = 46;
    pub const RETHROW: u8 = 47;
    pub const THROW: u8 = 48;
    pub const LIST: u8 = 49;
    pub const MAP: u8 = 50;
    pub const AWAIT: u8 = 51;
    pub const FUNCTION: u8 = 52;
    pub const LET: u8 = 53;
    pub const INSTANTIATION: u8 = 54;
    pub const POSITIVE_INT: u8 = 55;
    pub const NEGATIVE_INT: u8 = 56;
    pub const BIG_INT: u8 = 57;
    pub const CONST_LIST: u8 = 58;
    pub const CONST_MAP: u8 = 59;
    pub const CONSTRUCTOR_TEAR_OFF: u8 = 60;
    pub const BLOCK: u8 = 82;
    pub const TYPEDEF_TEAR_OFF: u8 = 83;
    pub const REDIRECTING_FACTORY_TEAR_OFF: u8 = 84;
    pub const GETTER_INVOKE: u8 = 89;
    pub const RECORD_INDEX_GET: u8 = 101;
    pub const RECORD_NAME_GET: u8 = 102;
    pub const RECORD: u8 = 104;
    pub const CONST_RECORD: u8 = 105;
    pub const CONSTANT: u8 = 106;
    pub const CONSTANT_IN_FILE: u8 = 108;
    pub const SET: u8 = 109;
    pub const CONST_SET: u8 = 110;
    pub const LIST_CONCATENATION: u8 = 111;
    pub const SET_CONCATENATION: u8 = 112;
    pub const MAP_CONCATENATION: u8 = 113;
    pub const INSTANCE_CREATION: u8 = 114;
    pub const IN_FILE: u8 = 116;
    pub const NULL_CHECK: u8 = 117;
    pub const INSTANCE_GET: u8 = 118;
    pub const INSTANCE_SET: u8 = 119;
    pub const INSTANCE_INVOKE: u8 = 120;
    pub const INSTANCE_TEAR_OFF: u8 = 121;
    pub const DYNAMIC_GET: u8 = 122;
    pub const DYNAMIC_SET: u8 = 123;
    pub const DYNAMIC_INVOKE: u8 = 124;
    pub const FUNCTION_CALL: u8 = 125;
    pub const FUNCTION_TEAR_OFF: u8 = 126;
    pub const LOCAL_FUNCTION_CALL: u8 = 127;
    pub const REDIRECTING_FACTORY_INVOKE: u8 = 153;

    /// Each of these starts a run of eight tags, which hold a variable's index or an integer.
    pub const SHORT_VARIABLE_GET: u8 = 224;
    pub const SHORT_VARIABLE_SET: u8 = 232;
    pub const SHORT_INT: u8 = 240;
    pub const SHORT_END: u8 = 248;
    pub const LEAST_SHORT_INT: i64 = -3;

    /// Whether it is one of the many ways to give a constant, which the tree does not tell apart.
    pub fn is_constant(tag: u8) -> bool {
        matches!(
            tag,
            CONSTANT
                | CONSTANT_IN_FILE
                | SYMBOL
                | CONSTRUCTOR_TEAR_OFF
                | REDIRECTING_FACTORY_TEAR_OFF
                | TYPEDEF_TEAR_OFF
                | CONST_LIST
                | CONST_MAP
                | CONST_RECORD
                | CONST_SET..=INSTANCE_CREATION
        )
    }
}

pub mod stmt {
    pub const EXPRESSION: u8 = 61;
    pub const BLOCK: u8 = 62;
    pub const EMPTY: u8 = 63;
    pub const ASSERT: u8 = 64;
    pub const LABELED: u8 = 65;
    pub const BREAK: u8 = 66;
    pub const WHILE: u8 = 67;
    pub const DO: u8 = 68;
    pub const FOR: u8 = 69;
    pub const FOR_IN: u8 = 70;
    pub const SWITCH: u8 = 71;
    pub const CONTINUE: u8 = 72;
    pub const IF: u8 = 73;
    pub const RETURN: u8 = 74;
    pub const TRY_CATCH: u8 = 75;
    pub const TRY_FINALLY: u8 = 76;
    pub const YIELD: u8 = 77;
    pub const VARIABLE: u8 = 78;
    pub const FUNCTION: u8 = 79;
    pub const AWAIT_FOR_IN: u8 = 80;
    pub const ASSERT_BLOCK: u8 = 81;
    pub const DECLARATION: u8 = 154;
}

pub mod variable {
    pub const LOCAL: u8 = 155;
    pub const LATE: u8 = 156;
    pub const SYNTHETIC: u8 = 157;
    pub const CATCH: u8 = 158;
    pub const POSITIONAL: u8 = 159;
    pub const NAMED: u8 = 160;
    pub const FUNCTION: u8 = 162;
    pub const CONST: u8 = 163;
}

pub mod ty {
    pub const TYPEDEF: u8 = 87;
    pub const INVALID: u8 = 90;
    pub const DYNAMIC: u8 = 91;
    pub const VOID: u8 = 92;
    pub const INTERFACE: u8 = 93;
    pub const FUNCTION: u8 = 94;
    pub const PARAMETER: u8 = 95;
    pub const SIMPLE_INTERFACE: u8 = 96;
    pub const SIMPLE_FUNCTION: u8 = 97;
    pub const NEVER: u8 = 98;
    pub const INTERSECTION: u8 = 99;
    pub const RECORD: u8 = 100;
    pub const EXTENSION: u8 = 103;
    pub const FUTURE_OR: u8 = 107;
    pub const NULL: u8 = 152;
}

pub mod constant {
    pub const NULL: u8 = 0;
    pub const BOOL: u8 = 1;
    pub const INT: u8 = 2;
    pub const DOUBLE: u8 = 3;
    pub const STRING: u8 = 4;
    pub const SYMBOL: u8 = 5;
    pub const MAP: u8 = 6;
    pub const LIST: u8 = 7;
    pub const INSTANCE: u8 = 8;
    pub const INSTANTIATION: u8 = 9;
    pub const STATIC_TEAR_OFF: u8 = 10;
    pub const TYPE: u8 = 11;
    pub const UNEVALUATED: u8 = 12;
    pub const SET: u8 = 13;
    pub const TYPEDEF_TEAR_OFF: u8 = 14;
    pub const CONSTRUCTOR_TEAR_OFF: u8 = 15;
    pub const REDIRECTING_FACTORY_TEAR_OFF: u8 = 16;
    pub const RECORD: u8 = 17;
}

/// The choices that a byte numbers.
pub mod order {
    use crate::kernel::BodyKind::{self, *};
    use crate::kernel::LogicalOperator::{self, *};
    use crate::kernel::Modifier::{self, *};
    use crate::kernel::Nullability::{self, *};
    use crate::kernel::ProcedureKind::{self, *};

    pub const BODY_KINDS: &[BodyKind] = &[Sync, SyncStar, Async, AsyncStar];
    pub const LOGICAL_OPERATORS: &[LogicalOperator] = &[And, Or];
    pub const NULLABILITIES: &[Nullability] = &[Undetermined, Nullable, NonNullable, Legacy];
    pub const PROCEDURE_KINDS: &[ProcedureKind] = &[Method, Getter, Setter, Operator, Factory];
    /// The second is `out`, and the last is a parameter without a declared variance.
    pub const VARIANCES: &[Option<Modifier>] =
        &[Some(Unrelated), None, Some(Contravariant), Some(Invariant), None];
    /// A forwarding stub is first abstract, and then concrete.
    pub const STUBS: &[Option<Modifier>] = &[
        None,
        Some(ForwardingStub),
        Some(ForwardingStub),
        Some(NoSuchMethodForwarder),
        Some(MemberSignature),
        Some(MixinStub),
        Some(MixinSuperStub),
        Some(RepresentationField),
    ];

    /// As Kernel text spells them. Only an extension type has the first two.
    pub fn extension_members(is_of_type: bool) -> &'static [&'static str] {
        const KINDS: &[&str] =
            &["constructor", "factory", "field", "method", "get", "set", "operator", "tearoff"];
        &KINDS[if is_of_type { 0 } else { 2 }..]
    }
}
