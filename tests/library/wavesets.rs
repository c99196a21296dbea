use std::f64::consts::TAU;

use super::measure::{Sound, assert_near, db, tone};
use super::take::Take;

/// A waveset as its length in frames, and its value at each phase.
type Cycle = (f64, Box<dyn Fn(f64) -> f64>);

fn cycle(frames: f64, value: impl Fn(f64) -> f64 + 'static) -> Cycle {
    (frames, Box::new(value))
}

/// The sine cycles that the test sample is made of, each with its own length and height.
const SHAPES: [(f64, f64); 6] =
    [(300.3, 0.5), (411.6, 0.3), (250.9, 0.7), (380.2, 0.4), (333.3, 0.6), (470.7, 0.2)];

fn wave(index: usize, phase: f64) -> f64 {
    SHAPES[index].1 * (TAU * phase).sin()
}

fn plain(index: usize) -> Cycle {
    cycle(SHAPES[index].0, move |phase| wave(index, phase))
}

fn concatenate(cycles: impl IntoIterator<Item = Cycle>) -> Sound {
    let mut samples = Vec::new();
    let mut start = 0.0;
    for (frames, value) in cycles {
        while (samples.len() as f64) < start + frames - 1e-6 {
            samples.push(value((samples.len() as f64 - start) / frames) as f32);
        }
        start += frames;
    }
    Sound::mono(samples, 48_000.0)
}

fn player(sample: &Sound, settings: &str) -> Take {
    Take::of("study/waveset").with_part("waveset", settings).sample("waveset.sample", sample).hit("waveset")
}

#[track_caller]
fn assert_gives(settings: &str, cycles: impl IntoIterator<Item = Cycle>) {
    // The second sample's wavesets have a third harmonic.
    let second = concatenate((0..9).map(|_| cycle(200.0, bumpy)));
    let expected = concatenate(cycles);
    let played = player(&concatenate((0..6).map(plain)), settings)
        .sample("waveset.second_sample", &second)
        .render(0.5);
    let end = played.left.iter().rposition(|sample| *sample != 0.0).unwrap();
    // Where the slope changes at a crossing, the crossing is found a little off, which the contour magnifies.
    let tolerance = if settings.contains("contour") { 0.02 } else { 0.01 };
    let errors = played.left.iter().zip(&expected.left).filter(|(a, b)| (*a - *b).abs() > tolerance).count();
    // A form that jumps may do so a sample early or late.
    assert!(
        errors <= if settings.contains("inversion") { 12 } else { 0 },
        "{settings}: {errors} samples are wrong"
    );
    assert!(end < expected.left.len() + 2, "{settings}: it goes on too long");
}

fn bumpy(phase: f64) -> f64 {
    0.5 * (TAU * phase).sin() - 0.1 * (3.0 * TAU * phase).sin()
}

fn each(value: impl Fn(usize, f64) -> f64 + Copy + 'static) -> impl Iterator<Item = Cycle> {
    (0..6).map(move |index| cycle(SHAPES[index].0, move |phase| value(index, phase)))
}

#[test]
fn the_study_gives_back_its_sample() {
    let mut random = crate::dsp::Random::new(1);
    let [left, right] = [(); 2].map(|()| (0..30_000).map(|_| 1.2 * random.bipolar()).collect());
    for sample in [
        Sound { left, right, rate: 48_000.0 },
        Take::of("init").hit("snare").hit_at(0.2, "ride", 99).render(0.6),
    ] {
        assert!(player(&sample, "").render(0.7).minus(&sample).rms_db() < sample.rms_db() - 100.0);
    }
    let resampled = player(&Sound::at_rate(44_100.0, 0.5, tone(997.0)), "").render(0.5);
    assert!(db(resampled.minus(&Sound::of(0.5, tone(997.0))).during(0.01..0.49).peak()) < -80.0);
}

#[test]
fn four_repeats_are_four_times_as_long_at_the_same_pitch() {
    let sound = player(&Sound::of(0.5, tone(441.3)), "repeats=4").render(2.5);
    assert_near(sound.seconds_to_fall(40.0), 2.0, 0.001);
    assert!(sound.during(0.1..1.9).windowed_spectrum().off_harmonics_db(441.3, 3.0) < -70.0);
    assert_near(sound.pitch_at(1.0), 441.3, 0.05);
}

#[test]
fn groups_gaps_and_the_stretch_to_play() {
    assert_gives("group=2 repeats=2", [0, 1, 0, 1, 2, 3, 2, 3, 4, 5, 4, 5].map(plain));
    assert_gives("gap=0.5", (0..6).flat_map(|index| [plain(index), cycle(0.5 * SHAPES[index].0, |_| 0.0)]));
    assert_gives("start=0.2 end=0.5", [1, 2, 3].map(plain));
}

#[test]
fn the_contour_flattens_or_inverts_the_pitch() {
    let with_length = |frames: fn(f64) -> f64| {
        (0..6).map(move |index| cycle(frames(SHAPES[index].0), move |phase| wave(index, phase)))
    };
    assert_gives("contour=0 contour_centre=120", with_length(|_| 400.0));
    assert_gives("contour=-1 contour_centre=120", with_length(|frames| 400.0 * 400.0 / frames));
}

#[test]
fn transposition_slows_every_nth() {
    assert_gives(
        "transform=transposition factor=3",
        [0, 3].map(|index| cycle(3.0 * SHAPES[index].0, move |phase| wave(index, phase))),
    );
}

#[test]
fn reversal_plays_each_group_backwards() {
    assert_gives(
        "transform=reversal group=2",
        [1, 0, 3, 2, 5, 4].map(|index| cycle(SHAPES[index].0, move |phase| wave(index, 1.0 - phase))),
    );
}

#[test]
fn inversion_turns_each_half_inside_out() {
    assert_gives(
        "transform=inversion",
        each(|index, phase| SHAPES[index].1.copysign(0.5 - phase) - wave(index, phase)),
    );
}

#[test]
fn omission_silences_m_of_n() {
    assert_gives(
        "transform=omission factor=3 amount=0.67",
        each(|index, phase| if index % 3 == 0 { wave(index, phase) } else { 0.0 }),
    );
}

#[test]
fn shuffling_swaps_neighbours() {
    assert_gives("transform=shuffling", [1, 0, 3, 2, 5, 4].map(plain));
    assert_gives("transform=shuffling factor=4", [3, 2, 1, 0, 5, 4].map(plain));
}

#[test]
fn distortion_raises_to_a_power_and_keeps_the_peak() {
    assert_gives(
        "transform=distortion power=3",
        each(|index, phase| SHAPES[index].1 * (TAU * phase).sin().powi(3)),
    );
}

#[test]
fn substitution_keeps_only_timing_and_level() {
    let sample = concatenate((0..20).map(|_| cycle(240.0, bumpy)));
    let played = player(&sample, "transform=substitution").render(0.1);
    assert!(played.minus(&Sound::of(0.1, |time| 1.2 * tone(200.0)(time))).peak() < 0.002);
    let square = player(&sample, "transform=substitution substitute=square").render(0.1);
    assert_near(square.left[60], 0.6, 0.01);
    assert_near(square.left[140], -0.6, 0.02);
}

#[test]
fn harmonic_distortion_adds_double_and_triple_speed() {
    assert_gives(
        "transform=harmonic_distortion amount=0.5",
        each(|index, phase| {
            (wave(index, phase) + 0.5 * wave(index, 2.0 * phase) + 0.25 * wave(index, 3.0 * phase)) / 1.5
        }),
    );
}

#[test]
fn averaging_blends_neighbours_at_their_mean_length() {
    let mean = |index: usize| {
        cycle(0.5 * (SHAPES[index].0 + SHAPES[index + 1].0), move |phase| {
            0.5 * (wave(index, phase) + wave(index + 1, phase))
        })
    };
    assert_gives("transform=averaging", [0, 0, 2, 2, 4, 4].map(mean));
}

#[test]
fn enveloping_shapes_each_group() {
    assert_gives(
        "transform=enveloping envelope=welch",
        each(|index, phase| 4.0 * phase * (1.0 - phase) * wave(index, phase)),
    );
}

#[test]
fn transfer_takes_timing_from_one_sample_and_form_from_the_other() {
    assert_gives("transform=transfer", each(|index, phase| SHAPES[index].1 * bumpy(phase) / 0.6));
}

#[test]
fn interleaving_alternates_the_two_samples() {
    assert_gives(
        "transform=interleaving",
        (0..6).flat_map(|index| [plain(index), cycle(200.0, bumpy)]).take(11),
    );
}

#[test]
fn time_stretching_repeats_each() {
    assert_gives("transform=time_stretching factor=3", (0..18).map(|index| plain(index / 3)));
}

#[test]
fn interpolation_morphs_each_into_the_next() {
    let step = |count: usize| {
        let from = count / 2;
        let to = (count / 2 + 1).min(5);
        let half = (count % 2) as f64;
        let blend = |a: f64, b: f64, share: f64| a + (b - a) * share;
        cycle(blend(SHAPES[from].0, SHAPES[to].0, half / 2.0), move |phase| {
            blend(wave(from, phase), wave(to, phase), (half + phase) / 2.0)
        })
    };
    assert_gives("transform=interpolation", (0..12).map(step));
}

#[test]
fn shrinking_keeps_every_nth() {
    assert_gives("transform=shrinking", [0, 2, 4].map(plain));
}
