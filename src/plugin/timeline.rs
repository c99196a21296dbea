//! The host's transport in the engine's terms.
//!
//! The framework cuts a block at each change of a parameter, and guesses the transport for the later
//! pieces. Its guess knows nothing of loops or of earlier metres, so those are put right here.

use nice_plug::prelude::Transport as HostTransport;

use super::bar_counter::{BarCounter, HostBar};
use crate::engine::{Position, Transport};

/// Ardour rounds its position to these ticks, which would move hits by several frames.
const TICKS_PER_BEAT: f64 = 1_920.0;

#[derive(Default)]
pub struct Timeline {
    /// The beat at which the host's whole block began.
    block_start: f64,
    bars: BarCounter,
    /// A frame and its beat, from which the tempo has held.
    anchor: (i64, f64),
    /// The beats that the host's rounding took from the position of this block.
    rounding: f64,
}

impl Timeline {
    pub fn transport(&mut self, host: &HostTransport, is_first_piece: bool, is_ardour: bool) -> Transport {
        let usual = Transport::default();
        let signature = host.time_sig_numerator.zip(host.time_sig_denominator);
        let beats_per_bar = signature.map(|(count, unit)| 4.0 * f64::from(count) / f64::from(unit));
        let beats_per_minute = host.tempo.unwrap_or(usual.beats_per_minute);
        let beats_per_frame = beats_per_minute / 60.0 / f64::from(host.sample_rate);
        let loop_beats = host.loop_range_beats().map(<[f64; 2]>::from);

        let position = host.pos_samples().filter(|_| host.playing).map(|frame| {
            let beat = host.pos_beats().unwrap_or(frame as f64 * beats_per_frame);
            if is_first_piece {
                self.rounding = self.rounding_at(frame, beat, beats_per_frame);
                self.block_start = beat + self.rounding;
            }
            let mut beat = beat + self.rounding;
            if let Some([start, end]) =
                loop_beats.filter(|&[start, end]| start < end && self.block_start < end && end <= beat)
            {
                beat = start + (beat - end) % (end - start);
            }
            let host_bar = HostBar {
                line: host.bar_start_pos_beats,
                number: host.bar_number.map(i64::from),
                is_from_ardour: is_ardour,
            };
            let length = Transport { beats_per_bar, ..usual }.checked().beats_per_bar;
            // Without a metre from the host, the preset's bars count from the start of the song.
            let bar = length.filter(|_| beat.abs() < 1e9).map(|length| {
                self.bars.bar_at(beat, length, if is_first_piece { host_bar } else { HostBar::default() })
            });
            Position {
                frame,
                beat,
                bar_line: bar.map_or(0.0, |bar| bar.line),
                bar: bar.map_or(0, |bar| bar.number),
            }
        });
        Transport { position, beats_per_minute, beats_per_bar, loop_beats }
    }

    /// While the tempo holds, the frame tells the beat exactly.
    fn rounding_at(&mut self, frame: i64, beat: f64, beats_per_frame: f64) -> f64 {
        let ticks = beat * TICKS_PER_BEAT;
        let rounding = [(0, 0.0), self.anchor]
            .map(|(from, from_beat)| from_beat + (frame as f64 - from as f64) * beats_per_frame - beat)
            .into_iter()
            .find(|error| (ticks - ticks.round()).abs() < 1e-4 && error.abs() * TICKS_PER_BEAT <= 1.01);
        rounding.unwrap_or_else(|| {
            self.anchor = (frame, beat);
            0.0
        })
    }
}
