//! Classes, members, functions and the declarations of variables.

use super::{BRACES, BRACKETS, Printer};
use crate::kernel::{
    Arguments, BodyKind, Class, ClassRef, Expr, ExprKind, Extension, Function, Initializer, Member,
    MemberKind, MemberRef, Modifier, Modifiers, Name, ProcedureKind, StmtKind, Symbol, Type,
    Typedef, VariableDeclaration,
};
use crate::text::spelling::{is_stub, library_of_member_names};

impl Printer {
    /// Only a constant is kept: any other annotation is a compile-time error.
    pub(super) fn annotations(&mut self, annotations: &[Expr]) {
        for annotation in annotations {
            if let (ExprKind::Constant(constant), false) = (&annotation.kind, self.is_short()) {
                self.write("@");
                self.table_reference(constant);
                self.new_line();
            }
        }
    }

    /// The modifiers that are written as words.
    pub(super) fn modifiers(&mut self, modifiers: Modifiers) {
        for modifier in modifiers.iter().filter(|&it| !is_class_flag(it)) {
            if !(self.is_short() && is_only_informative(modifier)) {
                self.show(format_args!("{} ", modifier.spelling()));
            }
        }
    }

    pub(super) fn typedef(&mut self, typedef: &Typedef) {
        self.annotations(&typedef.annotations);
        self.show(format_args!("typedef {}", typedef.name));
        self.type_parameters(&typedef.type_parameters, "");
        self.enclosed([" = ", ";"], [&typedef.ty], Self::ty);
    }

    pub(super) fn extension(&mut self, extension: &Extension) {
        self.annotations(&extension.annotations);
        self.write(if extension.representation.is_some() {
            "extension type "
        } else {
            "extension "
        });
        self.show(extension.name);
        self.type_parameters(&extension.type_parameters, "");
        match extension.representation {
            Some(name) => self.enclosed(["(", &format!(" {name})")], [&extension.on], Self::ty),
            None => self.enclosed([" on ", ""], [&extension.on], Self::ty),
        }
        if !extension.interfaces.is_empty() {
            self.enclosed([" implements ", ""], &extension.interfaces, Self::ty);
        }
        self.write(" {");
        for (description, member) in &extension.members {
            let words: Vec<_> = description.split(' ').filter(|it| !it.starts_with('@')).collect();
            self.show(format_args!("\n  {} = ", words.join(" ")));
            self.member_reference(*member);
            self.write(";");
        }
        self.write("\n}");
    }

    pub(super) fn class(&mut self, class: &Class) {
        (self.class, self.superclass) =
            (Some(class.reference), class.superclass.as_ref().map(|it| it.class));
        self.scoped(|printer| {
            printer.class_header(class);
            printer.indented(|printer| {
                for member in &class.members {
                    let is_copy = member.is_instance_member();
                    printer.name_library = if is_copy {
                        Some(library_of_member_names(class))
                    } else {
                        printer.library
                    };
                    // The reader would otherwise guess at the library of such a member's name.
                    if (is_stub(member) || class.modifiers.has(Modifier::EliminatedMixin))
                        && (printer.libraries.count() > 1
                            || printer.name_library != printer.library)
                    {
                        printer.name_library = None;
                    }
                    printer.on_new_line(|printer| printer.member(member));
                }
            });
        });
        if !(self.is_short() && class.members.is_empty()) {
            self.new_line();
        }
        self.write("}");
        (self.class, self.superclass, self.name_library) = (None, None, self.library);
    }

    fn class_header(&mut self, class: &Class) {
        self.annotations(&class.annotations);
        self.modifiers(class.modifiers);
        self.show(format_args!("class {}", class.reference.name));
        let qualifier = self.qualifier(None);
        self.type_parameters(&class.type_parameters, &qualifier);
        match (&class.superclass, &class.mixin) {
            (Some(superclass), Some(mixin)) => {
                self.enclosed([" = ", " with "], [superclass], Self::interface_type);
                self.interface_type(mixin);
            }
            (Some(superclass), None)
                if !self.is_short() || superclass.class != ClassRef::object() =>
            {
                self.enclosed([" extends ", ""], [superclass], Self::interface_type);
            }
            _ => {}
        }
        if !class.interfaces.is_empty() {
            self.enclosed([" implements ", ""], &class.interfaces, Self::interface_type);
        }
        let flags = class.modifiers.iter().filter(|&it| is_class_flag(it));
        let flags = flags.filter(|&it| !(self.is_short() && is_only_informative(it)));
        let flags: Vec<_> = flags.map(Modifier::spelling).collect();
        if !flags.is_empty() {
            self.show(format_args!(" /*{}*/", flags.join(",")));
        }
        self.write(" {");
    }

    /// What the SDK writes before a use of a type parameter of the class, or of its `member`.
    fn qualifier(&mut self, member: Option<Name>) -> String {
        let Some(library) = self.library.filter(|_| !self.is_short()) else { return String::new() };
        let start = self.out.len();
        self.prefix(library);
        self.class.into_iter().for_each(|class| self.show(format_args!("{}::", class.name)));
        member.iter().for_each(|name| self.show(format_args!("{name}::")));
        self.out.split_off(start)
    }

    pub(super) fn member(&mut self, member: &Member) {
        self.claims(&member.claims);
        self.annotations(&member.annotations);
        let mut modifiers = member.modifiers;
        if self.is_short() && self.class.is_none() {
            modifiers = modifiers.without(Modifier::Static);
        }
        // On a procedure it has no effect, and the SDK's dumps leave it out.
        if self.is_short() && matches!(member.kind, MemberKind::Procedure { .. }) {
            modifiers = modifiers.without(Modifier::Const);
        }
        self.modifiers(modifiers);
        match &member.kind {
            MemberKind::Field { ty, initializer } => {
                self.enclosed(["field ", " "], [ty], Self::ty);
                self.name(member.name);
                initializer
                    .iter()
                    .for_each(|value| self.enclosed([" = ", ""], [value], Self::expression));
                self.write(";");
            }
            MemberKind::Procedure { kind, function } => {
                self.member_name(keyword(*kind), member.name);
                let qualifier = self.qualifier(Some(member.name));
                self.function(function, &qualifier);
            }
            MemberKind::Constructor { function, initializers } => {
                self.member_name("constructor", member.name);
                self.constructor(function, initializers);
            }
        }
    }

    fn member_name(&mut self, keyword: &str, name: Name) {
        self.write(keyword);
        if !(self.is_short() && name.text.as_str().is_empty()) {
            self.write(" ");
            self.name(name);
        }
    }

    fn constructor(&mut self, function: &Function, initializers: &[Initializer]) {
        self.signature(function, "", !self.is_short());
        let does_nothing = |initializer: &&Initializer| {
            matches!(initializer, Initializer::Super(target, arguments)
                if target.class_ref() == Some(ClassRef::object()) && arguments.values().next().is_none())
        };
        let initializers: Vec<_> =
            initializers.iter().filter(|it| !(self.is_short() && does_nothing(it))).collect();
        if !initializers.is_empty() {
            self.indented(Self::break_or_space);
            self.enclosed([": ", ""], initializers, Self::initializer);
        }
        match function.body.as_deref().filter(|body| body.kind != StmtKind::Empty) {
            Some(body) => self.braced(body),
            None => self.write(";"),
        }
    }

    fn initializer(&mut self, initializer: &Initializer) {
        match initializer {
            Initializer::Field(field, value) => {
                let is_bare = field.name.library.is_none_or(|it| Some(it) == self.name_library);
                if self.is_short() && field.class_ref() == self.class && is_bare {
                    self.name(field.name);
                } else {
                    self.member_reference(*field);
                }
                self.enclosed([" = ", ""], [value], Self::expression);
            }
            Initializer::Local(declaration) => self.declaration(declaration, false),
            Initializer::Super(target, arguments) => {
                self.delegation("super", self.superclass, *target, arguments)
            }
            Initializer::Redirect(target, arguments) => {
                self.delegation("this", self.class, *target, arguments)
            }
            Initializer::Assert(assert) => self.simple_statement(assert),
            Initializer::Invalid(message) => {
                self.write("invalid-initializer ");
                self.quoted(&message.encode_utf16().collect::<Vec<_>>());
            }
        }
    }

    fn delegation(
        &mut self,
        keyword: &str,
        implied: Option<ClassRef>,
        target: MemberRef,
        arguments: &Arguments,
    ) {
        self.write(keyword);
        if !self.is_short() || target.class_ref() != implied {
            self.write(" ");
            self.member_reference(target);
        } else if !target.name.text.as_str().is_empty() {
            self.show(format_args!("::{}", target.name));
        }
        self.arguments(arguments);
    }

    /// A procedure or a local function, after its name.
    pub(super) fn function(&mut self, function: &Function, qualifier: &str) {
        self.signature(function, qualifier, !self.is_short() || !is_dynamic(&function.return_type));
        match function.body.as_deref() {
            Some(body) if matches!(body.kind, StmtKind::Return(_)) => self.substatement(body),
            Some(body) => self.braced(body),
            None => self.write(";"),
        }
    }

    pub(super) fn function_expression(&mut self, function: &Function) {
        self.closure_id(function);
        self.signature(function, "", true);
        match function.body.as_deref() {
            Some(body) => match &body.kind {
                StmtKind::Return(Some(value)) => {
                    self.enclosed([" => ", ""], [value], Self::expression)
                }
                _ => self.braced(body),
            },
            None => self.write(" {}"),
        }
    }

    fn signature(&mut self, function: &Function, qualifier: &str, has_return_type: bool) {
        self.type_parameters(&function.type_parameters, qualifier);
        let required_count = function.required_count.min(function.positional.len());
        let (required, optional) = function.positional.split_at(required_count);
        self.write("(");
        self.list(required, |printer, parameter| printer.declaration(parameter, false));
        self.group(BRACKETS, optional, |printer, parameter| printer.declaration(parameter, false));
        self.group(BRACES, &function.named, |printer, parameter| {
            printer.declaration(parameter, true)
        });
        self.write(")");
        if has_return_type {
            self.arrow();
            self.enclosed([" ", ""], [&function.return_type], Self::ty);
        }
        self.write(match function.body_kind {
            BodyKind::Sync => return,
            BodyKind::SyncStar => " sync*",
            BodyKind::Async => " async",
            BodyKind::AsyncStar => " async*",
        });
        let is_implied =
            |emitted: &&Type| self.is_short() && **emitted == function.implied_emitted_type();
        if let Some(emitted) = function.declared_emitted_type.as_ref().filter(|it| !is_implied(it))
        {
            self.type_comment("futureValueType= ", emitted);
        }
    }

    /// A variable with its initializer. It is in scope from then on.
    pub(super) fn declaration(&mut self, declaration: &VariableDeclaration, is_named: bool) {
        let name = self.declaration_head(declaration, is_named);
        if let Some(initializer) = &declaration.initializer {
            self.write(" = ");
            self.expression(initializer);
        }
        self.bind(declaration, name, is_named);
    }

    /// Arguments find a named parameter by its name, which therefore never changes.
    pub(super) fn declaration_head(
        &mut self,
        declaration: &VariableDeclaration,
        is_named: bool,
    ) -> Symbol {
        let VariableDeclaration { variable, modifiers, annotations, ty, .. } = declaration;
        self.claims(&declaration.claims);
        self.annotations(annotations);
        self.modifiers(*modifiers);
        self.ty(ty);
        let own = variable.name();
        if modifiers.has(Modifier::Hoisted) {
            // The reader looks past one of these until it is matched.
            self.locals.variables.avoid_shadowing(*variable, own);
        }
        let name = if is_named { own } else { self.locals.variables.choose(*variable, own, "#t") };
        self.show(format_args!(" {name}"));
        name
    }

    pub(super) fn bind(&mut self, declaration: &VariableDeclaration, name: Symbol, is_named: bool) {
        let is_fixed = is_named || declaration.modifiers.has(Modifier::Late);
        self.locals.variables.declare(declaration.variable, name, is_fixed, declaration.ty.clone());
    }
}

fn is_dynamic(ty: &Type) -> bool {
    *ty == Type::Dynamic || matches!(ty, Type::Extension(it, _) if is_dynamic(&it.erasure))
}

fn keyword(kind: ProcedureKind) -> &'static str {
    match kind {
        ProcedureKind::Method => "method",
        ProcedureKind::Getter => "get",
        ProcedureKind::Setter => "set",
        ProcedureKind::Operator => "operator",
        ProcedureKind::Factory => "factory",
    }
}

/// Whether the SDK writes it in a comment after a class's header.
fn is_class_flag(modifier: Modifier) -> bool {
    modifier.spelling().contains(char::is_uppercase)
}

/// Whether it only says where a declaration came from.
fn is_only_informative(modifier: Modifier) -> bool {
    use Modifier::*;
    matches!(
        modifier,
        Lowered
            | ExtensionMember
            | ExtensionTypeMember
            | Synthetic
            | Synthesized
            | Hoisted
            | HasDeclaredInitializer
            | InitializingFormal
            | SuperInitializingFormal
            | HasConstConstructor
    )
}
