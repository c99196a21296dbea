//! Layering parts: one that follows another is struck whenever that one is.

use super::gather::catalog;
use super::parts::{PART_COUNT, PART_IDS};
use super::patch::Patch;
use super::settings::Routing;

#[derive(Debug, thiserror::Error)]
#[error("`{}` would follow itself", PART_IDS[*.0])]
pub struct FollowsItself(usize);

impl Patch {
    /// Returns the part that a part follows directly.
    pub fn leader(&self, part: usize) -> Option<usize> {
        (self.get(catalog().parts[part].follows) as usize).checked_sub(1)
    }

    /// Returns the parts that strike a part, the nearest first. The list ends even if the patch has a circle.
    pub fn leaders(&self, part: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.leader(part), |&own| self.leader(own)).take(PART_COUNT)
    }

    /// Returns the parts that a part strikes, directly or through others.
    pub fn followers(&self, leader: usize) -> impl Iterator<Item = usize> {
        (0..PART_COUNT).filter(move |&part| part != leader && self.leaders(part).any(|own| own == leader))
    }

    /// Returns the part at the head of a part's stack of layers, which may be the part itself.
    pub fn first_leader(&self, part: usize) -> usize {
        self.leaders(part).last().unwrap_or(part)
    }

    pub fn can_follow(&self, part: usize, leader: usize) -> bool {
        leader != part && self.leaders(leader).all(|own| own != part)
    }

    pub fn set_leader(&mut self, part: usize, leader: Option<usize>) -> Result<(), FollowsItself> {
        if leader.is_some_and(|leader| !self.can_follow(part, leader)) {
            return Err(FollowsItself(part));
        }
        self.set(catalog().parts[part].follows, leader.map_or(0, |leader| leader + 1) as f32);
        Ok(())
    }

    /// Returns a part's choke group. A layer that has none of its own is choked with its leader.
    pub fn choke_group(&self, part: usize) -> u8 {
        let group_of = |part: usize| self.get(catalog().parts[part].routing[Routing::choke]) as u8;
        [part].into_iter().chain(self.leaders(part)).map(group_of).find(|&group| group != 0).unwrap_or(0)
    }

    /// Returns whether a part plays one note at a time.
    pub fn is_monophonic(&self, part: usize) -> bool {
        self.family(part).is_legato(self) || catalog().parts[part].routing.read(self).polyphony == 1
    }

    /// Returns whether the notes of a part, or of any that follows it, end with their keys.
    pub fn is_gated(&self, part: usize) -> bool {
        [part].into_iter().chain(self.followers(part)).any(|own| self.family(own).is_gated(self))
    }

    /// Returns whether it matters how long a part's key is held, to the part or to any that follows it.
    pub fn holds_notes(&self, part: usize) -> bool {
        [part].into_iter().chain(self.followers(part)).any(|own| self.family(own).spec.follows_note)
    }
}
