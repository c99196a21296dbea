//! Finding out whether a large allocation would succeed, since one that fails would abort the host.

use super::Error;

/// This much memory must stay free, for all the small allocations of Squall and its host.
const SPARE_BYTES: usize = 64 << 20;
/// A request below this size is no larger than the allocations that are made unchecked.
const UNCHECKED_BYTES: usize = 4 << 20;

/// Fails if `bytes` for a sample cannot be allocated at this moment.
pub fn check(bytes: usize) -> Result<(), Error> {
    let wanted = bytes.saturating_add(SPARE_BYTES);
    if bytes < UNCHECKED_BYTES || (can_reserve(wanted) && available_bytes().is_none_or(|free| wanted <= free))
    {
        return Ok(());
    }
    Err(Error::new(format_args!("there is not enough memory for it: it needs {} MB more", bytes >> 20)))
}

fn can_reserve(bytes: usize) -> bool {
    let mut trial = Vec::<u8>::new();
    let outcome = trial.try_reserve_exact(bytes);
    // The compiler may leave out an allocation that is never used.
    std::hint::black_box(&trial);
    outcome.is_ok()
}

/// Linux grants more than it has, and kills the process that then uses it.
fn available_bytes() -> Option<usize> {
    let report = cfg!(target_os = "linux").then(|| std::fs::read_to_string("/proc/meminfo").ok())??;
    let kilobytes = |name: &str| -> Option<usize> {
        report.lines().find_map(|line| line.strip_prefix(name))?.split_whitespace().next()?.parse().ok()
    };
    Some((kilobytes("MemAvailable:")? + kilobytes("SwapFree:")?).saturating_mul(1_024))
}
