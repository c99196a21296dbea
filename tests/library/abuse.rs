//! The engine under random sounds, notes, transports and blocks.

use std::sync::Arc;

use super::arbitrary;
use super::dice::{Dice, for_each_case};
use super::measure::{Sound, tone};
use super::take::{Take, guarded};
use crate::dsp::Stereo;
use crate::engine::{Action, Engine, Event, NoteControl, Notes, Outputs, Position, Transport};
use crate::kit::{Assets, PARTS, RouteTable, catalog};
use crate::preset::{Preset, SampleFile};

const MAX_FRAMES: usize = 2_048;

fn action(dice: &mut Dice) -> Action {
    let channel = if dice.one_in(2) { 9 } else { dice.below(16) as u8 };
    let key = dice.below(128) as u8;
    let param = if dice.one_in(4) {
        dice.below(catalog().params.len())
    } else {
        dice.below(catalog().host_params().len())
    };
    let position = dice.position();
    let control = &catalog().params[param].control;
    let value = dice.spoil(position.into()) as f32;
    match dice.below(24) {
        0 | 1 => Action::note_on(channel, key, value),
        2 | 3 => Action::Strike { part: dice.below(PARTS.len() + 1), velocity: value },
        4 => Action::NoteOff(Notes { key: dice.one_in(2).then_some(key), ..Notes::ALL }),
        5 => Action::Pressure(Notes::on(channel, key), value),
        6 => Action::Choke(Notes::on(channel, key)),
        7 => Action::Controller { channel, number: dice.pick(&[4, 4, 64, 64, key]), value },
        8 => Action::Bend { channel, value: 2.0 * value - 1.0 },
        9 => Action::ChannelPressure { channel, value },
        10 | 11 => {
            let controls = [
                NoteControl::Volume,
                NoteControl::Pan,
                NoteControl::Tuning,
                NoteControl::Vibrato,
                NoteControl::Timbre,
            ];
            Action::Expression(Notes::ALL, dice.pick(&controls), value * dice.pick(&[1.0, -200.0, 200.0]))
        }
        12 => Action::Controller {
            channel: dice.pick(&[0, 15]),
            number: dice.pick(&[1, 6, 74, 100, 101, 121]),
            value: dice.pick(&[0.0, 6.0 / 127.0]),
        },
        _ if control.key == "ceiling" => Action::ReleaseAtNaturalLength,
        _ => Action::Set { param, value: dice.spoil(control.value_at(position).into()) as f32 },
    }
}

/// Advances the transport. It mostly plays on, but also stops, seeks, loops, and changes its tempo and its metre.
fn advance_transport(transport: &mut Transport, frames: usize, rate: f64, dice: &mut Dice) -> Transport {
    if let Some(position) = &mut transport.position {
        position.frame += frames as i64;
        position.beat += frames as f64 * transport.beats_per_minute / 60.0 / rate;
    }
    let beat = f64::from(dice.unit()) * dice.pick(&[-16.0, 8.0, 8.0, 1e6]);
    match dice.below(60) {
        0 => transport.position = None,
        1..4 => {
            transport.position =
                Some(Position { frame: (beat * rate / 2.0) as i64, beat, bar_line: 0.0, bar: 0 })
        }
        4 => transport.beats_per_minute = dice.pick(&[1.0, 60.0, 120.1, 174.0, 999.0]),
        5 => transport.beats_per_bar = Some(dice.pick(&[0.0625, 3.0, 3.5, 4.0, 99.0])),
        6 => {
            transport.loop_beats =
                transport.position.map(|at| [at.beat, at.beat + f64::from(dice.position())])
        }
        _ => {}
    }
    Transport {
        position: transport.position.map(|at| Position {
            beat: dice.spoil(at.beat),
            bar_line: dice.spoil(0.0),
            ..at
        }),
        beats_per_minute: dice.spoil(transport.beats_per_minute),
        beats_per_bar: transport.beats_per_bar.map(|beats| dice.spoil(beats)),
        loop_beats: transport.loop_beats.map(|loop_beats| loop_beats.map(|beat| dice.spoil(beat))),
    }
}

/// Plays a block under the allocation guard, and returns its peak, which must be under the ceiling.
pub fn play(
    engine: &mut Engine,
    frames: usize,
    events: impl IntoIterator<Item = Event>,
    transport: &Transport,
) -> f32 {
    let [mut left, mut right] = [[f32::NAN; MAX_FRAMES]; 2];
    let mut outputs = Outputs::new(Stereo::new(&mut left[..frames], &mut right));
    guarded(|| engine.process(events, transport, &mut outputs));
    assert!(outputs.main.is_within(0.99) && outputs.runaways == 0, "{} notes ran away", outputs.runaways);
    outputs.main.peaks().into_iter().fold(0.0, f32::max)
}

pub fn playable(dice: &mut Dice) -> Preset {
    let mut preset = if dice.one_in(2) { arbitrary::kit(dice) } else { arbitrary::preset(dice) };
    let take = Take { patch: preset.patch, ..Take::of("init") };
    preset.patch =
        take.set("master.ceiling", "on").set("master.level", 12).set("sequencer.on", !dice.one_in(4)).patch;
    for file in preset.samples.values_mut() {
        *file = SampleFile::new(&file.path, Some(include_bytes!("../fixtures/tone.flac")[..].into()));
    }
    preset
}

/// A short value, for a control that can make a sound ring for minutes.
fn shortened(param: usize) -> Option<f32> {
    match catalog().control(param).key {
        "on" | "drone" | "attack" | "build" | "cloud_send" | "reverb_predelay" | "tone_resonance"
        | "delay_feedback" => Some(0.0),
        "decay" | "release" | "fade" | "snap_decay" | "spring_decay" | "ring" => Some(0.1),
        "fit_decay" | "reverb_decay" | "gated_decay" => Some(0.1),
        _ => None,
    }
}

/// Ends the notes as a player would, and shortens their tails. The pitch is put back, since a one-shot sample that is
/// bent down by ten octaves plays for a thousand times as long.
fn last_events() -> Vec<Event> {
    let pedals = (0..16).map(|channel| Action::Controller { channel, number: 64, value: 0.0 });
    let wheels = (0..16).map(|channel| Action::Bend { channel, value: 0.0 });
    let tails =
        (0..catalog().params.len()).filter_map(|param| Some(Action::Set { param, value: shortened(param)? }));
    pedals
        .chain(wheels)
        .chain([Action::Expression(Notes::ALL, NoteControl::Tuning, 0.0), Action::NoteOff(Notes::ALL)])
        .chain(tails)
        .map(|action| Event { frame: 0, action })
        .collect()
}

#[test]
fn whatever_is_played_stays_under_the_ceiling_and_ends_in_silence() {
    let mut heard = 0;
    for_each_case(24, |dice| {
        let rate = dice.rate();
        let preset = playable(dice);
        let assets = Arc::new(preset.assets().0);
        let mut engine = Engine::new(rate as f32, preset.patch.clone(), Arc::clone(&assets));
        let mut transport = Transport::default();
        let mut frames = 0;
        let mut peak = 0.0_f32;
        for _ in 0..120 {
            let sent = advance_transport(&mut transport, frames, rate, dice);
            frames = dice.block(MAX_FRAMES);
            let event = |dice: &mut Dice| Event { frame: dice.below(frames + 2), action: action(dice) };
            let mut events: Vec<_> = (0..dice.below(12)).map(|_| event(dice)).collect();
            events.sort_by_key(|event| event.frame);
            if dice.one_in(100) {
                guarded(|| engine.reset());
            }
            peak = peak.max(play(&mut engine, frames, events.iter().copied(), &sent));
        }
        heard += usize::from(peak > 0.01);

        // Routes would lengthen the tails again.
        let shorter = Arc::new(Assets { routes: RouteTable::default(), ..Assets::clone(&assets) });
        guarded(|| engine.replace_assets(Arc::clone(&shorter)));
        play(&mut engine, 1, last_events().iter().copied(), &Transport::default());
        // A hit keeps what its lanes gave it, and that can be a cymbal that rings for four minutes.
        let blocks = (0..(900.0 * rate) as usize / MAX_FRAMES).take_while(|_| {
            play(&mut engine, MAX_FRAMES, [], &Transport::default());
            !engine.is_silent()
        });
        blocks.for_each(drop);
        assert!(engine.is_silent(), "the sound does not end");
        assert_eq!(play(&mut engine, MAX_FRAMES, [], &Transport::default()), 0.0);
    });
    assert!(heard >= 18, "only {heard} cases made a sound");
}

#[test]
fn a_part_that_goes_non_finite_is_dropped_alone_and_plays_again() {
    // No file can give such a sample, so it stands in for a fault in a voice.
    let faulty = Sound::of(0.3, |seconds| if seconds < 0.1 { 0.0 } else { f64::NAN });
    let band = Take::of("init").hit("crash").hit("snare").set("cloud.source", "live").hit("cloud");
    let band = band.with_part("sampler_a", "reverb_send=1 cloud_send=1 drive=0.5 tone=-0.3");
    let mut take = band.clone().sample("sampler_a.sample", &faulty).hit("sampler_a");
    take.runaways = 1;
    assert!(take.render(1.0).minus(&band.render(1.0)).peak() < 1e-6);

    take.swap = Some((0.4, band.clone().sample("sampler_a.sample", &Sound::of(0.3, tone(440.0))).assets));
    let again = take.hit_at(0.5, "sampler_a", 127).render(1.0).minus(&band.render(1.0));
    assert!((0.05..1.0).contains(&again.during(0.5..1.0).peak()));
}
