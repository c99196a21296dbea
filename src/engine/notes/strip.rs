//! What happens to a note between its voice and its part's bus.
//!
//! ```text
//! voice ─ drive ─ tone ─ fade ─ level and pan ─ bus
//! ```
//!
//! Each note has a strip of its own, so hits do not distort each other and each can keep its own
//! settings. A stage at its neutral setting is skipped.

use super::drive::Drive;
use crate::dsp::{
    BUTTERWORTH_Q, Progress, Ramp, Stereo, Svf, SvfOutputs, SvfTuning, lerp, pan_gains, smoothstep,
};
use crate::kit::StripSettings;
use crate::params::Control;
use crate::voices::TICK_FRAMES;

const LOW_PASS: CutoffRange = CutoffRange { neutral_hz: 20_000.0, end_hz: 60.0 };
const HIGH_PASS: CutoffRange = CutoffRange { neutral_hz: 20.0, end_hz: 12_000.0 };
const MAX_Q: f32 = 10.0;
/// A stage fades in over this much of its control, and in no less than `FADE_SECONDS`, so that neither leaving neutral
/// nor passing through it clicks.
const FADE_IN: f32 = 0.05;
const FADE_SECONDS: f32 = 0.005;

/// An effect that can be faded out and skipped.
#[derive(Default)]
struct Bypassable<T> {
    effect: T,
    wet: Ramp<f32>,
}

impl<T: Default> Bypassable<T> {
    /// Returns the effect to be set up, unless the stage is out of use.
    fn engage(&mut self, amount: f32, rate: f32) -> Option<&mut T> {
        if self.is_off() {
            self.effect = T::default();
        }
        self.wet.move_to((amount / FADE_IN).clamp(0.0, 1.0), (FADE_SECONDS * rate) as usize);
        (!self.is_off()).then_some(&mut self.effect)
    }

    fn is_off(&self) -> bool {
        self.wet.settled() == Some(0.0)
    }
}

/// The cutoff next to the centre of the tone control, and at its end.
struct CutoffRange {
    neutral_hz: f32,
    end_hz: f32,
}

/// Half of the tone control. The filter may sweep the whole spectrum under a pure bass note, where even small steps
/// would be heard, so its tuning moves every frame.
#[derive(Clone, Copy, Default)]
struct ToneFilter {
    channels: [Svf; 2],
    tuning: Ramp<SvfTuning>,
}

impl ToneFilter {
    fn set(&mut self, amount: f32, CutoffRange { neutral_hz, end_hz }: CutoffRange, q: f32, rate: f32) {
        let cutoff_hz = neutral_hz * (end_hz / neutral_hz).powf(amount.max(0.0));
        self.tuning.move_to(SvfTuning::new(cutoff_hz, q, rate), TICK_FRAMES);
        if let Some(tuning) = self.tuning.settled() {
            self.retune(tuning);
        }
    }

    #[inline(always)]
    fn retune(&mut self, tuning: SvfTuning) {
        self.channels.iter_mut().for_each(|channel| channel.retune(tuning));
    }

    #[inline(always)]
    fn process(&mut self, frame: [f32; 2]) -> [SvfOutputs; 2] {
        if self.tuning.settled().is_none() {
            let tuning = self.tuning.next();
            self.retune(tuning);
        }
        let [left, right] = &mut self.channels;
        [left.process(frame[0]), right.process(frame[1])]
    }
}

impl Bypassable<Drive> {
    fn process_block(&mut self, audio: &mut Stereo) {
        if self.wet.settled() == Some(1.0) {
            self.effect.process(audio);
        } else if !self.is_off() {
            let [mut left, mut right] = [[0.0; TICK_FRAMES]; 2];
            let mut driven = Stereo::new(&mut left[..audio.frames()], &mut right);
            driven.add(audio);
            self.effect.process(&mut driven);
            let mut frames = left.into_iter().zip(right).map(<[f32; 2]>::from);
            audio.map(|dry| {
                // This mix is exact at both ends, since a block may begin at any frame of the fade.
                let wet = smoothstep(self.wet.next());
                let driven = frames.next().unwrap_or(dry);
                [0, 1].map(|side| (1.0 - wet) * dry[side] + wet * driven[side])
            });
        }
    }

    fn is_quiet(&self) -> bool {
        self.is_off() || self.effect.is_quiet()
    }
}

impl Bypassable<ToneFilter> {
    fn process(&mut self, audio: &mut Stereo, band: impl Fn(SvfOutputs) -> f32) {
        if self.is_off() {
            return;
        }
        let mut filter = self.effect;
        let mut wet = self.wet;
        let settled = wet.settled().map(smoothstep);
        audio.map(|dry| {
            let [left, right] = filter.process(dry);
            let wet = settled.unwrap_or_else(|| smoothstep(wet.next()));
            [lerp(dry[0], band(left), wet), lerp(dry[1], band(right), wet)]
        });
        self.effect = filter;
        self.wet = wet;
    }

    fn is_quiet(&self) -> bool {
        self.is_off() || self.effect.channels.iter().all(Svf::is_quiet)
    }
}

#[derive(Default)]
pub struct Strip {
    rate: f32,
    drive: Bypassable<Drive>,
    low_pass: Bypassable<ToneFilter>,
    high_pass: Bypassable<ToneFilter>,
    fade: Option<Progress>,
    /// The gains of the left and the right channel.
    gains: Ramp<[f32; 2]>,
}

impl Strip {
    pub fn new(rate: f32) -> Self {
        Self { rate, ..Self::default() }
    }

    /// Sets every stage. `gain` is the hit's own gain, on top of the level control.
    pub fn set(&mut self, c: &StripSettings, gain: f32) {
        if let Some(drive) = self.drive.engage(f32::from(c.drive > 0.0), self.rate) {
            drive.set(c.drive, self.rate);
        }
        for (stage, amount, range) in
            [(&mut self.low_pass, -c.tone, LOW_PASS), (&mut self.high_pass, c.tone, HIGH_PASS)]
        {
            if let Some(filter) = stage.engage(amount, self.rate) {
                let q = BUTTERWORTH_Q * (MAX_Q / BUTTERWORTH_Q).powf(c.tone_resonance);
                filter.set(amount, range, q, self.rate);
            }
        }
        let gains = pan_gains(c.pan).map(|side| side * gain * Control::gain(c.level));
        self.gains.move_to(gains, TICK_FRAMES);
    }

    /// Returns the larger of the two channels' gains.
    pub fn gain(&self) -> f32 {
        self.gains.now().map_or(0.0, |[left, right]| left.max(right))
    }

    /// Starts to fade the note out, unless it is fading already.
    pub fn fade_out(&mut self, seconds: f32) {
        if self.fade.is_none() {
            self.fade.insert(Progress::default()).set(seconds, self.rate);
        }
    }

    /// How much of the note is left, if it is fading.
    pub fn fade_level(&self) -> Option<f32> {
        self.fade.map(|mut fade| 1.0 - fade.skip(0))
    }

    /// Whether the note has faded out, or its voice and the filters have both died away.
    pub fn is_done(&self, voice_is_done: bool) -> bool {
        self.fade.is_some_and(|fade| fade.is_done())
            || (voice_is_done
                && self.drive.is_quiet()
                && self.low_pass.is_quiet()
                && self.high_pass.is_quiet())
    }

    /// Applies the drive, the tone and the fade.
    pub fn process(&mut self, audio: &mut Stereo) {
        self.drive.process_block(audio);
        self.low_pass.process(audio, |bands| bands.low);
        self.high_pass.process(audio, |bands| bands.high);
        if let Some(fade) = &mut self.fade {
            audio.map(|frame| {
                let level = smoothstep(1.0 - fade.next());
                frame.map(|sample| sample * level)
            });
        }
    }

    /// Adds `audio` to `sum`, at the strip's level and pan.
    pub fn pan_into(&mut self, audio: &Stereo, sum: &mut Stereo) {
        sum.add_ramped(audio, &mut self.gains, |gains| gains);
    }
}
