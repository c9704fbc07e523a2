//! The flags of the options, made from their declarations.

use std::marker::PhantomData;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};

use super::console;
use crate::message::{Result, Units};
use crate::options::{Form, Group, Options, Spec};

/// A command that takes some groups of options.
pub trait TakesOptions {
    const GROUPS: &[Group];
}

/// What was typed for each of the options that `C` takes.
pub struct Flags<C> {
    typed: Vec<(&'static str, String)>,
    command: PhantomData<C>,
}

fn specs<C: TakesOptions>() -> impl Iterator<Item = &'static Spec> {
    C::GROUPS.iter().flat_map(|&group| Options::SPECS.iter().filter(move |spec| spec.group == group))
}

impl<C> Flags<C> {
    /// From here on the command speaks in their units.
    pub fn options(&self) -> Result<Options> {
        self.options_over(Units::Metric)
    }

    /// The same, where the reader's units are `usual` unless a flag names others.
    pub fn options_over(&self, usual: Units) -> Result<Options> {
        let mut options = Options::default();
        let mut units = self.typed.iter().filter(|(key, _)| *key == "units");
        units.try_for_each(|(key, text)| options.take_flag(key, text, usual))?;
        let units = options.units.unwrap_or(usual);
        console::speak_in(units);
        self.typed.iter().try_for_each(|(key, text)| options.take_flag(key, text, units))?;
        options.check_cleaning().map(|()| options)
    }
}

impl<C: TakesOptions> Flags<C> {
    /// Each flag that was given, followed by its value if it takes one.
    pub fn words(&self) -> impl Iterator<Item = String> {
        let given =
            self.typed.iter().filter_map(|(key, text)| Some((specs::<C>().find(|spec| spec.key == *key)?, text)));
        given.flat_map(|(spec, text)| match spec.form {
            Form::Switch => vec![format!("--{}", spec.flag)],
            _ if text.starts_with('-') => vec![format!("--{}={text}", spec.flag)],
            _ => vec![format!("--{}", spec.flag), text.clone()],
        })
    }
}

impl<C: TakesOptions> clap::Args for Flags<C> {
    fn augment_args(command: Command) -> Command {
        let goals = Vec::from_iter(specs::<C>().filter(|spec| spec.group == Group::Goal).map(|spec| spec.key));
        let command = command.args(specs::<C>().map(argument));
        if goals.is_empty() { command } else { command.group(ArgGroup::new("goal").args(goals)) }
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<C: TakesOptions> clap::FromArgMatches for Flags<C> {
    fn from_arg_matches(matches: &ArgMatches) -> std::result::Result<Self, clap::Error> {
        let typed = specs::<C>().flat_map(|spec| {
            matches.get_many::<String>(spec.key).into_iter().flatten().map(|text| (spec.key, text.clone()))
        });
        Ok(Self { typed: typed.collect(), command: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> std::result::Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn argument(spec: &'static Spec) -> Arg {
    let remark = match spec.form {
        Form::List => " May be repeated.".to_owned(),
        Form::Switch => String::new(),
        _ => spec.default_text().map_or(String::new(), |default| format!(" [default: {default}]")),
    };
    let heading: &str = spec.group.into();
    let flag = Arg::new(spec.key).long(spec.flag).help(spec.help.to_owned() + &remark).help_heading(heading);
    let with_value = flag.clone().value_name(spec.value_name);
    match spec.form {
        Form::Switch => flag.action(ArgAction::Set).num_args(0).default_missing_value("given"),
        Form::Word(words) => with_value.value_parser(PossibleValuesParser::new(words)),
        Form::List => with_value.action(ArgAction::Append).allow_hyphen_values(true),
        Form::Text(_) => with_value.allow_hyphen_values(spec.key == "wind"),
        Form::Ordinal => with_value.value_parser(|text: &str| text.parse::<usize>().map(|_| text.to_owned())),
        // A goal that cannot be read is bad input, and any other number bad usage.
        Form::Percent(_) | Form::Seconds(_) if spec.group == Group::Goal => with_value.allow_hyphen_values(true),
        _ => with_value.allow_hyphen_values(spec.group == Group::Goal).value_parser(|text: &str| {
            spec.form.number(text).map(|_| text.to_owned()).map_err(|cure| format!("it {cure}"))
        }),
    }
}
