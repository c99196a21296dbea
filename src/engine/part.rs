//! One part of the kit, as a stage: hits and values go in, and the sum of its notes comes out on its bus.

use std::mem::replace;
use std::sync::Arc;

use super::bus::Buses;
use super::expression::Controllers;
use super::keyboard::Keyboard;
use super::mix::{Mix, SpanBuffer};
use super::note::{Fade, Note, NoteStatus};
use super::note_pool::NotePool;
use super::note_start::NoteStart;
use super::resolve::LockedPatch;
use super::seeds::HitSeeds;
use crate::dsp::LiveBuffer;
use crate::kit::{Assets, MAX_POLYPHONY, ParamIndex, PartParams, Patch};

pub struct Part {
    params: &'static PartParams,
    notes: NotePool,
    buses: Buses,
    controllers: Controllers,
    pub seeds: HitSeeds,
    last_key: Option<u8>,
}

impl Part {
    pub fn new(params: &'static PartParams, rate: f32) -> Self {
        let notes = NotePool::new(params, rate);
        Self {
            params,
            buses: Buses::new(params, notes.capacity(), rate),
            notes,
            controllers: Controllers::default(),
            seeds: HitSeeds::new(params.spec.id),
            last_key: None,
        }
    }

    pub fn reset(&mut self) {
        self.notes.retain(|_, _| false);
        self.buses.close_unless(|_| false);
        self.seeds.reset();
        (self.controllers.hat_pedal, self.controllers.keyboard, self.last_key) =
            (0.0, Keyboard::default(), None);
    }

    pub fn is_silent(&self) -> bool {
        self.notes.is_empty()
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

    pub fn on_controllers(&mut self, change: impl FnOnce(&mut Controllers)) {
        change(&mut self.controllers);
        self.notes.for_each(|_, note| note.follow_controllers(&self.controllers));
    }

    /// A one-shot part has no keyboard.
    pub fn on_keyboard(&mut self, change: impl FnOnce(&mut Keyboard)) {
        if self.params.spec.follows_note {
            self.on_controllers(|controllers| change(&mut controllers.keyboard));
        }
    }

    pub fn strike(&mut self, start: NoteStart, patch: &Patch, assets: &Arc<Assets>) {
        let start = NoteStart { previous_key: replace(&mut self.last_key, start.stroke.key), ..start };
        let values = LockedPatch { patch, locks: &start.locks };
        let (routing, model) = (self.params.routing.read(&values), self.params.model_index(&values));
        self.on_keyboard(|keyboard| keyboard.press(start.channel, start.key));

        let buses = self.buses.open_ones();
        let is_joined = self.notes.offer(|allocation, note| {
            allocation.model == model
                && buses.iter().any(|bus| (bus.id, bus.output) == (allocation.bus, routing.output))
                && note.join(start, &self.controllers)
        });
        if !is_joined {
            self.notes.steal_down_to(routing.polyphony - 1);
            self.close_idle_buses();
            let bus = self.buses.find_or_open(routing.output, values);
            self.notes.allocate(model, bus).start(start, values, assets, &self.controllers);
        }
    }

    /// Hits play out the sample that they started with. A held texture crossfades to the new one.
    pub fn follow_assets(&mut self, patch: &Patch, assets: &Arc<Assets>) {
        let mut restarts = [None; MAX_POLYPHONY];
        let mut free = restarts.iter_mut();
        self.notes.for_each(|allocation, note| {
            if !note.follow_assets(assets)
                && self.params.spec.is_texture
                && note.is_held()
                && let Some(restart) = free.next()
            {
                *restart = Some((allocation, *note.started_by()));
                note.fade(Fade::Choke);
            }
        });
        for (earlier, start) in restarts.into_iter().flatten() {
            let values = LockedPatch { patch, locks: &start.locks };
            self.notes.allocate(earlier.model, earlier.bus).start(start, values, assets, &self.controllers);
        }
    }

    fn close_idle_buses(&mut self) {
        self.buses.close_unless(|bus| self.notes.plays_into(bus));
    }

    pub fn render(&mut self, live_buffer: &LiveBuffer, mix: &mut Mix) {
        for bus in self.buses.open_ones() {
            let mut buffer = SpanBuffer::default();
            let mut sum = buffer.stereo(mix.frames());
            self.notes.retain(|allocation, note| {
                if allocation.bus != bus.id {
                    return true;
                }
                let status = note.render(&self.controllers, live_buffer, &mut sum);
                if status == NoteStatus::RanAway {
                    mix.count_runaway();
                }
                status == NoteStatus::Sounding
            });
            bus.process(self.params.index, &mut sum, mix);
        }
        self.close_idle_buses();
    }
}
