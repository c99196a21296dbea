//! The plugins' buses. Projects refer to them by position, so they must never change.

use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PortNames, new_nonzero_u32};

use crate::kit::EXTRA_OUTPUTS;

pub const MONO: NonZeroU32 = new_nonzero_u32(1);
const PAIR: NonZeroU32 = new_nonzero_u32(2);

const EXTRA_NAMES: [&str; EXTRA_OUTPUTS] = [
    "Out 1", "Out 2", "Out 3", "Out 4", "Out 5", "Out 6", "Out 7", "Out 8", "Out 9", "Out 10", "Out 11",
    "Out 12", "Out 13", "Out 14", "Out 15", "Out 16",
];

const STEREO: AudioIOLayout = AudioIOLayout {
    main_output_channels: Some(PAIR),
    names: PortNames { layout: Some("Stereo"), main_output: Some("Main"), ..PortNames::const_default() },
    ..AudioIOLayout::const_default()
};

/// VST3 hosts take the first layout, so it is the full one.
pub const INSTRUMENT: &[AudioIOLayout] = &[
    AudioIOLayout {
        aux_output_ports: &[PAIR; EXTRA_OUTPUTS],
        names: PortNames {
            layout: Some("Main and 16 extra pairs"),
            aux_outputs: &EXTRA_NAMES,
            ..STEREO.names
        },
        ..STEREO
    },
    STEREO,
];

pub const EFFECT: &[AudioIOLayout] =
    &[effect("Stereo", PAIR, PAIR), effect("Mono to stereo", MONO, PAIR), effect("Mono", MONO, MONO)];

const fn effect(name: &'static str, inputs: NonZeroU32, outputs: NonZeroU32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: Some(inputs),
        main_output_channels: Some(outputs),
        names: PortNames { layout: Some(name), main_input: Some("Input"), ..STEREO.names },
        ..STEREO
    }
}
