//! What a voice shows of itself, for a picture.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlotItem {
    /// A resonance, and how long it takes to fall 60 dB.
    Mode {
        hz: f32,
        seconds: f32,
        gain: f32,
    },
    /// An oscillator. They come in the same order each time.
    Tone {
        hz: f32,
    },
    Grain {
        hz: f32,
    },
    /// Where new grains may fall.
    Band {
        low_hz: f32,
        high_hz: f32,
    },
    /// How far through its sample it is, from 0 to 1.
    Playhead(f32),
}
