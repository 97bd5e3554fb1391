//! Strings, names, and references to files, libraries, classes and members.

use smallvec::SmallVec;

use super::Encoder;
use crate::binary::component::encode_string;
use crate::kernel::{
    ClassRef, DartString, LibraryRef, Member, MemberKind, MemberRef, Modifier, Name, ProcedureKind,
    Symbol, Usage,
};

/// The part of a canonical name that says what kind of member it is.
#[derive(Clone, Copy, PartialEq, strum::IntoStaticStr)]
#[strum(serialize_all = "lowercase", prefix = "@")]
pub(super) enum Group {
    Constructors,
    Factories,
    Methods,
    /// A field is also among the getters, and perhaps the setters.
    Fields,
    Getters,
    Setters,
}

impl Group {
    pub fn of(member: &Member) -> Group {
        match member.kind {
            MemberKind::Field { .. } => Group::Fields,
            MemberKind::Constructor { .. } => Group::Constructors,
            MemberKind::Procedure { kind, .. } => match kind {
                ProcedureKind::Getter => Group::Getters,
                ProcedureKind::Setter => Group::Setters,
                ProcedureKind::Factory => Group::Factories,
                ProcedureKind::Method | ProcedureKind::Operator => Group::Methods,
            },
        }
    }

    /// Those that a member may be in, if it is used so.
    pub fn used_as(usage: Usage) -> &'static [Group] {
        match usage {
            Usage::Get => &[Group::Methods, Group::Getters],
            Usage::Set => &[Group::Setters],
            Usage::Construct => &[Group::Constructors, Group::Factories],
        }
    }

    fn usage(self) -> Usage {
        match self {
            Group::Constructors | Group::Factories => Usage::Construct,
            Group::Methods | Group::Fields | Group::Getters => Usage::Get,
            Group::Setters => Usage::Set,
        }
    }
}

type Path = SmallVec<[&'static str; 5]>;

impl Encoder<'_> {
    pub(super) fn text(&mut self, text: &str) {
        let index = self.tables.strings.intern(text.as_bytes());
        self.number(index);
    }

    pub(super) fn symbol(&mut self, symbol: Symbol) {
        self.text(symbol.as_str());
    }

    pub(super) fn string(&mut self, string: &DartString) {
        let index = self.tables.strings.intern(&encode_string(string)[..]);
        self.number(index);
    }

    pub(super) fn name(&mut self, name: Name) {
        self.symbol(name.text);
        if name.text.as_str().starts_with('_') {
            self.library(name.library.unwrap_or(self.library));
        }
    }

    /// A file that the table lacks gets an entry without text.
    pub(super) fn source(&mut self, uri: &str) {
        let index = self.tables.source_uris.intern(uri);
        if index == self.tables.sources.len() {
            let entry = self.apart(|it| {
                it.byte_string(uri.as_bytes());
                it.byte_string(b"");
                it.empty_list();
                it.byte_string(uri.as_bytes());
                it.empty_list();
            });
            self.tables.sources.push(entry);
        }
        self.number(index);
    }

    /// The canonical name with these parts. With none it is the null reference.
    pub(super) fn path(&mut self, path: &[&str]) {
        let number = self.intern_path(path);
        self.number(number);
    }

    fn intern_path(&mut self, path: &[&str]) -> usize {
        path.iter().fold(0, |parent, part| {
            let string = self.tables.strings.intern(part.as_bytes());
            self.tables.names.intern(&(parent, string)) + 1
        })
    }

    fn has_path(&self, path: &[&str]) -> bool {
        let child = |parent, part: &&str| {
            let string = self.tables.strings.find(part.as_bytes())?;
            Some(self.tables.names.find(&(parent, string))? + 1)
        };
        path.iter().try_fold(0, child).is_some()
    }

    pub(super) fn uri(&self, library: LibraryRef) -> &'static str {
        self.context.uris.get(&library).map_or(library.as_str(), |uri| uri.as_str())
    }

    pub(super) fn library(&mut self, library: LibraryRef) {
        self.path(&[self.uri(library)]);
    }

    pub(super) fn class(&mut self, class: ClassRef) {
        let path = [self.uri(class.library), class.name.as_str()];
        if !self.has_path(&path) && self.context.hierarchy.class(class).is_none() {
            self.undeclared(class.library, class);
        }
        self.path(&path);
    }

    /// An extension or an extension type.
    pub(super) fn extension(&mut self, ClassRef { library, name }: ClassRef) {
        self.path(&[self.uri(library), name.as_str()]);
    }

    /// The member that is in the first of `groups` that has one.
    pub(super) fn member(&mut self, member: MemberRef, groups: &[Group]) {
        let group = self.group(member, groups);
        self.member_in(member, group);
    }

    pub(super) fn member_in(&mut self, member: MemberRef, group: Group) {
        self.path(&self.member_path(member, group));
    }

    pub(super) fn optional_member(&mut self, member: Option<MemberRef>, groups: &[Group]) {
        match member {
            Some(member) => self.member(member, groups),
            None => self.path(&[]),
        }
    }

    /// The number of its canonical name, or of the null reference if the program has lost it.
    pub(super) fn main(&mut self, main: Option<MemberRef>) -> usize {
        let declared = main.filter(|&main| self.is_in(main, Group::Methods));
        declared.map_or(0, |main| self.intern_path(&self.member_path(main, Group::Methods)))
    }

    /// The target of an instance access, and its origin if it is only a signature.
    pub(super) fn interface_target(&mut self, target: Option<MemberRef>, usage: Usage) {
        self.optional_member(target, Group::used_as(usage));
        self.aside(|it| {
            let declared = target.and_then(|target| it.context.hierarchy.member(target, usage));
            let signature = declared.filter(|it| it.modifiers.has(Modifier::MemberSignature));
            let origin = signature.and_then(|signature| signature.stub_target);
            it.optional_member(origin, Group::used_as(usage));
        });
    }

    /// Whether `member` is declared, and in that group.
    pub(super) fn is_in(&self, member: MemberRef, group: Group) -> bool {
        let own = self.context.hierarchy.member(member, group.usage()).map(Group::of);
        own == Some(group)
            || own == Some(Group::Fields) && matches!(group, Group::Getters | Group::Setters)
    }

    /// The platform at hand need not be the original's, so the original's names count too.
    fn group(&mut self, member: MemberRef, groups: &[Group]) -> Group {
        let declared = || groups.iter().find(|&&group| self.is_in(member, group));
        let named = || groups.iter().find(|&&it| self.has_path(&self.member_path(member, it)));
        let found =
            if self.is_kept() { named().or_else(declared) } else { declared().or_else(named) };
        found.copied().unwrap_or_else(|| {
            self.undeclared(member.library, member);
            groups[0]
        })
    }

    /// Nothing is known about a library that is not at hand.
    fn undeclared(&mut self, library: LibraryRef, what: impl std::fmt::Display) {
        if self.context.hierarchy.is_own(library) {
            self.ill_formed(format_args!("{what} is not declared"));
        } else if self.context.uris.contains_key(&library) {
            self.fail(format_args!("the platform has no {what}"), "name an SDK that has it");
        }
    }

    fn member_path(&self, member: MemberRef, group: Group) -> Path {
        let mut path = Path::from_slice(&[self.uri(member.library)]);
        path.extend(member.class.map(Symbol::as_str));
        path.push(group.into());
        path.extend(member.name.library.map(|library| self.uri(library)));
        path.push(member.name.text.as_str());
        path
    }
}
