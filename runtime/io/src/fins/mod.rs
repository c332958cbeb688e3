//! Omron FINS, as a client and as a server, over TCP and UDP.

mod client;
mod command;
mod frame;
mod server;
mod service;

pub(crate) use client::Client;
pub(crate) use command::Command;
pub(crate) use server::{serve_tcp, serve_udp};

use std::net::IpAddr;

/// The node that goes with an IP address unless a PLC is set otherwise: its last number.
fn node_of(address: IpAddr) -> u8 {
    match address.to_canonical() {
        IpAddr::V4(address) => address.octets()[3].clamp(1, 254),
        IpAddr::V6(_) => 1,
    }
}
