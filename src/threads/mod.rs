//! Sharing values between threads.

mod handoff;
mod mutex;
mod repaint;

pub use handoff::Handoff;
pub use mutex::lock;
pub use repaint::RepaintFlag;
