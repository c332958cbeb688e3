//! The server's side of TCP, with its handshake, and of UDP.

use std::collections::HashSet;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tokio::net::{TcpListener, UdpSocket};

use super::frame::{Envelope, MOST_FRAME_BYTES};
use super::node_of;
use super::service::reply_to;
use crate::server::{Clients, Service, Session, locked};
use crate::stream::Stream;

pub(crate) async fn serve_udp(socket: UdpSocket, service: Arc<Service>, clients: Clients) {
    let mut bytes = vec![0; 2 * MOST_FRAME_BYTES];
    loop {
        let Ok((length, peer)) = socket.recv_from(&mut bytes).await else {
            tokio::time::sleep(Duration::from_millis(10)).await;
            continue;
        };
        let tables = service.tables().await;
        if clients.is_allowed(peer.ip(), &tables)
            && let Some(reply) = reply_to(&bytes[..length], &tables).await
        {
            drop(tables);
            clients.unconnected.heard();
            // If it is lost, the client asks again.
            let _ = socket.send_to(&reply, peer).await;
        }
    }
}

pub(crate) async fn serve_tcp(listener: TcpListener, service: Arc<Service>, clients: Clients) {
    let own =
        service.tables().await.server.node.unwrap_or(listener.local_addr().map_or(1, |address| node_of(address.ip())));
    let nodes = Nodes { own, taken: Arc::default() };
    let full = Envelope::bytes(Envelope::WELCOME, Envelope::NO_CONNECTION_FREE, &[0; 8]);
    clients
        .admit(listener, service, |stream, session, service| serve(stream, session, service, nodes.clone()), &full)
        .await;
}

async fn serve(mut stream: Stream, session: Session, service: Arc<Service>, nodes: Nodes) -> io::Result<()> {
    let mut lease = None;
    let (kind, error) = loop {
        let Envelope { kind, contents, .. } = match Envelope::next(&mut stream).await? {
            Ok(envelope) => envelope,
            Err(error) => break (Envelope::COMPLAINT, error),
        };
        session.heard();
        match (kind, <[u8; 4]>::try_from(&contents[..]), &lease) {
            (Envelope::HELLO, Ok(wanted), None) => match nodes.lease(u32::from_be_bytes(wanted)) {
                Ok(given) => {
                    let both = [0, 0, 0, given.node, 0, 0, 0, nodes.own];
                    lease = Some(given);
                    stream.send(&Envelope::bytes(Envelope::WELCOME, 0, &both)).await?;
                }
                Err(error) => break (Envelope::WELCOME, error),
            },
            (Envelope::FRAME, _, Some(_)) => {
                service.started().await;
                let reply = reply_to(&contents, &*service.tables().await).await;
                if let Some(reply) = reply {
                    stream.send(&Envelope::bytes(Envelope::FRAME, 0, &reply)).await?;
                }
            }
            (Envelope::ALIVE, ..) => {}
            _ => break (Envelope::COMPLAINT, Envelope::UNSUPPORTED),
        }
    };
    stream.send(&Envelope::bytes(kind, error, if kind == Envelope::WELCOME { &[0; 8] } else { &[] })).await
}

/// The server's node, and those of its clients.
#[derive(Clone)]
struct Nodes {
    own: u8,
    taken: Arc<Mutex<HashSet<u8>>>,
}

/// A client's node, for as long as it is connected.
struct Lease {
    node: u8,
    nodes: Nodes,
}

impl Nodes {
    /// For 0, any node. A PLC gives out 239 and those above it first.
    fn lease(&self, wanted: u32) -> Result<Lease, u32> {
        let mut taken = locked(&self.taken);
        let mut free = (239..=254).chain((1..239).rev()).filter(|node| *node != self.own && !taken.contains(node));
        let node = match u8::try_from(wanted) {
            Ok(0) => free.next().ok_or(Envelope::NO_NODE_FREE)?,
            Ok(node) if node == self.own => return Err(Envelope::NODE_IN_USE),
            Ok(node @ ..=254) => node,
            _ => return Err(Envelope::NODE_OUT_OF_RANGE),
        };
        if taken.insert(node) { Ok(Lease { node, nodes: self.clone() }) } else { Err(Envelope::ALREADY_CONNECTED) }
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        locked(&self.nodes.taken).remove(&self.node);
    }
}
