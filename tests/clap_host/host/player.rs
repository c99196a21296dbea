//! The host's audio side, which any thread can run. It puts the plugin to sleep whenever that is allowed.

use clack_extensions::params::PluginParams;
use clack_host::events::event_types::TransportEvent;
use clack_host::events::spaces::CoreEventSpace;
use clack_host::prelude::*;
use clack_host::process::PluginAudioProcessor;

use super::{Handlers, Host, Send, push};
use crate::calls::{Call, Calls, as_audio_thread};

pub struct Player {
    processor: PluginAudioProcessor<Handlers>,
    params: PluginParams,
    ports: AudioPorts,
    port_count: usize,
    may_sleep: bool,
    is_asleep: bool,
    samples: Vec<f32>,
    channels: usize,
    /// The rest of the track, and the track's present block.
    track: Vec<std::vec::IntoIter<f32>>,
    track_block: Vec<Vec<f32>>,
    track_ports: AudioPorts,
    input: EventBuffer,
    output: EventBuffer,
}

pub struct Played<'a> {
    /// The left channel, then the right, for each port.
    pub samples: &'a [f32],
    /// What the plugin sent out.
    pub events: &'a EventBuffer,
    /// The frame and the key of each note-on among the events.
    pub notes: Vec<(u32, u16)>,
    /// Whether the plugin lets the host stop processing it.
    pub is_asleep: bool,
}

impl Player {
    /// Starts a player with the main output alone.
    pub fn start(host: &mut Host) -> Self {
        Self::with_ports(host, 1)
    }

    pub fn with_ports(host: &mut Host, port_count: usize) -> Self {
        let configuration = PluginAudioConfiguration {
            sample_rate: host.rate,
            min_frames_count: 1,
            max_frames_count: host.block as u32,
        };
        Self {
            params: host.params(),
            processor: host.instance.activate(|_, _| (), configuration).unwrap().into(),
            ports: AudioPorts::with_capacity(2 * port_count, port_count),
            port_count,
            may_sleep: host.may_sleep,
            is_asleep: false,
            samples: vec![0.0; 2 * port_count * host.block],
            channels: host.channels,
            track: host.track.iter().cloned().map(Vec::into_iter).collect(),
            track_block: Vec::new(),
            track_ports: AudioPorts::with_capacity(2, 1),
            input: EventBuffer::new(),
            output: EventBuffer::with_capacity(4_096),
        }
    }

    pub fn stop_processing(&mut self) {
        as_audio_thread(|| _ = self.processor.ensure_processing_stopped());
    }

    pub fn stop(mut self, host: &mut Host) {
        self.stop_processing();
        host.instance.deactivate(self.processor.into_stopped());
    }

    fn set_input(&mut self, events: &[(usize, Send)]) {
        self.input.clear();
        self.output.clear();
        events.iter().for_each(|&(frame, send)| push(&mut self.input, frame as u32, send));
    }

    /// Sets parameters without processing, as a host does for a plugin that sleeps.
    pub fn flush(&mut self, events: &[(usize, Send)]) {
        self.set_input(events);
        let input = self.input.as_input();
        let mut output = self.output.as_output();
        as_audio_thread(|| {
            self.params.flush_active(&mut self.processor.plugin_handle(), &input, &mut output)
        });
        self.processor.access_shared_handler(|shared| record_gestures(&shared.calls, &self.output));
    }

    pub fn play(
        &mut self,
        frames: usize,
        events: &[(usize, Send)],
        transport: &TransportEvent,
    ) -> Played<'_> {
        let (is_woken, wants_flush) =
            self.processor.access_shared_handler(|shared| (shared.process.take(), shared.flush.take()));
        self.track_block = self
            .track
            .iter_mut()
            .map(|rest| rest.chain(std::iter::repeat(0.0)).take(frames).collect())
            .collect();
        let is_track_silent = self.track_block.iter().flatten().all(|&sample| sample == 0.0);
        if self.may_sleep && self.is_asleep && !is_woken && events.is_empty() && is_track_silent {
            self.output.clear();
            if wants_flush {
                self.flush(&[]);
            }
            self.samples.fill(0.0);
        } else {
            self.set_input(events);
            self.is_asleep = as_audio_thread(|| self.process(frames, transport));
            self.processor.access_shared_handler(|shared| record_gestures(&shared.calls, &self.output));
            if self.may_sleep && self.is_asleep {
                self.stop_processing();
            }
        }
        let note = |event: &UnknownEvent| match event.as_core_event()? {
            CoreEventSpace::NoteOn(note) => Some((event.header().time(), note.key().into_specific()?)),
            _ => None,
        };
        Played {
            samples: &self.samples[..2 * self.port_count * frames],
            events: &self.output,
            notes: self.output.iter().filter_map(note).collect(),
            is_asleep: self.is_asleep,
        }
    }

    /// Processes a block, and returns whether the plugin may now be put to sleep.
    fn process(&mut self, frames: usize, transport: &TransportEvent) -> bool {
        let samples = &mut self.samples[..2 * self.port_count * frames];
        samples.fill(f32::NAN);
        let mut rest = &mut *samples;
        let pairs = (0..self.port_count).map(|_| {
            let pair = [(); 2].map(|()| rest.split_off_mut(..frames).unwrap());
            AudioPortBuffer {
                latency: 0,
                channels: AudioPortBufferType::f32_output_only(pair.into_iter().take(self.channels)),
            }
        });
        let mut buffers = self.ports.with_output_buffers(pairs);
        let input = self.input.as_input();
        let mut output = self.output.as_output();
        let processor = self.processor.ensure_processing_started().unwrap();
        let track = (!self.track_block.is_empty()).then(|| AudioPortBuffer {
            latency: 0,
            channels: AudioPortBufferType::f32_input_only(
                self.track_block.iter_mut().map(InputChannel::variable),
            ),
        });
        let track = self.track_ports.with_input_buffers(track);
        match processor.process(&track, &mut buffers, &input, &mut output, None, Some(transport)).unwrap() {
            ProcessStatus::Continue | ProcessStatus::Tail => false,
            ProcessStatus::ContinueIfNotQuiet => samples.iter().all(|&sample| sample == 0.0),
            ProcessStatus::Sleep => true,
        }
    }
}

pub fn record_gestures(calls: &Calls, events: &EventBuffer) {
    let times = events.iter().map(|event| event.header().time());
    calls.require(times.is_sorted(), "the plugin's events are out of order");
    for event in events.iter().filter_map(UnknownEvent::as_core_event) {
        let id = |id: Option<ClapId>| id.unwrap().get();
        match event {
            CoreEventSpace::ParamGestureBegin(begin) => calls.add(Call::Begin(id(begin.param_id()))),
            CoreEventSpace::ParamValue(set) => calls.add(Call::Value(id(set.param_id()), set.value())),
            CoreEventSpace::ParamGestureEnd(end) => calls.add(Call::End(id(end.param_id()))),
            _ => {}
        }
    }
}
