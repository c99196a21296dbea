//! The pulsar's drawings, and the value of each curve at one moment.

use super::settings::{Pulsaret, Settings};
use crate::dsp::{drawing_at, lerp};
use crate::params::Field;
use crate::voices::common::drawn_envelope;
use crate::voices::{Drawing, DrawingKind, VoiceAssets};

pub const TRAINS: usize = 3;

/// A curve, whose value is its index in a set. The curves from `Formant` on have an index for each train.
#[derive(Clone, Copy)]
pub enum Curve {
    Fundamental = 0,
    Chance = 1,
    Formant = 2,
    Level = 2 + TRAINS as isize,
    Pan = 2 + 2 * TRAINS as isize,
}

/// The key and the default of a curve, in set A and in set B.
type Versions = [(&'static str, &'static [f32]); 2];

#[rustfmt::skip]
const SET: [(&str, Field<Settings>, Versions); Curve::Pan as usize + TRAINS] = [
    ("Fundamental", Settings::fundamental_depth, [("fundamental_curve", &[0.0, 1.0, 0.0, -1.0]), ("fundamental_curve_b", &[-1.0, 1.0])]),
    ("Chance", Settings::chance_depth, [("chance_curve", &[1.0, -1.0]), ("chance_curve_b", &[-1.0, 1.0, 1.0, 0.0])]),
    ("Formant", Settings::formant_depth, [("formant_curve", &[-1.0, 0.3, 1.0, -0.3, 0.5]), ("formant_curve_b", &[1.0, -1.0])]),
    ("Formant", Settings::formant_depth, [("formant_curve_2", &[0.5, -1.0, 0.0]), ("formant_curve_2_b", &[0.0, 1.0, 0.0, -1.0])]),
    ("Formant", Settings::formant_depth, [("formant_curve_3", &[0.0, 0.6, -0.6, 1.0]), ("formant_curve_3_b", &[-1.0, 1.0])]),
    ("Level", Settings::level_depth, [("level_curve", &[1.0, -0.5, 0.6, -1.0]), ("level_curve_b", &[-1.0, 1.0])]),
    ("Level", Settings::level_depth, [("level_curve_2", &[-1.0, 1.0, 0.0]), ("level_curve_2_b", &[1.0, -1.0])]),
    ("Level", Settings::level_depth, [("level_curve_3", &[0.0, -1.0, 1.0]), ("level_curve_3_b", &[1.0, -1.0, 1.0, -1.0])]),
    ("Pan", Settings::pan_depth, [("pan_curve", &[-1.0, 1.0]), ("pan_curve_b", &[1.0, -1.0])]),
    ("Pan", Settings::pan_depth, [("pan_curve_2", &[1.0, -1.0]), ("pan_curve_2_b", &[-1.0, 1.0, -1.0, 1.0])]),
    ("Pan", Settings::pan_depth, [("pan_curve_3", &[0.0, 1.0, 0.0, -1.0]), ("pan_curve_3_b", &[0.0, -1.0, 0.0, 1.0])]),
];

pub const ENVELOPE_DRAWING: usize = 1;
const FIRST_CURVE: usize = 2;

/// The pulsaret, the envelope, and then each set.
pub const DRAWINGS: &[Drawing] = &{
    let points = &[0.0, 1.0, 0.3, 0.6, 0.0, -0.8, -0.2, -0.9];
    let pulsaret = Drawing::new("drawn_pulsaret", "Pulsaret", DrawingKind::Waveform, points);
    let mut drawings = [pulsaret.needs(Settings::pulsaret.control(), Pulsaret::Drawn as u8 as f32, 0.0);
        FIRST_CURVE + 2 * SET.len()];
    drawings[ENVELOPE_DRAWING] = drawn_envelope(Settings::custom_envelope.control());
    let mut index = FIRST_CURVE;
    while index < drawings.len() {
        drawings[index] = curve((index - FIRST_CURVE) / SET.len(), (index - FIRST_CURVE) % SET.len());
        index += 1;
    }
    drawings
};

const fn curve(set: usize, place: usize) -> Drawing {
    let (name, depth, versions) = &SET[place];
    let mut drawing = Drawing::new(versions[set].0, name, DrawingKind::Curve, versions[set].1)
        .needs(depth.control(), 1.0, 0.0)
        .needs(Settings::crossfade.control(), set as f32, (1 - set) as f32);
    drawing.set = Some(set);
    if let Some(past) = place.checked_sub(Curve::Formant as usize) {
        drawing.train = Some(past % TRAINS);
        if past % TRAINS > 0 {
            drawing = drawing.needs(Settings::train_curves.control(), 1.0, 0.0);
        }
    }
    drawing
}

/// The curves, `phase` of the way round their loop.
pub struct Curves<'a> {
    pub c: &'a Settings,
    pub assets: &'a VoiceAssets,
    pub phase: f32,
}

impl Curves<'_> {
    /// Returns a curve's value for a train. A curve that the trains share is train 0's.
    pub fn at(&self, curve: Curve, train: usize) -> f32 {
        let (place, lag) = if self.c.train_curves {
            (curve as usize + train, 0.0)
        } else {
            (curve as usize, train as f32 / TRAINS as f32)
        };
        let of_set = |set: usize| {
            drawing_at(self.assets.drawing(FIRST_CURVE + set * SET.len() + place), self.phase - lag)
        };
        if self.c.crossfade == 0.0 { of_set(0) } else { lerp(of_set(0), of_set(1), self.c.crossfade) }
    }

    /// A gain, which is 1 at the top of the curve and `1 - depth` at the bottom.
    pub fn gain(&self, curve: Curve, train: usize, depth: f32) -> f32 {
        if depth == 0.0 { 1.0 } else { 1.0 - 0.5 * depth * (1.0 - self.at(curve, train)) }
    }

    pub fn offset(&self, curve: Curve, train: usize, depth: f32) -> f32 {
        if depth == 0.0 { 0.0 } else { depth * self.at(curve, train) }
    }
}
