//! Each channel's pitch wheel, and the range that MIDI's registered parameter 0 gives it.

use super::keyboard::CHANNELS;

const CC_DATA: u8 = 6;
const CC_DATA_FINE: u8 = 38;
const CC_NRPN_FINE: u8 = 98;
const CC_NRPN: u8 = 99;
const CC_RPN_FINE: u8 = 100;
const CC_RPN: u8 = 101;

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Wheel {
    /// From -1 to 1.
    pub bend: f32,
    /// In semitones, once the channel has been given one.
    pub range: Option<f32>,
    /// Whether each half of the registered parameter's number is 0.
    is_coarse_zero: bool,
    is_fine_zero: bool,
}

impl Wheel {
    /// `value` runs from 0 to 1. Controllers that are not for the range are passed over.
    pub fn take_controller(&mut self, number: u8, value: f32) {
        let (data, is_range) =
            ((127.0 * value.clamp(0.0, 1.0)).round(), self.is_coarse_zero && self.is_fine_zero);
        match number {
            CC_RPN => self.is_coarse_zero = data == 0.0,
            CC_RPN_FINE => self.is_fine_zero = data == 0.0,
            CC_NRPN | CC_NRPN_FINE => (self.is_coarse_zero, self.is_fine_zero) = (false, false),
            CC_DATA if is_range => self.range = Some(data),
            CC_DATA_FINE if is_range => {
                self.range = self.range.map(|range| range.floor() + data.min(99.0) / 100.0)
            }
            _ => {}
        }
    }

    /// As MIDI's "reset all controllers" does, which keeps the range.
    pub fn reset(&mut self) {
        *self = Self { range: self.range, ..Self::default() };
    }
}

#[derive(Clone, Copy, Default)]
pub struct Wheels([Wheel; CHANNELS]);

impl Wheels {
    pub fn get(&self, channel: u8) -> Wheel {
        self.0[usize::from(channel) % CHANNELS]
    }

    pub fn get_mut(&mut self, channel: u8) -> &mut Wheel {
        &mut self.0[usize::from(channel) % CHANNELS]
    }
}
