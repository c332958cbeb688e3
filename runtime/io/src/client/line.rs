//! The way to one endpoint, which its devices use in turn. It connects when it needs to.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use tokio::sync::{Mutex, OwnedMutexGuard};
use tokio::time::{Instant, sleep_until};

use super::{Failure, Problem};
use crate::fins::{self, Command};
use crate::modbus::{self, Question};
use crate::stream::{Stream, Tap};
use crate::{Address, Device, Protocol};

/// A request, in no protocol yet.
#[derive(Clone, Copy)]
pub(super) enum Ask<'a> {
    Read(Address, u16),
    /// Single words from anywhere. Only FINS has this.
    ReadSeveral(&'a [Address]),
    /// With `several`, Modbus uses function 15 or 16 even for one cell. FINS writes bits if the address has one.
    Write {
        to: Address,
        cells: &'a [u16],
        several: bool,
    },
    /// The bits of a register that are in the mask. Only Modbus has this.
    WriteBits {
        to: Address,
        mask: u16,
        bits: u16,
    },
}

enum Wire {
    Tcp(modbus::Connection),
    Bus(Box<modbus::Master>),
    Fins(fins::Client),
}

impl Wire {
    fn stream(&mut self) -> Option<&mut Stream> {
        match self {
            Self::Tcp(connection) => connection.stream(),
            Self::Bus(master) => master.stream(),
            Self::Fins(client) => client.stream(),
        }
    }

    fn close(&mut self) {
        match self {
            Self::Tcp(connection) => connection.close(),
            Self::Bus(master) => master.close(),
            Self::Fins(client) => client.close(),
        }
    }
}

pub(super) struct Link {
    wire: Wire,
    tap: Tap,
    /// When the last exchange ended.
    ended: Option<Instant>,
    /// How often it has been opened.
    pub openings: u32,
}

#[derive(Clone)]
pub(crate) struct Line {
    link: Arc<Mutex<Link>>,
    /// The queue of the devices that are lost, so that only one of them at a time holds up the others.
    retrying: Arc<Mutex<()>>,
    answering: Arc<AtomicUsize>,
}

/// The sole use of a line.
pub(super) type Turn = OwnedMutexGuard<Link>;

impl Line {
    pub fn new(protocol: Protocol, tap: Tap) -> Self {
        let wire = match protocol {
            Protocol::ModbusTcp => Wire::Tcp(modbus::Connection::default()),
            Protocol::FinsTcp | Protocol::FinsUdp => Wire::Fins(fins::Client::default()),
            _ => Wire::Bus(Box::new(modbus::Master::new(protocol))),
        };
        let link = Arc::new(Mutex::new(Link { wire, tap, ended: None, openings: 0 }));
        Self { link, retrying: Arc::default(), answering: Arc::default() }
    }

    pub(super) async fn turn(&self) -> Turn {
        self.link.clone().lock_owned().await
    }

    /// Waits until no other lost device is being tried, or is resting after a try.
    pub(super) async fn permit_to_retry(&self) -> OwnedMutexGuard<()> {
        self.retrying.clone().lock_owned().await
    }

    /// Notes that one of its devices has begun, or ceased, to answer.
    pub(super) fn count(&self, answers: bool) {
        if answers {
            self.answering.fetch_add(1, Ordering::Relaxed)
        } else {
            self.answering.fetch_sub(1, Ordering::Relaxed)
        };
    }

    pub(super) fn any_answers(&self) -> bool {
        self.answering.load(Ordering::Relaxed) > 0
    }
}

impl Link {
    /// The registers that were read, or as many bits as 0 and 1.
    ///
    /// Many devices close a connection that has been idle, and that is no loss of the device. So the request is sent
    /// again on a new one, unless it `is_command`: the device may have closed it after carrying that out.
    pub async fn ask(&mut self, device: &Device, ask: Ask<'_>, is_command: bool) -> Result<Vec<u16>, Failure> {
        if is_command
            && let Some(stream) = self.wire.stream()
            && stream.has_ended().await
        {
            self.wire.close();
        }
        let was_open = self.wire.stream().is_some();
        let is_opened = !was_open && device.channel.protocol != Protocol::FinsUdp;
        self.openings = self.openings.wrapping_add(is_opened.into());
        match self.ask_once(device, ask).await {
            Err(Failure::Lost(Problem { code: Problem::CLOSED, .. })) if was_open && !is_command => {
                self.openings = self.openings.wrapping_add(1);
                self.ask_once(device, ask).await
            }
            outcome => outcome,
        }
    }

    async fn ask_once(&mut self, device: &Device, ask: Ask<'_>) -> Result<Vec<u16>, Failure> {
        let question = match (ask, device.channel.protocol.is_fins()) {
            (Ask::Read(from, count), true) => return self.words(device, &Command::read(from, count)).await,
            (Ask::Write { to, cells, .. }, true) => return self.words(device, &Command::write(to, cells)).await,
            (Ask::ReadSeveral(words), _) => return self.words(device, &Command::read_several(words)).await,
            (Ask::Read(from, count), false) => Question::read(from, count),
            (Ask::Write { to, cells, several }, false) => Question::write(to, cells, several),
            (Ask::WriteBits { to, mask, bits }, _) => Question::write_bits(to, mask, bits),
        };
        self.modbus(device, &question).await?.map_or(Ok(Vec::new()), |answer| question.cells(answer))
    }

    async fn words(&mut self, device: &Device, command: &Command) -> Result<Vec<u16>, Failure> {
        command.cells(&self.fins(device, command).await?)
    }

    /// A broadcast has no answer.
    pub async fn modbus(&mut self, device: &Device, question: &Question) -> Result<Option<Vec<u8>>, Failure> {
        self.pause(device).await;
        let answer = match &mut self.wire {
            Wire::Tcp(connection) => connection.ask(device, question, &self.tap).await.map(Some).map_err(Failure::Lost),
            Wire::Bus(master) => master.ask(device, question, &self.tap).await,
            Wire::Fins(_) => Err(Problem::garbled().into()),
        };
        self.ended = Some(Instant::now());
        answer
    }

    pub async fn fins(&mut self, device: &Device, command: &Command) -> Result<Vec<u8>, Problem> {
        self.pause(device).await;
        let Wire::Fins(client) = &mut self.wire else { return Err(Problem::garbled()) };
        let reply = client.ask(device, command, &self.tap).await;
        self.ended = Some(Instant::now());
        reply
    }

    async fn pause(&self, device: &Device) {
        if let Some(ended) = self.ended.filter(|_| !device.pause.is_zero()) {
            sleep_until(ended + device.pause).await;
        }
    }
}
