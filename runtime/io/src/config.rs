//! What the drivers are to do. Whoever makes these has checked that they make sense.

use std::fmt;
use std::ops::Range;
use std::time::Duration;

use ipnet::IpNet;
use stile_ir::{Slot, ValueType};

use crate::encoding::{Cells, Fitted};
use crate::{Address, Encoding, Serial};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    ModbusTcp,
    ModbusRtu,
    ModbusRtuOverTcp,
    ModbusAscii,
    FinsTcp,
    FinsUdp,
}

impl Protocol {
    /// Each protocol's name in a project file.
    pub const NAMES: [(&str, Protocol); 6] = [
        ("modbus-tcp", Self::ModbusTcp),
        ("modbus-rtu", Self::ModbusRtu),
        ("modbus-rtu-over-tcp", Self::ModbusRtuOverTcp),
        ("modbus-ascii", Self::ModbusAscii),
        ("fins-tcp", Self::FinsTcp),
        ("fins-udp", Self::FinsUdp),
    ];

    pub fn is_fins(self) -> bool {
        matches!(self, Self::FinsTcp | Self::FinsUdp)
    }

    /// Whether it has the frames of a serial line, on which unit 0 is a broadcast.
    pub fn is_bus(self) -> bool {
        matches!(self, Self::ModbusRtu | Self::ModbusRtuOverTcp | Self::ModbusAscii)
    }
}

impl fmt::Display for Protocol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::ModbusTcp => "Modbus TCP",
            Self::ModbusRtu => "Modbus RTU",
            Self::ModbusRtuOverTcp => "Modbus RTU over TCP",
            Self::ModbusAscii => "Modbus ASCII",
            Self::FinsTcp => "FINS/TCP",
            Self::FinsUdp => "FINS/UDP",
        })
    }
}

/// The way to a device, or the place where a server listens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Channel {
    pub protocol: Protocol,
    /// `host:port`, or with `serial` the path of a port.
    pub endpoint: String,
    pub serial: Option<Serial>,
}

impl Channel {
    /// Devices with the same key share one connection.
    pub fn key(&self) -> (String, bool) {
        (self.endpoint.clone(), self.protocol == Protocol::FinsUdp)
    }
}

/// One value on the wire, and the variable that holds it.
#[derive(Clone, Debug)]
pub struct Point {
    /// The variable's path, for messages.
    pub name: String,
    pub slot: Slot,
    pub ty: ValueType,
    pub at: Address,
    pub encoding: Encoding,
    /// If it is one register of a string, those of the whole string.
    pub text: Option<Range<u32>>,
    /// Whether it holds two characters of a string.
    pub is_packed: bool,
}

impl Point {
    /// The coils or registers that it takes.
    pub fn cells(&self) -> Range<u32> {
        let first = u32::from(self.at.number);
        first..first + self.encoding.format.cells()
    }

    /// The cells that must travel together with its own.
    pub(crate) fn whole(&self) -> Range<u32> {
        self.text.clone().unwrap_or_else(|| self.cells())
    }

    pub(crate) fn encode(&self, value: u64) -> Fitted<Cells> {
        self.encoding.encode(self.slot.scalar, value)
    }

    /// The variable's value, from the contents of [`Self::cells`]. There is none if they mean nothing in its type.
    pub(crate) fn decode(&self, cells: &[u16]) -> Option<Fitted<u64>> {
        let fitted = match self.at.bit {
            Some(bit) => self.encoding.decode(self.slot.scalar, &[cells[0] >> bit & 1]),
            None => self.encoding.decode(self.slot.scalar, cells),
        };
        fitted.filter(|fitted| self.slot.scalar.is_real() || self.ty.is_sound(fitted.value))
    }
}

/// What an input does while its device does not answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnLoss {
    Zero,
    Hold,
}

/// What an output takes in STOP and FAULT, and at exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safe {
    /// A value of the variable's type.
    Value(u64),
    /// That of the last scan that ended well.
    Hold,
}

#[derive(Clone, Debug)]
pub struct Input {
    pub point: Point,
    pub on_loss: OnLoss,
}

#[derive(Clone, Debug)]
pub struct Output {
    pub point: Point,
    pub safe: Safe,
    /// The Modbus function to write it with. With none, that depends on how many values go together.
    pub function: Option<u8>,
    /// Whether it is written only when the program changes it.
    pub is_command: bool,
}

/// The variables that tell the program how things stand with a device.
#[derive(Clone, Debug, Default)]
pub struct Health {
    /// A BOOL: whether its inputs are fresh.
    pub online: Option<Slot>,
    /// An integer: one of the constants here.
    pub state: Option<Slot>,
    /// A TIME or an LTIME: how long ago its inputs were read.
    pub age: Option<Slot>,
    /// A signed integer: the code of the last error.
    pub error: Option<Slot>,
    /// The bytes of a STRING, with room for its NUL: the same in words.
    pub error_text: Vec<Slot>,
    /// The paths of all those.
    pub names: Vec<String>,
}

impl Health {
    pub fn slots(&self) -> impl Iterator<Item = Slot> {
        [self.online, self.state, self.age, self.error].into_iter().flatten().chain(self.error_text.iter().copied())
    }

    pub const ONLINE: u64 = 1;
    /// It answers, but refuses a request or sends a value that means nothing.
    pub const REFUSING: u64 = 2;
    pub const OFFLINE: u64 = 3;
}

/// The FINS addresses of the two ends. A node that is not given is asked for on TCP, and on UDP is the last number of
/// the IP address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Route {
    pub network: u8,
    pub node: Option<u8>,
    pub own_node: Option<u8>,
}

/// Equipment of which Stile is the client.
#[derive(Clone, Debug)]
pub struct Device {
    pub name: String,
    pub channel: Channel,
    pub unit: u8,
    pub route: Route,
    pub poll: Duration,
    pub timeout: Duration,
    /// How often a request is repeated before the device counts as lost.
    pub retries: u8,
    /// How often outputs are written even though they have not changed, in case the device has lost them.
    pub refresh: Duration,
    /// The least time between the end of one exchange and the next request.
    pub pause: Duration,
    /// How many addresses in a row that no point has a read may cross.
    pub max_gap: u32,
    /// The most registers in one request, if that is fewer than the protocol allows. It holds any single number.
    pub max_registers: Option<u32>,
    /// How many scans there can be from one poll to the next.
    pub scans_per_poll: usize,
    pub health: Health,
    pub inputs: Vec<Input>,
    /// No two overlap.
    pub outputs: Vec<Output>,
}

impl Device {
    /// Whether the two are one unit at one endpoint.
    pub(crate) fn is_unit_of(&self, other: &Self) -> bool {
        let address = |own: &Self| (own.channel.key(), own.unit, own.route.network, own.route.node);
        address(self) == address(other)
    }

    /// Whether they are the same table in two versions of a project.
    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.is_unit_of(other) && self.name == other.name
    }

    /// The slots that it feeds, and that its table in the last version did not feed in the same way.
    pub(crate) fn inputs_new_since(&self, old: Option<&Self>) -> Vec<Slot> {
        let before =
            old.iter().flat_map(|old| &old.inputs).map(|Input { point, .. }| (&point.name, (point.at, point.encoding)));
        let before: std::collections::HashMap<_, _> = before.collect();
        let points = self.inputs.iter().map(|input| &input.point);
        let points = points.filter(|point| before.get(&point.name) != Some(&(point.at, point.encoding)));
        let health = self.health.slots().filter(|_| old.is_none_or(|old| old.health.names != self.health.names));
        points.map(|point| point.slot).chain(health).collect()
    }

    pub fn is_broadcast(&self) -> bool {
        self.unit == 0 && self.channel.protocol.is_bus()
    }
}

#[derive(Clone, Debug)]
pub struct Mapping {
    pub point: Point,
    pub writable: bool,
    pub safe: Safe,
    /// The only unit that has it.
    pub unit: Option<u8>,
}

/// A listener through which others read and write variables.
#[derive(Clone, Debug)]
pub struct Server {
    pub channel: Channel,
    /// What it calls itself when a client asks.
    pub name: String,
    /// The Modbus units that it answers as. With none, it answers as any.
    pub units: Vec<u8>,
    /// Its FINS node.
    pub node: Option<u8>,
    /// No two of one unit overlap.
    pub map: Vec<Mapping>,
    /// Whether every address can be read, as in a PLC's own tables. One that nothing is mapped to reads as 0.
    pub whole_tables: bool,
    /// The only addresses that may connect.
    pub allow: Option<Vec<IpNet>>,
    pub max_clients: usize,
    pub idle_timeout: Duration,
    /// Whether a FINS client may stop and start the PLC.
    pub remote_control: bool,
}
