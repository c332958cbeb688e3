//! FINS: the server against omniplc and omron-fins, and the client against that server and tshark.

use std::io::Write;
use std::net::TcpStream;
use std::process::Command;

use super::wire::{bytes, envelope, take_envelope};
use super::{channel, project, start, window};
use crate::support::{Client, Device, Finished, Running, Scratch, eventually, peer};

const PROGRAM: &str = "PROGRAM Main
    VAR Level : REAL := 1.5; Count : DINT := -100000; Name : STRING(4) := 'Pump'; Table : ARRAY[0..2499] OF INT := [2500(7)];
        Flag : BOOL; Io, Aux, Data, Bank0, BankC, System : WORD; Work : WORD := 55; Kept : WORD := 22;
    END_VAR END_PROGRAM";
const MAP: &str = "writable = true
    map = [
      { var = 'Level', at = 'D100' }, { var = 'Count', at = 'D102' }, { var = 'Name', at = 'D110' }, { var = 'Data', at = 'D200' },
      { var = 'Table', at = 'D1000' }, { var = 'Flag', at = 'CIO10.03' }, { var = 'Io', at = 'CIO20' }, { var = 'Work', at = 'W5' },
      { var = 'Kept', at = 'H2' }, { var = 'System', at = 'A100' }, { var = 'Aux', at = 'A500' }, { var = 'Bank0', at = 'E0_100' },
      { var = 'BankC', at = 'EC_7' },
    ]";

fn server(transport: &str, more: &str) -> (Running, Scratch, u16) {
    let (plc, project) =
        start(PROGRAM, &format!("[[server]]\n{}{more}\n{MAP}", channel(&format!("fins-{transport}"), "0")));
    let port = plc.ports()[0];
    (plc, project, port)
}

#[test]
fn omniplc_and_omron_fins_work_the_server() {
    for script in ["omniplc_client.py", "omron_fins_client.js"] {
        for transport in ["tcp", "udp"] {
            let (_plc, _project, port) = server(transport, "remote_control = true");
            assert_eq!(Finished::of(&mut peer(script, &[transport, &port.to_string()])).success(), "done\n");
        }
    }
}

const CLIENT: &str = "PROGRAM Main
    VAR Level : REAL; Count : DINT; Name : STRING(4); Table : ARRAY[0..2499] OF INT; Out : ARRAY[0..1199] OF INT := [1200(3)];
        Even : ARRAY[0..9] OF INT; Flag, FlagBack : BOOL; Pair : ARRAY[0..1] OF BOOL := [TRUE, TRUE]; Work, Bank, Good : WORD;
        Label : STRING(20);
    END_VAR
    Flag := TRUE; Out[0] := 1; Out[1199] := 2;
    Good.0 := Level = 1.5 AND Count = -100000 AND Name = 'Pump';
    Good.1 := Table[0] = 1 AND Table[996] = 3 AND Table[1199] = 2 AND Table[1200] = 7 AND Table[2498] = 0 AND Table[2499] = 7;
    Good.2 := FlagBack AND Work = 55 + 16#C000;
    END_PROGRAM";

fn client_settings(transport: &str, port: u16) -> String {
    format!(
        "[[device]]\nname = 'omron'\n{}timeout = '10s'
        read = [
          {{ var = 'Level', at = 'D100' }}, {{ var = 'Count', at = 'D102' }}, {{ var = 'Name', at = 'D110' }},
          {{ var = 'Table', at = 'D1000' }}, {{ var = 'FlagBack', at = 'CIO10.03' }}, {{ var = 'Work', at = 'W5' }},
          {{ var = 'Bank', at = 'EC_7' }},
        ]
        write = [
          {{ var = 'Out', at = 'D1000', safe = 0 }}, {{ var = 'Even', at = 'D3489', safe = 0 }}, {{ var = 'Flag', at = 'CIO10.03' }},
          {{ var = 'Pair', at = 'W5.14' }}, {{ var = 'Label', at = 'D2300', safe = 'hold', on_change = true }},
        ]",
        channel(&format!("fins-{transport}"), &port.to_string())
    )
}

#[test]
fn the_client_reads_and_writes_long_blocks_words_and_bits() {
    for transport in ["tcp", "udp"] {
        let (_server, _plant, port) = server(transport, "");
        let (mut plc, _project) = start(CLIENT, &(client_settings(transport, port) + &window("Good")));
        let mut client = plc.client();
        eventually(&format!("all was right over {transport}"), || client.holding(0, 1) == [0b111]);
        assert_eq!(plc.stop("TERM"), 0);
        assert!(!plc.log().contains("offline") && !plc.log().contains("NOT"), "{}", plc.log());
    }
}

#[test]
fn tshark_decodes_every_command_of_the_client() {
    for (transport, option) in [("tcp", "-T"), ("udp", "-u")] {
        let (_server, _plant, port) = server(transport, "remote_control = true");
        let project = project(CLIENT, "5ms", &client_settings(transport, port));
        let jobs = ["", "--write Flag=TRUE --write Out[5]=9", "--write Label=''", "--identify", "--stop", "--run"];
        let shown: String = jobs.map(|job| project.stile(&format!("probe --device omron {job}")).success()).concat();
        let frames =
            shown.lines().filter_map(|line| Some((line.strip_prefix("  >").or(line.strip_prefix("  <"))?, line)));
        let dump: String =
            frames.map(|(hex, line)| format!("{} 0000 {hex}\n", if line.contains('>') { 'I' } else { 'O' })).collect();
        project.write("frames.txt", &dump);
        let run =
            |line: &str| Finished::of(Command::new("sh").args(["-c", line]).current_dir(project.path())).success();
        run(&format!("text2pcap -q -D {option} 50000,9600 frames.txt frames.pcap"));
        let complaints = run("tshark -r frames.pcap -Y '!omron || _ws.malformed || _ws.expert.severity >= warning'");
        // Wireshark knows the stop command only without its program number, FFFF.
        assert!(complaints.lines().all(|line| line.ends_with("Command  : Stop")), "{complaints}");
        assert!(dump.contains("04 02 FF FF\n"), "{dump}");
        let commands = run("tshark -r frames.pcap -T fields -e omron.command");
        assert_eq!(commands.lines().count(), dump.lines().count());
        for command in ["0101", "0102", "0103", "0104", "0401", "0402", "0501", "0601", "0701"] {
            assert!(commands.contains(&format!("0x{command}")), "{command} is not among {commands}");
        }
    }
}

/// A client on TCP that sends any bytes at all.
pub struct Bare(pub TcpStream);

impl Bare {
    /// With the error of the handshake, and the two nodes.
    pub fn connect(port: u16, node: u8) -> (Self, u8, [u8; 2]) {
        let mut stream = Client::connect(port).0;
        stream.write_all(&envelope(0, 0, &[0, 0, 0, node])).unwrap();
        let (kind, error, nodes) = take_envelope(&mut stream).unwrap();
        assert_eq!(kind, 1);
        (Self(stream), error, [nodes[3], nodes[7]])
    }

    /// The end code and the data.
    pub fn ask(&mut self, command: &[u8]) -> Vec<u8> {
        self.0.write_all(&envelope(2, 0, &[&bytes("80 00 02 000100 00EF00 2A"), command].concat())).unwrap();
        let reply = take_envelope(&mut self.0).unwrap().2;
        assert_eq!(reply[..12], [&bytes("C0 00 02 00EF00 000100 2A"), &command[..2]].concat());
        reply[12..].to_vec()
    }
}

#[test]
fn each_command_gets_its_end_code() {
    let (_plc, _project, port) = server("tcp", "");
    let mut client = Bare::connect(port, 0).0;
    let cases = [
        ("0101 82 0064 00 0002", "0000 0000 3FC0"),
        ("0101 82 000A 00 000A", &format!("0000{}", "0000".repeat(10))),
        ("0104 B1 0005 00 31 0005 03", "0000 B1 0037 31 00"),
        ("0999", "0401"),
        ("0101 82 0064 00 0001 00", "1001"),
        ("0101 82 0064 00", "1002"),
        ("0102 82 00C8 00 0002 0001", "1003"),
        ("0101 81 0000 00 0001", "1101"),
        ("0101 B1 0200 00 0001", "1103"),
        ("0101 31 0000 10 0001", "1103"),
        ("0101 B3 03BF 00 0002", "1104"),
        ("0101 82 0000 00 03E8", "110B"),
        ("0102 B3 0064 00 0001 0001", "2101"),
        ("0102 82 0064 00 0001 0001", "2101"),
        ("0102 02 0064 00 0001 01", "2101"),
        ("0402 FFFF", "3001"),
        ("0401 FFFF 04", "3001"),
    ];
    for (command, reply) in cases {
        assert_eq!(client.ask(&bytes(command)), bytes(reply), "{command}");
    }
    assert_eq!([[5, 1], [6, 1], [7, 1]].map(|command| client.ask(&command).len() - 2), [158, 26, 7]);
    client.0.write_all(&envelope(2, 0, &bytes("81 00 02 000100 00EF00 07 0102 82 00C8 00 0001 1234"))).unwrap();
    assert_eq!(client.ask(&bytes("0101 82 00C8 00 0001")), bytes("0000 1234"), "that asked for no reply");
}

#[test]
fn the_handshake_gives_out_nodes_and_refuses_with_the_right_error() {
    let (_plc, _project, port) = server("tcp", "node = 9\nmax_clients = 3");
    let (first, second) = (Bare::connect(port, 0), Bare::connect(port, 20));
    assert_eq!([(first.1, first.2), (second.1, second.2)], [(0, [239, 9]), (0, [20, 9])]);
    for (node, error) in [(20, 0x21), (255, 0x23), (9, 0x24)] {
        let (mut refused, given, _) = Bare::connect(port, node);
        assert_eq!((given, take_envelope(&mut refused.0)), (error, None));
    }
    for (sent, error) in
        [(b"GET / HTTP/1.1\r\n".to_vec(), 1), (bytes("46494E53 00100000"), 2), (envelope(9, 0, &[]), 3)]
    {
        let mut stream = Client::connect(port).0;
        stream.write_all(&sent).unwrap();
        assert_eq!([take_envelope(&mut stream), take_envelope(&mut stream)], [Some((3, error, Vec::new())), None]);
    }
    let third = Bare::connect(port, 0);
    assert_eq!((third.2, Bare::connect(port, 0).1), ([240, 9], 0x20));
}

#[test]
fn a_stop_gives_the_outputs_their_safe_values_and_a_start_is_a_first_scan() {
    let program = "VAR_GLOBAL Motor, Horn : BOOL; Starts : INT; END_VAR ORGANIZATION_BLOCK OB100 Starts := Starts + 1; END_ORGANIZATION_BLOCK
        PROGRAM Main Motor := TRUE; Horn := TRUE; END_PROGRAM";
    let device = Device::start();
    let settings = format!(
        "[[device]]\nname = 'rack'\n{}write = [{{ var = 'Motor', at = 'coil:0' }}, {{ var = 'Horn', at = 'coil:5', on_change = true }}]
        [[server]]\n{}remote_control = true\nmap = [{{ var = 'Starts', at = 'D0', writable = true }}]",
        channel("modbus-tcp", &device.port.to_string()),
        channel("fins-tcp", "0")
    );
    let (mut plc, _project) = start(program, &settings);
    let mut client = Bare::connect(plc.ports()[0], 0).0;
    let expect = |wanted: [bool; 2]| {
        eventually(&format!("the coils were {wanted:?}"), || [0, 5].map(|at| device.state().coils[at]) == wanted)
    };
    expect([true, true]);
    assert_eq!(client.ask(&bytes("0402 FFFF")), [0, 0]);
    expect([false, false]);
    plc.wait_for("STOP: ");
    assert_eq!(client.ask(&bytes("0102 82 0000 00 0001 0005")), bytes("2203"), "no scan would take it");
    assert_eq!(client.ask(&bytes("0401 FFFF 04")), [0, 0]);
    // The command is an old one by now.
    expect([true, false]);
    assert_eq!(client.ask(&bytes("0101 82 0000 00 0001")), bytes("0000 0002"));
    eventually("both starts were logged", || plc.log().matches("RUN: ").count() == 2);
    assert_eq!(plc.stop("TERM"), 0);
}
