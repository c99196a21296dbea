//! The one place where the patch becomes the values that a note or a bus plays with.
//!
//! ```text
//! patch ─ lane's lock ─ glide ─ + modulation ─ resolved values
//! ```
//!
//! Values start exact and glide when the patch changes, or when a source of modulation jumps. Nothing glides while
//! a part is silent, so a change made just before a hit is fully in place for it.

use super::glide::{Glide, glide_frames};
use super::route_sum::Modulator;
use crate::kit::{ParamIndex, Patch, RouteTable, SourceSet, Values, catalog};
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

/// How far modulation has moved a value, as a share of its travel.
#[derive(Clone, Copy, Default)]
struct Offset {
    now: f32,
    /// How far that is from what the routes ask for, since their last jump. It glides to 0.
    lag: f32,
    glide: Glide,
}

impl Offset {
    fn note_jump(&mut self, wanted: f32, glide_frames: usize) {
        self.lag = self.now - wanted;
        self.glide.frames_left = if self.lag == 0.0 { 0 } else { glide_frames };
    }

    fn step(&mut self, wanted: f32, frames: usize) {
        self.lag *= 1.0 - self.glide.advance(frames);
        self.now = wanted + self.lag;
    }
}

/// How one value follows the patch and its routes.
#[derive(Clone, Copy, Default)]
struct Follower {
    /// The value without modulation.
    base: f32,
    is_locked: bool,
    glide: Glide,
    changed_at: Option<u64>,
    offset: Offset,
    has_jumped: bool,
    /// Whether it has a source that moves with no event.
    is_moving: bool,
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

    pub fn start(&mut self, source: LockedPatch, modulator: &Modulator) {
        for (&param, follower) in self.params.iter().zip(&mut self.followers) {
            let (base, is_locked) = (source.get(param), source.locks.get(param).is_some());
            *follower = Follower { base, is_locked, glide: Glide::at(base), ..Follower::default() };
        }
        self.is_gliding = false;
        self.start_modulation(modulator);
    }

    /// Puts the modulation in place at once.
    pub fn start_modulation(&mut self, modulator: &Modulator) {
        let routes = modulator.routes();
        for ((&param, value), follower) in self.params.iter().zip(&mut self.values).zip(&mut self.followers) {
            (follower.offset, follower.has_jumped) =
                (Offset { now: modulator.offset(param), ..Offset::default() }, false);
            *value = catalog().control(param).shifted(follower.base, follower.offset.now);
            follower.is_moving = routes.is_moving(param);
            self.is_gliding |= follower.is_moving;
        }
    }

    /// Glides to the values of another hit.
    pub fn glide_to(&mut self, source: LockedPatch) {
        for (&param, follower) in self.params.iter().zip(&mut self.followers) {
            let glide = Glide { target: source.get(param), frames_left: self.glide_frames };
            *follower = Follower {
                is_locked: source.locks.get(param).is_some(),
                glide,
                changed_at: None,
                ..*follower
            };
        }
        self.is_gliding = true;
    }

    /// Whether they are what [`start`](Self::start) would make them, and will follow the patch alike.
    pub fn is_at(&self, source: LockedPatch) -> bool {
        self.params.iter().zip(&self.followers).all(|(&param, follower)| {
            follower.base == source.get(param)
                && follower.is_locked == source.locks.get(param).is_some()
                && !follower.has_jumped
                && follower.offset.lag == 0.0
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

    /// Takes a jump of some sources, and says whether it matters here. `SourceSet::ALL` stands for new routes.
    pub fn follow_sources(&mut self, changed: SourceSet, routes: &RouteTable) -> bool {
        let mut matters = false;
        for (&param, follower) in self.params.iter().zip(&mut self.followers) {
            follower.is_moving = routes.is_moving(param);
            if routes.sources_of(param).overlaps(changed)
                || (changed == SourceSet::ALL && follower.offset.now != 0.0)
            {
                (follower.has_jumped, matters) = (true, true);
            }
        }
        self.is_gliding |= matters;
        matters
    }

    /// Moves the glides on by `frames`, and says whether any value changed.
    pub fn step(&mut self, frames: usize, modulator: &Modulator) -> bool {
        let mut has_changed = false;
        if !std::mem::take(&mut self.is_gliding) {
            return false;
        }
        for ((&param, value), follower) in self.params.iter().zip(&mut self.values).zip(&mut self.followers) {
            let (is_moving, Follower { base, glide, offset, has_jumped, .. }) =
                (follower.is_moving, follower);
            let is_modulated = is_moving || *has_jumped || offset.lag != 0.0;
            if !is_modulated && glide.frames_left == 0 && *base == glide.target {
                continue;
            }
            let (before, share) = ([*base, offset.now], glide.advance(frames));
            if *base != glide.target {
                *base = catalog().control(param).glide(*base, glide.target, share);
            }
            if is_modulated {
                let wanted = modulator.offset(param);
                if std::mem::take(has_jumped) {
                    offset.note_jump(wanted, self.glide_frames);
                }
                offset.step(wanted, frames);
            }
            if before != [*base, offset.now] {
                let resolved = catalog().control(param).shifted(*base, offset.now);
                has_changed |= std::mem::replace(value, resolved) != resolved;
            }
            self.is_gliding |= is_moving || glide.frames_left > 0 || offset.lag != 0.0;
        }
        has_changed
    }
}
