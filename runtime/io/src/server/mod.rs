//! What every server does, whatever its protocol: it admits clients, and shows them the mapped variables.

mod listener;
mod tables;

use std::io;
use std::sync::Arc;

use stile_scan::SharedPort;
use tokio::net::{TcpListener, UdpSocket};

use crate::drivers::Context;
use crate::stream::Stream;
use crate::{Protocol, Serial, Server, fins, modbus};
pub(crate) use listener::{Clients, Session};
pub(crate) use tables::{Denial, Tables, Unit};

/// A server's endpoint, open but not served yet.
pub(crate) enum Opened {
    Tcp(TcpListener),
    Udp(UdpSocket),
    Port(Stream, Serial),
}

impl Opened {
    /// The answer also says where it listens.
    pub async fn new(server: &Server) -> io::Result<(Self, String)> {
        let endpoint = &server.channel.endpoint;
        if let Some(serial) = server.channel.serial {
            let port = serial.open(endpoint).map_err(io::Error::other)?;
            return Ok((Self::Port(Stream::new(port), serial), endpoint.clone()));
        }
        if server.channel.protocol == Protocol::FinsUdp {
            let socket = UdpSocket::bind(endpoint).await?;
            let place = socket.local_addr()?.to_string();
            return Ok((Self::Udp(socket), place));
        }
        let listener = TcpListener::bind(endpoint).await?;
        let place = listener.local_addr()?.to_string();
        Ok((Self::Tcp(listener), place))
    }

    pub async fn serve(self, server: Server, port: SharedPort, clients: Clients, context: Context) {
        let protocol = server.channel.protocol;
        let tables = Arc::new(Tables::new(server, port, context));
        match (self, protocol) {
            (Self::Port(port, serial), _) => modbus::serve_port(port, serial, clients.unconnected, tables).await,
            (Self::Udp(socket), _) => fins::serve_udp(socket, tables, clients).await,
            (Self::Tcp(listener), Protocol::FinsTcp) => fins::serve_tcp(listener, tables, clients).await,
            (Self::Tcp(listener), Protocol::ModbusTcp) => clients.admit(listener, tables, modbus::serve_tcp, &[]).await,
            (Self::Tcp(listener), _) => clients.admit(listener, tables, modbus::serve_bus, &[]).await,
        }
    }
}

/// At most so many characters of a text, with `?` for each that is not ASCII.
pub(crate) fn ascii(text: &str, most: usize) -> Vec<u8> {
    text.chars().take(most).map(|c| if c.is_ascii() { c as u8 } else { b'?' }).collect()
}
