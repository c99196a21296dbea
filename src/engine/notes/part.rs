//! One part of the kit, as a stage: hits and values go in, and the sum of its notes comes out on its bus.

use std::mem::replace;

use super::budget::Budget;
use super::expression::{Controllers, NoteExpression};
use super::note::{Fade, LiveAudio, Note, NoteStatus};
use super::note_pool::NotePool;
use super::note_start::NoteStart;
use crate::engine::input::event::Notes;
use crate::engine::input::keyboard::{Keyboard, PressNumber};
use crate::engine::input::seeds::HitSeeds;
use crate::engine::mixer::bus::Buses;
use crate::engine::mixer::convolution::Convolution;
use crate::engine::mixer::mix::{Mix, SpanBuffer};
use crate::engine::modulation::NoteSources;
use crate::engine::state::SoundState;
use crate::kit::{Family, FamilyParams, MAX_POLYPHONY, ParamIndex, PartParams, Patch, SourceSet};
use crate::voices::Percussion;

const MAX_HELD: usize = 128;
/// A texture's notes are asked how far back they read on each multiple of this, wherever blocks are cut.
const REACH_FRAMES: u64 = 512;

pub struct Part {
    params: &'static PartParams,
    pub family: &'static FamilyParams,
    notes: NotePool,
    buses: Buses,
    budget: Budget,
    convolution: Option<Convolution>,
    controllers: Controllers,
    /// How each of its keys that is held was struck, oldest first. Its note may have been stolen.
    held: Vec<NoteStart>,
    pub seeds: HitSeeds,
    /// The key that the next note glides from.
    pub last_key: Option<u8>,
    /// Whether a note has lost its key since the part last rendered.
    needs_return: bool,
    /// How far back its latest notes read in the live buffer, if they play that.
    live_reach_seconds: Option<f32>,
}

impl Part {
    pub fn new(params: &'static PartParams, patch: &Patch, rate: f32) -> Self {
        let family = params.family(patch);
        let percussion = params.spec.plays_percussion.then(|| params.of_family(Family::Percussion));
        let notes = NotePool::new(&Vec::from_iter([family].into_iter().chain(percussion)), rate);
        Self {
            params,
            family,
            buses: Buses::new(params, family, notes.capacity(), rate),
            notes,
            budget: Budget::default(),
            convolution: family.convolution.map(|_| Convolution::new(rate)),
            controllers: Controllers::default(),
            held: Vec::with_capacity(if family.spec.follows_note { MAX_HELD } else { 0 }),
            needs_return: false,
            live_reach_seconds: None,
            seeds: HitSeeds::new(params.spec.id),
            last_key: None,
        }
    }

    pub fn reset(&mut self) {
        self.notes.retain(|_, _| false);
        self.buses.close_all();
        self.budget = Budget::default();
        self.convolution.iter_mut().for_each(|convolution| convolution.convolver.clear());
        self.seeds.reset();
        self.held.clear();
        let Controllers { is_audible, beats_per_second, .. } = self.controllers;
        self.controllers = Controllers { is_audible, beats_per_second, ..Controllers::default() };
        (self.last_key, self.needs_return) = (None, false);
        self.live_reach_seconds = None;
    }

    pub fn is_silent(&self) -> bool {
        self.buses.are_closed()
    }

    pub fn is_audible(&self) -> bool {
        self.controllers.is_audible
    }

    pub fn beats_per_second(&self) -> f32 {
        self.controllers.beats_per_second
    }

    /// Whether the part was struck on the frame that is about to be rendered.
    pub fn was_just_struck(&self) -> bool {
        self.notes.iter().any(Note::is_new)
    }

    /// Visits the sounding notes, oldest first.
    pub fn for_each_note(&mut self, mut visit: impl FnMut(&mut Note)) {
        self.notes.for_each(|_, note| visit(note));
    }

    /// Takes a change of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        self.for_each_note(|note| note.set(param, value));
        self.buses.open_ones().iter_mut().for_each(|bus| bus.set(param, value));
    }

    /// Takes a jump of some sources. `SourceSet::ALL` stands for new routes.
    pub fn follow_sources(&mut self, changed: SourceSet, state: &SoundState) {
        if changed == SourceSet::ALL || state.assets.routes.part_sources[self.params.index].overlaps(changed)
        {
            self.for_each_note(|note| note.follow_sources(changed, state));
            self.buses.open_ones().iter_mut().for_each(|bus| bus.follow_sources(changed, state));
        }
    }

    /// Changes the expression of some notes.
    pub fn express(&mut self, notes: Notes, change: impl Fn(&mut NoteExpression), state: &SoundState) {
        self.notes.for_each(|allocation, note| {
            if note.started_by().is_among(notes) {
                note.express(&change, state, &self.controllers);
                let own = self.buses.open_ones().iter_mut().filter(|bus| bus.id == allocation.bus);
                own.for_each(|bus| bus.restart_if_new(note.sources(), state));
            }
        });
    }

    pub fn sources_for(&self, start: &NoteStart, state: &SoundState) -> NoteSources {
        start.sources(&self.controllers, state)
    }

    pub fn notes(&self) -> impl Iterator<Item = &Note> {
        self.notes.iter()
    }

    /// Those of the sounding note that was struck last.
    pub fn newest_sources(&self) -> Option<&NoteSources> {
        self.notes.iter().map(Note::sources).max_by_key(|sources| sources.struck_at)
    }

    pub fn on_controllers(&mut self, change: impl FnOnce(&mut Controllers)) {
        change(&mut self.controllers);
        self.notes.for_each(|_, note| note.follow_controllers(&self.controllers));
    }

    pub fn follows_note(&self) -> bool {
        self.family.spec.follows_note
    }

    /// Releases the notes whose keys have gone. A legato note goes back to a key that is still down.
    pub fn follow_keyboard(&mut self, keyboard: &Keyboard, state: &SoundState) {
        let count = self.held.len();
        self.held.retain(|start| keyboard.holds(start.press));
        if self.held.len() < count {
            self.follow_chord();
        }
        let mut earlier = self.fingered(keyboard).filter(|start| self.can_tie(start, &state.patch));
        let could_tie = earlier.is_some();
        self.notes.for_each(|_, note| {
            if note.has_key(keyboard, &self.controllers) {
                return;
            }
            self.needs_return |= note.is_held();
            match earlier.take_if(|_| note.is_held()) {
                Some(start) => note.tie(start, state, &self.controllers),
                None => note.release(state.clock),
            }
        });
        if could_tie && earlier.is_none() {
            self.follow_sources(SourceSet::OF_NOTE, state);
        }
    }

    /// Last-note priority: with a polyphony of 1, a key that is still down plays again when a later one
    /// goes up. This waits for all the events of a frame, so that a chord can be let go as one.
    pub fn return_to_held_key(&mut self, keyboard: &Keyboard, state: &SoundState) {
        let patch = &state.patch;
        if std::mem::take(&mut self.needs_return)
            && self.params.routing.read(patch).polyphony == 1
            && self.family.is_gated(patch)
            && !self.notes.iter().any(Note::is_held)
            && let Some(start) = self.fingered(keyboard)
        {
            self.play(start, state);
        }
    }

    /// The newest key that is down.
    fn fingered(&self, keyboard: &Keyboard) -> Option<NoteStart> {
        self.held.iter().rfind(|start| keyboard.is_fingered(start.press)).copied()
    }

    fn can_tie(&self, start: &NoteStart, patch: &Patch) -> bool {
        start.stroke.key.is_some() && self.family.is_legato(&start.values(patch))
    }

    fn follow_chord(&mut self) {
        let chord = self.held.iter().fold(0, |chord, start| chord | 1 << (start.key & 127));
        self.on_controllers(|controllers| controllers.chord = chord);
    }

    pub fn strike(&mut self, start: NoteStart, state: &SoundState) {
        if self.follows_note() {
            if self.held.len() == MAX_HELD {
                self.held.remove(0);
            }
            self.held.push(start);
            self.follow_chord();
        }
        self.play(start, state);
    }

    fn play(&mut self, start: NoteStart, state: &SoundState) {
        let start = NoteStart { previous_key: replace(&mut self.last_key, start.stroke.key), ..start };
        let values = start.values(&state.patch);
        let routing = self.params.routing.read(&values);
        if start.stroke.percussion.is_some_and(|percussion| !self.choke_percussion(percussion)) {
            return;
        }
        let family = self.params.family_for(start.stroke, &values);
        let Some(model) = self.notes.index_of(family.model(&values)) else { return };
        let can_tie = self.can_tie(&start, &state.patch);
        let buses = self.buses.open_ones();
        let is_taken = self.notes.offer(|allocation, note| {
            let is_alike = allocation.model == model
                && buses.iter().any(|bus| (bus.id, bus.output) == (allocation.bus, routing.output));
            if is_alike && can_tie && note.is_held() {
                note.tie(start, state, &self.controllers);
                return true;
            }
            is_alike && note.join(start, state, &self.controllers)
        });
        if is_taken {
            let changed = state.sources.of_note();
            return self.buses.open_ones().iter_mut().for_each(|bus| bus.follow_sources(changed, state));
        }
        self.notes.steal_down_to(if can_tie { 0 } else { routing.polyphony - 1 });
        self.close_idle_buses();
        let sources = self.sources_for(&start, state);
        let bus = self.buses.find_or_open(routing.output, values, sources, state);
        self.start_note(model, bus, start, state);
    }

    fn start_note(&mut self, model: usize, bus: usize, start: NoteStart, state: &SoundState) {
        self.notes.allocate(model, bus).start(start, state, &self.controllers);
        if self.family.spec.is_texture {
            self.budget.note_new_note(state.clock);
        }
    }

    /// Comes before each span, which must be no longer than the frames that it returns.
    pub fn prepare_span(&mut self, clock: u64) -> usize {
        let until_sharing = self.budget.share_if_due(&mut self.notes, clock);
        if !self.family.spec.is_texture || self.notes.iter().next().is_none() {
            return until_sharing;
        }
        if clock.is_multiple_of(REACH_FRAMES) || self.was_just_struck() {
            self.live_reach_seconds = self.notes.iter().filter_map(Note::live_reach_seconds).reduce(f32::max);
        }
        until_sharing.min((REACH_FRAMES - clock % REACH_FRAMES) as usize)
    }

    pub fn live_reach_seconds(&self) -> Option<f32> {
        self.live_reach_seconds
    }

    /// For MIDI's "all sound off".
    pub fn cut_tail(&mut self) {
        self.convolution.iter_mut().for_each(|convolution| convolution.convolver.fade_out());
    }

    /// Whether any key holds a note, besides one press.
    pub fn is_held_besides(&self, press: Option<PressNumber>) -> bool {
        self.held.iter().any(|start| Some(start.press) != press)
    }

    /// Fades the instruments that one chokes, and says whether it is to play. Of two on the same frame the lower key
    /// wins, whichever came first, so a muted sound always beats an open one.
    fn choke_percussion(&mut self, struck: Percussion) -> bool {
        let choked = |note: &Note| note.started_by().stroke.percussion.filter(|&other| struck.chokes(other));
        let wins =
            |note: &Note| note.is_new() && choked(note).is_some_and(|other| other.index() < struck.index());
        let is_beaten = self.notes.iter().any(wins);
        self.for_each_note(|note| {
            if !is_beaten && choked(note).is_some() {
                note.fade(Fade::Choke);
            }
        });
        !is_beaten
    }

    /// Hits play out the sample that they started with. A held texture crossfades to the new one.
    pub fn follow_assets(&mut self, state: &SoundState) {
        let is_texture = self.family.spec.is_texture;
        self.crossfade_notes(state, |note| {
            !note.follow_assets(&state.assets) && is_texture && note.is_held()
        });
    }

    /// For when the live buffer is replaced.
    pub fn leave_live_buffer(&mut self, state: &SoundState) {
        self.crossfade_notes(state, Note::leave_live_buffer);
    }

    pub fn plays_replaced_buffer(&self) -> bool {
        self.notes.iter().any(Note::plays_replaced_buffer)
    }

    /// Fades some notes out, and starts those of them that are held anew.
    fn crossfade_notes(&mut self, state: &SoundState, mut is_outdated: impl FnMut(&mut Note) -> bool) {
        let mut restarts = [None; MAX_POLYPHONY];
        let mut free = restarts.iter_mut();
        self.notes.for_each(|allocation, note| {
            if is_outdated(note) {
                if note.is_held()
                    && let Some(restart) = free.next()
                {
                    *restart = Some((allocation, *note.started_by()));
                }
                note.fade(Fade::Choke);
            }
        });
        for (earlier, start) in restarts.into_iter().flatten() {
            self.start_note(earlier.model, earlier.bus, start, state);
        }
    }

    fn close_idle_buses(&mut self) {
        let is_convolving =
            self.convolution.as_ref().is_some_and(|convolution| convolution.convolver.is_ringing());
        self.buses.close_unless(|bus| self.notes.plays_into(bus), is_convolving);
    }

    pub fn render(&mut self, state: &SoundState, live: LiveAudio, mix: &mut Mix) {
        let (assets, buses) = (state.assets.of(self.family), self.buses.open_ones());
        let mut convolution = self.convolution.as_mut().map(|convolution| convolution.begin(assets));
        let newest = buses.last().map(|bus| bus.id);
        for bus in buses {
            let mut buffer = SpanBuffer::default();
            let mut sum = buffer.stereo(mix.frames());
            self.notes.retain(|allocation, note| {
                if allocation.bus != bus.id {
                    return true;
                }
                let status = note.render(state, &self.controllers, live, &mut sum);
                bus.follow_note(note.sources());
                if status == NoteStatus::RanAway {
                    mix.count_runaway();
                }
                status == NoteStatus::Sounding
            });
            convolution.iter_mut().for_each(|convolution| convolution.returns_here = Some(bus.id) == newest);
            bus.is_feedback = self.live_reach_seconds.is_some();
            bus.process(self.params.index, &mut sum, convolution.as_mut(), state, mix);
        }
        self.close_idle_buses();
    }
}
