//! A message as its parts: words, quantities and settings.

use std::cell::RefCell;
use std::fmt::{self, Display, Formatter};

use super::quantity::Quantity;

/// Like `format!`, but a [`Quantity`], a [`Setting`] or a [`Message`] among the arguments stays a value.
macro_rules! say {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        let builder = $crate::message::sentence::Builder::default();
        builder.write(format_args!($template $(, builder.hole(&$argument))*));
        builder.finish()
    }};
}

/// The same for a clause that is left out for a reader who cannot give the settings that it names.
macro_rules! hint {
    ($($all:tt)*) => {
        $crate::message::sentence::say!($($all)*).into_hint()
    };
}

pub(crate) use {hint, say};

/// Something to say, which has no units and no spelling of its settings until a [`Wording`](super::Wording) gives them.
///
/// ```
/// use ecopace::{Error, Vehicle, Wording};
///
/// let Err(Error::Input(message)) = Vehicle::built_in("no such car") else { unreachable!() };
/// assert!(Wording::default().say(&message).starts_with("unknown vehicle"));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Message(pub(super) Vec<Part>);

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Part {
    /// Ours or a user's. They are never changed.
    Words(String),
    Quantity(Quantity),
    Setting {
        key: &'static str,
        value: Option<String>,
    },
    Hint(Message),
}

/// An option by its key, such as `step_m`. Each reader has their own spelling of it.
#[derive(Debug, Clone, Copy)]
pub struct Setting(pub &'static str);

impl Setting {
    /// The setting together with a value for it.
    pub fn at(self, value: impl Display) -> Message {
        Message(vec![Part::Setting { key: self.0, value: Some(value.to_string()) }])
    }
}

impl Message {
    pub(crate) fn into_hint(self) -> Self {
        Self(vec![Part::Hint(self)])
    }

    pub(crate) fn joined(messages: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        messages.into_iter().reduce(|before, next| say!("{}{separator}{}", before, next)).unwrap_or_default()
    }

    /// The first place on the road that it names.
    pub(super) fn distance_m(&self) -> Option<f64> {
        self.0.iter().find_map(|part| match part {
            Part::Quantity(Quantity::Place { distance_m }) => Some(*distance_m),
            _ => None,
        })
    }
}

impl<T: Display> From<T> for Message {
    fn from(words: T) -> Self {
        Self(vec![Part::Words(words.to_string())])
    }
}

/// What can fill a hole of [`say!`]. The values have no `Display`, so they cannot become text by mistake.
pub trait Say {
    fn say(&self, builder: &Builder, formatter: &mut Formatter) -> fmt::Result;
}

impl<T: Display + ?Sized> Say for T {
    fn say(&self, _: &Builder, formatter: &mut Formatter) -> fmt::Result {
        self.fmt(formatter)
    }
}

impl Say for Quantity {
    fn say(&self, builder: &Builder, _: &mut Formatter) -> fmt::Result {
        builder.add([Part::Quantity(*self)])
    }
}

impl Say for Setting {
    fn say(&self, builder: &Builder, _: &mut Formatter) -> fmt::Result {
        builder.add([Part::Setting { key: self.0, value: None }])
    }
}

impl Say for Message {
    fn say(&self, builder: &Builder, _: &mut Formatter) -> fmt::Result {
        builder.add(self.0.iter().cloned())
    }
}

impl Say for &Message {
    fn say(&self, builder: &Builder, formatter: &mut Formatter) -> fmt::Result {
        Message::say(self, builder, formatter)
    }
}

/// Gathers the parts of [`say!`], in the order in which the formatting meets them.
#[derive(Default)]
pub struct Builder(RefCell<Vec<Part>>);

impl Builder {
    pub fn hole<'a>(&'a self, value: &'a (impl Say + ?Sized)) -> impl Display + 'a {
        fmt::from_fn(move |formatter| value.say(self, formatter))
    }

    pub fn write(&self, template: fmt::Arguments) {
        fmt::write(&mut &*self, template).expect("adding a part cannot fail");
    }

    pub fn finish(&self) -> Message {
        Message(self.0.take())
    }

    fn add(&self, parts: impl IntoIterator<Item = Part>) -> fmt::Result {
        self.0.borrow_mut().extend(parts);
        Ok(())
    }
}

impl fmt::Write for &Builder {
    fn write_str(&mut self, words: &str) -> fmt::Result {
        if let Some(Part::Words(before)) = self.0.borrow_mut().last_mut() {
            before.push_str(words);
            return Ok(());
        }
        self.add([Part::Words(words.to_owned())])
    }
}
