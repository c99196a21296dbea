//! A cymbal by modal synthesis: a bank of modes, set ringing by a beater and by noise.
//!
//! ```text
//! beater ───────────────────────────────┬─ bank of up to 512 modes ─┐
//! noise ─ opening low-pass ("wash") ──┬─┤                           ├─ out
//! noise ─ high-pass ("shimmer") ──────│─┘                           │
//!                                     └─ low cut ───────────────────┘
//! ```
//!
//! After Dan Stowell's "Cymbal synthesis tutorial". The noise stands in for the chaos of a cymbal
//! that is hit hard; what the modes do afterwards is the ring of a cymbal that is not.

mod exciter;
mod modes;
mod plate;
mod presentation;
mod settings;

use super::shared::muffled_seconds;
use crate::dsp::{Stereo, fast};
use crate::params::UnusedControls;
use crate::voices::{
    Articulation, Handle, Hit, PlotItem, PlotKind, TICK_FRAMES, Voice, VoiceAssets, VoiceInputs,
};
use exciter::Exciter;
use modes::CymbalId;
use plate::Plate;
use settings::Settings;

/// The level that counts as silence: -90 dB.
const SILENCE: f32 = 3e-5;
/// The length of silence that ends the voice, which is longer than the dips that beating modes make.
const SILENCE_SECONDS: f32 = 0.1;
const SPLASH_MODES: usize = 200;

pub struct Modal {
    rate: f32,
    /// The seed, kept until the first strike, which comes with the first settings.
    first_seed: Option<u64>,
    plate: Plate,
    exciter: Exciter,
    quiet_frames: usize,
}

/// China and splash are other cymbals, derived from the part's own. The bell and the edge are places on the part's own
/// cymbal.
fn for_articulation(controls: &Settings, hit: &Hit) -> (Settings, CymbalId) {
    let mut c = *controls;
    let mut kind = hit.articulation;
    match hit.articulation {
        Articulation::China => {
            c.decay *= 0.5;
            c.decay_curve *= 0.8;
            c.wash_low_cut *= 1.3;
            c.hum -= 8.0;
            c.body -= 12.0;
            c.clang += 14.0;
            c.bite -= 4.0;
            c.sheen -= 4.0;
            c.strike -= 3.0;
        }
        Articulation::Splash => {
            c.decay *= 0.25;
            c.build *= 0.4;
            c.modes = c.modes.min(SPLASH_MODES);
            c.low = (4.0 * c.low).max(900.0);
            c.wash_low_cut *= 2.0;
        }
        Articulation::Bell => {
            c.position = 0.0;
            kind = Articulation::Plain;
        }
        Articulation::Edge => {
            c.position = 1.0;
            c.wash += 2.0;
            kind = Articulation::Plain;
        }
        _ => kind = Articulation::Plain,
    }
    (c, CymbalId { cymbal: c.cymbal, modes: c.modes, kind })
}

impl Modal {
    fn strike(&mut self, c: &Settings, hit: &Hit, seed: u64) {
        fast::vectorized(
            #[inline(always)]
            || self.plate.strike(c, hit),
        );
        self.exciter.strike(c, hit, seed);
        self.quiet_frames = 0;
    }
}

impl Voice for Modal {
    type Controls = Settings;
    const PLOT: PlotKind = PlotKind::Modes;
    const SHARED: bool = true;

    fn unused(c: &Settings) -> UnusedControls {
        presentation::unused(c)
    }

    fn handles(c: &Settings, _: &VoiceAssets) -> Vec<Handle> {
        presentation::handles(c)
    }

    fn new(rate: f32, seed: u64) -> Self {
        Self {
            rate,
            first_seed: Some(seed),
            plate: Plate::new(rate),
            exciter: Exciter::new(rate, seed),
            quiet_frames: 0,
        }
    }

    fn set(&mut self, controls: &Settings, hit: &Hit) {
        let (c, id) = for_articulation(controls, hit);
        let first_seed = self.first_seed.take();
        if first_seed.is_some() {
            self.plate.generate_modes(id);
        }
        let muffled_seconds = muffled_seconds(c.muffle, hit);
        self.plate.set(&c, hit.pitch, muffled_seconds);
        self.exciter.set(&c, hit.pitch, muffled_seconds);
        if let Some(seed) = first_seed {
            self.strike(&c, hit, seed);
        }
    }

    fn join(&mut self, controls: &Settings, hit: &Hit, seed: u64) -> bool {
        let (c, id) = for_articulation(controls, hit);
        let is_same_cymbal = self.plate.id() == id;
        if is_same_cymbal {
            self.strike(&c, hit, seed);
        }
        is_same_cymbal
    }

    fn tick(&mut self) {
        self.exciter.tick();
        self.plate.tick();
    }

    fn render(&mut self, _: &VoiceInputs, out: &mut Stereo) {
        let drive = &mut [0.0; TICK_FRAMES][..out.frames()];
        self.exciter.render(drive, out);
        self.plate.ring(drive, out);
        self.quiet_frames = out.quiet_frames_after(self.quiet_frames, SILENCE);
    }

    fn plot(&self, _: &VoiceAssets, item: &mut dyn FnMut(PlotItem)) {
        self.plate.plot_items().for_each(item);
    }

    fn is_done(&self) -> bool {
        self.exciter.is_done() && self.quiet_frames as f32 > SILENCE_SECONDS * self.rate
    }
}
