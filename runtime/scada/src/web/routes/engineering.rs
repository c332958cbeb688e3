//! What an engineer may do: all that `stile ctl` does, but for changing the program.

use axum::Extension;
use axum::extract::State;
use serde::Deserialize;
use serde_json::Value;
use stile_control::{Clear, Request, Version};
use stile_ir::{Slot, Variable};

use super::{Reply, Shared, User, answered};
use crate::reading::{find, literal};
use crate::web::Site;
use crate::web::problem::Problem;
use crate::web::request::Json;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Assignment {
    variable: String,
    value: Value,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Unforcing {
    variable: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Resetting {
    #[serde(default)]
    cold: bool,
}

/// An assignment whose value suits its variable.
pub(super) struct Checked {
    pub variable: Variable,
    pub literal: String,
    pub values: Vec<(Slot, u64)>,
}

impl Assignment {
    pub fn check(&self, version: &Version) -> Result<Checked, Problem> {
        let symbols = version.project.program.symbols();
        let variable = find(symbols, &self.variable)?;
        let unfit = |advice: String| {
            let value: String = self.value.to_string().chars().take(80).collect();
            Problem::bad(
                format!("{value} is not a value for `{}`, which is {}", variable.path, variable.type_name()),
                advice,
            )
        };
        let literal = literal(&variable, &self.value).map_err(|advice| unfit(advice.to_owned()))?;
        Ok(Checked { values: symbols.literal(&variable, &literal).map_err(unfit)?, literal, variable })
    }
}

impl Site {
    pub(super) async fn ask(&self, request: Request, user: String) -> Reply {
        answered(self.command(|runtime| async move { runtime.answer(request, &user).await }).await?)
    }
}

pub(super) async fn set(State(site): Shared, Extension(user): User, Json(body): Json<Assignment>) -> Reply {
    let Checked { variable, literal, .. } = body.check(&site.runtime.version())?;
    site.ask(Request::Set { path: variable.path, value: literal }, user.name).await
}

pub(super) async fn force(State(site): Shared, Extension(user): User, Json(body): Json<Assignment>) -> Reply {
    let Checked { variable, literal, .. } = body.check(&site.runtime.version())?;
    site.ask(Request::Force { path: variable.path, value: literal }, user.name).await
}

pub(super) async fn unforce(State(site): Shared, Extension(user): User, Json(body): Json<Unforcing>) -> Reply {
    let variable =
        body.variable.map(|path| find(site.runtime.version().project.program.symbols(), &path)).transpose()?;
    site.ask(Request::Unforce(variable.into_iter().map(|own| own.path).collect()), user.name).await
}

pub(super) async fn start(State(site): Shared, Extension(user): User) -> Reply {
    site.ask(Request::Start, user.name).await
}

pub(super) async fn stop(State(site): Shared, Extension(user): User) -> Reply {
    site.ask(Request::Stop, user.name).await
}

pub(super) async fn reset(State(site): Shared, Extension(user): User, Json(body): Json<Resetting>) -> Reply {
    site.ask(Request::Reset(if body.cold { Clear::Retained } else { Clear::Ordinary }), user.name).await
}
