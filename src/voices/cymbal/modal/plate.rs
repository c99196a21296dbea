//! The metal: where the modes lie, how loud they are and how long they ring.

use std::f32::consts::LOG2_10;

use super::settings::{Beater, Settings};
use crate::dsp::{
    MAX_MODES, Mode, PerMode, Random, Resonators, Stereo, db_to_gain, derive_seed, fast, lerp, top_hz,
};
use crate::params::Control;
use crate::voices::{Articulation, Hit, PlotItem, TICK_FRAMES};

/// Where the six level controls lie, in octaves above 1 Hz: 120 and 450 Hz, 1.3, 3.2, 7 and 15 kHz.
const BAND_OCTAVES: [f32; 6] = [6.907, 8.814, 10.344, 11.644, 12.773, 13.873];
/// With `crowding` at full, modes lie (1 + this)² times as densely at the top as at the bottom.
const MOST_CROWDING: f32 = 12.0;
/// With `damping` at full, a mode at `DAMPING_HZ` dies this many times sooner than a low one.
const MOST_DAMPING: f32 = 40.0;
const DAMPING_HZ: f32 = 10_000.0;
const DAMPING_SLOPE: f32 = 1.8;
/// How far `scatter` moves a mode's level and its length, either way.
const SCATTER_OCTAVES: [f32; 2] = [1.7, 1.0];
/// The natural logarithm of 60 dB.
const LOSS_PER_DECAY: f32 = 6.908;
/// The published strike: a millisecond of full scale, at 44.1 kHz, rolling off above 640 Hz.
const STRIKE_AMPLITUDE: f32 = 44.0;
const STRIKE_HZ: f32 = 640.0;
/// Striking the bell rings a few modes around here.
const BELL_HZ: f32 = 3_200.0;
/// The time constant of settling.
const SETTLE_SECONDS: f32 = 0.15;
const MALLET_HZ: f32 = 350.0;

/// What makes one cymbal another: none of it can change while the metal rings.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Identity {
    pub cymbal: usize,
    pub modes: usize,
    pub kind: Articulation,
}

/// The random numbers of each mode. They depend on the cymbal alone, never on the seed.
struct Draws {
    /// From 0 to 1: where the mode lies, and where the one that it may pair with does.
    place: PerMode,
    partner_place: PerMode,
    /// It pairs once `pairs` is above this.
    pairs_from: PerMode,
    /// From -1 to 1.
    level: PerMode,
    length: PerMode,
    beat: PerMode,
    /// From -1 to 1. Its sign is the mode's polarity; the few near ±1 belong to the bell.
    shape: PerMode,
}

/// Everything that the tuning depends on, so that it is redone only when one of them moves.
#[derive(Clone, Copy, Default, PartialEq)]
struct Shape {
    octaves: [f32; 2],
    pitch: f32,
    crowding: f32,
    scatter: f32,
    pairs: f32,
    beat_hz: f32,
    loss: f32,
    damping: f32,
    muffle_loss: f32,
    bands_db: [f32; 6],
    width: f32,
}

impl Shape {
    /// A mode's pitch in octaves above 1 Hz before tuning, and the room that it has around it.
    #[inline(always)]
    fn place(&self, draws: &Draws, index: usize) -> (f32, f32, bool) {
        let is_paired = draws.pairs_from[index] < self.pairs;
        let (own, partner) = (draws.place[index], draws.partner_place[index]);
        let place = if is_paired { partner } else { own };
        let squeeze = 1.0 / (1.0 + self.crowding * place);
        let stretch = (1.0 + self.crowding) * squeeze;
        (lerp(self.octaves[0], self.octaves[1], place * stretch), stretch * squeeze, is_paired)
    }

    /// The gain that a mode has from where it lies.
    #[inline(always)]
    fn colour(&self, draws: &Draws, index: usize) -> f32 {
        let (octave, room, _) = self.place(draws, index);
        let mut decibels = self.bands_db[0];
        for band in 1..BAND_OCTAVES.len() {
            let across = (octave - BAND_OCTAVES[band - 1]) / (BAND_OCTAVES[band] - BAND_OCTAVES[band - 1]);
            decibels += (self.bands_db[band] - self.bands_db[band - 1]) * across.clamp(0.0, 1.0);
        }
        fast::exp2(decibels * LOG2_10 / 20.0) * room.sqrt()
    }
}

pub struct Plate {
    rate: f32,
    identity: Identity,
    draws: Draws,
    shape: Shape,
    bank: Resonators,
    /// The decibels that a hard hit has yet to shed.
    strain_db: f32,
}

impl Plate {
    pub fn new(rate: f32) -> Self {
        let zeros = [0.0; MAX_MODES];
        let draws = Draws {
            place: zeros,
            partner_place: zeros,
            pairs_from: zeros,
            level: zeros,
            length: zeros,
            beat: zeros,
            shape: zeros,
        };
        Self {
            rate,
            identity: Identity::default(),
            draws,
            shape: Shape::default(),
            bank: Resonators::new(0),
            strain_db: 0.0,
        }
    }

    pub fn is(&self, identity: Identity) -> bool {
        self.identity == identity
    }

    pub fn cast(&mut self, identity: Identity) {
        (self.identity, self.bank) = (identity, Resonators::new(identity.modes));
        let mut random = Random::new(derive_seed(identity.cymbal as u64, identity.kind as u64));
        // Steps of the golden ratio, blurred, leave no wide gap whatever the number of modes.
        let mut golden = random.unit();
        let draws = &mut self.draws;
        for index in 0..identity.modes.min(MAX_MODES) {
            golden = (golden + 0.618_034).fract();
            draws.place[index] = 1.0 - (1.0 - (golden + 0.01 * random.bipolar()).abs()).abs();
            draws.partner_place[index] = draws.place[index & !1];
            draws.pairs_from[index] = if index % 2 == 1 { random.unit() } else { 2.0 };
            for column in [&mut draws.level, &mut draws.length, &mut draws.beat, &mut draws.shape] {
                column[index] = random.bipolar();
            }
        }
    }

    pub fn shape(&mut self, c: &Settings, pitch: f32, muffled_seconds: f32) {
        let shape = Shape {
            octaves: [c.low.log2(), c.high.log2()],
            pitch,
            crowding: MOST_CROWDING * c.crowding * c.crowding,
            scatter: c.scatter,
            pairs: c.pairs,
            beat_hz: c.beat,
            loss: LOSS_PER_DECAY / (c.decay * c.ring * self.rate),
            damping: MOST_DAMPING * c.damping * c.damping,
            muffle_loss: LOSS_PER_DECAY / (muffled_seconds * self.rate),
            bands_db: [c.hum, c.body, c.clang, c.bite, c.sheen, c.air],
            width: c.width,
        };
        let before = std::mem::replace(&mut self.shape, shape);
        if before != shape {
            fast::vectorized(
                #[inline(always)]
                || self.retune(before),
            );
        }
    }

    #[inline(always)]
    fn retune(&mut self, before: Shape) {
        let (now, draws) = (self.shape, &self.draws);
        let unmoved =
            Shape { octaves: before.octaves, crowding: before.crowding, pairs: before.pairs, ..now };
        if unmoved != now {
            // A ringing mode must not burst out when it is moved higher, or into a louder band.
            self.bank.damp(
                #[inline(always)]
                |index| {
                    let rise = (now.place(draws, index).0 - unmoved.place(draws, index).0).max(0.0);
                    (unmoved.colour(draws, index) / now.colour(draws, index)).min(1.0)
                        * fast::exp2(-0.5 * rise)
                },
            );
        }
        self.bank.spread(self.shape.width);
        self.bank.tune(tuning(self.shape, &self.draws, self.identity.modes, self.rate));
    }

    pub fn modes(&self) -> impl Iterator<Item = PlotItem> {
        (0..self.identity.modes).map(tuning(self.shape, &self.draws, self.identity.modes, self.rate)).map(
            |mode| PlotItem::Mode {
                hz: mode.cycles * self.rate,
                seconds: LOSS_PER_DECAY / (mode.loss * self.rate),
                gain: mode.gain.abs(),
            },
        )
    }

    #[inline(always)]
    pub fn strike(&mut self, c: &Settings, hit: &Hit) {
        self.strain_db = self.strain_db.max(c.settle * hit.force.powi(3) * c.position);
        let (reach_hz, level) = match c.beater {
            Beater::Stick => (c.hardness, 1.0),
            Beater::Mallet => ((0.2 * c.hardness).min(MALLET_HZ), 0.7),
            Beater::Brush => (c.hardness, 0.1),
        };
        // A harder beater is in contact for less time, and shares its push among more modes.
        let amplitude = STRIKE_AMPLITUDE
            * (STRIKE_HZ / reach_hz.max(STRIKE_HZ)).sqrt()
            * Control::gain(c.strike)
            * level
            * hit.gain;
        let (reach_octave, bell_octave) =
            ((reach_hz * hit.by_force(0.75)).log2(), (BELL_HZ * hit.by_force(0.7)).log2());
        let bell_level = if c.beater == Beater::Mallet { 1.5 } else { 6.0 };
        let (shape, draws) = (self.shape, &self.draws);
        self.bank.strike(
            #[inline(always)]
            |index| {
                let (octave, ..) = shape.place(draws, index);
                let edge = 1.0 / (1.0 + fast::exp2(2.0 * (octave - reach_octave)));
                let bell = bell_level * draws.shape[index].powi(16) / (1.0 + (octave - bell_octave).powi(4));
                amplitude * lerp(bell + 0.1 * edge, edge, c.position)
            },
        );
    }

    /// Metal that bends far loses energy fast.
    pub fn tick(&mut self) {
        if self.strain_db > 0.01 {
            let shed_db = self.strain_db * (TICK_FRAMES as f32 / (SETTLE_SECONDS * self.rate)).min(1.0);
            self.strain_db -= shed_db;
            let gain = db_to_gain(-shed_db);
            self.bank.damp(|_| gain);
        }
    }

    pub fn ring(&mut self, drive: &[f32], out: &mut Stereo) {
        self.bank.process(drive, out);
    }
}

/// Gives each mode from its index.
#[inline(always)]
fn tuning(shape: Shape, draws: &Draws, modes: usize, rate: f32) -> impl Fn(usize) -> Mode {
    let (damping_octave, top_hz) = (DAMPING_HZ.log2(), top_hz(rate));
    // Unrelated modes add in power. At 100 modes this is the published mean.
    let overall = 0.1 / (modes as f32).sqrt();
    #[inline(always)]
    move |index| {
        let (octave, _, is_paired) = shape.place(draws, index);
        let beat_hz = shape.beat_hz * (1.0 + 0.7 * draws.beat[index]);
        let hz = fast::exp2(octave) * shape.pitch + if is_paired { beat_hz } else { 0.0 };

        let scatter = shape.scatter * SCATTER_OCTAVES[0] * (draws.level[index] - 0.35 * shape.scatter);
        let audible = (20.0 - 20.0 * hz / top_hz).clamp(0.0, 1.0);

        let gain = overall * audible * fast::exp2(scatter) * shape.colour(draws, index);
        let gain = gain.copysign(draws.shape[index]);

        let damping = 1.0 + shape.damping * fast::exp2(DAMPING_SLOPE * (octave - damping_octave));
        let loss =
            shape.loss * damping * fast::exp2(shape.scatter * SCATTER_OCTAVES[1] * draws.length[index]);
        Mode { cycles: hz.min(top_hz) / rate, loss: loss + shape.muffle_loss, gain }
    }
}
