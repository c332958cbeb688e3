//! Which requests a list of points becomes, and lists in CSV files.

use super::{channel, project, start};
use crate::support::{Device, Scratch, eventually};

const PROGRAM: &str = "PROGRAM Main
    VAR A, B, C : INT; Wide : ARRAY[1..5] OF REAL; Name : STRING(8); Speed, Größe : REAL; Lamp : BOOL; END_VAR END_PROGRAM";

/// The address and the count of each request that a probe makes.
fn requests(keys: &str, arguments: &str) -> Vec<(usize, usize)> {
    let device = Device::start();
    let settings = format!(
        "[[device]]\nname = 'rack'\n{}timeout = '20s'\n{keys}",
        channel("modbus-tcp", &device.port.to_string())
    );
    project(PROGRAM, "5ms", &settings).stile(&format!("probe {arguments}")).success();
    let requests = device.state().requests.clone();
    requests.into_iter().map(|(_, _, first, count)| (first, count)).collect()
}

#[test]
fn a_read_crosses_a_gap_only_if_it_may() {
    let points =
        "read = [{ var = 'A', at = 'holding:0' }, { var = 'B', at = 'holding:3' }, { var = 'C', at = 'holding:7' }]";
    assert_eq!(requests(points, ""), [(0, 1), (3, 1), (7, 1)]);
    assert_eq!(requests(&format!("max_gap = 2\n{points}"), ""), [(0, 4), (7, 1)]);
    let written = points.replace("read", "write").replace(" }", ", safe = 0 }");
    assert_eq!(requests(&format!("max_gap = 9\n{written}"), "--write A=1 --write B=2"), [(0, 1), (3, 1)]);
}

#[test]
fn no_request_splits_a_number_or_a_string() {
    let points = "read = [{ var = 'Wide', at = 'holding:0' }, { var = 'Name', at = 'holding:10' }, { var = 'A', at = 'holding:14' }]";
    assert_eq!(requests(points, ""), [(0, 15)]);
    assert_eq!(requests(&format!("max_registers = 5\n{points}"), ""), [(0, 4), (4, 4), (8, 2), (10, 5)]);
}

#[test]
fn a_list_from_a_spreadsheet_gives_the_same_as_one_in_the_project_file() {
    let device = Device::start();
    device.state().holding[..3].copy_from_slice(&[73, 0xFFFE, 15]);
    let head = |name: &str| {
        format!("[[device]]\nname = '{name}'\n{}timeout = '20s'\n", channel("modbus-tcp", &device.port.to_string()))
    };
    let listed = format!(
        "{}read = [{{ var = 'Größe', at = '40001', as = 'u16', scale = 0.1 }}]
        write = [{{ var = 'Speed', at = '40003', as = 'u16', offset = 0.5, safe = 1.5 }}, {{ var = 'Lamp', at = '00002', on_change = true }}]
        {}read = [{{ var = 'A', at = 'holding:1' }}]",
        head("rack"),
        head("drive")
    );
    let probed = |project: &Scratch| project.stile("probe").success();
    let expected = probed(&project(PROGRAM, "5ms", &listed));
    assert!(expected.contains("Main.Größe  7.3") && expected.contains("15.5"), "{expected}");

    let project =
        project(PROGRAM, "5ms", &[head("rack"), head("drive")].map(|head| head + "points = 'lists/io.csv'\n").concat());
    let plain = "device,direction,var,at,as,scale,offset,safe,on_change,comment
        rack,read,Größe,40001,u16,0.1,,,,\"the tank, left\"\nrack,write,Speed,40003,u16,,0.5,1.5\nrack,write,Lamp,00002,,,,,true\ndrive,read,A,holding:1\n";
    let excel = "\u{FEFF}sep=;\r\n#Cable;Device;Var;At;Direction;As;Scale;Offset;Safe;On change\r\n#1;RACK;Größe;40001;In;u16;0,1;;;\r\n;;;;\r\n\
        W2;rack;;40002;;;;;;\r\nW3;rack;Speed;40003;Out;u16;;0,5;1,5;\r\nW4;rack;Lamp;coil:1;Out;;;;;YES\r\nW5;drive;A;40002;In;;;;;\r\n";
    for list in [plain, excel] {
        project.write("lists/io.csv", list);
        assert_eq!(probed(&project), expected);
    }
}

#[test]
fn what_is_left_of_a_longer_string_does_not_reach_the_wire() {
    let program = "PROGRAM Main
        VAR Odd, Even : STRING(6) := 'Pumpen'; Wide : WSTRING(3) := \"abc\"; Short : STRING(3); Length : INT;
            Typed : STRING(8) := 'ABCDEFGH';
        END_VAR
        IF FIRST_SCAN() THEN Typed := 'xy'; END_IF;
        Odd := 'A'; Even := LEFT(Even, 2); Wide := \"Ā\"; Length := LEN(Short);
        END_PROGRAM";
    let device = Device::start();
    device.state().input[..2].copy_from_slice(&[0x5075, 0x6D70]);
    let points =
        "{ var = 'Odd', at = 'holding:0' }, { var = 'Even', at = 'holding:3' }, { var = 'Wide', at = 'holding:6' }";
    let settings = format!(
        "[[device]]\nname = 'sign'\n{}timeout = '20s'\nread = [{{ var = 'Short', at = 'input:0' }}]\nwrite = [{}]
        [[server]]\n{}map = [{points}, {{ var = 'Length', at = 'holding:9' }}, {{ var = 'Typed', at = 'holding:10', writable = true }}]",
        channel("modbus-tcp", &device.port.to_string()),
        points.replace(" }", ", safe = 'hold' }"),
        channel("modbus-tcp", "0")
    );
    let (plc, _project) = start(program, &settings);
    let (mut client, wanted) = (plc.client(), [0x4100, 0, 0, 0x5075, 0, 0, 0x0100, 0, 0, 3]);
    assert_eq!([client.holding(0, 10), client.holding(4, 6)], [&wanted[..], &wanted[4..]]);
    eventually("the device had them", || device.state().holding[..9] == wanted[..9]);
    client.set(10, 0x5878);
    client.set(11, 0x5979);
    assert_eq!(client.holding(10, 4), [0x5878, 0x5979, 0, 0]);
}
