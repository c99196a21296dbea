//! The sources of modulation that all notes share.

use super::cycles::Timing;
use super::lfo::Lfo;
use super::note_sources::NoteSources;
use crate::dsp::{Random, derive_named_seed, derive_seed};
use crate::engine::input::channel_mix::resting_value;
use crate::engine::input::seeds::seed_of;
use crate::kit::{CONTROLLERS, LFOS, Patch, Source, SourceSet, catalog};

pub struct SharedSources {
    pub controllers: [f32; CONTROLLERS as usize],
    /// The latest note's sources, which modulate the controls outside the parts.
    pub latest: NoteSources,
    lfos: [Lfo; LFOS],
    seed: u64,
}

impl Default for SharedSources {
    fn default() -> Self {
        Self {
            controllers: std::array::from_fn(|number| resting_value(number as u8)),
            latest: NoteSources::default(),
            lfos: Default::default(),
            seed: 0,
        }
    }
}

impl SharedSources {
    pub fn set(&mut self, patch: &Patch, timing: &Timing, rate: f32) {
        self.seed = derive_named_seed(seed_of(patch), "lfo");
        for (lfo, params) in self.lfos.iter_mut().zip(&catalog().lfos) {
            lfo.settings = params.read(patch);
        }
        self.set_timing(timing, rate);
    }

    pub fn set_timing(&mut self, timing: &Timing, rate: f32) {
        self.lfos.iter_mut().for_each(|lfo| lfo.set_timing(timing, rate));
    }

    /// The sources of a note that is struck at the frame `clock`.
    pub fn for_note(&self, velocity: f32, seed: u64, clock: u64) -> NoteSources {
        NoteSources {
            velocity: velocity.clamp(0.0, 1.0),
            random: Random::new(derive_named_seed(seed, "random")).bipolar(),
            seed,
            struck_at: Some(clock),
            lfo_starts: self.lfos.each_ref().map(|lfo| lfo.counter.since_reset(clock)),
            ..NoteSources::default()
        }
    }

    /// Returns the sources that differ from note to note, including the LFOs that notes restart.
    pub fn of_note(&self) -> SourceSet {
        let restarted = (0..LFOS).filter(|&index| self.lfos[index].settings.restart);
        restarted.fold(SourceSet::OF_NOTE, |set, index| set.with(SourceSet::of(Source::Lfo(index))))
    }

    pub fn lfo_value(&self, index: usize, drawing: &[f32], note: &NoteSources, clock: u64) -> f32 {
        let lfo = &self.lfos[index];
        let (cycles, seed) = if lfo.settings.restart {
            (lfo.counter.since_reset(clock) - note.lfo_starts[index], note.seed)
        } else {
            (lfo.counter.in_song(clock), self.seed)
        };
        lfo.value(cycles, derive_seed(seed, index as u64), drawing)
    }
}
