//! The volume, pan and expression of General MIDI's drum channel.

const CC_VOLUME: u8 = 7;
const CC_PAN: u8 = 10;
pub const CC_EXPRESSION: u8 = 11;
const USUAL_VOLUME: f32 = 100.0 / 127.0;
const CENTRE: f32 = 64.0 / 127.0;

/// The value of a controller, from 0 to 1, that leaves the sound as it is.
pub fn resting_value(controller: u8) -> f32 {
    match controller {
        CC_VOLUME => USUAL_VOLUME,
        CC_PAN => CENTRE,
        CC_EXPRESSION => 1.0,
        _ => 0.0,
    }
}

/// The controllers' values, from 0 to 1.
#[derive(Clone, Copy, PartialEq)]
pub struct ChannelMix {
    volume: f32,
    pan: f32,
    expression: f32,
}

impl Default for ChannelMix {
    fn default() -> Self {
        let [volume, pan, expression] = [CC_VOLUME, CC_PAN, CC_EXPRESSION].map(resting_value);
        Self { volume, pan, expression }
    }
}

impl ChannelMix {
    pub fn has_controller(number: u8) -> bool {
        matches!(number, CC_VOLUME | CC_PAN | CC_EXPRESSION)
    }

    /// Stores a volume, a pan or an expression, and ignores any other controller.
    pub fn handle_controller(&mut self, number: u8, value: f32) {
        match number {
            CC_VOLUME => self.volume = value.clamp(0.0, 1.0),
            CC_PAN => self.pan = value.clamp(0.0, 1.0),
            CC_EXPRESSION => self.expression = value.clamp(0.0, 1.0),
            _ => {}
        }
    }

    /// Returns the gain by General MIDI's law, which is the square of each value.
    pub fn gain(&self) -> f32 {
        (self.volume / USUAL_VOLUME * self.expression).powi(2)
    }

    /// Returns the pan, from -1 to 1.
    pub fn pan(&self) -> f32 {
        ((self.pan - CENTRE) / (1.0 - CENTRE)).clamp(-1.0, 1.0)
    }
}

/// Moves `pan` towards the side that `second` is on.
pub fn pan_towards(pan: f32, second: f32) -> f32 {
    pan * (1.0 - second.abs()) + second
}
