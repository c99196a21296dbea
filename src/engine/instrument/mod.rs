//! The engine itself: it cuts a block into spans, and plays the sequencer's hits between them.

mod change;
mod drone;
mod events;
mod hits;
mod monitored;
mod updates;

use std::ops::Range;
use std::sync::Arc;

use crate::dsp::LiveBuffer;
use crate::engine::input::channels::Channels;
use crate::engine::input::event::Event;
use crate::engine::input::keyboard::{Keyboard, PressNumber};
use crate::engine::input::seeds::{EventTime, seed_of};
use crate::engine::input::sequenced::SequencedNotes;
use crate::engine::mixer::audio_input::AudioInput;
use crate::engine::mixer::bus_pool::BusPool;
use crate::engine::mixer::master::Master;
use crate::engine::mixer::mix::{Mix, SPAN_FRAMES, SpanBuffer};
use crate::engine::mixer::outputs::Outputs;
use crate::engine::mixer::sends::{Sends, Tail};
use crate::engine::mixer::settings::MixerSettings;
use crate::engine::monitoring::capture::Capture;
use crate::engine::monitoring::monitor::Report;
use crate::engine::monitoring::recording::RecordingPlayer;
use crate::engine::notes::all_parts::Parts;
use crate::engine::notes::note::{LiveAudio, Note};
use crate::engine::notes::part::Part;
use crate::engine::resources::Resources;
use crate::engine::state::SoundState;
use crate::kit::{Assets, PART_COUNT, Patch, SourceSet, catalog};
use crate::sequencer::{Sequencer, Transport};
use crate::voices::NoiseSource;
use change::Change;

#[derive(Default)]
struct Drones {
    /// The press that holds each part's drone.
    presses: [Option<PressNumber>; PART_COUNT],
    /// The frame on which the drones stop for good, in a render that must end.
    end_at: Option<u64>,
}

pub struct Engine {
    state: SoundState,
    parts: Parts,
    buses: BusPool,
    sends: Sends,
    master: Master,
    input: AudioInput,
    drones: Drones,
    sequencer: Sequencer,
    sequenced_notes: SequencedNotes,
    keyboard: Keyboard,
    channels: Channels,
    recording: RecordingPlayer,
    capture: Capture,
    report: Report,
    /// The part and the channel of the latest note.
    latest: Option<(usize, u8)>,
    /// The frame on which the song last started, stopped or was moved.
    jumped_at: Option<u64>,
    /// Added to the clock, this offset puts the ticks of the master section on the same frames of the song from any start.
    tick_offset: u64,
}

impl Engine {
    /// Makes an engine that keeps one preset. With Freeze on, the live buffer holds the assets' frozen sound.
    pub fn new(rate: f32, patch: Patch, assets: Arc<Assets>) -> Self {
        let frozen = assets.sample(catalog().frozen_slot).filter(|_| catalog().is_frozen(&patch));
        let buffer = frozen.map_or_else(|| LiveBuffer::new(rate), |sample| LiveBuffer::holding(sample, rate));
        let resources = Resources::new(rate, &patch, &assets).into();
        Self::from_state(SoundState::new(rate, patch, assets, resources), buffer)
    }

    /// Makes an engine that sends the sequencer's notes and spends no time on their sound.
    pub fn without_voices(rate: f32, patch: Patch, assets: Arc<Assets>) -> Self {
        let resources = Resources::without_voices(rate, &patch).into();
        Self::supplied(rate, patch, assets, resources, LiveBuffer::new(rate))
    }

    /// Makes an engine whose resources and live buffer are supplied by another thread.
    pub fn supplied(
        rate: f32,
        patch: Patch,
        assets: Arc<Assets>,
        resources: Arc<Resources>,
        buffer: LiveBuffer,
    ) -> Self {
        Self::from_state(SoundState::new(rate, patch, assets, resources), buffer)
    }

    fn from_state(state: SoundState, buffer: LiveBuffer) -> Self {
        let SoundState { rate, ref patch, .. } = state;
        let mut engine = Self {
            parts: Parts::new(patch),
            buses: BusPool::default(),
            sends: Sends::new(rate, &MixerSettings::of(patch), buffer),
            master: Master::new(rate),
            input: AudioInput::default(),
            drones: Drones::default(),
            sequencer: Sequencer::new(rate, patch.sequencer(), seed_of(patch)),
            sequenced_notes: SequencedNotes::default(),
            keyboard: Keyboard::default(),
            channels: Channels::default(),
            recording: RecordingPlayer::default(),
            capture: Capture::default(),
            report: Report::default(),
            state,
            latest: None,
            jumped_at: None,
            tick_offset: 0,
        };
        engine.handle_change(Change::All);
        engine
    }

    /// Returns to the state after [`new`](Self::new), but for the patch, a frozen cloud and the zones of MPE.
    pub fn reset(&mut self) {
        self.parts.reset();
        self.buses.close_all();
        self.sends.list().into_iter().for_each(|send| send.reset());
        self.master.compressor.reset();
        self.sequencer.reset();
        self.sequenced_notes.make_due();
        self.keyboard.reset();
        self.channels.reset();
        self.capture.clear();
        self.state.reset();
        self.input = AudioInput::default();
        self.drones = Drones::default();
        self.recording = RecordingPlayer::default();
        self.latest = None;
        self.jumped_at = None;
        self.tick_offset = 0;
        self.handle_change(Change::All);
    }

    /// Stops the sequencer at a beat: no step from there on is played.
    pub fn end_song_at(&mut self, beat: f64) {
        self.sequencer.end_at(beat, &self.state.assets.song);
    }

    /// Returns whether the output is zero, and will be until the next note.
    pub fn is_silent(&self) -> bool {
        self.sends.tail() != Tail::Sounding && self.recording.is_silent() && self.buses.is_empty()
    }

    /// Returns how long the notes should be held, if any of them has no end of its own.
    pub fn natural_seconds(&self) -> Option<f32> {
        let notes = self.parts.iter().flat_map(|part| part.notes());
        notes.filter_map(|note| note.natural_seconds()).reduce(f32::max)
    }

    /// Returns whether any note still waits for its release.
    #[cfg(test)]
    pub fn holds_a_note(&self) -> bool {
        self.parts.iter().flat_map(Part::notes).any(|note| note.family().follows_note && note.is_held())
    }

    #[cfg(test)]
    pub fn resources(&self) -> Arc<Resources> {
        Arc::clone(&self.state.resources)
    }

    /// Returns whether the sequencer has any note still to start or end.
    pub fn is_sequencing(&self) -> bool {
        self.sequencer.has_more() || !self.sequenced_notes.is_empty()
    }

    /// Returns whether a host could stop processing until its next event, and later sound as if it had not.
    pub fn can_sleep(&self) -> bool {
        let state = &self.state;
        let routes = &state.assets.routes;
        let needs_transport = self.sequencer.settings().on || !self.sequenced_notes.is_empty();
        let is_running = |source| state.patch.get(source) == NoiseSource::Running as u8 as f32;
        let is_counting = routes.all_sources.overlaps(SourceSet::LFOS)
            || routes.global_sources.overlaps(routes.moving)
            || state.patch.families().filter_map(|family| family.noise_source).any(is_running)
            || !state.ducker.is_over(state.clock)
            || !self.master.compressor.is_at_rest();
        self.is_silent() && self.sends.tail() == Tail::None && !needs_transport && !is_counting
    }

    /// Overwrites `outputs` with the next block. `events` are in order of time.
    pub fn process(
        &mut self,
        events: impl IntoIterator<Item = Event>,
        transport: &Transport,
        outputs: &mut Outputs,
    ) {
        let transport = &transport.checked();
        self.sequencer.sync_to_host(transport, &self.state.assets.song);
        self.handle_change(Change::Tempo);
        outputs.clear();
        self.handle_song_jump(0, outputs);
        let mut frame = 0;
        for event in events {
            let due = event.frame.clamp(frame, outputs.frames());
            self.render(frame..due, outputs);
            frame = due;
            if event.action.is_finite() {
                self.handle(
                    event.action,
                    EventTime::new(transport, frame, self.state.clock, self.state.rate),
                );
            }
        }
        self.render(frame..outputs.frames(), outputs);
    }

    /// Silences the block of an engine that will play no more, and ends the notes that it sent out.
    pub fn abandon(&mut self, outputs: &mut Outputs) {
        outputs.has_input = false;
        outputs.clear();
        self.sequenced_notes.abandon(outputs.frames().saturating_sub(1), outputs);
    }

    fn render(&mut self, mut frames: Range<usize>, outputs: &mut Outputs) {
        while !frames.is_empty() {
            if self.global_tick_frames() == Some(self.frames_to_global_tick()) {
                self.handle_change(Change::Tick);
            }
            self.play_sequencer(frames.start, outputs);
            self.apply_keyboard_changes();
            let length = frames.len().min(self.prepare_span(outputs.has_input));
            self.render_span(frames.start..frames.start + length, outputs);
            frames.start += length;
            self.state.clock += length as u64;
            self.sequencer.advance(length);
        }
    }

    /// Does what is due on this frame, and returns the frames until more is due.
    fn prepare_span(&mut self, has_input: bool) -> usize {
        let until_drone_end = self.update_drones();
        let clock = self.state.clock;
        let until_parts = self.parts.prepare_span(&self.state);
        self.sends.cloud.reach_seconds =
            self.parts.iter().filter_map(Part::live_reach_seconds).fold(0.0, f32::max);
        let (is_paused, until_gate) =
            if has_input { self.input.auto_freeze(clock, self.state.rate) } else { (false, usize::MAX) };
        self.sends.cloud.prepare_span(is_paused);
        self.sends
            .cloud
            .replaced
            .take_if(|_| !self.parts.iter().flat_map(Part::notes).any(Note::plays_replaced_buffer));
        let until_note_end =
            self.sequenced_notes.next_end().map_or(usize::MAX, |end| end.saturating_sub(clock) as usize);
        let until_sequencer = self.sequencer.frames_until_next().min(until_note_end).max(1);
        [until_drone_end, until_parts, until_gate, until_sequencer, self.frames_to_global_tick()]
            .into_iter()
            .fold(SPAN_FRAMES, usize::min)
    }

    fn render_span(&mut self, span: Range<usize>, outputs: &mut Outputs) {
        let length = span.len();
        let mut input =
            if outputs.has_input { AudioInput::take(&mut outputs.main.slice(span.clone())) } else { None };
        let mut mix = Mix::new(outputs, span);
        match &mut input {
            Some(input) => self.input.send(&input.stereo(length), self.state.clock, &mut mix),
            None => self.input.skip(length),
        }
        let is_silent = self.is_silent();
        if is_silent {
            self.sends.process(&mut mix, self.state.clock);
            self.master.compressor.skip(length);
        } else {
            let replaced = self.sends.cloud.replaced.as_ref().map(|swap| swap.borrow());
            let live = LiveAudio {
                buffer: &self.sends.cloud.buffer,
                replaced_buffer: replaced.as_deref(),
                input: input.as_ref().map_or([&[]; 2], SpanBuffer::channels),
            };
            for (index, part) in self.parts.iter_mut().enumerate() {
                if !self.buses.of_part(index).is_empty() {
                    part.render(&self.state, live, &mut self.buses, &mut mix);
                }
            }
            drop(replaced);
            self.recording.render(&mut mix, true);
            self.sends.process(&mut mix, self.state.clock);
            self.master.process(&mut mix);
            self.recording.render(&mut mix, false);
        }
        if let Some(input) = &mut input {
            self.input.pass(&mut input.stereo(length), &mut mix);
        }
        if !is_silent || input.is_some() {
            mix.for_each_buffer(|mut buffer| buffer.flush_denormals());
        }
    }
}
