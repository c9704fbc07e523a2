//! Keeps a user's text as text, wherever it is written.

use std::collections::HashSet;

/// Text on one line, free of terminal codes and of characters that XML forbids.
pub fn plain(text: &str) -> String {
    text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect()
}

/// A CSV cell that a spreadsheet will not run as a formula. [`from_cell`] undoes it.
pub fn cell(text: &str) -> String {
    let is_risky = text.trim_start().starts_with(['=', '+', '-', '@', '\'']) || text.starts_with(['\t', '\r']);
    if is_risky { format!("'{text}") } else { text.to_owned() }
}

pub fn from_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').unwrap_or(cell)
}

/// A name that is safe as one part of a path.
pub fn file_name(text: &str) -> String {
    let safe: String = text.chars().take(50).map(|c| if c.is_alphanumeric() || c == '_' { c } else { '-' }).collect();
    match safe.trim_matches('-') {
        "" => "unnamed".to_owned(),
        name => name.to_owned(),
    }
}

/// A [`file_name`] for the file `name`, without its ending, that is not yet `taken`.
pub fn unique_name(name: &str, taken: &mut HashSet<String>) -> String {
    let name = name.trim_end_matches(".gz");
    let stem = file_name(name.rsplit_once('.').map_or(name, |(stem, _)| stem));
    let mut id = stem.clone();
    // Some file systems ignore case.
    for copy in 2.. {
        if taken.insert(id.to_lowercase()) {
            break;
        }
        id = format!("{stem}-{copy}");
    }
    id
}
