//! A running sample, or the effect's input, as the noise of `spring` and `ring`.

use super::measure::{Sound, assert_near, tone};
use super::take::Take;

/// A tone for each of four "syllables", a quarter of a second long.
const SYLLABLES: [f64; 4] = [3_000.0, 5_500.0, 4_000.0, 7_000.0];

fn voice() -> Sound {
    Sound::of(1.0, |seconds| 0.4 * tone(SYLLABLES[(4.0 * seconds) as usize])(seconds))
}

fn roll(part: &str, source: &str) -> Take {
    let model = if part == "snare" {
        "model=spring"
    } else {
        "model=ring frequency=2000 pitch=100 q=1 swell=1 decay=0.05"
    };
    let take = Take::dry().with_part(part, model).with_part(part, &format!("noise_source={source} tone=0"));
    (0..60).fold(take, |take, hit| take.hit_at(f64::from(hit) / 40.0, part, 127))
}

/// Which tone is strongest in each quarter of a second.
fn heard(sound: &Sound, quarters: usize) -> Vec<usize> {
    let strongest = |quarter: usize| {
        let spectrum =
            sound.during(0.25 * quarter as f32 + 0.1..0.25 * (quarter + 1) as f32).windowed_spectrum();
        let levels = SYLLABLES.map(|hz| spectrum.band_db(hz as f32 - 300.0..hz as f32 + 300.0));
        (0..4).max_by(|&a, &b| levels[a].total_cmp(&levels[b])).unwrap()
    };
    (0..quarters).map(strongest).collect()
}

#[test]
fn a_running_sample_is_heard_in_order_through_a_roll() {
    for part in ["snare", "open_hat"] {
        let with = |source: &str| roll(part, source).sample(&format!("{part}.sample"), &voice());
        assert_eq!(heard(&with("running").render(1.5), 6), [0, 1, 2, 3, 0, 1], "{part}");
        assert_eq!(
            heard(&Take { start_seconds: None, ..with("running") }.rate(44_100.0).render(1.0), 4),
            [0, 1, 2, 3]
        );
        assert_eq!(heard(&Take { start_seconds: Some(0.5), ..with("running") }.render(0.5), 2), [2, 3]);
        assert!(heard(&with("own").render(1.0), 4).windows(2).all(|pair| pair[0] == pair[1]), "{part}");
    }
}

#[test]
fn the_input_is_the_noise_with_no_delay() {
    for part in ["snare", "open_hat"] {
        let take = roll(part, "input").input(&voice()).set("input.level", -72);
        let sound = take.render(1.0);
        assert_eq!(heard(&sound, 4), [0, 1, 2, 3], "{part}");
        assert!(take.clone().blocks(&[1, 17, 700]).render(1.0) == sound);
        // The same voice as a sample is raised from -17 dB to the noise's level, and the input from -18 dB.
        let running = roll(part, "running").sample(&format!("{part}.sample"), &voice()).render(1.0);
        assert_near(sound.rms_db(), running.rms_db(), 1.5);

        let click = Sound::of(0.1, |seconds| f64::from(seconds == 0.002));
        let added =
            take.clone().input(&click).render(0.1).minus(&take.input(&Sound::of(0.1, |_| 0.0)).render(0.1));
        assert_eq!(added.first_sounding_frame(), Some(96), "{part}");
    }
}
