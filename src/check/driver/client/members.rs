//! What a client can do with an instance of each class.

use rustc_hash::FxHashSet;

use super::numbers;
use crate::check::driver::{Driver, new_harness, thunk};
use crate::kernel::{Class, ClassRef, Expr, LibraryRef, Usage};

/// The platform's classes whose instances a client uses, each with the members that it uses most:
/// those that change an input, or that a lazy result may answer in its own way.
const PLATFORM_CLASSES: &[(&str, &str, &[&str])] = &[
    (
        "dart:core",
        "Iterable",
        &["iterator", "isEmpty", "length", "first", "last", "elementAt", "toList"],
    ),
    ("dart:core", "List", &["add", "removeLast", "clear", "insert", "[]", "[]="]),
    ("dart:core", "Set", &["add", "remove", "clear", "contains"]),
    ("dart:core", "Map", &["[]", "[]=", "remove", "clear"]),
    ("dart:core", "Comparable", &["compareTo"]),
    ("dart:core", "Sink", &["add", "close"]),
    ("dart:core", "StringSink", &["write"]),
    ("dart:core", "StringBuffer", &["write", "clear"]),
    ("dart:core", "Stopwatch", &["isRunning"]),
    ("dart:core", "WeakReference", &["target"]),
    ("dart:async", "Timer", &["isActive", "cancel"]),
    ("dart:async", "Completer", &["complete", "completeError", "isCompleted"]),
    ("dart:async", "StreamController", &["add", "addError", "close"]),
    ("dart:async", "StreamSubscription", &["cancel", "pause", "resume"]),
];

impl<'p> Driver<'_, 'p> {
    pub(super) fn add_member_tables(&mut self) {
        let pair = self.pair;
        let platform = PLATFORM_CLASSES.iter().filter_map(|&(library, name, usual)| {
            let class = LibraryRef::new(library).class(name);
            Some((pair.original().class(class).filter(|_| pair.both_have(class))?, usual))
        });
        let classes = pair.classes().map(|class| (class, &[][..])).chain(platform);
        classes.for_each(|(class, usual)| self.add_member_table(class, usual));
    }

    /// The usual members are those that the program declares, and those named in `usual`.
    fn add_member_table(&mut self, class: &'p Class, usual: &[&str]) {
        let (pair, mut seen, mut lists) =
            (self.pair, FxHashSet::default(), [Vec::new(), Vec::new()]);
        let supertypes = pair.original().supertypes(&class.this_type());
        let members = supertypes
            .iter()
            .filter_map(|it| pair.original().class(it.class))
            .flat_map(|it| &it.members);
        let uses = members.filter(|it| it.is_instance_member() && !it.name.is_private());
        for (name, usage) in
            uses.flat_map(|member| member.usages().map(|usage| (member.name, usage)))
        {
            let found = seen
                .insert((name, usage))
                .then(|| pair.interface_member(class.reference, name, usage));
            let Some(both) = found.flatten() else { continue };
            let is_own =
                both.iter().any(|(owner, _)| pair.original().is_own(owner.reference.library));
            let is_left_out = match name.text.as_str() {
                "noSuchMethod" | "runtimeType" => true,
                // Which identity hash an object gets is not behaviour.
                "hashCode" => {
                    !is_own || both.iter().any(|(owner, _)| owner.reference == ClassRef::object())
                }
                _ => false,
            };
            let owner = Some(both[0].0.reference)
                .filter(|&it| pair.both_have(it))
                .unwrap_or(class.reference);
            if !is_left_out && let Some(operation) = self.operation(owner.member_named(name), usage)
            {
                let is_usual = is_own || usage == Usage::Get && usual.contains(&name.text.as_str());
                // In which order `lastWhere` and the like call back is up to each of the platform's iterables.
                if is_usual || class.reference != LibraryRef::core().class("Iterable") {
                    // There is more to try with a member that takes arguments.
                    let takes_any =
                        both[0].1.function().is_some_and(|it| it.parameters().next().is_some());
                    let times = if is_own && takes_any { 3 } else { 1 };
                    lists[usize::from(!is_usual)].extend(std::iter::repeat_n(operation, times));
                }
            }
        }
        if lists.iter().any(|it| !it.is_empty()) {
            self.add_table_for("Members", class.reference, move |it| {
                let [usual, others] = lists.clone().map(numbers);
                let is_private = Expr::bool(!it.pair.visibility.can_see(class.reference));
                thunk(new_harness("Members", [usual, others, is_private]))
            });
        }
    }
}
