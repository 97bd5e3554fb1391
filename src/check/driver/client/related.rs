//! The other public members that may matter to an entry: those that share static state with it,
//! make its receivers, or call it.

use crate::check::driver::Driver;
use crate::check::entries::Entry;
use crate::check::reach::Code;
use crate::kernel::{MemberRef, Usage};

const MAX_RELATED: usize = 24;
const MAX_SEARCHED: usize = 200;

impl<'p> Driver<'_, 'p> {
    pub(super) fn index_public_members(&mut self) {
        let pair = self.pair;
        for (reference, member) in pair.programs[0].members() {
            if pair.visibility.can_use(reference, member)
                && Some(reference) != pair.programs[0].main()
            {
                let uses = self.interface.public.entry(Code::of(reference, member)).or_default();
                uses.extend(member.usages().map(|usage| (reference, usage)));
            }
        }
    }

    /// Nearest first.
    pub(super) fn related(&mut self, entry: &Entry<'p>, reached: &[Code]) -> Vec<usize> {
        let (pair, class) = (self.pair, entry.member.class_ref());
        let is_state =
            |code: &&Code| matches!(code, Code::Static(field) if pair.is_static_variable(*field));
        let mut roots = Vec::from_iter(reached.iter().filter(is_state).copied());
        if let Some(class) = class.filter(|_| entry.declaration.is_instance_member()) {
            for class in pair.concrete_subtypes(class) {
                let constructors = pair.generative_constructors(class);
                roots.extend(
                    constructors.map(|it| Code::Static(class.reference.member_named(it.name))),
                );
            }
        }
        roots.push(Code::of(entry.member, entry.declaration));
        // Instance members are known by their names alone, which many classes share.
        let is_near = |code: Code, (member, usage): (MemberRef, Usage)| {
            (member, usage) != (entry.member, entry.usage)
                && (matches!(code, Code::Static(_)) || member.library == entry.member.library)
        };
        let users = self.reach.all_users(roots, MAX_SEARCHED).into_iter().flat_map(|code| {
            let uses = self.interface.public.get(&code).into_iter().flatten();
            uses.copied().filter(move |&it| is_near(code, it))
        });
        let users = Vec::from_iter(users.take(MAX_RELATED));
        users.into_iter().filter_map(|(member, usage)| self.operation(member, usage)).collect()
    }
}
