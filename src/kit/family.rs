//! The kinds of part. Parts of one family have the same controls, so they can swap sounds.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Drum,
    Snare,
    Clap,
    Metal,
    Cymbal,
    Sampler,
    Bass,
    Cloud,
    Pulsar,
    Waveset,
    DeepNote,
}
