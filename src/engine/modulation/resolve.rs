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
use super::value_state::{Offset, ValueState};
use crate::kit::{ParamIndex, Patch, RouteTable, SourceSet, Values, catalog};
use crate::params::Controls;
use crate::sequencer::Locks;

/// A change of this share of a control's range is a jump, and gets a whole glide.
const JUMP: f32 = 0.125;

/// The patch as one hit sees it, with its locks and the values that lanes gave it.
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

/// The present values of some parameters. `S` stores a state for each.
pub struct ResolvedValues<S> {
    params: &'static [ParamIndex],
    states: S,
    is_gliding: bool,
    glide_frames: usize,
}

/// Up to `N` values that lie within their owner.
pub type InlineValues<const N: usize> = ResolvedValues<[ValueState; N]>;

impl<const N: usize> InlineValues<N> {
    pub fn inline(
        params: &'static [ParamIndex],
        source: LockedPatch,
        modulator: &Modulator,
        rate: f32,
    ) -> Self {
        Self::new([ValueState::default(); N], params, source, modulator, rate)
    }
}

impl ResolvedValues<Box<[ValueState]>> {
    /// Removes the storage, so that another note can have it.
    pub fn take_storage(&mut self) -> Box<[ValueState]> {
        std::mem::take(&mut self.states)
    }
}

impl<S: AsRef<[ValueState]> + AsMut<[ValueState]>> ResolvedValues<S> {
    pub fn new(
        mut states: S,
        params: &'static [ParamIndex],
        source: LockedPatch,
        modulator: &Modulator,
        rate: f32,
    ) -> Self {
        for (&param, state) in params.iter().zip(states.as_mut()) {
            let base = source.get(param);
            let is_locked = source.locks.get(param).is_some();
            *state = ValueState { base, is_locked, glide: Glide::at(base), ..ValueState::default() };
        }
        let mut resolved = Self { params, states, is_gliding: false, glide_frames: glide_frames(rate) };
        resolved.start_modulation(modulator);
        resolved
    }

    pub fn params(&self) -> &'static [ParamIndex] {
        self.params
    }

    /// Puts the modulation in place at once.
    pub fn start_modulation(&mut self, modulator: &Modulator) {
        let routes = modulator.routes();
        for (&param, state) in self.params.iter().zip(self.states.as_mut()) {
            state.offset = Offset { now: modulator.offset(param), ..Offset::default() };
            state.has_jumped = false;
            state.value = catalog().control(param).shifted(state.base, state.offset.now);
            state.is_moving = routes.is_moving(param);
            self.is_gliding |= state.is_moving;
        }
    }

    /// Glides to the values of another hit.
    pub fn glide_to(&mut self, source: LockedPatch) {
        for (&param, state) in self.params.iter().zip(self.states.as_mut()) {
            let glide = Glide { target: source.get(param), frames_left: self.glide_frames };
            *state = ValueState {
                is_locked: source.locks.get(param).is_some(),
                glide,
                changed_at: None,
                ..*state
            };
        }
        self.is_gliding = true;
    }

    /// Returns whether the values are what [`new`](Self::new) would make them, and will change with the patch alike.
    pub fn is_at(&self, source: LockedPatch) -> bool {
        self.params.iter().zip(self.states.as_ref()).all(|(&param, state)| {
            state.base == source.get(param)
                && state.is_locked == source.locks.get(param).is_some()
                && !state.has_jumped
                && state.offset.lag == 0.0
        })
    }

    pub fn values(&self) -> impl Iterator<Item = f32> {
        self.states.as_ref()[..self.params.len()].iter().map(|state| state.value)
    }

    pub fn read<C: Controls>(&self) -> C {
        C::read(self.values())
    }

    pub fn is_gliding(&self) -> bool {
        self.is_gliding
    }

    /// Glides to a new value of the patch from the frame `age`, and returns whether the parameter is in this set.
    ///
    /// A value that keeps moving does not start its glide again. Each small change takes as long as it took
    /// to arrive, which joins a host's automation points with straight lines.
    pub fn set(&mut self, param: ParamIndex, target: f32, age: u64) -> bool {
        let index = self.params.iter().position(|&own| own == param);
        let Some(state) =
            index.map(|index| &mut self.states.as_mut()[index]).filter(|state| !state.is_locked)
        else {
            return false;
        };
        let since_last = state.changed_at.replace(age).map_or(u64::MAX, |earlier| age - earlier);
        let mut frames = since_last.min(self.glide_frames as u64) as usize;
        if frames < self.glide_frames {
            let control = catalog().control(param);
            let size = (control.position(target) - control.position(state.glide.target)).abs();
            let for_its_size = (size / JUMP).min(1.0) * self.glide_frames as f32;
            frames = frames.max(state.glide.frames_left).max(for_its_size as usize);
        }
        state.glide = Glide { target, frames_left: frames };
        self.is_gliding = true;
        true
    }

    /// Glides over a jump of some sources, and returns whether any value has such a source. `SourceSet::ALL` stands for
    /// new routes.
    pub fn handle_jump(&mut self, changed: SourceSet, routes: &RouteTable) -> bool {
        let mut is_affected = false;
        for (&param, state) in self.params.iter().zip(self.states.as_mut()) {
            state.is_moving = routes.is_moving(param);
            if routes.sources_of(param).overlaps(changed)
                || (changed == SourceSet::ALL && state.offset.now != 0.0)
            {
                state.has_jumped = true;
                is_affected = true;
            }
        }
        self.is_gliding |= is_affected;
        is_affected
    }

    /// Advances the glides by `frames`, and returns whether any value changed.
    pub fn step(&mut self, frames: usize, modulator: &Modulator) -> bool {
        let mut has_changed = false;
        if !std::mem::take(&mut self.is_gliding) {
            return false;
        }
        for (&param, state) in self.params.iter().zip(self.states.as_mut()) {
            let is_moving = state.is_moving;
            let ValueState { value, base, glide, offset, has_jumped, .. } = state;
            let is_modulated = is_moving || *has_jumped || offset.lag != 0.0;
            if !is_modulated && glide.frames_left == 0 && *base == glide.target {
                continue;
            }
            let before = [*base, offset.now];
            let share = glide.advance(frames);
            if *base != glide.target {
                *base = catalog().control(param).glide(*base, glide.target, share);
            }
            if is_modulated {
                let wanted = modulator.offset(param);
                if std::mem::take(has_jumped) {
                    offset.start_lag(wanted, self.glide_frames);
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
