//! What the host says about the song.

/// The state of the song at the start of a block. A beat is a quarter note.
#[derive(Clone, Copy, Debug)]
pub struct Transport {
    /// The song's position, or `None` while the song is stopped.
    pub position: Option<Position>,
    pub beats_per_minute: f64,
    /// The length of a bar, if the host tells its metre.
    pub beats_per_bar: Option<f64>,
    /// The beats at which a loop starts and ends, if one is on.
    pub loop_beats: Option<[f64; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub frame: i64,
    pub beat: f64,
    /// The beat of any bar line of the present metre.
    pub bar_line: f64,
    /// The number of the bar that starts at `bar_line`. The song starts with bar 0.
    pub bar: i64,
}

impl Default for Transport {
    fn default() -> Self {
        Self { position: None, beats_per_minute: 120.0, beats_per_bar: None, loop_beats: None }
    }
}

impl Transport {
    /// Returns the transport without whatever a host got wrong.
    pub fn checked(&self) -> Self {
        let is_sane = |beat: f64| beat.abs() < 1e9;
        Self {
            position: self.position.filter(|position| {
                is_sane(position.beat) && is_sane(position.bar_line) && is_sane(position.bar as f64)
            }),
            beats_per_minute: Some(self.beats_per_minute)
                .filter(|tempo| (1.0..=1_000.0).contains(tempo))
                .unwrap_or(Self::default().beats_per_minute),
            beats_per_bar: self.beats_per_bar.filter(|beats| (1.0 / 16.0..=1_024.0).contains(beats)),
            loop_beats: self
                .loop_beats
                .filter(|&[start, end]| is_sane(start) && is_sane(end) && end - start >= 1.0 / 32.0),
        }
    }
}
