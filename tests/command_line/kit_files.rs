//! Making the files of kits for the tests, and measuring what a key plays.

use std::f32::consts::TAU;
use std::io::Cursor;

use super::Folder;

const RATE: u32 = 48_000;

pub fn wav(samples: impl IntoIterator<Item = f32>) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: RATE,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    samples.into_iter().for_each(|sample| writer.write_sample((32_767.0 * sample) as i16).unwrap());
    writer.finalize().unwrap();
    bytes.into_inner()
}

/// A tone that dies away over a quarter of a second.
pub fn tone(hz: f32, gain: f32) -> Vec<u8> {
    let time = |frame: u32| frame as f32 / RATE as f32;
    wav((0..RATE / 4).map(time).map(|time| gain * (TAU * hz * time).sin() * (1.0 - 4.0 * time)))
}

/// What one key plays, over a fifth of a second.
pub struct Heard(pub Vec<f32>);

impl Heard {
    fn side(&self, side: usize) -> impl Iterator<Item = f32> {
        self.0.iter().skip(side).step_by(2).copied()
    }

    pub fn hz(&self) -> f32 {
        let mono =
            Vec::from_iter(self.side(0).zip(self.side(1)).map(|(left, right)| left + right).take(4_800));
        let rising =
            Vec::from_iter((1..mono.len()).filter(|&frame| mono[frame - 1] < 0.0 && mono[frame] >= 0.0));
        (rising.len() - 1) as f32 * RATE as f32 / (rising[rising.len() - 1] - rising[0]) as f32
    }

    pub fn side_db(&self, side: usize) -> f32 {
        10.0 * self.side(side).map(|sample| sample * sample).sum::<f32>().log10()
    }

    pub fn level_db(&self) -> f32 {
        10.0 * self.0.iter().map(|sample| sample * sample).sum::<f32>().log10()
    }

    /// Returns the level of one frequency.
    pub fn db_at(&self, hz: f32) -> f32 {
        let sum = |phase: f32| -> f32 {
            let turned = |(frame, sample): (usize, f32)| {
                sample * (TAU * hz * frame as f32 / RATE as f32 + phase).sin()
            };
            self.side(0).enumerate().map(turned).sum()
        };
        20.0 * sum(0.0).hypot(sum(0.25 * TAU)).log10()
    }
}

pub fn assert_near(measured: f32, expected: f32, tolerance: f32) {
    assert!((measured - expected).abs() <= tolerance, "{measured} is not {expected}");
}

impl Folder {
    pub fn with_tones(self, tones: &[(&str, f32)]) -> Self {
        tones.iter().fold(self, |folder, (name, hz)| folder.with(name, tone(*hz, 0.25)))
    }

    /// Plays a key, with any other options after it, from `kit.toml`.
    pub fn key(&self, key: impl ToString) -> Heard {
        Heard(self.render(&format!("kit.toml --seconds 0.2 --note {}", key.to_string())))
    }

    pub fn assert_plays(&self, keys: &[(u8, f32)]) {
        for &(key, hz) in keys {
            let heard = self.key(key).hz();
            assert!((heard / hz - 1.0).abs() < 0.025, "key {key} plays {heard} Hz, not {hz}");
        }
    }

    pub fn kit_text(&self) -> String {
        String::from_utf8(self.read("kit.toml")).unwrap()
    }

    /// The one line with which a command fails.
    pub fn refusal(&self, line: &str) -> String {
        let output = self.run(line);
        let error = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(1) && error.lines().count() == 1, "{line}: {error}");
        error
    }

    /// Returns whether the second of two keys cuts the first short.
    pub fn chokes(&self, first: u8, second: u8, first_hz: f32) -> bool {
        let track = [0, 0x99, first, 127, 6, second, 127, 0, 0xff, 0x2f, 0];
        let midi = [&b"MThd\0\0\0\x06\0\0\0\x01\0\x60MTrk\0\0\0\x0b"[..], &track].concat();
        std::fs::write(self.0.path().join("two.mid"), midi).unwrap();
        let late = |samples: Vec<f32>| Heard(samples[9_600..].to_vec()).db_at(first_hz);
        late(self.render("kit.toml --seconds 0.2 --midi two.mid")) < late(self.key(first).0) - 15.0
    }
}
