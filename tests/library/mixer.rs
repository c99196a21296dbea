//! The strip, the outputs, the reverb and the master section.

use super::measure::{assert_near, db};
use super::take::{Take, part_index};

/// A steady sine at 200 Hz and -12 dBFS.
pub fn tone() -> Take {
    let take =
        Take::dry().set("kick.click", 0).set("kick.skin", 0).set("kick.drop", 0).set("kick.frequency", 200);
    take.set("kick.decay", 20).set("kick.curve", 4).set("kick.level", -12).hit("kick")
}

fn wet_snare() -> Take {
    Take::dry().set("snare.reverb_send", 1).set("snare.output", 1).hit("snare")
}

#[test]
fn level_is_in_decibels_and_ends_in_silence() {
    assert_near(db(tone().render(0.1).peak()), -12.0, 0.01);
    assert_near(db(tone().set("master.level", -9).render(0.1).peak()), -21.0, 0.01);
    assert_eq!(tone().set("kick.level", -72).render(0.1).peak(), 0.0);
}

#[test]
fn pan_keeps_the_power() {
    let centre = tone().render(0.1);
    for pan in [-1.0, -0.4, 0.7, 1.0] {
        let panned = tone().set("kick.pan", pan).render(0.1);
        assert_near(panned.rms_db(), centre.rms_db(), 0.01);
        assert!(panned.balance_db() * f32::signum(pan) > 5.0);
    }
}

#[test]
fn tune_is_in_semitones() {
    assert_near(tone().set("kick.tune", 7).render(0.1).pitch_at(0.05), 299.66, 0.05);
}

#[test]
fn drive_adds_harmonics_at_about_the_same_loudness() {
    let clean = tone().render(0.5);
    let mut last_third = -200.0;
    for drive in [0.1, 0.4, 1.0] {
        let driven = tone().set("kick.drive", drive).render(0.5);
        let third = driven.windowed_spectrum().share_db(580.0..620.0);
        assert!(third > last_third + 1.0 && third > -30.0);
        assert_near(driven.rms_db(), clean.rms_db(), 6.0);
        last_third = third;
    }
}

#[test]
fn tone_darkens_to_the_left_and_thins_to_the_right() {
    let centres = [-0.6, -0.3, 0.0, 0.5, 0.9]
        .map(|tone| Take::dry().set("snare.tone", tone).hit("snare").render(0.4).spectrum().centre_hz());
    assert!(centres.windows(2).all(|pair| pair[1] > 1.3 * pair[0]), "{centres:?}");
}

#[test]
fn velocity_sensitivity_at_zero_makes_all_hits_alike() {
    let hit = |velocity| Take::dry().set("snare.velocity", 0).hit_at(0.0, "snare", velocity).render(0.2);
    assert!(hit(1) == hit(127));
}

#[test]
fn mute_and_solo_choose_what_is_heard() {
    let take = Take::dry().hit("kick").hit("snare").hit("ride");
    assert_eq!(take.clone().set("snare.mute", "on").parts_heard(), ["kick", "ride"]);
    assert_eq!(take.clone().set("snare.solo", "on").parts_heard(), ["snare"]);
    assert_eq!(
        take.set("snare.solo", "on").set("ride.solo", "on").set("ride.mute", "on").parts_heard(),
        ["snare"]
    );
}

#[test]
fn automation_starts_on_its_frame_and_glides() {
    let changes = [
        ("kick.level", "-40"),
        ("kick.pan", "1"),
        ("kick.tune", "5"),
        ("kick.frequency", "260"),
        ("kick.drive", "0.1"),
        ("kick.tone", "-0.8"),
        ("kick.tone", "0.6"),
        ("kick.mute", "on"),
        ("snare.solo", "on"),
        ("master.level", "-40"),
    ];
    let steady = tone().render(0.2);
    for (id, value) in changes {
        let frame = 4_861;
        let changed = tone().automate(f64::from(frame) / 48_000.0, id, value).render(0.2);
        let first = changed.minus(&steady).first_sounding_frame().unwrap();
        assert!(first.abs_diff(frame as usize) <= 1, "{id} changed at {first}");
        assert!(changed.during(0.05..0.2).sharpest_corner() < 0.002, "{id} clicks");
    }
}

#[test]
fn a_change_just_before_a_hit_is_fully_in_place() {
    let automated =
        Take::of("init").automate(0.0, "snare.level", -30).automate(0.0, "master.level", -9).hit("snare");
    assert!(
        automated.render(0.3)
            == Take::of("init").set("snare.level", -30).set("master.level", -9).hit("snare").render(0.3)
    );
}

#[test]
fn each_extra_output_gets_its_part_and_nothing_else() {
    let alone = tone().render(0.05);
    for output in 1..=16 {
        let outputs = tone().set("kick.output", output).render_outputs(0.05);
        assert!(outputs[output] == alone);
        assert_eq!(outputs.iter().filter(|sound| sound.peak() > 0.0).count(), 1);
    }
}

#[test]
fn a_part_on_a_missing_output_plays_through_the_main_one() {
    assert!(tone().set("kick.output", 5).render(0.05) == tone().render(0.05));
}

#[test]
fn stems_add_up_to_the_dry_mix() {
    let take = Take::dry().hit("kick").hit_at(0.01, "snare", 80).set("master.level", -3);
    let stems = take.render_stems(0.3);
    assert!(
        take.render(0.3).minus(&stems[part_index("kick")]).minus(&stems[part_index("snare")]).peak() < 1e-6
    );
}

#[test]
fn the_ceiling_holds_every_output_and_leaves_quieter_sound_alone() {
    for output in [0, 4] {
        let loud = tone().set("kick.level", 12).set("kick.output", output);
        assert_near(loud.render_outputs(0.1)[output].peak(), 0.988, 0.001);
        assert!(loud.set("master.ceiling", "off").render_outputs(0.1)[output].peak() > 3.9);
    }
    let under = tone().set("kick.level", -3.01).set("master.level", 2);
    assert!(under.render(0.1) == under.clone().set("master.ceiling", "off").render(0.1));
}

#[test]
fn the_reverb_takes_its_decay_time_at_any_size_and_rate() {
    for (seconds, size, rate) in [(0.8, 0.3, 44_100.0), (2.0, 1.0, 96_000.0), (4.0, 2.0, 48_000.0)] {
        let take = wet_snare().set("master.reverb_decay", seconds).set("master.reverb_size", size).rate(rate);
        let tail = take.render_outputs(4.0).remove(0);
        let level = |from: f32| tail.during(from..from + 0.3).windowed_spectrum().band_db(300.0..1_000.0);
        assert_near(level(0.4) - level(0.4 + seconds / 2.0), 30.0, 4.0);
        assert!(tail.side_db() > 0.0);
    }
}

#[test]
fn the_reverb_waits_for_its_pre_delay_darkens_and_ends_in_silence() {
    let tail = wet_snare().set("master.reverb_predelay", 0.1).render_outputs(3.0).remove(0);
    assert!(tail.during(0.0..0.1).peak() < 1e-12 && tail.during(0.1..0.15).peak() > 0.01);
    let centre = |from: f32| tail.during(from..from + 0.2).windowed_spectrum().centre_hz();
    assert!(centre(0.6) < 0.7 * centre(0.1));
    assert_eq!(tail.during(2.5..3.0).peak(), 0.0);
}

#[test]
fn the_gate_cuts_the_reverb_after_each_hit() {
    let take = wet_snare()
        .set("master.reverb_decay", 8)
        .set("master.reverb_gate", "on")
        .set("master.reverb_gate_time", 0.2);
    let tail = take.hit_at(0.5, "snare", 100).render_outputs(1.0).remove(0);
    for start in [0.0, 0.5] {
        assert!(tail.during(start + 0.17..start + 0.2).peak() > 0.02);
        assert_eq!(tail.during(start + 0.226..start + 0.5).peak(), 0.0);
    }
}
