//! What a voice shows of itself, for a picture.

/// The picture that the window draws of a model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlotKind {
    Waveform,
    /// The waveform and the pitch, for a sound that is near enough a sine for its zero crossings to give its pitch.
    WaveformAndPitch,
    /// The waveform, with the recording's waveform if the drum has just been fitted.
    Fit,
    /// The modes, from [`PlotItem::Mode`].
    Modes,
    /// The oscillators' pitches, from [`PlotItem::Tone`].
    Tones,
    /// The grains and their band, from [`PlotItem::Band`] and [`PlotItem::Grain`].
    Grains,
    /// The part's first sample, with [`PlotItem::Playhead`] and markers for its start and end.
    Sample,
    /// The part's drawings, which can be drawn on.
    Drawings,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PlotItem {
    /// A resonance, and how long it takes to fall 60 dB.
    Mode {
        hz: f32,
        seconds: f32,
        gain: f32,
    },
    /// An oscillator. Oscillators come in the same order each time.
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
    /// How far through its sample the voice is, from 0 to 1.
    Playhead(f32),
}
