//! The plugin without its adapter: what a host saves and loads, and the audio thread's side of it.

use std::sync::Arc;

use super::measure::Sound;
use super::take::guarded;
use crate::dsp::Stereo;
use crate::editor::Edit;
use crate::engine::{Action, Event, Outputs, Resources, Transport};
use crate::kit::catalog;
use crate::plugin::player::Player;
use crate::plugin::shared::Shared;
use crate::preset::{Preset, state};

const BLOCK_FRAMES: usize = 256;

pub struct Instance {
    pub shared: Arc<Shared>,
    player: Option<Player>,
    pub rate: f32,
}

impl Instance {
    pub fn new(shared: impl Into<Arc<Shared>>) -> Self {
        Self { shared: shared.into(), player: None, rate: 48_000.0 }
    }

    pub fn effect() -> Self {
        Self::new(Shared::new(true))
    }

    pub fn activate(&mut self, rate: f32) {
        self.player = None;
        self.player = Player::new(rate, Arc::clone(&self.shared));
        self.rate = rate;
    }

    pub fn active(mut self, rate: f32) -> Self {
        self.activate(rate);
        self
    }

    pub fn reset(&mut self) {
        guarded(|| self.player.as_mut().unwrap().reset());
    }

    pub fn holds_a_note(&self) -> bool {
        self.player.as_ref().unwrap().engine().holds_a_note()
    }

    pub fn save(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        assert!(self.shared.save_state(&mut bytes));
        bytes
    }

    pub fn load(&self, state: &[u8]) {
        assert!(self.shared.load_state(state));
    }

    pub fn load_preset(&self, preset: &Preset) {
        self.load(&state::encode(preset));
    }

    /// Changes the sound as the window would, in one edit.
    pub fn edit(&self, change: impl FnOnce(&mut Preset)) {
        let before = self.shared.preset();
        let mut after = before.clone();
        change(&mut after);
        let values = (0..catalog().params.len()).map(|param| (param, after.patch.get(param)));
        let values = Vec::from_iter(values.filter(|&(param, value)| value != before.patch.get(param)));
        let has_more = Preset { patch: before.patch.clone(), ..after.clone() } != before;
        let preset = has_more.then_some(&after);
        let edit = Edit { loads: self.shared.loads(), values: &values, is_batch: true, preset, frozen: None };
        assert!(self.shared.apply(edit).unwrap().is_empty());
    }

    /// Returns the resources that the engine plays with.
    pub fn resources(&self) -> Arc<Resources> {
        self.player.as_ref().unwrap().engine().resources()
    }

    /// Sets a parameter as the host's automation would.
    pub fn set(&self, id: &str, value: impl ToString) {
        let param = catalog().find(id).unwrap();
        self.shared.params.set_all(&[(param, catalog().control(param).parse(&value.to_string()).unwrap())]);
    }

    /// Moves one of a part's knobs to a position, as a host would.
    pub fn turn_knob(&self, id: &str, position: f32) {
        self.shared.params.set_normalized(catalog().find(id).unwrap(), position);
    }

    /// Processes an input with the host stopped. The `actions` come first.
    pub fn process(&mut self, seconds: f64, input: impl Fn(f64) -> f64, actions: &[Action]) -> Sound {
        let mut sound = Sound::at_rate(self.rate.into(), seconds, input);
        let player = self.player.as_mut().unwrap();
        let mut actions = actions.iter();
        for (left, right) in sound.left.chunks_mut(BLOCK_FRAMES).zip(sound.right.chunks_mut(BLOCK_FRAMES)) {
            let mut outputs =
                Outputs { has_input: self.shared.is_effect, ..Outputs::new(Stereo::new(left, right)) };
            let events = actions.by_ref().map(|&action| Event { frame: 0, action });
            guarded(|| _ = player.process(events, &Transport::default(), &mut outputs));
        }
        assert!(!self.shared.has_engine_failed());
        sound
    }

    /// Processes without an input or events.
    pub fn play(&mut self, seconds: f64) -> Sound {
        self.process(seconds, |_| 0.0, &[])
    }
}
