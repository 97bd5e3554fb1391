//! Ctrl-C and SIGTERM, which must leave no process behind and may let a command keep what it has found.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};

/// A shell reports this, plus the signal's number, for a process that a signal ended.
const SIGNALLED_EXIT: i32 = 128;

/// Set by the first interrupt.
pub(super) static INTERRUPTED: AtomicBool = AtomicBool::new(false);

struct Interrupts {
    /// The process groups of the commands that are running.
    groups: BTreeSet<u32>,
    /// Whether the next interrupt only sets [`INTERRUPTED`], and does not exit.
    is_deferred: bool,
}

fn interrupts() -> MutexGuard<'static, Interrupts> {
    static STATE: Mutex<Interrupts> =
        Mutex::new(Interrupts { groups: BTreeSet::new(), is_deferred: false });
    static HANDLER: Once = Once::new();
    HANDLER.call_once(handle_signals);
    STATE.lock().unwrap_or_else(PoisonError::into_inner)
}

fn interrupt(signal: i32) {
    let mut state = interrupts();
    INTERRUPTED.store(true, Ordering::Relaxed);
    state.groups.iter().for_each(|&group| kill_group(group));
    if !std::mem::take(&mut state.is_deferred) {
        std::process::exit(SIGNALLED_EXIT + signal);
    }
}

/// If this fails, the signals' default action still ends this process.
#[cfg(unix)]
fn handle_signals() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) {
        std::thread::spawn(move || signals.forever().for_each(interrupt));
    }
}

#[cfg(not(unix))]
fn handle_signals() {
    const SIGINT: i32 = 2;
    let _ = ctrlc::set_handler(|| interrupt(SIGINT));
}

/// Makes the first interrupt only show in [`is_interrupted`]. A second one ends the process.
pub(super) fn defer() {
    interrupts().is_deferred = true;
}

pub(super) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// Makes an interrupt end the process again.
pub(super) fn stop_deferring() {
    interrupts().is_deferred = false;
}

/// Ends the process at once, and the commands that it has started.
pub(super) fn hang_up() {
    const SIGHUP: i32 = 1;
    stop_deferring();
    interrupt(SIGHUP);
}

/// A process in a group of its own. All of the group is killed when this is dropped.
pub(super) struct Group(pub std::process::Child);

impl Group {
    pub fn spawn(command: &mut std::process::Command) -> std::io::Result<Group> {
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(command, 0);
        let mut state = interrupts();
        let child = command.spawn()?;
        state.groups.insert(child.id());
        Ok(Group(child))
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        kill_group(self.0.id());
        interrupts().groups.remove(&self.0.id());
        // Either fails only if the process has gone already.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

#[cfg(unix)]
fn kill_group(group: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = i32::try_from(group).ok().and_then(Pid::from_raw) {
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_group(_: u32) {}
