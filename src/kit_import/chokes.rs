//! Turning what a kit says of which drum stops which into Squall's choke groups, in which every part stops every other.

use super::drum::Choking;
use super::new_part::NewPart;
use crate::kit::{DrumKind, PART_COUNT, Routing, catalog, part_for};
use crate::preset::Preset;

/// Sets the group of each new part. `chokings` has those of each part's drums. The two hats always choke each other.
pub fn assign(parts: &mut [NewPart], chokings: &[Vec<&Choking>], sound: &Preset) {
    let hats = [DrumKind::ClosedHat, DrumKind::OpenHat].map(part_for);
    let are_linked = |a: usize, b: usize| {
        let stops = |a: usize, b: usize| {
            chokings[a].iter().any(|own| chokings[b].iter().any(|other| own.stops(other)))
        };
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
    let kept = Vec::from_iter((0..PART_COUNT).filter(|&part| parts.iter().all(|new| new.part != part)));
    let of_kept_hat = kept
        .iter()
        .find(|part| hats.contains(part))
        .map(|&part| number_of(part))
        .filter(|&number| number != 0);
    let numbers = 1..=Routing::choke.control().max as u8;
    let mut free = numbers.filter(|&number| kept.iter().all(|&part| number_of(part) != number));
    for (rank, group) in groups.iter().enumerate().filter(|&(rank, group)| rank == 0 || group.len() > 1) {
        let number = of_kept_hat.filter(|_| rank == 0).or_else(|| free.next()).unwrap_or(0);
        group.iter().for_each(|&index| parts[index].choke_group = number);
    }
}
