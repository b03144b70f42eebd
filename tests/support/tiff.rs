//! Writes TIFF directories, which EXIF data and most RAW files are made of.

pub enum Value {
    Text(String),
    Bytes(Vec<u8>),
    Short(u16),
    Long(u32),
}

pub type Tags = Vec<(u16, Value)>;

pub fn texts<const N: usize>(tags: [(u16, Option<&str>); N]) -> Tags {
    tags.into_iter().filter_map(|(tag, text)| Some((tag, Value::Text(text?.to_owned())))).collect()
}

/// Writes what is pointed to before what points to it, so that every offset is known in time.
pub struct TiffWriter {
    bytes: Vec<u8>,
    big_endian: bool,
}

impl TiffWriter {
    pub fn new(big_endian: bool, magic: u16) -> Self {
        let mut tiff = Self { bytes: if big_endian { b"MM" } else { b"II" }.to_vec(), big_endian };
        tiff.bytes.extend(tiff.short(magic));
        tiff.bytes.extend([0; 4]);
        tiff
    }

    fn short(&self, value: u16) -> [u8; 2] {
        if self.big_endian { value.to_be_bytes() } else { value.to_le_bytes() }
    }

    fn long(&self, value: u32) -> [u8; 4] {
        if self.big_endian { value.to_be_bytes() } else { value.to_le_bytes() }
    }

    pub fn append(&mut self, bytes: &[u8]) -> u32 {
        let offset = self.bytes.len() as u32;
        self.bytes.extend(bytes);
        self.bytes.resize(self.bytes.len().next_multiple_of(2), 0);
        offset
    }

    pub fn directory(&mut self, mut tags: Tags, next: u32) -> u32 {
        tags.sort_by_key(|(tag, _)| *tag);
        let mut table = self.short(tags.len() as u16).to_vec();
        for (tag, value) in tags {
            let (kind, count, mut bytes) = match value {
                Value::Text(text) => (2, text.len() + 1, [text.as_bytes(), &[0]].concat()),
                Value::Bytes(bytes) => (7, bytes.len(), bytes),
                Value::Short(value) => (3, 1, self.short(value).to_vec()),
                Value::Long(value) => (4, 1, self.long(value).to_vec()),
            };
            if bytes.len() > 4 {
                let offset = self.append(&bytes);
                bytes = self.long(offset).to_vec();
            }
            bytes.resize(4, 0);
            table.extend([&self.short(tag)[..], &self.short(kind), &self.long(count as u32), &bytes].concat());
        }
        table.extend(self.long(next));
        self.append(&table)
    }

    pub fn finish(mut self, first: u32) -> Vec<u8> {
        let first = self.long(first);
        self.bytes[4..8].copy_from_slice(&first);
        self.bytes
    }
}
