//! What every layer uses: errors, the stored result, numbers as text, progress, threads and memory.

mod deadline;
mod error;
pub(crate) mod memory;
mod message;
mod progress;
mod report;
mod setters;
mod site;
mod span;
pub(crate) mod text;
mod threads;

pub use deadline::Deadline;
pub(crate) use deadline::Limit;
pub use error::{Error, ErrorKind, Result};
pub use message::{Message, Spelling};
pub(crate) use progress::{INTERVAL, Watch};
pub use progress::{Phase, Progress};
pub use report::Report;
pub(crate) use setters::setters;
pub use site::Site;
pub(crate) use span::span;
pub use threads::Threads;
