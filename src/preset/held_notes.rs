//! How long a new note of a held sound must be in order to be heard.

use crate::kit::{Family, FamilyParams, ParamIndex, Patch, catalog};
use crate::params::Controls;
use crate::sequencer::{Lock, Note, StepValues, Track};
use crate::voices::ATTACK;
use crate::voices::deep_note::{Settings, Timing};

/// A swarm that takes this long to land is a riser.
const MIN_RISER_BEATS: f64 = 2.0;
/// A texture or a swarm is held for this long after it has risen.
const MIN_HELD_BEATS: f64 = 1.0;

/// Returns a new note for a part's track, with `beats_left` until the end of the pattern or the next hit. Unless the
/// track has a gate of its own, the note lasts until its sound has risen, and a riser takes all the time that is left.
pub fn new_note(patch: &Patch, part: usize, track: &Track, beats_left: f64, beats_per_second: f64) -> Note {
    let families = [part].into_iter().chain(patch.followers(part)).map(|own| patch.family(own));
    let gated = families.filter(|family| family.is_gated(patch));
    let beats = gated.map(|family| beats_to_be_heard(patch, family, beats_per_second)).fold(0.0, f64::max);
    let step_beats = track.values.rate.beats();
    let steps = (beats / step_beats).round().min(beats_left / step_beats);
    let mut note = track.usual.clone();
    if steps > 1.0 && note.values.gate == StepValues::gate.control().default {
        note.values.set_gate(steps);
    }
    note
}

fn beats_to_be_heard(patch: &Patch, family: &FamilyParams, beats_per_second: f64) -> f64 {
    if family.family == Family::DeepNote {
        let settings = Settings::read(family.model(patch).values(patch));
        let glide = match settings.timing {
            Timing::Seconds => f64::from(settings.land_time) * beats_per_second,
            Timing::Beats => settings.land_beats as f64,
            Timing::Manual => f64::INFINITY,
        };
        return if glide >= MIN_RISER_BEATS { f64::INFINITY } else { glide + MIN_HELD_BEATS };
    }
    let attack = catalog().param_for(family, &ATTACK.key("attack")).map_or(0.0, |param| patch.get(param));
    let rise = f64::from(attack) * beats_per_second;
    if family.spec.is_texture { (rise + MIN_HELD_BEATS).round() } else { 2.0 * rise }
}

/// Returns the locks that make a swarm land after some beats, if the family is Deep Note.
pub fn landing_locks(family: &FamilyParams, beats: f64) -> Option<[Lock; 2]> {
    let param_for = |control| -> Option<ParamIndex> {
        catalog().param_for(family, &control).filter(|_| family.family == Family::DeepNote)
    };
    let land_beats = Settings::land_beats.control();
    Some([
        Lock { param: param_for(Settings::timing.control())?, value: f32::from(Timing::Beats as u8) },
        Lock { param: param_for(land_beats)?, value: land_beats.constrain(beats as f32) },
    ])
}
