//! One part of the kit, as a stage: hits and values go in, and the sum of its notes comes out on its buses.

use std::mem::replace;
use std::sync::Arc;

use super::allocation::{MAX_NOTES_PER_PART, free_voice, steal_down_to};
use super::expression::{Controllers, NoteExpression};
use super::note::{Fade, LiveAudio, Note, NoteStatus};
use super::note_start::NoteStart;
use crate::dsp::{PagedList, paged_list};
use crate::engine::input::event::Notes;
use crate::engine::input::keyboard::{Keyboard, PressNumber};
use crate::engine::input::seeds::{HitSeeds, seed_of};
use crate::engine::mixer::bus::{BusId, BusSource};
use crate::engine::mixer::bus_pool::BusPool;
use crate::engine::mixer::convolution::Convolution;
use crate::engine::mixer::mix::{Mix, SpanBuffer};
use crate::engine::modulation::NoteSources;
use crate::engine::resources::{PartResources, VOICES_PER_BANK, VoiceBank};
use crate::engine::state::SoundState;
use crate::kit::{Family, MAX_POLYPHONY, ParamIndex, PartParams, Patch, SourceSet};
use crate::voices::Percussion;
use crate::voices::sampler::MAX_LAYERS;

const MAX_HELD: usize = 128;
/// The usual polyphony can sound, and as many notes fade, without a page fault.
const RESIDENT_NOTES: usize = 16;
/// A texture's notes are asked how far back they read on each multiple of this, wherever blocks are cut.
const REACH_FRAMES: u64 = 512;

pub struct Part {
    pub params: &'static PartParams,
    /// The notes that sound, oldest first. They are mixed in this order, and each may be of any family.
    notes: PagedList<Note>,
    /// The family of a texture that has started since the budgets were last shared out.
    pub new_texture: Option<Family>,
    convolution: Option<Convolution>,
    controllers: Controllers,
    /// How each key that is held was struck, oldest first. A key's note may have been stolen.
    held: PagedList<NoteStart>,
    pub seeds: HitSeeds,
    /// The key that the next note glides from.
    last_key: Option<u8>,
    /// How many notes from keys and pads each round robin has played since the song was last started or moved.
    turns: [u16; MAX_LAYERS],
    /// Whether a note has lost its key since the part last rendered.
    needs_return: bool,
    /// How far back the latest notes read in the live buffer, if they play it.
    live_reach_seconds: Option<f32>,
}

impl Part {
    pub fn new(params: &'static PartParams) -> Self {
        Self {
            params,
            notes: paged_list(MAX_NOTES_PER_PART, RESIDENT_NOTES),
            new_texture: None,
            convolution: None,
            controllers: Controllers::default(),
            held: paged_list(MAX_HELD, RESIDENT_NOTES),
            needs_return: false,
            live_reach_seconds: None,
            seeds: HitSeeds::new(params.spec.id),
            last_key: None,
            turns: [0; _],
        }
    }

    pub fn reset(&mut self) {
        self.notes.clear();
        self.new_texture = None;
        self.convolution.iter_mut().for_each(Convolution::clear);
        self.seeds.reset();
        self.held.clear();
        let Controllers { is_audible, beats_per_second, .. } = self.controllers;
        self.controllers = Controllers { is_audible, beats_per_second, ..Controllers::default() };
        self.forget_earlier_notes();
        self.needs_return = false;
        self.live_reach_seconds = None;
    }

    /// Makes the next note independent of those before it: it glides from none, and starts its round robin again.
    pub fn forget_earlier_notes(&mut self) {
        self.last_key = None;
        self.turns = [0; _];
    }

    /// Returns the layer for a note from a key or a pad, and counts its turn.
    pub fn next_layer(&mut self, start: &NoteStart, state: &SoundState) -> usize {
        let family = state.assets.family_for(self.params, start.stroke, &state.patch);
        let round_robin = start.stroke.on_layers(&state.assets.of(family).layers, start.velocity);
        let turns = &mut self.turns[round_robin.first_layer()];
        round_robin.pick(seed_of(&state.patch), || replace(turns, turns.wrapping_add(1)).into())
    }

    fn resources<'a>(&self, state: &'a SoundState) -> &'a PartResources {
        &state.resources.parts[self.params.index]
    }

    pub fn controllers(&self) -> &Controllers {
        &self.controllers
    }

    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    pub fn notes_mut(&mut self) -> &mut [Note] {
        &mut self.notes
    }

    /// Returns whether the part was struck on the frame that is about to be rendered.
    pub fn was_just_struck(&self) -> bool {
        self.notes.iter().any(Note::is_new)
    }

    /// Returns the sources of the sounding note that was struck last.
    pub fn newest_sources(&self) -> Option<&NoteSources> {
        self.notes.iter().map(|note| &note.values.sources).max_by_key(|sources| sources.struck_at)
    }

    /// Returns whether any key holds a note, besides one press.
    pub fn is_held_besides(&self, press: Option<PressNumber>) -> bool {
        self.held.iter().any(|start| Some(start.press) != press)
    }

    pub fn live_reach_seconds(&self) -> Option<f32> {
        self.live_reach_seconds
    }

    pub fn choke(&mut self) {
        self.notes.iter_mut().for_each(|note| note.fade(Fade::Choke));
    }

    /// Fades out the convolution, for MIDI's "all sound off".
    pub fn cut_tail(&mut self) {
        self.convolution.iter_mut().for_each(Convolution::fade_out);
    }

    /// Glides to a new value of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32, buses: &mut BusPool) {
        self.notes.iter_mut().for_each(|note| note.values.set(param, value));
        buses.of_part(self.params.index).iter_mut().for_each(|bus| bus.set(param, value));
    }

    /// Glides over a jump of some sources. `SourceSet::ALL` stands for new routes.
    pub fn handle_jump(&mut self, changed: SourceSet, state: &SoundState, buses: &mut BusPool) {
        let part = self.params.index;
        if changed == SourceSet::ALL || state.assets.routes.part_sources[part].overlaps(changed) {
            self.notes.iter_mut().for_each(|note| note.values.handle_jump(changed, state));
            buses.of_part(part).iter_mut().for_each(|bus| bus.handle_jump(changed, state));
        }
    }

    /// Changes the expression of some notes.
    pub fn change_expression(
        &mut self,
        notes: Notes,
        change: impl Fn(&mut NoteExpression),
        state: &SoundState,
        buses: &mut BusPool,
    ) {
        for note in self.notes.iter_mut().filter(|note| note.started_by().is_among(notes)) {
            note.change_expression(&change, state, &self.controllers);
            let own = buses.of_part(self.params.index).iter_mut().filter(|bus| bus.id == note.bus);
            own.for_each(|bus| bus.restart_if_new(&note.values.sources, state));
        }
    }

    pub fn change_controllers(&mut self, change: impl FnOnce(&mut Controllers)) {
        change(&mut self.controllers);
        self.notes.iter_mut().for_each(|note| note.values.apply_controllers(&self.controllers));
    }

    /// Releases the notes whose keys have gone. A legato note goes back to a key that is still down.
    pub fn release_lifted_keys(&mut self, keyboard: &Keyboard, state: &SoundState, buses: &mut BusPool) {
        let count = self.held.len();
        self.held.retain(|start| keyboard.holds(start.press));
        if self.held.len() < count {
            self.update_chord();
        }
        let mut earlier = self.newest_key_down(keyboard).filter(|start| self.can_tie(start, &state.patch));
        let could_tie = earlier.is_some();
        let has_lost_key =
            |note: &&mut Note| note.family().follows_note && !note.has_key(keyboard, &self.controllers);
        for note in self.notes.iter_mut().filter(has_lost_key) {
            self.needs_return |= note.is_held();
            match earlier.take_if(|_| note.is_held() && note.values.family.legato.is_some()) {
                Some(start) => note.values.tie(start, state, &self.controllers),
                None => note.release(state.clock),
            }
        }
        if could_tie && earlier.is_none() {
            self.handle_jump(SourceSet::OF_NOTE, state, buses);
        }
    }

    /// Last-note priority: with a polyphony of 1, a key that is still down plays again when a later one
    /// goes up. The engine waits for all the events of a frame, so that a chord can be let go as one.
    pub fn return_to_held_key(&mut self, keyboard: &Keyboard, state: &SoundState, buses: &mut BusPool) {
        let patch = &state.patch;
        if std::mem::take(&mut self.needs_return)
            && self.params.routing.read(patch).polyphony == 1
            && self.params.family(patch).is_gated(patch)
            && !self.notes.iter().any(Note::is_held)
            && let Some(start) = self.newest_key_down(keyboard)
        {
            self.play(start, state, buses);
        }
    }

    fn newest_key_down(&self, keyboard: &Keyboard) -> Option<NoteStart> {
        self.held.iter().rfind(|start| keyboard.is_down(start.press)).copied()
    }

    fn can_tie(&self, start: &NoteStart, patch: &Patch) -> bool {
        start.stroke.key.is_some() && self.params.family(patch).is_legato(&start.values(patch))
    }

    fn update_chord(&mut self) {
        let chord = self.held.iter().fold(0, |chord, start| chord | 1 << (start.key & 127));
        self.change_controllers(|controllers| controllers.chord = chord);
    }

    pub fn strike(&mut self, start: NoteStart, state: &SoundState, buses: &mut BusPool) {
        if state.assets.family_for(self.params, start.stroke, &state.patch).spec.follows_note {
            if self.held.len() == MAX_HELD {
                self.held.remove(0);
            }
            self.held.push(start);
            self.update_chord();
        }
        self.play(start, state, buses);
    }

    fn play(&mut self, start: NoteStart, state: &SoundState, buses: &mut BusPool) {
        let start = NoteStart { previous_key: replace(&mut self.last_key, start.stroke.key), ..start };
        if start.stroke.percussion.is_some_and(|percussion| !self.choke_percussion(percussion)) {
            return;
        }
        let values = start.values(&state.patch);
        let routing = self.params.routing.read(&values);
        let family = state.assets.family_for(self.params, start.stroke, &values);
        let Some(bank) = self.resources(state).bank(family.model(&values)) else { return };
        let can_tie = self.can_tie(&start, &state.patch);

        let own_buses = buses.of_part(self.params.index);
        let is_alike = |note: &&mut Note| {
            note.plays(bank.model)
                && own_buses.iter().any(|bus| bus.id == note.bus && bus.output == routing.output)
        };
        let continues_a_note = self.notes.iter_mut().rev().filter(is_alike).any(|note| {
            let is_tied = can_tie && note.is_held();
            if is_tied {
                note.values.tie(start, state, &self.controllers);
            }
            is_tied || note.join(start, state, &self.controllers)
        });
        if continues_a_note {
            return own_buses.iter_mut().for_each(|bus| bus.handle_jump(state.sources.of_note(), state));
        }

        steal_down_to(&mut self.notes, if can_tie { 0 } else { routing.polyphony - 1 });
        self.close_idle_buses(state, buses);
        let sources = start.sources(&self.controllers, state);
        let source = BusSource { part: self.params, family, output: routing.output, values, sources };
        if let Some(bus) = buses.find_or_open(&source, state) {
            self.start_note(bank, bus, start, state);
        }
    }

    fn start_note(&mut self, bank: &Arc<VoiceBank>, bus: BusId, start: NoteStart, state: &SoundState) {
        let voice = bank.lease(free_voice(&mut self.notes, bank.model));
        self.notes.push(Note::new(voice, bus, start, state, &self.controllers));
        if bank.family.spec.is_texture {
            self.new_texture = Some(bank.family.family);
        }
    }

    /// Fades the instruments that one chokes, and returns whether it is to play. Of two on the same frame the lower key
    /// wins, whichever came first, so a muted sound always beats an open one.
    fn choke_percussion(&mut self, struck: Percussion) -> bool {
        let choked = |note: &Note| note.started_by().stroke.percussion.filter(|&other| struck.chokes(other));
        let wins =
            |note: &Note| note.is_new() && choked(note).is_some_and(|other| other.index() < struck.index());
        let is_beaten = self.notes.iter().any(wins);
        if !is_beaten {
            self.notes
                .iter_mut()
                .filter(|note| choked(note).is_some())
                .for_each(|note| note.fade(Fade::Choke));
        }
        !is_beaten
    }

    /// Gives the notes the engine's new assets. A hit plays out the sample that it started with, and a held texture
    /// crossfades to the new one.
    pub fn adopt_assets(&mut self, state: &SoundState) {
        self.crossfade_notes(state, |note| {
            !note.adopt_assets(&state.assets) && note.family().is_texture && note.is_held()
        });
    }

    /// Crossfades the notes that play the live buffer to the engine's new one.
    pub fn adopt_live_buffer(&mut self, state: &SoundState) {
        self.crossfade_notes(state, Note::keep_old_live_buffer);
    }

    /// Fades some notes out, and starts those of them that are held again.
    fn crossfade_notes(&mut self, state: &SoundState, mut is_outdated: impl FnMut(&mut Note) -> bool) {
        let resources = self.resources(state);
        let mut restarts = [None; MAX_POLYPHONY];
        let mut free = restarts.iter_mut();
        for note in &mut self.notes {
            if is_outdated(note) {
                if let Some(bank) = resources.bank(note.model()).filter(|_| note.is_held())
                    && let Some(restart) = free.next()
                {
                    *restart = Some((bank, note.bus, *note.started_by()));
                }
                note.fade(Fade::Choke);
            }
        }
        for (bank, bus, start) in restarts.into_iter().flatten() {
            self.start_note(bank, bus, start, state);
        }
    }

    /// Does the slow work that is due on this frame, and returns the frames until there is more.
    pub fn prepare_span(&mut self, state: &SoundState) -> usize {
        if self.notes.is_empty() && self.convolution.is_none() {
            return usize::MAX;
        }
        let clock = state.clock;
        let has_textures = self.notes.iter().any(|note| note.family().is_texture);
        let convolver = self.resources(state).convolver.as_ref();
        Convolution::adopt(&mut self.convolution, convolver, has_textures);
        if !has_textures {
            self.live_reach_seconds.take_if(|_| !self.params.family(&state.patch).spec.is_texture);
            return usize::MAX;
        }
        if clock.is_multiple_of(REACH_FRAMES) || self.was_just_struck() {
            self.live_reach_seconds = self.notes.iter().filter_map(Note::live_reach_seconds).reduce(f32::max);
        }
        (REACH_FRAMES - clock % REACH_FRAMES) as usize
    }

    fn close_idle_buses(&mut self, state: &SoundState, buses: &mut BusPool) {
        let is_convolving = self.convolution.as_ref().is_some_and(Convolution::is_ringing);
        let has_notes = |bus: BusId| self.notes.iter().any(|note| note.bus == bus);
        let max_open = self.resources(state).banks.len() * VOICES_PER_BANK;
        buses.close_idle(self.params.index, has_notes, is_convolving, max_open);
    }

    pub fn render(&mut self, state: &SoundState, live: LiveAudio, buses: &mut BusPool, mix: &mut Mix) {
        let own_buses = buses.of_part(self.params.index);
        let newest = own_buses.last().map(|bus| bus.id);
        let mut convolution = self.convolution.as_mut().map(|convolution| convolution.begin(&state.assets));
        for bus in own_buses {
            let mut buffer = SpanBuffer::default();
            let mut sum = buffer.stereo(mix.frames());
            self.notes.retain_mut(|note| {
                if note.bus != bus.id {
                    return true;
                }
                let status = note.render(state, &self.controllers, live, &mut sum);
                bus.set_sources_if_newer(&note.values.sources);
                if status == NoteStatus::RanAway {
                    mix.count_runaway();
                }
                status == NoteStatus::Sounding
            });
            convolution.iter_mut().for_each(|convolution| convolution.returns_here = Some(bus.id) == newest);
            bus.is_feedback = self.live_reach_seconds.is_some();
            bus.process(self.params.index, &mut sum, convolution.as_mut(), state, mix);
        }
        drop(convolution);
        self.close_idle_buses(state, buses);
    }
}
