//! Frames from real equipment's manuals, byte for byte in both directions, and the manners of a serial line.

use std::io::Write;
use std::time::{Duration, Instant};

use super::wire::{bytes, rtu, take};
use super::{channel, project, start};
use crate::support::{Cable, eventually};

const PROGRAM: &str = "PROGRAM Main
    VAR Pressure : REAL := 7.3; Temperature : INT := 84; Speed : INT := 600; Run : BOOL;
        Three : ARRAY[1..3] OF WORD := [16#AE41, 16#5652, 16#4340]; Trip, Zero : INT;
    END_VAR
    IF Trip = 1 THEN Trip := 1 / Zero; END_IF;
    END_PROGRAM";
const PRESSURE: (&str, &str) = ("01 03 0004 0001 C5CB", "01 03 02 0049 79B2");
const TEMPERATURE: (&str, &str) = ("01 03 1006 0001 60CB", "01 03 02 0054 B9BB");
const START: (&str, &str) = ("01 10 3300 0001 02 0001 6493", "01 10 3300 0001 0E8D");
const START_REFUSED: (&str, &str) = (START.0, "01 90 04 4DC3");
const SPEED: (&str, &str) = ("04 03 0002 0001 259F", "04 03 02 0258 74DE");
const SPEED_REFUSED: (&str, &str) = (SPEED.0, "04 83 02 D0F0");
const THREE: (&str, &str) = ("11 03 006B 0003 7687", "11 03 06 AE41 5652 4340 49AD");

#[test]
fn the_server_sends_the_documented_replies() {
    let cable = Cable::new();
    let settings = |speed: &str| {
        format!(
            "[[server]]\n{}map = [
              {{ unit = 1, var = 'Pressure', at = 'holding:4', as = 'u16', scale = 0.1 }}, {{ unit = 1, var = 'Temperature', at = 'holding:0x1006' }},
              {{ unit = 1, var = 'Run', at = 'holding:0x3300', writable = true }}, {{ unit = 4, var = 'Speed', at = '{speed}' }},
              {{ unit = 17, var = 'Three', at = '40108' }}, {{ unit = 17, var = 'Trip', at = 'holding:0', writable = true }},
            ]",
            channel("modbus-rtu", &cable.ends[0])
        )
    };
    let mut line = cable.far_end();
    let mut exchange = |noise: &[u8], (request, reply): (&str, &str)| {
        line.write_all(noise).unwrap();
        let sent = Instant::now();
        line.write_all(&bytes(request)).unwrap();
        assert_eq!(take(&mut line, bytes(reply).len()), Some(bytes(reply)), "{request}");
        assert!(sent.elapsed() >= Duration::from_micros(1750), "a reply must wait for the silence");
    };
    let (mut plc, _project) = start(PROGRAM, &settings("holding:2"));
    plc.wait_for("RUN: ");
    [PRESSURE, TEMPERATURE, START, SPEED, THREE].into_iter().for_each(|pair| exchange(&[], pair));
    // None of these may get a reply: another unit's request and reply, a wrong CRC, a read by broadcast, and noise.
    for noise in [
        rtu(&bytes("09 03 0004 0001")),
        rtu(&bytes("09 03 02 0049")),
        bytes("01 03 0004 0001 C5CC"),
        rtu(&bytes("00 03 0004 0001")),
        vec![0xFF; 700],
    ] {
        exchange(&noise, TEMPERATURE);
    }
    exchange(&rtu(&bytes("00 06 0000 0001")), SPEED);
    plc.wait_for("FAULT");
    exchange(&[], START_REFUSED);
    plc.stop("TERM");
    let (plc, _project) = start(PROGRAM, &settings("holding:3"));
    plc.wait_for("RUN: ");
    exchange(&[], SPEED_REFUSED);
}

#[test]
fn the_client_sends_the_documented_requests() {
    let cable = Cable::new();
    let line = channel("modbus-rtu", &cable.ends[0]) + "timeout = '20s'\n";
    let settings = format!(
        "[[device]]\nname = 'a'\n{line}read = [{{ var = 'Pressure', at = 'holding:4', as = 'u16', scale = 0.1 }}, {{ var = 'Temperature', at = 'holding:0x1006' }}]
        [[device]]\nname = 'b'\n{line}write = [{{ var = 'Run', at = 'holding:0x3300', function = 16 }}]
        [[device]]\nname = 'c'\n{line}unit = 4\nread = [{{ var = 'Speed', at = 'holding:2' }}]
        [[device]]\nname = 'd'\n{line}unit = 17\nread = [{{ var = 'Three', at = '40108' }}]
        [[device]]\nname = 'all'\n{line}unit = 0\nwrite = [{{ var = 'Trip', at = 'holding:1', safe = 0 }}]"
    );
    let project = project(PROGRAM, "5ms", &settings);
    let cases = [
        ("--device a", vec![PRESSURE, TEMPERATURE], 0, "Main.Pressure     7.3"),
        ("--write Run=TRUE", vec![START], 0, "written"),
        ("--write Run=TRUE", vec![START_REFUSED], 1, "exception 04"),
        ("--device c", vec![SPEED], 0, "600"),
        ("--device c", vec![SPEED_REFUSED], 1, "exception 02"),
        ("--device d", vec![THREE], 0, "17216"),
        ("--write Trip=3", vec![("00 06 0001 0003 99DA", "")], 0, "written"),
    ];
    let mut line = cable.far_end();
    for (arguments, exchanges, status, shown) in cases {
        std::thread::scope(|scope| {
            let probe = scope.spawn(|| project.stile(&format!("probe {arguments}")));
            let mut replied: Option<Instant> = None;
            for (request, reply) in exchanges {
                assert_eq!(take(&mut line, bytes(request).len()), Some(bytes(request)));
                assert!(replied.replace(Instant::now()).is_none_or(|at| at.elapsed() >= Duration::from_micros(1750)));
                line.write_all(&bytes(reply)).unwrap();
            }
            let finished = probe.join().unwrap();
            assert!(
                finished.status == status && (finished.stdout.clone() + &finished.stderr).contains(shown),
                "{finished:?}"
            );
        });
    }
}

#[test]
fn a_device_that_babbles_is_lost_and_the_scans_go_on() {
    let cable = Cable::new();
    let device = format!(
        "[[device]]\nname = 'far'\n{}read = [{{ var = 'Level', at = 'holding:0' }}]",
        channel("modbus-rtu", &cable.ends[0])
    );
    let (mut line, mut random) = (cable.far_end(), fastrand::Rng::with_seed(1));
    // It ends with the cable.
    std::thread::spawn(move || while line.write_all(&[random.u8(2..); 64]).is_ok() {});
    let program = "PROGRAM Main VAR Level : INT; Scans : UINT; END_VAR Scans := Scans + 1; END_PROGRAM";
    let (plc, _project) = start(program, &(device + &super::window("Level Scans")));
    plc.wait_for("device far: offline: ");
    let mut client = plc.client();
    eventually("it had scanned on", || matches!(client.holding(0, 2)[..], [0, 200..=u16::MAX]));
}
