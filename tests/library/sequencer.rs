//! Steps, lanes and the chain. At 120 beats a minute a sixteenth is 6,000 frames.

use std::collections::BTreeSet;

use super::measure::assert_near;
use super::take::{Take, part_index};
use super::transport::cases::{HostScript, Sent};
use crate::kit::catalog;
use crate::library;
use crate::preset::Preset;
use crate::sequencer::Order;

pub fn hits(preset: &str, beats: f64) -> Vec<Sent> {
    let mut script = HostScript::at(0.0, 120.0);
    script.block((beats * 24_000.0) as usize - 10);
    script.hits(preset)
}

/// Where the hits of a kick track fall, in sixteenths.
fn places(track: &str, beats: f64) -> Vec<f32> {
    hits(&format!("kick.decay = 0.02\n{}", track.replace("TRACK", "[pattern.1.kick]")), beats)
        .iter()
        .map(|hit| hit.frame as f32 / 6_000.0)
        .collect()
}

pub fn take(preset: &str) -> Take {
    Take::with(&Preset::from_toml(format!("format = 1\nsequencer.on = true\n{preset}").as_bytes()).unwrap())
}

#[test]
fn a_track_has_its_own_length_rate_and_direction() {
    assert_eq!(places("TRACK\nsteps = 'x..'", 2.0), [0.0, 3.0, 6.0]);
    assert_eq!(places("TRACK\nsteps = 'x'\nrate = '1/1'", 8.0), [0.0, 16.0]);
    assert_eq!(places("TRACK\nsteps = 'x'\nrate = '1/64'", 0.25), [0.0, 0.25, 0.5, 0.75]);
    assert_eq!(places("TRACK\nsteps = 'x'\nrate = '1/8t'", 1.0), [0.0, 4.0 / 3.0, 8.0 / 3.0]);
    assert_eq!(places("TRACK\nsteps = 'x...'\ndirection = 'backward'", 2.0), [3.0, 7.0]);
    assert_eq!(places("TRACK\nsteps = '.x..'\ndirection = 'ping_pong'", 2.0), [1.0, 5.0, 7.0]);
    assert_eq!(places("TRACK\neuclid = { hits = 3, length = 8, rotate = 1 }", 2.0), [1.0, 4.0, 7.0]);
}

#[test]
fn steps_ratchet_nudge_and_swing() {
    assert_eq!(places("TRACK\nsteps = 'x.x.'\nstep.3.ratchets = 4", 1.0), [0.0, 2.0, 2.25, 2.5, 2.75]);
    assert_eq!(places("TRACK\nsteps = '.xx.'\nstep.2.nudge = -0.5\nstep.3.nudge = 0.25", 1.0), [0.5, 2.25]);
    assert_eq!(places("sequencer.swing = 0.5\nTRACK\nsteps = 'x'", 1.0), [0.0, 1.25, 2.0, 3.25]);
    // A step nudged to before the start is not lost.
    assert_eq!(places("TRACK\nsteps = 'x...'\nnudge = -0.5", 1.0), [0.0, 3.5]);
}

#[test]
fn conditions_pick_passes() {
    let passes = |condition: &str, fill: bool| {
        places(&format!("sequencer.fill = {fill}\nTRACK\nsteps = 'x'\ncondition = '{condition}'"), 1.5)
    };
    assert_eq!(passes("2:3", false), [1.0, 4.0]);
    assert_eq!(passes("not 2:3", false), [0.0, 2.0, 3.0, 5.0]);
    assert_eq!(passes("first", false), [0.0]);
    assert_eq!(passes("not first", false), [1.0, 2.0, 3.0, 4.0, 5.0]);
    assert_eq!(
        [("fill", false), ("fill", true), ("not fill", false), ("not fill", true)]
            .map(|(text, fill)| passes(text, fill).len()),
        [0, 6, 6, 0]
    );
}

#[test]
fn probability_and_humanising_follow_the_seed() {
    let chancy = |seed: u32| places(&format!("seed = {seed}\nTRACK\nsteps = 'x'\nprobability = 0.3"), 200.0);
    assert_near(chancy(1).len() as f32, 240.0, 40.0);
    assert!(chancy(1) == chancy(1) && chancy(1) != chancy(2));

    let human = hits("sequencer.humanise = 1\npattern.1.kick.steps = '.x'", 32.0);
    let strays: Vec<_> =
        human.iter().zip(0..).map(|(hit, index)| hit.frame as i64 - 6_000 - 12_000 * index).collect();
    assert!(
        strays.iter().all(|stray| stray.abs() <= 960)
            && strays.iter().any(|&stray| stray < -480)
            && strays.iter().any(|&stray| stray > 480)
    );
    assert!(human.iter().map(|hit| hit.velocity).collect::<BTreeSet<_>>().len() > 20);
}

#[test]
fn a_chain_plays_its_patterns_in_turn_from_any_bar() {
    let preset = "sequencer.song = true\nchain = [{ pattern = 2, bars = 2 }, 1]\n\
        pattern.1.kick = { steps = 'x', rate = '1/1' }\npattern.2.snare = { steps = 'xX', rate = '1/1' }";
    let bars = [(38, 100), (38, 127), (36, 100)];
    for first in [0, 1, 10_001] {
        let mut script = HostScript::at(4.0 * first as f64, 120.0);
        script.run(19.0);
        let played: Vec<_> = script.hits(preset).iter().map(|hit| (hit.key, hit.velocity)).collect();
        assert_eq!(played, (first..first + 5).map(|bar| bars[bar % 3]).collect::<Vec<_>>());
    }
}

#[test]
fn a_low_key_picks_a_pattern_at_the_bar_line_in_any_metre() {
    let take = take("snare.reverb_send = 0\npattern.1.kick.steps = 'x...'\npattern.3.snare.steps = 'x'")
        .note(0.3, 2)
        .note(0.6, 39);
    let stems = Take { beats_per_bar: 3.5, ..take }.render_stems(2.0);
    assert_eq!(stems[part_index("snare")].first_sounding_frame(), Some(84_000));
    assert_eq!(stems[part_index("clap")].first_sounding_frame(), Some(28_800));
}

#[test]
fn each_order_walks_its_list_as_named() {
    let walk = |order: Order, steps: std::ops::Range<i64>| {
        steps.map(|step| order.index(step, 4, 9)).collect::<Vec<_>>()
    };
    assert_eq!(walk(Order::Forward, 0..5), [0, 1, 2, 3, 0]);
    assert_eq!(walk(Order::Backward, 0..5), [3, 2, 1, 0, 3]);
    assert_eq!(walk(Order::PingPong, 0..8), [0, 1, 2, 3, 2, 1, 0, 1]);
    let shuffled = walk(Order::Shuffled, 0..400);
    assert!(shuffled.chunks(4).all(|pass| pass.iter().collect::<BTreeSet<_>>().len() == 4));
    assert!(shuffled.chunks(4).collect::<BTreeSet<_>>().len() > 20);
    let chosen = walk(Order::Choice, 0..4_000);
    (0..4).for_each(|index| {
        assert_near(chosen.iter().filter(|&&other| other == index).count() as f32, 1_000.0, 100.0)
    });
    let wandering = walk(Order::Walk, 1_000_000..1_002_000);
    assert!(wandering.windows(2).all(|pair| pair[0].abs_diff(pair[1]) == 1));
    assert_eq!(wandering.iter().collect::<BTreeSet<_>>().len(), 4);
}

#[test]
fn a_range_lane_covers_its_range() {
    let sent =
        hits("[pattern.1.kick]\nsteps = 'x'\nlanes.key = { order = 'range', values = [40, 43] }", 16.0);
    assert_eq!(sent.iter().map(|hit| hit.key).collect::<BTreeSet<_>>(), (40..=43).collect());
}

#[test]
fn a_lane_belongs_to_its_hit_and_a_gap_leaves_the_parts_own_value() {
    let part = "kick = { variation = 0, decay = 2, pan = 0.5 }\n[pattern.1.kick]\nrate = '1/4'\n";
    let lanes = "lanes.pan = [-1, '-']\nlanes.model = ['sweep', '-']";
    let both = take(&format!("{part}steps = 'xx'\n{lanes}")).render(0.9);
    let first =
        take(&format!("{part}steps = 'x.'")).set("kick.pan", -1).set("kick.model", "sweep").render(0.9);
    let second = take(&format!("{part}steps = '.x'")).render(0.9);
    assert!(first.during(0.5..0.9).peak() > 0.01 && second.peak() > 0.1);
    assert!(both.minus(&first).minus(&second).peak() < 1e-5);
}

#[test]
fn lanes_shape_midi_notes_when_asked_to() {
    let lanes = |shape: bool| {
        take(&format!("kick.decay = 0.05\n[pattern.1.kick]\nshape_midi = {shape}\nlanes.pan = [-1, 1]"))
    };
    let sides = |take: Take| {
        let sound =
            take.hit_at(0.0, "kick", 99).hit_at(0.24, "kick", 99).hit_at(0.63, "kick", 99).render(0.8);
        [0.0, 0.24, 0.63]
            .map(|start| sound.during(start..start + 0.05))
            .map(|hit| hit.balance_db().clamp(-1.0, 1.0).round())
    };
    let [left, ..] = sides(lanes(true));
    assert_eq!((left.abs(), sides(lanes(true))), (1.0, [left, left, -left]));
    assert_eq!(sides(Take { start_seconds: None, ..lanes(true) }), [left, -left, left]);
    assert_eq!(sides(lanes(false)), [0.0; 3]);
}

#[test]
fn a_seek_gives_the_same_sound_as_playing_there() {
    let take = take(
        "sequencer.humanise = 0.5\nsequencer.swing = 0.3\nperc = { model = 'noise', reverb_send = 0, decay = 0.04 }\n\
        [pattern.1.perc]\nsteps = 'xxx.xoX'\nprobability = 0.8\ndirection = 'shuffled'\n\
        lanes.pan = { order = 'walk', values = [-1, -0.5, 0, 0.5, 1] }\n\
        lanes.frequency = [500, 900, 1300, 2000, 3000, 5000, 8000]\n\
        lanes.level = { order = 'ping_pong', values = [-9, -10, -11, -12, -13, -14, -15, -16, -17, -18, -19, -20, -21] }",
    );
    let played = take.render(14.0).during(11.25..14.0);
    let sought =
        Take { start_seconds: Some(11.0), ..take.blocks(&[17, 4_096]) }.render(3.0).during(0.25..3.0);
    assert!(played.peak() > 0.01);
    assert_eq!(played.minus(&sought).peak(), 0.0);
}

#[test]
fn a_held_note_ends_when_the_sequencer_is_switched_off_or_its_track_is_removed() {
    let held = take(
        "bass = { sustain = 1, release = 0.05 }\npattern.1.bass = { steps = 'x...', rate = '1/2', gate = 1 }",
    );
    assert!(held.render(1.0).during(0.9..1.0).peak() > 0.01);
    assert_eq!(held.clone().automate(0.3, "sequencer.on", false).render(1.0).during(0.9..1.0).peak(), 0.0);
    let edited = Take { swap: Some((0.3, take("").assets)), ..held };
    assert_eq!(edited.render(5.0).during(1.5..5.0).peak(), 0.0);
}

#[test]
fn an_edit_while_it_plays_neither_doubles_nor_drops_a_step() {
    let kick = "pattern.1.kick = { steps = 'x', nudge = -0.3 }\n";
    let steady = take(kick).render_stems(1.0).remove(0);
    for seconds in [0.2, 0.22, 0.25, 0.26] {
        let swap = Some((seconds, take(&format!("{kick}pattern.1.snare.steps = '....x'")).assets));
        let stems = Take { swap, ..take(kick).blocks(&[48]) }.render_stems(1.0);
        assert_eq!((stems[0].minus(&steady).peak(), stems[2].first_sounding_frame()), (0.0, Some(24_000)));
    }
}

#[test]
fn the_house_groove_has_the_articles_beat() {
    let preset = library::load("groove/house".as_ref()).unwrap();
    let track = |part: &str| &preset.song.patterns[0].tracks[part_index(part)];
    let hits = |part: &str| {
        (0..16)
            .filter(|step| !track(part).steps[step % track(part).steps.len()].is_empty())
            .collect::<Vec<_>>()
    };
    assert_eq!(
        [hits("kick"), hits("sampler_a"), hits("sampler_b")],
        [vec![0, 4, 8, 12], vec![4, 12], vec![2, 6, 10, 14]]
    );
    let lanes: BTreeSet<_> =
        track("closed_hat").lanes.iter().map(|lane| (lane.control.key, lane.values.len())).collect();
    assert_eq!(
        lanes,
        [("level", 16), ("pan_start", 6), ("pan_end", 6), ("decay", 56), ("frequency", 3)].into()
    );
    assert_near(
        crate::dsp::db_to_gain(preset.patch.get(catalog().find("sampler_b.level").unwrap())),
        0.65,
        1e-4,
    );

    let (mix, stems) = Take { tempo: 125.0, ..Take::with(&preset) }.render_mix_and_stems(8.0);
    assert_eq!(stems.iter().filter(|stem| stem.peak() > 0.01).count(), 8);
    assert!((0.3..0.89).contains(&mix.peak()), "{}", mix.peak());
}

#[test]
fn patterns_survive_as_text() {
    for name in ["groove/house", "groove/psytrance", "tests/fixtures/format-1.toml"] {
        let preset = library::load(name.as_ref()).unwrap();
        assert!(preset.song.patterns[0].has_hits());
        assert_eq!(Preset::from_toml(preset.to_toml().as_bytes()).unwrap().song, preset.song);
    }
}

#[test]
fn a_mistake_in_a_pattern_is_named_with_its_line() {
    for (line, cause) in [
        ("pattern.129.kick.steps = 'x'", "1 to 128"),
        ("pattern.1.kik.steps = 'x'", "did you mean `kick`"),
        ("pattern.1.kick.steps = 'x.y'", "`y` is not a step"),
        (&format!("pattern.1.kick.steps = '{}'", "x".repeat(129)), "128 steps"),
        ("pattern.1.kick = { steps = 'x.', step.2.pitch = 1 }", "no hit on step 2"),
        ("pattern.1.kick.condition = '3:2'", "A up to B"),
        ("pattern.1.kick.ratchet = 2", "did you mean `ratchets`"),
        ("pattern.1.kick.euclid = { hits = 9, length = 8 }", "do not fit"),
        ("pattern.1.kick.lanes.decy = [1]", "did you mean `kick.decay`"),
        ("pattern.1.kick.lanes.pan = [2]", "-1 to 1"),
        ("pattern.1.kick.lanes.pan = []", "1 to 128"),
        ("pattern.1.kick.lanes.solo = [true]", "cannot have a lane"),
        (
            "pattern.1.kick = { steps = 'x', step.1 = { pitch = [0, 3], velocity = [1, 2, 3] } }",
            "one for every note",
        ),
        ("pattern.1.kick = { steps = 'x', step.1.pitch = [] }", "1 to 16 values"),
        ("pattern.1.kick = { steps = 'x', step.1 = [{ pich = 1 }] }", "did you mean `pitch`"),
        ("pattern.1.kick = { steps = 'x', step.1.locks.solo = true }", "cannot have a lock"),
        ("pattern.1.kick = { steps = 'x', step.1.locks.pan = 2 }", "-1 to 1"),
        ("sequencer.metre = '4/5'", "not a metre"),
        ("chain = [0]", "1 to 128"),
    ] {
        let error = Preset::from_toml(format!("format = 1\n{line}").as_bytes()).unwrap_err().to_string();
        assert!(error.starts_with("line 2") && error.contains(cause), "{error}");
    }
}

#[test]
fn eighths_can_swing_and_sixteenths_swing_along() {
    let swung = "sequencer.swing = 0.5\nsequencer.swing_unit = '1/8'\nTRACK\nsteps = 'x'";
    assert_eq!(places(&format!("{swung}\nrate = '1/8'"), 2.0), [0.0, 2.5, 4.0, 6.5]);
    assert_eq!(places(swung, 1.0), [0.0, 1.25, 2.5, 3.25]);
}

#[test]
fn a_step_can_play_another_sound_of_its_part() {
    let stepped =
        take("ride.variation = 0\npattern.1.ride = { steps = 'X...............', articulation = 'bell' }");
    let [bell, bow] =
        [53, 51].map(|key| take("ride.variation = 0").note(0.0, key).render(0.5).spectrum().centre_hz());
    assert_near(stepped.render(0.5).spectrum().centre_hz(), bell, 0.2 * (bell - bow).abs());
}

#[test]
fn tuplets_of_five_and_seven_divide_the_beat_evenly_and_do_not_swing() {
    for (rate, count) in [("1/20", 5), ("1/28", 7), ("1/40", 10)] {
        let heard = places(&format!("sequencer.swing = 0.5\nTRACK\nsteps = 'x'\nrate = '{rate}'"), 2.0);
        assert_eq!(heard.len(), 2 * count);
        for (index, place) in heard.into_iter().enumerate() {
            assert_near(place, 4.0 * index as f32 / count as f32, 2e-4);
        }
    }
}

#[test]
fn a_pitch_that_the_kit_has_a_key_for_goes_out_on_that_key() {
    let sent = hits("[pattern.1.tom]\nsteps = 'xxx.'\nstep = { 1.pitch = -7, 3.pitch = 1 }", 1.0);
    assert_eq!(Vec::from_iter(sent.iter().map(|hit| (hit.channel, hit.key))), [(9, 41), (9, 45), (1, 61)]);
}
