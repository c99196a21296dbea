//! The sound that is being edited, kept in step with the plugin.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::history::{EditGroup, History, HistoryStep};
use super::notice::Notice;
use crate::engine::{Action, Monitor, Signature};
use crate::files::Error;
use crate::kit::{Assets, ParamIndex, Patch, catalog};
use crate::library;
use crate::preset::{Preset, SampleFile};
use crate::render::{Bounce, Excerpt};

/// The plugin, as the window sees it.
pub trait PluginAccess: Send {
    /// Whether the plugin is Squall FX.
    fn is_effect(&self) -> bool;
    fn is_in_ardour(&self) -> bool;
    /// The number of states that the host has loaded.
    fn loads(&self) -> u64;
    /// The error in the samples of the last state that the host loaded.
    fn load_error(&self) -> Option<Error>;
    fn preset(&self) -> Preset;
    fn patch(&self) -> Patch;
    fn assets(&self) -> Arc<Assets>;
    /// What the cloud holds, if Freeze is on.
    fn frozen(&self) -> Option<SampleFile>;
    /// Applies an edit, and returns what is wrong with its samples.
    fn apply(&self, edit: Edit) -> Result<Vec<Error>, Outdated>;
    fn end_gestures(&self);
    fn monitor(&self) -> &Monitor;
    fn has_engine_failed(&self) -> bool;
}

/// One frame's changes, which the plugin applies whole or not at all.
pub struct Edit<'a> {
    /// What [`PluginAccess::loads`] gave before the sound was read.
    pub loads: u64,
    pub values: &'a [(ParamIndex, f32)],
    /// Whether the values were set all at once, as by a preset. If not, each is part of a gesture.
    pub is_batch: bool,
    /// The preset, if anything besides its parameters has changed.
    pub preset: Option<&'a Preset>,
    /// A sound for the cloud to hold, in place of what it has.
    pub frozen: Option<&'a SampleFile>,
}

/// The host has loaded a state since the sound was read, and an edit would overwrite it.
#[derive(Debug)]
pub struct Outdated;

pub struct Session {
    plugin: Box<dyn PluginAccess>,
    /// The working copy.
    pub sound: Preset,
    /// The sound of a new instance of this plugin.
    pub default_sound: Preset,
    /// The sound that the plugin has.
    sent: Preset,
    pub assets: Arc<Assets>,
    pub notice: Option<Notice>,
    loads: Option<u64>,
    /// The parameters whose gestures have begun.
    gestures: BTreeSet<ParamIndex>,
    history: History,
    /// The sound before the edit that is under way.
    before: Option<Preset>,
    /// The group of the edit that is under way.
    pub group: Option<EditGroup>,
}

impl Session {
    pub fn new(plugin: Box<dyn PluginAccess>) -> Self {
        let (sound, assets) = (plugin.preset(), plugin.assets());
        Self {
            default_sound: library::default_preset(plugin.is_effect()),
            plugin,
            sent: sound.clone(),
            sound,
            assets,
            notice: None,
            loads: None,
            gestures: BTreeSet::new(),
            history: History::default(),
            before: None,
            group: None,
        }
    }

    pub fn is_effect(&self) -> bool {
        self.plugin.is_effect()
    }

    pub fn is_in_ardour(&self) -> bool {
        self.plugin.is_in_ardour()
    }

    pub fn has_engine_failed(&self) -> bool {
        self.plugin.has_engine_failed()
    }

    pub fn monitor(&self) -> &Monitor {
        self.plugin.monitor()
    }

    /// Returns the tempo that the patterns would play at now.
    pub fn beats_per_second(&self) -> f64 {
        let settings = self.sound.patch.sequencer();
        f64::from(self.monitor().host_tempo().filter(|_| !settings.play).unwrap_or(settings.tempo)) / 60.0
    }

    /// Returns the metre in force: the host's, or else the preset's.
    pub fn metre(&self) -> Signature {
        let own = self.sound.song.metre;
        let other = self.monitor().host_beats_per_bar().filter(|&beats| beats != own.beats());
        other.and_then(Signature::of_beats).unwrap_or(own)
    }

    /// The assets with what the cloud has frozen, for an engine other than the plugin's.
    pub fn assets_with_frozen_sound(&self) -> Arc<Assets> {
        let mut assets = Arc::clone(&self.assets);
        if let Some(sample) = self.sound.frozen().and_then(|file| file.sample().ok()) {
            Arc::make_mut(&mut assets).set_sample(catalog().frozen_slot, sample);
        }
        assets
    }

    /// Returns what is needed to render an excerpt of the sound as it is now.
    pub fn bounce(&self, excerpt: Excerpt) -> Bounce {
        Bounce {
            patch: self.sound.patch.clone(),
            assets: self.assets_with_frozen_sound(),
            metre: self.metre(),
            excerpt,
        }
    }

    /// Drops the assets, so that a closed window keeps no sample alive. The next frame fetches them again.
    pub fn release_assets(&mut self) {
        self.assets = Arc::default();
    }

    /// Queues an action for the engine. The queue fills up while the host does not process, so its last place is kept
    /// for the release of a note.
    pub fn audition(&self, action: Action) {
        let queue = &self.monitor().auditions;
        if matches!(action, Action::Release { .. }) || queue.len() + 1 < queue.capacity() {
            let _ = queue.push(action);
        }
    }

    /// Shows the error, if there is one.
    pub fn check<T>(&mut self, outcome: Result<T, Error>) -> Option<T> {
        outcome.map_err(|error| self.notice = Some(Notice::failed(error))).ok()
    }

    /// Applies what the host has changed, and returns whether the host has loaded a whole new state.
    pub fn sync_with_host(&mut self) -> bool {
        let loads = self.plugin.loads();
        let is_new = self.loads.replace(loads) != Some(loads);
        if is_new {
            self.sound = self.plugin.preset();
            self.sent = self.sound.clone();
            self.history = History::default();
            self.before = None;
            self.notice = self.plugin.load_error().map(Notice::failed);
        }
        self.assets = self.plugin.assets();
        let mut patch = self.plugin.patch();
        // A host answers late, so it is not asked about a knob that is being turned.
        for &param in &self.gestures {
            patch.set(param, self.sound.patch.get(param));
        }
        let frozen = self.plugin.frozen();
        for sound in [&mut self.sound, &mut self.sent] {
            sound.patch.clone_from(&patch);
            sound.set_frozen(frozen.clone());
        }
        is_new
    }

    /// Sends this frame's edits to the plugin, and returns whether there were any. Edits made while the mouse, its
    /// wheel or a key `is_held` are one gesture, and one step of undo.
    pub fn commit(&mut self, is_held: bool) -> bool {
        let has_edits = self.sound != self.sent;
        if has_edits {
            self.before.get_or_insert_with(|| self.sent.clone());
            self.send(is_held);
        }
        if !is_held {
            self.end_gestures();
            let group = self.group.take();
            if let Some(before) = self.before.take() {
                self.history.record(before, self.sound.clone(), group);
                return true;
            }
        }
        has_edits
    }

    pub fn end_gestures(&mut self) {
        if !std::mem::take(&mut self.gestures).is_empty() {
            self.plugin.end_gestures();
        }
    }

    fn send(&mut self, is_held: bool) {
        let values: Vec<_> = (0..catalog().params.len())
            .map(|param| (param, self.sound.patch.get(param)))
            .filter(|&(param, value)| value != self.sent.patch.get(param))
            .collect();
        let is_batch = values.len() > 1 && !is_held;
        let frozen = self.sound.frozen().filter(|&file| self.sent.frozen() != Some(file));
        self.sent.patch = self.sound.patch.clone();
        let preset = Some(&self.sound).filter(|&sound| *sound != self.sent);
        let edit = |loads| Edit { loads, values: &values, is_batch, preset, frozen };
        // If the edit is outdated, the next frame starts again from the host's state.
        let Some(Ok(errors)) = self.loads.map(|loads| self.plugin.apply(edit(loads))) else { return };
        if !is_batch {
            self.gestures.extend(values.iter().map(|&(param, _)| param));
        }
        if let Some(error) = Error::join(&errors) {
            self.notice = Some(Notice::failed(error));
        }
        if preset.is_some() {
            self.sent = self.sound.clone();
            self.assets = self.plugin.assets();
        }
    }

    pub fn can_step(&self, step: HistoryStep) -> bool {
        self.sound_after(step).is_some() || (step == HistoryStep::Undo && self.before.is_some())
    }

    pub fn sound_after(&self, step: HistoryStep) -> Option<&Preset> {
        self.history.sound_after(step)
    }

    /// Undoes or redoes one edit.
    pub fn step_history(&mut self, step: HistoryStep) {
        self.history.step(step, &mut self.sound);
        self.send(false);
    }
}
