//! A note's saturation.
//!
//! ```text
//! in ─ oversample ─ gain ─ soft clip ─ make-up gain ─ downsample ─ DC cut ─ out
//! ```

use crate::dsp::{OnePole, Oversampler, Ramp, Saturator, Stereo, db_to_gain, ramped, smoothstep};
use crate::voices::TICK_FRAMES;

const DRIVE_DB: f32 = 36.0;
const DC_CUT_HZ: f32 = 6.0;
/// The saturation is mixed in over this much of the control. The mix is made at the higher rate, where the clean sound
/// has the same delay, since a mix of two delays would cancel the treble.
const MIX_IN: f32 = 0.05;

ramped! {
    struct Gains {
        input: f32,
        make_up: f32,
        wet: f32,
    }
}

#[derive(Default)]
pub struct Drive {
    oversampler: Oversampler,
    saturator: Saturator,
    /// Saturating a lopsided wave gives it an offset.
    dc_cuts: [OnePole; 2],
    gains: Ramp<Gains>,
}

impl Drive {
    pub fn set(&mut self, amount: f32, rate: f32) {
        self.dc_cuts.iter_mut().for_each(|cut| cut.set(DC_CUT_HZ, rate));
        let input = db_to_gain(DRIVE_DB * amount);
        let wet = smoothstep(amount / MIX_IN);
        // The make-up gain holds a full hit near its clean loudness.
        self.gains.move_to(Gains { input, make_up: 0.35 + 0.9 / input.powf(0.8), wet }, TICK_FRAMES);
    }

    /// `audio` is no longer than a tick.
    pub fn process(&mut self, audio: &mut Stereo) {
        let mut gains = self.gains;
        self.oversampler.process(audio, |frames| {
            let Gains { input, make_up, wet } = gains.next();
            self.saturator.process(frames, input, wet * make_up, 1.0 - wet);
        });
        audio.map(|frame| {
            let wet = self.gains.next().wet;
            [0, 1].map(|side| frame[side] - wet * self.dc_cuts[side].low(frame[side]))
        });
    }

    pub fn is_quiet(&self) -> bool {
        self.oversampler.is_quiet() && self.dc_cuts.iter().all(OnePole::is_quiet)
    }
}
