//! All of a project's drivers, from start to stop.

use std::collections::HashMap;
use std::sync::Arc;

use stile_scan::{ProcessImage, State, Status};
use tokio::sync::watch;
use tokio::task::JoinHandle;

use crate::client::{Line, Poller};
use crate::server::{Clients, Opened};
use crate::stream::Tap;
use crate::{Device, Protocol, Server};

/// How long the servers stay up at exit, so that a client that is polling reads the safe values.
const LINGER: std::time::Duration = std::time::Duration::from_millis(300);

/// Takes a line for the operator's log. It must not wait.
pub type Log = Arc<dyn Fn(String) + Send + Sync>;

/// How things stand with a device.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Link {
    /// The first poll is not over yet.
    Unknown,
    Online,
    /// It refuses a request, or gives a value that means nothing. With what, in plain words.
    Refusing(String),
    /// With the reason, in plain words.
    Lost(String),
}

/// A server's endpoint could not be opened.
#[derive(Debug)]
pub struct CannotListen {
    /// Its index among the servers.
    pub server: usize,
    pub cause: std::io::Error,
}

/// What the drivers share with whoever runs the PLC.
#[derive(Clone)]
pub(crate) struct Context {
    pub status: Arc<Status>,
    /// Changes when the PLC's state does. It becomes true when the process is about to exit.
    pub exiting: watch::Receiver<bool>,
    pub log: Log,
}

impl Context {
    /// The PLC's state, or STOP once the process is about to exit.
    pub fn state(&self) -> State {
        if *self.exiting.borrow() { State::Stop } else { self.status.state() }
    }

    pub fn say(&self, device: &Device, news: &str) {
        (self.log)(format!("device {}: {news}", device.name));
    }
}

pub struct Drivers {
    exiting: watch::Sender<bool>,
    links: Vec<(String, watch::Receiver<Link>)>,
    pollers: Vec<JoinHandle<()>>,
    listening: Vec<(Protocol, String)>,
    clients: Vec<Clients>,
}

impl Drivers {
    /// Opens the servers and starts polling. `arena` has the variables' values before the first scan.
    pub async fn start(
        devices: &[Device],
        servers: &[Server],
        image: &mut ProcessImage,
        arena: &[u8],
        status: Arc<Status>,
        log: Log,
    ) -> Result<Self, CannotListen> {
        let mut listeners = Vec::new();
        for (index, server) in servers.iter().enumerate() {
            listeners.push(Opened::new(server).await.map_err(|cause| CannotListen { server: index, cause })?);
        }
        let (exiting, receiver) = watch::channel(false);
        let context = Context { status, exiting: receiver, log };
        let mut drivers =
            Self { exiting, links: Vec::new(), pollers: Vec::new(), listening: Vec::new(), clients: Vec::new() };
        for (server, (listener, place)) in servers.iter().zip(listeners) {
            let port = image.shared_port(server.map.iter().map(|mapping| mapping.point.slot), arena);
            let clients = Clients::default();
            tokio::spawn(listener.serve(server.clone(), port, clients.clone(), context.clone()));
            drivers.clients.push(clients);
            drivers.listening.push((server.channel.protocol, place));
        }
        let mut lines = HashMap::new();
        for device in devices {
            let line =
                lines.entry(device.channel.key()).or_insert_with(|| Line::new(device.channel.protocol, Tap::default()));
            let (link, watcher) = watch::channel(Link::Unknown);
            let poller = Poller::new(device.clone(), line.clone(), image, arena, link, context.clone());
            drivers.pollers.push(tokio::spawn(poller.run()));
            drivers.links.push((device.name.clone(), watcher));
        }
        Ok(drivers)
    }

    /// What each server speaks, and where it listens.
    pub fn listening(&self) -> &[(Protocol, String)] {
        &self.listening
    }

    /// Each device's name, and how things stand with it.
    pub fn links(&self) -> impl Iterator<Item = (&str, Link)> {
        self.links.iter().map(|(name, link)| (name.as_str(), link.borrow().clone()))
    }

    /// Waits until each device has answered once or failed to, so that the first scan need not guess at its inputs.
    pub async fn first_answers(&mut self) {
        for (_, link) in &mut self.links {
            // An error means that the poller is gone, and then there is nothing to wait for.
            let _ = link.wait_for(|link| *link != Link::Unknown).await;
        }
    }

    /// A function to call after the PLC's state has changed, so that the devices hear of it before their next poll.
    pub fn waker(&self) -> impl Fn() + Send + 'static {
        let exiting = self.exiting.clone();
        move || exiting.send_modify(|_| {})
    }

    /// Sends every device its safe values, and waits until each has taken them or has had its chances.
    pub async fn stop(self) {
        self.exiting.send_replace(true);
        let lingering = tokio::time::Instant::now() + LINGER;
        for poller in self.pollers {
            // A poller that has failed can't send anything more.
            let _ = poller.await;
        }
        if self.clients.iter().any(Clients::any) {
            tokio::time::sleep_until(lingering).await;
        }
    }
}
