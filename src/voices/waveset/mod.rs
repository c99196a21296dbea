//! A sample played waveset by waveset.
//!
//! ```text
//! sample ─ groups of wavesets ─ shuffle, choice ─ transform ─ repeats, gap, contour, pan ─ attack, release ─ out
//! ```
//!
//! Wavesets and their transforms are Trevor Wishart's (*Audible Design*), as Alberto de Campo lists
//! them in *The SuperCollider Book*. Every join is at a zero crossing, timed between samples.
//! Softer notes are darker.

mod presentation;
mod reader;
mod region;
mod segment;
mod settings;

use crate::dsp::{ArEnvelope, Sample, Stereo, VelocityFilter, Wavetable};
use crate::params::{Controls, UnusedControls};
use crate::voices::common::NATURAL_SECONDS;
use crate::voices::{BuiltIn, Hit, Model, PlotItem, PlotKind, SampleSpec, Voice, VoiceAssets, VoiceInputs};
use reader::WavesetReader;
use segment::Segment;
use settings::{Settings, Transform};

pub const MODELS: &[Model] = &[Model::of::<Wavesets>("waveset")];
pub const SAMPLES: &[SampleSpec] = &[
    SampleSpec::new("sample", Some(BuiltIn::Phrase)),
    SampleSpec::new("second_sample", Some(BuiltIn::Beat))
        .needs(Settings::transform.control(), &[Transform::Transfer as u8, Transform::Interleaving as u8]),
];

/// A bound on the work in one frame when very short wavesets are played very fast.
const MAX_SEGMENTS_PER_FRAME: usize = 4;
/// The [work](Voice::wanted_work) of reading one frame at one place, of making a segment, and of going through one
/// waveset for it.
const READ_WORK: f32 = 280.0;
const SEGMENT_WORK: f32 = 400.0;
const WAVESET_WORK: f32 = 12.0;
/// With fewer reads, a transform that mixes several would not be heard at all.
const MIN_READS: usize = 2;
/// The share of a note's work that may go into making segments, and how long the note can save that work up for. The
/// saved work may all be spent in one block.
const SEGMENT_SHARE: f32 = 0.2;
const SAVING_SECONDS: f32 = 0.002;

pub struct Wavesets {
    rate: f32,
    settings: Settings,
    /// The seconds of the sample that one frame takes.
    speed: f64,
    reader: WavesetReader,
    segment: Segment,
    seconds_into_segment: f64,
    /// The work of making segments that the note's allowance has not yet covered.
    owed_work: f32,
    /// The most places that any segment of the note has wanted to read at once.
    wanted_reads: Option<usize>,
    velocity_filter: VelocityFilter,
    envelope: ArEnvelope,
    is_over: bool,
}

impl Wavesets {
    fn next(&mut self, samples: [&Sample; 2], max_work: f32) -> [f32; 2] {
        let for_segments = SEGMENT_SHARE * max_work;
        self.owed_work = (self.owed_work - for_segments / self.rate).max(0.0);
        for _ in 0..MAX_SEGMENTS_PER_FRAME {
            // A note that is out of work waits at the end of its segment, which is a zero crossing.
            let saved_work = for_segments * SAVING_SECONDS - self.owed_work;
            if self.is_over || saved_work < 0.0 || self.seconds_into_segment < self.segment.seconds {
                break;
            }
            self.seconds_into_segment -= self.segment.seconds;
            let max_reads =
                (((max_work - for_segments) / (READ_WORK * self.rate) + 0.01) as usize).max(MIN_READS);
            match self.reader.next(&self.settings, samples, (saved_work / WAVESET_WORK) as usize) {
                Some(segment) => self.segment = Segment { max_reads, ..segment },
                None => self.is_over = true,
            }
            self.owed_work += SEGMENT_WORK + WAVESET_WORK * std::mem::take(&mut self.reader.visited) as f32;
            self.wanted_reads = self.wanted_reads.max(Some(self.segment.wanted_reads()));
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

    fn unused(c: &Settings) -> UnusedControls {
        presentation::unused(c)
    }

    fn new(rate: f32, seed: u64) -> Self {
        // The wavetables are built with the first voice, so that the audio thread never has to build them.
        let _ = (Wavetable::saw(), Wavetable::square());
        Self {
            rate,
            settings: Settings::read([]),
            speed: 0.0,
            reader: WavesetReader::new(seed),
            segment: Segment::default(),
            seconds_into_segment: 0.0,
            owed_work: 0.0,
            wanted_reads: None,
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
            is_over: false,
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        self.settings = *c;
        self.speed = f64::from(hit.bent_pitch(c.bend_range)) / f64::from(self.rate);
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
        out.fill(|| self.next(samples, inputs.max_work));
        self.velocity_filter.process(out);
        self.envelope.process(out);
    }

    fn plot(&self, assets: &VoiceAssets, item: &mut dyn FnMut(PlotItem)) {
        if let Some(sample) = assets.sample(0) {
            item(PlotItem::Playhead(self.segment.groups[0].start as f32 / sample.frames() as f32));
        }
    }

    fn wanted_work(&self) -> Option<f32> {
        Some(self.wanted_reads? as f32 * READ_WORK * self.rate / (1.0 - SEGMENT_SHARE))
    }

    fn is_done(&self) -> bool {
        (self.is_over && self.velocity_filter.is_quiet()) || self.envelope.is_done()
    }
}
