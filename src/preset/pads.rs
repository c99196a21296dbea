//! Moving sounds between pads. A sound takes its name, its colour and its routes along. Keys and tracks stay.

use super::Preset;
use super::labels::numbered;
use crate::files::Error;
use crate::kit::{MAX_ROUTES, PART_COUNT, PARTS, Route, RouteError, Routing, catalog};

impl Preset {
    /// Gives a part the sound of a part in a preset from the library. The kit's routes stay, and so do a name and a
    /// colour that the user chose.
    pub fn load_part(&mut self, part: usize, other: &Self, other_part: usize) {
        self.copy_part(part, other, other_part);
        self.labels[part].forget_borrowed_name();
        self.labels[part].colour = self.labels[part].colour.or(other.labels[other_part].colour);
        if self.labels[part].name.is_empty() {
            self.take_name(part, other, other_part);
        }
    }

    /// Makes a part a copy of one in this preset or in another. Nothing changes if there is no room for its routes.
    pub fn duplicate_part(&mut self, part: usize, other: &Self, other_part: usize) -> Result<(), Error> {
        let mut copy = self.clone();
        copy.copy_with_routes(part, other, other_part);
        if copy.modulation.routes.len() > MAX_ROUTES {
            return Err(Error::new(RouteError::TooMany));
        }
        copy.take_name(part, other, other_part);
        *self = copy;
        Ok(())
    }

    /// Swaps the sounds of two parts, with their choke groups, outputs and layers.
    pub fn swap_parts(&mut self, one: usize, other: usize) {
        let before = self.clone();
        let swapped = |part: usize| {
            if part == one {
                other
            } else if part == other {
                one
            } else {
                part
            }
        };
        for (part, source) in [(one, other), (other, one)] {
            self.copy_with_routes(part, &before, source);
            let [own, theirs] = [part, source].map(|part| &catalog().parts[part].routing);
            for field in [Routing::polyphony, Routing::choke, Routing::mute, Routing::solo, Routing::output] {
                self.patch.set(own[field], before.patch.get(theirs[field]));
            }
        }
        for part in 0..PART_COUNT {
            let leader = before.patch.leader(swapped(part)).map(swapped);
            self.patch.set(catalog().parts[part].follows, leader.map_or(0, |leader| leader + 1) as f32);
        }
        let names = before.part_names();
        [one, other].into_iter().for_each(|part| self.name_part(part, &names[swapped(part)]));
    }

    fn copy_with_routes(&mut self, part: usize, other: &Self, other_part: usize) {
        let is_own = |preset: &Self, part: usize, route: &Route| {
            catalog().params[route.target].part == Some(part) && preset.patch.plays(route.target)
        };
        let before = self.clone();
        self.copy_part(part, other, other_part);
        self.labels[part] = other.labels[other_part].clone();
        let kept = before
            .modulation
            .routes
            .iter()
            .filter(|route| !is_own(&before, part, route) && !is_own(self, part, route));
        let params = other.patch.family(other_part).all.iter().zip(&self.patch.family(part).all);
        let copied = other.modulation.routes.iter().filter_map(|route| {
            let (_, &target) = params.clone().find(|(from, _)| **from == route.target)?;
            Some(Route { target, ..*route })
        });
        self.modulation.routes = kept.copied().chain(copied).collect();
    }

    /// Names a part after the one that its sound came from, with a number if another pad has that name.
    fn take_name(&mut self, part: usize, other: &Self, other_part: usize) {
        let name = other.part_names()[other_part].clone();
        let mut taken = self.part_names();
        taken[part].clear();
        let is_free =
            name == PARTS[part].name || other.played_sample(Self::layer_slot(other_part, 0)).is_some();
        let is_chosen = !other.labels[other_part].name.is_empty();
        self.name_part(part, &if is_free && !is_chosen { name } else { numbered(&name, &taken) });
    }
}
