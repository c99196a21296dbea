//! The audio thread's promises. Every render of a `Take` runs under the allocation guard.

use super::take::{Take, every_model, guarded};
use crate::dsp::{Random, Stereo};
use crate::engine::{Action, Engine, Event, Notes, Outputs, Transport};
use crate::kit::{PARTS, Patch, catalog};
use crate::preset::default_assets;

#[test]
#[should_panic(expected = "the audio thread used the heap")]
fn the_guard_fires_on_an_allocation_inside_process() {
    let mut engine = Engine::new(48_000.0, Patch::default(), default_assets().into());
    let [mut left, mut right] = [[0.0; 16]; 2];
    let allocating = std::iter::once_with(|| {
        let velocity = *std::hint::black_box(Box::new(1.0));
        Event { frame: 0, action: Action::Strike { part: 0, velocity } }
    });
    guarded(|| {
        engine.process(
            allocating,
            &Transport::default(),
            &mut Outputs::new(Stereo::new(&mut left, &mut right)),
        )
    });
}

/// A position along a control; one in three is an end.
fn position(random: &mut Random) -> f32 {
    (1.5 * random.unit() - 0.25).clamp(0.0, 1.0)
}

/// Random notes and controllers while random parameters jump.
pub fn storm(seed: u64, seconds: f64) -> Take {
    let mut random = Random::new(seed);
    let mut take = Take::of("init");
    for _ in 0..(3_000.0 * seconds) as usize {
        let mut below = |count: usize| (random.unit() * count as f32) as usize;
        let channel = below(16) as u8;
        let key = below(128) as u8;
        let param = below(catalog().host_params().len());
        let part = below(PARTS.len());
        let kind = below(60);
        let value = position(&mut random);
        let control = &catalog().params[param].control;
        let action = match kind {
            0 => Action::note_on(channel, key, value),
            1 => Action::Strike { part, velocity: value },
            2 => Action::NoteOff(Notes { key: Some(key), ..Notes::ALL }),
            3 => Action::Pressure(Notes::on(channel, key), value),
            4 => Action::Choke(Notes::on(channel, key)),
            5 => Action::Controller { channel, number: if key < 64 { 4 } else { key }, value },
            6 => Action::Bend { channel, value: 2.0 * value - 1.0 },
            7 => Action::Controller { channel, number: 64, value },
            _ if control.key == "ceiling" || control.key == "solo" => continue,
            _ => Action::Set { param, value: control.value_at(value) },
        };
        take = take.at(seconds * f64::from(random.unit()), action);
    }
    take
}

#[test]
fn every_voice_plays_while_every_control_moves() {
    for (seed, (take, part, label)) in every_model().enumerate() {
        let mut random = Random::new(seed as u64);
        let mut take = take.rate([48_000.0, 22_050.0, 192_000.0][seed % 3]);
        for step in 0..40 {
            let seconds = 0.013 * f64::from(step);
            take = take.hit_at(seconds, part, 127);
            for (param, declared) in catalog()
                .host_params()
                .iter()
                .enumerate()
                .filter(|(_, param)| param.id != format!("{part}.model"))
            {
                take = take.at(
                    seconds + 0.005,
                    Action::Set { param, value: declared.control.value_at(position(&mut random)) },
                );
            }
        }
        let peak = take.render_outputs(0.6).iter().map(|sound| sound.peak()).fold(0.0, f32::max);
        assert!(peak > 0.0 && peak.is_finite(), "{label}");
    }
}

#[test]
fn a_storm_stays_under_the_ceiling_at_any_rate() {
    for (seed, rate) in [8_000.0, 22_050.0, 44_100.0, 48_000.0, 96_000.0, 192_000.0].into_iter().enumerate() {
        let peak = storm(seed as u64, 4.0)
            .rate(rate)
            .render_outputs(4.0)
            .iter()
            .map(|sound| sound.peak())
            .fold(0.0, f32::max);
        assert!(peak > 0.1 && peak < 1.0, "{peak} at {rate} Hz");
    }
}

#[test]
fn a_thousand_notes_in_one_block_play_and_end() {
    let take = (0..1_000).fold(Take::dry(), |take, i| take.note(f64::from(i) * 1e-5, 35 + (i % 47) as u8));
    let sound = take.render(40.0);
    assert!(sound.peak() > 0.5 && sound.peak() < 1.0);
    assert_eq!(sound.during(39.5..40.0).peak(), 0.0);
}

#[test]
fn values_that_are_not_numbers_are_ignored() {
    let take = Take::of("init").hit("open_hat");
    let param = catalog().find("open_hat.level").unwrap();
    let poisoned = [f32::NAN, f32::INFINITY].into_iter().fold(take.clone(), |take, value| {
        take.at(0.01, Action::Set { param, value })
            .at(0.01, Action::note_on(0, 36, value))
            .at(0.01, Action::Controller { channel: 0, number: 4, value })
    });
    assert!(poisoned.render(0.2) == take.render(0.2));
}

#[test]
fn a_reset_engine_plays_as_a_new_one_without_allocating() {
    let mut engine = Engine::new(48_000.0, Patch::default(), default_assets().into());
    let mut play = || {
        let [mut left, mut right] = [vec![0.0; 4_800], vec![0.0; 4_800]];
        let hits = (0..PARTS.len())
            .map(|part| Event { frame: part, action: Action::Strike { part, velocity: 0.8 } });
        let pedal = Event { frame: 2_000, action: Action::Controller { channel: 0, number: 4, value: 1.0 } };
        guarded(|| {
            engine.process(
                hits.chain([pedal]),
                &Transport::default(),
                &mut Outputs::new(Stereo::new(&mut left, &mut right)),
            );
            engine.reset();
        });
        left
    };
    assert!(play() == play());
}
