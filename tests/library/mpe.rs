//! MIDI Polyphonic Expression, and a host's expression for single notes.

use super::measure::{Sound, assert_near, db};
use super::modulation::{constant, reading};
use super::take::Take;
use crate::engine::{Action, NoteControl, Notes};

fn cc(take: Take, seconds: f64, channel: u8, messages: &[(u8, u8)]) -> Take {
    let action =
        |&(number, value): &(u8, u8)| Action::Controller { channel, number, value: f32::from(value) / 127.0 };
    messages.iter().map(action).fold(take, |take, action| take.at(seconds, action))
}

fn zone(take: Take, manager: u8, members: u8) -> Take {
    cc(take, 0.0, manager, &[(101, 0), (100, 6), (6, members)])
}

fn bend(take: Take, seconds: f64, channel: u8, semitones_of_48: f32) -> Take {
    take.at(seconds, Action::Bend { channel, value: semitones_of_48 / 48.0 })
}

fn bass() -> Take {
    Take::dry().set("keys", "bass").with_part("bass", "decay=30")
}

/// A sine of 220 Hz on key 60.
fn sines() -> Take {
    Take::playing(&Sound::of(8.0, super::measure::tone(220.0))).set("keys", "sampler_a")
}

fn hz(take: &Take) -> f32 {
    take.render(0.9).during(0.4..0.9).windowed_spectrum().strongest_hz()
}

fn has(sound: &Sound, hz: f32) -> bool {
    sound.windowed_spectrum().share_db(hz - 4.0..hz + 4.0) > -6.0
}

#[test]
fn a_member_channel_bends_48_semitones_once_a_zone_is_announced_or_switched_on() {
    let slide = |take: Take, channel: u8| bend(take, 0.0, channel, 7.0).note_on_channel(0.05, channel, 45);
    for (take, channel, expected) in [
        (bass(), 1, 111.9),
        (zone(bass(), 0, 15), 1, 164.8),
        (bass().set("mpe", true), 15, 164.8),
        (zone(bass(), 15, 3), 12, 164.8),
        (zone(bass(), 15, 3), 11, 111.9),
        (zone(zone(bass(), 0, 15), 0, 0), 1, 111.9),
        (zone(bass(), 0, 15).set("keys", "multi"), 11, 111.9),
        // A range that is sent to one member applies to all the members.
        (cc(zone(bass(), 0, 15), 0.0, 5, &[(101, 0), (100, 0), (6, 24)]), 1, 134.6),
    ] {
        assert_near(hz(&slide(take, channel)), expected, 1.2);
    }
}

#[test]
fn each_note_has_its_own_bend_and_the_manager_bends_them_all() {
    let take = zone(sines(), 0, 15).note_on_channel(0.0, 1, 60).note_on_channel(0.0, 2, 60);
    let take = bend(take, 0.1, 2, 12.0).at(0.6, Action::Bend { channel: 0, value: 1.0 });
    let sound = take.render(1.2);
    assert!(has(&sound.during(0.15..0.6), 220.0) && has(&sound.during(0.15..0.6), 440.0));
    assert!(has(&sound.during(0.7..1.2), 246.9) && has(&sound.during(0.7..1.2), 493.9));
}

#[test]
fn the_managers_pedal_sustains_and_its_all_notes_off_ends_the_whole_zone() {
    let held = zone(bass(), 0, 15).note_on_channel(0.0, 3, 45);
    let pedalled = cc(held.clone(), 0.0, 0, &[(64, 127)]).at(0.1, Action::NoteOff(Notes::on(3, 45)));
    for take in [cc(pedalled, 0.6, 0, &[(64, 0)]), cc(held, 0.6, 0, &[(123, 0)])] {
        let sound = take.render(1.2);
        assert!(sound.during(0.5..0.6).rms_db() > -35.0 && sound.during(1.0..1.2).rms_db() < -90.0);
    }
}

#[test]
fn a_note_whose_key_is_up_is_not_bent_by_the_next_note_on_its_channel() {
    let take = bend(zone(sines(), 0, 15), 0.0, 1, 12.0).note_on_channel(0.0, 1, 60);
    let take = bend(take.at(0.1, Action::NoteOff(Notes::on(1, 60))), 0.2, 1, 0.0).note_on_channel(0.2, 1, 67);
    let sound = take.render(0.8).during(0.3..0.8);
    assert!(has(&sound, 440.0) && has(&sound, 329.6));
}

#[test]
fn a_member_channel_bends_a_drum_too() {
    let tom = Take::dry().set("keys", "tom").with_part("tom", "drop=0 decay=3").set("mpe", true);
    assert_near(hz(&bend(tom, 0.0, 1, 12.0).note_on_channel(0.0, 1, 60)), 210.0, 2.0);
}

#[test]
fn a_notes_pressure_and_timbre_are_in_place_from_its_start() {
    for source in ["pressure", "timbre"] {
        let take = zone(constant(), 0, 15).set("keys", "sampler_a").route(source, "sampler_a.level", 0.1);
        let take = cc(take, 0.0, 4, &[(74, 127)]).at(0.0, Action::ChannelPressure { channel: 4, value: 1.0 });
        assert_near(reading(&take.clone().note_on_channel(0.0, 4, 60).render(0.1), 0.004), 1.0, 0.01);
        assert_near(reading(&take.note_on_channel(0.0, 5, 60).render(0.1), 0.004), 0.0, 0.01);
    }
}

fn expressed(take: Take, seconds: f64, control: NoteControl, value: f32) -> Take {
    let take = take
        .set("keys", "sampler_a")
        .at(0.0, Action::NoteOn { channel: 0, key: 60, velocity: 1.0, id: Some(7) });
    take.at(seconds, Action::Expression(Notes { id: Some(7), ..Notes::ALL }, control, value))
}

#[test]
fn each_note_expression_does_what_its_name_says() {
    let level = |control, value| {
        expressed(constant().route("timbre", "sampler_a.level", 0.1), 0.05, control, value).render(0.1)
    };
    assert_near(db(level(NoteControl::Volume, 2.0).left[4_000] / 0.1), 6.02, 0.01);
    assert_near(db(level(NoteControl::Expression, 0.5).left[4_000] / 0.1), -12.04, 0.01);
    assert_near(db(level(NoteControl::Timbre, 1.0).left[4_000] / 0.1), 8.4, 0.01);
    assert!(level(NoteControl::Pan, 1.0).left[4_000].abs() < 1e-6);
    assert_near(hz(&expressed(sines(), 0.05, NoteControl::Tuning, -12.0)), 110.0, 1.2);
    let path = expressed(sines(), 0.0, NoteControl::Vibrato, 1.0).render(0.6).during(0.1..0.6).pitch_path();
    assert_near(path.iter().map(|(_, hz)| 12.0 * (hz / 220.0).log2()).fold(0.0, f32::max), 0.5, 0.03);
}

#[test]
fn an_expression_on_the_frame_of_its_note_does_not_glide_and_spares_another_note_on_that_key() {
    assert!(expressed(constant(), 0.0, NoteControl::Volume, 0.0).render(0.05).peak() == 0.0);
    let other = Action::NoteOn { channel: 0, key: 60, velocity: 1.0, id: Some(8) };
    let sound =
        expressed(sines(), 0.1, NoteControl::Tuning, 12.0).at(0.0, other).render(0.7).during(0.2..0.7);
    assert!(has(&sound, 220.0) && has(&sound, 440.0));
}

#[test]
fn no_tuning_that_a_host_can_send_makes_a_model_run_away() {
    for (take, part, label) in super::take::every_model() {
        for semitones in [-120.0, 120.0] {
            let take = take.clone().set("master.ceiling", false).hit(part);
            let sound =
                take.at(0.02, Action::Expression(Notes::ALL, NoteControl::Tuning, semitones)).render(0.1);
            assert!(sound.peak() < 2.0, "{label} by {semitones}: {}", sound.peak());
        }
    }
}
