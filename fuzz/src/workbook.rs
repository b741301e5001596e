//! Takes a part out of an `.xlsx` workbook, and packs other bytes in its place with a checksum that fits.

use std::io::{self, Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipArchive, ZipWriter};

pub fn part(workbook: &[u8], name: &str) -> io::Result<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(workbook))?;
    let mut content = Vec::new();
    archive.by_name(name)?.read_to_end(&mut content)?;
    Ok(content)
}

pub fn with_part(workbook: &[u8], name: &str, content: &[u8]) -> io::Result<Vec<u8>> {
    let mut archive = ZipArchive::new(Cursor::new(workbook))?;
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let replaced = archive.index_for_name(name);
    for index in (0..archive.len()).filter(|&index| Some(index) != replaced) {
        writer.raw_copy_file(archive.by_index_raw(index)?)?;
    }
    writer.start_file(name, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))?;
    writer.write_all(content)?;
    Ok(writer.finish()?.into_inner())
}
