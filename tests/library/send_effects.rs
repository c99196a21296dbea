//! The delay and the gated reverb.

use super::measure::{Sound, assert_near, db, tone};
use super::take::Take;
use crate::kit::PART_COUNT;

const OPEN: &str = "delay_low_cut=20 delay_high_cut=20000";

/// A short 2 kHz burst, sent to the delay.
fn burst(settings: &str) -> Take {
    let window = |seconds: f64| (std::f64::consts::PI * seconds / 0.01).sin().powi(2);
    let take = Take::playing(&Sound::of(0.01, |seconds| window(seconds) * tone(2_000.0)(seconds)));
    take.set("sampler_a.delay_send", 1).with_part("master", OPEN).with_part("master", settings)
}

fn echoes(take: &Take, seconds: f64) -> Sound {
    take.render_with_returns(seconds).remove(1 + PART_COUNT + 2)
}

/// The time of the loudest sample within a stretch, from the middle of the burst that started at `from`.
fn delay_of(sound: &Sound, from: f32, within: std::ops::Range<f32>) -> f32 {
    let part = sound.during(within.clone());
    let energies = part.left.iter().map(|sample| sample * sample);
    let centre = energies.clone().enumerate().map(|(frame, energy)| frame as f32 * energy).sum::<f32>()
        / energies.sum::<f32>();
    within.start + centre / sound.rate - from - 0.005
}

#[test]
fn the_delay_keeps_its_note_value_through_a_change_of_tempo() {
    let mut take = burst("delay_sync=1/8d delay_feedback=0.5").blocks(&[480]).hit("sampler_a").hit_at(
        1.3,
        "sampler_a",
        127,
    );
    take.tempo_change = Some((1.0, 90.0));
    let sound = echoes(&take, 2.5);
    assert_near(delay_of(&sound, 0.0, 0.1..0.5), 0.375, 1e-4);
    assert_near(delay_of(&sound, 0.0, 0.6..0.9), 0.75, 1e-4);
    // The echoes that were under way take the new time, and keep their pitch.
    assert_near(delay_of(&sound, 0.75, 1.05..1.5), 0.5, 2e-4);
    assert_near(sound.during(1.2..1.3).spectrum().strongest_hz(), 2_000.0, 15.0);
    assert_near(delay_of(&sound, 1.3, 1.78..2.0), 0.5, 1e-4);
}

#[test]
fn a_note_value_is_halved_only_beyond_20_seconds_and_a_free_time_ignores_the_tempo() {
    let mut take = burst("delay_sync=1/1 delay_feedback=0").hit("sampler_a");
    for (tempo, seconds) in [(50.0, 4.8), (20.0, 12.0), (10.0, 12.0)] {
        take.tempo = tempo;
        assert_near(delay_of(&echoes(&take, 12.5), 0.0, 0.1..12.5), seconds, 1e-3);
    }
    let free = take.with_part("master", "delay_sync=off delay_time=0.123").rate(96_000.0);
    assert_near(delay_of(&echoes(&free, 0.3), 0.0, 0.1..0.3), 0.123, 1e-4);
}

#[test]
fn each_echo_loses_the_feedback_and_the_filters_again() {
    for (settings, fall_db) in [("", -6.0), ("delay_high_cut=2000", -9.0), ("delay_low_cut=2000", -9.0)] {
        let sound =
            echoes(&burst(&format!("delay_sync=1/8 delay_feedback=0.5 {settings}")).hit("sampler_a"), 1.0);
        let [first, second, third] = [0.2, 0.45, 0.7].map(|start| sound.during(start..start + 0.2).rms_db());
        assert_near(second - first, fall_db, 0.15);
        assert_near(third - second, fall_db, 0.15);
    }
}

#[test]
fn ping_pong_starts_on_the_left_and_changes_sides() {
    let sound = echoes(&burst("delay_sync=1/8 delay_ping_pong=1").hit("sampler_a"), 0.7);
    let sides = |start: f32| {
        let echo = sound.during(start..start + 0.2);
        [echo.left, echo.right].map(|side| side.iter().any(|sample| sample.abs() > 1e-4))
    };
    assert_eq!([sides(0.2), sides(0.45)], [[true, false], [false, true]]);
}

#[test]
fn a_short_modulated_delay_is_a_wide_chorus() {
    let take = Take::playing(&Sound::of(2.0, tone(1_000.0))).set("sampler_a.delay_send", 1).hit("sampler_a");
    let take = take.with_part("master", "delay_sync=off delay_time=0.015 delay_feedback=0");
    let travel = (0.017f32 / 0.015).ln() / 4_000f32.ln();
    let own = take.clone().with_part("master", "delay_depth=0.002 delay_rate=1");
    assert!(echoes(&own, 1.5).side_db() > -10.0);
    for take in [own, take.route("lfo_1", "master.delay_time", travel)] {
        let path = echoes(&take, 1.6).during(0.5..1.6).pitch_path();
        let farthest = path.iter().map(|(_, hz)| (hz - 1_000.0).abs()).fold(0.0, f32::max);
        // The steepest slope of a 2 ms swing at 1 Hz is 1.26%.
        assert_near(farthest, 12.6, 1.5);
    }
}

#[test]
fn no_feedback_runs_away_however_it_is_modulated() {
    let take = Take::of("groove/house")
        .set("master.ceiling", false)
        .with_part("master", OPEN)
        .set("kick.delay_send", 1);
    let take = take.with_part(
        "master",
        "delay_feedback=0.95 delay_sync=off delay_time=0.002 delay_depth=0.01 delay_rate=10 reverb_decay=3",
    );
    let targets = [
        "delay_time",
        "delay_feedback",
        "delay_ping_pong",
        "delay_low_cut",
        "delay_high_cut",
        "reverb_size",
        "gated_size",
    ];
    let take =
        targets.into_iter().fold(take, |take, key| take.route("lfo_1", &format!("master.{key}"), 0.15));
    let take =
        take.with_part("kick", "gated_send=1 reverb_send=1").with_part("lfo_1", "rate=50 shape=square");
    let sound = take.automate(2.0, "sequencer.on", false).render(8.0);
    assert!(sound.peak() < 4.0 && db(sound.during(7.5..8.0).peak()) < -60.0, "{}", sound.peak());
}

#[test]
fn the_echoes_end_in_silence_and_all_sound_off_cuts_them() {
    let take = burst("delay_sync=1/16 delay_feedback=0.7").hit("sampler_a");
    let sound = take.render(6.0);
    let end = sound.left.iter().rposition(|sample| *sample != 0.0).unwrap();
    assert!(
        (100_000..250_000).contains(&end) && sound.during(end as f32 / 48_000.0 - 0.1..6.0).peak() < 2e-5
    );
    let cut = take.controller(0.3, 120, 0).hit_at(1.0, "sampler_a", 127).render(1.3);
    assert!(cut.during(0.34..1.0).peak() == 0.0 && cut.during(1.1..1.3).peak() > 0.1);
}

#[test]
fn a_gated_kick_sits_beside_an_open_pad() {
    let take = Take::dry().with_part("master", "reverb_decay=4 gated_time=0.2").set("kick.gated_send", 1);
    let sounds = take.set("clap.reverb_send", 1).hit("kick").hit("clap").render_with_returns(1.0);
    let [open, gated] = [0, 1].map(|index| &sounds[1 + PART_COUNT + index]);
    assert!(gated.during(0.15..0.2).rms_db() > gated.during(0.03..0.08).rms_db() - 8.0);
    assert!(gated.during(0.23..1.0).peak() == 0.0);
    assert!(open.during(0.8..1.0).rms_db() > open.during(0.1..0.3).rms_db() - 16.0);
}

#[test]
fn every_control_of_the_master_section_changes_the_sound() {
    let take = Take::dry()
        .with_part("snare", "reverb_send=1 gated_send=1 delay_send=1 duck=0.5 level=0")
        .hit("kick")
        .hit("snare");
    let take = take.with_part(
        "master",
        "delay_sync=off delay_time=0.05 delay_depth=0.001 compressor_ratio=4 compressor_makeup=12",
    );
    for (param, declared) in
        crate::kit::catalog().host_params().iter().enumerate().filter(|(_, own)| own.section.id == "master")
    {
        let take = take.clone().set("master.reverb_gate", declared.control.key == "reverb_gate_time");
        let [low, high] = [0.0, 0.7].map(|position| {
            let mut take = take.clone();
            take.patch.set(param, declared.control.value_at(position));
            take.render(0.5)
        });
        assert!(high.minus(&low).rms_db() > high.rms_db() - 36.0, "{}", declared.id);
    }
}
