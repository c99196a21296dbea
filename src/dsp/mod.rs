//! Signal-processing primitives, with no knowledge of controls, voices or hosts.
//!
//! Every type takes its settings in hertz and seconds and behaves alike at any sample rate. All
//! of them advance a sample at a time, so the way a signal is cut into blocks never changes it.

mod ar_envelope;
mod block;
mod compressor;
mod convolver;
mod crusher;
mod delay;
mod drawing;
mod envelope;
mod equaliser;
pub mod fast;
mod feedback_limiter;
mod filter;
mod fir;
mod grains;
mod ladder;
mod lanes;
mod live_buffer;
mod live_ring;
mod math;
mod noise;
mod noise_bands;
mod oscillator;
mod oscillator_bank;
mod oversampler;
mod pages;
mod quad;
mod ramp;
mod random;
mod resonators;
mod reverb;
mod sample;
mod shaper;
mod steep_low_pass;
mod stereo;
mod stereo_delay;
mod velocity_filter;
mod wavetable;

pub use ar_envelope::ArEnvelope;
pub use block::BLOCK_FRAMES;
pub use compressor::{Compressor, CompressorCurve};
pub use convolver::{Convolver, Impulse};
pub use crusher::Crusher;
pub use delay::{Delay, InlineSamples};
pub use drawing::{drawing_at, line_at};
pub use envelope::{Decay, Percussive, Progress};
pub use equaliser::{Equaliser, EqualiserSettings};
pub use feedback_limiter::Feedback;
pub use filter::{BUTTERWORTH_Q, OnePole, Svf, SvfOutputs, SvfTuning};
pub use grains::{
    Grain, GrainBuffer, GrainFilter, GrainInputs, GrainPlayer, GrainPool, GrainWork, SharedGrainPool, Wave,
    Waveform, Window, WindowShape,
};
pub use ladder::Ladder;
pub use lanes::LANES;
pub use live_buffer::LiveBuffer;
pub use live_ring::{LiveRing, RingVersion};
use math::DENORMAL_GUARD;
pub use math::{
    SILENCE, cubic, db_to_gain, decay_gain, key_to_hz, lerp, semitones_to_ratio, smoothstep, top_hz,
};
pub use noise::{PinkNoise, WhiteNoise};
pub use noise_bands::{BANDS, BandTuning, NoiseBands, PerBand};
pub use oscillator::{Phase, sine};
pub use oscillator_bank::{MAX_OSCILLATORS, MAX_PARTIALS, OscillatorBank, OscillatorValues, PerOscillator};
pub use oversampler::{OVERSAMPLING, Oversampler};
use pages::{PagedFrames, PagedSamples};
pub use pages::{PagedList, paged_list, resident_list};
pub use quad::{QuadNoise, QuadSvf};
pub(crate) use ramp::ramped;
pub use ramp::{Ramp, Ramped};
pub use random::{Random, derive_named_seed, derive_seed};
pub use resonators::{MAX_MODES, Mode, PerMode, Resonators};
pub use reverb::{Reverb, ReverbSettings};
pub use sample::{LoopPoints, Peaks, Positions, Sample, SampleLoop, SampleMapping};
pub use shaper::{SOFT_LIMIT_KNEE, Saturator, soft_limit, soft_limit_gain};
pub use steep_low_pass::SteepLowPass;
pub use stereo::{MidSide, Stereo, pan_gains, width_gains};
pub use stereo_delay::{StereoDelay, StereoDelaySettings};
pub use velocity_filter::VelocityFilter;
pub use wavetable::{Cycle, Wavetable};
