//! A hand clap: a few hands, not quite together, and the room after them.
//!
//! ```text
//! stereo noise ─┬─ band-pass ─────────── × bursts ──┬─ out
//!               └─ narrower band-pass ── × tail ────┘
//! ```
//!
//! The scheme is that of the Roland TR-808. Softer hits are darker.

use super::{Handle, Hit, Model, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs, fitted};
use crate::dsp::{
    Decay, MidSide, OnePole, Percussive, Progress, Ramp, Random, Stereo, Svf, WhiteNoise, ramped, width_gains,
};
use crate::params::{Control, Group, UnusedControls, controls};

pub const MODELS: &[Model] = &[Model::of::<Clap>("clap"), fitted::MODEL];

controls! {
    pub struct Settings {
        frequency: f32 = Control::hertz("Frequency", [200.0, 10_000.0], 1_150.0).main(1).help("The centre of the noise."),
        bandwidth: f32 = Control::octaves("Bandwidth", [0.1, 6.0], 1.3).group(Group::Bursts).help("From a hollow clap to a broad one."),
        bursts: usize = Control::whole("Bursts", [1, 12], 4).main(3).help("How many hands there are."),
        spacing: f32 = Control::seconds("Spacing", [0.002, 0.1], 0.01).main(4).help("The time from one hand to the next."),
        burst_decay: f32 = Control::seconds("Burst Decay", [0.003, 0.5], 0.032).group(Group::Bursts).help("How long each hand sounds."),
        tail: f32 = Control::amount("Tail", 0.25).group(Group::Bursts).help("The level of the tail."),
        decay: f32 = Control::seconds("Decay", [0.02, 10.0], 0.45).main(2).help("How long the tail lasts."),
        width: f32 = Control::amount("Width", 0.5).group(Group::Bursts).help("The stereo width."),
    }
}

/// The length of the last burst, against the others. The last hand rings longer than those it interrupts.
const LAST_BURST_LENGTH: f32 = 3.0;
/// How far each gap strays from the spacing.
const SPACING_SPREAD: f32 = 0.15;
/// The cutoff of the filter that rounds the start of each burst.
const EDGE_HZ: f32 = 1_500.0;
const TAIL_BANDWIDTH: f32 = 0.7;
const TAIL_ATTACK_SECONDS: f32 = 0.004;
const TAIL_CURVE: f32 = -5.0;

ramped! {
    struct Gains {
        width: MidSide,
        tail: f32,
    }
}

struct Channel {
    noise: WhiteNoise,
    burst_filter: Svf,
    tail_filter: Svf,
}

pub struct Clap {
    rate: f32,
    random: Random,
    /// The mid and the side channel.
    channels: [Channel; 2],
    bursts: usize,
    bursts_started: usize,
    /// Whether the last burst has begun. After that, a higher count cannot add more bursts.
    in_tail: bool,
    spacing_seconds: f32,
    burst_seconds: f32,
    gap: Progress,
    burst: Decay,
    edge: OnePole,
    tail: Percussive,
    gains: Ramp<Gains>,
}

impl Clap {
    fn start_burst(&mut self) {
        self.bursts_started += 1;
        self.in_tail = self.bursts_started >= self.bursts;
        self.gap = Progress::default();
        self.gap.set(self.spacing_seconds * (1.0 + SPACING_SPREAD * self.random.bipolar()), self.rate);
        self.burst = Decay::default();
        self.set_burst_decay();
    }

    fn set_burst_decay(&mut self) {
        self.burst.set(self.burst_seconds * if self.in_tail { LAST_BURST_LENGTH } else { 1.0 }, self.rate);
    }

    /// The levels of the bursts and of the tail.
    fn next_levels(&mut self) -> [f32; 2] {
        self.gap.next();
        if self.bursts_started == 0 || (!self.in_tail && self.gap.is_done()) {
            self.start_burst();
        }
        [self.edge.low(self.burst.next()), if self.in_tail { self.tail.next() } else { 0.0 }]
    }
}

impl Voice for Clap {
    type Controls = Settings;

    fn unused(c: &Settings) -> UnusedControls {
        UnusedControls::default().for_amount(c.tail > 0.0, "some Tail", &[Settings::decay])
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        vec![Handle::of_decay(
            "Frequency and Decay",
            (c.decay, Settings::decay),
            (c.frequency, Settings::frequency),
        )]
    }

    fn new(rate: f32, seed: u64) -> Self {
        let mut random = Random::new(seed);
        let edge = OnePole::new(EDGE_HZ, rate);
        Self {
            rate,
            channels: [(); 2].map(|()| Channel {
                noise: WhiteNoise::new(random.seed(), rate),
                burst_filter: Svf::default(),
                tail_filter: Svf::default(),
            }),
            random,
            bursts: 0,
            bursts_started: 0,
            in_tail: false,
            spacing_seconds: 0.0,
            burst_seconds: 0.0,
            gap: Progress::default(),
            burst: Decay::default(),
            edge,
            tail: Percussive::default(),
            gains: Ramp::default(),
        }
    }

    fn set(&mut self, c: &Settings, hit: &Hit) {
        self.bursts = c.bursts;
        self.spacing_seconds = c.spacing;
        self.burst_seconds = c.burst_decay * hit.length;
        self.set_burst_decay();
        self.tail.set(TAIL_ATTACK_SECONDS, c.decay * hit.length, TAIL_CURVE, self.rate);
        let centre_hz = c.frequency * hit.pitch * hit.by_force(0.7);
        for Channel { burst_filter, tail_filter, .. } in &mut self.channels {
            burst_filter.set_band(centre_hz, c.bandwidth, self.rate);
            tail_filter.set_band(centre_hz, c.bandwidth * TAIL_BANDWIDTH, self.rate);
        }
        // A band passes noise power in proportion to its width; this gain evens out most of that.
        let gain = 60.0 / (centre_hz * c.bandwidth + 300.0).sqrt();
        self.gains.move_to(Gains { width: width_gains(c.width).scaled(gain), tail: c.tail }, TICK_FRAMES);
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        out.fill(|| {
            let gains = self.gains.next();
            let [burst, tail] = self.next_levels();
            gains.width.mix(self.channels.each_mut().map(|channel| {
                let noise = channel.noise.next();
                channel.burst_filter.process(noise).band * burst
                    + channel.tail_filter.process(noise).band * tail * gains.tail
            }))
        });
    }

    fn is_done(&self) -> bool {
        self.tail.is_done() && self.burst.is_done()
    }
}
