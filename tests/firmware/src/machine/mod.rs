//! What the jobs run on: a board with no allocator, or the host.

#[cfg(target_arch = "arm")]
#[path = "arm.rs"]
mod own;
#[cfg(target_arch = "riscv32")]
#[path = "riscv.rs"]
mod own;
#[cfg(not(target_os = "none"))]
#[path = "host.rs"]
mod own;

#[cfg(target_os = "none")]
mod board;

#[cfg(target_os = "none")]
pub use board::{measure_stack, run};
pub use own::*;
