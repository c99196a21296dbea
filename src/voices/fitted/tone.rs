//! The modes of a fitted drum.
//!
//! A strike goes into a bank of its own for as long as its envelope moves. It is then added to the bank that
//! holds all that still rings, so that a roll builds up and costs no more than one hit.

use super::bands;
use super::drum::FittedDrum;
use super::shaping::{Shaping, Strike};
use crate::dsp::{
    BLOCK_FRAMES, Mode, PerMode, Random, Resonators, Stereo, db_to_gain, fast, smoothstep, top_hz,
};

/// A mode under -100 dB is dropped.
const SILENCE: f32 = 1e-5;
/// The most that a strike detunes a mode, in octaves: 2.4 cents.
const DETUNING: f32 = 0.002;
/// While the beater touches the head, it damps the low modes that were ringing. Without that damping, a hit that fell
/// against their swing would be cancelled.
const CONTACT_SECONDS: f32 = 0.008;
const CONTACT_NEPERS: f32 = 1.2;
const CONTACT_HZ: f32 = 300.0;
/// Modes fade out over this share of the range, on their way past the top of it.
const TOP_FADE: f32 = 0.04;

/// How long ago a strike's modes began, which is negative during the table's delay.
#[derive(Clone, Copy)]
struct Onset {
    strike: Strike,
    frames: i64,
}

/// A gentle wave over frequency. Close modes move together, so that their beating stays as it was fitted.
#[derive(Clone, Copy, Default)]
pub struct Detuning {
    depth: f32,
    phases: [f32; 2],
}

impl Detuning {
    pub fn new(seed: u64) -> Self {
        let mut random = Random::new(seed);
        Self { depth: DETUNING, phases: [random.unit(), random.unit()] }
    }

    #[inline(always)]
    fn at(&self, octaves: f32) -> f32 {
        let wave = |per_octave: f32, phase: f32| fast::sine(fast::wrap(per_octave * octaves + phase));
        0.5 * self.depth * (wave(0.7, self.phases[0]) + wave(2.3, self.phases[1]))
    }
}

pub struct Tone {
    rate: f32,
    ringing: Resonators,
    rising: Resonators,
    latest: Option<Onset>,
    /// The strike before the latest, whose pitch curve may still stand higher.
    earlier: Option<Onset>,
    /// How far along its envelope the latest strike is, until it joins the ringing bank.
    envelope_seconds: Option<f32>,
    /// The table's [`busy_seconds`](FittedDrum::busy_seconds).
    busy_seconds: f32,
    /// Whether the latest strike's envelope is still rising. Until then its modes keep the table's decays, and so its
    /// attack.
    is_in_attack: bool,
    /// How far the latest strike has faded in, from 0 to 1.
    fade: f32,
    /// Whether the beater is on the head.
    is_touched: bool,
    detuning: Detuning,
    /// The pitch that the banks are tuned for, unless something else has changed.
    tuned_semitones: Option<f32>,
}

impl Tone {
    pub fn new(rate: f32) -> Self {
        Self {
            rate,
            ringing: Resonators::new(0),
            rising: Resonators::new(0),
            latest: None,
            earlier: None,
            envelope_seconds: None,
            busy_seconds: 0.0,
            is_in_attack: false,
            fade: 0.0,
            is_touched: false,
            detuning: Detuning::default(),
            tuned_semitones: None,
        }
    }

    pub fn clear(&mut self) {
        self.ringing.clear();
        self.rising.clear();
        self.latest = None;
        self.earlier = None;
        self.envelope_seconds = None;
    }

    pub fn is_done(&self) -> bool {
        self.envelope_seconds.is_none() && self.ringing.count() == 0
    }

    /// Marks the tuning as out of date, as after a change of shaping, so that the next step retunes the banks.
    pub fn mark_untuned(&mut self) {
        self.tuned_semitones = None;
    }

    /// Whether the latest strike is far enough along its envelope for another to follow it.
    pub fn can_strike(&self) -> bool {
        self.has_reached(self.busy_seconds)
    }

    fn has_reached(&self, envelope_seconds: f32) -> bool {
        let is_off_the_head = |latest: Onset| latest.frames as f32 >= CONTACT_SECONDS * self.rate;
        self.envelope_seconds.is_none_or(|position| {
            position >= envelope_seconds && self.fade >= 1.0 && self.latest.is_some_and(is_off_the_head)
        })
    }

    /// Adds the latest strike to the ringing bank, at the gain that it has now.
    fn join_banks(&mut self, drum: &FittedDrum, shaping: &Shaping) {
        let Some(position) = self.envelope_seconds.take() else { return };
        self.ringing.set_count(self.ringing.count().max(self.rising.count()));
        self.is_in_attack = false;
        let semitones = self.semitones(0, drum, shaping);
        fast::vectorized(
            #[inline(always)]
            || self.tune(semitones, 0.0, drum, shaping),
        );
        self.ringing.absorb(&mut self.rising, drum.table.envelope.at(position).unwrap_or(1.0));
        self.mark_untuned();
    }

    /// Begins a strike, which is allowed only while [`can_strike`](Self::can_strike) is true.
    pub fn strike(&mut self, strike: Strike, detuning: Detuning, drum: &FittedDrum, shaping: &Shaping) {
        self.join_banks(drum, shaping);
        self.busy_seconds = drum.busy_seconds;
        let frames = -(drum.table.delay_seconds * self.rate).round() as i64;
        self.earlier = self.latest.replace(Onset { strike, frames });
        self.envelope_seconds = Some(0.0);
        self.is_in_attack = true;
        self.detuning = detuning;
    }

    /// Tunes the banks, and returns the number of frames, up to `max_frames`, that the tuning holds for.
    pub fn begin_step(&mut self, max_frames: usize, drum: &FittedDrum, shaping: &Shaping) -> usize {
        let Some(latest) = self.latest else { return max_frames };
        let frames = if latest.frames < 0 { max_frames.min(-latest.frames as usize) } else { max_frames };
        let is_starting = latest.frames == 0 && self.rising.count() == 0;
        if is_starting {
            self.rising.set_count(drum.table.modes.len());
            self.fade = shaping.fade_at_start();
            self.mark_untuned();
        }
        let seconds = latest.frames as f32 / self.rate;
        if self.has_reached(drum.table.envelope.seconds()) {
            self.join_banks(drum, shaping);
        }
        if self.is_in_attack && self.envelope_seconds.is_none_or(|position| position >= drum.rise_seconds) {
            self.is_in_attack = false;
            self.mark_untuned();
        }
        let is_touched = (0.0..CONTACT_SECONDS).contains(&seconds);
        if std::mem::replace(&mut self.is_touched, is_touched) != is_touched {
            self.mark_untuned();
        }
        let semitones = self.semitones(frames, drum, shaping);
        if self.tuned_semitones.replace(semitones) != Some(semitones) {
            let contact_loss = CONTACT_NEPERS * latest.strike.gain.min(1.0) / CONTACT_SECONDS;
            fast::vectorized(
                #[inline(always)]
                || self.tune(semitones, if self.is_touched { contact_loss } else { 0.0 }, drum, shaping),
            );
        }
        if is_starting {
            self.excite(latest.strike, drum, shaping);
        }
        self.ringing.drop_quiet_modes(SILENCE);
        self.rising.drop_quiet_modes(SILENCE);
        frames
    }

    /// The pitch curve half way through the next `frames`.
    fn semitones(&self, frames: usize, drum: &FittedDrum, shaping: &Shaping) -> f32 {
        let begun = [self.earlier, self.latest].into_iter().flatten().filter(|onset| onset.frames >= 0);
        let curves = begun.map(|Onset { strike, frames: age }| {
            let seconds = (age as f32 + 0.5 * frames as f32) / self.rate;
            Shaping::own_drop(drum, seconds, strike.force) + shaping.added_drop(drum, seconds, strike.force)
        });
        curves.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    #[inline(always)]
    fn tune(&mut self, semitones: f32, contact_loss: f32, drum: &FittedDrum, shaping: &Shaping) {
        let (columns, detuning, shaping) = (&*drum.columns, self.detuning, *shaping);
        let per_frame = self.rate.recip();
        let top_hz = top_hz(self.rate);
        let shortening = -shaping.length.log2();
        let rising = (&mut self.rising, if self.is_in_attack { 0.0 } else { shortening }, 0.0);
        for (bank, shortening, contact_loss) in [(&mut self.ringing, shortening, contact_loss), rising] {
            bank.tune(
                #[inline(always)]
                |index| {
                    let octaves = columns.octaves[index];
                    let shift = shaping.shift(octaves) + detuning.at(octaves) + semitones / 12.0;
                    let hz = columns.hz[index] * fast::exp2(shift);
                    let lowness = 1.0 / (1.0 + (columns.hz[index] / CONTACT_HZ).powi(2));
                    let loss = columns.losses[index] * fast::exp2(shortening * columns.decay_shares[index])
                        + shaping.added_loss(octaves)
                        + contact_loss * lowness;
                    Mode {
                        cycles: hz.clamp(1.0, top_hz) * per_frame,
                        loss: (loss * per_frame).min(2.0),
                        gain: ((1.0 - hz / top_hz) / TOP_FADE).clamp(0.0, 1.0),
                    }
                },
            );
        }
    }

    fn excite(&mut self, strike: Strike, drum: &FittedDrum, shaping: &Shaping) {
        let gains = Self::gains(strike, drum, shaping);
        let columns = &*drum.columns;
        fast::vectorized(
            #[inline(always)]
            || {
                self.rising.add_phasors(|index| {
                    [gains[index] * columns.reals[index], gains[index] * columns.imaginaries[index]]
                })
            },
        );
    }

    /// How hard a strike rings each mode, against the table.
    fn gains(strike: Strike, drum: &FittedDrum, shaping: &Shaping) -> PerMode {
        let nearest = drum.table.at_force(strike.force);
        let columns = &*drum.columns;
        let (tilt, band_gains) = (shaping.tilt(strike, &nearest), nearest.levels_db.map(db_to_gain));
        let mut gains = columns.octaves;
        for (gain, &position) in gains[..drum.table.modes.len()].iter_mut().zip(&columns.band_positions) {
            *gain = strike.gain * shaping.tilt_gain(tilt, *gain) * bands::value_at(&band_gains, position);
        }
        gains
    }

    /// Overwrites `out`, which must end within the step.
    pub fn render(&mut self, drum: &FittedDrum, shaping: &Shaping, out: &mut [f32]) {
        let silence = &[0.0; BLOCK_FRAMES][..out.len()];
        let mut unused = [0.0; BLOCK_FRAMES];
        out.fill(0.0);
        if let Some((position, latest)) = self.envelope_seconds.as_mut().zip(self.latest)
            && latest.frames >= 0
        {
            self.rising.process(silence, &mut Stereo::new(out, &mut unused));
            for sample in out.iter_mut() {
                self.fade = shaping.faded(self.fade, self.rate.recip());
                *position = shaping.advanced(*position, self.rate.recip(), drum.rise_seconds);
                *sample *= drum.table.envelope.at(*position).unwrap_or(1.0) * smoothstep(self.fade);
            }
        }
        if self.ringing.count() > 0 {
            self.ringing.process(silence, &mut Stereo::new(out, &mut unused));
        }
        for onset in [&mut self.latest, &mut self.earlier].into_iter().flatten() {
            onset.frames += out.len() as i64;
        }
    }
}
