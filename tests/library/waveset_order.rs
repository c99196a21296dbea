//! Which wavesets are played, in what order, how often and where.

use std::f64::consts::TAU;

use super::measure::{Sound, assert_near};
use super::take::Take;

const COUNT: usize = 60;

/// Each cycle can be told by its length. Every third cycle is soft.
fn frames_of(index: usize) -> usize {
    200 + 4 * index
}

fn player(settings: &str) -> Take {
    let cycle = |index: usize| {
        let frames = frames_of(index);
        let peak = if index.is_multiple_of(3) { 0.05 } else { 0.5 };
        (0..frames).map(move |frame| (peak * (TAU * frame as f64 / frames as f64).sin()) as f32)
    };
    let sample = Sound::mono((0..COUNT).flat_map(cycle).collect(), 48e3);
    Take::of("study/waveset").sample("waveset.sample", &sample).with_part("waveset", settings).hit("waveset")
}

/// The start and the number of each cycle, which is told by the length of its first half.
fn cycles(sound: &Sound) -> Vec<(usize, usize)> {
    let mut start = 0;
    let mut cycles = Vec::new();
    for run in sound.left.chunk_by(|a, b| (*a > 2e-4) == (*b > 2e-4)) {
        if run[0] > 2e-4 && run.len() >= 98 {
            cycles.push((start, (run.len() + 2 - 100) / 2));
        }
        start += run.len();
    }
    cycles
}

fn order(settings: &str) -> Vec<usize> {
    cycles(&player(settings).render(3.0)).into_iter().map(|(_, index)| index).collect()
}

#[test]
fn shuffle_takes_each_group_from_near_its_place_or_from_anywhere() {
    assert_eq!(order(""), Vec::from_iter(0..COUNT));
    let distances = |shuffle: u32| {
        Vec::from_iter(
            order(&format!("shuffle={shuffle}"))
                .iter()
                .enumerate()
                .map(|(place, index)| place.abs_diff(*index)),
        )
    };
    let (near, far) = (distances(5), distances(10_000));
    assert_eq!((near.len(), far.len(), near.iter().max()), (COUNT, COUNT, Some(&5)));
    assert_near(far.iter().sum::<usize>() as f32 / COUNT as f32, COUNT as f32 / 3.0, 5.0);
    assert_eq!(order("shuffle=5"), order("shuffle=5"));
}

#[test]
fn repeats_and_gaps_differ_within_their_spreads() {
    let order = order("repeats=4 repeats_spread=1");
    let repeats: Vec<_> = order.chunk_by(|a, b| a == b).map(<[usize]>::len).collect();
    assert_eq!((repeats.len(), repeats.iter().min(), repeats.iter().max()), (COUNT, Some(&2), Some(&8)));

    let cycles = cycles(&player("gap=2 gap_spread=1").render(3.0));
    let gaps =
        cycles.windows(2).map(|pair| (pair[1].0 - pair[0].0) as f32 / frames_of(pair[0].1) as f32 - 1.0);
    let (min_gap, max_gap) =
        gaps.fold((9.0f32, 0.0f32), |(min_gap, max_gap), gap| (min_gap.min(gap), max_gap.max(gap)));
    assert!((0.98..1.2).contains(&min_gap) && (3.4..4.02).contains(&max_gap), "{min_gap} to {max_gap}");
}

#[test]
fn each_group_has_a_pan_of_its_own() {
    let sound = player("pan_spread=0.5").render(0.5);
    let balances: Vec<_> = cycles(&sound)
        .iter()
        .map(|&(start, index)| {
            let at = |frame: usize| 20.0 * (sound.right[start + frame] / sound.left[start + frame]).log10();
            assert_near(at(50), at(frames_of(index) - 50), 0.01);
            at(50)
        })
        .collect();
    assert!(balances.iter().all(|balance| balance.abs() < 7.7));
    assert!(balances.iter().any(|&balance| balance > 5.0) && balances.iter().any(|&balance| balance < -5.0));
    assert_near(sound.rms_db(), player("").render(0.5).rms_db(), 0.01);
}

#[test]
fn groups_are_chosen_by_length_and_level_and_the_rest_take_no_time() {
    let seconds = |frames: f32| frames / 48e3;
    let lengths = format!("shortest={} longest={}", seconds(238.0), seconds(282.0));
    assert_eq!(order(&lengths), Vec::from_iter(10..=20));
    assert_eq!(order("loudest=-20"), Vec::from_iter((0..COUNT).step_by(3)));
    assert_eq!(order(&format!("{lengths} softest=-20")), [10, 11, 13, 14, 16, 17, 19, 20]);
    assert!(
        order(&format!("{lengths} shuffle=1000 looping=on"))[..99]
            .iter()
            .all(|index| (10..=20).contains(index))
    );
    assert!(player(&lengths).render(0.01).first_sounding_frame() < Some(3));
    assert_eq!(player("softest=-1 looping=on").render(0.2).peak(), 0.0);
}

#[test]
fn the_waveset_at_the_start_turns_into_the_one_at_the_end() {
    for (ends, hz) in [
        ("start=0.015 end=1", [48e3 / 204.0, 48e3 / 436.0]),
        ("start=1 end=0.015", [48e3 / 436.0, 48e3 / 204.0]),
    ] {
        let take = player(&format!("transform=interpolation interpolate=start_to_end morph_time=2 {ends}"));
        let sound = take.render(3.0);
        assert_near(sound.seconds_to_fall(60.0), 2.0, 0.02);
        assert_near(sound.pitch_at(0.01), hz[0], 2.0);
        assert_near(sound.pitch_at(sound.seconds_to_fall(60.0) - 0.01), hz[1], 4.0);
        let steps = sound.during(0.0..1.98).pitch_path();
        assert!(steps.windows(2).all(|pair| (pair[1].1 - pair[0].1).abs() < 2.0));
        assert_near(take.set("waveset.looping", true).render(2.1).pitch_at(2.03), hz[0], 7.0);
    }
}
