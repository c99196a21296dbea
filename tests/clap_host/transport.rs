//! The transport's cases, played on the plugin.

#[path = "../support/transport_cases.rs"]
mod cases;

use std::collections::HashMap;

use cases::{Block, RATE, Sent};
use clack_host::events::event_types::{TransportEvent, TransportFlags};
use clack_host::events::spaces::CoreEventSpace;
use clack_host::utils::{BeatTime, SecondsTime};

use super::host::{Host, Player, Send, playing_at};

fn transport(block: &Block, beat: Option<f64>) -> TransportEvent {
    let [loop_start_beats, loop_end_beats] = block.loop_beats.unwrap_or_default().map(BeatTime::from_float);
    let bar = block.bar_at(beat.unwrap_or(0.0));
    let mut event = TransportEvent {
        song_pos_beats: BeatTime::from_float(beat.unwrap_or(0.0)),
        song_pos_seconds: SecondsTime::from_float(block.song_frame as f64 / RATE),
        bar_start: BeatTime::from_float(bar.line),
        bar_number: bar.number,
        time_signature_numerator: bar.signature[0] as u16,
        time_signature_denominator: bar.signature[1] as u16,
        tempo: block.tempo,
        loop_start_beats,
        loop_end_beats,
        ..playing_at(0.0)
    };
    event.flags.set(TransportFlags::HAS_TIME_SIGNATURE, !block.hides_metre);
    event.flags.set(TransportFlags::IS_PLAYING, beat.is_some());
    event.flags.set(TransportFlags::IS_LOOP_ACTIVE, block.loop_beats.is_some());
    event
}

fn perform(preset: &str, blocks: &[Block]) -> Vec<Sent> {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    std::fs::write(&file, preset).unwrap();
    let mut host = Host::new();
    assert!(host.load(&super::state_of(file.path().to_str().unwrap())));
    host.block = blocks.iter().map(|block| block.frames).max().unwrap();
    let mut player = Player::start(&mut host);

    let mut sent = Vec::new();
    let mut start = 0;
    let mut settings = HashMap::new();
    for block in blocks {
        let mut input = Vec::new();
        for &(frame, name, text) in &block.settings {
            input.push((frame, *settings.entry((name, text)).or_insert_with(|| host.setting(name, text))));
        }
        input.extend(block.jump.map(|(frame, beat)| (frame, Send::Transport(transport(block, Some(beat))))));
        input.extend(block.key.map(|(frame, key)| (frame, Send::Note(key.into()))));
        input.sort_by_key(|(frame, _)| *frame);
        for event in player.play(block.frames, &input, &transport(block, block.beat)).events {
            let (channel, key, velocity) = match event.as_core_event() {
                Some(CoreEventSpace::NoteOn(on)) => {
                    (on.pckn().raw_channel(), on.pckn().raw_key(), on.velocity())
                }
                Some(CoreEventSpace::NoteOff(off)) => (off.pckn().raw_channel(), off.pckn().raw_key(), 0.0),
                _ => continue,
            };
            let frame = start + event.header().time() as usize;
            sent.push(Sent {
                frame,
                channel: channel as u8,
                key: key as u8,
                velocity: (127.0 * velocity).round() as u8,
            });
        }
        start += block.frames;
    }
    player.stop(&mut host);
    sent
}

#[test]
fn after_a_seek_the_hosts_bar_number_places_the_chain() {
    let mut script = cases::HostScript::at(12.0, 120.0);
    script.metres = vec![(1, [2, 4]), (1, [4, 4])];
    script.run(2.5);
    let chain = "sequencer.song = true\nchain = [{ pattern = 1, bars = 4 }, { pattern = 2, bars = 4 }]";
    let hits =
        script.hits(&format!("{chain}\npattern.1.kick.steps = 'x...'\npattern.2.snare.steps = 'x...'"));
    assert_eq!(hits.iter().map(|hit| hit.key).collect::<Vec<_>>(), [36, 36, 38]);
}

#[test]
fn a_second_playback_is_the_first_though_the_bass_glides() {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    let pattern = "pattern.1.bass = { steps = 'x.x.', step.3.pitch = 12 }";
    std::fs::write(&file, format!("format = 2\nsequencer.on = true\nbass.glide = 0.2\n{pattern}")).unwrap();
    let mut host = Host::new();
    assert!(host.load(&super::state_of(file.path().to_str().unwrap())));
    let mut player = Player::start(&mut host);
    let [first, second] = [(); 2].map(|()| {
        // The host plays two notes, and then stands still.
        let mut play = |index: usize| {
            let block = Block { song_frame: 512 * index as i64, tempo: 120.0, ..Block::default() };
            player
                .play(512, &[], &transport(&block, (index < 40).then(|| 512.0 * index as f64 / 24_000.0)))
                .samples
                .to_vec()
        };
        (0..400).flat_map(&mut play).collect::<Vec<_>>()
    });
    assert!(super::peak(&first) > 0.05 && first == second);
    player.stop(&mut host);
}
