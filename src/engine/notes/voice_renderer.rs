//! One hit of one part, without an engine around it.

use std::sync::Arc;

use super::budget::PART_WORK;
use super::expression::Controllers;
use super::note::{LiveAudio, Note, NoteStatus};
use super::note_start::NoteStart;
use crate::dsp::{LiveBuffer, Stereo};
use crate::engine::input::key_map::KIT_CHANNEL;
use crate::engine::input::seeds::{EventTime, HitSeeds, seed_of};
use crate::engine::mixer::mix::SPAN_FRAMES;
use crate::engine::modulation::cycles::Timing;
use crate::engine::state::SoundState;
use crate::kit::{Assets, Patch, Stroke, catalog};
use crate::sequencer::Transport;
use crate::voices::{MusicalTime, PlotItem};

/// Builds one voice, where an engine builds hundreds. It gives the samples that a new engine puts on the
/// part's bus for its first hit, with the song stopped and the note held for its natural length. Macros and LFOs keep the
/// settings that they start with.
pub struct VoiceRenderer {
    note: Note,
    state: SoundState,
    controllers: Controllers,
    /// Stays silent, since nothing is sent to it.
    live_buffer: LiveBuffer,
    is_done: bool,
}

impl VoiceRenderer {
    pub fn new(
        part: usize,
        stroke: Stroke,
        velocity: f32,
        patch: &Patch,
        assets: &Arc<Assets>,
        rate: f32,
    ) -> Self {
        let (params, song) = (&catalog().parts[part], Transport::default());
        let (key, beats_per_second) = (params.routing.read(patch).key, (song.beats_per_minute / 60.0) as f32);
        let start = NoteStart {
            seed: HitSeeds::new(params.spec.id).seed_for_hit(seed_of(patch), key, EventTime::default()),
            time: MusicalTime {
                beats_per_second,
                beats_per_bar: song.beats_per_bar as f32,
                ..MusicalTime::default()
            },
            ..NoteStart::new(KIT_CHANNEL, key, stroke, velocity)
        };
        let controllers = Controllers { is_audible: true, beats_per_second, ..Controllers::default() };
        let family = params.family_for(stroke, patch);
        let mut note = Note::new(family, family.model(patch), rate);
        let mut state = SoundState::new(rate, patch.clone(), Arc::clone(assets));
        let start = start.tuned(family, patch, &assets.pitches).unwrap_or(start);
        let timing =
            Timing { beats_per_frame: f64::from(beats_per_second) / f64::from(rate), ..Timing::default() };
        state.sources.latest = start.sources(&controllers, &state);
        state.resolve_all_globals(&timing);
        note.start(start, &state, &controllers);
        note.release_at_natural_length();
        note.work_limit = PART_WORK;
        Self { note, state, controllers, live_buffer: LiveBuffer::new(rate), is_done: false }
    }

    /// Overwrites `out` with the next frames.
    pub fn render(&mut self, out: &mut Stereo) {
        out.clear();
        for start in (0..out.frames()).step_by(SPAN_FRAMES) {
            let mut span = out.slice(start..out.frames().min(start + SPAN_FRAMES));
            self.is_done = self.is_done
                || self.note.render(
                    &self.state,
                    &self.controllers,
                    LiveAudio { buffer: &self.live_buffer, replaced_buffer: None, input: [&[]; 2] },
                    &mut span,
                ) != NoteStatus::Sounding;
            self.state.clock += span.frames() as u64;
        }
    }

    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// Gives what to plot of the voice as it is now.
    pub fn plot(&self, mut item: impl FnMut(PlotItem)) {
        if !self.is_done {
            self.note.plot(&mut |_, plotted| item(plotted));
        }
    }
}
