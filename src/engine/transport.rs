//! Where the song is.

use crate::voices::Metre;

/// The state of the song at the start of a block. A beat is a quarter note.
#[derive(Clone, Copy, Debug)]
pub struct Transport {
    /// `None` while the song is stopped.
    pub position: Option<Position>,
    pub beats_per_minute: f64,
    pub beats_per_bar: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub frame: i64,
    pub beat: f64,
    /// The beat of any bar line of the present metre.
    pub bar_line: f64,
}

impl Default for Transport {
    fn default() -> Self {
        Self { position: None, beats_per_minute: 120.0, beats_per_bar: 4.0 }
    }
}

impl Transport {
    /// The same, without whatever a host got wrong.
    pub(super) fn checked(&self) -> Self {
        let within = |value: f64, least: f64, most: f64, usual: f64| {
            if (least..=most).contains(&value) { value } else { usual }
        };
        Self {
            position: self
                .position
                .filter(|position| position.beat.abs() < 1e9 && position.bar_line.abs() < 1e9),
            beats_per_minute: within(self.beats_per_minute, 1.0, 10_000.0, Self::default().beats_per_minute),
            beats_per_bar: within(self.beats_per_bar, 1.0 / 16.0, 1_024.0, Self::default().beats_per_bar),
        }
    }

    pub(super) fn beats_per_second(&self) -> f64 {
        self.beats_per_minute / 60.0
    }

    /// The metre for a hit `frame` frames into the block.
    pub(super) fn metre_at(&self, frame: usize, rate: f32) -> Metre {
        let struck_at = self.position.map(|position| {
            let beat =
                position.beat - position.bar_line + frame as f64 * self.beats_per_second() / f64::from(rate);
            // Rounded, since the last digits depend on where the block began.
            ((beat * 8_192.0).round() / 8_192.0).rem_euclid(self.beats_per_bar) as f32
        });
        Metre {
            beats_per_second: self.beats_per_second() as f32,
            beats_per_bar: self.beats_per_bar as f32,
            struck_at,
        }
    }
}
