//! The transport's cases, played on the plugin.

#[path = "../support/transport_cases.rs"]
mod cases;

use cases::{Block, RATE, Sent};
use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::{Event, Event_, ProcessContext};
use vst3::Steinberg::kResultOk;

use crate::built::state_of;
use crate::daw::{Input, Plugin, Setup};
use crate::host::Instance;

fn context(block: &Block, beat: Option<f64>) -> ProcessContext {
    let [cycleStartMusic, cycleEndMusic] = block.loop_beats.unwrap_or_default();
    let bar = block.bar_at(beat.unwrap_or(0.0));
    let state = kTempoValid
        | kProjectTimeMusicValid
        | if block.hides_metre { 0 } else { kTimeSigValid }
        | kBarPositionValid
        | beat.map_or(0, |_| kPlaying)
        | block.loop_beats.map_or(0, |_| kCycleActive | kCycleValid);
    ProcessContext {
        state: state as _,
        sampleRate: RATE,
        projectTimeSamples: block.song_frame,
        projectTimeMusic: beat.unwrap_or(0.0),
        barPositionMusic: bar.line,
        cycleStartMusic,
        cycleEndMusic,
        tempo: block.tempo,
        timeSigNumerator: bar.signature[0],
        timeSigDenominator: bar.signature[1],
        ..unsafe { std::mem::zeroed() }
    }
}

fn note(event: &Event, start: usize) -> Sent {
    let (channel, key, velocity) = unsafe {
        let (on, off) = (&event.__field0.noteOn, &event.__field0.noteOff);
        let is_on = event.r#type == Event_::EventTypes_::kNoteOnEvent as u16;
        if is_on { (on.channel, on.pitch, on.velocity) } else { (off.channel, off.pitch, 0.0) }
    };
    let frame = start + event.sampleOffset as usize;
    Sent { frame, channel: channel as u8, key: key as u8, velocity: (127.0 * velocity).round() as u8 }
}

fn perform(preset: &str, blocks: &[Block]) -> Vec<Sent> {
    let file = tempfile::Builder::new().suffix(".toml").tempfile().unwrap();
    std::fs::write(&file, preset).unwrap();
    let mut plugin = Instance::create();
    assert!(plugin.load(&state_of(file.path().to_str().unwrap())));
    let block = blocks.iter().map(|block| block.frames).max().unwrap();
    let mut player = plugin.activate(Setup { block, ..Setup::default() });

    let mut sent = Vec::new();
    let mut start = 0;
    for block in blocks {
        let settings = block.settings.iter().map(|&(frame, name, text)| (frame, plugin.setting(name, text)));
        let inputs: Vec<_> =
            settings.chain(block.key.map(|(frame, key)| (frame, Input::Note(key)))).collect();
        // VST3 has one position for a block, so a host that announces a jump ends the block there.
        let (cut, later_beat) = block.jump.map_or((block.frames, None), |(frame, beat)| (frame, Some(beat)));
        for (frames, beat) in [(0..cut, block.beat), (cut..block.frames, later_beat)] {
            if !frames.is_empty() {
                let due = inputs.iter().filter(|(frame, _)| frames.contains(frame));
                let due: Vec<_> = due.map(|&(frame, input)| (frame - frames.start, input)).collect();
                let (result, events) = player.process_in(context(block, beat), frames.len(), &due);
                assert_eq!(result, kResultOk);
                sent.extend(events.iter().map(|event| note(event, start + frames.start)));
            }
        }
        start += block.frames;
    }
    plugin.deactivate(player);
    sent
}
