//! The host's parameters, in the order of their positions.
//!
//! Hosts and scripts address parameters by position, so the table is only ever appended to. JUCE hosts list the
//! parameters unit by unit, so a new row must also name a new unit.

/// Consecutive host parameters of one section.
pub struct Row {
    /// The name of the VST3 unit and of the CLAP module. It is empty for the root.
    pub unit: &'static str,
    /// The id of the section. A part's keys are those of its home family.
    pub section: &'static str,
    /// The keys of the controls, separated by spaces.
    pub keys: &'static str,
}

const fn row(unit: &'static str, section: &'static str, keys: &'static str) -> Row {
    Row { unit, section, keys }
}

const KNOBS: &str = "knob_1 knob_2 knob_3 knob_4 knob_5 knob_6 knob_7 knob_8";

#[rustfmt::skip]
pub const HOST_TABLE: &[Row] = &[
    // Format 1 has the first 670.
    row("", "", "keys seed"),
    row("Master", "master", "level ceiling reverb_level reverb_decay reverb_size reverb_damping reverb_predelay \
        reverb_gate reverb_gate_time"),
    row("Sequencer", "sequencer", "on play tempo pattern song swing humanise fill midi_out"),
    row("Kick", "kick", "model level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        frequency decay fall_depth fall_end fall_time knock_depth knock_time thump_depth thump_time tick_depth \
        tick_time start_frequency sweep_time tension ripple_rate ripple_q sustain punch swell_rate overtones \
        overtone_decay overtone_spread curve drop drop_time click click_frequency click_time skin skin_frequency \
        key channel polyphony choke mute solo output"),
    row("Tom", "tom", "model level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        frequency decay fall_depth fall_end fall_time knock_depth knock_time thump_depth thump_time tick_depth \
        tick_time start_frequency sweep_time tension ripple_rate ripple_q sustain punch swell_rate overtones \
        overtone_decay overtone_spread curve drop drop_time click click_frequency click_time skin skin_frequency \
        key channel polyphony choke mute solo output"),
    row("Snare", "snare", "model level pan tune velocity variation drive tone tone_resonance reverb_send \
        cloud_send frequency resonance bend bend_time spring_tone spring_mix spring_q spring_decay decay drop \
        overtone_ratio overtone_level snap snap_decay snap_start snap_end snap_low_cut width key channel \
        polyphony choke mute solo output"),
    row("Clap", "clap", "level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        frequency bandwidth bursts spacing burst_decay tail decay width key channel polyphony choke mute solo \
        output"),
    row("Closed Hat", "closed_hat", "model level pan tune velocity variation drive tone tone_resonance \
        reverb_send cloud_send frequency decay pedal attack curve bandwidth pan_start pan_end pan_time pitch \
        width ratio q overtone_level overtone_ratio overtone_q swell zap_rate zap_depth key channel polyphony \
        choke mute solo output"),
    row("Open Hat", "open_hat", "model level pan tune velocity variation drive tone tone_resonance reverb_send \
        cloud_send frequency decay pedal attack curve bandwidth pan_start pan_end pan_time pitch width ratio q \
        overtone_level overtone_ratio overtone_q swell zap_rate zap_depth key channel polyphony choke mute solo \
        output"),
    row("Perc", "perc", "model level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        frequency decay pedal attack curve bandwidth pan_start pan_end pan_time pitch width ratio q \
        overtone_level overtone_ratio overtone_q swell zap_rate zap_depth key channel polyphony choke mute solo \
        output"),
    row("Crash", "crash", "model level pan tune velocity variation drive tone tone_resonance reverb_send \
        cloud_send decay muffle width cymbal modes low high crowding scatter pairs beat ring damping settle hum \
        body clang bite sheen air beater position strike hardness thwack bloom shimmer wash wash_low_cut \
        wash_high_cut build decay_curve frequency attack curve key channel polyphony choke mute solo output"),
    row("Ride", "ride", "model level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        decay muffle width cymbal modes low high crowding scatter pairs beat ring damping settle hum body clang \
        bite sheen air beater position strike hardness thwack bloom shimmer wash wash_low_cut wash_high_cut build \
        decay_curve frequency attack curve key channel polyphony choke mute solo output"),
    row("Sampler A", "sampler_a", "level pan tune velocity variation drive tone tone_resonance reverb_send \
        cloud_send start end reverse mode attack decay sustain release bend_range key channel polyphony choke \
        mute solo output"),
    row("Sampler B", "sampler_b", "level pan tune velocity variation drive tone tone_resonance reverb_send \
        cloud_send start end reverse mode attack decay sustain release bend_range key channel polyphony choke \
        mute solo output"),
    row("Bass", "bass", "model level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        note glide bend_range decay release sustain detune thickness cutoff resonance tracking sweep sweep_time \
        damping pick key channel polyphony choke mute solo output"),
    row("Cloud", "cloud", "level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        source envelope envelope_width scatter sync attack release bend_range frequency frequency_spread length \
        length_spread density density_spread grain_level grain_level_spread grain_pan grain_pan_spread position \
        position_spread end_frequency end_frequency_spread end_length end_length_spread end_density \
        end_density_spread end_grain_level end_grain_level_spread end_grain_pan end_grain_pan_spread end_position \
        end_position_spread travel travel_time morph start_mask end_mask randomise random_mask cycles \
        density_follow pan_follow click loudness fm_ratio fm_index glisson glisson_range rate reverse scan q \
        freeze key channel polyphony choke mute solo output"),
    row("Pulsar", "pulsar", "level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        fundamental formant train_level train_pan formant_2 train_level_2 train_pan_2 formant_3 train_level_3 \
        train_pan_3 pulsaret cycles envelope envelope_width overlap burst rest chance curve_time \
        fundamental_depth formant_depth level_depth pan_depth attack release bend_range key channel polyphony \
        choke mute solo output"),
    row("Waveset", "waveset", "level pan tune velocity variation drive tone tone_resonance reverb_send cloud_send \
        transform group repeats gap contour contour_centre dropout factor amount power substitute envelope \
        envelope_width start end looping attack release bend_range key channel polyphony choke mute solo output"),
    row("Deep Note", "deep_note", "level pan tune velocity variation drive tone tone_resonance reverb_send \
        cloud_send note bend_range oscillators motion cluster_low cluster_high wander wander_rate stagger swell \
        timing land_time land_beats position land_spread curve chord octaves chord_glide detune drift brightness \
        width hold fade key channel polyphony choke mute solo output"),

    // Format 2 has 316 more.
    row("", "", "key_map mpe macro_1 macro_2 macro_3 macro_4 macro_5 macro_6 macro_7 macro_8"),
    row("Master", "master", "gated_level gated_time gated_decay gated_size gated_damping gated_predelay \
        delay_level delay_sync delay_time delay_feedback delay_ping_pong delay_low_cut delay_high_cut delay_depth \
        delay_rate duck_source duck_time compressor_ratio compressor_threshold compressor_attack \
        compressor_release compressor_makeup compressor_mix"),
    row("Input", "input", "level cloud_send auto_freeze"),
    row("Sequencer", "sequencer", "swing_unit"),
    row("LFO 1", "lfo_1", "shape rate sync phase restart"),
    row("LFO 2", "lfo_2", "shape rate sync phase restart"),
    row("LFO 3", "lfo_3", "shape rate sync phase restart"),
    row("LFO 4", "lfo_4", "shape rate sync phase restart"),
    row("Envelope 1", "envelope_1", "attack decay sustain release"),
    row("Envelope 2", "envelope_2", "attack decay sustain release"),
    row("Kick", "kick", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Tom", "tom", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Snare", "snare", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        noise_source fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Clap", "clap", "model crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Closed Hat", "closed_hat", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send noise_source fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop \
        fit_width"),
    row("Open Hat", "open_hat", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send noise_source fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop \
        fit_width"),
    row("Perc", "perc", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        noise_source fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Crash", "crash", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Ride", "ride", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        fit_decay fit_damping fit_hardness fit_attack fit_noise fit_stretch fit_drop fit_width"),
    row("Sampler A", "sampler_a", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send looping follow_root grab"),
    row("Sampler B", "sampler_b", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send looping follow_root grab"),
    row("Bass", "bass", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        legato"),
    row("Cloud", "cloud", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send delay_send \
        custom_envelope second_envelope second_chance fm_fixed fm_frequency glisson_wave drone"),
    row("Pulsar", "pulsar", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send custom_envelope chance_depth train_curves crossfade convolution"),
    row("Waveset", "waveset", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send shuffle repeats_spread gap_spread pan_spread shortest longest softest loudest interpolate \
        morph_time"),
    row("Deep Note", "deep_note", "crush crush_balance eq_high eq_mid eq_mid_frequency eq_low duck gated_send \
        delay_send custom_chord"),
    // Format 2 has the first 986.
    row("Kick Knobs", "kick", KNOBS),
    row("Tom Knobs", "tom", KNOBS),
    row("Snare Knobs", "snare", KNOBS),
    row("Clap Knobs", "clap", KNOBS),
    row("Closed Hat Knobs", "closed_hat", KNOBS),
    row("Open Hat Knobs", "open_hat", KNOBS),
    row("Perc Knobs", "perc", KNOBS),
    row("Crash Knobs", "crash", KNOBS),
    row("Ride Knobs", "ride", KNOBS),
    row("Sampler A Knobs", "sampler_a", KNOBS),
    row("Sampler B Knobs", "sampler_b", KNOBS),
    row("Bass Knobs", "bass", KNOBS),
    row("Cloud Knobs", "cloud", KNOBS),
    row("Pulsar Knobs", "pulsar", KNOBS),
    row("Waveset Knobs", "waveset", KNOBS),
    row("Deep Note Knobs", "deep_note", KNOBS),
    row("Morphs", "kick", "fit_morph"),
    row("Morphs", "tom", "fit_morph"),
    row("Morphs", "snare", "fit_morph"),
    row("Morphs", "clap", "fit_morph"),
    row("Morphs", "closed_hat", "fit_morph"),
    row("Morphs", "open_hat", "fit_morph"),
    row("Morphs", "perc", "fit_morph"),
    row("Morphs", "crash", "fit_morph"),
    row("Morphs", "ride", "fit_morph"),
    row("Morphs", "sampler_a", "fit_morph"),
    row("Morphs", "sampler_b", "fit_morph"),
    row("Morphs", "bass", "fit_morph"),
    row("Morphs", "cloud", "fit_morph"),
    row("Morphs", "pulsar", "fit_morph"),
    row("Morphs", "waveset", "fit_morph"),
    row("Morphs", "deep_note", "fit_morph"),
];
