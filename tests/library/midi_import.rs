//! A performance that is imported into patterns plays as it did.

use super::dice::for_each_case;
use super::performances::midi_files;
use super::transport::cases::HostScript;
use crate::codecs::midi;
use crate::engine::{Action, Notes, Score, Signature};
use crate::library;
use crate::preset::{Import, Preset};

/// A beat, a key and a velocity.
type Note = (f64, u8, u8);

fn score_of(notes: &[Note]) -> Score {
    let note =
        |&(beat, key, velocity): &Note| (0.5 * beat, Action::note_on(9, key, f32::from(velocity) / 127.0));
    let mut actions: Vec<_> = notes.iter().map(note).collect();
    actions.sort_by(|(a, _), (b, _)| a.total_cmp(b));
    Score { seconds: actions.last().unwrap().0, actions, ..Score::default() }
}

fn import(score: &Score) -> (Preset, String) {
    let mut preset = Preset::default();
    let losses = Import { preset: &mut preset, pattern: 0 }.run(score).unwrap();
    (preset, losses.map_or(String::new(), |losses| losses.to_string()))
}

/// Returns the notes that a preset plays once it has been written as text.
fn played(preset: &Preset, beats: f64) -> Vec<Note> {
    let text = preset.to_toml().replace("[sequencer]\n", "[sequencer]\nmidi_out = true\n");
    let mut script = HostScript::at(0.0, 120.0);
    script.run(beats);
    let note = |hit: super::transport::cases::Sent| (hit.frame as f64 / 24_000.0, hit.key, hit.velocity);
    script.hits_of(&text).into_iter().map(note).collect()
}

#[track_caller]
fn assert_among(notes: &[Note], others: &[Note]) {
    for note in notes {
        let is_it =
            |other: &Note| (other.0 - note.0).abs() < 0.0005 && (other.1, other.2) == (note.1, note.2);
        assert!(others.iter().any(is_it), "{note:?} is missing");
    }
}

#[test]
fn every_hit_keeps_its_time_its_velocity_and_its_sound() {
    for_each_case(12, |dice| {
        let bars = dice.pick(&[1, 2, 8, 20]);
        let unit = dice.pick(&[0.25, 0.125, 1.0 / 6.0]);
        let mut notes = vec![(0.0, 49, 127)];
        for step in 1..(f64::from(4 * bars) / unit) as usize {
            for keys in [&[36][..], &[38, 37], &[42, 44], &[51, 53]] {
                let beat = unit * (step as f64 + 0.3 * f64::from(dice.unit() - 0.5));
                notes.extend(dice.one_in(3).then(|| (beat, dice.pick(keys), 1 + dice.below(127) as u8)));
            }
        }
        let (preset, losses) = import(&score_of(&notes));
        let heard = played(&preset, f64::from(4 * bars) - 0.04);
        assert_eq!((losses.as_str(), heard.len()), ("", notes.len()));
        assert_among(&notes, &heard);
    });
}

#[test]
fn a_pitched_part_keeps_its_keys_and_its_lengths() {
    let mut preset = library::load("bass/acid".as_ref()).unwrap();
    let on_and_off =
        |(on, off, key)| [(on, Action::note_on(0, key, 1.0)), (off, Action::NoteOff(Notes::on(0, key)))];
    let actions = [(0.0, 0.25, 40), (0.5, 0.5625, 52)].map(on_and_off).concat();
    let root = preset.patch.get(crate::kit::catalog().find("bass.note").unwrap());
    assert!(
        Import { preset: &mut preset, pattern: 2 }
            .run(&Score { actions, ..Score::default() })
            .unwrap()
            .is_none()
    );
    let steps = preset.song.patterns[2].tracks[super::take::part_index("bass")].steps.iter().flatten();
    let steps: Vec<_> = steps.map(|step| (root + step.values.pitch, step.values.gate)).collect();
    assert_eq!(steps, [(40.0, 2.0), (52.0, 0.5)]);
}

#[test]
fn a_bar_is_as_long_as_the_files_metre() {
    let mut waltz = score_of(&[(0.0, 36, 100), (2.0, 38, 100)]);
    waltz.sections[0].signature = Signature { count: 3, unit_power: 2 };
    assert_eq!(
        played(&import(&waltz).0, 5.5),
        [(0.0, 36, 100), (2.0, 38, 100), (3.0, 36, 100), (5.0, 38, 100)]
    );
}

#[test]
fn what_cannot_be_kept_is_counted() {
    let flam = [(1.0, 38, 20), (1.001, 38, 100), (2.0, 120, 100), (3_000.0, 36, 100)];
    let (preset, losses) = import(&score_of(&flam));
    assert_among(&flam[1..2], &played(&preset, 3.0));
    for loss in ["play no part", "share a step with a louder one", "after the last free pattern"] {
        assert!(losses.contains(loss), "{losses}");
    }
    let mut preset = Preset::default();
    assert!(
        Import { preset: &mut preset, pattern: 0 }.run(&score_of(&flam[2..3])).is_err()
            && preset == Preset::default()
    );
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn real_performances_keep_nearly_every_hit() {
    let (mut kept, mut count) = (0, 0);
    for path in midi_files("groove") {
        let mut score = midi::load(&path).unwrap().score;
        let seconds = score.end_sequencer_after(16.0);
        score.cut_at(seconds);
        let preset = import(&score).0;
        let steps = preset
            .song
            .patterns
            .iter()
            .flat_map(|pattern| pattern.tracks.clone())
            .flat_map(|track| track.steps);
        kept += steps.flatten().count();
        count += score.actions.iter().filter(|(_, action)| matches!(action, Action::NoteOn { .. })).count();
    }
    assert!(kept <= count && 100 * kept >= 99 * count, "{kept} of {count}");
}
