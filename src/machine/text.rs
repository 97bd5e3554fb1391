//! Strings, as the store holds them.

use crate::kernel::DartString;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Text {
    pub string: DartString,
    /// The VM has a class of its own for strings that may go beyond Latin-1.
    pub is_wide: bool,
    /// An SDK's platform makes a string by writing into a blank one. Until it is done, that must
    /// not be taken for another string that happens to be equal.
    pub is_writable: bool,
}

impl<S: Into<DartString>> From<S> for Text {
    #[inline]
    fn from(string: S) -> Self {
        let string = string.into();
        let is_wide = string.units().iter().fold(0, |bits, unit| bits | unit) > 0xFF;
        Text { string, is_wide, is_writable: false }
    }
}
