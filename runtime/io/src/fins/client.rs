//! The client's side of a TCP connection or a UDP socket.
//!
//! Only a number of eight bits ties a reply to its command. So a link is kept only after a clean exchange, and a UDP
//! socket only until those numbers run out: a reply that is late, or comes twice, then finds its port closed.

use std::io;
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr};

use tokio::net::{UdpSocket, lookup_host};
use tokio::time::timeout;

use super::command::Command;
use super::frame::{Envelope, Frame, MOST_FRAME_BYTES};
use super::node_of;
use crate::client::Problem;
use crate::stream::{Stream, Tap, Traffic, unreachable};
use crate::{Device, Protocol};

enum Carrier {
    Tcp(Stream),
    Udp(UdpSocket),
}

struct Link {
    carrier: Carrier,
    own_node: u8,
    /// That of the other end of the link.
    node: u8,
}

#[derive(Default)]
pub(crate) struct Client {
    link: Option<Link>,
    sid: u8,
}

impl Client {
    pub fn stream(&mut self) -> Option<&mut Stream> {
        match &mut self.link.as_mut()?.carrier {
            Carrier::Tcp(stream) => Some(stream),
            Carrier::Udp(_) => None,
        }
    }

    pub fn close(&mut self) {
        self.link = None;
    }

    /// The reply's end code and data.
    pub async fn ask(&mut self, device: &Device, command: &Command, tap: &Tap) -> Result<Vec<u8>, Problem> {
        self.sid = self.sid.wrapping_add(1);
        let mut link = match self.link.take() {
            Some(link) if self.sid != 0 || matches!(link.carrier, Carrier::Tcp(_)) => link,
            // The old socket stays until here, so that the new one has another port.
            _ if device.channel.protocol == Protocol::FinsUdp => Link::udp(device).await?,
            _ => Link::tcp(device, tap).await?,
        };
        let route = device.route;
        let sent = Frame {
            is_reply: false,
            wants_reply: true,
            to: [route.network, route.node.unwrap_or(link.node), device.unit],
            from: [0, link.own_node, 0],
            sid: self.sid,
            command: command.code,
            body: &command.parameters,
        };
        let exchange = async {
            link.send(&sent.bytes(), tap).await?;
            loop {
                let bytes = link.receive(tap).await?;
                let reply = Frame::parse(&bytes).filter(|reply| reply.is_reply).ok_or(io::ErrorKind::InvalidData)?;
                if reply.sid != sent.sid {
                    continue;
                }
                // Node 0 stands for the PLC itself, which then gives its real number.
                let is_ours = reply.to[1] == sent.from[1] && (reply.from[1] == sent.to[1] || sent.to[1] == 0);
                let fits = is_ours && reply.command == sent.command && command.is_answered_by(reply.body);
                return if fits { Ok(reply.body.to_vec()) } else { Err(io::ErrorKind::InvalidData.into()) };
            }
        };
        let body = Problem::of_exchange(timeout(device.timeout, exchange).await, device)?;
        self.link = Some(link);
        Ok(body)
    }
}

impl Link {
    async fn tcp(device: &Device, tap: &Tap) -> Result<Self, Problem> {
        let mut stream = Stream::to(device, tap).await?;
        let hello = Envelope::bytes(Envelope::HELLO, 0, &[0, 0, 0, device.route.own_node.unwrap_or(0)]);
        let handshake = async {
            stream.send(&hello).await?;
            Envelope::next(&mut stream).await?.map_err(|_| io::ErrorKind::InvalidData.into())
        };
        let welcome = Problem::of_exchange(timeout(device.timeout, handshake).await, device)?;
        let reason = match (welcome.error, welcome.kind, &welcome.contents[..]) {
            (0, Envelope::WELCOME, &[0, 0, 0, own_node, 0, 0, 0, node]) => {
                return Ok(Self { carrier: Carrier::Tcp(stream), own_node, node });
            }
            (0, ..) => return Err(Problem::garbled()),
            (Envelope::NO_CONNECTION_FREE, ..) => "all its connections are in use",
            (Envelope::ALREADY_CONNECTED | Envelope::NODE_IN_USE, ..) => "the node in `own_node` is in use",
            (Envelope::NODE_OUT_OF_RANGE, ..) => "the node in `own_node` is out of its range",
            (Envelope::NO_NODE_FREE, ..) => "it has no node left to give",
            _ => "it did not accept the handshake",
        };
        Err(Problem::unreachable(format!("{reason} (FINS/TCP error {:02X})", welcome.error)))
    }

    async fn udp(device: &Device) -> Result<Self, Problem> {
        let endpoint = &device.channel.endpoint;
        let open = async {
            let peer = lookup_host(endpoint).await?.min_by_key(SocketAddr::is_ipv6).ok_or(io::ErrorKind::NotFound)?;
            let own: SocketAddr = match peer {
                _ if peer.ip().is_loopback() => (peer.ip(), 0).into(),
                SocketAddr::V4(_) => (Ipv4Addr::UNSPECIFIED, 0).into(),
                SocketAddr::V6(_) => (Ipv6Addr::UNSPECIFIED, 0).into(),
            };
            let socket = UdpSocket::bind(own).await?;
            socket.connect(peer).await?;
            let own_node = device.route.own_node.unwrap_or(node_of(socket.local_addr()?.ip()));
            Ok(Self { carrier: Carrier::Udp(socket), own_node, node: node_of(peer.ip()) })
        };
        let opened = timeout(device.timeout, open).await.unwrap_or_else(|_| Err(io::ErrorKind::TimedOut.into()));
        opened.map_err(|error| Problem::unreachable(unreachable(endpoint, &error)))
    }

    async fn send(&mut self, frame: &[u8], tap: &Tap) -> io::Result<()> {
        match &mut self.carrier {
            Carrier::Tcp(stream) => stream.send(&Envelope::bytes(Envelope::FRAME, 0, frame)).await,
            Carrier::Udp(socket) => {
                tap.show(Traffic::Sent(frame));
                socket.send(frame).await.map(drop)
            }
        }
    }

    async fn receive(&mut self, tap: &Tap) -> io::Result<Vec<u8>> {
        match &mut self.carrier {
            Carrier::Tcp(stream) => loop {
                match Envelope::next(stream).await? {
                    Ok(Envelope { kind: Envelope::ALIVE, error: 0, .. }) => {}
                    // Anything but another envelope after it may be the rest of one that filled out a short one.
                    Ok(Envelope { kind: Envelope::FRAME, error: 0, contents })
                        if stream.received.iter().zip(b"FINS").all(|(next, own)| next == own) =>
                    {
                        return Ok(contents);
                    }
                    _ => return Err(io::ErrorKind::InvalidData.into()),
                }
            },
            Carrier::Udp(socket) => {
                let mut bytes = Vec::with_capacity(MOST_FRAME_BYTES + 1);
                socket.recv_buf(&mut bytes).await?;
                tap.show(Traffic::Received(&bytes));
                Ok(bytes)
            }
        }
    }
}
