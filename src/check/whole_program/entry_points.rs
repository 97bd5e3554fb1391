//! The ways into a whole program: `main`, and what `@pragma('vm:entry-point')` keeps.

use crate::check::entries::{Entry, name_of};
use crate::check::pair::Pair;
use crate::check::{Mismatch, Moment, Witness};
use crate::kernel::{Constant, Member, MemberKind, MemberRef, Modifier, Position, Usage};
use crate::machine::{ClaimKind, Refutation};

/// Those that can be tried in both programs, with `main` first.
pub(in crate::check) fn shared<'p>(pair: &Pair<'p>) -> Vec<Entry<'p>> {
    let mut entries = Vec::from_iter(declared(pair).filter(|entry| !is_lost(pair, entry)));
    entries.sort_by_key(|entry| !entry.is_main);
    entries
}

/// A witness for each that the compiler has removed.
pub(super) fn lost(pair: &Pair) -> Vec<Witness> {
    let witness = |entry: Entry| {
        let refutation = Refutation {
            kind: ClaimKind::RemovedCode,
            annotation: "@pragma('vm:entry-point')".into(),
            value: "a call by the embedder".into(),
            member: entry.member.to_string(),
        };
        let moment = |event: &str, position| Moment { event: event.into(), position };
        Witness {
            mismatch: Mismatch::Claim,
            choices: Vec::new(),
            inputs: Vec::new(),
            calls: Vec::new(),
            agreed: Vec::new(),
            before: moment("has this entry point", entry.positions[0]),
            after: moment("lacks it, since the compiler removed it", Position::NONE),
            claim: Some(refutation),
            entry: entry.name,
        }
    };
    declared(pair).filter(|entry| is_lost(pair, entry)).map(witness).collect()
}

/// An instance member may have gone with all instances of its class, so only a call can tell.
fn is_lost(pair: &Pair, entry: &Entry) -> bool {
    !entry.declaration.is_instance_member() && pair.declared(entry.member, entry.usage).is_none()
}

fn declared<'p>(pair: &Pair<'p>) -> impl Iterator<Item = Entry<'p>> {
    let main = pair.shared_main();
    let members = pair.programs[0].members();
    let uses = members
        .flat_map(|(member, declared)| declared.usages().map(move |it| (member, declared, it)));
    uses.filter_map(move |(member, declaration, usage)| {
        let is_main =
            Some(member) == main && usage == Usage::Get && declaration.function().is_some();
        let after = pair.hierarchies[1].member(member, usage);
        (is_main || is_kept(pair, member, [Some(declaration), after], usage)).then(|| Entry {
            name: name_of(pair, member, usage),
            member,
            usage,
            is_main,
            // No client's series of calls applies to it.
            is_hidden: true,
            declaration,
            positions: [declaration.position, after.map_or(Position::NONE, |it| it.position)],
        })
    })
}

fn is_kept(
    pair: &Pair,
    member: MemberRef,
    [before, after]: [Option<&Member>; 2],
    usage: Usage,
) -> bool {
    let class = member.class_ref().and_then(|class| pair.original().class(class));
    let can_run = |it: &&Member| match it.kind {
        MemberKind::Constructor { .. } => {
            class.is_some_and(|it| !it.modifiers.has(Modifier::Abstract))
        }
        _ => !it.modifiers.has(Modifier::External),
    };
    match before.filter(can_run).and_then(Member::entry_point_options) {
        None => false,
        Some(Constant::String(only)) => (only.to_string() == "set") == (usage == Usage::Set),
        // Such a condition is there to be false in some builds.
        Some(Constant::Bool(_)) => after.is_some_and(|it| it.entry_point_options().is_some()),
        Some(_) => true,
    }
}
