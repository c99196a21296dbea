//! One hit of one part, without an engine around it.

use std::sync::Arc;

use super::budget::FAMILY_WORK;
use super::expression::Controllers;
use super::note::{LiveAudio, Note, NoteStatus};
use super::note_start::NoteStart;
use crate::dsp::{LiveBuffer, Stereo};
use crate::engine::input::key_map::KIT_CHANNEL;
use crate::engine::input::seeds::{EventTime, HitSeeds, seed_of};
use crate::engine::mixer::mix::SPAN_FRAMES;
use crate::engine::modulation::cycles::Timing;
use crate::engine::resources::{Resources, VoiceBank, grain_pool};
use crate::engine::state::SoundState;
use crate::kit::{Assets, Patch, Stroke, catalog};
use crate::sequencer::Transport;
use crate::voices::{ListSize, MusicalTime, PlotItem};

/// Gives the samples that a new engine puts on a part's bus for one hit, with the song stopped and the note held for
/// its natural length. Macros and LFOs keep the settings that they start with.
pub struct VoiceRenderer {
    /// The note, until it has ended.
    note: Option<Note>,
    state: SoundState,
    controllers: Controllers,
}

impl VoiceRenderer {
    /// Starts the first hit on the part's own key.
    pub fn new(
        part: usize,
        stroke: Stroke,
        velocity: f32,
        patch: &Patch,
        assets: &Arc<Assets>,
        rate: f32,
    ) -> Self {
        let params = &catalog().parts[part];
        let key = params.routing.read(patch).key;
        let seed = HitSeeds::new(params.spec.id).seed_for_hit(seed_of(patch), key, EventTime::default());
        Self::of_start(
            part,
            NoteStart { seed, ..NoteStart::new(KIT_CHANNEL, key, stroke, velocity) },
            patch,
            assets,
            rate,
        )
    }

    pub fn of_start(part: usize, start: NoteStart, patch: &Patch, assets: &Arc<Assets>, rate: f32) -> Self {
        let beats_per_second = (Transport::default().beats_per_minute / 60.0) as f32;
        let time =
            MusicalTime { beats_per_second, beats_per_bar: assets.song.metre.beats() as f32, ..start.time };
        let family = assets.family_for(&catalog().parts[part], start.stroke, patch);
        let layer =
            start.stroke.on_layers(&assets.of(family).layers, start.velocity).pick(seed_of(patch), || 0);
        let start = NoteStart { time, layer, ..start.tuned(family, patch, &assets.pitches).unwrap_or(start) };
        let controllers = Controllers { is_audible: true, beats_per_second, ..Controllers::default() };

        let mut state =
            SoundState::new(rate, patch.clone(), Arc::clone(assets), Resources::none(rate).into());
        state.sources.latest = start.sources(&controllers, &state);
        let beats_per_frame = f64::from(beats_per_second) / f64::from(rate);
        state.resolve_all_globals(&Timing { beats_per_frame, ..Timing::default() });

        let model = family.model(patch);
        let grains = model.model.plays_grains.then(|| grain_pool(1));
        let bank =
            VoiceBank::new(family, model, ListSize { capacity: 1, made_ahead: 1 }, grains.as_ref(), rate);
        let mut note = Note::new(bank.lease(0), 0, start, &state, &controllers);
        note.ends_by_itself = true;
        note.max_work = FAMILY_WORK;
        Self { note: Some(note), state, controllers }
    }

    /// Overwrites `out` with the next frames.
    pub fn render(&mut self, out: &mut Stereo) {
        out.clear();
        for start in (0..out.frames()).step_by(SPAN_FRAMES) {
            let mut span = out.slice(start..out.frames().min(start + SPAN_FRAMES));
            let live = LiveAudio { buffer: LiveBuffer::silent(), replaced_buffer: None, input: [&[]; 2] };
            self.note.take_if(|note| {
                note.render(&self.state, &self.controllers, live, &mut span) != NoteStatus::Sounding
            });
            self.state.clock += span.frames() as u64;
        }
    }

    pub fn is_done(&self) -> bool {
        self.note.is_none()
    }

    /// Gives the items to plot of the voice as it is now.
    pub fn plot(&self, mut item: impl FnMut(PlotItem)) {
        self.note.iter().for_each(|note| note.plot(&mut item));
    }
}
