//! Hints for misspelt names.

/// Returns "; did you mean `x`?" for the candidate most like `name`, or nothing if none is close.
pub fn suggestion<S: AsRef<str>>(name: &str, candidates: impl IntoIterator<Item = S>) -> String {
    // A name this long is no typing error, and comparing it would be slow.
    let name: String = name.chars().take(200).collect::<String>().to_lowercase();
    let likeness = |candidate: &str| {
        let candidate = candidate.to_lowercase();
        // The last part alone counts too, for "sweep-kick" in place of "study/sweep-kick".
        let last_part = candidate.rsplit(['/', '.']).next().unwrap_or_default();
        strsim::normalized_damerau_levenshtein(&name, &candidate)
            .max(0.9 * strsim::normalized_damerau_levenshtein(&name, last_part))
    };
    candidates
        .into_iter()
        .map(|candidate| (likeness(candidate.as_ref()), candidate))
        .reduce(|best, next| if next.0 > best.0 { next } else { best })
        .filter(|(likeness, _)| *likeness >= 0.4)
        .map_or_else(String::new, |(_, nearest)| format!("; did you mean `{}`?", nearest.as_ref()))
}
