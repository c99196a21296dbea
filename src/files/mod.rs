//! Reading and writing on disk, and the error that users see. None of it runs on the audio thread.

pub mod disk;
pub mod encoding;
mod error;
pub mod listing;
pub mod memory;
pub mod outputs;
pub mod search;
pub mod tree;

pub use disk::{create_folder, write_atomically};
pub use error::Error;
