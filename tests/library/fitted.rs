//! The `fitted` model: that it plays what its table says, and how its knobs and the playing change that.

use std::f64::consts::TAU;

use super::dice::for_each_case;
use super::measure::{Sound, assert_near, db};
use super::take::{Take, part_index};
use crate::dsp::BANDS;
use crate::engine::{Action, Notes};
use crate::voices::fitted::{Curve, FittedDrum, NoisePoint, SofterHit, Table, TableMode, bands};

/// Returns a table of modes. Each row is a frequency, a decay and a level.
pub fn modes(rows: &[(f32, f32, f32)]) -> Table {
    let mode = |&(hz, decay_seconds, level_db): &_| TableMode {
        hz,
        decay_seconds,
        level_db,
        phase_degrees: -90.0,
        delay_seconds: 0.0,
    };
    Table { modes: rows.iter().map(mode).collect(), ..Table::default() }
}

/// Noise in one band, which falls 60 dB in a second.
fn noise(band: usize, level_db: f32) -> Vec<NoisePoint> {
    let point = |seconds: f32| {
        let level = |other: usize| if other == band { level_db - 60.0 * seconds } else { -99.0 };
        NoisePoint { seconds, levels_db: std::array::from_fn(level) }
    };
    vec![point(0.0), point(1.0)]
}

fn drum() -> Table {
    Table {
        noise: noise(26, -20.0),
        ..modes(&[(200.0, 1.0, -6.0), (800.0, 1.0, -15.0), (3_200.0, 1.0, -24.0)])
    }
}

fn tom(table: Table, settings: &str) -> Take {
    Take::dry()
        .table("tom", table)
        .set("master.ceiling", "off")
        .with_part("tom", "level=0")
        .with_part("tom", settings)
}

fn band_db(sound: &Sound, hz: f32) -> f32 {
    sound.windowed_spectrum().band_db(0.8 * hz..1.25 * hz)
}

#[test]
fn modes_keep_their_levels_phases_and_decays_at_any_rate() {
    let rows = [(55.0, 0.4, -6.0, 30.0), (1_234.5, 0.1, -12.0, -120.0), (9_000.0, 0.002, -10.0, 75.0)];
    let mode = |(hz, decay_seconds, level_db, phase_degrees)| TableMode {
        hz,
        decay_seconds,
        level_db,
        phase_degrees,
        delay_seconds: 0.0,
    };
    for rate in [44_100.0, 96_000.0] {
        let played = Table { modes: rows.map(mode).into(), ..Table::default() }.render(
            rate as usize / 5,
            rate as f32,
            0,
        );
        let expected = Sound::at_rate(rate, 0.2, |seconds| {
            let seconds = seconds + 1.0 / rate;
            let value = |[hz, decay, level, phase]: [f64; 4]| {
                10_f64.powf((level - 60.0 * seconds / decay) / 20.0)
                    * (TAU * hz * seconds + phase.to_radians()).cos()
            };
            rows.into_iter().map(|row| value(<[f32; 4]>::from(row).map(f64::from))).sum()
        });
        assert!(db(Sound::mono(played, rate as f32).minus(&expected).peak()) < -50.0);
    }
}

#[test]
fn a_band_of_noise_has_its_level_from_the_first_millisecond_at_any_rate() {
    for (band, rate) in [(2, 48_000.0), (15, 44_100.0), (28, 96_000.0)] {
        let table = Table { noise: noise(band, -20.0), ..Table::default() };
        let starts =
            (0..200).flat_map(|seed| table.render((0.003 * rate) as usize, rate, seed).split_off(16));
        assert_near(Sound::mono(starts.collect(), rate).rms_db(), -20.0, 1.0);
        let spectrum = Sound::mono(table.render(rate as usize, rate, 1), rate).spectrum();
        assert!(spectrum.share_db(bands::hz_at(band as f32 - 1.5)..bands::hz_at(band as f32 + 1.5)) > -1.0);
    }
}

#[test]
fn decay_and_damping_change_how_long_it_rings_and_leave_the_attack() {
    let fall = |settings: &str, hz: f32| {
        let sound = tom(drum(), settings).hit("tom").render(0.3);
        band_db(&sound.during(0.0..0.1), hz) - band_db(&sound.during(0.2..0.3), hz)
    };
    for hz in [200.0, 3_200.0, 9_500.0] {
        assert_near(fall("", hz), 12.0, 1.5);
        assert_near(fall("fit_decay=2", hz), 6.0, 1.5);
        assert_near(fall("fit_decay=0.5", hz), 24.0, 2.0);
    }
    assert!(fall("fit_damping=0.2", 200.0) < 14.0);
    assert!(fall("fit_damping=0.2", 3_200.0) > 30.0 && fall("fit_damping=0.2", 9_500.0) > 30.0);
    let peak_db = |decay: f32| {
        db(Take::dry()
            .with_part("snare", "model=fitted")
            .set("snare.fit_decay", decay)
            .hit("snare")
            .render(0.1)
            .peak())
    };
    assert_near(peak_db(0.3), peak_db(1.0), 3.0);
}

#[test]
fn hardness_noise_and_attack_do_what_they_say() {
    let hit = |settings: &str| tom(drum(), settings).hit("tom").render(0.2);
    let change = |settings: &str, hz: f32| band_db(&hit(settings), hz) - band_db(&hit(""), hz);
    assert!(change("fit_hardness=0.5", 3_200.0) > 5.0 && change("fit_hardness=-0.5", 3_200.0) < -5.0);
    assert_near(change("fit_hardness=0.5", 200.0), 0.0, 1.5);
    assert!(change("fit_noise=-1", 9_500.0) < -60.0 && change("fit_noise=-1", 200.0) >= 0.0);
    assert!(change("fit_noise=1", 200.0) < -40.0 && change("fit_noise=1", 9_500.0) > 6.0);
    let slow = hit("fit_attack=0.1");
    assert!(slow.during(0.0..0.01).rms_db() < hit("").during(0.0..0.01).rms_db() - 25.0);
    assert_near(slow.during(0.11..0.2).rms_db(), hit("").during(0.11..0.2).rms_db(), 0.3);
}

#[test]
fn stretch_keeps_the_pitch_and_moves_the_other_partials() {
    let sound =
        tom(modes(&[(200.0, 1.0, -6.0), (800.0, 1.0, -15.0)]), "fit_stretch=0.5").hit("tom").render(0.5);
    assert_near(sound.spectrum().strongest_hz(), 200.0, 1.5);
    assert!(
        band_db(&sound, 800.0 * 0.35_f32.exp2()) > sound.windowed_spectrum().band_db(780.0..820.0) + 40.0
    );
}

#[test]
fn the_pitch_follows_the_tables_curve_and_the_drop_adds_to_it_or_levels_it() {
    let table =
        || Table { pitch: [(0.0, 12.0), (0.2, 0.0)].into_iter().collect(), ..modes(&[(400.0, 1.0, -6.0)]) };
    for (drop, semitones) in [(0, 6.0), (12, 12.0), (-12, 0.0)] {
        let sound = tom(table(), &format!("fit_drop={drop}")).hit("tom").render(0.4);
        assert_near(12.0 * (sound.pitch_at(0.1) / 400.0).log2(), semitones, 0.2);
        assert_near(sound.pitch_at(0.3), 400.0, 1.0);
    }
    let sound = tom(modes(&[(400.0, 1.0, -6.0)]), "fit_drop=12").hit("tom").render(0.6);
    assert!(sound.pitch_at(0.005) > 700.0 && sound.pitch_at(0.5) < 401.0);
}

#[test]
fn width_leaves_the_sum_of_the_channels_as_it_was() {
    let [narrow, wide] = ["", "fit_width=1"].map(|settings| tom(drum(), settings).hit("tom").render(0.3));
    assert!(narrow.side_db() < -100.0 && wide.side_db() > -6.0);
    let sum = wide
        .left
        .iter()
        .zip(&wide.right)
        .map(|(left, right)| (left + right) * std::f32::consts::FRAC_1_SQRT_2);
    assert!(db(Sound::mono(sum.collect(), wide.rate).minus(&narrow).peak()) < -80.0);
}

#[test]
fn a_wide_sound_that_is_cut_short_ends_without_a_click() {
    let envelope = [(0.0, 1.0), (0.1, 1.0), (0.104, 0.0)].into_iter().collect();
    for hz in [110.0, 123.0, 137.0] {
        let table = Table { envelope: Curve::clone(&envelope), ..modes(&[(hz, 5.0, -6.0)]) };
        assert!(tom(table, "fit_width=1").hit("tom").render(0.2).during(0.05..0.2).sharpest_corner() < 0.01);
    }
}

#[test]
fn modes_that_are_tuned_past_the_top_fall_silent_and_do_not_fold_back() {
    let sound = tom(modes(&[(1_000.0, 1.0, -6.0), (15_000.0, 1.0, -6.0)]), "tune=12").hit("tom").render(0.2);
    assert!(sound.windowed_spectrum().share_db(2_500.0..20_000.0) < -80.0);
}

#[test]
fn no_two_hits_are_alike_and_the_seed_recalls_them() {
    for table in [modes(&[(3_000.0, 0.4, -6.0)]), Table { noise: noise(20, -12.0), ..Table::default() }] {
        let take = tom(table, "").hit("tom").hit_at(1.5, "tom", 127);
        let sound = take.render(2.0);
        let (first, second) = (sound.during(0.0..0.5), sound.during(1.5..2.0));
        assert!(first.minus(&second).rms_db() > first.rms_db() - 30.0);
        assert_near(first.rms_db(), second.rms_db(), 1.5);
        assert!(
            take.clone().blocks(&[1, 17, 333]).render(2.0) == sound
                && take.set("seed", 2).render(2.0) != sound
        );
    }
}

#[test]
fn a_roll_builds_on_one_voice_and_no_hit_is_cancelled() {
    // A fade that only ends a quiet tail does not keep the next hit waiting.
    let envelope = [(0.0, 0.0), (0.001, 1.0), (1.0, 1.0), (1.01, 0.0)].into_iter().collect();
    let roll = tom(Table { envelope, ..modes(&[(900.0, 1.0, -6.0)]) }, "polyphony=1")
        .hit("tom")
        .hit_at(0.05, "tom", 1);
    assert_near(roll.render(0.2).during(0.1..0.11).rms_db(), -15.3, 2.0);
    for part in ["ride", "crash"] {
        let cymbal = || Take::dry().with_part(part, "model=fitted polyphony=1");
        let roll =
            (0..30).fold(cymbal(), |take, hit| take.hit_at(0.05 * f64::from(hit), part, 80)).render(1.6);
        let single = cymbal().hit_at(1.45, part, 80).render(1.6);
        assert!(roll.during(1.5..1.6).rms_db() > single.during(1.5..1.6).rms_db() + 4.0, "{part}");
    }
    // The second hit falls right against the swing of the first.
    let sound = tom(modes(&[(50.0, 4.0, -6.0)]), "").hit("tom").hit_at(0.11, "tom", 127).render(0.2);
    assert!(sound.during(0.12..0.2).rms_db() > sound.during(0.02..0.1).rms_db() - 4.0);
    // A soft hit takes little from a loud one.
    let sound = tom(modes(&[(50.0, 4.0, -6.0)]), "").hit("tom").hit_at(0.1, "tom", 10).render(0.2);
    assert_near(sound.during(0.12..0.2).rms_db(), sound.during(0.02..0.1).rms_db() - 1.5, 1.0);
}

#[test]
fn pressure_grabs_it_and_the_pedal_closes_a_hat_by_degrees() {
    let crash = || Take::dry().set("crash.model", "fitted").note(0.0, 49);
    let grabbed = crash().at(0.2, Action::Pressure(Notes::on(0, 49), 1.0)).render(0.5);
    assert!(grabbed.during(0.35..0.5).rms_db() < crash().render(0.5).during(0.35..0.5).rms_db() - 50.0);

    let hat = || Take::of("kit/club").set("open_hat.reverb_send", 0);
    let [open, half, closed] = [0, 64, 127]
        .map(|pedal| hat().controller(0.0, 4, pedal).hit("open_hat").render(3.0).seconds_to_fall(30.0));
    assert!(
        open > 1.0 && (2.0 * closed..0.6 * open).contains(&half) && closed < 0.2,
        "{open} {half} {closed}"
    );
    assert!(hat().hit("open_hat").controller(0.3, 4, 127).render(3.0).seconds_to_fall(50.0) < 0.5);
}

#[test]
fn softer_hits_follow_the_tables_own_where_it_has_them() {
    let levels_db = std::array::from_fn(|band| if band > BANDS / 2 { -20.0 } else { 0.0 });
    let table = Table { softer: vec![SofterHit { force: 0.5, length: 1.0, levels_db }], ..drum() };
    let treble = |velocity: u8| {
        let sound = tom(table.clone(), "velocity=1").hit_at(0.0, "tom", velocity).render(0.2);
        band_db(&sound, 3_200.0) - band_db(&sound, 200.0)
    };
    assert_near(treble(64) - treble(127), -20.0, 0.5);
    assert_near(treble(95) - treble(127), -10.0, 0.5);
    assert!(treble(20) < treble(64) - 3.0);
}

#[test]
fn each_stroke_plays_its_own_table_or_the_nearest() {
    use crate::voices::Articulation::{Plain, Rim};
    let mut take = tom(drum(), "").set("key_map", "roland");
    let table = |(hz, semitones, articulation)| {
        FittedDrum::new(Table { semitones, articulation, ..modes(&[(hz, 1.0, -6.0)]) }).into()
    };
    take.assets.of_mut(part_index("tom"), crate::kit::Family::Drum).tables =
        [(100.0, -7, Plain), (300.0, 0, Plain), (1_000.0, 0, Rim)].map(table).into();
    for (key, hz) in [(41, 100.0), (43, 118.9), (45, 300.0), (48, 400.5), (47, 1_000.0), (50, 1_334.8)] {
        assert_near(take.clone().note(0.0, key).render(0.3).pitch_at(0.2), hz, 0.003 * hz);
    }
}

#[test]
fn a_new_table_is_heard_on_the_next_hit_while_the_old_one_rings_out() {
    let mut take = tom(modes(&[(200.0, 2.0, -6.0)]), "").hit("tom").hit_at(0.2, "tom", 127);
    take.swap = Some((0.1, tom(modes(&[(900.0, 2.0, -6.0)]), "").assets));
    let late = take.render(0.4).during(0.25..0.4);
    assert_near(band_db(&late, 900.0) - band_db(&late, 200.0), 6.0, 0.5);
}

#[test]
fn any_table_under_any_knobs_is_finite_and_the_same_at_any_block_size() {
    for_each_case(40, |dice| {
        let mut take = Take::dry()
            .table("open_hat", super::arbitrary::table(dice))
            .rate(dice.pick(&[8_000.0, 44_100.0, 192_000.0]));
        let catalog = crate::kit::catalog();
        let part = &catalog.parts[part_index("open_hat")];
        for _ in 0..24 {
            let seconds = 0.1 * f64::from(dice.position());
            let param = dice.pick(&part.home().model(&take.patch).params);
            let value = super::arbitrary::value(dice, catalog.control(param));
            take = take.at(seconds, Action::Set { param, value }).hit_at(
                0.1 * f64::from(dice.position()),
                "open_hat",
                1 + dice.below(127) as u8,
            );
        }
        let sound = take.render(0.12);
        assert!(sound.peak().is_finite() && take.blocks(&[7, 1, 100]).render(0.12) == sound);
    });
}
