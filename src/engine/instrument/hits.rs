//! Starting and ending hits, whether they come from a key, a pad or the sequencer.

use super::Engine;
use super::change::Change;
use crate::dsp::derive_seed;
use crate::engine::input::seeds::seed_of;
use crate::engine::input::sequenced::Gate;
use crate::engine::mixer::outputs::Outputs;
use crate::engine::modulation::resolve::LockedPatch;
use crate::engine::modulation::route_sum::Modulator;
use crate::engine::notes::note_start::NoteStart;
use crate::engine::notes::part::Part;
use crate::engine::state::SoundState;
use crate::kit::{PART_COUNT, ParamSet, Routing, Stroke, Values, catalog};
use crate::sequencer::{StepValues, Trigger};
use crate::voices::MusicalTime;

/// A hit that its lane mutes is left out. One on a muted part plays unheard, in case it is unmuted.
fn is_muted_by_lane(routing: &ParamSet<Routing>, values: LockedPatch) -> bool {
    routing.read(&values).mute && !routing.read(values.patch).mute
}

impl Engine {
    /// Tells every part of the keys that have gone up, so that no note is left hanging when the routing has changed.
    fn release_lifted_keys(&mut self) {
        for part in self.parts.iter_mut().filter(|_| self.keyboard.has_change) {
            part.release_lifted_keys(&self.keyboard, &self.state, &mut self.buses);
        }
    }

    /// Passes the keys that have gone up to the parts, once all of a frame's events are in.
    pub(super) fn apply_keyboard_changes(&mut self) {
        self.release_lifted_keys();
        if std::mem::take(&mut self.keyboard.has_change) {
            for part in self.parts.iter_mut() {
                part.return_to_held_key(&self.keyboard, &self.state, &mut self.buses);
            }
            self.handle_change(Change::Keys);
        }
    }

    /// When the song starts, stops or is moved, the sequencer's notes end, and no note glides from an earlier one.
    pub(super) fn handle_song_jump(&mut self, frame: usize, outputs: &mut Outputs) {
        if self.sequencer.take_jump() {
            self.sequenced_notes.end_due(u64::MAX, frame, &mut self.keyboard, outputs);
            self.parts.iter_mut().for_each(Part::forget_earlier_notes);
            self.restart_drones();
            self.handle_change(Change::SongPosition);
        }
    }

    /// Ends and starts whatever the sequencer has for this frame.
    pub(super) fn play_sequencer(&mut self, frame: usize, outputs: &mut Outputs) {
        loop {
            let hit = self.sequencer.next_hit(&self.state.assets.song);
            self.handle_song_jump(frame, outputs);
            self.sequenced_notes.end_due(self.state.clock, frame, &mut self.keyboard, outputs);
            let Some(hit) = hit else { return };
            self.play_hit(&hit, &hit, frame, outputs);
            let values = LockedPatch { patch: &self.state.patch, locks: &hit.locks };
            if is_muted_by_lane(&self.parts[hit.track].params.routing, values) {
                continue;
            }
            for part in 0..PART_COUNT {
                if part != hit.track && self.state.patch.leaders(part).any(|leader| leader == hit.track) {
                    let locks = self.sequencer.locks_beside(part, &hit, &self.state.assets.song);
                    let seed = derive_seed(hit.seed, part as u64);
                    self.play_hit(
                        &Trigger { track: part, instrument: None, locks, seed, ..hit },
                        &hit,
                        frame,
                        outputs,
                    );
                }
            }
        }
    }

    /// Plays a hit that is `written` on its own track, or on that of its leader. Only the first kind is sent out.
    fn play_hit(&mut self, hit: &Trigger, written: &Trigger, frame: usize, outputs: &mut Outputs) {
        let gate_frames = hit.gate_beats / self.sequencer.beats_per_second() * f64::from(self.state.rate);
        let gate = Gate {
            clock: self.state.clock,
            frames: gate_frames.round().max(1.0) as u64,
            may_be_sent: hit.track == written.track && self.parts[hit.track].controllers().is_audible,
        };
        if let Some(start) =
            self.sequenced_notes.start(hit, gate, frame, &self.state.patch, &mut self.keyboard, outputs)
        {
            let SoundState { patch, assets, .. } = &self.state;
            let layers =
                &assets.of(assets.family_for(self.parts[hit.track].params, start.stroke, patch)).layers;
            let round_robin = start.stroke.on_layers(layers, start.velocity);
            let count_hits = || {
                let has_one_stroke =
                    layers.iter().all(|layer| Stroke::of_layer(layer) == Stroke::of_layer(&layers[0]));
                written.hits_before(&assets.song, |step: &StepValues| {
                    round_robin.velocities.contains(&step.velocity)
                        && (has_one_stroke || written.has_stroke_of(step))
                })
            };
            let layer = round_robin.pick(seed_of(patch), count_hits);
            self.strike(hit.track, NoteStart { layer, ..start });
        }
    }

    pub(super) fn strike(&mut self, part: usize, start: NoteStart) {
        let params = self.parts[part].params;
        let patch = &self.state.patch;
        let Some(start) = start.tuned(
            self.state.assets.family_for(params, start.stroke, patch),
            patch,
            &self.state.assets.pitches,
        ) else {
            return;
        };
        if is_muted_by_lane(&params.routing, start.values(patch)) {
            return;
        }
        let choke_group =
            start.locks.get(params.routing[Routing::choke]).map_or(patch.choke_group(part), |own| own as u8);
        self.latest = Some((part, start.channel));
        self.handle_change(Change::NewNote(start.sources(self.parts[part].controllers(), &self.state)));
        if self.is_silent() {
            self.master.finish_glides();
            self.sends.list().into_iter().for_each(|send| send.finish_glides());
        }
        let time = MusicalTime {
            beats_per_second: self.sequencer.beats_per_second() as f32,
            beats_per_bar: self.sequencer.beats_per_bar() as f32,
            struck_at: self.sequencer.beat_in_bar().map(|beat| beat as f32),
            seconds: self.sequencer.song_time().map_or(self.state.clock as f64, |song| song.frame.round())
                / f64::from(self.state.rate),
            keeps_to_beat: self.drones.presses[part] == Some(start.press),
        };
        self.release_lifted_keys();
        self.parts[part].strike(NoteStart { time, ..start }, &self.state, &mut self.buses);
        self.parts.choke_group_of(part, choke_group, &self.state.patch);
        self.recording.fade_if_on(Some(part));
        self.report.struck[part] = true;
        self.trigger_effects(part, &start);
    }

    /// Ducks the other parts, and opens the gates of the sends that a hit reaches.
    fn trigger_effects(&mut self, part: usize, start: &NoteStart) {
        let state = &self.state;
        let duck = catalog().duck.read(&state.played);
        let values = start.values(&state.patch);
        let modulator = Modulator::new(state, &state.sources.latest, 0);
        for (send, &level) in self.sends.list().into_iter().zip(&self.parts[part].params.sends.params) {
            let may_rise = modulator.routes().is_moving(level);
            if self.parts[part].controllers().is_audible
                && (may_rise || modulator.modulated(level, values.get(level)) > 0.0)
            {
                send.handle_hit(state.clock);
            }
        }
        if part == duck.duck_source {
            self.state.ducker.strike(self.state.clock, duck.duck_time, self.state.rate);
        }
    }
}
