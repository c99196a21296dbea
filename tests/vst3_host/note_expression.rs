//! VST3's note expressions.

use vst3::Steinberg::Vst::NoteExpressionTypeIDs_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::kResultOk;

use super::daw::{Plugin, Processor, Setup};
use super::expression::{FRAMES, bass, gain_db, pitch_hz};
use super::host::Instance;

fn note(pitch: i16, noteId: i32, velocity: f32) -> Event {
    let noteOn = NoteOnEvent { channel: 0, pitch, tuning: 0.0, velocity, length: 0, noteId };
    Event {
        r#type: Event_::EventTypes_::kNoteOnEvent as _,
        __field0: Event__type0 { noteOn },
        ..unsafe { std::mem::zeroed() }
    }
}

/// The expression comes after forty other notes have been named, as in a drum part under a long note.
fn left(plugin: &mut Instance, typeId: NoteExpressionTypeID, value: f64) -> Vec<f32> {
    let mut player = plugin.activate(Setup::default());
    let expression = Event {
        r#type: Event_::EventTypes_::kNoteExpressionValueEvent as _,
        __field0: Event__type0 { noteExpressionValue: NoteExpressionValueEvent { typeId, noteId: 7, value } },
        ..unsafe { std::mem::zeroed() }
    };
    player.other_events = [note(45, 7, 1.0)]
        .into_iter()
        .chain((100..140).map(|id| note(1, id, 0.0)))
        .chain([expression])
        .collect();
    let mut left = Vec::new();
    while left.len() < FRAMES {
        player.play(200, &[], left.len() as f64 / 48_000.0);
        left.extend_from_slice(player.left());
    }
    plugin.deactivate(player);
    left
}

#[test]
fn a_note_follows_all_six_expressions_and_their_defaults_leave_it_alone() {
    let mut plugin = Instance::create();
    assert!(plugin.load(&bass()));
    let plain = left(&mut plugin, kCustomStart, 1.0);
    for (kind, value, expected) in [
        (kVolumeTypeID, 0.125, -6.0),
        (kPanTypeID, 0.0, 3.0),
        (kExpressionTypeID, 0.5, -12.0),
        (kBrightnessTypeID, 1.0, 8.4),
    ] {
        assert!((gain_db(&left(&mut plugin, kind, value), &plain) - expected).abs() < 0.5, "{kind}");
    }
    assert!((pitch_hz(&left(&mut plugin, kTuningTypeID, 0.5 + 7.0 / 240.0)) - 164.8).abs() < 1.0);
    assert!(left(&mut plugin, kVibratoTypeID, 1.0) != plain);

    let expressions = plugin.processor.cast::<INoteExpressionController>().unwrap();
    for index in 0..6 {
        let mut info: NoteExpressionTypeInfo = unsafe { std::mem::zeroed() };
        assert_eq!(unsafe { expressions.getNoteExpressionInfo(0, 0, index, &mut info) }, kResultOk);
        assert!(left(&mut plugin, info.typeId, info.valueDesc.defaultValue) == plain, "{index}");
    }
}
