//! A sample played waveset by waveset.
//!
//! ```text
//! sample ─ groups of wavesets ─ transform ─ repeats, gap, contour ─ attack, release ─ out
//! ```
//!
//! Wavesets and their transforms are Trevor Wishart's (*Audible Design*), as Alberto de Campo lists
//! them in *The SuperCollider Book*. Every join is at a zero crossing, timed between samples.
//! Softer notes are darker.

mod reader;
mod segment;
mod settings;

use crate::dsp::{ArEnvelope, Sample, Stereo, VelocityFilter, Wavetable};
use crate::params::Controls;
use crate::voices::common::NATURAL_SECONDS;
use crate::voices::{BuiltIn, Hit, Model, PartAssets, PlotItem, PlotKind, SampleSpec, Voice, VoiceInputs};
use reader::WavesetReader;
use segment::Segment;
use settings::Settings;

pub const MODELS: &[Model] = &[Model::of::<Wavesets>("waveset")];
pub const SAMPLES: &[SampleSpec] = &[
    SampleSpec::new("sample", Some(BuiltIn::Phrase)),
    SampleSpec::new("second_sample", Some(BuiltIn::Beat)),
];

/// Bounds the work when very short wavesets are played very fast.
const MOST_SEGMENTS_PER_FRAME: usize = 4;

pub struct Wavesets {
    rate: f32,
    settings: Settings,
    /// The seconds of the sample that one frame takes.
    speed: f64,
    reader: WavesetReader,
    segment: Segment,
    seconds_into_segment: f64,
    velocity_filter: VelocityFilter,
    envelope: ArEnvelope,
    is_over: bool,
}

impl Wavesets {
    fn next(&mut self, samples: [&Sample; 2]) -> [f32; 2] {
        for _ in 0..MOST_SEGMENTS_PER_FRAME {
            if self.is_over || self.seconds_into_segment < self.segment.seconds {
                break;
            }
            self.seconds_into_segment -= self.segment.seconds;
            match self.reader.next(&self.settings, samples) {
                Some(segment) => self.segment = segment,
                None => self.is_over = true,
            }
        }
        if self.is_over {
            return [0.0; 2];
        }
        let seconds = self.seconds_into_segment.min(self.segment.seconds);
        self.seconds_into_segment = seconds + self.speed;
        self.segment.at(seconds / self.segment.seconds, self.speed / self.segment.seconds, samples, self.rate)
    }
}

impl Voice for Wavesets {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::Sample;

    fn new(rate: f32, seed: u64) -> Self {
        // Built with the first voice, so that the audio thread never has to.
        let _ = (Wavetable::saw(), Wavetable::square());
        Self {
            rate,
            settings: Settings::read([]),
            speed: 0.0,
            reader: WavesetReader::new(seed),
            segment: Segment::default(),
            seconds_into_segment: 0.0,
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
            is_over: false,
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        (self.settings, self.speed) = (*c, f64::from(hit.bent_pitch(c.bend_range)) / f64::from(self.rate));
        self.velocity_filter.set(hit.softness, self.rate);
        self.envelope.set(c.attack, c.release, self.rate);
    }

    fn release(&mut self) {
        self.envelope.release();
    }

    fn natural_seconds(&self) -> Option<f32> {
        self.settings.looping.then_some(NATURAL_SECONDS + self.settings.attack)
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        let Some(first) = inputs.sample(0) else {
            self.is_over = true;
            return out.clear();
        };
        let samples = [first, inputs.sample(1).unwrap_or(first)];
        out.fill(|| self.next(samples));
        self.velocity_filter.process(out);
        self.envelope.process(out);
    }

    fn plot(&self, assets: &PartAssets, item: &mut dyn FnMut(PlotItem)) {
        if let Some(sample) = assets.sample(0) {
            item(PlotItem::Playhead(self.segment.groups[0].start as f32 / sample.frames() as f32));
        }
    }

    fn is_done(&self) -> bool {
        (self.is_over && self.velocity_filter.is_quiet()) || self.envelope.is_done()
    }
}
