//! Opening sites as the customers of a file or a pipe arrive.
//!
//! A program that has its customers in hand needs only [`minisum_core::stream`].

mod answer;
mod check;
mod event;
mod feed;
mod lock;
mod options;
mod outcome;
mod replay;
mod resume;
mod run;
mod server;
mod state;

pub use answer::{Answer, describe};
pub(crate) use check::examine;
pub use check::verify;
pub use event::{Decision, Event};
pub use minisum_verifier::result::Model;
pub use options::{Method, Options, Place};
pub use run::{run, run_with};
