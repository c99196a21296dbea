//! The host's transport in the engine's terms.
//!
//! The framework cuts a block at each change of a parameter, and guesses the transport for the later
//! pieces. Its guess knows nothing of loops or of earlier metres, so those are put right here.

use nice_plug::prelude::Transport as HostTransport;

use crate::engine::{Position, Transport};

/// Ardour rounds its position to these, which would move hits by several frames.
const TICKS_PER_BEAT: f64 = 1_920.0;

#[derive(Default)]
pub struct Timeline {
    /// Where the host's whole block began.
    block_start: Option<Position>,
    /// A frame and its beat, from which the tempo has held.
    anchor: (i64, f64),
    /// What the host's rounding took from the beat of this block.
    rounding: f64,
}

impl Timeline {
    pub fn transport(&mut self, host: &HostTransport, is_first_piece: bool) -> Transport {
        let usual = Transport::default();
        let signature = host.time_sig_numerator.zip(host.time_sig_denominator);
        let beats_per_bar =
            signature.map_or(usual.beats_per_bar, |(count, unit)| 4.0 * f64::from(count) / f64::from(unit));
        let beats_per_minute = host.tempo.unwrap_or(usual.beats_per_minute);
        let beats_per_frame = beats_per_minute / 60.0 / f64::from(host.sample_rate);
        let loop_beats = host.loop_range_beats().map(<[f64; 2]>::from);

        let mut position = host.pos_samples().filter(|_| host.playing).map(|frame| {
            let beat = host.pos_beats().unwrap_or(frame as f64 * beats_per_frame);
            if is_first_piece {
                self.rounding = self.rounding_at(frame, beat, beats_per_frame);
            }
            let beat = beat + self.rounding;
            let bar_line = host.bar_start_pos_beats.filter(|&line| is_plausible(line, beat, beats_per_bar));
            Position { frame, beat, bar_line: bar_line.unwrap_or(0.0) }
        });
        if is_first_piece {
            self.block_start = position;
        } else if let Some((position, first)) = position.as_mut().zip(self.block_start) {
            position.bar_line = first.bar_line;
            if let Some([start, end]) =
                loop_beats.filter(|&[start, end]| start < end && first.beat < end && end <= position.beat)
            {
                position.beat = start + (position.beat - end) % (end - start);
            }
        }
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

/// Ardour gives four beats for each bar so far, whatever the metre.
fn is_plausible(bar_line: f64, beat: f64, beats_per_bar: f64) -> bool {
    (-1e-3..beats_per_bar + 1e-3).contains(&(beat - bar_line))
        && (beats_per_bar == 4.0 || bar_line % 4.0 != 0.0 || bar_line % beats_per_bar == 0.0)
}
