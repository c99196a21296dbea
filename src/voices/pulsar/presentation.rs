//! Which of the pulsar's controls are in use.

use super::settings::Settings;
use crate::dsp::WindowShape;
use crate::params::{Control, UnusedControls};

pub fn unused(c: &Settings) -> UnusedControls {
    let is_on = |level_db: f32| Control::gain(level_db) > 0.0;
    let has_train_curve = c.formant_depth + c.level_depth + c.pan_depth > 0.0;
    let has_curve = has_train_curve || c.fundamental_depth + c.chance_depth > 0.0;
    UnusedControls::default()
        .for_amount(!c.custom_envelope, "Custom Envelope off", &[Settings::envelope])
        .for_choice(
            c.envelope == WindowShape::Flat && !c.custom_envelope,
            "the envelope Flat",
            &[Settings::envelope_width],
        )
        .for_amount(c.rest > 0, "some Rest", &[Settings::burst])
        .for_amount(is_on(c.train_level), "some Train Level", &[Settings::formant, Settings::train_pan])
        .for_amount(
            is_on(c.train_level_2),
            "some Train Level 2",
            &[Settings::formant_2, Settings::train_pan_2],
        )
        .for_amount(
            is_on(c.train_level_3),
            "some Train Level 3",
            &[Settings::formant_3, Settings::train_pan_3],
        )
        .for_amount(has_curve, "a curve with some depth", &[Settings::curve_time, Settings::crossfade])
        .for_amount(has_train_curve, "some Formant, Level or Pan Depth", &[Settings::train_curves])
}
