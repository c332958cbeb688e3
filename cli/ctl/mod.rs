//! `stile ctl`.

pub mod overview;
mod watch;

use std::path::PathBuf;

use stile_control::{Answer, Change, Clear, Client, Event, Reply, Request, stored_events};

use crate::Outcome;
use crate::terminal::{self, Paths};

#[derive(clap::Args)]
pub struct Arguments {
    /// The PLC's state folder
    #[arg(long, global = true, value_name = "DIR", env = "STILE_STATE", default_value = ".stile")]
    state: PathBuf,
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Show the state, the alarms, the scan times, the devices and the forces
    Status {
        /// Print it as JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a variable's value; or for several, each path with its value
    Get {
        /// A path, such as Main.Timer.Q or %QX0.1
        #[arg(value_name = "VAR", required = true)]
        paths: Vec<String>,
    },
    /// Give a variable a value once, between two scans
    Set(Assignment),
    /// Print a row of values whenever one has changed
    Watch(watch::Arguments),
    /// Hold a variable at a value, whatever the program and the devices write
    Force(Assignment),
    /// End the forces on these variables, or all
    Unforce {
        /// A forced variable [default: all]
        #[arg(value_name = "VAR")]
        paths: Vec<String>,
        /// End them all
        #[arg(long, conflicts_with = "paths")]
        all: bool,
    },
    /// Stop the scans, and give the outputs their safe values
    Stop,
    /// Go on from STOP, with the variables as they are
    Start,
    /// Stop, clear a fault and the forces, and give all but the retained variables their initial values
    Reset {
        /// Clear the RETAIN variables too
        #[arg(long)]
        cold: bool,
        /// Clear the RETAIN and the PERSISTENT variables too
        #[arg(long)]
        all: bool,
    },
    /// Compile a project, and change to it between two scans
    Load {
        #[command(flatten)]
        paths: Paths,
        #[command(flatten)]
        how: How,
    },
    /// Change back to the program before this one
    Rollback(How),
    /// Print the event log, even if the PLC does not run
    Events {
        /// How many of the latest
        #[arg(long, value_name = "N", default_value_t = 100)]
        last: usize,
        /// Print a line of JSON for each
        #[arg(long)]
        json: bool,
    },
}

#[derive(clap::Args)]
struct Assignment {
    /// A path, such as Main.Timer.Q or %QX0.1
    #[arg(value_name = "VAR")]
    path: String,
    /// A literal, such as TRUE, -2.5 or T#3s; for a string, also plain text
    #[arg(allow_hyphen_values = true)]
    value: String,
}

#[derive(clap::Args)]
struct How {
    /// Show what would be added, dropped and converted, and change nothing
    #[arg(long)]
    dry_run: bool,
    /// Go ahead even if a value is lost
    #[arg(long)]
    yes: bool,
    /// Stop the PLC, and start the program anew with the retained values alone
    #[arg(long)]
    reset: bool,
}

impl How {
    fn change(&self) -> Change {
        Change { is_dry_run: self.dry_run, may_lose_values: self.yes, resets: self.reset }
    }
}

pub fn main(Arguments { state, command }: Arguments) -> Outcome {
    let mut client = match (Client::connect(&state), &command) {
        (Ok(client), _) => client,
        (Err(_), &Command::Events { last, json }) if let Some(events) = stored_events(&state) => {
            return print(Ok(Answer::Events(events[events.len().saturating_sub(last)..].to_vec())), json, &[]);
        }
        (Err(refusal), _) => return Err(terminal::refused(&refusal)),
    };
    let is_json = matches!(command, Command::Status { json: true } | Command::Events { json: true, .. });
    let request = match command {
        Command::Watch(arguments) => return watch::main(&mut client, &arguments),
        Command::Status { .. } => Request::Status,
        Command::Events { last, .. } => Request::Events(last),
        Command::Get { paths } => Request::Get(paths),
        Command::Set(Assignment { path, value }) => Request::Set { path, value },
        Command::Force(Assignment { path, value }) => Request::Force { path, value },
        Command::Unforce { paths, .. } => Request::Unforce(paths),
        Command::Stop => Request::Stop,
        Command::Start => Request::Start,
        Command::Reset { all: true, .. } => Request::Reset(Clear::Persistent),
        Command::Reset { cold, .. } => Request::Reset(if cold { Clear::Retained } else { Clear::Ordinary }),
        Command::Load { paths, how } => {
            paths.load_request(how.change()).map_err(|refusal| terminal::refused(&refusal))?
        }
        Command::Rollback(how) => Request::Rollback(how.change()),
    };
    print(client.ask(&request), is_json, if let Request::Get(paths) = &request { paths } else { &[] })
}

fn print(reply: Reply, is_json: bool, asked: &[String]) -> Outcome {
    let json = |written: serde_json::Result<String>| written.unwrap_or_default();
    let lines = match reply.map_err(|refusal| terminal::refused(&refusal))? {
        Answer::Status(overview) if is_json => vec![json(serde_json::to_string_pretty(&overview))],
        Answer::Status(overview) => overview::lines(&overview, overview::details(&overview)),
        Answer::Events(events) if is_json => events.iter().map(|event| json(serde_json::to_string(event))).collect(),
        Answer::Events(events) => events.iter().map(event).collect(),
        Answer::Values(values) => match (&values[..], asked) {
            ([(path, value)], [only]) if path == only.trim() => vec![value.clone()],
            _ => values.iter().map(|(path, value)| format!("{path} = {value}")).collect(),
        },
        Answer::Done { lines, warnings } => {
            warnings.iter().for_each(terminal::note);
            lines
        }
    };
    terminal::results(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")).map(Ok))
}

fn event(Event { time, user, text, .. }: &Event) -> String {
    let user = user.as_ref().map(|user| format!("{user}: ")).unwrap_or_default();
    format!("{} {user}{text}", overview::local(time, terminal::TIME_OF_EVENT))
}
