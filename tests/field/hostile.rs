//! What a server does about clients that it does not want, and about frames that make no sense.

use std::io::{Read, Write};
use std::net::UdpSocket;
use std::time::Duration;

use fastrand::Rng;

use super::fins::Bare;
use super::wire::{ascii, bytes, rtu};
use super::{channel, start};
use crate::support::{Client, Running, Scratch, eventually};

fn server(protocol: &str, more: &str) -> (Running, Scratch, u16) {
    let program =
        "PROGRAM Main VAR Fixed : INT := 77; Words : ARRAY[0..7] OF INT; Level : REAL; Bit : BOOL; END_VAR END_PROGRAM";
    let area = if protocol.starts_with("fins") { "D" } else { "holding:" };
    let map = format!(
        "writable = true\nmap = [{{ var = 'Words', at = '{area}0' }}, {{ var = 'Level', at = '{area}8' }}, {{ var = 'Bit', at = '{area}10.1' }},
        {{ var = 'Fixed', at = '{area}11', writable = false }}]"
    );
    let (plc, project) = start(program, &format!("[[server]]\n{}{more}\n{map}", channel(protocol, "0")));
    let port = plc.ports()[0];
    (plc, project, port)
}

fn is_closed(client: &mut Client) -> bool {
    client
        .0
        .read(&mut [0; 1])
        .map_or_else(|error| error.kind() == std::io::ErrorKind::ConnectionReset, |count| count == 0)
}

const READ_FIXED: &str = "80 00 02 000100 000200 55 0101 82 000B 00 0001";

fn udp_from(address: &str, port: u16) -> UdpSocket {
    let socket = UdpSocket::bind((address, 0)).unwrap();
    socket.connect(("127.0.0.1", port)).unwrap();
    socket.set_read_timeout(Some(Duration::from_secs(30))).unwrap();
    socket
}

#[test]
fn only_the_allowed_addresses_are_served() {
    let (plc, _project, port) = server("modbus-tcp", "allow = ['127.0.0.2', '127.0.1.0/24']");
    assert!((0..3).all(|_| is_closed(&mut Client::connect(port))));
    plc.wait_for("127.0.0.1 is turned away: it is not in `allow`");
    assert_eq!(plc.log().matches("turned away").count(), 1);
    let (_plc, _project, port) = server("modbus-tcp", "allow = ['127.0.0.0/30']");
    assert_eq!(Client::connect(port).holding(11, 1), [77]);

    let (_plc, _project, port) = server("fins-udp", "allow = ['127.0.0.2']");
    let (stranger, friend) = (udp_from("127.0.0.1", port), udp_from("127.0.0.2", port));
    assert!([&stranger, &friend].iter().all(|socket| socket.send(&bytes(READ_FIXED)).is_ok()));
    assert_eq!(friend.recv(&mut [0; 64]).unwrap(), 16);
    stranger.set_nonblocking(true).unwrap();
    assert!(stranger.recv(&mut [0; 64]).is_err());
}

#[test]
fn a_full_server_keeps_those_that_talk_and_drops_those_that_never_have() {
    let (plc, _project, port) = server("modbus-tcp", "max_clients = 2");
    let (mut first, mut silent) = (Client::connect(port), Client::connect(port));
    first.holding(11, 1);
    let mut second = Client::connect(port);
    second.holding(11, 1);
    assert!(is_closed(&mut silent) && is_closed(&mut Client::connect(port)));
    assert_eq!([first.holding(11, 1), second.holding(11, 1)], [[77], [77]]);
    plc.wait_for("`max_clients`");
}

#[test]
fn a_client_that_ends_no_request_is_closed() {
    for protocol in ["modbus-tcp", "modbus-rtu-over-tcp", "fins-tcp"] {
        let (_plc, _project, port) = server(protocol, "idle_timeout = '200ms'");
        let mut client = Client::connect(port);
        client.0.write_all(&[0, 1]).unwrap();
        assert!(is_closed(&mut client), "{protocol}");
    }
}

/// Bytes that are often nearly right.
fn parameters(random: &mut Rng, likely: &[u8]) -> Vec<u8> {
    let count = if random.u32(..50) == 0 { random.usize(..240) } else { random.usize(..14) };
    (0..count)
        .map(|_| if random.u32(..8) == 0 { random.u8(..) } else { likely[random.usize(..likely.len())] })
        .collect()
}

#[test]
fn no_frame_disturbs_a_fins_server() {
    let mut random = Rng::with_seed(1);
    let mut command = move || {
        let code =
            [[1, 1], [1, 2], [1, 3], [1, 4], [4, 1], [5, 1], [6, 1], [random.u8(..), random.u8(..)]][random.usize(..8)];
        let address = [
            [0x82, 0x02, 0xB1, 0x31, 0xAC][random.usize(..5)],
            0,
            random.u8(..12),
            random.u8(..17) / 8,
            0,
            random.u8(..4),
        ];
        [
            &code[..],
            &address[..if random.u32(..4) == 0 { random.usize(..6) } else { 6 }],
            &parameters(&mut random, &[0, 1, 0xFF]),
        ]
        .concat()
    };
    let (plc, _project, port) = server("fins-tcp", "");
    let mut client = Bare::connect(port, 0).0;
    let succeeded = (0..10_000).filter(|_| client.ask(&command()).starts_with(&[0, 0])).count();
    assert!(succeeded > 100 && !plc.log().contains("panicked"), "{succeeded}");

    let (plc, _project, port) = server("fins-udp", "");
    let socket = udp_from("127.0.0.1", port);
    for round in 0..2000 {
        let frame = [bytes("80 00 02 000100 000200 01"), command()].concat();
        socket.send(&frame[round % 3..(round % 40 + 2).min(frame.len())]).unwrap();
        socket.send(&bytes(READ_FIXED)).unwrap();
        let mut reply = [0; 4096];
        while socket.recv(&mut reply).map(|count| count != 16 || reply[9..16] != bytes("55 0101 0000 004D")).unwrap() {}
    }
    assert!(!plc.log().contains("panicked"));
}

#[test]
fn no_frame_disturbs_a_server_of_serial_frames() {
    for (protocol, frame) in [("modbus-rtu-over-tcp", rtu as fn(&[u8]) -> Vec<u8>), ("modbus-ascii", ascii)] {
        let program = "PROGRAM Main VAR Words : ARRAY[0..7] OF INT; Fixed : INT := 77; END_VAR END_PROGRAM";
        let map = "map = [{ var = 'Words', at = 'holding:0', writable = true }, { var = 'Fixed', at = 'input:0' }]";
        let (plc, _project) = start(program, &format!("[[server]]\n{}{map}", channel(protocol, "127.0.0.1:0")));
        let (mut random, mut client) = (Rng::with_seed(1), plc.client().0);
        client.set_read_timeout(Some(Duration::from_millis(100))).unwrap();
        client.set_nodelay(true).unwrap();
        for _ in 0..300 {
            for _ in 0..10 {
                let function = [1, 3, 5, 6, 15, 16, 22, 23, 43, random.u8(..)][random.usize(..10)];
                let mut sent =
                    frame(&[&[random.u8(..2), function], &parameters(&mut random, &[0, 1, 2, 14])[..]].concat());
                sent.truncate(if random.u32(..4) == 0 { random.usize(..sent.len()) } else { sent.len() });
                client.write_all(&sent).unwrap();
            }
            let (wanted, mut replies) = (frame(&[1, 4, 2, 0, 77]), Vec::<u8>::new());
            eventually(&format!("{protocol} answered again"), || {
                client.write_all(&frame(&[1, 4, 0, 0, 0, 1])).unwrap();
                let mut more = [0; 4096];
                let count = client.read(&mut more).unwrap_or(0);
                replies.extend(&more[..count]);
                replies.windows(wanted.len()).any(|reply| reply == wanted)
            });
        }
        assert!(!plc.log().contains("panicked"));
    }
}
