//! Figures as data, and the one theme that draws them.
//!
//! A [`Figure`] is laid out once into plain shapes, which plotters paints as both SVG and PNG.

mod convert;
mod figure;
mod layout;
mod paint;
mod save;
mod scale;
mod shape;

pub use self::figure::{
    Axis, BLUE, Colour, Figure, GAP, GREEN, GREY, INK, MIST, Mark, ORANGE, PURPLE, Panel, SKY, VERMILION, palette,
};
