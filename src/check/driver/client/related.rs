//! The other public members that may matter to an entry: those that share static state with it,
//! make its receivers, or call it.

use crate::check::driver::Driver;
use crate::check::entries::Entry;
use crate::check::reach::{Code, Reached};
use crate::check::summary::distinct;

const MAX_SEARCHED: usize = 200;

impl<'p> Driver<'_, 'p> {
    /// Makes an operation of each use of a public member.
    pub(super) fn index_public_members(&mut self) {
        let pair = self.pair;
        for (reference, member) in pair.programs[0].members() {
            if pair.visibility.can_use(reference, member) && Some(reference) != pair.mains[0] {
                let uses =
                    Vec::from_iter(member.usages().filter_map(|it| self.operation(reference, it)));
                let key = (Code::of(reference, member), reference.library);
                self.interface.public.entry(key).or_default().extend(uses);
            }
        }
    }

    /// Their operations, nearest first.
    pub(super) fn related(&self, entry: &Entry, reached: &Reached) -> Vec<usize> {
        let pair = self.pair;
        let public_users = |roots: Vec<Code>| {
            let users = self.reach.all_users(roots, MAX_SEARCHED).into_iter().filter_map(|code| {
                // Instance members are known by their names alone, which many classes share.
                let library = code.as_static().unwrap_or(entry.member).library;
                self.interface.public.get(&(code, library))
            });
            users.flatten().copied()
        };
        let receiver = entry.member.class_ref().filter(|_| entry.declaration.is_instance_member());
        let classes = receiver.into_iter().flat_map(|it| pair.concrete_subtypes(it));
        let constructors = classes.flat_map(|&class| {
            pair.generative_constructors(class).map(|it| class.reference.member_named(it.name))
        });
        let statics = Vec::from_iter(reached.static_variables(pair));
        // Public statics are compared after each series anyway; private ones only through these.
        let private = statics.iter().copied().filter(|it| it.name.is_private());
        let first = public_users(private.map(Code::Static).collect());
        let roots = statics.into_iter().chain(constructors.take(MAX_SEARCHED)).map(Code::Static);
        let all = first.chain(public_users(roots.chain([entry.code()]).collect()));
        let own = self.interface.numbers[&(entry.member, entry.usage)];
        distinct(all.filter(|&it| Some(it) != own), MAX_SEARCHED)
    }
}
