//! `stile probe`.

use super::{channel, project};
use crate::support::Device;

#[test]
fn it_shows_the_frames_and_the_values_and_writes_only_what_it_is_told() {
    let device = Device::start();
    device.state().holding[..3].copy_from_slice(&[0x4F4B, 0, 73]);
    let program =
        "PROGRAM Main VAR Name, Label : STRING(4); Level : REAL; Speed : INT; Pump : BOOL; END_VAR END_PROGRAM";
    let points = "read = [{ var = 'Name', at = '40001' }, { var = 'Level', at = '40003', as = 'u16', scale = 0.1 }]
        write = [{ var = 'Speed', at = 'holding:5', as = 'u16', safe = 0 }, { var = 'Label', at = 'holding:6', safe = 'hold' }, { var = 'Pump', at = 'coil:0' }]";
    let project = project(
        program,
        "5ms",
        &format!("[[device]]\nname = 'rack'\n{}timeout = '20s'\n{points}", channel("modbus-tcp", "127.0.0.1:1")),
    );
    let probe = |arguments: &str| project.stile(&format!("probe --endpoint rack={} {arguments}", device.port));
    let shown =
        ["--write Speed=300 --write Label='abc'", "--write Pump:=1", ""].map(|arguments| probe(arguments).success());
    insta::with_settings!({ snapshot_path => "../snapshots", prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!("probe", shown.concat().replace(&device.port.to_string(), "PORT"));
    });

    let before = device.state().requests.len();
    let refusals = [
        ("--write Pump=0 --write Speed=-1", "does not fit holding:5, so nothing was written"),
        ("--write Level=1", "`Level` is not written to a device"),
        ("--write Pump=maybe", "`maybe` is not a value for `Pump`"),
        ("--device rak", "did you mean `rack`?"),
        ("--device rack --stop", "Modbus has no way to start or stop a device"),
        ("--endpoint pump=1", "name a device, or"),
    ];
    for (arguments, message) in refusals {
        let finished = probe(arguments);
        assert!(finished.status == 1 && finished.stderr.contains(message), "{finished:?}");
    }
    assert_eq!(device.state().requests.len(), before);
}
