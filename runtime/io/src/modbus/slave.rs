//! The server on a serial line, or for its frames on a TCP connection.

use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::time::{sleep, timeout};

use super::framing::{Frame, Framing, trim};
use super::question::EXCEPTION;
use super::service::answer;
use crate::Serial;
use crate::server::{Service, Session};
use crate::stream::Stream;

const REOPEN_PAUSE: Duration = Duration::from_millis(250);

/// Answers on a port for ever. One that fails, as when its adapter is unplugged, is opened again.
pub(crate) async fn serve_port(mut port: Stream, serial: Serial, session: Session, service: Arc<Service>) {
    loop {
        if let Err(error) = serve_bus(port, session.clone(), service.clone()).await {
            service.tables().await.say(&format!("the port has failed ({error}), and is opened again when it can be"));
        }
        port = loop {
            sleep(REOPEN_PAUSE).await;
            if let Ok(port) = serial.open(&service.tables().await.server.channel.endpoint) {
                break Stream::new(port);
            }
        };
        service.tables().await.say("the port is open again");
    }
}

/// Answers the requests for its own units until the stream ends.
pub(crate) async fn serve_bus(mut stream: Stream, session: Session, service: Arc<Service>) -> io::Result<()> {
    let channel = service.tables().await.server.channel.clone();
    let framing = Framing::of(channel.protocol);
    let silence = channel.serial.filter(|_| framing == Framing::Rtu).map(Serial::silence);
    loop {
        let (unit, pdu) = next_request(&mut stream, framing, silence).await?;
        session.heard();
        let tables = service.tables().await;
        if unit == 0 && matches!(pdu[0], 5 | 6 | 15 | 16 | 22) {
            for own in tables.units() {
                answer(own, pdu.clone()).await;
            }
        } else if let Some(own) = tables.unit(unit).filter(|_| unit != 0 && pdu[0] < EXCEPTION) {
            let reply = answer(own, pdu).await;
            drop(tables);
            stream.send(&framing.encode(unit, &reply)).await?;
        }
    }
}

/// A request counts once the `silence` has followed it, which is also the least wait before its reply.
async fn next_request(stream: &mut Stream, framing: Framing, silence: Option<Duration>) -> io::Result<Frame> {
    let mut burst = 0;
    loop {
        let bytes = &mut stream.received;
        if let Some(frame) = framing.take_first(bytes).or_else(|| framing.take_last(bytes, burst)) {
            return Ok(frame);
        }
        trim(bytes);
        let before = bytes.len();
        stream.receive().await?;
        burst = stream.received.len() - before;
        while let Some(silence) = silence {
            trim(&mut stream.received);
            let before = stream.received.len();
            let Ok(received) = timeout(silence, stream.receive()).await else { break };
            received?;
            burst += stream.received.len() - before;
        }
    }
}
