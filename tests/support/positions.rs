//! The released positions of the host's parameters.

/// Each line is a position, an id and a name.
const POSITIONS: &str = include_str!("../fixtures/positions.txt");

/// Fails with a line for each released parameter that is not at its position in a list of names.
#[track_caller]
pub fn assert_none_has_moved(names: &[String]) {
    let moved = POSITIONS.lines().enumerate().filter_map(|(released, line)| {
        let [_, id, name] = Vec::from_iter(line.splitn(3, ' '))[..] else { panic!("`{line}` is damaged") };
        match names.iter().position(|own| own == name) {
            Some(position) if position == released => None,
            Some(position) => Some(format!("`{id}` has moved from {released} to {position}")),
            None => Some(format!("`{id}` is gone from {released}")),
        }
    });
    let moved = Vec::from_iter(moved);
    assert!(moved.is_empty(), "the host table may only be appended to:\n{}", moved.join("\n"));
}
