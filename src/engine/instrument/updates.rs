//! The one path by which a change of the patch, the assets, the time or a source reaches the stages that it is for.
//!
//! ```text
//! song position ─ timing ─────────────────────┐                ┌─ sequencer ─ timing
//! key map ─ channels ─ touch ─ latest note ───┴─ global values ┼─ mixer
//!                                                              └─ notes and buses
//! ```
//!
//! A change enters at one stage, and [`Engine::handle_change`] brings the later ones up to date in that order.

use std::sync::Arc;

use super::Engine;
use super::change::Change;
use crate::engine::input::channel_mix::ChannelMix;
use crate::engine::input::channels::MpeMode;
use crate::engine::input::key_map::KeyMap;
use crate::engine::input::seeds::seed_of;
use crate::engine::mixer::mix::SPAN_FRAMES;
use crate::engine::mixer::sends::LiveBufferSwap;
use crate::engine::mixer::settings::MixerSettings;
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::cycles::Timing;
use crate::engine::modulation::globals::GlobalChanges;
use crate::engine::resources::Resources;
use crate::kit::{Assets, ParamIndex, Source, SourceSet, catalog};
use crate::params::Role;
use crate::sequencer::Settings;
use crate::voices::TICK_FRAMES;

impl Engine {
    /// Swaps samples, drawings, patterns, routes and the tuning. To keep the audio thread from freeing them, the
    /// caller must hold on to every `Assets` that it has given until it is their last owner.
    pub fn replace_assets(&mut self, assets: Arc<Assets>) {
        let before = std::mem::replace(&mut self.state.assets, assets);
        if self.state.assets.song != before.song {
            self.sequencer.handle_song_change(&self.state.assets.song);
        }
        if self.state.assets.routes.modulation != before.routes.modulation {
            self.handle_change(Change::Routes);
        }
        self.parts.iter_mut().for_each(|part| part.adopt_assets(&self.state));
    }

    /// Swaps the voices and the convolvers. Notes that sound keep theirs. A part changes its family here and not by
    /// a parameter, so that it is never without voices.
    pub fn replace_resources(&mut self, resources: Arc<Resources>) {
        for (part, own) in catalog().parts.iter().zip(&resources.parts) {
            self.state.patch.set(part.family_choice, f32::from(own.family.family as u8));
        }
        self.state.resources = resources;
    }

    /// Swaps the live buffer for one with another frozen sound, or with silence if Freeze is off. The held notes that
    /// play the buffer crossfade to the new one.
    pub fn replace_live_buffer(&mut self, swap: LiveBufferSwap) {
        self.sends.cloud.swap_buffer(swap);
        self.parts.iter_mut().for_each(|part| part.adopt_live_buffer(&self.state));
    }

    /// Does at once what [`Action::Set`](crate::engine::Action::Set) does at its frame.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        let (catalog, state) = (catalog(), &mut self.state);
        let Some(own) = catalog.params.get(param).filter(|own| own.control.role != Role::Family) else {
            return;
        };
        if !state.patch.set(param, value) {
            // A key may have picked another pattern since the control last moved.
            if param == catalog.sequencer[Settings::pattern] {
                self.sequencer.choose_pattern(state.patch.sequencer().pattern - 1, &state.assets.song);
            }
            return;
        }
        let Some(part) = own.part else { return self.handle_change(Change::GlobalParam(param)) };
        state.played.set(param, value);
        if param == catalog.freeze {
            self.handle_change(Change::Freeze);
        } else if catalog.parts[part].routing.contains(param) {
            self.parts.apply_mutes(&state.patch);
        } else {
            self.parts[part].set(param, state.patch.get(param), &mut self.buses);
        }
    }

    pub(super) fn handle_change(&mut self, change: Change) {
        if matches!(change, Change::SongPosition) {
            self.record_song_jump();
        }
        if matches!(change, Change::SongPosition | Change::Tempo) {
            self.update_timing();
        }

        let has_new_key_map = match change {
            Change::GlobalParam(param) => catalog().globals.contains(param),
            _ => matches!(change, Change::All),
        };
        if has_new_key_map {
            self.update_key_map();
        }
        if has_new_key_map || matches!(change, Change::Channels | Change::PitchWheel) {
            let views = self.channels.views();
            self.parts.change_controllers(|controllers| controllers.channels = views);
        }
        let has_new_touch = has_new_key_map || matches!(change, Change::Channels | Change::Touch);
        if has_new_touch {
            self.handle_jump(SourceSet::TOUCH);
        }
        let has_new_note_sources = match change {
            Change::NewNote(sources) => self.set_latest_sources(sources),
            _ if has_new_touch || matches!(change, Change::Keys) => {
                self.set_latest_sources(self.latest_sources())
            }
            _ => false,
        };

        let changes = self.resolve_globals(change, has_new_note_sources);
        if changes.sequencer {
            let played = &self.state.played;
            self.sequencer.set(played.sequencer(), seed_of(played), &self.state.assets.song);
            self.update_timing();
        }
        if changes.mixer {
            self.update_mixer();
        }
        if changes.sources != SourceSet::NONE {
            self.handle_jump(changes.sources);
        }
    }

    /// Resolves the controls outside the parts that a change can have moved, and returns who must hear of that.
    fn resolve_globals(&mut self, change: Change, has_new_note_sources: bool) -> GlobalChanges {
        let resolve_all = |engine: &mut Self| engine.state.resolve_all_globals(&engine.timing());
        let mut resolve = |param: Option<ParamIndex>| self.state.resolve_globals(param, &self.timing());
        match change {
            Change::All => GlobalChanges { mixer: true, ..resolve_all(self) },
            Change::Routes => resolve_all(self).with(SourceSet::ALL),
            Change::GlobalParam(param) => resolve(Some(param)),
            Change::Freeze => GlobalChanges { mixer: true, ..GlobalChanges::default() },
            Change::SongPosition => resolve(None).with(SourceSet::LFOS),
            Change::Controller(number) => resolve(None).with(SourceSet::of(Source::Controller(number))),
            // Notes read a moving source on every tick of their own, and need not be told.
            Change::Tick => GlobalChanges { sources: SourceSet::NONE, ..resolve(None) },
            _ if has_new_note_sources => resolve(None),
            _ => GlobalChanges::default(),
        }
    }

    fn record_song_jump(&mut self) {
        self.jumped_at = Some(self.state.clock);
        if let Some(song) = self.sequencer.song_time() {
            self.tick_offset =
                (song.frame.round() - self.state.clock as f64).rem_euclid(SPAN_FRAMES as f64) as u64;
        }
    }

    fn timing(&self) -> Timing {
        Timing {
            clock: self.state.clock,
            song: self.sequencer.song_time(),
            beats_per_frame: self.sequencer.beats_per_second() / f64::from(self.state.rate),
            has_jumped: self.jumped_at == Some(self.state.clock),
        }
    }

    fn update_timing(&mut self) {
        let beats_per_second = self.sequencer.beats_per_second() as f32;
        for part in
            self.parts.iter_mut().filter(|part| part.controllers().beats_per_second != beats_per_second)
        {
            part.change_controllers(|controllers| controllers.beats_per_second = beats_per_second);
        }
        let timing = self.timing();
        self.state.sources.set_timing(&timing, self.state.rate);
        self.sends.set_timing(&timing);
    }

    fn update_key_map(&mut self) {
        let key_map = KeyMap::new(&self.state.patch);
        if !key_map.is_general_midi() {
            self.parts.change_controllers(|controllers| controllers.kit_channel = ChannelMix::default());
        }
        self.channels.mpe = match catalog().globals.read(&self.state.patch).mpe {
            _ if key_map.has_kit_channel() => MpeMode::Never,
            true => MpeMode::Always,
            false => MpeMode::WhenAnnounced,
        };
    }

    /// Returns the sources for the controls outside the parts: the latest note's or, once it has ended, its channel's.
    fn latest_sources(&self) -> NoteSources {
        let Some((part, channel)) = self.latest else { return self.ended_sources(0, false) };
        let follows_note = self.state.patch.family(part).spec.follows_note;
        self.parts[part]
            .newest_sources()
            .copied()
            .unwrap_or_else(|| self.ended_sources(channel, follows_note))
    }

    fn ended_sources(&self, channel: u8, follows_note: bool) -> NoteSources {
        let last = self.state.sources.latest;
        let expression = self.channels.view(channel).expression;
        let released_at = last.released_at.or(follows_note.then_some(self.state.clock));
        NoteSources { pressure: expression.pressure, timbre: expression.timbre, released_at, ..last }
    }

    /// Returns whether a control outside the parts is moved by the new sources.
    fn set_latest_sources(&mut self, sources: NoteSources) -> bool {
        let is_new = std::mem::replace(&mut self.state.sources.latest, sources) != sources;
        is_new && self.state.assets.routes.global_sources.overlaps(self.state.sources.of_note())
    }

    fn update_mixer(&mut self) {
        let settings = MixerSettings::of(&self.state.played);
        self.master.set(&settings.master, &settings.compressor);
        self.input.set(&settings.input, self.state.rate);
        if self.state.clock == 0 {
            self.input.finish_glides();
        }
        self.sends.set(&settings, &self.timing());
    }

    fn handle_jump(&mut self, sources: SourceSet) {
        self.parts.iter_mut().for_each(|part| part.handle_jump(sources, &self.state, &mut self.buses));
    }

    /// Returns the length of a tick of the controls outside the parts, which have ticks only while a source keeps
    /// moving one of them. The master section glides by itself, so longer ticks will do for it.
    pub(super) fn global_tick_frames(&self) -> Option<usize> {
        let routes = &self.state.assets.routes;
        let frames = if routes.has_moving_source_controls { TICK_FRAMES } else { SPAN_FRAMES };
        routes.global_sources.overlaps(routes.moving).then_some(frames)
    }

    pub(super) fn frames_to_global_tick(&self) -> usize {
        let to_tick = |frames: usize| frames - (self.state.clock + self.tick_offset) as usize % frames;
        self.global_tick_frames().map_or(usize::MAX, to_tick)
    }
}
