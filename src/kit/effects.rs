//! The controls of the mix effects: those on each part's bus, the sends and the compressor.

use super::parts::PART_IDS;
use super::tempo_sync::TempoSync;
use crate::dsp::{ReverbSettings, StereoDelaySettings};
use crate::params::{Control, Group, Scale, Unit, controls};

const fn eq_gain(name: &'static str) -> Control {
    Control::decibels(name, [-18.0, 18.0], 0.0).group(Group::Equaliser).separate()
}

controls! {
    /// What the sum of a part's notes passes through.
    pub struct BusSettings {
        crush: f32 = Control::amount("Crush", 0.0).group(Group::Effects).separate().help("Takes away bits and lowers the sample rate."),
        crush_balance: f32 = Control::bipolar("Crush Balance", 0.0).group(Group::Effects).separate().short_name("Bits / Rate")
            .help("At -1 `crush` only takes away bits, and at 1 it only lowers the rate."),
        eq_high: f32 = eq_gain("EQ High").help("A shelf above 5 kHz."),
        eq_mid: f32 = eq_gain("EQ Mid").help("A broad peak or dip at `eq_mid_frequency`."),
        eq_mid_frequency: f32 = Control::hertz("EQ Mid Frequency", [80.0, 12_000.0], 1_000.0).group(Group::Equaliser).separate().short_name("Mid Freq")
            .help("The centre of `eq_mid`."),
        eq_low: f32 = eq_gain("EQ Low").help("A shelf below 150 Hz."),
        duck: f32 = Control::amount("Duck", 0.0).group(Group::Effects).separate().help("How far each hit of `master.duck_source` turns the part down."),
    }
}

controls! {
    pub struct DuckSettings {
        duck_source: usize = Control::choice("Duck Source", &PART_IDS, 0).group(Group::Duck).help("The part whose hits duck the others, even while it is muted."),
        duck_time: f32 = Control::seconds("Duck Time", [0.02, 4.0], 0.25).group(Group::Duck).help("How long a ducked part takes to come back."),
    }
}

controls! {
    pub struct GatedSettings {
        gated_level: f32 = Control::level("Gated Level", 0.0).group(Group::Gated).help("The level of the gated reverb in the main output."),
        gated_time: f32 = Control::seconds("Gated Time", [0.02, 4.0], 0.25).group(Group::Gated).help("How long the gate stays open after each hit that is sent to it."),
        gated_decay: f32 = Control::seconds("Gated Decay", [0.1, 30.0], 2.0).group(Group::Gated).help("How long the reverb would take to fall 60 dB without its gate."),
        gated_size: f32 = Control::factor("Gated Size", [0.1, ReverbSettings::MAX_SIZE], 0.5).group(Group::Gated).help("From a box to a hall."),
        gated_damping: f32 = Control::hertz("Gated Damping", [500.0, 20_000.0], 9_000.0).group(Group::Gated).help("Above this the reverb dies away faster."),
        gated_predelay: f32 = Control::seconds("Gated Pre-delay", [0.0, ReverbSettings::MAX_PREDELAY_SECONDS], 0.0).group(Group::Gated).help("An extra gap before the reverb."),
    }
}

controls! {
    pub struct DelaySettings {
        delay_level: f32 = Control::level("Delay Level", 0.0).group(Group::Delay).help("The level of the echoes in the main output."),
        delay_sync: TempoSync = TempoSync::control("Delay Sync", 4.0, 0.75).group(Group::Delay).help("The time between echoes as a note value, in place of `delay_time`."),
        delay_time: f32 = Control::seconds("Delay Time", [0.001, 4.0], 0.3).group(Group::Delay).help("The time between echoes, while `delay_sync` is off."),
        delay_feedback: f32 = Control::new("Delay Feedback", Unit::Ratio, Scale::Linear, [0.0, 0.95], 0.35).group(Group::Delay).help("How much of each echo is repeated."),
        delay_ping_pong: f32 = Control::amount("Delay Ping-pong", 0.0).group(Group::Delay).help("How far the echoes start on the left, and then change sides."),
        delay_low_cut: f32 = Control::hertz("Delay Low Cut", [20.0, 5_000.0], 100.0).group(Group::Delay).help("Each echo loses some of what lies below this."),
        delay_high_cut: f32 = Control::hertz("Delay High Cut", [200.0, 20_000.0], 8_000.0).group(Group::Delay).help("Each echo loses some of what lies above this."),
        delay_depth: f32 = Control::seconds("Delay Depth", [0.0, StereoDelaySettings::MAX_DEPTH_SECONDS], 0.0).group(Group::Delay).short_name("Mod Depth")
            .help("How far the time swings each way. With a short time this makes a chorus."),
        delay_rate: f32 = Control::hertz("Delay Rate", [0.05, 10.0], 0.6).group(Group::Delay).short_name("Mod Rate").help("How fast the time swings."),
    }
}

controls! {
    pub struct CompressorSettings {
        compressor_ratio: f32 = Control::factor("Compressor Ratio", [1.0, 20.0], 1.0).group(Group::Compressor)
            .help("How many decibels over the threshold come out as one. At 1 the compressor does nothing."),
        compressor_threshold: f32 = Control::decibels("Compressor Threshold", [-60.0, 0.0], -18.0).group(Group::Compressor)
            .help("The peak level at which it starts to act, before the master level."),
        compressor_attack: f32 = Control::seconds("Compressor Attack", [0.000_1, 0.2], 0.01).group(Group::Compressor).help("How long the gain takes to go 63% of the way down."),
        compressor_release: f32 = Control::seconds("Compressor Release", [0.01, 3.0], 0.15).group(Group::Compressor).help("How long the gain takes to come 63% of the way back."),
        compressor_makeup: f32 = Control::decibels("Compressor Make-up", [0.0, 24.0], 0.0).group(Group::Compressor).help("Raises the compressed sound."),
        compressor_mix: f32 = Control::amount("Compressor Mix", 1.0).group(Group::Compressor).help("From the sound as it was to the compressed sound."),
    }
}
