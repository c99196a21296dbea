//! The one place where the patch becomes the values that a note or a bus plays with.
//!
//! ```text
//! patch ─ lane's lock ─ glide ─ resolved values
//! ```
//!
//! Values start exact and glide when the patch changes. Nothing glides while a part is silent, so a change
//! made just before a hit is fully in place for it.

use super::glide::{Glide, glide_frames};
use crate::kit::{ParamIndex, Patch, Values, catalog};
use crate::params::Controls;
use crate::sequencer::Locks;

/// A change of this share of a control's range is a jump, and gets a whole glide.
const JUMP: f32 = 0.125;

/// The patch as one hit sees it, with the parameter locks that lanes gave it.
#[derive(Clone, Copy)]
pub struct LockedPatch<'a> {
    pub patch: &'a Patch,
    pub locks: &'a Locks,
}

impl Values for LockedPatch<'_> {
    fn get(&self, param: ParamIndex) -> f32 {
        self.locks.get(param).unwrap_or_else(|| self.patch.get(param))
    }
}

/// How one value follows the patch.
#[derive(Clone, Copy, Default)]
struct Follower {
    is_locked: bool,
    glide: Glide,
    changed_at: Option<u64>,
}

/// The present values of some parameters.
pub struct ResolvedValues {
    params: &'static [ParamIndex],
    /// One of each for each parameter.
    values: Box<[f32]>,
    followers: Box<[Follower]>,
    is_gliding: bool,
    glide_frames: usize,
}

impl ResolvedValues {
    pub fn new(params: &'static [ParamIndex], rate: f32) -> Self {
        Self {
            params,
            values: vec![0.0; params.len()].into(),
            followers: vec![Follower::default(); params.len()].into(),
            is_gliding: false,
            glide_frames: glide_frames(rate),
        }
    }

    pub fn start(&mut self, source: LockedPatch) {
        for ((&param, value), follower) in self.params.iter().zip(&mut self.values).zip(&mut self.followers) {
            *value = source.get(param);
            let is_locked = source.locks.get(param).is_some();
            *follower = Follower { is_locked, glide: Glide::at(*value), changed_at: None };
        }
        self.is_gliding = false;
    }

    /// Glides to the values of another hit.
    pub fn glide_to(&mut self, source: LockedPatch) {
        for (&param, follower) in self.params.iter().zip(&mut self.followers) {
            let glide = Glide { target: source.get(param), frames_left: self.glide_frames };
            *follower = Follower { is_locked: source.locks.get(param).is_some(), glide, changed_at: None };
        }
        self.is_gliding = true;
    }

    /// Whether they are what [`start`](Self::start) would make them, and will follow the patch alike.
    pub fn is_at(&self, source: LockedPatch) -> bool {
        self.params.iter().zip(&self.values).zip(&self.followers).all(|((&param, &value), follower)| {
            value == source.get(param) && follower.is_locked == source.locks.get(param).is_some()
        })
    }

    pub fn values(&self) -> &[f32] {
        &self.values
    }

    pub fn read<C: Controls>(&self) -> C {
        C::read(self.values.iter().copied())
    }

    pub fn is_gliding(&self) -> bool {
        self.is_gliding
    }

    /// Takes a change of the patch at the frame `age`, and says whether it matters here.
    ///
    /// A value that keeps moving does not start its glide again. Each small change takes as long as it took
    /// to arrive, which joins a host's automation points with straight lines.
    pub fn set(&mut self, param: ParamIndex, target: f32, age: u64) -> bool {
        let index = self.params.iter().position(|&own| own == param);
        let Some(follower) =
            index.map(|index| &mut self.followers[index]).filter(|follower| !follower.is_locked)
        else {
            return false;
        };
        let since_last = follower.changed_at.replace(age).map_or(u64::MAX, |earlier| age - earlier);
        let mut frames = since_last.min(self.glide_frames as u64) as usize;
        if frames < self.glide_frames {
            let control = catalog().control(param);
            let size = (control.position(target) - control.position(follower.glide.target)).abs();
            let for_its_size = (size / JUMP).min(1.0) * self.glide_frames as f32;
            frames = frames.max(follower.glide.frames_left).max(for_its_size as usize);
        }
        (follower.glide, self.is_gliding) = (Glide { target, frames_left: frames }, true);
        true
    }

    /// Moves the glides on by `frames`, and says whether any value changed.
    pub fn step(&mut self, frames: usize) -> bool {
        let mut has_changed = false;
        if std::mem::take(&mut self.is_gliding) {
            for ((&param, value), Follower { glide, .. }) in
                self.params.iter().zip(&mut self.values).zip(&mut self.followers)
            {
                let share = glide.advance(frames);
                if *value != glide.target {
                    (*value, has_changed) =
                        (catalog().control(param).glide(*value, glide.target, share), true);
                }
                self.is_gliding |= glide.frames_left > 0;
            }
        }
        has_changed
    }
}
