//! An Excel workbook's first sheet that holds anything, as CSV. Each row keeps its number as that of its line.

use std::io::Cursor;

use calamine::{DataRef, Reader, Xlsx, XlsxError};

use super::decode::too_large;
use crate::message::{Error, Result};

/// Excel's own limits.
const MOST_CELLS: (u32, u32) = (1 << 20, 1 << 14);

pub fn as_csv(bytes: &[u8], limit: usize) -> Result<Vec<u8>> {
    let damaged = |error: XlsxError| Error::input(format!("this workbook cannot be read ({error}): save it as CSV"));
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut table = String::new();
    for name in book.sheet_names() {
        // A sheet with only a chart has no cells.
        let Ok(mut cells) = book.worksheet_cells_reader(&name) else { continue };
        let (mut row, mut column) = (0, 0);
        while let Some(cell) = cells.next_cell().map_err(damaged)? {
            let (place, text) = (cell.get_position(), text_of(cell.get_value()));
            if text.is_empty() || place < (row, column) || place.0 >= MOST_CELLS.0 || place.1 >= MOST_CELLS.1 {
                continue;
            }
            table.extend((row..place.0).map(|_| '\n'));
            table.extend((if place.0 > row { 0 } else { column }..place.1).map(|_| ','));
            table += &text;
            (row, column) = place;
            if table.len() > limit {
                return Err(too_large(limit));
            }
        }
        if !table.is_empty() {
            break;
        }
    }
    Ok((table + "\n").into_bytes())
}

fn text_of(value: &DataRef) -> String {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace(['\r', '\n'], " "));
    match value {
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number.to_string(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => quoted(text),
        DataRef::SharedString(text) => quoted(text),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::DateTime(time) => {
            let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        DataRef::Error(_) | DataRef::Empty => String::new(),
    }
}
