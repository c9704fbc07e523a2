//! Figures as data, and the one theme that draws them.
//!
//! A [`Figure`] is laid out once into plain shapes, which are then written as SVG, PNG or PDF.

mod convert;
mod figure;
mod fit;
mod layout;
mod paint;
mod pdf;
mod save;
mod scale;
mod shape;

pub use self::figure::{
    Axis, BLUE, Colour, Figure, GAP, GREEN, GREY, INK, MIST, Mark, ORANGE, PURPLE, Panel, SKY, VERMILION, pale, palette,
};
#[cfg(feature = "cli")]
pub use self::save::NARROW_ENDING;
pub use self::save::draw_all;
