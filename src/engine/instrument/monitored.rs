//! Processing while the window is open: playing what it asks for, and reporting to it.

use std::sync::atomic::Ordering;

use super::Engine;
use crate::engine::input::event::Event;
use crate::engine::mixer::outputs::Outputs;
use crate::engine::monitoring::capture::PlayedNote;
use crate::engine::monitoring::metronome;
use crate::engine::monitoring::monitor::Monitor;
use crate::engine::notes::note_start::NoteStart;
use crate::engine::state::SoundState;
use crate::kit::Stroke;
use crate::sequencer::{StepValues, Transport};

impl Engine {
    /// Does what [`process`](Self::process) does, and returns whether the monitor has anything new.
    pub fn process_monitored(
        &mut self,
        events: impl IntoIterator<Item = Event>,
        transport: &Transport,
        outputs: &mut Outputs,
        monitor: &Monitor,
    ) -> bool {
        let before = std::mem::take(&mut self.report);
        let auditions =
            std::iter::from_fn(|| monitor.auditions.pop()).map(|action| Event { frame: 0, action });
        if let Some(recording) = monitor.recording.receive() {
            if let Some(part) = recording.part {
                self.parts[part].choke();
            }
            self.recording.start(recording, &self.state.patch, self.state.rate);
        }
        outputs.part_peaks = Some(Default::default());
        self.master.compressor.max_reduction_db = 0.0;
        self.capture.is_on = monitor.is_recording.load(Ordering::Relaxed);
        self.capture.is_overdub = monitor.is_overdub.load(Ordering::Relaxed);
        self.process(auditions.chain(events), transport, outputs);
        self.finish_capture(transport, outputs, monitor);

        self.report.part_peaks = outputs.part_peaks.unwrap_or_default();
        self.report.main_peaks = outputs.main.peaks();
        self.report.reduction_db = self.master.compressor.max_reduction_db;
        self.report.playheads = self.sequencer.playheads(&self.state.assets.song);
        monitor.plot(&self.parts, self.state.rate);
        let has_event = self.report.struck.contains(&true) || self.report.last_controller.is_some();
        let is_new = self.report != before || has_event;
        if is_new {
            monitor.reports.force_push(self.report);
        }
        let has_new_song = monitor.post_song(&transport.checked(), self.sequencer.beat().is_some());
        monitor.post_offsets(&self.parts, &self.state, self.is_silent())
            || is_new
            || has_new_song
            || !monitor.played.is_empty()
    }

    /// Captures a note from a pad or from MIDI, if the window is recording.
    pub(super) fn capture(&mut self, part: usize, start: &NoteStart) {
        if !self.capture.is_on {
            return;
        }
        let SoundState { patch, assets, clock, rate, .. } = &self.state;
        let family = assets.family_for(self.parts[part].params, start.stroke, patch);
        let stroke = Stroke { semitones: family.root(patch).semitones_of(start.stroke), ..start.stroke };
        let values = stroke.step((127.0 * start.velocity.min(1.0)).round() as u8);
        let replaces_all = !self.capture.is_overdub || patch.is_monophonic(part);
        let replaces = |other: &StepValues| replaces_all || other.has_stroke_of(&values);
        let Some(place) = self.sequencer.place_recorded_note(part, replaces, &assets.song) else { return };
        let is_gated =
            family.is_gated(patch) || patch.followers(part).any(|own| patch.family(own).is_gated(patch));
        let note =
            PlayedNote { part, place, values, seconds: *clock as f64 / f64::from(*rate), held_beats: None };
        self.capture.add(note, is_gated.then_some(start.press), *clock);
    }

    /// Posts the captured notes and adds the metronome, unless the host is playing, since a host has its own.
    fn finish_capture(&mut self, transport: &Transport, outputs: &mut Outputs, monitor: &Monitor) {
        let beats_per_second = self.sequencer.beats_per_second();
        let rate = self.state.rate;
        self.capture.post(
            &monitor.played,
            &self.keyboard,
            self.state.clock,
            beats_per_second / f64::from(rate),
        );
        let is_clicking = std::mem::take(&mut self.capture.is_on) && transport.position.is_none();
        if let Some(beat) = self.sequencer.beat().filter(|_| is_clicking) {
            metronome::add_clicks(
                &mut outputs.main,
                beat,
                self.sequencer.beats_per_bar(),
                beats_per_second,
                rate,
            );
        }
    }
}
