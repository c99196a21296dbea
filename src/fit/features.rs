//! The numbers from which the kind of a drum is guessed: how its spectrum, its level and its pitch change as it dies
//! away, its grain and the shape of its attack. None depends on the hit's level. The weights in `kind_weights.txt` are
//! trained on exactly these numbers, so a change here needs a new run of `xtask/scripts/kinds.py`.

use std::array::from_fn;
use std::f32::consts::TAU;

use super::signal::{RunningSum, Transforms, energy, frames_holding_energy, peak, power_to_db};

/// Each stretch whose spectrum is taken has a start and a length in seconds.
const STRETCHES: [(f32, f32); 8] = [
    (0.0, 0.021),
    (0.01, 0.042),
    (0.03, 0.085),
    (0.08, 0.085),
    (0.15, 0.17),
    (0.3, 0.17),
    (0.6, 0.17),
    (1.2, 0.17),
];
const EDGES_HZ: [f32; 13] =
    [25.0, 70.0, 110.0, 170.0, 280.0, 480.0, 850.0, 1_500.0, 2_600.0, 4_300.0, 6_800.0, 10_000.0, 15_000.0];
/// These parts of a hit have a start and a length as shares of the time that holds its energy, and wider bands.
const PARTS: [(f32, f32); 3] = [(0.0, 0.15), (0.1, 0.4), (0.4, 0.6)];
const PART_EDGES_HZ: [f32; 7] = [25.0, 110.0, 280.0, 850.0, 2_600.0, 6_800.0, 15_000.0];
/// Peaks are told from noise between these frequencies.
const TEXTURE_EDGES_HZ: [f32; 6] = [150.0, 600.0, 1_500.0, 3_000.0, 6_000.0, 11_000.0];
/// The lows, the middle and the highs are parted at these frequencies.
const CROSSOVERS_HZ: [f32; 2] = [400.0, 3_500.0];
/// The envelopes have a value for each step.
const STEP_SECONDS: f32 = 0.001;
const SPENT_SHARES: [f32; 5] = [0.1, 0.3, 0.6, 0.9, 0.99];
/// A level counts as no less than this, so that a recording's own noise counts for little.
const FLOOR_DB: f32 = -48.0;

/// Returns the features of a hit that starts at its onset and is not silent.
pub fn features(hit: &[f32], rate: f32, transforms: &Transforms) -> Vec<f32> {
    let gain = peak(hit).recip();
    let hit = Vec::from_iter(hit.iter().map(|sample| gain * sample));
    let spectrum = |(start, seconds)| Spectrum::of(&hit, rate, start, seconds, transforms);
    let mut features = Vec::new();

    let spectra = STRETCHES.map(spectrum);
    let loudest = spectra.iter().map(Spectrum::total).fold(f32::MIN_POSITIVE, f32::max);
    features.extend(spectra.iter().map(|spectrum| share_db(spectrum.total(), loudest)));
    features.extend(spectra[..6].iter().flat_map(Spectrum::bands).map(|power| share_db(power, loudest)));

    let whole = spectrum((0.0, 0.34));
    let pitch = whole.strongest_hz().log2();
    features.push(pitch);
    features.extend(whole.shares(&from_fn::<_, 27, _>(|third| 40.0 * (third as f32 / 3.0).exp2())));
    let [early, late] = [(0.0, 0.085), (0.22, 0.085)].map(spectrum);
    features.extend([&whole, &early, &spectra[2], &late].into_iter().flat_map(Spectrum::textures));
    let seconds = (frames_holding_energy(&hit, 0.99) as f32 / rate).max(0.02);
    for (start, length) in PARTS {
        let part = spectrum((start * seconds, (length * seconds).clamp(0.01, 0.17)));
        features.extend(part.shares(&PART_EDGES_HZ));
    }
    let mut last_centre = 0.0;
    for spectrum in &spectra {
        if share_db(spectrum.total(), loudest) > FLOOR_DB + 10.0 {
            last_centre = spectrum.centre();
        }
        features.extend([last_centre, last_centre - whole.centre()]);
    }
    let mut last_pitch = pitch;
    for spectrum in &spectra[..5] {
        if share_db(spectrum.total(), loudest) > FLOOR_DB + 10.0 {
            last_pitch = spectrum.strongest_hz().log2();
        }
        features.extend([last_pitch, (last_pitch - pitch).clamp(-0.5, 0.5), spectrum.peak_share()]);
    }

    let envelopes = envelopes(&hit, rate);
    features.extend(envelopes.iter().flat_map(|envelope| decay(envelope)));
    let upper = Vec::from_iter(envelopes[1].iter().zip(&envelopes[2]).map(|(middle, high)| middle + high));
    features.extend(attack(&upper));
    features.extend(grain(&hit, rate));
    features
}

fn share_db(power: f32, whole: f32) -> f32 {
    power_to_db(power / whole.max(f32::MIN_POSITIVE) + 10_f32.powf(FLOOR_DB / 10.0))
}

struct Spectrum {
    powers: Vec<f32>,
    bin_hz: f32,
}

impl Spectrum {
    /// A stretch is faded out, and also faded in unless it starts with the hit.
    fn of(hit: &[f32], rate: f32, start: f32, seconds: f32, transforms: &Transforms) -> Self {
        let frames = ((seconds * rate) as usize).max(2);
        let window = |frame: usize| {
            let position = frame as f32 / frames as f32;
            let from_middle = if start > 0.0 { 2.0 * position - 1.0 } else { position };
            (1.0 - from_middle.powi(2)).powi(2)
        };
        let stretch = hit.iter().skip((start * rate) as usize).take(frames);
        let faded = stretch.enumerate().map(|(frame, sample)| sample * window(frame));
        // Padding gives even a short stretch several bins in each band.
        let size = frames.max((0.085 * rate) as usize).next_power_of_two();
        let scale = (size as f32 * frames as f32).recip();
        let powers =
            transforms.forward(faded.collect(), size).iter().map(|bin| scale * bin.norm_sqr()).collect();
        Self { powers, bin_hz: rate / size as f32 }
    }

    fn between(&self, low_hz: f32, high_hz: f32) -> &[f32] {
        let bin = |hz: f32| ((hz / self.bin_hz).round() as usize).min(self.powers.len());
        &self.powers[bin(low_hz)..bin(high_hz)]
    }

    fn heard(&self) -> &[f32] {
        self.between(EDGES_HZ[0], EDGES_HZ[EDGES_HZ.len() - 1])
    }

    fn total(&self) -> f32 {
        self.heard().iter().sum()
    }

    fn bands(&self) -> [f32; EDGES_HZ.len() - 1] {
        from_fn(|band| self.between(EDGES_HZ[band], EDGES_HZ[band + 1]).iter().sum())
    }

    fn shares(&self, edges_hz: &[f32]) -> impl Iterator<Item = f32> {
        let total = self.total();
        edges_hz.windows(2).map(move |edges| share_db(self.between(edges[0], edges[1]).iter().sum(), total))
    }

    /// Returns the centre of the spectrum, in bands.
    fn centre(&self) -> f32 {
        let weights = self.bands().map(f32::sqrt);
        let weighted = weights.iter().enumerate().map(|(band, weight)| band as f32 * weight);
        weighted.sum::<f32>() / weights.iter().sum::<f32>().max(f32::MIN_POSITIVE)
    }

    fn strongest_hz(&self) -> f32 {
        let strongest = self.heard().iter().enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b));
        EDGES_HZ[0] + self.bin_hz * strongest.map_or(0.0, |(bin, _)| bin as f32)
    }

    /// Returns the share of the energy that is near the strongest frequency.
    fn peak_share(&self) -> f32 {
        let hz = self.strongest_hz();
        let near = self.between((0.9 * hz - 20.0).max(EDGES_HZ[0]), 1.1 * hz + 20.0);
        (near.iter().sum::<f32>() / self.total().max(f32::MIN_POSITIVE)).min(1.0)
    }

    /// Returns two measures of how far each band is from noise: its spectral flatness, and how much its peaks stand
    /// out. Both are taken against the neighbouring bins, so a slope does not count.
    fn textures(&self) -> impl Iterator<Item = f32> {
        let floor = 1e-9 * self.total() + f32::MIN_POSITIVE;
        TEXTURE_EDGES_HZ.windows(2).flat_map(move |edges| {
            let band = self.between(edges[0], edges[1]);
            let sums = RunningSum::new(band.iter().copied());
            let reach = (0.5 * edges[0].min(800.0) / self.bin_hz) as usize;
            let ratios = Vec::from_iter(
                (0..band.len())
                    .map(|bin| (band[bin] + floor) / (sums.mean_around(bin, reach).max(0.0) + floor)),
            );
            let count = band.len().max(1) as f32;
            [
                ratios.iter().map(|&ratio| power_to_db(ratio)).sum::<f32>() / count,
                share_db(energy(&ratios), count).max(0.0),
            ]
            .map(|db| db.abs().ln_1p())
        })
    }
}

/// Returns the energy in each step of the lows, the middle and the highs.
fn envelopes(hit: &[f32], rate: f32) -> [Vec<f32>; 3] {
    let [low_gain, high_gain] = CROSSOVERS_HZ.map(|hz| 1.0 - (-TAU * hz / rate).exp());
    let mut states = [0.0_f32; 6];
    let mut low_pass = |stage: usize, gain: f32, input: f32| {
        // The offset keeps the states from becoming denormal in silence.
        states[stage] += gain * (input + 1e-12 - states[stage]);
        states[stage]
    };
    let steps = (hit.len() as f32 / (STEP_SECONDS * rate)) as usize + 1;
    let frame_of = |step: usize| ((step as f32 * STEP_SECONDS * rate) as usize).min(hit.len());
    let mut envelopes = [(); 3].map(|()| vec![0.0; steps]);
    for step in 0..steps {
        let mut sums = [0.0; 3];
        for &sample in &hit[frame_of(step)..frame_of(step + 1)] {
            let once_low = low_pass(0, low_gain, sample);
            let low = low_pass(1, low_gain, once_low);
            let upper = sample - once_low - low_pass(2, low_gain, sample - once_low);
            let once_middle = low_pass(3, high_gain, upper);
            let middle = low_pass(4, high_gain, once_middle);
            let high = upper - once_middle - low_pass(5, high_gain, upper - once_middle);
            sums = [sums[0] + low * low, sums[1] + middle * middle, sums[2] + high * high];
        }
        envelopes.iter_mut().zip(sums).for_each(|(envelope, sum)| envelope[step] = sum);
    }
    envelopes
}

/// Returns the logarithms of the times in which an envelope spends some shares of its energy, and of their ratios.
fn decay(envelope: &[f32]) -> impl Iterator<Item = f32> {
    let total: f32 = envelope.iter().sum();
    let times = SPENT_SHARES.map(|share| {
        let mut spent = 0.0;
        let before = envelope.iter().take_while(|&&step| {
            spent += step;
            spent < share * total
        });
        (before.count() as f32 + 2.0).log2()
    });
    times.into_iter().chain((1..times.len()).map(move |index| times[index] - times[index - 1]))
}

/// Returns how much the power of the highs flickers, on three scales of time and in three parts of a hit's start.
fn grain(hit: &[f32], rate: f32) -> impl Iterator<Item = f32> {
    let frame = move |seconds: f32| (seconds * rate) as usize;
    let at = |frame: usize| hit.get(frame).unwrap_or(&0.0);
    let sums = RunningSum::new((0..frame(0.3)).map(|frame| (at(frame + 1) - at(frame)).powi(2)));
    let smoothed = |reach| Vec::from_iter((0..frame(0.3)).map(|at| sums.mean_around(at, frame(reach))));
    let trend = smoothed(0.01);
    let floor = 1e-4 * peak(&trend) + f32::MIN_POSITIVE;
    [0.0, 0.0005, 0.003].map(smoothed).into_iter().flat_map(move |powers| {
        [(0.0, 0.02), (0.02, 0.08), (0.08, 0.3)].map(|(from, to)| {
            let frames = frame(from)..frame(to);
            let squares = frames.clone().map(|at| ((powers[at] - trend[at]) / (trend[at] + floor)).powi(2));
            (squares.sum::<f32>() / frames.len().max(1) as f32 + 0.003).ln()
        })
    })
}

/// Returns how soon an envelope nears and reaches its peak, and its three greatest bursts, of which a clap has several.
fn attack(envelope: &[f32]) -> Vec<f32> {
    let sums = RunningSum::new(envelope.iter().copied());
    let smooth: [f32; 90] = from_fn(|step| sums.between(step as f32, step as f32 + 3.0));
    let loudest = peak(&smooth);
    let mut features = Vec::new();
    let levels = smooth.map(|power| share_db(power, loudest).max(-25.0));
    for level in [-6.0, -0.5] {
        features.push((levels.iter().take_while(|&&own| own < level).count() as f32).ln_1p());
    }
    let (mut highest, mut lowest, mut rises) = (f32::MIN, f32::MAX, Vec::new());
    for &level in &levels[..60] {
        if level < highest - 3.0 && highest > lowest {
            rises.push(highest - lowest);
            (highest, lowest) = (level, level);
        } else if level < lowest {
            (highest, lowest) = (level, level);
        }
        highest = highest.max(level);
    }
    let mut later = Vec::from_iter(rises.into_iter().chain([0.0; 3]));
    later.sort_by(|a, b| b.total_cmp(a));
    features.extend(later[..3].iter().map(|rise| rise.ln_1p()));
    features
}
