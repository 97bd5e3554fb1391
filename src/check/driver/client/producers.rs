//! How a client gets an instance of each class.

use std::collections::BTreeMap;

use super::numbers;
use super::operations::signature_of;
use crate::check::driver::{Driver, thunk};
use crate::kernel::{ClassRef, LibraryRef, Member, MemberRef, Type, Usage};

/// For the platform's classes that the harness has no literal for, where the platform has them.
const PLATFORM_PRODUCERS: &[(&str, &str, &str)] = &[
    ("dart:core", "Uri", "parse"),
    ("dart:core", "RegExp", ""),
    ("dart:core", "BigInt", "from"),
    ("dart:core", "DateTime", "fromMillisecondsSinceEpoch"),
    ("dart:core", "ArgumentError", ""),
    ("dart:core", "FormatException", ""),
    ("dart:async", "Completer", ""),
    ("dart:async", "StreamController", ""),
    ("dart:collection", "Queue", "of"),
    ("dart:math", "Random", ""),
    ("dart:math", "Point", ""),
    ("dart:typed_data", "ByteData", ""),
    ("dart:typed_data", "Uint8List", "fromList"),
    ("dart:typed_data", "Uint16List", "fromList"),
    ("dart:typed_data", "Int32List", "fromList"),
    ("dart:typed_data", "Uint32List", "fromList"),
    ("dart:typed_data", "Int64List", "fromList"),
    ("dart:typed_data", "Float64List", "fromList"),
];

/// The harness falls back on a class's first producer, which must not recurse without end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    needs_receiver: bool,
    needed_objects: usize,
    is_subclass: bool,
    is_for_subtype: bool,
    is_function: bool,
}

impl Driver<'_, '_> {
    pub(super) fn add_producer_tables(&mut self) {
        let pair = self.pair;
        let public =
            pair.programs[0].members().filter(|&(it, member)| pair.visibility.can_use(it, member));
        let platform = PLATFORM_PRODUCERS.iter().filter_map(|&(library, class, name)| {
            let reference = LibraryRef::new(library).class(class).member(name);
            let declared = |usage| pair.declared(reference, usage);
            Some((reference, declared(Usage::Construct).or_else(|| declared(Usage::Get))?[0]))
        });
        let mut found = Vec::from_iter(
            public.chain(platform).filter_map(|(it, member)| self.producer(it, member)),
        );
        for class in self.interface.subtyped.clone() {
            for (constructor, operation) in self.subclass_constructors(class) {
                found.push((
                    class,
                    Rank { is_subclass: true, ..self.rank(constructor) },
                    operation,
                ));
            }
        }
        let mut by_class: BTreeMap<ClassRef, Vec<(Rank, usize)>> = BTreeMap::new();
        for (class, rank, operation) in found {
            let supertypes =
                pair.original().class(class).map(|it| pair.original().supertypes(&it.this_type()));
            for supertype in supertypes.into_iter().flatten().map(|it| it.class) {
                let is_own = pair.original().is_own(supertype.library);
                if supertype != ClassRef::object() && (is_own || !rank.needs_receiver) {
                    let rank = Rank { is_for_subtype: supertype != class, ..rank };
                    by_class.entry(supertype).or_default().push((rank, operation));
                }
            }
        }
        for (class, mut producers) in by_class {
            producers.sort();
            // What a member returns is held anyway, so it is asked for only if nothing else will do.
            let has_own_way =
                producers.iter().any(|(rank, _)| !rank.needs_receiver && !rank.is_subclass);
            producers.retain(|(rank, _)| !(has_own_way && rank.needs_receiver));
            self.add_table_for("Producers", class, move |_| {
                thunk(numbers(producers.iter().map(|&(_, operation)| operation)))
            });
        }
    }

    fn producer(
        &mut self,
        reference: MemberRef,
        member: &Member,
    ) -> Option<(ClassRef, Rank, usize)> {
        let usage = member.usages().next().filter(|&usage| usage != Usage::Set)?;
        let class = match signature_of(member, usage).return_type {
            _ if usage == Usage::Construct => reference.class_ref()?,
            Type::Interface(ty, _) if self.pair.original().is_own(ty.class.library) => ty.class,
            Type::Interface(ty, _) if Some(ty.class) == reference.class_ref() => ty.class,
            _ => return None,
        };
        let needs_itself = member.is_instance_member() && reference.class_ref() == Some(class);
        (self.pair.both_have(class) && !needs_itself).then_some(())?;
        Some((class, self.rank(member), self.operation(reference, usage)?))
    }

    fn rank(&self, member: &Member) -> Rank {
        let is_object = |ty: &&Type| matches!(ty, Type::Interface(it, _) if self.pair.original().is_own(it.class.library));
        let parameters = member
            .function()
            .into_iter()
            .flat_map(|it| &it.positional[..it.required_count.min(it.positional.len())]);
        Rank {
            needs_receiver: member.is_instance_member(),
            needed_objects: parameters.map(|it| &it.ty).filter(is_object).count(),
            is_subclass: false,
            is_for_subtype: false,
            is_function: !member.supports(Usage::Construct),
        }
    }
}
