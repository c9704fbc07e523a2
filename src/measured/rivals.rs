//! Which of several columns that claim one quantity is read.

use super::headings::{FUEL, SPEED, picking};
use crate::input::heading::{Measurand, words};
use crate::input::sheet::{Sheet, SheetColumn, Values};
use crate::message::{Error, Notice, Result, say};
use crate::route::median;

/// Two columns tell of one thing if they usually differ by no more than this share.
const AGREEING: f64 = 0.15;

/// The best of `rivals`. Columns that are empty do not count.
pub fn choose(
    sheet: &Sheet,
    quantity: Measurand,
    mut rivals: Vec<(SheetColumn, Values)>,
    notices: &mut Vec<Notice>,
) -> Result<Option<(SheetColumn, Values)>> {
    let is_logged = |values: &Values| values.numbers.iter().any(|number| number.abs() > 0.0);
    if rivals.iter().any(|(_, values)| is_logged(values)) {
        rivals.retain(|(_, values)| is_logged(values));
    } else if quantity != Measurand::TIME {
        rivals.retain(|(_, values)| values.filled() > 0);
        rivals.truncate(1);
    }
    if quantity == Measurand::TIME {
        // A date that is cut to the minute loses to an exact count beside it, and one that lacks a few fixes does not.
        let most = rivals.iter().map(|(_, values)| ticks(values)).max().unwrap_or(0);
        rivals.sort_by_key(|(_, values)| 10 * ticks(values) < 9 * most);
    } else if quantity == SPEED {
        // The wheels' own speed is smoother than a receiver's, and goes on in tunnels.
        let most = rivals.iter().map(|(_, values)| values.filled()).max().unwrap_or(0);
        let is_receiver =
            |column: &SheetColumn| words(&sheet.headings[column.index].text).iter().any(|word| word == "gps");
        rivals.sort_by_key(|(column, values)| (!values.has_unit, 5 * values.filled() < most, is_receiver(column)));
    }
    if let [(first, values), (second, others), ..] = &rivals[..] {
        let is_settled = match quantity {
            SPEED => values.has_unit && (!others.has_unit || agree(values, others)),
            FUEL => values.has_unit && others.has_unit && agree(values, others),
            _ => quantity == Measurand::TIME,
        };
        if !is_settled {
            return Err(Error::input(say!(
                "both {} and {} could be the {}: pick one, as with {}",
                sheet.name(first.index),
                sheet.name(second.index),
                quantity.name,
                picking(sheet, quantity, "", first.index)
            )));
        }
        notices.push(chosen(sheet, quantity, first, second));
    }
    Ok(rivals.into_iter().next())
}

pub fn chosen(sheet: &Sheet, quantity: Measurand, used: &SheetColumn, other: &SheetColumn) -> Notice {
    let other_choice = picking(sheet, quantity, "", other.index);
    Notice::ColumnChosen { quantity: quantity.name, column: sheet.name(used.index), other_choice }
}

/// How often a column of times moves on.
fn ticks(values: &Values) -> usize {
    let times_s = Vec::from_iter(values.numbers.iter().filter(|time_s| !time_s.is_nan()));
    if values.unread.is_some() { 0 } else { times_s.array_windows().filter(|[before, after]| after > before).count() }
}

/// By the median row, which a few spikes do not move, or by their means if they share no row.
fn agree(values: &Values, others: &Values) -> bool {
    let shared = values.numbers.iter().zip(&others.numbers).filter(|(a, b)| **a > 0.0 && **b > 0.0);
    let mut ratios = Vec::from_iter(shared.map(|(a, b)| a / b));
    let ratio = if ratios.is_empty() { mean(values) / mean(others) } else { median(&mut ratios) };
    (ratio - 1.0).abs() <= AGREEING
}

fn mean(values: &Values) -> f64 {
    values.numbers.iter().filter(|number| !number.is_nan()).sum::<f64>() / values.filled() as f64
}
