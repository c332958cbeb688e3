//! A Modbus TCP device, written from the protocol alone, that can be told to misbehave.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::time::Duration;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Behaviour {
    #[default]
    Good,
    Silent,
    /// Closes each connection without an answer.
    HangsUp,
    /// Hangs up on this many requests to turn coil 0 off.
    HangsUpOnSafe(u32),
    /// Answers with a register too few, and each one wrong.
    Short,
    /// Answers with wrong values, long after it was asked.
    Late,
    /// Closes the connection after each answer.
    OneAtATime,
    /// Carries out a write, and closes the connection without an answer.
    HangsUpAfterWrites,
}

#[derive(Default)]
pub struct State {
    pub behaviour: Behaviour,
    pub coils: [bool; 32],
    pub discrete: [bool; 32],
    pub input: [u16; 32],
    pub holding: [u16; 32],
    /// A holding register that can be neither read nor written.
    pub missing: Option<usize>,
    /// A coil that it refuses to have written by itself.
    pub stuck_coil: Option<usize>,
    /// A unit that never answers.
    pub dead_unit: Option<u8>,
    /// The unit, function, address and count of each request.
    pub requests: Vec<(u8, u8, usize, usize)>,
    /// The function of each write, and the coils and holding registers after it.
    pub written: Vec<(u8, [bool; 32], [u16; 32])>,
    pub connections: usize,
}

pub struct Device {
    pub port: u16,
    state: Arc<Mutex<State>>,
}

impl Device {
    pub fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let device = Self { port: listener.local_addr().unwrap().port(), state: Arc::default() };
        let state = Arc::downgrade(&device.state);
        std::thread::spawn(move || {
            for stream in listener.incoming().flatten() {
                let Some(alive) = state.upgrade() else { return };
                alive.lock().unwrap().connections += 1;
                let state = state.clone();
                std::thread::spawn(move || serve(stream, &state));
            }
        });
        device
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }
}

fn serve(mut stream: TcpStream, state: &Weak<Mutex<State>>) -> Option<()> {
    loop {
        let mut header = [0; 7];
        stream.read_exact(&mut header).ok()?;
        let mut request = vec![0; usize::from(header[5]) - 1];
        stream.read_exact(&mut request).ok()?;
        let behaviour = state.upgrade()?.lock().unwrap().behaviour;
        let is_dead = state.upgrade()?.lock().unwrap().dead_unit == Some(header[6]);
        let reply = match behaviour {
            _ if is_dead => {
                state.upgrade()?.lock().unwrap().requests.push((header[6], request[0], 0, 0));
                continue;
            }
            Behaviour::HangsUpOnSafe(left @ 1..) if request[..3] == [15, 0, 0] && request[6] & 1 == 0 => {
                state.upgrade()?.lock().unwrap().behaviour = Behaviour::HangsUpOnSafe(left - 1);
                return None;
            }
            Behaviour::Good | Behaviour::OneAtATime | Behaviour::HangsUpAfterWrites | Behaviour::HangsUpOnSafe(_) => {
                state.upgrade()?.lock().unwrap().answer(header[6], &request)
            }
            Behaviour::Silent => continue,
            Behaviour::HangsUp => return None,
            Behaviour::Short | Behaviour::Late => {
                let count = request[4].saturating_sub(u8::from(behaviour == Behaviour::Short)).min(100);
                std::thread::sleep(Duration::from_millis(if behaviour == Behaviour::Late { 1500 } else { 0 }));
                [vec![request[0], 2 * count], vec![0x66; 2 * usize::from(count)]].concat()
            }
        };
        if behaviour == Behaviour::HangsUpAfterWrites && request[0] > 4 {
            return None;
        }
        header[5] = reply.len() as u8 + 1;
        stream.write_all(&[&header, &reply[..]].concat()).ok()?;
        if behaviour == Behaviour::OneAtATime {
            return None;
        }
    }
}

impl State {
    fn answer(&mut self, unit: u8, request: &[u8]) -> Vec<u8> {
        let word = |at: usize| u16::from_be_bytes([request[at], request[at + 1]]);
        let (function, first) = (request[0], usize::from(word(1)));
        let count = if matches!(function, 5 | 6) { 1 } else { usize::from(word(3)) };
        let range = first..first + count;
        self.requests.push((unit, function, first, count));
        if range.end > 32
            || function == 5 && self.stuck_coil == Some(first)
            || matches!(function, 3 | 6 | 16) && self.missing.is_some_and(|missing| range.contains(&missing))
        {
            return vec![function | 0x80, 2];
        }
        let packed = |bits: &[bool]| {
            bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |all, &bit| all << 1 | u8::from(bit))).collect()
        };
        let spread = |registers: &[u16]| registers.iter().flat_map(|register| register.to_be_bytes()).collect();
        let data: Vec<u8> = match function {
            1 => packed(&self.coils[range]),
            2 => packed(&self.discrete[range]),
            3 => spread(&self.holding[range]),
            4 => spread(&self.input[range]),
            _ => {
                for (nth, at) in range.enumerate() {
                    match function {
                        5 => self.coils[at] = word(3) == 0xFF00,
                        6 => self.holding[at] = word(3),
                        15 => self.coils[at] = request[6 + nth / 8] >> (nth % 8) & 1 == 1,
                        _ => self.holding[at] = word(6 + 2 * nth),
                    }
                }
                self.written.push((function, self.coils, self.holding));
                return request[..5].to_vec();
            }
        };
        [vec![function, data.len() as u8], data].concat()
    }
}
