//! The pulsar's train, convolved with a sample.

use super::measure::{Sound, assert_near};
use super::take::Take;
use crate::dsp::Random;
use crate::engine::{Action, Notes};

fn train(impulse: &Sound) -> Take {
    let take = Take::of("study/pulsar")
        .set("master.ceiling", false)
        .with_part("pulsar", "fundamental=7 release=0.01");
    take.sample("pulsar.impulse", impulse).hit_at(0.003, "pulsar", 127).at(0.5, Action::NoteOff(Notes::ALL))
}

fn noise(seconds: f64) -> Sound {
    let mut random = Random::new(1);
    Sound::mono((0..(seconds * 48e3) as usize).map(|_| 0.3 * random.bipolar()).collect(), 48e3)
}

#[test]
fn it_is_the_true_convolution_with_no_latency_and_its_whole_tail() {
    // Echoes in the direct part, and on each side of every kind of join between partitions.
    let echoes = [
        (0, 0.3),
        (63, -0.2),
        (64, 0.25),
        (700, 0.1),
        (1_023, 0.3),
        (1_024, -0.3),
        (2_048, 0.2),
        (3_071, 0.2),
        (40_000, 0.4),
    ];
    let mut impulse = Sound::of(0.9, |_| 0.0);
    for (frame, gain) in echoes {
        impulse.left[frame] = gain;
        impulse.right[frame + 5] = -gain;
    }
    let (dry, wet) = (train(&impulse).render(2.0), train(&impulse).set("pulsar.convolution", 1));
    let gain = echoes.iter().map(|(_, gain)| gain * gain).sum::<f32>().sqrt().recip();
    let convolved = |side: &[f32], delay: usize, sign: f32| -> Vec<f32> {
        let echo = |frame: usize, (late, level): (usize, f32)| {
            frame.checked_sub(late + delay).map_or(0.0, |at| level * side[at])
        };
        (0..side.len())
            .map(|frame| sign * gain * echoes.map(|own| echo(frame, own)).iter().sum::<f32>())
            .collect()
    };
    let expected =
        Sound { left: convolved(&dry.left, 0, 1.0), right: convolved(&dry.right, 5, -1.0), rate: 48e3 };
    let sound = wet.render(2.0);
    assert!(expected.during(1.2..1.4).peak() > 0.1 && sound.minus(&expected).peak() < 1e-5);
    assert!(sound.during(1.9..2.0).peak() == 0.0 && wet.blocks(&[1, 17, 700]).render(2.0) == sound);
}

#[test]
fn its_level_depends_on_neither_the_impulse_nor_the_rate() {
    let level = |take: Take| take.render(5.0).rms_db();
    let dry = level(train(&noise(0.1)));
    for (seconds, rate) in [(0.1, 48e3), (2.0, 96e3), (2.0, 22_050.0), (20.0, 44_100.0)] {
        assert_near(level(train(&noise(seconds)).set("pulsar.convolution", 1).rate(rate)), dry, 2.0);
    }
    assert_near(level(train(&noise(0.5)).set("pulsar.convolution", 0.5)), dry, 1.5);
}

#[test]
fn a_new_impulse_and_all_sound_off_fade_the_tail() {
    let take = train(&noise(3.0)).set("pulsar.convolution", 1);
    assert!(take.render(1.0).during(0.9..1.0).peak() > 1e-3);
    let swap = Some((0.7, take.clone().sample("pulsar.impulse", &noise(0.2)).assets));
    for take in [take.clone().controller(0.7, 120, 0), Take { swap, ..take }] {
        let sound = take.render(1.0);
        assert!(sound.during(0.7..0.705).peak() > 1e-3 && sound.during(0.75..1.0).peak() == 0.0);
    }
}
