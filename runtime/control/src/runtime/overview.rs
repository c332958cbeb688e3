//! How things stand.

use std::time::Duration;

use stile_io::Link;
use stile_project::Purpose;
use stile_scan::{Engine, Spread, Timing};

use super::{Runtime, locked};
use crate::Overview;
use crate::protocol::{Device, Server, Task, nanoseconds};

/// How long the figures are waited for. The rest matters most when a scan does not end.
const PATIENCE: Duration = Duration::from_millis(500);

type Figures = ([Spread; 2], Vec<[u64; 2]>);

impl Runtime {
    pub async fn overview(&self) -> Overview {
        let current = self.current.read().await;
        let project = &current.version.project;
        let measure = |engine: &mut Engine, (spreads, counts): &mut Figures| {
            *spreads = engine.spreads();
            counts.iter_mut().zip(engine.counts()).for_each(|(place, count)| *place = count);
        };
        let blank = (Default::default(), vec![[0; 2]; project.plan.tasks.len()]);
        let (spreads, counts) = self.errand_within(PATIENCE, blank, measure).await.ok().unzip();
        let task = |(index, task): (usize, &stile_scan::Task)| {
            let (runs, overruns) = counts.as_ref().map(|counts| (counts[index][0], counts[index][1])).unzip();
            Task { name: task.name.clone(), period_ns: task.period.map(nanoseconds), runs, overruns }
        };
        let device = |(name, link)| {
            let (state, problem) = match link {
                Link::Unknown => ("connecting", None),
                Link::Online => ("online", None),
                Link::Refusing(problem) => ("refusing", Some(problem)),
                Link::Lost(problem) => ("offline", Some(problem)),
            };
            Device { name, state: state.to_owned(), problem }
        };
        self.tell_changes();
        let (servers, timing) = (self.drivers.listening().into_iter(), self.timing());
        Overview {
            name: project.name.clone(),
            state: self.state().to_string(),
            simulated: self.site.purpose == Purpose::Simulate,
            fault: locked(&self.told).fault.clone(),
            alarms: locked(&self.alarms).values().cloned().collect(),
            program: current.version.stored.origin.clone(),
            scans: timing.scans,
            overruns: timing.missed,
            scan_time_ns: spreads.map(|[scan_time, _]| scan_time.into()),
            lateness_ns: spreads.map(|[_, lateness]| lateness.into()),
            tasks: project.plan.tasks.iter().enumerate().map(task).collect(),
            devices: self.drivers.links().into_iter().map(device).collect(),
            servers: servers.map(|(protocol, endpoint)| Server { protocol: protocol.to_string(), endpoint }).collect(),
            forces: current.forces.clone(),
            retained_bytes: current.version.packed.size(),
        }
    }

    pub fn timing(&self) -> Timing {
        self.status.timing()
    }
}
