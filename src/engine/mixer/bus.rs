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
use crate::engine::modulation::resolve::{InlineValues, LockedPatch};
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::state::SoundState;
use crate::kit::{BusSettings, CLOUD_SEND, FamilyParams, ParamIndex, PartParams, SEND_COUNT, SourceSet};
use crate::params::Controls;
use crate::voices::TICK_FRAMES;

/// Ids count up from one bus to the next.
pub type BusId = u64;

/// What a new hit asks of its bus.
pub struct BusSource<'a> {
    pub part: &'static PartParams,
    pub family: &'static FamilyParams,
    pub output: usize,
    pub values: LockedPatch<'a>,
    pub sources: NoteSources,
}

pub struct Bus {
    pub id: BusId,
    pub output: usize,
    /// Whether the bus's part plays the live buffer.
    pub is_feedback: bool,
    clock: TickClock,
    /// The sources of the bus's newest note.
    sources: NoteSources,
    effect_values: InlineValues<{ BusSettings::LIST.len() }>,
    effects: BusEffects,
    send_levels: InlineValues<SEND_COUNT>,
    send_gains: [Ramp<f32>; SEND_COUNT],
    /// The share that is convolved. A family without a convolution has no parameter for it.
    convolution: InlineValues<1>,
    convolution_gain: Ramp<f32>,
}

impl Bus {
    pub fn new(id: BusId, source: &BusSource, state: &SoundState) -> Self {
        let BusSource { part, family, output, values, sources } = *source;
        let modulator = Modulator::new(state, &sources, 0);
        let mut bus = Self {
            id,
            output,
            is_feedback: false,
            clock: TickClock::default(),
            sources,
            effect_values: InlineValues::inline(&part.bus.params, values, &modulator, state.rate),
            effects: BusEffects::default(),
            send_levels: InlineValues::inline(&part.sends.params, values, &modulator, state.rate),
            send_gains: Default::default(),
            convolution: InlineValues::inline(family.convolution.as_slice(), values, &modulator, state.rate),
            convolution_gain: Ramp::default(),
        };
        bus.apply(true, state.rate);
        bus
    }

    /// Returns whether a new hit can share the bus. One that is still gliding will not do, or the hit would hear a
    /// change that was made before it.
    pub fn suits(&self, source: &BusSource) -> bool {
        self.output == source.output
            && self.convolution.params() == source.family.convolution.as_slice()
            && self.send_levels.is_at(source.values)
            && self.convolution.is_at(source.values)
            && self.effect_values.is_at(source.values)
    }

    pub fn is_ringing(&self) -> bool {
        self.effects.is_ringing()
    }

    fn apply(&mut self, has_new_effects: bool, rate: f32) {
        if has_new_effects {
            self.effects.set(&self.effect_values.read(), rate);
        }
        for (gain, level) in self.send_gains.iter_mut().zip(self.send_levels.values()) {
            gain.move_to(level, TICK_FRAMES);
        }
        self.convolution_gain.move_to(self.convolution.values().next().unwrap_or(0.0), TICK_FRAMES);
    }

    /// Glides to a new value of the patch.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        let age = self.clock.age;
        if self.send_levels.set(param, value, age)
            || self.convolution.set(param, value, age)
            || self.effect_values.set(param, value, age)
        {
            self.clock.mark_change();
        }
    }

    /// Glides over a jump of some sources.
    pub fn handle_jump(&mut self, changed: SourceSet, state: &SoundState) {
        let routes = &state.assets.routes;
        if self.send_levels.handle_jump(changed, routes)
            | self.convolution.handle_jump(changed, routes)
            | self.effect_values.handle_jump(changed, routes)
        {
            self.clock.mark_change();
        }
    }

    pub fn set_sources_if_newer(&mut self, sources: &NoteSources) {
        if sources.struck_at >= self.sources.struck_at {
            self.sources = *sources;
        }
    }

    /// Puts an event on the frame on which the bus opened in place from the start.
    pub fn restart_if_new(&mut self, sources: &NoteSources, state: &SoundState) {
        if self.clock.age == 0 {
            self.set_sources_if_newer(sources);
            let modulator = Modulator::new(state, &self.sources, 0);
            self.effect_values.start_modulation(&modulator);
            self.send_levels.start_modulation(&modulator);
            self.convolution.start_modulation(&modulator);
            self.effects = BusEffects::default();
            self.send_gains = Default::default();
            self.convolution_gain = Ramp::default();
            self.apply(true, state.rate);
        }
    }

    fn is_gliding(&self) -> bool {
        self.send_levels.is_gliding() || self.convolution.is_gliding() || self.effect_values.is_gliding()
    }

    /// Passes on one span of the notes' sum.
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
            if let Some(frames) = self.clock.next_step(self.is_gliding()) {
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
            let max_frames = if has_ticks { self.clock.frames_to_tick() } else { usize::MAX };
            let frames = offset..offset + max_frames.min(sum.frames() - offset);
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
