//! Routes and their sources, read back from the level of a constant sample.

use std::f32::consts::TAU;

use super::measure::{Sound, assert_near, db};
use super::take::{Take, every_model, part_index};
use crate::engine::{Action, Notes};
use crate::kit::{PARTS, RouteTable, catalog};

const DEPTH: f32 = 0.1;
const LEVEL: &str = "sampler_a.level";

pub fn constant() -> Take {
    Take::playing(&Sound::of(12.0, |_| 0.1))
}

fn probe(source: &str) -> Take {
    constant().route(source, LEVEL, DEPTH)
}

/// The source's value at a time. A level follows its source within a tick, which is allowed for.
pub fn reading(sound: &Sound, seconds: f32) -> f32 {
    db(sound.left[(seconds * sound.rate) as usize + 32] / 0.1) / (84.0 * DEPTH)
}

fn readings(sound: &Sound, step: f32, count: usize) -> Vec<f32> {
    (1..=count).map(|index| reading(sound, index as f32 * step)).collect()
}

#[test]
fn each_lfo_has_its_shape_and_its_rate_at_any_sample_rate() {
    type Shape = fn(f32) -> f32;
    let shapes: [(&str, Shape); 4] = [
        ("sine", |phase| (TAU * phase).sin()),
        ("triangle", |phase| (TAU * phase).sin().asin() * 4.0 / TAU),
        ("saw", |phase| 2.0 * phase - 1.0),
        ("square", |phase| if phase < 0.5 { 1.0 } else { -1.0 }),
    ];
    for lfo in ["lfo_1", "lfo_2", "lfo_3", "lfo_4"] {
        for ((name, shape), (hz, rate)) in
            shapes.into_iter().zip([(0.7, 44_100.0), (2.0, 48_000.0), (1.3, 96_000.0), (3.0, 48_000.0)])
        {
            let take = probe(lfo).with_part(lfo, &format!("shape={name} rate={hz} phase=0.25")).rate(rate);
            let sound = take.hit("sampler_a").render(3.0);
            for cycles in (1..20).map(|tenth| tenth as f32 / 10.0) {
                assert_near(reading(&sound, cycles / hz), shape((cycles + 0.25).fract()), 0.02);
            }
        }
    }
}

#[test]
fn the_stepped_random_shape_holds_for_a_cycle_and_follows_the_seed() {
    let take = probe("lfo_1").with_part("lfo_1", "shape=stepped_random rate=10").hit("sampler_a");
    let sound = take.render(10.1);
    let steps = readings(&sound, 0.1, 99);
    for (index, step) in steps.iter().enumerate() {
        assert_near(reading(&sound, (index + 1) as f32 * 0.1 + 0.08), *step, 1e-3);
    }
    assert_near(Sound::mono(steps.clone(), 1.0).rms_db(), db(3f32.sqrt().recip()), 1.5);
    assert_near(steps.iter().sum::<f32>() / 99.0, 0.0, 0.2);
    assert_ne!(readings(&take.set("seed", 2).render(1.1), 0.1, 10), steps[..10]);
}

#[test]
fn the_random_walk_is_smooth_wanders_widely_and_moves_at_its_rate() {
    let [slow, fast] = [2, 8].map(|hz| {
        let take = probe("lfo_1").with_part("lfo_1", &format!("shape=random_walk rate={hz}"));
        readings(&take.hit("sampler_a").render(10.1), 0.005, 2_000)
    });
    let moves = |path: &[f32]| path.windows(2).map(|pair| (pair[1] - pair[0]).abs()).collect::<Vec<_>>();
    assert!(moves(&fast).iter().all(|&step| step < 0.1));
    assert!(fast.iter().any(|&value| value > 0.6) && fast.iter().any(|&value| value < -0.6));
    assert_near(moves(&fast).iter().sum::<f32>() / moves(&slow).iter().sum::<f32>(), 4.0, 1.2);
}

#[test]
fn a_drawn_lfo_goes_through_its_points() {
    let mut take = probe("lfo_2").with_part("lfo_2", "shape=drawn rate=0.25");
    let points = [0.0, 1.0, -0.5, 0.25];
    take.assets.routes.modulation.drawings[1] = points.into();
    let sound = take.hit("sampler_a").render(4.1);
    (1..=4).for_each(|index| assert_near(reading(&sound, index as f32), points[index % 4], 0.02));
}

#[test]
fn a_synced_lfo_stays_on_the_beat_through_a_change_of_tempo() {
    let mut take = probe("lfo_1").with_part("lfo_1", "shape=saw sync=1/2").blocks(&[480]).hit("sampler_a");
    take.tempo_change = Some((1.25, 60.0));
    let sound = take.render(4.0);
    for (seconds, beat) in [(0.25, 0.5), (0.75, 1.5), (1.75, 3.0), (3.25, 4.5)] {
        assert_near(reading(&sound, seconds), beat % 2.0 - 1.0, 0.01);
    }
}

#[test]
fn an_lfo_has_the_same_value_after_a_seek_as_after_playing_there() {
    for settings in
        ["sync=1/4d", "sync=1/8t shape=stepped_random", "sync=1/1 shape=random_walk", "rate=3.3 shape=saw"]
    {
        let take = probe("lfo_1").route("lfo_1", "master.level", 0.05).with_part("lfo_1", settings);
        let mut take = take.hit_at(7.313, "sampler_a", 127);
        take.tempo = 133.7;
        let played = take.render(8.0).during(7.313..8.0);
        take.start_seconds = Some(7.313);
        let difference = take.render(0.687).minus(&played);
        // The master level glides to its LFO, and starts at the LFO's value.
        assert!(difference.during(0.1..0.68).peak() < 1e-3 * played.peak(), "{settings}");
        assert!(difference.peak() < 0.1 * played.peak(), "{settings}");
    }
}

#[test]
fn a_restarted_lfo_starts_with_its_own_note_and_no_other() {
    let take = probe("lfo_1").with_part("lfo_1", "shape=saw rate=1 restart=on").set("kick.mute", true);
    let sound = take.hit_at(0.37, "sampler_a", 127).hit_at(0.6, "kick", 127).render(1.5);
    assert_near(reading(&sound, 0.37 + 0.1), -0.8, 0.01);
    assert_near(reading(&sound, 0.37 + 0.75), 0.5, 0.01);
}

#[test]
fn an_envelope_has_its_four_stages() {
    for envelope in ["envelope_1", "envelope_2"] {
        let take = probe(envelope).with_part(envelope, "attack=0.2 decay=0.3 sustain=0.4 release=0.5");
        let sound =
            take.hit("sampler_a").at(1.0, Action::Release { part: part_index("sampler_a") }).render(2.0);
        for (seconds, level) in
            [(0.1, 0.5), (0.2, 1.0), (0.35, 0.475), (0.5, 0.4), (0.99, 0.4), (1.25, 0.05), (1.5, 0.0)]
        {
            assert_near(reading(&sound, seconds), level, 0.01);
        }
    }
}

/// What two notes on keys 60 and 72 each add, the second starting at 0.2 s.
fn two_notes(take: Take) -> [f32; 2] {
    let take = take.set("keys", "sampler_a").at(0.0, Action::note_on(0, 60, 0.25));
    let sound = take.at(0.2, Action::note_on(1, 72, 0.75)).render(0.5);
    let first = sound.left[9_000];
    [first, sound.left[20_000] - first].map(|level| db(level / 0.1) / (84.0 * DEPTH))
}

#[test]
fn the_sources_of_a_note_act_on_that_note_alone() {
    let pressed = |take: Take| {
        take.at(0.1, Action::Pressure(Notes::on(0, 60), 0.5))
            .at(0.3, Action::ChannelPressure { channel: 1, value: 1.0 })
    };
    for (take, expected) in [
        (probe("velocity"), [0.25, 0.75]),
        (probe("key"), [0.0, 0.2]),
        (pressed(probe("pressure")), [0.5, 1.0]),
        (probe("timbre").controller(0.1, 74, 127), [1.0, 0.0]),
    ] {
        two_notes(take)
            .into_iter()
            .zip(expected)
            .for_each(|(measured, expected)| assert_near(measured, expected, 0.01));
    }
    let [first, second] = two_notes(probe("random"));
    assert!((first - second).abs() > 0.05 && first.abs().max(second.abs()) <= 1.0);
}

#[test]
fn velocity_gives_each_note_its_own_bus_effects() {
    let take = constant().route("velocity", "sampler_a.eq_low", 84.0 * DEPTH / 36.0);
    two_notes(take)
        .into_iter()
        .zip([0.25, 0.75])
        .for_each(|(measured, expected)| assert_near(measured, expected, 0.01));
}

#[test]
fn a_control_outside_the_parts_follows_the_latest_note() {
    let take = constant().route("velocity", "master.level", DEPTH).set("kick.mute", true);
    let sound = take.hit("sampler_a").hit_at(0.2, "kick", 32).render(0.4);
    assert_near(reading(&sound, 0.1), 1.0, 0.01);
    assert_near(reading(&sound, 0.3), 0.25, 0.01);
}

#[test]
fn macros_and_controllers_are_in_place_for_a_hit_and_glide_under_a_note() {
    for (source, number) in [("mod_wheel", 1), ("cc_1", 1), ("cc_119", 119), ("macro_8", 0)] {
        let moved = |take: Take, seconds: f64, value: u8| match number {
            0 => take.automate(seconds, source, f32::from(value) / 127.0),
            _ => take.controller(seconds, number, value),
        };
        let sound = moved(moved(probe(source), 0.0, 127).hit("sampler_a"), 0.1, 0).render(0.2);
        let unmodulated = constant().set(LEVEL, 84.0 * DEPTH).hit("sampler_a").render(0.1);
        assert!(sound.during(0.0..0.1).minus(&unmodulated).peak() < 1e-6, "{source}");
        assert_near(reading(&sound, 0.1055), 0.5, 0.1);
        assert_near(reading(&sound, 0.115), 0.0, 1e-4);
    }
}

#[test]
fn routes_add_to_a_lane_and_to_each_other_and_stop_at_the_ends() {
    let text = "format = 2\nmacro_1 = 1\nmacro_2 = 1\n[sequencer]\non = true\n[pattern.1.sampler_a]\nsteps = \"x...\"\nlanes.level = [-12]";
    let mut take = probe("macro_1")
        .route("macro_2", LEVEL, DEPTH / 2.0)
        .set("sequencer.on", true)
        .set("macro_1", 1)
        .set("macro_2", 1);
    take.assets.song = crate::preset::Preset::from_toml(text.as_bytes()).unwrap().song;
    assert_near(db(take.render(0.2).left[4_800] / 0.1), -12.0 + 1.5 * 84.0 * DEPTH, 0.01);
    assert_near(db(take.route("macro_1", LEVEL, 1.0).render(0.2).left[4_800] / 0.1), 12.0, 0.01);
}

#[test]
fn sources_move_other_sources_and_a_circle_of_macros_stays_put() {
    let chain = probe("macro_1").route("macro_3", "macro_1", 1.0).route("macro_7", "macro_3", 0.5);
    let sound =
        chain.clone().route("cc_20", "macro_7", 1.0).controller(0.1, 20, 127).hit("sampler_a").render(0.3);
    assert_near(reading(&sound, 0.2), 0.5, 1e-3);
    let sound = chain.clone().set("macro_7", 0.5).route("lfo_1", "macro_7", 0.5).hit("sampler_a").render(1.0);
    assert_near(reading(&sound, 0.25), 0.5, 0.01);
    assert_near(reading(&sound, 0.75), 0.0, 0.01);
    let circle = chain.route("macro_1", "macro_7", 1.0).route("cc_20", "macro_7", 1.0).hit("sampler_a");
    assert_near(reading(&circle.controller(0.1, 20, 127).controller(0.2, 20, 0).render(0.4), 0.3), 0.0, 1e-4);

    let doubling = 2f32.ln() / 5_000f32.ln();
    let faster = probe("lfo_1").route("macro_1", "lfo_1.rate", doubling).set("macro_1", 1).hit("sampler_a");
    assert_near(reading(&faster.render(0.5), 0.375), -1.0, 0.01);
    let longer =
        probe("envelope_1").route("velocity", "envelope_1.sustain", 1.0).set("envelope_1.decay", 0.01);
    two_notes(longer)
        .into_iter()
        .zip([0.25, 0.75])
        .for_each(|(measured, expected)| assert_near(measured, expected, 0.01));
}

#[test]
fn a_macro_swings_the_sequencer() {
    let groove = Take::of("groove/house");
    let swung = groove.clone().route("macro_5", "sequencer.swing", 0.5).set("macro_5", 1).render(1.0);
    assert!(swung.minus(&groove.set("sequencer.swing", 0.5).render(1.0)).peak() == 0.0);
}

#[test]
fn routes_that_come_and_go_under_a_note_glide() {
    let plain = constant().set("macro_1", 1).hit("sampler_a");
    let routed = probe("macro_1");
    for (from, to, ends) in
        [(&plain.assets, &routed.assets, [0.0, 1.0]), (&routed.assets, &plain.assets, [1.0, 0.0])]
    {
        let sound = Take { assets: from.clone(), swap: Some((0.1, to.clone())), ..plain.clone() }
            .blocks(&[480])
            .render(0.2);
        assert_near(reading(&sound, 0.09), ends[0], 1e-4);
        assert_near(reading(&sound, 0.1055), 0.5, 0.1);
        assert_near(reading(&sound, 0.12), ends[1], 1e-4);
    }
}

/// A groove with every effect on, and every kind of source on every kind of target.
pub fn busy_groove() -> Take {
    let take = PARTS.iter().fold(Take::of("groove/house"), |take, part| {
        take.with_part(
            part.id,
            "crush=0.4 eq_low=4 eq_mid=-6 eq_high=3 duck=0.5 delay_send=0.2 gated_send=0.2",
        )
    });
    let take = take
        .with_part(
            "master",
            "compressor_ratio=4 compressor_threshold=-24 delay_depth=0.002 delay_ping_pong=0.5",
        )
        .with_part("lfo_1", "sync=1/8d shape=square")
        .with_part("lfo_2", "rate=7.3 shape=random_walk")
        .with_part("lfo_3", "rate=11 restart=on shape=stepped_random")
        .with_part("lfo_4", "sync=1/1 shape=drawn");
    #[rustfmt::skip]
    let routes = [
        ("lfo_1", "closed_hat.tone"), ("lfo_2", "kick.decay"), ("lfo_3", "closed_hat.eq_mid_frequency"), ("lfo_4", "kick.crush"),
        ("lfo_2", "master.delay_feedback"), ("lfo_4", "lfo_2.rate"), ("lfo_1", "macro_1"), ("macro_1", "sampler_a.pan"),
        ("lfo_2", "sequencer.swing"), ("envelope_1", "master.compressor_threshold"), ("envelope_2", "kick.eq_low"),
        ("velocity", "perc.delay_send"), ("random", "master.gated_size"), ("mod_wheel", "kick.duck"), ("pressure", "bass.tone"),
        ("lfo_1", "master.reverb_level"), ("macro_2", "closed_hat.eq_high"), ("lfo_4", "master.delay_depth"),
    ];
    routes.into_iter().fold(take, |take, (source, target)| take.route(source, target, 0.2))
}

#[test]
fn block_size_changes_no_sample_with_lfos_and_effects_on() {
    let take =
        busy_groove().controller(0.31, 1, 90).automate(0.53, "macro_2", 1).automate(0.77, "kick.eq_mid", 0);
    let take = take.hit_at(0.4, "bass", 90).at(0.6, Action::ChannelPressure { channel: 9, value: 0.7 });
    let sparse = take
        .clone()
        .set("sequencer.on", false)
        .with_part("master", "reverb_decay=0.1 gated_decay=0.1 delay_feedback=0");
    let sparse = sparse.automate(0.7, "bass.mute", true).hit("kick").hit_at(2.2001, "closed_hat", 70).hit_at(
        2.3,
        "closed_hat",
        99,
    );
    for take in [take, sparse] {
        let usual = take.render(2.5);
        assert!(usual.peak() > 0.01);
        for blocks in [&[1][..], &[17], &[4_096], &[3, 700, 64, 1, 129]] {
            assert!(take.clone().blocks(blocks).render(2.5).minus(&usual).peak() == 0.0, "{blocks:?}");
        }
    }
}

#[test]
fn every_model_ends_while_an_lfo_moves_all_of_its_controls() {
    for (take, part, label) in every_model() {
        let take = take.with_part("lfo_1", "rate=13");
        let own = catalog().parts[part_index(part)]
            .home()
            .in_use(&take.patch)
            .into_iter()
            .map(|param| &catalog().params[param]);
        let moved = own.filter(|param| !param.control.is_stepped() && !param.id.ends_with("_send"));
        let take = moved.fold(take.rate(22_050.0), |take, param| take.route("lfo_1", &param.id, 0.05));
        let sound = take
            .hit(part)
            .at(0.2, Action::NoteOff(Notes::ALL))
            .at(0.2, Action::Release { part: part_index(part) })
            .render(40.0);
        assert!(sound.peak() > 0.0 && sound.during(39.0..40.0).peak() == 0.0, "{label}");
    }
}

#[test]
fn a_route_at_rest_changes_no_sample() {
    let plain = Take::of("groove/house");
    let targets =
        super::arbitrary::route_targets().into_iter().step_by(2).map(|param| &catalog().params[param]);
    let mut modulation = targets
        .fold(plain.clone(), |take, param| take.route("macro_1", &param.id, 0.5))
        .assets
        .routes
        .modulation;
    modulation.routes.truncate(crate::kit::MAX_ROUTES);
    let mut routed = plain.clone();
    routed.assets.routes = RouteTable::new(&modulation);
    assert!(routed.render(2.0).minus(&plain.render(2.0)).peak() == 0.0);
}
