//! Setting anything that has an id from text, as the command line does.

use super::{METRE_ID, Preset};
use crate::files::Error;
use crate::kit::{FOLLOWS, catalog, find_part};

impl Preset {
    /// Returns whether an id is a part's `model`, which must be set before the keys that it brings.
    pub fn is_model_id(id: &str) -> bool {
        id.trim().split_once('.').is_some_and(|(_, key)| key.eq_ignore_ascii_case("model"))
    }

    pub fn set(&mut self, id: &str, text: &str) -> Result<(), Error> {
        let lower = id.trim().to_lowercase();
        match lower.split_once('.').and_then(|(part, key)| Some((find_part(part).ok()?, key))) {
            Some((part, "model")) => self.set_model_by_name(part, text),
            Some((part, "name")) => self.labels[part].set_name(text),
            Some((part, "colour")) => self.labels[part].set_colour(text),
            Some((part, key)) if key == FOLLOWS.key => {
                let leader = (FOLLOWS.parse(text).map_err(Error::new)? as usize).checked_sub(1);
                self.patch.set_leader(part, leader).map_err(Error::new)
            }
            None if lower == "tags" => {
                self.set_tags(text);
                Ok(())
            }
            _ if lower == METRE_ID => {
                self.song.metre = text.parse().map_err(Error::new)?;
                Ok(())
            }
            _ => {
                let param = self.patch.find(id).map_err(Error::new)?;
                self.patch.set_text(param, text).map_err(Error::new)
            }
        }
    }

    fn set_model_by_name(&mut self, part: usize, name: &str) -> Result<(), Error> {
        let models = &catalog().parts[part].models;
        self.set_model_keeping_strip(part, models.at(models.control.parse(name).map_err(Error::new)?));
        Ok(())
    }
}
