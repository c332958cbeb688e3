//! A TCP connection or a serial port, with the bytes that have come and are not used yet.

use std::io;
use std::sync::Arc;

use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use crate::Device;
use crate::client::Problem;

/// Bytes on their way to or from a device.
#[derive(Clone, Copy)]
pub enum Traffic<'a> {
    Sent(&'a [u8]),
    Received(&'a [u8]),
}

type Show = dyn Fn(Traffic<'_>) + Send + Sync;

/// Whoever wants to see the traffic.
#[derive(Clone, Default)]
pub(crate) struct Tap(pub Option<Arc<Show>>);

impl Tap {
    pub fn show(&self, traffic: Traffic<'_>) {
        self.0.iter().for_each(|show| show(traffic));
    }
}

pub(crate) trait Bytes: AsyncRead + AsyncWrite + Unpin + Send + Sync {}

impl<T: AsyncRead + AsyncWrite + Unpin + Send + Sync> Bytes for T {}

pub(crate) struct Stream {
    bytes: Box<dyn Bytes>,
    pub received: Vec<u8>,
    tap: Tap,
}

impl Stream {
    const READ_BYTES: usize = 2048;

    pub fn new(bytes: impl Bytes + 'static) -> Self {
        Self { bytes: Box::new(bytes), received: Vec::new(), tap: Tap::default() }
    }

    pub async fn to(device: &Device, tap: &Tap) -> Result<Self, Problem> {
        let endpoint = &device.channel.endpoint;
        let stream = match device.channel.serial {
            Some(serial) => serial.open(endpoint).map(Self::new),
            None => match timeout(device.timeout, connect(endpoint)).await {
                Ok(Ok(stream)) => Ok(Self::new(stream)),
                Ok(Err(error)) => Err(unreachable(endpoint, &error)),
                Err(_) => Err(format!("no connection to {endpoint} within {:?}", device.timeout)),
            },
        };
        stream.map(|stream| Self { tap: tap.clone(), ..stream }).map_err(Problem::unreachable)
    }

    pub async fn send(&mut self, frame: &[u8]) -> io::Result<()> {
        self.tap.show(Traffic::Sent(frame));
        self.bytes.write_all(frame).await
    }

    /// Waits for more bytes. The end of the stream is an error. Nothing is lost if the wait is given up.
    pub async fn receive(&mut self) -> io::Result<()> {
        let before = self.received.len();
        self.received.reserve(Self::READ_BYTES);
        if self.bytes.read_buf(&mut self.received).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.tap.show(Traffic::Received(&self.received[before..]));
        // A serial port that babbles must leave the other drivers their turns.
        tokio::task::consume_budget().await;
        Ok(())
    }

    /// Whether the other end is known to have closed it.
    pub async fn has_ended(&mut self) -> bool {
        matches!(timeout(std::time::Duration::ZERO, self.receive()).await, Ok(Err(_)))
    }

    /// Waits until `count` bytes have come in all.
    pub async fn receive_up_to(&mut self, count: usize) -> io::Result<()> {
        while self.received.len() < count {
            self.receive().await?;
        }
        Ok(())
    }
}

async fn connect(endpoint: &str) -> io::Result<TcpStream> {
    let stream = TcpStream::connect(endpoint).await?;
    // With nothing listening on a port of this machine, the kernel may pick that very port for our end.
    if stream.local_addr()? == stream.peer_addr()? {
        return Err(io::ErrorKind::ConnectionRefused.into());
    }
    stream.set_nodelay(true).map(|()| stream)
}

pub(crate) fn unreachable(endpoint: &str, error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::ConnectionRefused => format!("nothing listens at {endpoint}"),
        _ => format!("can't connect to {endpoint}: {error}"),
    }
}
