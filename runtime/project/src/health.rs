//! The variables through which a program learns how things stand with a device.

use stile_io::Health;
use stile_ir::{Scalar, Slot, Variable};
use stile_syntax::Code;

use crate::devices::Fed;
use crate::reader::Reader;
use crate::settings::{self, Text};

impl Reader<'_> {
    pub fn health(&mut self, device: &settings::Device, fed: &mut Fed) -> Health {
        let scalar = |variable: &Variable| variable.value().map(|(slot, _)| slot.scalar);
        let mut slots = |path: &Option<Text>, key: &str, wanted: &str, fits: &dyn Fn(&Variable) -> bool| {
            path.as_ref().and_then(|path| self.fed_variable(path, key, wanted, fits, fed)).unwrap_or_default()
        };
        let is_number = |variable: &Variable, names: &[&str]| names.contains(&variable.type_name());
        let named = [&device.online, &device.state, &device.age, &device.error, &device.error_text];
        Health {
            names: named.map(|path| path.as_ref().map(|path| path.get_ref().clone()).unwrap_or_default()).into(),
            online: slots(&device.online, "online", "a BOOL", &|own| scalar(own) == Some(Scalar::Bool)).pop(),
            state: slots(&device.state, "state", "an integer", &|own| scalar(own).is_some_and(Scalar::is_integer))
                .pop(),
            age: slots(&device.age, "age", "a TIME or an LTIME", &|own| is_number(own, &["TIME", "LTIME"])).pop(),
            error: slots(&device.error, "error", "an INT or a DINT", &|own| is_number(own, &["INT", "DINT", "LINT"]))
                .pop(),
            error_text: slots(&device.error_text, "error_text", "a STRING", &|own| {
                own.as_words().is_some_and(|(_, is_packed)| is_packed)
            }),
        }
    }

    fn fed_variable(
        &mut self,
        path: &Text,
        key: &str,
        wanted: &str,
        fits: &dyn Fn(&Variable) -> bool,
        fed: &mut Fed,
    ) -> Option<Vec<Slot>> {
        let variable = self.variable(path)?;
        if !fits(&variable) {
            let message = format!("`{path}` is {}, but `{key}` needs {wanted}", variable.type_name());
            return self.fail(Code::BadPoint, path, message, format!("name {wanted}"));
        }
        self.require_changeable(path, &variable)?;
        variable.slots().map(|slot| self.feed(path, slot, fed).map(|()| slot)).collect()
    }
}
