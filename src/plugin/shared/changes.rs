//! Edits, loads and saves, and the one way by which they reach the engine.

use std::io::{Read, Write};
use std::sync::atomic::Ordering;

use super::Shared;
use crate::editor::{Edit, Outdated};
use crate::engine::needs_live_buffer;
use crate::files::Error;
use crate::kit::{ParamIndex, catalog};
use crate::panics;
use crate::preset::{Preset, SampleFile, state};
use crate::threads::lock;

/// An edit from the window, or a load by the host.
struct Change<'a> {
    values: &'a [(ParamIndex, f32)],
    /// The preset, if anything besides its parameters has changed.
    preset: Option<Preset>,
    /// What the live buffer is to hold, if that has changed. The inner `None` is silence.
    frozen: Option<Option<&'a SampleFile>>,
    is_edit: bool,
    /// Whether a whole preset replaces the sound.
    is_new_sound: bool,
}

impl Shared {
    /// Passes a change to the engine, with all that the sound then needs, and returns what is wrong with its samples.
    /// Every edit and every load comes through here.
    fn publish(&self, current: &mut Preset, change: Change) -> Vec<Error> {
        let mut patch = self.params.playing_patch();
        change.values.iter().for_each(|&(param, value)| _ = patch.set(param, value));
        // Other sounds under the same song leave it on the pattern that a key has picked.
        let has_new_song =
            !change.is_edit || change.preset.as_ref().is_some_and(|preset| preset.song != current.song);
        let mut errors = Vec::new();
        let old_assets = self.assets.current();
        // Only the samples of the families that are played are decoded.
        let has_new_family =
            !patch.families().map(|own| own.family).eq(current.patch.families().map(|own| own.family));
        let preset = change
            .preset
            .or_else(|| has_new_family.then(|| Preset { patch: patch.clone(), ..current.clone() }));
        let replacement = preset.map(|mut preset| {
            preset.set_frozen(None);
            // An edit keeps the samples that it does not touch. A load looks at each file again.
            let (assets, missing) =
                preset.assets_reusing(change.is_edit.then_some((&*current, &*old_assets)));
            errors = missing;
            (preset, assets)
        });
        let assets = replacement.as_ref().map_or(&*old_assets, |(_, assets)| assets);

        let is_needed = needs_live_buffer(&patch, assets, self.is_effect);
        let frozen = change.frozen.filter(|&file| file.is_none() || self.frozen().as_ref() != file);
        let buffer = match frozen {
            Some(file) => lock(&self.frozen).load(file.cloned(), is_needed, &mut errors),
            None => lock(&self.frozen).renew(is_needed, change.is_new_sound),
        };
        self.resources.supply(&patch, assets);
        drop(old_assets);
        if let Some((preset, assets)) = replacement {
            *current = preset;
            self.assets.send(assets);
        }
        change.values.iter().for_each(|&(param, value)| _ = current.patch.set(param, value));
        let connected = self.params.set_all(change.values);
        if change.is_edit && !connected.is_empty() {
            self.edits.post_batch(
                connected.into_iter().filter_map(|(param, value)| self.params.normalized(param, value)),
            );
        }
        // The engine keeps a new buffer's sound only if it can see that Freeze is on, so the buffer goes last.
        buffer.into_iter().for_each(|buffer| self.live_buffers.send(buffer.into()));
        if change.is_new_sound && has_new_song {
            self.params.repeat_pattern();
        }
        errors
    }

    /// Applies an edit, which is heard and saved at once, whenever the host hears of it. Returns the errors in its
    /// samples.
    pub fn apply(&self, edit: Edit) -> Result<Vec<Error>, Outdated> {
        let mut current = lock(&self.preset);
        if edit.loads != self.loads() {
            self.repaint.raise();
            return Err(Outdated);
        }
        let change = Change {
            values: edit.values,
            preset: edit.preset.cloned(),
            frozen: edit.frozen.map(Some),
            is_edit: true,
            is_new_sound: edit.is_batch && edit.preset.is_some(),
        };
        let errors = self.publish(&mut current, change);
        let values = edit.values.iter().filter_map(|&(param, value)| self.params.normalized(param, value));
        if edit.is_batch {
            self.edits.post_batch(values);
        } else {
            values.for_each(|(param, normalized)| self.edits.post_gesture(param, normalized));
        }
        let has_visiting_value = edit.values.iter().any(|&(param, _)| !catalog().is_host_param(param));
        if edit.is_batch || edit.preset.is_some() || has_visiting_value {
            self.edits.mark_dirty();
        }
        drop(current);
        self.wake_main_thread();
        Ok(errors)
    }

    pub fn save_state(&self, mut stream: impl Write) -> bool {
        let encode = || {
            let preset = self.preset();
            preset.check_size().map(|()| state::encode(&preset))
        };
        let bytes = panics::catch(encode).map_err(Error::new).flatten();
        if let Err(error) = &bytes {
            let _ = writeln!(std::io::stderr(), "Squall saved nothing: {error}");
        }
        bytes.is_ok_and(|bytes| stream.write_all(&bytes).is_ok())
    }

    pub fn load_state(&self, stream: impl Read) -> bool {
        let outcome = self.load_for_host(|| state::decode(stream));
        if let Err(error) = &outcome {
            let _ = writeln!(std::io::stderr(), "Squall kept its current sound: {error}");
        }
        outcome.is_ok()
    }

    /// Loads all of what `read` gives, or none of it.
    pub fn load_for_host(&self, read: impl FnOnce() -> Result<Preset, Error>) -> Result<(), Error> {
        for error in panics::catch(|| read().map(|preset| self.load(preset))).map_err(Error::new).flatten()? {
            let _ = writeln!(std::io::stderr(), "Squall is playing without a sample: {error}");
        }
        Ok(())
    }

    fn load(&self, mut preset: Preset) -> Vec<Error> {
        preset.embed_samples();
        let values =
            Vec::from_iter((0..catalog().params.len()).map(|param| (param, preset.patch.get(param))));
        let frozen = preset.frozen().cloned();
        let mut current = lock(&self.preset);
        // A state that is not frozen leaves a recording that is running alone.
        let has_frozen_sound = catalog().is_frozen(&preset.patch) || self.is_frozen();
        self.edits.discard_values();
        let change = Change {
            values: &values,
            preset: Some(preset),
            frozen: has_frozen_sound.then_some(frozen.as_ref()),
            is_edit: false,
            is_new_sound: true,
        };
        let errors = self.publish(&mut current, change);
        *lock(&self.load_error) = Error::join(&errors);
        self.loads.fetch_add(1, Ordering::Release);
        self.repaint.raise();
        errors
    }
}
