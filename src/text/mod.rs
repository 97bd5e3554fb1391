//! Kernel text to tree and back. `docs/kernel-text.md` describes the format.

mod decode;
mod error;
mod lexer;
mod read;
mod scope;
mod spelling;
mod token;

pub use decode::decode;
pub use error::Error;
pub use read::{MAX_DEPTH, read};
