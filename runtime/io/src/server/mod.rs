//! What every server does, whatever its protocol: it admits clients, and shows them the mapped variables.

mod listener;
mod tables;

use std::io;
use std::sync::Arc;

use stile_scan::State;
use tokio::net::{TcpListener, UdpSocket};
use tokio::sync::{OwnedRwLockWriteGuard, RwLock, RwLockReadGuard};

use crate::drivers::Context;
use crate::stream::Stream;
use crate::{Protocol, Serial, Server, fins, modbus};
pub(crate) use listener::{Clients, Session, locked};
pub(crate) use tables::{Denial, Tables, Unit};

/// A server, which outlasts the versions of the program.
pub(crate) struct Service {
    tables: Arc<RwLock<Tables>>,
    context: Context,
}

impl Service {
    pub fn new(tables: Tables) -> Self {
        Self { context: tables.context.clone(), tables: Arc::new(RwLock::new(tables)) }
    }

    /// Those of the running version. They must not be kept while a client is waited for.
    pub async fn tables(&self) -> RwLockReadGuard<'_, Tables> {
        self.tables.read().await
    }

    pub async fn hold(&self) -> OwnedRwLockWriteGuard<Tables> {
        self.tables.clone().write_owned().await
    }

    /// Waits for the first scan to end.
    pub async fn started(&self) {
        // An error means that the drivers are gone, and then there is nothing to wait for.
        let _ = self
            .context
            .phase
            .clone()
            .wait_for(|phase| phase.is_exiting || self.context.status.state() != State::Starting)
            .await;
    }
}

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

    pub async fn serve(self, protocol: Protocol, service: Arc<Service>, clients: Clients) {
        match (self, protocol) {
            (Self::Port(port, serial), _) => modbus::serve_port(port, serial, clients.unconnected, service).await,
            (Self::Udp(socket), _) => fins::serve_udp(socket, service, clients).await,
            (Self::Tcp(listener), Protocol::FinsTcp) => fins::serve_tcp(listener, service, clients).await,
            (Self::Tcp(listener), Protocol::ModbusTcp) => {
                clients.admit(listener, service, modbus::serve_tcp, &[]).await
            }
            (Self::Tcp(listener), _) => clients.admit(listener, service, modbus::serve_bus, &[]).await,
        }
    }
}

/// At most so many characters of a text, with `?` for each that is not ASCII.
pub(crate) fn ascii(text: &str, most: usize) -> Vec<u8> {
    text.chars().take(most).map(|c| if c.is_ascii() { c as u8 } else { b'?' }).collect()
}
