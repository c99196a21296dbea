//! The plugin in a host that does all that CLAP allows, and some that it does not.

use std::sync::atomic::{AtomicUsize, Ordering};

use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::utils::BeatTime;

use super::dice::{Dice, for_each_case};
use super::host::{Host, Player, Send, playing_at};
use super::{KICK, peak, state_of, state_with_a_lost_file};

const ALL_SOUND_OFF: u8 = 120;

fn transport(dice: &mut Dice, seconds: &mut f64) -> TransportEvent {
    if dice.one_in(20) {
        *seconds = f64::from(dice.unit()) * dice.pick(&[-8.0, 8.0, 1e5]);
    }
    let mut event = playing_at(*seconds);
    let tempo = if dice.one_in(10) { dice.pick(&[20.0, 120.1, 999.0]) } else { event.tempo };
    event.tempo = dice.spoil(tempo);
    if dice.one_in(10) {
        event.flags = TransportFlags::from_bits_truncate(dice.below(256) as u32);
        event.loop_end_beats = BeatTime::from_float(2.0 * *seconds + f64::from(dice.position()));
        event.time_signature_numerator = dice.pick(&[0, 3, 7]);
        event.time_signature_denominator = dice.pick(&[0, 4, 8]);
    }
    event
}

#[test]
fn whatever_a_host_sends_stays_under_the_ceiling_and_ends_in_silence() {
    let states = ["groove/microscope", "groove/landing", "groove/live-cloud", "init"].map(state_of);
    let mut heard = 0;
    for_each_case(6, |dice| {
        let mut host = Host::new();
        assert!(host.load(&dice.pick(&states)));
        let params: Vec<_> =
            host.all_params().into_iter().filter(|param| param.name != "Master Ceiling").collect();
        let mut seconds = 0.0;
        let mut loudest = 0.0_f32;
        for _activation in 0..3 {
            host.rate = dice.rate();
            host.block = dice.pick(&[1, 64, 500, 4_096]);
            let mut player = Player::start(&mut host);
            for _ in 0..100 {
                let frames = dice.block(host.block).min(host.block);
                let event = |dice: &mut Dice| {
                    let param = dice.pick(&params);
                    let [status, first, second] = [112, 128, 128].map(|n| dice.below(n) as u8);
                    let (position, velocity) = (f64::from(dice.position()), f64::from(dice.position()));
                    match dice.below(8) {
                        0 => Send::Strike(35 + dice.below(60) as u16, dice.spoil(velocity)),
                        1 => Send::Midi([0x80 + status, first, second]),
                        2 => Send::Choke(first.into()),
                        _ => Send::Param(param.id, dice.spoil(param.max_value * position)),
                    }
                };
                let mut events: Vec<_> =
                    (0..dice.below(16)).map(|_| (dice.below(frames.max(1)), event(dice))).collect();
                events.sort_by_key(|(frame, _)| *frame);
                let level = peak(player.play(frames, &events, &transport(dice, &mut seconds)).samples);
                assert!(level < 0.99);
                loudest = loudest.max(level);
                seconds += frames as f64 / host.rate;
            }
            let stop = (0..16).map(|channel| Send::Midi([0xb0 + channel, ALL_SOUND_OFF, 0]));
            // These controls keep a sound going by themselves, or count the time.
            let noises = ["Snare", "Closed Hat", "Open Hat", "Perc"]
                .map(|part| host.setting(&format!("{part} Noise Source"), "own"));
            let switches = ["Sequencer On", "Cloud Drone"].map(|name| host.setting(name, "off"));
            let stop: Vec<_> = switches.into_iter().chain(noises).chain(stop).map(|send| (0, send)).collect();
            player.play(1, &stop, &playing_at(0.0));
            // A sequencer's last notes are let go rather than cut, and a release can be 30 s long.
            let blocks = (120.0 * host.rate) as usize / host.block;
            assert!((0..blocks).any(|_| player.play(host.block, &[], &playing_at(0.0)).is_asleep));
            assert_eq!(peak(player.play(host.block, &[], &playing_at(0.0)).samples), 0.0);
            player.stop(&mut host);
        }
        let state = host.save();
        assert!(Host::new().load(&state));
        heard += usize::from(loudest > 0.01);
    });
    assert!(heard >= 4, "only {heard} cases made a sound");
}

#[test]
fn values_that_are_not_numbers_change_neither_the_sound_nor_the_project() {
    let mut host = Host::new();
    assert!(host.load(&state_of("kick/punch")));
    let state = host.save();
    let sound = host.play(2_000, &[(0, KICK)]);
    let params = host.all_params();
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let spoilt = params.iter().map(|param| Send::Param(param.id, value)).chain([Send::Strike(38, value)]);
        let events: Vec<_> = [(0, KICK)].into_iter().chain(spoilt.map(|send| (100, send))).collect();
        assert!(host.play(2_000, &events) == sound && host.save() == state, "{value}");
    }
}

#[test]
fn the_main_thread_loads_and_saves_while_the_audio_thread_plays() {
    let states = [state_of("groove/live-cloud"), state_with_a_lost_file(), state_of("groove/microscope")];
    let mut host = Host::new();
    let loads = AtomicUsize::new(0);
    let mut player = Player::start(&mut host);
    std::thread::scope(|scope| {
        let audio = scope.spawn(|| {
            let blocks = (0..).take_while(|&block| block < 100 || loads.load(Ordering::Relaxed) < 60);
            let play = |block: u16| {
                let note = [(0, Send::Note(88 + block % 7))];
                peak(player.play(128, &note, &playing_at(f64::from(block) / 375.0)).samples)
            };
            blocks.take(60_000).map(play).fold(0.0, f32::max)
        });
        for state in states.iter().cycle().take(60) {
            loads.fetch_add(1, Ordering::Relaxed);
            assert!(host.load(state) && host.save() == *state);
        }
        assert!((0.05..0.99).contains(&audio.join().unwrap()));
    });
    player.stop(&mut host);
}

#[test]
fn thirty_two_instances_share_a_process_and_keep_to_themselves() {
    let states = ["groove/house", "groove/electro"].map(state_of);
    let start = |index: usize| {
        let mut host = Host::new();
        assert!(host.load(&states[index % 2]));
        (Player::start(&mut host), host)
    };
    let block = |player: &mut Player, block: u32| {
        player.play(512, &[], &playing_at(f64::from(512 * block) / 48_000.0)).samples.to_vec()
    };
    let alone = [0, 1].map(|index| {
        let (mut player, mut host) = start(index);
        let audio: Vec<_> = (0..40).map(|number| block(&mut player, number)).collect();
        player.stop(&mut host);
        audio
    });
    assert!(alone[0] != alone[1]);
    let (mut players, mut hosts): (Vec<_>, Vec<_>) = (0..32).map(start).unzip();
    std::thread::scope(|scope| {
        for players in players.chunks_mut(8) {
            scope.spawn(|| {
                for number in 0..40 {
                    for (index, player) in players.iter_mut().enumerate() {
                        assert!(block(player, number) == alone[index % 2][number as usize]);
                    }
                }
            });
        }
    });
    players.into_iter().zip(&mut hosts).for_each(|(player, host)| player.stop(host));
}

#[test]
fn the_sequencers_notes_keep_their_frames_in_any_blocks_even_if_the_host_rounds_its_beats() {
    for_each_case(3, |dice| {
        let mut host = Host::new();
        assert!(host.load(&state_of("groove/polymeter")));
        let midi_out = [(0, host.setting("Sequencer MIDI Out", "on"))];
        let mut player = Player::start(&mut host);
        let mut start = 0;
        let mut kicks = Vec::new();
        while start < 90_000 {
            let frames = dice.block(host.block).max(usize::from(start == 0));
            // The beat is rounded as Ardour rounds it.
            let mut transport = playing_at(start as f64 / host.rate);
            transport.song_pos_beats =
                BeatTime::from_float((transport.song_pos_beats.to_float() * 1_920.0).round() / 1_920.0);
            let notes = player.play(frames, &midi_out, &transport).notes;
            kicks
                .extend(notes.iter().filter(|(_, key)| *key == 36).map(|(frame, _)| start + *frame as usize));
            start += frames;
        }
        player.stop(&mut host);
        assert_eq!(kicks, [0, 24_000, 48_000, 72_000]);
    });
}

#[test]
fn a_thousand_notes_in_one_block_all_arrive() {
    let flood = (0..999).map(|index| (index / 2, Send::Note(35 + index as u16 % 24)));
    let mut host = Host::new();
    let own_output = (0, host.setting("Pulsar Output", "3"));
    let events: Vec<_> = [own_output].into_iter().chain(flood).chain([(511, Send::Note(92))]).collect();
    let outputs = host.play(4_800, &events);
    assert!((0.5..0.99).contains(&peak(&outputs[0][0])) && peak(&outputs[3][0]) > 0.01);
}

#[test]
fn a_parameter_past_the_end_is_refused() {
    let mut host = Host::new();
    let params = host.params();
    let plugin = host.instance.plugin_handle();
    let mut buffer = clack_extensions::params::ParamInfoBuffer::new();
    assert!(params.get_info(&plugin, params.count(&plugin), &mut buffer).is_none());
}

#[test]
fn an_empty_system_exclusive_message_costs_no_note() {
    let outputs = Host::new().play(512, &[(0, Send::EmptySysex), (0, Send::Note(36))]);
    assert!((0.01..1.0).contains(&peak(&outputs[0][0])));
}
