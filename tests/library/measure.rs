//! Measurements of what a listener would notice.

use std::f32::consts::TAU;
use std::ops::Range;

use realfft::RealFftPlanner;

#[track_caller]
pub fn assert_near(measured: f32, expected: f32, tolerance: f32) {
    assert!(
        (measured - expected).abs() <= tolerance,
        "measured {measured}, expected {expected} ± {tolerance}"
    );
}

/// A sine of half scale.
pub fn tone(hz: f64) -> impl Fn(f64) -> f64 {
    move |seconds| 0.5 * (std::f64::consts::TAU * hz * seconds).sin()
}

pub fn db(gain: f32) -> f32 {
    20.0 * gain.max(1e-15).log10()
}

#[derive(Clone, PartialEq)]
pub struct Sound {
    pub left: Vec<f32>,
    pub right: Vec<f32>,
    pub rate: f32,
}

impl Sound {
    pub fn mono(samples: Vec<f32>, rate: f32) -> Self {
        Self { left: samples.clone(), right: samples, rate }
    }

    /// A mono sound at 48 kHz, from its value at each time.
    pub fn of(seconds: f64, value: impl Fn(f64) -> f64) -> Self {
        Self::at_rate(48_000.0, seconds, value)
    }

    pub fn at_rate(rate: f64, seconds: f64, value: impl Fn(f64) -> f64) -> Self {
        Self::mono(
            (0..(seconds * rate).round() as usize).map(|frame| value(frame as f64 / rate) as f32).collect(),
            rate as f32,
        )
    }

    /// The left of one sound, and the left of another as the right.
    pub fn stereo(left: Self, right: Self) -> Self {
        Self { right: right.left, ..left }
    }

    pub fn sides(&self) -> [Self; 2] {
        [&self.left, &self.right].map(|side| Self::mono(side.clone(), self.rate))
    }

    /// The first frame of each stretch of sound that follows silence.
    pub fn onsets(&self) -> Vec<usize> {
        let sounding: Vec<usize> = (0..self.left.len())
            .filter(|&frame| self.left[frame].abs() + self.right[frame].abs() > 1e-9)
            .collect();
        sounding
            .first()
            .copied()
            .into_iter()
            .chain(sounding.windows(2).filter(|pair| pair[1] > pair[0] + 2).map(|pair| pair[1]))
            .collect()
    }

    pub fn during(&self, seconds: Range<f32>) -> Self {
        let [start, end] = [seconds.start, seconds.end]
            .map(|time| ((f64::from(time) * f64::from(self.rate)).round() as usize).min(self.left.len()));
        Self { left: self.left[start..end].to_vec(), right: self.right[start..end].to_vec(), rate: self.rate }
    }

    pub fn minus(&self, other: &Self) -> Self {
        let minus = |a: &[f32], b: &[f32]| a.iter().zip(b).map(|(a, b)| a - b).collect();
        Self {
            left: minus(&self.left, &other.left),
            right: minus(&self.right, &other.right),
            rate: self.rate,
        }
    }

    pub fn samples(&self) -> impl Iterator<Item = f32> {
        self.left.iter().chain(&self.right).copied()
    }

    pub fn peak(&self) -> f32 {
        self.samples()
            .fold(0.0, |peak, sample| if sample.is_finite() { peak.max(sample.abs()) } else { f32::INFINITY })
    }

    pub fn rms_db(&self) -> f32 {
        let power: f64 = self.samples().map(|sample| f64::from(sample).powi(2)).sum();
        db((power / (2 * self.left.len()) as f64).sqrt() as f32)
    }

    /// How much louder the right channel is than the left.
    pub fn balance_db(&self) -> f32 {
        Self::mono(self.right.clone(), self.rate).rms_db() - Self::mono(self.left.clone(), self.rate).rms_db()
    }

    /// The level of the difference between the channels, against the whole.
    pub fn side_db(&self) -> f32 {
        self.minus(&Self { left: self.right.clone(), right: self.left.clone(), rate: self.rate }).rms_db()
            - self.rms_db()
    }

    pub fn first_sounding_frame(&self) -> Option<usize> {
        self.left.iter().zip(&self.right).position(|(left, right)| *left != 0.0 || *right != 0.0)
    }

    /// The last time that the sound is within `decibels` of its peak.
    pub fn seconds_to_fall(&self, decibels: f32) -> f32 {
        let floor = self.peak() * 10f32.powf(-decibels / 20.0);
        self.left.iter().rposition(|sample| sample.abs() > floor).unwrap_or(0) as f32 / self.rate
    }

    /// The sharpest corner in the waveform. In a low, smooth sound a click stands far above the rest.
    pub fn sharpest_corner(&self) -> f32 {
        let corners =
            self.left.windows(3).chain(self.right.windows(3)).map(|w| (w[0] - 2.0 * w[1] + w[2]).abs());
        corners.fold(0.0, f32::max)
    }

    /// The middle of each cycle of the left channel in seconds, with its frequency.
    pub fn pitch_path(&self) -> Vec<(f32, f32)> {
        let rising = self.left.windows(2).enumerate().filter(|(_, w)| w[0] <= 0.0 && w[1] > 0.0);
        let crossings: Vec<f64> = rising
            .map(|(i, w)| (i as f64 + f64::from(w[0] / (w[0] - w[1]))) / f64::from(self.rate))
            .collect();
        crossings.windows(2).map(|w| (((w[0] + w[1]) / 2.0) as f32, (1.0 / (w[1] - w[0])) as f32)).collect()
    }

    /// The frequency of the cycle nearest to a time.
    pub fn pitch_at(&self, seconds: f32) -> f32 {
        self.pitch_path()
            .into_iter()
            .min_by(|a, b| (a.0 - seconds).abs().total_cmp(&(b.0 - seconds).abs()))
            .unwrap()
            .1
    }

    /// The levels of five bands, in each stretch between two of the times.
    pub fn fingerprint(&self, seconds: &[f32]) -> Vec<f32> {
        const EDGES_HZ: [f32; 6] = [0.0, 120.0, 500.0, 2_000.0, 6_000.0, 20_000.0];
        let levels = seconds.windows(2).flat_map(|times| {
            let stretch = self.during(times[0]..times[1]);
            let spectrum = (stretch.left.len() > 16).then(|| stretch.spectrum());
            EDGES_HZ
                .windows(2)
                .map(move |hz| spectrum.as_ref().map_or(db(0.0), |all| all.band_db(hz[0]..hz[1])))
        });
        levels.collect()
    }

    /// Power by frequency, up to 20 kHz, with no window: for whole hits.
    pub fn spectrum(&self) -> Spectrum {
        self.transform(|_| 1.0)
    }

    /// Power by frequency under a Blackman-Harris window: for a stretch cut out of a longer sound.
    pub fn windowed_spectrum(&self) -> Spectrum {
        self.transform(|x| {
            0.35875 - 0.48829 * (TAU * x).cos() + 0.14128 * (2.0 * TAU * x).cos()
                - 0.01168 * (3.0 * TAU * x).cos()
        })
    }

    fn transform(&self, window: impl Fn(f32) -> f32) -> Spectrum {
        let frames = self.left.len();
        let length = (2 * self.left.len()).next_power_of_two();
        let transform = RealFftPlanner::new().plan_fft_forward(length);
        let bin_hz = self.rate / length as f32;
        let mut power = vec![0.0; (length / 2).min((20_000.0 / bin_hz) as usize)];
        for channel in [&self.left, &self.right] {
            let mut samples: Vec<f32> = channel
                .iter()
                .enumerate()
                .map(|(i, sample)| sample * window(i as f32 / frames as f32))
                .collect();
            samples.resize(length, 0.0);
            let mut bins = transform.make_output_vec();
            transform.process(&mut samples, &mut bins).unwrap();
            power
                .iter_mut()
                .zip(bins)
                .for_each(|(power, bin)| *power += bin.norm_sqr() / (length * frames) as f32);
        }
        Spectrum { power, bin_hz }
    }
}

pub struct Spectrum {
    power: Vec<f32>,
    bin_hz: f32,
}

impl Spectrum {
    pub fn bins(&self) -> impl Iterator<Item = (f32, f32)> {
        self.power.iter().enumerate().map(|(bin, power)| (bin as f32 * self.bin_hz, *power))
    }

    pub fn centre_hz(&self) -> f32 {
        self.bins().map(|(hz, power)| hz * power).sum::<f32>() / self.power.iter().sum::<f32>()
    }

    pub fn strongest_hz(&self) -> f32 {
        self.bins().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap().0
    }

    pub fn band_db(&self, band_hz: Range<f32>) -> f32 {
        db(self.bins().filter(|(hz, _)| band_hz.contains(hz)).map(|(_, power)| power).sum::<f32>().sqrt())
    }

    /// The level, against the whole, of all that is further than `margin_hz` from every harmonic.
    pub fn off_harmonics_db(&self, fundamental_hz: f32, margin_hz: f32) -> f32 {
        let is_off = |hz: f32| (hz - fundamental_hz * (hz / fundamental_hz).round()).abs() > margin_hz;
        db(self.bins().filter(|(hz, _)| is_off(*hz)).map(|(_, power)| power).sum::<f32>().sqrt())
            - self.band_db(0.0..20_000.0)
    }

    /// A band's level against the whole.
    pub fn share_db(&self, band_hz: Range<f32>) -> f32 {
        self.band_db(band_hz) - self.band_db(0.0..20_000.0)
    }
}
