//! What takes the place of the noise in `spring` and `ring`.

use super::{Hit, VoiceInputs};
use crate::dsp::{PinkNoise, SampleLoop};
use crate::params::{Control, Role, choices};

choices! {
    pub enum NoiseSource { Own = "own", Running = "running", Input = "input" }
}

pub const NOISE_SOURCE: Control = Control::choice("Noise Source", NoiseSource::NAMES, 0)
    .role(Role::NoiseSource)
    .help("For new hits. `own` is pink noise, or the sample from its start. With `running` the sample runs on from hit to hit. `input` is the audio that goes into Squall FX.");

/// The gain that brings a track at a usual level, -18 dBFS, to the level of the noise.
const INPUT_GAIN: f32 = PinkNoise::RMS / 0.125;

#[derive(Clone, Copy)]
pub struct NoiseStandIn {
    source: NoiseSource,
    sample: SampleLoop,
}

impl NoiseStandIn {
    pub fn new(source: NoiseSource, hit: &Hit) -> Self {
        let is_running = source == NoiseSource::Running;
        Self {
            source,
            sample: if is_running { SampleLoop::after(hit.time.seconds) } else { SampleLoop::WIDE },
        }
    }

    /// Whether the stand-in's two channels are unrelated, as those of the noise are. If not they are a left and a
    /// right.
    pub fn is_wide(&self) -> bool {
        self.source == NoiseSource::Own
    }

    /// Returns the next frame, or `None` if the voice keeps its own noise. `frame` counts from the first frame that is
    /// being rendered.
    #[inline]
    pub fn next(&mut self, inputs: &VoiceInputs, frame: usize, rate: f32) -> Option<[f32; 2]> {
        if self.source == NoiseSource::Input {
            let at =
                |side: &[f32]| side.get(frame).map_or(0.0, |sample| INPUT_GAIN * sample.clamp(-2.0, 2.0));
            return Some(inputs.audio.map(at));
        }
        Some(self.sample.next(inputs.sample(0)?, PinkNoise::RMS, rate))
    }
}
