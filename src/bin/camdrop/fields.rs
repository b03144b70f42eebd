//! One flag for each field of a user, a profile or a destination, so that the command line cannot drift from the library.

use camdrop::Field;
use clap::{Arg, ArgMatches, Args, FromArgMatches};
use std::marker::PhantomData;

pub trait HasFields {
    const FIELDS: &'static [Field];
}

impl HasFields for camdrop::User {
    const FIELDS: &'static [Field] = Self::FIELDS;
}

impl HasFields for camdrop::Destination {
    const FIELDS: &'static [Field] = Self::FIELDS;
}

impl HasFields for camdrop::Profile {
    const FIELDS: &'static [Field] = Self::FIELDS;
}

/// The flags that were given, as keys and values.
pub struct Flags<T> {
    pub values: Vec<(&'static str, String)>,
    of: PhantomData<T>,
}

impl<T: HasFields> Args for Flags<T> {
    fn augment_args(command: clap::Command) -> clap::Command {
        command.args(T::FIELDS.iter().map(|field| {
            let flag = Arg::new(field.key)
                .long(field.key.replace('_', "-"))
                .help(format!("{}. {} Takes {}", field.label, field.help, field.accepts));
            if field.is_switch() {
                flag.value_name("BOOL").num_args(0..=1).default_missing_value("true")
            } else {
                flag.value_name("VALUE")
            }
        }))
    }

    fn augment_args_for_update(command: clap::Command) -> clap::Command {
        Self::augment_args(command)
    }
}

impl<T: HasFields> FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |field: &Field| Some((field.key, matches.get_one::<String>(field.key)?.clone()));
        Ok(Self { values: T::FIELDS.iter().filter_map(given).collect(), of: PhantomData })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}
