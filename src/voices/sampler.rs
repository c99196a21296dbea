//! A sample player.
//!
//! ```text
//! sample, from start to end ─ band-limited resampling ─ × envelope ─ out
//! ```
//!
//! Softer hits are darker.

use super::common::{ATTACK, BEND_RANGE, RELEASE};
use super::{
    BuiltIn, Hit, Model, PartAssets, PlotItem, PlotKind, SampleSpec, TICK_FRAMES, Voice, VoiceInputs,
};
use crate::dsp::{ArEnvelope, Decay, Ramp, Stereo, VelocityFilter, lerp, ramped, smoothstep};
use crate::params::{Control, Group, Role, choices, controls};

pub const MODELS: &[Model] = &[Model::of::<Sampler>("sampler")];
pub const SAMPLES_A: &[SampleSpec] = &[SampleSpec { key: "sample", built_in: Some(BuiltIn::Clap) }];
pub const SAMPLES_B: &[SampleSpec] = &[SampleSpec { key: "sample", built_in: Some(BuiltIn::OpenHat) }];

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
    }
}

/// A cut inside the sample is faded over this long. Its own start and end are left as they are.
const CUT_SECONDS: f32 = 0.002;

ramped! {
    struct SpeedAndSustain {
        speed: f32,
        sustain: f32,
    }
}

pub struct Sampler {
    rate: f32,
    /// From where to where it plays, as shares of the sample. Fixed at the start of the hit.
    region: Option<[f32; 2]>,
    /// In frames of the sample.
    played: f64,
    smoothed: Ramp<SpeedAndSustain>,
    mode: TriggerMode,
    decay: Decay,
    velocity_filter: VelocityFilter,
    envelope: ArEnvelope,
    is_over: bool,
}

impl Voice for Sampler {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::Sample;

    fn new(rate: f32, _seed: u64) -> Self {
        Self {
            rate,
            region: None,
            played: 0.0,
            smoothed: Ramp::default(),
            mode: TriggerMode::OneShot,
            decay: Decay::default(),
            velocity_filter: VelocityFilter::default(),
            envelope: ArEnvelope::default(),
            is_over: false,
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        let (first, last) = (c.start.min(c.end), c.start.max(c.end));
        self.region.get_or_insert(if c.reverse { [last, first] } else { [first, last] });
        self.smoothed.move_to(
            SpeedAndSustain { speed: hit.bent_pitch(c.bend_range), sustain: c.sustain },
            TICK_FRAMES,
        );
        self.mode = c.mode;
        self.decay.set(c.decay * hit.length, self.rate);
        self.velocity_filter.set(1.0 - hit.force, self.rate);
        self.envelope.set(c.attack, c.release, self.rate);
    }

    fn release(&mut self) {
        if self.mode == TriggerMode::Gated {
            self.envelope.release();
        }
    }

    fn render(&mut self, inputs: &VoiceInputs, out: &mut Stereo) {
        let (Some(sample), Some(region)) = (inputs.sample(0), self.region) else {
            self.is_over = true;
            return out.clear();
        };
        let [from, to] = region.map(|share| (f64::from(share) * sample.frames() as f64).round());
        let (length, is_reversed) = ((to - from).abs(), to < from);
        let [fades_in, fades_out] = region.map(|share| is_reversed || (share > 0.0 && share < 1.0));
        out.fill(|| {
            let SpeedAndSustain { speed, sustain } = self.smoothed.next();
            let step = f64::from(speed) * sample.rate() / f64::from(self.rate);
            let edge = |fades: bool, frames: f64| {
                if fades { smoothstep((frames / step) as f32 / (CUT_SECONDS * self.rate)) } else { 1.0 }
            };
            let level = lerp(sustain, 1.0, self.decay.next())
                * edge(fades_in, self.played)
                * edge(fades_out, length - self.played);
            self.is_over |= self.played >= length || (sustain == 0.0 && self.decay.is_done());
            if self.is_over {
                return [0.0; 2];
            }
            let position = if is_reversed { from - 1.0 - self.played } else { from + self.played };
            self.played += step;
            sample.at(position, step).map(|side| side * level)
        });
        self.velocity_filter.process(out);
        self.envelope.process(out);
    }

    fn plot(&self, assets: &PartAssets, item: &mut dyn FnMut(PlotItem)) {
        if let Some((sample, [from, to])) = assets.sample(0).zip(self.region) {
            item(PlotItem::Playhead(
                from + (self.played as f32 / sample.frames() as f32).copysign(to - from),
            ));
        }
    }

    fn is_done(&self) -> bool {
        (self.is_over && self.velocity_filter.is_quiet()) || self.envelope.is_done()
    }
}
