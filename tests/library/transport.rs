//! The transport's cases, played on the engine.

#[path = "../support/transport_cases.rs"]
pub mod cases;

use cases::{Block, RATE, Sent};

use super::take::guarded;
use crate::dsp::Stereo;
use crate::engine::{Action, Engine, Event, Notes, Outputs, Position, Transport};
use crate::kit::catalog;
use crate::preset::Preset;

fn perform(preset: &str, blocks: &[Block]) -> Vec<Sent> {
    let preset = Preset::from_toml(preset.as_bytes()).unwrap();
    let mut engine = Engine::new(RATE as f32, preset.patch.clone(), preset.assets().0.into());
    let mut sent = Vec::with_capacity(100_000);
    let mut start = 0;
    for block in blocks {
        let setting = |&(frame, name, text): &(usize, &str, &str)| {
            let param = catalog().host_params().iter().position(|param| param.name == name).unwrap();
            Event {
                frame,
                action: Action::Set { param, value: catalog().params[param].control.parse(text).unwrap() },
            }
        };
        let key = block.key.map(|(frame, key)| Event { frame, action: Action::note_on(0, key, 1.0) });
        let events: Vec<_> = block.settings.iter().map(setting).chain(key).collect();
        let (cut, later_beat) = block.jump.map_or((block.frames, None), |(frame, beat)| (frame, Some(beat)));
        for (frames, beat) in [(0..cut, block.beat), (cut..block.frames, later_beat)]
            .into_iter()
            .filter(|(frames, _)| !frames.is_empty())
        {
            let bar = block.bar_at(beat.unwrap_or(0.0));
            let position = beat.map(|beat| Position {
                frame: block.song_frame,
                beat,
                bar_line: bar.line,
                bar: bar.number.into(),
            });
            let transport = Transport {
                position,
                beats_per_minute: block.tempo,
                beats_per_bar: (!block.hides_metre).then(|| cases::beats_of(bar.signature)),
                loop_beats: block.loop_beats,
            };
            let mut send = |event: Event| {
                let (channel, key, velocity) = match event.action {
                    Action::NoteOn { channel, key, velocity, .. } => {
                        (channel, key, (127.0 * velocity).round() as u8)
                    }
                    Action::NoteOff(Notes { channel, key, .. }) => (channel.unwrap(), key.unwrap(), 0),
                    other => panic!("{other:?} went out"),
                };
                sent.push(Sent { frame: start + frames.start + event.frame, channel, key, velocity });
            };
            let [mut left, mut right] = [(); 2].map(|()| vec![0.0; frames.len()]);
            let mut outputs =
                Outputs { midi: Some(&mut send), ..Outputs::new(Stereo::new(&mut left, &mut right)) };
            let due = events.iter().filter(|event| frames.contains(&event.frame));
            guarded(|| {
                engine.process(
                    due.map(|event| Event { frame: event.frame - frames.start, ..*event }),
                    &transport,
                    &mut outputs,
                )
            });
        }
        start += block.frames;
    }
    sent
}
