//! Cutting a sound into wavesets, as Trevor Wishart defines them in *Audible Design*.

/// Shorter cycles are hiss on top of a waveset, not wavesets themselves.
const MIN_SECONDS: f64 = 0.000_1;

/// The stretch from one upward zero crossing to the next. The first and the last waveset reach to the ends of the
/// sound, so that the wavesets cover all of it.
#[derive(Clone, Copy, Debug)]
pub struct Waveset {
    /// The start and the end are in frames, and fall between samples.
    pub start: f64,
    pub end: f64,
    pub peaks: Peaks,
}

/// How far a waveform swings up and down from zero; neither peak is negative.
#[derive(Clone, Copy, Debug, Default)]
pub struct Peaks {
    pub up: f32,
    pub down: f32,
}

impl Peaks {
    pub fn max(self, other: Self) -> Self {
        Self { up: self.up.max(other.up), down: self.down.max(other.down) }
    }
}

pub fn find(samples: &[f32], rate: f64) -> Box<[Waveset]> {
    let mut wavesets = Vec::new();
    let mut open = Waveset { start: 0.0, end: samples.len() as f64, peaks: Peaks::default() };
    let mut before = 0.0;
    for (index, &sample) in samples.iter().enumerate() {
        if before < 0.0 && sample >= 0.0 {
            let crossing = index as f64 - f64::from(sample / (sample - before));
            if crossing - open.start >= (MIN_SECONDS * rate).max(2.0) {
                wavesets.push(Waveset { end: crossing, ..open });
                open.start = crossing;
                open.peaks = Peaks::default();
            }
        }
        open.peaks = open.peaks.max(Peaks { up: sample, down: -sample });
        before = sample;
    }
    wavesets.extend((!samples.is_empty()).then_some(open));
    wavesets.into()
}
