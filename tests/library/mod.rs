//! Tests of the library's private parts. They play the real engine and measure what comes out.

mod arbitrary;
mod audition;
#[path = "../support/dice.rs"]
mod dice;
#[cfg(feature = "plugin")]
mod editor;
#[cfg(feature = "plugin")]
mod instance;
mod measure;
#[path = "../support/positions.rs"]
mod positions;
mod take;

mod abuse;
mod audio_files;
#[cfg(feature = "plugin")]
mod bar_counter;
mod bass;
mod budget;
mod cloud;
mod compatibility;
mod controls;
mod convolution;
mod cymbals;
mod deep_note;
mod determinism;
mod drive;
mod drums;
mod dsp;
mod effect;
mod factory;
mod factory_macros;
#[cfg(feature = "plugin")]
mod faults;
mod feedback;
mod fitted;
mod fitting;
#[cfg(feature = "plugin")]
mod fitting_window;
#[cfg(feature = "plugin")]
mod frozen_cloud;
mod fuzz;
mod glides;
mod grain_aliasing;
mod grain_shapes;
mod held_keys;
mod install;
mod key_maps;
mod keyboard;
mod manual;
mod metal;
#[cfg(feature = "plugin")]
mod microsound_window;
mod midi_damage;
mod midi_files;
mod midi_import;
mod mix_effects;
mod mixer;
mod modulation;
mod modulation_text;
#[cfg(feature = "plugin")]
mod modulation_window;
mod morph;
mod mpe;
mod noise_source;
mod percussion;
mod performances;
mod presets;
mod pulsar;
mod pulsar_curves;
mod realtime;
#[cfg(feature = "plugin")]
mod sample_memory;
mod sampler_loops;
mod samples;
mod send_effects;
mod sequencer;
mod snares;
mod tables;
#[cfg(feature = "plugin")]
mod threads;
mod transport;
mod tuning;
mod values;
mod voice_renderer;
mod waveset_order;
mod wavesets;
#[cfg(feature = "plugin")]
mod window;
#[cfg(feature = "plugin")]
mod window_browsing;
#[cfg(feature = "plugin")]
mod window_controls;
#[cfg(feature = "plugin")]
mod window_files;
#[cfg(feature = "plugin")]
mod window_guard;
#[cfg(feature = "plugin")]
mod window_input;
#[cfg(feature = "plugin")]
mod window_keyboard;
#[cfg(feature = "plugin")]
mod window_notes;
#[cfg(feature = "plugin")]
mod window_notices;
#[cfg(feature = "plugin")]
mod window_part_tools;
#[cfg(feature = "plugin")]
mod window_pictures;
#[cfg(feature = "plugin")]
mod window_random;
#[cfg(feature = "plugin")]
mod window_redraw;
#[cfg(feature = "plugin")]
mod window_sequencer;
#[cfg(feature = "plugin")]
mod window_size;
mod wrapped_audio;
