//! One part of the kit, and its pool of notes.

use std::mem::replace;
use std::sync::Arc;

use super::Assets;
use super::keyboard::Keyboard;
use super::locked::Locked;
use super::note::{Fade, Note, Onset, Performance};
use super::outputs::Mix;
use super::seeds::HitSeeds;
use crate::dsp::Tape;
use crate::kit::{MAX_POLYPHONY, PartLayout, Patch};

/// Room for stolen notes to fade while their successors sound.
const FADING_NOTES: usize = 8;

pub struct Part {
    layout: &'static PartLayout,
    /// For each model, enough notes to fill the polyphony. They never move.
    pools: Vec<Vec<Note>>,
    /// The model and pool index of each note that sounds, oldest first. They are mixed in this
    /// order, so rounding does not depend on which places in the pool happened to be free.
    sounding: Vec<(usize, usize)>,
    pub seeds: HitSeeds,
    performance: Performance,
    last_key: Option<u8>,
}

impl Part {
    pub fn new(layout: &'static PartLayout, rate: f32) -> Self {
        let pool_size = MAX_POLYPHONY + FADING_NOTES;
        Self {
            layout,
            pools: layout
                .models
                .iter()
                .map(|model| (0..pool_size).map(|_| Note::new(layout.index, model, rate)).collect())
                .collect(),
            sounding: Vec::with_capacity(pool_size * layout.models.len()),
            seeds: HitSeeds::new(layout.spec.id),
            performance: Performance::default(),
            last_key: None,
        }
    }

    pub fn reset(&mut self) {
        self.for_each_note(Note::end);
        self.sounding.clear();
        self.seeds.reset();
        (self.performance.pedal, self.performance.keyboard, self.last_key) = (0.0, Keyboard::default(), None);
    }

    pub fn is_silent(&self) -> bool {
        self.sounding.is_empty()
    }

    /// Visits the sounding notes, oldest first.
    pub fn for_each_note(&mut self, mut visit: impl FnMut(&mut Note)) {
        for &(model, index) in &self.sounding {
            visit(&mut self.pools[model][index]);
        }
    }

    fn notes(&self) -> impl Iterator<Item = &Note> {
        self.sounding.iter().map(|&(model, index)| &self.pools[model][index])
    }

    /// Whether the part was struck on the frame that is about to be rendered.
    pub fn was_just_struck(&self) -> bool {
        self.notes().any(Note::is_new)
    }

    pub fn is_audible(&self) -> bool {
        self.performance.audible > 0.0
    }

    pub fn set_pedal(&mut self, pedal: f32) {
        if replace(&mut self.performance.pedal, pedal) != pedal {
            self.for_each_note(Note::start_glide);
        }
    }

    pub fn set_audible(&mut self, is_audible: bool) {
        if replace(&mut self.performance.audible, is_audible.into()) != f32::from(is_audible) {
            self.for_each_note(Note::start_glide);
        }
    }

    pub fn set_tempo(&mut self, beats_per_second: f32) {
        if replace(&mut self.performance.beats_per_second, beats_per_second) != beats_per_second
            && self.layout.spec.follows_note
        {
            self.for_each_note(Note::start_glide);
        }
    }

    pub fn on_keyboard(&mut self, change: impl FnOnce(&mut Keyboard)) {
        if self.layout.spec.follows_note {
            change(&mut self.performance.keyboard);
            for &(model, index) in &self.sounding {
                self.pools[model][index].follow_keyboard(&self.performance.keyboard);
            }
        }
    }

    pub fn strike(&mut self, onset: Onset, patch: &Patch, assets: &Arc<Assets>) {
        let (strike, values) = (onset.strike, Locked { patch, locks: &onset.locks });
        let (routing, model) = (self.layout.routing(&values), self.layout.model(&values));
        let onset = Onset {
            output: routing.output,
            previous_key: replace(&mut self.last_key, strike.stroke.key),
            ..onset
        };
        self.on_keyboard(|keyboard| keyboard.press(strike.channel, strike.key));

        let mut same_model = self.sounding.iter().rev().filter(|(other, _)| *other == model);
        if !same_model.any(|&(_, index)| self.pools[model][index].join(onset, patch, &self.performance)) {
            self.steal_down_to(routing.polyphony - 1);
            self.start(model, onset, patch, assets);
        }
    }

    fn start(&mut self, model: usize, onset: Onset, patch: &Patch, assets: &Arc<Assets>) {
        let index = self.free_place(model);
        self.pools[model][index].start(onset, patch, assets, &self.performance);
        self.sounding.push((model, index));
    }

    /// Hits play out the sample that they started with. A held texture crosses over to the new one.
    pub fn follow_assets(&mut self, patch: &Patch, assets: &Arc<Assets>) {
        let mut restarts = [None; MAX_POLYPHONY];
        let mut free = restarts.iter_mut();
        for &(model, index) in &self.sounding {
            let note = &mut self.pools[model][index];
            if !note.follow_assets(assets)
                && self.layout.spec.is_texture
                && let Some(onset) = note.onset_if_held()
                && let Some(restart) = free.next()
            {
                *restart = Some((model, onset));
                note.fade(Fade::Choke);
            }
        }
        for (model, onset) in restarts.into_iter().flatten() {
            self.start(model, onset, patch, assets);
        }
    }

    fn steal_down_to(&mut self, notes: usize) {
        let mut excess = self.notes().filter(|note| !note.is_fading()).count().saturating_sub(notes);
        self.for_each_note(|note| {
            if excess > 0 && !note.is_fading() {
                note.fade(Fade::Steal);
                excess -= 1;
            }
        });
    }

    /// A place in a model's pool. If a flood of notes has filled it, this drops the fading note
    /// that will be missed least.
    fn free_place(&mut self, model: usize) -> usize {
        let pool = &self.pools[model];
        (0..pool.len()).find(|&index| !self.sounding.contains(&(model, index))).unwrap_or_else(|| {
            let faintest = (0..pool.len())
                .min_by(|&a, &b| pool[a].presence().total_cmp(&pool[b].presence()))
                .unwrap_or(0);
            self.sounding.retain(|&place| place != (model, faintest));
            faintest
        })
    }

    pub fn render(&mut self, patch: &Patch, tape: &Tape, mix: &mut Mix) {
        self.sounding.retain(|&(model, index)| {
            let note = &mut self.pools[model][index];
            let sounds_on = note.render(patch, &self.performance, tape, mix);
            if !sounds_on {
                note.end();
            }
            sounds_on
        });
    }
}
