//! Random steps that suit a sound.

use crate::dsp::Random;
use crate::kit::FamilyParams;
use crate::sequencer::{Step, StepValues, Track};

/// Replaces a track's steps with `length` others, of which at least one is a hit.
pub fn randomise_steps(track: &mut Track, family: &FamilyParams, length: usize, random: &mut Random) {
    let chances = family.initial_sound.hit_chances;
    let usual = &track.usual;
    let before = track.steps.clone();
    let step = |index: usize, random: &mut Random| {
        let chance =
            f32::from(chances[(index as f64 * track.values.rate.beats() * 4.0) as usize % 16]) / 10.0;
        let velocity = (55.0 + 55.0 * chance + 17.0 * random.unit()) as u8;
        let pitch = match family.spec.random_pitches {
            [] => usual.values.pitch,
            pitches => pitches[random.seed() as usize % pitches.len()],
        };
        let mut note = usual.clone();
        note.values = StepValues { velocity, pitch, ..usual.values };
        Step::from_iter((random.unit() < chance).then_some(note))
    };
    let tries = (0..16).map(|_| Vec::from_iter((0..length).map(|index| step(index, random))));
    let found = { tries }.find(|steps| *steps != before && steps.iter().any(|step| !step.is_empty()));
    match found {
        Some(steps) => track.steps = steps,
        None => track.set_rhythm((0..length).map(|index| index == 0)),
    }
}
