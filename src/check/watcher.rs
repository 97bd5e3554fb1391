//! Following a check from outside.

use std::fmt::Debug;
use std::panic::RefUnwindSafe;

use super::EntryReport;

/// Is told how the searches of a check get on. A check may begin them anew, as for each pass.
pub(crate) trait Watcher: Debug + Send + Sync + RefUnwindSafe {
    /// One search for each of so many entries is to come.
    fn begin(&self, entries: usize);

    /// So many of the entries get another search.
    fn add_searches(&self, count: usize);

    fn searched(&self, report: &EntryReport);

    fn end(&self);
}
