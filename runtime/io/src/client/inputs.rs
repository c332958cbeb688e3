//! What the program learns of a device: its inputs, and how things stand with it.

use std::time::Instant;

use stile_scan::{InputPort, ProcessImage};

use super::Problem;
use crate::server::ascii;
use crate::{Device, Health, OnLoss};

pub(super) struct Inputs {
    port: InputPort,
}

impl Inputs {
    pub fn new(device: &Device, image: &mut ProcessImage, arena: &[u8]) -> Self {
        let Health { online, state, age, error, error_text, .. } = &device.health;
        let health = [online, state, error].into_iter().flatten().chain(error_text).copied();
        let slots = device.inputs.iter().map(|input| input.point.slot).chain(health);
        Self { port: image.input_port(slots, *age, arena) }
    }

    pub fn age_like(&mut self, other: &Self) {
        self.port.age_like(&other.port);
    }

    /// Sets each input. One that has no value does what `on_loss` says.
    pub fn set(&mut self, device: &Device, values: impl IntoIterator<Item = Option<u64>>) {
        for (input, value) in device.inputs.iter().zip(values) {
            if let Some(value) = value.or((input.on_loss == OnLoss::Zero).then_some(0)) {
                self.port.set(input.point.slot, value);
            }
        }
    }

    pub fn set_error(&mut self, device: &Device, problem: &Problem) {
        let Health { error, error_text, .. } = &device.health;
        error.iter().for_each(|&slot| self.port.set(slot, i64::from(problem.code) as u64));
        let text = ascii(&problem.text, error_text.len().saturating_sub(1)).into_iter().chain(std::iter::repeat(0));
        error_text.iter().zip(text).for_each(|(&slot, byte)| self.port.set(slot, byte.into()));
    }

    /// Hands it all to the scan at once. `read_at` is when the inputs were read, if they all were.
    pub fn publish(&mut self, device: &Device, state: u64, read_at: Option<Instant>) {
        device.health.online.into_iter().for_each(|slot| self.port.set(slot, read_at.is_some().into()));
        device.health.state.into_iter().for_each(|slot| self.port.set(slot, state));
        self.port.publish(read_at);
    }
}
