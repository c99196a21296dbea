//! The sound that is being edited, kept in step with the plugin.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::history::History;
use crate::engine::{Action, Assets, Monitor, ParamIndex, Patch, catalog};
use crate::files::{Error, Preset};

/// The plugin, as the window sees it.
pub trait Host: Send {
    /// Goes up when the host loads a state.
    fn loads(&self) -> u64;
    fn preset(&self) -> Preset;
    fn patch(&self) -> Patch;
    fn assets(&self) -> Arc<Assets>;
    fn begin(&self, param: ParamIndex);
    fn set(&self, param: ParamIndex, value: f32);
    fn end(&self, param: ParamIndex);
    /// Takes all of a preset but its parameters. Returns what is wrong with its samples.
    fn replace(&self, preset: &Preset) -> Vec<Error>;
    fn monitor(&self) -> &Monitor;
}

pub enum Notice {
    Done(String),
    Failed(Error),
}

pub struct Session {
    host: Box<dyn Host>,
    /// The working copy.
    pub sound: Preset,
    /// What the plugin has.
    agreed: Preset,
    pub assets: Arc<Assets>,
    pub notice: Option<Notice>,
    loads: Option<u64>,
    /// The parameters whose gestures have begun.
    gestures: BTreeSet<ParamIndex>,
    history: History,
    /// The sound before the edit that is under way.
    before: Option<Preset>,
}

impl Session {
    pub fn new(host: Box<dyn Host>) -> Self {
        let (sound, assets) = (host.preset(), host.assets());
        Self {
            host,
            agreed: sound.clone(),
            sound,
            assets,
            notice: None,
            loads: None,
            gestures: BTreeSet::new(),
            history: History::default(),
            before: None,
        }
    }

    pub fn reconnect(&mut self, host: Box<dyn Host>) {
        (self.host, self.gestures) = (host, BTreeSet::new());
    }

    pub fn monitor(&self) -> &Monitor {
        self.host.monitor()
    }

    pub fn audition(&self, action: Action) {
        self.monitor().auditions.force_push(action);
    }

    /// Shows the error, if there is one.
    pub fn check<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        outcome.map_err(|error| self.notice = Some(Notice::Failed(error))).ok()
    }

    /// Takes in what the host has changed, and says whether that is a whole new state.
    pub fn follow_host(&mut self) -> bool {
        let loads = self.host.loads();
        let is_new = self.loads.replace(loads) != Some(loads);
        if is_new {
            (self.sound, self.assets, self.history, self.before) =
                (self.host.preset(), self.host.assets(), History::default(), None);
            self.agreed = self.sound.clone();
        }
        let mut patch = self.host.patch();
        // A host answers late, so it is not asked about a knob that is being turned.
        for &param in &self.gestures {
            patch.set(param, self.sound.patch.get(param));
        }
        (self.sound.patch, self.agreed.patch) = (patch.clone(), patch);
        is_new
    }

    /// Passes on this frame's edits, and says whether there were any. Edits made while the mouse
    /// `is_held` are one gesture, and one step of undo.
    pub fn commit(&mut self, is_held: bool) -> bool {
        let has_edits = self.sound != self.agreed;
        if has_edits {
            self.before.get_or_insert_with(|| self.agreed.clone());
            self.send();
        }
        if !is_held {
            std::mem::take(&mut self.gestures).into_iter().for_each(|param| self.host.end(param));
            if let Some(before) = self.before.take() {
                self.history.record(before, self.sound.clone());
                return true;
            }
        }
        has_edits
    }

    fn send(&mut self) {
        for param in (0..catalog().params.len())
            .filter(|&param| self.sound.patch.get(param) != self.agreed.patch.get(param))
        {
            if self.gestures.insert(param) {
                self.host.begin(param);
            }
            self.host.set(param, self.sound.patch.get(param));
        }
        self.agreed.patch = self.sound.patch.clone();
        if self.agreed != self.sound {
            if let Some(error) = self.host.replace(&self.sound).pop() {
                self.notice = Some(Notice::Failed(error));
            }
            (self.agreed, self.assets) = (self.sound.clone(), self.host.assets());
        }
    }

    pub fn can_travel(&self, is_back: bool) -> bool {
        self.history.can_travel(is_back)
    }

    /// Undoes or redoes one edit.
    pub fn travel(&mut self, is_back: bool) {
        self.history.travel(is_back, &mut self.sound);
        self.send();
    }
}
