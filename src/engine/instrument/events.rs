//! What the engine does with each event.

use super::Engine;
use super::change::Change;
use crate::engine::input::channel_mix::{CC_EXPRESSION, ChannelMix, resting_value};
use crate::engine::input::channels::is_parameter_message;
use crate::engine::input::event::{Action, NoteId, Notes};
use crate::engine::input::key_map::{KIT_CHANNEL, KeyMap, Strokes};
use crate::engine::input::seeds::{EventTime, seed_of};
use crate::engine::notes::note::Fade;
use crate::engine::notes::note_start::NoteStart;
use crate::engine::notes::part::Part;
use crate::kit::{CC_MOD_WHEEL, PART_COUNT, Routing, Source, SourceSet, Stroke};

const CC_BANK: u8 = 0;
const CC_HAT_PEDAL: u8 = 4;
const CC_BANK_FINE: u8 = 32;
const CC_SUSTAIN: u8 = 64;
const CC_ALL_SOUND_OFF: u8 = 120;
const CC_RESET_CONTROLLERS: u8 = 121;
/// The changes of mode, which have the numbers after this controller's, imply "all notes off".
const CC_ALL_NOTES_OFF: u8 = 123;

impl Engine {
    pub(super) fn handle(&mut self, action: Action, time: EventTime) {
        let patch = &self.state.patch;
        match action {
            Action::NoteOn { channel, key, velocity, id } => self.note_on(channel, key, velocity, id, time),
            Action::Strike { part, velocity } if part < PART_COUNT => {
                self.recording.fade_if_on(None);
                let strokes = Strokes::only(part, Stroke::PLAIN).with_followers(&self.state.patch, None);
                for (own, start) in self.press_pad(part, strokes, velocity) {
                    if own == part {
                        self.capture(part, &start);
                    }
                    self.play_live(own, start, time);
                }
            }
            Action::Play { part, stroke } if part < PART_COUNT => {
                for (own, start) in self.press_pad(part, Strokes::only(part, stroke), 1.0) {
                    self.play_live(own, start, time);
                }
            }
            Action::Strike { .. } | Action::Play { .. } => {}
            Action::Release { part } => self.keyboard.lift_pad(part),
            Action::NoteOff(notes) => self.note_off(notes),
            Action::Bend { channel, value } => {
                self.channels.set_bend(channel, value);
                self.handle_change(Change::PitchWheel);
            }
            Action::ChannelPressure { channel, value } => {
                self.channels.set_pressure(channel, value);
                self.handle_change(Change::Channels);
            }
            Action::ReleaseAtNaturalLength => {
                self.parts.for_each_note(Notes::ALL, patch, |note| {
                    if !self.drones.presses.contains(&Some(note.started_by().press)) {
                        note.ends_by_itself = true;
                    }
                });
                self.end_drones_soon();
            }
            Action::Choke(notes) => self.choke(notes),
            Action::Pressure(notes, pressure) => {
                // A hand is on the whole drum, whichever of its notes the host names.
                self.parts.for_each_note(notes.by_key(), patch, |note| note.values.grab(pressure));
                self.parts.change_expression(
                    notes,
                    |own| own.pressure = pressure.clamp(0.0, 1.0),
                    &self.state,
                    &mut self.buses,
                );
                self.handle_change(Change::Touch);
            }
            Action::Expression(notes, control, value) => {
                self.parts.change_expression(
                    notes,
                    |own| own.set(control, value),
                    &self.state,
                    &mut self.buses,
                );
                self.handle_change(Change::Touch);
            }
            Action::Controller { channel, number, value } => {
                self.controller(channel, number, value.clamp(0.0, 1.0))
            }
            Action::ChoosePattern(pattern) => self.sequencer.choose_pattern(pattern, &self.state.assets.song),
            Action::Set { param, value } => self.set(param, value),
        }
    }

    /// Returns the starts of a hit on a pad. A part that follows its notes is held until an [`Action::Release`].
    fn press_pad(
        &mut self,
        pad: usize,
        strokes: Strokes,
        velocity: f32,
    ) -> impl Iterator<Item = (usize, NoteStart)> + use<> {
        let key = self.key_of(pad);
        let press =
            if self.is_held(strokes) { self.keyboard.press(KIT_CHANNEL, key, None, Some(pad)) } else { 0 };
        let start = move |stroke| NoteStart { press, ..NoteStart::new(KIT_CHANNEL, key, stroke, velocity) };
        strokes.by_part().map(move |(part, stroke)| (part, start(stroke)))
    }

    fn note_on(&mut self, channel: u8, key: u8, velocity: f32, id: Option<NoteId>, time: EventTime) {
        self.report.last_key = Some(key);
        let key_map = KeyMap::new(&self.state.patch);
        if let Some(pattern) = key_map.pattern_for(channel, key) {
            self.sequencer.choose_pattern(pattern, &self.state.assets.song);
        }
        let direct = key_map.strokes(channel, key);
        let strokes = direct.with_followers(&self.state.patch, key_map.is_chromatic(channel).then_some(key));
        let press = if self.is_held(strokes) { self.keyboard.press(channel, key, id, None) } else { 0 };
        for (part, stroke) in strokes.by_part() {
            let start = NoteStart { id, press, ..NoteStart::new(channel, key, stroke, velocity) };
            if direct.on(part).is_some() {
                self.capture(part, &start);
            }
            self.play_live(part, start, time);
        }
    }

    fn note_off(&mut self, notes: Notes) {
        self.keyboard.note_off(notes);
        if notes.channel.is_some_and(|channel| self.channels.is_member(channel)) {
            for note in self.parts.iter_mut().flat_map(Part::notes_mut) {
                note.values.expression.has_left_channel |= note.started_by().is_among(notes.by_key());
            }
        }
    }

    /// Returns whether any of the strokes lasts as long as its key is held.
    fn is_held(&self, strokes: Strokes) -> bool {
        let family_of = |(part, stroke): (usize, Stroke)| {
            self.state.assets.family_for(self.parts[part].params, stroke, &self.state.patch)
        };
        strokes.by_part().any(|stroke| family_of(stroke).spec.follows_note)
    }

    pub(super) fn key_of(&self, part: usize) -> u8 {
        self.state.patch.get(self.parts[part].params.routing[Routing::key]) as u8
    }

    pub(super) fn play_live(&mut self, part: usize, start: NoteStart, time: EventTime) {
        let seed = self.parts[part].seeds.seed_for_hit(seed_of(&self.state.patch), start.key, time);
        let locks = self.sequencer.locks_for_live_note(part, &self.state.assets.song);
        let layer = self.parts[part].next_layer(&start, &self.state);
        self.strike(part, NoteStart { seed, locks, layer, ..start });
    }

    fn choke(&mut self, notes: Notes) {
        self.parts.for_each_note(notes, &self.state.patch, |note| note.fade(Fade::Choke));
        self.keyboard.drop_keys(notes);
    }

    fn controller(&mut self, channel: u8, number: u8, value: f32) {
        let key_map = KeyMap::new(&self.state.patch);
        if key_map.ignores(channel) {
            return;
        }
        if key_map.is_general_midi() && channel == KIT_CHANNEL && ChannelMix::has_controller(number) {
            self.parts
                .change_controllers(|controllers| controllers.kit_channel.handle_controller(number, value));
        }
        let reached = self.channels.reach(channel);
        match number {
            CC_HAT_PEDAL => {
                let closed = (value / key_map.choice().closed_pedal()).clamp(0.0, 1.0);
                self.parts.change_controllers(|controllers| controllers.hat_pedal = closed);
            }
            CC_SUSTAIN => reached.for_each(|channel| self.keyboard.set_sustain(channel, value >= 0.5)),
            CC_RESET_CONTROLLERS => {
                for number in [CC_MOD_WHEEL, CC_HAT_PEDAL, CC_EXPRESSION, CC_SUSTAIN] {
                    self.controller(channel, number, resting_value(number));
                }
                self.report.last_controller = None;
                reached.for_each(|channel| self.channels.reset_controllers(channel));
                self.handle_change(Change::Channels);
            }
            CC_ALL_SOUND_OFF => {
                let channel = key_map.separates_channels().then_some(channel);
                self.choke(Notes { channel, ..Notes::ALL });
                self.sends.list().into_iter().for_each(|send| send.cut_tail());
                self.parts.iter_mut().for_each(Part::cut_tail);
            }
            CC_ALL_NOTES_OFF..=127 => reached
                .for_each(|channel| self.keyboard.lift_all(Notes { channel: Some(channel), ..Notes::ALL })),
            _ if self.channels.handle_controller(channel, number, value) => {
                self.handle_change(Change::Channels)
            }
            _ => {}
        }
        self.set_controller_source(number, value);
    }

    fn set_controller_source(&mut self, number: u8, value: f32) {
        let Some(own) = self.state.sources.controllers.get_mut(usize::from(number)) else { return };
        if std::mem::replace(own, value) == value {
            return;
        }
        if !is_parameter_message(number) && !matches!(number, CC_BANK | CC_BANK_FINE) {
            self.report.last_controller.get_or_insert(number);
        }
        if self.state.assets.routes.all_sources.overlaps(SourceSet::of(Source::Controller(number))) {
            self.handle_change(Change::Controller(number));
        }
    }
}
