//! All that a kit gives one part, ready to be put in any copy of the sound without being read or measured again.

use std::sync::Arc;

use super::drum::{Format, SourceKit};
use super::layering::PlacedDrum;
use super::mixing::NewLayer;
use super::place::{Place, is_pad};
use crate::files::Error;
use crate::kit::{DrumKind, ModelChoice, PARTS, Routing, StripOwner, StripSettings, Stroke, catalog};
use crate::params::Field;
use crate::preset::{Origin, Preset, shortened};
use crate::render::{SOFTER_SHARE, kept_fader_db};
use crate::voices::fitted::FittedDrum;
use crate::voices::sampler::{Layer, Settings};
use crate::voices::{force_for_velocity, gain_for_force};

const DEFAULT_SENSITIVITY: f32 = StripSettings::velocity.control().default;

#[derive(Clone, Default)]
pub struct NewPart {
    pub part: usize,
    pub name: String,
    pub origin: Option<Origin>,
    pub key: Option<u8>,
    /// The level of the fader under the layers. The layers or the tables hold the rest of the level.
    pub fader_db: f32,
    /// The choke group, unless the kit leaves that open.
    pub choke_group: Option<u8>,
    pub is_monophonic: bool,
    pub release_seconds: Option<f32>,
    /// The sensitivity to velocity, if the kit has a mix of its own. Nothing then varies or pans the part.
    pub sensitivity: Option<f32>,
    pub layers: Vec<NewLayer>,
    /// The tables that take the place of the layers, and their width.
    pub tables: Vec<Arc<FittedDrum>>,
    pub width: f32,
}

fn velocity_gain(velocity: f32, sensitivity: f32) -> f32 {
    gain_for_force(force_for_velocity(velocity / 127.0, sensitivity))
}

/// Returns the sensitivity with which some layers fall off as their kit says.
fn sensitivity_for(layers: &[NewLayer]) -> f32 {
    let error = |sensitivity: f32| -> f32 {
        let errors = layers.iter().map(|NewLayer { layer, softer_gain, .. }| {
            let [softer, top] =
                [SOFTER_SHARE, 1.0].map(|share| velocity_gain(share * f32::from(layer.hardest), sensitivity));
            // The hard layers are the ones that are heard.
            f32::from(layer.hardest) * (softer / top / softer_gain.max(1e-3)).ln().powi(2)
        });
        errors.sum()
    };
    (0..=20)
        .map(|step| step as f32 / 20.0)
        .min_by(|&a, &b| error(a).total_cmp(&error(b)))
        .unwrap_or(DEFAULT_SENSITIVITY)
}

/// Raises a layer by what velocity takes from it at its top.
pub fn make_up_for_velocity(layer: &mut Layer, sensitivity: f32) {
    layer.level -= 20.0 * velocity_gain(layer.hardest.into(), sensitivity).log10();
}

impl NewPart {
    /// Gathers the drums of one part, of which the first is its main one.
    pub fn of(drums: &[PlacedDrum], kit: &SourceKit, sound: &Preset) -> Self {
        let PlacedDrum { place, key, drum: main, .. } = &drums[0];
        let with_stroke =
            |stroke: Stroke, own: &NewLayer| NewLayer { layer: stroke.with_layer(own.layer), ..own.clone() };
        let layers =
            drums.iter().flat_map(|own| own.layers.iter().map(|layer| with_stroke(own.place.stroke, layer)));
        let is_other_drum = kit.format == Format::Sfz && main.naming.contradicts(place.part);
        let has_own_name = place.stroke == Stroke::PLAIN && (is_pad(place.part) || is_other_drum);
        // A sequencer's short notes would cut a drum off, so only the keys that are not General MIDI's can be held.
        let is_held = place.kind().is_none() && (kit.is_mastered || main.key == place.key());
        let mut new = Self {
            part: place.part,
            name: if has_own_name { main.name.clone() } else { PARTS[place.part].name.to_owned() },
            origin: Some(Origin { kit: kit.path.clone(), drum: main.id.clone() }),
            key: *key,
            fader_db: Self::fader_for(place.part, sound),
            is_monophonic: drums.len() == 1 && main.choking.is_monophonic,
            release_seconds: main.release_seconds.filter(|_| is_held),
            layers: layers.collect(),
            ..Self::default()
        };
        if kit.format != Format::Files {
            let sensitivity = *new.sensitivity.insert(sensitivity_for(&new.layers));
            new.layers.iter_mut().for_each(|own| make_up_for_velocity(&mut own.layer, sensitivity));
        }
        new.amplify(None, -new.fader_db);
        new
    }

    /// Returns whether the part has a sound for one of its places. A fit may have failed.
    pub fn plays(&self, place: Place) -> bool {
        let mut strokes = self.tables.iter().map(|drum| Stroke::of_table(&drum.table));
        place.part == self.part && (self.tables.is_empty() || strokes.any(|stroke| stroke == place.stroke))
    }

    /// Returns the level for a part's fader. It stays where it is, so that lanes and automation keep their balance,
    /// unless it has been pulled down. That of `perc` moves by what keeps the built-in percussion at its level.
    fn fader_for(part: usize, sound: &Preset) -> f32 {
        let params = &catalog().parts[part];
        let control = catalog().control(params.strip[StripSettings::level]);
        control.constrain(
            kept_fader_db(&sound.patch, part).unwrap_or(control.default)
                - params.of_family(ModelChoice::SAMPLE.family).percussion_trim_db,
        )
    }

    /// Returns whether a part's choke group and polyphony are the user's, and stay unless the kit has its own. Those of a
    /// free part, and those that an earlier kit has set, do not.
    pub fn keeps_routing(part: usize, sound: &Preset) -> bool {
        PARTS[part].home.drum.is_some() && sound.kit_origin(part).is_none()
    }

    /// Raises the layers for a stroke, or all of them.
    pub fn amplify(&mut self, stroke: Option<Stroke>, gain_db: f32) {
        let layers = self.layers.iter_mut().map(|own| &mut own.layer);
        layers
            .filter(|layer| stroke.is_none_or(|stroke| Stroke::of_layer(layer) == stroke))
            .for_each(|layer| layer.level += gain_db);
    }

    /// Gives the part its sound. Its effects, its sends, its output and its track stay, and so does the key of a drum.
    pub fn put_in(&self, sound: &mut Preset) -> Result<(), Error> {
        let (part, params) = (self.part, &catalog().parts[self.part]);
        let starts_anew = !Self::keeps_routing(part, sound);
        let has_new_key = starts_anew && is_pad(part);
        let layers = self.layers.iter().filter(|_| self.tables.is_empty());
        sound.set_layers(part, layers.map(|own| (own.file.clone(), rounded(own.layer))).collect())?;
        sound.tables.remove(&part);
        sound.set_model(part, ModelChoice::SAMPLE);
        sound.patch.set(params.strip[StripSettings::level], self.fader_db);
        let is_fitted = !self.tables.is_empty();
        if is_fitted {
            sound.set_tables(part, self.tables.clone(), self.width)?;
            // The part has no layers to go back to.
            sound.forget_strip(part, StripOwner::Family(ModelChoice::SAMPLE.family));
        } else {
            self.set_sampler(sound);
        }
        sound.clear_colouring(part);
        // A table's softer hits are only heard with some sensitivity.
        let sensitivity = self.sensitivity.filter(|_| !is_fitted).unwrap_or(DEFAULT_SENSITIVITY);
        let mut set = |param, value: f32| _ = sound.patch.set(param, value);
        set(params.strip[StripSettings::velocity], sensitivity);
        if self.sensitivity.is_some() {
            set(params.strip[StripSettings::variation], 0.0);
            set(params.strip[StripSettings::pan], if is_fitted { self.mean_pan() } else { 0.0 });
        }
        let polyphony = if self.is_monophonic {
            Some(1.0)
        } else {
            starts_anew.then_some(Routing::polyphony.control().default)
        };
        let key = self.key.or(has_new_key.then(|| catalog().default_key(part)));
        let choke = self.choke_group.or(starts_anew.then_some(0));
        for (field, value) in [
            (Routing::key, key.map(f32::from)),
            (Routing::choke, choke.map(f32::from)),
            (Routing::polyphony, polyphony),
        ] {
            value.into_iter().for_each(|value| set(params.routing[field], value));
        }
        set(params.follows, 0.0);
        sound.labels[part].origin.clone_from(&self.origin);
        sound.labels[part].name = shortened(&self.name);
        Ok(())
    }

    fn set_sampler(&self, sound: &mut Preset) {
        let params = &sound.patch.family(self.part).models[0].params;
        params.iter().for_each(|&param| _ = sound.patch.set(param, catalog().control(param).default));
        let mut set = |field: Field<Settings>, value: f32| _ = sound.patch.set(params[field.index], value);
        set(
            Settings::grab,
            f32::from(matches!(PARTS[self.part].home.drum, Some(DrumKind::Crash | DrumKind::Ride))),
        );
        if let Some(seconds) = self.release_seconds {
            set(Settings::mode, 1.0);
            set(Settings::release, seconds);
        }
    }

    /// A table has no pan, so a fitted part stands where its layers did on average.
    fn mean_pan(&self) -> f32 {
        let mean = self.layers.iter().map(|own| own.layer.pan).sum::<f32>() / self.layers.len().max(1) as f32;
        (100.0 * mean).round() / 100.0
    }
}

/// Rounds a layer's numbers to what can be heard, which keeps the preset's text readable.
pub fn rounded(layer: Layer) -> Layer {
    let round = |field: Field<Layer>, value: f32, steps: f32| {
        field.control().constrain((steps * value).round() / steps + 0.0)
    };
    Layer {
        level: round(Layer::level, layer.level, 10.0),
        pan: round(Layer::pan, layer.pan, 100.0),
        tune: round(Layer::tune, layer.tune, 100.0),
        offset: round(Layer::offset, layer.offset, 1e5),
        ..layer
    }
}
