//! The event loop, G: microtasks first, then timers on virtual time.

use std::hash::{Hash, Hasher};

use super::value::{HoldsValues, Value};

/// Roughly what a task takes in its queue.
pub(super) const TASK_BYTES: usize = 128;

#[derive(Clone, Default)]
pub(super) struct EventLoop {
    /// Reports of unhandled errors, which the VM runs before the other microtasks.
    urgent: rpds::Queue<Value>,
    microtasks: rpds::Queue<Value>,
    /// By due time, and then in the order of scheduling.
    timers: rpds::RedBlackTreeMap<(i64, u64), Value>,
    /// A check's harness, which waits until the program has nothing left to do.
    idle: rpds::Queue<Value>,
    scheduled: u64,
    /// Virtual time, in microseconds.
    now: i64,
    /// When the program first read the clock. Until then, the time cannot tell states apart.
    epoch: Option<i64>,
}

#[derive(PartialEq, Hash)]
enum Due {
    Urgently,
    AsMicrotask,
    /// In this many microseconds.
    After(i64),
    WhenIdle,
}

impl EventLoop {
    pub fn enqueue_microtask(&mut self, callback: Value) {
        self.microtasks.enqueue_mut(callback);
    }

    pub fn enqueue_urgent_microtask(&mut self, callback: Value) {
        self.urgent.enqueue_mut(callback);
    }

    pub fn enqueue_timer(&mut self, delay: i64, callback: Value) {
        self.scheduled += 1;
        self.timers.insert_mut((self.now.saturating_add(delay.max(0)), self.scheduled), callback);
    }

    pub fn enqueue_idle(&mut self, callback: Value) {
        self.idle.enqueue_mut(callback);
    }

    pub fn next_microtask(&mut self) -> Option<Value> {
        dequeue(&mut self.urgent).or_else(|| dequeue(&mut self.microtasks))
    }

    /// Lets time pass until the first timer is due.
    pub fn next_timer(&mut self) -> Option<Value> {
        let Some((&key, &callback)) = self.timers.first() else { return dequeue(&mut self.idle) };
        self.timers.remove_mut(&key);
        self.now = self.now.max(key.0);
        Some(callback)
    }

    pub fn let_pass(&mut self, microseconds: i64) {
        self.now = self.now.saturating_add(microseconds.max(0));
    }

    /// The time since the clock was first read.
    pub fn read_clock(&mut self) -> i64 {
        self.now - *self.epoch.get_or_insert(self.now)
    }

    pub fn len(&self) -> usize {
        self.urgent.len() + self.microtasks.len() + self.timers.size()
    }

    /// The callbacks, in the order in which they will run.
    fn pending(&self) -> impl Iterator<Item = (Due, Value)> {
        let urgent = self.urgent.iter().map(|&callback| (Due::Urgently, callback));
        let microtasks = self.microtasks.iter().map(|&callback| (Due::AsMicrotask, callback));
        let timers = self.timers.iter().map(|((due, _), &it)| (Due::After(due - self.now), it));
        let idle = self.idle.iter().map(|&callback| (Due::WhenIdle, callback));
        urgent.chain(microtasks).chain(timers).chain(idle)
    }

    fn elapsed(&self) -> Option<i64> {
        self.epoch.map(|epoch| self.now - epoch)
    }
}

fn dequeue(queue: &mut rpds::Queue<Value>) -> Option<Value> {
    let callback = *queue.peek()?;
    queue.dequeue_mut();
    Some(callback)
}

impl PartialEq for EventLoop {
    fn eq(&self, other: &Self) -> bool {
        self.elapsed() == other.elapsed() && self.pending().eq(other.pending())
    }
}

impl Eq for EventLoop {}

impl Hash for EventLoop {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.elapsed().hash(hasher);
        self.pending().for_each(|pending| pending.hash(hasher));
    }
}

impl HoldsValues for EventLoop {
    fn for_each_value(&mut self, visit: &mut impl FnMut(&mut Value)) {
        let mut visited = |&(mut value): &Value| {
            visit(&mut value);
            value
        };
        self.urgent = self.urgent.iter().map(&mut visited).collect();
        self.microtasks = self.microtasks.iter().map(&mut visited).collect();
        self.idle = self.idle.iter().map(&mut visited).collect();
        self.timers = self.timers.iter().map(|(&key, callback)| (key, visited(callback))).collect();
    }
}
