//! `stile probe`.

use std::io::{self, Write};
use std::sync::{Arc, Mutex, PoisonError};

use stile_io::{Device, Point, Probe, Protocol, Traffic};
use stile_ir::{Slot, Variable};
use stile_project::{Project, Purpose};
use stile_syntax::{Code, closest, fold_case, list};

use crate::terminal::{self, Endpoints, Paths};
use crate::{Failure, Outcome};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("job"))]
pub struct Arguments {
    #[command(flatten)]
    paths: Paths,
    /// The device to ask [default: each in turn]
    #[arg(long, value_name = "NAME")]
    device: Option<String>,
    /// Write this point, and read nothing. It stays as it is written: no safe value follows
    #[arg(long, value_name = "VAR=VALUE", value_parser = terminal::assignment, group = "job")]
    write: Vec<(String, String)>,
    /// Ask what the device is, in place of its points
    #[arg(long, group = "job")]
    identify: bool,
    /// Start an Omron PLC, in its MONITOR mode
    #[arg(long, group = "job", requires = "device")]
    run: bool,
    /// Stop an Omron PLC
    #[arg(long, group = "job", requires = "device")]
    stop: bool,
    #[command(flatten)]
    endpoints: Endpoints,
}

/// Each frame so far, and whether it was sent.
type Frames = Arc<Mutex<Vec<(bool, Vec<u8>)>>>;

/// Lines for the user, and what went wrong.
type Findings = (Vec<String>, Option<String>);

pub fn main(arguments: &Arguments) -> Outcome {
    let mut project = arguments.paths.load(Purpose::Control, None)?.project;
    arguments.endpoints.apply(&mut project)?;
    let mut devices = chosen(&project, arguments)?;
    let values: Vec<(Slot, u64)> = assignments(&project, &devices, &arguments.write)?.concat();
    devices.retain(|device| arguments.write.is_empty() || values.iter().any(|&(slot, _)| is_written(device, slot)));
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(terminal::cannot_start)?;
    let mut outcome = Ok(());
    for device in devices {
        let frames = Frames::default();
        let (lines, problem) = runtime.block_on(ask(&project, device, arguments, &values, frames.clone()));
        terminal::results(|out| print(out, device, &frames, &lines).map(Ok))?;
        if let Some(problem) = problem {
            let advice = "compare the frames with the device's manual, and check its endpoint, unit and addresses";
            outcome = Err(terminal::fail(Code::DeviceFailed, format!("device {}: {problem}", device.name), advice));
        }
    }
    runtime.shutdown_background();
    outcome
}

fn chosen<'a>(project: &'a Project, arguments: &Arguments) -> Result<Vec<&'a Device>, Failure> {
    let is_named =
        |device: &&Device| arguments.device.as_ref().is_none_or(|name| fold_case(name) == fold_case(&device.name));
    let devices: Vec<&Device> = project.devices.iter().filter(is_named).collect();
    let names = project.devices.iter().map(|device| device.name.as_str());
    let (message, advice) = match (&devices[..], &arguments.device) {
        _ if project.devices.is_empty() => {
            ("the project has no devices".to_owned(), "add a [[device]] to stile.toml".to_owned())
        }
        ([], Some(name)) => (
            format!("the project has no device `{name}`"),
            closest(name, names.clone())
                .map_or(format!("name {}", list(names, "or")), |meant| format!("did you mean `{meant}`?")),
        ),
        ([device], _) if (arguments.run || arguments.stop) && !device.channel.protocol.is_fins() => {
            ("Modbus has no way to start or stop a device".to_owned(), "use `--write`".to_owned())
        }
        _ => return Ok(devices),
    };
    Err(terminal::fail(Code::BadSetting, message, advice))
}

fn is_written(device: &Device, slot: Slot) -> bool {
    let holds = |own: Slot| (own.offset..own.offset + own.scalar.bytes()).contains(&slot.offset);
    device.outputs.iter().any(|output| holds(output.point.slot))
}

/// The slots and values of each `--write`. All are checked before any is sent.
fn assignments(
    project: &Project,
    devices: &[&Device],
    all: &[(String, String)],
) -> Result<Vec<Vec<(Slot, u64)>>, Failure> {
    let assignment = |(path, text): &(String, String)| {
        let found = project.program.symbols().find(path);
        let variable = found.map_err(|bad| terminal::fail(Code::UnknownVariable, bad.problem, bad.advice.text))?;
        if !variable.slots().next().is_some_and(|slot| devices.iter().any(|device| is_written(device, slot))) {
            let advice = "name a single value or a string from a device's `write` list";
            return Err(terminal::fail(Code::BadPoint, format!("`{path}` is not written to a device"), advice));
        }
        project.program.symbols().literal(&variable, text).map_err(|advice| {
            terminal::fail(
                Code::BadInput,
                format!("`{text}` is not a value for `{path}`, which is {}", variable.type_name()),
                advice,
            )
        })
    };
    all.iter().map(assignment).collect()
}

async fn ask(
    project: &Project,
    device: &Device,
    arguments: &Arguments,
    values: &[(Slot, u64)],
    frames: Frames,
) -> Findings {
    let is_datagram = device.channel.protocol == Protocol::FinsUdp;
    let probe = Probe::new(device, move |traffic| {
        let mut frames = frames.lock().unwrap_or_else(PoisonError::into_inner);
        match (traffic, frames.last_mut()) {
            (Traffic::Received(bytes), Some((false, so_far))) if !is_datagram => so_far.extend(bytes),
            (Traffic::Received(bytes), _) => frames.push((false, bytes.to_vec())),
            (Traffic::Sent(bytes), _) => frames.push((true, bytes.to_vec())),
        }
    });
    let done = |word: &str| (vec![word.to_owned()], None);
    let findings = match arguments {
        Arguments { identify: true, .. } => {
            let facts = probe.identify().await;
            facts.map(|facts| (facts.into_iter().map(|(name, fact)| format!("{name}: {fact}")).collect(), None))
        }
        Arguments { run: true, .. } => probe.switch(true).await.map(|()| done("started")),
        Arguments { stop: true, .. } => probe.switch(false).await.map(|()| done("stopped")),
        _ if !values.is_empty() => probe.write(values).await.map(|()| done("written")),
        _ if device.is_broadcast() => Ok(done("a broadcast can't be read")),
        _ => read(project, device, &probe).await,
    };
    findings.unwrap_or_else(|problem| (Vec::new(), Some(problem)))
}

/// Reads the inputs, and then the outputs. A device need not let those be read, so that is no error.
async fn read(project: &Project, device: &Device, probe: &Probe<'_>) -> Result<Findings, String> {
    let inputs: Vec<&Point> = device.inputs.iter().map(|input| &input.point).collect();
    let outputs: Vec<&Point> = device.outputs.iter().map(|output| &output.point).collect();
    let (values, problem) = probe.read(&inputs).await?;
    let written = match probe.read(&outputs).await {
        Ok((written, _)) => written,
        Err(problem) if inputs.is_empty() => return Err(problem),
        Err(_) => vec![None; outputs.len()],
    };
    let mut rows = [shown(project, &inputs, &values, "read "), shown(project, &outputs, &written, "write")].concat();
    let widths = [1, 2].map(|column| rows.iter().map(|row| row[column].chars().count()).max().unwrap_or(0));
    let line =
        |[list, at, name, value]: [String; 4]| format!("{list}  {at:0$}  {name:1$}  {value}", widths[0], widths[1]);
    Ok((rows.drain(..).map(line).collect(), problem))
}

/// For each value or string: its list, its address, its name and what it holds.
fn shown(project: &Project, points: &[&Point], values: &[Option<u64>], list: &str) -> Vec<[String; 4]> {
    let all: Vec<(&Point, Option<u64>)> = points.iter().copied().zip(values.iter().copied()).collect();
    let row = |whole: &[(&Point, Option<u64>)]| {
        let first = whole[0].0;
        let name =
            if first.text.is_some() { first.name.rsplit_once('[').map_or("", |(name, _)| name) } else { &first.name };
        let value = match whole.iter().map(|&(_, value)| value).collect::<Option<Vec<u64>>>() {
            None => "?".to_owned(),
            Some(words) if first.text.is_some() => {
                project.program.symbols().find(name).map_or(String::new(), |text| quoted(&text, first.slot, &words))
            }
            Some(values) => first.ty.format(values[0]),
        };
        [list.to_owned(), first.at.to_string(), name.to_owned(), value]
    };
    all.chunk_by(|(a, _), (b, _)| {
        a.text.as_ref().is_some_and(|cells| b.text == a.text && u32::from(b.at.number) > cells.start)
    })
    .map(row)
    .collect()
}

fn quoted(text: &Variable, first: Slot, words: &[u64]) -> String {
    let bytes: Vec<u8> = words.iter().flat_map(|&word| (word as u16).to_le_bytes()).chain([0, 0]).collect();
    format!(
        "'{}'",
        text.format(|slot| slot.scalar.read(&bytes[(slot.offset - first.offset) as usize..])).escape_debug()
    )
}

fn print(out: &mut dyn Write, device: &Device, frames: &Frames, lines: &[String]) -> io::Result<()> {
    let channel = &device.channel;
    let settings = channel.serial.map(|serial| format!(" at {serial}")).unwrap_or_default();
    writeln!(out, "{}: {} on {}{settings}, unit {}", device.name, channel.protocol, channel.endpoint, device.unit)?;
    for (is_sent, bytes) in frames.lock().unwrap_or_else(PoisonError::into_inner).iter() {
        let text = match channel.protocol {
            Protocol::ModbusAscii => bytes.trim_ascii_end().escape_ascii().to_string(),
            _ => bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" "),
        };
        writeln!(out, "  {} {text}", if *is_sent { '>' } else { '<' })?;
    }
    lines.iter().try_for_each(|line| writeln!(out, "  {line}"))
}
