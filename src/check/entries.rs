//! Which members are entries, and what they are called.

use rustc_hash::FxHashSet;

use super::pair::{Pair, is_external};
use super::reach::Code;
use crate::kernel::{LibraryRef, Member, MemberKind, MemberRef, Modifier, Position, Usage};

/// One way into both programs.
#[derive(Clone)]
pub(super) struct Entry<'p> {
    /// `main`, `f`, `x=`, `C.m`, `C.new`; in any library but the first, with its prefix: `lib::f`.
    pub name: String,
    pub member: MemberRef,
    pub usage: Usage,
    pub is_main: bool,
    /// No client can call it, as its class is private or closed. It is checked only if it is asked
    /// for. The entries of a whole program have no client either.
    pub is_hidden: bool,
    /// The original's declaration, which may be inherited.
    pub declaration: &'p Member,
    /// Where each program declares it.
    pub positions: [Position; 2],
}

pub(super) struct Entries<'p> {
    /// `main` comes first.
    pub shared: Vec<Entry<'p>>,
    pub hidden: Vec<Entry<'p>>,
    /// The names of the members that only the first, or only the second, program has.
    pub one_sided: [Vec<String>; 2],
}

impl<'p> Entries<'p> {
    pub fn only(shared: Vec<Entry<'p>>) -> Self {
        Entries { shared, hidden: Vec::new(), one_sided: Default::default() }
    }

    /// Private members are no entries: a pass may change what they do along with their callers.
    pub fn of(pair: &Pair<'p>) -> Self {
        let mut entries = Entries::only(Vec::new());
        let mut seen = FxHashSet::default();
        let main = pair.shared_main();
        for (side, program) in pair.programs.iter().enumerate() {
            for (member, declared) in program.members().filter(|(_, it)| !it.is_abstract()) {
                for usage in declared.usages().filter(|&usage| seen.insert((member, usage))) {
                    let name = || name_of(pair, member, usage);
                    let is_main = Some(member) == main
                        && declared.function().is_some()
                        && usage == Usage::Get;
                    match in_both(pair, member, declared, usage) {
                        None => entries.one_sided[side].push(name()),
                        Some(both) if both.iter().all(|it| is_external(it)) => {}
                        Some(_) if member.name.is_private() && !is_main => {}
                        Some(both) => {
                            let (declaration, positions) = (both[0], both.map(|it| it.position));
                            let is_hidden = !is_main
                                && (!pair.visibility.can_use(member, declaration)
                                    || is_uncallable(pair, member, declaration));
                            let list =
                                if is_hidden { &mut entries.hidden } else { &mut entries.shared };
                            list.push(Entry {
                                is_hidden,
                                name: name(),
                                member,
                                usage,
                                is_main,
                                declaration,
                                positions,
                            });
                        }
                    }
                }
            }
        }
        entries.shared.sort_by_key(|entry| !entry.is_main);
        entries
    }
}

/// A generative constructor that no client can call, neither directly nor from a subclass.
fn is_uncallable(pair: &Pair, member: MemberRef, declaration: &Member) -> bool {
    use Modifier::{Final, Interface, Sealed};
    let class = member.class_ref().and_then(|class| pair.original().class(class));
    matches!(declaration.kind, MemberKind::Constructor { .. })
        && class.is_some_and(|it| {
            !pair.is_concrete(it) && !pair.is_open(it, &[Final, Interface, Sealed])
        })
}

fn in_both<'p>(
    pair: &Pair<'p>,
    member: MemberRef,
    declared: &Member,
    usage: Usage,
) -> Option<[&'p Member; 2]> {
    match member.class_ref().filter(|_| declared.is_instance_member()) {
        Some(class) => Some(pair.callable(class, member.name, usage)?.map(|(_, member)| member)),
        None => pair.declared(member, usage),
    }
}

pub(super) fn name_of(pair: &Pair, member: MemberRef, usage: Usage) -> String {
    let class = member.class.map(|class| format!("{class}.")).unwrap_or_default();
    let name = Some(member.name.text.as_str()).filter(|name| !name.is_empty()).unwrap_or("new");
    name_in(
        pair,
        member.library,
        &format!("{class}{name}{}", if usage == Usage::Set { "=" } else { "" }),
    )
}

pub(super) fn name_in(pair: &Pair, library: LibraryRef, name: &str) -> String {
    let is_first = pair.programs[0].libraries.first().is_some_and(|it| it.reference == library);
    if is_first { name.into() } else { format!("{library}::{name}") }
}

impl Entry<'_> {
    pub fn code(&self) -> Code {
        Code::of(self.member, self.declaration)
    }

    /// Also accepts a member as Kernel text spells it: `self::C::m`, `C::•`.
    pub fn is_called(&self, name: &str) -> bool {
        let plain = |name: &str| name.replace("::", ".").replace('•', "new");
        let (own, wanted) = (plain(&self.name), plain(name));
        (self.is_main && name == "main")
            || own == wanted
            || format!("{}.{own}", self.member.library) == wanted
    }
}
