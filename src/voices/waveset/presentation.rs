//! Which of the waveset player's controls are in use.

use super::settings::{Interpolate, Settings, Transform};
use crate::dsp::WindowShape;
use crate::params::UnusedControls;

pub fn unused(c: &Settings) -> UnusedControls {
    use Transform::*;
    let is_one_morph = c.transform == Interpolation && c.interpolate == Interpolate::StartToEnd;
    let counts = matches!(
        c.transform,
        Transposition | Omission | Shuffling | Averaging | Stretching | Interpolation | Shrinking
    );
    UnusedControls::default()
        .for_choice(
            counts && !is_one_morph,
            "a transform that counts groups, such as Time stretching",
            &[Settings::factor],
        )
        .for_choice(
            matches!(c.transform, Omission | Harmonics),
            "the transform Omission or Harmonic distortion",
            &[Settings::amount],
        )
        .for_choice(c.transform == Distortion, "the transform Distortion", &[Settings::power])
        .for_choice(c.transform == Substitution, "the transform Substitution", &[Settings::substitute])
        .for_choice(c.transform == Enveloping, "the transform Enveloping", &[Settings::envelope])
        .for_choice(
            c.transform == Enveloping && c.envelope == WindowShape::Flat,
            "the envelope Flat",
            &[Settings::envelope_width],
        )
        .for_choice(c.transform == Interpolation, "the transform Interpolation", &[Settings::interpolate])
        .for_choice(is_one_morph, "an interpolation from start to end", &[Settings::morph_time])
        .for_choice(
            !is_one_morph,
            "an interpolation of neighbours",
            &[
                Settings::repeats,
                Settings::repeats_spread,
                Settings::shuffle,
                Settings::shortest,
                Settings::longest,
                Settings::softest,
                Settings::loudest,
            ],
        )
        .for_amount(c.contour != 1.0, "a Contour other than 1", &[Settings::contour_centre])
        .for_amount(c.gap > 0.0, "some Gap", &[Settings::gap_spread])
}
