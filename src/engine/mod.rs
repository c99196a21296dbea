//! The instrument: events in, audio out.
//!
//! ```text
//! events ─ router ─┬─ parts ─ notes (voice ─ strip) ─┬─ main or extra output ─ master
//!       sequencer ─┘                                 └─ reverb ─ main output
//! ```
//!
//! The plugin, the command line and the tests all call [`Engine::process`]. It never allocates,
//! and its output does not depend on how time is cut into blocks: events split a block at their
//! frame, and all slower work is counted in frames from the start of each note.

mod assets;
mod built_in;
mod event;
mod key_names;
mod keyboard;
mod locked;
mod master;
mod monitor;
mod note;
mod note_ids;
mod outputs;
mod part;
mod router;
mod score;
mod seeds;
mod sequenced;
mod strip;

use std::ops::Range;
use std::sync::Arc;

pub use assets::Assets;
pub use event::{Action, Event, Notes};
pub use key_names::{KitKey, Layout};
pub use monitor::{Monitor, Report};
pub use outputs::Outputs;
pub use router::KIT_CHANNEL;
pub use score::{Score, Section, tempo_of};

pub use crate::sequencer::{Position, Transport};

use crate::dsp::Tape;
use crate::kit::{Globals, PART_COUNT, ParamIndex, Patch, Stroke, Values, catalog};
use crate::sequencer::Sequencer;
use crate::voices::Metre;
use keyboard::Keyboard;
use locked::Locked;
use master::Master;
use note::{Fade, Note, Onset, Strike};
use note_ids::NoteIds;
use outputs::{Mix, SPAN_FRAMES};
use part::Part;
use router::Router;
use seeds::EventTime;
use sequenced::{Gate, MOST_GATES};

const CC_HAT_PEDAL: u8 = 4;
const CC_SUSTAIN: u8 = 64;
const CC_ALL_SOUND_OFF: u8 = 120;
const CC_RESET_CONTROLLERS: u8 = 121;
const CC_ALL_NOTES_OFF: u8 = 123;

pub struct Engine {
    rate: f32,
    patch: Patch,
    assets: Arc<Assets>,
    parts: Vec<Part>,
    /// What the parts send to the cloud.
    tape: Tape,
    master: Master,
    sequencer: Sequencer,
    gates: Vec<Gate>,
    note_ids: NoteIds,
    report: Report,
    /// Frames rendered since the last reset.
    clock: u64,
}

impl Engine {
    /// Allocates all that the engine will ever need.
    pub fn new(rate: f32, patch: Patch, assets: Arc<Assets>) -> Self {
        let parts = catalog().parts.iter().map(|layout| Part::new(layout, rate)).collect();
        let mut engine = Self {
            rate,
            master: Master::new(rate, &patch),
            sequencer: Sequencer::new(rate, patch.sequencer(), seed(&patch)),
            gates: Vec::with_capacity(MOST_GATES),
            note_ids: NoteIds::default(),
            report: Report::default(),
            patch,
            assets,
            parts,
            tape: Tape::new(rate),
            clock: 0,
        };
        engine.apply_mutes();
        engine
    }

    /// Returns to the state after [`new`](Self::new), but for the patch.
    pub fn reset(&mut self) {
        self.parts.iter_mut().for_each(Part::reset);
        self.master.reset(&self.patch);
        self.tape.clear();
        self.sequencer.reset();
        self.note_ids.clear();
        // The notes that were sent out still need their note-offs.
        self.gates.iter_mut().for_each(|gate| gate.ends_at = 0);
        self.clock = 0;
    }

    /// Swaps samples, drawings and patterns. To keep the audio thread from freeing them, the caller must
    /// hold on to every `Assets` that it has given until it is their last owner.
    pub fn replace_assets(&mut self, assets: Arc<Assets>) {
        let has_new_song = assets.song != self.assets.song;
        self.assets = assets;
        if has_new_song {
            self.sequencer.follow_song(&self.assets.song);
        }
        self.parts.iter_mut().for_each(|part| part.follow_assets(&self.patch, &self.assets));
    }

    /// Whether the output is zero, and will be until the next note.
    pub fn is_silent(&self) -> bool {
        self.master.is_silent() && self.parts.iter().all(Part::is_silent)
    }

    /// Whether a host could stop processing until its next event, and later sound as if it had not.
    pub fn can_sleep(&self) -> bool {
        self.is_silent() && !self.is_armed() && self.tape.is_at_rest()
    }

    /// Overwrites `outputs` with the next block. `events` are in order of time.
    pub fn process(
        &mut self,
        events: impl IntoIterator<Item = Event>,
        transport: &Transport,
        outputs: &mut Outputs,
    ) {
        let transport = &transport.checked();
        self.sequencer.follow_host(transport, &self.assets.song);
        self.follow_tempo();
        outputs.clear();
        let mut frame = 0;
        for event in events {
            let due = event.frame.clamp(frame, outputs.frames());
            self.render(frame..due, outputs);
            frame = due;
            if event.action.is_finite() {
                self.handle(event.action, EventTime::new(transport, frame, self.clock, self.rate));
            }
        }
        self.render(frame..outputs.frames(), outputs);
    }

    fn follow_tempo(&mut self) {
        let beats_per_second = self.sequencer.beats_per_second() as f32;
        self.parts.iter_mut().for_each(|part| part.set_tempo(beats_per_second));
    }

    fn render(&mut self, mut frames: Range<usize>, outputs: &mut Outputs) {
        while !frames.is_empty() {
            self.play_sequencer(frames.start, outputs);
            let span =
                frames.start..frames.start + frames.len().min(SPAN_FRAMES).min(self.frames_until_sequencer());
            frames.start = span.end;
            self.tape.freeze(self.patch.get(catalog().freeze) != 0.0);
            if self.is_silent() {
                self.tape.record(None, span.len());
            } else {
                let mut mix = Mix::new(outputs, span.clone());
                for part in &mut self.parts {
                    part.render(&self.patch, &self.tape, &mut mix);
                }
                self.tape.record(Some(mix.sends(0).1), span.len());
                self.master.process(&mut mix, self.clock);
            }
            self.clock += span.len() as u64;
            self.sequencer.advance(span.len());
        }
    }

    fn handle(&mut self, action: Action, time: EventTime) {
        match action {
            Action::NoteOn { channel, key, velocity, id } => {
                self.report.last_key = Some(key);
                self.note_ids.record(channel, key, id);
                let router = Router::new(&self.patch);
                if let Some(pattern) = router.pattern_for(channel, key) {
                    self.sequencer.choose_pattern(pattern, &self.assets.song);
                }
                for (part, stroke) in router.route(channel, key).strokes() {
                    self.play_live(part, Strike { channel, key, stroke, velocity, id }, time);
                }
            }
            Action::Strike { part, velocity } => {
                if let Some(layout) = catalog().parts.get(part) {
                    let key = layout.routing(&self.patch).key;
                    let strike =
                        Strike { channel: KIT_CHANNEL, key, stroke: Stroke::PLAIN, velocity, id: None };
                    self.play_live(part, strike, time);
                }
            }
            Action::Lift { part } => {
                if let Some(layout) = catalog().parts.get(part) {
                    let notes = Notes::on(KIT_CHANNEL, layout.routing(&self.patch).key);
                    self.parts[part].on_keyboard(|keyboard| keyboard.lift(notes));
                }
            }
            Action::NoteOff(notes) => {
                if let Some(keys) = self.note_ids.keys_of(notes) {
                    self.on_keyboards(|keyboard| keyboard.lift(keys));
                }
            }
            Action::Bend { channel, value } => {
                self.on_keyboards(|keyboard| keyboard.set_bend(channel, value))
            }
            Action::LetGo => self.for_each_note(Notes::ALL, Note::let_go),
            Action::Choke(notes) => self.stop(notes),
            Action::Pressure(notes, pressure) => self.for_each_note(notes, |note| note.grab(pressure)),
            Action::Controller { channel, number, value } => self.controller(channel, number, value),
            Action::Set { param, value } => self.set(param, value),
        }
    }

    fn play_live(&mut self, part: usize, strike: Strike, time: EventTime) {
        let seed = self.parts[part].seeds.seed_for_hit(seed(&self.patch), strike.key, time);
        let locks = self.sequencer.shape_note(part, &self.assets.song);
        self.strike(part, Onset { strike, seed, locks, ..Onset::default() });
    }

    fn strike(&mut self, part: usize, onset: Onset) {
        let (layout, values) = (&catalog().parts[part], Locked { patch: &self.patch, locks: &onset.locks });
        let (routing, reverb_send) = (layout.routing(&values), layout.strip(&values).reverb_send);
        // A hit that its lane mutes is left out. One on a muted part plays unheard, in case it is unmuted.
        if routing.mute && !layout.routing(&self.patch).mute {
            return;
        }
        if self.is_silent() {
            self.master.finish_glides();
        }
        let metre = Metre {
            beats_per_second: self.sequencer.beats_per_second() as f32,
            beats_per_bar: self.sequencer.beats_per_bar() as f32,
            struck_at: self.sequencer.beat_in_bar().map(|beat| beat as f32),
        };
        self.parts[part].strike(Onset { metre, ..onset }, &self.patch, &self.assets);
        self.report.struck[part] = true;
        self.choke_group_of(part, routing.choke);
        if self.parts[part].is_audible() && reverb_send > 0.0 {
            self.master.open_gate(&self.patch, self.clock);
        }
    }

    /// Fades the other parts in the choke group of a part that was just struck. Of two parts
    /// struck on the same frame the one listed first wins, whichever event came first, so a
    /// closed hat always beats an open one.
    fn choke_group_of(&mut self, struck: usize, group: u8) {
        let group_of = |part: usize| catalog().parts[part].routing(&self.patch).choke;

        for other in
            (0..PART_COUNT).filter(|&other| group != 0 && other != struck && group_of(other) == group)
        {
            let wins = other < struck && self.parts[other].was_just_struck();
            let loser = if wins { struck } else { other };
            self.parts[loser].for_each_note(|note| note.fade(Fade::Choke));
        }
    }

    /// Visits the notes that an event names. A key also names any others on the same drum: grabbing
    /// the bow of the ride stops its bell too.
    fn for_each_note(&mut self, notes: Notes, mut visit: impl FnMut(&mut Note)) {
        let router = Router::new(&self.patch);
        let key = notes.key.filter(|_| notes.id.is_none());
        let drums = key.map(|key| router.route(notes.channel.unwrap_or(KIT_CHANNEL), key));
        for (index, part) in self.parts.iter_mut().enumerate() {
            let drum = drums.and_then(|drums| drums.stroke_on(index));
            part.for_each_note(|note| {
                let strike = note.strike();
                if notes.include(strike.channel, strike.key, strike.id)
                    || drum.is_some_and(|drum| drum.is_on_same_drum_as(strike.stroke))
                {
                    visit(note);
                }
            });
        }
    }

    fn stop(&mut self, notes: Notes) {
        self.for_each_note(notes, |note| note.fade(Fade::Choke));
        if let Some(keys) = self.note_ids.keys_of(notes) {
            self.on_keyboards(|keyboard| keyboard.drop_keys(keys));
        }
    }

    /// Every part hears a key go up, so no note is left hanging when the routing has changed.
    fn on_keyboards(&mut self, change: impl Fn(&mut Keyboard)) {
        self.parts.iter_mut().for_each(|part| part.on_keyboard(&change));
    }

    fn controller(&mut self, channel: u8, number: u8, value: f32) {
        match number {
            CC_HAT_PEDAL => self.parts.iter_mut().for_each(|part| part.set_pedal(value.clamp(0.0, 1.0))),
            CC_SUSTAIN => self.on_keyboards(|keyboard| keyboard.set_sustain(channel, value >= 0.5)),
            CC_RESET_CONTROLLERS => {
                self.controller(channel, CC_HAT_PEDAL, 0.0);
                self.controller(channel, CC_SUSTAIN, 0.0);
                self.on_keyboards(|keyboard| keyboard.set_bend(channel, 0.0));
            }
            CC_ALL_SOUND_OFF | CC_ALL_NOTES_OFF => {
                let channel = Router::new(&self.patch).separates_channels().then_some(channel);
                self.stop(Notes { channel, ..Notes::ALL });
                if number == CC_ALL_SOUND_OFF {
                    self.master.hush(&self.patch);
                }
            }
            _ => {}
        }
    }

    fn set(&mut self, param: ParamIndex, value: f32) {
        if !self.patch.set(param, value) {
            return;
        }
        match catalog().params[param].part {
            Some(part) => {
                self.parts[part].for_each_note(Note::start_glide);
                if catalog().parts[part].routing.contains(&param) {
                    self.apply_mutes();
                }
            }
            None if catalog().master.contains(&param) => self.master.set(&self.patch),
            None => {
                self.sequencer.set(self.patch.sequencer(), seed(&self.patch), &self.assets.song);
                self.follow_tempo();
            }
        }
    }

    fn apply_mutes(&mut self) {
        let routings = catalog().parts.iter().map(|layout| layout.routing(&self.patch));
        let any_solo = routings.clone().any(|routing| routing.solo);
        for (part, routing) in self.parts.iter_mut().zip(routings) {
            part.set_audible(!routing.mute && (routing.solo || !any_solo));
        }
    }
}

fn seed(patch: &Patch) -> u64 {
    patch.read::<Globals>(catalog().globals.clone()).seed as u64
}
