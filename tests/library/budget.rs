//! The notes of a texture share one budget of work, on however many parts.

use super::measure::{Sound, assert_near, tone};
use super::take::{Take, preset_of};
use crate::kit::PART_IDS;

/// Several notes of one key, all at once.
fn unison(take: &Take, part: &str, notes: usize) -> Take {
    let take = take.clone().set("master.ceiling", false).with_part(part, "polyphony=16").set("keys", part);
    (0..notes).fold(take, |take, _| take.note(0.0, 60))
}

/// A synchronous stream buzzes at its density.
fn buzz(settings: &str) -> Take {
    let take =
        Take::dry().with_part("cloud", "scatter=0 frequency_spread=0 grain_pan_spread=0 position_spread=0");
    let take = take.with_part("cloud", "source=filtered frequency=8000 q=1 envelope=decay length=0.1");
    take.with_part("cloud", settings).sample("cloud.sample", &Sound::of(1.0, |_| 0.5))
}

fn density(sound: &Sound) -> f32 {
    let spectrum = sound.during(0.25..0.5).windowed_spectrum();
    let lines: Vec<_> = spectrum.bins().filter(|(hz, _)| *hz > 40.0).collect();
    let strongest = lines.iter().map(|(_, power)| *power).fold(0.0, f32::max);
    lines.iter().find(|(_, power)| *power > 0.1 * strongest).unwrap().0
}

#[test]
fn the_notes_of_a_dense_cloud_have_no_more_grains_between_them_than_four_would() {
    let dense = buzz("density=9000");
    let [four, eight, sixteen] =
        [4, 8, 16].map(|notes| notes as f32 * density(&unison(&dense, "cloud", notes).render(0.5)));
    assert!(
        four < 20_000.0 && eight < four && (0.5 * four..eight).contains(&sixteen),
        "{four} {eight} {sixteen}"
    );
    assert_near(density(&unison(&buzz("density=200"), "cloud", 16).render(0.5)), 200.0, 8.0);
    // When the others end, one note has the whole budget again.
    let thinning = (0..7)
        .fold(unison(&dense, "cloud", 8).set("cloud.release", 0.005), |take, _| take.note_off(0.02, 60));
    assert_near(density(&thinning.render(0.5)), 9_000.0, 10.0);
}

#[test]
fn a_thinned_cloud_keeps_its_level() {
    let dense =
        Take::dry().with_part("cloud", "source=fm density=20000 length=0.1 frequency_spread=2 scatter=1");
    let [one, sixteen] =
        [1, 16].map(|notes| unison(&dense, "cloud", notes).render(0.6).during(0.2..0.6).rms_db());
    assert_near(sixteen, one + 12.0, 1.0);
}

#[test]
fn pulses_are_cut_short_and_keep_their_pitch() {
    let overlapping = "pulsaret=saw fundamental=1000 formant=300 formant_2=310 formant_3=320 cycles=32";
    let take = Take::dry().with_part("pulsar", overlapping);
    let [one, sixteen] = [1, 16].map(|notes| unison(&take, "pulsar", notes).render(0.6).during(0.3..0.6));
    assert!(sixteen.windowed_spectrum().off_harmonics_db(1_000.0, 20.0) < -50.0);
    assert!((sixteen.rms_db() - 24.08 - one.rms_db()).abs() > 0.5, "nothing was cut");
}

#[test]
fn many_notes_average_fewer_wavesets() {
    // Every second cycle is louder. One note hears the mean, and a thinned one only some of the cycles.
    let cycles = Sound::of(2.0, |seconds| tone(200.0)(seconds) * [0.4, 1.2][(200.0 * seconds) as usize % 2]);
    let take = Take::of("study/waveset")
        .sample("waveset.sample", &cycles)
        .with_part("waveset", "transform=averaging factor=16");
    let peak = |take: &Take, notes: usize| {
        unison(take, "waveset", notes).render(0.3).during(0.1..0.3).peak() / notes as f32
    };
    assert_near(peak(&take, 1), 0.4, 0.01);
    assert!((0.19..0.61).contains(&peak(&take, 16)) && (peak(&take, 16) - 0.4).abs() > 0.05);
    assert_near(peak(&take.set("waveset.transform", "none"), 16), 0.6, 0.01);
}

#[test]
fn a_thinned_render_repeats_at_any_block_size() {
    for (part, settings) in [
        ("cloud", "source=filtered density=20000 q=300 release=0.02"),
        ("pulsar", "pulsaret=sample fundamental=2000 formant=100 cycles=32 release=0.02"),
        ("waveset", "transform=averaging factor=16 tune=30 looping=on release=0.02"),
    ] {
        let take = Take::dry().set("keys", part).with_part(part, settings);
        let take = (0..8).fold(take, |take, note| {
            take.note(0.007 * f64::from(note), 56 + note).note_off(0.08 + 0.011 * f64::from(note), 56 + note)
        });
        let usual = take.render(0.2);
        assert!(usual.peak() > 0.001 && take.blocks(&[1, 17, 700]).render(0.2) == usual, "{part}");
    }
}

/// A buzzing cloud on each of the first few parts, all struck some times.
fn clouds(parts: usize, notes: usize, density: u32) -> Take {
    let cloud = format!(
        "model = 'cloud', source = 'filtered', frequency = 8000, q = 1, envelope = 'decay', length = 0.1, scatter = 0, \
        frequency_spread = 0, grain_pan_spread = 0, position_spread = 0, choke = 0, density = {density}"
    );
    let text = String::from_iter(PART_IDS[..parts].iter().map(|id| format!("{id} = {{ {cloud} }}\n")));
    PART_IDS[..parts].iter().fold(Take::with(&preset_of(&text)), |take, id| {
        (0..notes)
            .fold(take.sample(&format!("{id}.sample"), &Sound::of(1.0, |_| 0.5)), |take, _| take.hit(id))
    })
}

#[test]
fn sixteen_dense_clouds_share_the_grains_of_one_and_light_ones_leave_each_other_alone() {
    let first = |take: Take| take.set("master.ceiling", false).render_stems(0.5).swap_remove(0);
    let one_part = density(&unison(&buzz("density=9000"), "cloud", 16).render(0.5));
    assert_near(density(&first(clouds(16, 1, 9_000))), one_part, 0.05 * one_part);
    assert!(first(clouds(16, 1, 200)) == first(clouds(1, 1, 200)));
}

#[test]
fn too_many_notes_of_clouds_are_stolen_evenly() {
    let levels = |notes| {
        clouds(16, notes, 200).render_stems(0.5).into_iter().map(|stem| stem.during(0.3..0.5).rms_db())
    };
    levels(8).zip(levels(2)).for_each(|(many, two)| assert_near(many, two, 3.5));
}
