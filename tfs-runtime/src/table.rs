//! Tables that read the same from a compiler's vectors and, without a copy, from an executable's static bytes.
//!
//! An image is a run of sections, each a little-endian byte count and that many bytes. It never leaves the program
//! that it was generated for, so readers trust it.

use std::borrow::Cow;

/// Numbers of `N` bytes each.
#[derive(Clone, Default, Debug)]
pub struct Table<const N: usize>(Cow<'static, [[u8; N]]>);

/// 32-bit numbers.
pub type Words = Table<4>;

impl<const N: usize> Table<N> {
    /// Takes the next section of an image. Inlined, a long run of these takes LLVM minutes to reason about.
    #[inline(never)]
    pub const fn read(image: &mut &'static [u8]) -> Self {
        let Some((length, rest)) = image.split_first_chunk::<4>() else { panic!("the grammar's image is cut short") };
        let (section, rest) = rest.split_at(u32::from_le_bytes(*length) as usize);
        *image = rest;
        Table(Cow::Borrowed(section.as_chunks().0))
    }

    /// Appends the table to an image.
    pub fn write(&self, image: &mut Vec<u8>) {
        let bytes = self.0.as_flattened();
        image.extend((bytes.len() as u32).to_le_bytes());
        image.extend_from_slice(bytes);
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.0.len() as u32
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, index: u32) -> u32 {
        widen(self.0[index as usize])
    }

    #[inline]
    pub fn entries(&self) -> &[[u8; N]] {
        &self.0
    }

    /// `K` neighbours, for one bounds check.
    #[inline]
    pub fn record<const K: usize>(&self, index: u32) -> [u32; K] {
        let entries = &self.0[index as usize..index as usize + K];
        let mut fields = [0; K];
        for (field, entry) in fields.iter_mut().zip(entries) {
            *field = widen(*entry);
        }
        fields
    }

    #[inline]
    pub fn range(&self, start: u32, end: u32) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        self.0[start as usize..end as usize].iter().map(|entry| widen(*entry))
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        self.range(0, self.len())
    }

    pub fn set(&mut self, index: u32, value: u32) {
        self.0.to_mut()[index as usize] = narrow(value);
    }

    pub fn extend(&mut self, values: impl IntoIterator<Item = u32>) {
        self.0.to_mut().extend(values.into_iter().map(narrow));
    }
}

impl<const N: usize> FromIterator<u32> for Table<N> {
    fn from_iter<I: IntoIterator<Item = u32>>(values: I) -> Self {
        Table(values.into_iter().map(narrow).collect())
    }
}

#[inline]
fn widen<const N: usize>(entry: [u8; N]) -> u32 {
    let mut bytes = [0; 4];
    bytes[..N].copy_from_slice(&entry);
    u32::from_le_bytes(bytes)
}

#[inline]
fn narrow<const N: usize>(value: u32) -> [u8; N] {
    std::array::from_fn(|byte| value.to_le_bytes()[byte])
}

/// Rows of different lengths.
#[derive(Clone, Debug)]
pub struct Rows<const N: usize = 4> {
    starts: Words,
    entries: Table<N>,
}

impl<const N: usize> Default for Rows<N> {
    fn default() -> Self {
        Rows { starts: [0].into_iter().collect(), entries: Table::default() }
    }
}

impl<const N: usize> Rows<N> {
    pub const fn read(image: &mut &'static [u8]) -> Self {
        Rows { starts: Table::read(image), entries: Table::read(image) }
    }

    pub fn write(&self, image: &mut Vec<u8>) {
        self.starts.write(image);
        self.entries.write(image);
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.starts.len() - 1
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn row(&self, row: u32) -> impl ExactSizeIterator<Item = u32> + Clone + '_ {
        let [start, end] = self.starts.record(row);
        self.entries.range(start, end)
    }

    /// The entry, unless the row ends before it.
    #[inline]
    pub fn entry(&self, row: u32, column: u32) -> Option<u32> {
        let [start, end] = self.starts.record(row);
        (column < end - start).then(|| self.entries.get(start + column))
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = u32>) {
        self.entries.extend(row);
        self.starts.extend([self.entries.len()]);
    }
}

impl<const N: usize, R: IntoIterator<Item = u32>> FromIterator<R> for Rows<N> {
    fn from_iter<I: IntoIterator<Item = R>>(rows: I) -> Self {
        let mut table = Rows::default();
        rows.into_iter().for_each(|row| table.push(row));
        table
    }
}

/// Numbered strings that can also be found by their text.
#[derive(Clone, Default, Debug)]
pub struct Names {
    texts: Rows<1>,
    /// A hash table with linear probing, at most half full, of each name's number plus 1.
    buckets: Words,
}

impl Names {
    pub const fn read(image: &mut &'static [u8]) -> Self {
        Names { texts: Rows::read(image), buckets: Table::read(image) }
    }

    pub fn write(&self, image: &mut Vec<u8>) {
        self.texts.write(image);
        self.buckets.write(image);
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.texts.len()
    }

    pub fn is_empty(&self) -> bool {
        self.texts.is_empty()
    }

    fn bytes(&self, index: u32) -> &[u8] {
        let [start, end] = self.texts.starts.record(index);
        self.texts.entries.0[start as usize..end as usize].as_flattened()
    }

    pub fn get(&self, index: u32) -> &str {
        std::str::from_utf8(self.bytes(index)).expect("names are written from strings")
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        self.buckets.get(self.bucket_of(name.as_bytes())?).checked_sub(1)
    }

    /// The bucket that has a name or would get it. The hash is FNV-1a, which is the same on every platform.
    fn bucket_of(&self, name: &[u8]) -> Option<u32> {
        let hash = name.iter().fold(0x811C_9DC5, |hash: u32, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        let count = self.buckets.len();
        let first = ((u64::from(hash.wrapping_mul(0x9E37_79B9)) * u64::from(count)) >> 32) as u32;
        let is_its_own =
            |&bucket: &u32| self.buckets.get(bucket).checked_sub(1).is_none_or(|index| self.bytes(index) == name);
        (first..count).chain(0..first).find(is_its_own)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.get(index))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut table = Names::default();
        names.into_iter().for_each(|name| table.texts.push(name.as_ref().bytes().map(u32::from)));
        table.buckets = std::iter::repeat_n(0, 2 * table.len() as usize).collect();
        for index in (0..table.len()).rev() {
            let bucket = table.bucket_of(table.bytes(index)).expect("half of the buckets are free");
            table.buckets.set(bucket, index + 1);
        }
        table
    }
}
