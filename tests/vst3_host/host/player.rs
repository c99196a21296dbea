//! The host's audio side.

use std::collections::BTreeMap;

use vst3::Steinberg::Vst::ProcessContext_::StatesAndFlags_::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{ComPtr, ComWrapper};

use super::BUSES;
use super::handler::Relay;
use super::lists::{Changes, Events, Points, pointer};
use crate::built::peak;
use crate::calls::as_audio_thread;
use crate::daw::{Input, Processor, Setup};

const TEMPO: f64 = 120.0;

pub struct Player {
    processor: ComPtr<IAudioProcessor>,
    relay: Relay,
    setup: Setup,
    is_processing: bool,
    /// Two channels for every bus. Buses that are not active get buffers too, as in many hosts.
    channels: Vec<Vec<f32>>,
    pub other_events: Vec<Event>,
    effect_channels: Option<[usize; 2]>,
    /// The effect's input for the next block; a steady level if there is none.
    pub track: Vec<Vec<f32>>,
    /// Which output's buffer each channel of the input arrives in, if it has none of its own.
    pub shared_buffers: Option<[usize; 2]>,
}

impl Player {
    pub fn new(
        processor: ComPtr<IAudioProcessor>,
        relay: Relay,
        setup: Setup,
        effect_channels: Option<[usize; 2]>,
    ) -> Self {
        let channels = vec![Vec::new(); 2 * BUSES];
        Self {
            processor,
            relay,
            setup,
            is_processing: false,
            channels,
            other_events: Vec::new(),
            effect_channels,
            track: Vec::new(),
            shared_buffers: None,
        }
    }

    /// Returns the peak of each active bus in the last block.
    pub fn peaks(&self) -> Vec<f32> {
        let pairs = self.channels.chunks(2).take(1 + self.setup.extra_buses);
        pairs.map(|pair| peak(&pair[0]).max(peak(&pair[1]))).collect()
    }

    /// Returns the main bus's left channel in the last block.
    pub fn left(&self) -> &[f32] {
        &self.channels[0]
    }

    pub fn right(&self) -> &[f32] {
        &self.channels[1]
    }

    fn set_processing(&mut self, is_processing: bool) {
        if std::mem::replace(&mut self.is_processing, is_processing) != is_processing {
            assert_eq!(
                as_audio_thread(|| unsafe { self.processor.setProcessing(is_processing.into()) }),
                kResultOk
            );
        }
    }

    pub fn process(&mut self, frames: usize, inputs: &[(usize, Input)], seconds: f64) -> tresult {
        let context = ProcessContext {
            state: (kPlaying | kTempoValid | kProjectTimeMusicValid | kTimeSigValid) as _,
            sampleRate: self.setup.rate,
            projectTimeSamples: (seconds * self.setup.rate).round() as _,
            projectTimeMusic: seconds * TEMPO / 60.0,
            tempo: TEMPO,
            timeSigNumerator: 4,
            timeSigDenominator: 4,
            ..unsafe { std::mem::zeroed() }
        };
        self.process_in(context, frames, inputs).0
    }

    /// Processes a block in a context, and returns the result and the events that the plugin sent out.
    pub fn process_in(
        &mut self,
        mut context: ProcessContext,
        frames: usize,
        inputs: &[(usize, Input)],
    ) -> (tresult, Vec<Event>) {
        self.set_processing(true);
        let mut points = BTreeMap::<_, Vec<_>>::new();
        let mut events = std::mem::take(&mut self.other_events);
        let edits = std::mem::take(&mut *self.relay.lock().unwrap());
        for (frame, input) in
            edits.into_iter().map(|(id, value)| (0, Input::Value(id, value))).chain(inputs.iter().copied())
        {
            match input {
                Input::Value(id, value) => points.entry(id).or_default().push((frame, value)),
                Input::Note(key) => events.push(note_on(frame, key)),
            }
        }
        let changes =
            Changes(points.into_iter().map(|(id, points)| ComWrapper::new(Points(id, points))).collect());
        let changes = ComWrapper::new(changes);
        let events = ComWrapper::new(Events(events.into()));

        self.channels.iter_mut().for_each(|channel| *channel = vec![f32::NAN; frames]);
        let mut track = std::mem::take(&mut self.track);
        track.resize(2, vec![0.05; frames]);
        let mut track_channels: Vec<_> = track.iter_mut().map(Vec::as_mut_ptr).collect();
        for (side, output) in self.shared_buffers.into_iter().flatten().enumerate() {
            self.channels[output].copy_from_slice(&track[side]);
            track_channels[side] = self.channels[output].as_mut_ptr();
        }
        let mut channels: Vec<_> = self.channels.iter_mut().map(Vec::as_mut_ptr).collect();
        let bus = |pair: &mut [*mut f32]| AudioBusBuffers {
            numChannels: pair.len() as int32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: pair.as_mut_ptr() },
        };
        let (mut input, mut buses) = match self.effect_channels {
            Some([inputs, outputs]) => {
                (vec![bus(&mut track_channels[..inputs])], vec![bus(&mut channels[..outputs])])
            }
            None => (Vec::new(), channels.chunks_mut(2).map(bus).collect()),
        };
        let sent = ComWrapper::new(Events(Vec::with_capacity(1_024).into()));
        let mut block = ProcessData {
            numSamples: frames as int32,
            numInputs: input.len() as int32,
            inputs: if input.is_empty() { std::ptr::null_mut() } else { input.as_mut_ptr() },
            numOutputs: buses.len() as int32,
            outputs: buses.as_mut_ptr(),
            inputParameterChanges: pointer(&changes),
            inputEvents: pointer(&events),
            outputEvents: pointer(&sent),
            processContext: &mut context,
            ..unsafe { std::mem::zeroed() }
        };
        (as_audio_thread(|| unsafe { self.processor.process(&mut block) }), sent.0.take())
    }
}

fn note_on(frame: usize, key: u8) -> Event {
    let note =
        NoteOnEvent { channel: 0, pitch: key.into(), tuning: 0.0, velocity: 1.0, length: 0, noteId: -1 };
    Event {
        sampleOffset: frame as int32,
        r#type: Event_::EventTypes_::kNoteOnEvent as _,
        __field0: Event__type0 { noteOn: note },
        ..unsafe { std::mem::zeroed() }
    }
}

impl Processor for Player {
    fn play(&mut self, frames: usize, inputs: &[(usize, Input)], seconds: f64) -> f32 {
        assert_eq!(self.process(frames, inputs, seconds), kResultOk);
        peak(&self.peaks())
    }

    fn stop(&mut self) {
        self.set_processing(false);
    }
}
