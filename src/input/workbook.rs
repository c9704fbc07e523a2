//! An Excel workbook's first sheet that holds a table, as CSV. Each row keeps its number as that of its line.

use std::io::Cursor;

use calamine::{DataRef, Reader, Style, Xlsx, XlsxError};

use super::decode::too_large;
use crate::message::{Error, Result};

/// Excel's own limits.
const MOST_CELLS: (u32, u32) = (1 << 20, 1 << 14);
/// A sheet with fewer rows of several cells is a note.
const LEAST_TABLE_ROWS: usize = 3;

pub fn as_csv(bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let damaged = |error: XlsxError| Error::input(format!("this workbook cannot be read ({error}): save it as CSV"));
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut first_filled = String::new();
    for name in book.sheet_names() {
        // A sheet with only a chart has no cells.
        let Ok(mut cells) = book.worksheet_cells_reader(&name) else { continue };
        let are_percent = Vec::from_iter(cells.styles().iter().map(shows_percent));
        let (mut table, mut row, mut column, mut wide_rows, mut in_row) = (String::new(), 0, 0, 0, 0);
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (place, text) = (cell.get_position(), text_of(cell.get_value(), are_percent.get(style) == Some(&true)));
            if text.is_empty() || place < (row, column) || place.0 >= MOST_CELLS.0 || place.1 >= MOST_CELLS.1 {
                continue;
            }
            table.extend((row..place.0).map(|_| '\n'));
            table.extend((if place.0 > row { 0 } else { column }..place.1).map(|_| ','));
            table += &text;
            in_row = if place.0 > row { 1 } else { in_row + 1 };
            wide_rows += usize::from(in_row == 2);
            (row, column) = place;
            if table.len() > limit {
                return Err(too_large(limit));
            }
        }
        if wide_rows >= LEAST_TABLE_ROWS {
            return Ok((table + "\n").into_bytes());
        } else if first_filled.is_empty() {
            first_filled = table;
        }
    }
    Ok((first_filled + "\n").into_bytes())
}

/// Such a cell shows 5 % where it holds 0.05. A sign in quotes, or after a backslash, is only a label.
fn shows_percent(style: &Style) -> bool {
    let is_percent = |code: &str| code.split('"').step_by(2).any(|bare| bare.replace("\\%", "").contains('%'));
    style.number_format.as_ref().is_some_and(|format| is_percent(&format.format_code))
}

fn text_of(value: &DataRef, is_percent: bool) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    match value {
        DataRef::Int(number) => text_of(&DataRef::Float(*number as f64), is_percent),
        DataRef::Float(number) if is_percent => format!("{:.6}%", 100.0 * number),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            // Under one day, it is a time of day that has no date.
            let date = if time.as_f64() < 1.0 { String::new() } else { format!("{year:04}-{month:02}-{day:02}T") };
            format!("{date}{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
