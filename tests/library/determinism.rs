use super::realtime::storm;
use super::take::Take;
use crate::kit::PARTS;

/// Every part in turn, then a gap in which the reverb dies away, then every part again.
fn beat() -> Take {
    let hits = [0.0, 8.0]
        .into_iter()
        .flat_map(|start| PARTS.iter().enumerate().map(move |(i, part)| (start + 0.125 * i as f64, part.id)));
    hits.fold(Take::of("init"), |take, (seconds, part)| take.hit_at(seconds, part, 100))
        .controller(3.0, 120, 0)
}

#[test]
fn block_size_changes_no_sample() {
    for (take, seconds) in [(beat(), 9.5), (storm(1, 1.0), 1.5), (storm(2, 1.0).rate(44_100.0), 1.5)] {
        let usual = take.render_outputs(seconds);
        for blocks in [&[1][..], &[17], &[4_096], &[3, 0, 700, 64, 1, 129]] {
            assert!(take.clone().blocks(blocks).render_outputs(seconds) == usual, "blocks of {blocks:?}");
        }
    }
}

#[test]
fn one_seed_repeats_and_another_differs() {
    assert!(beat().render(1.5) == beat().render(1.5));
    for (part, (a, b)) in
        PARTS.iter().zip(beat().render_stems(3.0).iter().zip(beat().set("seed", 2).render_stems(3.0)))
    {
        assert!(a.minus(&b).rms_db() > a.rms_db() - 40.0, "{}", part.id);
    }
}

#[test]
fn two_hits_in_a_run_differ_whether_or_not_the_song_plays() {
    for start_seconds in [Some(0.0), None] {
        for (part, stem) in PARTS.iter().zip((Take { start_seconds, ..beat() }).render_stems(11.0)) {
            let (first, second) = (stem.during(0.0..3.0), stem.during(8.0..11.0));
            // These parts have no noise of their own, so only their level varies, sometimes by little.
            let is_fixed = ["sampler_a", "sampler_b", "pulsar", "waveset"].contains(&part.id);
            assert!(
                first.minus(&second).rms_db() > first.rms_db() - if is_fixed { 60.0 } else { 40.0 },
                "{}",
                part.id
            );
        }
    }
}

#[test]
fn two_hits_on_one_frame_differ() {
    let one = Take::dry().hit("clap").render(0.1);
    let other = Take::dry().hit("clap").hit("clap").render(0.1).minus(&one);
    assert!(other.minus(&one).rms_db() > one.rms_db() - 3.0);
}

#[test]
fn playback_is_the_same_from_any_start_point() {
    let whole = beat().render(10.0).during(7.77..10.0);
    assert!(Take { start_seconds: Some(7.77), ..beat() }.render(2.23) == whole);
}

#[test]
fn a_hit_varies_alike_at_every_sample_rate() {
    let take = Take::dry().set("tom.variation", 1).set("tom.skin", 0);
    for seconds in [0.0625, 0.25, 0.3331] {
        let [a, b] = [44_100.0, 96_000.0].map(|rate| {
            take.clone().hit_at(seconds, "tom", 127).rate(rate).render(1.0).pitch_at(seconds as f32 + 0.3)
        });
        super::measure::assert_near(a, b, 0.05);
    }
}
