//! A program's declarations without its code.

use super::{Class, Expr, Function, Library, Member, MemberKind, Program};

impl Program {
    /// A copy of the classes and members without their code, in which a pass can look up
    /// declarations while it rewrites the program.
    pub(super) fn outline(&self) -> Program {
        let library = |library: &Library| Library {
            classes: library.classes.iter().map(Class::outline).collect(),
            members: library.members.iter().map(Member::outline).collect(),
            ..Library::new(library.reference)
        };
        Program::new(self.libraries.iter().map(library).collect())
    }
}

impl Class {
    fn outline(&self) -> Class {
        Class {
            modifiers: self.modifiers,
            type_parameters: self.type_parameters.clone(),
            superclass: self.superclass.clone(),
            mixin: self.mixin.clone(),
            interfaces: self.interfaces.clone(),
            members: self.members.iter().map(Member::outline).collect(),
            ..Class::new(self.reference)
        }
    }
}

impl Member {
    fn outline(&self) -> Member {
        let kind = match &self.kind {
            // Whether a late final field has an initializer decides whether it has a setter.
            MemberKind::Field { ty, initializer } => MemberKind::Field {
                ty: ty.clone(),
                initializer: initializer.as_ref().map(|_| Expr::null()),
            },
            MemberKind::Procedure { kind, function } => {
                MemberKind::Procedure { kind: *kind, function: function.outline() }
            }
            MemberKind::Constructor { function, .. } => {
                MemberKind::Constructor { function: function.outline(), initializers: Vec::new() }
            }
        };
        let signature_type = self.signature_type.clone();
        Member { modifiers: self.modifiers, signature_type, ..Member::new(self.name, kind) }
    }
}

impl Function {
    fn outline(&self) -> Function {
        Function {
            type_parameters: self.type_parameters.clone(),
            positional: self.positional.clone(),
            required_count: self.required_count,
            named: self.named.clone(),
            return_type: self.return_type.clone(),
            ..Function::default()
        }
    }
}
