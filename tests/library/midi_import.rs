//! A performance that is imported into patterns plays as it did.

use super::dice::for_each_case;
use super::performances::midi_files;
use super::transport::cases::HostScript;
use crate::codecs::midi;
use crate::engine::{Action, Notes, Score, Signature, TempoSection};
use crate::library;
use crate::preset::{Import, Preset};
use crate::sequencer::{MAX_PATTERNS, Rate};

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
    assert_eq!(import(&waltz).0.song.metre.to_string(), "3/4");
    assert_eq!(
        played(&import(&waltz).0, 5.5),
        [(0.0, 36, 100), (2.0, 38, 100), (3.0, 36, 100), (5.0, 38, 100)]
    );
}

/// Imports some notes, and checks that all of them and no others are played in some beats.
#[track_caller]
fn assert_kept(notes: &[Note], beats: f64) -> Preset {
    let (preset, losses) = import(&score_of(notes));
    let heard = played(&preset, beats - 0.04);
    assert_eq!((losses.as_str(), heard.len()), ("", notes.len()));
    assert_among(notes, &heard);
    preset
}

#[test]
fn hits_that_share_a_step_are_all_kept() {
    let together = [41, 45, 50, 54, 63, 49, 57, 37, 38].map(|key| (0.0, key, 100));
    assert_kept(
        &[&together[..], &[(0.96, 38, 40), (1.0, 38, 110), (2.98, 38, 30), (2.99, 38, 90)]].concat(),
        4.0,
    );
}

#[test]
fn a_track_gets_the_rate_that_its_hits_lie_on() {
    for (count, name) in [(2, "1/16"), (3, "1/8t"), (5, "1/20"), (7, "1/28"), (8, "1/32")] {
        let notes =
            Vec::from_iter((0..2 * count).map(|index| (f64::from(index) / f64::from(count), 36, 100)));
        let rate = assert_kept(&notes, 4.0).song.patterns[0].tracks[0].values.rate;
        assert_eq!(Rate::NAMES[rate.0], name);
    }
}

#[test]
fn equal_bars_share_a_pattern() {
    let links = |is_fill: fn(u32) -> bool| {
        let bar = |bar: u32| {
            [(0.0, 36, 100), (3.0, if is_fill(bar) { 45 } else { 38 }, 100)]
                .map(|(beat, key, velocity)| (4.0 * f64::from(bar) + beat, key, velocity))
        };
        let song = import(&score_of(&Vec::from_iter((0..203).flat_map(bar)))).0.song;
        Vec::from_iter(song.chain.iter().map(|link| (link.pattern, link.bars)))
    };
    assert_eq!(links(|_| false), [(0, 203)]);
    assert_eq!(links(|bar| bar == 100), [(0, 100), (1, 1), (0, 102)]);
    assert_eq!(links(|bar| bar % 4 == 3), [(0, 203)]);
}

#[test]
fn a_long_performance_goes_on_past_the_sixteenth_pattern_and_round_those_in_use() {
    let notes = Vec::from_iter((0..800).map(|beat| (f64::from(beat), 36, 1 + (beat % 127) as u8)));
    assert!(assert_kept(&notes, 800.0).song.patterns[24].has_hits());

    let mut preset = Preset::from_toml(b"format = 3\npattern.2.snare.steps = 'x'").unwrap();
    let own = preset.song.patterns[1].clone();
    assert!(Import { preset: &mut preset, pattern: 0 }.run(&score_of(&notes)).unwrap().is_none());
    assert!(preset.song.patterns[1] == own && preset.song.chain[1].pattern == 2);
}

#[test]
fn leading_silence_is_left_out_and_a_loop_with_an_early_first_hit_keeps_its_length() {
    for (start, bar) in [(128.0, 33), (639.98, 161)] {
        let (preset, losses) = import(&score_of(&[(start, 36, 100), (start.round() + 3.0, 38, 100)]));
        assert!(losses.ends_with(&format!("with the silence before bar {bar} left out")), "{losses}");
        assert_among(&[(0.0, 36, 100), (3.0, 38, 100), (7.0, 38, 100)], &played(&preset, 7.5));
    }
}

#[test]
fn a_pickup_ends_on_a_bar_line_of_the_main_metre() {
    let mut score = score_of(&[(0.0, 38, 100), (1.0, 36, 100), (4.0, 38, 100)]);
    score.sections[0].signature = Signature { count: 1, unit_power: 2 };
    score.sections.push(TempoSection {
        seconds: 0.5,
        beat: 1.0,
        bar_line: 1.0,
        bar: 1,
        ..TempoSection::default()
    });
    let (preset, losses) = import(&score);
    assert_eq!((preset.song.metre, losses.as_str()), (Signature::COMMON, ""));
    assert_eq!(played(&preset, 7.5), [(3.0, 38, 100), (4.0, 36, 100), (7.0, 38, 100)]);
}

#[test]
fn the_tempo_is_the_one_that_most_of_the_song_has() {
    let mut score = score_of(&[(0.0, 36, 100), (60.0, 36, 100)]);
    score.sections.push(TempoSection {
        seconds: 1.0,
        beat: 2.0,
        beats_per_minute: 60e6 / 428_571.0,
        ..TempoSection::default()
    });
    let (preset, losses) = import(&score);
    assert!(
        preset.patch.sequencer().tempo == 140.0 && losses.ends_with("a tempo of 140 BPM throughout"),
        "{losses}"
    );
}

#[test]
fn what_cannot_be_kept_is_counted() {
    let notes = [&[(0.0, 38, 100); 16][..], &[(0.0, 37, 90), (2.0, 120, 100), (1e9, 36, 100)]].concat();
    let (preset, losses) = import(&score_of(&notes));
    assert_among(&notes[15..17], &played(&preset, 3.5));
    for loss in ["that play no part", "of steps that are full", "after the last free pattern"] {
        assert!(losses.contains(&format!("1 note left out {loss}")), "{losses}");
    }
    let mut preset = Preset::default();
    assert!(
        Import { preset: &mut preset, pattern: 0 }.run(&score_of(&notes[17..18])).is_err()
            && preset == Preset::default()
    );
}

#[test]
#[ignore = "needs SQUALL_TEST_DATA"]
fn real_performances_keep_every_hit() {
    for path in midi_files("groove") {
        let score = midi::load(&path).unwrap().score;
        let song = import(&score).0.song;
        let notes_of = |pattern: usize| {
            song.patterns[pattern].tracks.iter().map(|track| track.notes().count()).sum::<usize>()
        };
        let count =
            score.actions.iter().filter(|(_, action)| matches!(action, Action::NoteOn { .. })).count();
        assert_eq!((0..MAX_PATTERNS).map(notes_of).sum::<usize>(), count, "{}", path.display());
    }
}
