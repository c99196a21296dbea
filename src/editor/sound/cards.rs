//! A part's controls as main knobs and cards, by what their declarations say.

use crate::kit::{ParamIndex, Patch, catalog};
use crate::params::{Group, Prominence};

const MAIN_KNOBS: usize = 4;
/// As many as fit across the smallest window.
const MOST_PER_CARD: usize = 12;

pub struct Card {
    pub group: Group,
    pub params: Vec<ParamIndex>,
}

/// The main knobs, and the cards.
pub fn arrange(part: usize, patch: &Patch) -> (Vec<ParamIndex>, Vec<Card>) {
    let mut params = catalog().parts[part].in_use(patch);
    let main = catalog().main_among(&params, MAIN_KNOBS);
    params.retain(|param| {
        !main.contains(param) && catalog().control(*param).prominence != Prominence::Separate
    });
    let group_of = |param: &ParamIndex| catalog().control(*param).group;
    params.sort_by_key(group_of);
    let groups = params.chunk_by(|a, b| group_of(a) == group_of(b));
    let cards = groups.flat_map(|group| group.chunks(MOST_PER_CARD));
    (main, cards.map(|params| Card { group: group_of(&params[0]), params: params.to_vec() }).collect())
}
