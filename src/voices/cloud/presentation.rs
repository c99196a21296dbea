//! Which of the cloud's controls are in use, and the handles of its pictures.

use super::mask::Mask;
use super::settings::{GrainSource, Settings, Travel};
use crate::dsp::WindowShape;
use crate::params::{Field, UnusedControls};
use crate::voices::common::NATURAL_SECONDS;
use crate::voices::{Axes, Coordinate, Handle};

const START_MASK: &[Field<Settings>] = &[
    Settings::frequency,
    Settings::frequency_spread,
    Settings::length,
    Settings::length_spread,
    Settings::density,
    Settings::density_spread,
    Settings::grain_level,
    Settings::grain_level_spread,
    Settings::grain_pan,
    Settings::grain_pan_spread,
    Settings::position,
    Settings::position_spread,
];
const END_MASK: &[Field<Settings>] = &[
    Settings::end_frequency,
    Settings::end_frequency_spread,
    Settings::end_length,
    Settings::end_length_spread,
    Settings::end_density,
    Settings::end_density_spread,
    Settings::end_grain_level,
    Settings::end_grain_level_spread,
    Settings::end_grain_pan,
    Settings::end_grain_pan_spread,
    Settings::end_position,
    Settings::end_position_spread,
];

fn is_timed(travel: Travel) -> bool {
    matches!(travel, Travel::Once | Travel::Loop | Travel::ThereAndBack)
}

pub fn unused(c: &Settings) -> UnusedControls {
    let (is_synthetic, is_fm) = (c.source.is_synthetic(), c.source == GrainSource::Fm);
    let has_flat = (c.envelope == WindowShape::Flat && !c.custom_envelope)
        || (c.second_chance > 0.0 && c.second_envelope.0.is_none_or(|shape| shape == WindowShape::Flat));
    UnusedControls::default()
        .for_choice(c.travel != Travel::Off, "a Travel", END_MASK)
        .for_choice(is_synthetic, "a synthetic source", &[Settings::click, Settings::loudness])
        .for_choice(
            !is_synthetic,
            "a source that reads a sample or the sends",
            &[
                Settings::rate,
                Settings::reverse,
                Settings::position,
                Settings::position_spread,
                Settings::end_position,
                Settings::end_position_spread,
            ],
        )
        .for_choice(
            !is_synthetic && c.source != GrainSource::Live,
            "the source Sample or Filtered",
            &[Settings::scan],
        )
        .for_choice(c.source == GrainSource::Filtered, "the source Filtered", &[Settings::q])
        .for_choice(is_fm, "the source FM", &[Settings::fm_index, Settings::fm_fixed])
        .for_choice(is_fm && !c.fm_fixed, "the source FM, and FM Fixed off", &[Settings::fm_ratio])
        .for_choice(is_fm && c.fm_fixed, "the source FM, and FM Fixed on", &[Settings::fm_frequency])
        .for_choice(
            c.source == GrainSource::Glisson,
            "the source Glisson",
            &[Settings::glisson, Settings::glisson_range, Settings::glisson_wave],
        )
        .for_choice(c.travel != Travel::Off, "a Travel", &[Settings::end_mask])
        .for_choice(is_timed(c.travel), "a travel that takes time", &[Settings::travel_time])
        .for_choice(c.travel == Travel::Morph, "the travel Morph", &[Settings::morph])
        .for_amount(c.start_mask == 0, "a Start Mask of 0", START_MASK)
        .for_amount(c.end_mask == 0, "an End Mask of 0", END_MASK)
        .for_amount(c.randomise > 0.0, "some Randomise", &[Settings::random_mask])
        .for_amount(c.sync.0.is_none(), "Sync off", &[Settings::density, Settings::end_density])
        .for_amount(c.cycles == 0.0, "Cycles at 0", &[Settings::length, Settings::end_length])
        .for_amount(!c.custom_envelope, "Custom Envelope off", &[Settings::envelope])
        .for_amount(has_flat, "the envelope Flat", &[Settings::envelope_width])
        .for_amount(c.second_chance > 0.0, "some Second Chance", &[Settings::second_envelope])
}

/// Returns the handles of the two masks. A stored mask has none, since the controls do not move it.
pub fn handles(c: &Settings, [start, end]: [Mask; 2]) -> Vec<Handle> {
    let mut handles = Vec::new();
    if c.start_mask == 0 {
        let (names, fields) = (
            ["Start", "Start Spread", "Position", "Position Spread"],
            [Settings::frequency, Settings::frequency_spread, Settings::position, Settings::position_spread],
        );
        handles.extend(of_mask(start, names, fields, Coordinate::fixed(0.0), 0.7));
    }
    if c.end_mask == 0 {
        let (names, fields) = (
            ["End", "End Spread", "End Position", "End Position Spread"],
            [
                Settings::end_frequency,
                Settings::end_frequency_spread,
                Settings::end_position,
                Settings::end_position_spread,
            ],
        );
        let seconds = match c.travel {
            Travel::Morph => Coordinate::fixed(NATURAL_SECONDS),
            _ => Coordinate::ratio(c.travel_time, Settings::travel_time),
        };
        let switch =
            (c.travel == Travel::Off).then_some((Settings::travel.index, f32::from(Travel::Once as u8)));
        let is_wanted = |handle: &Handle| switch.is_none() || handle.name == "End";
        handles.extend(
            of_mask(end, names, fields, seconds, 0.3)
                .into_iter()
                .filter(is_wanted)
                .map(|handle| Handle { switch, ..handle }),
        );
    }
    handles
}

/// Returns handles for the centre and the spread of a mask's frequency at a time, and of its position at a height.
fn of_mask(
    mask: Mask,
    names: [&'static str; 4],
    fields: [Field<Settings>; 4],
    seconds: Coordinate,
    height: f32,
) -> [Handle; 4] {
    let Mask { frequency, position, .. } = mask;
    // A handle stands a little off its centre, so that it can be reached when there is no spread.
    let top_hz = frequency.centre * (frequency.spread + 0.7).exp2();
    let edge = position.centre + position.spread + 0.025;
    let in_sample = |name, across| Handle::new(name, Axes::Sample, across, Coordinate::fixed(height));
    [
        Handle::in_time(names[0], seconds, Coordinate::ratio(frequency.centre, fields[0])),
        Handle::in_time(names[1], Coordinate::fixed(seconds.value), Coordinate::octaves(top_hz, fields[1]))
            .joined(),
        in_sample(names[2], Coordinate::difference(position.centre, fields[2])),
        in_sample(names[3], Coordinate::difference(edge, fields[3])).joined(),
    ]
}
