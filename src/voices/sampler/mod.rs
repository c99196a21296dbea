//! A sample player.
//!
//! ```text
//! one layer's file, from start to end or looped ─ band-limited resampling ─ × envelope ─ out
//! ```
//!
//! Hits below velocity 100 are darker, unless there are softer files for them.

mod layers;
mod playhead;

pub use layers::{Layer, MAX_LAYERS, RoundRobin};
pub use playhead::Looping;

use super::common::{ATTACK, BEND_RANGE, NATURAL_SECONDS, RELEASE, muffled_seconds};
use super::{
    BuiltIn, Hit, Model, OWN_PITCH_KEY, PlotItem, PlotKind, SamplePurpose, SampleSpec, TICK_FRAMES, Voice,
    VoiceAssets, VoiceInputs,
};
use crate::dsp::{
    ArEnvelope, Decay, Positions, Ramp, Sample, Stereo, VelocityFilter, db_to_gain, lerp, pan_gains, ramped,
    semitones_to_ratio, smoothstep,
};
use crate::params::{Control, Group, Role, UnusedControls, choices, controls};
use playhead::Playhead;

pub const MODELS: &[Model] = &[Model::of::<Sampler>("sample")];
pub const SAMPLES: &[SampleSpec] =
    &[SampleSpec::new("sample", Some(BuiltIn::Clap)).purpose(SamplePurpose::Layers)];

choices! {
    pub enum TriggerMode { OneShot = "one_shot", Gated = "gated" }
}

controls! {
    pub struct Settings {
        start: f32 = Control::amount("Start", 0.0).main(1).role(Role::SampleStart).help("Where the region to play begins, for new hits."),
        end: f32 = Control::amount("End", 1.0).main(2).role(Role::SampleEnd).help("Where it ends, for new hits."),
        reverse: bool = Control::switch("Reverse", false).group(Group::Playback).help("Plays that region backwards, for new hits."),
        mode: TriggerMode = Control::choice("Mode", TriggerMode::NAMES, 0).group(Group::Playback).role(Role::TriggerMode).help("Whether a hit plays to its end, or is released with its key."),
        attack: f32 = ATTACK.group(Group::Playback),
        decay: f32 = Control::seconds("Decay", [0.005, 60.0], 0.5).main(3).help("How long the level takes to settle on the sustain."),
        sustain: f32 = Control::amount("Sustain", 1.0).main(4).help("The level after the decay. At 1 the sample plays as it is."),
        release: f32 = RELEASE.group(Group::Playback),
        bend_range: f32 = BEND_RANGE.group(Group::Playback),
        looping: Looping = Control::choice("Looping", Looping::NAMES, 0).group(Group::Playback)
            .help("For new hits: `file` follows the file's own loop when the mode is `gated`; `region` loops from start to end, and is always gated."),
        follow_root: bool = Control::switch("Follow Root", true).group(Group::Playback)
            .help("On a keyboard, puts the sample's own pitch on the root key that its file names, in place of key 60."),
        grab: bool = Control::switch("Grab", false).group(Group::Playback).help("Lets pressure on its key damp the sound, as a hand damps a cymbal."),
    }
}

/// A cut inside the sample is faded over this long. The sample's own start and end are left as they are.
pub const CUT_SECONDS: f32 = 0.002;

ramped! {
    struct SpeedAndSustain {
        speed: f32,
        sustain: f32,
    }
}

pub struct Sampler {
    rate: f32,
    /// The start and the end of playing, as shares of the sample. They are fixed at the start of the hit.
    region: Option<[f32; 2]>,
    /// The kind of loop, which is fixed at the start of the hit.
    looping: Looping,
    /// The playhead, which is made once the sample is known.
    playhead: Option<Playhead>,
    /// The index of the layer that the hit plays, and its gains and pitch ratio. They are fixed at the start of the hit.
    layer: usize,
    gain: f32,
    /// The gains of the two sides, unless the layer is in the centre.
    pan: Option<[f32; 2]>,
    tuning: f32,
    follows_root: bool,
    /// The distance played at each frame from the next on, in frames of the sample.
    played: Positions,
    smoothed: Ramp<SpeedAndSustain>,
    is_gated: bool,
    decay: Decay,
    /// The frames that the decay has yet to be moved on by. It is not heard at full sustain, so it is not run.
    undecayed_frames: u64,
    grab: Decay,
    /// Whether a hand has damped the hit at any time.
    is_grabbed: bool,
    velocity_filter: VelocityFilter,
    envelope: ArEnvelope,
    is_over: bool,
}

impl Sampler {
    /// Fixes what depends on the file, and returns the playhead.
    fn start(&mut self, sample: &Sample, layer: Layer) -> Playhead {
        let offset = (f64::from(layer.offset) / sample.seconds()).min(1.0) as f32;
        let region = *self.region.insert(self.region.unwrap_or_default().map(|share| share.max(offset)));
        let root = sample.mapping().root_key.filter(|_| self.follows_root);
        self.tuning = semitones_to_ratio(layer.tune + root.map_or(0.0, |key| f32::from(OWN_PITCH_KEY) - key));
        self.gain = db_to_gain(layer.level);
        self.pan = (layer.pan != 0.0).then(|| pan_gains(layer.pan));
        *self.playhead.insert(Playhead::new(sample, region, self.looping))
    }

    /// Renders frames that all have the next speed and sustain.
    fn render_run(&mut self, sample: &Sample, playhead: &Playhead, out: &mut Stereo) {
        let is_steady = self.smoothed.settled().is_some();
        let values = self.smoothed.next();
        let step = f64::from(values.speed * self.tuning) * sample.rate() / f64::from(self.rate);
        self.played.set_step(step);
        let played = self.played;
        self.played.advance(out.frames());
        playhead.read_each(sample, played, is_steady, out);
        let is_held_level = values.sustain == 1.0 && !self.is_grabbed;
        let length = if playhead.is_looping() { f64::INFINITY } else { playhead.length };
        let cut = step * f64::from(CUT_SECONDS * self.rate);
        if is_held_level {
            self.undecayed_frames += out.frames() as u64;
        }
        if !is_held_level || self.is_over || played.at(0) < cut || length - self.played.at(0) < cut {
            let region = self.region.unwrap_or_default();
            let [fades_in, fades_out] =
                region.map(|share| region[1] < region[0] || (share > 0.0 && share < 1.0));
            let edge = |fades: bool, frames: f64| if fades { smoothstep((frames / cut) as f32) } else { 1.0 };
            let mut levels = [self.gain; TICK_FRAMES];
            for (frame, level) in levels.iter_mut().enumerate().take(out.frames()) {
                let played = played.at(frame);
                if !is_held_level {
                    *level *= lerp(values.sustain, 1.0, self.decay.next()) * self.grab.next();
                }
                self.is_over |= played >= length
                    || (values.sustain == 0.0 && self.decay.is_done())
                    || self.grab.is_done();
                *level *= if self.is_over {
                    0.0
                } else {
                    edge(fades_in, played) * edge(fades_out, length - played)
                };
            }
            out.multiply([&levels; 2]);
        } else if self.gain != 1.0 {
            out.multiply([&[self.gain; TICK_FRAMES]; 2]);
        }
        if let Some(gains) = self.pan {
            out.map(|frame| [0, 1].map(|side| frame[side] * gains[side]));
        }
    }
}

impl Voice for Sampler {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::Sample;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default()
            .for_amount(c.sustain < 1.0, "less than full Sustain", &[Settings::decay])
            .for_amount(
                c.mode == TriggerMode::Gated || c.looping == Looping::Region,
                "the mode Gated",
                &[Settings::release],
            )
    }

    fn new(rate: f32, _seed: u64) -> Self {
        Self {
            rate,
            region: None,
            played: Positions::default(),
            smoothed: Ramp::default(),
            is_gated: false,
            looping: Looping::Off,
            playhead: None,
            layer: 0,
            gain: 1.0,
            pan: None,
            tuning: 1.0,
            follows_root: false,
            undecayed_frames: 0,
            grab: Decay::default(),
            is_grabbed: false,
            decay: Decay::default(),
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
            is_over: false,
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let (first, last) = (c.start.min(c.end), c.start.max(c.end));
        if self.region.is_none() {
            let is_heard = c.looping == Looping::Region || c.mode == TriggerMode::Gated;
            self.looping = if is_heard { c.looping } else { Looping::Off };
            self.layer = hit.layer;
            self.follows_root = c.follow_root && hit.keys.is_chromatic;
        }
        self.region.get_or_insert(if c.reverse { [last, first] } else { [first, last] });
        self.smoothed.move_to(
            SpeedAndSustain { speed: hit.bent_pitch(c.bend_range), sustain: c.sustain },
            TICK_FRAMES,
        );
        // A loop must end with its key, whatever the mode has become.
        self.is_gated = c.mode == TriggerMode::Gated || self.looping != Looping::Off;
        self.grab
            .set(if c.grab && hit.grab > 0.0 { muffled_seconds(hit.grab) } else { f32::INFINITY }, self.rate);
        self.is_grabbed |= c.grab && hit.grab > 0.0;
        self.decay.skip(std::mem::take(&mut self.undecayed_frames));
        self.decay.set(c.decay * hit.length, self.rate);
        self.velocity_filter.set(hit.softness, self.rate);
        self.envelope.set(c.attack, c.release, self.rate);
    }

    fn release(&mut self) {
        if self.is_gated {
            self.envelope.release();
        }
    }

    fn natural_seconds(&self) -> Option<f32> {
        self.playhead?.is_looping().then_some(NATURAL_SECONDS)
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        let Some(sample) = inputs.sample(self.layer) else {
            self.is_over = true;
            return out.clear();
        };
        let playhead = self.playhead.unwrap_or_else(|| self.start(sample, inputs.assets.layer(self.layer)));
        let mut done = 0;
        while done < out.frames() {
            let end = if self.smoothed.settled().is_some() { out.frames() } else { done + 1 };
            self.render_run(sample, &playhead, &mut out.slice(done..end));
            done = end;
        }
        self.velocity_filter.process(out);
        self.envelope.process(out);
    }

    fn plot(&self, assets: &VoiceAssets, item: &mut dyn FnMut(PlotItem)) {
        if let Some((sample, playhead)) = assets.sample(self.layer).zip(self.playhead) {
            item(PlotItem::Playhead((playhead.position(self.played.at(0)) / sample.frames() as f64) as f32));
        }
    }

    fn is_done(&self) -> bool {
        (self.is_over && self.velocity_filter.is_quiet()) || self.envelope.is_done()
    }
}
