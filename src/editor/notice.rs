//! A message about the last thing that was done.

use egui::Color32;

use super::theme;
use crate::files::Error;

const DONE_SECONDS: f64 = 8.0;
/// An error takes longer to read, and may come while the user looks elsewhere.
const ERROR_SECONDS: f64 = 30.0;

pub struct Notice {
    pub text: String,
    pub is_error: bool,
    /// A part whose fit is far from its recording, and which a button would make play that as it is.
    pub offered_sample: Option<usize>,
    /// The window's time at which the notice ends, which is set when the notice is first shown.
    ends_at: Option<f64>,
}

impl Notice {
    pub fn done(text: String) -> Self {
        Self { text, is_error: false, offered_sample: None, ends_at: None }
    }

    pub fn failed(error: Error) -> Self {
        Self { text: error.to_string(), is_error: true, offered_sample: None, ends_at: None }
    }

    pub fn offering_sample(self, part: Option<usize>) -> Self {
        Self { offered_sample: part, ..self }
    }

    pub fn colour(&self) -> Color32 {
        if self.is_error { theme::ALARM } else { theme::TEXT }
    }

    pub fn seconds_left(&mut self, time: f64) -> f64 {
        *self.ends_at.get_or_insert(
            time + if self.is_error || self.offered_sample.is_some() { ERROR_SECONDS } else { DONE_SECONDS },
        ) - time
    }
}
