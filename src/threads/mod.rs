//! Sharing values between threads.

mod collector;
mod handoff;
mod mutex;
mod repaint;

pub use handoff::{Delivery, Handoff};
pub use mutex::lock;
pub use repaint::RepaintFlag;
