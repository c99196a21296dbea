//! Which of Deep Note's controls are in use, and the handles of its picture.

use super::settings::{Chord, Settings, Timing};
use crate::dsp::key_to_hz;
use crate::params::UnusedControls;
use crate::voices::{Coordinate, Handle};

/// A picture is made at 120 BPM.
const BEAT_SECONDS: f32 = 0.5;

pub fn unused(c: &Settings) -> UnusedControls {
    UnusedControls::default()
        .for_choice(c.timing == Timing::Seconds, "the timing Seconds", &[Settings::land_time])
        .for_choice(c.timing == Timing::Beats, "the timing Beats", &[Settings::land_beats])
        .for_choice(c.timing == Timing::Manual, "the timing Manual", &[Settings::position])
        .for_choice(
            c.timing != Timing::Manual,
            "a timing in seconds or beats",
            &[Settings::stagger, Settings::swell],
        )
        .for_amount(c.wander > 0.0, "some Wander", &[Settings::wander_rate])
        .for_amount(!c.custom_chord, "Custom Chord off", &[Settings::chord])
        .for_amount(!c.custom_chord && c.chord != Chord::Stack, "a held or named chord", &[Settings::octaves])
}

pub fn handles(c: &Settings) -> Vec<Handle> {
    let start = Coordinate::fixed(0.0);
    let landing = match c.timing {
        Timing::Seconds => Coordinate::ratio(c.land_time, Settings::land_time),
        Timing::Beats => Coordinate::ratio(c.land_beats as f32 * BEAT_SECONDS, Settings::land_beats),
        Timing::Manual => Coordinate::fixed(1.0),
    };
    // Typed pitches stay where they are when the root moves.
    let root_hz = key_to_hz(c.note.into());
    let root = if c.custom_chord {
        Coordinate::fixed(root_hz)
    } else {
        Coordinate::semitones(root_hz, Settings::note)
    };
    vec![
        Handle::in_time("Cluster Low", start, Coordinate::ratio(c.cluster_low, Settings::cluster_low)),
        Handle::in_time("Cluster High", start, Coordinate::ratio(c.cluster_high, Settings::cluster_high))
            .joined(),
        Handle::in_time("Landing", landing, root),
    ]
}
