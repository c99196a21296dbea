//! Handing each change of the patch, the assets, the time or a source to the stages that it is for.

use std::sync::Arc;

use super::Engine;
use crate::engine::input::channel_mix::ChannelMix;
use crate::engine::input::channels::MpeMode;
use crate::engine::input::key_map::KeyMap;
use crate::engine::input::seeds::seed_of;
use crate::engine::mixer::mix::SPAN_FRAMES;
use crate::engine::mixer::sends::LiveBufferSwap;
use crate::engine::modulation::NoteSources;
use crate::engine::modulation::cycles::Timing;
use crate::engine::modulation::globals::GlobalChanges;
use crate::engine::resources::Resources;
use crate::kit::{Assets, ParamIndex, SourceSet, catalog};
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
            let changes = self.state.resolve_all_globals(&self.timing());
            self.hand_on(GlobalChanges { sources: SourceSet::ALL, ..changes });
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

    /// Gives the cloud another frozen sound, or silence if Freeze is off. Its held notes crossfade to that.
    pub fn replace_live_buffer(&mut self, swap: LiveBufferSwap) {
        self.sends.cloud.swap_buffer(swap);
        self.parts.iter_mut().for_each(|part| part.adopt_live_buffer(&self.state));
    }

    pub(super) fn start_afresh(&mut self) {
        let changes = self.state.resolve_all_globals(&self.timing());
        self.hand_on(GlobalChanges { master: true, ..changes });
        self.follow_key_map();
    }

    /// Does at once what [`Action::Set`](crate::engine::Action::Set) does at its frame.
    pub fn set(&mut self, param: ParamIndex, value: f32) {
        let (catalog, state) = (catalog(), &mut self.state);
        if catalog.params.get(param).is_none_or(|param| param.control.role == Role::Family) {
            return;
        }
        let has_changed = state.patch.set(param, value);
        // A key may have picked another pattern since the control last moved.
        if param == catalog.sequencer[Settings::pattern] && !has_changed {
            self.sequencer.choose_pattern(state.patch.sequencer().pattern - 1, &state.assets.song);
        }
        if !has_changed {
            return;
        }
        let Some(part) = catalog.params[param].part else {
            let changes = self.state.resolve_globals([param], &self.timing());
            self.hand_on(changes);
            if catalog.globals.contains(param) {
                self.follow_key_map();
            }
            return;
        };
        state.played.set(param, value);
        if param == catalog.freeze {
            self.sends.set(&self.state.played, &self.timing());
        } else if catalog.parts[part].routing.contains(param) {
            self.parts.apply_mutes(&state.patch);
        } else {
            self.parts[part].set(param, state.patch.get(param), &mut self.buses);
        }
    }

    fn follow_key_map(&mut self) {
        let key_map = KeyMap::new(&self.state.patch);
        if !key_map.is_general_midi() {
            self.parts.change_controllers(|controllers| controllers.kit_channel = ChannelMix::default());
        }
        self.channels.mpe = match catalog().globals.read(&self.state.patch).mpe {
            _ if key_map.has_kit_channel() => MpeMode::Never,
            true => MpeMode::Always,
            false => MpeMode::WhenAnnounced,
        };
        self.follow_channels();
    }

    pub(super) fn follow_channels(&mut self) {
        self.pass_channels_on();
        self.follow_touch();
    }

    pub(super) fn pass_channels_on(&mut self) {
        let views = self.channels.views();
        self.parts.change_controllers(|controllers| controllers.channels = views);
    }

    /// Call this when the pressure or the timbre of any note may have changed.
    pub(super) fn follow_touch(&mut self) {
        self.parts
            .iter_mut()
            .for_each(|part| part.handle_jump(SourceSet::TOUCH, &self.state, &mut self.buses));
        self.follow_latest_note();
    }

    /// The controls outside the parts follow the latest note or, once it has ended, its channel.
    pub(super) fn follow_latest_note(&mut self) {
        let (part, channel) = self.latest.unwrap_or_default();
        if let Some(&sources) = self.parts[part].newest_sources() {
            return self.set_latest_sources(sources);
        }
        let (mut sources, expression) = (self.state.sources.latest, self.channels.view(channel).expression);
        (sources.pressure, sources.timbre) = (expression.pressure, expression.timbre);
        if self.state.patch.family(part).spec.follows_note {
            sources.released_at.get_or_insert(self.state.clock);
        }
        self.set_latest_sources(sources);
    }

    pub(super) fn set_latest_sources(&mut self, sources: NoteSources) {
        let is_new = std::mem::replace(&mut self.state.sources.latest, sources) != sources;
        if is_new && self.state.assets.routes.global_sources.overlaps(self.state.sources.of_note()) {
            self.follow_sources(SourceSet::NONE);
        }
    }

    /// Takes a jump of sources that all notes share.
    pub(super) fn follow_sources(&mut self, changed: SourceSet) {
        let changes = self.state.resolve_globals([], &self.timing());
        self.hand_on(GlobalChanges { sources: changes.sources.with(changed), ..changes });
    }

    /// The controls outside the parts have ticks only while a source keeps moving one of them. The master section
    /// glides by itself, so longer ticks will do for it.
    fn global_tick_frames(&self) -> Option<usize> {
        let routes = &self.state.assets.routes;
        let frames = if routes.has_moving_source_controls { TICK_FRAMES } else { SPAN_FRAMES };
        routes.global_sources.overlaps(routes.moving).then_some(frames)
    }

    pub(super) fn frames_to_global_tick(&self) -> usize {
        let to_tick = |frames: usize| frames - (self.state.clock + self.tick_offset) as usize % frames;
        self.global_tick_frames().map_or(usize::MAX, to_tick)
    }

    pub(super) fn tick_globals(&mut self) {
        if self.global_tick_frames() == Some(self.frames_to_global_tick()) {
            // Notes read a moving source on every tick of their own, and need not be told.
            let changes = self.state.resolve_globals([], &self.timing());
            self.hand_on(GlobalChanges { sources: SourceSet::NONE, ..changes });
        }
    }

    fn hand_on(&mut self, changes: GlobalChanges) {
        if changes.sequencer {
            let played = &self.state.played;
            self.sequencer.set(played.sequencer(), seed_of(played), &self.state.assets.song);
            self.follow_time();
        }
        if changes.master {
            self.master.set(&self.state.played);
            self.input.set(&self.state.played, self.state.rate);
            if self.state.clock == 0 {
                self.input.finish_glides();
            }
            self.sends.set(&self.state.played, &self.timing());
        }
        if changes.sources != SourceSet::NONE {
            self.parts
                .iter_mut()
                .for_each(|part| part.handle_jump(changes.sources, &self.state, &mut self.buses));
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

    /// Call this when the tempo may have changed.
    pub(super) fn follow_time(&mut self) {
        let (timing, beats_per_second) = (self.timing(), self.sequencer.beats_per_second() as f32);
        for part in
            self.parts.iter_mut().filter(|part| part.controllers().beats_per_second != beats_per_second)
        {
            part.change_controllers(|controllers| controllers.beats_per_second = beats_per_second);
        }
        self.state.sources.follow_time(&timing, self.state.rate);
        self.sends.follow_time(&timing);
    }

    /// Call this when the song has started, stopped or been moved.
    pub(super) fn follow_song_position(&mut self) {
        self.jumped_at = Some(self.state.clock);
        if let Some(song) = self.sequencer.song_time() {
            self.tick_offset =
                (song.frame.round() - self.state.clock as f64).rem_euclid(SPAN_FRAMES as f64) as u64;
        }
        self.follow_time();
        self.follow_sources(SourceSet::LFOS);
    }
}
