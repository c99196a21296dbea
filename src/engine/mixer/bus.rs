//! A part's bus: the sum of its notes, through its effects, on its way to an output and to the sends.
//!
//! A part usually has one bus open. A hit that needs other settings gets a second, since a lane or a source such
//! as velocity can give it its own effects or sends, and a note keeps the output that it started on.

use super::bus_effects::BusEffects;
use super::convolution::ConvolutionSpan;
use super::mix::{FEEDBACK_SEND, Mix};
use crate::dsp::{Ramp, Stereo};
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::glide::TickClock;
use crate::engine::modulation::resolve::{LockedPatch, ResolvedValues};
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::state::SoundState;
use crate::kit::{CLOUD_SEND, FamilyParams, ParamIndex, PartParams, SEND_COUNT, SourceSet};
use crate::voices::TICK_FRAMES;

pub struct Bus {
    pub id: usize,
    pub output: usize,
    /// Whether its part plays the live buffer.
    pub is_feedback: bool,
    clock: TickClock,
    /// Those of its newest note.
    sources: NoteSources,
    effect_values: ResolvedValues,
    effects: BusEffects,
    send_levels: ResolvedValues,
    send_gains: [Ramp<f32>; SEND_COUNT],
    /// The share that is convolved. It has no value in a family without a convolution.
    convolution: ResolvedValues,
    convolution_gain: Ramp<f32>,
}

impl Bus {
    fn open(&mut self, output: usize, values: LockedPatch, sources: NoteSources, state: &SoundState) {
        (self.output, self.sources) = (output, sources);
        (self.clock, self.effects, self.send_gains, self.convolution_gain) = Default::default();
        let modulator = Modulator::new(state, &self.sources, 0);
        self.effect_values.start(values, &modulator);
        self.send_levels.start(values, &modulator);
        self.convolution.start(values, &modulator);
        self.apply(true, state.rate);
    }

    fn apply(&mut self, has_new_effects: bool, rate: f32) {
        if has_new_effects {
            self.effects.set(&self.effect_values.read(), rate);
        }
        for (gain, &level) in self.send_gains.iter_mut().zip(self.send_levels.values()) {
            gain.move_to(level, TICK_FRAMES);
        }
        self.convolution.values().iter().for_each(|&share| self.convolution_gain.move_to(share, TICK_FRAMES));
    }

    /// Takes a change of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        if self.send_levels.set(param, value, self.clock.age)
            || self.convolution.set(param, value, self.clock.age)
            || self.effect_values.set(param, value, self.clock.age)
        {
            self.clock.note_change();
        }
    }

    /// Takes a jump of some sources.
    pub fn follow_sources(&mut self, changed: SourceSet, state: &SoundState) {
        let routes = &state.assets.routes;
        if self.send_levels.follow_sources(changed, routes)
            | self.convolution.follow_sources(changed, routes)
            | self.effect_values.follow_sources(changed, routes)
        {
            self.clock.note_change();
        }
    }

    /// Takes the sources of one of its notes, if that is the newest.
    pub fn follow_note(&mut self, sources: &NoteSources) {
        if sources.struck_at >= self.sources.struck_at {
            self.sources = *sources;
        }
    }

    /// For an event on the frame on which it opened, which is in place from the start.
    pub fn restart_if_new(&mut self, sources: &NoteSources, state: &SoundState) {
        if self.clock.age == 0 {
            self.follow_note(sources);
            let modulator = Modulator::new(state, &self.sources, 0);
            self.effect_values.start_modulation(&modulator);
            self.send_levels.start_modulation(&modulator);
            self.convolution.start_modulation(&modulator);
            (self.effects, self.send_gains, self.convolution_gain) = Default::default();
            self.apply(true, state.rate);
        }
    }

    fn is_gliding(&self) -> bool {
        self.send_levels.is_gliding() || self.convolution.is_gliding() || self.effect_values.is_gliding()
    }

    /// Passes on one span of its notes' sum.
    pub fn process(
        &mut self,
        part: usize,
        sum: &mut Stereo,
        mut convolution: Option<&mut ConvolutionSpan>,
        state: &SoundState,
        mix: &mut Mix,
    ) {
        let mut offset = 0;
        while offset < sum.frames() {
            if let Some(frames) = self.clock.take_step(self.is_gliding()) {
                let modulator = Modulator::new(state, &self.sources, offset);
                self.send_levels.step(frames, &modulator);
                self.convolution.step(frames, &modulator);
                let has_new_effects = self.effect_values.step(frames, &modulator);
                self.apply(has_new_effects, state.rate);
            }
            if self.is_feedback && self.send_gains[CLOUD_SEND].settled() != Some(0.0) {
                self.effects.insert_dc_cut(state.rate);
            }
            let has_ticks = self.is_gliding() || self.effects.needs_ticks();
            let most = if has_ticks { self.clock.frames_to_tick() } else { usize::MAX };
            let frames = offset..offset + most.min(sum.frames() - offset);
            let mut audio = sum.slice(frames.clone());
            if let Some(convolution) = &mut convolution {
                convolution.process(&mut audio, offset, &mut self.convolution_gain);
            }
            self.effects.process(&mut audio, &state.ducker, state.clock + offset as u64);
            for (send, gain) in self.send_gains.iter_mut().enumerate() {
                if gain.settled() != Some(0.0) {
                    let send = if send == CLOUD_SEND && self.is_feedback { FEEDBACK_SEND } else { send };
                    mix.send_input(send).slice(frames.clone()).add_ramped(&audio, gain, |gain| [gain; 2]);
                }
            }
            self.clock.age += frames.len() as u64;
            offset = frames.end;
            if self.effects.needs_ticks() && self.clock.is_on_tick() {
                self.effects.tick();
            }
        }
        mix.add_to_output(part, self.output, sum);
    }
}

/// A fixed pool of buses.
pub struct Buses {
    part: &'static PartParams,
    family: &'static FamilyParams,
    /// The open ones come first, oldest first.
    buses: Vec<Bus>,
    open_count: usize,
}

impl Buses {
    /// Enough for each of `notes` to have its own, and for one more that is about to start.
    pub fn new(part: &'static PartParams, family: &'static FamilyParams, notes: usize, rate: f32) -> Self {
        let bus = |id: usize| Bus {
            id,
            output: 0,
            is_feedback: false,
            clock: TickClock::default(),
            sources: NoteSources::default(),
            effect_values: ResolvedValues::new(&part.bus.params, rate),
            effects: BusEffects::default(),
            send_levels: ResolvedValues::new(&part.sends.params, rate),
            convolution: ResolvedValues::new(family.convolution.as_slice(), rate),
            convolution_gain: Ramp::default(),
            send_gains: Default::default(),
        };
        Self { part, family, buses: (0..=notes).map(bus).collect(), open_count: 0 }
    }

    pub fn open_ones(&mut self) -> &mut [Bus] {
        &mut self.buses[..self.open_count]
    }

    pub fn are_closed(&self) -> bool {
        self.open_count == 0
    }

    pub fn close_all(&mut self) {
        self.open_count = 0;
    }

    /// A bus outlasts its notes while its effects ring, and the newest while the convolution does, unless the pool
    /// has no other left.
    pub fn close_unless(&mut self, has_notes: impl Fn(usize) -> bool, is_convolving: bool) {
        for index in (0..self.open_count).rev() {
            let is_ringing =
                self.buses[index].effects.is_ringing() || (is_convolving && index + 1 == self.open_count);
            let may_ring = is_ringing && self.open_count < self.buses.len();
            if !may_ring && !has_notes(self.buses[index].id) {
                self.open_ones()[index..].rotate_left(1);
                self.open_count -= 1;
            }
        }
    }

    /// The id of a bus for a new hit. One that is still gliding will not do, or the hit would hear a change
    /// that was made before it.
    pub fn find_or_open(
        &mut self,
        output: usize,
        values: LockedPatch,
        sources: NoteSources,
        state: &SoundState,
    ) -> usize {
        let of_note = state.sources.of_note();
        let can_share = !self
            .part
            .of_bus(self.family)
            .any(|param| state.assets.routes.sources_of(param).overlaps(of_note));
        let suits = |bus: &Bus| {
            can_share
                && bus.output == output
                && bus.send_levels.is_at(values)
                && bus.convolution.is_at(values)
                && bus.effect_values.is_at(values)
        };
        let index = self.open_ones().iter().position(suits).unwrap_or_else(|| {
            self.buses[self.open_count].open(output, values, sources, state);
            self.open_count += 1;
            self.open_count - 1
        });
        self.buses[index].id
    }
}
