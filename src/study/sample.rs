//! Seeded draws. Each depends on the seed, its key and its number alone, so more draws or more keys change no other.

use std::f64::consts::TAU;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::SeedableRng;
use serde::Deserialize;
use serde_json::{Value, json};
use sha2::{Digest, Sha256};

use super::key::Key;
use crate::message::{Error, Result};
use crate::planner::uniform;

/// A value that its key cannot have is drawn again, so many times at most.
const TRIES: usize = 200;

/// One of its three keys is given.
#[derive(Debug, Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "{uniform: [least, most]}, {normal: [mean, deviation]} or {choice: [values]}")]
pub struct Distribution {
    uniform: Option<[f64; 2]>,
    normal: Option<[f64; 2]>,
    choice: Option<Vec<Value>>,
}

impl Distribution {
    pub fn key(&self, name: &str) -> Key {
        Key::new(name, self.choice.as_deref().unwrap_or(&[json!(0), json!(1)]), true)
    }

    /// A normal distribution is cut off where `check` refuses its values. In the others, such a value is an error.
    pub fn draw(&self, seed: u64, name: &str, number: usize, check: impl Fn(&Value) -> Result<()>) -> Result<Value> {
        let mut random = ChaCha8Rng::from_seed(Sha256::digest(format!("{seed} {name}")).into());
        random.set_stream(number as u64);
        let mut share = || uniform(&mut random, 0.0..1.0);
        let checked = |value: Value| check(&value).map(|()| value);
        match (self.uniform, self.normal, self.choice.as_deref()) {
            (Some([least, most]), None, None) if least <= most && (most - least).is_finite() => {
                checked(json!(least + share() * (most - least)))
            }
            (None, Some([mean, deviation]), None) if deviation >= 0.0 && (mean + deviation).is_finite() => {
                // Box and Muller's transform.
                let mut normal = || (-2.0 * (1.0 - share()).ln()).sqrt() * (TAU * share()).cos();
                let found = (0..TRIES).find_map(|_| checked(json!(mean + deviation * normal())).ok());
                found.map_or_else(
                    || {
                        checked(json!(mean))
                            .and(Err(Error::input("hardly any draw is allowed: give a smaller deviation")))
                    },
                    Ok,
                )
            }
            (None, None, Some(values @ [_, ..])) => checked(values[(share() * values.len() as f64) as usize].clone()),
            _ => Err(Error::input(
                "give one of {uniform: [least, most]}, {normal: [mean, deviation]} and {choice: [values]}",
            )),
        }
    }
}
