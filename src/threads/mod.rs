//! Sharing values between threads.

mod handoff;
mod mutex;

pub use handoff::Handoff;
pub use mutex::lock;
