//! The escapes in STEP strings.

/// Codes 0xA0 to 0xFF of ISO 8859, parts 2 to 9.
const ISO_8859: [&str; 8] = [
    "\u{A0}Ą˘Ł¤ĽŚ§¨ŠŞŤŹ\u{AD}ŽŻ°ą˛ł´ľśˇ¸šşťź˝žżŔÁÂĂÄĹĆÇČÉĘËĚÍÎĎĐŃŇÓÔŐÖ×ŘŮÚŰÜÝŢßŕáâăäĺćçčéęëěíîďđńňóôőö÷řů\
     úűüýţ˙",
    "\u{A0}Ħ˘£¤�Ĥ§¨İŞĞĴ\u{AD}�Ż°ħ²³´µĥ·¸ışğĵ½�żÀÁÂ�ÄĊĈÇÈÉÊËÌÍÎÏ�ÑÒÓÔĠÖ×ĜÙÚÛÜŬŜßàáâ�äċĉçèéêëìíîï�ñòóôġö÷ĝù\
     úûüŭŝ˙",
    "\u{A0}ĄĸŖ¤ĨĻ§¨ŠĒĢŦ\u{AD}Ž¯°ą˛ŗ´ĩļˇ¸šēģŧŊžŋĀÁÂÃÄÅÆĮČÉĘËĖÍÎĪĐŅŌĶÔÕÖ×ØŲÚÛÜŨŪßāáâãäåæįčéęëėíîīđņōķôõö÷øų\
     úûüũū˙",
    "\u{A0}ЁЂЃЄЅІЇЈЉЊЋЌ\u{AD}ЎЏАБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмнопрстуфхцчшщъыьэюя№ёђѓєѕіїјљ\
     њћќ§ўџ",
    "\u{A0}���¤�������\u{60C}\u{AD}�������������\u{61B}���\u{61F}�\u{621}\u{622}\u{623}\u{624}\u{625}\
     \u{626}\u{627}\u{628}\u{629}\u{62A}\u{62B}\u{62C}\u{62D}\u{62E}\u{62F}\u{630}\u{631}\u{632}\u{633}\
     \u{634}\u{635}\u{636}\u{637}\u{638}\u{639}\u{63A}�����\u{640}\u{641}\u{642}\u{643}\u{644}\u{645}\
     \u{646}\u{647}\u{648}\u{649}\u{64A}\u{64B}\u{64C}\u{64D}\u{64E}\u{64F}\u{650}\u{651}\u{652}���������\
     ����",
    "\u{A0}‘’£€₯¦§¨©ͺ«¬\u{AD}�―°±²³΄΅Ά·ΈΉΊ»Ό½ΎΏΐΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡ�ΣΤΥΦΧΨΩΪΫάέήίΰαβγδεζηθικλμνξοπρςστυφχψω\
     ϊϋόύώ�",
    "\u{A0}�¢£¤¥¦§¨©×«¬\u{AD}®¯°±²³´µ¶·¸¹÷»¼½¾��������������������������������‗\u{5D0}\u{5D1}\u{5D2}\
     \u{5D3}\u{5D4}\u{5D5}\u{5D6}\u{5D7}\u{5D8}\u{5D9}\u{5DA}\u{5DB}\u{5DC}\u{5DD}\u{5DE}\u{5DF}\u{5E0}\
     \u{5E1}\u{5E2}\u{5E3}\u{5E4}\u{5E5}\u{5E6}\u{5E7}\u{5E8}\u{5E9}\u{5EA}��\u{200E}\u{200F}�",
    "\u{A0}¡¢£¤¥¦§¨©ª«¬\u{AD}®¯°±²³´µ¶·¸¹º»¼½¾¿ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏĞÑÒÓÔÕÖ×ØÙÚÛÜİŞßàáâãäåæçèéêëìíîïğñòóôõö÷øù\
     úûüışÿ",
];

/// Codes 0x80 to 0x9F of Windows-1252, which is what programs that claim Latin-1 write.
const WINDOWS_1252: &str = "€�‚ƒ„…†‡ˆ‰Š‹Œ�Ž��‘’“”•–—˜™š›œ�žŸ";

/// Decodes what stands between a string's apostrophes. An unknown escape is kept as it is.
pub(super) fn decode(raw: &[u8]) -> String {
    let text = match std::str::from_utf8(raw) {
        Ok(text) => text.to_owned(),
        Err(_) => raw.iter().map(|&byte| latin(byte)).collect(),
    };
    let is_special = |byte: &u8| matches!(byte, b'\\' | b'\'' | b'\n' | b'\r');
    if !raw.iter().any(is_special) {
        return text;
    }

    let text = text.replace(['\n', '\r'], "").replace("''", "'");
    let mut decoded = String::with_capacity(text.len());
    let mut rest = text.as_str();
    let mut part = 1;
    while let Some((plain, escape)) = rest.split_once('\\') {
        decoded.push_str(plain);
        rest = unescape(escape, &mut part, &mut decoded).unwrap_or_else(|| {
            decoded.push('\\');
            escape
        });
    }
    decoded + rest
}

/// Decodes the escape whose first backslash has been read, and gives the text after it.
/// `part` is the part of ISO 8859 that is in force: `\P` sets it, and `\S` reads from it.
fn unescape<'a>(text: &'a str, part: &mut usize, decoded: &mut String) -> Option<&'a str> {
    let length = match *text.as_bytes() {
        [b'\\', ..] => {
            decoded.push('\\');
            1
        }
        [b'S', b'\\', code @ b' '..=b'~', ..] => {
            let in_part = || ISO_8859[*part - 2].chars().nth(usize::from(code - b' '));
            decoded.push(if *part == 1 {
                char::from(code + 128)
            } else {
                in_part()?
            });
            3
        }
        [b'P', letter @ b'A'..=b'I', b'\\', ..] => {
            *part = usize::from(letter - b'A') + 1;
            3
        }

        [b'X', b'\\', high, low, ..] => {
            decoded.push(latin(hexadecimal(&[high, low])? as u8));
            4
        }
        [b'X', width @ (b'2' | b'4'), b'\\', ..] => {
            return unescape_run(&text[3..], width, decoded);
        }
        _ => return None,
    };
    Some(&text[length..])
}

/// Decodes hexadecimal codes up to `\X0\`: UTF-16 if `width` is `2`, and else whole code points.
fn unescape_run<'a>(text: &'a str, width: u8, decoded: &mut String) -> Option<&'a str> {
    let (digits, rest) = text.split_once('\\')?;
    let rest = rest.strip_prefix("X0\\")?;
    let codes: Vec<u32> = digits
        .as_bytes()
        .chunks(if width == b'2' { 4 } else { 8 })
        .map(hexadecimal)
        .collect::<Option<_>>()?;

    let letters: Vec<_> = match width {
        b'2' => char::decode_utf16(codes.iter().map(|&code| code as u16))
            .map(Result::ok)
            .collect(),
        _ => codes.into_iter().map(char::from_u32).collect(),
    };
    let or_replacement = |letter: Option<char>| letter.unwrap_or(char::REPLACEMENT_CHARACTER);
    decoded.extend(letters.into_iter().map(or_replacement));
    Some(rest)
}

fn hexadecimal(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |code, &digit| {
        Some(code << 4 | char::from(digit).to_digit(16)?)
    })
}

fn latin(byte: u8) -> char {
    byte.checked_sub(0x80)
        .and_then(|index| WINDOWS_1252.chars().nth(index.into()))
        .unwrap_or(char::from(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_are_decoded() {
        for (raw, text) in [
            (r"d''\X\E9t\S\i \\", r"d'été \"),
            (r"\X2\00E4D83EDDF1\X0\ \X4\0001F9F1\X0\", "ä🧱 🧱"),
            (r"\PE\\S\A\PB\\S\3\PA\\S\''", "Сł§"),
            (r"C:\new\X2\zz\X0\", r"C:\new\X2\zz\X0\"),
            ("one\r\n line", "one line"),
        ] {
            assert_eq!(decode(raw.as_bytes()), text);
        }
    }

    #[test]
    fn raw_bytes_are_utf_8_or_else_latin() {
        assert_eq!(decode("Wärme".as_bytes()), "Wärme");
        assert_eq!(decode(b"W\xE4rme \x80"), "Wärme €");
    }
}
