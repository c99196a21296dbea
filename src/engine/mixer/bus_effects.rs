//! What the sum of a part's notes passes through.
//!
//! ```text
//! notes ─ crush ─ EQ ─ DC cut ─ duck ─ output and sends
//! ```
//!
//! A stage at its neutral setting is skipped.

use super::duck::Ducker;
use super::mix::SPAN_FRAMES;
use crate::dsp::{Crusher, Equaliser, EqualiserSettings, OnePole, Ramp, Stereo};
use crate::kit::BusSettings;
use crate::voices::TICK_FRAMES;

const DC_CUT_HZ: f32 = 10.0;

#[derive(Default)]
pub struct BusEffects {
    crusher: Crusher,
    equaliser: Equaliser,
    /// The DC cuts, which only a bus in a feedback loop has.
    dc_cuts: Option<[OnePole; 2]>,
    duck: Ramp<f32>,
    /// Whether any stage before the ducking is on. The flag is cleared only on a tick, wherever blocks are cut.
    is_in_use: bool,
    /// Whether the stages hold sound: from the first input until a tick without input leaves them all quiet.
    is_ringing: bool,
    had_input: bool,
}

impl BusEffects {
    pub fn set(&mut self, c: &BusSettings, rate: f32) {
        let [bits, hold] =
            [-c.crush_balance, c.crush_balance].map(|balance| c.crush * (1.0 + balance).min(1.0));
        self.crusher.set(bits, hold, TICK_FRAMES, rate);
        let bands = EqualiserSettings {
            low_db: c.eq_low,
            mid_db: c.eq_mid,
            mid_hz: c.eq_mid_frequency,
            high_db: c.eq_high,
        };
        self.equaliser.set(bands, TICK_FRAMES, rate);
        self.duck.move_to(c.duck, TICK_FRAMES);
        self.is_in_use |= !self.is_neutral();
    }

    /// Inserts the DC cut, which stays in until the bus closes.
    pub fn insert_dc_cut(&mut self, rate: f32) {
        self.dc_cuts.get_or_insert_with(|| [OnePole::new(DC_CUT_HZ, rate); 2]);
        self.is_in_use = true;
    }

    fn is_neutral(&self) -> bool {
        self.crusher.is_off() && self.equaliser.is_flat() && self.dc_cuts.is_none()
    }

    fn is_quiet(&self) -> bool {
        self.crusher.is_quiet()
            && self.equaliser.is_quiet()
            && self.dc_cuts.iter().flatten().all(OnePole::is_quiet)
    }

    pub fn needs_ticks(&self) -> bool {
        self.is_in_use
    }

    pub fn is_ringing(&self) -> bool {
        self.is_ringing
    }

    pub fn tick(&mut self) {
        self.is_in_use = !self.is_neutral();
        let has_input = std::mem::take(&mut self.had_input) && self.is_in_use;
        if self.is_ringing && !has_input && self.is_quiet() {
            self.crusher.clear();
            self.equaliser.clear();
            self.dc_cuts.iter_mut().flatten().for_each(OnePole::clear);
            self.is_ringing = false;
        }
    }

    /// `audio` starts at the frame `clock`, and is no longer than a span.
    pub fn process(&mut self, audio: &mut Stereo, ducker: &Ducker, clock: u64) {
        if self.is_in_use {
            let first = audio.first_sounding_frame();
            let skipped = if self.is_ringing { 0 } else { first.unwrap_or(audio.frames()) };
            self.crusher.skip(skipped);
            self.equaliser.skip(skipped);
            self.had_input |= first.is_some();
            self.is_ringing |= first.is_some();
            let mut rest = audio.slice(skipped..audio.frames());
            self.crusher.process(&mut rest);
            self.equaliser.process(&mut rest);
            if let Some(dc_cuts) = &mut self.dc_cuts {
                rest.map(|frame| [0, 1].map(|side| dc_cuts[side].high(frame[side])));
            }
        }
        if self.duck.settled() == Some(0.0) || ducker.is_over(clock) {
            return self.duck.skip(audio.frames());
        }
        let mut gains = [0.0; SPAN_FRAMES];
        let ducker = *ducker;
        let gains = &mut gains[..audio.frames()];
        match self.duck.settled() {
            Some(amount) => gains.fill(amount),
            None => gains.fill_with(|| self.duck.next()),
        }
        gains
            .iter_mut()
            .enumerate()
            .for_each(|(offset, gain)| *gain = 1.0 - *gain * ducker.depth(clock, offset));
        audio.multiply([gains, gains]);
    }
}
