//! Which controls are largest, and which stand together.

use crate::kit::{Family, PARTS, ParamIndex, Patch, catalog};

const MAIN_KNOBS: usize = 4;

/// A family and its groups. A key that the model lacks is passed over, and a control that is neither
/// named here nor a main one is shown under "More".
type Face = (Family, &'static [(&'static str, &'static str)]);

#[rustfmt::skip]
const FACES: &[Face] = &[
    (Family::Drum, &[
        ("Pitch", "fall_end fall_time sweep_time tension drop_time"),
        ("Attack", "knock_time thump_depth thump_time tick_depth tick_time click_frequency click_time punch"),
        ("Body", "curve sustain swell_rate skin skin_frequency overtone_decay overtone_spread"),
        ("Ripple", "ripple_rate ripple_q"),
    ]),
    (Family::Snare, &[
        ("Head", "bend bend_time drop overtone_ratio overtone_level"),
        ("Wires", "spring_tone spring_q snap_start snap_end snap_low_cut width"),
    ]),
    (Family::Clap, &[("Hands", "bandwidth burst_decay tail width")]),
    (Family::Metal, &[
        ("Envelope", "attack curve swell pedal"),
        ("Metal", "q overtone_level overtone_ratio overtone_q zap_rate"),
        ("Stereo", "pan_start pan_end pan_time width"),
    ]),
    (Family::Cymbal, &[
        ("Plate", "cymbal modes low high crowding scatter pairs beat"),
        ("Ring", "ring damping settle width"),
        ("Spectrum", "hum body clang bite sheen air"),
        ("Strike", "beater position hardness thwack bloom shimmer"),
        ("Wash", "wash_low_cut wash_high_cut build decay_curve attack curve"),
    ]),
    (Family::Sampler, &[("Playback", "mode reverse attack release bend_range")]),
    (Family::Bass, &[
        ("Pitch", "note glide bend_range detune thickness"),
        ("Shape", "sustain release tracking sweep_time"),
    ]),
    (Family::Cloud, &[
        ("Grain", "source envelope envelope_width scatter sync cycles"),
        ("Mask", "length_spread density_spread grain_level grain_level_spread grain_pan grain_pan_spread position position_spread"),
        ("Travel", "travel travel_time morph start_mask end_mask randomise random_mask"),
        ("End", "end_frequency end_frequency_spread end_length end_length_spread end_density end_density_spread \
            end_grain_level end_grain_level_spread end_grain_pan end_grain_pan_spread end_position end_position_spread"),
        ("Source", "click fm_ratio fm_index glisson glisson_range rate reverse scan q freeze"),
        ("Coupling", "density_follow pan_follow loudness"),
        ("Note", "attack release bend_range"),
    ]),
    (Family::Pulsar, &[
        ("Pulsaret", "pulsaret cycles envelope envelope_width overlap burst rest"),
        ("Curves", "fundamental_depth formant_depth level_depth pan_depth"),
        ("Trains", "train_level train_pan formant_2 train_level_2 train_pan_2 formant_3 train_level_3 train_pan_3"),
        ("Note", "attack release bend_range"),
    ]),
    (Family::Waveset, &[
        ("Transform", "transform power substitute envelope envelope_width"),
        ("String", "gap contour contour_centre dropout"),
        ("Playback", "start end looping attack release bend_range"),
    ]),
    (Family::DeepNote, &[
        ("Cluster", "motion cluster_low cluster_high wander wander_rate stagger swell"),
        ("Journey", "timing land_beats position land_spread curve hold fade"),
        ("Chord", "note chord octaves chord_glide drift width bend_range"),
    ]),
];

const COMMON: &[(&str, &str)] = &[
    ("Colour", "tune drive tone tone_resonance"),
    ("Mix", "level pan reverb_send cloud_send"),
    ("Play", "velocity variation polyphony key channel"),
];

/// These are on the pads, in the mixer or beside the title.
const ELSEWHERE: [&str; 5] = ["model", "mute", "solo", "choke", "output"];

pub struct Group {
    pub title: &'static str,
    pub params: Vec<ParamIndex>,
}

impl Group {
    /// A control's name, without what its card already says.
    pub fn caption<'a>(&self, name: &'a str) -> &'a str {
        let without = |name: &'a str, word: &str| {
            name.strip_prefix(word).and_then(|rest| rest.strip_prefix(' ')).unwrap_or(name)
        };
        let name = without(without(name, self.title), "Grain");
        // Each spread of a full mask stands beside its centre.
        if self.title == "End" && name.ends_with(" Spread") { "Spread" } else { name }
    }
}

/// The parameters of a part, but for those that only its other models read.
pub fn controls_in_use(part: usize, patch: &Patch) -> Vec<ParamIndex> {
    let layout = &catalog().parts[part];
    let is_of_a_model = |param: &ParamIndex| layout.models.iter().any(|model| model.params.contains(param));
    layout
        .params()
        .filter(|param| layout.model_in(patch).params.contains(param) || !is_of_a_model(param))
        .collect()
}

/// The main knobs, and the groups.
pub fn arrange(part: usize, patch: &Patch) -> (Vec<ParamIndex>, Vec<Group>) {
    let key_of = |param: ParamIndex| catalog().params[param].control.key;
    let mut left: Vec<_> = controls_in_use(part, patch)
        .into_iter()
        .filter(|&param| !ELSEWHERE.contains(&key_of(param)))
        .collect();
    let mut take = |keys: &mut dyn Iterator<Item = &str>, most: usize| -> Vec<_> {
        keys.filter_map(|key| Some(left.remove(left.iter().position(|&param| key_of(param) == key)?)))
            .take(most)
            .collect()
    };
    let family = PARTS[part].family;
    let groups = FACES.iter().find(|face| face.0 == family).map_or(&[][..], |face| face.1);
    let main = take(&mut family.main_keys(), MAIN_KNOBS);
    let mut groups: Vec<_> = groups
        .iter()
        .chain(COMMON)
        .map(|&(title, keys)| Group { title, params: take(&mut keys.split_whitespace(), usize::MAX) })
        .collect();
    let more = left.chunks(8).map(|params| Group { title: "More", params: params.to_vec() });
    groups.splice(groups.len() - COMMON.len()..groups.len() - COMMON.len(), more);
    groups.retain(|group| !group.params.is_empty());
    (main, groups)
}
