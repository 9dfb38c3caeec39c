//! The encodings of dBASE tables, as a `.cpg` file or the table's header names them.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

// The upper halves of the DOS code pages that `encoding_rs` lacks.
const DOS_437: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐\
    └┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■\u{a0}";
const DOS_850: &str = "\
    ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒáíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐\
    └┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{ad}±‗¾¶§÷¸°¨·¹³²■\u{a0}";
const DOS_852: &str = "\
    ÇüéâäůćçłëŐőîŹÄĆÉĹĺôöĽľŚśÖÜŤťŁ×čáíóúĄąŽžĘę¬źČş«»░▒▓│┤ÁÂĚŞ╣║╗╝Żż┐\
    └┴┬├─┼Ăă╚╔╩╦╠═╬¤đĐĎËďŇÍÎě┘┌█▄ŢŮ▀ÓßÔŃńňŠšŔÚŕŰýÝţ´\u{ad}˝˛ˇ˘§÷¸°¨˙űŘř■\u{a0}";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum CodePage {
    /// UTF-8 where it is valid, and else Windows-1252.
    Unstated,
    Standard(&'static Encoding),
    Dos(&'static str),
}

impl CodePage {
    /// From a label such as `UTF-8`, `ANSI 1251`, `cp932` or `88592`.
    pub(super) fn named(label: &str) -> Option<Self> {
        let label = label.trim_matches(|c: char| !c.is_ascii_alphanumeric());
        let number = label.trim_start_matches(|c: char| !c.is_ascii_digit());
        let other = match number {
            "437" => return Some(Self::Dos(DOS_437)),
            "850" => return Some(Self::Dos(DOS_850)),
            "852" => return Some(Self::Dos(DOS_852)),
            "866" => "ibm866".to_owned(),
            "932" => "shift_jis".to_owned(),
            "936" => "gbk".to_owned(),
            "949" => "euc-kr".to_owned(),
            "950" => "big5".to_owned(),
            "65001" => "utf-8".to_owned(),
            _ => match number.strip_prefix("8859") {
                Some(part) => format!("iso-8859-{}", part.trim_start_matches(['-', '_', ' '])),
                None => format!("windows-{number}"),
            },
        };
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let encoding = find(label).or_else(|| find(&other));
        encoding.filter(|it| it.is_ascii_compatible()).map(Self::Standard)
    }

    /// From the header's "language driver". Programs write 87, "ANSI", whatever the text is.
    pub(super) fn of_driver(driver: u8) -> Self {
        let label = match driver {
            1 | 9 | 11 | 13 | 15 | 17 | 21 | 24 | 25 | 27 => "437",
            2 | 10 | 14 | 16 | 18 | 20 | 22 | 26 | 29 | 37 | 55 => "850",
            31 | 34 | 35 | 64 | 100 | 135 => "852",
            38 | 101 => "866",
            19 | 123 => "932",
            77 | 122 => "936",
            78 | 121 => "949",
            79 | 120 => "950",
            80 | 124 => "874",
            125 => "1255",
            126 => "1256",
            200 => "1250",
            201 => "1251",
            202 => "1254",
            203 => "1253",
            204 => "1257",
            _ => "",
        };
        Self::named(label).unwrap_or(Self::Unstated)
    }

    /// The text, and whether its encoding was a guess.
    pub(super) fn decode(self, bytes: &[u8]) -> (Cow<'_, str>, bool) {
        match (self, str::from_utf8(bytes)) {
            (_, Ok(text)) if text.is_ascii() => (text.into(), false),
            (Self::Dos(upper), _) => {
                let letter = |&byte: &u8| match byte.checked_sub(128) {
                    Some(at) => upper.chars().nth(at.into()).unwrap_or_default(),
                    None => byte.into(),
                };
                (bytes.iter().map(letter).collect(), false)
            }
            (Self::Standard(encoding), _) if encoding != UTF_8 => {
                (encoding.decode_without_bom_handling(bytes).0, false)
            }
            (_, Ok(text)) => (text.into(), false),
            // A field's width may cut its last letter in two.
            (Self::Standard(_), Err(error)) if error.error_len().is_none() => {
                (String::from_utf8_lossy(&bytes[..error.valid_up_to()]), false)
            }
            (_, Err(_)) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, true),
        }
    }
}
