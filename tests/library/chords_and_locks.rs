//! Several notes on a step, and the locks of each. At 120 beats a minute a sixteenth is 6,000 frames.

use super::sequencer::{hits, take};
use super::take::Take;
use crate::preset::Preset;

/// The frame, the key and the velocity of each hit in the first beat.
fn first_beat(track: &str) -> Vec<(usize, u8, u8)> {
    hits(track, 1.0).iter().map(|hit| (hit.frame, hit.key, hit.velocity)).collect()
}

#[test]
fn each_way_to_write_a_chord_gives_the_same_notes() {
    for chord in [
        "step.2 = { pitch = [0, 3, 7], velocity = [90, 80, 80] }",
        "step.2 = [{ velocity = 90 }, { pitch = [3, 7], velocity = 80 }]",
        "pitch = [0, 3, 7]\nstep.2.velocity = [90, 80, 80]",
    ] {
        let sent = first_beat(&format!("[pattern.1.cloud]\nsteps = '.x..'\n{chord}"));
        assert_eq!(sent, [(6_000, 91, 90), (6_000, 63, 80), (6_000, 67, 80)], "{chord}");
    }
}

#[test]
fn each_note_has_its_own_timing_sound_ratchets_and_condition() {
    let flam = "[pattern.1.snare]\nsteps = '.x..'\n\
        step.2 = { velocity = [100, 50, 9], nudge = [0, -0.2, 0.1], articulation = ['plain', 'plain', 'side_stick'] }";
    assert_eq!(first_beat(flam), [(4_800, 38, 50), (6_000, 38, 100), (6_600, 37, 9)]);
    let percussion = "[pattern.1.perc]\nsteps = 'x...'\n\
        step.1 = { instrument = ['tambourine', 'low_conga', 'cowbell'], ratchets = [2, 1, 1], condition = ['always', 'always', 'fill'] }";
    assert_eq!(first_beat(percussion), [(0, 54, 100), (0, 64, 100), (3_000, 54, 100)]);
}

#[test]
fn two_toms_on_a_step_sound_as_both_do_alone() {
    let toms = |pitch: &str| {
        let track = format!("pattern.1.tom = {{ steps = 'x...', rate = '1/4', step.1.pitch = {pitch} }}");
        take(&format!("tom = {{ model = 'sweep', variation = 0, reverb_send = 0, click = 0 }}\n{track}"))
            .render(0.5)
    };
    let (both, low, high) = (toms("[-7, 5]"), toms("-7"), toms("5"));
    assert!(high.peak() > 0.02 && both.minus(&low).minus(&high).peak() < 1e-4);
}

#[test]
fn a_chord_takes_its_chance_whole_and_each_instrument_takes_its_own() {
    let sizes = |track: &str| {
        let sent = hits(&format!("sequencer.humanise = 1\n{track}\nsteps = 'x'\nprobability = 0.5"), 16.0);
        std::collections::BTreeSet::from_iter(sent.chunk_by(|a, b| a.frame == b.frame).map(<[_]>::len))
    };
    assert_eq!(sizes("[pattern.1.tom]\npitch = [0, 3, 5]"), [3].into());
    assert_eq!(sizes("[pattern.1.perc]\ninstrument = ['claves', 'cowbell']"), [1, 2].into());
}

#[test]
fn an_edit_between_the_notes_of_a_step_neither_doubles_nor_drops_one() {
    let strum =
        "pattern.1.kick = { steps = '.x..', step.2 = { nudge = [-0.3, 0.1, 0.4], ratchets = [1, 2, 1] } }\n";
    let steady = take(strum).render_stems(0.4).remove(0);
    for seconds in [0.1, 0.13, 0.15, 0.18] {
        let swap = Some((seconds, take(&format!("{strum}pattern.1.snare.steps = '...x'")).assets));
        let stems = Take { swap, ..take(strum).blocks(&[48]) }.render_stems(0.4);
        assert_eq!(stems[0].minus(&steady).peak(), 0.0, "{seconds}");
    }
}

#[test]
fn a_lock_is_for_its_note_alone_and_comes_before_a_lane() {
    let part = "kick = { variation = 0, decay = 2, pan = 0.5 }\n[pattern.1.kick]\nrate = '1/4'\n";
    let locked = "steps = 'xx'\nlanes.pan = [1, '-']\nstep.1.locks = { pan = -1, model = 'sweep' }";
    let both = take(&format!("{part}{locked}")).render(0.9);
    let first =
        take(&format!("{part}steps = 'x.'")).set("kick.pan", -1).set("kick.model", "sweep").render(0.9);
    let second = take(&format!("{part}steps = '.x'")).render(0.9);
    assert!(first.peak() > 0.1 && both.minus(&first).minus(&second).peak() < 1e-5);
}

#[test]
fn a_lock_brings_the_send_that_it_needs() {
    let tail = |lock: &str| {
        take(&format!("kick.decay = 0.05\npattern.1.kick = {{ steps = 'x...', rate = '1/4'{lock} }}"))
            .render(1.0)
            .during(0.3..1.0)
            .peak()
    };
    assert!(tail("") == 0.0 && tail(", step.1.locks.delay_send = 1") > 0.01);
}

#[test]
fn a_chord_is_written_in_the_short_form() {
    let line = "step.1 = { velocity = 70, pitch = [0, 3, 7], locks.pan = [\"-\", 0.5, \"-\"] }";
    let preset =
        Preset::from_toml(format!("format = 3\n[pattern.1.cloud]\nsteps = 'x'\n{line}").as_bytes()).unwrap();
    assert!(preset.to_toml().contains(line), "{}", preset.to_toml());
}
