//! The controls of the `fitted` model. Each works from the table, so at its default it changes nothing.

use crate::params::{Control, Controls, Group, Role, controls};
use crate::voices::common::PEDAL;

const fn knob(control: Control, short_name: &'static str, group: Group) -> Control {
    control.short_name(short_name).group(group)
}

controls! {
    pub struct Settings {
        fit_decay: f32 = knob(Control::factor("Fit Decay", [0.05, 8.0], 1.0), "Decay", Group::Ring).main(1).help("How long it sounds, against the recording."),
        fit_damping: f32 = knob(Control::amount("Fit Damping", 0.0), "Damping", Group::Ring).main(2).help("How much sooner the highs die."),
        fit_hardness: f32 = knob(Control::bipolar("Fit Hardness", 0.0), "Hardness", Group::Strike).main(3).help("From a soft mallet to a hard stick."),
        fit_attack: f32 = knob(Control::seconds("Fit Attack", [0.0, 1.0], 0.0), "Attack", Group::Strike).role(Role::Playing).help("How long each hit takes to fade in."),
        fit_noise: f32 = knob(Control::bipolar("Fit Noise", 0.0), "Noise", Group::Ring).main(4).help("From only the modes to only the noise."),
        fit_stretch: f32 = knob(Control::bipolar("Fit Stretch", 0.0), "Stretch", Group::Pitch).help("Draws the partials towards the strongest one, or spreads them."),
        fit_drop: f32 = knob(Control::semitones("Fit Drop", [-48.0, 48.0], 0.0), "Drop", Group::Pitch).help("How much further the pitch falls than in the recording."),
        fit_width: f32 = knob(Control::amount("Fit Width", 0.0), "Width", Group::Stereo).help("The stereo width."),
    }
}

/// The controls of a part, which differ by whether it has a pedal.
pub trait FittedControls: Controls + 'static {
    fn settings(&self) -> Settings;

    /// How far the hi-hat pedal acts, from 0 to 1.
    fn pedal(&self) -> f32 {
        0.0
    }
}

impl FittedControls for Settings {
    fn settings(&self) -> Settings {
        *self
    }
}

pub struct SettingsWithPedal {
    pedal: f32,
    settings: Settings,
}

impl Controls for SettingsWithPedal {
    const LIST: &'static [Control] = &{
        let mut list = [PEDAL.key("pedal"); Settings::LIST.len() + 1];
        list.split_at_mut(1).1.copy_from_slice(Settings::LIST);
        list
    };

    fn read(values: impl IntoIterator<Item = f32>) -> Self {
        let mut values = values.into_iter();
        Self { pedal: values.next().unwrap_or_default(), settings: Settings::read(values) }
    }
}

impl FittedControls for SettingsWithPedal {
    fn settings(&self) -> Settings {
        self.settings
    }

    fn pedal(&self) -> f32 {
        self.pedal
    }
}

/// General MIDI percussion has only its part's strip.
pub struct NoSettings;

impl Controls for NoSettings {
    const LIST: &'static [Control] = &[];

    fn read(_: impl IntoIterator<Item = f32>) -> Self {
        Self
    }
}

impl FittedControls for NoSettings {
    fn settings(&self) -> Settings {
        Settings::defaults()
    }
}
