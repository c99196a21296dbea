//! A part's controls as main knobs and as cards under tabs, by what their declarations say.

use crate::editor::state::EditorState;
use crate::editor::theme::GAP;
use crate::kit::{FamilyParams, ParamIndex, catalog};
use crate::params::{Group, Prominence};

const MAIN_KNOBS: usize = 4;
/// The number of controls that fit across the smallest window.
const MAX_PER_CARD: usize = 12;
const CELL_WIDTH: f32 = 66.0;
pub const MARGIN: f32 = 6.0;

pub struct Card {
    pub group: Group,
    pub params: Vec<ParamIndex>,
}

impl Card {
    /// Returns the card's width, with the gap after it.
    pub fn width(&self) -> f32 {
        self.params.len() as f32 * CELL_WIDTH + 2.0 * MARGIN + GAP
    }
}

/// The chosen part's main knobs, and its cards. The cards leave out what belongs to a choice that has not been made.
pub fn arrange(editor: &EditorState) -> (Vec<ParamIndex>, Vec<Card>) {
    let mut params = editor.family().in_use(&*editor.shown_patch());
    let main = catalog().main_among(&params, MAIN_KNOBS);
    let input = (editor.session.is_effect() && editor.part == catalog().effect_part().index)
        .then(|| input_card(editor.family()));
    params.retain(|param| {
        !main.contains(param)
            && input.iter().all(|card| !card.params.contains(param))
            && catalog().control(*param).prominence != Prominence::Separate
            && editor.unused.get(*param).is_none_or(|unused| !unused.is_for_other_choice)
    });
    let group_of = |param: &ParamIndex| catalog().control(*param).group;
    params.sort_by_key(group_of);
    let groups = params.chunk_by(|a, b| group_of(a) == group_of(b));
    let cards = groups.flat_map(|group| group.chunks(MAX_PER_CARD));
    let cards = cards.map(|params| Card { group: group_of(&params[0]), params: params.to_vec() });
    (main, input.into_iter().chain(cards).collect())
}

/// Returns a card of the controls that a user of Squall FX needs first.
fn input_card(family: &FamilyParams) -> Card {
    Card {
        group: Group::Input,
        params: [&catalog().input.params[..], &[catalog().freeze], family.drone.as_slice()].concat(),
    }
}

/// Breaks cards into as few rows as will do but no fewer than `min_rows`, filled as evenly as their order allows.
pub fn into_rows(cards: &[Card], width: f32, min_rows: usize) -> Vec<&[Card]> {
    let break_at = |width: f32| {
        let (mut rows, mut rest) = (Vec::new(), cards);
        while !rest.is_empty() {
            let fits = |count: &usize| rest[..*count].iter().map(Card::width).sum::<f32>() <= width + GAP;
            let (row, later) = rest.split_at((1..=rest.len()).rfind(fits).unwrap_or(1));
            rows.push(row);
            rest = later;
        }
        rows
    };
    let count = break_at(width).len().max(min_rows);
    let narrower = (0..(width / CELL_WIDTH) as usize).map(|step| break_at(width - step as f32 * CELL_WIDTH));
    narrower.take_while(|rows| rows.len() <= count).last().unwrap_or_default()
}
