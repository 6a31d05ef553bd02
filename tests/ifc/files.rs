//! The same model, saved in other ways, and files that are something else.

use std::io::{Cursor, Write};

use wythe::ifc::{ReadOptions, read};
use zip::write::{SimpleFileOptions, ZipWriter};

use crate::fixture::*;

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        archive
            .start_file(*name, SimpleFileOptions::default())
            .unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn refusal(bytes: &[u8]) -> String {
    read(bytes, &ReadOptions::default())
        .unwrap_err()
        .to_string()
}

#[test]
fn every_way_of_saving_gives_the_same_layers() {
    let clean = standard_wall().text();
    let named = |name: &str| clean.replace("'m1'", &format!("'{name}'"));
    let text = named("dämm; d''§");
    let mut lines: Vec<_> = text.lines().collect();
    let data = lines.iter().position(|line| *line == "DATA;").unwrap() + 1..lines.len() - 2;
    lines[data].reverse();
    let variants: Vec<Vec<u8>> = vec![
        text.clone().into(),
        named(r"d\X2\00E4\X0\mm; d''\X\A7").into(),
        named(r"d\S\dmm; d''\S\'").into(),
        named(r"d\S\dmm; d''\S\''").into(),
        named("dämm; d'§").into(),
        text.chars().map(|letter| letter as u8).collect(),
        format!("\u{FEFF}{text}").into(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.replace('\n', "\r").into(),
        text.replace('\n', "").into(),
        text.to_lowercase().into(),
        text.replace('(', " /*)*/ ( ")
            .replace('=', " /* #1=IFCWALL('; */ = ")
            .replace(',', " ,\n\t")
            .into(),
        text.replace('#', "#987654321000000").into(),
        text.replace("0.15", "+1.5e-1")
            .replace("0.02", ".02")
            .into(),
        text.replace("'IFC4'", "'IFC2X_FINAL'").into(),
        text.replace("DATA;", "DATA;#999=(IFCA('x')IFCB(1));")
            .into(),
        lines.join("\n").into(),
        zipped(&[
            ("__MACOSX/._a.ifc", b"?"),
            ("readme.txt", b"?"),
            ("folder/A.IFC", text.as_bytes()),
        ]),
    ];
    for (index, bytes) in variants.iter().enumerate() {
        println!("variant {index}");
        let model = build(bytes);
        assert_near(&volumes(sound(&model, 0)), &[0.22, 1.65, 0.33], 1e-9);
        assert_eq!(
            sound(&model, 0).solids()[1].material().unwrap().name(),
            "dämm; d'§"
        );
    }
}

#[test]
fn shift_jis_that_ends_in_a_backslash_disturbs_nothing() {
    let text = standard_wall().text();
    let (head, tail) = text.split_once("m1").unwrap();
    let model = build(&[head.as_bytes(), b"\x95\x5C", tail.as_bytes()].concat());
    assert_near(&volumes(sound(&model, 0)), &[0.22, 1.65, 0.33], 1e-9);
}

#[test]
fn other_formats_are_named() {
    let mechanical = standard_wall()
        .text()
        .replace("'IFC4'", "'AUTOMOTIVE_DESIGN'");
    for (bytes, word) in [
        (&b" \n"[..], "empty"),
        (b"<!DOCTYPE html><html>", "HTML"),
        (b"<?xml version=\"1.0\"?><ifcXML>", "ifcXML"),
        (b"version https://git-lfs.github.com/spec/v1\n", "LFS"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", "Revit"),
        (
            b"ISO-10303-21;DATA;?\x01?;ENDSEC;END-ISO-10303-21;",
            "syntax is broken",
        ),
        (mechanical.as_bytes(), "AUTOMOTIVE_DESIGN"),
        (&zipped(&[("a.ifcXML", b"<")]), "ifcXML"),
        (&zipped(&[("a.txt", b""), ("b.txt", b"")]), "no .ifc"),
    ] {
        assert!(
            refusal(bytes).contains(word),
            "{} does not say {word}",
            refusal(bytes)
        );
    }
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    let text = standard_wall().text();
    let archive = zipped(&[("a.ifc", text.as_bytes())]);
    for whole in [text.trim_end_matches([';', '\n']).as_bytes(), &archive] {
        for length in 2..whole.len() {
            assert!(
                refusal(&whole[..length]).contains("truncated"),
                "{}",
                refusal(&whole[..length])
            );
        }
    }
}

#[test]
fn an_archive_that_unpacks_past_the_limit_is_refused() {
    let mut archive = zipped(&[("a.ifc", standard_wall().text().as_bytes())]);
    let directory = archive
        .windows(4)
        .position(|bytes| bytes == b"PK\x01\x02")
        .unwrap();
    archive[directory + 24..][..4].copy_from_slice(&3_000_000_000_u32.to_le_bytes());
    assert!(refusal(&archive).contains("limit"), "{}", refusal(&archive));
}
