//! Modbus and FINS addresses, as a project file spells them.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Table {
    Coil,
    Discrete,
    Input,
    Holding,
    /// An area of an Omron PLC, by the code with which FINS reads its words.
    Area(u8),
}

/// Each Modbus table's name, and the digit that starts its addresses in a manual.
const TABLES: [(Table, &str, char); 4] = [
    (Table::Coil, "coil", '0'),
    (Table::Discrete, "discrete", '1'),
    (Table::Input, "input", '3'),
    (Table::Holding, "holding", '4'),
];

/// Each FINS area but the E banks: its code, its names, and how many words it has.
const AREAS: [(u8, [&str; 2], u32); 5] = [
    (0xB0, ["CIO", "CIO"], 6144),
    (0xB1, ["W", "WR"], 512),
    (0xB2, ["H", "HR"], 512),
    (AUXILIARY, ["A", "AR"], 960),
    (0x82, ["D", "DM"], 32768),
];
const AUXILIARY: u8 = 0xB3;
const FIRST_WRITABLE_AUXILIARY: u16 = 448;
const BANKS: std::ops::RangeInclusive<u8> = 0xA0..=0xAC;

impl Table {
    pub fn holds_bits(self) -> bool {
        matches!(self, Self::Coil | Self::Discrete)
    }

    /// How many addresses it has. A FINS area that does not exist has none.
    pub fn size(self) -> u32 {
        match self {
            Self::Area(code) if BANKS.contains(&code) => 32768,
            Self::Area(code) => AREAS.iter().find(|area| area.0 == code).map_or(0, |area| area.2),
            _ => 1 << 16,
        }
    }

    /// The most that one request may read.
    pub(crate) fn most_read(self) -> u32 {
        match self {
            Self::Coil | Self::Discrete => 2000,
            Self::Input | Self::Holding => 125,
            Self::Area(_) => 999,
        }
    }

    /// The most that one request may write.
    pub(crate) fn most_written(self) -> u32 {
        match self {
            Self::Coil | Self::Discrete => 1968,
            Self::Input | Self::Holding => 123,
            Self::Area(_) => 996,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Address {
    pub table: Table,
    /// As on the wire, from 0.
    pub number: u16,
    /// One bit of a register; 0 is the least significant.
    pub bit: Option<u8>,
}

impl Address {
    pub fn is_writable(self) -> bool {
        match self.table {
            Table::Discrete | Table::Input => false,
            Table::Area(AUXILIARY) => self.number >= FIRST_WRITABLE_AUXILIARY,
            _ => true,
        }
    }

    /// `holding:7`, `holding:0x0007`, `holding:7.3`, or a manual's `40008` or `400008`. The error says what would do.
    pub fn modbus(text: &str) -> Result<Self, String> {
        const FORMS: &str = "write `coil:`, `discrete:`, `input:` or `holding:` and a number from 0, or a manual's number such as `40001`";
        let lower = text.trim().to_ascii_lowercase();
        let (whole, bit) = split_bit(&lower);
        let (table, number) = match whole.split_once(':') {
            Some((name, number)) => {
                let &(table, ..) = TABLES.iter().find(|(_, known, _)| *known == name.trim()).ok_or(FORMS)?;
                let number = number.trim();
                let number =
                    number.strip_prefix("0x").map_or_else(|| number.parse(), |hex| u16::from_str_radix(hex, 16));
                (table, number.map_err(|_| "an address on the wire is a number from 0 to 65535")?)
            }
            None if matches!(whole.len(), 5 | 6) && whole.bytes().all(|digit| digit.is_ascii_digit()) => {
                let &(table, ..) = TABLES.iter().find(|(.., digit)| whole.starts_with(*digit)).ok_or(FORMS)?;
                let number =
                    whole[1..].parse::<u32>().ok().and_then(|from_one| u16::try_from(from_one.checked_sub(1)?).ok());
                (
                    table,
                    number
                        .ok_or("a manual's numbers count from 1: `40001` is `holding:0`, and `465536` is the last")?,
                )
            }
            None => return Err(FORMS.to_owned()),
        };
        if bit.is_some() && table.holds_bits() {
            return Err("a coil or a discrete input is one bit already; remove what follows the dot".to_owned());
        }
        Ok(Self { table, number, bit: bit.map(parse_bit).transpose()? })
    }

    /// `D3020`, `CIO10.03`, `W5`, `H2`, `A500` or `E0_100`. The error says what would do.
    pub fn fins(text: &str) -> Result<Self, String> {
        const FORMS: &str = "write an area (CIO, W, H, A, D, or E0_ to EC_) and a word, as in `D3020` or `CIO10.03`";
        let upper = text.trim().to_ascii_uppercase();
        let (whole, bit) = split_bit(&upper);
        let (code, digits) = match whole.strip_prefix('E').and_then(|rest| rest.split_once('_')) {
            Some((bank, digits)) => {
                let code = u8::from_str_radix(bank, 16).ok().and_then(|bank| BANKS.start().checked_add(bank));
                (code.filter(|code| BANKS.contains(code)).ok_or(FORMS)?, digits)
            }
            None => {
                let (name, digits) = whole.split_at(whole.find(|c: char| c.is_ascii_digit()).ok_or(FORMS)?);
                (AREAS.iter().find(|area| area.1.contains(&name.trim())).ok_or(FORMS)?.0, digits)
            }
        };
        let table = Table::Area(code);
        let number = digits.parse().ok().filter(|&number| u32::from(number) < table.size());
        let number = number.ok_or_else(|| format!("the words of this area are 0 to {}", table.size() - 1))?;
        Ok(Self { table, number, bit: bit.map(parse_bit).transpose()? })
    }
}

fn split_bit(text: &str) -> (&str, Option<&str>) {
    text.split_once('.').map_or((text, None), |(whole, bit)| (whole, Some(bit)))
}

fn parse_bit(text: &str) -> Result<u8, &'static str> {
    text.parse().ok().filter(|&bit| bit < 16).ok_or("the bits of a register are 0 to 15")
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Table::Area(code) = self.table else {
            let name = TABLES.iter().find(|(table, ..)| *table == self.table).map_or("", |(_, name, _)| name);
            write!(f, "{name}:{}", self.number)?;
            return self.bit.map_or(Ok(()), |bit| write!(f, ".{bit}"));
        };
        match AREAS.iter().find(|area| area.0 == code) {
            Some((_, [name, _], _)) => write!(f, "{name}{}", self.number)?,
            None => write!(f, "E{:X}_{}", code % 16, self.number)?,
        }
        self.bit.map_or(Ok(()), |bit| write!(f, ".{bit:02}"))
    }
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn every_modbus_spelling_gives_the_address_on_the_wire() {
        let spellings = [
            ("holding:0x1006", "holding:4102"),
            ("Holding:7.3", "holding:7.3"),
            ("40001", "holding:0"),
            ("400108", "holding:107"),
            ("465536", "holding:65535"),
            ("30010.15", "input:9.15"),
            ("10001", "discrete:0"),
            ("00017", "coil:16"),
        ];
        for (written, meant) in spellings {
            assert_eq!(Address::modbus(written).map(|address| address.to_string()), Ok(meant.to_owned()));
        }
        for bad in
            ["", "7", "40000", "465537", "20001", "holding:65536", "holding:-1", "coil:1.0", "input:1.16", "é0001"]
        {
            assert!(Address::modbus(bad).is_err(), "{bad}");
        }
    }

    #[test]
    fn every_fins_spelling_gives_its_area_and_word() {
        let spellings = [
            ("dm 3020", "D3020"),
            ("CIO10.3", "CIO10.03"),
            ("W511", "W511"),
            ("HR2", "H2"),
            ("eC_32767.15", "EC_32767.15"),
        ];
        for (written, meant) in spellings {
            assert_eq!(Address::fins(written).map(|address| address.to_string()), Ok(meant.to_owned()));
        }
        for bad in ["", "D", "100", "W512", "D32768", "ED_0", "EFF_0", "E0_", "CIO1.16", "holding:1", "é1"] {
            assert!(Address::fins(bad).is_err(), "{bad}");
        }
    }
}
