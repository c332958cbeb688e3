//! The field drivers, through the real binary, on loopback and on ptys.

mod devices;
mod faults;
mod fins;
mod frames;
mod hostile;
mod modbus;
mod order;
mod points;
mod probe;
mod pulses;
mod server;
mod wire;

use crate::support::{Running, Scratch};

/// The watchdog is generous, since the machine may be busy.
fn project(program: &str, period: &str, settings: &str) -> Scratch {
    let task = format!("[[task]]\nname = 'main'\nperiod = '{period}'\nwatchdog = '20s'\nprograms = ['Main']\n");
    Scratch::new(&[("main.st", program), ("stile.toml", &format!("name = 'bench'\n{task}{settings}"))])
}

fn start(program: &str, settings: &str) -> (Running, Scratch) {
    let project = project(program, "5ms", settings);
    (Running::start(project.path(), ""), project)
}

/// The keys that reach an endpoint, which is a path for a serial line.
fn channel(protocol: &str, endpoint: &str) -> String {
    let serial = if endpoint.starts_with('/') { "serial = '115200 8N1'\n" } else { "" };
    format!("protocol = '{protocol}'\nendpoint = '{endpoint}'\n{serial}")
}

/// A Modbus TCP server with these variables in the holding registers from 0, one each.
fn window(names: &str) -> String {
    let point = |(name, at): (&str, u16)| format!("{{ var = '{name}', at = 'holding:{at}' }},");
    let map: String = names.split_whitespace().zip(0..).map(point).collect();
    format!("\n[[server]]\n{}writable = true\nmap = [{map}]\n", channel("modbus-tcp", "0"))
}
