//! Turning what a kit says of which drum stops which into Squall's choke groups, in which every part stops every other.

use super::layering::PlacedDrum;
use super::new_part::NewPart;
use crate::kit::{DrumKind, PART_COUNT, Routing, catalog, part_for};
use crate::preset::Preset;

/// Sets the group of each new part. `drums` has each part's drums. The two hats always choke each other.
pub fn assign(parts: &mut [NewPart], drums: &[&[PlacedDrum]], sound: &Preset) {
    let hats = [DrumKind::ClosedHat, DrumKind::OpenHat].map(part_for);
    // The percussion of `perc` has choke groups of its own.
    let chokings = |index: usize| {
        drums[index].iter().filter(|own| own.place.stroke.percussion.is_none()).map(|own| &own.drum.choking)
    };
    let are_linked = |a: usize, b: usize| {
        let stops = |a: usize, b: usize| chokings(a).any(|own| chokings(b).any(|other| own.stops(other)));
        stops(a, b) || stops(b, a)
    };
    // A part joins a group only if it is linked to all of it, so that one key which stops every cymbal does not make
    // the cymbals stop each other.
    let mut groups =
        vec![Vec::from_iter((0..parts.len()).filter(|&index| hats.contains(&parts[index].part)))];
    for index in (0..parts.len()).filter(|&index| !hats.contains(&parts[index].part)) {
        let is_linked_to_all = |group: &&mut Vec<usize>| {
            !group.is_empty() && group.iter().all(|&other| are_linked(index, other))
        };
        match groups.iter_mut().find(is_linked_to_all) {
            Some(group) => group.push(index),
            None => groups.push(vec![index]),
        }
    }

    let number_of = |part: usize| catalog().parts[part].routing.read(&sound.patch).choke;
    let is_kept =
        |&part: &usize| NewPart::keeps_routing(part, sound) || parts.iter().all(|new| new.part != part);
    let mut used = Vec::from_iter((0..PART_COUNT).filter(is_kept).map(number_of));
    let of_hats = hats.map(number_of).into_iter().find(|&number| number != 0);
    used.extend(of_hats);
    let mut free = (1..=Routing::choke.control().max as u8).filter(|number| !used.contains(number));
    for (rank, group) in groups.iter().enumerate().filter(|&(rank, group)| rank == 0 || group.len() > 1) {
        let number = of_hats.filter(|_| rank == 0).or_else(|| free.next());
        group.iter().for_each(|&index| parts[index].choke_group = number);
    }
}
