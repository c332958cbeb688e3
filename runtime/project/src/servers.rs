//! The `[[server]]` tables.

use std::collections::BTreeMap;
use std::net::IpAddr;
use std::time::Duration;

use ipnet::IpNet;
use stile_io::{Address, Device, Encoding, Format, Mapping, Point, Protocol, Safe, Server, Table};
use stile_ir::{Slot, Variable};
use stile_syntax::Code;
use stile_syntax::literal::{self, Area};
use toml::Value;

use crate::channels::Written;
use crate::devices::Fed;
use crate::points::Occupied;
use crate::reader::Reader;
use crate::settings::{self, Text};

/// The holding register of `%MW0`, in a server with no map.
const FIRST_MEMORY_WORD: u32 = 1024;
const DEFAULT_IDLE_TIMEOUT: Duration = Duration::from_secs(300);
/// Many more could use up the descriptors that the devices need.
const MODBUS_CLIENTS: u16 = 128;
/// As many as an Omron PLC takes.
const FINS_CLIENTS: u16 = 16;

/// The addresses that each unit has taken so far. A server that answers as any unit has just one entry.
type Units = BTreeMap<Option<u8>, Occupied>;

impl Reader<'_> {
    pub fn server(&mut self, server: &settings::Server, name: &str, devices: &[Device], fed: &Fed) -> Option<Server> {
        let protocol = self.protocol(&server.protocol);
        let (endpoint, serial, rs485) = (server.endpoint.as_ref(), server.serial.as_ref(), server.rs485.as_ref());
        let channel = self.channel(protocol, &Written { protocol: &server.protocol, endpoint, serial, rs485 });
        self.refuse_foreign_keys(server, protocol, channel.as_ref().is_some_and(|channel| channel.serial.is_some()));
        let (units, writable) = (self.units(server, protocol), server.writable.unwrap_or(false));
        let mut occupied: Units = units.iter().map(|&unit| (Some(unit), Occupied::default())).collect();
        if units.is_empty() {
            occupied.insert(None, Occupied::default());
        }
        let map = match &server.map {
            None if protocol.is_fins() => {
                let advice = "add a `map`, such as `map = [{ var = \"Speed\", at = \"D100\" }]`";
                self.fail(
                    Code::BadSetting,
                    &server.protocol,
                    "a FINS server has nothing to show without a map",
                    advice,
                )?
            }
            None => self.located_map(writable, devices, fed),
            Some(entries) => self.entries(entries, |reader, entry| {
                reader.mappings(protocol, entry, writable, &mut occupied, devices, fed)
            }),
        };
        let usual_clients = if protocol.is_fins() { FINS_CLIENTS } else { MODBUS_CLIENTS };
        Some(Server {
            name: name.to_owned(),
            units,
            node: self.within(server.node.as_ref(), 1..=254),
            map,
            whole_tables: server.map.is_none() || protocol.is_fins(),
            allow: server
                .allow
                .as_ref()
                .map(|all| all.get_ref().iter().filter_map(|text| self.network(text)).collect()),
            max_clients: self.within(server.max_clients.as_ref(), 1..=512).unwrap_or(usual_clients).into(),
            idle_timeout: self.duration(server.idle_timeout.as_ref(), Duration::from_millis(100), DEFAULT_IDLE_TIMEOUT),
            remote_control: server.remote_control.as_ref().is_some_and(|on| *on.get_ref()),
            channel: channel?,
        })
    }

    fn refuse_foreign_keys(&mut self, server: &settings::Server, protocol: Protocol, is_serial: bool) {
        let subject = &format!("a {protocol} server");
        if protocol.is_fins() {
            self.refuse(server.unit.as_ref(), "unit", subject);
        } else {
            self.refuse(server.remote_control.as_ref(), "remote_control", subject);
        }
        if protocol != Protocol::FinsTcp {
            self.refuse(server.node.as_ref(), "node", subject);
        }
        if is_serial {
            self.refuse(server.allow.as_ref(), "allow", subject);
        }
        if is_serial || protocol == Protocol::FinsUdp {
            self.refuse(server.max_clients.as_ref(), "max_clients", subject);
            self.refuse(server.idle_timeout.as_ref(), "idle_timeout", subject);
        }
    }

    /// The units that it says, or else those that its points do. On a shared line it must have one.
    fn units(&mut self, server: &settings::Server, protocol: Protocol) -> Vec<u8> {
        let of_points = server.map.iter().flatten().filter_map(|entry| Some(*entry.unit.as_ref()?.get_ref()));
        let mut units: Vec<u8> = match server.unit.as_ref() {
            _ if protocol.is_fins() => return Vec::new(),
            None => of_points.filter(|&unit| unit != 0).collect(),
            Some(written) => {
                let number = |value: &Value| u8::try_from(value.as_integer()?).ok().filter(|&unit| unit != 0);
                let all = written.get_ref().as_array().map_or(std::slice::from_ref(written.get_ref()), |all| all);
                let advice = "write a number from 1 to 255, or a list such as [1, 2]";
                (all.iter().map(number).collect::<Option<Vec<u8>>>().filter(|all| !all.is_empty()))
                    .or_else(|| self.fail(Code::BadSetting, written, "this is not a server's unit", advice))
                    .unwrap_or_default()
            }
        };
        let mut seen = [false; 256];
        units.retain(|&unit| !std::mem::replace(&mut seen[usize::from(unit)], true));
        if units.is_empty() && protocol.is_bus() { vec![1] } else { units }
    }

    fn network(&mut self, text: &Text) -> Option<IpNet> {
        let written = text.get_ref().trim();
        written.parse().ok().or_else(|| written.parse::<IpAddr>().ok().map(IpNet::from)).or_else(|| {
            let advice = "write an address such as `192.168.1.20`, or a network such as `192.168.1.0/24`";
            self.fail(Code::BadSetting, text, format!("`{text}` is not an IP address"), advice)
        })
    }

    fn mappings(
        &mut self,
        protocol: Protocol,
        entry: &settings::Point,
        all_writable: bool,
        occupied: &mut Units,
        devices: &[Device],
        fed: &Fed,
    ) -> Option<Vec<Mapping>> {
        let points = self.points(protocol, entry, "map", &["writable", "safe", "unit"])?;
        let unit = entry.unit.as_ref().map(|unit| *unit.get_ref());
        if let Some(written) = entry.unit.as_ref().filter(|_| !occupied.contains_key(&unit)) {
            let advice = if protocol.is_fins() { "remove `unit`" } else { "use one of the server's units, from 1 up" };
            return self.fail(Code::BadPoint, written, format!("this server has no unit {written}"), advice);
        }
        let first = points.first()?;
        let mut own = occupied.iter_mut().filter(|(own, _)| unit.is_none() || **own == unit);
        own.try_for_each(|(_, occupied)| self.occupy(occupied, entry, &points))?;
        let asked = entry.writable.as_ref().map(|writable| *writable.get_ref());
        if asked == Some(true) {
            self.require_writable_table(entry, first.point.at)?;
            self.require_changeable(&entry.var, &first.variable)?;
            points.iter().try_for_each(|placed| self.require_unfed(&entry.var, placed.point.slot, fed))?;
        }
        let stated = match &entry.safe {
            Some(written) => Some(self.safe(written, first)?),
            None => None,
        };
        let mappings = points.into_iter().map(|placed| Mapping {
            writable: asked.unwrap_or(
                all_writable && placed.point.at.is_writable() && can_write(&placed.variable, placed.point.slot, fed),
            ),
            safe: stated.unwrap_or_else(|| implied_safe(&placed.variable, placed.point.slot, devices)),
            point: placed.point,
            unit,
        });
        Some(mappings.collect())
    }

    /// The map of a server that has none: the located variables, where OpenPLC shows them.
    fn located_map(&self, writable: bool, devices: &[Device], fed: &Fed) -> Vec<Mapping> {
        let mapping = |(address, variable): (&literal::Address, &Variable)| {
            let (table, number) = match (address.area, address.bits, &address.path[..]) {
                (Area::Input, 1, &[byte, bit @ 0..8]) => (Table::Discrete, byte.checked_mul(8)? + bit),
                (Area::Output, 1, &[byte, bit @ 0..8]) => (Table::Coil, byte.checked_mul(8)? + bit),
                (Area::Input, 16, &[word]) => (Table::Input, word),
                (Area::Output, 16, &[word @ 0..FIRST_MEMORY_WORD]) => (Table::Holding, word),
                (Area::Memory, 16, &[word]) => (Table::Holding, word.checked_add(FIRST_MEMORY_WORD)?),
                _ => return None,
            };
            let (slot, ty) = variable.value()?;
            let encoding = Encoding::plain(if table.holds_bits() { Format::Bit } else { Format::of(slot.scalar) });
            let point = Point {
                name: variable.path.clone(),
                slot,
                ty: ty.clone(),
                text: None,
                is_packed: false,
                at: Address { table, number: number.try_into().ok()?, bit: None },
                encoding,
            };
            Some(Mapping {
                point,
                unit: None,
                writable: writable && can_write(variable, slot, fed),
                safe: implied_safe(variable, slot, devices),
            })
        };
        self.program.symbols().located().filter_map(mapping).collect()
    }
}

fn can_write(variable: &Variable, slot: Slot, fed: &Fed) -> bool {
    !variable.constant && !fed.contains_key(&slot.offset)
}

/// What a variable shows outside RUN if nothing says: a `%Q` takes the safe value that its device gets, or else zero.
pub(crate) fn implied_safe(variable: &Variable, slot: Slot, devices: &[Device]) -> Safe {
    match variable.address.as_ref().is_some_and(|address| address.area == Area::Output) {
        true => safe_on_device(slot, devices).unwrap_or(Safe::Value(0)),
        false => Safe::Hold,
    }
}

fn safe_on_device(slot: Slot, devices: &[Device]) -> Option<Safe> {
    devices
        .iter()
        .flat_map(|device| &device.outputs)
        .find(|output| output.point.slot.offset == slot.offset)
        .map(|output| output.safe)
}
