//! The modes of a fitted drum.
//!
//! A hit goes into a bank of its own for as long as its envelope moves or it has strikes to come. It is then added to the bank that
//! holds all that still rings, so that a roll builds up and costs no more than one hit.

use super::bands;
use super::blend::{Blend, End, Position};
use super::drum::FittedDrum;
use super::ends::PerEnd;
use super::shaping::{Shaping, Strike};
use super::tuning::{Detuning, Tuning, heard_share, tune_bank};
use crate::dsp::{BLOCK_FRAMES, PerMode, Resonators, Stereo, db_to_gain, fast, smoothstep};

/// A mode under -100 dB is dropped.
const SILENCE: f32 = 1e-5;
/// While the beater touches the head, it damps the low modes that were ringing. Without that damping, a hit that fell
/// against their swing would be cancelled.
const CONTACT_SECONDS: f32 = 0.008;
const CONTACT_NEPERS: f32 = 1.2;

/// One hit's way through the table.
#[derive(Clone, Copy)]
struct Onset {
    strikes: PerEnd<Strike>,
    /// How long ago the hit's modes began, which is negative during the table's delay.
    frames: i64,
    /// How far along the envelope the hit was at the start of the step.
    position: Position,
}

pub struct Tone {
    rate: f32,
    ringing: Resonators,
    rising: Resonators,
    latest: Option<Onset>,
    /// The hit before the latest, whose pitch curve may still stand higher.
    earlier: Option<Onset>,
    /// Whether the latest hit has yet to join the ringing bank.
    is_rising: bool,
    /// How many of each table's strikes the latest hit has made.
    struck: PerEnd<usize>,
    /// Whether the latest hit is far enough along for another to follow it.
    is_free: bool,
    /// Whether the latest hit's envelope is still rising. Until then its modes keep the table's decays, and so its
    /// attack.
    is_in_attack: bool,
    /// How far the latest hit had faded in at the start of the step, from 0 to 1.
    fade: f32,
    frames_in_step: usize,
    /// The envelope's gain at the start of the step, and its slope by the frame, if it is straight all through the step.
    envelope_line: Option<[f32; 2]>,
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
            is_rising: false,
            struck: [0; 2],
            is_free: true,
            is_in_attack: false,
            fade: 0.0,
            frames_in_step: 0,
            envelope_line: None,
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
        self.is_rising = false;
        self.is_free = true;
    }

    pub fn is_done(&self) -> bool {
        !self.is_rising && self.ringing.count() == 0
    }

    /// Marks the tuning as out of date, as after a change of shaping, so that the next step retunes the banks.
    pub fn mark_untuned(&mut self) {
        self.tuned_semitones = None;
    }

    /// Whether the latest hit is far enough along its envelope for another to follow it.
    pub fn can_strike(&self) -> bool {
        self.is_free
    }

    /// Returns whether the latest hit has made all its strikes, and has come to a time of each drum's envelope.
    fn has_reached(&self, blend: &Blend, seconds_of: impl Fn(&End) -> f32) -> bool {
        let Some(latest) = self.latest.filter(|_| self.is_rising) else { return true };
        let is_there = |(index, end): (usize, &End)| {
            latest.position[index] as f32 >= seconds_of(end)
                && self.struck[index] == end.columns.strike_seconds.len()
        };
        self.fade >= 1.0
            && latest.frames as f32 >= CONTACT_SECONDS * self.rate
            && blend.heard_ends().all(is_there)
    }

    /// Moves the hits on by the frames that have been rendered.
    fn advance(&mut self, blend: &Blend) {
        let frames = std::mem::take(&mut self.frames_in_step);
        let seconds = frames as f64 / f64::from(self.rate);
        let pace = blend.pace(FittedDrum::mode_marks, self.fade);
        if self.latest.is_some_and(|latest| latest.frames >= 0) {
            let fade = blend.knobs().faded(self.fade, seconds as f32);
            if std::mem::replace(&mut self.fade, fade) < 1.0 && fade >= 1.0 {
                self.mark_untuned();
            }
        }
        for onset in [&mut self.latest, &mut self.earlier].into_iter().flatten() {
            if onset.frames >= 0 {
                onset.position = pace.advanced(onset.position, seconds);
            }
            onset.frames += frames as i64;
        }
    }

    /// Adds the latest hit to the ringing bank, at the gain that it has now.
    fn join_banks(&mut self, blend: &Blend) {
        let is_rising = std::mem::take(&mut self.is_rising);
        let Some(latest) = self.latest.filter(|_| is_rising) else { return };
        self.ringing.set_count(self.ringing.count().max(self.rising.count()));
        self.is_in_attack = false;
        self.struck = [usize::MAX; 2];
        self.tune(self.semitones(0, blend), 0.0, blend);
        self.ringing.absorb(&mut self.rising, blend.envelope_at(latest.position));
        self.mark_untuned();
    }

    /// Begins a hit, which is allowed only while [`can_strike`](Self::can_strike) is true.
    pub fn strike(&mut self, strikes: PerEnd<Strike>, detuning: Detuning, blend: &Blend) {
        self.advance(blend);
        self.join_banks(blend);
        let frames = -(blend.mix(|_, end| end.drum.table.delay_seconds) * self.rate).round() as i64;
        let position = blend.pace(FittedDrum::mode_marks, 1.0).start();
        self.earlier = self.latest.replace(Onset { strikes, frames, position });
        self.is_rising = true;
        self.is_free = false;
        self.is_in_attack = true;
        self.struck = [0; 2];
        self.fade = blend.knobs().fade_at_start();
        self.detuning = detuning;
    }

    /// Returns in how many frames each end's next strike is due, or `max_frames` if that is sooner.
    fn frames_to_strikes(&self, latest: &Onset, max_frames: usize, blend: &Blend) -> PerEnd<usize> {
        let mut frames = [max_frames; 2];
        for (index, end) in blend.ends().iter().enumerate() {
            let Some(&seconds) = end.columns.strike_seconds.get(self.struck[index]) else { continue };
            let pace = blend.pace(FittedDrum::mode_marks, self.fade);
            let is_due_at = |&frame: &usize| {
                let position = pace.advanced(latest.position, (frame as f64 + 0.5) / f64::from(self.rate));
                position[index] >= f64::from(seconds)
            };
            if is_due_at(&max_frames) {
                frames[index] = (0..max_frames).find(is_due_at).unwrap_or(max_frames);
            }
        }
        frames
    }

    /// Makes the strikes that are due, and tunes the banks. Returns the number of frames, up to `max_frames`, that the
    /// tuning holds for, and whether a strike was made.
    pub fn begin_step(&mut self, max_frames: usize, blend: &Blend) -> (usize, bool) {
        self.advance(blend);
        let Some(latest) = self.latest else { return (max_frames, false) };
        let made = self.struck;
        let mut frames = max_frames.min(if latest.frames < 0 { -latest.frames as usize } else { usize::MAX });
        while self.is_rising && latest.frames >= 0 {
            let due = self.frames_to_strikes(&latest, max_frames, blend);
            frames = due[0].min(due[1]);
            let Some(index) = due.iter().position(|&frames| frames == 0) else { break };
            self.struck[index] += 1;
        }
        let is_struck = self.struck != made;
        if is_struck {
            self.rising.set_count(blend.ends()[0].columns.count);
            self.mark_untuned();
        } else if self.has_reached(blend, |end| end.drum.table.envelope.seconds()) {
            self.join_banks(blend);
        }
        self.is_free = self.has_reached(blend, |end| end.drum.busy_seconds);
        let has_risen = |(index, end): (usize, &End)| latest.position[index] as f32 >= end.drum.rise_seconds;
        if self.is_in_attack && blend.heard_ends().all(has_risen) {
            self.is_in_attack = false;
            self.mark_untuned();
        }
        let is_touched = (0.0..CONTACT_SECONDS).contains(&(latest.frames as f32 / self.rate));
        if std::mem::replace(&mut self.is_touched, is_touched) != is_touched {
            self.mark_untuned();
        }
        let semitones = self.semitones(frames, blend);
        if self.tuned_semitones.replace(semitones) != Some(semitones) {
            let gain = blend.mix(|index, _| latest.strikes[index].gain);
            let contact_loss =
                if is_touched { CONTACT_NEPERS * gain.min(1.0) / CONTACT_SECONDS } else { 0.0 };
            self.tune(semitones, contact_loss, blend);
        }
        if is_struck {
            (0..blend.ends().len())
                .for_each(|index| self.excite(index, made[index], latest.strikes[index], blend));
        }
        self.ringing.drop_quiet_modes(SILENCE);
        self.rising.drop_quiet_modes(SILENCE);
        if self.is_rising {
            let pace = blend.pace(FittedDrum::mode_marks, self.fade);
            let end = pace.advanced(latest.position, frames as f64 / f64::from(self.rate));
            let gains = blend.straight_envelope([latest.position, end]);
            self.envelope_line = gains.map(|[from, to]| [from, (to - from) / frames as f32]);
        }
        (frames, is_struck)
    }

    /// The pitch curve half way through the next `frames`. That of a table with later strikes keeps in step with them.
    fn semitones(&self, frames: usize, blend: &Blend) -> f32 {
        let begun = [self.earlier, self.latest].into_iter().flatten().filter(|onset| onset.frames >= 0);
        let curves = begun.map(|Onset { strikes, frames: age, position }| {
            blend.mix(|index, End { drum, shaping, .. }| {
                let start =
                    if drum.has_later_strikes() { position[index] as f32 * self.rate } else { age as f32 };
                let (seconds, force) = ((start + 0.5 * frames as f32) / self.rate, strikes[index].force);
                Shaping::own_drop(drum, seconds, force) + shaping.added_drop(drum, seconds, force)
            })
        });
        curves.max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(0.0)
    }

    fn tune(&mut self, semitones: f32, contact_loss: f32, blend: &Blend) {
        let ringing = |end: &End| Tuning {
            octaves: semitones / 12.0,
            detuning: self.detuning,
            shortening: -end.shaping.length(1.0).log2(),
            contact_loss,
            struck: f32::MAX,
        };
        let rising = |index: usize, end: &End| Tuning {
            shortening: if self.is_in_attack { 0.0 } else { -end.shaping.length(self.fade).log2() },
            contact_loss: 0.0,
            struck: self.struck[index] as f32,
            ..ringing(end)
        };
        let end = |index: usize| &blend.ends()[index.min(blend.ends().len() - 1)];
        let tunings =
            [[0, 1].map(|index| ringing(end(index))), [0, 1].map(|index| rising(index, end(index)))];
        for ((bank, fade), tunings) in
            [(&mut self.ringing, 1.0), (&mut self.rising, self.fade)].into_iter().zip(tunings)
        {
            tune_bank(bank, tunings, blend.relative_lengths(fade), self.rate, blend);
        }
    }

    /// Rings the modes of one end's strikes, from the one with the index `first` to the latest.
    fn excite(&mut self, index: usize, first: usize, strike: Strike, blend: &Blend) {
        let strikes = first as f32..self.struck[index] as f32;
        let end = &blend.ends()[index];
        let mut gains = strike_gains(strike, end);
        let mut phases = end.columns.phases;
        for mode in 0..end.columns.count {
            gains[mode] *= f32::from(strikes.contains(&end.columns.strikes[mode])) * end.columns.gains[mode];
            let Some(pairing) = blend.pairing else { continue };
            // A loud mode that its own envelope hides must stay as quiet under the weakened one.
            gains[mode] *= end.columns.exposures[mode] / blend.weakened(index, end.columns.exposures[mode]);
            let [from, to] = pairing.columns.each_ref().map(|columns| columns.phases[mode]);
            phases[mode] = fast::wrap(from + blend.share * fast::wrap(to - from));
            gains[mode] *=
                [1.0 - blend.share, blend.share][index] / heard_share(pairing.gains_of(mode), blend.share);
        }
        fast::vectorized(
            #[inline(always)]
            || self.rising.add_phasors(|mode| fast::cos_sin(phases[mode]).map(|part| gains[mode] * part)),
        );
    }

    /// Overwrites `out`, which must end within the step.
    pub fn render(&mut self, blend: &Blend, out: &mut [f32]) {
        let silence = &[0.0; BLOCK_FRAMES][..out.len()];
        let mut unused = [0.0; BLOCK_FRAMES];
        out.fill(0.0);
        if let Some(latest) = self.latest.filter(|latest| self.is_rising && latest.frames >= 0) {
            self.rising.process(silence, &mut Stereo::new(out, &mut unused));
            let first = self.frames_in_step as i32 + 1;
            if let Some([gain, slope]) = self.envelope_line {
                out.iter_mut()
                    .zip(first..)
                    .for_each(|(sample, frames)| *sample *= gain + slope * frames as f32);
            } else {
                let pace = blend.pace(FittedDrum::mode_marks, self.fade);
                for (sample, frames) in out.iter_mut().zip(first..) {
                    *sample *=
                        blend.envelope_at(pace.advanced(latest.position, (frames as f32 / self.rate).into()));
                }
            }
            for (sample, frames) in out.iter_mut().zip(first..).filter(|_| self.fade < 1.0) {
                *sample *= smoothstep(blend.knobs().faded(self.fade, frames as f32 / self.rate));
            }
        }
        if self.ringing.count() > 0 {
            self.ringing.process(silence, &mut Stereo::new(out, &mut unused));
        }
        self.frames_in_step += out.len();
    }
}

/// How hard a strike rings each mode, against the table.
fn strike_gains(strike: Strike, &End { drum, columns, shaping }: &End) -> PerMode {
    let nearest = drum.table.at_force(strike.force);
    let (tilt, band_gains) = (shaping.tilt(strike, &nearest), nearest.levels_db.map(db_to_gain));
    let strike_gain = strike.gain * shaping.make_up.strike_gain;
    let mut gains = columns.octaves;
    for (gain, &position) in gains[..columns.count].iter_mut().zip(&columns.band_positions) {
        *gain = strike_gain * shaping.tilt_gain(tilt, *gain) * bands::value_at(&band_gains, position);
    }
    gains
}
