//! Modbus TCP: a header with a transaction's number, a length and a unit, and then a function code with its data.

use std::io;
use std::sync::Arc;

use tokio::time::timeout;
use tokio_modbus::ExceptionCode;

use super::question::Question;
use super::service::{answer, exception};
use super::word;
use crate::Device;
use crate::client::Problem;
use crate::server::{Service, Session};
use crate::stream::{Stream, Tap};

const HEADER_BYTES: usize = 7;
/// A little over the limit of 260 is still a request, which gets an exception for its quantity.
const MOST_FRAME_BYTES: usize = 268;

fn frame(transaction: u16, unit: u8, pdu: &[u8]) -> Vec<u8> {
    [&transaction.to_be_bytes()[..], &[0, 0], &(pdu.len() as u16 + 1).to_be_bytes(), &[unit], pdu].concat()
}

/// The next frame's transaction, unit, and function code with its data. What is not Modbus TCP at all is an error.
async fn next(stream: &mut Stream) -> io::Result<(u16, u8, Vec<u8>)> {
    stream.receive_up_to(HEADER_BYTES).await?;
    let [transaction, protocol, length] = [0, 2, 4].map(|at| word(&stream.received, at).unwrap_or(0));
    let (unit, end) = (stream.received[HEADER_BYTES - 1], HEADER_BYTES - 1 + usize::from(length));
    if protocol != 0 || !(HEADER_BYTES + 1..=MOST_FRAME_BYTES).contains(&end) {
        return Err(io::ErrorKind::InvalidData.into());
    }
    stream.receive_up_to(end).await?;
    Ok((transaction, unit, stream.received.drain(..end).skip(HEADER_BYTES).collect()))
}

/// A client's connection. It is kept only after a clean exchange, so nothing is left on it of any other.
#[derive(Default)]
pub(crate) struct Connection {
    stream: Option<Stream>,
    transaction: u16,
}

impl Connection {
    pub fn stream(&mut self) -> Option<&mut Stream> {
        self.stream.as_mut()
    }

    pub fn close(&mut self) {
        self.stream = None;
    }

    pub async fn ask(&mut self, device: &Device, question: &Question, tap: &Tap) -> Result<Vec<u8>, Problem> {
        let mut stream = match self.stream.take() {
            Some(stream) => stream,
            None => Stream::to(device, tap).await?,
        };
        self.transaction = self.transaction.wrapping_add(1);
        let exchange = async {
            stream.send(&frame(self.transaction, device.unit, &question.0)).await?;
            loop {
                let reply = next(&mut stream).await?;
                // An earlier reply may come twice.
                if !(1..=8).contains(&self.transaction.wrapping_sub(reply.0)) {
                    return Ok(reply);
                }
            }
        };
        let (transaction, unit, pdu) = Problem::of_exchange(timeout(device.timeout, exchange).await, device)?;
        // Anything else after it may be the rest of a frame that filled out a short one.
        let is_alone = stream.received.iter().zip(frame(transaction, unit, &pdu)).all(|(&next, own)| next == own);
        if (transaction, unit) != (self.transaction, device.unit) || !question.is_answered_by(&pdu) || !is_alone {
            return Err(Problem::garbled());
        }
        self.stream = Some(stream);
        Ok(pdu)
    }
}

/// Answers a client until it leaves, or sends what is not Modbus TCP.
pub(crate) async fn serve_tcp(mut stream: Stream, session: Session, service: Arc<Service>) -> io::Result<()> {
    service.started().await;
    loop {
        let (transaction, unit, pdu) = next(&mut stream).await?;
        session.heard();
        let tables = service.tables().await;
        // On TCP, these two mean whatever is at the other end.
        let reply = match tables.unit(unit).or_else(|| matches!(unit, 0 | 255).then(|| tables.first_unit())) {
            Some(own) => answer(own, pdu).await,
            None => exception(pdu[0], ExceptionCode::GatewayTargetDevice),
        };
        drop(tables);
        stream.send(&frame(transaction, unit, &reply)).await?;
    }
}
