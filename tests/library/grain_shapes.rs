//! Drawn and chosen envelopes, fixed FM, and glissons of other waves.

use super::measure::{Sound, assert_near, db};
use super::take::Take;
use crate::dsp::{WindowShape, line_at};

fn stream(settings: &str) -> Take {
    let take = Take::of("study/gabor-cloud").with_part("cloud", "frequency_spread=0 grain_pan_spread=0");
    take.with_part("cloud", settings).hit("cloud")
}

/// A grain of a constant is its envelope.
fn envelopes(settings: &str) -> Take {
    stream("source=sample frequency=440")
        .with_part("cloud", settings)
        .sample("cloud.sample", &Sound::of(5.0, |_| 0.5))
}

#[test]
fn a_drawn_envelope_runs_from_its_first_point_to_its_last() {
    let zigzag: Vec<_> = (0..128).map(|point| (point % 3) as f32 / 2.0).collect();
    for points in [&[0.0, 1.0][..], &[0.2, 1.0, 0.0, 0.6, 0.0], &zigzag] {
        for frames in [24, 480, 2_400, 48_000] {
            let take = envelopes(&format!("density=0.5 custom_envelope=on length={}", frames as f32 / 48e3));
            let grain = take.drawing("cloud.drawn_envelope", points).render(1.1);
            let expected = |frame: usize| {
                if frame < frames { line_at(points, frame as f32 / frames as f32) } else { 0.0 }
            };
            let peak = grain.left[..frames].iter().copied().fold(0.0, f32::max);
            let gain = peak / (0..frames).map(expected).fold(0.0, f32::max);
            let is_wrong = |frame: &usize| {
                *frame != frames && (grain.left[*frame] / gain - expected(*frame)).abs() > 0.003
            };
            assert_eq!((0..50_000).find(is_wrong), None, "{} points in {frames} frames", points.len());
        }
    }
}

#[test]
fn every_envelope_has_the_same_shape_at_any_length() {
    for name in ["gabor", "flat", "percussive", "reversed_percussive", "decay", "reversed_decay", "sinc"] {
        let grain = |frames: usize| {
            envelopes(&format!("density=0.5 envelope={name} length={}", frames as f32 / 48e3))
        };
        let long = grain(48_000).render(1.0);
        for frames in [5, 12, 48, 80, 600] {
            let short = grain(frames).render(0.02);
            // Longer grains overlap more, and are turned down for it.
            let gain = grain(4_800).render(0.1).left[1_920] / long.left[19_200];
            for frame in 0..frames {
                assert_near(short.left[frame], gain * long.left[frame * 48_000 / frames], 0.004);
            }
        }
    }
}

#[test]
fn each_grain_takes_the_second_envelope_by_chance() {
    // A shape is the place of a grain's peak, and how full the grain is.
    let shapes = |settings: &str| -> Vec<(usize, u32)> {
        let sound = envelopes(&format!("density=100 length=0.005 {settings}")).render(4.0);
        let shape = |grain: &[f32]| {
            let peak = (0..240).max_by(|&a, &b| grain[a].total_cmp(&grain[b])).unwrap();
            ((peak + 12) / 24, (grain[..240].iter().sum::<f32>() / grain[peak] / 12.0).round() as u32)
        };
        sound.left.chunks(480).map(shape).collect()
    };
    for (chance, expected) in [(0.0, 0.0), (0.25, 100.0), (1.0, 400.0)] {
        let shapes = shapes(&format!("second_envelope=percussive second_chance={chance}"));
        assert_near(shapes.iter().filter(|(peak, _)| *peak == 1).count() as f32, expected, 0.25 * expected);
    }
    let kinds: std::collections::HashSet<_> = shapes("second_chance=1").into_iter().collect();
    assert!(kinds.len() >= WindowShape::BUILT_IN.len(), "{kinds:?}");
    let level =
        |settings: &str| stream(&format!("density=800 frequency_spread=1 {settings}")).render(2.0).rms_db();
    assert_near(level("second_envelope=welch second_chance=1"), level(""), 1.0);
}

#[test]
fn a_fixed_modulator_keeps_its_sidebands_apart_by_one_frequency() {
    for hz in [1_000.0, 3_100.0] {
        let take = stream(&format!(
            "source=fm frequency={hz} fm_fixed=on fm_frequency=170 fm_index=1 length=1 density=0.5"
        ));
        let spectrum = take.render(1.0).spectrum();
        let level = |hz: f32| spectrum.band_db(hz - 10.0..hz + 10.0);
        // The ratio of the Bessel functions of order 1 and 0, at 1.
        [hz - 170.0, hz + 170.0]
            .into_iter()
            .for_each(|side| assert_near(level(side) - level(hz), db(0.575), 0.2));
    }
}

#[test]
fn a_glisson_has_the_harmonics_of_its_wave_and_none_that_would_alias() {
    let glisson = |wave: &str, settings: &str| {
        stream(&format!("source=glisson glisson_wave={wave} length=1 density=0.5 {settings}")).render(1.0)
    };
    let sine = glisson("sine", "frequency=500 glisson_range=0.1");
    for (wave, second, third) in
        [("triangle", 0.0, 1.0 / 9.0), ("saw", 0.5, 1.0 / 3.0), ("square", 0.0, 1.0 / 3.0)]
    {
        let sound = glisson(wave, "frequency=500 glisson_range=0.1");
        let spectrum = sound.spectrum();
        let level = |harmonic: f32| 10f32.powf(spectrum.band_db(490.0 * harmonic..550.0 * harmonic) / 20.0);
        assert_near(level(2.0) / level(1.0), second, 0.01);
        assert_near(level(3.0) / level(1.0), third, 0.01);
        assert_near(sound.rms_db(), sine.rms_db(), 0.5);
        let high = glisson(wave, "frequency=3000 glisson_range=1");
        assert!(high.spectrum().share_db(0.0..2_900.0) < -60.0, "{wave}");
        assert_near(high.during(0.48..0.52).windowed_spectrum().strongest_hz(), 4_500.0, 40.0);
    }
}
