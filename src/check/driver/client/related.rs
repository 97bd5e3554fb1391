//! The other public members that may matter to an entry: those that share static state with it,
//! make its receivers, or call it.

use rustc_hash::FxHashMap;

use crate::check::driver::Driver;
use crate::check::entries::Entry;
use crate::check::pair::Pair;
use crate::check::reach::{Code, Reached};
use crate::check::summary::distinct;
use crate::kernel::{ClassRef, LibraryRef, MemberRef, Usage};

const MAX_RELATED: usize = 24;
const MAX_SEARCHED: usize = 200;

#[derive(Default)]
pub(super) struct Index {
    /// The members that a client can use, by the code that they are and by their library.
    public: FxHashMap<(Code, LibraryRef), Vec<(MemberRef, Usage)>>,
    /// The constructors of each class's concrete subtypes, once they have been asked for.
    constructors: FxHashMap<ClassRef, Vec<Code>>,
}

impl Index {
    pub fn of(pair: &Pair) -> Index {
        let mut index = Index::default();
        for (reference, member) in pair.programs[0].members() {
            if pair.visibility.can_use(reference, member) && Some(reference) != pair.mains[0] {
                let key = (Code::of(reference, member), reference.library);
                let uses = member.usages().map(|usage| (reference, usage));
                index.public.entry(key).or_default().extend(uses);
            }
        }
        index
    }

    fn constructors(&mut self, pair: &Pair, class: ClassRef) -> &[Code] {
        self.constructors.entry(class).or_insert_with(|| {
            let all = pair.concrete_subtypes(class).iter().flat_map(|&class| {
                pair.generative_constructors(class).map(|it| class.reference.member_named(it.name))
            });
            all.map(Code::Static).take(MAX_SEARCHED).collect()
        })
    }
}

impl<'p> Driver<'_, 'p> {
    /// Nearest first.
    pub(super) fn related(&mut self, entry: &Entry<'p>, reached: &Reached) -> Vec<usize> {
        let (pair, index) = (self.pair, &mut self.interface.index);
        let mut roots = Vec::from_iter(reached.static_variables(pair).map(Code::Static));
        if let Some(class) = entry.member.class_ref()
            && entry.declaration.is_instance_member()
        {
            roots.extend(index.constructors(pair, class));
        }
        roots.push(entry.code());
        let public_users = |roots: Vec<Code>| {
            let users = self.reach.all_users(roots, MAX_SEARCHED).into_iter().filter_map(|code| {
                // Instance members are known by their names alone, which many classes share.
                index.public.get(&(code, code.as_static().unwrap_or(entry.member).library))
            });
            Vec::from_iter(users.flatten().copied().filter(|&it| it != (entry.member, entry.usage)))
        };
        // Public statics are compared after each series anyway; private ones only through these.
        let private = reached.static_variables(pair).filter(|it| it.name.is_private());
        let first = public_users(private.map(Code::Static).collect());
        let others = distinct(first.into_iter().chain(public_users(roots)), MAX_RELATED);
        others.into_iter().filter_map(|(member, usage)| self.operation(member, usage)).collect()
    }
}
