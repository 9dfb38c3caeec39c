//! What every layer uses: errors, the stored result, numbers as text, progress, threads and memory.

mod error;
pub(crate) mod memory;
mod message;
pub(crate) mod progress;
mod report;
mod site;
pub(crate) mod span;
pub(crate) mod text;
mod threads;

pub use error::{Error, ErrorKind, Result};
pub use message::{Message, Spelling};
pub use progress::Progress;
pub use report::Report;
pub use site::Site;
pub use threads::Threads;
