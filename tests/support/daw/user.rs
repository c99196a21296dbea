//! What a user sees in the plugin's window, and does there with the mouse.

use super::Daw;
use crate::calls::Call;

/// The middles of some widgets, in points. A negative coordinate counts from the far edge.
pub mod places {
    pub type Place = [f32; 2];

    pub const PREVIOUS_PRESET: Place = [112.0, 20.0];
    pub const KICK_PAD: Place = [40.0, 86.0];
    pub const DEEP_NOTE_PAD: Place = [-40.0, 86.0];
    pub const MASTER_LEVEL: Place = [-140.0, 20.0];
    pub const ZOOM_MENU: Place = [-60.0, -13.0];
    pub const KEYBOARD: Place = [-290.0, -13.0];
    pub const CORNER: Place = [-8.0, -8.0];
    /// These two places are for a window of the usual size.
    pub const KICK_DECAY: Place = [1_090.0, 287.0];
    pub const KICK_DECAY_VALUE: Place = [1_090.0, 351.0];

    /// Returns the place of a choice in the open zoom menu, from 0 for 80 % to 4 for 200 %.
    pub fn zoom_choice(index: usize) -> Place {
        [-70.0, -39.0 - 24.0 * (4 - index) as f32]
    }
}

use places::Place;

const HEADER_POINTS: f32 = 68.0;
const HEADER_COLOUR: u32 = 0x1b2027;
const BACKGROUND_COLOUR: u32 = 0x111419;

impl Daw {
    /// Returns the pixels in a point, from the height of the header, once the header has been drawn.
    pub fn magnification(&self, track: usize) -> Option<f32> {
        let column = self.frame(track).column([2, 0], 200);
        let height =
            column.iter().position(|&colour| colour != HEADER_COLOUR).filter(|&height| height > 0)?;
        (column.get(height + 1) == Some(&BACKGROUND_COLOUR)).then(|| height as f32 / HEADER_POINTS)
    }

    #[track_caller]
    pub fn wait_until_drawn(&mut self, track: usize) {
        self.wait_until("the window is drawn", |daw| daw.magnification(track).is_some());
    }

    /// Waits until the window fills a frame of this size, and is drawn at this magnification.
    #[track_caller]
    pub fn wait_for_shape(&mut self, track: usize, size: [u32; 2], magnification: f32) {
        self.wait_until(&format!("the window is {size:?} at {magnification}"), |daw| {
            let frame = daw.frame(track);
            let seen = daw.magnification(track).unwrap_or(0.0);
            frame.size() == size && frame.child_size() == Some(size) && (seen - magnification).abs() < 0.03
        });
    }

    pub fn pixel_at(&self, track: usize, place: Place) -> [i32; 2] {
        let size = self.frame(track).size();
        let scale = self.magnification(track).unwrap_or(1.0);
        [0, 1].map(|axis| {
            (place[axis] * scale + if place[axis] < 0.0 { size[axis] as f32 } else { 0.0 }) as i32
        })
    }

    pub fn point_at(&mut self, track: usize, place: Place) -> [i32; 2] {
        let frame = self.frame(track);
        frame.raise();
        let pixel = self.pixel_at(track, place);
        frame.move_pointer(pixel);
        self.turn();
        pixel
    }

    pub fn press(&mut self, track: usize, place: Place) -> [i32; 2] {
        let pixel = self.point_at(track, place);
        self.set_button(true);
        pixel
    }

    pub fn set_button(&mut self, is_down: bool) {
        self.desktop.as_ref().unwrap().set_button(is_down);
        self.turn();
    }

    pub fn click(&mut self, track: usize, place: Place) {
        self.press(track, place);
        self.set_button(false);
    }

    /// Presses a knob and moves it until the host hears of a value. The button stays down.
    pub fn begin_turning(&mut self, track: usize, knob: Place) {
        let [x, y] = self.press(track, knob);
        let mut step = 0;
        self.wait_until("the host hears of the knob", |daw| {
            step += 1;
            daw.frame(track).move_pointer([x, y - 10 - step % 30]);
            daw.calls(track).has(|call| matches!(call, Call::Value(..)))
        });
    }

    pub fn look_at(&self, track: usize, place: Place) -> Vec<u32> {
        let [x, y] = self.pixel_at(track, place);
        self.frame(track).column([x, y - 8], 16)
    }

    /// Clicks, and waits until the click changes what is drawn at another place.
    pub fn click_to_reveal(&mut self, track: usize, place: Place, revealed: Place) {
        let before = self.look_at(track, revealed);
        self.click(track, place);
        self.wait_until("the click shows", |daw| daw.look_at(track, revealed) != before);
    }

    pub fn choose_zoom(&mut self, track: usize, index: usize) {
        self.click_to_reveal(track, places::ZOOM_MENU, places::zoom_choice(index));
        self.click(track, places::zoom_choice(index));
    }
}
