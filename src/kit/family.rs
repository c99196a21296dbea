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

impl Family {
    /// The keys of the controls that matter most, in that order. A model may lack some of them.
    pub fn main_keys(self) -> impl Iterator<Item = &'static str> {
        let keys = match self {
            Self::Drum => "frequency decay drop click fall_depth knock_depth start_frequency overtones",
            Self::Snare => "frequency decay snap snap_decay resonance spring_mix spring_decay",
            Self::Clap => "frequency decay bursts spacing",
            Self::Metal => "frequency decay pitch bandwidth ratio zap_depth attack",
            Self::Cymbal => "decay wash strike muffle frequency width",
            Self::Sampler => "start end decay sustain",
            Self::Bass => "cutoff resonance sweep pick damping decay release",
            Self::Cloud => "frequency frequency_spread density length",
            Self::Pulsar => "fundamental formant chance curve_time",
            Self::Waveset => "group repeats factor amount",
            Self::DeepNote => "land_time oscillators brightness detune",
        };
        keys.split(' ')
    }
}
