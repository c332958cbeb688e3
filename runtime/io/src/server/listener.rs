//! Who may connect to a server, how many at once, and for how long.

use std::collections::HashSet;
use std::io;
use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::Semaphore;
use tokio::task::JoinHandle;
use tokio::time::{Instant, sleep, sleep_until, timeout};

use super::{Service, Tables};
use crate::stream::Stream;

/// When the server is full, a client that has never spoken, or not for this long, makes way. It is probably what is left of a
/// panel that lost its power, and must not lock out an operator who wants to stop the plant.
const STALE: Duration = Duration::from_secs(10);
/// How many refusals the log is told of, one for each address and reason.
const MOST_TOLD: usize = 100;
/// How many clients at once are told that the server is full, and how long each may take to read that.
const PARTING: (usize, Duration) = (16, Duration::from_secs(1));

/// Whether a client has made a request, and when it last did that or else connected.
#[derive(Clone)]
pub(crate) struct Session(Arc<Mutex<(bool, Instant)>>);

impl Default for Session {
    fn default() -> Self {
        Self(Arc::new(Mutex::new((false, Instant::now()))))
    }
}

impl Session {
    pub fn heard(&self) {
        *locked(&self.0) = (true, Instant::now());
    }

    fn last(&self) -> Instant {
        locked(&self.0).1
    }

    async fn idle_for(&self, limit: Duration) {
        while self.last().elapsed() < limit {
            sleep_until(self.last() + limit).await;
        }
    }
}

pub(crate) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

type Client = (Session, JoinHandle<()>);

#[derive(Clone, Default)]
pub(crate) struct Clients {
    connected: Arc<Mutex<Vec<Client>>>,
    listening: Arc<Mutex<Option<JoinHandle<()>>>>,
    told: Arc<Mutex<HashSet<String>>>,
    /// All those that have no connection: on UDP, or on a serial line.
    pub unconnected: Session,
}

impl Clients {
    pub fn listen(&self, serve: impl Future<Output = ()> + Send + 'static) {
        *locked(&self.listening) = Some(tokio::spawn(serve));
    }

    /// Closes the endpoint and each connection.
    pub fn close(&self) {
        locked(&self.listening).take().into_iter().for_each(|task| task.abort());
        locked(&self.connected).drain(..).for_each(|(_, task)| task.abort());
    }

    /// Runs `serve` for each client that may connect, for ever. One for which there is no room is sent `parting`.
    pub async fn admit<F: Future<Output = io::Result<()>> + Send + 'static>(
        &self,
        listener: TcpListener,
        service: Arc<Service>,
        serve: impl Fn(Stream, Session, Arc<Service>) -> F,
        parting: &[u8],
    ) {
        let permits = Arc::new(Semaphore::new(PARTING.0));
        loop {
            // That is a client that left at once, or a lack of descriptors that will pass.
            let Ok((stream, peer)) = listener.accept().await else {
                sleep(Duration::from_millis(100)).await;
                continue;
            };
            let tables = service.tables().await;
            if !self.is_allowed(peer.ip(), &tables) || stream.set_nodelay(true).is_err() {
                continue;
            }
            if !self.make_room(tables.server.max_clients) {
                self.tell(&tables, peer.ip(), "the server has its `max_clients` already");
                if let (Ok(permit), false) = (permits.clone().try_acquire_owned(), parting.is_empty()) {
                    let parted = timeout(PARTING.1, part(stream, parting.to_vec()));
                    tokio::spawn(async move { drop((parted.await, permit)) });
                }
                continue;
            }
            let (session, limit) = (Session::default(), tables.server.idle_timeout);
            let (served, watched) = (serve(Stream::new(stream), session.clone(), service.clone()), session.clone());
            // However a client leaves, that is its own affair.
            let task = tokio::spawn(async move {
                tokio::select! {
                    _ = served => {}
                    () = watched.idle_for(limit) => {}
                }
            });
            locked(&self.connected).push((session, task));
        }
    }

    pub fn is_allowed(&self, address: IpAddr, tables: &Tables) -> bool {
        let address = address.to_canonical();
        let is_allowed = tables.server.allow.as_ref().is_none_or(|all| all.iter().any(|net| net.contains(&address)));
        if !is_allowed {
            self.tell(tables, address, "it is not in `allow`");
        }
        is_allowed
    }

    pub fn any(&self) -> bool {
        let (has_spoken, last) = *locked(&self.unconnected.0);
        has_spoken && last.elapsed() < STALE || locked(&self.connected).iter().any(|(_, task)| !task.is_finished())
    }

    fn make_room(&self, most: usize) -> bool {
        let mut connected = locked(&self.connected);
        connected.retain(|(_, task)| !task.is_finished());
        let oldest = connected.iter().map(|(session, _)| *locked(&session.0)).zip(0..).min();
        let is_stale = |&((has_spoken, last), _): &((bool, Instant), usize)| !has_spoken || last.elapsed() >= STALE;
        if let Some((_, nth)) = oldest.filter(is_stale).filter(|_| connected.len() >= most) {
            connected.swap_remove(nth).1.abort();
        }
        connected.len() < most
    }

    fn tell(&self, tables: &Tables, address: IpAddr, reason: &str) {
        let (news, mut told) = (format!("{address} is turned away: {reason}"), locked(&self.told));
        if told.len() < MOST_TOLD && told.insert(news.clone()) {
            tables.say(&news);
        }
    }
}

/// Closing with the client's own bytes unread would reset the connection, and lose the message.
async fn part(mut stream: TcpStream, message: Vec<u8>) -> io::Result<u64> {
    stream.write_all(&message).await?;
    stream.shutdown().await?;
    tokio::io::copy(&mut stream, &mut tokio::io::sink()).await
}
