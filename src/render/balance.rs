//! Setting the level of a new sound so that it suits the kit.
//!
//! In a mix, bright drums stand lower than deep ones. So a sound's level is judged against the usual level for its
//! brightness, and a new sound is made to stand as the kit's other drums do.

use std::cell::OnceCell;
use std::f32::consts::PI;
use std::sync::Arc;

use crate::dsp::Stereo;
use crate::engine::VoiceRenderer;
use crate::kit::{Assets, PART_COUNT, PARTS, Patch, StripSettings, Stroke, catalog};
use crate::preset::Preset;
use crate::voices::fitted::{FittedDrum, Table};
use crate::voices::sampler::Layer;

const RATE: f32 = 48_000.0;
const WINDOW_FRAMES: usize = 2_400;
/// A hit's level is that of its loudest tenth of a second.
const WINDOWS_PER_LEVEL: usize = 2;
const MAX_WINDOWS: usize = 60;
/// The usual level falls this much for each octave of brightness, and is this at 1 kHz. Both are fitted to the factory's
/// kits.
const SLOPE_DB: f32 = -1.9;
const USUAL_DB: f32 = -23.5;
/// A new sound peaks no higher than this after the master level, however quiet it is for its peak.
const MAX_PEAK_DB: f32 = -3.0;
const SILENT_DB: f32 = -110.0;
/// A fader below this has been pulled down, and says nothing of the mix.
const MIN_FADER_DB: f32 = -40.0;

/// What one hit at full velocity measures on its part's bus.
pub struct HitLevel {
    pub level_db: f32,
    /// How far it stands above the usual level for its brightness.
    standing_db: f32,
    pub peak_db: f32,
}

impl HitLevel {
    /// Measures a hit, unless it is silent.
    pub fn of(part: usize, stroke: Stroke, patch: &Patch, assets: &Arc<Assets>) -> Option<Self> {
        let mut voice = VoiceRenderer::new(part, stroke, 1.0, patch, assets, RATE);
        let (mut energies, mut slope_energy, mut peak) = (Vec::new(), 0.0, 0.0_f32);
        let [mut left, mut right] = [[0.0; WINDOW_FRAMES]; 2];
        while energies.len() < WINDOWS_PER_LEVEL || (energies.len() < MAX_WINDOWS && !voice.is_done()) {
            let mut window = Stereo::new(&mut left, &mut right);
            voice.render(&mut window);
            peak = peak.max(window.peak());
            energies.push(left.iter().chain(&right).map(|sample| sample * sample).sum::<f32>());
            let pairs = left.windows(2).chain(right.windows(2));
            slope_energy += pairs.map(|pair| (pair[1] - pair[0]).powi(2)).sum::<f32>();
        }
        let loudest = energies.windows(WINDOWS_PER_LEVEL).map(|run| run.iter().sum()).fold(0.0, f32::max);
        let level_db = 10.0 * (loudest / (2 * WINDOWS_PER_LEVEL * WINDOW_FRAMES) as f32).log10();
        // This is the frequency of the sine that has the same energy and the same slopes.
        let hz = RATE / PI * (0.5 * (slope_energy / energies.iter().sum::<f32>()).sqrt()).min(1.0).asin();
        let usual_db = USUAL_DB + SLOPE_DB * (hz.max(50.0) / 1_000.0).log2();
        (level_db > SILENT_DB).then(|| Self {
            level_db,
            standing_db: level_db - usual_db,
            peak_db: 20.0 * peak.log10(),
        })
    }

    /// Returns the gain at which the hit stands as another does, unless it would then pass both that one's peak and full
    /// scale.
    pub fn gain_db_to_match(&self, other: &Self) -> f32 {
        (other.standing_db - self.standing_db).min(other.peak_db.max(0.0) - self.peak_db)
    }
}

/// Returns a table at the level at which it stands as high as a stroke of a fitted part does, so that a morph to it is
/// even.
pub fn matched_table(preset: &Preset, part: usize, stroke: Stroke, table: &Table) -> Table {
    let mut alone =
        Preset { samples: Default::default(), morph_tables: Default::default(), ..preset.clone() };
    let level = |alone: &Preset| HitLevel::of(part, stroke, &alone.patch, &alone.assets().0.into());
    let own = level(&alone);
    alone.replace_table(part, stroke.assign(table.clone()));
    table.amplified(own.zip(level(&alone)).map_or(0.0, |(own, new)| new.gain_db_to_match(&own)))
}

/// Returns the level of a part's fader with the trim of its General MIDI percussion, unless it has been pulled down.
pub fn kept_fader_db(patch: &Patch, part: usize) -> Option<f32> {
    let level_db = catalog().parts[part].strip.read(patch).level;
    (level_db > MIN_FADER_DB).then(|| level_db + patch.family(part).percussion_trim_db)
}

/// How high each drum of a preset stands. A drum is rendered only when it is first asked for.
struct Standings<'a> {
    preset: &'a Preset,
    assets: &'a Arc<Assets>,
    measured: [OnceCell<Option<f32>>; PART_COUNT],
}

impl<'a> Standings<'a> {
    fn new(preset: &'a Preset, assets: &'a Arc<Assets>) -> Self {
        Self { preset, assets, measured: Default::default() }
    }

    fn is_drum(&self, part: usize) -> bool {
        let family = self.preset.patch.family(part);
        !family.spec.follows_note || family.has_layers()
    }

    fn of(&self, part: usize) -> Option<f32> {
        let measure =
            || Some(HitLevel::of(part, Stroke::PLAIN, &self.preset.patch, self.assets)?.standing_db);
        self.is_drum(part).then(|| *self.measured[part].get_or_init(measure)).flatten()
    }

    fn median(&self) -> Option<f32> {
        // A groove has balanced only the drums that it plays.
        let mut drums = Vec::from_iter((0..PART_COUNT).filter(|&part| self.is_drum(part)));
        let is_played = |&part: &usize| self.preset.song.plays(part);
        if drums.iter().any(is_played) {
            drums.retain(is_played);
        }
        let mut sorted = Vec::from_iter(drums.into_iter().filter_map(|part| self.of(part)));
        sorted.sort_by(f32::total_cmp);
        sorted.get(sorted.len() / 2).copied()
    }

    fn balance_of(&self, part: usize) -> Balance {
        let Self { preset, .. } = self;
        let is_fitted = preset.patch.is_fitted(part);
        let is_users = preset.played_sample(Preset::layer_slot(part, 0)).is_some()
            || (is_fitted && (preset.is_fit_of_its_sample(part) || preset.kit_origin(part).is_some()));
        let own = self.of(part);
        let usual = || self.median().into_iter().chain(own).reduce(f32::max).unwrap_or(0.0);
        let percussion_db = kept_fader_db(&preset.patch, part).filter(|_| PARTS[part].plays_percussion);
        Balance { part, percussion_db, standing_db: own.filter(|_| is_users).unwrap_or_else(usual) }
    }
}

/// How high a new sound on one part should stand.
#[derive(Clone, Copy)]
pub struct Balance {
    part: usize,
    /// The level of General MIDI's percussion, which the part's fader also sets, and which must stay.
    percussion_db: Option<f32>,
    standing_db: f32,
}

impl Balance {
    /// Measures a preset before a part's sound is replaced. A file of the user's passes on how it stood, since the user
    /// may have set that. Otherwise the median of the kit's drums counts, unless the part's own drum stood higher.
    pub fn of(preset: &Preset, assets: &Arc<Assets>, part: usize) -> Self {
        Standings::new(preset, assets).balance_of(part)
    }

    pub fn of_each_part(preset: &Preset, assets: &Arc<Assets>) -> [Self; PART_COUNT] {
        let standings = Standings::new(preset, assets);
        std::array::from_fn(|part| standings.balance_of(part))
    }

    /// Returns the gain that a hit of the new sound needs.
    pub fn gain_db(self, hit: &HitLevel, patch: &Patch) -> f32 {
        let headroom_db = MAX_PEAK_DB - hit.peak_db - catalog().master.read(patch).level;
        (2.0 * (self.standing_db - hit.standing_db).min(headroom_db)).round() / 2.0
    }

    /// Sets the level of the part, which now has its new sound. What the fader cannot give, its layers or its tables get.
    /// Returns that gain. The part's samples are decoded, unless that has been done.
    pub fn apply(self, preset: &mut Preset) -> f32 {
        let (level, control) =
            (catalog().parts[self.part].strip[StripSettings::level], StripSettings::level.control());
        let mut alone = preset.clone();
        alone.samples.retain(|slot, _| slot.part == self.part);
        alone.morph_tables.retain(|&part, _| part == self.part);
        alone.patch.set(level, 0.0);
        let Some(hit) = HitLevel::of(self.part, Stroke::PLAIN, &alone.patch, &alone.assets().0.into()) else {
            return 0.0;
        };
        let wanted_db = self.gain_db(&hit, &preset.patch);
        let has_layers = preset.patch.family(self.part).has_layers();
        let trim_db = preset.patch.family(self.part).percussion_trim_db;
        let fixed_db = self.percussion_db.map(|level_db| control.constrain(level_db - trim_db));
        let fader_db =
            fixed_db.unwrap_or(if wanted_db > control.max && has_layers { 0.0 } else { wanted_db });
        let raised_db = wanted_db - fader_db;
        preset.patch.set(level, fader_db);
        for index in (0..preset.layers_of(self.part).len()).filter(|_| has_layers) {
            let slot = Preset::layer_slot(self.part, index);
            let layer = preset.layer(slot);
            preset.set_layer(
                slot,
                Layer { level: Layer::level.control().constrain(layer.level + raised_db), ..layer },
            );
        }
        let drums = preset
            .tables
            .get_mut(&self.part)
            .filter(|_| !has_layers && raised_db != 0.0)
            .into_iter()
            .flatten();
        for drum in drums.filter(|drum| Stroke::of_table(&drum.table) == Stroke::PLAIN) {
            *drum = FittedDrum::new(drum.table.amplified(raised_db)).into();
        }
        raised_db
    }
}
