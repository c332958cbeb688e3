//! The Modbus TCP server, byte for byte.

use std::io::{Read, Write};

use crate::support::{Client, Running, Scratch, eventually};

fn start(program: &str, server: &str) -> (Running, Scratch) {
    super::start(program, &format!("[[server]]\n{}{server}", super::channel("modbus-tcp", "0")))
}

fn mapped() -> (Running, Scratch) {
    let program = "PROGRAM Main
        VAR Setpoint : REAL := 1.5; Double : REAL; Small : USINT; Ready : BOOL := TRUE; Jog : BOOL;
            Lamps : ARRAY[0..9] OF BOOL := [TRUE, 8(FALSE), TRUE]; Big : DINT := -2; Scans, Same : UINT; END_VAR
        Double := Setpoint * 2.0; Scans := Scans + 1; Same := Scans;
        END_PROGRAM";
    let map = "map = [
        { var = 'Setpoint', at = 'holding:0', writable = true },
        { var = 'Double', at = 'holding:2', order = 'CDAB' },
        { var = 'Small', at = 'holding:4', writable = true },
        { var = 'Ready', at = 'holding:6.2' },
        { var = 'Jog', at = 'holding:6.15', writable = true },
        { var = 'Lamps', at = 'coil:0', writable = true },
        { var = 'Big', at = '30001' },
        { var = 'Scans', at = 'holding:100' },
        { var = 'Same', at = 'holding:101' },
    ]";
    start(program, map)
}

#[test]
fn clients_read_and_write_mapped_variables() {
    let (plc, _project) = mapped();
    let mut client = plc.client();
    assert_eq!(client.holding(0, 7), [0x3FC0, 0, 0, 0x4040, 0, 0, 4]);
    assert_eq!(client.ask(&[1, 0, 0, 0, 10]), [1, 2, 0x01, 0x02]);
    assert_eq!(client.ask(&[4, 0, 0, 0, 2]), [4, 4, 0xFF, 0xFF, 0xFF, 0xFE]);

    assert_eq!(client.ask(&[16, 0, 0, 0, 2, 4, 0x40, 0x80, 0, 0]), [16, 0, 0, 0, 2]);
    assert_eq!(client.holding(0, 2), [0x4080, 0], "a write is read back at once");
    eventually("the program doubled it", || client.holding(2, 2) == [0, 0x4100]);
    client.set(6, 0x8000);
    assert_eq!(client.holding(6, 1), [0x8004], "a read-only bit stays");
    assert_eq!(client.ask(&[15, 0, 1, 0, 3, 1, 0b101]), [15, 0, 1, 0, 3]);
    assert_eq!(client.ask(&[5, 0, 0, 0, 0]), [5, 0, 0, 0, 0]);
    assert_eq!(client.ask(&[1, 0, 0, 0, 8]), [1, 1, 0b1010]);
    for _ in 0..500 {
        let pair = client.holding(100, 2);
        assert_eq!(pair[0], pair[1], "a read mixed two scans");
    }
}

#[test]
fn a_press_and_release_between_two_scans_is_not_lost() {
    let program = "PROGRAM Main VAR Button : BOOL; Presses : CTU; END_VAR Presses(CU := Button); END_PROGRAM";
    let (plc, _project) = start(
        program,
        "map = [{ var = 'Button', at = 'holding:0', writable = true }, { var = 'Presses.CV', at = 'holding:1' }]",
    );
    let mut client = plc.client();
    for _ in 0..20 {
        client.set(0, 1);
        client.set(0, 0);
    }
    eventually("all 20 were counted", || client.holding(1, 1) == [20]);
}

#[test]
fn a_wrong_request_gets_its_exception_and_changes_nothing() {
    let (plc, _project) = mapped();
    let mut client = plc.client();
    let requests: [(&[u8], u8, &str); 21] = [
        (&[3, 0, 0, 0, 0], 3, "no registers"),
        (&[3, 0, 0, 0, 126], 3, "too many registers"),
        (&[1, 0, 0, 0x07, 0xD1], 3, "too many bits"),
        (&[3, 0, 0], 3, "cut short"),
        (&[5, 0, 0, 0x12, 0x34], 3, "neither on nor off"),
        (&[15, 0, 0, 0, 200, 1, 0xFF], 3, "more bits than bytes"),
        (&[16, 0, 0, 0x80, 1, 2, 0, 0], 3, "a count that overflows"),
        (&[6, 0, 4, 1, 0], 3, "a value that does not fit the variable"),
        (&[16, 0, 0, 0, 2, 4, 0x7F, 0xC0, 0, 0], 3, "not a number"),
        (&[3, 0xFF, 0xFF, 0, 2], 2, "past the last address"),
        (&[3, 0, 50, 0, 1], 2, "nothing mapped"),
        (&[3, 0, 101, 0, 2], 2, "past the end of the map"),
        (&[6, 0, 100, 0, 1], 2, "read-only"),
        (&[6, 0, 0, 0, 1], 2, "half of a REAL"),
        (&[16, 0, 0, 0, 3, 6, 1, 1, 1, 1, 1, 1], 2, "partly read-only"),
        (&[23, 0, 0, 0, 1, 0, 0, 0x80, 0, 0], 3, "a count that overflows"),
        (&[23, 0, 50, 0, 1, 0, 4, 0, 1, 2, 0, 9], 2, "a good write with a bad read"),
        (&[22, 0, 0, 0xFF, 0xFE, 0, 1], 2, "one bit of a REAL"),
        (&[43, 14, 5, 0], 3, "no such kind of identification"),
        (&[43, 14, 4, 9], 2, "no such object"),
        (&[0x63], 1, "no function"),
    ];
    for (request, exception, what) in requests {
        assert_eq!(client.ask(request), [request[0] | 0x80, exception], "{what}");
    }
    assert_eq!(client.holding(0, 5), [0x3FC0, 0, 0, 0x4040, 0]);
}

#[test]
fn no_bytes_disturb_the_server() {
    let (plc, _project) = mapped();
    let mut random = fastrand::Rng::with_seed(1);
    let mut client = plc.client();
    for _ in 0..3000 {
        let function = [1, 2, 3, 4, 5, 6, 15, 16, 22, 23, 43, random.u8(..)][random.usize(..12)];
        let data: Vec<u8> = (0..random.usize(..12)).map(|_| [0, 1, 2, random.u8(..)][random.usize(..4)]).collect();
        assert_eq!(client.ask(&[&[function], &data[..]].concat())[0] | 0x80, function | 0x80);
    }
    let mut stranger = plc.client();
    stranger.0.write_all(b"GET / HTTP/1.1\r\n\r\n").unwrap();
    assert_eq!(stranger.0.read(&mut [0; 16]).unwrap_or(0), 0, "what is not Modbus is closed");
    assert_eq!(client.ask(&[4, 0, 0, 0, 1]), [4, 2, 0xFF, 0xFF]);
    assert!(!plc.log().contains("panicked"));
}

const LOCATED: &str = "PROGRAM Main
    VAR Level AT %IW2 : INT := -5; Speed AT %QW1 : INT; Divisor AT %MW3 : INT := 1; Switch AT %IX1.2 : BOOL := TRUE; END_VAR
    %QX2.1 := TRUE; Speed := 900 / Divisor;
    END_PROGRAM";

fn located_tables(client: &mut Client) -> [Vec<u8>; 4] {
    [[1, 0, 16, 0, 8], [2, 0, 8, 0, 8], [4, 0, 2, 0, 1], [3, 0, 1, 0, 2]]
        .map(|request| client.ask(&request)[2..].to_vec())
}

#[test]
fn with_no_map_the_located_variables_show_and_are_read_only() {
    let (plc, _project) = start(LOCATED, "");
    let mut client = plc.client();
    assert_eq!(located_tables(&mut client), [vec![0b10], vec![0b100], vec![0xFF, 0xFB], vec![0x03, 0x84, 0, 0]]);
    assert_eq!(client.holding(1027, 1), [1]);
    assert_eq!(client.ask(&[6, 4, 3, 0, 0]), [0x86, 2]);
}

#[test]
fn outputs_read_as_safe_after_a_fault() {
    let (plc, _project) = start(LOCATED, "writable = true");
    let mut client = plc.client();
    assert_eq!(client.ask(&[6, 4, 3, 0, 0]), [6, 4, 3, 0, 0]);
    plc.wait_for("FAULT at main.st:3: division by zero");
    assert_eq!(located_tables(&mut client), [vec![0], vec![0b100], vec![0xFF, 0xFB], vec![0, 0, 0, 0]]);
}

#[test]
fn a_string_takes_a_run_of_registers() {
    let program = "PROGRAM Main VAR Name : STRING(3) := 'äb'; Echo : STRING(6); Wide : WSTRING(2) := \"Ω\"; END_VAR
        Echo := CONCAT(Name, '!'); END_PROGRAM";
    let map = "map = [
        { var = 'Name', at = 'holding:0', writable = true },
        { var = 'Echo', at = 'holding:2', order = 'BADC' },
        { var = 'Wide', at = 'holding:5' },
    ]";
    let (plc, _project) = start(program, map);
    let mut client = plc.client();
    assert_eq!(client.holding(0, 7), [0xE462, 0, 0x62E4, 0x0021, 0, 0x03A9, 0]);
    client.set(1, 0x6364);
    eventually("the program took three characters", || client.holding(2, 3) == [0x62E4, 0x2163, 0]);
}

#[test]
fn in_a_real_run_the_wall_clock_is_the_time_of_day() {
    let seconds = || std::time::UNIX_EPOCH.elapsed().unwrap().as_secs();
    let before = seconds();
    let program = "PROGRAM Main VAR Now : DT; END_VAR Now := LDT_TO_DT(WALL_CLOCK()); END_PROGRAM";
    let (plc, _project) = start(program, "map = [{ var = 'Now', at = 'holding:0' }]");
    let now = plc.client().holding(0, 2).into_iter().fold(0, |sum, register| sum << 16 | u64::from(register));
    assert!((before..=seconds()).contains(&now), "{now} is not between {before} and the present");
}
