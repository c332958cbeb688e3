//! Modbus on every transport, against pymodbus and mbpoll.

use std::process::Command;

use super::{channel, start, window};
use crate::support::{Background, Cable, Finished, eventually, peer};

const TRANSPORTS: [(&str, bool); 5] = [
    ("modbus-tcp", false),
    ("modbus-rtu", true),
    ("modbus-rtu-over-tcp", false),
    ("modbus-ascii", true),
    ("modbus-ascii", false),
];

#[test]
fn the_client_reads_and_writes_a_pymodbus_server() {
    let program = "PROGRAM Main
        VAR Table : ARRAY[0..299] OF INT; Switches : ARRAY[0..9] OF BOOL; Level : REAL; Big : LINT; Name : STRING(4);
            Digits, Other : INT; Energy : ULINT; Lamps : ARRAY[0..9] OF BOOL := [TRUE, 8(FALSE), TRUE]; On : BOOL := TRUE;
            Speed : INT := -7; Flow : LREAL := 2.5; Label : STRING(6) := 'Tank';
            LampsBack : ARRAY[0..9] OF BOOL; OnBack : BOOL; SpeedBack : INT; FlowBack : LREAL; LabelBack : STRING(6);
            Bits : WORD; Good : WORD;
        END_VAR
        Good.0 := Table[0] = 1000 AND Table[124] = 1124 AND Table[125] = 1125 AND Table[299] = 1299;
        Good.1 := Switches[0] AND NOT Switches[8] AND Switches[9];
        Good.2 := Level = 1.5 AND Big = -5000000000 AND Name = 'Pump' AND Digits = 1234 AND Energy = 16#1_0002_0003;
        Good.3 := Other = 2005;
        Good.4 := LampsBack[0] AND NOT LampsBack[1] AND LampsBack[9] AND OnBack;
        Good.5 := SpeedBack = -7 AND FlowBack = 2.5 AND LabelBack = 'Tank' AND Bits = 16#F009;
        END_PROGRAM";
    for (protocol, is_serial) in TRANSPORTS {
        let cable = Cable::new();
        let arguments = [protocol, &cable.ends[1]];
        let mut server = Background::start(&mut peer("pymodbus_server.py", &arguments[..1 + usize::from(is_serial)]));
        let listening = server.first_line();
        let channel = channel(protocol, if is_serial { &cable.ends[0] } else { &listening });
        let settings = format!(
            "[[device]]\nname = 'one'\n{channel}timeout = '10s'
            read = [
              {{ var = 'Table', at = '30001' }}, {{ var = 'Switches', at = 'discrete:0' }}, {{ var = 'Level', at = 'holding:20' }},
              {{ var = 'Big', at = 'holding:22' }}, {{ var = 'Name', at = 'holding:26' }},
              {{ var = 'Digits', at = 'holding:28', as = 'bcd16' }}, {{ var = 'Energy', at = 'holding:29', as = 'u48' }},
              {{ var = 'LampsBack', at = 'coil:0' }}, {{ var = 'OnBack', at = 'coil:20' }}, {{ var = 'SpeedBack', at = 'holding:0' }},
              {{ var = 'FlowBack', at = 'holding:2', order = 'DCBA' }}, {{ var = 'LabelBack', at = 'holding:6' }},
              {{ var = 'Bits', at = 'holding:10' }},
            ]
            write = [
              {{ var = 'Lamps', at = 'coil:0' }}, {{ var = 'On', at = 'coil:20' }}, {{ var = 'Speed', at = 'holding:0', safe = 0 }},
              {{ var = 'Flow', at = 'holding:2', order = 'DCBA', safe = 0 }}, {{ var = 'Label', at = 'holding:6', safe = 'hold' }},
              {{ var = 'On', at = 'holding:10.0' }}, {{ var = 'On', at = 'holding:10.3', function = 22 }},
            ]
            [[device]]\nname = 'two'\n{channel}unit = 2\ntimeout = '10s'\nread = [{{ var = 'Other', at = 'input:5' }}]{}",
            window("Good")
        );
        let (mut plc, project) = start(program, &settings);
        let mut client = plc.client();
        eventually(&format!("all was right over {protocol}"), || client.holding(0, 1) == [0b11_1111]);
        assert_eq!(plc.stop("TERM"), 0);
        assert!(!plc.log().contains("offline") && !plc.log().contains("NOT"), "{}", plc.log());

        let after = project.stile("probe --device one").success();
        assert!(after.contains("Main.Bits") && after.lines().any(|line| line.ends_with(" 61440")), "{after}");
        assert!(project.stile("probe --device one --identify").success().contains("product: P1"));
    }
}

const SERVED: &str = "PROGRAM Main
    VAR Level : REAL := 1.5; Mask, Spare : WORD; Own1 : INT := 11; Own2 : INT := 22; Lamps : ARRAY[0..9] OF BOOL;
        Switches : ARRAY[0..2] OF BOOL := [TRUE, FALSE, TRUE]; Table : ARRAY[0..124] OF INT := [-2, 124(7)];
    END_VAR END_PROGRAM";
const MAP: &str = "writable = true
    map = [
      { var = 'Level', at = 'holding:0' }, { var = 'Mask', at = 'holding:2' }, { var = 'Spare', at = 'holding:3' },
      { var = 'Own1', at = 'holding:10', unit = 1 }, { var = 'Own2', at = 'holding:10', unit = 2 },
      { var = 'Lamps', at = 'coil:0' }, { var = 'Switches', at = 'discrete:0' }, { var = 'Table', at = 'input:0' },
    ]";

/// Starts a server, and hands `work` its port or the other end of its cable.
fn serve(protocol: &str, is_serial: bool, work: impl FnOnce(&str)) {
    let cable = Cable::new();
    let channel = channel(protocol, if is_serial { &cable.ends[0] } else { "127.0.0.1:0" });
    let (plc, _project) = start(SERVED, &format!("[[server]]\n{channel}{MAP}"));
    work(&plc.ports().first().map_or(cable.ends[1].clone(), u16::to_string));
}

#[test]
fn pymodbus_works_the_server() {
    for (protocol, is_serial) in TRANSPORTS {
        serve(protocol, is_serial, |place| {
            assert_eq!(Finished::of(&mut peer("pymodbus_client.py", &[protocol, place])).success(), "done\n");
        });
    }
}

#[test]
fn mbpoll_works_the_server() {
    for (protocol, is_serial) in &TRANSPORTS[..2] {
        serve(protocol, *is_serial, |place| {
            let target =
                if *is_serial { format!("-m rtu -b 115200 -P none {place}") } else { format!("-p {place} 127.0.0.1") };
            let mbpoll = |options: &str, values: &str| {
                let arguments = format!("-0 -1 -o 10 {options} {target} {values}");
                let output = Finished::of(Command::new("mbpoll").args(arguments.split_whitespace()));
                let read = output.stdout.lines().filter_map(|line| line.strip_prefix('[')?.split_whitespace().nth(1));
                (output.status, read.collect::<Vec<_>>().join(" "))
            };
            assert_eq!(mbpoll("-t 4:float -B -r 0", ""), (0, "1.5".to_owned()));
            assert_eq!(mbpoll("-a 2 -r 10", "").1, "22");
            assert_eq!(mbpoll("-t 3 -r 123 -c 2", "").1, "7 7");
            assert_eq!(mbpoll("-t 1 -r 0 -c 3", "").1, "1 0 1");
            for (options, values) in [("-r 2", "5"), ("-r 2", "6 7"), ("-t 0 -r 1", "1"), ("-t 0 -r 8", "1 1")] {
                assert_eq!(mbpoll(options, values).0, 0);
                assert_eq!(mbpoll(&format!("{options} -c {}", values.split(' ').count()), "").1, values);
            }
            assert_ne!(mbpoll("-r 500", "").0, 0);
        });
    }
}

#[test]
fn both_ends_of_a_line_come_back_when_its_ports_do() {
    let mut cable = Cable::new();
    let (server, _plant) = start(SERVED, &format!("[[server]]\n{}{MAP}", channel("modbus-rtu", &cable.ends[1])));
    server.wait_for("RUN: ");
    let device = format!(
        "[[device]]\nname = 'far'\n{}read = [{{ var = 'Own', at = 'holding:10' }}]",
        channel("modbus-rtu", &cable.ends[0])
    );
    let (plc, _project) = start("PROGRAM Main VAR Own : INT; END_VAR END_PROGRAM", &(device + &window("Own")));
    let mut client = plc.client();
    eventually("it was read", || client.holding(0, 1) == [11]);
    cable.unplug();
    eventually("it was lost", || client.holding(0, 1) == [0]);
    cable.plug_in();
    eventually("it was read again", || client.holding(0, 1) == [11]);
    server.wait_for("the port is open again");
}

#[test]
fn a_port_that_has_no_rs485_mode_says_so() {
    let cable = Cable::new();
    let settings = format!("[[server]]\n{}rs485 = true\n{MAP}", channel("modbus-rtu", &cable.ends[0]));
    let finished = super::project(SERVED, "5ms", &settings).stile("run --for 1s");
    assert!(finished.status == 1 && finished.stderr.contains("has no RS-485 mode"), "{finished:?}");
}
