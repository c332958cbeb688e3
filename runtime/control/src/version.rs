//! One version of the project, from its files to native code.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;

use stile_io::{CannotListen, Drivers, Handover, Prepared, Server};
use stile_ir::{Outline, Pins, Slot};
use stile_jit::Machine;
use stile_project::{Bundle, Options, Project, Purpose, Report};
use stile_scan::{Forced, ProcessImage, Tuning};
use stile_syntax::{Code, Diagnostic, Sources};

use crate::Refusal;
use crate::store::programs::Stored;

/// What the command line has said, which holds for every version.
#[derive(Clone)]
pub(crate) struct Site {
    pub paths: Vec<PathBuf>,
    pub purpose: Purpose,
    /// Where the relative path of a serial port starts.
    pub folder: PathBuf,
    pub endpoints: Vec<(String, String)>,
}

pub(crate) struct Version {
    pub stored: Arc<Stored>,
    pub project: Project,
    pub sources: Sources,
    /// The layout of its retained data.
    pub packed: Arc<Outline>,
    pub warnings: Vec<String>,
    /// Why each `--endpoint` that has no place in it has none.
    pub misfits: Vec<String>,
}

impl Site {
    pub fn read(&self) -> Result<Bundle, Refusal> {
        let mut report = Report::default();
        Bundle::read(&self.paths, self.purpose, &mut report).ok_or_else(|| Refusal(report.take_text().0))
    }

    /// `pins` are those of the program that it is to take over from.
    pub fn compile(&self, stored: Arc<Stored>, pins: Pins) -> Result<Version, Refusal> {
        let (mut report, options) = (Report::default(), Options { purpose: self.purpose, period: None });
        let project = Project::compile(&stored.files, &self.folder, options, Some(pins), &mut report);
        let (warnings, _) = report.take_text();
        let Some(mut project) = project else { return Err(Refusal(warnings)) };
        let misfits = self.endpoints.iter().filter_map(|(old, new)| project.redirect(old, new).err()).collect();
        let packed = Arc::new(project.program.outline().packed());
        Ok(Version { stored, project, sources: report.sources, packed, warnings, misfits })
    }
}

impl Version {
    /// Its code with these values forced, and its variables as they start.
    pub fn code(&self, values: Vec<(Slot, u64)>) -> Result<Forced, Refusal> {
        let forced = self.project.forced(&values);
        let mut machine = Machine::new(forced.as_ref().unwrap_or(&self.project.program)).map_err(Refusal::of_system)?;
        self.project.plan.prepare(&mut machine);
        Ok(Forced { machine, values })
    }

    /// Makes its drivers ready. `arena` has its variables about as they will be when it starts.
    pub async fn prepare(
        &self,
        drivers: &Drivers,
        image: &mut ProcessImage,
        arena: &[u8],
        handover: Handover,
    ) -> Result<Prepared, Refusal> {
        let servers: Vec<Server> = self.project.servers.iter().map(|(server, _)| server.clone()).collect();
        let prepared = drivers.prepare((&self.project.devices, &servers), image, arena, handover).await;
        prepared.map_err(|CannotListen { server, cause }| {
            let (server, span) = &self.project.servers[server];
            let advice = match cause.kind() {
                _ if server.channel.serial.is_some() => "check the port's name, and that nothing else has it open",
                ErrorKind::AddrInUse => {
                    "stop the program that has this port, which may be another Stile, or choose another port"
                }
                ErrorKind::PermissionDenied => "a port below 1024 needs CAP_NET_BIND_SERVICE; choose one such as 5020",
                _ => "use an address of this machine",
            };
            let message = format!("the server can't listen on {}: {cause}", server.channel.endpoint);
            Refusal(vec![Diagnostic::new(Code::CannotStart, *span, message, advice).render(&self.sources, true) + "\n"])
        })
    }
}

/// Does work that may take long on a thread of its own, which has the stack that the compiler needs.
pub(crate) async fn apart<T: Send + 'static>(
    tuning: Tuning,
    work: impl FnOnce() -> Result<T, Refusal> + Send + 'static,
) -> Result<T, Refusal> {
    let (sender, receiver) = tokio::sync::oneshot::channel();
    let thread = std::thread::Builder::new().name("compiler".to_owned()).stack_size(stile_project::STACK_BYTES);
    let run = move || {
        tuning.leave_a_core();
        drop(sender.send(work()));
    };
    thread.spawn(run).map_err(Refusal::of_system)?;
    receiver.await.map_err(|_| Refusal::of_system("the compiler has failed"))?
}
