//! The engine itself: it cuts a block into spans, and plays the sequencer's hits between them.

mod changes;
mod drone;
mod events;
mod monitored;

use std::ops::Range;
use std::sync::Arc;

use crate::dsp::LiveBuffer;
use crate::engine::input::channels::Channels;
use crate::engine::input::event::Event;
use crate::engine::input::keyboard::{Keyboard, PressNumber};
use crate::engine::input::seeds::{EventTime, seed_of};
use crate::engine::input::sequenced::{Gate, SequencedNotes};
use crate::engine::mixer::audio_input::AudioInput;
use crate::engine::mixer::bus_pool::BusPool;
use crate::engine::mixer::master::Master;
use crate::engine::mixer::mix::{Mix, SPAN_FRAMES, SpanBuffer};
use crate::engine::mixer::outputs::Outputs;
use crate::engine::mixer::sends::{Sends, Tail};
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::monitoring::capture::Capture;
use crate::engine::monitoring::monitor::Report;
use crate::engine::monitoring::recording::RecordingPlayer;
use crate::engine::notes::all_parts::Parts;
use crate::engine::notes::note::{LiveAudio, Note};
use crate::engine::notes::note_start::NoteStart;
use crate::engine::notes::part::Part;
use crate::engine::resources::Resources;
use crate::engine::state::SoundState;
use crate::kit::{Assets, PART_COUNT, Patch, SourceSet, Values, catalog};
use crate::sequencer::{Sequencer, Transport};
use crate::voices::{MusicalTime, NoiseSource};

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
    /// Added to the clock, it puts the ticks of the master section on the same frames of the song from any start.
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
            sends: Sends::new(rate, patch, buffer),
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
        engine.start_afresh();
        engine
    }

    /// Returns to the state after [`new`](Self::new), but for the patch, a frozen cloud and the zones of MPE.
    pub fn reset(&mut self) {
        self.parts.iter_mut().for_each(Part::reset);
        self.buses.close_all();
        self.sends.list().into_iter().for_each(|send| send.reset());
        self.master.compressor.reset();
        self.sequencer.reset();
        self.sequenced_notes.make_due();
        self.keyboard.reset();
        self.channels.reset();
        self.capture.clear();
        self.state.reset();
        (self.input, self.drones, self.recording, self.latest, self.jumped_at, self.tick_offset) =
            Default::default();
        self.start_afresh();
    }

    /// Stops the sequencer at a beat: no step from there on is played.
    pub fn end_song_at(&mut self, beat: f64) {
        self.sequencer.end_at(beat, &self.state.assets.song);
    }

    /// Whether the output is zero, and will be until the next note.
    pub fn is_silent(&self) -> bool {
        self.sends.tail() != Tail::Sounding && self.recording.is_silent() && self.buses.is_empty()
    }

    /// Whether any note still waits for its release.
    #[cfg(all(test, feature = "plugin"))]
    pub fn holds_a_note(&self) -> bool {
        self.parts.iter().flat_map(Part::notes).any(|note| note.family().follows_note && note.is_held())
    }

    /// Whether the sequencer has any note still to start or end.
    pub fn is_sequencing(&self) -> bool {
        self.sequencer.has_more() || !self.sequenced_notes.is_empty()
    }

    /// Whether a host could stop processing until its next event, and later sound as if it had not.
    pub fn can_sleep(&self) -> bool {
        let (routes, state) = (&self.state.assets.routes, &self.state);
        let follows_transport = self.sequencer.settings().on || !self.sequenced_notes.is_empty();
        let is_running = |source| state.patch.get(source) == NoiseSource::Running as u8 as f32;
        let is_counting = routes.all_sources.overlaps(SourceSet::LFOS)
            || routes.global_sources.overlaps(routes.moving)
            || state.patch.families().filter_map(|family| family.noise_source).any(is_running)
            || !state.ducker.is_over(state.clock)
            || !self.master.compressor.is_at_rest();
        self.is_silent() && self.sends.tail() == Tail::None && !follows_transport && !is_counting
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
        self.follow_time();
        outputs.clear();
        self.follow_jump(0, outputs);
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

    /// For an engine that will play no more: silences the block, and ends the notes that it sent out.
    pub fn abandon(&mut self, outputs: &mut Outputs) {
        outputs.has_input = false;
        outputs.clear();
        self.sequenced_notes.abandon(outputs.frames().saturating_sub(1), outputs);
    }

    fn render(&mut self, mut frames: Range<usize>, outputs: &mut Outputs) {
        while !frames.is_empty() {
            self.tick_globals();
            self.play_sequencer(frames.start, outputs);
            self.follow_keyboard();
            let length = frames.len().min(self.prepare_span(outputs.has_input));
            self.render_span(frames.start..frames.start + length, outputs);
            frames.start += length;
            self.state.clock += length as u64;
            self.sequencer.advance(length);
        }
    }

    /// Does what is due on this frame, and says how far off the next such frame is.
    fn prepare_span(&mut self, has_input: bool) -> usize {
        let (until_drone_end, clock) = (self.update_drones(), self.state.clock);
        let until_parts =
            self.parts.iter_mut().map(|part| part.prepare_span(&self.state)).fold(usize::MAX, usize::min);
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
            for part in self.parts.iter_mut() {
                part.render(&self.state, live, &mut self.buses, &mut mix);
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

    /// Every part hears a key go up, so no note is left hanging when the routing has changed.
    fn release_lifted_keys(&mut self) {
        for part in self.parts.iter_mut().filter(|_| self.keyboard.has_change) {
            part.release_lifted_keys(&self.keyboard, &self.state, &mut self.buses);
        }
    }

    fn follow_keyboard(&mut self) {
        self.release_lifted_keys();
        if std::mem::take(&mut self.keyboard.has_change) {
            for part in self.parts.iter_mut() {
                part.return_to_held_key(&self.keyboard, &self.state, &mut self.buses);
            }
            self.follow_latest_note();
        }
    }

    /// When the song starts, stops or is moved, the sequencer's notes end, and no note glides from an earlier one.
    fn follow_jump(&mut self, frame: usize, outputs: &mut Outputs) {
        if self.sequencer.take_jump() {
            self.sequenced_notes.end_due(u64::MAX, frame, &mut self.keyboard, outputs);
            self.parts.iter_mut().for_each(|part| part.last_key = None);
            self.restart_drones();
            self.follow_song_position();
        }
    }

    /// Ends and starts whatever the sequencer has for this frame.
    fn play_sequencer(&mut self, frame: usize, outputs: &mut Outputs) {
        loop {
            let hit = self.sequencer.next_hit(&self.state.assets.song);
            self.follow_jump(frame, outputs);
            self.sequenced_notes.end_due(self.state.clock, frame, &mut self.keyboard, outputs);
            let Some(hit) = hit else { return };
            let gate_frames = hit.gate_beats / self.sequencer.beats_per_second() * f64::from(self.state.rate);
            let gate = Gate {
                clock: self.state.clock,
                frames: gate_frames.round().max(1.0) as u64,
                is_audible: self.parts[hit.track].controllers().is_audible,
            };
            if let Some(start) =
                self.sequenced_notes.start(&hit, gate, frame, &self.state.patch, &mut self.keyboard, outputs)
            {
                self.strike(hit.track, start);
            }
        }
    }

    fn strike(&mut self, part: usize, start: NoteStart) {
        let (params, patch) = (&catalog().parts[part], &self.state.patch);
        let Some(start) =
            start.tuned(params.family_for(start.stroke, patch), patch, &self.state.assets.pitches)
        else {
            return;
        };
        let routing = params.routing.read(&start.values(patch));
        // A hit that its lane mutes is left out. One on a muted part plays unheard, in case it is unmuted.
        if routing.mute && !params.routing.read(patch).mute {
            return;
        }
        self.latest = Some((part, start.channel));
        self.set_latest_sources(start.sources(self.parts[part].controllers(), &self.state));
        if self.is_silent() {
            self.master.finish_glides();
            self.sends.list().into_iter().for_each(|send| send.finish_glides());
        }
        let time = MusicalTime {
            beats_per_second: self.sequencer.beats_per_second() as f32,
            beats_per_bar: self.sequencer.beats_per_bar() as f32,
            struck_at: self.sequencer.beat_in_bar().map(|beat| beat as f32),
            seconds: self.sequencer.song_time().map_or(self.state.clock as f64, |song| song.frame.round())
                / f64::from(self.state.rate),
            keeps_to_beat: self.drones.presses[part] == Some(start.press),
        };
        self.release_lifted_keys();
        self.parts[part].strike(NoteStart { time, ..start }, &self.state, &mut self.buses);
        self.parts.choke_group_of(part, routing.choke, &self.state.patch);
        self.recording.fade_if_on(Some(part));
        self.report.struck[part] = true;
        self.trigger_effects(part, &start);
    }

    /// Ducks the other parts, and opens the gates of the sends that a hit reaches.
    fn trigger_effects(&mut self, part: usize, start: &NoteStart) {
        let (state, duck) = (&self.state, catalog().duck.read(&self.state.played));
        let (values, modulator) =
            (start.values(&state.patch), Modulator::new(state, &state.sources.latest, 0));
        for (send, &level) in self.sends.list().into_iter().zip(&catalog().parts[part].sends.params) {
            let may_rise = modulator.routes().is_moving(level);
            if self.parts[part].controllers().is_audible
                && (may_rise || modulator.modulated(level, values.get(level)) > 0.0)
            {
                send.handle_hit(state.clock);
            }
        }
        if part == duck.duck_source {
            self.state.ducker.strike(self.state.clock, duck.duck_time, self.state.rate);
        }
    }
}
