//! The last stage of a hit: its part's bus, the sends, the master section and the outputs.

pub mod audio_input;
pub mod bus;
pub mod bus_compressor;
pub mod bus_effects;
pub mod bus_pool;
pub mod convolution;
pub mod duck;
pub mod master;
pub mod mix;
pub mod outputs;
pub mod sends;
pub mod settings;
