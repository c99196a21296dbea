//! Random steps that suit a part.

use crate::dsp::Random;
use crate::kit::{Family, PARTS};
use crate::sequencer::{Step, StepValues, Track};

/// A minor pentatonic scale, with the root the likeliest.
const PITCHES: [f32; 9] = [0.0, 0.0, 0.0, 3.0, 5.0, 7.0, 10.0, 12.0, -2.0];

/// The chance of a hit on each sixteenth of a bar, in tenths.
fn chances(part: usize) -> [u8; 16] {
    match (PARTS[part].family, PARTS[part].id) {
        (_, "kick") => [10, 0, 1, 3, 4, 0, 3, 2, 7, 1, 4, 2, 4, 0, 3, 1],
        (Family::Snare | Family::Clap, _) => [0, 1, 0, 1, 10, 0, 1, 3, 0, 2, 1, 1, 9, 0, 2, 3],
        (_, "closed_hat" | "ride") => [9, 4, 9, 5, 9, 4, 9, 5, 9, 4, 9, 5, 9, 4, 9, 6],
        (_, "open_hat") => [0, 0, 4, 0, 0, 0, 5, 0, 0, 0, 4, 0, 0, 0, 8, 1],
        (Family::Cymbal | Family::DeepNote, _) => [8, 0, 0, 0, 0, 0, 1, 0, 1, 0, 1, 0, 0, 0, 1, 0],
        (Family::Bass, _) => [9, 1, 4, 5, 3, 1, 6, 2, 6, 1, 5, 4, 3, 2, 5, 3],
        _ => [2, 1, 3, 4, 1, 2, 4, 2, 2, 2, 4, 3, 1, 3, 4, 2],
    }
}

/// Replaces a track's steps with `length` others, of which at least one is a hit.
pub fn randomise_steps(track: &mut Track, part: usize, length: usize, random: &mut Random) {
    let (chances, usual, before) = (chances(part), track.usual, track.steps.clone());
    let step = |index: usize, random: &mut Random| {
        let chance =
            f32::from(chances[(index as f64 * track.values.rate.beats() * 4.0) as usize % 16]) / 10.0;
        let velocity = (55.0 + 55.0 * chance + 17.0 * random.unit()) as u8;
        let pitch = if PARTS[part].family == Family::Bass {
            PITCHES[random.seed() as usize % PITCHES.len()]
        } else {
            usual.values.pitch
        };
        (random.unit() < chance)
            .then_some(Step { values: StepValues { velocity, pitch, ..usual.values }, ..usual })
    };
    let tries = (0..16).map(|_| Vec::from_iter((0..length).map(|index| step(index, random))));
    let found = { tries }.find(|steps| *steps != before && steps.iter().any(Option::is_some));
    track.steps = found.unwrap_or_else(|| (0..length).map(|index| (index == 0).then_some(usual)).collect());
}
